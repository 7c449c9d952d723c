"""`squirm plot`: paths, flow slices and an animation, from a job's files."""

from pathlib import Path

import numpy as np
from matplotlib.collections import LineCollection

from squirm import analysis
from squirm.analysis import Run
from squirm.errors import SetupError
from squirm.model.checks import AXES
from squirm.plots import drawing
from squirm.plots.movie import movie

MOST_FRAMES, MOST_PATHS, ANIMATION_FRAMES = 1000, 100, 60


def _draw_paths(run: Run) -> Path:
    figure, panels = drawing.new_figure(1, 3, 13, 4.4)
    paths = run.position[:, :MOST_PATHS].swapaxes(0, 1)
    colours = [f"C{k % 10}" for k in range(len(paths))]
    for axes, normal in zip(panels, (2, 1, 0), strict=True):
        plane = drawing.in_plane(normal)
        axes.fill(*(np.array([[0, 1, 1, 0], [0, 0, 1, 1]]) * run.size[plane, None]), color="0.94")
        axes.add_collection(LineCollection(list(paths[..., plane]), colors=colours, linewidths=1))
        axes.scatter(*paths[:, -1, plane].T, c=colours, s=12, zorder=3)
        drawing.label_plane(axes, normal, drawing.length_unit(run))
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
        drawing.label_plane(axes, normal, drawing.length_unit(run))
        axes.set_title(f"{AXES[normal]} = {(int(centre[normal]) + 0.5) * run.cell:g}")
    figure.colorbar(
        image, ax=panels, label=f"flow speed ({'µm/s' if run.units else 'cells/step'})", shrink=0.85
    )
    figure.suptitle(f"Flow at {drawing.when(run, flow.time)}")
    return drawing.save(figure, run.folder / "flow.png", run.about)


def plot_run(folder: Path, normal: str | None = None) -> list[Path]:
    run, written = analysis.load(folder, MOST_FRAMES), []
    if len(run.step):
        written += [
            _draw_paths(run),
            movie(run, run.folder / "animation.gif", normal, ANIMATION_FRAMES, fps=12, dpi=80).path,
        ]
    if len(run.flow_steps):
        written.append(_draw_slices(run))
    if not written:
        raise SetupError(
            f"{folder} has no frames to draw yet. Wait, or set flow_every in the case."
        )
    return written
