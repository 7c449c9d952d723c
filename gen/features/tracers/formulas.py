"""A tracer's step. It is of second order, or tracers would drift off a curved surface."""

import sympy as sp

from ...formula import Formula
from ...method import Method
from ...physics.random import centred


def tracer_step() -> Formula:
    formula = Formula("tracer_step")
    now, before, draws = (formula.uniform(name, 3) for name in ("now", "before", "draws"))
    variance = 2 * formula.uniform("diffusivity")
    kick = sp.Matrix([centred(draw, variance) for draw in draws])
    return formula.adds_to(place=(3 * now - before) / 2 + kick)


def formulas(method: Method) -> list[Formula]:
    return [tracer_step()]
