"""The fluid's method as an lbmpy object, from which the lattice and the collision follow.

It is D3Q19 with two relaxation times, the incompressible equilibrium and Buick's force model.
Populations are stored as deviations from the fluid at rest.

>>> lb_method().weights[:2]
[1/3, 1/18]
"""

import functools

import sympy as sp
from lbmpy import ForceModel, LBMConfig, LBStencil, Method, Stencil, create_lb_method
from lbmpy.methods import AbstractLbMethod

EVEN_RATE, ODD_RATE = sp.symbols("even_rate odd_rate")
FORCE = sp.symbols("F_:3")


def _paired_stencil() -> LBStencil:
    """Rest first, then each direction beside its opposite. Checkpoints hold this order."""
    d3q19 = LBStencil(Stencil.D3Q19)
    forward = sorted((c for c in d3q19 if c > (0, 0, 0)), key=lambda c: (sum(map(abs, c)), c))
    pairs = (d for c in forward for d in (c, tuple(-k for k in c)))
    return LBStencil(((0, 0, 0), *pairs), theta0=d3q19.theta0)


def lbm_config() -> LBMConfig:
    """Pass this to lbmpy to build its own kernels for the same fluid."""
    return LBMConfig(
        stencil=_paired_stencil(),
        method=Method.TRT,
        relaxation_rates=[EVEN_RATE, ODD_RATE],
        compressible=False,
        zero_centered=True,
        continuous_equilibrium=False,
        force_model=ForceModel.BUICK,
        force=FORCE,
    )


@functools.cache
def lb_method() -> AbstractLbMethod:
    return create_lb_method(lbm_config())
