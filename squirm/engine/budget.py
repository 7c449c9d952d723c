"""Totals of mass and momentum, which show whether a run is sound."""

from dataclasses import dataclass

import numpy as np

from squirm.engine.bodies.records import positions
from squirm.engine.engine import Engine


@dataclass(frozen=True, eq=False)
class Budget:
    """Totals of the fluid and the particles, ledgers included.

    `supplied` is the momentum that forces, solids and prescribed motions have added since step 0,
    so `momentum - supplied` stays constant. `mean_density` is that of the fluid nodes alone.
    """

    mass: float
    momentum: np.ndarray
    supplied: np.ndarray
    mean_density: float


def take_budget(engine: Engine) -> Budget:
    fluid, particles = engine.lattice.totals(), engine.bodies.table
    return engine.bodies.crowd.from_table(lambda: _add_up(engine, particles, *fluid))


def _add_up(
    engine: Engine, particles: np.ndarray, momentum: np.ndarray, excess: float, fluid_nodes: float
) -> Budget:
    supplied = np.concatenate([particles["supplied"], engine.bodies.solids["supplied"]])
    mass = particles["inertia"][:, 0]
    held = (
        mass[:, None] * particles["motion"][:, :3] + particles["owed"][:, :3] + particles["carried"]
    )
    surplus = mass - particles["volume"] + particles["mass_ledger"]
    # A particle that has left the box has taken on the velocity of the copy that it is in.
    unwrapped = mass @ engine.bodies.tiling.drift(positions(particles))
    return Budget(
        mass=float(engine.lattice.open_nodes + (excess + surplus.sum())),
        momentum=momentum + engine.half_kick + held.sum(axis=0) - unwrapped,
        supplied=engine.status["supplied"] + supplied.sum(axis=0) - unwrapped,
        mean_density=float(1 + excess / max(fluid_nodes, 1)),
    )
