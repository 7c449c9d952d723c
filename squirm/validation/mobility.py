"""The motion of a squirmer at a given gap from a wall or a sphere.

The squirmer is so slow that it keeps its place on the lattice while the flow settles. Its motion is
then linear in the slip, so one run for each mode gives that mode's coefficients.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

import squirm
from squirm.validation.frozen import SPEED, settled

VISCOSITY = 2.0


@dataclass(frozen=True)
class Probe:
    """`gap` and `side` are in radii. `offset` moves everything within a cell.

    The neighbour lies below the squirmer, along z.
    """

    radius: float
    gap: float
    offset: Sequence[float] = (0.0, 0.0, 0.0)
    side: float = 16
    lubrication: bool = True

    @property
    def cells(self) -> int:
        return round(self.side * self.radius)

    @property
    def steps(self) -> int:
        """In a thin gap the pressure settles more slowly than the box does, hence the constant."""
        return 300 + round(2 * self.cells**2 / (40 * VISCOSITY))

    def settle(self, box: squirm.Box, particles: list[Any], solids: Sequence[Any] = ()) -> Any:
        options = {"solids": solids, "lubrication": self.lubrication}
        return settled(box, VISCOSITY, particles, self.steps, **options).particles

    def squirmer(self, position: np.ndarray, direction: Sequence[float], mode: str) -> Any:
        amplitude: dict[str, Any] = {mode: 1.5 * SPEED}
        return squirm.Squirmer(self.radius, position.tolist(), direction, **amplitude)

    def at_wall(self) -> dict[str, float]:
        """`wall_u1`, `wall_u2` and `wall_drag` of the table `facing`."""
        box = squirm.Box((self.cells,) * 3, periodic=(True, True, False))
        position = np.array([*self.offset[:2], self.radius * (1 + self.gap)])
        found = {}
        for name, mode in (("wall_u1", "b1"), ("wall_u2", "b2")):
            swimmer = self.squirmer(position, (0, 0, -1), mode)
            found[name] = -self.settle(box, [swimmer]).velocity[0, 2] / SPEED
        stokes = 6 * math.pi * VISCOSITY * self.radius * SPEED
        sphere = squirm.Sphere(self.radius, position.tolist(), force=(0, 0, stokes))
        return found | {"wall_drag": SPEED / self.settle(box, [sphere]).velocity[0, 2]}

    def facing_twin(self) -> dict[str, float]:
        """`pair_u1` and `pair_u2` of the table `facing`."""
        half = np.array([0, 0, self.radius * (1 + self.gap / 2)])
        found = {}
        for name, mode in (("pair_u1", "b1"), ("pair_u2", "b2")):
            twins = [self.squirmer(self.offset + s * half, (0, 0, -s), mode) for s in (1, -1)]
            upper, lower = self.settle(squirm.Box((self.cells,) * 3), twins).velocity[:, 2]
            found[name] = (lower - upper) / 2 / SPEED
        return found

    def beside_sphere(self, other: float, free: bool) -> dict[str, float]:
        """The coefficients of the table `near_sphere`."""
        x_axis, _, z_axis = np.eye(3)
        position = self.offset + self.radius * (1 + self.gap + other) * z_axis
        box = squirm.Box((self.cells,) * 3, zero_flux=True)
        passive = [squirm.Sphere(other * self.radius, self.offset)] if free else []
        solids = [] if free else [squirm.Obstacle(other * self.radius, self.offset)]
        cx = cz = math.sqrt(0.5)
        found = {}
        for mode in (1, 2):
            normal, tangential = (cz, cx) if mode == 1 else ((3 * cz**2 - 1) / 2, cx * cz)
            swimmer = self.squirmer(position, (cx * x_axis + cz * z_axis).tolist(), f"b{mode}")
            state = self.settle(box, [swimmer, *passive], solids)
            found[f"n{mode}"] = state.velocity[0] @ z_axis / SPEED / normal
            found[f"t{mode}"] = state.velocity[0] @ x_axis / SPEED / tangential
            found[f"w{mode}"] = state.angular_velocity[0, 1] * self.radius / SPEED / tangential
        return found
