"""A table of particles, as people and spreadsheets save it."""

import csv
import math
import re
from typing import Any

from squirm.case.particle_files import own
from squirm.case.particle_files import rows as particle_rows
from squirm.case.particle_files.rows import CLOCKS, COLUMNS, NUMBER, VECTORS, Row, column_name
from squirm.case.particle_files.source import Listing, Source
from squirm.errors import SetupError
from squirm.storage.tables import read_description

MOST_TITLE_LINES, MOST_UNIT_ROWS = 100, 3
DELIMITERS = (",", ";", "\t", "|", " ")
# Not a spreadsheet's error, such as #DIV/0!, #N/A or ###, whose row would vanish unnoticed.
_COMMENT = re.compile(r"#(?!\S+[!?]$|N/?[AVB]$|#+$)")
_NO_HEADING = re.compile(r"[\d#/]|^(nan?|null|none|inf|\W*)$", re.IGNORECASE)
_HAS_VALUES = re.compile(r"[^#\d]*\d")
_MAYBE_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")


def _split(lines: list[str], delimiter: str) -> Any:
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True)


def _cells(line: str, delimiter: str) -> list[str]:
    return [cell.strip() for cell in next(_split([line[:10_000]], delimiter), [])]


def _find_header(lines: list[str], source: Source) -> tuple[int, str, list[str]] | None:
    for index, line in enumerate(lines[:MOST_TITLE_LINES]):
        for delimiter in DELIMITERS:
            names = [column_name(cell, source) for cell in _cells(line.lstrip("# "), delimiter)]
            # A title may mention x, y and z too, but it has no numbers right below its words.
            below = _cells(next(filter(str.strip, lines[index + 1 : index + 9]), "").strip(), " ")
            heads_numbers = len(below) == len(names) and any(map(NUMBER.fullmatch, below))
            is_header = delimiter != " " or heads_numbers or set(names) <= {*COLUMNS, ""}
            if set(VECTORS["position"]) <= set(names) and is_header:
                return index, delimiter, names
    return None


def _title_lines(lines: list[str]) -> int:
    """How many come before the first row of numbers. One that may be its header is not a title."""
    above: list[str] = []
    for index, line in enumerate(lines[:MOST_TITLE_LINES]):
        words = re.findall(r"[^\s,;|]+", line.replace('"', "").partition("#")[0].lower())
        numbers = [word for word in words if NUMBER.fullmatch(word) or word in ("nan", "inf")]
        if len(numbers) > 2 and numbers[0] == words[0]:
            is_headed = len(above) >= 3 and not any(map(NUMBER.fullmatch, above))
            return 0 if is_headed and len(above) == len(words) else index
        above = words or above
    return 0


def _guess_header(lines: list[str], source: Source) -> tuple[int, str, list[str]]:
    """Numbers alone are x, y and z: after a count from 0 or 1, before a radius or a direction."""
    start = _title_lines(lines)
    data = [line.strip() for line in lines[start : start + MOST_TITLE_LINES]]
    data = [line for line in data if line[:1] not in ("", "#")]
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
            source.remark(
                f"it has no header. From line {start + 1} it is read as {', '.join(names)}."
            )
            return start - 1, delimiter, names
    raise SetupError(
        f"{source.path}, lines 1 to {min(len(lines), MOST_TITLE_LINES)}: no header names the "
        "columns x, y and z. Add one, such as `x,y,z,ex,ey,ez`."
    )


def _heads_too(row: dict[str, str], line: int, source: Source) -> bool:
    """Trackers put further names, and the units, below the header."""
    if any(map(NUMBER.fullmatch, row.values())) or _NO_HEADING.search(row["x"]):
        return False
    if row["x"] == row["y"]:
        source.remark(f"its lengths in {row['x'][:80]} are taken to be in the case's units.", line)
    return True


def _rows(lines: list[str], source: Source) -> tuple[list[Row], list[str], str]:
    header, delimiter, names = _find_header(lines, source) or _guess_header(lines, source)
    if not set(CLOCKS) & set(names):
        particle_rows.require_few(
            sum(map(bool, map(_HAS_VALUES.match, lines[header + 1 :]))), source
        )
    if (
        names[0] == "step"
        and len(_cells(lines[-1], delimiter)) < len(names)
        and lines[header + 2 :]
    ):
        lines = lines[:-1]  # a killed job's last line
    unit_rows = 0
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
            row = dict(zip(names[:needed], cells, strict=False)) | {names[0]: cells[0]}
            if not rows and unit_rows < MOST_UNIT_ROWS and _heads_too(row, line, source):
                unit_rows += 1
            else:
                rows.append((line, row))
        line = header + 1
        wanted = particle_rows.columns_to_read(names, rows, source)
    except (SetupError, csv.Error) as error:
        remedy = ". Check its quotes." if isinstance(error, csv.Error) else ""
        raise source.error(f"{error}{remedy}", line) from None
    return particle_rows.without_summaries(rows, source), wanted, delimiter


def _require_one_decimal_mark(
    rows: list[Row], wanted: list[str], delimiter: str, source: Source
) -> None:
    """1,234 is a decimal only if the file shows that commas are, and likewise 1.234."""
    cells = [(line, row[k]) for line, row in rows for k in wanted if NUMBER.fullmatch(row[k])]
    marked = {mark: [entry for entry in cells if mark in entry[1]] for mark in ".,"}
    if marked["."] and marked[","]:
        line, cell = min(marked.values(), key=len)[0]
        raise source.error(
            f"{cell!r} is ambiguous, as the file has both points and commas "
            "in numbers. Use one decimal mark, and no thousands separators.",
            line,
        )
    unusual = marked["." if delimiter == ";" else ","]
    if unusual and all(_MAYBE_THOUSANDS.fullmatch(cell) for _, cell in unusual):
        line, cell = unusual[0]
        raise source.error(
            f"{cell!r} could be a decimal or a number of thousands. Remove "
            "thousands separators, or add a fourth decimal.",
            line,
        )


def read_table(lines: list[str], source: Source) -> Listing:
    """A trajectory gives its last whole frame."""
    described = read_description(source.path)
    is_own = isinstance(described, dict) and {"box", "units", "radius"} <= described.keys()
    is_own = is_own and lines[0].startswith("step,time,id,")
    rows, wanted, delimiter = _rows([*lines[:-1], ""] if is_own else lines, source)
    if not rows:
        raise source.error("there are no rows below the header. Add one for each particle.")
    _require_one_decimal_mark(rows, wanted, delimiter, source)
    is_single = is_own and lines[-1] and rows[0][1]["step"] == rows[-1][1]["step"]
    rows = particle_rows.last_frame(rows, source, len(described["radius"]) if is_single else 0)
    entries = particle_rows.entries_of(rows, wanted, source)
    if not is_own:
        return Listing(entries)
    ids = [row["id"] for _, row in rows]
    return own.completed(entries, ids, rows[0][1]["step"], described, source)
