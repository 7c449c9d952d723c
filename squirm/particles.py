"""Particles as a user describes them at the start of a run."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field

from squirm import checks
from squirm.checks import ZERO
from squirm.engine.layout import MODES
from squirm.errors import SetupError
from squirm.model import subsonic

SMALLEST_RADIUS = 1.0  # a smaller sphere can slip between the nodes
LARGEST_RADIUS = 120  # a link's place is a byte, counted from the particle's cell
SOUND_SPEED = 1 / math.sqrt(3)
B1_PER_SPEED = 1.5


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
            velocity=subsonic("velocity", self.velocity),
            density=checks.positive("density", self.density),
            force=checks.vector("force", self.force),
            torque=checks.vector("torque", self.torque),
            angular_velocity=subsonic("angular_velocity", self.angular_velocity),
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
    given = subsonic(name, [0 if f else entry for f, entry in zip(free, entries, strict=True)])
    return tuple(math.nan if f else entry for f, entry in zip(free, given, strict=True))


@dataclass(frozen=True)
class Sphere(_Particle):
    """A passive particle. `density` is relative to the fluid's.

    `force` and `torque` are constant and external. `bottom_heaviness` is the largest torque that
    turns `direction` against gravity, or towards +z without gravity. `prescribed_velocity` and
    `prescribed_spin` replace the free motion; a component that is None or NaN stays free.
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


@dataclass(frozen=True)
class Squirmer(_Particle):
    """A sphere with the slip u_s = (B1 + B2 e·n)((e·n) n - e), for direction e and normal n.

    Give `speed` (v0 = 2 B1 / 3) and `beta` (B2 / B1; negative for a pusher), or `b1` and `b2`.
    `modes` holds the amplitudes of any modes added to `gen/slip.py`. The rest is as for `Sphere`.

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
            "modes", modes, f"the kernels' extra modes are {extra}; add others in gen/slip.py"
        )
    return {name: checks.number(name, value) for name, value in modes.items()}


def largest_slip(b1: float, b2: float) -> float:
    """An upper bound of the slip speed, close to its true maximum."""
    return abs(b1) + abs(b2) / 2


Particle = Sphere | Squirmer
