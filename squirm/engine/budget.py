"""Totals of mass and momentum, which show whether a run is sound."""

from dataclasses import dataclass

import numpy as np

from squirm.engine import slabs
from squirm.engine.bodies import positions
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


def fluid_totals(engine: Engine) -> tuple[np.ndarray, float, float]:
    """The momentum of the populations, the excess density, and the number of fluid nodes."""
    totals = np.zeros(5)
    for _, values in slabs.own_moments(engine):
        is_fluid = values[..., 4] == 0
        totals += [*(values[..., k][is_fluid].sum() for k in range(4)), is_fluid.sum()]
    engine.ranks.add_up(totals)
    return totals[:3], totals[3], totals[4]


def take_budget(engine: Engine) -> Budget:
    fluid, particles = fluid_totals(engine), engine.particles
    return engine.crowd.from_table(lambda: _add_up(engine, particles, *fluid))


def _add_up(
    engine: Engine, particles: np.ndarray, momentum: np.ndarray, excess: float, fluid_nodes: float
) -> Budget:
    supplied = np.concatenate([particles["supplied"], engine.solids["supplied"]])
    mass = particles["inertia"][:, 0]
    held = (
        mass[:, None] * particles["motion"][:, :3] + particles["owed"][:, :3] + particles["carried"]
    )
    surplus = mass - particles["volume"] + particles["mass_ledger"]
    # Under shear, a particle that has left the box has taken on the velocity of another.
    unwrapped = engine.jump * (mass @ engine.box.turns(positions(particles))) * np.eye(3)[0]
    return Budget(
        mass=float(engine.open_nodes + (excess + surplus.sum())),
        momentum=momentum + engine.half_kick + held.sum(axis=0) - unwrapped,
        supplied=engine.status["supplied"] + supplied.sum(axis=0) - unwrapped,
        mean_density=float(1 + excess / max(fluid_nodes, 1)),
    )
