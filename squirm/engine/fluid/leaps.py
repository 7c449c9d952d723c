"""Leaps: two steps at once for the fluid that is far from any body.

A large box waits for memory. So the first step of a leap works through tiles of rows, and sweeps a
row again as soon as its neighbours have had their turn, while it is still in the cache. The second
step sweeps the rows that are left: those on the edge of a tile, and those that a link may read.
Only the order of the work changes, and no bit of the result.
"""

import itertools
import math

import numpy as np

from squirm.engine.bodies.records import positions, reaches
from squirm.engine.bodies.tiling import LONGEST_LAG
from squirm.engine.fluid.terrain import Terrain
from squirm.engine.memory import Memory
from squirm.engine.parallel.block import GHOST_LAYERS, Block
from squirm.method import SPEED_LIMIT, Q

LEAST_BYTES = 2**26  # a smaller fluid is in the cache anyway
LEAST_SHARE = 0.5  # of the rows, below which the ragged rest costs what the leap gains
TILE_SIDE, TILES_PER_THREAD, ROWS_PER_ITEM = 40, 4, 64
DRIFT = 2  # cells that a particle may move before the plan is made anew
CLEARANCE = GHOST_LAYERS + 1 + DRIFT + 2 * SPEED_LIMIT + LONGEST_LAG  # beyond a particle's surface


def _shrunk(rows: np.ndarray, by: int) -> np.ndarray:
    for axis in range(2):
        rows = np.all([np.roll(rows, k, axis) for k in range(-by, by + 1)], axis=0)
    return rows


def _tiles_along(count: int, side: int) -> tuple[np.ndarray, np.ndarray]:
    """Each layer's tile, and whether both its neighbours are in that too."""
    tile = np.arange(count) * math.ceil(count / side) // count
    return tile, np.r_[-1, tile[:-1]] == np.r_[tile[1:], -2]


class Leaps:
    """The order in which a leap visits the interior spans. Arrays over rows are indexed [z, y]."""

    def __init__(self, memory: Memory, block: Block, terrain: Terrain) -> None:
        self.memory, self.block, self._first = memory, block, terrain.border_spans
        spans = terrain.spans[self._first :]
        self._z, self._y = spans["z"] - block.start[2], spans["y"] - block.start[1]
        whole = np.zeros(block.size[:0:-1], bool)
        whole[self._z, self._y] = spans["length"] == block.size[0]
        _, y, z = (terrain.links.nodes - block.start).T
        whole[z, y] = False

        side = min(TILE_SIDE, math.isqrt(whole.size // (TILES_PER_THREAD * memory.threads)) + 1)
        (z_tile, z_inner), (y_tile, y_inner) = (_tiles_along(n, side) for n in whole.shape)
        self._tile = z_tile[self._z] * (y_tile[-1] + 1) + y_tile[self._y]
        self._clear = _shrunk(whole, GHOST_LAYERS) & z_inner[:, None] & y_inner
        self.items: list[range] = []  # of `sweep_tiles` in each step; none if a leap does not pay
        self.forget()

    @staticmethod
    def suit(block: Block, real: np.dtype) -> bool:
        return block.node_count * Q * real.itemsize >= LEAST_BYTES

    def forget(self) -> None:
        self._planned_at: np.ndarray | None = None

    def is_ready(self, particles: np.ndarray, outlined: np.ndarray) -> bool:
        """Plans anew if it must. A plan that does not pay stands until it is forgotten."""
        if self._planned_at is not None and not self.items:
            return False
        near = particles[outlined]
        places = positions(near)
        if self._planned_at is None or (np.abs(places - self._planned_at)[:, 1:] > DRIFT).any():
            self._planned_at = places
            self._plan(self._clear & ~self._rows_near(places, reaches(near) + CLEARANCE))
        return bool(self.items)

    def _rows_near(self, places: np.ndarray, distances: np.ndarray) -> np.ndarray:
        block, near = self.block, []
        for axis in (2, 1):
            layers, side = block.start[axis] + np.arange(block.size[axis]), block.box.size[axis]
            apart = layers + 0.5 - places[:, axis, None]
            apart -= block.box.periodic[axis] * side * np.round(apart / side)
            near.append(np.abs(apart) < distances[:, None])
        return np.einsum("nz,ny->zy", *near)

    def _plan(self, far: np.ndarray) -> None:
        """A visit is twice a span's number, plus 1 if that span is a step ahead."""
        self.items, is_far = [], far[self._z, self._y]
        if is_far.sum() < LEAST_SHARE * far.size:
            return
        once = 2 * (self._first + np.arange(len(is_far)))
        # A row's last neighbour is the one at (z + 1, y + 1). The sort is stable.
        tile, z, y = (
            np.r_[key, key[is_far] + later]
            for key, later in ((self._tile, 0), (self._z, 1), (self._y, 1))
        )
        order = np.lexsort((y, z, tile))
        visits = np.r_[np.r_[once, once[is_far] + 1][order], once[~is_far]]
        starts = (
            np.flatnonzero(np.diff(tile[order], prepend=-1)),
            np.arange(len(order), len(visits), ROWS_PER_ITEM),
        )
        self.memory.store("visits", visits.astype(np.int32))
        self.memory.store("tiles", np.r_[*starts, len(visits)].astype(np.int32))
        bounds = itertools.accumulate(map(len, starts), initial=0)
        self.items = [range(*pair) for pair in itertools.pairwise(bounds)]
