"""Fixed solids as the contact kernels hold them."""

import dataclasses

import numpy as np

from squirm.backends.layout import CODES, record
from squirm.engine.bodies import place
from squirm.errors import SetupError
from squirm.model.checks import AXES
from squirm.model.geometry import Geometry
from squirm.model.solids import Obstacle, Shape, Tube, Wall


def to_records(geometry: Geometry, has_particles: bool) -> dict[str, np.ndarray]:
    """The solids' `bodies`, and the `triangles` and `bounds` of those that have no closed form."""
    records, box = np.zeros(len(geometry.solids), record("Body")), geometry.box
    records["aspect"] = 1
    triangles, bounds = [np.empty(0, record("Triangle"))], [np.empty((0, 2, 3), np.float32)]
    for index, shape in enumerate(geometry.solids):
        body = records[index : index + 1]
        if isinstance(shape, Obstacle):
            body["shape"], body["radius"] = CODES["SHAPE_SPHERE"], shape.radius
            place(body, np.array(shape.position))
        elif isinstance(shape, Tube):
            body["shape"], body["radius"] = CODES["SHAPE_TUBE"], shape.radius
            body["direction"] = np.eye(3)[AXES.index(shape.axis)]
            place(body, np.array(box.size) / 2)
        elif isinstance(shape, Wall):
            _, sign = shape.plane(box)
            body["shape"], body["direction"] = CODES["SHAPE_PLANE"], sign * np.eye(3)[shape.index]
            place(body, shape.centre(box))
        else:
            body["shape"] = CODES["SHAPE_TRIANGLES"]
            place(body, shape.centre(box))
            if has_particles:
                surface = geometry.surfaces[index]
                body["tree"] = sum(map(len, triangles)), sum(map(len, bounds)), surface.leaves
                triangles.append(part := np.empty(len(surface.corners), record("Triangle")))
                part["corners"], part["curvature"] = (
                    surface.corners.reshape(-1, 9),
                    surface.curvature,
                )
                part["slack"] = surface.slack
                bounds.append(surface.bounds)
    return {
        "bodies": records,
        "triangles": np.concatenate(triangles),
        "bounds": np.concatenate(bounds),
    }


def at_velocities(geometry: Geometry, velocities: np.ndarray) -> tuple[Shape, ...]:
    """The solids, with their walls at these velocities."""
    solids = list(geometry.solids)
    for index, solid in enumerate(solids):
        if isinstance(solid, Wall):
            solids[index] = dataclasses.replace(solid, velocity=velocities[index])
        elif velocities[index].any():
            raise SetupError(
                f"solids.velocity[{index}] must stay 0: of the solids, only a Wall moves."
            )
    return tuple(solids)
