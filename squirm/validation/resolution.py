"""The mean speed and its fluctuation against the radius and the box, for both couplings."""

import itertools
import math
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

import squirm
from squirm.plots import drawing
from squirm.validation.parts import COUPLINGS, Check, Result, Row, Run, below, follow, near, select
from squirm.validation.tables import table

VISCOSITY, SPEED_TIMES_RADIUS, BETA = 0.8, 0.008, 5
EVERY = 3  # odd, to see both phases of anything that alternates
QUICK_SIZES = ((10, 4), (10, 6), (10, 8), (15, 4), (20, 4))


def _settling_steps(side: int) -> float:
    return 200 + 5 * side**2 / (40 * VISCOSITY)


def speed(checkpoint: Path, coupling: str, body: str, box: int, radius: int) -> list[Row]:
    """Over one cell of travel, once the flow has settled."""
    side, free_speed = box * radius, SPEED_TIMES_RADIUS / radius
    centre, stokes = (side / 2,) * 3, 6 * math.pi * VISCOSITY * radius * free_speed
    particle = (
        squirm.Squirmer(radius, centre, (1, 0, 0), free_speed, BETA)
        if body == "squirmer"
        else squirm.Sphere(radius, centre, force=(stokes, 0, 0))
    )

    def start() -> squirm.Simulation:
        return squirm.Simulation(
            squirm.Box((side,) * 3),
            squirm.Fluid(VISCOSITY),
            [particle],
            coupling=coupling,
            precision="single",
        )

    def measure(sim: squirm.Simulation) -> Row:
        return {
            "x": sim.particles.position[0, 0],
            "speed": sim.particles.velocity[0, 0] / free_speed,
        }

    first = math.ceil(_settling_steps(side) / EVERY)
    most = first + 3 / free_speed / EVERY  # ends a run whose particle hardly moves

    def is_done(rows: list[Row]) -> bool:
        return len(rows) > first and (rows[-1]["x"] - rows[first]["x"] >= 1 or len(rows) > most)

    speeds = [row["speed"] for row in follow(checkpoint, start, EVERY, measure, is_done)[first:-1]]
    return [{"mean": float(np.mean(speeds)), "deviation": float(np.std(speeds))}]


def runs(full: bool) -> list[Run]:
    return [
        Run(
            speed,
            {"coupling": coupling, "body": body, "box": box, "radius": radius},
            (box * radius) ** 3,
            _settling_steps(box * radius) + 1.2 * radius / SPEED_TIMES_RADIUS,
        )
        for body, box, radius, *_ in table("paper_resolution").tolist()
        if full or (box, radius) in QUICK_SIZES
        for coupling in COUPLINGS
    ]


def judge(results: list[Result]) -> list[Check]:
    checks = []
    for result in select(results, coupling="bounce-back"):
        size = {key: result[key] for key in ("body", "box", "radius")}
        paper, deviation = table("paper_resolution", **size)[0], result["deviation"][0]
        name = "{body}, R = {radius}, L = {box} R".format(**size)
        checks.append(near(f"{name}: bounce-back's mean", result["mean"][0], paper["mean"], 0.015))
        if size["body"] == "squirmer":
            checks.append(
                near(
                    f"{name}: bounce-back's fluctuation",
                    deviation,
                    paper["deviation"],
                    0.3,
                    relative=True,
                )
            )
        for default in select(results, coupling="multireflection", **size):
            checks.append(
                below(
                    f"{name}: the default's fluctuation",
                    default["deviation"][0],
                    deviation,
                    "bounce-back",
                )
            )
    return checks


def draw(results: list[Result]) -> Figure:
    figure, panels = drawing.new_figure(2, 2, 11, 7.5, sharex=True)
    boxes = {10: "o", 15: "^", 20: "s"}
    for (column, body), (row, key) in itertools.product(
        enumerate(("squirmer", "passive")), enumerate(("mean", "deviation"))
    ):
        axes = panels[row, column]
        for box, marker in boxes.items():
            paper = table("paper_resolution", body=body, box=box)
            axes.plot(
                paper["radius"],
                paper[key],
                marker,
                color="black",
                fillstyle="none",
                markersize=9,
                label=f"paper, L = {box} R",
            )
            for colour, coupling in zip(("C1", "C0"), COUPLINGS, strict=True):
                found = select(results, body=body, box=box, coupling=coupling)
                label = coupling if box == 10 else None
                axes.plot(
                    [r["radius"] for r in found],
                    [r[key][0] for r in found],
                    f"{colour}{marker}-",
                    markersize=5,
                    label=label,
                )
        axes.set(ylabel=f"{key} of $v / v_0$", yscale="log" if row else "linear")
        panels[0, column].set_title(
            f"squirmer, β = {BETA}" if body == "squirmer" else "dragged sphere"
        )
        panels[1, column].set_xlabel("R (cells)")
    panels[0, 0].legend()
    return figure
