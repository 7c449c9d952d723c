"""What a neutral squirmer absorbs of a solute that is replenished."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

import squirm
from squirm.plots import drawing
from squirm.validation import frozen
from squirm.validation.parts import Check, Result, Row, Run, near, select
from squirm.validation.tables import table

FASTEST, MOST_DIFFUSIVITY, SIDES, SAMPLES = 0.03, 0.15, (14, 10, 10), 40
LIMITS = {4: 0.03, 8: 0.015}


def _diffusivity(radius: int, peclet: float) -> float:
    return min(MOST_DIFFUSIVITY, FASTEST * radius / max(peclet, 1e-9))


def _steps(radius: int, kappa: float, peclet: float) -> int:
    return round(4 * (radius / kappa) ** 2 / _diffusivity(radius, peclet))


def feed(_: Path, radius: int, kappa: float, peclet: float) -> list[Row]:
    diffusivity = _diffusivity(radius, peclet)
    speed = max(peclet * diffusivity / radius, frozen.SPEED)
    sim = frozen.settled(
        squirm.Box([side * radius for side in SIDES], zero_flux=True),
        radius / 4,
        [squirm.Squirmer(radius, frozen.placement(0), (9, 2, 1), speed, 0, absorbs=True)],
        _steps(radius, kappa, peclet),
        solute=squirm.Solute(diffusivity, 1, diffusivity * (kappa / radius) ** 2, background=1),
    )
    rows = []
    for _step in range(SAMPLES * radius):
        sim.advance(1)
        rows.append({"uptake": sim.particles.uptake[0] / (4 * np.pi * radius * diffusivity)})
    return rows


def runs(full: bool) -> list[Run]:
    cases = [(4, kappa, peclet) for kappa in (1, 2) for peclet in (0, 2, 5)]
    cases += [(8, 1, 2), (8, 1, 5), (8, 2, 0), (8, 2, 5), (8, 2, 10)] * full
    return [
        Run(feed, {"radius": r, "kappa": k, "peclet": p}, 2800 * r**3, _steps(r, k, p))
        for r, k, p in cases
    ]


def judge(results: list[Result]) -> list[Check]:
    return [
        near(
            f"R = {r['radius']}, κ = {r['kappa']}, Pe = {r['peclet']}: uptake / 4π R D c",
            r["uptake"].mean(),
            table("sherwood", kappa=r["kappa"], Pe=r["peclet"])["beta0"][0],
            LIMITS[r["radius"]],
            relative=True,
        )
        for r in results
    ]


def draw(results: list[Result]) -> Figure:
    figure, axes = drawing.new_figure(1, 1, 5.5, 3.8)
    for kappa in (1, 2):
        exact = table("sherwood", kappa=kappa)
        axes.plot(exact["Pe"], exact["beta0"], "k")
    for radius, mark in ((4, "o"), (8, "s")):
        found = [(r["peclet"], r["uptake"].mean()) for r in select(results, radius=radius)]
        axes.plot(*np.reshape(found, (-1, 2)).T, mark, label=f"R = {radius}")
    axes.legend()
    axes.set(xlabel="U R / D", ylabel="uptake / 4π R D c", title="κ = 1 and 2; lines are exact")
    return figure
