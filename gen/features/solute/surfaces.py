"""What crosses a particle's links, and what it senses."""

import sympy as sp

from ...formula import Formula
from ...method import Method
from ...physics.lubrication import PI

ROOT_3 = sp.sqrt(3).evalf(17)
AMPLIFIED = sp.Rational(3, 2)  # a gradient, on the surface of a sphere that lets nothing through


def link_area() -> Formula:
    """The part of a sphere that a link along c into it stands for. r is its middle."""
    formula = Formula("link_area", vector_type="strip")
    r, c, radius = formula.varying("r", 3), formula.uniform("c", 3), formula.uniform("radius")
    per_distance = formula.let("per_distance", 1 / sp.sqrt(r.dot(r) + 1e-20))
    n = formula.let("normal", r * per_distance)
    return formula.returns(area=-n.dot(c) * (radius * per_distance) ** 2, n=n)


def cap_share() -> Formula:
    """The cap's edge is ramped over one cell, unless it is the whole sphere."""
    formula = Formula("cap_share", vector_type="strip")
    let, n, e = formula.let, formula.varying("n", 3), formula.uniform("e", 3)
    cap, radius = formula.uniform("cap"), formula.uniform("radius")
    width = sp.Max(1e-9, sp.Min(sp.sqrt(1 - cap**2) / radius, 2 * (1 - sp.Abs(cap))))
    edge = let("edge", sp.Piecewise((cap - 1e-9, cap > -1), (-2, True)))
    ramp = let("ramp", (n.dot(e) - edge) * let("steepness", 1 / width) + sp.S.Half)
    return formula.returns(share=1 - sp.Max(0, let("bare", 1 - let("covered", sp.Max(0, ramp)))))


def link_gain() -> Formula:
    """`along` is what passes through the face although none does through the true surface.

    The parts to be summed are the area, the activity and its size.
    """
    formula = Formula("link_gain", vector_type="strip")
    along, area, share = map(formula.varying, ("along", "area", "share"))
    activity, evening, returned = map(formula.uniform, ("activity", "evening", "returned"))
    given = formula.let("given", area * activity * share)
    size = formula.let("size", 2 * formula.let("emitting", sp.Max(0, given)) - given)
    return formula.returns(
        gain=along + given + evening * size + area * returned, parts=sp.Matrix([area, given, size])
    )


def map_place() -> Formula:
    """Where a unit vector lies on the octahedral map, from -1 to 1. The front is its middle."""
    formula = Formula("map_place")
    n = formula.uniform("n", 3)
    x, y, z = formula.let("p", n / sum(map(sp.Abs, n)))
    behind = sp.Max(0, -x)
    return formula.returns(
        place=sp.Matrix([k + sp.Piecewise((-behind, k < 0), (behind, True)) for k in (y, z)])
    )


def sense_link() -> Formula:
    """Sums for a straight line through the values at a body's links."""
    formula = Formula("sense_link")
    area, r, value = formula.uniform("area"), formula.uniform("r", 3), formula.uniform("value")
    return formula.adds_to(sums=area * sp.Matrix([value, *r, *(value * r), r.dot(r)]))


def absorbed_as_value() -> Formula:
    """A gradient G makes an absorbing sphere take up 3 D G·n more, for each unit of area."""
    formula = Formula("absorbed_as_value")
    flux, radius, diffusivity = map(formula.uniform, ("flux", "radius", "diffusivity"))
    return formula.returns(value=AMPLIFIED * radius * flux / (3 * diffusivity))


def first_harmonics() -> Formula:
    formula = Formula("first_harmonics")
    area, sums, radius = (
        formula.uniform("area"),
        formula.uniform("sums", 8),
        formula.uniform("radius"),
    )
    mean = formula.let("mean", sums[0] / area)
    x, y, z = ROOT_3 * radius * (sums[4:7, :] - mean * sums[1:4, :]) / sums[7]
    return formula.returns(harmonics=sp.Matrix([mean, z, x, y]))


def sensed_gradient() -> Formula:
    """The one that would give an inert sphere these harmonics."""
    formula = Formula("sensed_gradient")
    _, z, x, y = formula.uniform("harmonics", 4)
    return formula.returns(
        gradient=ROOT_3 * sp.Matrix([x, y, z]) / (AMPLIFIED * formula.uniform("radius"))
    )


def emission() -> Formula:
    formula = Formula("emission")
    return formula.returns(total=4 * PI * formula.uniform("radius") ** 2 * formula.uniform("mean"))


def ledger_return() -> Formula:
    """For each unit of area. The ledger keeps what its surplus nodes would hold, as fluid."""
    formula = Formula("ledger_return")
    held, surface, surplus, area, share = map(
        formula.uniform, ("held", "surface", "surplus", "area", "share")
    )
    return formula.returns(returned=share * (held - surface * surplus) / sp.Max(area, 1))


def formulas(method: Method) -> list[Formula]:
    sensing = [sense_link(), absorbed_as_value(), first_harmonics(), sensed_gradient()]
    return [
        link_area(),
        cap_share(),
        link_gain(),
        map_place(),
        emission(),
        ledger_return(),
        *sensing,
    ]
