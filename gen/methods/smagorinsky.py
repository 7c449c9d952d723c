"""One relaxation time, with Smagorinsky's eddy viscosity."""

from collections.abc import Sequence

import sympy as sp
from lbmpy import LBMConfig, LBStencil, Method, Stencil, SubgridScaleModel
from lbmpy.relaxationrates import relaxation_rate_from_lattice_viscosity


def config(viscosity: sp.Symbol, force: Sequence[sp.Symbol]) -> LBMConfig:
    rate = relaxation_rate_from_lattice_viscosity(viscosity)
    return LBMConfig(
        stencil=LBStencil(Stencil.D3Q19),
        method=Method.SRT,
        relaxation_rate=rate,
        subgrid_scale_model=(SubgridScaleModel.SMAGORINSKY, 0.17),
        force=force,
    )
