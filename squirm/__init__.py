"""squirm: a lattice Boltzmann simulator for squirmers."""

from squirm.contact import WCA, Barrier
from squirm.errors import InstabilityError, OutputError, SetupError, SetupWarning
from squirm.model import Box, Fluid
from squirm.particles import Sphere, Squirmer
from squirm.shapes import DistanceField, Obstacle, Shape, Tube, Voxels, Wall
from squirm.simulation import Simulation
from squirm.units import Units
from squirm.version import __version__
