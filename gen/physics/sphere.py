"""Where a link meets a sphere. Vectors are in the link's own axes, as in `links.py`."""

import sympy as sp

from ..formula import Formula
from ..method import Method
from . import slip
from .lattice import HALF, along_link


def _cut(formula: Formula) -> tuple[sp.Expr, sp.Matrix, sp.Expr]:
    """The cut of a link from r, its point on the surface, and 1 / that point's distance."""
    let, (r, length, radius) = formula.let, (formula.inputs[k] for k in ("r", "length", "radius"))
    half_chord = let("half_chord", sp.sqrt(radius**2 - r[0] ** 2 - r[1] ** 2))
    q = (r[2] + half_chord) * let("per_length", -1 / length)
    return q, sp.Matrix([r[0], r[1], -half_chord]), let("per_radius", 1 / radius)


def sphere_point() -> Formula:
    """For any other slip: the cut, that point of the surface, and the normal."""
    formula = Formula("sphere_point", vector_type="strip")
    formula.varying("r", 3), formula.uniform("length"), formula.uniform("radius")
    q, point, per_radius = _cut(formula)
    return formula.returns(q=q, point=point, n=point * per_radius)


def sphere_link(name: str, at_true_surface: bool) -> Formula:
    """Where a link from r, measured from the centre, meets a sphere, and c·u_s there."""
    formula = Formula(name, vector_type="strip")
    uniform, let = formula.uniform, formula.let
    r, length, _ = formula.varying("r", 3), uniform("length"), uniform("radius")
    amplitudes, e = uniform("amplitudes", len(slip.MODE_NAMES)), uniform("e", 3)
    if at_true_surface:
        q, point, per_distance = _cut(formula)
    else:
        q = HALF
        point = let("point", r + q * along_link(length))
        per_distance = let("per_distance", 1 / let("distance", sp.sqrt(point.dot(point))))
    n = let("n", point * per_distance)
    return formula.returns(q=q, slip_along=along_link(length).dot(slip.slip(amplitudes, e, n)))


def sphere_chord() -> Formula:
    """The line r + t c is inside for t within √half_squared of `middle`. `per_square` is 1 / c²."""
    formula = Formula("sphere_chord")
    uniform = formula.uniform
    r, c, per_square, radius = (
        uniform("r", 3),
        uniform("c", 3),
        uniform("per_square"),
        uniform("radius"),
    )
    middle = formula.let("centre", -r.dot(c) * per_square)
    return formula.returns(
        middle=middle, half_squared=middle**2 + (radius**2 - r.dot(r)) * per_square
    )


def to_surface(shape: str) -> Formula:
    """From a point to a plane, a tube or a sphere whose centre lies `apart` from it.

    `normal` points there, and has any length. `axis` is the plane's normal or the tube's axis.
    """
    formula = Formula(f"to_{shape}")
    apart, axis, radius = (
        formula.uniform("apart", 3),
        formula.uniform("axis", 3),
        formula.uniform("radius"),
    )
    if shape == "plane":
        return formula.returns(distance=-apart.dot(axis), normal=-axis, curvature=sp.Integer(0))
    if shape == "tube":
        out = formula.let("out", formula.let("axial", apart.dot(axis)) * axis - apart)
        return formula.returns(
            distance=radius - sp.sqrt(out.dot(out)), normal=out, curvature=-HALF / radius
        )
    return formula.returns(
        distance=sp.sqrt(apart.dot(apart)) - radius, normal=apart, curvature=1 / radius
    )


def formulas(method: Method) -> list[Formula]:
    return [
        sphere_point(),
        sphere_chord(),
        *map(to_surface, ("plane", "tube", "sphere")),
        sphere_link("sphere_surface", at_true_surface=True),
        sphere_link("sphere_midpoint", at_true_surface=False),
    ]
