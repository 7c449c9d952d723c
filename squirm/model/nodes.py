"""Values that a user gives for each node: a number, an array, or a function of x, y and z."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from squirm.errors import SetupError
from squirm.model import checks


def node_values(name: str, given: Any) -> Any:
    """A function as it is, and anything else as a checked number or array."""
    if callable(given):
        return given
    return checks.number(name, given) if np.isscalar(given) else checks.numbers(name, given)


@dataclass(frozen=True, eq=False)
class OnNodes:
    """They are found a region [z, y, x] at a time, as a stored field is read."""

    name: str
    given: Any
    size: tuple[int, ...]
    accepts: Callable[[np.ndarray], np.ndarray]
    remedy: str

    def __getitem__(self, region: tuple[slice, ...]) -> np.ndarray:
        z, y, x = np.meshgrid(*(np.arange(k.start, k.stop) + 0.5 for k in region), indexing="ij")
        if callable(self.given):
            with np.errstate(all="ignore"):
                values = checks.numbers(self.name, self.given(x, y, z))
        elif np.ndim(self.given) and self.given.shape != self.size:
            raise SetupError(
                f"{self.name} has the shape {self.given.shape}. Give the box's, {self.size}."
            )
        else:
            values = self.given.T[region] if np.ndim(self.given) else np.array(self.given)
        if values.shape not in ((), x.shape):
            raise SetupError(
                f"{self.name} returned the shape {values.shape} for x, y and z of the shape "
                f"{x.shape}. Return one number for each point."
            )
        values = np.broadcast_to(values, x.shape)
        for k in np.flatnonzero(~(self.accepts(values) & (np.abs(values) <= checks.LARGEST)))[:1]:
            place = tuple(float(part.flat[k]) for part in (x, y, z))
            raise SetupError(
                f"{self.name} is {values.flat[k]} at {place}. Make it {self.remedy} everywhere."
            )
        return values[..., None]

    def bounds(self) -> tuple[float, float]:
        """Over the whole box, which this checks."""
        nx, ny, nz = self.size
        planes = (self[slice(z, z + 1), slice(0, ny), slice(0, nx)] for z in range(nz))
        ends = np.array([(plane.min(), plane.max()) for plane in planes])
        return float(ends.min()), float(ends.max())
