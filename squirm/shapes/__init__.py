"""Fixed solids, one shape a file."""

from squirm.shapes.distance_field import DistanceField
from squirm.shapes.obstacle import Obstacle
from squirm.shapes.shape import SHAPES, Shape
from squirm.shapes.tube import Tube
from squirm.shapes.voxels import Voxels
from squirm.shapes.wall import Wall

__all__ = ["SHAPES", "DistanceField", "Obstacle", "Shape", "Tube", "Voxels", "Wall"]
