"""Where the lattice's lines cross triangles. Here the nodes lie at whole coordinates."""

from dataclasses import dataclass

import numpy as np

CHUNK = 5000  # triangles, so that their rows stay in the cache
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


@dataclass(frozen=True)
class Spans:
    """The stretches of the lattice's lines that lie within each shell. They need no winding.

    `ends` (2, n) are the nodes at which they start and stop, and `keys` (2, n) order their true
    ends along all lines.
    """

    axis: int
    size: np.ndarray
    shell: np.ndarray
    ends: np.ndarray
    keys: np.ndarray

    @classmethod
    def find(
        cls, corners: np.ndarray, shells: np.ndarray, axis: int, size: np.ndarray
    ) -> "Spans | None":
        """Within the nodes from 0 up to `size`. None if a line enters a shell and never leaves."""
        limits = np.column_stack([np.zeros(3, np.int64), size])
        nodes, places, triangles = crossings(corners, np.eye(3, dtype=np.int64)[axis], limits)
        line, shell = np.ravel_multi_index(tuple(nodes.T), tuple(size)), shells[triangles]
        if len(order := np.lexsort((places, shell, line))) % 2:
            return None
        pairs = order.reshape(-1, 2).T
        if np.diff(line[pairs], axis=0).any() or np.diff(shell[pairs], axis=0).any():
            return None
        places = np.clip(places, -1, size[axis])
        keys = np.unique(line, return_inverse=True)[1] * (size[axis] + 2.0) + places
        nodes[:, axis] = np.maximum(np.ceil(places), 0)
        pairs = pairs[:, np.argsort(keys[pairs[0]])]
        return cls(axis, size, shell[pairs[0]], nodes[pairs], keys[pairs])

    def probes(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Just inside the ends: the shell, the key, and how many other shells lie around."""
        is_long = self.keys[1] - self.keys[0] > 2 * INWARD
        keys = (self.keys[:, is_long] + [[INWARD], [-INWARD]]).reshape(-1)
        around = np.searchsorted(self.keys[0], keys) - np.searchsorted(np.sort(self.keys[1]), keys)
        return np.tile(self.shell[is_long], 2), keys, around - 1

    def innermost(self, key: float, may_be: np.ndarray) -> int:
        """The shell with the shortest span around a key, among those that `may_be` it, or -1."""
        near = slice(*np.searchsorted(self.keys[0], [key - self.size[self.axis] - 2, key]))
        (starts, stops), shell = self.keys[:, near], self.shell[near]
        is_around = (stops > key) & may_be[shell]
        return shell[is_around][(stops - starts)[is_around].argmin()] if is_around.any() else -1

    def filled(self, is_cavity: np.ndarray) -> np.ndarray:
        """The nodes that lie in more bodies than cavities."""
        steps = np.zeros(self.size + np.eye(3, dtype=np.int64)[self.axis], np.int16)
        sign = np.where(is_cavity[self.shell], -1, 1).astype(np.int16)
        np.add.at(steps, tuple(self.ends[0].T), sign)
        np.add.at(steps, tuple(self.ends[1].T), -sign)
        return np.delete(np.cumsum(steps, self.axis, out=steps) > 0, -1, self.axis)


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
