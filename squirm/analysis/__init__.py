"""Load a run as arrays, and measure it. Lengths and times are in the run's own units."""

from squirm.analysis.diffusion import (
    diffusion_coefficient,
    direction_correlation,
    rotational_diffusion,
)
from squirm.analysis.measures import (
    mean_squared_displacement,
    nematic_order,
    polar_order,
    speeds,
    wall_profile,
)
from squirm.analysis.porous import permeability
from squirm.analysis.rheology import load_stress, normal_stress_differences, viscosity
from squirm.analysis.run import FlowFrame, Run, load, load_mean_flow
from squirm.analysis.statistics import block_average
from squirm.analysis.structure import (
    clusters,
    hexatic_order,
    pair_correlation,
    velocity_correlation,
)
from squirm.analysis.tracers import (
    TracerPaths,
    displacement_distribution,
    load_tracers,
    tracer_displacements,
)

__all__ = [
    "FlowFrame",
    "Run",
    "TracerPaths",
    "block_average",
    "clusters",
    "diffusion_coefficient",
    "direction_correlation",
    "displacement_distribution",
    "hexatic_order",
    "load",
    "load_mean_flow",
    "load_stress",
    "load_tracers",
    "mean_squared_displacement",
    "nematic_order",
    "normal_stress_differences",
    "pair_correlation",
    "permeability",
    "polar_order",
    "rotational_diffusion",
    "speeds",
    "tracer_displacements",
    "velocity_correlation",
    "viscosity",
    "wall_profile",
]
