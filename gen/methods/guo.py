"""Two relaxation times, with Guo's force."""

from collections.abc import Sequence

import sympy as sp
from lbmpy import ForceModel, LBMConfig, LBStencil, Method, Stencil
from lbmpy.relaxationrates import (
    relaxation_rate_from_lattice_viscosity,
    relaxation_rate_from_magic_number,
)


def config(viscosity: sp.Symbol, force: Sequence[sp.Symbol]) -> LBMConfig:
    rate = relaxation_rate_from_lattice_viscosity(viscosity)
    return LBMConfig(
        stencil=LBStencil(Stencil.D3Q19),
        method=Method.TRT,
        relaxation_rates=[rate, relaxation_rate_from_magic_number(rate, sp.Rational(1, 4))],
        force_model=ForceModel.GUO,
        force=force,
    )
