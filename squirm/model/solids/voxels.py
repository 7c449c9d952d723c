"""Any solid, from a mask of cells."""

import math
from dataclasses import dataclass, field

import numpy as np

from squirm.errors import SetupError
from squirm.model import checks
from squirm.model.box import Box
from squirm.model.solids.sampled import Sampled, require_box_shape
from squirm.model.solids.shape import Shape


@dataclass(frozen=True, eq=False, repr=False)
class Voxels(Sampled):
    """Any solid, as a union of cells. Its surface is their faces.

    Args:
        mask: True for each solid cell, (nx, ny, nz).

    >>> Voxels(np.indices((4, 4, 9))[2] < 2)
    Voxels(<32 of (4, 4, 9) cells>)
    """

    name = "voxels"
    mask: np.ndarray
    _distances: np.ndarray = field(init=False)

    def __post_init__(self) -> None:
        mask = np.asarray(self.mask)
        if mask.dtype != bool and not (mask.dtype.kind in "fiu" and np.isin(mask, (0, 1)).all()):
            raise SetupError("A voxel mask must hold only true and false, or 1 and 0.")
        mask = mask.astype(bool)
        mask.setflags(write=False)
        checks.settle(self, mask=mask)

    def __repr__(self) -> str:
        return f"Voxels(<{self.mask.sum()} of {self.mask.shape} cells>)"

    def samples(self) -> np.ndarray:
        return self._distances

    def fit(self, box: Box, reach: float) -> Shape:
        require_box_shape("voxel mask", self.mask, box)
        outside, inside = (_distance_to(cells, box, reach) for cells in (self.mask, ~self.mask))
        fitted = Voxels(self.mask)
        checks.settle(fitted, _distances=outside - inside)
        return fitted

    def cut(self, points: np.ndarray, link: np.ndarray, box: Box) -> np.ndarray:
        return np.full(len(points), 0.5)


def _distance_to(cells: np.ndarray, box: Box, reach: float) -> np.ndarray:
    """From each node to the nearest face, edge or corner of `cells`, up to `reach`.

    SciPy's transform measures to the cells' centres, which would let particles cut corners.
    """
    layers = math.ceil(reach) + 1
    squared = np.where(cells, np.float32(0), np.float32(layers**2))
    for axis, side in enumerate(box.size):
        source = squared.copy()
        for shift in range(-layers, layers + 1):
            index = np.arange(side) + shift
            shifted = source.take(index, axis, mode="wrap" if box.periodic[axis] else "clip")
            np.minimum(squared, shifted + np.float32(max(abs(shift) - 0.5, 0) ** 2), out=squared)
    return np.sqrt(squared)
