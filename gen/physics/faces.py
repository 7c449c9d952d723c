"""Which faces of a solid of triangles a particle feels, and how much.

The candidates are the triangles' nearest points, each at a distance d in a direction n. One that
lies behind the tangent plane of another is hidden by it, so a flat or convex surface leaves just
one. Those that remain and point nearly alike share one contact. Both weights vary continuously.
"""

import math

import sympy as sp

from ..formula import Formula
from ..method import Method

CONSTANTS = {
    "LEAF_TRIANGLES": 4,  # in the smallest box of the tree
    "MOST_FACES": 16,  # contacts of one particle with one solid
    "SECTORS": 4,  # along each edge of a cube of directions; a sector keeps its nearest candidate
    "SOFT_GAP": 0.01,
}
ONE_CONTACT, TWO_CONTACTS = (math.cos(math.radians(degrees)) for degrees in (35, 55))


def _ramp(value: sp.Expr) -> sp.Expr:
    return sp.Min(1, sp.Max(0, value))


def exposure() -> Formula:
    """0 for a candidate on the other's tangent plane, and 1 from half as far out as a twin."""
    formula = Formula("exposure")
    own, other, cosine = (formula.uniform(name) for name in ("own", "other", "cosine"))
    stands_out = formula.let("stands_out", other - own * cosine)
    return formula.returns(share=_ramp(2 * stands_out / (other * sp.Max(1e-12, 1 - cosine))))


def kinship() -> Formula:
    formula = Formula("kinship")
    cosine = formula.uniform("cosine")
    return formula.returns(share=_ramp((cosine - TWO_CONTACTS) / (ONE_CONTACT - TWO_CONTACTS)))


def soft_gap() -> Formula:
    """Triangles may stand out from their solid. So the gap that is felt bends away from 0."""
    formula = Formula("soft_gap")
    gap, soft = formula.uniform("gap"), CONSTANTS["SOFT_GAP"]
    return formula.returns(felt=sp.Max(gap, soft**2 / (2 * soft - sp.Min(gap, soft))))


def formulas(method: Method) -> list[Formula]:
    return [exposure(), kinship(), soft_gap()]
