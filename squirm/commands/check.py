"""`squirm check`: a case's lattice numbers and cost, without running it."""

import dataclasses
import warnings
from datetime import timedelta
from pathlib import Path

import numpy as np

from squirm.backends.layout import REAL
from squirm.backends.pace import seconds_per_step
from squirm.case import Case, read_case
from squirm.errors import SetupWarning
from squirm.model.box import Box
from squirm.model.checks import ZERO
from squirm.model.particles import Squirmer
from squirm.model.units import QUANTITIES
from squirm.simulation import Simulation

SAMPLE_SIDE, SAMPLE_RADIUS, SAMPLE_SECONDS = 90, 4.0, 0.15


def _expected_seconds(case: Case, radii: np.ndarray) -> float:
    """Scaled from two short runs here: a box of fluid alone, and one with particles."""
    side = int(np.clip(np.cbrt(case.box.volume), 20, SAMPLE_SIDE)) // 10
    crowd = [
        Squirmer(SAMPLE_RADIUS, 10.0 * np.array(k), (1, 2, 3), 1e-3)
        for k in np.ndindex(*[side] * 3)
    ]
    fluid = dataclasses.replace(case.fluid, viscosity=0.5, force=ZERO, velocity=ZERO)
    options = {key: case.physics[key] for key in ("coupling", "precision")}
    options |= {key: case.machine.get(key) for key in ("threads", "kernels")}
    with warnings.catch_warnings(category=SetupWarning, action="ignore"):
        empty, crowded = (
            seconds_per_step(
                Simulation(Box([10 * side] * 3), fluid, sample, **options).run, SAMPLE_SECONDS
            )
            for sample in ([], crowd)
        )
    size = np.array(case.box.size)
    walls = sum(2 * case.box.volume / size[k] for k in range(3) if not case.box.periodic[k])
    spheres_worth = ((radii**2).sum() + walls / (4 * np.pi)) / SAMPLE_RADIUS**2
    per_step = empty * case.box.volume / (10 * side) ** 3 + max(
        crowded - empty, 0
    ) * spheres_worth / len(crowd)
    return case.steps * per_step


def check_case(path: Path, machines: int = 1) -> None:
    case = read_case(path, machines)
    preview, physics = case.preview(), case.physics
    frames = case.steps // (case.output["flow_every"] or case.steps + 1) + 1
    flow_bytes = frames * case.box.volume * (4 * REAL[physics["precision"]].itemsize + 1)

    rows = preview.rows | {"steps": case.steps}
    if case.units:
        for quantity in ("length", "time", "velocity", "force"):
            rows[f"unit of {quantity}"] = (
                f"{case.units.scale(quantity):.4g} {QUANTITIES[quantity][1]}"
            )
    rows["memory"] = f"{preview.bytes / machines / 1e9:.3g} GB" + (
        " a machine" if machines > 1 else ""
    )
    rows["flow output"] = f"{flow_bytes / 1e9:.3g} GB"
    seconds = min(_expected_seconds(case, preview.radii) / machines, 1e12)
    rows["expected time"] = f"about {timedelta(seconds=round(seconds))} on this machine's CPU"

    print(f"{path}, in lattice units")
    for name, value in rows.items():
        print(f"  {name:<20}{value}")
    for text in preview.advice or ["None: it looks sound."]:
        print(f"Advice: {text}")
