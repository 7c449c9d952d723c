"""A pusher meets a fixed sphere. Above a threshold of -beta it orbits, and below it scatters.

Two runs bracket each threshold, at 15 % below and above the reference. The swimmer is aimed 20°
off centre, because a strong pusher aimed straighter lingers in front of the obstacle.
"""

import math
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Circle

import squirm
from squirm.plots import drawing
from squirm.validation.parts import Check, Result, Row, Run, balanced_viscosity, follow, select
from squirm.validation.tables import table

RADIUS, CONTACT_GAP, TOLERANCE, LARGEST_SLIP = 4, 0.375, 0.15, 0.1
START_GAP, AIM_ANGLE, ESCAPE_GAP, SAMPLE_TIME, LONGEST_TIME = 2, 0.35, 2, 0.2, 80
QUICK_OBSTACLE = 9
BARRIER_STIFFNESS = 30  # in thrusts: the swimmer sinks about 1 % into the contact gap


def _size(obstacle: float) -> list[int]:
    """The swimmer's periodic images raise the threshold: by over 15 % if they are 12 radii away."""
    return [round(RADIUS * side) for side in (2 * obstacle + 13, 2 * obstacle + 13, 22)]


def _speed(minus_beta: float) -> float:
    return LARGEST_SLIP / (1.5 * (1 + minus_beta / 2))


def _outcome(rows: list[Row]) -> str:
    if abs(rows[-1]["angle"]) > math.pi:
        return "orbits"
    if rows[-1]["gap"] > max(ESCAPE_GAP, 1 + min(row["gap"] for row in rows)):
        return "scatters"
    return "undecided"


def encounter(
    checkpoint: Path, obstacle: float, contact_gap: float, minus_beta: float
) -> list[Row]:
    box, speed = squirm.Box(_size(obstacle), zero_flux=True), _speed(minus_beta)
    centre, viscosity = np.array(box.size) / 2, balanced_viscosity(RADIUS)

    def start() -> squirm.Simulation:
        bearing = np.array([-math.cos(AIM_ANGLE), math.sin(AIM_ANGLE), 0])
        position = centre + RADIUS * (obstacle + 1 + START_GAP) * bearing
        thrust = 6 * math.pi * viscosity * RADIUS * speed * minus_beta
        return squirm.Simulation(
            box,
            squirm.Fluid(viscosity),
            [squirm.Squirmer(RADIUS, position.tolist(), (1, 0, 0), speed, -minus_beta)],
            [squirm.Obstacle(obstacle * RADIUS, centre.tolist())],
            contact=squirm.Barrier(contact_gap * RADIUS, BARRIER_STIFFNESS * thrust),
            precision="single",
        )

    def measure(sim: squirm.Simulation) -> Row:
        x, y, z = (sim.particles.position[0] - centre) / RADIUS
        rows = sim.notes.get("rows", [{"angle": 0.0}])
        turn = math.remainder(math.atan2(y, -x) - rows[-1]["angle"], 2 * math.pi)
        gap = math.hypot(x, y, z) - obstacle - 1
        return {
            "time": sim.step * speed / RADIUS,
            "x": x,
            "y": y,
            "z": z,
            "gap": gap,
            "angle": rows[-1]["angle"] + turn,
        }

    def is_done(rows: list[Row]) -> bool:
        return _outcome(rows) != "undecided" or rows[-1]["time"] > LONGEST_TIME

    return follow(checkpoint, start, round(SAMPLE_TIME * RADIUS / speed), measure, is_done)


def runs(full: bool) -> list[Run]:
    return [
        Run(
            encounter,
            {"obstacle": obstacle, "contact_gap": gap, "minus_beta": round(factor * threshold, 3)},
            math.prod(_size(obstacle)),
            (12 if factor < 1 else 3 * obstacle) * RADIUS / _speed(factor * threshold),
        )
        for obstacle, gap, threshold, _ in table(
            "orbit_thresholds", contact_gap=CONTACT_GAP
        ).tolist()
        if full or obstacle == QUICK_OBSTACLE
        for factor in (1 - TOLERANCE, 1 + TOLERANCE)
    ]


def _threshold(result: Result) -> float:
    return table(
        "orbit_thresholds", obstacle=result["obstacle"], contact_gap=result["contact_gap"]
    )["minus_beta"][0]


def judge(results: list[Result]) -> list[Check]:
    checks = []
    for result in results:
        threshold, outcome = _threshold(result), _outcome(result.rows)
        expected = "orbits" if result["minus_beta"] > threshold else "scatters"
        name = f"obstacle of {result['obstacle']:g} R, -beta = {result['minus_beta']:g}"
        checks.append(
            Check(
                name,
                outcome,
                f"{expected}: threshold {threshold:g}",
                f"± {TOLERANCE:.0%}",
                outcome == expected,
            )
        )
    return checks


def draw(results: list[Result]) -> Figure:
    figure, (paths, thresholds) = drawing.new_figure(1, 2, 12, 4.8)
    shown = select(results, obstacle=QUICK_OBSTACLE) or select(
        results, obstacle=results[0]["obstacle"]
    )
    paths.add_patch(Circle((0, 0), shown[0]["obstacle"], color=drawing.SOLID_COLOUR))
    for result in shown:
        paths.plot(result["x"], result["y"], label=f"β = {-result['minus_beta']:g}")
    paths.set(xlabel="x / R", ylabel="y / R", aspect="equal")
    paths.legend(loc="center")

    dipole, paper = (table("paper_orbit", model=model) for model in ("point dipole", "squirmer"))
    exact, weak = (
        table("orbit_thresholds", contact_gap=results[0]["contact_gap"]),
        np.array([0.25, 1.4]),
    )
    thresholds.loglog(weak, 1024 / (81 * weak**2), color="0.5", label="point dipole, small β")
    thresholds.plot(
        dipole["minus_beta"], dipole["obstacle"], ".", color="0.5", label="point dipole"
    )
    thresholds.errorbar(
        paper["minus_beta"],
        paper["obstacle"],
        xerr=paper["error"],
        fmt="C2s",
        markersize=3,
        label="paper, gap not stated",
    )
    thresholds.plot(
        exact["minus_beta"],
        exact["obstacle"],
        "k.--",
        linewidth=1,
        label=f"Stokes flow, gap {results[0]['contact_gap']} R",
    )
    for outcome, style in (("scatters", "C0x"), ("orbits", "C1o"), ("undecided", "C3^")):
        if found := [r for r in results if _outcome(r.rows) == outcome]:
            thresholds.plot(
                [r["minus_beta"] for r in found],
                [r["obstacle"] for r in found],
                style,
                fillstyle="none",
                label=f"squirm: {outcome}",
            )
    thresholds.set(xlabel="-β", ylabel="obstacle radius / R")
    thresholds.legend(fontsize="small")
    return figure
