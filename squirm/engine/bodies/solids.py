"""Fixed solids as the contact kernels hold them."""

import dataclasses

import numpy as np

from squirm.backends.layout import record
from squirm.engine.bodies.contacts import contact_reach
from squirm.engine.bodies.records import place
from squirm.engine.bodies.tiling import SKIN
from squirm.engine.parallel.block import Block
from squirm.errors import SetupError
from squirm.method import CONSTANTS
from squirm.model.checks import AXES
from squirm.model.contact import Repulsion
from squirm.model.geometry import Geometry
from squirm.model.solids import Obstacle, Shape, Tube, Wall
from squirm.model.surfaces.surface import Surface


class Cropping:
    """Which triangles the particles of a block can feel. It leaves room for a longer repulsion."""

    def __init__(self, block: Block, widest: float, most_elongated: float, reach: float) -> None:
        self.block, self.longest_reach, self.has_cut = block, max(2 * reach, widest), False
        self.margin = widest + most_elongated * self.longest_reach + SKIN

    def part_of(self, surface: Surface) -> Surface:
        if not self.block.is_split.any():
            return surface
        low, high = surface.corners.min(axis=1), surface.corners.max(axis=1)
        is_near = self.block.reaches((low + high) / 2, self.margin + (high - low).max(axis=1) / 2)
        self.has_cut = True
        return Surface(surface.corners[is_near], surface.curvature[is_near], surface.slack[is_near])

    def require_reach(self, contact: Repulsion | str | None) -> None:
        if (
            self.has_cut
            and isinstance(contact, Repulsion)
            and contact_reach(contact) > self.longest_reach
        ):
            raise SetupError(
                f"Each rank has kept only the triangles for a reach of {self.longest_reach:.3g}. "
                "Give this contact to a new Simulation."
            )


def to_records(geometry: Geometry, cropping: Cropping | None) -> dict[str, np.ndarray]:
    """The solids' `bodies`, and the `triangles` and `bounds` of those that have no closed form.

    A run without particles has no `cropping`, and needs no triangles.
    """
    records, box = np.zeros(len(geometry.solids), record("Body")), geometry.box
    records["aspect"] = 1
    triangles, bounds = [np.empty(0, record("Triangle"))], [np.empty((0, 2, 3), np.float32)]
    for index, shape in enumerate(geometry.solids):
        body = records[index : index + 1]
        if isinstance(shape, Obstacle):
            body["shape"], body["radius"] = CONSTANTS["SHAPE_SPHERE"], shape.radius
            place(body, np.array(shape.position))
        elif isinstance(shape, Tube):
            body["shape"], body["radius"] = CONSTANTS["SHAPE_TUBE"], shape.radius
            body["direction"] = np.eye(3)[AXES.index(shape.axis)]
            place(body, np.array(box.size) / 2)
        elif isinstance(shape, Wall):
            _, sign = shape.plane(box)
            body["shape"], body["direction"] = (
                CONSTANTS["SHAPE_PLANE"],
                sign * np.eye(3)[shape.index],
            )
            place(body, shape.centre(box))
        else:
            body["shape"] = CONSTANTS["SHAPE_TRIANGLES"]
            place(body, shape.centre(box))
            if cropping:
                surface = cropping.part_of(geometry.surfaces[index])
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


def at_velocity(solid: Shape, velocity: np.ndarray, index: int) -> Shape:
    if isinstance(solid, Wall):
        return dataclasses.replace(solid, velocity=velocity.tolist())
    if velocity.any():
        raise SetupError(f"solids.velocity[{index}] must stay 0: of the solids, only a Wall moves.")
    return solid


def at_velocities(geometry: Geometry, velocities: np.ndarray) -> tuple[Shape, ...]:
    """The solids, with their walls at these velocities."""
    return tuple(map(at_velocity, geometry.solids, velocities, range(len(velocities))))
