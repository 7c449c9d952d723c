"""Two pullers pass each other, from 12 radii apart, in the paper's periodic cube of 27.8 radii."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

import squirm
from squirm.plots import drawing
from squirm.validation.parts import Check, Result, Row, Run, balanced_viscosity, below, follow
from squirm.validation.tables import table

BOX, BETA, SPEED, OFFSETS = 250 / 9, 5, 0.015, (1, 2, 3, 5, 10)
SAMPLE_TIME = 0.1  # in R / v0


def _reference(offset: float) -> np.ndarray:
    rows = table("pair_paths", offset=offset)
    return rows[np.isfinite(rows["box"])]


def passing(checkpoint: Path, radius: float, offset: float) -> list[Row]:
    side, end = round(BOX * radius), _reference(offset)["time"][-1]
    # Off the lattice's planes of symmetry, where the result is typical rather than special.
    middle, apart = side / 2 + np.array([0.1, 0.2, 0.5]), radius * np.array([-6, offset / 2, 0])

    def start() -> squirm.Simulation:
        pair = [
            squirm.Squirmer(radius, (middle + s * apart).tolist(), (s, 0, 0), SPEED, BETA)
            for s in (1, -1)
        ]
        return squirm.Simulation(
            squirm.Box((side,) * 3),
            squirm.Fluid(balanced_viscosity(radius)),
            pair,
            precision="single",
        )

    def measure(sim: squirm.Simulation) -> Row:
        (x, y, z), (ex, ey, _) = (
            (sim.particles.position[0] - middle) / radius,
            sim.particles.direction[0],
        )
        return {
            "time": sim.step * SPEED / radius,
            "x": x,
            "y": y,
            "z": z,
            "heading": np.arctan2(ey, ex),
        }

    return follow(
        checkpoint,
        start,
        round(SAMPLE_TIME * radius / SPEED),
        measure,
        lambda rows: rows[-1]["time"] >= end,
    )


def runs(full: bool) -> list[Run]:
    radius = 9 if full else 3
    return [
        Run(
            passing,
            {"radius": radius, "offset": offset},
            (BOX * radius) ** 3,
            _reference(offset)["time"][-1] * radius / SPEED,
        )
        for offset in OFFSETS
    ]


def judge(results: list[Result]) -> list[Check]:
    checks = []
    for result in results:
        exact, name = (
            _reference(result["offset"]),
            f"R = {result['radius']}, offset {result['offset']}",
        )
        x, y, z, heading = (
            np.interp(exact["time"], result["time"], result[k]) for k in ("x", "y", "z", "heading")
        )
        if result["offset"] >= 2:
            distance = np.linalg.norm([x - exact["x"], y - exact["y"], z], axis=0).max()
            checks.append(below(f"{name}: largest distance at equal times / R", distance, 0.25))
        else:
            turn, exact_turn = heading[-1], exact["heading"][-1]
            checks.append(
                Check(
                    f"{name}: last heading",
                    f"{turn:.3g}",
                    f"{exact_turn:.3g}",
                    "same sign",
                    turn * exact_turn > 0,
                )
            )
    return checks


def draw(results: list[Result]) -> Figure:
    figure, (paths, headings) = drawing.new_figure(1, 2, 12, 4, width_ratios=(3, 2))
    for index, result in enumerate(results):
        exact, label = _reference(result["offset"]), None if index else "Stokes flow"
        paths.plot(result["x"], result["y"], linewidth=2, label=f"offset {result['offset']}")
        paths.plot(exact["x"], exact["y"], "k--", linewidth=1, label=label)
        headings.plot(result["time"], result["heading"], linewidth=2)
        headings.plot(exact["time"], exact["heading"], "k--", linewidth=1)
    paths.set(xlabel="x / R", ylabel="y / R", title=f"R = {results[0]['radius']} cells")
    headings.set(xlabel="time / (R / $v_0$)", ylabel="heading (radians)")
    paths.legend(fontsize="small", loc="upper left", bbox_to_anchor=(0, 0.9), ncols=2)
    return figure
