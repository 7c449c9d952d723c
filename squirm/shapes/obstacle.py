"""A fixed sphere."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from squirm import checks
from squirm.engine.layout import CONSTANTS
from squirm.model import Box
from squirm.shapes.shape import Shape, place


@dataclass(frozen=True)
class Obstacle(Shape):
    """It may cross periodic faces, walls and other solids."""

    name = "obstacle"
    radius: float
    position: Sequence[float]

    def __post_init__(self) -> None:
        checks.settle(
            self,
            radius=checks.positive("radius", self.radius),
            position=checks.vector("position", self.position),
        )

    def distance(self, points: np.ndarray, box: Box) -> np.ndarray:
        apart = box.nearest_image(points - np.array(self.position))
        return np.sqrt(np.einsum("...k,...k", apart, apart)) - self.radius

    def may_cover(self, axis: int, coordinates: np.ndarray, box: Box) -> np.ndarray:
        points = np.tile(self.position, (len(coordinates), 1))
        points[:, axis] = coordinates
        return self.inside(points, box)

    def describe(self, body: np.ndarray, box: Box) -> None:
        body["shape"], body["radius"] = CONSTANTS["SHAPE_SPHERE"], self.radius
        place(body, np.array(self.position))
