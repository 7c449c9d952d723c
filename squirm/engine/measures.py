"""Loads and stresses, from what the last step has left in the links and contacts."""

import numpy as np

from squirm.backends.layout import record
from squirm.engine.bodies import positions
from squirm.engine.lists import Lists
from squirm.engine.memory import Memory
from squirm.engine.parallel.ranks import Ranks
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


def contacts_with_solids(
    memory: Memory, lists: Lists, particle_count: int
) -> tuple[np.ndarray, np.ndarray]:
    """The particles and their contacts, in an order that does not depend on the lists."""
    starts = lists.neighbour_starts
    used = np.repeat(memory.read("systems")["contacts"][: len(starts) - 1], np.diff(starts))
    found = np.flatnonzero(np.arange(starts[-1]) - np.repeat(starts[:-1], np.diff(starts)) < used)
    contacts, particle = memory.read("contacts"), np.repeat(lists.owned, np.diff(starts))
    found = found[contacts["partner"][found] >= particle_count]
    found = found[np.argsort(particle[found], kind="stable")]
    return particle[found], contacts[found]


def measure(
    memory: Memory, lists: Lists, ranks: Ranks, box: Box, counts: tuple[int, int], phase: int
) -> dict[str, np.ndarray]:
    """`counts` are those of the particles and solids, and `phase` is that of the last step."""
    (count, solid_count), bodies = counts, memory.read("bodies")
    memory.allocate("measures", len(bodies), record("Measure"))
    memory.launch("measure_links", solid_count + len(lists.outlined), phase)
    memory.launch("measure_contacts", len(lists.owned))
    found = memory.read("measures").copy()
    numbers = found.view(np.float64).reshape(len(found), found.itemsize // 8)
    if len(bodies) > count + solid_count:  # images
        np.add.at(numbers, lists.outlined, numbers[count : count + len(lists.outlined)])
    ranks.add_up(numbers[: count + solid_count])

    pressed = np.zeros((solid_count, 3))
    if solid_count and count:
        particle, contacts = contacts_with_solids(memory, lists, count)
        arms = box.nearest_image(
            positions(bodies[particle]) - positions(bodies[contacts["partner"]])
        )
        torques = np.cross(arms, contacts["load"][:, :3]) + contacts["load"][:, 3:]
        np.subtract.at(pressed, contacts["partner"] - count, torques)
        ranks.add_up(pressed)
    moments, particles = found["moment"][count : count + solid_count], found[:count]
    return {
        "hydrodynamic_stresslet": _stresslets(particles["moment"] + particles["film"]),
        "contact_stresslet": _stresslets(particles["pushed"]),
        "power": particles["power"],
        "solid_torque": moments[:, (5, 6, 1)] - moments[:, (7, 2, 3)] + pressed,
    }
