"""`zero_flux`: a uniform force that holds the net flux along the periodic axes at zero."""

from typing import ClassVar

import numpy as np

from squirm.engine.engine import Engine
from squirm.engine.feature import Feature, Needs
from squirm.engine.state import State
from squirm.engine.step import Step


def _steer(step: Step) -> None:
    step.launch("tally_flux", 1)
    if step.seams:
        step.seams.add_up("status", member="tally")
    step.launch("steer_flux", 1)


class ZeroFlux(Feature):
    name = "zero_flux"
    samples: ClassVar = {"box": {"zero_flux": (True,)}}
    books = ("flux_force", "fluid_momentum")
    stages: ClassVar = {"observe": _steer}

    def is_used(self, state: State) -> bool:
        return state.box.zero_flux

    def adjust(self, needs: Needs, state: State) -> None:
        needs.allows_leaps = False  # each step's force follows from the step before

    def attach(self, engine: Engine) -> None:
        with engine.memory.edit("status") as status:
            status["flux_axes"] = engine.open_axes

    def begin(self, engine: Engine) -> None:
        momentum = engine.fluid_nodes() * np.array(engine.setup.state.conditions.fluid.velocity)
        with engine.memory.edit("status") as status:
            status["fluid_momentum"] = momentum - engine.half_kick

    def configure(self, engine: Engine) -> None:
        with engine.memory.edit("status") as status:
            status["force"] += status["flux_force"]
