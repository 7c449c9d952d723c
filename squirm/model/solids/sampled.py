"""Shapes that know which of the box's nodes they cover."""

import numpy as np

from squirm.errors import SetupError
from squirm.model.box import Box
from squirm.model.solids.shape import Shape
from squirm.model.surfaces.nets import at_cells


class Sampled(Shape):
    def solid_nodes(self) -> np.ndarray:
        """True or false, (nx, ny, nz), once the shape is fitted to its box."""
        raise NotImplementedError

    def covers(self, points: np.ndarray, box: Box) -> np.ndarray:
        return at_cells(self.solid_nodes(), np.floor(points).astype(np.int64), box)


def require_box_shape(name: str, array: np.ndarray, box: Box) -> None:
    if array.shape != tuple(box.size):
        raise SetupError(
            f"The {name} has shape {array.shape}, but the box has size {box.size}. "
            "Give one value for each node, indexed [x, y, z]."
        )


class Absent(Shape):
    """Stands for a sampled solid on a rank that has kept only its own part, in the kernels."""

    def __init__(self, solid: Shape) -> None:
        self.text = repr(solid)

    def __repr__(self) -> str:
        return self.text
