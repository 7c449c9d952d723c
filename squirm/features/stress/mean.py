"""The mean stress of the whole box."""

import numpy as np

from squirm.engine.engine import Engine
from squirm.features.stress.measures import measured
from squirm.method import SOUND_SPEED
from squirm.model.solids import Wall

PARTS = ("total", "hydrodynamic", "contact", "fluctuating")


def _mean_gradient(engine: Engine) -> np.ndarray:
    """∂u_i / ∂x_j over the box, which follows from its boundaries alone."""
    box, gradient = engine.setup.geometry.box, engine.bodies.tiling.gradient()
    for solid, motion in zip(
        engine.setup.geometry.solids, engine.bodies.solids["motion"], strict=True
    ):
        if isinstance(solid, Wall):
            gradient[:, solid.index] -= solid.plane(box)[1] * motion[:3] / box.size[solid.index]
    return gradient


def _fluctuating(engine: Engine) -> np.ndarray:
    """What the populations carry before collision, less what the mean gradient puts there."""
    flux, gradient = np.zeros(9), _mean_gradient(engine)
    for _, values in engine.lattice.populations.export("stress", 9):
        flux += values.sum(axis=(0, 1, 2))
    engine.ranks.add_up(flux)
    steady = (gradient + gradient.T) * SOUND_SPEED**2 / engine.status["even_rate"]
    stress = -flux.reshape(3, 3) / engine.setup.geometry.box.volume - steady
    return stress - np.trace(stress) / 3 * np.eye(3)


def _of_fluid(engine: Engine) -> np.ndarray:
    """The mean of 2 ν D. Unless ν varies, it follows from the box's boundaries."""
    if not engine.memory.options.local_rates:
        gradient = _mean_gradient(engine)
        return engine.viscosity * (gradient + gradient.T)
    total = np.zeros(9)
    for _, values in engine.lattice.populations.export("strain", 10):
        total += 2 * (values[..., :9] * values[..., 9:]).sum(axis=(0, 1, 2))
    engine.ranks.add_up(total)
    return total.reshape(3, 3) / engine.setup.geometry.box.volume


def mean_stress(engine: Engine, part: str) -> np.ndarray:
    if part == "fluctuating":
        return _fluctuating(engine)
    measured(engine, "power")
    measures, particles = engine.last_step, engine.bodies.table
    fluid = _of_fluid(engine) if part != "contact" else np.zeros((3, 3))
    return engine.bodies.crowd.from_table(lambda: _add_up(engine, measures, particles, fluid, part))


def _add_up(
    engine: Engine,
    measures: dict[str, np.ndarray],
    particles: np.ndarray,
    fluid: np.ndarray,
    part: str,
) -> np.ndarray:
    volume, stress = engine.setup.geometry.box.volume, np.zeros((3, 3))
    if part != "contact":
        stress += fluid
        if "deforming_stresslet" in measures:  # which the sum over the fluid has already
            stress -= measures["deforming_stresslet"].sum(axis=0) / volume
        stress += measures["hydrodynamic_stresslet"].sum(axis=0) / volume
        torques = particles["external"][:, 3:] + np.cross(
            particles["direction"], particles["righting"]
        )
        held = -(particles["load"] + particles["pressed"])[:, 3:]
        torques = np.where(particles["prescribed"][:, 3:], held, torques)
        stress += np.cross(torques.sum(axis=0), np.eye(3)) / (2 * volume)
    if part != "hydrodynamic":
        stress += measures["contact_stresslet"].sum(axis=0) / volume
    return stress
