"""A rank's block of the box, and where its nodes are stored."""

import dataclasses
import math
from collections.abc import Sequence

import numpy as np

from squirm.errors import SetupError
from squirm.method import CONSTANTS, DIRECTIONS, OPPOSITE
from squirm.model import checks
from squirm.model.box import Box
from squirm.model.checks import AXES

GHOST_LAYERS = -CONSTANTS["FIRST_ALONG"]  # as far back as the link rule reaches
MOST_NODES = 2**31 - 1  # a link holds node indices in 32 bits
NOT_STORED = -(2**60)
ROW_CUT_COST = 4  # a cut across the rows is scattered in memory, and shortens the vectors


def _thinnest_block(diameter: float) -> float:
    return max(diameter, 2 * GHOST_LAYERS)


def choose_split(
    box: Box, rank_count: int, diameter: float, wanted: Sequence[int] | None
) -> tuple[int, ...]:
    """How many blocks lie along each axis: the split of least surface, unless one is given."""
    if wanted is None:
        divisors = [n for n in range(1, rank_count + 1) if rank_count % n == 0]
        splits = [
            (x, y, rank_count // (x * y))
            for x in divisors
            for y in divisors
            if rank_count % (x * y) == 0
        ]
    else:
        x, y, z = (checks.whole("ranks", n, 1) for n in checks.triple("ranks", wanted))
        if x * y * z != rank_count:
            raise checks.refuse("ranks", wanted, f"their product must be the {rank_count} started")
        splits = [(x, y, z)]

    def thin_axes(split: tuple[int, ...]) -> list[int]:
        least = _thinnest_block(diameter)
        return [k for k in range(3) if split[k] > 1 and box.size[k] // split[k] < least]

    def cost(split: tuple[int, ...]) -> tuple[int, float]:
        cuts = [n / side * (n > 1) for n, side in zip(split, box.size, strict=True)]
        return len(thin_axes(split)), ROW_CUT_COST * cuts[0] + cuts[1] + cuts[2]

    best = min(splits, key=cost)
    for axis in thin_axes(best):
        raise SetupError(
            f"With ranks = {best}, a block is {box.size[axis] // best[axis]} cells thick "
            f"along {AXES[axis]}, too small for its particles and halo: it needs "
            f"{_thinnest_block(diameter):g}. Use fewer ranks or a larger box."
        )
    return best


class Block:
    """Arrays over the stored nodes are indexed [z, y, x], so that rows along x are contiguous.

    A split axis has ghost layers and a walled one has a solid layer. A periodic axis that is not
    split has neither: `index_parts` wraps it, which costs no copy. An open axis
    does not wrap, and has ghost layers beyond both ends of the box.
    """

    def __init__(
        self, box: Box, split: Sequence[int], rank: int, margin: int, is_open: Sequence[bool]
    ) -> None:
        self.is_open = np.array(is_open)
        box = dataclasses.replace(box, periodic=box.periodic & ~self.is_open)
        self.box, self.split, self.margin = box, tuple(split), margin * (1 + 2 * any(is_open))
        self.edges = [np.arange(n + 1) * side // n for n, side in zip(split, box.size, strict=True)]
        self.rank = rank
        self.start, self.size = self._extent(rank)
        self.is_split = np.array(self.split) > 1
        self.has_ghosts = self.is_split | self.is_open
        self.pad = np.where(self.has_ghosts, GHOST_LAYERS, np.where(box.periodic, 0, 1))
        self.stored = self.size + 2 * self.pad
        self.spacing = np.cumprod([1, *self.stored[:2]])
        self.shape = tuple(self.stored[::-1].tolist())
        self.node_count = math.prod(self.shape)
        if self.node_count > MOST_NODES:
            raise SetupError(
                f"A box of size {box.size} gives one process {self.node_count:.3g} cells, over the "
                f"limit of {MOST_NODES:.3g}, or its memory. Use a smaller box, or more MPI ranks."
            )
        self.own = tuple(slice(self.pad[k], self.pad[k] + self.size[k]) for k in (2, 1, 0))
        self.index_parts = [self._index_parts(axis) for axis in range(3)]

    def _extent(self, rank: int | np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The start and size of any ranks' blocks."""
        place = np.unravel_index(rank, self.split)
        start, end = (np.stack([self.edges[k][place[k] + n] for k in range(3)], -1) for n in (0, 1))
        return start, end - start

    def peers(self, distance: float) -> list[int]:
        """The other ranks within `distance`. Beyond an open face, any may lie along x."""
        start, size = self._extent(np.arange(math.prod(self.split)))
        box = dataclasses.replace(self.box, periodic=self.box.periodic | self.is_open)
        apart = np.abs(box.nearest_image(start + size / 2 - self.start - self.size / 2))
        is_near = (apart - (size + self.size) / 2 < distance)[:, int(self.is_open[1]) :].all(axis=1)
        return [rank for rank in np.flatnonzero(is_near).tolist() if rank != self.rank]

    def coordinates(self, axis: int) -> np.ndarray:
        """The place in the box of each stored layer."""
        layers = np.arange(self.stored[axis]) + self.start[axis] - self.pad[axis]
        return layers % self.box.size[axis] if self.box.periodic[axis] else layers

    def _index_parts(self, axis: int) -> np.ndarray:
        """Each coordinate's part of a node's index, from -margin to the box's size + margin."""
        side, first = self.box.size[axis], self.start[axis] - self.pad[axis]
        coordinate = np.arange(-self.margin, side + self.margin)
        if self.box.periodic[axis]:
            layer = (coordinate - first) % side
        else:
            layer = (coordinate if self.is_open[axis] else np.clip(coordinate, -1, side)) - first
        is_stored = (layer >= 0) & (layer < self.stored[axis])
        return np.where(is_stored, layer * self.spacing[axis], NOT_STORED)

    def nodes_where(self, mask: np.ndarray) -> np.ndarray:
        """The coordinates (n, 3) of the stored nodes in `mask`."""
        layers = np.nonzero(mask)[::-1]
        return np.column_stack([self.coordinates(axis)[layers[axis]] for axis in range(3)])

    def node_index(self, nodes: np.ndarray) -> np.ndarray:
        x, y, z = (self.index_parts[axis][nodes[..., axis] + self.margin] for axis in range(3))
        return x + y + z

    def incoming(self, nodes: np.ndarray, i: np.ndarray, phase: int, stride: int) -> np.ndarray:
        """Where population i of each node is, as `incoming` in the kernels has it."""
        slot = OPPOSITE[i] if phase else i
        return slot * stride + self.node_index(nodes - phase * DIRECTIONS[i])

    def owner(self, points: np.ndarray) -> np.ndarray:
        wrapped = self.box.wrap(points)
        place = [np.searchsorted(self.edges[k][1:-1], wrapped[:, k], "right") for k in range(3)]
        return np.ravel_multi_index(tuple(place), self.split)

    def reaches(
        self, points: np.ndarray, distance: np.ndarray, rank: int | None = None
    ) -> np.ndarray:
        """Whether each point lies within its `distance` of this or another block, on every axis."""
        start, size = self._extent(self.rank if rank is None else rank)
        apart = np.abs(self.box.nearest_image(points - (start + size / 2)))
        return (apart <= size / 2 + distance[:, None])[:, self.has_ghosts].all(axis=1)

    def inner(self, depth: Sequence[int]) -> tuple[slice, ...]:
        """The stored nodes at least `depth` inside each seam, or at most -depth outside it."""
        skipped = self.pad + np.where(self.is_split, depth, 0)
        return tuple(slice(skipped[k], max(self.stored[k] - skipped[k], 0)) for k in (2, 1, 0))
