"""`overview.png`: the flow around the first swimmer beside theory, and the speed over time."""

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes

from squirm import analysis, theory
from squirm.checks import AXES
from squirm.engine.ranks import launched_ranks
from squirm.output import folder
from squirm.output.writer import provenance, scale
from squirm.particles import B1_PER_SPEED
from squirm.plots import drawing
from squirm.shapes.shape import grid
from squirm.simulation import Simulation

VIEW_RADII = 6
MOST_POINTS = 200_000


def _swimmer(sim: Simulation) -> int | None:
    swims = np.flatnonzero((sim.particles.b1 != 0) | (sim.particles.b2 != 0))
    return int(swims[0]) if len(swims) else None


def _draw_speed(axes: Axes, sim: Simulation, out: Path) -> None:
    run = analysis.load(out, most_frames=max(200, MOST_POINTS // len(sim.particles)))
    time_unit, speed_unit = ("s", "µm/s") if sim.units else ("steps", "cells/step")
    axes.plot(run.time, analysis.speeds(run).mean(axis=1), label="simulated")
    if free := np.abs(sim.particles.b1).mean() / B1_PER_SPEED * scale(sim, "velocity"):
        axes.axhline(free, color="black", linestyle="--", linewidth=1, label="free swimmer, $v_0$")
    title = "Speed" if len(sim.particles) == 1 else f"Mean speed of {len(sim.particles)} particles"
    axes.set(xlabel=f"time ({time_unit})", ylabel=f"speed ({speed_unit})", title=title)
    axes.set_ylim(0, 1.15 * axes.get_ylim()[1])
    axes.legend(loc="lower right")


def _around_swimmer(
    sim: Simulation, index: int, normal: int, layer: int, velocity: np.ndarray, solid: np.ndarray
) -> tuple[dict[str, tuple[np.ndarray, np.ndarray]], np.ndarray]:
    """The simulated and the exact flow in a window on the swimmer, and that window's corner."""
    state, box, plane = sim.particles, sim._geometry.box, drawing.in_plane(normal)
    centre, radius = box.wrap(state.position[index]), state.radius[index]
    nodes = [np.array([layer])] * 3
    for k in plane:
        width = min(box.size[k], round(2 * VIEW_RADII * radius))
        first = round(centre[k] - width / 2)
        nodes[k] = np.arange(width) + (
            first if box.periodic[k] else np.clip(first, 0, box.size[k] - width)
        )
    window = np.ix_(*(nodes[k] % box.size[k] for k in plane))
    r = grid(*(n + 0.5 for n in nodes)).squeeze(normal) - centre
    squirmer = (radius, state.direction[index], state.b1[index], state.b2[index])
    is_cubic_enough = max(box.size) <= 4 * min(box.size)
    if all(box.periodic) and is_cubic_enough and len(state) == 1 and not len(sim.solids):
        title, exact = "Theory, with periodic images", theory.periodic_flow(r, box.size, *squirmer)
    else:
        title, exact = "Theory, alone in open fluid", theory.free_flow(r, *squirmer)
    inside = np.linalg.norm(r, axis=-1) < radius
    panels = {
        "Simulated": (velocity[window], solid[window]),
        title: (exact * ~inside[..., None], inside),
    }
    return panels, np.array([nodes[k][0] for k in plane])


def _draw(
    sim: Simulation, out: Path, normal: int, layer: int, flow: tuple[np.ndarray, np.ndarray]
) -> None:
    swimmer, cell = _swimmer(sim), scale(sim, "length")
    panels, corner = {"Simulated": flow}, np.zeros(2)
    if swimmer is not None:
        panels, corner = _around_swimmer(sim, swimmer, normal, layer, *flow)
    columns = len(panels) + bool(len(sim.particles))
    figure, all_axes = drawing.new_figure(1, columns, 4.4 * columns + 0.6, 4.2, squeeze=False)
    panels = {title: (u * scale(sim, "velocity"), solid) for title, (u, solid) in panels.items()}
    norm = drawing.speed_range(*panels["Simulated"])
    for axes, (title, (velocity, solid)) in zip(all_axes[0], panels.items(), strict=False):
        image = drawing.draw_flow(axes, velocity, solid, normal, norm, cell, corner * cell)
        drawing.label_plane(axes, normal, "µm" if sim.units else "cells")
        axes.set_title(title)
        if swimmer is not None:
            plane, state = drawing.in_plane(normal), sim.particles
            centre = sim.box.wrap(state.position[swimmer])[plane] * cell
            arrow = 0.7 * cell * state.radius[swimmer] * state.direction[swimmer, plane]
            axes.annotate(
                "",
                centre + arrow,
                centre - arrow,
                arrowprops={"arrowstyle": "->", "color": drawing.SWIMMER_COLOUR, "lw": 2},
            )
    label = f"flow speed ({'µm/s' if sim.units else 'cells/step'})"
    figure.colorbar(image, ax=all_axes[0, : len(panels)], label=label, shrink=0.85)
    if len(sim.particles):
        _draw_speed(all_axes[0, -1], sim, out)
    drawing.save(figure, out / folder.OVERVIEW, provenance(sim))


def draw_overview(sim: Simulation, out: Path) -> None:
    """The plane is the lattice plane that lies closest to the swimmer's axis."""
    swimmer, state = _swimmer(sim), sim.particles
    lengthwise = np.logical_not(sim.box.periodic) * 1.0  # keeps walls in view
    if swimmer is not None:
        lengthwise = np.abs(state.direction[swimmer]).round(2) + lengthwise / 1000
    normal = 2 - int(np.argmin(lengthwise[::-1]))
    centre = (
        sim.box.wrap(state.position[swimmer or 0]) if len(state) else np.array(sim.box.size) / 2
    )
    flow = sim.flow.plane(AXES[normal], int(centre[normal]))
    launched_ranks().on_root(lambda: _draw(sim, out, normal, int(centre[normal]), flow))
