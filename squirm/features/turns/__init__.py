"""Random turns: a direction that diffuses, and tumbles."""

from typing import ClassVar

import numpy as np

from squirm.engine.bodies.records import least_radii, reaches
from squirm.engine.feature import Feature, Needs, Refusal
from squirm.engine.setup import Setup
from squirm.engine.state import State
from squirm.engine.step import Step
from squirm.method import CONSTANTS
from squirm.model.attributes import scalar
from squirm.model.particles import FASTEST_TURNING, RANDOM_TURNS


def _turning(state: State) -> np.ndarray:
    return np.logical_or(*(state.settings[name] for name in RANDOM_TURNS))


def _is_too_fast(setup: Setup) -> bool:
    oblong = reaches(setup.particles) - least_radii(setup.particles)
    tips = np.sqrt(2 * setup.state.settings["rotational_diffusion"]) * oblong
    return bool((tips > CONSTANTS["FASTEST_TIP"] / 2).any())


def _try_turns(step: Step) -> None:
    if step.memory.options.spheroids and not step.passes_left:
        step.launch("try_turns", len(step.lists.owned))


def _turn_spheroids(step: Step) -> None:
    step.launch("turn_spheroids", len(step.lists.active) * step.memory.options.spheroids)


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
    members = ("tumbling",)
    refusals = (
        Refusal(
            "a spheroid whose tip would diffuse by over 0.075 cells a step",
            _is_too_fast,
            "Lower its rotational_diffusion",
        ),
    )
    stages: ClassVar = {
        "move": lambda step: step.launch("turn_spheres", len(step.lists.active)),
        "relax": _try_turns,
        "close": _turn_spheroids,
    }

    def is_used(self, state: State) -> bool:
        return bool(_turning(state).any())

    def adjust(self, needs: Needs, state: State) -> None:
        needs.options["turns"] = True
