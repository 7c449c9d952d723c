"""What the engine needs to know about a fixed solid."""

from collections.abc import Sequence
from typing import ClassVar

import numpy as np

from squirm.method import CONSTANTS, DIRECTIONS
from squirm.model.box import Box
from squirm.model.checks import ZERO
from squirm.model.surfaces.nets import Net, at_cells
from squirm.model.surfaces.surface import Surface

SHAPES: dict[str, type["Shape"]] = {}
BISECTIONS = 50  # enough to reach round-off
HEAD_ON = 0.75  # a link at a smaller cosine to the normal only clips an edge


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
    >>> bool(Floor(2).covers(np.array([5, 5, 1.5]), Box((9, 9, 9))))
    True
    """

    name: ClassVar[str]

    def __init_subclass__(cls) -> None:
        if "name" in cls.__dict__:
            SHAPES[cls.name] = cls

    def distance(self, points: np.ndarray, box: Box) -> np.ndarray:
        """The signed distance of points (..., 3) from the surface, positive in the fluid."""
        raise NotImplementedError

    def fit(self, box: Box) -> "Shape":
        """Check the shape against the box, and prepare it."""
        return self

    def centre(self, box: Box) -> np.ndarray:
        """The point about which its torque is taken."""
        return np.array(box.size) / 2

    def closed_axes(self) -> list[int]:
        """The axes along which this shape itself bounds the box."""
        return []

    def wall_velocity(self) -> Sequence[float]:
        return ZERO

    def may_cover(self, axis: int, coordinates: np.ndarray, box: Box) -> np.ndarray:
        """False for the planes of nodes that the shape cannot reach, which saves time."""
        return np.ones(len(coordinates), bool)

    def covers(self, points: np.ndarray, box: Box) -> np.ndarray:
        return self.distance(points, box) < 0

    def cut(self, points: np.ndarray, links: np.ndarray, box: Box) -> np.ndarray:
        """The fraction of each link (n, 3) at which it enters the solid, from its fluid point."""
        fraction = np.full(len(points), 0.5)
        for halving in range(2, BISECTIONS):
            inside = self.covers(points + fraction[:, None] * links, box)
            fraction += np.where(inside, -1.0, 1.0) / 2**halving
        return fraction

    def is_rough(self, points: np.ndarray, box: Box) -> np.ndarray:
        """Whether the links from these fluid points must use plain bounce-back."""
        return np.zeros(len(points), bool)

    def gradient(self, points: np.ndarray, box: Box, step: float = 1e-4) -> np.ndarray:
        """Of the distance, at points (n, 3)."""
        ahead, behind = (self.distance(points[:, None] + s * np.eye(3), box) for s in (step, -step))
        return (ahead - behind) / (2 * step)

    def samples(self, box: Box) -> np.ndarray:
        """The distances at the nodes, (nx, ny, nz)."""
        x, y, z = (np.arange(side) + 0.5 for side in box.size)
        planes = [self.distance(grid(x, y, z[k : k + 1]), box) for k in range(len(z))]
        return np.concatenate(planes, axis=2, dtype=np.float32)

    def surface(self, box: Box) -> Surface | None:
        """The triangles that particles feel. None if the kernels know the shape in closed form."""
        return Net(self.samples(box) < 0, box).fitted(self.cut, self.gradient)

    def leaks(self, box: Box) -> np.ndarray:
        """The nodes (n, 3) of links that run through a thin part, from fluid to fluid.

        The distance falls towards such a link from both sides, steeply enough to reach 0 on it.
        """
        samples, found = self.samples(box), []
        near = np.argwhere((samples >= 0) & (samples < CONSTANTS["LONGEST_LINK"]))
        for c in DIRECTIONS[1::2]:
            behind, own, far, ahead = (at_cells(samples, near + k * c, box) for k in (-1, 0, 1, 2))
            slope = np.minimum(behind - own, ahead - far)
            is_steep = slope > HEAD_ON * np.linalg.norm(c)
            found.append(near[is_steep & (far >= 0) & (own + far < slope)])
        return np.concatenate(found)


class ClosedForm(Shape):
    """A shape that the contact kernels know by its formula."""

    def surface(self, box: Box) -> None:
        return None

    def leaks(self, box: Box) -> np.ndarray:
        return np.empty((0, 3), np.int64)


def grid(x: np.ndarray, y: np.ndarray, z: np.ndarray) -> np.ndarray:
    return np.stack(np.meshgrid(x, y, z, indexing="ij"), axis=-1)
