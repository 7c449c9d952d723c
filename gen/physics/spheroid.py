"""A spheroid with the semi-axis b across its direction e, and a = aspect × b along it.

inside:  |r|² - k (e·r)² < b²                  k = 1 - 1 / aspect²
support: s(n) = √(n·A n), reached at A n / s   A = b² I + (a² - b²) e e
"""

import sympy as sp

from ..formula import Formula
from ..method import Method
from .lattice import HALF, along_link


def _product(u: sp.Matrix, v: sp.Matrix, e: sp.Matrix, k: sp.Expr) -> sp.Expr:
    """The product in which the spheroid is a sphere."""
    return u.dot(v) - k * e.dot(u) * e.dot(v)


def _chord(formula: Formula, r: sp.Matrix, c: sp.Matrix) -> tuple[sp.Expr, sp.Expr]:
    e, k, radius = formula.uniform("e", 3), formula.uniform("k"), formula.uniform("radius")
    per_square = formula.let("per_square", 1 / _product(c, c, e, k))
    middle = formula.let("centre", -_product(r, c, e, k) * per_square)
    return middle, middle**2 + (radius**2 - _product(r, r, e, k)) * per_square


def spheroid_chord() -> Formula:
    """The line r + t c is inside for t within √half_squared of `middle`."""
    formula = Formula("spheroid_chord")
    middle, half_squared = _chord(formula, formula.uniform("r", 3), formula.uniform("c", 3))
    return formula.returns(middle=middle, half_squared=half_squared)


def _normal(formula: Formula, point: sp.Matrix) -> sp.Matrix:
    e, k = formula.inputs["e"], formula.inputs["k"]
    slope = formula.let("slope", point - k * formula.let("height", e.dot(point)) * e)
    return slope * formula.let("per_slope", 1 / formula.let("steepness", sp.sqrt(slope.dot(slope))))


def spheroid_link(name: str, at_true_surface: bool) -> Formula:
    """Where a link from r meets it: the cut, that point of the surface, and the normal."""
    formula = Formula(name, vector_type="strip")
    r, c = formula.varying("r", 3), along_link(formula.uniform("length"))
    middle, half_squared = _chord(formula, r, c)
    if at_true_surface:
        q = formula.let("cut", middle - sp.sqrt(formula.let("half_squared", half_squared)))
        point = formula.let("hit", r + q * c)
    else:
        q, hit = HALF, formula.let("hit", r + HALF * c)
        e, k, radius = (formula.inputs[name] for name in ("e", "k", "radius"))
        point = hit * (radius / formula.let("distance", sp.sqrt(_product(hit, hit, e, k))))
    return formula.returns(q=q, point=point, n=_normal(formula, point))


def spheroid_normal() -> Formula:
    formula = Formula("spheroid_normal")
    r, _, _ = formula.uniform("r", 3), formula.uniform("e", 3), formula.uniform("k")
    return formula.returns(n=_normal(formula, r))


def _support(formula: Formula) -> tuple[sp.Expr, sp.Matrix]:
    n, e = formula.uniform("n", 3), formula.uniform("e", 3)
    radius, aspect = formula.uniform("radius"), formula.uniform("aspect")
    stretched = formula.let("stretched", radius**2 * (n + (aspect**2 - 1) * e.dot(n) * e))
    reach = formula.let("extent", sp.sqrt(n.dot(stretched)))
    return reach, stretched / reach


def spheroid_support() -> Formula:
    """How far it reaches along n, and at which point."""
    formula = Formula("spheroid_support")
    reach, point = _support(formula)
    return formula.returns(reach=reach, point=point)


def spheroid_radii() -> Formula:
    """The radii of curvature where the normal is n, as the entries 11, 12 and 22 of a matrix."""
    formula = Formula("spheroid_radii")
    reach, point = _support(formula)
    tangents = formula.uniform("tangents", 6).reshape(2, 3)
    along_e = formula.let("along_e", tangents * formula.inputs["e"])
    radius, aspect = formula.inputs["radius"], formula.inputs["aspect"]
    in_plane = radius**2 * (sp.eye(2) + (aspect**2 - 1) * along_e * along_e.T)
    shift = formula.let("shift", tangents * point)
    radii = (in_plane - shift * shift.T) / reach
    return formula.returns(radii=sp.Matrix([radii[0, 0], radii[0, 1], radii[1, 1]]))


def spheroid_shrink() -> Formula:
    """Into the space in which it is a sphere."""
    formula = Formula("spheroid_shrink")
    r, e = formula.uniform("r", 3), formula.uniform("e", 3)
    lost = formula.let("lost", (1 - 1 / formula.uniform("aspect")) * e.dot(r))
    return formula.returns(shrunk=r - lost * e)


def spheroid_bends() -> Formula:
    """The curvature tensor, from the radii of curvature."""
    formula = Formula("spheroid_bends")
    a, b, c = formula.uniform("radii", 3)
    return formula.returns(bends=sp.Matrix([c, -b, a]) / formula.let("determinant", a * c - b * b))


def spin_inertia() -> Formula:
    """`moments` are those about the direction and across it."""
    formula = Formula("spin_inertia")
    (along, across), e = formula.uniform("moments", 2), formula.uniform("e", 3)
    return formula.returns(tensor=(across * sp.eye(3) + (along - across) * e * e.T).vec())


def formulas(method: Method) -> list[Formula]:
    return [
        spheroid_chord(),
        spheroid_link("spheroid_surface", at_true_surface=True),
        spheroid_link("spheroid_midpoint", at_true_surface=False),
        spheroid_normal(),
        spheroid_support(),
        spheroid_radii(),
        spheroid_shrink(),
        spheroid_bends(),
        spin_inertia(),
    ]
