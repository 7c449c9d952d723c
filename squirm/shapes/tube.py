"""A round tube through the middle of the box."""

from dataclasses import dataclass

import numpy as np

from squirm import checks
from squirm.checks import AXES
from squirm.engine.layout import CONSTANTS
from squirm.errors import SetupError
from squirm.model import Box
from squirm.shapes.shape import Shape, place


@dataclass(frozen=True)
class Tube(Shape):
    """The fluid is inside. The tube bounds the other two axes, whether or not they are periodic."""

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

    def fit(self, box: Box, reach: float) -> Shape:
        if 2 * self.radius > min(box.size[k] for k in self.closed_axes()):
            raise SetupError(
                f"{self} is wider than the box of size {box.size}. "
                f"Make the box at least {np.ceil(2 * self.radius):.0f} cells across."
            )
        return self

    def distance(self, points: np.ndarray, box: Box) -> np.ndarray:
        a, b = (points[..., k] - box.size[k] / 2 for k in self.closed_axes())
        return self.radius - np.sqrt(a * a + b * b)

    def describe(self, body: np.ndarray, box: Box) -> None:
        body["shape"], body["radius"] = CONSTANTS["SHAPE_TUBE"], self.radius
        body["direction"] = np.eye(3)[AXES.index(self.axis)]
        place(body, np.array(box.size) / 2)
