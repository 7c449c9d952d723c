"""Near a surface, the flow is a known one that meets it, and a rest that vanishes on it.

Only the rest is interpolated. Along the surface it grows in proportion to the distance, and across
it with the square, so that what the flow carries does not gather there.
"""

import sympy as sp

from ...formula import Formula
from ...method import Method
from ...physics import slip
from ...physics.lubrication import PI


def sphere_flow() -> Formula:
    """Stokes flow around a squirmer with this motion and load, in a fluid that moves rigidly."""
    formula = Formula("sphere_flow", vector_type="strip")
    let, uniform, r = formula.let, formula.uniform, formula.varying("r", 3)
    radius, e, (b1, b2) = uniform("radius"), uniform("e", 3), uniform("modes", 2)
    motion, pulled = uniform("motion", 6), uniform("pulled", 6)
    distance = let("distance", sp.sqrt(r.dot(r) + 1e-20))
    n = let("n", r * (per_distance := let("per_distance", 1 / distance)))
    rho = let("rho", 2 - sp.Max(0, let("beyond", 2 - radius * per_distance)))
    square = let("square", rho**2)
    cube, zeta = let("cube", square * rho), let("zeta", e.dot(n))
    drift, along = pulled[:3, :], let("along", n.dot(pulled[:3, :]))
    dragged = ((3 * rho + cube) / 4 - 1) * drift + 3 * (rho - cube) / 4 * along * n
    dragged += (cube - 1) * pulled[3:, :].cross(r)
    first = b1 * (cube * zeta * n - (cube + 2) / 3 * e)
    second = (
        b2 * square * ((square - 1) * (3 * zeta**2 - 1) / 2 * n + square * zeta * (zeta * n - e))
    )
    flow = slip.rigid_velocity(motion, r) + dragged + first + second
    return formula.returns(flow=flow, gap=distance - radius)


def pulled_motion() -> Formula:
    formula = Formula("pulled_motion")
    load, radius = formula.uniform("load", 6), formula.uniform("radius")
    drag = formula.let("drag", PI * formula.uniform("viscosity") * radius)
    return formula.returns(
        motion=(load[:3, :] / (6 * drag)).col_join(load[3:, :] / (8 * drag * radius**2))
    )


def rest_growth() -> Formula:
    """Along the surface and across it. `lengths` are the distances at which each would vanish.

    Beside a body of radius R, the rest along it levels off: as d - 2 d² / R in a straining flow,
    and sooner in finer ones.
    """
    formula = Formula("rest_growth", vector_type="strip")
    gap, (along, across) = formula.varying("gap"), formula.uniform("lengths", 2)
    d = formula.let("d", sp.Max(0, gap))
    levelled = (d + along) / (1 + 4 * formula.uniform("curvature") * d)
    return formula.returns(growth=sp.Matrix([levelled, d * (d + across) / (1 + d + across)]))


def rest_at_point() -> Formula:
    """`sums` are weighted over the fluid nodes: of the rest, and of its growth."""
    formula = Formula("rest_at_point")
    sums, own, n = formula.uniform("sums", 5), formula.uniform("own", 2), formula.uniform("n", 3)
    # Where the only fluid nodes lie on the surface, they say nothing about the rest.
    along, across = formula.let(
        "share", sp.Matrix([own[k] / sp.Max(sums[3 + k], own[k] / 8 + 1e-30) for k in (0, 1)])
    )
    return formula.adds_to(flow=along * sums[:3, :] + (across - along) * n * n.dot(sums[:3, :]))


def formulas(method: Method) -> list[Formula]:
    return [sphere_flow(), pulled_motion(), rest_growth(), rest_at_point()]
