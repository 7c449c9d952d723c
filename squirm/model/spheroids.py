"""The geometry of many spheroids at once, for setting up and for analysis."""

from dataclasses import dataclass
from functools import cache

import numpy as np

NEWTON_STEPS = 40


def _dot(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    return np.einsum("...k,...k", a, b)


def _outer(v: np.ndarray) -> np.ndarray:
    return v[:, :, None] * v[:, None]


def unit(vectors: np.ndarray) -> np.ndarray:
    return vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-300)


def even_points(count: int) -> np.ndarray:
    """On the unit sphere, each with the same area: Fibonacci's spiral about x."""
    x, turn = 1 - (2 * np.arange(count) + 1) / count, np.pi * (1 + 5**0.5) * np.arange(count)
    return np.column_stack(
        [x, np.sqrt(1 - x * x) * np.cos(turn), np.sqrt(1 - x * x) * np.sin(turn)]
    )


def normals(points: np.ndarray, aspect: float) -> np.ndarray:
    """In the body's axes, where `points` of the unit sphere land when x is stretched."""
    return unit(points / (aspect, 1, 1))


@cache
def speed_per_b1(aspect: float) -> float:
    """A free spheroid swims at minus the mean of its slip over that unit sphere."""
    x, weights = np.polynomial.legendre.leggauss(200)
    across = aspect**2 * (1 - x * x)
    return float(weights @ (across / (x * x + across)) / 2)


@dataclass(frozen=True)
class Spheroids:
    """Arrays over the bodies. `radius` is across the `direction`, and `aspect` times it along."""

    position: np.ndarray
    direction: np.ndarray
    radius: np.ndarray
    aspect: np.ndarray

    def __getitem__(self, index: np.ndarray) -> "Spheroids":
        return Spheroids(*(array[index] for array in vars(self).values()))

    @property
    def reach(self) -> np.ndarray:
        return self.radius * np.maximum(self.aspect, 1)

    @property
    def least_radius(self) -> np.ndarray:
        return self.radius * np.minimum(self.aspect, 1)

    def stretch(self, power: float = 1) -> np.ndarray:
        """The matrices (n, 3, 3) that make the bodies of a unit sphere, to this power."""
        along = (self.aspect**power - 1)[:, None, None] * _outer(self.direction)
        return self.radius[:, None, None] ** power * (np.eye(3) + along)

    def farthest(self, normal: np.ndarray) -> np.ndarray:
        """Each body's farthest point along its `normal`, from its centre."""
        stretched = np.einsum("nij,nj->ni", self.stretch(2), normal)
        return stretched / np.sqrt(_dot(stretched, normal))[:, None]


def gaps(a: Spheroids, b: Spheroids, apart: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The signed gaps and the normals from a to b: the largest gap along any direction."""

    def along(n: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        rest = apart - a.farthest(n) - b.farthest(n)
        return _dot(rest, n), rest

    n = unit(apart + np.array([1e-12, 0, 0]))
    gap, rest = along(n)
    share = np.ones(len(n))
    for _ in range(NEWTON_STEPS):
        pull = rest - gap[:, None] * n
        if np.abs(pull).max(initial=0) < 1e-7:
            break
        matrix = np.maximum(gap, 0)[:, None, None] * np.eye(3) + _outer(n)
        for body in (a, b):
            point = body.farthest(n)
            matrix += (body.stretch(2) - _outer(point)) / _dot(point, n)[:, None, None]
        tried = unit(n + share[:, None] * np.linalg.solve(matrix, pull[..., None])[..., 0])
        is_better = along(tried)[0] >= gap - 1e-12
        n, share = np.where(is_better[:, None], tried, n), np.where(is_better, 1, share / 2)
        gap, rest = along(n)
    return gap, n
