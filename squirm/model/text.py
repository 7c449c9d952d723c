"""Read a text file however an editor or a spreadsheet saved it."""

import codecs
import gzip
import importlib
import re
import zlib
from pathlib import Path
from typing import Any

from squirm.errors import SetupError

# The mark of UTF-32 begins with that of UTF-16, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_ARCHIVES = (b"PK\x03\x04", b"BZh9", b"\xfd7zXZ", b"\x28\xb5\x2f\xfd")  # zip, bzip2, xz and zstd
_LOOK_ALIKES = str.maketrans(
    {"\u00a0": " ", "\u202f": " ", "\u2212": "-", "\ufeff": "", "\x1a": ""}
)


def from_extra(package: str, path: Path) -> Any:
    try:
        return importlib.import_module(package)
    except ImportError:
        raise SetupError(
            f'Reading {path} needs {package}. Install squirm with its "geometry" extra.'
        ) from None


def require_file(path: Path, most_bytes: float) -> None:
    try:
        is_file, size = path.is_file(), path.stat().st_size
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", error)
        raise SetupError(f"{path}: cannot be read ({reason}). Check the path.") from None
    if not is_file:
        raise SetupError(f"{path}: this is not a file. Give the path of one.")
    if size > most_bytes:
        raise SetupError(
            f"{path}: its {size / 1e6:.3g} MB are over the limit of {most_bytes / 1e6:g} MB for "
            "this kind of file. Check that it is the right one; many particles belong in a CSV."
        )


def _encodings(data: bytes) -> list[str]:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return [encoding]
    even_zeros, odd_zeros = data[:4096:2].count(0), data[1:4096:2].count(0)
    if max(even_zeros, odd_zeros) > len(data[:4096]) / 4:
        return ["utf-16-be" if even_zeros > odd_zeros else "utf-16-le"]
    # Keys and numbers are ASCII, so a wrong guess of the code page can only garble a comment.
    return ["utf-8", "cp1252", "latin-1"]


def is_gzipped(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(2) == b"\x1f\x8b"


def read_bytes(path: Path, most_bytes: float) -> bytes:
    """A gzipped file is unpacked."""
    require_file(path, most_bytes)
    try:
        if not is_gzipped(path):
            return path.read_bytes()
        with gzip.open(path) as file:
            data = file.read(int(most_bytes) + 1)
    except (gzip.BadGzipFile, EOFError, zlib.error):
        raise SetupError(f"{path} is a damaged gzip file, or cut short. Pack it again.") from None
    except OSError as error:
        raise SetupError(
            f"{path}: cannot be read ({error.strerror}). Check its permissions."
        ) from None
    if len(data) > most_bytes:
        raise SetupError(
            f"{path} unpacks to over the limit of {most_bytes / 1e6:g} MB. Keep one frame."
        )
    return data


def read_text(path: Path, most_bytes: float) -> str:
    data = read_bytes(path, most_bytes)
    if data.startswith(_ARCHIVES):
        raise SetupError(f"{path} is an archive or a workbook. Unpack it, or save it as text.")
    for encoding in _encodings(data):
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            return re.sub("\r+\n?", "\n", text).translate(_LOOK_ALIKES)
    raise SetupError(f"{path}: this is not a text file, or it is cut short. Save it as UTF-8 text.")
