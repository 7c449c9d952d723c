"""A movie of a job's particles and tracers, seen along one axis."""

import base64
import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from matplotlib import colormaps
from matplotlib.animation import FFMpegWriter, PillowWriter
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import PatchCollection
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.patches import Ellipse, Patch, Polygon
from mpl_toolkits.axes_grid1.anchored_artists import AnchoredSizeBar

from squirm import analysis
from squirm.analysis import Run
from squirm.analysis.tracers import FILE as TRACERS
from squirm.errors import SetupError
from squirm.model import checks
from squirm.plots import drawing
from squirm.storage import files

MOST_FRAMES, MOST_DOTS, WIDTH = 2000, 5000, 6.4
DART = np.array([(0.75, 0), (-0.15, 0.4), (0.05, 0), (-0.15, -0.4)])  # shows a heading


@dataclass(frozen=True)
class Movie:
    """A notebook plays it inline."""

    path: Path

    def __fspath__(self) -> str:
        return str(self.path)

    def _repr_html_(self) -> str:
        data = base64.b64encode(self.path.read_bytes()).decode()
        if self.path.suffix.lower() == ".gif":
            return f'<img src="data:image/gif;base64,{data}">'
        return f'<video controls loop src="data:video/mp4;base64,{data}"></video>'


def _flattest_axis(run: Run) -> int:
    """Across a monolayer, or else the one of least travel, among those without walls if any are."""
    travel = np.ptp(run.position, axis=0).sum(axis=0).round(6)
    is_layer = (np.ptp(run.position, axis=(0, 1)) < run.radius.min()) & (len(run.radius) > 2)
    return min((2, 1, 0), key=lambda k: (not is_layer[k], not run.lattice.periodic[k], travel[k]))


def _draw_particles(axes: Axes, run: Run, frame: int, normal: int) -> None:
    plane, bodies = drawing.in_plane(normal), run.shapes(frame)
    pointing, size = bodies.direction[:, plane], run.size[plane]
    angles, shortened = np.arctan2(*pointing.T[::-1]), np.hypot(*pointing.T)
    lengths = run.radius * np.sqrt(1 + (run.aspect**2 - 1) * shortened**2)
    colours, kinds = drawing.kind_colours(run.kind)
    colours = colours if len(kinds) > 1 else colormaps["hsv"](angles / (2 * np.pi) + 0.5)
    laps = np.array([*np.ndindex(3, 3)]) - 1
    laps = laps[(np.array(run.lattice.periodic)[plane] | (laps == 0)).all(axis=1)]
    shifts = laps * size + np.outer(laps[:, 1] * (normal == 2), (run.offset[frame] % size[0], 0))
    patches: list[Patch] = []
    swims = run.swims
    for k in np.argsort(bodies.position[:, normal] * (-1) ** normal):  # the nearest last, on top
        centres, radius = bodies.position[k, plane] * run.cell + shifts, run.radius[k]
        dart = DART @ (1, 1j) * np.exp(1j * angles[k]) * min(radius, lengths[k]) * shortened[k]
        for centre in centres[
            (abs(centres - size / 2) < size / 2 + max(lengths[k], radius)).all(axis=1)
        ]:
            shape = 2 * lengths[k], 2 * radius
            patches.append(
                Ellipse(centre, *shape, angle=np.degrees(angles[k]), fc=colours[k], ec="k", lw=0.5)
            )
            if swims[k]:
                patches.append(
                    Polygon(centre + np.c_[dart.real, dart.imag], fc="w", ec="k", lw=0.3)
                )
    axes.add_collection(PatchCollection(patches, match_original=True, zorder=2), autolim=False)
    joined = np.array(run.about.get("joined", []), int).reshape(-1, 2)
    offset = run.offset[frame] / run.cell
    drawing.draw_lines(axes, bodies.position, joined, run.lattice, normal, run.cell, offset)


def _stage(run: Run, normal: int) -> tuple[Figure, Axes]:
    """All that stays: the box with its walls in bold, the key and the scale bar."""
    plane = drawing.in_plane(normal)
    size = run.size[plane]
    height = round(float(np.clip((WIDTH - 1.8) * size[1] / size[0], 1.4, 6)) * 5 + 5) / 5
    figure, axes = drawing.new_figure(1, 1, WIDTH, height)
    axes.set(xlim=(0, size[0]), ylim=(0, size[1]), aspect="equal", xticks=[], yticks=[], title=" ")
    axes.set(xlabel=checks.AXES[plane[0]], ylabel=checks.AXES[plane[1]])
    for axis, sides in zip(plane, (("left", "right"), ("bottom", "top")), strict=True):
        axes.spines[list(sides)].set_linewidth(0.5 if run.lattice.periodic[axis] else 3)
    if len(kinds := drawing.kind_colours(run.kind)[1]) > 1:
        figure.legend(handles=kinds[:10], loc="outside right center", frameon=False)
    else:
        key = ScalarMappable(Normalize(-180, 180), "hsv")
        figure.colorbar(
            key, ax=axes, label="heading (degrees)", ticks=range(-180, 181, 90), shrink=0.8
        )
    decade = 10 ** np.floor(np.log10(size[0] / 4))
    bar = decade * max(k for k in (1, 2, 5) if k * decade <= size[0] / 4 * 1.001)
    label = f"{bar:g} {drawing.length_unit(run)}"
    axes.add_artist(
        AnchoredSizeBar(
            axes.transData, bar, label, "lower left", 0.3, 0.5, size_vertical=size[0] / 150
        )
    )
    figure.draw_without_rendering()  # equal axes need a second pass of the layout
    figure.draw_without_rendering()
    figure.set_layout_engine("none")  # or the frames would jitter
    return figure, axes


def _writer(path: Path, fps: int) -> PillowWriter | FFMpegWriter:
    if path.suffix.lower() not in (".gif", ".mp4"):
        raise SetupError(f"{path} has no movie's ending. Give it .mp4 or .gif.")
    if path.suffix.lower() == ".gif":
        return PillowWriter(fps)
    if not FFMpegWriter.isAvailable():
        raise SetupError("An MP4 needs the program ffmpeg. Install it, or write a .gif.")
    return FFMpegWriter(fps, "h264")


@contextmanager
def _finished(path: Path) -> Iterator[str]:
    """A temporary file with the same ending, from which the writers tell the format."""
    with files.replacing(path) as partial, tempfile.TemporaryDirectory() as folder:
        yield (draft := f"{folder}/movie{path.suffix.lower()}")
        shutil.copyfile(draft, partial)


def movie(
    run: Run | str | os.PathLike[str],
    path: str | os.PathLike[str],
    normal: str | None = None,
    frames: int = 200,
    fps: int = 20,
    dpi: int = 100,
) -> Movie:
    """Write a movie, with headings, kinds, any tracers, a scale bar and the time.

    Args:
        run: A job's folder, a trajectory CSV, or what `analysis.load` made of one.
        path: It ends in .gif, or in .mp4, which needs the program ffmpeg. It is replaced.
        normal: The axis to look along. The default is across a monolayer, or else keeps walls in
            view.
        frames: The most to show, up to 2,000. They are evenly spaced.
        fps: Frames a second.
        dpi: The picture is 6.4 times this many pixels wide.

    >>> swimmer = squirm.Squirmer(4, (12, 12, 12), (1, 0, 0), speed=0.01)
    >>> table = squirm.TrajectoryCSV("path.csv", every=20)
    >>> box = squirm.Box((24, 24, 24))
    >>> squirm.Simulation(box, squirm.Fluid(1), [swimmer], writers=[table]).run(40)
    >>> movie("path.csv", "path.gif").path.name
    'path.gif'
    """
    path = Path(path)
    for name, value, most in (
        ("frames", frames, MOST_FRAMES),
        ("fps", fps, 100),
        ("dpi", dpi, 400),
    ):
        if checks.whole(name, value, 1) > most:
            raise checks.refuse(name, value, f"give at most {most}")
    writer, run = _writer(path, fps), run if isinstance(run, Run) else analysis.load(run, frames)
    if not run.position.size:
        raise SetupError(f"{run} has no particles to show yet. Wait for its first frame.")
    axis = (
        checks.AXES.index(checks.choice("normal", normal, checks.AXES))
        if normal
        else _flattest_axis(run)
    )
    dots = {}
    if (run.folder / TRACERS).exists():
        paths = analysis.load_tracers(run.folder, MOST_DOTS)
        dots = dict(zip(paths.step.tolist(), paths.position / run.cell, strict=True))
    figure, axes = _stage(run, axis)
    with _finished(path) as partial, writer.saving(figure, partial, dpi):
        for frame in range(0, len(run.step), -(-len(run.step) // frames)):
            for drawn in axes.collections:
                drawn.remove()
            if (places := dots.get(run.step[frame])) is not None:
                places = run.lattice.wrap(places, run.offset[frame] / run.cell) * run.cell
                across, up = places[:, drawing.in_plane(axis)].T
                axes.scatter(across, up, s=2, c="0.35", linewidths=0)
            _draw_particles(axes, run, frame, axis)
            axes.set_title(drawing.when(run, run.time[frame]))
            writer.grab_frame()
    return Movie(path)
