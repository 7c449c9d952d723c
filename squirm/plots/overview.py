"""`overview.png`: the flow around the first swimmer beside theory, and the speed over time."""

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from squirm import analysis
from squirm.analysis import theory
from squirm.method import B1_PER_SPEED
from squirm.model.solids.shape import grid
from squirm.output import folder
from squirm.output.writer import scale
from squirm.plots import drawing
from squirm.plots.section import Section
from squirm.simulation import Simulation

VIEW_RADII = 6
MOST_POINTS = 200_000
# In inches: the room on the left for labels, the width, and the room on the right.
PANEL, COLOUR_BAR = (1.0, 3.5, 0.2), (0.0, 0.15, 1.0)
BELOW, HEIGHT, ABOVE = 0.6, 3.5, 0.4


def _side_by_side(columns: list[tuple[float, float, float]]) -> tuple[Figure, list[Axes]]:
    """Fixed places, since an automatic layout would cost a short run a second."""
    edges, height = np.cumsum(columns), BELOW + HEIGHT + ABOVE
    figure, places = Figure(figsize=(edges[-1], height)), edges.reshape(-1, 3) / edges[-1]
    return figure, [
        figure.add_axes((left, BELOW / height, right - left, HEIGHT / height))
        for left, right, _ in places
    ]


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
    sim: Simulation, index: int, section: Section
) -> tuple[dict[str, tuple[np.ndarray, np.ndarray]], np.ndarray]:
    """The simulated and the exact flow in a window on the swimmer, and that window's corner."""
    normal = section.normal
    state, box, plane = sim.particles, sim.engine.geometry.box, drawing.in_plane(normal)
    centre, radius = box.wrap(state.position[index]), state.radius[index]
    nodes = [np.array([section.layer])] * 3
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
        "Simulated": (section.velocity[window], section.solid[window]),
        title: (exact * ~inside[..., None], inside),
    }
    return panels, np.array([nodes[k][0] for k in plane])


def draw_overview(sim: Simulation, section: Section, out: Path) -> None:
    swimmer, normal, cell = section.swimmer, section.normal, scale(sim, "length")
    panels, corner = {"Simulated": (section.velocity, section.solid)}, np.zeros(2)
    if swimmer is not None:
        panels, corner = _around_swimmer(sim, swimmer, section)
    speed_panels = [PANEL] * bool(len(sim.particles))
    figure, all_axes = _side_by_side([PANEL] * len(panels) + [COLOUR_BAR] + speed_panels)
    panels = {title: (u * scale(sim, "velocity"), solid) for title, (u, solid) in panels.items()}
    norm = drawing.speed_range(*panels["Simulated"])
    for axes, (title, (velocity, solid)) in zip(all_axes, panels.items(), strict=False):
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
    figure.colorbar(image, cax=all_axes[len(panels)], label=label)
    if len(sim.particles):
        _draw_speed(all_axes[-1], sim, out)
    drawing.save(figure, out / folder.OVERVIEW, sim.provenance())
