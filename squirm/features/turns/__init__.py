"""Random turns: a direction that diffuses, and tumbles."""

from typing import ClassVar

import numpy as np

from squirm.engine.feature import Feature, Needs, Refusal
from squirm.engine.setup import Setup
from squirm.engine.state import State
from squirm.model.attributes import scalar
from squirm.model.particles import FASTEST_TURNING, RANDOM_TURNS


def _turning(state: State) -> np.ndarray:
    return np.logical_or(*(state.settings[name] for name in RANDOM_TURNS))


def _has_turning_spheroid(setup: Setup) -> bool:
    return bool((setup.particles["aspect"] != 1)[_turning(setup.state)].any())


class RandomTurns(Feature):
    name = "rotational_diffusion or tumble_rate"
    attributes = tuple(
        scalar(
            name,
            "angular_velocity",
            is_setting=True,
            is_written=True,
            member=name,
            accepts=lambda rates: (rates >= 0) & (rates <= FASTEST_TURNING),
            remedy=f"give 0 to {FASTEST_TURNING} a step",
        )
        for name in RANDOM_TURNS
    )
    samples: ClassVar = {"particles": dict.fromkeys(RANDOM_TURNS, (0.02,))}
    refusals = (
        Refusal("a spheroid", _has_turning_spheroid, "Give the Fluid a temperature instead"),
    )
    stages: ClassVar = {"move": lambda step: step.launch("turn_at_random", len(step.lists.active))}

    def is_used(self, state: State) -> bool:
        return bool(_turning(state).any())

    def adjust(self, needs: Needs, state: State) -> None:
        needs.options["turns"] = True
