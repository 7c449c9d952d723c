"""What the files beside squirm's own trajectory.csv add to its rows."""

import csv
from typing import Any

import numpy as np

from squirm.case.particle_files.source import Entry, Listing, Source
from squirm.model.units import Units
from squirm.simulation import ATTRIBUTES
from squirm.storage.tables import beside


def _sliding(source: Source, step: str) -> tuple[float, float]:
    """The rate and the offset at this step."""
    if not (path := beside(source.path, "shear")).exists():
        return 0.0, 0.0
    with path.open(encoding="utf-8") as file:
        found = [row for row in csv.DictReader(file) if row["step"] == step]
    return (float(found[-1]["shear_rate"]), float(found[-1]["offset"])) if found else (0.0, 0.0)


def completed(
    entries: list[Entry], ids: list[str], step: str, described: dict[str, Any], source: Source
) -> Listing:
    try:
        units = Units(**described["units"]) if described["units"] else None
        for row in (row for row in ATTRIBUTES if row.key in described and len(row.columns) == 1):
            scale = units.scale(row.quantity) if units and row.quantity else 1
            for entry, index in zip(entries, ids, strict=True):
                entry.earlier = {**entry.earlier, row.key: described[row.key][int(index)] * scale}
        for entry, index in zip(entries if "kind" in described else (), ids, strict=False):
            entry.earlier = {**entry.earlier, "kind": described["kind"][int(index)]}
        rate, offset = _sliding(source, step)
        cell = np.diag(described["box"]["size"]) * (units.cell if units else 1.0)
    except (OSError, LookupError, TypeError, ValueError):
        raise source.error(
            "the files beside it are damaged, or describe other particles. Restore them, or move "
            "this one away from them."
        ) from None
    if offset:
        cell[1, 0] = offset
        source.require_box(cell, is_own=True)
    elif described["box"].get("shear_rate") and step != "0" and not rate:
        source.remark("no table beside it has its last frame's offset, so that is taken as 0.")
    for arguments in (entry.arguments for entry in entries if "velocity" in entry.arguments):
        arguments["velocity"][0] -= arguments["position"][1] // cell[1, 1] * cell[1, 1] * rate
    return Listing(entries, offset)
