"""Repulsions between surfaces a gap h apart. Each has a stiffness, for the implicit step."""

from collections.abc import Callable

import sympy as sp

from ..formula import Formula
from ..method import Method

CONSTANTS = {
    "WCA_REACH": 2 ** (1 / 6),  # in σ
    # The barrier that contact="auto" picks:
    "REACH_PER_RADIUS": 0.05,
    "SUCTION_PER_THRUST": 4,  # a slip that drains a thin gap pulls this much harder than it swims
    "SLOWEST_SPEED": 1e-5,  # gives particles with no drive of their own a barrier too
}


def wca(gap: sp.Expr, sigma: sp.Expr, epsilon: sp.Expr) -> sp.Expr:
    """The force of the Weeks-Chandler-Andersen potential, for h below 2^(1/6) σ."""
    return -sp.diff(4 * epsilon * ((sigma / gap) ** 12 - (sigma / gap) ** 6), gap)


def barrier(gap: sp.Expr, reach: sp.Expr, strength: sp.Expr) -> sp.Expr:
    """Equals `strength` at half its reach, and diverges at contact, so no load closes the gap."""
    return strength * (reach / gap - 1)


def _repulsion(law: Callable[[sp.Expr, sp.Expr, sp.Expr], sp.Expr]) -> Formula:
    formula = Formula(law.__name__)
    gap = formula.uniform("gap")
    force = law(gap, formula.uniform("length"), formula.uniform("scale"))
    return formula.returns(force=force, stiffness=-sp.diff(force, gap))


def brake() -> Formula:
    """A damping that lets a gap close by at most a quarter in one step.

    A fast, heavy particle would otherwise jump the whole barrier between two steps.
    """
    formula = Formula("brake")
    gap, approach, mass = (formula.uniform(name) for name in ("gap", "approach", "mass"))
    return formula.returns(damping=mass * sp.Max(0, 4 * approach / gap - 1))


def push_after() -> Formula:
    """The repulsion at the gap that a step with this approach will leave."""
    formula = Formula("push_after")
    force, stiffness, approach = map(formula.uniform, ("force", "stiffness", "approach"))
    return formula.returns(push=force + stiffness * approach)


def midpoint_repulsion() -> Formula:
    """In the midpoint rule, the unknown is the mean of the old and the new approach.

    The stiffness then acts on a quarter of their difference, which is stable and, unlike the
    implicit step, takes no energy. The brake still acts on the new approach.
    """
    formula = Formula("midpoint_repulsion")
    force, stiffness, damping, old = map(formula.uniform, ("force", "stiffness", "damping", "old"))
    mean = sp.Symbol("mean")
    new = 2 * mean - old
    push = force + stiffness * (new - old) / 4 + damping * new
    return formula.returns(at_rest=push.subs(mean, 0), slope=push.diff(mean))


def formulas(method: Method) -> list[Formula]:
    return [_repulsion(wca), _repulsion(barrier), brake(), push_after(), midpoint_repulsion()]
