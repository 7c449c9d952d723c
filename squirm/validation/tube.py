"""A neutral squirmer oscillates in the paper's tube, 20/3 R wide and 3π R long, at zero flux."""

import math
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

import squirm
from squirm.plots import drawing
from squirm.validation.parts import Check, Result, Row, Run, balanced_viscosity, follow, near
from squirm.validation.tables import table

SPEED, TUBE_RADIUS, LENGTH = 0.02, 10 / 3, 3 * math.pi
SAMPLE_TIME, LONGEST_TIME = 0.2, 100  # in R / v0


def _crossings(x: np.ndarray, y: np.ndarray) -> np.ndarray:
    k = np.flatnonzero(np.diff(np.signbit(y)))
    return x[k] - y[k] * (x[k + 1] - x[k]) / (y[k + 1] - y[k])


def oscillation(checkpoint: Path, radius: float, offset: float) -> list[Row]:
    """Until the swimmer has crossed the axis twice."""
    width = math.ceil(2 * TUBE_RADIUS * radius)
    box = squirm.Box((round(LENGTH * radius), width, width), zero_flux=True)

    def start() -> squirm.Simulation:
        swimmer = squirm.Squirmer(
            radius, (0, width / 2 + offset * radius, width / 2), (1, 0, 0), SPEED
        )
        fluid, tube = squirm.Fluid(balanced_viscosity(radius)), squirm.Tube(TUBE_RADIUS * radius)
        return squirm.Simulation(box, fluid, [swimmer], [tube], precision="single")

    def measure(sim: squirm.Simulation) -> Row:
        x, y, _ = sim.particles.position[0]
        return {"time": sim.step * SPEED / radius, "x": x / radius, "y": (y - width / 2) / radius}

    def is_done(rows: list[Row]) -> bool:
        path = Result({}, rows)
        return len(_crossings(path["x"], path["y"])) >= 2 or rows[-1]["time"] > LONGEST_TIME

    return follow(checkpoint, start, round(SAMPLE_TIME * radius / SPEED), measure, is_done)


def runs(full: bool) -> list[Run]:
    radius = 9 if full else 4
    cells = 2 * math.pi * TUBE_RADIUS**2 * LENGTH * radius**3  # the wall's links double the cost
    return [
        Run(
            oscillation, {"radius": radius, "offset": offset}, cells, 0.75 * period * radius / SPEED
        )
        for offset, _, period, _ in table("tube_waves").tolist()
    ]


def judge(results: list[Result]) -> list[Check]:
    checks = []
    for result in results:
        offset, crossings = result["offset"], _crossings(result["x"], result["y"])
        name, exact = (
            f"R = {result['radius']}, offset {offset}",
            table("tube_waves", offset=offset)[0],
        )
        wavelength = 2 * (crossings[1] - crossings[0]) if len(crossings) > 1 else math.nan
        checks.append(
            near(f"{name}: wavelength / R", wavelength, exact["wavelength"], 0.03, relative=True)
        )
        checks.append(
            near(f"{name}: amplitude / R", -result["y"].min(), offset, 0.03, relative=True)
        )
    return checks


def draw(results: list[Result]) -> Figure:
    figure, axes = drawing.new_figure(1, 1, 10, 4.2)
    for index, result in enumerate(results):
        offset = result["offset"]
        quarters = table("tube_waves", offset=offset)[0]["wavelength"] * np.arange(4) / 4
        axes.plot(result["x"], result["y"], label=f"offset {offset}")
        axes.plot(
            quarters,
            [offset, 0, -offset, 0],
            "k+",
            markersize=9,
            label=None if index else "boundary elements",
        )
    for side in (-1, 1):
        axes.axhline(
            side * (TUBE_RADIUS - 1),
            color="0.6",
            linestyle=":",
            label="contact" if side > 0 else None,
        )
    axes.set(xlabel="x / R", ylabel="y / R", title=f"R = {results[0]['radius']} cells")
    figure.legend(loc="outside right center", fontsize="small")
    return figure
