"""Lees-Edwards shear: the box above this one is shifted along x, and moves at `jump` = rate × Ly.

A population that crosses the plane between them gains eq(ρ, u + jump) - eq(ρ, u).
"""

import sympy as sp

from gen.formula import Formula
from gen.physics import lattice

CONSTANTS = {"CROSSING": sum(c[1] != 0 for c in lattice.DIRECTIONS)}  # directions that cross it
TABLES = {
    "CROSSING_DIRECTIONS": [
        [i for i, c in enumerate(lattice.DIRECTIONS) if c[1] == s] for s in (-1, 1)
    ]
}


def cross_plane() -> Formula:
    """`f` is after collision, and `crossed` in the order of CROSSING_DIRECTIONS."""
    formula = Formula("cross_plane")
    f, force, jump = (
        formula.uniform("f", lattice.Q),
        formula.uniform("force", 3),
        formula.uniform("jump"),
    )
    u = formula.let("u", lattice.velocity(lattice.momentum(f) - force, force))
    gain = lattice.equilibrium(0, u + sp.Matrix([jump, 0, 0])) - lattice.equilibrium(0, u)
    crossing = [i for row in TABLES["CROSSING_DIRECTIONS"] for i in row]
    return formula.returns(crossed=sp.Matrix([f[i] + sp.factor(gain[i]) for i in crossing]))


def sheared_part() -> Formula:
    """What a steady shear adds to the equilibrium, before collision."""
    formula = Formula("sheared_part")
    strength = formula.let("strength", formula.uniform("rate") / formula.uniform("even_rate"))
    terms = zip(lattice.WEIGHTS, lattice.DIRECTIONS, strict=True)
    return formula.adds_to(
        f=sp.Matrix([-w * lattice.odd_equilibrium(c[0] * c[1] * strength) for w, c in terms])
    )


def share_below() -> Formula:
    """Of an ellipsoid's volume, below a plane at `height` times its reach from the centre."""
    formula = Formula("share_below")
    h = formula.let("h", sp.Min(1, sp.Max(-1, formula.uniform("height"))))
    return formula.returns(share=(2 + 3 * h - h**3) / 4)


def formulas() -> list[Formula]:
    return [cross_plane(), sheared_part(), share_below()]
