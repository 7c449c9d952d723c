"""The repulsion between surfaces, and what the particles press on solids."""

import numpy as np

from squirm.engine.bodies.lists import Lists
from squirm.engine.bodies.records import further_slip, least_radii, positions, reaches
from squirm.engine.memory import Memory
from squirm.method import B1_PER_SPEED, CONSTANTS
from squirm.model.box import Box
from squirm.model.contact import WCA, Barrier, Repulsion


def pick_barrier(
    particles: np.ndarray, viscosity: float, flow_speed: float, energy: float
) -> Barrier:
    """Gives each particle the `push` that stops it near half the reach, whatever the others do.

    The barrier that is returned holds the strongest swimmer, which may press on any other.
    """
    slip = np.abs(particles["slip"]).sum(axis=1) + further_slip(particles)
    speed = slip / B1_PER_SPEED + max(flow_speed, CONSTANTS["SLOWEST_SPEED"])
    thrust = CONSTANTS["SUCTION_PER_THRUST"] * 6 * np.pi * viscosity * reaches(particles) * speed
    reach = CONSTANTS["REACH_PER_RADIUS"] * float(least_radii(particles).min())
    particles["push"] = (
        thrust + np.linalg.norm(particles["external"][:, :3], axis=1) + energy / reach
    )
    return Barrier(reach, float(thrust.max()) + energy / reach)


def contact_reach(repulsion: Repulsion | None) -> float:
    """Of the gaps that the lattice sees. No film acts beyond a link."""
    return max(
        repulsion.reach + 2 * CONSTANTS["LONGEST_LAG"] if repulsion else 0,
        CONSTANTS["LONGEST_LINK"],
    )


def set_contacts(memory: Memory, repulsion: Repulsion | None, lubrication: bool) -> None:
    match repulsion:
        case WCA():
            law, length, scale = "REPEL_WCA", repulsion.sigma, repulsion.epsilon
        case Barrier():
            law, length, scale = "REPEL_BARRIER", repulsion.reach, repulsion.strength
        case _:
            law, length, scale = "REPEL_NONE", 0, 0
    memory.set(
        repulsion_law=CONSTANTS[law],
        repulsion_length=length,
        repulsion_scale=scale,
        repulsion_reach=repulsion.reach if repulsion else 0,
        contact_reach=contact_reach(repulsion),
        lubricates=lubrication,
    )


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
