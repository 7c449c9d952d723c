"""Loads and stresses, from what the last step has left in the links and contacts."""

import numpy as np

from squirm.backends.layout import record
from squirm.engine.bodies import positions
from squirm.engine.crowd import Crowd
from squirm.engine.lists import Lists
from squirm.engine.memory import Memory
from squirm.model.box import Box


def at_rest(particle_count: int, solid_count: int, value: float = 0.0) -> dict[str, np.ndarray]:
    stresslets = np.full((particle_count, 3, 3), value)
    return {
        "hydrodynamic_stresslet": stresslets,
        "contact_stresslet": stresslets,
        "power": np.full(particle_count, value),
        "solid_torque": np.full((solid_count, 3), value),
    }


def _stresslets(moments: np.ndarray) -> np.ndarray:
    square = moments.reshape(-1, 3, 3)
    isotropic = np.trace(square, axis1=1, axis2=2)[:, None, None] * np.eye(3) / 3
    return (square + square.swapaxes(1, 2)) / 2 - isotropic


def _contacts_with_solids(memory: Memory, lists: Lists, room: int) -> tuple[np.ndarray, np.ndarray]:
    """The particles and their contacts, in an order that does not depend on the lists."""
    used = memory.read("systems")["contacts"][: len(lists.owned)]
    found, contacts = np.flatnonzero(np.arange(room) < used[:, None]), memory.read("contacts")
    found = found[contacts["partner"][found] >= len(lists.active)]
    found = found[np.argsort(lists.owned[found // room], kind="stable")]
    return lists.owned[found // room], contacts[found]


def pressed_on_solids(
    memory: Memory, lists: Lists, room: int, box: Box, solid_count: int
) -> np.ndarray:
    """The force and torque (n, 6) that this rank's particles press on each solid."""
    pressed = np.zeros((solid_count, 6))
    if solid_count and len(lists.owned):
        particle, contacts = _contacts_with_solids(memory, lists, room)
        centres, loads = positions(memory.read("bodies")), contacts["load"]
        arms = box.nearest_image(centres[particle] - centres[contacts["partner"]])
        loads[:, 3:] += np.cross(arms, loads[:, :3])
        np.subtract.at(pressed, contacts["partner"] - len(lists.active), loads)
    return pressed


def measure(
    memory: Memory, lists: Lists, crowd: Crowd, count: int, pressed: np.ndarray, phase: int
) -> dict[str, np.ndarray]:
    """For a table of `count` particles. `phase` is that of the last step."""
    local, solid_count = len(lists.active), len(pressed)
    memory.allocate("measures", memory.length("bodies"), record("Measure"))
    memory.launch("measure_links", solid_count + len(lists.outlined), phase)
    memory.launch("measure_contacts", len(lists.owned))
    found, ids = memory.read("measures"), memory.read("bodies", slice(local))["id"]
    numbers = found.view(np.float64).reshape(len(found), found.itemsize // 8)
    if len(images := numbers[local + solid_count :]):
        np.add.at(numbers, lists.outlined, images)
    crowd.ranks.add_up(numbers[local : local + solid_count])
    totals = np.zeros((count, numbers.shape[1]))
    for rows, part in crowd.collect((ids, numbers[:local])):
        totals[rows] += part
    moments, particles = (
        found["moment"][local : local + solid_count],
        totals.view(found.dtype)[:, 0],
    )
    return {
        "hydrodynamic_stresslet": _stresslets(particles["moment"] + particles["film"]),
        "contact_stresslet": _stresslets(particles["pushed"]),
        "power": particles["power"],
        "solid_torque": moments[:, (5, 6, 1)] - moments[:, (7, 2, 3)] + pressed[:, 3:],
    }
