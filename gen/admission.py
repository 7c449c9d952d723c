"""Whether a method is a fluid that squirm can couple to, found by running its collision."""

import functools
import hashlib
from collections.abc import Sequence

import numpy as np
import sympy as sp
from numpy.typing import ArrayLike

from .method import Method
from .physics import bounce_back, lattice
from .physics.lattice import DIRECTIONS, OPPOSITE, WEIGHTS, Q
from .physics.method import EVEN_RATE, MAGIC, RATES, VISCOSITY
from .refusal import Refusal

DIGITS, TINY, TOLERANCE = 60, sp.Rational(1, 10**14), 1e-9
# The digest depends on these trial values. If they change, no stored run knows its method again.
VISCOSITIES, TRIAL_MAGIC, TRIAL_FORCE = (0.37, 1.3), 0.21, (2e-3, -1e-3, 3e-3)
TRIAL_NODE = [float(w) * ((7 * i * i + 3 * i) % 11 - 5) / 40 for i, w in enumerate(WEIGHTS)]

C, W = np.array(DIRECTIONS, float), np.array(WEIGHTS, float)
CONSERVED = np.column_stack([np.ones(Q), C]).T
KEPT = W[:, None] * CONSERVED.T / (CONSERVED**2 @ W) @ CONSERVED  # projects onto mass and momentum
ODD = (np.eye(Q) - np.eye(Q)[OPPOSITE]) / 2
X, Y, Z = C.T
SHEARS = np.array([X * Y, X * Z, Y * Z, X * X - Y * Y, Y * Y - Z * Z])


def _collide(
    method: Method, f: Sequence, viscosity: float, force: Sequence = (0, 0, 0)
) -> sp.Matrix:
    def precise(values: Sequence) -> list[sp.Float]:
        return [sp.Float(value, DIGITS) for value in values]

    viscosity, magic = precise((viscosity, TRIAL_MAGIC))
    found = method.rule.evaluate(
        f=precise(f), force=precise(force), viscosity=viscosity, magic=magic
    )
    return found["after"]


def _numbers(values: sp.Matrix) -> np.ndarray:
    if not all(value.is_real for value in values):
        raise Refusal(
            "The collision is not finite in a fluid at rest, as with an entropic, a QR or a Casson "
            "model. Use a method whose viscosity at rest is `viscosity`."
        )
    return np.array(values, float).reshape(-1)


@functools.cache
def _slopes(method: Method, viscosity: float) -> np.ndarray:
    """The collision of a fluid at rest, as a matrix."""
    try:
        at_rest = _collide(method, [0] * Q, viscosity)
    except (TypeError, ValueError):  # SymPy cannot compare a NaN
        at_rest = sp.Matrix([sp.nan])
    _numbers(at_rest)
    nudged = (_collide(method, list(TINY * sp.eye(Q)[:, k]), viscosity) for k in range(Q))
    return np.column_stack([_numbers((after - at_rest) / TINY) for after in nudged])


def _rates(method: Method, viscosity: float) -> tuple[float, float]:
    values = {VISCOSITY: viscosity, MAGIC: TRIAL_MAGIC}
    return float(RATES[EVEN_RATE].subs(values)), float(1 / (method.odd_time.subs(values) + 0.5))


def _differ(found: np.ndarray, expected: ArrayLike) -> bool:
    return not np.allclose(found, expected, rtol=0, atol=TOLERANCE)


def require_fluid(method: Method) -> None:
    """Links, films and stresses rely on these, whatever the collision."""
    excess, j = sp.Symbol("excess"), sp.Matrix(sp.symbols("j:3"))
    linear = (
        method.equilibrium(excess, j).jacobian([excess, *j]).subs(dict.fromkeys((excess, *j), 0))
    )
    if _differ(
        np.array(linear, float), W[:, None] * np.c_[np.ones(Q), lattice.carrying(C)].astype(float)
    ):
        raise Refusal(
            "To first order the equilibrium must be w (ρ + 3 c·u). Leave c_s_sq at 1/3, and give "
            "an equilibrium_order of 1 or more."
        )
    for viscosity in VISCOSITIES:
        slopes = _slopes(method, viscosity)
        rates = 1 - np.diag(SHEARS @ slopes @ (W * SHEARS).T) / (SHEARS**2 @ W)
        if _differ(rates, _rates(method, viscosity)[0]):
            worst = rates[np.abs(rates - _rates(method, viscosity)[0]).argmax()]
            raise Refusal(
                f"At `viscosity` = {viscosity}, the method relaxes shear at the rate {worst:.4g}. "
                "Give every shear moment the rate 1 / (3 * viscosity + 1/2)."
            )
        if np.sort(np.abs(np.linalg.eigvals(slopes)))[-len(CONSERVED) - 1] > 1 - TOLERANCE:
            raise Refusal("A moment never relaxes, or grows. Keep each rate between 0 and 2.")
    gained = CONSERVED @ (
        _numbers(_collide(method, TRIAL_NODE, viscosity, TRIAL_FORCE)) - TRIAL_NODE
    )
    if _differ(gained, [0, *TRIAL_FORCE]):
        raise Refusal(
            "The collision must keep the mass, and add just `force` to the momentum. Pass "
            "force=force to LBMConfig, with a force model that suits the method."
        )


def has_constant_rates(method: Method) -> bool:
    strained = (np.eye(Q) - KEPT) @ TRIAL_NODE
    return not any(
        _differ(_numbers(_collide(method, strained, nu)), _slopes(method, nu) @ strained)
        for nu in VISCOSITIES
    )


def has_two_rates(method: Method) -> bool:
    """At rest: one for all even moments, and one for all odd."""

    def expected(even: float, odd: float) -> np.ndarray:
        return np.eye(Q) - (even * (np.eye(Q) - ODD) + odd * ODD) @ (np.eye(Q) - KEPT)

    return not any(
        _differ(_slopes(method, nu), expected(*_rates(method, nu))) for nu in VISCOSITIES
    )


def digest(method: Method) -> str:
    """Of what the collision and the wall do. So it outlasts any change to how they are printed."""
    values = [v for nu in VISCOSITIES for v in _collide(method, TRIAL_NODE, nu, TRIAL_FORCE)]
    text = " ".join(f"{float(v):.8e}" for v in (*values, *bounce_back.wall_factors(method.lb)))
    return hashlib.sha256(text.encode()).hexdigest()[:16]
