"""Each bond is an energy. Its force and its stiffness follow from that.

A strain is a number that a bond resists: a distance, or one component of a bend. A stiff one pulls
with the force -(tension + stiffness × rate), which it will have after the step.
"""

from collections.abc import Callable

import sympy as sp

from ...formula import Formula
from ...method import Method
from ...physics import lattice, motion, slip
from . import CONSTANTS as BONDS


def spring(r: sp.Expr, length: sp.Expr, stiffness: sp.Expr) -> sp.Expr:
    return stiffness * (r - length) ** 2 / 2


def fene(r: sp.Expr, length: sp.Expr, stiffness: sp.Expr) -> sp.Expr:
    return -stiffness * length**2 * sp.log(1 - (r / length) ** 2) / 2


def _law(energy: Callable[[sp.Expr, sp.Expr, sp.Expr], sp.Expr]) -> Formula:
    formula = Formula(f"{energy.__name__}_law")
    r, *parameters = map(formula.uniform, ("r", "length", "stiffness"))
    tension = sp.factor(energy(r, *parameters).diff(r))
    return formula.returns(tension=tension, slope=sp.factor(tension.diff(r)))


def distance_strain() -> Formula:
    """`swing` is what the ends' `relative` velocity adds to the distance by turning the bond."""
    formula = Formula("distance_strain")
    apart, relative = formula.uniform("apart", 3), formula.uniform("relative", 3)
    r = formula.let("distance", sp.sqrt(apart.dot(apart)))
    n = formula.let("n", apart / r)
    swing = (relative.dot(relative) - n.dot(relative) ** 2) / (2 * r)
    return formula.returns(r=r, gradient=sp.Matrix([*-n, *n, 0, 0, 0]), swing=swing)


def bend_strain() -> Formula:
    """The change of the unit tangent along `axis`. The three squares add up to 2 (1 - cos θ)."""
    formula = Formula("bend_strain")
    first, second, axis = (formula.uniform(name, 3) for name in ("first", "second", "axis"))
    strain = axis.dot(second / sp.sqrt(second.dot(second)) - first / sp.sqrt(first.dot(first)))
    by_first, by_second = (sp.Matrix([strain]).jacobian(side).T for side in (first, second))
    gradient = sp.Matrix([*-by_first, *(by_first - by_second), *by_second])
    return formula.returns(strain=strain, gradient=gradient)


def _rate_terms(formula: Formula) -> list[sp.Expr]:
    """The rate is the records' own, which was `old`, plus `slide` from any images."""
    return [formula.uniform(name) for name in ("old", "slide", "swing", "midpoint")]


def elastic_row() -> Formula:
    """With the midpoint rule, the stiffness acts as in `contact.midpoint_repulsion`."""
    formula = Formula("elastic_row")
    old, slide, swing, midpoint = _rate_terms(formula)
    compliance = formula.let("yielding", (1 + midpoint) / formula.uniform("slope"))
    unloaded = midpoint * old - (1 - midpoint) * (slide + swing)
    return formula.returns(
        target=unloaded - formula.uniform("tension") * compliance, compliance=compliance
    )


def rod_row() -> Formula:
    formula = Formula("rod_row")
    old, slide, swing, midpoint = _rate_terms(formula)
    missing, fastest = formula.uniform("length") - formula.uniform("r"), BONDS["ROD_SPEED"]
    new = sp.Max(-fastest, sp.Min(fastest, missing)) - slide - swing
    return formula.returns(target=(new + midpoint * old) / (1 + midpoint))


def _carried(arm: sp.Matrix) -> sp.Matrix:
    """From a piece's motion to that of its member."""
    whole = sp.Matrix(sp.symbols("whole:6"))
    return slip.rigid_velocity(whole, arm).col_join(whole[3:, :]).jacobian(whole)


def member_motion() -> Formula:
    formula = Formula("member_motion")
    moved = _carried(formula.uniform("arm", 3)) * formula.uniform("whole", 6)
    return formula.returns(motion=moved + sp.eye(6)[:, 0] * formula.uniform("faster"))


def load_on_piece() -> Formula:
    formula = Formula("load_on_piece")
    return formula.adds_to(whole=_carried(formula.uniform("arm", 3)).T * formula.uniform("load", 6))


def swing_member() -> Formula:
    """A member moves on a circle. Its velocity is that of the place where the lattice sees it."""
    formula = Formula("swing_member")
    arm, seen, spin = (formula.uniform(name, 3) for name in ("arm", "seen", "spin"))
    turned = formula.let("turned", motion.turned_by(arm, spin, formula.uniform("angle")))
    return formula.adds_to(displacement=turned - spin.cross(seen), new_arm=turned)


def renew_member() -> Formula:
    """What the new place adds to its momentum is owed back."""
    formula = Formula("renew_member")
    arm, seen, spin = (formula.uniform(name, 3) for name in ("arm", "seen", "spin"))
    gain = formula.let("gain", spin.cross(arm - seen))
    return formula.adds_to(velocity=gain, owed=-formula.uniform("mass") * gain)


def depth_in_member() -> Formula:
    """Of the members that cover a node, the one in which it lies deepest has it."""
    formula = Formula("depth_in_member")
    shrunk = formula.uniform("shrunk", 3)
    return formula.returns(depth=formula.uniform("radius") ** 2 - shrunk.dot(shrunk))


def hidden_face() -> Formula:
    """A link between two members sweeps mass as an open one would. That closes each surface."""
    formula = Formula("hidden_face")
    r, c, w = formula.uniform("r", 3), formula.uniform("c", 3), formula.uniform("w")
    return formula.adds_to(swept=2 * lattice.carrying(w) * c.col_join(r.cross(c)))


def formulas(method: Method) -> list[Formula]:
    strains = [_law(spring), _law(fene), distance_strain(), bend_strain(), elastic_row(), rod_row()]
    pieces = [member_motion(), load_on_piece(), swing_member(), renew_member()]
    return [*strains, *pieces, depth_in_member(), hidden_face()]
