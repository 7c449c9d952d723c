"""One relaxation time."""

from collections.abc import Sequence

import sympy as sp
from lbmpy import LBMConfig, LBStencil, Method, Stencil
from lbmpy.relaxationrates import relaxation_rate_from_lattice_viscosity


def config(viscosity: sp.Symbol, force: Sequence[sp.Symbol]) -> LBMConfig:
    rate = relaxation_rate_from_lattice_viscosity(viscosity)
    return LBMConfig(
        stencil=LBStencil(Stencil.D3Q19),
        method=Method.SRT,
        relaxation_rate=rate,
        force=force,
    )
