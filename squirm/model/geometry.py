"""The box with its solids, and the gaps between everything in it."""

import dataclasses
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from squirm.errors import SetupError
from squirm.model import checks
from squirm.model.box import Box
from squirm.model.checks import AXES
from squirm.model.solids import Shape, Wall
from squirm.model.solids.wall import SIDES

TOUCHING = 1e-9  # surfaces that overlap by less only touch, but for rounding
SAMPLE_MARGIN = 8  # how far beyond a particle's radius a solid's distance must be known
MOST_SOLIDS = 30_000


@dataclass(frozen=True)
class Geometry:
    """`box` is periodic only where no solid closes it. `solids` ends with the unnamed walls."""

    box: Box
    solids: tuple[Shape, ...]

    @classmethod
    def build(cls, box: Box, solids: Iterable[Shape], largest_radius: float) -> "Geometry":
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
        reach = largest_radius + SAMPLE_MARGIN
        return cls(box, tuple(solid.fit(box, reach) for solid in given + walls))

    def fastest(self, flow: Sequence[float]) -> float:
        """The speed of the fastest wall, or of `flow`."""
        return max(
            math.hypot(*v) for v in (flow, *(solid.wall_velocity() for solid in self.solids))
        )

    def close_pairs(
        self, positions: np.ndarray, radii: np.ndarray, within: float
    ) -> tuple[np.ndarray, np.ndarray]:
        """The pairs (m, 2) of spheres whose gap is below `within`, and their gaps."""
        if len(positions) < 2:
            return np.empty((0, 2), np.int64), np.empty(0)
        from scipy.spatial import cKDTree  # slow to import, and one particle does not need it

        box = self.box
        tree = cKDTree(box.wrap(positions), boxsize=np.multiply(box.size, box.periodic))
        pairs = tree.query_pairs(2 * radii.max() + within, output_type="ndarray")
        apart = box.nearest_image(positions[pairs[:, 1]] - positions[pairs[:, 0]])
        gaps = np.linalg.norm(apart, axis=1) - radii[pairs].sum(axis=1)
        return pairs[gaps < within], gaps[gaps < within]

    def near_solids(
        self, positions: np.ndarray, radii: np.ndarray, within: float
    ) -> tuple[np.ndarray, np.ndarray]:
        """The pairs (sphere, solid) whose gap is below `within`, and their gaps."""
        pairs, near_gaps = [np.empty((0, 2), np.int64)], [np.empty(0)]
        for index, solid in enumerate(self.solids):
            gaps = solid.distance(positions, self.box) - radii
            near = np.flatnonzero(gaps < within)
            pairs.append(np.column_stack([near, np.full(len(near), index)]))
            near_gaps.append(gaps[near])
        return np.concatenate(pairs), np.concatenate(near_gaps)

    def require_fit(self, radius: float) -> None:
        for axis, side in zip(AXES, self.box.size, strict=True):
            if 2 * radius >= side:
                raise SetupError(
                    f"A particle of radius {radius:g} does not fit in a box of {side} cells along "
                    f"{axis}. Make the box's size larger than the diameter, or the radius smaller."
                )

    def require_room(self, positions: np.ndarray, radii: np.ndarray) -> None:
        self.require_fit(radii.max(initial=0))
        pairs, gaps = self.near_solids(positions, radii, -TOUCHING)
        if len(pairs):
            particle, solid = pairs[0]
            raise SetupError(
                f"Particle {particle} at position {positions[particle].tolist()} overlaps "
                f"{self.solids[solid]} by {-gaps[0]:.3g} cells. Move it into the fluid."
            )
        pairs, gaps = self.close_pairs(positions, radii, -TOUCHING)
        if len(pairs):
            raise SetupError(
                f"Particles {pairs[0, 0]} and {pairs[0, 1]}, at positions "
                f"{positions[pairs[0]].tolist()}, overlap by {-gaps[0]:.3g} cells. Move them apart."
            )
