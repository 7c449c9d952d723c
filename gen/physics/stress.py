"""A particle's stresslet and power, from its links.

    S = ∫ [sym(r traction) - μ (u n + n u)] dS, less its trace        P = -∫ u·traction dS

The integral for S is the same on any surface around the particle, so it is taken on the one through
the links' midpoints. There f_i + f_ī is the traction, and f_i - f_ī the velocity. Two parts of them
are taken out, since they add up to nothing on a closed surface but not where links are missing or
the body moves through the lattice: the equilibrium's terms in u², and the rigid motion.
"""

from gen.formula import Formula
from gen.physics import lattice, slip


def link_stress() -> Formula:
    """`moment` sums r × the push along c, and `shear` the factor of c c."""
    formula = Formula("link_stress")
    uniform, let = formula.uniform, formula.let
    out, back, r, c, w = (
        uniform("out"),
        uniform("back"),
        uniform("r", 3),
        uniform("c", 3),
        uniform("w"),
    )
    rigid, slip_velocity = (
        let("rigid", slip.rigid_velocity(uniform("motion", 6), r)),
        uniform("slip", 3),
    )
    u = let("u", rigid + slip_velocity)
    push = let(
        "push",
        out + back - 2 * w * lattice.even_equilibrium(lattice.isotropic_part(0, u), c.dot(u)),
    )
    deforming = out - back - 2 * w * lattice.odd_equilibrium(c.dot(rigid))
    return formula.adds_to(
        moment=push * r,
        shear=uniform("viscosity") / lattice.METHOD.stencil.theta0 * deforming,
        power=-push * c.dot(slip_velocity),
    )


def formulas() -> list[Formula]:
    return [link_stress()]
