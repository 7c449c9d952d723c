"""squirm: a lattice Boltzmann simulator for squirmers."""

import importlib
from typing import TYPE_CHECKING, Any

from squirm.errors import FluidWarning, InstabilityError, OutputError, SetupError, SetupWarning
from squirm.features.bonds.kinds import FENE, Bend, Rigid, Rod, Spring
from squirm.features.potentials.kinds import (
    AligningField,
    Dipoles,
    LennardJones,
    Morse,
    PairPotential,
    Trap,
    Yukawa,
)
from squirm.features.probes.mean_flow import MeanFlow
from squirm.features.probes.table import ProbesCSV
from squirm.features.solute.kinds import Phoretic, Solute
from squirm.features.stress.table import StressCSV
from squirm.features.tracers.file import TracersVTK
from squirm.features.tracers.kinds import Tracers
from squirm.features.viscosity.laws import Carreau, PowerLaw
from squirm.model.box import Box
from squirm.model.contact import WCA, Barrier
from squirm.model.fluid import Fluid
from squirm.model.particles import Sphere, Spheroid, Squirmer
from squirm.model.solids import DistanceField, Mesh, Obstacle, Shape, Tube, Voxels, Wall
from squirm.model.suspension import random_particles, random_squirmers
from squirm.model.units import Units
from squirm.simulation import Simulation
from squirm.storage.writer import Writer
from squirm.version import __version__

if TYPE_CHECKING:
    from squirm import analysis
    from squirm.case import read_case
    from squirm.output.checkpoints import Checkpoints, load
    from squirm.output.trajectory_csv import TrajectoryCSV
    from squirm.output.trajectory_gsd import TrajectoryGSD
    from squirm.output.vtkhdf import FlowVTK, ParticlesVTK
    from squirm.plots.movie import movie
    from squirm.plots.overview import plot

__all__ = [
    "FENE",
    "WCA",
    "AligningField",
    "Barrier",
    "Bend",
    "Box",
    "Carreau",
    "Checkpoints",
    "Dipoles",
    "DistanceField",
    "FlowVTK",
    "Fluid",
    "FluidWarning",
    "InstabilityError",
    "LennardJones",
    "MeanFlow",
    "Mesh",
    "Morse",
    "Obstacle",
    "OutputError",
    "PairPotential",
    "ParticlesVTK",
    "Phoretic",
    "PowerLaw",
    "ProbesCSV",
    "Rigid",
    "Rod",
    "SetupError",
    "SetupWarning",
    "Shape",
    "Simulation",
    "Solute",
    "Sphere",
    "Spheroid",
    "Spring",
    "Squirmer",
    "StressCSV",
    "Tracers",
    "TracersVTK",
    "TrajectoryCSV",
    "TrajectoryGSD",
    "Trap",
    "Tube",
    "Units",
    "Voxels",
    "Wall",
    "Writer",
    "Yukawa",
    "__version__",
    "analysis",
    "load",
    "movie",
    "plot",
    "random_particles",
    "random_squirmers",
    "read_case",
]

# These bring in HDF5, GSD or SciPy, which a short script should not have to wait for.
_IMPORTED_ON_USE = {
    "read_case": "case",
    "movie": "plots.movie",
    "plot": "plots.overview",
    "load": "output.checkpoints",
    "Checkpoints": "output.checkpoints",
    "TrajectoryCSV": "output.trajectory_csv",
    "TrajectoryGSD": "output.trajectory_gsd",
    "FlowVTK": "output.vtkhdf",
    "ParticlesVTK": "output.vtkhdf",
}


def __getattr__(name: str) -> Any:
    if name == "analysis":
        return importlib.import_module("squirm.analysis")
    if name in _IMPORTED_ON_USE:
        return getattr(importlib.import_module(f"squirm.{_IMPORTED_ON_USE[name]}"), name)
    raise AttributeError(f"module 'squirm' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
