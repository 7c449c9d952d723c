"""Navier's condition, u = l ∂u/∂n, for a link and for a thin gap."""

import sympy as sp

from ...formula import Formula
from ...method import Method
from ...physics.lattice import SOUND_SQUARED
from ...physics.lubrication import FILM_CONSTANTS
from . import FREE_CUTOFFS


def slide_link() -> Formula:
    """A blend of the link rule and a mirror.

    In a parabolic flow the rule errs by `slope` × the velocity at the wall, and the mirror by a
    multiple of the stress there. These shares make the two cancel at the slip length.
    """
    formula = Formula("slide_link", vector_type="strip")
    value, slope, mirrored, length, viscosity = map(
        formula.varying, ("value", "slope", "mirrored", "length", "viscosity")
    )
    sticking = formula.let("sticking", 2 * formula.uniform("w") * viscosity / SOUND_SQUARED**2)
    stuck = formula.let("stuck", sticking / (sticking + length * slope))
    return formula.returns(blend=mirrored + stuck * (value - mirrored), felt=stuck * slope)


def free_fit() -> Formula:
    formula, (squeeze, suction) = Formula("free_fit"), FREE_CUTOFFS
    scales = sp.Matrix([squeeze, 1, 1, suction] * 2 + [1, 1])
    return formula.returns(
        scaled=formula.uniform("fit", FILM_CONSTANTS).multiply_elementwise(scales)
    )


def slipping_film() -> Formula:
    """From the film at a plain wall, at one that lies l further off, and with `free_fit`.

    Each has three resistances, a suction and two patches. At a free surface the film is half of
    that between mirror twins, whose gap is twice as wide. The share of the plain wall gives the
    squeeze of Vinogradova, Langmuir 11, 2213 (1995).
    """
    formula = Formula("slipping_film")
    plain, further, free = (formula.uniform(name, 6) for name in ("plain", "further", "free"))
    x = formula.let("x", 4 * formula.uniform("length") / formula.uniform("gap"))
    exact = 2 * ((1 + 1 / x) * sp.log(1 + x) - 1) / x
    stuck = formula.let("stuck", sp.Piecewise((1 - x / 3, x < 1e-4), (exact, True)))
    free = free.multiply_elementwise(sp.Matrix([1, 0, 4, 2, 2, 2]) / 4)
    blend = formula.let("blend", free + stuck * (plain - free))
    return formula.returns(
        resistance=sp.Matrix([blend[0], further[1], blend[2]]),
        share=(1 + stuck) / 2,
        patches=blend[4:, :],
        suction=blend[3],
    )


def formulas(method: Method) -> list[Formula]:
    return [slide_link(), free_fit(), slipping_film()]
