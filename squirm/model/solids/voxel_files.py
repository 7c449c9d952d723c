"""A mask from a scan: NumPy's format, a TIFF stack, a folder of slices, or raw bytes."""

import math
import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from squirm.errors import SetupError
from squirm.model import checks
from squirm.model.text import from_extra, require_file

MOST_VOXELS = 2048**3
LISTED_VALUES = 12
TIFFS, PICTURES = (".tif", ".tiff"), (".png", ".bmp")
GREY = 0x010101


def _require_size(shape: Sequence[int], path: Path) -> None:
    if len(shape) != 3:
        raise SetupError(
            f"{path} has the shape {tuple(shape)}. Save three dimensions, of one value a cell."
        )
    if math.prod(shape) > MOST_VOXELS:
        raise SetupError(f"{path} has {tuple(shape)} cells, over the limit of 2048³. Crop it.")


def map_array(path: Path) -> np.ndarray:
    """A `.npy` file, mapped and not yet read."""
    require_file(path, math.inf)
    try:
        return np.asarray(np.load(path, mmap_mode="r", allow_pickle=False))
    except (OSError, ValueError, EOFError, SyntaxError, TypeError):
        raise SetupError(f"{path} is no whole array file. Save one with numpy.save.") from None


def read_array(path: Path) -> np.ndarray:
    """The same, with a value for each cell."""
    _require_size((array := map_array(path)).shape, path)
    return array


def _read_tiff(path: Path, expected: Sequence[int] | None) -> np.ndarray:
    with from_extra("tifffile", path).TiffFile(path) as file:
        parts, page = file.series, file.pages[0]
        shape, axes = parts[0].shape, parts[0].axes
        # Given three or four planes or columns, tifffile itself stores them as colours.
        is_volume = shape[::-1] == tuple(expected or ()) or (axes == "SYX" and file.is_shaped)
        colour = axes.find("S") if not is_volume else -1
        sides = [side for axis, side in enumerate(shape) if axis != colour]
        sides = [len(parts), *sides] if len(parts) > 1 or len(sides) == 2 else sides
        _require_size(sides, path)
        # A stack that is cut short still opens, with a last page that points past the end.
        file.filehandle.seek(file.pages.next_page_offset or 0)
        stated = (file.shaped_metadata or [{}])[0].get("shape", shape)
        ending = file.filehandle.read(file.tiff.offsetsize)
        if ending != bytes(file.tiff.offsetsize) or tuple(stated) != shape:
            raise ValueError("pages are missing")
        if page.compression.name not in ("NONE", "ADOBE_DEFLATE", "DEFLATE", "PACKBITS", "LZMA"):
            from_extra("imagecodecs", path)
        pages = [part.asarray() for part in parts]
    pages = [np.moveaxis(page, colour, -1) for page in pages] if colour >= 0 else pages
    return np.stack(pages).reshape(*sides, -1)


def _read_picture(path: Path, expected: Sequence[int] | None) -> np.ndarray:
    """Indexed [z, y, x, channel]."""
    require_file(path, math.inf)
    try:
        if path.suffix.lower() in TIFFS:
            return _read_tiff(path, expected)
        with from_extra("PIL.Image", path).open(path) as picture:
            return np.atleast_3d(np.asarray(picture))[None]
    except SetupError:
        raise
    except Exception as error:  # the readers raise whatever they run into
        raise SetupError(f"{path} is no whole picture or stack ({error}). Save it again.") from None


def _read_slices(folder: Path) -> np.ndarray:
    paths = [p for p in folder.iterdir() if p.suffix.lower() in TIFFS + PICTURES]
    named = {p: re.fullmatch(r"(.*?)(\d+)(\D*)", p.name.lower()) for p in paths if p.name[0] != "."}
    numbered = sorted((int(found[2]), p) for p, found in named.items() if found)
    if len({found and (found[1], found[3]) for found in named.values()}) != 1 or not numbered:
        raise SetupError(
            f"{folder} must hold TIFF, PNG or BMP slices whose names differ only in their last "
            "number. Move other pictures out of it."
        )
    steps = np.diff([number for number, _ in numbered])
    if (uneven := (steps == 0) | (steps != steps.min(initial=2**62))).any():
        raise SetupError(
            f"{folder}: a slice is missing or repeated after {numbered[uneven.argmax()][1].name}. "
            "Number the slices evenly."
        )
    first = _read_picture(numbered[0][1], None)
    _require_size((len(numbered) * len(first), *first.shape[1:3]), folder)
    stack = np.empty((len(numbered), *first.shape), first.dtype)
    for index, (_, path) in enumerate(numbered):
        found = _read_picture(path, None)
        if (found.shape, found.dtype) != (first.shape, first.dtype):
            raise SetupError(f"{path} differs from the first slice in size or type. Save it alike.")
        stack[index] = found
    return stack.reshape(-1, *first.shape[1:])


def _one_value_a_cell(image: np.ndarray, path: Path) -> tuple[np.ndarray, bool]:
    """Indexed [x, y, z], and whether the values are colours 0xRRGGBB. Opacity is ignored."""
    colours = image[..., : 3 if image.shape[-1] > 2 else 1]
    if colours.shape[-1] == 1 or (colours == colours[..., :1]).all():
        return colours[..., 0].T, False
    if image.dtype != np.uint8:
        raise SetupError(f"{path} has colours of over 8 bits. Save it in grey, or with 8 bits.")
    return (colours @ np.array([1 << 16, 1 << 8, 1], np.uint32)).T, True


def _wanted(value: object, is_colour: bool) -> float:
    if isinstance(value, str) and re.fullmatch(r"#[0-9a-fA-F]{6}", value):
        colour = int(value[1:], 16)
        return colour if is_colour else colour // GREY if colour % GREY == 0 else math.nan
    number = checks.number("solid", value + 0 if isinstance(value, bool) else value)
    return number * GREY if is_colour else number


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


def read_mask(path: Path, solid: object, shape: Sequence[int] | None, dtype: str) -> np.ndarray:
    is_colour = False
    if path.is_dir():
        image, is_colour = _one_value_a_cell(_read_slices(path), path)
    elif path.suffix.lower() in TIFFS + PICTURES:
        image, is_colour = _one_value_a_cell(_read_picture(path, shape), path)
    elif path.suffix.lower() == ".npy":
        image = read_array(path)
    else:
        require_file(path, math.inf)
        image = _read_raw(path, shape, dtype)
    if image.dtype.kind not in "biuf" or not image.size:
        raise SetupError(f"{path} holds no numbers. Save one for each cell.")
    planes = image if image.flags.c_contiguous else image.T
    values = np.empty(0, image.dtype)
    for plane in planes:
        values = np.union1d(values, plane)[: 2**16]
    texts = [f'"#{v:06x}"' if is_colour else f"{float(v):g}" for v in values[:LISTED_VALUES]]
    shown = ", ".join(texts)
    if len(values) > LISTED_VALUES:
        shown += " and more" if is_colour else f" and more, up to {image.max():g}"
    if solid is None:
        if (values != 0).sum() > 1 or np.isnan(values).any():
            raise SetupError(f"{path} has the values {shown}. Say which is solid, with `solid`.")
        return image != 0
    wanted = solid if isinstance(solid, list | tuple | range | np.ndarray) else [solid]
    numbers = [_wanted(value, is_colour) for value in wanted]
    if not np.isin(numbers, values).any():
        raise checks.refuse("solid", solid, f"{path} has only the values {shown}")
    mask = np.zeros(image.shape, bool)
    for number in numbers:
        mask |= image == number
    return mask
