"""Walls that slip, a free surface, and the measures of a monolayer."""

import math
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

import squirm
from squirm import analysis
from squirm.plots import drawing
from squirm.validation import frozen
from squirm.validation.parts import Check, Result, Row, Run, below, made_by, near, select
from squirm.validation.tables import table

WIDTH, RADIUS, SIDE, BETA = 16, 4, 56, 1
LATTICES: dict[str, Any] = {  # the cell, its points, and the first shells' distances and counts
    "square": ((10, 10), [(0, 0)], {10: 4, 200**0.5: 4, 20: 4}, 0),
    "triangular": ((10, 300**0.5), [(0, 0), (0.5, 0.5)], {10: 6, 300**0.5: 6, 20: 6}, 1),
}


def slit(_: Path, length: float, viscosity: float) -> list[Row]:
    walls, half = (
        [squirm.Wall("z", side, slip_length=length) for side in ("low", "high")],
        WIDTH / 2,
    )
    box, force = squirm.Box((4, 4, WIDTH), (True, True, False)), 1e-7
    sim = squirm.Simulation(box, squirm.Fluid(viscosity, force=(force, 0, 0)), solids=walls)
    sim.run(round(12 * half * (half + length) / viscosity))
    z = np.arange(WIDTH) + 0.5 - half
    exact = force * (half**2 - z**2 + 2 * half * length) / (2 * viscosity)
    return [{"error": np.abs(sim.flow.velocity[0, 0, :, 0] / exact - 1).max()}]


def under_surface(_: Path, gap: float, tilt: float) -> list[Row]:
    """The far wall is at rest, and the table's fluid too. So the mean flow is held at zero."""
    t, place = (
        math.radians(tilt),
        (*(SIDE / 2 + frozen.placement(round(tilt) % 7)[:2]), RADIUS * (1 + gap)),
    )
    sim = frozen.settled(
        squirm.Box([SIDE] * 3, (True, True, False), zero_flux=True),
        1.5,
        [squirm.Squirmer(RADIUS, place, (math.cos(t), 0, math.sin(t)), frozen.SPEED, BETA)],
        1500,
        solids=[squirm.Wall("z", "low", slip_length=math.inf)],
    )
    k, (c, s) = table("free_slip_plane", gap=gap)[0], (math.cos(t), math.sin(t))
    exact = 1.5 * np.array(
        [
            c * k["x1"] + BETA * s * c * k["x2"],
            s * k["z1"] + BETA * (3 * s**2 - 1) / 2 * k["z2"],
            c * k["w1"] + BETA * s * c * k["w2"],
        ]
    )
    state = sim.particles
    found = np.r_[state.velocity[0, ::2], RADIUS * state.angular_velocity[0, 1]] / frozen.SPEED
    return [{"found": a, "exact": b} for a, b in zip(found, exact, strict=True)]


def lattice(checkpoint: Path, name: str) -> list[Row]:
    """Through a trajectory's file. The rows fit the box to 0.002 of a spacing."""
    cell, basis, shells, _ = LATTICES[name]
    rows = 15 if name == "triangular" else 26
    places = [np.add(k, b) * cell for k in np.ndindex(8, rows) for b in basis]
    box = squirm.Box((80, 260, 10))
    writer = squirm.TrajectoryCSV(checkpoint.with_suffix(".csv"), 1, overwrite=True)
    beads = [squirm.Sphere(RADIUS, (x, y * 260 / (rows * cell[1]), 5)) for x, y in places]
    writer.write(squirm.Simulation(box, squirm.Fluid(1), beads, writers=[writer]))
    run = analysis.load(writer.path)
    r, g = analysis.pair_correlation(run, reach=21, bins=100, plane="xy")
    counts = g * 2 * np.pi * r * (r[1] - r[0]) * (len(beads) - 1) / (80 * 260)
    order = analysis.hexatic_order(run, plane="xy")[0]
    return [
        {"found": counts[np.abs(r - k) < 0.25].sum(), "all": counts.sum(), "order": order}
        for k in shells
    ]


def runs(full: bool) -> list[Run]:
    return [
        *(
            Run(slit, {"length": k, "viscosity": v}, 300, 2e4)
            for k in (0.2, 3, 40)
            for v in (0.1, 1.5)
        ),
        *(
            Run(under_surface, {"gap": gap, "tilt": tilt}, SIDE**3, 1500)
            for gap in (0.125, 0.5, 1, 2)[: 4 if full else 2]
            for tilt in (-90, -45, 0, 30, 90)
        ),
        *(Run(lattice, {"name": name}, 2e5, 1) for name in LATTICES),
    ]


def judge(results: list[Result]) -> list[Check]:
    checks = [
        below(f"slit, l = {r['length']}, ν = {r['viscosity']}: worst error", r["error"][0], 0.005)
        for r in made_by(results, slit)
    ]
    for gap in sorted({r["gap"] for r in made_by(results, under_surface)}):
        worst = max(np.abs(r["found"] - r["exact"]).max() for r in select(results, gap=gap))
        checks.append(
            below(f"free surface, gap {gap} R: worst error of U or Ω R, / v0", worst, 0.03)
        )
    for r in made_by(results, lattice):
        *_, shells, order = LATTICES[r["name"]]
        for (distance, count), found in zip(shells.items(), r["found"], strict=True):
            checks.append(near(f"{r['name']}: neighbours at {distance:.3g}", found, count, 1e-9))
        checks.append(near(f"{r['name']}: all neighbours", r["all"][0], sum(shells.values()), 1e-9))
        checks.append(near(f"{r['name']}: hexatic order", r["order"][0], order, 1e-4))
    return checks


def draw(results: list[Result]) -> Figure:
    figure, panels = drawing.new_figure(1, 3, 13, 3.8)
    for k, (axes, label) in enumerate(zip(panels, ("Ux", "Uz", "Ωy R"), strict=True)):
        for n, gap in enumerate(sorted({r["gap"] for r in made_by(results, under_surface)})):
            own = sorted(select(results, gap=gap), key=lambda r: r["tilt"])
            for key, style in (("exact", f"C{n}-"), ("found", f"C{n}o")):
                name = f"gap {gap} R" if key == "found" else None
                axes.plot([r["tilt"] for r in own], [r[key][k] for r in own], style, label=name)
            axes.legend()
        axes.set(xlabel="tilt from the surface (degrees)", ylabel=f"{label} / v0")
    panels[1].set_title("under a free surface; lines join the exact values")
    return figure
