"""The link rule: what returns along a link that leaves fluid node x in direction c.

    f_ī(x, t+1) = f_i(x) + k1 [f_i(x-c) - f_ī(x)] + k2 [f_i(x-2c) - f_ī(x-c)]
                  - 3 α w c·u_w - α (1/λo - 1/2) λo n⁻

The wall is at x + q c. The rule is linear in the body's motion V = (U, Ω), so it is stated in two
halves: `reflect` gives the value at V = 0 and its slope, and `finish_link` completes it once V is
known. Ginzburg and d'Humières, Phys. Rev. E 68, 066614 (2003) call the full rule MR1.

In a thin gap, x - 2c or x - c is solid. What it would send is then replaced by what arrived from
that side a step earlier, which is the same in a steady flow.
"""

import sympy as sp

from gen import lattice, slip
from gen.formula import Formula

RULES = {"CLOSED": 0, "HALFWAY": 1, "LAGGED_LINEAR": 2, "LAGGED_QUADRATIC": 3, "QUADRATIC": 4}
HALF = sp.Rational(1, 2)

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


def reflect() -> Formula:
    """`kind` is one of RULES. Each rule's part is multiplied by 0 or 1, so lanes can differ."""
    formula = Formula("reflect", vector_type="wide")
    varying, uniform, let = formula.varying, formula.uniform, formula.let
    kind = varying("kind")
    out = varying("out", 3)  # f_i after collision at x, x - c and x - 2c
    back = varying("back", 2)  # f_ī after collision at x and x - c
    arrived, returned = varying("arrived"), varying("returned")  # f_i and f_ī at x before it
    lagged = varying("lagged")  # f_i at x - c before it
    q, slip_along = varying("q"), varying("slip_along")
    w, force_along, odd_time = uniform("w"), uniform("force_along"), uniform("odd_time")

    beyond = let("beyond", sp.Matrix([sp.Max(0, kind - rule) for rule in RULES.values()]))
    is_open, interpolates, quadratic, unlagged = let("at_least", beyond[:-1, :] - beyond[1:, :])
    linear = let("linear", interpolates - quadratic)
    out = [
        out[0],
        let("near", linear * arrived + quadratic * out[1]),
        let("far", let("is_lagged", quadratic - unlagged) * lagged + unlagged * out[2]),
    ]
    # Between two walls, a node that extrapolated to both would be unstable.
    beyond_half = let("beyond_half", q - HALF)
    q = let("far_q", HALF + quadratic * beyond_half + linear * sp.Max(0, beyond_half))
    rule = let(
        "rule", sp.expand(quadratic * multireflection(q) + (1 - quadratic) * central_linear(q))
    )
    scale = let("scale", 1 / rule[2])
    alpha = let("alpha", 4 * scale)
    # -λo n⁻ is what the collision added to the odd part, less the force. Unlike n⁻ recovered from
    # the populations after collision, this stays finite at λo = 1.
    difference_before = let("difference_before", arrived - returned)
    relaxed = (out[0] - back[0] - difference_before) / 2 - w * lattice.odd_equilibrium(force_along)
    slope = let("wall_slope", alpha * w * lattice.odd_equilibrium(1))
    interpolated = scale * (rule[0] * (out[1] - back[0]) + rule[1] * (out[2] - back[1]))
    value = out[0] + interpolated + quadratic * alpha * odd_time * relaxed - slope * slip_along
    damping = let("damping", QUADRATIC_DAMPING * quadratic + LINEAR_DAMPING * linear)
    steady = out[1] - difference_before
    return formula.returns(
        value=value + damping * (steady - value), slope=(1 - damping) * slope, is_open=is_open
    )


def finish_link() -> Formula:
    """`leak` is the mass per unit weight that is taken out to keep the surface tight."""
    formula = Formula("finish_link", vector_type="wide")
    varying, uniform = formula.varying, formula.uniform
    value, slope, r, c = varying("value"), varying("slope"), varying("r", 3), uniform("c", 3)
    motion, w, leak = uniform("motion", 6), uniform("w"), uniform("leak")
    return formula.returns(f=value - slope * c.dot(slip.rigid_velocity(motion, r)) - w * leak)


def sphere_link(name: str, at_true_surface: bool) -> Formula:
    """Where a link from r, measured from the centre, meets a sphere, and c·u_s there."""
    formula = Formula(name, vector_type="wide")
    uniform, let = formula.uniform, formula.let
    r, c, radius = formula.varying("r", 3), uniform("c", 3), uniform("radius")
    amplitudes, e = uniform("amplitudes", len(slip.MODE_NAMES)), uniform("e", 3)
    if at_true_surface:
        along, length_squared = let("along", r.dot(c)), let("length_squared", c.dot(c))
        half_chord = sp.sqrt(along**2 - length_squared * (r.dot(r) - radius**2))
        q = let("cut", -(along + half_chord) * let("per_length", 1 / length_squared))
        n = let("n", (r + q * c) * let("per_radius", 1 / radius))
    else:
        q = HALF
        point = let("point", r + q * c)
        n = let("n", point * let("per_distance", 1 / let("distance", sp.sqrt(point.dot(point)))))
    return formula.returns(q=q, slip_along=c.dot(slip.slip(amplitudes, e, n)))


def formulas() -> list[Formula]:
    return [
        reflect(),
        finish_link(),
        sphere_link("sphere_surface", at_true_surface=True),
        sphere_link("sphere_midpoint", at_true_surface=False),
    ]
