"""Particles as a user describes them at the start of a run."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import TypeVar

from squirm.errors import SetupError
from squirm.method import B1_PER_SPEED, MODES, SOUND_SPEED
from squirm.model import checks
from squirm.model.checks import ZERO

SMALLEST_RADIUS = 1.0  # a smaller sphere can slip between the nodes
LARGEST_RADIUS = 120  # a link's place is a byte, counted from the particle's cell


_SHARED_ARGUMENTS = """\
        velocity: At the start, in cells a step.
        angular_velocity: At the start, in radians a step.
        density: As a ratio to the fluid's.
        force: A constant external force.
        torque: A constant external torque, in force × cells.
        bottom_heaviness: A torque of this × direction × up, in force × cells. Up is against
            gravity, or +z without it.
        prescribed_velocity: Replaces the free motion, in cells a step. A component that is None
            or NaN stays free.
        prescribed_spin: The same for the angular velocity, in radians a step."""

Kind = TypeVar("Kind", bound=type)


def _with_shared_arguments(kind: Kind) -> Kind:
    kind.__doc__ = (kind.__doc__ or "").replace("{shared}", _SHARED_ARGUMENTS.strip())
    return kind


class _Particle:
    """The settings that both kinds of particle have."""

    radius: float
    position: Sequence[float]
    direction: Sequence[float]
    velocity: Sequence[float]
    density: float
    force: Sequence[float]
    torque: Sequence[float]
    angular_velocity: Sequence[float]
    bottom_heaviness: float
    prescribed_velocity: Sequence[float] | None
    prescribed_spin: Sequence[float] | None

    def __post_init__(self) -> None:
        if checks.positive("radius", self.radius) < SMALLEST_RADIUS:
            raise checks.refuse("radius", self.radius, "give 1 cell or more; 4 is a good choice")
        if self.radius > LARGEST_RADIUS:
            remedy = f"give at most {LARGEST_RADIUS} cells, or make it an Obstacle"
            raise checks.refuse("radius", self.radius, remedy)
        checks.settle(
            self,
            radius=float(self.radius),
            position=checks.vector("position", self.position),
            direction=checks.unit_vector("direction", self.direction),
            velocity=checks.subsonic("velocity", self.velocity),
            density=checks.positive("density", self.density),
            force=checks.vector("force", self.force),
            torque=checks.vector("torque", self.torque),
            angular_velocity=checks.subsonic("angular_velocity", self.angular_velocity),
            bottom_heaviness=checks.number("bottom_heaviness", self.bottom_heaviness),
        )
        for name in ("prescribed_velocity", "prescribed_spin"):
            if getattr(self, name) is not None:
                checks.settle(self, **{name: _prescription(name, getattr(self, name))})

    @property
    def amplitudes(self) -> dict[str, float]:
        """The amplitude of each slip mode."""
        return dict.fromkeys(MODES, 0.0)


def _prescription(name: str, value: object) -> tuple[float, ...]:
    entries = checks.triple(name, value)
    free = [entry is None or (isinstance(entry, float) and math.isnan(entry)) for entry in entries]
    given = checks.subsonic(
        name, [0 if f else entry for f, entry in zip(free, entries, strict=True)]
    )
    return tuple(math.nan if f else entry for f, entry in zip(free, given, strict=True))


@_with_shared_arguments
@dataclass(frozen=True)
class Sphere(_Particle):
    """A passive particle. Forces are in lattice units: a cell's fluid mass × cells a step².

    Args:
        radius: In cells, from 1 to 120.
        position: Of the centre, in cells.
        direction: The body's axis, as a vector of any length.
        {shared}

    >>> Sphere(4, (10, 10, 10), density=2, force=(0, 0, -0.1)).radius
    4.0
    """

    radius: float
    position: Sequence[float]
    velocity: Sequence[float] = ZERO
    density: float = 1.0
    force: Sequence[float] = ZERO
    torque: Sequence[float] = ZERO
    _: KW_ONLY
    direction: Sequence[float] = (1.0, 0.0, 0.0)
    angular_velocity: Sequence[float] = ZERO
    bottom_heaviness: float = 0.0
    prescribed_velocity: Sequence[float] | None = None
    prescribed_spin: Sequence[float] | None = None


@_with_shared_arguments
@dataclass(frozen=True)
class Squirmer(_Particle):
    """A sphere with the slip u_s = (B1 + B2 e·n)((e·n) n - e), for direction e and normal n.

    Give `speed` and `beta`, or `b1` and `b2`. Forces are in lattice units: a cell's fluid mass ×
    cells a step².

    Args:
        radius: In cells, from 1 to 120. 4 is a good start.
        position: Of the centre, in cells.
        direction: The direction e in which it swims, as a vector of any length.
        speed: The free speed v0 = 2 B1 / 3, in cells a step.
        beta: The ratio B2 / B1: negative for a pusher, and positive for a puller.
        b1: The amplitude B1, in cells a step.
        b2: The amplitude B2, in cells a step.
        modes: The amplitudes of further slip modes by name, in cells a step.
        {shared}

    >>> Squirmer(4, (20, 20, 20), (1, 0, 0), speed=0.002, beta=-5).amplitudes
    {'b1': 0.003, 'b2': -0.015}
    """

    radius: float
    position: Sequence[float]
    direction: Sequence[float]
    speed: float | None = None
    beta: float = 0.0
    _: KW_ONLY
    b1: float | None = None
    b2: float | None = None
    modes: Mapping[str, float] = field(default_factory=dict)
    velocity: Sequence[float] = ZERO
    density: float = 1.0
    force: Sequence[float] = ZERO
    torque: Sequence[float] = ZERO
    angular_velocity: Sequence[float] = ZERO
    bottom_heaviness: float = 0.0
    prescribed_velocity: Sequence[float] | None = None
    prescribed_spin: Sequence[float] | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        given = {n: v for n in ("speed", "b1", "b2") if (v := getattr(self, n)) is not None}
        checks.settle(self, **{name: checks.number(name, value) for name, value in given.items()})
        checks.settle(self, beta=checks.number("beta", self.beta), modes=_extra_modes(self.modes))
        if not given:
            raise SetupError("A Squirmer needs a speed, or b1 and b2. A passive one is a Sphere.")
        if ("speed" in given or self.beta) and ("b1" in given or "b2" in given):
            raise SetupError("Give a Squirmer speed and beta, or b1 and b2, but not both kinds.")
        slip = largest_slip(self.amplitudes["b1"], self.amplitudes["b2"])
        if slip >= SOUND_SPEED:
            raise SetupError(
                f"A squirmer with {given} and beta = {self.beta:g} has a slip of {slip:.3g} cells "
                "a step, beyond the lattice's speed of sound. Lower its speed until the slip is "
                "below 0.1."
            )

    @property
    def amplitudes(self) -> dict[str, float]:
        b1, b2 = self.b1 or 0.0, self.b2 or 0.0
        if self.speed is not None:
            b1 = B1_PER_SPEED * self.speed
            b2 = self.beta * b1
        return super().amplitudes | dict(self.modes) | {"b1": b1, "b2": b2}


def _extra_modes(modes: object) -> dict[str, float]:
    extra = [name for name in MODES if name not in ("b1", "b2")]
    if not isinstance(modes, Mapping) or not set(modes) <= set(extra):
        raise checks.refuse(
            "modes",
            modes,
            f"the kernels' extra modes are {extra}; add others in gen/physics/slip.py",
        )
    return {name: checks.number(name, value) for name, value in modes.items()}


def largest_slip(b1: float, b2: float) -> float:
    """An upper bound of the slip speed, close to its true maximum."""
    return abs(b1) + abs(b2) / 2


Particle = Sphere | Squirmer
