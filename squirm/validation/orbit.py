"""A pusher meets a fixed sphere. Above a threshold of -beta it orbits, and below it scatters.

Direct runs, at half and twice the threshold, show both outcomes. The threshold itself is too
sensitive to compressibility for a direct run at an affordable speed. It comes from the simulated
motion of a very slow swimmer at several gaps, integrated into paths and bisected.
"""

import math
from collections.abc import Callable
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Circle
from scipy.interpolate import PchipInterpolator

import squirm
from squirm.plots import drawing
from squirm.validation.mobility import Probe
from squirm.validation.parts import Check, Result, Row, Run, follow, near, select
from squirm.validation.tables import table

RADIUS, CONTACT_GAP, TOLERANCE, QUICK_OBSTACLE, SHOWN_OBSTACLE = 4, 0.375, 0.15, 9, 6.25
# Aimed straighter, a strong pusher only lingers longer in front of the obstacle.
START_GAP, AIM_ANGLE, LONGEST_TIME = 2, 0.35, 100
VISCOSITY, LARGEST_SLIP, SAMPLE_TIME = 0.8, 0.1, 0.1
BARRIER_STIFFNESS = 30  # in thrusts: the swimmer sinks about 1 % into the contact gap
GAPS, PLACEMENTS = (CONTACT_GAP, 0.75, 1.5, 3), 4
COEFFICIENTS = ("n1", "t1", "w1", "n2", "t2", "w2")


def _outcome(angle: float, gap: float) -> str:
    if abs(angle) > math.pi:
        return "orbits"
    return "scatters" if gap > START_GAP + 0.5 else "undecided"


def _size(obstacle: float) -> list[int]:
    return [round(RADIUS * side) for side in (2 * obstacle + 9, 2 * obstacle + 9, 16)]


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


def _probe(obstacle: float, gap: float, mode: int) -> Probe:
    """The second mode's flow reaches further, so it needs the larger box."""
    side = 2 * obstacle + 9 if mode == 1 else max(2 * obstacle + 14, 32)
    return Probe(RADIUS, gap, (0.3, 0.1, 0.6), side, settling_times=1.5)


def _placements(gap: float, mode: int) -> int:
    """The lattice gives the second mode a false spin at any gap, which a path averages out."""
    return PLACEMENTS if mode == 2 and gap < START_GAP else 1


def mobility(_: Path, obstacle: float, gap: float, mode: int, placement: int) -> list[Row]:
    """The placements are spread over the part of an orbit that the lattice does not repeat."""
    tilt = (placement + 0.5) / PLACEMENTS * math.pi / 2
    return [_probe(obstacle, gap, mode).beside_sphere(obstacle, False, [mode], tilt)]


def _reference(obstacle: float) -> float:
    return float(
        table("orbit_thresholds", obstacle=obstacle, contact_gap=CONTACT_GAP)["minus_beta"][0]
    )


def runs(full: bool) -> list[Run]:
    planned = []
    for minus_beta in (_reference(SHOWN_OBSTACLE) / 2, _reference(SHOWN_OBSTACLE) * 2):
        settings = {"obstacle": SHOWN_OBSTACLE, "minus_beta": minus_beta}
        planned.append(
            Run(
                encounter,
                settings,
                math.prod(_size(SHOWN_OBSTACLE)),
                15 * RADIUS / _speed(minus_beta),
            )
        )
    for obstacle in np.unique(table("orbit_thresholds")["obstacle"]).tolist():
        for gap, mode in (
            (g, m) for g in GAPS for m in (1, 2) if full or obstacle == QUICK_OBSTACLE
        ):
            probe = _probe(obstacle, gap, mode)
            for placement in range(_placements(gap, mode)):
                settings = {"obstacle": obstacle, "gap": gap, "mode": mode, "placement": placement}
                planned.append(Run(mobility, settings, probe.cells**3, probe.steps))
    return planned


def threshold(obstacle: float, coefficients: Callable[[float], np.ndarray]) -> float:
    """The least -beta that orbits, if the motion at each gap has these COEFFICIENTS."""

    def orbits(beta: float, time_step: float = 0.01) -> bool:
        gap, angle, tilt = (
            float(START_GAP),
            AIM_ANGLE,
            math.pi - AIM_ANGLE,
        )  # tilt is from the normal
        for _ in range(round(LONGEST_TIME / time_step)):
            n1, t1, w1, n2, t2, w2 = coefficients(gap)
            cx, cz = math.sin(tilt), math.cos(tilt)
            circling = (t1 + t2 * beta * cz) * cx / (obstacle + 1 + gap)
            gap = max(gap + time_step * (n1 * cz + n2 * beta * (3 * cz**2 - 1) / 2), CONTACT_GAP)
            angle += time_step * circling
            tilt += time_step * ((w1 + w2 * beta * cz) * cx - circling)
            if _outcome(angle, gap) != "undecided":
                break
        return _outcome(angle, gap) == "orbits"

    low, high = 3.0, 48.0
    for _ in range(10):
        middle = math.sqrt(low * high)
        low, high = (low, middle) if orbits(-middle) else (middle, high)
    return high


def _thresholds(results: list[Result]) -> dict[float, float]:
    """For each obstacle that has all its runs."""
    found = {}
    for obstacle in dict.fromkeys(result["obstacle"] for result in results):
        samples = [
            [
                [r[key][0] for r in select(results, obstacle=obstacle, gap=gap, mode=int(key[1]))]
                for key in COEFFICIENTS
            ]
            for gap in GAPS
        ]
        needed = [[_placements(gap, int(key[1])) for key in COEFFICIENTS] for gap in GAPS]
        if [[len(values) for values in row] for row in samples] == needed:
            curve = PchipInterpolator(
                np.log(GAPS), [[np.mean(values) for values in row] for row in samples]
            )
            found[obstacle] = threshold(obstacle, lambda gap, curve=curve: curve(math.log(gap)))  # type: ignore[misc]
    return found


def _direct(results: list[Result]) -> list[Result]:
    return [result for result in results if "minus_beta" in result.settings]


def judge(results: list[Result]) -> list[Check]:
    checks = []
    for result in _direct(results):
        outcome = _outcome(result["angle"][-1], result["gap"][-1])
        expected = "orbits" if result["minus_beta"] > _reference(result["obstacle"]) else "scatters"
        name = (
            f"obstacle of {result['obstacle']:g} R: direct run at -beta = {result['minus_beta']:g}"
        )
        checks.append(Check(name, outcome, expected, "the same", outcome == expected))
    for obstacle, found in _thresholds(results).items():
        name = f"obstacle of {obstacle:g} R: threshold of -beta"
        checks.append(near(name, found, _reference(obstacle), TOLERANCE, relative=True))
    return checks


def draw(results: list[Result]) -> Figure:
    figure, (paths, axes) = drawing.new_figure(1, 2, 12, 4.8)
    paths.add_patch(Circle((0, 0), SHOWN_OBSTACLE, color=drawing.SOLID_COLOUR))
    for result in _direct(results):
        paths.plot(result["x"], result["y"], label=f"β = {-result['minus_beta']:g}")
        paths.legend(loc="center")
    paths.set(xlabel="x / R", ylabel="y / R", aspect="equal", title="direct runs")

    dipole, paper = (table("paper_orbit", model=model) for model in ("point dipole", "squirmer"))
    exact, weak = table("orbit_thresholds", contact_gap=CONTACT_GAP), np.array([0.25, 1.4])
    found = _thresholds(results)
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
    axes.plot(
        list(found.values()), list(found), "C1o", fillstyle="none", label="squirm, the same gap"
    )
    axes.set(xlabel="-β", ylabel="obstacle radius / R", title="thresholds")
    axes.legend(fontsize="small")
    return figure
