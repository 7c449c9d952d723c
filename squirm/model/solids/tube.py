"""A round tube through the middle of the box."""

from dataclasses import dataclass

import numpy as np

from squirm.errors import SetupError
from squirm.model import checks
from squirm.model.box import Box
from squirm.model.checks import AXES
from squirm.model.solids.shape import ClosedForm, Shape


@dataclass(frozen=True)
class Tube(ClosedForm):
    """A round tube through the middle of the box, with the fluid inside.

    It bounds the other two axes, whether or not they are periodic.

    Args:
        radius: In cells.
        axis: "x", "y" or "z".

    >>> Tube(12, "z").closed_axes()
    [0, 1]
    """

    name = "tube"
    radius: float
    axis: str = "x"

    def __post_init__(self) -> None:
        checks.settle(
            self,
            radius=checks.positive("radius", self.radius),
            axis=checks.choice("axis", self.axis, AXES),
        )

    def closed_axes(self) -> list[int]:
        return [k for k, axis in enumerate(AXES) if axis != self.axis]

    def fit(self, box: Box) -> Shape:
        if 2 * self.radius > min(box.size[k] for k in self.closed_axes()):
            raise SetupError(
                f"{self} is wider than the box of size {box.size}. "
                f"Make the box at least {np.ceil(2 * self.radius):.0f} cells across."
            )
        return self

    def distance(self, points: np.ndarray, box: Box) -> np.ndarray:
        a, b = (points[..., k] - box.size[k] / 2 for k in self.closed_axes())
        return self.radius - np.sqrt(a * a + b * b)
