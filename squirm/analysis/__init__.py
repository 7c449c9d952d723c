"""Load a run as arrays, and measure it. Lengths and times are in the run's own units."""

from squirm.analysis.diffusion import (
    diffusion_coefficient,
    direction_correlation,
    rotational_diffusion,
)
from squirm.analysis.measures import (
    clusters,
    mean_squared_displacement,
    nematic_order,
    pair_correlation,
    polar_order,
    speeds,
    wall_profile,
)
from squirm.analysis.porous import permeability
from squirm.analysis.rheology import load_stress, normal_stress_differences, viscosity
from squirm.analysis.run import FlowFrame, Run, load
from squirm.analysis.statistics import block_average

__all__ = [
    "FlowFrame",
    "Run",
    "block_average",
    "clusters",
    "diffusion_coefficient",
    "direction_correlation",
    "load",
    "load_stress",
    "mean_squared_displacement",
    "nematic_order",
    "normal_stress_differences",
    "pair_correlation",
    "permeability",
    "polar_order",
    "rotational_diffusion",
    "speeds",
    "viscosity",
    "wall_profile",
]
