"""Any solid, from a mask of cells."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from squirm.errors import SetupError
from squirm.method import DIRECTIONS
from squirm.model import checks
from squirm.model.box import Box
from squirm.model.solids.sampled import Sampled, require_box_shape
from squirm.model.solids.shape import Shape
from squirm.model.solids.voxel_files import read_mask
from squirm.model.surfaces.nets import Net, at_cells, halves
from squirm.model.surfaces.surface import Surface

ROUGH_CELLS = 3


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

    def __post_init__(self) -> None:
        mask = np.asarray(self.mask)
        if mask.dtype != bool and not (mask.dtype.kind in "fiu" and np.isin(mask, (0, 1)).all()):
            raise SetupError("A voxel mask must hold only true and false, or 1 and 0.")
        mask = mask.astype(bool)
        mask.setflags(write=False)
        checks.settle(self, mask=mask)

    def __repr__(self) -> str:
        return f"Voxels(<{self.mask.sum()} of {self.mask.shape} cells>)"

    @classmethod
    def read(
        cls,
        path: str | os.PathLike[str],
        solid: float | str | Sequence[float | str] | None = None,
        shape: Sequence[int] | None = None,
        dtype: str = "uint8",
    ) -> "Voxels":
        """From a `.npy` file, indexed [x, y, z], a TIFF stack, a folder of slices, or raw bytes.

        A TIFF has a page for each z, with y down its rows and x along them. Raw bytes are in the
        same order: x runs fastest.

        Args:
            path: A file is raw unless its name ends in .npy, .tif, .tiff, .png or .bmp.
            solid: The value of solid cells, or a list of them. It may be left out if the image
                has only 0, for the fluid, and one other value. A colour is written "#ff0000".
            shape: (nx, ny, nz), for raw bytes.
            dtype: NumPy's name for the type of raw values, such as "uint8" or ">u2".
        """
        return cls(read_mask(Path(path), solid, shape, dtype))

    def solid_nodes(self) -> np.ndarray:
        return self.mask

    def fit(self, box: Box) -> Shape:
        require_box_shape("voxel mask", self.mask, box)
        return self

    def cut(self, points: np.ndarray, links: np.ndarray, box: Box) -> np.ndarray:
        return np.full(len(points), 0.5)

    def is_rough(self, points: np.ndarray, box: Box) -> np.ndarray:
        """Near a cell's exposed edge the flow is too sharp to interpolate."""
        from scipy import ndimage  # slow to import

        modes = ["wrap" if is_periodic else "nearest" for is_periodic in box.periodic]
        exposed = np.zeros(self.mask.shape, np.uint8)
        for axis, mode in enumerate(modes):
            exposed += self.mask & ~ndimage.minimum_filter1d(self.mask, 3, axis, mode=mode)
        is_near = ndimage.maximum_filter(exposed > 1, 2 * ROUGH_CELLS + 1, mode=modes)
        return at_cells(is_near, np.floor(points).astype(np.int64), box)

    def surface(self, box: Box) -> Surface:
        return Net(self.mask, box).ramped()

    def distance(self, points: np.ndarray, box: Box) -> np.ndarray:
        """To the cells' faces. Each call builds them anew, so pass many points at once."""
        faces = Surface(halves(Net(self.mask, box).corners), 0.0)
        return np.where(self.covers(points, box), -1, 1) * faces.distance(points, box)

    def leaks(self, box: Box) -> np.ndarray:
        """A diagonal link passes between two cells that share only an edge."""
        found = []
        for c in DIRECTIONS[1::2][np.abs(DIRECTIONS[1::2]).sum(axis=1) == 2]:
            one, other = np.diag(c)[c != 0]
            cells = np.argwhere(~self.mask & np.roll(self.mask, -one, (0, 1, 2)))
            sides = [at_cells(self.mask, cells + step, box) for step in (one, other, c)]
            found.append(cells[sides[0] & sides[1] & ~sides[2]])
        return np.concatenate(found)
