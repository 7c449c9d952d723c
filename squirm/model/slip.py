"""Slip modes by name, and any other slip as polynomials that the kernels can evaluate."""

import functools
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from squirm.errors import SetupError
from squirm.method import CONSTANTS, MODES
from squirm.model import checks, spheroids

POLAR, SWIRL = ([f"{kind}{k + 1}" for k in range(CONSTANTS["MOST_DEGREE"])] for kind in "bc")
ALL_MODES = list(dict.fromkeys([*MODES, *POLAR, *SWIRL]))
POWERS: int = CONSTANTS["TABLE_POWERS"]
DEGREES, SAMPLES = (POWERS // 2, POWERS - 1), 3000
GOOD_ENOUGH, LARGEST_NORMAL_PART = 0.002, 0.01


def further_modes(modes: object) -> dict[str, float]:
    known = [name for name in ALL_MODES if name not in ("b1", "b2")]
    if not isinstance(modes, Mapping) or not {str(name).lower() for name in modes} <= set(known):
        raise checks.refuse(
            "modes", modes, f"give amplitudes of {', '.join(known)}, or any function as `slip`"
        )
    return {name.lower(): checks.number(name, value) for name, value in modes.items()}


def _terms(degree: int) -> np.ndarray:
    """Whether each power of x, y and z is in use. On the sphere, x² is 1 - y² - z²."""
    return np.indices((2, POWERS, POWERS)).sum(axis=0) <= degree


def _basis(points: np.ndarray, degree: int) -> np.ndarray:
    powers = points[:, :, None] ** np.arange(POWERS)
    i, j, k = np.nonzero(_terms(degree))
    return powers[:, 0, i] * powers[:, 1, j] * powers[:, 2, k]


@functools.cache
def _even_fit(degree: int) -> tuple[np.ndarray, np.ndarray]:
    basis = _basis(spheroids.even_points(SAMPLES), degree)
    return basis, np.linalg.pinv(basis)


def fit_table(velocities: np.ndarray, degree: int) -> np.ndarray:
    """Velocities (..., SAMPLES, 3) at the even points, as tables with just those powers."""
    table = np.zeros((*velocities.shape[:-2], 3, 2, POWERS, POWERS))
    table[..., _terms(degree)] = (_even_fit(degree)[1] @ velocities).swapaxes(-1, -2)
    return table[..., : degree + 1, : degree + 1]


def degree_of(coefficients: np.ndarray) -> int:
    """The least of DEGREES that holds them."""
    return next(degree for degree in DEGREES if not coefficients[..., ~_terms(degree)].any())


@dataclass(frozen=True, eq=False, repr=False)
class Expansion:
    """A slip as the kernels hold it. Call it, like the function, to see what they will use.

    `error` is its root mean square difference from what was given, as a share of that.
    """

    coefficients: np.ndarray  # [component, power of x, of y, of z]
    aspect: float
    error: float
    largest: float

    def __call__(self, points: np.ndarray) -> np.ndarray:
        return _basis(points, POWERS - 1) @ self.coefficients[:, _terms(POWERS - 1)].T

    def __repr__(self) -> str:
        return f"<slip of degree {degree_of(self.coefficients)}, error {self.error:.2%}>"


def _checked(values: object, points: np.ndarray, aspect: float) -> np.ndarray:
    try:
        velocities = np.array(values, float)
    except (TypeError, ValueError):
        velocities = np.empty(0)
    if velocities.shape != points.shape:
        raise SetupError(
            f"The slip returned the shape {velocities.shape} for points of the shape "
            f"{points.shape}. Return one velocity, of three numbers, for each point."
        )
    if (is_bad := ~(np.abs(velocities) < checks.LARGEST).all(axis=1)).any():
        place = points[is_bad.argmax()].round(3).tolist()
        raise SetupError(f"The slip is NaN or infinite at {place}. Make it finite everywhere.")
    normal = np.abs((velocities * spheroids.normals(points, aspect)).sum(axis=1))
    if normal.max() > LARGEST_NORMAL_PART * np.linalg.norm(velocities, axis=1).max():
        raise SetupError(
            f"The slip has a normal part of {normal.max():.3g} at "
            f"{points[normal.argmax()].round(3).tolist()}, but must be tangential. Subtract "
            "(u·n) n, where the normal n at a point (x, y, z) lies along (x / aspect, y, z)."
        )
    return velocities


def _best(
    fits: Mapping[int, Callable[[], tuple]], velocities: np.ndarray, aspect: float
) -> Expansion:
    """The fit of the first degree that is good enough, or else of the last."""
    for degree, fit in fits.items():
        basis, weights = fit()
        coefficients = np.zeros((3, 2, POWERS, POWERS))
        coefficients[:, _terms(degree)] = weights.T
        error = np.linalg.norm(basis @ weights - velocities) / (np.linalg.norm(velocities) or 1)
        if error < GOOD_ENOUGH:
            break
    return Expansion(
        coefficients, aspect, float(error), float(np.linalg.norm(velocities, axis=1).max())
    )


def expand(function: Callable[[np.ndarray], object], aspect: float) -> Expansion:
    if isinstance(function, Expansion) and function.aspect == aspect:
        return function
    if not callable(function):
        raise checks.refuse("slip", function, "give a function of unit vectors (n, 3)")
    points = spheroids.even_points(SAMPLES)
    velocities = _checked(function(points.copy()), points, aspect)

    def fit(degree: int) -> tuple[np.ndarray, np.ndarray]:
        basis, inverse = _even_fit(degree)
        return basis, inverse @ velocities

    return _best({d: functools.partial(fit, d) for d in DEGREES}, velocities, aspect)


def expand_table(points: np.ndarray, velocities: np.ndarray, aspect: float) -> Expansion:
    """From scattered samples, to no higher a degree than they determine all over the sphere."""
    points = spheroids.unit(points)
    velocities, fits = _checked(velocities, points, aspect), {}
    for degree in range(2, POWERS, 2):
        basis, even = _basis(points, degree), _basis(spheroids.even_points(SAMPLES), degree)
        if len(points) < 2 * basis.shape[1]:
            break
        inverse = np.linalg.pinv(basis)
        if np.linalg.norm(even @ inverse, axis=1).max() > 3:  # it would swing between the samples
            break
        fits[degree] = functools.partial(tuple, (basis, inverse @ velocities))
    if not fits or np.linalg.matrix_rank(_basis(points, max(fits))) < (max(fits) + 1) ** 2:
        raise SetupError(
            f"The slip's {len(points)} points leave too much of the surface open. Give a few "
            "hundred, spread all over it."
        )
    return _best(fits, velocities, aspect)
