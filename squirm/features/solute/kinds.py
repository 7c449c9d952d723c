"""A solute and phoretic particles, as a user describes them. The unit of concentration is free."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any, ClassVar

from squirm.errors import SetupError
from squirm.features.solute.patterns import sampled
from squirm.method import CONSTANTS, MODES
from squirm.model import checks
from squirm.model.checks import ZERO
from squirm.model.nodes import node_values
from squirm.model.particles import (
    RANDOM_TURNS,
    SWIMMER,
    Particle,
    random_turning,
    with_shared_arguments,
)
from squirm.model.parts import Part

LEAST_DIFFUSIVITY, MOST_SUBSTEPS = 1e-6, 1000
STABLE_SHARE = 0.97  # of a node's solute that may leave it in one substep


@dataclass(frozen=True, eq=False)
class Solute(Part):
    """A concentration c that obeys ∂c/∂t + u·∇c = D ∇²c - decay (c - background).

    Particles and solids let none through, unless they are told to.

    Args:
        diffusivity: D, in cells² a step. Each 0.16 of it takes one more sweep in a step.
        concentration: At the start: a number, an array (nx, ny, nz), or a function of x, y and z.
        decay: In 1 / steps.
        background: The concentration towards which it decays.
        values: The concentration that solids hold, by their index in `sim.solids`. A wall also
            goes by a name such as "x low".
        fluxes: Likewise, what they give off for each unit of area and step.

    >>> Solute(0.1, values={"x low": 0, "x high": 1}).values
    {'x low': 0.0, 'x high': 1.0}
    """

    name, arrays = "solute", ("concentration",)
    quantities: ClassVar = {
        "diffusivity": "diffusivity",
        "decay": "angular_velocity",
        "fluxes": "velocity",
    }
    diffusivity: float
    concentration: Any = 0.0
    decay: float = 0.0
    background: float = 0.0
    values: Mapping[Any, float] = field(default_factory=dict)
    fluxes: Mapping[Any, float] = field(default_factory=dict)

    def __post_init__(self) -> None:
        checks.settle(
            self,
            diffusivity=checks.positive("diffusivity", self.diffusivity),
            concentration=node_values("concentration", self.concentration),
            decay=checks.not_negative("decay", self.decay),
            background=checks.number("background", self.background),
        )
        if self.diffusivity < LEAST_DIFFUSIVITY or self.substeps > MOST_SUBSTEPS:
            remedy = f"give {LEAST_DIFFUSIVITY:g} to 160 cells² a step, and a decay below that"
            raise checks.refuse("diffusivity", self.diffusivity, remedy)
        for name in ("values", "fluxes"):
            if not isinstance(given := getattr(self, name), Mapping):
                raise checks.refuse(name, given, 'give a number for each solid, as in {"x low": 1}')
            plain = {
                " ".join(str(k).lower().replace("_", " ").split()): checks.number(name, v)
                for k, v in given.items()
            }
            checks.settle(self, **{name: plain})

    @property
    def substeps(self) -> int:
        return int((6 * self.diffusivity + self.decay) / STABLE_SHARE) + 1


@with_shared_arguments
@dataclass(frozen=True)
class Phoretic(Particle):
    """A sphere that gives off solute, and slips along the gradient of it on its surface.

    With activity × mobility above 0, a capped one swims away from its cap.

    Args:
        radius: In cells, 2 or more. 4 is a good start.
        position: Of the centre, in cells.
        direction: Towards its cap, as a vector of any length.
        activity: -D ∂c/∂n, which it gives off for each unit of area and step. Or a function of
            unit vectors (n, 3) in the body's axes, where +x is its direction.
        mobility: The slip over the gradient of c along the surface. Or such a function.
        cap: A number of activity holds where n·direction is above this. -1 is the whole sphere.
        aspect: Must be 1: only a sphere can be phoretic.
        rotational_diffusion: As for a `Squirmer`.
        tumble_rate: Likewise.
        throttle: Multiplies its whole slip.
        {shared}

    >>> Phoretic(4, (20, 20, 20), (1, 0, 0), activity=0.01, mobility=0.2, cap=0).cap
    0.0
    """

    usual_kind: ClassVar[str] = SWIMMER
    radius: float
    position: Sequence[float]
    direction: Sequence[float]
    activity: Any
    mobility: Any
    cap: float = -1.0
    _: KW_ONLY
    aspect: float = 1.0
    rotational_diffusion: float = 0.0
    tumble_rate: float = 0.0
    throttle: float = 1.0
    velocity: Sequence[float] = ZERO
    density: float = 1.0
    force: Sequence[float] = ZERO
    torque: Sequence[float] = ZERO
    angular_velocity: Sequence[float] = ZERO
    bottom_heaviness: float = 0.0
    prescribed_velocity: Sequence[float] | None = None
    prescribed_spin: Sequence[float] | None = None
    kind: str | None = None
    absorbs: bool = False

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.aspect != 1:
            raise SetupError(
                "Phoretic cannot be combined with a spheroid. Use a Rigid group of spheres."
            )
        if self.radius < CONSTANTS["LEAST_FITTED"]:
            raise checks.refuse("radius", self.radius, "give a Phoretic 2 cells or more")
        if not -1 <= checks.number("cap", self.cap) < 1 or (
            callable(self.activity) and self.cap != -1
        ):
            raise checks.refuse("cap", self.cap, "give -1 to below 1, and none with a function")
        checks.settle(self, cap=float(self.cap), throttle=checks.number("throttle", self.throttle))
        for name in RANDOM_TURNS:
            checks.settle(self, **{name: random_turning(name, getattr(self, name))})
        for name in ("activity", "mobility"):
            given = getattr(self, name)
            checks.settle(
                self,
                **{
                    name: sampled(name, given, round(self.radius))
                    if callable(given)
                    else checks.number(name, given)
                },
            )

    @property
    def amplitudes(self) -> dict[str, float]:
        """What multiplies a function is 1 at first."""
        factors = {name: 1.0 for name in ("activity", "mobility") if callable(getattr(self, name))}
        return dict.fromkeys(MODES, 0.0) | factors
