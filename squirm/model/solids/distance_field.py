"""Any solid, from its signed distance."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from squirm.errors import SetupError
from squirm.model import checks
from squirm.model.box import Box
from squirm.model.solids.sampled import require_box_shape
from squirm.model.solids.shape import Shape
from squirm.model.surfaces.nets import at_cells


@dataclass(frozen=True, eq=False, repr=False)
class DistanceField(Shape):
    """Any solid, from its signed distance.

    Args:
        values: The distance to the surface in cells, positive in the fluid. Give a function of the
            coordinate arrays x, y and z, or its values at the nodes, (nx, ny, nz).

    >>> DistanceField(np.indices((4, 4, 9))[2] - 1.5)
    DistanceField(<array (4, 4, 9)>)
    """

    name = "distance-field"
    values: np.ndarray | Callable[[np.ndarray, np.ndarray, np.ndarray], np.ndarray]

    def __post_init__(self) -> None:
        if callable(self.values):
            return
        values = np.asarray(self.values)
        if values.dtype.kind not in "fiu" or not np.isfinite(values).all():
            raise SetupError("A DistanceField needs a finite number at every node.")
        values = values.astype(np.float32)
        values.setflags(write=False)
        checks.settle(self, values=values)

    def __repr__(self) -> str:
        values = self.values
        return f"DistanceField({values if callable(values) else f'<array {values.shape}>'})"

    def samples(self, box: Box) -> np.ndarray:
        return np.asarray(self.values)

    def _at_nodes(self, points: np.ndarray, box: Box) -> np.ndarray:
        return at_cells(self.samples(box), np.floor(points).astype(np.int64), box).astype(float)

    def covers(self, points: np.ndarray, box: Box) -> np.ndarray:
        return self._at_nodes(points, box) < 0

    def distance(self, points: np.ndarray, box: Box) -> np.ndarray:
        corner = np.floor(points - 0.5) + 0.5
        fraction = points - corner
        total = np.zeros(points.shape[:-1])
        for side in np.ndindex(2, 2, 2):
            share = np.where(side, fraction, 1 - fraction).prod(axis=-1)
            if share.any():
                total += share * self._at_nodes(corner + side, box)
        return total

    def gradient(self, points: np.ndarray, box: Box, step: float = 0.5) -> np.ndarray:
        return super().gradient(points, box, step)

    def fit(self, box: Box) -> Shape:
        if not callable(self.values):
            require_box_shape("distance field", self.values, box)
            return self
        x, y = np.meshgrid(*(np.arange(side) + 0.5 for side in box.size[:2]), indexing="ij")
        values = np.empty(box.size, np.float32)
        for k in range(box.size[2]):
            values[:, :, k] = self.values(x, y, np.full_like(x, k + 0.5))
        return DistanceField(values)

    def cut(self, points: np.ndarray, links: np.ndarray, box: Box) -> np.ndarray:
        """The root of a parabola through the link's ends, bent like the gentler of its sides."""
        behind, near, far, ahead = (self._at_nodes(points + k * links, box) for k in (-1, 0, 1, 2))
        bend_behind, bend_ahead = behind - 2 * near + far, near - 2 * far + ahead
        gentler = np.where(np.abs(bend_behind) < np.abs(bend_ahead), bend_behind, bend_ahead)
        bend = np.where(bend_behind * bend_ahead > 0, gentler / 2, 0.0)
        fall = near - far + bend
        root = np.sqrt(np.maximum(fall**2 - 4 * bend * near, 0))
        return np.clip(2 * near / np.maximum(fall + root, 1e-30), 0, 1)
