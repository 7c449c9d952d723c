"""A pusher meets a fixed sphere. Above a threshold of -beta it orbits, and below it scatters.

Each run swims at the obstacle until it has gone halfway round, or has left. Together they bisect
the threshold.
"""

import math
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Circle

import squirm
from squirm.plots import drawing
from squirm.validation.parts import Check, Result, Row, Run, follow, select
from squirm.validation.tables import table

RADIUS, CONTACT_GAP, TOLERANCE, QUICK_OBSTACLE, OBSTACLES = 4, 0.375, 0.15, 9, (9, 12)
# Of the reference's threshold: the ends of the range allowed, and its middle.
BRACKET, BISECTIONS = (1 - TOLERANCE, 1 + TOLERANCE), (1,)
# Aimed straighter, a strong pusher only lingers longer in front of the obstacle.
START_GAP, AIM_ANGLE, LONGEST_TIME = 2, 0.35, 100
# Twice this slip, or a box that is narrower than the obstacle, lets the swimmer go too early.
VISCOSITY, LARGEST_SLIP, MARGIN, SAMPLE_TIME = 0.8, 0.025, 9, 0.1
BARRIER_STIFFNESS = 30  # in thrusts: the swimmer sinks about 1 % into the contact gap


def _outcome(angle: float, gap: float) -> str:
    if abs(angle) > math.pi:
        return "orbits"
    return "scatters" if gap > START_GAP + 0.5 else "undecided"


def _size(obstacle: float) -> list[int]:
    return [round(RADIUS * (2 * obstacle + MARGIN))] * 3


def _speed(minus_beta: float) -> float:
    return LARGEST_SLIP / (1.5 * (1 + minus_beta / 2))


def encounter(checkpoint: Path, obstacle: float, minus_beta: float) -> list[Row]:
    box, speed = squirm.Box(_size(obstacle), zero_flux=True), _speed(minus_beta)
    centre = np.array(box.size) / 2

    def start() -> squirm.Simulation:
        bearing = np.array([-math.cos(AIM_ANGLE), math.sin(AIM_ANGLE), 0])
        position = centre + RADIUS * (obstacle + 1 + START_GAP) * bearing
        thrust = 6 * math.pi * VISCOSITY * RADIUS * speed * minus_beta
        return squirm.Simulation(
            box,
            squirm.Fluid(VISCOSITY),
            [squirm.Squirmer(RADIUS, position.tolist(), (1, 0, 0), speed, -minus_beta)],
            [squirm.Obstacle(obstacle * RADIUS, centre.tolist())],
            contact=squirm.Barrier(CONTACT_GAP * RADIUS, BARRIER_STIFFNESS * thrust),
            precision="single",
        )

    def measure(sim: squirm.Simulation) -> Row:
        x, y, z = (sim.particles.position[0] - centre) / RADIUS
        last = sim.notes.get("rows", [{"angle": 0.0}])[-1]["angle"]
        angle = last + math.remainder(math.atan2(y, -x) - last, 2 * math.pi)
        gap = math.hypot(x, y, z) - obstacle - 1
        return {"time": sim.step * speed / RADIUS, "x": x, "y": y, "gap": gap, "angle": angle}

    def is_done(rows: list[Row]) -> bool:
        last = rows[-1]
        return _outcome(last["angle"], last["gap"]) != "undecided" or last["time"] > LONGEST_TIME

    return follow(checkpoint, start, round(SAMPLE_TIME * RADIUS / speed), measure, is_done)


def _reference(obstacle: float) -> float:
    row = table("orbit_thresholds", obstacle=obstacle, contact_gap=CONTACT_GAP)[0]
    return float(row["minus_beta"])


def runs(full: bool) -> list[Run]:
    return [
        Run(
            encounter,
            {"obstacle": obstacle, "minus_beta": minus_beta},
            math.prod(_size(obstacle)),
            25 * RADIUS / _speed(minus_beta),
        )
        for obstacle in (OBSTACLES if full else [QUICK_OBSTACLE])
        for share in BRACKET + BISECTIONS * full
        for minus_beta in [round(share * _reference(obstacle), 2)]
    ]


def _brackets(results: list[Result]) -> dict[float, tuple[float, float]]:
    """For each obstacle, the largest -beta that does not orbit, and the least that does."""
    found = {}
    for obstacle in dict.fromkeys(result["obstacle"] for result in results):
        orbits = {
            r["minus_beta"]: _outcome(r["angle"][-1], r["gap"][-1]) == "orbits"
            for r in select(results, obstacle=obstacle)
        }
        low = max((beta for beta in orbits if not orbits[beta]), default=0)
        found[obstacle] = low, min((beta for beta in orbits if orbits[beta]), default=math.inf)
    return found


def judge(results: list[Result]) -> list[Check]:
    checks = []
    for obstacle, (low, high) in _brackets(results).items():
        exact, name = _reference(obstacle), f"obstacle of {obstacle:g} R: threshold of -beta"
        least, most = (round(share * exact, 2) for share in BRACKET)
        passed = least <= low < high <= most
        checks.append(
            Check(name, f"{low:g} to {high:g}", f"{exact:g}", f"± {TOLERANCE:.0%}", passed)
        )
    return checks


def draw(results: list[Result]) -> Figure:
    figure, (paths, axes) = drawing.new_figure(1, 2, 12, 4.8)
    shown = results[0]["obstacle"]
    paths.add_patch(Circle((0, 0), shown, color=drawing.SOLID_COLOUR))
    for result in select(results, obstacle=shown):
        paths.plot(result["x"], result["y"], label=f"β = {-result['minus_beta']:g}")
        paths.legend(loc="center")
    paths.set(xlabel="x / R", ylabel="y / R", aspect="equal", title="direct runs")

    dipole, paper = (table("paper_orbit", model=model) for model in ("point dipole", "squirmer"))
    exact, weak = table("orbit_thresholds", contact_gap=CONTACT_GAP), np.array([0.25, 1.4])
    axes.loglog(weak, 1024 / (81 * weak**2), color="0.5", label="point dipole, small β")
    axes.plot(dipole["minus_beta"], dipole["obstacle"], ".", color="0.5", label="point dipole")
    axes.errorbar(
        paper["minus_beta"],
        paper["obstacle"],
        xerr=paper["error"],
        fmt="C2s",
        markersize=3,
        label="paper, gap not stated",
    )
    axes.plot(
        exact["minus_beta"],
        exact["obstacle"],
        "k.--",
        linewidth=1,
        label=f"Stokes flow, gap {CONTACT_GAP} R",
    )
    for index, (obstacle, bracket) in enumerate(_brackets(results).items()):
        label = None if index else "squirm's direct runs, the same gap"
        axes.plot(bracket, [obstacle] * 2, "C1|-", linewidth=2, label=label)
    axes.set(xlabel="-β", ylabel="obstacle radius / R", title="thresholds")
    axes.legend(fontsize="small")
    return figure
