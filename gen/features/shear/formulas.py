"""Lees-Edwards shear: the box above this one is shifted along x, and moves at `jump` = rate × Ly.

A population that crosses the plane between them gains eq(ρ, u + jump) - eq(ρ, u).
"""

import sympy as sp

from ...formula import Formula
from ...method import Method
from ...physics import lattice

X = sp.Matrix([1, 0, 0])
CONSTANTS = {"CROSSING": sum(c[1] != 0 for c in lattice.DIRECTIONS)}  # directions that cross it
TABLES = {
    "CROSSING_DIRECTIONS": [
        [i for i, c in enumerate(lattice.DIRECTIONS) if c[1] == s] for s in (-1, 1)
    ]
}


def cross_plane(method: Method) -> Formula:
    """`f` is after collision, and `crossed` in the order of CROSSING_DIRECTIONS."""
    formula = Formula("cross_plane")
    f, force, jump = (
        formula.uniform("f", lattice.Q),
        formula.uniform("force", 3),
        formula.uniform("jump"),
    )
    excess = formula.let("excess", sum(f)) if method.is_compressible else 0
    u = formula.let("u", method.velocity(excess, lattice.momentum(f) - force, force))
    after, before = (
        method.equilibrium(excess, method.inertia(excess) * v) for v in (u + jump * X, u)
    )
    gain = after - before
    crossing = [i for row in TABLES["CROSSING_DIRECTIONS"] for i in row]
    return formula.returns(crossed=sp.Matrix([f[i] + sp.factor(gain[i]) for i in crossing]))


def mean_flow() -> Formula:
    """The shear's velocity along x at a height in the box, and its rate."""
    formula = Formula("mean_flow")
    jump, height, side = (formula.uniform(name) for name in ("jump", "height", "side"))
    return formula.adds_to(speed=jump * (height / side - lattice.HALF), rate=jump / side)


def carried_by_image() -> Formula:
    """What an image's `slower` frame leaves out of the momentum of its surplus nodes.

    Its centre is at `height`, it extends `reach` along y, and only its part in the box counts.
    """
    formula = Formula("carried_by_image")
    names = ("covered", "volume", "height", "reach", "side", "slower")
    covered, volume, height, reach, side, slower = map(formula.uniform, names)
    cuts = sp.Matrix([side - height, -height]) / reach
    cuts = formula.let("cut", cuts.applyfunc(lambda h: sp.Min(1, sp.Max(-1, h))))
    top, bottom = ((2 + 3 * h - h**3) / 4 for h in cuts)  # the shares of an ellipsoid below them
    return formula.adds_to(carried=(covered - volume * (top - bottom)) * slower)


def slow_image() -> Formula:
    """An image's links, as a function of the motion of its particle."""
    formula = Formula("slow_image")
    drag, swept, slower = (
        formula.uniform("drag", 36),
        formula.uniform("swept", 6),
        formula.uniform("slower"),
    )
    return formula.adds_to(load=drag.reshape(6, 6)[:, 0] * slower, created=swept[0] * slower)


def _basis(formula: Formula) -> tuple[sp.Expr, sp.Matrix]:
    return formula.uniform("w"), sp.Matrix([1, *formula.uniform("c", 3)])


def add_open_link() -> Formula:
    """A link through the plane, along which `into` enters the box and `out` leaves it."""
    formula = Formula("add_open_link")
    (w, basis), into, out = _basis(formula), formula.uniform("into"), formula.uniform("out")
    return formula.adds_to(
        gained=sp.Matrix([into - out, *(basis[1:, :] * (into + out))]),
        risen=basis[2] * (into - out),
        weights=(w * basis * basis.T).reshape(16, 1),
    )


def plane_supply() -> Formula:
    """The momentum of the mass that has changed frame. `risen` counts it at both ends."""
    formula = Formula("plane_supply")
    return formula.returns(supplied=-formula.uniform("jump") * formula.uniform("risen") / 2)


def plane_share() -> Formula:
    """What an open link gives up, so that the plane creates nothing else."""
    formula = Formula("plane_share")
    w, basis = _basis(formula)
    return formula.returns(share=w * basis.dot(formula.uniform("correction", 4)))


def formulas(method: Method) -> list[Formula]:
    plane = [cross_plane(method), add_open_link(), plane_supply(), plane_share()]
    return [*plane, mean_flow(), carried_by_image(), slow_image()]
