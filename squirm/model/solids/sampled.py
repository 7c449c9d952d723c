"""Shapes that are known by their distance at each node."""

import numpy as np

from squirm.errors import SetupError
from squirm.model.box import Box
from squirm.model.solids.shape import Shape


class Sampled(Shape):
    def samples(self) -> np.ndarray:
        """The distances, (nx, ny, nz), once the shape is fitted to its box."""
        raise NotImplementedError

    def at_nodes(self, points: np.ndarray, box: Box) -> np.ndarray:
        """The samples of the nodes at `points`. The last layer stands for those beyond a wall."""
        nodes = np.clip(box.wrap(np.floor(points)), 0, np.array(box.size) - 1).astype(np.intp)
        return self.samples()[nodes[..., 0], nodes[..., 1], nodes[..., 2]].astype(float)

    def inside(self, points: np.ndarray, box: Box) -> np.ndarray:
        return self.at_nodes(points, box) < 0

    def distance(self, points: np.ndarray, box: Box) -> np.ndarray:
        corner = np.floor(points - 0.5) + 0.5
        fraction = points - corner
        total = np.zeros(points.shape[:-1])
        for side in np.ndindex(2, 2, 2):
            share = np.where(side, fraction, 1 - fraction).prod(axis=-1)
            if share.any():
                total += share * self.at_nodes(corner + side, box)
        return total


def require_box_shape(name: str, array: np.ndarray, box: Box) -> None:
    if array.shape != tuple(box.size):
        raise SetupError(
            f"The {name} has shape {array.shape}, but the box has size {box.size}. "
            "Give one value for each node, indexed [x, y, z]."
        )
