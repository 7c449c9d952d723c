"""Where the lattice's lines cross triangles. Here the nodes lie at whole coordinates."""

import numpy as np

CHUNK = 100_000
INWARD = 1e-3


def _ranges(low: np.ndarray, high: np.ndarray, limits: np.ndarray) -> tuple[np.ndarray, ...]:
    """All whole numbers from each `low` up to its `high`, and the index that each came from."""
    first, stop = (np.clip(np.ceil(end), *limits).astype(np.int64) for end in (low, high))
    source = np.repeat(np.arange(len(first)), stop - first)
    return np.arange(len(source)) - (np.cumsum(stop - first) - stop)[source], source


def _between(a: np.ndarray, b: np.ndarray, axis: int, level: np.ndarray | float) -> np.ndarray:
    return a + (b - a) * ((level - a[:, axis]) / (b[:, axis] - a[:, axis]))[:, None]


def crossings(
    corners: np.ndarray, c: np.ndarray, limits: np.ndarray | None = None
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """For each crossing: a node on its line, how many c beyond that it lies, and its triangle.

    The first entry of c that is not 0 is 1, and the node has 0 there. `limits` (3, 2) bounds its
    other coordinates. Triangles that share an edge share its arithmetic, so no line slips between.
    """
    limits = np.tile([-(2**40), 2**40], (3, 1)) if limits is None else limits
    along = int(np.flatnonzero(c)[0])
    u, v = (along + 1) % 3, (along + 2) % 3
    found = [(np.empty((0, 3), np.int64), np.empty(0), np.empty(0, np.int64))]
    for first in range(0, len(corners), CHUNK):
        part = corners[first : first + CHUNK]
        part = part - part[..., along, None] * np.where(np.arange(3) == along, 0, c)
        rows, triangle = _ranges(part[..., v].min(axis=1), part[..., v].max(axis=1), limits[v])
        part = part[triangle]
        ordered = np.take_along_axis(part, part[..., v, None].argsort(axis=1), 1)
        low, middle, high = ordered[:, 0], ordered[:, 1], ordered[:, 2]
        is_lower = (rows < middle[:, v])[:, None]
        short = np.where(is_lower[..., None], ordered[:, :2], ordered[:, 1:])
        left, right = _between(low, high, v, rows), _between(short[:, 0], short[:, 1], v, rows)
        ends = np.minimum(left[:, u], right[:, u]), np.maximum(left[:, u], right[:, u])
        columns, row = _ranges(*ends, limits[u])
        nodes = np.zeros((len(row), 3), np.int64)
        nodes[:, u], nodes[:, v] = columns, rows[row]
        found.append(
            (nodes, _between(left[row], right[row], u, columns)[:, along], first + triangle[row])
        )
    nodes, places, triangles = map(np.concatenate, zip(*found, strict=True))
    return nodes, places, triangles


def enclosed(
    corners: np.ndarray, shells: np.ndarray, axis: int, size: np.ndarray
) -> np.ndarray | None:
    """The nodes from 0 up to `size` that lie inside, or None if a line enters and never leaves.

    `shells` numbers each triangle's closed shell. Shells that overlap are joined, and one that lies
    wholly within another is a cavity. Counting crossings needs no winding.
    """
    limits = np.column_stack([np.zeros(3, np.int64), size])
    nodes, places, triangles = crossings(corners, np.eye(3, dtype=np.int64)[axis], limits)
    line, shell = np.ravel_multi_index(tuple(nodes.T), tuple(size)), shells[triangles]
    order = np.lexsort((places, shell, line))
    enter, leave = order[::2], order[1::2]
    if len(order) % 2 or (line[enter] != line[leave]).any() or (shell[enter] != shell[leave]).any():
        return None

    places = np.clip(places, -1, size[axis])
    keys = np.unique(line, return_inverse=True)[1] * (size[axis] + 2.0) + places
    starts, stops = np.sort(keys[enter]), np.sort(keys[leave])
    depth = np.full(shells.max() + 1, len(order))
    is_long = places[leave] - places[enter] > 2 * INWARD
    for probes in (keys[enter] + INWARD, keys[leave] - INWARD):
        around = np.searchsorted(starts, probes) - np.searchsorted(stops, probes) - 1
        np.minimum.at(depth, shell[enter][is_long], around[is_long])

    steps = np.zeros(size + np.eye(3, dtype=np.int64)[axis], np.int8)
    nodes[:, axis] = np.maximum(np.ceil(places), 0)
    sign = (1 - 2 * (depth[shell[enter]] % 2)).astype(np.int8)
    np.add.at(steps, tuple(nodes[enter].T), sign)
    np.add.at(steps, tuple(nodes[leave].T), -sign)
    return np.delete(np.cumsum(steps, axis, dtype=np.int8) > 0, -1, axis)


def clipped(corners: np.ndarray, axis: int, level: float, sense: int) -> np.ndarray:
    """The parts of triangles on the side `sense` of a plane. Further columns are interpolated."""
    is_kept = sense * (corners[..., axis] - level) > 0
    count = is_kept.sum(axis=1)
    parts = [corners[count == 3]]
    for kept in (1, 2):
        chosen = count == kept
        lone = (is_kept[chosen] == (kept == 1)).argmax(axis=1)
        turned = (lone[:, None] + np.arange(3)) % 3
        a, b, c = np.take_along_axis(corners[chosen], turned[..., None], 1).swapaxes(0, 1)
        ab, ac = _between(a, b, axis, level), _between(a, c, axis, level)
        triangles = [(a, ab, ac)] if kept == 1 else [(ab, b, c), (ab, c, ac)]
        parts += [np.stack(triangle, axis=1) for triangle in triangles]
    return np.concatenate(parts)
