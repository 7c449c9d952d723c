"""A table of particles, as people and spreadsheets save it."""

import csv
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from squirm.case.text import read_text
from squirm.errors import SetupError
from squirm.model import checks
from squirm.model.suspension import MOST_PARTICLES

LARGEST_FILE = 500e6
MOST_TITLE_LINES = 100
DELIMITERS = (",", ";", "\t", "|", " ")
VECTORS = {
    "position": ("x", "y", "z"),
    "direction": ("ex", "ey", "ez"),
    "velocity": ("vx", "vy", "vz"),
    "angular_velocity": ("wx", "wy", "wz"),
    "force": ("fx", "fy", "fz"),
    "torque": ("tx", "ty", "tz"),
}
SCALARS = ("radius", "speed", "beta", "b1", "b2", "density", "bottom_heaviness")
LABELS = ("id", "name", "comment", "time")  # not read
COLUMNS = (*(name for names in VECTORS.values() for name in names), *SCALARS, "step", *LABELS)
_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?", re.ASCII)
# Not a spreadsheet's error, such as #DIV/0!, #N/A or ###, whose row would vanish unnoticed.
_COMMENT = re.compile(r"#(?!\S+[!?]$|N/?[AVB]$|#+$)")
_MAYBE_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")

Row = tuple[int, dict[str, str]]


def _split(lines: list[str], delimiter: str) -> Any:
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True)


def _find_header(lines: list[str], path: Path) -> tuple[int, str, list[str]]:
    for index, line in enumerate(lines[:MOST_TITLE_LINES]):
        for delimiter in DELIMITERS:
            cells: list[str] = next(_split([line.lstrip("# ")[:10_000]], delimiter), [])
            names = [re.sub("[- ]", "_", cell.strip().lower()) for cell in cells]
            # A title may mention x, y and z too, but among other words.
            known = [name in COLUMNS for name in names if name]
            if set(VECTORS["position"]) <= set(names) and (all(known) or delimiter != " "):
                return index, delimiter, names
    raise SetupError(
        f"{path}, lines 1 to {min(len(lines), MOST_TITLE_LINES)}: no header names the columns "
        "x, y and z. Add one, such as `x,y,z,ex,ey,ez`."
    )


def _columns_to_read(names: list[str], rows: list[Row]) -> list[str]:
    """An unknown column of text is a remark. One of numbers would be data that is silently lost."""
    for name in filter(None, names):
        if names.count(name) > 1:
            raise SetupError(f"the column {name!r} is there twice. Keep one.")
        if name not in COLUMNS and any(_NUMBER.fullmatch(row[name]) for _, row in rows):
            raise SetupError(
                f"unknown column {name[:80]!r}: {checks.suggestion(name[:80], COLUMNS)}."
            )
    return [name for name in names if name in COLUMNS and name not in LABELS]


def _rows(lines: list[str], path: Path) -> tuple[list[Row], str]:
    header, delimiter, names = _find_header(lines, path)
    rows: list[Row] = []
    line, reader = header + 1, _split(lines[header + 1 :], delimiter)
    try:
        needed = max(index for index, name in enumerate(names) if name) + 1
        for raw in reader:
            line, cells = header + 1 + reader.line_num, [cell.strip() for cell in raw]
            if not any(cells) or _COMMENT.match(cells[0]):
                continue
            unnamed = [c for k, c in enumerate(cells) if k and (k >= len(names) or not names[k])]
            if len(cells) < needed or any(unnamed):
                raise SetupError(
                    f"it has {len(cells)} values, but the header names {needed}. Give one for "
                    "each column; with decimal commas, separate them by semicolons."
                )
            rows.append((line, dict(zip(names, cells, strict=False))))
        line = header + 1
        wanted = _columns_to_read(names, rows)
    except (SetupError, csv.Error) as error:
        remedy = ". Check its quotes." if isinstance(error, csv.Error) else ""
        raise SetupError(f"{path}, line {line}: {error}{remedy}") from None
    return [(line, {name: row[name] for name in wanted}) for line, row in rows], delimiter


def _require_one_decimal_mark(rows: list[Row], delimiter: str, path: Path) -> None:
    """1,234 is a decimal only if the file shows that commas are, and likewise 1.234."""
    cells = [(line, cell) for line, row in rows for cell in row.values() if _NUMBER.fullmatch(cell)]
    marked = {mark: [entry for entry in cells if mark in entry[1]] for mark in ".,"}
    if marked["."] and marked[","]:
        line, cell = min(marked.values(), key=len)[0]
        raise SetupError(
            f"{path}, line {line}: {cell!r} is ambiguous, as the file has both points and commas "
            "in numbers. Use one decimal mark, and no thousands separators."
        )
    unusual = marked["." if delimiter == ";" else ","]
    if unusual and all(_MAYBE_THOUSANDS.fullmatch(cell) for _, cell in unusual):
        line, cell = unusual[0]
        raise SetupError(
            f"{path}, line {line}: {cell!r} could be a decimal or a number of thousands. Remove "
            "thousands separators, or add a fourth decimal."
        )


def _arguments(row: dict[str, str]) -> dict[str, Any]:
    numbers = {}
    for name, cell in row.items():
        if cell and not _NUMBER.fullmatch(cell):
            raise checks.refuse(name, cell, "give a plain number")
        if cell:
            numbers[name] = float(cell.replace(",", "."))
    for key, names in VECTORS.items():
        missing = [name for name in names if name not in numbers]
        if missing and (len(missing) < 3 or key == "position"):
            raise SetupError(f"{missing[0]} is missing. Give all of {', '.join(names)}.")
    vectors = {
        key: [numbers.pop(n) for n in names]
        for key, names in VECTORS.items()
        if names[0] in numbers
    }
    return numbers | vectors


def read_particle_csv(path: Path) -> Iterator[tuple[str, dict[str, Any]]]:
    """Each particle's place in the file, and its arguments. A trajectory gives its last frame."""
    rows, delimiter = _rows(read_text(path, LARGEST_FILE).split("\n"), path)
    if not rows:
        raise SetupError(f"{path}: there are no rows below the header. Add one for each particle.")
    rows = [row for row in rows if row[1].get("step") == rows[-1][1].get("step")]
    if len(rows) > MOST_PARTICLES:
        raise SetupError(f"{path}: {len(rows)} particles are over the limit of {MOST_PARTICLES}.")
    _require_one_decimal_mark(rows, delimiter, path)
    for line, row in rows:
        try:
            arguments = _arguments({name: cell for name, cell in row.items() if name != "step"})
        except SetupError as error:
            raise SetupError(f"{path}, line {line}: {error}") from None
        yield f"{path}, line {line}", arguments
