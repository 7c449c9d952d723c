"""The two-relaxation-time (TRT) collision with a body force F.

f_i* = f_i - λe (f_i⁺ - eq_i⁺) - λo (f_i⁻ - eq_i⁻) + (1 - λo/2) 3 w_i c_i·F
"""

import sympy as sp

from gen import lattice
from gen.formula import Formula
from gen.lattice import OPPOSITE, VELOCITIES, WEIGHTS, Q

HALF = sp.Rational(1, 2)


def relaxation_rates() -> Formula:
    """ν = (1/λe - 1/2) / 3, and the magic number is (1/λe - 1/2)(1/λo - 1/2)."""
    formula = Formula("relaxation_rates")
    even_time = 3 * formula.uniform("viscosity")
    odd_time = formula.uniform("magic") / even_time
    return formula.returns(
        even_rate=1 / (even_time + HALF), odd_rate=1 / (odd_time + HALF), odd_time=odd_time
    )


def collide() -> Formula:
    """Opposite directions relax as a pair, which halves the arithmetic."""
    formula = Formula("collide", vector_type="lanes")
    let = formula.let
    f = formula.varying("f", Q)
    even_rate, odd_rate = formula.uniform("even_rate"), formula.uniform("odd_rate")
    force = formula.uniform("force", 3)

    pairs = [i for i in range(1, Q) if i < OPPOSITE[i]]
    total = {i: let(f"total_{i}", f[i] + f[OPPOSITE[i]]) for i in pairs}
    difference = {i: let(f"difference_{i}", f[i] - f[OPPOSITE[i]]) for i in pairs}
    j = let("j", sum((difference[i] * VELOCITIES[i] for i in pairs), sp.zeros(3, 1)))
    u = let("u", lattice.velocity(j, force))
    excess = let("excess", f[0] + sum(total.values()))
    isotropic = let("isotropic", lattice.isotropic_part(excess, u))
    odd_source = let("odd_source", odd_rate * u + (1 - odd_rate / 2) * force)

    even_kept, odd_kept = let("even_kept", (1 - even_rate) / 2), let("odd_kept", (1 - odd_rate) / 2)
    even_gain = {w: let(f"even_gain_{w.q}", even_rate * w) for w in sorted(set(WEIGHTS))}
    after = sp.zeros(Q, 1)
    after[0] = (1 - even_rate) * f[0] + even_gain[WEIGHTS[0]] * isotropic
    for i in pairs:
        c, w = VELOCITIES[i], WEIGHTS[i]
        target = lattice.even_equilibrium(isotropic, let(f"along_{i}", c.dot(u)))
        source = lattice.odd_equilibrium(let(f"source_{i}", c.dot(odd_source)))
        even = let(f"even_{i}", even_kept * total[i] + even_gain[w] * target)
        odd = let(f"odd_{i}", odd_kept * difference[i] + w * source)
        after[i], after[OPPOSITE[i]] = even + odd, even - odd
    return formula.returns(after=after)


def formulas() -> list[Formula]:
    return [relaxation_rates(), collide()]
