"""The last frame of an XYZ file, or of an extended one."""

import re

import numpy as np

from squirm.case.particle_files import rows
from squirm.case.particle_files.rows import NUMBER
from squirm.case.particle_files.source import Listing, Source

_PAIR = re.compile(r"""\b(\w+)\s*=\s*("[^"]*"|'[^']*'|\{[^}]*\}|\[[^=]*\]|\S+)""")


def is_xyz(lines: list[str]) -> bool:
    return next(filter(str.strip, lines), "").strip().isdecimal()


def _declared_columns(properties: str, source: Source) -> list[str]:
    parts = re.findall(r"([^:\s\"']+):\w:(\d{1,2})", properties)
    has_vector = any(rows.column_name(f"{name}:0", source) == "x" for name, _ in parts)
    names = []
    for name, count in parts:
        if count != "1":
            names += [f"{name}:{k}" for k in range(int(count))]
        elif not (has_vector and name == "z"):
            names.append(name)
        else:
            names.append("atomic_number")
    return [rows.column_name(name, source, True) for name in names]


def _plain_columns(comment: str, first_row: list[str], source: Source) -> list[str]:
    """The comment may name them. Otherwise a species comes before x, y and z."""
    words = ["radius" if word == "r" else word for word in re.findall(r"[^\s#,]+", comment)]
    names = [rows.column_name(word, source, True) for word in words]
    if set("xyz") <= set(names) and len(names) == len(first_row):
        return names
    names = ["name"] * (len(first_row) != 3) + [*"xyz"]
    names += [f"column_{k + 1}" for k in range(len(names), len(first_row))]
    if len(first_row) > 3 and NUMBER.fullmatch(first_row[0]):
        if not first_row[0].isdecimal():
            raise source.error(
                f"its columns are ambiguous, as {first_row[0][:80]!r} is no species. Name them in "
                "the comment line, as in `x y z radius`."
            )
        source.remark("its comment line names no columns. They are read as species, x, y, z.")
    return [rows.column_name(name, source, True) for name in names]


def _numbers(keys: dict[str, str], key: str, count: int, source: Source) -> np.ndarray:
    words = re.findall(r"[^\s,\"'{}[\]]+", keys.get(key, "0 " * count))
    if len(words) != count or not all(map(NUMBER.fullmatch, words)):
        raise source.error(f"its {key.title()} must be {count} numbers, in quotes. Correct it.")
    return np.array(words, float)


def read_xyz(lines: list[str], source: Source) -> Listing:
    """A frame is a count, a comment that may be empty, and a line for each particle."""
    filled = [index for index, line in enumerate(lines) if line.strip()]
    position = 0
    while position < len(filled):
        if not (text := lines[filled[position]].strip()).isdecimal():
            raise source.error(
                "a frame must start with its number of particles. Check the count of the frame "
                "before.",
                filled[position] + 1,
            )
        count, rest = int(text[:18]), filled[position + 1 : position + 2]
        cells = lines[rest[0]].split() if rest else []
        is_row = len(cells) > 2 and "=" not in cells[0] and all(map(NUMBER.fullmatch, cells[1:4]))
        has_comment = bool(rest) and not (is_row and rest[0] > filled[position] + 1)
        comment, first = lines[rest[0]] if has_comment else "", position + 1 + has_comment
        position = first + count
    start = filled[first] if first < len(filled) else len(lines)
    keys = dict(_PAIR.findall(comment[:100_000].lower()))
    if "properties" in keys:
        names = _declared_columns(keys["properties"], source)
    else:
        names = _plain_columns(comment.lower(), "".join(lines[start : start + 1]).split(), source)
    entries = rows.by_id(rows.take(lines, start, count, names, source), names, source)
    cell, origin = _numbers(keys, "lattice", 9, source), _numbers(keys, "origin", 3, source)
    # Programs also write a cell around a cluster that has no box.
    has_box = cell.any() and (origin.any() or re.search("[t1]", keys.get("pbc", "t")))
    for entry in entries:
        entry.arguments["position"] = (entry.arguments["position"] - origin).tolist()
    return Listing(entries, source.require_box(cell.reshape(3, 3)) if has_box else 0.0)
