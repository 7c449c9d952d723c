"""The paper's boundary: bounce-back from a wall that moves with a squirmer, and slips.

    f_ī(x, t+1) = f_i(x) - [eq_i(u_w) - eq_ī(u_w)]        u_w = U + Ω × r + u_s

This is lbmpy's UBB with the squirmer's surface velocity. Every link rule in `links.py` takes its
wall term from here, and the simplest of them is this rule.
"""

import sympy as sp
from lbmpy.methods import AbstractLbMethod

from gen.physics import slip


def wall_term(method: AbstractLbMethod, i: int, wall_velocity: sp.Matrix) -> sp.Expr:
    """What a moving wall takes from the population that hits it in direction i."""
    equilibrium = method.get_equilibrium_terms()
    odd = equilibrium[i] - equilibrium[method.stencil.inverse_index(method.stencil[i])]
    u = method.first_order_equilibrium_moment_symbols
    return odd.xreplace(dict(zip(u, wall_velocity, strict=True)))


def squirmer_bounce_back(
    method: AbstractLbMethod,
    i: int,
    sent: sp.Expr,
    motion: sp.Matrix,
    r: sp.Matrix,
    amplitudes: sp.Matrix,
    e: sp.Matrix,
) -> sp.Expr:
    """What returns along a link whose midpoint lies at r from a squirmer's centre."""
    surface = slip.rigid_velocity(motion, r) + slip.slip(amplitudes, e, r / sp.sqrt(r.dot(r)))
    return sent - wall_term(method, i, surface)
