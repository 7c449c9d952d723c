"""Where a link meets a sphere. Vectors are in the link's own axes, as in `links.py`."""

import sympy as sp

from gen.formula import Formula
from gen.physics import slip
from gen.physics.lattice import along_link
from gen.physics.links import HALF


def sphere_link(name: str, at_true_surface: bool) -> Formula:
    """Where a link from r, measured from the centre, meets a sphere, and c·u_s there."""
    formula = Formula(name, vector_type="strip")
    uniform, let = formula.uniform, formula.let
    r, length, radius = formula.varying("r", 3), uniform("length"), uniform("radius")
    amplitudes, e = uniform("amplitudes", len(slip.MODE_NAMES)), uniform("e", 3)
    if at_true_surface:
        half_chord = let("half_chord", sp.sqrt(radius**2 - r[0] ** 2 - r[1] ** 2))
        q = (r[2] + half_chord) * let("per_length", -1 / length)
        point, per_distance = sp.Matrix([r[0], r[1], -half_chord]), let("per_radius", 1 / radius)
    else:
        q = HALF
        point = let("point", r + q * along_link(length))
        per_distance = let("per_distance", 1 / let("distance", sp.sqrt(point.dot(point))))
    n = let("n", point * per_distance)
    return formula.returns(q=q, slip_along=along_link(length).dot(slip.slip(amplitudes, e, n)))


def formulas() -> list[Formula]:
    return [
        sphere_link("sphere_surface", at_true_surface=True),
        sphere_link("sphere_midpoint", at_true_surface=False),
    ]
