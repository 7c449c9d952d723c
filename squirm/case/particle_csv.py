"""A table of particles, as people and spreadsheets save it."""

import csv
import math
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from squirm.case import particle_rows
from squirm.case.particle_rows import COLUMNS, NUMBER, VECTORS, Row, column_name
from squirm.errors import SetupError

MOST_TITLE_LINES = 100
DELIMITERS = (",", ";", "\t", "|", " ")
# Not a spreadsheet's error, such as #DIV/0!, #N/A or ###, whose row would vanish unnoticed.
_COMMENT = re.compile(r"#(?!\S+[!?]$|N/?[AVB]$|#+$)")
_MAYBE_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")


def _split(lines: list[str], delimiter: str) -> Any:
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True)


def _cells(line: str, delimiter: str) -> list[str]:
    return [cell.strip() for cell in next(_split([line[:10_000]], delimiter), [])]


def _find_header(lines: list[str]) -> tuple[int, str, list[str]] | None:
    for index, line in enumerate(lines[:MOST_TITLE_LINES]):
        for delimiter in DELIMITERS:
            names = [column_name(cell) for cell in _cells(line.lstrip("# "), delimiter)]
            # A title may mention x, y and z too, but it has no numbers right below its words.
            below = _cells(next(filter(str.strip, lines[index + 1 : index + 9]), "").strip(), " ")
            heads_numbers = len(below) == len(names) and any(map(NUMBER.fullmatch, below))
            is_header = delimiter != " " or heads_numbers or set(names) <= {*COLUMNS, ""}
            if set(VECTORS["position"]) <= set(names) and is_header:
                return index, delimiter, names
    return None


def _guess_header(lines: list[str], path: Path) -> tuple[int, str, list[str]]:
    """Numbers alone are x, y and z: after a count from 0 or 1, before a radius or a direction."""
    data = [line.strip() for line in lines[:MOST_TITLE_LINES] if line.strip()[:1] not in ("", "#")]
    for delimiter in (";", "\t", "|", ",", " "):
        rows = [[cell for cell in _cells(line, delimiter) if cell] for line in data]
        if not rows or len(rows[0]) < 3 or not all(map(NUMBER.fullmatch, rows[0])):
            continue
        counts = [[str(first + k) for k in range(len(rows))] for first in (0, 1)]
        has_id = len(rows[0]) in (4, 7) and [row[0] for row in rows if row] in counts
        rest = [float(cell.replace(",", ".")) for cell in rows[0][has_id + 3 :]]
        is_direction = len(rest) == 3 and math.isclose(math.hypot(*rest), 1, abs_tol=0.01)
        if len(rest) < 2 or is_direction:
            names = ["id"] * has_id + [
                *"xyz",
                *(VECTORS["direction"] if is_direction else ["radius"] * len(rest)),
            ]
            particle_rows.remark(f"{path} has no header. It is read as {', '.join(names)}.")
            return -1, delimiter, names
    raise SetupError(
        f"{path}, lines 1 to {min(len(lines), MOST_TITLE_LINES)}: no header names the columns "
        "x, y and z. Add one, such as `x,y,z,ex,ey,ez`."
    )


def _rows(lines: list[str], path: Path) -> tuple[list[Row], list[str], str]:
    header, delimiter, names = _find_header(lines) or _guess_header(lines, path)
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
            rows.append(
                (line, dict(zip(names[:needed], cells, strict=False)) | {names[0]: cells[0]})
            )
        line = header + 1
        wanted = particle_rows.columns_to_read(names, rows, path)
    except (SetupError, csv.Error) as error:
        remedy = ". Check its quotes." if isinstance(error, csv.Error) else ""
        raise SetupError(f"{path}, line {line}: {error}{remedy}") from None
    return particle_rows.without_summaries(rows, path), wanted, delimiter


def _require_one_decimal_mark(
    rows: list[Row], wanted: list[str], delimiter: str, path: Path
) -> None:
    """1,234 is a decimal only if the file shows that commas are, and likewise 1.234."""
    cells = [(line, row[k]) for line, row in rows for k in wanted if NUMBER.fullmatch(row[k])]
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


def read_particle_csv(lines: list[str], path: Path) -> Iterator[tuple[str, dict[str, Any]]]:
    rows, wanted, delimiter = _rows(lines, path)
    _require_one_decimal_mark(rows, wanted, delimiter, path)
    return particle_rows.particles_of(rows, wanted, path)
