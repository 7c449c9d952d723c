"""The last frame of a LAMMPS dump, an XYZ file or an extended one."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from squirm.case import particle_rows
from squirm.case.particle_rows import NUMBER, Row, column_name
from squirm.errors import SetupError

Particles = Iterator[tuple[str, dict[str, Any]]]


def require_box(found: list[float], size: np.ndarray, path: Path) -> None:
    """`found` has three sides and three tilts."""
    if not np.allclose(found, [*size, 0, 0, 0], rtol=1e-6):
        raise SetupError(
            f"{path}: its box is {found}, but the case's size is {size.tolist()}. Make them equal."
        )


def _take(lines: list[str], start: int, count: int, names: list[str], path: Path) -> list[Row]:
    """So many lines that are not empty."""
    rows: list[Row] = []
    for index in range(start, len(lines)):
        if len(rows) == count:
            break
        if cells := lines[index].split():
            if len(cells) != len(names):
                raise SetupError(
                    f"{path}, line {index + 1}: it has {len(cells)} values, and not "
                    f"{len(names)}. Check the frame's count, and whether the file is cut short."
                )
            rows.append((index + 1, dict(zip(names, cells, strict=True))))
    if len(rows) < count:
        raise SetupError(
            f"{path} is cut short: its last frame has {len(rows)} of {count} particles. Remove it."
        )
    return rows


def _particles(rows: list[Row], names: list[str], path: Path) -> Particles:
    try:
        wanted = particle_rows.columns_to_read(names, rows, path)
    except SetupError as error:
        raise SetupError(f"{path}: {error}") from None
    if all(row.get("id", "").isdecimal() for _, row in rows):
        rows.sort(key=lambda entry: int(entry[1]["id"]))
    return particle_rows.particles_of(rows, wanted, path)


def is_xyz(lines: list[str]) -> bool:
    return next(filter(str.strip, lines), "").strip().isdecimal()


def _xyz_columns(comment: str, first_row: list[str]) -> list[str]:
    if found := re.search(r'properties\s*=\s*"?([^\s"]+)', comment, re.IGNORECASE):
        parts = re.findall(r"([^:]+):\w:(\d{1,2})", found[1])
        return [
            column_name(f"{n}:{k}" if count != "1" else n)
            for n, count in parts
            for k in range(int(count))
        ]
    names = ["name"] * (len(first_row) != 3) + [*"xyz"]
    return names + [f"column {k + 1}" for k in range(len(names), len(first_row))]


def read_xyz(lines: list[str], path: Path) -> Particles:
    """A frame is a count, a comment that may be empty, and a line for each particle."""
    filled = [index for index, line in enumerate(lines) if line.strip()]
    position = 0
    while position < len(filled):
        if not (text := lines[filled[position]].strip()).isdecimal():
            raise SetupError(
                f"{path}, line {filled[position] + 1}: a frame must start with its number of "
                "particles. Check the count of the frame before."
            )
        count, rest = int(text[:18]), filled[position + 1 : position + 2]
        cells = lines[rest[0]].split() if rest else []
        is_row = len(cells) > 2 and "=" not in cells[0] and all(map(NUMBER.fullmatch, cells[1:4]))
        has_comment = bool(rest) and not (is_row and rest[0] > filled[position] + 1)
        comment, first = lines[rest[0]] if has_comment else "", position + 1 + has_comment
        position = first + count
    start = filled[first] if first < len(filled) else len(lines)
    names = _xyz_columns(comment, "".join(lines[start : start + 1]).split())
    return _particles(_take(lines, start, count, names, path), names, path)


def is_dump(lines: list[str]) -> bool:
    return next(filter(str.strip, lines), "").strip().upper().startswith("ITEM:")


def read_dump(lines: list[str], size: np.ndarray, path: Path) -> Particles:
    """Positions count from the low corner of the dump's box, and are unwrapped if it has images."""
    items: dict[str, int] = {}
    for index, line in enumerate(lines):
        if found := re.match(r"\s*ITEM:\s*(\w+)", line, re.IGNORECASE):
            items[found[1].upper()] = index
    try:
        if not max(items.values()) == items["ATOMS"] > items["BOX"] > items["NUMBER"]:
            raise ValueError
        count = int("".join(lines[items["NUMBER"] + 1 : items["BOX"]]))
        bounds = np.array(
            [x.split() for x in lines[items["BOX"] + 1 : items["ATOMS"]] if x.strip()], float
        )
        low, high, tilts = bounds[:, 0], bounds[:, 1], np.resize(bounds[:, 2:], 3)
        sides = (high - low).reshape(3)
    except (KeyError, ValueError, IndexError):
        raise SetupError(
            f"{path}: its last frame lacks a whole NUMBER OF ATOMS, BOX BOUNDS or ATOMS. Remove "
            "that frame, or write the dump again."
        ) from None
    require_box([*sides.tolist(), *tilts.tolist()], size, path)
    given = lines[items["ATOMS"]].lower().split()[2:]
    chosen = next((s for s in ("u", "su", "", "s") if f"x{s}" in given), "")
    spare = {f"{axis}{s}" for axis in "xyz" for s in ("u", "su", "", "s") if s != chosen}
    coordinate = {f"{axis}{chosen}": axis for axis in "xyz"}
    names = ["" if name in spare else coordinate.get(name, column_name(name)) for name in given]
    rows = _take(lines, items["ATOMS"] + 1, count, names, path)
    images = {line: [row.get(f"i{axis}", "0") for axis in "xyz"] for line, row in rows}
    for place, arguments in _particles(
        rows, [n for n in names if n not in ("ix", "iy", "iz")], path
    ):
        position = np.array(arguments["position"])
        position = position * sides if "s" in chosen else position - low
        if "u" not in chosen:
            turns = images[int(place.rpartition(" ")[2])]
            if not all(re.fullmatch(r"[+-]?\d{1,9}", turn) for turn in turns):
                raise SetupError(f"{place}: ix, iy and iz must be whole numbers. Write it again.")
            position += np.array(turns, float) * sides
        yield place, arguments | {"position": position.tolist()}
