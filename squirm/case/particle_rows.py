"""Rows of named cells, whatever file they came from, as the arguments of particles."""

import difflib
import re
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from squirm.engine.parallel.ranks import launched_ranks
from squirm.errors import SetupError, SetupWarning
from squirm.model import checks
from squirm.model.slip import ALL_MODES
from squirm.model.suspension import MOST_PARTICLES
from squirm.simulation import ATTRIBUTES

VECTORS = {row.key: row.columns for row in ATTRIBUTES if len(row.columns) == 3}
SCALARS = ("diameter", *(row.key for row in ATTRIBUTES if len(row.columns) == 1))
VALUES = (*(name for names in VECTORS.values() for name in names), *SCALARS)
CLOCKS = ("step", "frame", "time")
COLUMNS = (*VALUES, *CLOCKS, "id", "name", "comment")
# What ParaView, OVITO, extended XYZ and LAMMPS call them.
_VECTOR_ALIASES = {"points": "position", "pos": "position", "vel": "velocity", "velo": "velocity"}
_VECTOR_ALIASES |= {
    "forces": "force",
    "mu": "direction",
    "omega": "angular_velocity",
    "tq": "torque",
}
_ALIASES = {"xu": "x", "yu": "y", "zu": "z", "timestep": "step", "t": "time"} | {
    f"{name}{mark}{suffix}": column
    for name, key in ({key: key for key in VECTORS} | _VECTOR_ALIASES).items()
    for index, column in enumerate(VECTORS[key])
    for mark in ("", ":", "_", ".")
    for suffix in (index, "xyz"[index])
}
NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?", re.ASCII)
_SUMMARY = re.compile(
    r"(grand |sub-? ?)?(totals?|sum|summe|gesamt|mean|average|avg|median|min|max|std|count)\W*",
    re.I,
)

Row = tuple[int, dict[str, str]]
"""A line's number, and its cells by column. The column "" has an unnamed first cell."""


def column_name(text: str) -> str:
    name = re.sub("[- ]", "_", text.strip().lower())
    return _ALIASES.get(name, name)


def remark(text: str) -> None:
    if launched_ranks().is_root:
        warnings.warn(text, SetupWarning, stacklevel=2)


def _looks_misspelt(name: str, given: list[str]) -> bool:
    absent = [known for known in VALUES if len(known) > 3 and known not in given]
    return bool(difflib.get_close_matches(name, absent, cutoff=0.75))


def columns_to_read(names: list[str], rows: list[Row], path: Path) -> list[str]:
    """An unknown column of text is a remark. One of numbers is skipped, but not in silence."""
    skipped = []
    for name in filter(None, names):
        if names.count(name) > 1:
            raise SetupError(f"the column {name!r} is there twice. Keep one.")
        if name not in COLUMNS and any(NUMBER.fullmatch(row[name]) for _, row in rows):
            if _looks_misspelt(name[:80], names):
                raise SetupError(
                    f"unknown column {name[:80]!r}: {checks.suggestion(name[:80], COLUMNS)}."
                )
            skipped.append(repr(name[:80]))
    if "radius" in names and "diameter" in names:
        raise SetupError("there are columns for both radius and diameter. Keep one.")
    if skipped:
        remark(f"{path}: skipped the columns {', '.join(skipped)}, which squirm does not know.")
    return [name for name in names if name in VALUES]


def _number(cell: str) -> float:
    return float(cell.replace(",", ".")) if NUMBER.fullmatch(cell) else np.nan


def without_summaries(rows: list[Row], path: Path) -> list[Row]:
    """Leave out a spreadsheet's totals and means, and refuse a last row that may be one."""
    kept = []
    for line, row in rows:
        if labels := [
            cell for cell in row.values() if cell[:1].isalpha() and _SUMMARY.fullmatch(cell)
        ]:
            remark(f"{path}, line {line}: skipped the row {labels[0]!r}, which is no particle.")
        else:
            kept.append((line, row))
    if len(kept) < 3:
        return kept
    line, last = kept[-1]
    named = {
        name: [_number(row[name]) for _, row in kept]
        for name in ("id", "x", "y", "z", "radius", "diameter")
        if name in last
    }
    adds_up = [np.isclose(sum(v[:-1]), v[-1]) for name, v in named.items() if name != "id"]
    ids = np.array(named.get("id", [0]))
    if (np.isnan(ids[-1]) and not np.isnan(ids[:-1]).any()) or (len(adds_up) > 3 and all(adds_up)):
        raise SetupError(
            f"{path}, line {line}: this row looks like a total, and not like a particle. Remove "
            "it, or give it an id and a radius like the others."
        )
    return kept


def _last_frame(rows: list[Row], path: Path) -> list[Row]:
    first = rows[0][1]
    clock = next((name for name in CLOCKS if first.get(name)), None)
    is_one_frame = "id" in first and len({row["id"] for _, row in rows}) == len(rows)
    if clock is None or (clock != "step" and is_one_frame):
        return rows
    for line, row in rows:
        if not row[clock]:
            raise SetupError(f"{path}, line {line}: {clock} is missing. Give it in every row.")
    times = np.array([_number(row[clock]) for _, row in rows])
    last = rows[-1 if np.isnan(times).any() else times.argmax()][1][clock]
    return [
        r for r, t in zip(rows, times, strict=True) if r[1][clock] == last or t == _number(last)
    ]


def _arguments(row: dict[str, str]) -> dict[str, Any]:
    numbers = {}
    for name, cell in row.items():
        if cell and not NUMBER.fullmatch(cell):
            raise checks.refuse(name, cell, "give a plain number")
        if cell:
            numbers[name] = float(cell.replace(",", "."))
    if "diameter" in numbers:
        numbers["radius"] = numbers.pop("diameter") / 2
    for key, names in VECTORS.items():
        missing = [name for name in names if name not in numbers]
        if missing and (len(missing) < 3 or key == "position"):
            raise SetupError(f"{missing[0]} is missing. Give all of {', '.join(names)}.")
    vectors = {
        key: [numbers.pop(n) for n in names]
        for key, names in VECTORS.items()
        if names[0] in numbers
    }
    modes = {name: numbers.pop(name) for name in ALL_MODES[2:] if name in numbers}
    return numbers | vectors | ({"modes": modes} if modes else {})


def particles_of(
    rows: list[Row], wanted: list[str], path: Path
) -> Iterator[tuple[str, dict[str, Any]]]:
    """Each particle's place in the file, and its arguments. A trajectory gives its last frame."""
    if not rows:
        raise SetupError(f"{path}: there are no rows below the header. Add one for each particle.")
    rows = _last_frame(rows, path)
    if len(rows) > MOST_PARTICLES:
        raise SetupError(f"{path}: {len(rows)} particles are over the limit of {MOST_PARTICLES}.")
    for line, row in rows:
        try:
            arguments = _arguments({name: row[name] for name in wanted})
        except SetupError as error:
            raise SetupError(f"{path}, line {line}: {error}") from None
        yield f"{path}, line {line}", arguments
