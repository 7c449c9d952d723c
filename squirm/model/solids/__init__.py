"""Fixed solids, one shape a file."""

from squirm.model.solids.distance_field import DistanceField
from squirm.model.solids.mesh import Mesh
from squirm.model.solids.obstacle import Obstacle
from squirm.model.solids.shape import SHAPES, Shape
from squirm.model.solids.tube import Tube
from squirm.model.solids.voxels import Voxels
from squirm.model.solids.wall import Wall

__all__ = ["SHAPES", "DistanceField", "Mesh", "Obstacle", "Shape", "Tube", "Voxels", "Wall"]
