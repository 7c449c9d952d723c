"""Many relaxation times: for the two viscosities, and for the moments of third and fourth order."""

from collections.abc import Sequence

import sympy as sp
from lbmpy import LBMConfig, LBStencil, Method, Stencil
from lbmpy.relaxationrates import (
    relaxation_rate_from_lattice_viscosity,
    relaxation_rate_from_magic_number,
)


def config(viscosity: sp.Symbol, force: Sequence[sp.Symbol]) -> LBMConfig:
    rate = relaxation_rate_from_lattice_viscosity(viscosity)
    odd = relaxation_rate_from_magic_number(rate, sp.Rational(1, 4))
    return LBMConfig(
        stencil=LBStencil(Stencil.D3Q19),
        method=Method.MRT,
        relaxation_rates=[rate, 1.1, odd, odd, 1.4, 1.2],
        force=force,
    )
