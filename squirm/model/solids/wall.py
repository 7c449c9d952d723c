"""A flat wall at one end of an axis."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from squirm.errors import SetupError
from squirm.model import checks
from squirm.model.box import Box
from squirm.model.checks import AXES, ZERO
from squirm.model.solids.shape import ClosedForm, Shape

SIDES = ("low", "high")


@dataclass(frozen=True)
class Wall(ClosedForm):
    """A flat wall. An axis that is not periodic has both its walls anyway: name one to move it.

    Args:
        axis: "x", "y" or "z", the axis of its normal.
        side: "low" for the wall at 0, or "high".
        velocity: At which it slides, in cells a step.
        slip_length: In cells. The fluid slips at this times its rate of shear. `math.inf` makes a
            flat free surface.

    >>> Wall("z", "high", velocity=(0.01, 0, 0)).velocity
    (0.01, 0.0, 0.0)
    """

    name = "wall"
    axis: str
    side: str
    velocity: Sequence[float] = ZERO
    slip_length: float = 0.0

    def __post_init__(self) -> None:
        checks.settle(
            self,
            axis=checks.choice("axis", self.axis, AXES),
            side=checks.choice("side", self.side, SIDES),
            velocity=checks.subsonic("velocity", self.velocity),
        )
        length = self.slip_length
        is_free = isinstance(length, float) and length == math.inf
        checks.settle(
            self, slip_length=length if is_free else checks.not_negative("slip_length", length)
        )
        if self.velocity[self.index]:
            raise checks.refuse(
                "velocity", self.velocity, f"a wall only slides, so make its {self.axis} part 0"
            )

    def __repr__(self) -> str:
        shown = {k: v for k, v in vars(self).items() if k != "slip_length" or v}
        return f"Wall({', '.join(f'{name}={value!r}' for name, value in shown.items())})"

    @property
    def index(self) -> int:
        return AXES.index(self.axis)

    def plane(self, box: Box) -> tuple[float, float]:
        """Its coordinate, and the sign of its normal into the fluid."""
        return (0.0, 1.0) if self.side == "low" else (box.size[self.index], -1.0)

    def fit(self, box: Box) -> Shape:
        if box.periodic[self.index]:
            raise SetupError(
                f"{self} lies on a periodic axis. "
                f"Set the box's `periodic` to false for {self.axis}."
            )
        return self

    def centre(self, box: Box) -> np.ndarray:
        return np.where(np.arange(3) == self.index, self.plane(box)[0], super().centre(box))

    def wall_velocity(self) -> Sequence[float]:
        return self.velocity

    def distance(self, points: np.ndarray, box: Box) -> np.ndarray:
        level, sign = self.plane(box)
        return sign * (points[..., self.index] - level)

    def may_cover(self, axis: int, coordinates: np.ndarray, box: Box) -> np.ndarray:
        level, sign = self.plane(box)
        return (axis != self.index) | (sign * (coordinates - level) < 0)

    def cut(self, points: np.ndarray, links: np.ndarray, box: Box) -> np.ndarray:
        return np.full(len(points), 0.5)
