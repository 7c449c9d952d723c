"""A fixed sphere."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from squirm.model import checks
from squirm.model.box import Box
from squirm.model.solids.shape import ClosedForm


@dataclass(frozen=True)
class Obstacle(ClosedForm):
    """A fixed sphere. It may cross periodic faces, walls and other solids.

    Args:
        radius: In cells.
        position: Of the centre, in cells.

    >>> Obstacle(6, (20, 20, 0))
    Obstacle(radius=6.0, position=(20.0, 20.0, 0.0))
    """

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
        return self.covers(points, box)

    def centre(self, box: Box) -> np.ndarray:
        return np.array(self.position)

    def cut(self, points: np.ndarray, links: np.ndarray, box: Box) -> np.ndarray:
        r = box.nearest_image(points + links - self.position) - links
        a, b = (links * links).sum(axis=1), (r * links).sum(axis=1)
        root = np.sqrt(np.maximum(b * b - a * ((r * r).sum(axis=1) - self.radius**2), 0))
        return np.clip(-(b + root) / a, 0, 1)
