"""The box."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from squirm.errors import SetupError
from squirm.method import SPEED_LIMIT
from squirm.model import checks

LONGEST_SIDE = 32_000  # node coordinates are 16-bit numbers


@dataclass(frozen=True)
class Box:
    """The region [0, size), in which node (i, j, k) sits at (i + ½, j + ½, k + ½).

    Args:
        size: The sides along x, y and z, in whole cells.
        periodic: True or false for each axis. One that is not periodic has a wall at each end.
        zero_flux: If true, a uniform force holds the net flux along the periodic axes at zero.
        shear_rate: In 1 / steps. The mean flow is (rate (y - Ly / 2), 0, 0) from the start, with
            Lees-Edwards boundaries: the box above this one slides along x.

    >>> Box((40, 30, 20), periodic=(True, True, False)).volume
    24000
    """

    size: Sequence[int]
    periodic: Sequence[bool] = (True, True, True)
    zero_flux: bool = False
    shear_rate: float = 0.0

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
            shear_rate=checks.number("shear_rate", self.shear_rate),
        )
        if abs(self.jump) > SPEED_LIMIT:
            remedy = f"keep rate × Ly below {SPEED_LIMIT} cells a step; aim below 0.1"
            raise checks.refuse("shear_rate", self.shear_rate, remedy)

    def __repr__(self) -> str:
        shear = f", shear_rate={self.shear_rate}" * bool(self.shear_rate)
        return f"Box(size={self.size}, periodic={self.periodic}, zero_flux={self.zero_flux}{shear})"

    @property
    def jump(self) -> float:
        """How much faster the box above this one moves."""
        return self.shear_rate * self.size[1]

    @property
    def volume(self) -> int:
        return math.prod(self.size)

    def require_same_space(self, other: "Box") -> None:
        if replace(self, shear_rate=other.shear_rate) != other:
            raise SetupError("Of the box, only shear_rate can change. Make a new Simulation.")

    def laps(self, position: np.ndarray) -> np.ndarray:
        """How many boxes above this one each position lies."""
        return np.floor(position[..., 1] / self.size[1])

    def nearest_image(self, separation: np.ndarray, offset: float = 0.0) -> np.ndarray:
        """`offset` is by how much the box above this one is shifted along x."""
        size = np.array(self.size)
        if offset:
            separation = separation - np.round(separation[..., 1:2] / size[1]) * (offset, 0, 0)
        return separation - size * np.round(separation / size) * np.array(self.periodic)

    def wrap(self, position: np.ndarray, offset: float = 0.0) -> np.ndarray:
        """Positions moved into [0, size) along the periodic axes."""
        if offset:
            position = position - self.laps(position)[..., None] * (offset, 0, 0)
        wrapped = np.mod(position, size := np.array(self.size, float))
        # The remainder of a tiny negative number rounds up to the size itself.
        wrapped = np.where(wrapped < size, wrapped, 0.0)
        return wrapped if all(self.periodic) else np.where(self.periodic, wrapped, position)
