"""What the engine needs to know about a fixed solid."""

from collections.abc import Sequence
from typing import ClassVar

import numpy as np

from squirm.checks import ZERO
from squirm.engine.layout import CONSTANTS
from squirm.model import Box

SHAPES: dict[str, type["Shape"]] = {}
BISECTIONS = 50  # enough to reach round-off


class Shape:
    """A new shape is a frozen dataclass with a `name` and a `distance`. The rest has defaults."""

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

    def describe(self, body: np.ndarray, box: Box) -> np.ndarray | None:
        """Tell the contact kernels about this shape, in its record `body`.

        Returns its distances at `padded_nodes`, unless the kernels know the shape in closed form.
        """
        body["shape"] = CONSTANTS["SHAPE_SAMPLED"]
        x, y, z = padded_nodes(box)
        planes = [self.distance(grid(x, y, z[k : k + 1]), box) for k in range(len(z))]
        return np.concatenate(planes, axis=2, dtype=np.float32)


def padded_nodes(box: Box) -> list[np.ndarray]:
    """The nodes' coordinates along each axis, with one more on either side."""
    return [np.arange(-1, side + 1) + 0.5 for side in box.size]


def grid(x: np.ndarray, y: np.ndarray, z: np.ndarray) -> np.ndarray:
    return np.stack(np.meshgrid(x, y, z, indexing="ij"), axis=-1)


def place(bodies: np.ndarray, position: np.ndarray | Sequence[float]) -> None:
    bodies["cell"] = np.floor(position)
    bodies["offset"] = position - np.floor(position)
