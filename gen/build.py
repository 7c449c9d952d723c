"""Assemble a folder of kernels from the method, formulas, records, loops and targets."""

import importlib
import json
import os
import pkgutil
import re
from collections.abc import Iterable
from pathlib import Path
from types import ModuleType
from typing import Any

from . import admission, features, hooks, physics, records
from .method import Method
from .physics import collision, lattice
from .printing import print_formula
from .refusal import Refusal
from .structs import Structs
from .targets import TARGETS

GEN = Path(__file__).parent
LOOPS, TARGET_FILES = GEN / "loops", GEN / "targets"
FEATURE_FILES = GEN / "features"


def _modules(package: ModuleType) -> dict[str, ModuleType]:
    names = (
        found.name for found in pkgutil.walk_packages(package.__path__, f"{package.__name__}.")
    )
    modules = map(importlib.import_module, names)
    return {Path(str(module.__file__)).relative_to(GEN).as_posix(): module for module in modules}


PARTS = {"records.py": records} | _modules(physics) | _modules(features)


def _declared(name: str) -> list[Any]:
    """What each part has under this name. A feature's `formulas` may also be a file's name."""
    found = (getattr(part, name, None) for part in PARTS.values())
    return [value for value in found if value and not isinstance(value, ModuleType)]


def _joined(tables: Iterable[dict[str, Any]]) -> dict[str, Any]:
    joined: dict[str, Any] = {}
    for table in tables:
        if twice := set(joined) & set(table):
            raise Refusal(f"{min(twice)} is declared twice in gen/. Rename one.")
        joined |= table
    return joined


OPTIONS, STREAMS = _joined(_declared("OPTIONS")), _joined(_declared("STREAMS"))
CONSTANTS = _joined([*_declared("CONSTANTS"), STREAMS])
STRUCTS = Structs(_declared("RECORDS"), CONSTANTS)
SHARED = ("options.h", "portable.h", "records.h", "method.h", "loops.h")  # the rest is joined
# A header that is compiled by itself takes the portable target.
ALONE = '#ifndef LANES\n#include "portable.h"  // only if alone\n#endif\n\n'


def _table(declaration: str, values: Iterable[object]) -> str:
    return f"TABLE {declaration}[Q] = {{{', '.join(map(str, values))}}};\n"


def _options_header() -> str:
    return "".join(
        f"#ifndef {name}\n#define {name} {default}  // {meaning}\n#endif\n"
        for name, (default, meaning) in OPTIONS.items()
    )


def _records_header(method: Method) -> str:
    constants = CONSTANTS.items()
    text = "".join(f"#define {k} {v}\n" for k, v in constants if isinstance(v, int | float)) + "\n"
    for axis, name in enumerate(("CX", "CY", "CZ")):
        text += _table(f"int {name}", (c[axis] for c in lattice.DIRECTIONS))
    text += _table("int OPPOSITE", lattice.OPPOSITE)
    text += _table("double WEIGHT", (f"{w.p}.0 / {w.q}.0" for w in lattice.WEIGHTS))
    text += _table("double LENGTH", (repr(float(c.norm())) for c in lattice.VELOCITIES))
    tables = _joined([*_declared("TABLES"), *(find(method) for find in _declared("tables"))])
    for name, rows in tables.items():
        body = "".join(f"    {{{', '.join(map(repr, row))}}},\n" for row in rows)
        kind = "int" if isinstance(rows[0][0], int) else "double"
        text += f"TABLE {kind} {name}[{len(rows)}][{len(rows[0])}] = {{\n{body}}};\n"
    return ALONE + text + "\n" + STRUCTS.in_c()


def _method_header(method: Method) -> str:
    text = f'#include "records.h"\n\n// {method.description}\n'
    text += f"#define IN_PAIRS {int(collision.runs_in_pairs(method))}\n"
    for source, part in PARTS.items():
        for formula in part.formulas(method) if callable(getattr(part, "formulas", 0)) else ():
            text += f"\n// From gen/{source}\n{print_formula(formula)}"
    return text


def limits(method: Method) -> dict[str, str]:
    """The features that cannot use this method, each with the reason."""
    return _joined(find(method) for find in _declared("limits"))


def _manifest(method: Method, loops: str) -> str:
    entries = {
        "fluid": {
            "description": method.description,
            "digest": admission.digest(method),
            "limits": limits(method),
        },
        "constants": CONSTANTS,
        "directions": lattice.DIRECTIONS,
        "opposite": lattice.OPPOSITE,
        "targets": TARGETS,
        "options": {name.lower(): default for name, (default, _) in OPTIONS.items()},
        "kernels": re.findall(r"^\w*KERNEL\((\w+)", loops, re.MULTILINE),
        "teams": re.findall(r"^TEAM_KERNEL\((\w+)\)", loops, re.MULTILINE),
        **STRUCTS.for_numpy(),
    }
    return "{\n" + ",\n".join(f'"{k}": {json.dumps(v)}' for k, v in entries.items()) + "\n}\n"


def join(folder: Path, name: str, seen: set[str]) -> str:
    """A file, with each file of that folder that it includes in place of its first `#include`."""

    def included(match: re.Match[str]) -> str:
        if match[1] == "hooks.h" and "hooks.h" not in seen:
            texts = (path.read_text("utf-8") for path in sorted(FEATURE_FILES.glob("*/*.h")))
            return join(folder, "hooks.h", seen) + hooks.dispatchers("".join(texts))
        return match[0] if match[1] in SHARED else join(folder, match[1], seen)

    if name in seen:
        return ""
    seen.add(name)
    path = (folder / name).resolve()
    text = re.sub(r'^#include "(.+)"\n', included, path.read_text("utf-8"), flags=re.MULTILINE)
    return f"// From gen/{path.relative_to(GEN.resolve()).as_posix()}\n{text}"


def joined_loops() -> str:
    seen: set[str] = set()
    paths = [LOOPS / "kernels.h", *sorted(FEATURE_FILES.glob("*/*.h"))]
    return "\n".join(join(LOOPS, os.path.relpath(path, LOOPS), seen) for path in paths)


def _finished(name: str, text: str) -> str:
    if name.endswith(".h"):
        guard = f"SQUIRM_{name.upper().replace('.', '_')}"
        text = f"#ifndef {guard}\n#define {guard}\n\n{text}\n#endif\n"
    return f"// Written by `squirm generate`. Change its sources instead of this file.\n{text}"


def generate(targets: Iterable[str] = TARGETS, method: Method | None = None) -> dict[str, str]:
    """The text of each file that these targets need, by name."""
    method = method or Method()
    admission.require_fluid(method)
    if len(set(STREAMS.values())) < len(STREAMS) or max(STREAMS.values()) >= 64:
        raise Refusal(f"Give each of the random streams {STREAMS} its own number, below 64.")
    sources = {
        "options.h": f"// From gen/records.py\n{_options_header()}",
        "records.h": f"// From gen/records.py and gen/physics/\n{_records_header(method)}",
        "method.h": _method_header(method),
        "loops.h": '#include "method.h"\n\n' + joined_loops(),
    }
    for name in ("portable.h", *(str(TARGETS[target]["file"]) for target in targets)):
        sources[name] = join(TARGET_FILES, name, set())
    files = {name: _finished(name, text) for name, text in sources.items()}
    return files | {"manifest.json": _manifest(method, sources["loops.h"])}


def write(out: Path, method_file: Path | None, targets: Iterable[str] | None) -> Method:
    """The manifest comes last, so that a folder which has one is whole."""
    if unknown := set(targets or ()) - set(TARGETS):
        raise Refusal(f"There is no target {min(unknown)!r}. Choose from {', '.join(TARGETS)}.")
    method = Method.from_file(method_file) if method_file else Method()
    files = generate(targets or TARGETS, method)
    for path in (out / name for name in files if name != "manifest.json"):
        if path.is_file() and not path.read_bytes().startswith(b"// Written by `"):
            raise Refusal(f"{path} was not written by the generator. Choose another --out.")
    manifest = out / "manifest.json"
    if manifest.is_file() and b'"directions"' not in manifest.read_bytes():
        raise Refusal(f"{manifest} was not written by the generator. Choose another --out.")
    try:
        out.mkdir(parents=True, exist_ok=True)
        manifest.unlink(missing_ok=True)
        for name, text in files.items():
            (out / name).write_text(text, encoding="utf-8", newline="\n")
    except OSError as error:
        raise Refusal(f"Could not write {out}: {error.strerror}. Choose another --out.") from None
    return method
