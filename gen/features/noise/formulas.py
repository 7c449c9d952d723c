"""Thermal noise.

After collision, each mode that is not conserved gains noise of λ (2 - λ) times its variance at
rest. So the kernels draw ξ_i of variance 3 kT w_i, take the mass out of its even part and the
momentum out of its odd part, and scale each part by √(λ (2 - λ)).

A resistance z in a thin gap gets a random force of variance 2 kT z.
"""

import sympy as sp

from ... import admission
from ...formula import Formula
from ...method import Method
from ...physics import lattice, lubrication
from ...physics.collision import LEAST_WEIGHT, PAIRS, sum_by_halves
from ...physics.lattice import VELOCITIES, WEIGHTS, Q
from ...physics.random import centred

DRAW_BITS = 6  # so that one call of Philox serves a whole node
CONSTANTS = {
    "DRAW_BITS": DRAW_BITS,
    "BARRIER_PER_KT": 8,  # the least reach × strength of the barrier that contact="auto" picks
    "TOLERATED_DEVIATIONS": 6,  # of the density's thermal noise, before it gets a warning
}
DRAW_VARIANCE = sp.Rational(4**DRAW_BITS - 1, 3)  # of the odd numbers from -63 to 63


def noise_sizes() -> Formula:
    """What a draw adds to a pair's even and odd parts, for a weight of 1."""
    formula = Formula("noise_sizes")
    variance = formula.uniform("temperature") / lattice.SOUND_SQUARED / 2 / DRAW_VARIANCE
    rates = formula.uniform("even_rate"), formula.uniform("odd_rate")
    return formula.returns(sizes=sp.Matrix([sp.sqrt(variance * r * (2 - r)) for r in rates]))


def start_noise() -> Formula:
    """Added to the results of `start_collision`, these take the noise's mass and momentum out.

    A pair's first draw is for its even part, and its second for its odd part.
    """
    formula = Formula("start_noise", vector_type="lanes")
    varying, let = formula.varying, formula.let
    draws, (even, odd) = varying("draws", Q), formula.uniform("sizes", 2)
    per_rate = let("per_rate", 1 / formula.uniform("even_rate"))
    resting = let("resting", sp.sqrt(2 * WEIGHTS[0]).evalf(17) * even)
    parts, source = [(resting, draws[0])], sp.zeros(3, 1)
    for n, weight in enumerate(sorted(set(WEIGHTS[1:]))):
        pairs, root = [i for i in PAIRS if WEIGHTS[i] == weight], 2 * sp.sqrt(weight).evalf(17)
        evens = sum_by_halves(formula, f"evens_{n}", [draws[i] for i in pairs])
        parts.append((let(f"even_{n}", root * even), evens))
        taken = let(f"odd_{n}", -LEAST_WEIGHT * lattice.carrying(root * odd))
        for k in range(3):
            along = [draws[i + 1] * VELOCITIES[i][k] for i in pairs]
            source[k] += taken * sum_by_halves(formula, f"odds_{n}_{k}", along)
    lost = let("lost", -let("mass", sum(size * total for size, total in parts)))
    # Term by term, this takes a GPU fewer registers than per_rate × lost.
    isotropic = sum(
        let(f"taken_{n}", -per_rate * size) * total for n, (size, total) in enumerate(parts)
    )
    return formula.returns(
        source=source, isotropic=isotropic, rest=resting * draws[0] + WEIGHTS[0] * lost
    )


def shake_pair() -> Formula:
    formula = Formula("shake_pair", vector_type="lanes")
    f, draws = formula.varying("f", 2), formula.varying("draws", 2)
    even, odd = formula.let("size", formula.uniform("sizes", 2) * formula.uniform("root_weight"))
    odd = formula.let("signed", sp.Matrix([odd, -odd]))
    return formula.returns(after=f + odd * draws[1] + sp.ones(2, 1) * even * draws[0])


def thermal_pressure() -> Formula:
    """The mean of f_i + f_ī in a fluid at rest, where ⟨u u⟩ = kT I.

    A body must not feel it, or it would be drawn into each gap whose links are closed.
    """
    formula = Formula("thermal_pressure")
    temperature, form = formula.uniform("temperature"), formula.uniform("form", 9).reshape(3, 3)
    return formula.returns(mean=2 * temperature * form.trace())


def random_force() -> Formula:
    """For a resistance of 1."""
    formula = Formula("random_force")
    variance = 2 * formula.uniform("temperature")
    draws = formula.uniform("draws", 4)
    return formula.returns(forces=draws.applyfunc(lambda draw: centred(draw, variance)))


def shake_spheres() -> Formula:
    """The random load of a film between spheres, from a random force on each of its motions."""
    formula = Formula("shake_spheres")
    uniform = formula.uniform
    n, radii, resistance, share = (
        uniform("n", 3),
        uniform("radii", 2),
        uniform("resistance", 3),
        uniform("share"),
    )
    squeeze, rub, pump = uniform("squeeze"), uniform("rub", 3), uniform("pump", 3)
    roots, slips = (
        formula.let("root", resistance.applyfunc(sp.sqrt)),
        [*rub, 0, 0, 0, *pump, *pump],
    )
    at_rest = {"own": [0] * 6, "other": [0] * 6, "slips": formula.let("slip", sp.Matrix(slips))}
    load = lubrication.film_load().evaluate(
        n=n, radii=radii, resistance=roots, share=share, **at_rest
    )
    return formula.returns(load=load["load"] - (roots[0] * squeeze * n).col_join(sp.zeros(3, 1)))


def shake_convex() -> Formula:
    """The same between any convex bodies. The rows of the rub start with the tangents."""
    formula = Formula("shake_convex")
    uniform = formula.uniform
    rows, resistance = uniform("own_rows", 30).reshape(5, 6), uniform("resistance", 5)
    squeeze, rub, pump = uniform("squeeze"), uniform("rub", 3), uniform("pump", 3)
    forces = sp.Matrix([squeeze, *(rows[1:3, :3] * rub), *(rows[1:3, :3] * pump)])
    forces = formula.let("force", forces.multiply_elementwise(resistance.applyfunc(sp.sqrt)))
    return formula.returns(load=-rows.T * forces)


def random_velocity() -> Formula:
    """Of one cell of fluid."""
    formula = Formula("random_velocity")
    variance, draws = formula.uniform("temperature"), formula.uniform("draws", 3)
    return formula.adds_to(velocity=draws.applyfunc(lambda draw: centred(draw, variance)))


def limits(method: Method) -> dict[str, str]:
    """Why this noise would not balance the method's collision, if so."""
    if not admission.has_constant_rates(method):
        return {"temperature": "its rates vary with the flow, so no fixed noise balances them"}
    if not admission.has_two_rates(method):
        return {"temperature": "noise needs one rate for all even moments and one for all odd"}
    return {}


def formulas(method: Method) -> list[Formula]:
    fluid = [noise_sizes(), start_noise(), shake_pair(), thermal_pressure(), random_velocity()]
    return [*fluid, random_force(), shake_spheres(), shake_convex()]
