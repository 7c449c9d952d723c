"""The flow of a pusher, a neutral squirmer and a puller in a periodic cube of 10 radii."""

from pathlib import Path

import numpy as np
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.patches import Circle

import squirm
from squirm.analysis import theory
from squirm.plots import drawing
from squirm.validation.parts import Check, Result, Row, Run, below, select

VISCOSITY, SPEED_TIMES_RADIUS, BETAS = 0.8, 0.008, (-5, 0, 5)
PAPER_RADIUS, IGNORED_DEGREES = 8, 15


def flow(_: Path, coupling: str, radius: int, beta: float) -> list[Row]:
    """The plane through the swimmer, with the L2 error over the whole box in every row."""
    size, speed = (10 * radius,) * 3, SPEED_TIMES_RADIUS / radius
    swimmer = squirm.Squirmer(radius, np.divide(size, 2).tolist(), (1, 0, 0), speed, beta)
    sim = squirm.Simulation(
        squirm.Box(size), squirm.Fluid(VISCOSITY), [swimmer], coupling=coupling, precision="single"
    )
    sim.run(round(2 / speed))
    r = sim.box.nearest_image(
        np.moveaxis(np.indices(size), 0, -1) + 0.5 - sim.particles.position[0]
    )
    velocity, b1 = sim.flow.velocity / speed, 1.5

    def compare(where: tuple) -> tuple[np.ndarray, ...]:
        exact = theory.periodic_flow(r[where], size, radius, np.array([1.0, 0, 0]), b1, beta * b1)
        return r[where] / radius, velocity[where], exact

    stride = slice(
        None, None, 1 if radius < PAPER_RADIUS else 3
    )  # odd, to see both kinds of stripe
    at, simulated, exact = compare((stride,) * 3)
    outside = np.linalg.norm(at, axis=-1) > 1 + 1 / radius
    l2_error = np.linalg.norm((simulated - exact)[outside]) / np.linalg.norm(exact[outside])
    plane = np.concatenate(compare((slice(None), slice(None), size[2] // 2)), axis=-1)
    names = ("x", "y", "z", "ux", "uy", "uz", "exact_ux", "exact_uy", "exact_uz")
    return [
        dict(zip(names, row, strict=True), l2_error=float(l2_error))
        for row in plane.reshape(-1, 9).tolist()
    ]


def runs(full: bool) -> list[Run]:
    """The paper's size is cheap here, so the quick validation has it too."""
    schemes = (
        ("bounce-back", PAPER_RADIUS),
        ("multireflection", PAPER_RADIUS),
        ("multireflection", 4),
    )
    return [
        Run(
            flow,
            {"coupling": c, "radius": r, "beta": beta},
            (10 * r) ** 3,
            2 * r / SPEED_TIMES_RADIUS,
        )
        for c, r in schemes
        for beta in BETAS
    ]


def _fields(result: Result) -> list[np.ndarray]:
    """Position, simulated flow and exact flow, on a grid that has the swimmer in its middle."""
    order, side = np.lexsort((result["y"], result["x"])), 10 * result["radius"]
    return [
        np.column_stack([result[prefix + axis] for axis in "xyz"])[order].reshape(side, side, 3)
        for prefix in ("", "u", "exact_u")
    ]


def _relative_error(simulated: np.ndarray, exact: np.ndarray) -> np.ndarray:
    return np.linalg.norm(simulated - exact, axis=-1) / np.linalg.norm(exact, axis=-1)


def judge(results: list[Result]) -> list[Check]:
    checks = []
    for result in results:
        name = f"{result['coupling']}, R = {result['radius']}, beta = {result['beta']}"
        if result["coupling"] == "multireflection":
            checks.append(below(f"{name}: L2 error", result["l2_error"][0], 0.05))
            continue
        at, simulated, exact = _fields(result)
        degrees = np.degrees(np.arctan2(at[..., 1], at[..., 0])) % 90
        counted = (np.linalg.norm(at, axis=-1) > 1) & (np.abs(degrees - 45) > IGNORED_DEGREES)
        mean_error = _relative_error(simulated, exact)[counted].mean()
        checks.append(
            below(f"{name}: mean error off the diagonals", mean_error, 0.08, "paper: about 0.08")
        )
    return checks


def draw(results: list[Result]) -> Figure:
    figure, panels = drawing.new_figure(3, 4, 13, 9, sharex=True, sharey=True)
    for row, beta in zip(panels, BETAS, strict=True):
        for result in select(results, radius=PAPER_RADIUS, beta=beta):
            at, simulated, exact = _fields(result)
            inside, cell = np.linalg.norm(at, axis=-1) < 1, 1 / PAPER_RADIUS
            is_default, corner = result["coupling"] == "multireflection", at[0, 0, :2] - cell / 2
            extent = (corner[0], corner[0] + 10, corner[1], corner[1] + 10)
            error = _relative_error(simulated, exact).T
            errors = row[2 + is_default].imshow(
                error, origin="lower", extent=extent, norm=Normalize(0, 0.2), cmap="magma"
            )
            row[2 + is_default].set_title(f"error of {result['coupling']}")
            if is_default:
                norm = drawing.speed_range(exact, inside)
                for axes, title, u in zip(
                    row, ("theory", "multireflection"), (exact, simulated), strict=False
                ):
                    speeds = drawing.draw_flow(
                        axes, u, inside, 2, norm, cell, corner, np.zeros_like(inside)
                    )
                    axes.set_title(f"{title}, β = {beta}")
                figure.colorbar(speeds, ax=row[:2], label="$u / v_0$")
                figure.colorbar(errors, ax=row[2:], label="relative error")
        row[0].set_ylabel("y / R")
    for axes in panels.flat:
        axes.add_patch(
            Circle((0, 0), 1, facecolor="0.92", edgecolor="0.15", linewidth=0.7, zorder=3)
        )
    for axes in panels[-1]:
        axes.set_xlabel("x / R")
    return figure
