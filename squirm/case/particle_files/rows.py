"""Rows of named cells, whatever file they came from, as the arguments of particles."""

import difflib
import re
from collections import Counter
from typing import Any

import numpy as np

from squirm.case.particle_files.bodies import body
from squirm.case.particle_files.source import Entry, Source
from squirm.case.tables import plain_name
from squirm.errors import SetupError
from squirm.model import checks
from squirm.model.suspension import MOST_PARTICLES
from squirm.simulation import ATTRIBUTES

VECTORS = {row.key: row.columns for row in ATTRIBUTES if len(row.columns) == 3}
SCALARS = ("diameter", *(row.key for row in ATTRIBUTES if len(row.columns) == 1))
QUATERNION = ("quatw", "quati", "quatj", "quatk")
DIAMETERS, SEMI_AXES = (tuple(name + k for k in "xyz") for name in ("shape", "semi_axis_"))
GROUPS = VECTORS | {"quaternion": QUATERNION, "diameters": DIAMETERS, "semi_axes": SEMI_AXES}
VALUES = (*(name for names in GROUPS.values() for name in names), *SCALARS)
CLOCKS, TYPES = ("step", "frame", "time"), ("type", "species", "element", "name")
COLUMNS = (*VALUES, *CLOCKS, "id", "track", "name", "kind", "comment")
LOADS = (*VECTORS["force"], *VECTORS["torque"])
MEASURED, SKIPPED = "measured ", "skipped "  # no column's own name has a space
# What ParaView, OVITO, extended XYZ, LAMMPS and trackers call them.
_GROUP_ALIASES = {key: GROUPS[key] for key in (*VECTORS, "semi_axes")} | {
    **dict.fromkeys(("points", "pos", "positions"), GROUPS["position"]),
    **dict.fromkeys(("vel", "velo", "velocities"), GROUPS["velocity"]),
    **dict.fromkeys(("mu", "dipoles", "dipole_orientation"), GROUPS["direction"]),
    "forces": GROUPS["force"],
    "omega": GROUPS["angular_velocity"],
    "tq": GROUPS["torque"],
    "aspherical_shape": SEMI_AXES,
    "orientation": (*QUATERNION[1:], QUATERNION[0]),
}
_ALIASES = {
    **{"xu": "x", "yu": "y", "zu": "z", "timestep": "step", "t": "time", "position_t": "time"},
    **{"radii": "radius", "particle_identifier": "id", "particle_type": "type"},
    **dict.fromkeys(("track_id", "trackid", "particle", "trajectory"), "track"),
} | {
    f"{name}{mark}{suffix}": column
    for name, columns in _GROUP_ALIASES.items()
    for index, column in enumerate(columns)
    for mark in ("", ":", "_", ".")
    for suffix in (index, "xyzw"[index])
}
_AS_OTHERS_NAME_LOADS = re.compile(r"forces|tq|.*[:.]")
NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?", re.ASCII)
_SUMMARY = re.compile(
    r"(grand |sub-? ?)?(totals?|sum|summe|gesamt|mean|average|avg|median|min|max|std|count)\W*",
    re.I,
)

Row = tuple[int, dict[str, str]]
"""A line's number, and its cells by column. The column "" has an unnamed first cell."""


def column_name(text: str, source: Source, is_measured: bool = False) -> str:
    """Another program's forces are what it measured, and no loads, unless the case says so."""
    plain = plain_name(text)
    if plain in source.columns:
        return source.columns[plain] or SKIPPED + plain
    name = _ALIASES.get(plain, plain)
    if name in LOADS and not source.loads and (is_measured or _AS_OTHERS_NAME_LOADS.match(plain)):
        return MEASURED + plain
    return name


def _looks_misspelt(name: str, given: list[str]) -> bool:
    absent = [known for known in SCALARS if len(known) > 3 and known not in given]
    return name != "intensity" and bool(difflib.get_close_matches(name, absent, cutoff=0.75))


def columns_to_read(names: list[str], rows: list[Row], source: Source) -> list[str]:
    """An unknown column of text is a remark. One of numbers is skipped, but not in silence."""
    skipped, counts = [], Counter(n for n in names if n and not n.startswith(SKIPPED))
    # Three components are no quaternion, and other programs do not agree on what they are.
    unknown = QUATERNION[1:] if "quatw" not in names else ()
    known = {*COLUMNS, *TYPES * source.has_types} - set(unknown)
    for name, count in counts.items():
        if count > 1:
            raise SetupError(f"the column {name!r} is there twice. Keep one.")
        if name not in known and any(NUMBER.fullmatch(row[name]) for _, row in rows):
            if _looks_misspelt(name[:80], names):
                raise SetupError(
                    f"unknown column {name[:80]!r}: {checks.suggestion(name[:80], COLUMNS)}. To "
                    f'skip it, add `columns = {{"{name[:80]}" = ""}}`.'
                )
            skipped.append(name[:80])
    if "radius" in names and "diameter" in names:
        raise SetupError("there are columns for both radius and diameter. Keep one.")
    if skipped:
        remedy = " `loads = true` makes measured forces and torques constant loads."
        source.remark(
            f"skipped the columns {', '.join(repr(n.removeprefix(MEASURED)) for n in skipped)}. "
            "To read one, name it in `columns`."
            + remedy
            * any(name.startswith(MEASURED) for name in skipped)
        )
    return [name for name in names if name in (*VALUES, "kind") and name in known]


def _number(cell: str) -> float:
    return float(cell.replace(",", ".")) if NUMBER.fullmatch(cell) else np.nan


def without_summaries(rows: list[Row], source: Source) -> list[Row]:
    """Leave out a spreadsheet's totals and means, and refuse a last row that may be one."""
    kept = []
    for line, row in rows:
        if labels := [
            cell
            for name, cell in row.items()
            if name != "kind" and cell[:1].isalpha() and _SUMMARY.fullmatch(cell)
        ]:
            source.remark(f"skipped the row {labels[0]!r}, which is no particle.", line)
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
        raise source.error(
            "this row looks like a total, and not like a particle. Remove it, or give it an id "
            "and a radius like the others.",
            line,
        )
    return kept


def last_frame(rows: list[Row], source: Source, whole: int = 0) -> list[Row]:
    """Steps come from a simulation, whose frames all have `whole` rows, unless it was killed."""
    first = rows[0][1]
    clock = next((name for name in CLOCKS if first.get(name)), None)
    has_own_ids = "id" in first and len({row["id"] for _, row in rows}) == len(rows)
    if clock is None:
        return rows
    if clock != "step" and has_own_ids and "track" not in first:
        if len({row[clock] for _, row in rows}) > 1:
            source.remark(
                f"each row has its own id, so each is a particle, whatever its {clock}. If they "
                'are tracks, name that column, as in `columns = {label = "track"}`.'
            )
        return rows
    frames: dict[float | str, list[Row]] = {}
    for line, row in rows:
        if not row[clock]:
            raise source.error(f"{clock} is missing. Give it in every row.", line)
        time = _number(row[clock])
        frames.setdefault(row[clock] if np.isnan(time) else time, []).append((line, row))
    times = list(frames) if any(isinstance(time, str) for time in frames) else sorted(frames)
    last, before = frames[times[-1]], frames[times[-2]] if len(times) > 1 else []
    if clock == "step" and len(last) < (whole or len(before)):
        if len(before) < whole:
            raise source.error("it is cut short, and has no whole frame. Give another file.")
        source.remark(f"its last frame is cut short, so step {before[0][1][clock]} is the start.")
        return before
    ended = {row.get("track") for _, row in rows} - {row.get("track") for _, row in last}
    if ended - {""}:
        source.remark(f"{len(ended - {''})} tracks end before the last frame, and are left out.")
    return last


def _arguments(row: dict[str, str]) -> dict[str, Any]:
    numbers: dict[str, Any] = {}
    for name, cell in row.items():
        if name == "kind":
            numbers |= {name: cell} if cell else {}
            continue
        if cell and not NUMBER.fullmatch(cell):
            raise checks.refuse(name, cell, "give a plain number")
        if cell:
            numbers[name] = float(cell.replace(",", "."))
    if "diameter" in numbers:
        numbers["radius"] = numbers.pop("diameter") / 2
    for key, names in GROUPS.items():
        missing = [name for name in names if name not in numbers]
        if missing and (len(missing) < len(names) or key == "position"):
            raise SetupError(f"{missing[0]} is missing. Give all of {', '.join(names)}.")
    vectors = {
        key: [numbers.pop(n) for n in names] for key, names in GROUPS.items() if names[0] in numbers
    }
    semi_axes = vectors.pop("semi_axes", [d / 2 for d in vectors.pop("diameters", [])])
    shaped = body(vectors.pop("quaternion", None), semi_axes)
    return numbers | (vectors | shaped if "aspect" in shaped else shaped | vectors)


def require_few(count: int, source: Source) -> None:
    if count > MOST_PARTICLES:
        raise source.error(f"{count} particles are over the limit of {MOST_PARTICLES}.")


def entries_of(rows: list[Row], wanted: list[str], source: Source) -> list[Entry]:
    require_few(len(rows), source)
    entries = []
    for line, row in rows:
        try:
            arguments = _arguments({name: row[name] for name in wanted})
        except SetupError as error:
            raise source.error(str(error), line) from None
        kind = next((row[name] for name in TYPES if name in row), "")
        entries.append(Entry(f"{source.path}, line {line}", arguments, kind))
    return entries


def take(lines: list[str], start: int, count: int, names: list[str], source: Source) -> list[Row]:
    """So many lines that are not empty, with spaces between their values."""
    require_few(count, source)
    rows: list[Row] = []
    for index in range(start, len(lines)):
        if len(rows) == count:
            break
        if cells := lines[index].split():
            if len(cells) != len(names):
                raise source.error(
                    f"it has {len(cells)} values, and not {len(names)}. Check the frame's count, "
                    "and whether the file is cut short.",
                    index + 1,
                )
            rows.append((index + 1, dict(zip(names, cells, strict=True))))
    if len(rows) < count or not rows:
        raise source.error(
            f"it is empty or cut short: its last frame has {len(rows)} of {count} particles. "
            "Remove that frame."
        )
    return rows


def by_id(rows: list[Row], names: list[str], source: Source) -> list[Entry]:
    try:
        wanted = columns_to_read(names, rows, source)
    except SetupError as error:
        raise source.error(str(error)) from None
    if all(row.get("id", "").isdecimal() for _, row in rows):
        rows = sorted(rows, key=lambda entry: float(entry[1]["id"]))
    return entries_of(rows, wanted, source)
