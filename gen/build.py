"""Assemble the files of `generated/` from the formulas, records, loops and targets."""

import importlib
import json
import pkgutil
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from gen import physics, records
from gen.physics import lattice
from gen.printing import print_formula
from gen.targets import TARGETS

LOOPS, TARGET_FILES = Path(__file__).parent / "loops", Path(__file__).parent / "targets"
CONCEPTS = [
    importlib.import_module(f"gen.physics.{module.name}")
    for module in pkgutil.iter_modules(physics.__path__)
]
METHOD_CONSTANTS: dict[str, Any] = {
    name: value for part in CONCEPTS for name, value in getattr(part, "CONSTANTS", {}).items()
}
NOTICE = "// Written by `python -m gen`. Change gen/ instead of this file.\n\n"


def _table(declaration: str, values: Iterable[object]) -> str:
    return f"TABLE {declaration}[Q] = {{{', '.join(map(str, values))}}};\n"


def _records_header() -> str:
    constants = (METHOD_CONSTANTS | records.CONSTANTS).items()
    text = "".join(f"#define {k} {v}\n" for k, v in constants if isinstance(v, int | float)) + "\n"
    for axis, name in enumerate(("CX", "CY", "CZ")):
        text += _table(f"int {name}", (c[axis] for c in lattice.DIRECTIONS))
    text += _table("int OPPOSITE", lattice.OPPOSITE)
    text += _table("double WEIGHT", (f"{w.p}.0 / {w.q}.0" for w in lattice.WEIGHTS))
    text += _table("double LENGTH", (repr(float(c.norm())) for c in lattice.VELOCITIES))
    for name, rows in (item for part in CONCEPTS for item in getattr(part, "TABLES", {}).items()):
        body = "".join(f"    {{{', '.join(map(repr, row))}}},\n" for row in rows)
        kind = "int" if isinstance(rows[0][0], int) else "double"
        text += f"TABLE {kind} {name}[{len(rows)}][{len(rows[0])}] = {{\n{body}}};\n"
    return text + "\n" + "\n".join(map(records.c_struct, records.RECORDS))


def _manifest(loops: str) -> str:
    entries = {
        "method": METHOD_CONSTANTS,
        "directions": lattice.DIRECTIONS,
        "opposite": lattice.OPPOSITE,
        "targets": TARGETS,
        "kernels": re.findall(r"^\w*KERNEL\((\w+)\)", loops, re.MULTILINE),
        "teams": re.findall(r"^TEAM_KERNEL\((\w+)\)", loops, re.MULTILINE),
        "codes": records.CONSTANTS,
        **{name: records.numpy_fields(name, METHOD_CONSTANTS) for name in records.RECORDS},
    }
    return "{\n" + ",\n".join(f'"{k}": {json.dumps(v)}' for k, v in entries.items()) + "\n}\n"


def join_loops(name: str, seen: set[str]) -> str:
    """A file of `loops/`, with each file that it includes in place of its first `#include`."""
    if name in seen:
        return ""
    seen.add(name)
    text = (LOOPS / name).read_text("utf-8")
    return re.sub(r'^#include "(.+)"\n', lambda m: join_loops(m[1], seen), text, flags=re.MULTILINE)


def generate(targets: Iterable[str] = TARGETS) -> dict[str, str]:
    """The text of each file that these targets need, by name."""
    formulas = (f for part in CONCEPTS for f in getattr(part, "formulas", list)())
    sources = {
        "records.h": _records_header(),
        "method.h": "\n".join(map(print_formula, formulas)),
        "loops.h": join_loops("kernels.h", set()),
    }
    chosen = [TARGET_FILES / str(TARGETS[target]["file"]) for target in targets]
    for path in (*TARGET_FILES.glob("*.h"), *chosen):
        sources[path.name] = path.read_text("utf-8")
    files = {name: NOTICE + text for name, text in sources.items()}
    return files | {"manifest.json": _manifest(sources["loops.h"])}
