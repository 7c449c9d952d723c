"""Statistics of particles. `frames` selects which frames count, such as `slice(100, None)`.

`kind` selects the particles, as in `Run.of_kind`. Speeds and orders count the swimmers by default,
and the other measures all particles.
"""

import numpy as np

from squirm.analysis.run import Kinds, Run
from squirm.errors import SetupError
from squirm.model import checks
from squirm.model.particles import EVERY_KIND
from squirm.model.room import between

ALL = slice(None)
CLUSTER_GAP = 0.1  # radii


def _selected(run: Run, frames: slice) -> np.ndarray:
    if not run.position[frames].size:
        raise SetupError(f"{run} has no particles in the frames {frames}. Select others.")
    return run.position[frames]


def speeds(run: Run, kind: Kinds = None) -> np.ndarray:
    """(frames, n). Under shear, they are relative to the mean flow."""
    run = run.of_kind(kind)
    flow = run.shear_rate[:, None] * (run.position[..., 1] - run.size[1] / 2)
    return np.linalg.norm(run.velocity - flow[..., None] * (1, 0, 0), axis=2)


def without_shear(run: Run) -> np.ndarray:
    """The positions, less the way that the mean flow has carried them since the first frame."""
    heights = (run.position[1:, :, 1] + run.position[:-1, :, 1]) / (2 * run.size[1]) - 0.5
    carried = np.cumsum(np.diff(run.offset)[:, None] * heights, axis=0)
    return run.position - np.pad(carried, ((1, 0), (0, 0)))[..., None] * (1, 0, 0)


def polar_order(run: Run, kind: Kinds = None) -> np.ndarray:
    """The length of the mean direction in each frame: 1 if aligned, about 1/√n if random."""
    return np.linalg.norm(run.of_kind(kind).direction.mean(axis=1), axis=1)


def nematic_order(run: Run, kind: Kinds = None) -> np.ndarray:
    """The largest eigenvalue of ⟨3 e e - I⟩ / 2 in each frame: 1 if all axes are parallel."""
    run = run.of_kind(kind)
    second = np.einsum("fni,fnj->fij", run.direction, run.direction) / max(len(run.radius), 1)
    return 1.5 * np.linalg.eigvalsh(second)[:, -1] - 0.5


def even_frames(run: Run, frames: slice) -> np.ndarray:
    """The numbers of these frames, without a last one that is off the schedule."""
    _selected(run, frames)
    chosen = np.arange(len(run.step))[frames]
    intervals = np.diff(run.step[chosen])
    if len(set(intervals[:-1])) > 1:
        raise SetupError("The frames are unevenly spaced. Select an even stretch with `frames`.")
    return chosen[: len(chosen) - (len(set(intervals)) > 1)]


def mean_squared_displacement(
    run: Run, frames: slice = ALL, kind: Kinds = EVERY_KIND
) -> tuple[np.ndarray, np.ndarray]:
    """Lag times, and the mean over particles and time origins at each, shear left out."""
    run, chosen = run.of_kind(kind), even_frames(run, frames)
    position, time, count = without_shear(run)[chosen], run.time[chosen], len(chosen)
    position = position - position.mean(axis=0)
    power = np.abs(np.fft.rfft(position, 2 * count, axis=0)) ** 2
    overlap = np.fft.irfft(power.sum(axis=2).mean(axis=1))[:count]
    squares = (position**2).sum(axis=2).mean(axis=1)
    ends = (np.cumsum(squares) + np.cumsum(squares[::-1]))[::-1]
    return time - time[0], np.maximum(ends - 2 * overlap, 0) / np.arange(count, 0, -1)


def pair_correlation(
    run: Run,
    reach: float | None = None,
    bins: int = 50,
    frames: slice = ALL,
    kind: Kinds = EVERY_KIND,
) -> tuple[np.ndarray, np.ndarray]:
    """Distances, and g(r). It allows for walls, but not for other solids."""
    run = run.of_kind(kind)
    position, walled = _selected(run, frames) / run.cell, ~np.array(run.lattice.periodic)
    room = np.array(run.lattice.size) - walled * 2 * run.radius.min() / run.cell
    longest, count = room.min() / 2 * run.cell, len(run.radius)
    reach = min(8 * run.radius.max(), longest) if reach is None else checks.positive("reach", reach)
    if reach > longest or count < 2:
        raise SetupError(
            f"g(r) needs two particles, and a reach of at most {longest:g}, half the box."
        )
    edges = np.linspace(0, reach / run.cell, checks.whole("bins", bins, 1) + 1)
    found = np.zeros(bins)
    for points, frame in zip(position, range(len(run.step))[frames], strict=True):
        pairs, distances = run.geometry(frame).close_pairs(points, np.zeros(count), edges[-1])
        # Between walls, fewer pairs can have a long separation across the channel.
        possible = 1 - walled * np.abs(points[pairs[:, 0]] - points[pairs[:, 1]]) / room
        found += np.histogram(distances, edges, weights=1 / possible.prod(axis=1))[0]
    ideal = (
        len(position) * count * (count - 1) / 2 * np.diff(4 / 3 * np.pi * edges**3) / room.prod()
    )
    return (edges[1:] + edges[:-1]) / 2 * run.cell, found / ideal


def clusters(
    run: Run, frame: int = -1, gap: float | None = None, kind: Kinds = EVERY_KIND
) -> np.ndarray:
    """Each particle's cluster, numbered from the largest. Surfaces within `gap` are joined.

    The default gap is 0.1 radii. `numpy.bincount` of the result gives the sizes.
    """
    from scipy import sparse  # slow to import, and a run's figure does not need it

    run = run.of_kind(kind)
    count = _selected(run, ALL).shape[1]
    gap = CLUSTER_GAP * run.radius.mean() if gap is None else checks.positive("gap", gap)
    pairs = between(run.geometry(frame), run.shapes(frame), gap / run.cell).pairs
    graph = sparse.coo_matrix((np.ones(len(pairs)), tuple(pairs.T)), shape=(count, count))
    labels = sparse.csgraph.connected_components(graph, directed=False)[1]
    return np.argsort(np.argsort(-np.bincount(labels), kind="stable"))[labels]


def wall_profile(
    run: Run, axis: str = "z", bins: int = 50, frames: slice = ALL, kind: Kinds = EVERY_KIND
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Heights along `axis`, the number density there, and the mean direction along that axis."""
    index = checks.AXES.index(checks.choice("axis", axis, checks.AXES))
    _selected(run := run.of_kind(kind), frames)
    height = (
        np.array([run.shapes(k).position[:, index] for k in range(len(run.step))[frames]])
        * run.cell
    )
    edges = np.linspace(0, run.size[index], checks.whole("bins", bins, 1) + 1)
    count = np.histogram(height, edges)[0]
    pointing = np.histogram(height, edges, weights=run.direction[frames][..., index])[0]
    density = count / len(height) / (run.size.prod() / bins)
    return (edges[1:] + edges[:-1]) / 2, density, pointing / np.where(count, count, np.nan)
