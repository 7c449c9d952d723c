"""Stresslets, power and the mean stress. They are found only when a user asks."""

from functools import partial
from typing import ClassVar

import numpy as np

from squirm.engine.engine import Engine
from squirm.engine.feature import Feature, JobOutput
from squirm.engine.state import State
from squirm.features.stress.measures import at_rest, measured
from squirm.features.stress.table import FILE, StressCSV


def _stresslet(engine: Engine) -> np.ndarray:
    return measured(engine, "hydrodynamic_stresslet") + measured(engine, "contact_stresslet")


class Stress(Feature):
    name = "stress"
    particle_views: ClassVar = {"stresslet": _stresslet} | {
        name: partial(measured, name=name)
        for name in ("hydrodynamic_stresslet", "contact_stresslet", "power")
    }
    solid_views: ClassVar = {"torque": partial(measured, name="solid_torque")}
    outputs: ClassVar = {"stress_every": JobOutput(FILE, StressCSV, lambda box: bool(box.jump))}

    def is_used(self, state: State) -> bool:
        return True

    def attach(self, engine: Engine) -> None:
        """Nothing has been measured of a new run, or of one that was stored in format 1."""
        setup, state = engine.setup, engine.setup.state
        counts, value = (
            (len(setup.particles), len(setup.geometry.solids)),
            np.nan if state.has_begun else 0.0,
        )
        state.measures = state.measures or at_rest(*counts, value)

    def keep(self, engine: Engine) -> None:
        measured(engine, "power")
