"""A particle's stresslet and power, from its links.

    S = ∫ [sym(r traction) - μ (u n + n u)] dS, less its trace        P = -∫ u·traction dS

The integral for S is the same on any surface around the particle, so it is taken on the one through
the links' midpoints. There f_i + f_ī is the traction, and f_i - f_ī the velocity. Two parts of them
are taken out, since they add up to nothing on a closed surface but not where links are missing or
the body moves through the lattice: the equilibrium's terms in u², and the rigid motion.
"""

import sympy as sp

from ...formula import Formula, RowKernel
from ...method import Method
from ...physics import fields, lattice, slip
from ...physics.links import RULES


def link_stress() -> Formula:
    """`moment` sums r × the push along c, and `strained` the factor of c c, over open links."""
    formula = Formula("link_stress", vector_type="strip")
    varying, uniform, let = formula.varying, formula.uniform, formula.let
    kind, out, back, r = varying("kind"), varying("out"), varying("back"), varying("r", 3)
    c, w, motion = uniform("c", 3), uniform("w"), uniform("motion", 6)
    rigid, slip_velocity = let("rigid", slip.rigid_velocity(motion, r)), varying("slip", 3)
    is_open = let("is_open", kind - sp.Max(0, kind - RULES["LINEAR"]))
    u = let("u", rigid + slip_velocity)
    form = uniform("form", 9).reshape(3, 3)
    even = let("even", u.dot(let("formed", form * u)))
    push = let("push", is_open * (out + back - 2 * even))
    deforming = is_open * (out - back - 2 * w * lattice.carrying(c.dot(rigid)))
    return formula.adds_to(
        moment=push * r,
        strained=varying("viscosity") / lattice.SOUND_SQUARED * deforming,
        power=-push * c.dot(slip_velocity),
    )


def sphere_slip() -> Formula:
    """At the points of the surface that lie towards r."""
    formula = Formula("sphere_slip", vector_type="strip")
    amplitudes, e = formula.uniform("amplitudes", len(slip.MODE_NAMES)), formula.uniform("e", 3)
    r = formula.varying("r", 3)
    per_distance = formula.let("per_distance", 1 / formula.let("distance", sp.sqrt(r.dot(r))))
    return formula.returns(slip=slip.slip(amplitudes, e, formula.let("n", r * per_distance)))


def bundle_moment() -> Formula:
    """From the sums of `link_stress` over links that share c."""
    formula = Formula("bundle_moment")
    moment, strained, c = (
        formula.uniform("pushes", 3),
        formula.uniform("strained"),
        formula.uniform("c", 3),
    )
    return formula.adds_to(moment=((moment + strained * c) * c.T).reshape(9, 1))


def contact_moments() -> Formula:
    """Of the film's force and of the rest of the load, taken `depth` beyond the contact point."""
    formula = Formula("contact_moments")
    uniform = formula.uniform
    r = formula.let("r", uniform("arm", 3) + uniform("depth") * uniform("n", 3))
    film, load = uniform("film_force", 3), uniform("force", 3)
    return formula.adds_to(
        film=(r * film.T).reshape(9, 1), pushed=(r * (load - film).T).reshape(9, 1)
    )


def export_flux_row(method: Method) -> RowKernel:
    """Each node's flux of momentum beyond the equilibrium's, before collision."""
    kernel = RowKernel("export_stress_row")
    f, solid, force = kernel.populations("f"), kernel.solid(), kernel.uniform("force", 3)
    excess, j = kernel.let("excess", sum(f)), kernel.let("j", lattice.momentum(f))
    u = kernel.let("u", method.velocity(excess, j, force))
    beyond = f - method.equilibrium(excess, method.inertia(excess) * u)
    flux = sum((beyond[i] * c * c.T for i, c in enumerate(lattice.VELOCITIES)), sp.zeros(3, 3))
    return kernel.stores(
        kernel.table("out", 9), fields.in_fluid(solid, flux.expand().reshape(9, 1))
    )


def tables(method: Method) -> dict[str, list[list[float]]]:
    return {
        "QUADRATIC_FORM": [[float(x) for x in method.quadratic_form(i)] for i in range(lattice.Q)]
    }


def formulas(method: Method) -> list[Formula]:
    return [
        link_stress(),
        sphere_slip(),
        bundle_moment(),
        contact_moments(),
        export_flux_row(method),
    ]
