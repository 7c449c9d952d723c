"""Read a text file however an editor or a spreadsheet saved it."""

import codecs
import re
from pathlib import Path

from squirm.errors import SetupError

# The mark of UTF-32 begins with that of UTF-16, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LOOK_ALIKES = str.maketrans(
    {"\u00a0": " ", "\u202f": " ", "\u2212": "-", "\ufeff": "", "\x1a": ""}
)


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


def read_text(path: Path, most_bytes: float) -> str:
    require_file(path, most_bytes)
    try:
        data = path.read_bytes()
    except OSError as error:
        raise SetupError(
            f"{path}: cannot be read ({error.strerror}). Check its permissions."
        ) from None
    for encoding in _encodings(data):
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            return re.sub("\r+\n?", "\n", text).translate(_LOOK_ALIKES)
    raise SetupError(f"{path}: this is not a text file, or it is cut short. Save it as UTF-8 text.")
