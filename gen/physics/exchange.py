"""Momentum exchange: a link gives its body the load g (f_i + f_ī), with g = (c, r × c).

All links of a bundle share c. In its axes, g = G(c) (1, r₀, r₁), and summing over that basis of
three first takes 13 sums a link instead of 41.
"""

from itertools import combinations_with_replacement

import sympy as sp

from ..formula import Formula
from ..method import Method

_PRODUCTS = list(combinations_with_replacement(range(3), 2))
SHAPE_SUMS, FLOW_SUMS = 3 + len(_PRODUCTS), 3 + 1
CONSTANTS = {"SHAPE_SUMS": SHAPE_SUMS, "FLOW_SUMS": FLOW_SUMS}


def _basis(formula: Formula) -> sp.Matrix:
    return sp.Matrix([1, *formula.varying("r", 2)])


def sum_shape() -> Formula:
    """`open` is 0 for a link whose fluid end is covered by another body."""
    formula = Formula("sum_shape", vector_type="strip")
    slope, is_open, basis = formula.varying("slope"), formula.varying("open"), _basis(formula)
    sloped = formula.let("sloped", is_open * slope * basis)
    products = [sloped[a] * basis[b] for a, b in _PRODUCTS]
    return formula.adds_to(sums=sp.Matrix([*(is_open * basis), *products]))


def sum_flow() -> Formula:
    formula = Formula("sum_flow", vector_type="strip")
    out, value, is_open = formula.varying("out"), formula.varying("value"), formula.varying("open")
    kick = formula.let("kick", is_open * (out + value))
    return formula.adds_to(sums=sp.Matrix([*(kick * _basis(formula)), is_open * (value - out)]))


def sum_bundle() -> Formula:
    """With these, load(V) = load - drag V - spread leak, and mass(V) = created - swept·V."""
    formula = Formula("sum_bundle")
    uniform = formula.uniform
    shape, flow = uniform("shape", SHAPE_SUMS), uniform("flow", FLOW_SUMS)
    c, axes, w = uniform("c", 3), uniform("axes", 6).reshape(2, 3), uniform("w")
    arms = [formula.let(f"arm_{k}", axes[k, :].T.cross(c)) for k in range(2)]
    to_load = sp.diag(c, sp.Matrix.hstack(*arms))
    products = sp.zeros(3, 3)
    for k, (a, b) in enumerate(_PRODUCTS):
        products[a, b] = products[b, a] = shape[3 + k]
    sloped = formula.let("sloped", to_load * products).reshape(6, 3)
    return formula.adds_to(
        load=to_load * flow[:3, :],
        drag=(sloped * to_load.T).reshape(36, 1),
        spread=w * to_load * shape[:3, :],
        swept=sloped[:, 0],
        weight=w * shape[0],
        created=flow[3],
    )


def node_load() -> Formula:
    """The load from a node of momentum j that a body covers (sign 1) or refills (sign -1).

    The torque counts only the momentum relative to `frame`.
    """
    formula = Formula("node_load")
    uniform = formula.uniform
    sign, j, r, frame = uniform("sign"), uniform("j", 3), uniform("r", 3), uniform("frame", 3)
    return formula.adds_to(load=sign * j.col_join(r.cross(j - frame)))


def link_leak() -> Formula:
    """The mass per unit weight that the links must give up, less what the ledger has returned."""
    formula = Formula("link_leak")
    uniform = formula.uniform
    created = (
        uniform("created") - uniform("returned") - uniform("swept", 6).dot(uniform("motion", 6))
    )
    return formula.returns(leak=formula.let("surplus", created) * uniform("per_weight"))


def link_load() -> Formula:
    formula = Formula("link_load")
    uniform = formula.uniform
    at_rest, drag, spread = (
        uniform("at_rest", 6),
        uniform("drag", 36).reshape(6, 6),
        uniform("spread", 6),
    )
    return formula.returns(load=at_rest - drag * uniform("motion", 6) - spread * uniform("leak"))


def tight_drag() -> Formula:
    """The drag of links that leak no mass at any motion."""
    formula = Formula("tight_drag")
    uniform = formula.uniform
    drag, spread, swept = (
        uniform("drag", 36).reshape(6, 6),
        uniform("spread", 6),
        uniform("swept", 6),
    )
    shares = formula.let("share", spread * uniform("per_weight"))
    return formula.returns(matrix=(drag - shares * swept.T).reshape(36, 1))


def surplus_momentum() -> Formula:
    """The number of covered nodes jumps while the volume does not. Setting their surplus momentum
    aside spares a particle in uniform flow a kick at every jump."""
    formula = Formula("surplus_momentum")
    surplus = formula.let("surplus", formula.uniform("covered") - formula.uniform("volume"))
    return formula.returns(carried=surplus * formula.uniform("velocity", 3))


def covered_force() -> Formula:
    """What was set aside less what is now, and the body force on the covered nodes."""
    formula = Formula("covered_force")
    uniform = formula.uniform
    released = uniform("before", 3) - uniform("now", 3)
    return formula.adds_to(load=released + uniform("force", 3) * uniform("covered"))


def formulas(method: Method) -> list[Formula]:
    of_nodes = [node_load(), surplus_momentum(), covered_force()]
    return [
        sum_shape(),
        sum_flow(),
        sum_bundle(),
        link_leak(),
        link_load(),
        tight_drag(),
        *of_nodes,
    ]
