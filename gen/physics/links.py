"""The link rule: what returns along a link that leaves fluid node x in direction c.

    f_ī(x, t+1) = f_i(x) + k1 [f_i(x-c) - f_ī(x)] + k2 [f_i(x-2c) - f_ī(x-c)]
                  - 3 α w c·u_w - α (1/λo - 1/2) λo n⁻

The wall is at x + q c. The rule is linear in the body's motion V = (U, Ω), so it is stated in
parts: `link_rule` gives the coefficients, `reflect` the value at V = 0, and `finish_link` completes
it once V is known. Ginzburg and d'Humières, Phys. Rev. E 68, 066614 (2003) call the full rule MR1.

In a thin gap, x - 2c or x - c is solid. What it would send is then replaced by what arrived from
that side a step earlier, which is the same in a steady flow.

Interpolation moves mass along a wall, and its share of that depends on the pressure. At a node with
few open links this can outweigh the flow that evens the pressure out, which then grows. So a node
is cramped if CRAMPED_LINES of its nine lines are solid at both ends, and all its links are linear.

Vectors are in the link's own axes, in which c = (0, 0, length).
"""

import sympy as sp

from ..formula import Formula
from ..method import Method
from . import bounce_back, lattice, slip
from .lattice import HALF, along_link

RULES = {"CLOSED": 0, "LINEAR": 1, "LAGGED_QUADRATIC": 2, "QUADRATIC": 3}
RULE_COEFFICIENTS = 8
CONSTANTS = {**RULES, "RULE_COEFFICIENTS": RULE_COEFFICIENTS, "CRAMPED_LINES": 3}

# Part of each interpolated link comes from its own past. That changes no steady flow, but damps the
# staggered momentum, which flips at every step and which interpolation alone can slowly amplify.
QUADRATIC_DAMPING = sp.Rational(1, 20)
# A node between two walls needs more, or it rings at viscosities below 0.04.
LINEAR_DAMPING = sp.Rational(1, 2)


def multireflection(q: sp.Expr) -> sp.Matrix:
    """Numerators of k1 and k2, and the denominator that they share with α = 4 / denominator."""
    return sp.Matrix([1 - 2 * q - 2 * q**2, q**2, (1 + q) ** 2])


def central_linear(q: sp.Expr) -> sp.Matrix:
    """At q = 1/2, this is halfway bounce-back."""
    return sp.Matrix([1 - 2 * q, 0, 1 + 2 * q])


def link_rule(method: Method) -> Formula:
    """`kind` is one of RULES. Each rule's part is multiplied by 0 or 1, so lanes can differ.

    If `interpolates` is 0, the linear rule is halfway bounce-back.
    """
    formula = Formula("link_rule", vector_type="strip")
    varying, uniform, let = formula.varying, formula.uniform, formula.let
    kind, q, interpolates, w = varying("kind"), varying("q"), uniform("interpolates"), uniform("w")
    past_linear = let("past_linear", sp.Max(0, kind - RULES["LINEAR"]))
    unlagged = let("unlagged", sp.Max(0, kind - RULES["LAGGED_QUADRATIC"]))
    is_open, quadratic = let("has_rule", kind - past_linear), let("bends", past_linear - unlagged)
    linear = let("is_linear", interpolates * (is_open - quadratic))
    # Between two walls, a node that extrapolated to both would be unstable.
    beyond_half = let("beyond_half", q - HALF)
    q = let("far_q", HALF + quadratic * beyond_half + linear * sp.Max(0, beyond_half))
    rule = let(
        "rule", sp.expand(quadratic * multireflection(q) + (1 - quadratic) * central_linear(q))
    )
    damping = let("damping", QUADRATIC_DAMPING * quadratic + LINEAR_DAMPING * linear)
    scale = let("scale", (1 - damping) / rule[2])
    alpha = let("alpha", 4 * scale)
    switches = [linear, quadratic, quadratic - unlagged, unlagged]
    return formula.returns(
        k=sp.Matrix([scale * rule[0], scale * rule[1], quadratic * alpha, damping, *switches]),
        slope=alpha * let("per_speed", w * bounce_back.wall_factors(method.lb)[0] / 2),
        is_open=is_open,
    )


def reflect(method: Method) -> Formula:
    formula = Formula("reflect", vector_type="strip")
    varying, uniform, let = formula.varying, formula.uniform, formula.let
    k1, k2, quadratic_alpha, damping, *switches = varying("k", RULE_COEFFICIENTS)
    slope, slip_along = varying("slope"), varying("slip_along")
    out = varying("out", 3)  # f_i after collision at x, x - c and x - 2c
    back = varying("back", 2)  # f_ī after collision at x and x - c
    arrived, returned = varying("arrived"), varying("returned")  # f_i and f_ī at x before it
    lagged = varying("lagged")  # f_i before it: at x for the linear rule, else at x - c
    w, force_along, odd_time = uniform("w"), uniform("force_along"), varying("odd_time")

    linear, quadratic, is_lagged, unlagged = switches
    crossed = let("crossed", linear * lagged)
    near = let("near", crossed + quadratic * out[1])
    far = let("far", is_lagged * lagged + unlagged * out[2])
    difference_before = let("difference_before", crossed + quadratic * arrived - returned)
    # -λo n⁻ is what the collision added to the odd part, less the force. Unlike n⁻ recovered from
    # the populations after collision, this stays finite at λo = 1.
    forced = let("forced", w * lattice.carrying(force_along))
    relaxed = let("relaxed", HALF * let("added", out[0] - back[0] - difference_before) - forced)
    of_motion, of_slip = bounce_back.wall_factors(method.lb)
    steady = near - difference_before
    return formula.returns(
        value=out[0]
        + k1 * (near - back[0])
        + k2 * (far - back[1])
        + quadratic_alpha * odd_time * relaxed
        - slope * slip_along * of_slip / of_motion
        + damping * (steady - out[0])
    )


def link_odd_time(method: Method) -> Formula:
    formula = Formula("link_odd_time", vector_type="strip")
    formula.varying("viscosity"), formula.uniform("magic")
    return formula.returns(odd_time=method.odd_time)


def finish_link() -> Formula:
    """`leak` is the mass per unit weight that is taken out to keep the surface tight."""
    formula = Formula("finish_link", vector_type="strip")
    varying, uniform = formula.varying, formula.uniform
    value, slope, r = varying("value"), varying("slope"), varying("r", 3)
    c, motion = along_link(uniform("length")), uniform("motion", 6)
    w, leak = uniform("w"), uniform("leak")
    return formula.returns(f=value - slope * c.dot(slip.rigid_velocity(motion, r)) - w * leak)


def formulas(method: Method) -> list[Formula]:
    return [link_rule(method), reflect(method), link_odd_time(method), finish_link()]
