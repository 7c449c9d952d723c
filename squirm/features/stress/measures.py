"""Stresslets, power and torques, from what the last step has left in the links and contacts."""

import numpy as np

from squirm.backends.layout import record
from squirm.engine.engine import Engine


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


def measured(engine: Engine, name: str) -> np.ndarray:
    if name not in engine.last_step:
        engine.clock.require_sound()
        engine.last_step |= _measure(engine)
    return engine.last_step[name]


def _measure(engine: Engine) -> dict[str, np.ndarray]:
    memory, lists, crowd = engine.memory, engine.bodies.lists, engine.bodies.crowd
    count, phase = len(engine.setup.particles), 1 - engine.lattice.populations.phase
    local, solid_count, pressed = (
        len(lists.active),
        engine.bodies.solid_count,
        engine.bodies.pressed_on_solids(),
    )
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
    deforming = {"deforming_stresslet": _stresslets(particles["strained"])}
    return (deforming if memory.options.local_rates else {}) | {
        "hydrodynamic_stresslet": _stresslets(particles["moment"] + particles["film"]),
        "contact_stresslet": _stresslets(particles["pushed"]),
        "power": particles["power"],
        "solid_torque": moments[:, (5, 6, 1)] - moments[:, (7, 2, 3)] + pressed[:, 3:],
    }
