"""The box and the fluid. Lengths are in cells, times in steps, and the fluid's density is 1."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from squirm import checks
from squirm.checks import ZERO

LONGEST_SIDE = 32_000  # node coordinates are 16-bit numbers
SPEED_LIMIT = 0.25  # cells a step; the lattice's speed of sound is 0.577


def subsonic(name: str, value: object) -> checks.Vector:
    velocity = checks.vector(name, value)
    if math.hypot(*velocity) > SPEED_LIMIT:
        raise checks.refuse(
            name, value, f"the lattice carries at most {SPEED_LIMIT} cells a step; aim below 0.05"
        )
    return velocity


@dataclass(frozen=True)
class Box:
    """The region [0, size). Node (i, j, k) sits at (i + ½, j + ½, k + ½).

    An axis that is not periodic has no-slip walls at both ends. `zero_flux` holds the net volume
    flux along the periodic axes at zero, with a uniform body force.

    >>> Box((40, 30, 20), periodic=(True, True, False)).volume
    24000
    """

    size: Sequence[int]
    periodic: Sequence[bool] = (True, True, True)
    zero_flux: bool = False

    def __post_init__(self) -> None:
        size = tuple(checks.whole("size", side, 1) for side in checks.triple("size", self.size))
        if max(size) > LONGEST_SIDE:
            raise checks.refuse("size", self.size, f"keep each side to {LONGEST_SIDE} cells")
        periodic = checks.triple("periodic", self.periodic)
        checks.settle(
            self,
            size=size,
            periodic=tuple(checks.flag("periodic", entry) for entry in periodic),
            zero_flux=checks.flag("zero_flux", self.zero_flux),
        )

    @property
    def volume(self) -> int:
        return math.prod(self.size)

    def nearest_image(self, separation: np.ndarray) -> np.ndarray:
        size = np.array(self.size)
        return separation - size * np.round(separation / size) * np.array(self.periodic)

    def wrap(self, position: np.ndarray) -> np.ndarray:
        """Positions moved into [0, size) along the periodic axes."""
        wrapped = np.mod(position, self.size)
        # The remainder of a tiny negative number rounds up to the size itself.
        wrapped = np.where(wrapped < np.array(self.size), wrapped, 0.0)
        return np.where(self.periodic, wrapped, position)


@dataclass(frozen=True)
class Fluid:
    """Kinematic viscosity, body force per volume, and initial velocity.

    The force stands for a pressure gradient, so it acts on the particles' volume too.
    """

    viscosity: float
    force: Sequence[float] = ZERO
    velocity: Sequence[float] = ZERO

    def __post_init__(self) -> None:
        viscosity = checks.positive("viscosity", self.viscosity)
        if not 1e-6 <= viscosity <= 1e3:
            raise checks.refuse("viscosity", viscosity, "stay near the tested range, 0.02 to 2")
        checks.settle(
            self,
            viscosity=viscosity,
            force=checks.vector("force", self.force),
            velocity=subsonic("velocity", self.velocity),
        )
