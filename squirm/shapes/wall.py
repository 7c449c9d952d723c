"""A flat wall at one end of an axis."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from squirm import checks
from squirm.checks import AXES, ZERO
from squirm.engine.layout import CONSTANTS
from squirm.errors import SetupError
from squirm.model import Box, subsonic
from squirm.shapes.shape import Shape, place

SIDES = ("low", "high")


@dataclass(frozen=True)
class Wall(Shape):
    """An axis that is not periodic has both its walls anyway. Name one to make it slide."""

    name = "wall"
    axis: str
    side: str
    velocity: Sequence[float] = ZERO

    def __post_init__(self) -> None:
        checks.settle(
            self,
            axis=checks.choice("axis", self.axis, AXES),
            side=checks.choice("side", self.side, SIDES),
            velocity=subsonic("velocity", self.velocity),
        )
        if self.velocity[self._index]:
            raise checks.refuse(
                "velocity", self.velocity, f"a wall only slides, so make its {self.axis} part 0"
            )

    @property
    def _index(self) -> int:
        return AXES.index(self.axis)

    def _plane(self, box: Box) -> tuple[float, float]:
        """Its coordinate, and the sign of its normal into the fluid."""
        return (0.0, 1.0) if self.side == "low" else (box.size[self._index], -1.0)

    def fit(self, box: Box, reach: float) -> Shape:
        if box.periodic[self._index]:
            raise SetupError(
                f"{self} lies on a periodic axis. "
                f"Set the box's `periodic` to false for {self.axis}."
            )
        return self

    def wall_velocity(self) -> Sequence[float]:
        return self.velocity

    def distance(self, points: np.ndarray, box: Box) -> np.ndarray:
        level, sign = self._plane(box)
        return sign * (points[..., self._index] - level)

    def may_cover(self, axis: int, coordinates: np.ndarray, box: Box) -> np.ndarray:
        level, sign = self._plane(box)
        return (axis != self._index) | (sign * (coordinates - level) < 0)

    def cut(self, points: np.ndarray, link: np.ndarray, box: Box) -> np.ndarray:
        return np.full(len(points), 0.5)

    def describe(self, body: np.ndarray, box: Box) -> None:
        level, sign = self._plane(box)
        body["shape"] = CONSTANTS["SHAPE_PLANE"]
        body["direction"] = sign * np.eye(3)[self._index]
        place(body, level * np.eye(3)[self._index])
