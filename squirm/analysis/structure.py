"""Pairs of particles, in space or in a plane such as "xy", onto which they are then projected."""

from collections.abc import Iterator

import numpy as np

from squirm.analysis.measures import ALL, selected
from squirm.analysis.run import Kinds, Run
from squirm.errors import SetupError
from squirm.model import checks
from squirm.model.particles import EVERY_KIND
from squirm.model.room import between

CLUSTER_GAP = 0.1  # radii
NEIGHBOURS = 6


def _room(run: Run, axes: np.ndarray) -> np.ndarray:
    """In which the centres can lie along each of these axes, in cells."""
    walled = ~np.array(run.lattice.periodic)
    return (np.array(run.lattice.size) - walled * 2 * run.radius.min() / run.cell)[axes]


def _edges(run: Run, reach: float | None, bins: int, frames: slice, axes: np.ndarray) -> np.ndarray:
    selected(run, frames)
    longest = _room(run, axes).min() / 2 * run.cell
    reach = min(8 * run.radius.max(), longest) if reach is None else checks.positive("reach", reach)
    if reach > longest or len(run.radius) < 2:
        raise SetupError(
            f"g(r) needs two particles, and a reach of at most {longest:g}, half the box."
        )
    return np.linspace(0, reach / run.cell, checks.whole("bins", bins, 1) + 1)


def _pairs(
    run: Run, reach: float, frames: slice, axes: np.ndarray
) -> Iterator[tuple[int, np.ndarray, np.ndarray]]:
    """Each frame, its pairs within `reach`, and their distances in cells."""
    for frame in range(len(run.step))[frames]:
        points = run.shapes(frame).position * axes
        yield frame, *run.geometry(frame).close_pairs(points, np.zeros(len(points)), reach)


def pair_correlation(
    run: Run,
    reach: float | None = None,
    bins: int = 50,
    frames: slice = ALL,
    kind: Kinds = EVERY_KIND,
    plane: str | None = None,
) -> tuple[np.ndarray, np.ndarray]:
    """Distances, and g(r). It allows for walls, but not for other solids."""
    run, axes = run.of_kind(kind), checks.plane_axes(plane)
    edges, found, count = _edges(run, reach, bins, frames, axes), np.zeros(bins), len(run.radius)
    room, walled = _room(run, axes), ~np.array(run.lattice.periodic)[axes]
    for frame, pairs, distances in _pairs(run, edges[-1], frames, axes):
        # Between walls, fewer pairs can have a long separation across the channel.
        apart = np.diff(run.position[frame][pairs][..., axes], axis=1)[:, 0] / run.cell
        possible = (1 - walled * np.abs(apart) / room).prod(axis=1)
        found += np.histogram(distances, edges, weights=1 / possible)[0]
    shells = np.diff(np.pi * edges**2 if plane else 4 / 3 * np.pi * edges**3)
    ideal = len(run.step[frames]) * count * (count - 1) / 2 * shells / room.prod()
    return (edges[1:] + edges[:-1]) / 2 * run.cell, found / ideal


def velocity_correlation(
    run: Run,
    reach: float | None = None,
    bins: int = 50,
    frames: slice = ALL,
    kind: Kinds = None,
    plane: str | None = None,
) -> tuple[np.ndarray, np.ndarray]:
    """Distances, and the mean of U_i · U_j at each over that of U². It is NaN without pairs."""
    run, axes = run.of_kind(kind), checks.plane_axes(plane)
    edges, sums = _edges(run, reach, bins, frames, axes), np.zeros((2, bins))
    velocity = run.peculiar_velocity * axes
    for frame, pairs, distances in _pairs(run, edges[-1], frames, axes):
        products = velocity[frame][pairs].prod(axis=1).sum(axis=1)
        sums += [np.histogram(distances, edges, weights=k)[0] for k in (products, None)]
    scale = sums[1] * (velocity[frames] ** 2).sum(axis=2).mean()
    return (edges[1:] + edges[:-1]) / 2 * run.cell, sums[0] / np.where(scale, scale, np.nan)


def hexatic_order(
    run: Run, plane: str = "xy", kind: Kinds = EVERY_KIND, each: bool = False
) -> np.ndarray:
    """In each frame, the size of the mean of ψ6: 1 for a triangular lattice, and near 0 for a gas.

    A particle's ψ6 is the mean of exp(6iθ) over its six nearest neighbours, and any that are as
    near as the sixth. `each` gives those complex numbers (frames, n) instead.
    """
    run, axes = run.of_kind(kind), checks.plane_axes(plane or "")
    if (count := selected(run, ALL).shape[1]) <= NEIGHBOURS:
        raise SetupError(f"The hexatic order needs over {NEIGHBOURS} particles. {run} has fewer.")
    found = []
    for frame in range(len(run.step)):
        geometry, points = run.geometry(frame), run.shapes(frame).position * axes
        nearest = geometry.tree(points).query(points, min(count, 4 * NEIGHBOURS))[1][:, 1:]
        apart = geometry.box.nearest_image(points[nearest] - points[:, None], geometry.offset)
        bonds = apart[..., axes] @ (1, 1j)
        is_near = abs(bonds) <= np.sort(abs(bonds))[:, NEIGHBOURS - 1, None] * (1 + 1e-9)
        found.append((np.exp(6j * np.angle(bonds)) * is_near).sum(axis=1) / is_near.sum(axis=1))
    return np.array(found) if each else np.abs(np.mean(found, axis=1))


def clusters(
    run: Run,
    frame: int = -1,
    gap: float | None = None,
    kind: Kinds = EVERY_KIND,
    plane: str | None = None,
) -> np.ndarray:
    """Each particle's cluster, numbered from the largest. Surfaces within `gap` are joined.

    The default gap is 0.1 radii. `numpy.bincount` of the result gives the sizes.
    """
    from scipy import sparse  # slow to import, and a run's figure does not need it

    run = run.of_kind(kind)
    count, shapes = selected(run, ALL).shape[1], run.shapes(frame)
    shapes.position[:, ~checks.plane_axes(plane)] = 0
    gap = CLUSTER_GAP * run.radius.mean() if gap is None else checks.positive("gap", gap)
    pairs = between(run.geometry(frame), shapes, gap / run.cell).pairs
    graph = sparse.coo_matrix((np.ones(len(pairs)), tuple(pairs.T)), shape=(count, count))
    labels = sparse.csgraph.connected_components(graph, directed=False)[1]
    return np.argsort(np.argsort(-np.bincount(labels), kind="stable"))[labels]
