"""Assemble a folder of kernels from the method, formulas, records, loops and targets."""

import importlib
import json
import pkgutil
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from . import admission, physics, records
from .method import Method
from .physics import collision, lattice
from .printing import print_formula
from .refusal import Refusal
from .targets import TARGETS

GEN = Path(__file__).parent
LOOPS, TARGET_FILES = GEN / "loops", GEN / "targets"
CONCEPTS = {
    f"physics/{module.name}.py": importlib.import_module(f"{physics.__name__}.{module.name}")
    for module in pkgutil.iter_modules(physics.__path__)
}
METHOD_CONSTANTS: dict[str, Any] = {
    name: value
    for part in CONCEPTS.values()
    for name, value in getattr(part, "CONSTANTS", {}).items()
}
SHARED = ("options.h", "portable.h", "records.h", "method.h", "loops.h")  # the rest is joined
# A header that is compiled by itself takes the portable target.
ALONE = '#ifndef LANES\n#include "portable.h"\n#endif\n\n'


def _table(declaration: str, values: Iterable[object]) -> str:
    return f"TABLE {declaration}[Q] = {{{', '.join(map(str, values))}}};\n"


def _options_header() -> str:
    return "".join(
        f"#ifndef {name}\n#define {name} {default}  // {meaning}\n#endif\n"
        for name, (default, meaning) in records.OPTIONS.items()
    )


def _records_header(method: Method) -> str:
    constants = (METHOD_CONSTANTS | records.CONSTANTS).items()
    text = "".join(f"#define {k} {v}\n" for k, v in constants if isinstance(v, int | float)) + "\n"
    for axis, name in enumerate(("CX", "CY", "CZ")):
        text += _table(f"int {name}", (c[axis] for c in lattice.DIRECTIONS))
    text += _table("int OPPOSITE", lattice.OPPOSITE)
    text += _table("double WEIGHT", (f"{w.p}.0 / {w.q}.0" for w in lattice.WEIGHTS))
    text += _table("double LENGTH", (repr(float(c.norm())) for c in lattice.VELOCITIES))
    for part in CONCEPTS.values():
        tables = part.tables(method) if hasattr(part, "tables") else getattr(part, "TABLES", {})
        for name, rows in tables.items():
            body = "".join(f"    {{{', '.join(map(repr, row))}}},\n" for row in rows)
            kind = "int" if isinstance(rows[0][0], int) else "double"
            text += f"TABLE {kind} {name}[{len(rows)}][{len(rows[0])}] = {{\n{body}}};\n"
    return ALONE + text + "\n" + "\n".join(map(records.c_struct, records.RECORDS))


def _method_header(method: Method) -> str:
    text = f'#include "records.h"\n\n// {method.description}\n'
    text += f"#define IN_PAIRS {int(collision.runs_in_pairs(method))}\n"
    for source, part in CONCEPTS.items():
        for formula in part.formulas(method) if hasattr(part, "formulas") else ():
            text += f"\n// From gen/{source}\n{print_formula(formula)}"
    return text


def _manifest(method: Method, loops: str) -> str:
    entries = {
        "fluid": {
            "description": method.description,
            "digest": admission.digest(method),
            "limits": admission.limits(method),
        },
        "method": METHOD_CONSTANTS,
        "directions": lattice.DIRECTIONS,
        "opposite": lattice.OPPOSITE,
        "targets": TARGETS,
        "options": {name.lower(): default for name, (default, _) in records.OPTIONS.items()},
        "kernels": re.findall(r"^\w*KERNEL\((\w+)", loops, re.MULTILINE),
        "teams": re.findall(r"^TEAM_KERNEL\((\w+)\)", loops, re.MULTILINE),
        "codes": records.CONSTANTS,
        **{name: records.numpy_fields(name, METHOD_CONSTANTS) for name in records.RECORDS},
    }
    return "{\n" + ",\n".join(f'"{k}": {json.dumps(v)}' for k, v in entries.items()) + "\n}\n"


def join(folder: Path, name: str, seen: set[str]) -> str:
    """A file, with each file of that folder that it includes in place of its first `#include`."""

    def included(match: re.Match[str]) -> str:
        return match[0] if match[1] in SHARED else join(folder, match[1], seen)

    if name in seen:
        return ""
    seen.add(name)
    path = (folder / name).resolve()
    text = re.sub(r'^#include "(.+)"\n', included, path.read_text("utf-8"), flags=re.MULTILINE)
    return f"// From gen/{path.relative_to(GEN.resolve()).as_posix()}\n{text}"


def _finished(name: str, text: str) -> str:
    if name.endswith(".h"):
        guard = f"SQUIRM_{name.upper().replace('.', '_')}"
        text = f"#ifndef {guard}\n#define {guard}\n\n{text}\n#endif\n"
    return f"// Written by `squirm generate`. Change its sources instead of this file.\n{text}"


def generate(targets: Iterable[str] = TARGETS, method: Method | None = None) -> dict[str, str]:
    """The text of each file that these targets need, by name."""
    method = method or Method()
    admission.require_fluid(method)
    sources = {
        "options.h": f"// From gen/records.py\n{_options_header()}",
        "records.h": f"// From gen/records.py and gen/physics/\n{_records_header(method)}",
        "method.h": _method_header(method),
        "loops.h": '#include "method.h"\n\n' + join(LOOPS, "kernels.h", set()),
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
