"""Assemble the files of `generated/` from the formulas, records and templates."""

import json
import re
from collections.abc import Iterable
from pathlib import Path

from gen import (
    collision,
    contact,
    exchange,
    lattice,
    links,
    lubrication,
    records,
    refill,
    rotation,
    slip,
)
from gen.printing import print_formula

TEMPLATES = Path(__file__).parent / "templates"
TARGETS = {
    "avx512": "avx512.c",
    "avx2": "avx2.c",
    "neon": "neon.c",
    "portable": "portable.c",
    "cuda": "cuda.cu",
}
PHYSICS = (lattice, collision, slip, links, exchange, refill, rotation, lubrication, contact)
LOOPS = (
    "grid",
    "sweep",
    "outlines",
    "covering",
    "bundles",
    "listing",
    "lines",
    "ahead",
    "rules",
    "lags",
    "renewal",
    "reflect",
    "links",
    "contacts",
    "matrices",
    "solve",
    "control",
    "fields",
)
NOTICE = "// Written by `python -m gen`. Change gen/ instead of this file.\n\n"


def _table(declaration: str, values: Iterable[object]) -> str:
    return f"TABLE {declaration}[Q] = {{{', '.join(map(str, values))}}};\n"


def _records_header() -> str:
    text = "".join(f"#define {name} {value}\n" for name, value in records.CONSTANTS.items()) + "\n"
    for axis, name in enumerate(("CX", "CY", "CZ")):
        text += _table(f"int {name}", (c[axis] for c in lattice.DIRECTIONS))
    text += _table("int OPPOSITE", lattice.OPPOSITE)
    text += _table("double WEIGHT", (f"{w.p}.0 / {w.q}.0" for w in lattice.WEIGHTS))
    text += _table("double LENGTH", (repr(float(c.norm())) for c in lattice.VELOCITIES))
    axes = [", ".join(repr(float(x)) for x in lattice.link_axes(c)) for c in lattice.VELOCITIES]
    text += "TABLE double LINK_AXES[Q][9] = {\n" + "".join(f"    {{{a}}},\n" for a in axes) + "};\n"
    return text + "\n" + "\n".join(map(records.c_struct, records.RECORDS))


def _manifest(loops: str) -> str:
    entries = {
        "constants": records.CONSTANTS,
        "directions": lattice.DIRECTIONS,
        "opposite": lattice.OPPOSITE,
        "modes": slip.MODE_NAMES,
        "kernels": re.findall(r"^KERNEL\((\w+)\)", loops, re.MULTILINE),
        **{record: records.numpy_fields(record) for record in records.RECORDS},
    }
    return "{\n" + ",\n".join(f'"{k}": {json.dumps(v)}' for k, v in entries.items()) + "\n}\n"


def generate(targets: Iterable[str] = TARGETS) -> dict[str, str]:
    """The text of each file that these targets need, by name."""
    loops = "\n".join((TEMPLATES / f"{name}.h").read_text("utf-8") for name in LOOPS)
    sources = {
        "records.h": _records_header(),
        "method.h": "\n".join(print_formula(f) for part in PHYSICS for f in part.formulas()),
        "loops.h": loops,
    }
    for name in ("types.h", "cpu.h", "scalar.h", "vector.h", *(TARGETS[t] for t in targets)):
        sources[name] = (TEMPLATES / "targets" / name).read_text("utf-8")
    files = {name: NOTICE + text for name, text in sources.items()}
    return files | {"manifest.json": _manifest(loops)}
