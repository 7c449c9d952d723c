"""`summary.json`, and the budget that a job prints."""

import dataclasses
import json
from pathlib import Path
from typing import Any

import numpy as np

from squirm.output.writer import scale
from squirm.simulation import Budget, Simulation
from squirm.storage import files


def budget_entry(budget: Budget) -> dict[str, Any]:
    return {name: np.asarray(v).tolist() for name, v in dataclasses.asdict(budget).items()}


def write_summary(path: Path, sim: Simulation, **entries: Any) -> None:
    speeds = np.linalg.norm(sim.particles.velocity_in_box, axis=1) * scale(sim, "velocity")
    summary = {
        "step": sim.step,
        "time": sim.step * scale(sim, "time"),
        "particles": len(speeds),
        "mean_speed": float(speeds.mean()) if len(speeds) else None,
        "solid_forces": (sim.solids.force * scale(sim, "force")).tolist(),
        "kernels": {"target": sim.target, "threads": sim.threads, "ranks": sim.ranks},
        "warnings": sim.warnings,
        "identity": sim.notes["identity"],
    }
    text = json.dumps(entries | summary | sim.provenance())
    # JSON has no NaN, which a run that blew up can leave.
    files.write_text(
        path, json.dumps(json.loads(text, parse_constant=lambda _: None), indent=1) + "\n"
    )


def describe_budget(start: dict[str, Any], end: dict[str, Any]) -> str:
    gained = np.subtract(end["momentum"], start["momentum"])
    supplied = np.subtract(end["supplied"], start["supplied"])

    change = end["mass"] / start["mass"] - 1

    def vector(values: Any) -> str:
        return "(" + ", ".join(f"{value:.3g}" for value in values) + ")"

    return (
        "Budget, in lattice units\n"
        f"  mass       {end['mass']:.10g}, a change of {change:.1e} of itself\n"
        f"  density    {end['mean_density']:.8f} on average\n"
        f"  momentum   {vector(end['momentum'])}\n"
        f"    supplied by forces and solids   {vector(supplied)}\n"
        f"    unaccounted for                 {vector(gained - supplied)}"
    )
