"""The collision: lbmpy's rule, or a faster form of it where the two are proven equal.

That form has two relaxation times, the incompressible equilibrium and Buick's force:

    f_i* = f_i - λe (f_i⁺ - eq_i⁺) - λo (f_i⁻ - eq_i⁻) + (1 - λo/2) 3 w_i c_i·F
"""

import functools

import sympy as sp

from ..formula import Formula
from ..method import Method
from .lattice import HALF, OPPOSITE, SOUND_SQUARED, VELOCITIES, WEIGHTS, Q, carrying
from .method import EVEN_RATE, RATES

LEAST_WEIGHT = min(WEIGHTS)
PAIRS = [i for i in range(1, Q) if i < OPPOSITE[i]]


def relaxation_rates(method: Method) -> Formula:
    """Of a fluid at rest."""
    formula = Formula("relaxation_rates")
    formula.uniform("viscosity"), formula.uniform("magic")
    time = method.odd_time
    return formula.returns(even_rate=RATES[EVEN_RATE], odd_rate=1 / (time + HALF), odd_time=time)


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
    return kept * total + formula.let("level", gain * isotropic)


def _rates(formula: Formula, is_local: bool) -> tuple[sp.Expr, sp.Expr]:
    formula.condition = "LOCAL_RATES" if is_local else "!LOCAL_RATES"
    declare = formula.varying if is_local else formula.uniform
    return declare("even_rate"), declare("odd_rate")


def start_collision(is_local: bool = False) -> Formula:
    """What a node's pairs share, and its resting population after collision.

    A pair of the least weight gains c·`source` in its odd part.
    """
    formula = Formula("start_collision", vector_type="lanes")
    let = formula.let
    f = formula.varying("f", Q)
    even_rate, odd_rate = _rates(formula, is_local)
    force = formula.uniform("force", 3)

    totals = [let(f"total_{i}", f[i] + f[OPPOSITE[i]]) for i in PAIRS]
    momenta = [let(f"difference_{i}", f[i] - f[OPPOSITE[i]]) * VELOCITIES[i] for i in PAIRS]
    j = sp.Matrix([sum_by_halves(formula, f"j_{k}", [m[k] for m in momenta]) for k in range(3)])
    excess = sum_by_halves(formula, "excess", [f[0], *totals])
    u = let("velocity", j + force / 2)
    isotropic = let("isotropic_part", excess - u.dot(u) / (2 * SOUND_SQUARED))
    pull = let("pull", LEAST_WEIGHT * carrying(odd_rate))
    push = let("push", LEAST_WEIGHT * carrying((1 - odd_rate / 2) * force))
    rest = _isotropic_relaxation(formula, even_rate, WEIGHTS[0], 2 * f[0], isotropic)
    return formula.returns(u=u, source=pull * u + push, isotropic=isotropic, rest=rest)


def collide_pair(is_local: bool = False) -> Formula:
    """Opposite directions relax as a pair, which halves the arithmetic."""
    formula = Formula("collide_pair", vector_type="lanes")
    let = formula.let
    f, u_along = formula.varying("f", 2), formula.varying("u_along")
    source_along, isotropic = formula.varying("source_along"), formula.varying("isotropic")
    weight = formula.uniform("weight")
    even_rate, odd_rate = _rates(formula, is_local)

    total, difference = let("total", f[0] + f[1]), let("difference", f[0] - f[1])
    relaxed = let("relaxed", _isotropic_relaxation(formula, even_rate, weight, total, isotropic))
    bend = let("bend", weight * even_rate / (2 * SOUND_SQUARED**2))
    even = let("even", relaxed + bend * u_along**2)
    driven = let("driven", let("share", weight / LEAST_WEIGHT) * source_along)
    odd = let("odd", let("odd_kept", (1 - odd_rate) / 2) * difference + driven)
    return formula.returns(after=sp.Matrix([even + odd, even - odd]))


def _in_pairs(method: Method) -> sp.Matrix:
    """The faster form as the sweep puts it together, in the symbols of the method's rule."""
    f, force = method.rule.inputs["f"], method.rule.inputs["force"]
    rates = relaxation_rates(method).outputs
    rates = {name: rates[name] for name in ("even_rate", "odd_rate")}
    node, pair = start_collision().evaluate(f=f, force=force, **rates), collide_pair()
    after = [node["rest"]]
    for i in PAIRS:
        along = {f"{name}_along": VELOCITIES[i].dot(node[name]) for name in ("u", "source")}
        shared = {"isotropic": node["isotropic"], "weight": WEIGHTS[i]}
        after += pair.evaluate(f=f[i : i + 2], **along, **shared, **rates)["after"]
    return sp.Matrix(after)


@functools.cache
def runs_in_pairs(method: Method) -> bool:
    """Whether the faster form equals the method's rule: exactly, for all values of all inputs."""
    inputs = method.rule.inputs
    settings, variables = [inputs["viscosity"], inputs["magic"]], [*inputs["f"], *inputs["force"]]
    ours, point = (
        _in_pairs(method),
        {s: sp.Float(0.1 / (2 + n)) for n, s in enumerate(settings + variables)},
    )
    tried = method.rule.evaluate(**{k: v.xreplace(point) for k, v in inputs.items()})["after"]
    if (tried - ours.xreplace(point)).norm() > 1e-12:  # spares the proof for most methods
        return False
    polynomials = sp.QQ.frac_field(*settings)[tuple(variables)]
    difference = ours - method.rule.evaluate()["after"]
    difference = difference.xreplace({x: sp.Rational(x) for x in difference.atoms(sp.Float)})
    try:
        return all(polynomials.from_sympy(value) == 0 for value in difference)
    except (ValueError, sp.polys.CoercionFailed):  # it is no polynomial
        return False


def formulas(method: Method) -> list[Formula]:
    """What features add to a node goes through the pairs' formulas, with either collision."""
    pairs = [
        relaxation_rates(method),
        *(form(k) for form in (start_collision, collide_pair) for k in (False, True)),
    ]
    return pairs if runs_in_pairs(method) else [*pairs, method.rule]
