"""What the engine needs to know about a fixed solid."""

from collections.abc import Sequence
from typing import ClassVar

import numpy as np

from squirm.model.box import Box
from squirm.model.checks import ZERO

SHAPES: dict[str, type["Shape"]] = {}
BISECTIONS = 50  # enough to reach round-off


class Shape:
    """The base of all fixed solids.

    A new one is a frozen dataclass with a `name` and a `distance`, in cells. The rest has defaults.

    >>> from dataclasses import dataclass
    >>> @dataclass(frozen=True)
    ... class Floor(Shape):
    ...     name = "floor"
    ...     height: float
    ...     def distance(self, points, box):
    ...         return points[..., 2] - self.height
    >>> bool(Floor(2).inside(np.array([5, 5, 1.5]), Box((9, 9, 9))))
    True
    """

    name: ClassVar[str]

    def __init_subclass__(cls) -> None:
        if "name" in cls.__dict__:
            SHAPES[cls.name] = cls

    def distance(self, points: np.ndarray, box: Box) -> np.ndarray:
        """The signed distance of points (..., 3) from the surface, positive in the fluid."""
        raise NotImplementedError

    def fit(self, box: Box, reach: float) -> "Shape":
        """Check the shape against the box, and prepare distances of up to `reach`."""
        return self

    def closed_axes(self) -> list[int]:
        """The axes along which this shape itself bounds the box."""
        return []

    def wall_velocity(self) -> Sequence[float]:
        return ZERO

    def may_cover(self, axis: int, coordinates: np.ndarray, box: Box) -> np.ndarray:
        """False for the planes of nodes that the shape cannot reach, which saves time."""
        return np.ones(len(coordinates), bool)

    def inside(self, points: np.ndarray, box: Box) -> np.ndarray:
        return self.distance(points, box) < 0

    def cut(self, points: np.ndarray, link: np.ndarray, box: Box) -> np.ndarray:
        """The fraction of `link` at which it enters the solid, from each of the fluid `points`."""
        fraction = np.full(len(points), 0.5)
        for halving in range(2, BISECTIONS):
            inside = self.inside(points + fraction[:, None] * link, box)
            fraction += np.where(inside, -1.0, 1.0) / 2**halving
        return fraction


def grid(x: np.ndarray, y: np.ndarray, z: np.ndarray) -> np.ndarray:
    return np.stack(np.meshgrid(x, y, z, indexing="ij"), axis=-1)
