"""Momentum exchange: a link gives its body the load g (f_i + f_ī), with g = (c, r × c).

All links of a bundle share c. In its axes, g = G(c) (1, r₀, r₁), and summing over that basis of
three first takes 13 sums a link instead of 41.
"""

from itertools import combinations_with_replacement

import sympy as sp

from gen.formula import Formula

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


def formulas() -> list[Formula]:
    return [sum_shape(), sum_flow(), sum_bundle(), node_load()]
