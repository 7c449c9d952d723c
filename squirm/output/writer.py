"""What the writers of particles share."""

from collections.abc import Container

import numpy as np

from squirm.simulation import ATTRIBUTES, Simulation
from squirm.storage.writer import Writer, scale

__all__ = ["Writer", "particle_state", "scale", "written_settings"]


def _in_units(sim: Simulation, names: set[str]) -> dict[str, np.ndarray]:
    return {
        row.name: getattr(sim.particles, row.name)
        * (scale(sim, row.quantity) if row.quantity else 1)
        for row in ATTRIBUTES
        if row.name in names
    }


def written_settings(sim: Simulation, so_far: Container[str] = ()) -> list[str]:
    """Those that some particle has, or that the file has had."""
    rows = (row for row in ATTRIBUTES if row.is_written)
    return [
        row.name
        for row in rows
        if row.name in so_far or (getattr(sim.particles, row.name) != row.default).any()
    ]


def particle_state(sim: Simulation, *settings: str) -> dict[str, np.ndarray]:
    """The particles' arrays, in the output's units."""
    names = {"position", "velocity", "angular_velocity", "direction", "radius", "aspect"}
    state = _in_units(sim, names | set(settings))
    return state | {"semi_axes": state["radius"][:, None] * state["aspect"][:, None] ** (1, 0, 0)}
