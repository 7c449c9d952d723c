"""Repulsions that keep surfaces apart."""

from dataclasses import dataclass

from squirm.method import CONSTANTS
from squirm.model import checks


@dataclass(frozen=True)
class WCA:
    """The paper's Weeks-Chandler-Andersen repulsion, which acts on the gap h between surfaces.

    Its potential is 4 ε ((σ / h)¹² - (σ / h)⁶) + ε, for h below 2^(1/6) σ.

    Args:
        sigma: The length σ, in cells.
        epsilon: The energy ε, in lattice units of force × cells.

    >>> round(WCA(sigma=0.5, epsilon=1e-4).reach, 3)
    0.561
    """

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
        return CONSTANTS["WCA_REACH"] * self.sigma


@dataclass(frozen=True)
class Barrier:
    """The force strength × (reach / gap - 1), within `reach`. It is what `contact="auto"` picks.

    Args:
        reach: The gap at which it sets in, in cells.
        strength: The force at half that gap, in lattice units.

    >>> Barrier(reach=0.2, strength=0.5)
    Barrier(reach=0.2, strength=0.5)
    """

    reach: float
    strength: float

    def __post_init__(self) -> None:
        checks.settle(
            self,
            reach=checks.positive("reach", self.reach),
            strength=checks.positive("strength", self.strength),
        )


Repulsion = WCA | Barrier
