"""Potentials as a user describes them. Energies are in force × cells."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from squirm.model import checks
from squirm.model.particles import kind_name
from squirm.model.parts import Part

SAMPLES, FEWEST_SAMPLES = 4096, 16
_SHARED = """cutoff: The distance between centres at which it ends, in cells: at most half the box.
        between: The two kinds of particle that it acts between. The default is all."""


class Pairwise(Part):
    """`parameters` are the arguments that the kernels get, in their order."""

    parameters: ClassVar[tuple[str, ...]] = ()
    cutoff: float
    between: Sequence[str] | None

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        cls.__doc__ = (cls.__doc__ or "").replace("{shared}", _SHARED)
        cls.quantities = {**cls.quantities, "cutoff": "length"}

    def __post_init__(self) -> None:
        for name in ("cutoff", *self.parameters):
            check = checks.positive if self.quantities[name] == "length" else checks.number
            checks.settle(self, **{name: check(name, getattr(self, name))})
        if self.between is not None:
            if not isinstance(self.between, list | tuple) or len(self.between) != 2:
                raise checks.refuse(
                    "between", self.between, "give two kinds, which may be the same"
                )
            checks.settle(self, between=tuple(kind_name("between", k) for k in self.between))


@dataclass(frozen=True)
class LennardJones(Pairwise):
    """The energy 4 ε ((σ / r)¹² - (σ / r)⁶), of the distance r between two centres.

    Args:
        sigma: σ, in cells.
        epsilon: ε, the depth of its well.
        {shared}

    >>> LennardJones(sigma=8, epsilon=0.01, cutoff=20).cutoff
    20.0
    """

    name, parameters = "lennard_jones", ("sigma", "epsilon")
    quantities: ClassVar = {"sigma": "length", "epsilon": "torque"}
    sigma: float
    epsilon: float
    cutoff: float
    between: Sequence[str] | None = None


@dataclass(frozen=True)
class Morse(Pairwise):
    """The energy depth × (1 - exp((distance - r) / width))², of the distance r between centres.

    Args:
        distance: Of its well, in cells.
        depth: Of its well.
        width: Of its well, in cells.
        {shared}

    >>> Morse(distance=9, depth=0.01, width=1.5, cutoff=18).width
    1.5
    """

    name, parameters = "morse", ("distance", "depth", "width")
    quantities: ClassVar = {"distance": "length", "depth": "torque", "width": "length"}
    distance: float
    depth: float
    width: float
    cutoff: float
    between: Sequence[str] | None = None


@dataclass(frozen=True)
class Yukawa(Pairwise):
    """The energy strength × exp(-r / length) / r, of the distance r between two centres.

    Args:
        length: The screening length, in cells.
        strength: In force × cells². It repels if positive.
        {shared}

    >>> Yukawa(length=4, strength=10, cutoff=24).strength
    10.0
    """

    name, parameters = "yukawa", ("length", "strength")
    quantities: ClassVar = {"length": "length", "strength": "energy_length"}
    length: float
    strength: float
    cutoff: float
    between: Sequence[str] | None = None


@dataclass(frozen=True)
class Dipoles(Pairwise):
    """Point dipoles along the particles' directions: strength × (e·e' - 3 (e·n)(e'·n)) / r³.

    Args:
        strength: In force × cells⁴. For magnets it is μ0 m² / 4π.
        {shared}

    >>> Dipoles(strength=20, cutoff=24, between=("magnet", "magnet")).between
    ('magnet', 'magnet')
    """

    name, parameters = "dipoles", ("strength",)
    quantities: ClassVar = {"strength": "energy_volume"}
    strength: float
    cutoff: float
    between: Sequence[str] | None = None


@dataclass(frozen=True, eq=False)
class PairPotential(Pairwise):
    """Any energy of the distance between two centres. It is tabulated once, as a cubic spline.

    Args:
        energy: A function from an array of distances to their energies. Or n energies, at the
            distances cutoff / n, 2 cutoff / n and so on. Only those that the particles can reach
            must be finite.
        {shared}

    >>> float(PairPotential(lambda r: 5 / r, cutoff=20).energy[-1])
    0.25
    """

    name, arrays = "tabulated", ("energy",)
    quantities: ClassVar = {"energy": "torque"}
    energy: Any
    cutoff: float
    between: Sequence[str] | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        distances = self.cutoff * np.arange(1, SAMPLES + 1) / SAMPLES
        with np.errstate(all="ignore"):
            given = self.energy(distances) if callable(self.energy) else self.energy
        energy = checks.numbers("energy", given)
        if energy.ndim != 1 or len(energy) < (SAMPLES if callable(self.energy) else FEWEST_SAMPLES):
            remedy = f"give one energy for each distance, and {FEWEST_SAMPLES} or more"
            raise checks.refuse("energy", given, remedy)
        checks.settle(self, energy=energy)


class OnParticles(Part):
    """`particles` is an index, a list of them, a kind, or None for all."""

    particles: Any

    def __post_init__(self) -> None:
        if isinstance(given := self.particles, str):
            checks.settle(self, particles=kind_name("particles", given))
        elif given is not None:
            indices = given if np.iterable(given) else [given]
            checks.settle(self, particles=tuple(checks.whole("particles", k) for k in indices))


@dataclass(frozen=True)
class Trap(OnParticles):
    """The energy stiffness × |x - position|² / 2, as of optical tweezers.

    Args:
        particles: Which it holds: an index, a list of them, or a kind.
        position: Of its centre, in cells.
        stiffness: In force / cell. Any is stable.

    >>> Trap(0, (20, 20, 20), stiffness=0.1).particles
    (0,)
    """

    name = "trap"
    quantities: ClassVar = {"position": "length", "stiffness": "stiffness"}
    particles: Any
    position: Sequence[float]
    stiffness: float

    def __post_init__(self) -> None:
        super().__post_init__()
        checks.settle(
            self,
            position=checks.vector("position", self.position),
            stiffness=checks.not_negative("stiffness", self.stiffness),
        )


@dataclass(frozen=True)
class AligningField(OnParticles):
    """The energy -e·field, which turns each direction e towards the field.

    Args:
        field: A vector, as long as the largest torque. For a magnet it is its moment times B.
        particles: Which it turns: an index, a list of them, or a kind. The default is all.

    >>> AligningField((0.5, 0, 0), "swimmer").field
    (0.5, 0.0, 0.0)
    """

    name = "aligning_field"
    quantities: ClassVar = {"field": "torque"}
    field: Sequence[float]
    particles: Any = None

    def __post_init__(self) -> None:
        super().__post_init__()
        checks.settle(self, field=checks.vector("field", self.field))


KINDS = (LennardJones, Morse, Yukawa, Dipoles, PairPotential, Trap, AligningField)
