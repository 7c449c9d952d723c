"""Slip of any degree, on a sphere or a spheroid. Its amplitudes are numbers at run time.

    u_s = Σ B_k g_k(ζ) ((e·n) n - e) + Σ C_k g_k(ζ) e × n        g_k = 2 P_k'(ζ) / (k (k + 1))

Here ζ = e·x / a, for the semi-axis a along e. On a sphere that is e·n, and B1 and B2 are the modes
of `slip.py`. The kernels sum each series first, and pass it here as `polar` or `swirl`.
"""

import sympy as sp

from ..formula import Formula
from ..method import Method
from . import slip
from .lattice import along_link

MOST_DEGREE = 8


def _powers(k: int) -> list[float]:
    """The coefficients of g_k, from ζ⁰ up."""
    zeta = sp.Symbol("zeta")
    g = sp.expand(2 * sp.legendre(k, zeta).diff(zeta) / (k * (k + 1)))
    return [float(g.coeff(zeta, power)) for power in range(MOST_DEGREE)]


CONSTANTS = {
    "MOST_DEGREE": MOST_DEGREE,
    "TABLE_POWERS": 17,  # of y and of z, in a slip without symmetry; see bodies/slip.h
    "TABLE_PROBE": 0.02,  # in radians: the step of the differences that give its divergence
}
TABLES = {
    "MODE_POWERS": [_powers(k + 1) for k in range(MOST_DEGREE)],
    # Six points on a circle and their weights. Two more fill a vector.
    "RING": [
        *([float(wave(sp.pi * k / 3)) for k in range(8)] for wave in (sp.cos, sp.sin)),
        [1.0] * 6 + [0.0] * 2,
    ],
}


def _stroke(formula: Formula) -> sp.Matrix:
    polar, swirl, n = formula.varying("polar"), formula.varying("swirl"), formula.varying("n", 3)
    e = formula.uniform("e", 3)
    return polar * slip.modes(e, n)["b1"] + swirl * e.cross(n)


def stroke_slip() -> Formula:
    formula = Formula("stroke_slip")
    return formula.returns(slip=_stroke(formula))


def stroke_along() -> Formula:
    """c·u_s, in a link's own axes. `added` are the amplitudes of any further modes of `slip.py`."""
    formula = Formula("stroke_along", vector_type="strip")
    velocity, e, n = _stroke(formula), formula.inputs["e"], formula.inputs["n"]
    added = formula.uniform("added", len(slip.MODE_NAMES))
    velocity += slip.slip(sp.Matrix([0, 0, *added[2:]]), e, n)
    return formula.returns(slip_along=along_link(formula.uniform("length")).dot(velocity))


def stroke_divergence() -> Formula:
    """`slope` is d polar / d(e·x), and `bend` the sum of the principal curvatures."""
    formula = Formula("stroke_divergence")
    polar, slope, cosine, bend = (formula.uniform(k) for k in ("polar", "slope", "cosine", "bend"))
    return formula.returns(divergence=polar * cosine * bend - slope * (1 - cosine**2))


def patch_share() -> Formula:
    """What is left of a mode in the mean over a patch, as in `slip.patch_slip`.

    That is right to first order in the patch, so a high mode fades out rather than change sign.
    """
    formula = Formula("patch_share")
    degree, spread = formula.uniform("degree"), formula.uniform("spread")
    return formula.returns(
        share=sp.Max(1 - degree * (degree + 1) * spread, 1e3 * sp.Min(0, degree - 3))
    )


def formulas(method: Method) -> list[Formula]:
    return [stroke_slip(), stroke_along(), stroke_divergence(), patch_share()]
