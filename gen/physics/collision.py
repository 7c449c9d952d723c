"""The two-relaxation-time (TRT) collision with a body force F.

f_i* = f_i - λe (f_i⁺ - eq_i⁺) - λo (f_i⁻ - eq_i⁻) + (1 - λo/2) 3 w_i c_i·F

The terms are the method object's. Their order is tuned by hand, and a test shows that the result
equals lbmpy's collision rule.
"""

import sympy as sp

from gen.formula import Formula
from gen.physics import lattice
from gen.physics.lattice import OPPOSITE, VELOCITIES, WEIGHTS, Q

HALF = sp.Rational(1, 2)
LEAST_WEIGHT = min(WEIGHTS)
PAIRS = [i for i in range(1, Q) if i < OPPOSITE[i]]

# Each coupling's (1/λe - 1/2)(1/λo - 1/2). 3/16 puts a bounce-back wall halfway along a link.
CONSTANTS = {"MAGIC": {"multireflection": 1 / 4, "bounce-back": 3 / 16}}


def relaxation_rates() -> Formula:
    """ν = (1/λe - 1/2) / 3, and the magic number is (1/λe - 1/2)(1/λo - 1/2)."""
    formula = Formula("relaxation_rates")
    even_time = formula.uniform("viscosity") / lattice.METHOD.stencil.theta0
    odd_time = formula.uniform("magic") / even_time
    return formula.returns(
        even_rate=1 / (even_time + HALF), odd_rate=1 / (odd_time + HALF), odd_time=odd_time
    )


def sum_by_halves(formula: Formula, name: str, terms: list[sp.Expr]) -> sp.Expr:
    """Shortens the chain of additions that wait for each other, which a compiler may not do."""
    terms = [term for term in terms if term != 0]
    if len(terms) == 1:
        return terms[0]
    halves = {"a": terms[: len(terms) // 2], "b": terms[len(terms) // 2 :]}
    return formula.let(name, sum(sum_by_halves(formula, name + k, t) for k, t in halves.items()))


def _isotropic_relaxation(
    formula: Formula, rate: sp.Expr, weight: sp.Expr, total: sp.Expr, isotropic: sp.Expr
) -> sp.Expr:
    """The even part after collision, from `total` = f_i + f_ī, but for the term in (c·u)²."""
    kept, gain = formula.let("even_kept", (1 - rate) / 2), formula.let("gain", weight * rate)
    return kept * total + formula.let("level", gain * lattice.even_equilibrium(isotropic, 0))


def start_collision() -> Formula:
    """What a node's pairs share, and its resting population after collision.

    A pair of the least weight gains c·`source` in its odd part.
    """
    formula = Formula("start_collision", vector_type="lanes")
    let = formula.let
    f = formula.varying("f", Q)
    even_rate, odd_rate = formula.uniform("even_rate"), formula.uniform("odd_rate")
    force = formula.uniform("force", 3)

    totals = [let(f"total_{i}", f[i] + f[OPPOSITE[i]]) for i in PAIRS]
    momenta = [let(f"difference_{i}", f[i] - f[OPPOSITE[i]]) * VELOCITIES[i] for i in PAIRS]
    j = sp.Matrix([sum_by_halves(formula, f"j_{k}", [m[k] for m in momenta]) for k in range(3)])
    excess = sum_by_halves(formula, "excess", [f[0], *totals])
    u = let("velocity", lattice.velocity(j, force))
    isotropic = let("isotropic_part", lattice.isotropic_part(excess, u))
    pull = let("pull", LEAST_WEIGHT * lattice.odd_equilibrium(odd_rate))
    push = let(
        "push", LEAST_WEIGHT * lattice.odd_equilibrium(lattice.force_share(odd_rate) * force)
    )
    rest = _isotropic_relaxation(formula, even_rate, WEIGHTS[0], 2 * f[0], isotropic)
    return formula.returns(u=u, source=pull * u + push, isotropic=isotropic, rest=rest)


def collide_pair() -> Formula:
    """Opposite directions relax as a pair, which halves the arithmetic."""
    formula = Formula("collide_pair", vector_type="lanes")
    let = formula.let
    f, u_along = formula.varying("f", 2), formula.varying("u_along")
    source_along, isotropic = formula.varying("source_along"), formula.varying("isotropic")
    weight = formula.uniform("weight")
    even_rate, odd_rate = formula.uniform("even_rate"), formula.uniform("odd_rate")

    total, difference = let("total", f[0] + f[1]), let("difference", f[0] - f[1])
    relaxed = let("relaxed", _isotropic_relaxation(formula, even_rate, weight, total, isotropic))
    bend = let("bend", weight * even_rate * lattice.even_equilibrium(0, 1))
    even = let("even", relaxed + bend * u_along**2)
    driven = let("driven", let("share", weight / LEAST_WEIGHT) * source_along)
    odd = let("odd", let("odd_kept", (1 - odd_rate) / 2) * difference + driven)
    return formula.returns(after=sp.Matrix([even + odd, even - odd]))


def formulas() -> list[Formula]:
    return [relaxation_rates(), start_collision(), collide_pair()]
