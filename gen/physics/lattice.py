"""The lattice, its equilibrium and its force term, as the method object has them.

Populations are deviations from the fluid at rest, f_i - w_i, and `excess` is the density less 1.
"""

import math

import sympy as sp

from gen.formula import Formula
from gen.physics.method import FORCE, ODD_RATE, lb_method

METHOD = lb_method()
DIRECTIONS = list(METHOD.stencil)
VELOCITIES = [sp.Matrix(c) for c in DIRECTIONS]
WEIGHTS = list(METHOD.weights)
OPPOSITE = [METHOD.stencil.inverse_index(c) for c in DIRECTIONS]
Q = len(DIRECTIONS)

CONSTANTS = {
    "Q": Q,
    "LONGEST_LINK": max(math.hypot(*c) for c in DIRECTIONS),
    "SOUND_SPEED": math.sqrt(METHOD.stencil.theta0),
    "SPEED_LIMIT": 0.25,  # in cells a step, for any body or flow
    "DENSITY_TOLERANCE": 0.25,  # a density further from 1 gets a warning
    "BLOWN_UP": 10,  # the rest population strays this far only in a run that has blown up
}

# Per unit weight, a direction's terms depend on it only through c·u and c·F. So the resting
# direction and the one along x give them all, in a form that the sweep can share between pairs.
_EXCESS = METHOD.conserved_quantity_computation.density_deviation_symbol
_U, _X = METHOD.first_order_equilibrium_moment_symbols, DIRECTIONS.index((1, 0, 0))
_ISOTROPIC, _ALONG_X = (sp.expand(METHOD.get_equilibrium_terms()[i] / WEIGHTS[i]) for i in (0, _X))
_FORCING = sp.expand(METHOD.force_model(METHOD)[_X] / WEIGHTS[_X])


def link_axes(c: sp.Matrix) -> sp.Matrix:
    """The rows are right-handed unit vectors, the last of them along c."""
    if c.is_zero_matrix:
        return sp.eye(3)
    along, across = c.normalized(), sp.eye(3)[:, list(c).index(0)]
    return sp.Matrix.hstack(across, along.cross(across), along).T


TABLES = {"LINK_AXES": [[float(x) for x in link_axes(c)] for c in VELOCITIES]}


def along_link(length: sp.Expr) -> sp.Matrix:
    """A link's c in its own axes."""
    return sp.Matrix([0, 0, length])


def isotropic_part(excess: sp.Expr, u: sp.Matrix) -> sp.Expr:
    """Per unit weight: (ρ - 1) - 3/2 u²."""
    return _ISOTROPIC.xreplace(dict(zip((_EXCESS, *_U), (sp.sympify(excess), *u), strict=True)))


def even_equilibrium(isotropic: sp.Expr, c_dot_u: sp.Expr) -> sp.Expr:
    """Per unit weight: the isotropic part + 9/2 (c·u)²."""
    return isotropic + (_ALONG_X - _ISOTROPIC).coeff(_U[0], 2) * c_dot_u**2


def odd_equilibrium(c_dot_u: sp.Expr) -> sp.Expr:
    """Per unit weight: 3 c·u."""
    return _ALONG_X.coeff(_U[0], 1) * c_dot_u


def force_share(odd_rate: sp.Expr) -> sp.Expr:
    """The force term is the odd equilibrium of this share of F: 1 - λo / 2."""
    return (_FORCING.coeff(FORCE[0]) / odd_equilibrium(1)).subs(ODD_RATE, odd_rate)


def equilibrium(excess: sp.Expr, u: sp.Matrix) -> sp.Matrix:
    isotropic = isotropic_part(excess, u)
    return sp.Matrix(
        [
            w * (even_equilibrium(isotropic, c.dot(u)) + odd_equilibrium(c.dot(u)))
            for w, c in zip(WEIGHTS, VELOCITIES, strict=True)
        ]
    )


def momentum(f: sp.Matrix) -> sp.Matrix:
    return sum((f[i] * c for i, c in enumerate(VELOCITIES)), sp.zeros(3, 1))


def velocity(j: sp.Matrix, force: sp.Matrix) -> sp.Matrix:
    """The fluid's velocity lies halfway through the body force's kick."""
    shift = sp.Matrix(METHOD.force_model.macroscopic_velocity_shift(1))
    return j + shift.xreplace(dict(zip(FORCE, force, strict=True)))


def momentum_at(u: sp.Matrix, force: sp.Matrix) -> sp.Matrix:
    """The momentum before collision at which the fluid has velocity u."""
    return u - velocity(sp.zeros(3, 1), force)


def formulas() -> list[Formula]:
    moments = Formula("moments")
    f = moments.uniform("f", Q)
    moments.returns(excess=sum(f), j=momentum(f))

    flow = Formula("flow_velocity")
    flow.returns(u=velocity(flow.uniform("j", 3), flow.uniform("force", 3)))

    start = Formula("uniform_flow")
    j = start.let("j", momentum_at(start.uniform("u", 3), start.uniform("force", 3)))
    return [moments, flow, start.returns(f=equilibrium(0, j))]
