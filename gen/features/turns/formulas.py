"""A direction that diffuses, and now and then is drawn anew."""

import sympy as sp

from ...formula import Formula
from ...method import Method
from ...physics.random import centred

TAU = (2 * sp.pi).evalf(17)


def random_spin() -> Formula:
    """The turn of one step, and whether a tumble comes: if `margin` is above 0."""
    formula = Formula("random_spin")
    variance, rate = 2 * formula.uniform("diffusion"), formula.uniform("tumble_rate")
    draws = formula.uniform("draws", 4)
    return formula.returns(
        spin=draws[:3, :].applyfunc(lambda draw: centred(draw, variance)),
        margin=1 - sp.exp(-rate) - draws[3],
    )


def tumble() -> Formula:
    """Any orientation is as likely as any other."""
    formula = Formula("tumble")
    share, *turns = formula.uniform("draws", 3)
    halves = zip((sp.sqrt(share), sp.sqrt(1 - share)), turns, strict=True)
    parts = [size * wave(TAU * turn) for size, turn in halves for wave in (sp.cos, sp.sin)]
    return formula.returns(orientation=sp.Matrix(parts))


def formulas(method: Method) -> list[Formula]:
    return [random_spin(), tumble()]
