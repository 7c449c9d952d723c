"""Particles as a user describes them at the start of a run."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any, ClassVar, TypeVar

from squirm.errors import SetupError
from squirm.method import B1_PER_SPEED, MODES, SOUND_SPEED
from squirm.model import checks
from squirm.model.checks import ZERO
from squirm.model.slip import expand, further_modes
from squirm.model.spheroids import speed_per_b1

RANDOM_TURNS, FASTEST_TURNING = ("rotational_diffusion", "tumble_rate"), 0.1
SWIMMER, PASSIVE, EVERY_KIND, LONGEST_KIND = "swimmer", "passive", "all", 64
LARGEST_ASPECT = 8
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
        prescribed_spin: The same for the angular velocity, in radians a step.
        kind: A name, by which potentials, files and measures tell particles apart. The default is
            "swimmer" for a `Squirmer`, and otherwise "passive".
        absorbs: Whether it holds the concentration at 0 on its surface."""

Kind = TypeVar("Kind", bound=type)


def with_shared_arguments(kind: Kind) -> Kind:
    kind.__doc__ = (kind.__doc__ or "").replace("{shared}", _SHARED_ARGUMENTS.strip())
    return kind


class Particle:
    """The settings that all kinds of particle have."""

    radius: float
    aspect: float = 1.0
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
    kind: str | None
    absorbs: bool
    usual_kind: ClassVar[str] = PASSIVE

    def __post_init__(self) -> None:
        radius, aspect = (
            checks.positive("radius", self.radius),
            checks.positive("aspect", self.aspect),
        )
        if not 1 / LARGEST_ASPECT <= aspect <= LARGEST_ASPECT:
            raise checks.refuse("aspect", aspect, f"give 1/{LARGEST_ASPECT} to {LARGEST_ASPECT}")
        if radius * min(aspect, 1) < SMALLEST_RADIUS:
            remedy = "give each semi-axis 1 cell or more; 4 is a good choice"
            raise checks.refuse("radius", self.radius, remedy)
        if radius * max(aspect, 1) > LARGEST_RADIUS:
            remedy = f"give each semi-axis at most {LARGEST_RADIUS} cells, or make it a fixed solid"
            raise checks.refuse("radius", self.radius, remedy)
        if "aspect" in vars(self):
            checks.settle(self, aspect=aspect)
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
            absorbs=checks.flag("absorbs", self.absorbs),
            bottom_heaviness=checks.number("bottom_heaviness", self.bottom_heaviness),
        )
        if self.kind is not None:
            checks.settle(self, kind=kind_name("kind", self.kind))
        for name in ("prescribed_velocity", "prescribed_spin"):
            if getattr(self, name) is not None:
                checks.settle(self, **{name: _prescription(name, getattr(self, name))})

    @property
    def amplitudes(self) -> dict[str, float]:
        """The amplitude of each slip mode."""
        return dict.fromkeys(MODES, 0.0)


def kind_name(name: str, value: object) -> str:
    text = value.strip() if isinstance(value, str) else ""
    if not 0 < len(text) <= LONGEST_KIND or not text.isprintable() or text == EVERY_KIND:
        remedy = f"give a name of up to {LONGEST_KIND} printable characters, but not {EVERY_KIND!r}"
        raise checks.refuse(name, value, remedy)
    return str(text)


def _prescription(name: str, value: object) -> tuple[float, ...]:
    entries = checks.triple(name, value)
    free = [entry is None or (isinstance(entry, float) and math.isnan(entry)) for entry in entries]
    given = checks.subsonic(
        name, [0 if f else entry for f, entry in zip(free, entries, strict=True)]
    )
    return tuple(math.nan if f else entry for f, entry in zip(free, given, strict=True))


@with_shared_arguments
@dataclass(frozen=True)
class Sphere(Particle):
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
    kind: str | None = None
    absorbs: bool = False


@with_shared_arguments
@dataclass(frozen=True)
class Spheroid(Particle):
    """A passive spheroid. Forces are in lattice units: a cell's fluid mass × cells a step².

    Args:
        radius: The semi-axis across its direction, in cells.
        aspect: The semi-axis along its direction, over `radius`: from 1/8, a disc, to 8, a rod.
        position: Of the centre, in cells.
        direction: Its axis, as a vector of any length.
        {shared}

    >>> Spheroid(4, 2.5, (20, 20, 20), (1, 1, 0)).aspect
    2.5
    """

    radius: float
    aspect: float = field()
    position: Sequence[float]
    direction: Sequence[float] = (1.0, 0.0, 0.0)
    _: KW_ONLY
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


@with_shared_arguments
@dataclass(frozen=True)
class Squirmer(Particle):
    """A swimmer with the slip u_s = (B1 + B2 ζ)((e·n) n - e), for direction e and normal n.

    ζ runs from -1 at its rear to 1 at its front, and is e·n on a sphere.

    Give `speed` and `beta`, or `b1` and `b2`, or `slip`. Forces are in lattice units: a cell's
    fluid mass × cells a step².

    Args:
        radius: In cells, across the direction. 4 is a good start.
        aspect: The semi-axis along the direction, over `radius`: from 1/8 to 8.
        position: Of the centre, in cells.
        direction: The direction e in which it swims, as a vector of any length.
        speed: The free speed v0, in cells a step. A sphere's is 2 B1 / 3.
        beta: The ratio B2 / B1: negative for a pusher, and positive for a puller.
        b1: The amplitude B1, in cells a step.
        b2: The amplitude B2, in cells a step.
        modes: The amplitudes "b3" to "b8" and "c1" to "c8", in cells a step. They add
            g_k(ζ) [B_k ((e·n) n - e) + C_k e × n], where g_k = 2 P_k'(ζ) / (k (k + 1)).
        slip: Any slip, as a function from unit vectors (n, 3) to tangential velocities (n, 3), in
            cells a step. Both are in the body's axes, where +x is its direction. On a spheroid,
            (x, y, z) stands for the point radius × (aspect x, y, z). It is expanded once, and
            `.slip.error` then says how well.
        rotational_diffusion: D_r of random turns that are not thermal, in radians² a step. They
            make the direction decay as exp(-2 D_r t).
        tumble_rate: How often it takes a new, random direction, in 1 / steps.
        throttle: Multiplies its whole slip.
        {shared}

    >>> Squirmer(4, (20, 20, 20), (1, 0, 0), speed=0.002, beta=-5).amplitudes
    {'b1': 0.003, 'b2': -0.015}
    """

    usual_kind: ClassVar[str] = SWIMMER
    radius: float
    position: Sequence[float]
    direction: Sequence[float]
    speed: float | None = None
    beta: float = 0.0
    _: KW_ONLY
    aspect: float = 1.0
    slip: Any = None
    b1: float | None = None
    b2: float | None = None
    modes: Mapping[str, float] = field(default_factory=dict)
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
        given = {n: v for n in ("speed", "b1", "b2") if (v := getattr(self, n)) is not None}
        checks.settle(self, **{name: checks.number(name, value) for name, value in given.items()})
        checks.settle(self, beta=checks.number("beta", self.beta), modes=further_modes(self.modes))
        for name in RANDOM_TURNS:
            checks.settle(self, **{name: random_turning(name, getattr(self, name))})
        checks.settle(self, throttle=checks.number("throttle", self.throttle))
        if self.slip is not None:
            if given or self.beta:
                raise SetupError("A Squirmer's slip replaces speed, beta, b1 and b2. Remove them.")
            checks.settle(self, slip=expand(self.slip, self.aspect))
        elif not given and not self.modes:
            raise SetupError("A Squirmer needs a speed, or b1 and b2. A passive one is a Sphere.")
        if ("speed" in given or self.beta) and ("b1" in given or "b2" in given):
            raise SetupError("Give a Squirmer speed and beta, or b1 and b2, but not both kinds.")
        amplitudes = self.amplitudes
        slip = abs(amplitudes.pop("b1")) + sum(map(abs, amplitudes.values())) / 2
        if (slip := slip + (self.slip.largest if self.slip else 0)) >= SOUND_SPEED:
            raise SetupError(
                f"A squirmer with {given} and beta = {self.beta:g} has a slip of {slip:.3g} cells "
                "a step, beyond the lattice's speed of sound. Lower its speed until the slip is "
                "below 0.1."
            )

    @property
    def amplitudes(self) -> dict[str, float]:
        b1, b2 = self.b1 or 0.0, self.b2 or 0.0
        if self.speed is not None:
            b1 = b1_per_speed(self.aspect) * self.speed
            b2 = self.beta * b1
        return super().amplitudes | dict(self.modes) | {"b1": b1, "b2": b2}


def random_turning(name: str, rate: float) -> float:
    if checks.not_negative(name, rate) > FASTEST_TURNING:
        raise checks.refuse(name, rate, f"give at most {FASTEST_TURNING} a step")
    return float(rate)


def b1_per_speed(aspect: float) -> float:
    return B1_PER_SPEED if aspect == 1 else 1 / speed_per_b1(aspect)


def kind_of(particle: Particle) -> str:
    return particle.kind or particle.usual_kind
