"""`squirm plot`: paths, flow slices and an animation, from a job's files."""

from pathlib import Path

import numpy as np
from matplotlib.animation import PillowWriter
from matplotlib.axes import Axes
from matplotlib.collections import EllipseCollection, LineCollection

from squirm import analysis
from squirm.analysis import Run
from squirm.errors import SetupError
from squirm.model.checks import AXES
from squirm.plots import drawing
from squirm.storage import files

MOST_FRAMES, MOST_PATHS, ANIMATION_FRAMES = 1000, 100, 60


def _unit(run: Run) -> str:
    return "µm" if run.units else "cells"


def _when(run: Run, time: float) -> str:
    return f"{time:.4g} s" if run.units else f"step {time:.0f}"


def _flattest_axis(run: Run) -> int:
    """The axis along which the particles move least, among those without walls if there are any."""
    travel = np.ptp(run.position, axis=0).sum(axis=0).round(6) if len(run.step) else np.zeros(3)
    return min((2, 1, 0), key=lambda axis: (not run.lattice.periodic[axis], travel[axis]))


def _draw_paths(run: Run) -> Path:
    figure, panels = drawing.new_figure(1, 3, 13, 4.4)
    paths = run.position[:, :MOST_PATHS].swapaxes(0, 1)
    colours = [f"C{k % 10}" for k in range(len(paths))]
    for axes, normal in zip(panels, (2, 1, 0), strict=True):
        plane = drawing.in_plane(normal)
        axes.fill(*(np.array([[0, 1, 1, 0], [0, 0, 1, 1]]) * run.size[plane, None]), color="0.94")
        axes.add_collection(LineCollection(list(paths[..., plane]), colors=colours, linewidths=1))
        axes.scatter(*paths[:, -1, plane].T, c=colours, s=12, zorder=3)
        drawing.label_plane(axes, normal, _unit(run))
    figure.suptitle(
        f"Unwrapped paths of {len(paths)} of {len(run.radius)} particles, with the box in grey"
    )
    return drawing.save(figure, run.folder / "paths.png", run.about)


def _draw_slices(run: Run) -> Path:
    """Three planes through the first particle, or through the middle of the box."""
    step, centre = run.flow_steps[-1], np.array(run.lattice.size) / 2
    frame = len(run.flow_steps) - 1
    nearest = int(np.abs(run.step - step).argmin()) if len(run.step) else None
    if nearest is not None:
        centre = run.shapes(nearest).position[0]
    planes = {}
    for normal in (2, 1, 0):
        layer = slice(int(centre[normal]), int(centre[normal]) + 1)
        flow = run.flow(frame, tuple(layer if k == normal else slice(None) for k in range(3)))
        planes[normal] = flow.velocity.squeeze(normal), flow.solid.squeeze(normal)
    norm = max(
        (drawing.speed_range(*plane) for plane in planes.values()), key=lambda n: n.vmax or 0
    )
    figure, panels = drawing.new_figure(1, 3, 14, 4.4)
    for axes, (normal, plane) in zip(panels, planes.items(), strict=True):
        fixed, where = plane[1], (run.lattice, normal, int(centre[normal]) + 0.5)
        if nearest is not None and run.step[nearest] == step:
            fixed = fixed & drawing.outside_bodies(run.shapes(nearest), *where)
            drawing.draw_bodies(axes, run.shapes(nearest), *where, run.cell)
        image = drawing.draw_flow(axes, *plane, normal, norm, run.cell, fixed=fixed)
        drawing.label_plane(axes, normal, _unit(run))
        axes.set_title(f"{AXES[normal]} = {(int(centre[normal]) + 0.5) * run.cell:g}")
    figure.colorbar(
        image, ax=panels, label=f"flow speed ({'µm/s' if run.units else 'cells/step'})", shrink=0.85
    )
    figure.suptitle(f"Flow at {_when(run, flow.time)}")
    return drawing.save(figure, run.folder / "flow.png", run.about)


def _draw_particles(axes: Axes, run: Run, frame: int, normal: int) -> None:
    plane = drawing.in_plane(normal)
    position = run.shapes(frame).position * run.cell
    order = np.argsort(position[:, normal])  # the nearest last, on top
    centres, radius = position[order][:, plane], run.radius[order]
    pointing = run.direction[frame, order][:, plane]
    aspect = run.aspect[order]
    discs = EllipseCollection(
        2 * radius * np.sqrt(1 + (aspect**2 - 1) * (pointing**2).sum(axis=1)),
        2 * radius,
        np.degrees(np.arctan2(pointing[:, 1], pointing[:, 0])),
        units="xy",
        offsets=centres,
        offset_transform=axes.transData,
        cmap="hsv",
        edgecolors="black",
        linewidths=0.5,
    )
    discs.set(array=np.arctan2(pointing[:, 1], pointing[:, 0]), clim=(-np.pi, np.pi))
    axes.add_collection(discs)
    if len(order) <= 20:
        noses = centres + (radius * aspect)[:, None] * pointing
        axes.add_collection(
            LineCollection(list(np.stack([centres, noses], axis=1)), colors="black")
        )
    joined = np.array(run.about.get("joined", []), int).reshape(-1, 2)
    drawing.draw_lines(
        axes,
        position / run.cell,
        joined,
        run.lattice,
        normal,
        run.cell,
        run.offset[frame] / run.cell,
    )
    title = f"{_when(run, run.time[frame])}; colour is direction"
    axes.set(xlim=(0, run.size[plane[0]]), ylim=(0, run.size[plane[1]]), title=title)
    drawing.label_plane(axes, normal, _unit(run))


def _animate(run: Run, normal: int) -> Path:
    figure, axes = drawing.new_figure(1, 1, 5.5, 5.5)
    movie, path = PillowWriter(fps=12), run.folder / "animation.gif"
    frames = np.unique(np.linspace(0, len(run.step) - 1, ANIMATION_FRAMES).round().astype(int))
    with files.writing(path), movie.saving(figure, str(path), dpi=80):
        for frame in frames:
            axes.clear()
            _draw_particles(axes, run, frame, normal)
            if frame == frames[0]:
                figure.draw_without_rendering()  # equal axes need a second pass of the layout
            movie.grab_frame()
            figure.set_layout_engine("none")  # or the frame would jitter
    return path


def plot_run(folder: Path, normal: str | None = None) -> list[Path]:
    run, written = analysis.load(folder, MOST_FRAMES), []
    if len(run.step):
        written += [
            _draw_paths(run),
            _animate(run, AXES.index(normal) if normal else _flattest_axis(run)),
        ]
    if len(run.flow_steps):
        written.append(_draw_slices(run))
    if not written:
        raise SetupError(
            f"{folder} has no frames to draw yet. Wait, or set flow_every in the case."
        )
    return written
