"""The last frame of a LAMMPS dump, and LAMMPS's data files."""

import re

import numpy as np

from squirm.case.particle_files import rows
from squirm.case.particle_files.rows import DIAMETERS, QUATERNION, SEMI_AXES, Row
from squirm.case.particle_files.source import Listing, Source

IMAGES, FORMS = ("ix", "iy", "iz"), ("u", "su", "", "s")
# The columns of each atom style between the id and the images, after LAMMPS's page on read_data.
# A density there is in LAMMPS's own units, so it has no name here.
STYLES = {
    "atomic": "type x y z",
    "charge": "type - x y z",
    **dict.fromkeys(("bond", "angle", "molecular"), "- type x y z"),
    "full": "- type - x y z",
    "sphere": "type diameter - x y z",
    "ellipsoid": "type - - x y z",
    "dipole": "type - x y z ex ey ez",
}
_BOX_LINE = re.compile(r"([^a-df-z]+)\s(xlo xhi|ylo yhi|zlo zhi|xy xz yz|[abc]vec|abc origin)")


def _cell(sides: np.ndarray, tilts: np.ndarray) -> np.ndarray:
    cell = np.diag(sides)
    cell[[1, 2, 2], [0, 0, 1]] = tilts
    return cell


def _placed(
    found: list[Row], names: list[str], form: str, box: tuple[np.ndarray, ...], source: Source
) -> Listing:
    """Positions count from the box's origin, and are unwrapped if there are images."""
    (cell, origin), offset = box, source.require_box(box[0])
    entries = rows.by_id(found, [name for name in names if name not in IMAGES], source)
    images = {line: [row.get(name, "0") for name in IMAGES] for line, row in found}
    for entry in entries:
        line, position = int(entry.place.rpartition(" ")[2]), np.array(entry.arguments["position"])
        position = position @ cell if "s" in form else position - origin
        if "u" not in form:
            if not all(re.fullmatch(r"[+-]?\d{1,9}", image) for image in images[line]):
                raise source.error("ix, iy and iz must be whole numbers. Write it again.", line)
            position += np.array(images[line], float) @ cell
        entry.arguments["position"] = position.tolist()
    return Listing(entries, offset)


def is_dump(lines: list[str]) -> bool:
    return next(filter(str.strip, lines), "").strip().upper().startswith("ITEM:")


def _dump_box(title: str, lines: list[str]) -> tuple[np.ndarray, np.ndarray]:
    """The edges and the origin. A tilted box's bounds are those of the upright one around it."""
    bounds = np.array([line.split() for line in lines if line.strip()], float)
    if "abc" in title.lower().split():
        return bounds.reshape(3, 4)[:, :3], bounds[:, 3]
    xy, xz, yz = tilts = np.resize(bounds[:, 2:], 3)
    low = bounds[:, 0] - (min(0, xy, xz, xy + xz), min(0, yz), 0)
    high = bounds[:, 1] - (max(0, xy, xz, xy + xz), max(0, yz), 0)
    return _cell((high - low).reshape(3), tilts), low


def _shape_names(names: list[str], is_from_lammps: bool, source: Source) -> list[str]:
    """A compute's columns are whatever its author put there. OVITO's c_shape are semi-axes."""
    known = {f"c_diameter[{k + 1}]": name for k, name in enumerate(DIAMETERS)}
    if "quatw" in names and not is_from_lammps:
        known |= {f"c_shape[{k + 1}]": name for k, name in enumerate(SEMI_AXES)}
    names = [known.get(name, name) for name in names]
    lacks_turn = DIAMETERS[0] in names and "quatw" not in names
    for name in names:
        if re.match(r"c_shape\[" + r"|c_.*\[4\]" * lacks_turn, name):
            raise source.error(
                f"{name[:80]!r} is ambiguous: a compute's shapes may be diameters or semi-axes, "
                "and its quaternion may start or end with w. Name each, as in `columns = {"
                '"c_shape[1]" = "shapex", "c_q[1]" = "quatw"}`, or skip it with "".'
            )
    return names


def read_dump(lines: list[str], source: Source) -> Listing:
    items: dict[str, int] = {}
    for index, line in enumerate(lines):
        if item := re.match(r"\s*ITEM:\s*(\w+)", line, re.IGNORECASE):
            items[item[1].upper()] = index
    try:
        if not max(items.values()) == items["ATOMS"] > items["BOX"] > items["NUMBER"]:
            raise ValueError
        count = int("".join(lines[items["NUMBER"] + 1 : items["BOX"]]))
        title, *bounds = lines[items["BOX"] : items["ATOMS"]]
        box = _dump_box(title, bounds)
    except (KeyError, ValueError, IndexError):
        raise source.error(
            "its last frame lacks a whole NUMBER OF ATOMS, BOX BOUNDS or ATOMS. Remove that "
            "frame, or write the dump again."
        ) from None
    given = lines[items["ATOMS"]].lower().split()[2:]
    form = next((form for form in FORMS if f"x{form}" in given), "")
    coordinates = {axis + f: axis * (f == form) for axis in "xyz" for f in FORMS}
    names = [coordinates.get(name, rows.column_name(name, source, True)) for name in given]
    names = _shape_names(names, "e+" in "".join(bounds).lower(), source)
    found = rows.take(lines, items["ATOMS"] + 1, count, names, source)
    return _placed(found, names, form, box, source)


def _plain(line: str) -> str:
    return " ".join(line.partition("#")[0].lower().split())


def is_data(lines: list[str]) -> bool:
    return any(re.fullmatch(r"[^a-df-z]+ (xlo xhi|avec)", _plain(line)) for line in lines[:200])


def _data_box(header: list[str]) -> tuple[np.ndarray, np.ndarray]:
    found = {m[2]: np.array(m[1].split(), float) for m in map(_BOX_LINE.fullmatch, header) if m}
    if "avec" in found:
        edges = np.array([found[f"{name}vec"] for name in "abc"]).reshape(3, 3)
        return edges, found.get("abc origin", np.zeros(3)).reshape(3)
    low, high = np.array([found[f"{axis}lo {axis}hi"] for axis in "xyz"]).T
    return _cell(high - low, found.get("xy xz yz", np.zeros(3))), low


def _atom_columns(title: str, width: int, source: Source) -> list[str]:
    style = " ".join(title.partition("#")[2].lower().split()) or "atomic" * (width in (5, 8))
    if style not in STYLES:
        raise source.error(
            f"the columns of this LAMMPS data file are ambiguous, as its atom style is "
            f"{style[:80] or 'not given'}. Write one of {', '.join(STYLES)} as in `Atoms # "
            "sphere`, or give a dump."
        )
    names = ["id", *(name.strip("-") for name in STYLES[style].split())]
    return [source.columns.get(name, name) for name in names] + [*IMAGES] * (width > len(names))


def read_data(lines: list[str], source: Source) -> Listing:
    """Velocities and masses are in LAMMPS's own units, and are left."""
    plain = [_plain(line) for line in lines]
    sections = {line: index for index, line in enumerate(plain) if line in ("atoms", "ellipsoids")}
    try:
        header = plain[: sections["atoms"]]
        counts = {m[2]: int(m[1]) for line in header if (m := re.fullmatch(r"(\d+) (\w+)", line))}
        box, count, start = _data_box(header), counts["atoms"], sections["atoms"] + 1
        shapes = counts.get("ellipsoids", 0)
        first_shape = sections["ellipsoids"] + 1 if shapes else 0
    except (KeyError, ValueError):
        raise source.error(
            "this LAMMPS data file lacks a count, its box, its Atoms or its Ellipsoids, or is cut "
            "short. Write it again."
        ) from None
    width = len(next(filter(None, plain[start:]), "").split())
    names = _atom_columns(lines[start - 1], width, source)
    found = rows.take(plain, start, count, names, source)
    if shapes:
        further = [*DIAMETERS, *QUATERNION]
        by_id = {
            r["id"]: r for _, r in rows.take(plain, first_shape, shapes, ["id", *further], source)
        }
        found = [(n, row | by_id.get(row["id"], dict.fromkeys(further, ""))) for n, row in found]
        names += further
    return _placed(found, names, "", box, source)
