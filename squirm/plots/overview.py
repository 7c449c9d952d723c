"""The overview: the flow around a swimmer beside theory, or a suspension with its statistics."""

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from squirm import analysis
from squirm.analysis import Run, theory
from squirm.model.particles import b1_per_speed
from squirm.model.slip import ALL_MODES
from squirm.model.solids.shape import grid
from squirm.model.spheroids import Spheroids
from squirm.model.suspension import SUSPENSION_COUNT
from squirm.output import folder
from squirm.output.trajectory_csv import TrajectoryCSV
from squirm.output.writer import scale
from squirm.plots import drawing
from squirm.plots.crowd import draw_crowd
from squirm.plots.section import Section, take_section
from squirm.simulation import Simulation

VIEW_RADII = 6
MOST_POINTS = 200_000
# In inches: the room on the left for labels, the width, and the room on the right.
PANEL, COLOUR_BAR, PICTURE = (1.0, 3.5, 0.2), (0.0, 0.15, 1.0), (0.05, 4.0, 0.0)
BELOW, HEIGHT, ABOVE = 0.6, 3.5, 0.4

Panels = dict[str, tuple[np.ndarray, np.ndarray, np.ndarray]]
"""By title: a plane's velocity, its solid nodes, and the fixed ones among those."""


def _side_by_side(columns: list[tuple[float, float, float]]) -> tuple[Figure, list[Axes]]:
    """Fixed places, since an automatic layout would cost a short run a second."""
    edges, height = np.cumsum(columns), BELOW + HEIGHT + ABOVE
    figure, places = (
        drawing.ShownFigure(figsize=(edges[-1], height)),
        edges.reshape(-1, 3) / edges[-1],
    )
    return figure, [
        figure.add_axes((left, BELOW / height, right - left, HEIGHT / height))
        for left, right, _ in places
    ]


def _bodies(sim: Simulation) -> Spheroids:
    state = sim.particles
    return Spheroids(state.position_in_box, state.direction, state.radius, state.aspect)


def _draw_speed(axes: Axes, sim: Simulation, run: Run | None) -> None:
    """Over time if there is a trajectory, and otherwise each particle's at present."""
    state, unit = sim.particles, "µm/s" if sim.units else "cells/step"
    if run:
        speeds, title = analysis.speeds(run), "Speed"
        axes.plot(
            run.time, speeds.mean(axis=1), label="simulated" if speeds.shape[1] == 1 else "mean"
        )
        if len(state) >= SUSPENSION_COUNT:
            spread = np.percentile(speeds, (10, 90), axis=1)
            axes.fill_between(run.time, *spread, alpha=0.2, linewidth=0, label="middle 80 %")
        axes.set_xlabel(f"time ({'s' if sim.units else 'steps'})")
    else:
        speeds, title = (
            np.linalg.norm(state.velocity_in_box, axis=1) * scale(sim, "velocity"),
            "Speeds now",
        )
        axes.plot(np.arange(len(state)) + 1, np.sort(speeds), "o", markersize=4, label="simulated")
        axes.set(xlabel="particles, from the slowest", xticks=[1, len(state)])
    free = np.abs(state.b1 * state.throttle) / [b1_per_speed(a) for a in state.aspect]
    if free := free.sum() / max(state.swims.sum(), 1) * scale(sim, "velocity"):
        axes.axhline(free, color="black", linestyle="--", linewidth=1, label="free swimmer, $v_0$")
    axes.set(ylabel=f"speed ({unit})", title=title, ylim=(0, 1.15 * axes.get_ylim()[1]))
    axes.legend(loc="lower right")


def _draw_order(axes: Axes, sim: Simulation, run: Run) -> None:
    axes.plot(run.time, analysis.polar_order(run), label="polar")
    axes.plot(run.time, analysis.nematic_order(run), label="nematic")
    axes.axhline(
        len(run.of_kind(None).radius) ** -0.5, color="0.5", linestyle=":", label="by chance"
    )
    axes.set(xlabel=f"time ({'s' if sim.units else 'steps'})", title="Order", ylim=(0, 1.02))
    axes.legend()


def _has_theory(sim: Simulation, index: int) -> bool:
    state = sim.particles
    b1, b2, *further = (getattr(state, mode)[index] for mode in ALL_MODES)
    return state.aspect[index] == 1 and bool(b1 or b2) and not sim.box.jump and not any(further)


def _around_swimmer(
    sim: Simulation, index: int, section: Section, fixed: np.ndarray
) -> tuple[Panels, np.ndarray]:
    """The simulated and the exact flow in a window on the swimmer, and that window's corner."""
    normal = section.normal
    state, box, plane = sim.particles, sim.solids.box, drawing.in_plane(normal)
    centre, radius = state.position_in_box[index], state.radius[index]
    nodes = [np.array([section.layer])] * 3
    for k in plane:
        width = min(box.size[k], round(2 * VIEW_RADII * radius * max(state.aspect[index], 1)))
        first = round(centre[k] - width / 2)
        nodes[k] = np.arange(width) + (
            first if box.periodic[k] else np.clip(first, 0, box.size[k] - width)
        )
    window = np.ix_(*(nodes[k] % box.size[k] for k in plane))
    r = grid(*(n + 0.5 for n in nodes)).squeeze(normal) - centre
    squirmer = (
        radius,
        state.direction[index],
        *state.throttle[index] * np.r_[state.b1[index], state.b2[index]],
    )
    is_cubic_enough = max(box.size) <= 4 * min(box.size)
    if all(box.periodic) and is_cubic_enough and len(state) == 1 and not len(sim.solids):
        title, exact = "Theory, with periodic images", theory.periodic_flow(r, box.size, *squirmer)
    else:
        title, exact = "Theory, alone in open fluid", theory.free_flow(r, *squirmer)
    panels = {"Simulated": (section.velocity[window], section.solid[window], fixed[window])}
    if _has_theory(sim, index):
        inside = np.linalg.norm(r, axis=-1) < radius
        panels[title] = exact * ~inside[..., None], inside, np.zeros_like(inside)
    return panels, np.array([nodes[k][0] for k in plane])


def _further_panels(section: Section) -> list[tuple[float, float, float]]:
    return [PANEL, COLOUR_BAR] * len(section.further)


def _draw_further(all_axes: list[Axes], sim: Simulation, section: Section) -> None:
    cell, plane = scale(sim, "length"), (sim.solids.box, section.normal, section.layer + 0.5)
    for k, (name, values) in enumerate(section.further.items()):
        axes, bar = all_axes[2 * k : 2 * k + 2]
        fixed = section.solid & drawing.outside_bodies(_bodies(sim), *plane)
        image = drawing.draw_numbers(axes, values, section.solid, cell, fixed=fixed, cmap="magma")
        drawing.draw_bodies(axes, _bodies(sim), *plane, cell)
        drawing.label_plane(axes, section.normal, drawing.length_unit(sim))
        axes.set_title(name.replace("_", " ").capitalize())
        axes.figure.colorbar(image, cax=bar)


def _flow_figure(sim: Simulation, section: Section, run: Run | None) -> Figure:
    swimmer, normal, cell, bodies = (
        section.swimmer,
        section.normal,
        scale(sim, "length"),
        _bodies(sim),
    )
    plane = (sim.solids.box, normal, section.layer + 0.5)
    fixed = section.solid & drawing.outside_bodies(bodies, *plane)
    panels, corner = {"Simulated": (section.velocity, section.solid, fixed)}, np.zeros(2)
    if swimmer is not None:
        panels, corner = _around_swimmer(sim, swimmer, section, fixed)
    speed_panels = [PANEL] * bool(len(sim.particles))
    figure, all_axes = _side_by_side(
        [PANEL] * len(panels) + [COLOUR_BAR] + _further_panels(section) + speed_panels
    )
    speed = scale(sim, "velocity")
    norm = drawing.speed_range(panels["Simulated"][0] * speed, panels["Simulated"][1])
    for axes, (title, (velocity, solid, drawn)) in zip(all_axes, panels.items(), strict=False):
        image = drawing.draw_flow(
            axes, velocity * speed, solid, normal, norm, cell, corner * cell, drawn
        )
        drawing.draw_bodies(
            axes, bodies if title == "Simulated" else bodies[np.array([swimmer])], *plane, cell
        )
        if title == "Simulated":
            drawing.draw_lines(
                axes,
                bodies.position,
                sim.bonds.lines()[0],
                sim.solids.box,
                normal,
                cell,
                sim.bonds.offset,
            )
        drawing.label_plane(axes, normal, drawing.length_unit(sim))
        axes.set_title(title)
    label = f"flow speed ({'µm/s' if sim.units else 'cells/step'})"
    figure.colorbar(image, cax=all_axes[len(panels)], label=label)
    _draw_further(all_axes[len(panels) + 1 :], sim, section)
    dots = sim.tracers.position_in_box[:MOST_POINTS]
    dots = dots[np.abs(dots[:, normal] - plane[2]) < 1][:, drawing.in_plane(normal)]
    dots = (dots - corner) % np.delete(sim.box.size, normal) + corner
    all_axes[0].plot(*dots.T * cell, "w.", markersize=2, scalex=False, scaley=False)
    if len(sim.particles):
        _draw_speed(all_axes[-1], sim, run)
    return figure


def _overview(sim: Simulation, section: Section, trajectory: Path | None) -> Figure:
    count = len(sim.particles)
    run = (
        analysis.load(trajectory, max(200, MOST_POINTS // count)) if trajectory and count else None
    )
    if count < SUSPENSION_COUNT:
        return _flow_figure(sim, section, run)
    figure, (picture, *graphs) = _side_by_side(
        [PICTURE, *_further_panels(section), *[PANEL] * (2 if run else 1)]
    )
    _draw_further(graphs, sim, section)
    colours, kinds = drawing.kind_colours(sim.particles.kind)
    draw_crowd(
        picture,
        _bodies(sim),
        sim.solids.box,
        colours if len(kinds) > 1 else None,
        sim.bonds.lines()[0],
    )
    picture.set_title(f"{count} particles" + "; colour is heading" * (len(kinds) == 1))
    if len(kinds) > 1:
        picture.legend(handles=kinds[:10], loc="upper center", bbox_to_anchor=(0.5, 0), ncols=3)
    if run:
        _draw_order(graphs[-2], sim, run)
    _draw_speed(graphs[-1], sim, run)
    return figure


def plot(sim: Simulation) -> Figure:
    """The overview of a simulation as it is now, as a Matplotlib figure.

    A few particles are shown in their flow, and ten or more in depth. If the simulation has a
    `TrajectoryCSV` among its writers, the speeds and the order are shown over time.

    Args:
        sim: The `Simulation`. Under MPI, all ranks must call this together.

    >>> swimmer = squirm.Squirmer(4, (12, 12, 12), (1, 0, 0), speed=0.002)
    >>> sim = squirm.Simulation(squirm.Box((24, 24, 24)), squirm.Fluid(0.8), [swimmer])
    >>> sim.run(50)
    >>> plot(sim).savefig("overview.pdf")
    """
    begun = [w for w in sim.writers if isinstance(w, TrajectoryCSV) and w.last_step is not None]
    tables = [writer.path for writer in begun if writer.path.exists()]
    return _overview(sim, take_section(sim), tables[0] if tables else None)


def draw_overview(sim: Simulation, section: Section, out: Path) -> None:
    drawing.save(_overview(sim, section, out), out / folder.OVERVIEW, sim.provenance())
