"""Triangles around the solid nodes of a lattice: one square between each solid and fluid node."""

from collections.abc import Callable

import numpy as np

from squirm.model.box import Box
from squirm.model.surfaces.surface import Surface
from squirm.model.surfaces.topology import mean_curvature

SAMPLING_ERROR = 0.1  # in cells: how far a fitted surface may lie from the true one
RAMP_PASSES, RAMP_HEIGHT = 32, 1.0
_AXES = np.eye(3, dtype=np.int64)


def at_cells(array: np.ndarray, cells: np.ndarray, box: Box) -> np.ndarray:
    """The last layer stands for those beyond a wall."""
    inside = np.where(box.periodic, cells % box.size, np.clip(cells, 0, np.array(box.size) - 1))
    return array[inside[..., 0], inside[..., 1], inside[..., 2]]


def squares(cells: np.ndarray, normals: np.ndarray) -> np.ndarray:
    """The corners (n, 4, 3) of the face of each cell that looks against `normals`."""
    u, v = np.roll(np.abs(normals), 1, axis=1), np.roll(normals, 2, axis=1)
    start = cells + np.maximum(-normals, 0) + np.maximum(-v, 0)
    return np.stack([start, start + u, start + u + v, start + v], axis=1)


def halves(quads: np.ndarray) -> np.ndarray:
    return quads[:, (0, 1, 2, 0, 2, 3)].reshape(-1, 3, *quads.shape[2:])


class Net:
    """Each square has a fluid cell, a normal into it, and four numbered vertices."""

    def __init__(self, solid: np.ndarray, box: Box) -> None:
        self.solid, self.box = solid, box
        cells, normals = [], []
        for normal in (*_AXES, *-_AXES):
            axis = int(np.abs(normal).argmax())
            found = np.argwhere(np.roll(solid, normal[axis], axis) & ~solid)
            cells.append(found[at_cells(solid, found - normal, box)])
            normals.append(np.broadcast_to(normal, cells[-1].shape))
        self.cells, self.normals = np.concatenate(cells), np.concatenate(normals)
        self.corners = squares(self.cells, self.normals)
        sides = np.array(box.size) + np.logical_not(box.periodic)
        keys = np.ravel_multi_index(tuple(self.corners.T), tuple(sides), mode="wrap").T
        self.vertices = np.unique(keys, return_inverse=True)[1].reshape(-1, 4)

    def _mean(self, values: np.ndarray) -> np.ndarray:
        """Over the squares at each vertex, of values (n, 4 or 1, k)."""
        numbers = self.vertices.reshape(-1)
        columns = np.broadcast_to(values, (*self.vertices.shape, values.shape[-1]))
        sums = [np.bincount(numbers, columns[..., k].reshape(-1)) for k in range(values.shape[-1])]
        return np.column_stack(sums) / np.bincount(numbers)[:, None]

    def fitted(
        self, cut: Callable[..., np.ndarray], gradient: Callable[..., np.ndarray]
    ) -> Surface:
        """Each vertex goes where the tangent planes around it meet, which keeps sharp edges."""
        nodes = self.cells + 0.5
        points = nodes - cut(nodes, -self.normals, self.box)[:, None] * self.normals
        slopes = gradient(points, self.box)
        slopes /= np.maximum(np.linalg.norm(slopes, axis=1, keepdims=True), 1e-30)
        offsets = points[:, None] - self.corners
        middle = self._mean(offsets)
        heights = ((offsets - middle[self.vertices]) * slopes[:, None]).sum(axis=2, keepdims=True)
        planes = self._mean((slopes[:, :, None] * slopes[:, None]).reshape(-1, 1, 9))
        pull = self._mean(heights * slopes[:, None])[..., None]
        shift = np.linalg.solve(planes.reshape(-1, 3, 3) + 0.005 * np.eye(3), pull)[..., 0]
        corners = halves(self.corners + np.clip(middle + shift, -0.75, 0.75)[self.vertices])
        return Surface(corners, mean_curvature(corners, halves(self.vertices)), SAMPLING_ERROR)

    def _concave_vertices(self) -> tuple[np.ndarray, np.ndarray]:
        """Those at the foot of a step one cell high, and those at the foot of a higher wall."""
        marks = np.zeros((2, self.vertices.max() + 1), bool)
        for turn, sense in ((1, 1), (1, -1), (2, 1), (2, -1)):
            side = sense * np.roll(self.normals, turn, axis=1)
            beside, above = (
                at_cells(self.solid, self.cells + side + k * self.normals, self.box) for k in (0, 1)
            )
            on_edge = ((self.corners - 0.5 - self.cells[:, None]) * side[:, None]).sum(axis=2) > 0
            for mark, rises in zip(marks, (beside & ~above, beside & above), strict=True):
                mark[self.vertices[on_edge & rises[:, None]]] = True
        return marks[0], marks[1]

    def ramped(self) -> Surface:
        """The squares as they are, but with a ramp up each step that is one cell high.

        A slope is a staircase of such steps, and a particle would catch on every one.
        """
        at_step, at_wall = self._concave_vertices()
        outward = self._mean(self.normals[:, None].astype(float))
        lift = np.zeros_like(outward)
        for _ in range(RAMP_PASSES * bool(at_step.any())):
            quads = self.corners + lift[self.vertices]
            bulge = self._mean((np.roll(quads, 1, 1) + np.roll(quads, -1, 1)) / 2 - quads)
            rises = ((bulge * outward).sum(axis=1) > 1e-9) & (at_step | ~at_wall)
            lift = np.clip(lift + rises[:, None] * bulge, -RAMP_HEIGHT, RAMP_HEIGHT)
        slack = halves(np.linalg.norm(lift, axis=1)[self.vertices]).max(axis=1)
        return Surface(halves(self.corners + lift[self.vertices]), 0.0, slack)
