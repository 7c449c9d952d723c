"""Momentum exchange: a link gives its body the load g (f_i + f_ī), with g = (c, r × c).

All links of a bundle share c, so g = G(c) (1, r × c). Summing over that basis of four first takes
19 sums a link instead of 41.
"""

from itertools import combinations_with_replacement

import sympy as sp

from gen.formula import Formula

_PRODUCTS = list(combinations_with_replacement(range(4), 2))
BUNDLE_SUMS = 4 + 4 + len(_PRODUCTS) + 1


def sum_link() -> Formula:
    """`open` is 0 for a link whose fluid end is covered by another body."""
    formula = Formula("sum_link", vector_type="wide")
    varying, let = formula.varying, formula.let
    out, value, slope, is_open = varying("out"), varying("value"), varying("slope"), varying("open")
    arm = let("arm", varying("r", 3).cross(formula.uniform("c", 3)))
    basis = sp.Matrix([1, *arm])
    kick = let("kick", is_open * (out + value))
    sloped = let("sloped", is_open * slope * basis)
    products = [sloped[a] * basis[b] for a, b in _PRODUCTS]
    created = is_open * (value - out)
    return formula.adds_to(
        sums=sp.Matrix([*(is_open * basis), *(kick * basis), *products, created])
    )


def sum_bundle() -> Formula:
    """With these, load(V) = load - drag V - spread leak, and mass(V) = created - swept·V."""
    formula = Formula("sum_bundle")
    sums, c, w = formula.uniform("sums", BUNDLE_SUMS), formula.uniform("c", 3), formula.uniform("w")
    to_load = sp.diag(c, sp.eye(3))
    products = sp.zeros(4, 4)
    for k, (a, b) in enumerate(_PRODUCTS):
        products[a, b] = products[b, a] = sums[8 + k]
    return formula.adds_to(
        load=to_load * sums[4:8, :],
        drag=(to_load * products * to_load.T).reshape(36, 1),
        spread=w * to_load * sums[:4, :],
        swept=to_load * products[:, 0],
        weight=w * sums[0],
        created=sums[-1],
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
    return [sum_link(), sum_bundle(), node_load()]
