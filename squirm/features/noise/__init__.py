"""A temperature: the fluid and the films fluctuate."""

import math
from typing import ClassVar

import numpy as np

from squirm.engine.engine import Engine
from squirm.engine.feature import Feature, Needs, Refusal
from squirm.engine.setup import Setup
from squirm.engine.state import State
from squirm.features.noise.advice import (
    advise_on_mass,
    advise_on_noise,
    advise_on_traps,
    peclet_numbers,
)
from squirm.method import CONSTANTS, SOUND_SPEED


def _unfit_method(setup: Setup) -> str | None:
    reason = setup.kernels.limits.get("temperature")
    return reason and f"the method {setup.kernels.description!r}: {reason}"


class Noise(Feature):
    name = "temperature"
    keys: ClassVar = {"temperature": "temperature"}
    samples: ClassVar = {"fluid": {"temperature": (2e-5, 1e-7)}}
    refusals = (
        Refusal(
            "a method with more than two rates, or rates that vary", _unfit_method, "Use SRT or TRT"
        ),
        Refusal(
            "a wall with a finite slip_length",
            lambda setup: any(
                0 < getattr(s, "slip_length", 0) < math.inf for s in setup.state.solids
            ),
            "Use a plain wall or a free surface",
        ),
    )

    def is_used(self, state: State) -> bool:
        return state.conditions.fluid.temperature > 0

    def adjust(self, needs: Needs, state: State) -> None:
        """Noise balances only halfway bounce-back, with the midpoint rule."""
        temperature = state.conditions.fluid.temperature
        needs.link_rule = "bounce-back"
        needs.options |= {"thermal": True, "implicit": True, "midpoint": True}
        deviation = math.sqrt(temperature) / SOUND_SPEED
        needs.density_tolerance += CONSTANTS["TOLERATED_DEVIATIONS"] * deviation
        needs.barrier_energy += CONSTANTS["BARRIER_PER_KT"] * temperature

    def configure(self, engine: Engine) -> None:
        with engine.memory.edit("status") as status:
            status["temperature"] = engine.setup.state.conditions.fluid.temperature
        engine.memory.launch("size_noise", 1)

    def numbers(self, setup: Setup) -> dict[str, str]:
        fluid = setup.state.conditions.fluid
        peclet = peclet_numbers(setup.particles, setup.state.viscosity, fluid.temperature).max(
            initial=0
        )
        return {"kT": f"{fluid.temperature:.3g}", "Péclet number": f"{peclet:.3g}"}

    def advice(self, setup: Setup, particles: np.ndarray) -> list[str]:
        state = setup.state
        return (
            advise_on_noise(state.conditions.fluid.temperature, state.scheme.precision)
            + advise_on_mass(particles)
            + advise_on_traps(particles)
        )
