"""Lubrication between any two convex surfaces.

Their curvature tensors add up to one with the eigenvalues k1 and k2, along the tangents t1 and t2.
`lubrication.film` gives the resistances of a sphere with the curvature s = √(k1 k2), which here are
corrected for k1 ≠ k2. With v a body's velocity at the contact and u = v + slip, the motions are

    squeeze   n·(v_A - v_B)                                   resistance × 2 s / (k1 + k2)
    rub       t_i·(u_A - u_B)                                 as for the sphere
    pump      t_i·[n × (Ω_B - Ω_A) - K_A v_A - K_B v_B + (K_A + K_B)(u_A + u_B) / 2]
                                                              × 5 / (k_i (3 k_i + 2 k_j))

For two spheres these are the motions of `lubrication.py`.
"""

import sympy as sp

from ..formula import Formula
from ..method import Method
from . import slip

CONSTANTS = {
    "FILM_MOTIONS": 5,
    "LEAST_BEND": 0.25,  # of a body's own curvature: what a concave neighbour must leave of it
}


def film_factors() -> Formula:
    """For the squeeze, which the suction shares, and for the pump along each tangent."""
    formula = Formula("film_factors")
    k1, k2 = formula.uniform("k", 2)
    pumps = [5 / (a * (3 * a + 2 * b)) for a, b in ((k1, k2), (k2, k1))]
    return formula.returns(factors=sp.Matrix([2 * sp.sqrt(k1 * k2) / (k1 + k2), *pumps]))


def film_rows() -> Formula:
    """The five motions are own_rows · own + other_rows · other + what the slips add, `slipping`.

    `bends` has the entries 11, 12 and 22 of each curvature, and `arms` each contact point.
    """
    formula = Formula("film_rows")
    n, tangents = formula.uniform("n", 3), formula.uniform("tangents", 6).reshape(2, 3)
    arms, bends = formula.uniform("arms", 6), formula.uniform("bends", 6)
    slips = formula.uniform("slips", 12)
    own, other = (sp.Matrix(sp.symbols(f"{name}:6")) for name in ("own", "other"))
    v = slip.rigid_velocity(own, arms[:3, :]), slip.rigid_velocity(other, arms[3:, :])
    rub = v[0] + slips[:3, :] - v[1] - slips[3:6, :]
    k = [sp.Matrix([[a, b], [b, c]]) for a, b, c in (bends[:3], bends[3:])]
    pump = (
        tangents * n.cross(other[3:, :] - own[3:, :])
        - k[0] * tangents * v[0]
        - k[1] * tangents * v[1]
        + (k[0] + k[1]) * tangents * (v[0] + slips[6:9, :] + v[1] + slips[9:, :]) / 2
    )
    motions = sp.Matrix([n.dot(v[0] - v[1]), *(tangents * rub), *pump])
    return formula.returns(
        own_rows=motions.jacobian(own).reshape(30, 1),
        other_rows=motions.jacobian(other).reshape(30, 1),
        own_slipping=motions.xreplace(dict.fromkeys((*own, *other, *slips[3:6], *slips[9:]), 0)),
        slipping=motions.xreplace(dict.fromkeys((*own, *other), 0)),
    )


def _rows(formula: Formula) -> tuple[sp.Matrix, sp.Matrix, sp.Matrix]:
    own, other = (formula.uniform(name, 30).reshape(5, 6) for name in ("own_rows", "other_rows"))
    return own, other, formula.uniform("resistance", 5)


def convex_load() -> Formula:
    """The load, how fast the gap closes, and the slip's work against the film."""
    formula = Formula("convex_load")
    uniform, (own, other, resistance) = formula.uniform, _rows(formula)
    slipping, own_slipping = uniform("slipping", 5), uniform("own_slipping", 5)
    motions = formula.let(
        "motion", own * uniform("own", 6) + other * uniform("other", 6) + slipping
    )
    forces = formula.let("force", motions.multiply_elementwise(resistance))
    return formula.returns(
        load=-own.T * forces, approach=motions[0], power=forces.dot(own_slipping)
    )


def convex_drag() -> Formula:
    """One column of the matrices of `lubrication.film_drag`. The repulsion adds its `stiffness`."""
    formula = Formula("convex_drag")
    uniform, (own, _, resistance) = formula.uniform, _rows(formula)
    resistance = resistance + uniform("stiffness") * sp.eye(5)[:, 0]
    columns = (uniform(name, 25)[::6, :] for name in ("own_column", "other_column"))
    drag, pull = (
        formula.let(name, c.multiply_elementwise(resistance))
        for name, c in zip("dp", columns, strict=True)
    )
    del formula.inputs["other_rows"]
    return formula.returns(drag=own.T * drag, pull=-own.T * pull)


def formulas(method: Method) -> list[Formula]:
    return [film_factors(), film_rows(), convex_load(), convex_drag()]
