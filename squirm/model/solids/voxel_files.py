"""A mask from a scan: NumPy's format, a TIFF stack, or raw bytes."""

import math
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from squirm.errors import SetupError
from squirm.model import checks
from squirm.model.text import require_file

MOST_VOXELS = 2048**3
LISTED_VALUES = 12


def _require_size(shape: Sequence[int], path: Path) -> None:
    if len(shape) != 3:
        raise SetupError(
            f"{path} has the shape {tuple(shape)}. Save three dimensions, of one value a cell."
        )
    if math.prod(shape) > MOST_VOXELS:
        raise SetupError(f"{path} has {tuple(shape)} cells, over the limit of 2048³. Crop it.")


def read_array(path: Path) -> np.ndarray:
    """A `.npy` file, mapped and not yet read."""
    require_file(path, math.inf)
    try:
        array = np.asarray(np.load(path, mmap_mode="r", allow_pickle=False))
    except (OSError, ValueError, EOFError, SyntaxError, TypeError):
        raise SetupError(f"{path} is no whole array file. Save one with numpy.save.") from None
    _require_size(array.shape, path)
    return array


def _read_tiff(path: Path) -> np.ndarray:
    try:
        import tifffile
    except ImportError:
        raise SetupError(
            f'Reading {path} needs tifffile. Install squirm with its "geometry" extra.'
        ) from None
    try:
        with tifffile.TiffFile(path) as file:
            parts = file.series
            shape = parts[0].shape if len(parts) == 1 else (len(parts), *parts[0].shape)
            shape = (1, *shape) if len(shape) == 2 else shape
            _require_size(shape, path)
            # A stack that is cut short still opens, with a last page that points past the end.
            file.filehandle.seek(file.pages.next_page_offset or 0)
            stated = (file.shaped_metadata or [{}])[0].get("shape", parts[0].shape)
            ending = file.filehandle.read(file.tiff.offsetsize)
            if ending != bytes(file.tiff.offsetsize) or tuple(stated) != parts[0].shape:
                raise ValueError("pages are missing")
            return np.stack([part.asarray() for part in parts]).reshape(shape).T
    except SetupError:
        raise
    except Exception as error:  # its readers raise whatever they run into
        raise SetupError(f"{path} is no whole TIFF stack ({error}). Save it again.") from None


def _read_raw(path: Path, shape: Sequence[int] | None, dtype: str) -> np.ndarray:
    if shape is None:
        raise SetupError(f"{path} is read as raw bytes, which need shape=(nx, ny, nz). Add it.")
    sides = [checks.whole("shape", side, 1) for side in checks.triple("shape", shape)]
    _require_size(sides, path)
    try:
        kind = np.dtype(dtype)
    except (TypeError, ValueError, SyntaxError):
        kind = np.dtype(object)
    if kind.kind not in "biuf":
        raise checks.refuse("dtype", dtype, 'give a type of number, such as "uint8" or ">u2"')
    if (size := path.stat().st_size) != (needed := math.prod(sides) * kind.itemsize):
        raise SetupError(
            f"{path} has {size} bytes, but {tuple(sides)} values of {kind} take {needed}. Check "
            "shape and dtype, and whether the file is cut short."
        )
    return np.memmap(path, kind, "r", shape=tuple(sides[::-1])).T


def read_mask(
    path: Path, solid: float | Sequence[float] | None, shape: Sequence[int] | None, dtype: str
) -> np.ndarray:
    require_file(path, math.inf)
    if path.suffix.lower() == ".npy":
        image = read_array(path)
    elif path.suffix.lower() in (".tif", ".tiff"):
        image = _read_tiff(path)
    else:
        image = _read_raw(path, shape, dtype)
    if image.dtype.kind not in "biuf" or not image.size:
        raise SetupError(f"{path} holds no numbers. Save one for each cell.")
    planes = image if image.flags.c_contiguous else image.T
    values = np.empty(0, image.dtype)
    for plane in planes:
        values = np.union1d(values, plane)[: 2**16]
    shown = ", ".join(f"{float(value):g}" for value in values[:LISTED_VALUES])
    shown += (
        f" and more, up to {image.max():g}" * (len(values) > LISTED_VALUES)
        if len(values) > 2
        else ""
    )
    if solid is None:
        if (values != 0).sum() > 1 or np.isnan(values).any():
            raise SetupError(f"{path} has the values {shown}. Say which is solid, with `solid`.")
        return image != 0
    wanted = solid if isinstance(solid, list | tuple | range | np.ndarray) else [solid]
    numbers = [checks.number("solid", v + 0 if isinstance(v, bool) else v) for v in wanted]
    if not np.isin(numbers, values).any():
        raise checks.refuse("solid", solid, f"{path} has only the values {shown}")
    mask = np.zeros(image.shape, bool)
    for number in numbers:
        mask |= image == number
    return mask
