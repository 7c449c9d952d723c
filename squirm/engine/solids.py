"""Fixed solids as the contact kernels hold them."""

import numpy as np

from squirm.backends.layout import CODES, record
from squirm.engine.bodies import place
from squirm.model.box import Box
from squirm.model.checks import AXES
from squirm.model.geometry import Geometry
from squirm.model.solids import Obstacle, Shape, Tube, Wall
from squirm.model.solids.shape import grid


def _padded_distances(shape: Shape, box: Box) -> np.ndarray:
    """At the nodes, and one more layer on every side."""
    x, y, z = (np.arange(-1, side + 1) + 0.5 for side in box.size)
    planes = [shape.distance(grid(x, y, z[k : k + 1]), box) for k in range(len(z))]
    return np.concatenate(planes, axis=2, dtype=np.float32).reshape(-1, order="F")


def to_records(geometry: Geometry, has_particles: bool) -> tuple[np.ndarray, np.ndarray]:
    """The solids' records, and the distances of those that the kernels know in no closed form."""
    records, box = np.zeros(len(geometry.solids), record("Body")), geometry.box
    fields = [np.empty(0, np.float32)]
    for index, shape in enumerate(geometry.solids):
        body = records[index : index + 1]
        body["motion"][0, :3] = shape.wall_velocity()
        if isinstance(shape, Obstacle):
            body["shape"], body["radius"] = CODES["SHAPE_SPHERE"], shape.radius
            place(body, np.array(shape.position))
        elif isinstance(shape, Tube):
            body["shape"], body["radius"] = CODES["SHAPE_TUBE"], shape.radius
            body["direction"] = np.eye(3)[AXES.index(shape.axis)]
            place(body, np.array(box.size) / 2)
        elif isinstance(shape, Wall):
            level, sign = shape.plane(box)
            body["shape"], body["direction"] = CODES["SHAPE_PLANE"], sign * np.eye(3)[shape.index]
            place(body, level * np.eye(3)[shape.index])
        elif has_particles:
            body["shape"], body["samples"] = CODES["SHAPE_SAMPLED"], sum(map(len, fields))
            fields.append(_padded_distances(shape, box))
    return records, np.concatenate(fields)
