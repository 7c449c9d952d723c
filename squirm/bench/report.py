"""Print the benchmark's figures beside their targets, and write them as JSON."""

import itertools
import json
import math
import platform
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from squirm.backends.compiler import best_target
from squirm.backends.machine import default_threads
from squirm.bench.figure import Figure
from squirm.bench.parts import PARTS, USUAL_PARTS
from squirm.errors import SetupError, SetupWarning
from squirm.model import checks
from squirm.storage import files
from squirm.version import __version__


def _entry(figure: Figure) -> dict[str, Any]:
    bounds = {"at_least": figure.at_least, "at_most": figure.at_most}
    target = {key: bound for key, bound in bounds.items() if math.isfinite(bound)}
    met = {"met": bool(figure.at_least <= figure.value <= figure.at_most)} if target else {}
    return (
        {"name": figure.name, "value": figure.value, "unit": figure.unit}
        | target
        | met
        | figure.details
    )


def _line(entry: dict[str, Any]) -> str:
    notes = [
        f"{key.replace('_', ' ')} {entry[key]:g}" for key in ("at_least", "at_most") if key in entry
    ]
    notes += ["MISSED"] * (entry.get("met") is False)
    if "updates_per_second" in entry:
        notes.append(f"{entry['updates_per_second'] / 1e6:.3g} million updates/s")
    if "error" in entry:
        notes.append(f"error {entry['error']:.3f} v0")
    if "fluctuation" in entry:
        notes.append(f"speed fluctuation {entry['fluctuation']:.3f} v0")
    return (
        f"{entry['name']:<48}{entry['value']:>8.1f} {entry['unit']:<15} {', '.join(notes)}".rstrip()
    )


def bench(names: Sequence[str], out: Path | None) -> None:
    parts = [PARTS[checks.choice("PART", name, PARTS)] for name in names or USUAL_PARTS]
    unused = (Path(f"bench{f'-{n}' * (n > 1)}.json") for n in itertools.count(1))
    out = out or next(path for path in unused if not path.exists())
    if out.exists():
        raise SetupError(f"{out} exists. Choose another --out.")
    machine = {
        "version": __version__,
        "cpu": platform.machine(),
        "target": best_target(),
        "threads": default_threads(1),
    }
    print("squirm {version} on {cpu} ({target}), {threads} threads".format(**machine))
    entries = []
    with warnings.catch_warnings(category=SetupWarning, action="ignore"):
        for figure in itertools.chain.from_iterable(part() for part in parts):
            entries.append(_entry(figure))
            print(_line(entries[-1]), flush=True)
            files.write_text(out, json.dumps(machine | {"figures": entries}, indent=1) + "\n")
    print(f"Wrote {out}")
