"""The box with its solids, and the gaps between everything in it."""

import dataclasses
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from squirm.errors import SetupError
from squirm.model import checks
from squirm.model.box import Box
from squirm.model.checks import AXES
from squirm.model.solids import Obstacle, Shape, Wall
from squirm.model.solids.wall import SIDES
from squirm.model.surfaces.surface import Surface

MOST_SOLIDS = 30_000
MANY_OBSTACLES = 20  # from which a tree finds the near ones faster


@dataclass(frozen=True)
class Geometry:
    """`box` is periodic only where no solid closes it. `solids` ends with the unnamed walls."""

    box: Box
    solids: tuple[Shape, ...]
    offset: float = 0.0  # by which the box above has slid

    @classmethod
    def build(cls, box: Box, solids: Iterable[Shape]) -> "Geometry":
        if not isinstance(box, Box):
            raise checks.refuse("box", box, "give a squirm.Box")
        given = checks.listed("solids", solids, Shape, "a Tube, Obstacle, Wall or other shape")
        if len(given) > MOST_SOLIDS:
            raise SetupError(f"There are over {MOST_SOLIDS} solids. Merge them into Voxels.")
        closed = {axis for solid in given for axis in solid.closed_axes()}
        periodic = [box.periodic[axis] and axis not in closed for axis in range(3)]
        box = dataclasses.replace(box, periodic=periodic)
        named = [(solid.axis, solid.side) for solid in given if isinstance(solid, Wall)]
        if len(set(named)) < len(named):
            raise SetupError("The same Wall is listed twice in `solids`. Keep one.")
        walled = [AXES[axis] for axis in range(3) if not periodic[axis] and axis not in closed]
        walls = [Wall(a, side) for a in walled for side in SIDES if (a, side) not in named]
        return cls(box, tuple(solid.fit(box) for solid in given + walls))

    @cached_property
    def surfaces(self) -> dict[int, Surface]:
        """The triangles of the solids that have no closed form, by their number."""
        found = {index: solid.surface(self.box) for index, solid in enumerate(self.solids)}
        return {index: surface for index, surface in found.items() if surface is not None}

    def tree(self, points: np.ndarray) -> Any:
        from scipy.spatial import cKDTree  # slow to import, and one particle does not need it

        return cKDTree(self.box.wrap(points), boxsize=np.multiply(self.box.size, self.box.periodic))

    @cached_property
    def _pack(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The numbers, centres and radii of the obstacles, if there are many."""
        pack = {k: s for k, s in enumerate(self.solids) if isinstance(s, Obstacle)}
        pack = pack if len(pack) >= MANY_OBSTACLES else {}
        centres, radii = [s.position for s in pack.values()], [s.radius for s in pack.values()]
        return np.array(list(pack), np.int64), np.array(centres), np.array(radii)

    def distance(self, index: int, points: np.ndarray, reach: float) -> np.ndarray:
        """To a solid, as particles feel it. Beyond `reach` it may be too small."""
        solid = self.solids[index]
        if index not in self.surfaces:
            return solid.distance(points, self.box)
        unsigned = self.surfaces[index].distance(points, self.box, reach)
        return np.where(solid.covers(points, self.box), -unsigned, unsigned)

    def close_pairs(
        self, positions: np.ndarray, radii: np.ndarray, within: float
    ) -> tuple[np.ndarray, np.ndarray]:
        """The pairs (m, 2) of spheres whose gap is below `within`, and their gaps."""
        if len(positions) < 2:
            return np.empty((0, 2), np.int64), np.empty(0)
        reach, positions = 2 * radii.max() + within, self.box.wrap(positions, self.offset)
        pairs = self.tree(positions).query_pairs(reach, output_type="ndarray")
        if self.offset:
            # The tree's box has no offset, so pairs across the plane need a search of their own.
            low = np.flatnonzero(positions[:, 1] < reach)
            high = np.flatnonzero(positions[:, 1] > self.box.size[1] - reach)
            found = self.tree(positions[low] + (self.offset, 0, 0)).sparse_distance_matrix(
                self.tree(positions[high]), reach, output_type="ndarray"
            )
            pairs = np.sort(
                np.r_[pairs, np.column_stack([low[found["i"]], high[found["j"]]])], axis=1
            )
            keys = np.unique(pairs[pairs[:, 0] < pairs[:, 1]] @ (len(positions), 1))
            pairs = np.column_stack(np.divmod(keys, len(positions)))
        apart = self.box.nearest_image(positions[pairs[:, 1]] - positions[pairs[:, 0]], self.offset)
        gaps = np.linalg.norm(apart, axis=1) - radii[pairs].sum(axis=1)
        return pairs[gaps < within], gaps[gaps < within]

    def near_solids(
        self, positions: np.ndarray, radii: np.ndarray, within: float, roughly: bool = False
    ) -> tuple[np.ndarray, np.ndarray]:
        """The pairs (sphere, solid) whose gap is below `within`, and their gaps.

        `roughly` takes a solid of triangles for its bounding box, and gives it no true gap.
        """
        pairs, near_gaps = [np.empty((0, 2), np.int64)], [np.empty(0)]
        if not len(positions):
            return pairs[0], near_gaps[0]
        reach, (packed, centres, sizes) = radii.max() + max(within, 0) + 1, self._pack
        if len(packed):
            found = self.tree(positions).sparse_distance_matrix(
                self.tree(centres), reach + sizes.max(), output_type="ndarray"
            )
            sphere, other = found["i"], found["j"]
            apart = self.box.nearest_image(positions[sphere] - centres[other])
            gaps = np.linalg.norm(apart, axis=1) - sizes[other] - radii[sphere]
            pairs.append(np.column_stack([sphere, packed[other]])[gaps < within])
            near_gaps.append(gaps[gaps < within])
        for index in np.setdiff1d(np.arange(len(self.solids)), packed).tolist():
            if roughly and index in self.surfaces:
                is_near = self.surfaces[index].may_reach(positions, self.box, radii + within)
                gaps = np.where(is_near, -np.inf, np.inf)
            else:
                gaps = self.distance(index, positions, reach) - radii
            near = np.flatnonzero(gaps < within)
            pairs.append(np.column_stack([near, np.full(len(near), index)]))
            near_gaps.append(gaps[near])
        return np.concatenate(pairs), np.concatenate(near_gaps)
