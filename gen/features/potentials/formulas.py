"""Each potential is an energy. Its forces and torques follow from that."""

from collections.abc import Callable

import sympy as sp

from ...formula import Formula
from ...method import Method


def lennard_jones(r: sp.Expr, sigma: sp.Expr, epsilon: sp.Expr, _: sp.Expr) -> sp.Expr:
    return 4 * epsilon * ((sigma / r) ** 12 - (sigma / r) ** 6)


def morse(r: sp.Expr, distance: sp.Expr, depth: sp.Expr, width: sp.Expr) -> sp.Expr:
    return depth * (1 - sp.exp((distance - r) / width)) ** 2


def yukawa(r: sp.Expr, length: sp.Expr, strength: sp.Expr, _: sp.Expr) -> sp.Expr:
    return strength * sp.exp(-r / length) / r


def _by_squaring(formula: Formula, value: sp.Expr) -> sp.Expr:
    """High powers would be printed as calls of `pow`, which is slow."""
    named: dict[sp.Expr, sp.Expr] = {}

    def power(base: sp.Expr, n: int) -> sp.Expr:
        if n <= 3:
            return base**n
        if (half := base ** (n // 2)) not in named:
            inner = power(base, n // 2)
            named[half] = formula.let(f"power_{len(named)}", inner)
        return named[half] ** 2 * base ** (n % 2)

    return value.replace(
        lambda e: e.is_Pow and e.exp.is_Integer, lambda e: power(e.base, int(e.exp))
    )


def _central(energy: Callable[..., sp.Expr]) -> Formula:
    """`pull` times the vector to the partner is the force."""
    formula, near = Formula(f"{energy.__name__}_pull"), sp.Symbol("nearness")
    r = formula.uniform("r")
    pull = energy(r, *formula.uniform("parameters", 3)).diff(r) / r
    formula.let(near.name, 1 / r)
    pull = pull.replace(lambda e: e.is_Pow and e.base == r, lambda e: near**-e.exp)
    return formula.returns(pull=_by_squaring(formula, pull))


def spline_pull() -> Formula:
    """The cubic is in the distance from its interval's start, from the highest power down."""
    formula = Formula("spline_pull")
    r, start, cubic = formula.uniform("r"), formula.uniform("start"), formula.uniform("cubic", 4)
    energy = sp.Add(*(c * (r - start) ** (3 - k) for k, c in enumerate(cubic)))
    return formula.returns(pull=energy.diff(r) / r)


def dipole_load() -> Formula:
    formula = Formula("dipole_load")
    apart, own, other = (formula.uniform(name, 3) for name in ("apart", "own", "other"))
    near = formula.let("nearness", 1 / sp.sqrt(apart.dot(apart)))
    along = own.dot(apart) * other.dot(apart)
    energy = formula.uniform("strength") * (own.dot(other) * near**3 - 3 * along * near**5)
    gradient = sp.Matrix([energy.diff(x) - energy.diff(near) * near**3 * x for x in apart])
    load = gradient.col_join(-own.cross(sp.Matrix([energy.diff(e) for e in own])))
    return formula.adds_to(load=_by_squaring(formula, load))


def trap_force() -> Formula:
    """It is at_rest - slope × the velocity, as for a stiff repulsion."""
    formula = Formula("trap_force")
    away, old, stiffness = (
        formula.uniform("away", 3),
        formula.uniform("old", 3),
        formula.uniform("k"),
    )
    force = -sp.Matrix([stiffness * away.dot(away) / 2]).jacobian(away).T
    midpoint = formula.uniform("midpoint")
    slope = stiffness / (1 + midpoint)
    return formula.returns(at_rest=force + midpoint * slope * old, slope=slope)


def formulas(method: Method) -> list[Formula]:
    central = map(_central, (lennard_jones, morse, yukawa))
    return [*central, spline_pull(), dipole_load(), trap_force()]
