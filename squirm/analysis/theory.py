"""Exact Stokes flows to compare with. They are references, and no part of the method."""

import itertools
import math
from collections.abc import Sequence

import numpy as np


def free_flow(r: np.ndarray, radius: float, e: np.ndarray, b1: float, b2: float) -> np.ndarray:
    """Blake's flow at r (..., 3) from a squirmer's centre, in the laboratory frame."""
    distance = np.maximum(np.sqrt(np.einsum("...k,...k", r, r)), 1e-9)
    cosine, x = r @ e / distance, radius / distance
    x2 = x * x
    along_r = b1 * x2 * x * cosine + b2 * x2 * ((x2 - 1) * (1.5 * cosine**2 - 0.5) + x2 * cosine**2)
    along_e = -x2 * x * (b1 / 3 + b2 * x * cosine)
    return (along_r / distance)[..., None] * r + along_e[..., None] * e


def periodic_flow(
    r: np.ndarray,
    size: Sequence[int],
    radius: float,
    e: np.ndarray,
    b1: float,
    b2: float,
    images: int = 2,
) -> np.ndarray:
    """The flow in a periodic box with no mean flux, to leading order in the volume fraction.

    It is the free flow summed over a block of images, less the uniform strain and the mean flow
    that such a sum leaves behind. `r` must be the separation from the nearest image.
    """
    sides = np.array(size, float)
    counts = np.round(images * sides.max() / sides).astype(int)
    shifts = np.array(list(itertools.product(*(range(-n, n + 1) for n in counts)))) * sides

    def summed(points: np.ndarray) -> np.ndarray:
        total = np.zeros_like(points)
        for shift in shifts:
            total += free_flow(points + shift, radius, e, b1, b2)
        return total

    # Opposite faces must agree, and the flux through them must vanish.
    across = (np.array(list(np.ndindex(12, 12, 1))) + 0.5) / 12 - 0.5
    strain, mean = np.zeros((3, 3)), np.zeros(3)
    for axis in range(3):
        face = np.roll(across * (1, 1, 0) + (0, 0, 0.5), axis + 1, axis=1) * sides
        high, low = summed(face), summed(face - sides * np.eye(3)[axis])
        strain[axis] = (high - low).mean(axis=0) / sides[axis]
        mean[axis] = (high + low)[:, axis].mean() / 2
    return summed(r) - r @ strain - mean


def volume_fraction(radius: float, size: Sequence[int]) -> float:
    return 4 / 3 * math.pi * radius**3 / math.prod(size)
