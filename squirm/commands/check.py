"""`squirm check`: a case's lattice numbers and cost, without running it."""

import warnings
from datetime import timedelta
from pathlib import Path

import numpy as np

from squirm.backends.kernels import open_kernels
from squirm.backends.layout import REAL
from squirm.bench.timing import seconds_per_step
from squirm.case import Case, read_case
from squirm.engine.advice import peclet_numbers, shear_numbers
from squirm.engine.bodies import link_radii
from squirm.engine.footprint import needed_bytes
from squirm.engine.setup import Setup
from squirm.errors import SetupWarning
from squirm.model.box import Box
from squirm.model.fluid import Fluid
from squirm.model.particles import Squirmer
from squirm.model.pores import describe_pores
from squirm.model.solids import Wall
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
    fluid = Fluid(0.5, temperature=case.fluid.temperature)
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
    with case.root.blame():
        setup = Setup(case.state(), open_kernels(case.machine.get("kernels")))
    particles, physics = setup.particles, case.physics
    radii, numbers = link_radii(particles), setup.numbers(particles)
    memory = needed_bytes(case.box.volume, radii, physics["precision"])
    frames = case.steps // (case.output["flow_every"] or case.steps + 1) + 1
    flow_bytes = frames * case.box.volume * (4 * REAL[physics["precision"]].itemsize + 1)

    solids = setup.geometry.solids
    rows = {
        "box": case.box,
        "fluid": case.fluid,
        "solids": list(solids) if len(solids) <= 8 else f"{len(solids)}, first {solids[0]}",
        "method": setup.kernels.description,
        "steps": case.steps,
    }
    if any(not isinstance(solid, Wall) for solid in solids):
        porosity, rows["the fluid"] = describe_pores(setup.geometry)
        rows["porosity"] = f"{porosity:.3f}"
    rows["particles"] = len(radii)
    if len(radii):
        slip = np.abs(particles["slip"]).max(axis=0)
        rows["radius"] = f"{particles['radius'].min():g} to {particles['radius'].max():g} cells"
        if (aspects := particles["aspect"]).min() != 1 or aspects.max() != 1:
            rows["aspect"] = f"{aspects.min():g} to {aspects.max():g}"
        if particles["table"].any():
            rows["slip's expansion"] = f"off by {particles['table_error'].max():.2%}"
        rows["volume fraction"] = f"{particles['volume'].sum() / case.box.volume:.3g} of the box"
        rows["largest slip modes"] = ", ".join(f"{amplitude:.3g}" for amplitude in slip)
        picked = setup.state.picked_barrier
        rows["contact"] = f"auto: {picked}" if physics["contact"] == "auto" else physics["contact"]
    rows["Reynolds number"], rows["Mach number"] = f"{numbers.reynolds:.3g}", f"{numbers.mach:.3g}"
    if case.box.shear_rate:
        reynolds, mach = shear_numbers(particles, case.fluid.viscosity, case.box)
        rows["shear"] = f"Reynolds number {reynolds:.3g}, Mach number {mach:.3g}"
    if temperature := case.fluid.temperature:
        peclet = peclet_numbers(particles, case.fluid.viscosity, temperature).max(initial=0)
        rows["kT"], rows["Péclet number"] = f"{temperature:.3g}", f"{peclet:.3g}"
    if case.units:
        for quantity in ("length", "time", "velocity", "force"):
            rows[f"unit of {quantity}"] = (
                f"{case.units.scale(quantity):.4g} {QUANTITIES[quantity][1]}"
            )
    rows["memory"] = f"{memory / machines / 1e9:.3g} GB" + (" a machine" if machines > 1 else "")
    rows["flow output"] = f"{flow_bytes / 1e9:.3g} GB"
    seconds = min(_expected_seconds(case, radii) / machines, 1e12)
    rows["expected time"] = f"about {timedelta(seconds=round(seconds))} on this machine's CPU"

    print(f"{path}, in lattice units")
    for name, value in rows.items():
        print(f"  {name:<20}{value}")
    for text in setup.advice(particles) or ["None: it looks sound."]:
        print(f"Advice: {text}")
