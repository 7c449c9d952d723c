"""The fluid."""

from collections.abc import Sequence
from dataclasses import dataclass

from squirm.model import checks
from squirm.model.checks import ZERO

HOTTEST = 0.01  # a cell's thermal speed is then a third of the speed of sound


@dataclass(frozen=True)
class Fluid:
    """A fluid of density 1, which obeys ∂u/∂t + u·∇u = -∇p + ν ∇²u + F.

    Args:
        viscosity: The kinematic viscosity ν, in cells² a step. 0.02 to 2 is tested.
        force: The body force F on each cell, in cells a step². It stands for a pressure gradient,
            so it acts on the particles' volume too.
        velocity: The uniform flow at the start, in cells a step.
        temperature: kT, which is the variance of each component of a cell's velocity, in
            cells² a step². A sphere then diffuses with D = kT / (6π ν R).

    >>> Fluid(0.8, force=(1e-6, 0, 0)).force
    (1e-06, 0.0, 0.0)
    """

    viscosity: float
    force: Sequence[float] = ZERO
    velocity: Sequence[float] = ZERO
    temperature: float = 0.0

    def __post_init__(self) -> None:
        viscosity = checks.positive("viscosity", self.viscosity)
        if not 1e-6 <= viscosity <= 1e3:
            raise checks.refuse("viscosity", viscosity, "stay near the tested range, 0.02 to 2")
        checks.settle(
            self,
            viscosity=viscosity,
            force=checks.vector("force", self.force),
            velocity=checks.subsonic("velocity", self.velocity),
            temperature=checks.not_negative("temperature", self.temperature),
        )
        if self.temperature > HOTTEST:
            remedy = (
                f"kT must stay below {HOTTEST} on the lattice; aim below 5e-4. Kelvin need "
                "[units], where a lower lattice_speed or lattice_viscosity lowers kT"
            )
            raise checks.refuse("temperature", self.temperature, remedy)
