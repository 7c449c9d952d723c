"""The D3Q19 lattice.

Populations are deviations from the fluid at rest, f_i - w_i, and `excess` is the density less 1.
"""

import math

import sympy as sp
from lbmpy import LBStencil, Stencil
from lbmpy.maxwellian_equilibrium import get_weights


def _paired_stencil() -> LBStencil:
    """Rest first, then each direction beside its opposite. Checkpoints hold this order."""
    d3q19 = LBStencil(Stencil.D3Q19)
    forward = sorted((c for c in d3q19 if c > (0, 0, 0)), key=lambda c: (sum(map(abs, c)), c))
    pairs = (d for c in forward for d in (c, tuple(-k for k in c)))
    return LBStencil(((0, 0, 0), *pairs), theta0=d3q19.theta0)


STENCIL = _paired_stencil()
SOUND_SQUARED = STENCIL.theta0
DIRECTIONS = list(STENCIL)
VELOCITIES = [sp.Matrix(c) for c in DIRECTIONS]
WEIGHTS = list(get_weights(STENCIL))
OPPOSITE = [STENCIL.inverse_index(c) for c in DIRECTIONS]
Q = len(DIRECTIONS)
HALF = sp.Rational(1, 2)

CONSTANTS = {
    "Q": Q,
    "LONGEST_LINK": max(math.hypot(*c) for c in DIRECTIONS),
    "SOUND_SPEED": math.sqrt(SOUND_SQUARED),
    "SPEED_LIMIT": 0.25,  # in cells a step, for any body or flow
    "DENSITY_TOLERANCE": 0.25,  # a density further from 1 gets a warning
    "BLOWN_UP": 10,  # the rest population strays this far only in a run that has blown up
}


def link_axes(c: sp.Matrix) -> sp.Matrix:
    """The rows are right-handed unit vectors, the last of them along c."""
    if c.is_zero_matrix:
        return sp.eye(3)
    along, across = c.normalized(), sp.eye(3)[:, list(c).index(0)]
    return sp.Matrix.hstack(across, along.cross(across), along).T


TABLES = {
    "VELOCITY": [[float(k) for k in c] for c in DIRECTIONS],
    "LINK_AXES": [[float(x) for x in link_axes(c)] for c in VELOCITIES],
}


def along_link(length: sp.Expr) -> sp.Matrix:
    """A link's c in its own axes."""
    return sp.Matrix([0, 0, length])


def momentum(f: sp.Matrix) -> sp.Matrix:
    return sum((f[i] * c for i, c in enumerate(VELOCITIES)), sp.zeros(3, 1))


def carrying(c_dot_j: sp.Expr) -> sp.Expr:
    """Per unit weight, the part of a population that carries the momentum j: 3 c·j."""
    return c_dot_j / SOUND_SQUARED
