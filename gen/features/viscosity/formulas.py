"""Each law is one formula, of the square of the shear rate, 2 D:D. For another, add it to LAWS.

The strain rate D follows from a node's populations and the rate at which it last relaxed. So the
viscosity lags by one step, which changes no steady flow. Both relaxation rates follow from it, as
they do from a uniform viscosity.
"""

import sympy as sp
from sympy.printing.numpy import NumPyPrinter

from ...formula import Formula
from ...method import Method
from ...physics import collision, lattice
from ...physics.method import EVEN_RATE, RATES, VISCOSITY
from . import LAW_PARAMETERS, LAWS

LEAST = sp.Float(1e-30)  # keeps a logarithm finite in a fluid at rest
PAIRS = ((0, 0), (1, 1), (2, 2), (0, 1), (0, 2), (1, 2))


def _power(base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
    return sp.exp(exponent * sp.log(base), evaluate=False)


def carreau(square: sp.Expr, *parameters: sp.Expr) -> sp.Expr:
    zero, infinite, time, index, _ = parameters
    return infinite + (zero - infinite) * _power(1 + time**2 * square, (index - 1) / 2)


def carreau_yasuda(square: sp.Expr, *parameters: sp.Expr) -> sp.Expr:
    zero, infinite, time, index, exponent = parameters
    thinning = 1 + _power(time**2 * square + LEAST, exponent / 2)
    return infinite + (zero - infinite) * _power(thinning, (index - 1) / exponent)


def power_law(square: sp.Expr, *parameters: sp.Expr) -> sp.Expr:
    viscosity, rate, index, least, most = parameters
    above = sp.log(square / rate**2 + LEAST) * (index - 1) / 2 + sp.log(viscosity / least)
    clipped = sp.Max(0, above) - sp.Max(0, above - sp.log(most / least))
    return least * sp.exp(clipped)


def _law(number: int, name: str) -> Formula:
    formula = Formula("viscosity_law", "lanes", condition=f"VISCOSITY_LAW == {number}")
    square, parameters = formula.varying("square"), formula.uniform("law", LAW_PARAMETERS)
    return formula.returns(viscosity=globals()[name](square, *parameters) if number else square)


# For the driver, which imports no SymPy.
CONSTANTS = {
    "LAW_CODE": {
        name: NumPyPrinter().doprint(_law(k, name).outputs["viscosity"])
        for k, name in enumerate(LAWS)
    }
}


def strain_rate() -> Formula:
    """The entries of PAIRS, without the trace, and 2 D:D."""
    formula = Formula("strain_rate", "lanes")
    f, force, let = formula.varying("f", lattice.Q), formula.uniform("force", 3), formula.let
    rate = let("rate", RATES[EVEN_RATE].subs(VISCOSITY, formula.varying("viscosity")))
    u = let("u", lattice.momentum(f) + force / 2)
    terms = list(zip(f, lattice.DIRECTIONS, strict=True))
    flux = [
        let(f"flux_{a}{b}", sum(part * c[a] * c[b] for part, c in terms) - u[a] * u[b])
        for a, b in PAIRS
    ]
    mean, scale = let("mean", sum(flux[:3]) / 3), let("scale", -rate / (2 * lattice.SOUND_SQUARED))
    strain = let("d", scale * sp.Matrix([part - mean * int(k < 3) for k, part in enumerate(flux)]))
    square = let("normal", sum(d**2 for d in strain[:3])) + 2 * let(
        "skew", sum(d**2 for d in strain[3:])
    )
    return formula.returns(strain=strain, square=2 * square)


def local_rates(method: Method) -> Formula:
    formula = Formula("local_rates", "lanes", condition="LOCAL_RATES")
    formula.varying("viscosity"), formula.uniform("magic")
    rates = collision.relaxation_rates(method).outputs
    return formula.returns(rates=sp.Matrix([rates["even_rate"], sp.together(rates["odd_rate"])]))


def film_rate() -> Formula:
    """The square of the shear rate where a thin gap dissipates most, at twice its least width.

    There the squeeze drives a parabolic flow, of which this takes the mean square.
    """
    formula = Formula("film_rate")
    n, relative = formula.uniform("n", 3), formula.uniform("relative", 3)
    width, reduced = 2 * formula.uniform("gap"), formula.uniform("reduced")
    approach = formula.let("approach", n.dot(relative))
    slide = formula.let("slide", relative + formula.uniform("slip", 3))
    rub = (slide.dot(slide) - n.dot(slide) ** 2) / width**2
    return formula.returns(square=rub + 3 * reduced * approach**2 / width**3)


def limits(method: Method) -> dict[str, str]:
    reason = "the viscosity varies only in the default method"
    return {} if collision.runs_in_pairs(method) else {"viscosity": reason}


def formulas(method: Method) -> list[Formula]:
    laws = [_law(*item) for item in enumerate(LAWS)]
    return [*laws, strain_rate(), local_rates(method), film_rate()]
