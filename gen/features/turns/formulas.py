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
    draws, free = formula.uniform("draws", 4), formula.uniform("free", 3)
    return formula.returns(
        spin=draws[:3, :]
        .applyfunc(lambda draw: centred(draw, variance))
        .multiply_elementwise(free),
        margin=1 - sp.exp(-rate) - draws[3],
    )


def tumble() -> Formula:
    """Any orientation is as likely as any other."""
    formula = Formula("tumble")
    share, *turns = formula.uniform("draws", 3)
    halves = zip((sp.sqrt(share), sp.sqrt(1 - share)), turns, strict=True)
    parts = [size * wave(TAU * turn) for size, turn in halves for wave in (sp.cos, sp.sin)]
    return formula.returns(orientation=sp.Matrix(parts))


def held_tumble() -> Formula:
    """A turn by any angle, about any axis that has only `free` components."""
    formula = Formula("held_tumble")
    (height, around, angle), free = formula.uniform("draws", 3), formula.uniform("free", 3)
    z = formula.let("z", 2 * height - 1)
    anywhere = sp.Matrix(
        [*(sp.sqrt(1 - z * z) * wave(TAU * around) for wave in (sp.cos, sp.sin)), z]
    )
    axis = formula.let("axis", anywhere.multiply_elementwise(free))
    return formula.returns(
        spin=axis * (TAU * angle / formula.let("length", sp.sqrt(axis.dot(axis))))
    )


def spin_of_turn() -> Formula:
    """The axis times the angle of a quaternion, the shorter way round."""
    formula = Formula("spin_of_turn")
    w, *axis = formula.uniform("orientation", 4)
    sine = formula.let("sine", sp.sqrt(sum(k * k for k in axis)))
    return formula.returns(spin=sp.Matrix(axis) * 2 * sp.atan(sine / w) / sine)


def formulas(method: Method) -> list[Formula]:
    return [random_spin(), tumble(), held_tumble(), spin_of_turn()]
