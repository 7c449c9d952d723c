"""The populations of a node that a body has just left."""

from gen.formula import Formula
from gen.physics import lattice

CONSTANTS = {"LEDGER_RETURN": 0.125}  # the part of a mass ledger that the fluid gets back in a step


def refill() -> Formula:
    """The equilibrium at the wall's velocity, plus the non-equilibrium part of `donor`.

    The paper's scheme has no donor, which is a donor of zeros.
    """
    formula = Formula("refill")
    uniform, let = formula.uniform, formula.let
    excess = uniform("excess")
    j = let("j", lattice.momentum_at(uniform("wall_velocity", 3), uniform("force", 3)))
    donor = uniform("donor", lattice.Q)
    donor_equilibrium = lattice.equilibrium(
        let("donor_excess", sum(donor)), let("donor_j", lattice.momentum(donor))
    )
    return formula.returns(f=lattice.equilibrium(excess, j) + donor - donor_equilibrium)


def formulas() -> list[Formula]:
    return [refill()]
