"""The fluid."""

from collections.abc import Sequence
from dataclasses import InitVar, dataclass, field
from typing import Any

import numpy as np

from squirm.errors import SetupError
from squirm.model import checks
from squirm.model.checks import ZERO
from squirm.model.nodes import node_values
from squirm.model.parts import Part

HOTTEST = 0.01  # a cell's thermal speed is then a third of the speed of sound
LEAST_VISCOSITY, MOST_VISCOSITY = 1e-6, 1e3


def checked_viscosity(name: str, value: Any) -> float:
    if not LEAST_VISCOSITY <= checks.positive(name, value) <= MOST_VISCOSITY:
        raise checks.refuse(name, value, "stay near the tested range, 0.02 to 2")
    return float(value)


class Varying(Part):
    """A viscosity that is not one number."""

    @property
    def bounds(self) -> tuple[float, float] | None:
        """The lowest and the highest, if they do not depend on the box."""
        return None


@dataclass(frozen=True, eq=False, repr=False)
class ViscosityField(Varying):
    """A checkpoint has its values on the nodes, and so leaves out what was `given`."""

    name = "field"
    source: InitVar[Any] = None
    given: Any = field(init=False)

    def __post_init__(self, source: Any) -> None:
        checks.settle(self, given=None if source is None else node_values("viscosity", source))

    def __reduce__(self) -> tuple[Any, ...]:
        return ViscosityField, (None if callable(self.given) else self.given,)

    def __repr__(self) -> str:
        return "<a field>"


@dataclass(frozen=True)
class Fluid:
    """A fluid of density 1, which obeys ∂u/∂t + u·∇u = -∇p + ν ∇²u + F.

    Args:
        viscosity: The kinematic viscosity ν, in cells² a step. 0.02 to 2 is tested. Or a law of the
            shear rate, such as `Carreau`. Or a fixed field: an array (nx, ny, nz), or a function of
            x, y and z.
        force: The body force F on each cell, in cells a step². It stands for a pressure gradient,
            so it acts on the particles' volume too.
        velocity: The uniform flow at the start, in cells a step.
        temperature: kT, which is the variance of each component of a cell's velocity, in
            cells² a step². A sphere then diffuses with D = kT / (6π ν R).

    >>> Fluid(0.8, force=(1e-6, 0, 0)).force
    (1e-06, 0.0, 0.0)
    """

    viscosity: Any
    force: Sequence[float] = ZERO
    velocity: Sequence[float] = ZERO
    temperature: float = 0.0

    def __post_init__(self) -> None:
        viscosity = self.viscosity
        if not isinstance(viscosity, Varying):
            is_field = callable(viscosity) or (isinstance(viscosity, np.ndarray) and viscosity.ndim)
            viscosity = (
                ViscosityField(viscosity) if is_field else checked_viscosity("viscosity", viscosity)
            )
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

    def require_same_kind(self, other: "Fluid") -> None:
        is_fixed = isinstance(self.viscosity, ViscosityField)
        if type(other.viscosity) is not type(self.viscosity) or (
            is_fixed and other.viscosity is not self.viscosity
        ):
            raise SetupError(
                "A viscosity can change only to another number, or to the same law with other "
                "parameters. For a field or another law, make a new Simulation."
            )
