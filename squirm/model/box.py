"""The box."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from squirm.model import checks

LONGEST_SIDE = 32_000  # node coordinates are 16-bit numbers


@dataclass(frozen=True)
class Box:
    """The region [0, size), in which node (i, j, k) sits at (i + ½, j + ½, k + ½).

    Args:
        size: The sides along x, y and z, in whole cells.
        periodic: True or false for each axis. One that is not periodic has a wall at each end.
        zero_flux: If true, a uniform force holds the net flux along the periodic axes at zero.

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
