"""Renewal: showing the lattice where the bodies have moved to.

Finding changed nodes, links and rules costs far less for several steps at once than for each. So
the lattice sees each surface's place and shape as they were at the last renewal, while its motion,
its slip and the gaps of its contacts are always the present ones. All surfaces are renewed
together, so those that the lattice sees never overlap.
"""

import sympy as sp

from ..formula import Formula
from ..method import Method
from . import slip

CONSTANTS = {
    "RENEW_EVERY": 3,  # steps, by default
    "LONGEST_LAG": 0.2,  # in cells; a surface that would lag further brings the renewal forward
}


def lag_margin() -> Formula:
    """Above 0 if a surface would lag too far. `oblong` is its longest less its shortest radius."""
    formula = Formula("lag_margin")
    ahead, oblong = formula.uniform("ahead", 6), formula.uniform("oblong")
    moved, turned = (sp.sqrt(part.dot(part)) for part in (ahead[:3, :], ahead[3:, :]))
    return formula.returns(margin=moved + oblong * turned - CONSTANTS["LONGEST_LAG"])


def present_gap() -> Formula:
    """From the gap that the lattice sees, to first order. `arms` are the contact points."""
    formula = Formula("present_gap")
    gap, n, arms = formula.uniform("gap"), formula.uniform("n", 3), formula.uniform("arms", 6)
    own, other = formula.uniform("own", 6), formula.uniform("other", 6)
    closed = slip.rigid_velocity(own, arms[:3, :]) - slip.rigid_velocity(other, arms[3:, :])
    return formula.returns(present=gap - n.dot(closed))


def formulas(method: Method) -> list[Formula]:
    return [lag_margin(), present_gap()]
