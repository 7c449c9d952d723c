"""A particle's stresslet and power, from its links.

    S = ∫ [sym(r traction) - μ (u n + n u)] dS, less its trace        P = -∫ u·traction dS

The integral for S is the same on any surface around the particle, so it is taken on the one through
the links' midpoints. There f_i + f_ī is the traction, and f_i - f_ī the velocity. Two parts of them
are taken out, since they add up to nothing on a closed surface but not where links are missing or
the body moves through the lattice: the equilibrium's terms in u², and the rigid motion.
"""

import sympy as sp

from gen.formula import Formula
from gen.physics import lattice, slip
from gen.physics.links import RULES


def link_stress() -> Formula:
    """`moment` sums r × the push along c, and `shear` the factor of c c. A closed link adds 0."""
    formula = Formula("link_stress", vector_type="strip")
    varying, uniform, let = formula.varying, formula.uniform, formula.let
    kind, out, back, r = varying("kind"), varying("out"), varying("back"), varying("r", 3)
    c, w, motion = uniform("c", 3), uniform("w"), uniform("motion", 6)
    rigid, slip_velocity = let("rigid", slip.rigid_velocity(motion, r)), varying("slip", 3)
    is_open = let("is_open", kind - sp.Max(0, kind - RULES["LINEAR"]))
    u = let("u", rigid + slip_velocity)
    even = lattice.even_equilibrium(lattice.isotropic_part(0, u), let("along", c.dot(u)))
    push = let("push", is_open * (out + back - 2 * w * even))
    deforming = is_open * (out - back - 2 * w * lattice.odd_equilibrium(c.dot(rigid)))
    return formula.adds_to(
        moment=push * r,
        shear=uniform("viscosity") / lattice.METHOD.stencil.theta0 * deforming,
        power=-push * c.dot(slip_velocity),
    )


def sphere_slip() -> Formula:
    """At the points of the surface that lie towards r."""
    formula = Formula("sphere_slip", vector_type="strip")
    amplitudes, e = formula.uniform("amplitudes", len(slip.MODE_NAMES)), formula.uniform("e", 3)
    r = formula.varying("r", 3)
    per_distance = formula.let("per_distance", 1 / formula.let("distance", sp.sqrt(r.dot(r))))
    return formula.returns(slip=slip.slip(amplitudes, e, formula.let("n", r * per_distance)))


def formulas() -> list[Formula]:
    return [link_stress(), sphere_slip()]
