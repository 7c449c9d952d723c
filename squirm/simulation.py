"""The run that a user holds, and the one list of the features."""

import copy
import dataclasses
import os
import warnings
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from squirm import display
from squirm.backends.kernels import Folder, Kernels, open_kernels
from squirm.backends.machine import available_memory
from squirm.engine import footprint
from squirm.engine.budget import Budget, take_budget
from squirm.engine.engine import Engine
from squirm.engine.host import Host, Machine, checked_threads
from squirm.engine.preview import Preview
from squirm.engine.setup import Setup, attributes_with
from squirm.engine.state import State
from squirm.errors import FluidWarning, SetupWarning
from squirm.features.bonds import Bonds
from squirm.features.bonds.kinds import Bond
from squirm.features.bonds.view import BondArrays
from squirm.features.flux import ZeroFlux
from squirm.features.noise import Noise
from squirm.features.potentials import Potentials
from squirm.features.probes import Probes
from squirm.features.shear import Shear
from squirm.features.slip_walls import SlipWalls
from squirm.features.solute import SoluteField
from squirm.features.solute.kinds import Solute
from squirm.features.solute.view import SoluteArrays
from squirm.features.stress import Stress, mean
from squirm.features.tracers import TracerPoints
from squirm.features.tracers.kinds import Tracers
from squirm.features.tracers.view import TracerArrays
from squirm.features.turns import RandomTurns
from squirm.features.viscosity import Viscosity
from squirm.model import checks, notes
from squirm.model.box import Box
from squirm.model.checks import ZERO
from squirm.model.contact import Repulsion
from squirm.model.fluid import Fluid
from squirm.model.particles import Particle
from squirm.model.parts import Part
from squirm.model.solids import Shape
from squirm.model.units import Units
from squirm.schedule import Output, advance
from squirm.storage.writer import scale
from squirm.views import Flow, Particles, Solids

# Within a stage, their launches come in this order.
FEATURES = (
    RandomTurns(),
    Bonds(),
    Shear(),
    Potentials(),
    Viscosity(),
    SlipWalls(),
    SoluteField(),
    TracerPoints(),
    Probes(),
    Noise(),
    ZeroFlux(),
    Stress(),
)
ARGUMENTS = {feature.argument: feature for feature in FEATURES if feature.argument}
ATTRIBUTES = attributes_with(FEATURES)
FEATURE_KEYS = {key: quantity for f in FEATURES for key, quantity in f.keys.items()}
FEATURE_PARTICLES = {key: kind for f in FEATURES for key, kind in f.particles.items()}
JOB_OUTPUTS = {key: output for f in FEATURES for key, output in f.outputs.items()}

CONDITIONS = ("fluid", "gravity", "contact", "box")
CHANGEABLE = (
    *CONDITIONS,
    "shear_rate",
    "potentials",
    "callback",
    "callback_every",
    "writers",
    "notes",
    "threads",
)


def starting_state(
    box: Box, fluid: Fluid, particles: Iterable[Particle], solids: Iterable[Shape], **physics: Any
) -> State:
    given = {name: physics.pop(name, None) for name in ARGUMENTS}
    particles = checks.listed("particles", particles, Particle, "a Squirmer, Sphere or Spheroid")
    state = State.at_start(box, fluid, particles, solids, ATTRIBUTES, **physics)
    for name, parts in given.items():
        _give(state, name, parts)
    for feature in FEATURES:
        feature.take_particles(state, particles)
    state.seal()
    return state


def _give(state: State, argument: str, given: Any) -> None:
    feature = ARGUMENTS[argument]
    kinds, names = tuple(feature.parts), " or ".join(part.__name__ for part in feature.parts)
    if feature.takes_list and given is not None:
        given = checks.listed(argument, given, kinds, f"a {names}")
    elif given is not None and not isinstance(given, kinds):
        raise checks.refuse(argument, given, f"give a {names}")
    if given or argument in state.conditions.parts:
        feature.take(state, given if feature.takes_list else [given])


def preview(state: State, kernels: Folder | None) -> Preview:
    return Preview.of(Setup(state, open_kernels(kernels), FEATURES))


def require_room_for(cells: int, precision: str) -> None:
    needed = footprint.needed_bytes(cells, np.empty(0), precision)
    footprint.require_memory(needed, available_memory())


class Simulation:
    """Particles and solids in a fluid. Lengths are in cells, times in steps, and the density is 1.

    Args:
        box: A `Box`.
        fluid: A `Fluid`.
        particles: A list of `Squirmer`s and `Sphere`s.
        solids: A list of fixed solids, such as `Wall`, `Tube`, `Obstacle` and `Voxels`.
        bonds: A list of `Spring`, `FENE`, `Bend`, `Rod` and `Rigid`, which join particles.
        potentials: A list of `LennardJones`, `Morse`, `Yukawa`, `Dipoles`, `PairPotential`, `Trap`
            and `AligningField`.
        solute: A `Solute`, which the flow carries and `Phoretic` particles make and feel.
        tracers: `Tracers`, which the flow carries.
        coupling: "multireflection", or "bounce-back" for the paper's scheme.
        precision: "double", or "single" for half the memory and up to twice the speed.
        device: "cpu" or "cuda".
        threads: How many. The default is OMP_NUM_THREADS, or else as many of the cores as pay,
            which the run finds out as it goes. The bits do not depend on it.
        ranks: Under MPI, the number of blocks along each axis. The default has the least surface.
        gather: Under MPI, whether every rank gets all particles when a run returns or a callback
            is due. If not, only rank 0 has them in `sim.particles`, for which all ranks must then
            ask together, and only its list of `particles` counts.
        contact: The repulsion between surfaces: "auto", a `Barrier`, a `WCA` or None.
        lubrication: Whether to add what the lattice misses in gaps below about one cell.
        gravity: In cells a step². It acts on a particle's mass less that of the displaced fluid.
        seed: Of the thermal noise and the random turns. The same seed gives the same bits.
        renew_every: The most steps between renewals of the surfaces that the lattice sees, from
            1 to 16. One that has moved by 0.2 cells brings the renewal forward. The default is
            3, and 1 for the paper's scheme.
        callback: A function of the simulation, which may change its settings.
        callback_every: The callback comes before each step whose number is a multiple of this.
        writers: A list of `TrajectoryCSV`, `FlowVTK`, `Checkpoints` and the like.
        units: The `Units` in which the writers write. The default is the lattice's.
        kernels: A folder from `squirm generate`, for another method than the default.

    >>> swimmer = squirm.Squirmer(4, (12, 12, 12), direction=(1, 0, 0), speed=0.002)
    >>> sim = squirm.Simulation(squirm.Box((24, 24, 24)), squirm.Fluid(0.8), [swimmer])
    >>> sim.run(200)
    >>> sim.step, round(float(sim.particles.velocity[0, 0]), 3)
    (200, 0.002)
    """

    TABLES = ("fluid", *(feature.table for feature in FEATURES if feature.table))  # of `in_force`

    def __init__(
        self,
        box: Box,
        fluid: Fluid,
        particles: Iterable[Particle] = (),
        solids: Iterable[Shape] = (),
        *,
        bonds: Iterable[Bond] = (),
        potentials: Iterable[Part] = (),
        solute: Solute | None = None,
        tracers: Tracers | None = None,
        coupling: str = "multireflection",
        precision: str = "double",
        device: str = "cpu",
        threads: int | None = None,
        ranks: Sequence[int] | None = None,
        gather: bool = True,
        contact: Repulsion | str | None = "auto",
        lubrication: bool = True,
        gravity: Sequence[float] = ZERO,
        seed: int = 0,
        renew_every: int | None = None,
        callback: Callable[["Simulation"], object] | None = None,
        callback_every: int = 1,
        writers: Iterable[Output] = (),
        units: Units | None = None,
        kernels: Folder | None = None,
    ) -> None:
        state = starting_state(
            box,
            fluid,
            particles,
            solids,
            bonds=bonds,
            potentials=potentials,
            solute=solute,
            tracers=tracers,
            coupling=coupling,
            precision=precision,
            lubrication=lubrication,
            seed=seed,
            renew_every=renew_every,
            contact=contact,
            gravity=gravity,
            units=units,
        )
        state.callback_every = callback_every
        self._take_up(state, Machine(device, threads, ranks, gather, kernels), callback, writers)

    @classmethod
    def from_state(
        cls,
        state: State,
        *,
        device: str = "cpu",
        threads: int | None = None,
        ranks: Sequence[int] | None = None,
        gather: bool = True,
        kernels: Folder | Kernels | None = None,
        callback: Callable[["Simulation"], object] | None = None,
        writers: Iterable[Output] = (),
    ) -> "Simulation":
        """Start or continue the run that `state` holds. The state itself stays as it is."""
        sim = super().__new__(cls)
        cls._take_up(
            sim, state.copy(), Machine(device, threads, ranks, gather, kernels), callback, writers
        )
        return sim

    def _take_up(
        self,
        state: State,
        machine: Machine,
        callback: Callable[["Simulation"], object] | None,
        writers: Iterable[Output],
    ) -> None:
        self.callback, self.writers = callback, list(writers)
        self.callback_every = 1 if state.callback_every is None else state.callback_every
        self._host = Host(state, machine, FEATURES)
        if self._host.ranks.is_root and not state.has_begun:
            for text in self.advice():
                warnings.warn(text, SetupWarning, stacklevel=3)

    def __setattr__(self, name: str, value: Any) -> None:
        if not name.startswith("_") and name not in CHANGEABLE:
            raise AttributeError(
                f"sim.{name} cannot be set. Make a new Simulation, or change one of: "
                f"{', '.join(CHANGEABLE)}."
            )
        if name == "callback" and not (value is None or callable(value)):
            raise checks.refuse(name, value, "give a function that takes the simulation")
        if name == "writers":
            value = checks.listed(name, value, Output, "a writer, such as squirm.TrajectoryCSV")
        if name == "callback_every":
            value = checks.whole(name, value, 1)
        if name in CONDITIONS:
            setattr(self._state.conditions, name, value)
        elif name == "notes":
            notes.remember(value)
            self._state.notes = value
        else:
            super().__setattr__(name, value)

    def run(self, steps: int, progress: bool = False) -> None:
        """Advance. The result does not depend on how the steps are split into calls.

        Ctrl-C stops the run after a whole step, and it can then go on as if nothing had happened.

        Args:
            steps: How many.
            progress: Whether to show a progress bar, in a terminal or a notebook.
        """
        steps = checks.whole("steps", steps)
        if checks.flag("progress", progress) and self.engine.ranks.is_root:
            with warnings.catch_warnings(action="ignore"):  # a notebook without widgets gets text
                from tqdm.auto import tqdm

            with tqdm(total=steps, unit="step") as bar:
                self.advance(steps, bar.update)
        else:
            self.advance(steps)
        self.check()

    def advance(self, steps: int, report: Callable[[int], object] | None = None) -> None:
        """Like `run`, without its last check of the fluid. `report` gets each count of steps."""
        advance(self, self._host, steps, report)

    def gather(self) -> None:
        """Under MPI with gather=False, bring the particles to rank 0. All ranks must call it."""
        self.engine.gather()

    def check(self) -> None:
        """Raise an `InstabilityError` if the run has blown up, and warn if it has strayed."""
        found = self._host.check()
        for text in found if self._host.ranks.is_root else ():
            warnings.warn(text, FluidWarning, stacklevel=3)

    def __getstate__(self) -> dict[str, Any]:
        """A copy gets the callback but no writers, since two runs must not write one file."""
        machine = copy.copy(self._host.machine)
        return {"state": self.state(), "machine": machine, "callback": self.callback}

    def __setstate__(self, parts: dict[str, Any]) -> None:
        self._take_up(**parts, writers=())

    def budget(self) -> Budget:
        """The totals of mass and momentum."""
        return take_budget(self.engine)

    def stress(self, part: str = "total") -> np.ndarray:
        """The box's mean deviatoric stress (3, 3) in the last step: 2 μ ⟨E⟩ + Σ stresslets / V.

        Entry (i, j) is the force along i on a plane whose normal is j. External torques T add the
        antisymmetric part ε_ijk T_k / 2V. Under MPI, all ranks must ask together.

        Args:
            part: "total", which is "hydrodynamic" (with lubrication) and "contact" (the repulsion).
                Or "fluctuating": the fluid's own thermal stress, which the total leaves out.
        """
        return mean.mean_stress(self.engine, checks.choice("part", part, mean.PARTS))

    def advice(self) -> list[str]:
        """What in the settings is likely to spoil the result."""
        return self.engine.setup.advice(self.engine.bodies.table)

    def state(self, fluid: bool = True) -> State:
        """A copy of all that the run needs to continue. The fluid is nearly all of its size."""
        with self._host.interrupt:
            self.check()
            state = self._host.snapshot(fluid)
        state.callback_every = self.callback_every if self.callback else None
        return state

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a lossless checkpoint, which replaces an older one only once it is whole."""
        from squirm.storage import checkpoint  # HDF5 is slow to import

        state, host = self.state(fluid=False), self._host

        def secure() -> None:
            for writer in self.writers:
                writer.secure()

        with host.interrupt:
            host.ranks.on_root(secure)
            checkpoint.write(
                Path(path),
                state,
                [host.engine.lattice.populations, *host.engine.fields.values()],
                host.ranks,
            )

    def provenance(self) -> dict[str, Any]:
        """The case, settings, units and version, as every output carries them."""
        return self._state.provenance(self.solids, self.engine.needs.largest_push)

    def in_force(self) -> dict[str, dict[str, float]]:
        """What was applied in the last step, by table and column, in the output's units."""
        fluid = self.engine.fluid
        forces = {
            f"force_{k}": (f, "force_density") for k, f in zip("xyz", fluid.force, strict=True)
        }
        frames = {"fluid": {"viscosity": (self.engine.viscosity, "viscosity"), **forces}}
        frames |= {f.table: f.frame(self.engine) for f in self.engine.features if f.table}
        return {
            table: {
                name: value * scale(self, quantity) for name, (value, quantity) in frame.items()
            }
            for table, frame in frames.items()
        }

    @property
    def engine(self) -> Engine:
        """The machinery, for benchmarks and tests. It may change in any release."""
        return self._host.engine

    @property
    def _state(self) -> State:
        return self._host.state

    @property
    def fluid(self) -> Fluid:
        return self._state.conditions.fluid

    @property
    def shear_rate(self) -> float:
        return self.box.shear_rate

    @shear_rate.setter
    def shear_rate(self, rate: float) -> None:
        self._state.conditions.box = dataclasses.replace(self.box, shear_rate=rate)

    @property
    def shear_offset(self) -> float:
        """By how much the box above this one has slid along x, since the start."""
        return float(self.engine.status["offset"])

    @property
    def gravity(self) -> Sequence[float]:
        return self._state.conditions.gravity

    @property
    def contact(self) -> Repulsion | str | None:
        return self._state.conditions.contact

    @property
    def warnings(self) -> list[str]:
        """The `FluidWarning`s given so far. Each cause gets one."""
        return list(self._state.warnings.values())

    @property
    def notes(self) -> dict[str, Any]:
        """Your own numbers, text, arrays, lists and dicts, which checkpoints keep."""
        return self._state.notes

    @property
    def step(self) -> int:
        return self.engine.clock.step

    @property
    def box(self) -> Box:
        return self._state.box

    @property
    def particles(self) -> Particles:
        return Particles(self._host)

    @property
    def solids(self) -> Solids:
        return Solids(self._host)

    @property
    def bonds(self) -> BondArrays:
        return BondArrays(self._host)

    @property
    def solute(self) -> SoluteArrays | None:
        return SoluteArrays(self._host) if "solute" in self._state.conditions.parts else None

    @property
    def tracers(self) -> TracerArrays:
        return TracerArrays(self._host)

    @property
    def potentials(self) -> tuple[Part, ...]:
        """Assign a new list to change them."""
        return self._state.conditions.parts.get("potentials", ())

    @potentials.setter
    def potentials(self, potentials: Iterable[Part]) -> None:
        _give(self._state, "potentials", potentials)

    @property
    def flow(self) -> Flow:
        return Flow(self._host)

    @property
    def repulsion(self) -> Repulsion | None:
        """The repulsion in use, which for `contact="auto"` is that of the strongest contact."""
        return self._state.strongest_repulsion(self.engine.needs.largest_push)

    @property
    def body_force(self) -> np.ndarray:
        """The whole uniform force per volume, with the parts for balance and for zero flux."""
        return self.engine.status["force"].copy()

    @property
    def coupling(self) -> str:
        return self._state.scheme.coupling

    @property
    def precision(self) -> str:
        return self._state.scheme.precision

    @property
    def lubrication(self) -> bool:
        return self._state.scheme.lubrication

    @property
    def renew_every(self) -> int:
        return self._state.scheme.steps_between_renewals

    @property
    def seed(self) -> int:
        return self._state.scheme.seed

    @property
    def device(self) -> str:
        return self._host.machine.device

    @property
    def target(self) -> str:
        """Which generated kernels run: avx512, avx2, neon, portable or cuda."""
        return self.engine.memory.backend.target

    @property
    def method(self) -> dict[str, str]:
        """The `description` of the fluid's method, and a `digest` that tells it from any other."""
        return dict(self._state.method)

    @property
    def threads(self) -> int:
        return self.engine.memory.threads

    @threads.setter
    def threads(self, threads: int) -> None:
        self.engine.memory.fix_threads(checked_threads(threads))
        self._host.machine.threads = self.engine.memory.wanted_threads

    @property
    def survives_fork(self) -> bool:
        """Whether a forked process can go on with this run. Under MPI or on a GPU it cannot."""
        return self._host.ranks.communicator is None and self.engine.memory.backend.survives_fork

    @property
    def ranks(self) -> tuple[int, ...]:
        """The number of blocks along each axis."""
        return self.engine.lattice.block.split

    @property
    def units(self) -> Units | None:
        return self._state.units

    def __repr__(self) -> str:
        return display.as_text(self)

    def _repr_html_(self) -> str:
        return display.as_html(self)
