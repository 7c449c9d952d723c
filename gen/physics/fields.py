"""The fluid's moments, and the kernels that fill it and read it out."""

import sympy as sp

from ..formula import Formula, RowKernel
from ..method import Method
from . import lattice
from .lattice import Q

CONSTANTS = {"FLOW_VALUES": 5}


def moments() -> Formula:
    formula = Formula("moments")
    f = formula.uniform("f", Q)
    return formula.returns(excess=sum(f), j=lattice.momentum(f))


def uniform_flow(method: Method) -> Formula:
    formula = Formula("uniform_flow")
    j = formula.let(
        "j", method.momentum_at(0, formula.uniform("u", 3), formula.uniform("force", 3))
    )
    return formula.returns(f=method.equilibrium(0, j))


def body_impulse() -> Formula:
    """What the body force supplies in a step."""
    formula = Formula("body_impulse")
    return formula.adds_to(supplied=formula.uniform("force", 3) * formula.uniform("nodes"))


def fill_row(method: Method) -> RowKernel:
    """A steady flow with the velocity u, and the gradient ∂u_x / ∂y = `rate`."""
    kernel = RowKernel("fill_row")
    f, u, force = kernel.populations("f"), kernel.uniform("u", 3), kernel.uniform("force", 3)
    strength = kernel.let("strength", kernel.uniform("rate") / kernel.uniform("even_rate"))
    terms = zip(lattice.WEIGHTS, lattice.DIRECTIONS, strict=True)
    strained = sp.Matrix([-w * lattice.carrying(c[0] * c[1] * strength) for w, c in terms])
    j = kernel.let("j", method.momentum_at(0, u, force))
    return kernel.stores(f, method.equilibrium(0, j) + strained)


def in_fluid(solid: sp.Expr, values: sp.Matrix) -> sp.Matrix:
    """0 in a solid, whose populations may be anything."""
    return values.applyfunc(lambda value: sp.Piecewise((value, sp.Eq(solid, 0)), (0, True)))


def export_row(name: str, method: Method) -> RowKernel:
    """The flow is the velocity, the excess density and the solid flags. The moments have the
    momentum in place of the velocity."""
    kernel = RowKernel(f"export_{name}_row")
    f, solid, force = kernel.populations("f"), kernel.solid(), kernel.uniform("force", 3)
    if name == "populations":
        return kernel.stores(kernel.table("out", Q), in_fluid(solid, f))
    excess, j = kernel.let("excess", sum(f)), kernel.let("j", lattice.momentum(f))
    vector = method.velocity(excess, j, force) if name == "flow" else j
    values = sp.Matrix([*in_fluid(solid, sp.Matrix([*vector, excess])), kernel.as_number(solid)])
    return kernel.stores(kernel.table("out", CONSTANTS["FLOW_VALUES"]), values)


def import_row() -> RowKernel:
    kernel = RowKernel("import_row")
    return kernel.stores(kernel.populations("f"), kernel.table("given", Q))


def formulas(method: Method) -> list[Formula]:
    exports = [export_row(name, method) for name in ("flow", "moments", "populations")]
    return [
        moments(),
        body_impulse(),
        uniform_flow(method),
        fill_row(method),
        *exports,
        import_row(),
    ]
