"""Activities and mobilities over a sphere, as the kernels hold them."""

import functools
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.polynomial import Legendre

from squirm.backends.layout import record
from squirm.errors import SetupError
from squirm.method import CONSTANTS
from squirm.model import checks, slip, spheroids

DEGREE, MAP_SIDE = CONSTANTS["HARMONIC_DEGREE"], CONSTANTS["MAP_SIDE"]
SAMPLES, WEIGHTS = np.transpose(CONSTANTS["QUADRATURE"][:3]), np.array(CONSTANTS["QUADRATURE"][3])
ORDERS = 2 * np.arange(DEGREE + 1) + 1
KERNEL = Legendre(ORDERS)  # of the cosine between two points: it keeps the harmonics up to DEGREE
FINE_POINTS, BLUR = 30_000, 0.4  # an edge is blurred over a circle of so many cells


@dataclass(frozen=True, eq=False, repr=False)
class Sampled:
    """A user's function, which is evaluated once."""

    even: np.ndarray  # at the points to which a slip is fitted
    smooth: np.ndarray  # its harmonics, at the kernels' samples
    mapped: np.ndarray  # on the octahedral map

    def __call__(self, points: np.ndarray) -> np.ndarray:
        """Its harmonics, which are what the fit around the sphere sees."""
        return KERNEL(points @ SAMPLES.T) @ (WEIGHTS * self.smooth)

    def __repr__(self) -> str:
        return f"<function from {self.even.min():.3g} to {self.even.max():.3g}>"


def _values(name: str, function: Callable[[np.ndarray], Any], points: np.ndarray) -> np.ndarray:
    with np.errstate(all="ignore"):
        values = np.asarray(function(points.copy()))
    if values.shape not in ((), (len(points),)) or values.dtype.kind not in "biuf":
        raise SetupError(
            f"The {name} returned the shape {values.shape} for points of the shape {points.shape}. "
            "Return one number for each point."
        )
    values = np.broadcast_to(values.astype(float), len(points))
    for point in points[~(np.abs(values) < checks.LARGEST)][:1]:
        raise SetupError(
            f"The {name} is NaN or infinite at {point.round(3).tolist()}. Make it finite "
            "everywhere."
        )
    return values


def _map_points() -> np.ndarray:
    y, z = np.meshgrid(*[np.linspace(-1, 1, MAP_SIDE)] * 2, indexing="ij")
    x = 1 - np.abs(y) - np.abs(z)
    folded = (k - np.copysign(np.maximum(-x, 0), k) for k in (y, z))
    return spheroids.unit(np.stack([x, *folded], axis=-1).reshape(-1, 3))


@functools.lru_cache(maxsize=64)
def _sampled(name: str, function: Callable[[np.ndarray], Any], radius: int) -> Sampled:
    fine, shifts = (
        spheroids.even_points(FINE_POINTS),
        spheroids.even_points(24) * BLUR / radius * 1.25,
    )
    blurred = spheroids.unit(_map_points()[:, None] + np.r_[shifts, -shifts])
    return Sampled(
        _values(name, function, spheroids.even_points(slip.SAMPLES)),
        KERNEL(SAMPLES @ fine.T) @ _values(name, function, fine) / FINE_POINTS,
        _values(name, function, blurred.reshape(-1, 3))
        .reshape(MAP_SIDE, MAP_SIDE, -1)
        .mean(axis=2),
    )


def sampled(name: str, function: Any, radius: int) -> Sampled:
    if isinstance(function, Sampled):
        return function
    is_hashable = getattr(function, "__hash__", None) is not None
    return (_sampled if is_hashable else _sampled.__wrapped__)(name, function, radius)


def _cap_samples(cap: float) -> np.ndarray:
    areas = [Legendre.basis(k).integ(lbnd=cap)(1) / 2 for k in range(DEGREE + 1)]
    return Legendre(ORDERS * areas)(SAMPLES[:, 0])


def tabulate(particles: list[Any]) -> tuple[list[int], dict[str, np.ndarray]]:
    """Each one's pattern, counted from 1, and the arrays of the patterns."""
    keys: dict[tuple[Any, ...], int] = {}
    numbers = [
        keys.setdefault(
            (p.cap, *(f if callable(f) else None for f in (p.activity, p.mobility))), len(keys) + 1
        )
        for p in particles
    ]
    activities: list[Any]
    mobilities: list[Any]
    activities, mobilities = (
        list(dict.fromkeys([None, *(key[k] for key in keys)])) for k in (1, 2)
    )
    patterns = np.zeros(len(keys), record("Pattern"))
    for pattern, (cap, activity, mobility) in zip(patterns, keys, strict=True):
        pattern["samples"] = activity.smooth if activity else _cap_samples(cap)
        pattern["mean"], pattern["cap"] = WEIGHTS @ pattern["samples"], cap
        pattern["map"], pattern["slips"] = activities.index(activity), mobilities.index(mobility)
    return numbers, {
        "patterns": patterns,
        "activity_maps": np.reshape(
            [f.mapped for f in activities[1:]], (-1, MAP_SIDE, MAP_SIDE)
        ).astype(np.float32),
        "mobilities": np.array([np.ones(slip.SAMPLES), *(f.even for f in mobilities[1:])]),
    }


def table_degree(mobilities: np.ndarray) -> int:
    return DEGREE + 1 if len(mobilities) == 1 else min(3 * DEGREE, slip.POWERS - 1)


def sample_slips(mobilities: np.ndarray, degree: int) -> np.ndarray:
    """The slip on a unit sphere that a concentration of 1 at each sample gives, as a table."""
    points = spheroids.even_points(slip.SAMPLES)
    cosines = (SAMPLES @ points.T)[..., None]
    gradients = (
        WEIGHTS[:, None, None] * KERNEL.deriv()(cosines) * (SAMPLES[:, None] - cosines * points)
    )
    return np.array(
        [slip.fit_table(mobility[:, None] * gradients, degree) for mobility in mobilities]
    )
