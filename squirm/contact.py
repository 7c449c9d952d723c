"""Repulsions that keep surfaces apart."""

import math
from dataclasses import dataclass

import numpy as np

from squirm import checks
from squirm.engine.layout import CONSTANTS


@dataclass(frozen=True)
class WCA:
    """The paper's Weeks-Chandler-Andersen repulsion, acting on the gap between two surfaces."""

    sigma: float
    epsilon: float

    def __post_init__(self) -> None:
        checks.settle(
            self,
            sigma=checks.positive("sigma", self.sigma),
            epsilon=checks.positive("epsilon", self.epsilon),
        )

    @property
    def reach(self) -> float:
        return 2 ** (1 / 6) * self.sigma

    @property
    def law(self) -> tuple[int, float, float]:
        return CONSTANTS["REPEL_WCA"], self.sigma, self.epsilon


@dataclass(frozen=True)
class Barrier:
    """The force strength × (reach / gap - 1) within `reach`. It is what `contact="auto"` picks."""

    reach: float
    strength: float

    def __post_init__(self) -> None:
        checks.settle(
            self,
            reach=checks.positive("reach", self.reach),
            strength=checks.positive("strength", self.strength),
        )

    @property
    def law(self) -> tuple[int, float, float]:
        return CONSTANTS["REPEL_BARRIER"], self.reach, self.strength


Repulsion = WCA | Barrier

REACH_PER_RADIUS = 0.05
SUCTION_PER_THRUST = 4  # a slip that drains a thin gap pulls about this much harder than it swims
SLOWEST_SPEED = 1e-5  # gives particles with no drive of their own a barrier too


def pick_barrier(particles: np.ndarray, viscosity: float, flow_speed: float) -> Barrier:
    """A barrier that stops the strongest particle near half its reach."""
    speed = np.abs(particles["slip"]).sum(axis=1) * 2 / 3 + max(flow_speed, SLOWEST_SPEED)
    thrust = SUCTION_PER_THRUST * 6 * math.pi * viscosity * particles["radius"] * speed
    push = thrust + np.linalg.norm(particles["external"][:, :3], axis=1)
    return Barrier(REACH_PER_RADIUS * float(particles["radius"].min()), float(push.max()))
