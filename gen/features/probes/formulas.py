"""Near a surface, the flow is a known one that meets it, and a rest that vanishes on it.

Only the rest is interpolated. Along the surface it grows in proportion to the distance, and across
it with the square, so that what the flow carries does not gather there.
"""

import sympy as sp

from ...formula import Formula
from ...method import Method
from ...physics import slip
from ...physics.lubrication import PI


def _about_sphere(name: str) -> tuple[Formula, sp.Expr, sp.Matrix, sp.Expr]:
    """And the distance from its centre, the unit vector, and the radius over that distance."""
    formula = Formula(name, vector_type="strip")
    let, r, radius = formula.let, formula.varying("r", 3), formula.uniform("radius")
    distance = let("distance", sp.sqrt(r.dot(r) + 1e-20))
    n = let("n", r * (per_distance := let("per_distance", 1 / distance)))
    return formula, distance, n, let("rho", 2 - sp.Max(0, let("beyond", 2 - radius * per_distance)))


def sphere_flow() -> Formula:
    """Stokes flow around a free squirmer with this motion, in a fluid that moves rigidly."""
    formula, distance, n, rho = _about_sphere("sphere_flow")
    let, uniform = formula.let, formula.uniform
    e, (b1, b2), motion = uniform("e", 3), uniform("modes", 2), uniform("motion", 6)
    square, zeta = let("square", rho**2), let("zeta", e.dot(n))
    first, second = let("first", b1 * square * rho), let("second", b2 * square)
    bent = let("bent", first + second * square * zeta)
    outwards = let("outwards", bent * zeta + second * (square - 1) * (3 * zeta**2 - 1) / 2)
    forwards = let("forwards", 2 * (first - b1) / 3 - bent)
    flow = slip.rigid_velocity(motion, formula.inputs["r"]) + outwards * n + forwards * e
    return formula.returns(flow=flow, gap=distance - formula.inputs["radius"])


def dragged_flow() -> Formula:
    """What a load adds to that, if it alone would give the sphere the motion `pulled`."""
    formula, _, n, rho = _about_sphere("dragged_flow")
    pulled, cube = formula.uniform("pulled", 6), formula.let("cube", rho**3)
    drift, along = pulled[:3, :], formula.let("along", n.dot(pulled[:3, :]))
    dragged = ((3 * rho + cube) / 4 - 1) * drift + 3 * (rho - cube) / 4 * along * n
    return formula.adds_to(flow=dragged + (cube - 1) * pulled[3:, :].cross(formula.inputs["r"]))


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
    return [sphere_flow(), dragged_flow(), pulled_motion(), rest_growth(), rest_at_point()]
