"""The populations of a node that a body has just left."""

from ..formula import Formula
from ..method import Method
from . import lattice

CONSTANTS = {"LEDGER_RETURN": 0.125}  # the part of a mass ledger that the fluid gets back in a step


def refill(method: Method) -> Formula:
    """The equilibrium at the wall's velocity, plus the non-equilibrium part of `donor`.

    The paper's scheme has no donor, which is a donor of zeros.
    """
    formula = Formula("refill")
    uniform, let = formula.uniform, formula.let
    excess = uniform("excess")
    j = let("j", method.momentum_at(excess, uniform("wall_velocity", 3), uniform("force", 3)))
    donor = uniform("donor", lattice.Q)
    donor_equilibrium = method.equilibrium(
        let("donor_excess", sum(donor)), let("donor_j", lattice.momentum(donor))
    )
    return formula.returns(f=method.equilibrium(excess, j) + donor - donor_equilibrium)


def formulas(method: Method) -> list[Formula]:
    return [refill(method)]
