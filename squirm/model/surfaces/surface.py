"""Triangles in a tree of bounding boxes, which finds those near a point."""

import itertools

import numpy as np

from squirm.method import CONSTANTS
from squirm.model.box import Box

LEAF: int = CONSTANTS["LEAF_TRIANGLES"]
CHUNK = 2000


def _dot(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    return np.einsum("...k,...k", a, b)


def _along_a_curve(points: np.ndarray) -> np.ndarray:
    """The order of Morton's curve, in which neighbours in the list are neighbours in space."""
    low = points.min(axis=0)
    cells = ((points - low) / max((points - low).max(), 1e-9) * (2**13 - 1)).astype(np.int64)
    spread = sum((np.arange(2**13) >> bit & 1) << 3 * bit for bit in range(13))
    return np.argsort(np.asarray(spread)[cells] @ (1, 2, 4), kind="stable")


def _squared_distances(corners: np.ndarray) -> np.ndarray:
    """From the origin to each triangle (n, 3, 3)."""
    edges = np.roll(corners, -1, axis=1) - corners
    along = np.clip(-_dot(corners, edges) / np.maximum(_dot(edges, edges), 1e-30), 0, 1)
    on_edges = corners + along[..., None] * edges
    normal = np.cross(edges[:, 0], edges[:, 1])
    is_above = (_dot(np.cross(corners, edges), normal[:, None]) > 0).all(axis=1)
    to_plane = _dot(corners[:, 0], normal) ** 2 / np.maximum(_dot(normal, normal), 1e-300)
    return np.where(is_above, to_plane, _dot(on_edges, on_edges).min(axis=1))


class Surface:
    """`corners` is (n, 3, 3), and `curvature` the mean curvature at each, (n, 3).

    `slack` is how far a triangle may stand out from the true solid. Box k of `bounds` holds boxes
    2k and 2k + 1, and those of the second half hold LEAF triangles each.
    """

    def __init__(
        self, corners: np.ndarray, curvature: np.ndarray | float, slack: np.ndarray | float = 0.0
    ) -> None:
        count = len(corners)
        order = _along_a_curve(corners.mean(axis=1)) if count else np.empty(0, np.int64)
        order = np.pad(order, (0, -count % LEAF), mode="edge") if count else order
        self.corners = corners.astype(np.float32)[order]
        self.curvature = np.broadcast_to(np.float32(curvature), (count, 3))[order]
        self.slack = np.broadcast_to(np.float32(slack), count)[order]
        points = self.corners.reshape(-1, 3 * LEAF, 3)
        self.leaves = half = 1 << max(len(points) - 1, 0).bit_length()
        self.bounds = bounds = np.empty((2 * half, 2, 3), np.float32)
        bounds[:, 0], bounds[:, 1] = 1e15, -1e15
        bounds[half : half + len(points)] = np.stack([points.min(axis=1), points.max(axis=1)], 1)
        while half := half // 2:
            left, right = bounds[2 * half : 4 * half : 2], bounds[2 * half + 1 : 4 * half : 2]
            bounds[half : 2 * half, 0] = np.minimum(left[:, 0], right[:, 0])
            bounds[half : 2 * half, 1] = np.maximum(left[:, 1], right[:, 1])

    def may_reach(self, points: np.ndarray, box: Box, reach: np.ndarray) -> np.ndarray:
        low, high = self.bounds[1].astype(float)
        beyond = np.abs(box.nearest_image(points - (low + high) / 2)) - (high - low) / 2
        return (beyond < reach[:, None]).all(axis=1)

    def distance(self, points: np.ndarray, box: Box, reach: float = 1e9) -> np.ndarray:
        """From points (..., 3) to the nearest triangle, or `reach` if that is less."""
        flat = box.wrap(points.reshape(-1, 3))
        shifts = np.array([*itertools.product(*([-1, 0, 1] if p else [0] for p in box.periodic))])
        found = [
            self._search(flat[first : first + CHUNK], shifts * box.size, reach)
            for first in range(0, len(flat), CHUNK)
        ]
        return np.concatenate([np.empty(0), *found]).reshape(points.shape[:-1])

    def _search(self, points: np.ndarray, shifts: np.ndarray, reach: float) -> np.ndarray:
        best = np.full(len(points), float(reach) ** 2)
        owner = np.repeat(np.arange(len(points)), len(shifts))
        at, node = (points[:, None] + shifts).reshape(-1, 3), np.ones(len(owner), np.int64)
        for level in reversed(range(self.leaves.bit_length())):
            bounds = self.bounds[node]
            outside = np.maximum(np.maximum(bounds[:, 0] - at, at - bounds[:, 1]), 0)
            is_near = _dot(outside, outside) <= best[owner] + 1e-9
            owner, at, node = owner[is_near], at[is_near], node[is_near]
            first = ((node << level) - self.leaves) * LEAF
            sample = self.corners[first, 0] - at  # any point of the box's triangles is a bound
            np.minimum.at(best, owner, _dot(sample, sample))
            if level:
                owner, at = np.repeat(owner, 2), np.repeat(at, 2, axis=0)
                node = (2 * node[:, None] + (0, 1)).reshape(-1)
        for k in range(LEAF):
            np.minimum.at(best, owner, _squared_distances(self.corners[first + k] - at[:, None]))
        return np.sqrt(best)
