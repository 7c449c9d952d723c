"""The D3Q19 lattice and its equilibrium.

Populations are deviations from the fluid at rest, f_i - w_i, and `excess` is the density less 1.
"""

import sympy as sp
from lbmpy import LBStencil, Stencil
from lbmpy.maxwellian_equilibrium import get_weights

from gen.formula import Formula

_STENCIL = LBStencil(Stencil.D3Q19)
_WEIGHT_OF = dict(zip(_STENCIL, get_weights(_STENCIL), strict=True))
_FORWARD = sorted((c for c in _STENCIL if c > (0, 0, 0)), key=lambda c: (sum(map(abs, c)), c))

# Rest first, then each direction beside its opposite.
DIRECTIONS = [(0, 0, 0)] + [d for c in _FORWARD for d in (c, tuple(-k for k in c))]
VELOCITIES = [sp.Matrix(c) for c in DIRECTIONS]
WEIGHTS = [_WEIGHT_OF[c] for c in DIRECTIONS]
OPPOSITE = [DIRECTIONS.index(tuple(-k for k in c)) for c in DIRECTIONS]
Q = len(DIRECTIONS)


def link_axes(c: sp.Matrix) -> sp.Matrix:
    """The rows are right-handed unit vectors, the last of them along c."""
    if c.is_zero_matrix:
        return sp.eye(3)
    along, across = c.normalized(), sp.eye(3)[:, list(c).index(0)]
    return sp.Matrix.hstack(across, along.cross(across), along).T


def along_link(length: sp.Expr) -> sp.Matrix:
    """A link's c in its own axes."""
    return sp.Matrix([0, 0, length])


def isotropic_part(excess: sp.Expr, u: sp.Matrix) -> sp.Expr:
    return excess - sp.Rational(3, 2) * u.dot(u)


def even_equilibrium(isotropic: sp.Expr, c_dot_u: sp.Expr) -> sp.Expr:
    """Per unit weight: (ρ - 1) - 3/2 u² + 9/2 (c·u)², the incompressible equilibrium."""
    return isotropic + sp.Rational(9, 2) * c_dot_u**2


def odd_equilibrium(c_dot_u: sp.Expr) -> sp.Expr:
    """Per unit weight: 3 c·u."""
    return 3 * c_dot_u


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
    return j + force / 2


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
