"""The default method, as lbmpy's configuration. An edit here changes the kernels.

It is D3Q19 with two relaxation times, the incompressible equilibrium and Buick's force model.

>>> lb_method().weights[:2]
[1/3, 1/18]
"""

import functools

import sympy as sp
from lbmpy import ForceModel, LBMConfig, Method, create_lb_method
from lbmpy.methods import AbstractLbMethod

from .lattice import HALF, SOUND_SQUARED, STENCIL

VISCOSITY, MAGIC, EVEN_RATE, ODD_RATE = sp.symbols("viscosity magic even_rate odd_rate")
FORCE = sp.symbols("F_:3")

# Any method may use these two rates. `magic` is (1/λe - 1/2)(1/λo - 1/2), as the coupling wants it.
RATES = {
    EVEN_RATE: 1 / (VISCOSITY / SOUND_SQUARED + HALF),
    ODD_RATE: 1 / (MAGIC * SOUND_SQUARED / VISCOSITY + HALF),
}
# 3/16 puts a bounce-back wall halfway along a link.
CONSTANTS = {"MAGIC": {"multireflection": 1 / 4, "bounce-back": 3 / 16}}


def lbm_config() -> LBMConfig:
    """Pass this to lbmpy to build its own kernels for the same fluid."""
    return LBMConfig(
        stencil=STENCIL,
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
