"""Two spheres as one rigid body: its four resistances, and a squirmer that pushes cargo."""

import math
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

import squirm
from squirm.plots import drawing
from squirm.validation import frozen
from squirm.validation.parts import Check, Result, Row, Run, made_by, near
from squirm.validation.tables import table

RADIUS, VISCOSITY, DISTANCES, BETAS = 4, 2.0, (2, 2.5, 4), (-3, 0, 3)
DRAG_SIDE, CARGO_SIDE, IMAGES = 24, 16, 2.837  # in radii; the images' share of a mobility
AXES = np.array([[2, 3, 6], [1, 0, 0], [1, 1, 0]], float)  # the lattice's own are the worst
KEYS = ("F_along", "F_across", "T_along", "T_across")


def _steps(side: int) -> int:
    return round((side * RADIUS) ** 2 / 5 / VISCOSITY)


def _centres(d: float, placement: int) -> tuple[np.ndarray, np.ndarray]:
    axis = AXES[placement] / np.linalg.norm(AXES[placement])
    return axis, frozen.placement(placement) + np.outer((-1, 1), axis) * d * RADIUS / 2


def _settled(pair: list[Any], side: int) -> Any:
    box, bonds = squirm.Box((side * RADIUS,) * 3, zero_flux=True), [squirm.Rigid([0, 1])]
    return frozen.settled(box, VISCOSITY, pair, _steps(side), bonds=bonds).particles


def resistances(_: Path, d: float, placement: int) -> list[Row]:
    """By symmetry, one force and one torque at a slant give all four."""
    axis, centres = _centres(d, placement)
    across = np.cross(axis, (0, 0, 1)) / np.linalg.norm(axis[:2])
    load, directions = (
        (axis + across) * math.pi * VISCOSITY * frozen.SPEED,
        np.array([axis, across]),
    )
    pair = [
        squirm.Sphere(RADIUS, x, force=6 * RADIUS * load, torque=8 * RADIUS**2 * load)
        for x in centres
    ]
    state = _settled(pair, DRAG_SIDE)
    speeds = directions @ state.velocity.mean(axis=0) / frozen.SPEED + 2 * IMAGES / DRAG_SIDE
    spins = directions @ state.angular_velocity[0] * RADIUS / frozen.SPEED
    return [dict(zip(KEYS, 1 / np.r_[speeds, spins], strict=True))]


def cargo(_: Path, d: float, beta: float, placement: int) -> list[Row]:
    axis, (behind, ahead) = _centres(d, placement)
    pair = [
        squirm.Squirmer(RADIUS, behind, axis.tolist(), frozen.SPEED, beta),
        squirm.Sphere(RADIUS, ahead),
    ]
    return [{"speed": _settled(pair, CARGO_SIDE).velocity[0] @ axis / frozen.SPEED}]


def runs(full: bool) -> list[Run]:
    places = [{"d": d, "placement": k} for d in DISTANCES for k in range(len(AXES) if full else 1)]
    return [Run(resistances, p, (DRAG_SIDE * RADIUS) ** 3, _steps(DRAG_SIDE)) for p in places] + [
        Run(cargo, p | {"beta": beta}, (CARGO_SIDE * RADIUS) ** 3, _steps(CARGO_SIDE))
        for p in places
        for beta in BETAS
    ]


def judge(results: list[Result]) -> list[Check]:
    checks = []
    for r in results:
        exact, name = table("dumbbell", d=r["d"])[0], f"d = {r['d']}, placement {r['placement']}"
        if "beta" in r.settings:
            speed = exact["c1"] + r["beta"] * exact["c2"]
            checks.append(near(f"{name}, beta = {r['beta']}: U / v0", r["speed"][0], speed, 0.015))
        else:
            checks += [near(f"{name}: {key}", r[key][0], exact[key], 0.02, True) for key in KEYS]
    return checks


def draw(results: list[Result]) -> Figure:
    figure, (drags, speeds) = drawing.new_figure(1, 2, 10, 4)
    exact = table("dumbbell")[:-1]
    for k, key in enumerate(KEYS):
        drags.semilogy(exact["d"], exact[key], f"C{k}", linewidth=1, label=key.replace("_", " "))
        for r in made_by(results, resistances):
            drags.plot(r["d"], r[key], f"C{k}o", fillstyle="none")
    for k, beta in enumerate(BETAS):
        speeds.plot(
            exact["d"], exact["c1"] + beta * exact["c2"], f"C{k}", lw=1, label=f"β = {beta}"
        )
    for r in made_by(results, cargo):
        speeds.plot(r["d"], r["speed"], f"C{BETAS.index(r['beta'])}o", fillstyle="none")
    drags.set(xlabel="distance / R", ylabel="over that of two lone spheres", title="dumbbell")
    speeds.set(xlabel="distance / R", ylabel="U / $v_0$", title="a squirmer pushes cargo")
    for axes in (drags, speeds):
        axes.legend()
    return figure
