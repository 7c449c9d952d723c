"""Statistics of particles. `frames` selects which frames count, such as `slice(100, None)`.

`kind` selects the particles, as in `Run.of_kind`. Speeds and orders count the swimmers by default,
and the other measures all particles. `plane`, such as "xy", projects them onto it.
"""

import numpy as np

from squirm.analysis.run import Kinds, Run
from squirm.errors import SetupError
from squirm.model import checks
from squirm.model.particles import EVERY_KIND

ALL = slice(None)


def selected(run: Run, frames: slice) -> np.ndarray:
    if not run.position[frames].size:
        raise SetupError(f"{run} has no particles in the frames {frames}. Select others.")
    return run.position[frames]


def speeds(run: Run, kind: Kinds = None, plane: str | None = None) -> np.ndarray:
    """(frames, n). Under shear, they are relative to the mean flow."""
    return np.linalg.norm(run.of_kind(kind).peculiar_velocity * checks.plane_axes(plane), axis=2)


def without_shear(run: Run) -> np.ndarray:
    """The positions, less the way that the mean flow has carried them since the first frame."""
    heights = (run.position[1:, :, 1] + run.position[:-1, :, 1]) / (2 * run.size[1]) - 0.5
    carried = np.cumsum(np.diff(run.offset)[:, None] * heights, axis=0)
    return run.position - np.pad(carried, ((1, 0), (0, 0)))[..., None] * (1, 0, 0)


def _headings(run: Run, kind: Kinds, plane: str | None) -> np.ndarray:
    headings = run.of_kind(kind).direction[..., checks.plane_axes(plane)]
    return (
        headings / np.maximum(np.linalg.norm(headings, axis=2, keepdims=True), 1e-12)
        if plane
        else headings
    )


def polar_order(run: Run, kind: Kinds = None, plane: str | None = None) -> np.ndarray:
    """The length of the mean direction in each frame: 1 if aligned, about 1/√n if random."""
    return np.linalg.norm(_headings(run, kind, plane).mean(axis=1), axis=1)


def nematic_order(run: Run, kind: Kinds = None, plane: str | None = None) -> np.ndarray:
    """The largest eigenvalue of ⟨3 e e - I⟩ / 2, or in a plane of ⟨2 e e - I⟩: 1 if parallel."""
    headings = _headings(run, kind, plane)
    _, count, axes = headings.shape
    second = np.einsum("fni,fnj->fij", headings, headings) / max(count, 1)
    return (axes * np.linalg.eigvalsh(second)[:, -1] - 1) / (axes - 1)


def even_frames(run: Run, frames: slice) -> np.ndarray:
    """The numbers of these frames, without a last one that is off the schedule."""
    selected(run, frames)
    chosen = np.arange(len(run.step))[frames]
    intervals = np.diff(run.step[chosen])
    if len(set(intervals[:-1])) > 1:
        raise SetupError("The frames are unevenly spaced. Select an even stretch with `frames`.")
    return chosen[: len(chosen) - (len(set(intervals)) > 1)]


def mean_squared_displacement(
    run: Run, frames: slice = ALL, kind: Kinds = EVERY_KIND, plane: str | None = None
) -> tuple[np.ndarray, np.ndarray]:
    """Lag times, and the mean over particles and time origins at each, shear left out."""
    run, chosen = run.of_kind(kind), even_frames(run, frames)
    position, time, count = without_shear(run)[chosen], run.time[chosen], len(chosen)
    position = (position - position.mean(axis=0)) * checks.plane_axes(plane)
    power = np.abs(np.fft.rfft(position, 2 * count, axis=0)) ** 2
    overlap = np.fft.irfft(power.sum(axis=2).mean(axis=1))[:count]
    squares = (position**2).sum(axis=2).mean(axis=1)
    ends = (np.cumsum(squares) + np.cumsum(squares[::-1]))[::-1]
    return time - time[0], np.maximum(ends - 2 * overlap, 0) / np.arange(count, 0, -1)


def wall_profile(
    run: Run, axis: str = "z", bins: int = 50, frames: slice = ALL, kind: Kinds = EVERY_KIND
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Heights along `axis`, the number density there, and the mean direction along that axis."""
    index = checks.AXES.index(checks.choice("axis", axis, checks.AXES))
    selected(run := run.of_kind(kind), frames)
    height = (
        np.array([run.shapes(k).position[:, index] for k in range(len(run.step))[frames]])
        * run.cell
    )
    edges = np.linspace(0, run.size[index], checks.whole("bins", bins, 1) + 1)
    count = np.histogram(height, edges)[0]
    pointing = np.histogram(height, edges, weights=run.direction[frames][..., index])[0]
    density = count / len(height) / (run.size.prod() / bins)
    return (edges[1:] + edges[:-1]) / 2, density, pointing / np.where(count, count, np.nan)
