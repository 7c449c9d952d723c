"""A run: its settings, callback and writers, around an engine."""

import dataclasses
import html
import os
import warnings
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any, Protocol, runtime_checkable

import numpy as np

from squirm.backends import open_backend
from squirm.backends.kernels import Folder, Kernels, open_kernels
from squirm.backends.machine import default_threads
from squirm.engine import slabs, stress, watch
from squirm.engine.budget import Budget, take_budget
from squirm.engine.crowd import Crowd
from squirm.engine.engine import Engine
from squirm.engine.parallel.ranks import launched_ranks
from squirm.engine.setup import Setup
from squirm.engine.state import State
from squirm.errors import FluidWarning, SetupError, SetupWarning
from squirm.model import checks
from squirm.model.box import Box
from squirm.model.checks import ZERO
from squirm.model.contact import Repulsion
from squirm.model.fluid import Fluid
from squirm.model.particles import Particle
from squirm.model.solids import Shape
from squirm.model.units import Units
from squirm.views import Flow, Particles, Solids

MOST_THREADS = 1024
CHECK_EVERY = 128  # steps between checks of the fluid
CONDITIONS = ("fluid", "gravity", "contact", "box")
CHANGEABLE = (*CONDITIONS, "shear_rate", "callback", "callback_every", "writers", "notes")


@runtime_checkable
class Output(Protocol):
    """What a run asks of a writer. `squirm.output.writer.Writer` is the base of them all."""

    every: int

    def open(self, sim: "Simulation") -> int: ...

    def write(self, sim: "Simulation") -> None: ...

    def secure(self) -> None: ...


class Simulation:
    """Particles and solids in a fluid. Lengths are in cells, times in steps, and the density is 1.

    Args:
        box: A `Box`.
        fluid: A `Fluid`.
        particles: A list of `Squirmer`s and `Sphere`s.
        solids: A list of fixed solids, such as `Wall`, `Tube`, `Obstacle` and `Voxels`.
        coupling: "multireflection", or "bounce-back" for the paper's scheme.
        precision: "double", or "single" for half the memory and twice the speed.
        device: "cpu" or "cuda".
        threads: How many. The default is OMP_NUM_THREADS, or all cores. The bits do not depend
            on it.
        ranks: Under MPI, the number of blocks along each axis. The default has the least surface.
        gather: Under MPI, whether every rank gets all particles when a run returns or a callback
            is due. If not, only rank 0 has them in `sim.particles`, for which all ranks must then
            ask together, and only its list of `particles` counts.
        contact: The repulsion between surfaces: "auto", a `Barrier`, a `WCA` or None.
        lubrication: Whether to add what the lattice misses in gaps below about one cell.
        gravity: In cells a step². It acts on a particle's mass less that of the displaced fluid.
        seed: Of the thermal noise and the random turns. The same seed gives the same bits.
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

    def __init__(
        self,
        box: Box,
        fluid: Fluid,
        particles: Iterable[Particle] = (),
        solids: Iterable[Shape] = (),
        *,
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
        callback: Callable[["Simulation"], object] | None = None,
        callback_every: int = 1,
        writers: Iterable[Output] = (),
        units: Units | None = None,
        kernels: Folder | None = None,
    ) -> None:
        state = State.at_start(
            box,
            fluid,
            particles,
            solids,
            coupling=coupling,
            precision=precision,
            lubrication=lubrication,
            seed=seed,
            contact=contact,
            gravity=gravity,
            units=units,
        )
        state.callback_every = callback_every
        self._take_up(state, device, threads, ranks, gather, kernels, callback, writers)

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
        cls._take_up(sim, state.copy(), device, threads, ranks, gather, kernels, callback, writers)
        return sim

    def _take_up(
        self,
        state: State,
        device: str,
        threads: int | None,
        split: Sequence[int] | None,
        gather: bool,
        kernels: Folder | Kernels | None,
        callback: Callable[["Simulation"], object] | None,
        writers: Iterable[Output],
    ) -> None:
        self._state, ranks = state, launched_ranks()
        opened = ranks.together(lambda: open_kernels(kernels))
        self._machine: dict[str, Any] = {
            "device": device,
            "threads": threads,
            "split": split,
            "gather": gather,
            "kernels": opened,
        }
        self.callback, self.writers = callback, list(writers)
        self.callback_every = 1 if state.callback_every is None else state.callback_every
        self._device = checks.choice("device", device, ("cpu", "cuda"))
        if threads is None:
            threads = default_threads(ranks.on_this_host)
        if checks.whole("threads", threads, 1) > MOST_THREADS:
            raise checks.refuse("threads", threads, "give no more than the machine has cores")
        crowd = Crowd(ranks, checks.flag("gather", gather))
        if not (crowd.is_everywhere or ranks.is_root):
            state.drop_particles()
        setup = ranks.together(lambda: Setup(state, opened))
        backend = ranks.together(
            lambda: open_backend(self._device, opened, ranks.place_on_host, ranks.on_this_host)
        )
        self._engine = engine = Engine(setup, backend, crowd, split, int(threads))
        if state.has_begun:
            source, state.populations = state.populations, None
            if source is None:
                raise SetupError("This state has no fluid. Take it with sim.state(fluid=True).")
            ranks.together(lambda: slabs.import_populations(engine, source))
            engine.share_donors()
        elif ranks.is_root:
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
        if checks.flag("progress", progress) and self._engine.ranks.is_root:
            with warnings.catch_warnings(action="ignore"):  # a notebook without widgets gets text
                from tqdm.auto import tqdm

            with tqdm(total=steps, unit="step") as bar:
                self.advance(steps, bar.update)
        else:
            self.advance(steps)
        self.check()

    def advance(self, steps: int, report: Callable[[int], object] | None = None) -> None:
        """Like `run`, without its last check of the fluid. `report` gets each count of steps."""
        end = self.step + steps
        # A handler of Ctrl-C that does not raise lets the run go on.
        while True:
            with self._engine.interrupt:
                self._engine.require_sound()
                self._write()
                while self.step < end and not self._engine.is_interrupted():
                    start = self.step
                    self._take_stretch(end - start)
                    if report:
                        report(self.step - start)
                self._gather()
            if self.step >= end:
                return

    def _gather(self) -> None:
        if self._engine.crowd.is_everywhere:
            self._engine.gather()

    def _take_stretch(self, most: int) -> None:
        """The steps up to the next callback, frame or check."""
        if self.callback and self.step % self.callback_every == 0:
            self._gather()
            before = self._state.changeable()
            try:
                self.callback(self)
            except BaseException:
                # It will be called again for this step, and must then find what it found now.
                self._state.restore(before)
                raise
        periods = [CHECK_EVERY, *(writer.every for writer in self.writers)]
        periods += [self.callback_every] if self.callback else []
        self._begin_to_shear()
        self._engine.apply_settings()
        self._engine.advance(min(most, *(n - self.step % n for n in periods)))
        if self.step % CHECK_EVERY == 0:
            self.check()
        self._write()

    def _begin_to_shear(self) -> None:
        """Shear needs another layout of the fluid, so a run that had none gets a new engine."""
        if self._state.is_sheared and not self._engine.shear:
            self._engine.setup.require_compatible()
            old, held, state = self._engine, self._state, self.state()
            # The user may hold these arrays, and this callback.
            state.settings, state.notes = held.settings, held.notes
            state.callback_every = self.callback_every
            self._take_up(state, **self._machine, callback=self.callback, writers=self.writers)
            self._engine.interrupt = old.interrupt

    def check(self) -> None:
        """Raise an `InstabilityError` if the run has blown up, and warn if it has strayed."""
        found = watch.check(self._engine, self._state.warnings)
        self._state.warnings |= found
        for text in found.values() if self._engine.ranks.is_root else ():
            warnings.warn(text, FluidWarning, stacklevel=3)

    def __getstate__(self) -> dict[str, Any]:
        """A copy gets the callback but no writers, since two runs must not write one file."""
        return {"state": self.state(), "callback": self.callback, **self._machine}

    def __setstate__(self, parts: dict[str, Any]) -> None:
        self._take_up(**parts, writers=())

    def _write(self) -> None:
        for writer in self.writers:
            writer.open(self)
            if self.step % writer.every == 0:
                self._engine.gather()
                writer.write(self)

    def budget(self) -> Budget:
        """The totals of mass and momentum."""
        return take_budget(self._engine)

    def stress(self, part: str = "total") -> np.ndarray:
        """The box's mean deviatoric stress (3, 3) in the last step: 2 μ ⟨E⟩ + Σ stresslets / V.

        Entry (i, j) is the force along i on a plane whose normal is j. External torques T add the
        antisymmetric part ε_ijk T_k / 2V. Under MPI, all ranks must ask together.

        Args:
            part: "total", "hydrodynamic" (with lubrication) or "contact" (the repulsion).
        """
        return stress.mean_stress(self._engine, checks.choice("part", part, stress.PARTS))

    def advice(self) -> list[str]:
        """What in the settings is likely to spoil the result."""
        return self._engine.setup.advice(self._engine.particles)

    def state(self, fluid: bool = True) -> State:
        """A copy of all that the run needs to continue. The fluid is nearly all of its size."""
        engine = self._engine
        with engine.interrupt:
            self.check()
            state = engine.state()
        state.callback_every = self.callback_every if self.callback else None
        if fluid:
            state.solids = engine.crowd.from_table(lambda: state.solids)
            state.populations = slabs.whole(engine, slabs.own_populations(engine), engine.real)
        return state

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a lossless checkpoint, which replaces an older one only once it is whole."""
        from squirm.storage import checkpoint  # HDF5 is slow to import

        engine, state = self._engine, self.state(fluid=False)

        def secure() -> None:
            for writer in self.writers:
                writer.secure()

        with engine.interrupt:
            engine.ranks.on_root(secure)
            checkpoint.write(Path(path), state, slabs.own_populations(engine), engine.ranks)

    def provenance(self) -> dict[str, Any]:
        """The case, settings, units and version, as every output carries them."""
        return self._state.provenance(self.solids)

    @property
    def engine(self) -> Engine:
        """The machinery, for benchmarks and tests. It may change in any release."""
        return self._engine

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
        return self._engine.offset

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
        """Your own JSON data, which checkpoints keep."""
        return self._state.notes

    @property
    def step(self) -> int:
        return self._engine.step

    @property
    def box(self) -> Box:
        return self._state.box

    @property
    def particles(self) -> Particles:
        return Particles(self._engine, self._state.settings)

    @property
    def solids(self) -> Solids:
        return Solids(self._engine, self._state.wall_velocity)

    @property
    def flow(self) -> Flow:
        return Flow(self._engine)

    @property
    def repulsion(self) -> Repulsion | None:
        """The repulsion in use, which is how `contact="auto"` says what it picked."""
        return self._state.repulsion

    @property
    def body_force(self) -> np.ndarray:
        """The whole uniform force per volume, with the parts for balance and for zero flux."""
        return self._engine.status["force"].copy()

    @property
    def coupling(self) -> str:
        return self._engine.scheme.coupling

    @property
    def precision(self) -> str:
        return self._engine.scheme.precision

    @property
    def lubrication(self) -> bool:
        return self._engine.scheme.lubrication

    @property
    def seed(self) -> int:
        return self._engine.scheme.seed

    @property
    def device(self) -> str:
        return self._device

    @property
    def target(self) -> str:
        """Which generated kernels run: avx512, avx2, neon, portable or cuda."""
        return self._engine.memory.backend.target

    @property
    def method(self) -> dict[str, str]:
        """The `description` of the fluid's method, and a `digest` that tells it from any other."""
        return dict(self._state.method)

    @property
    def threads(self) -> int:
        return self._engine.memory.threads

    @property
    def ranks(self) -> tuple[int, ...]:
        """The number of blocks along each axis."""
        return self._engine.block.split

    @property
    def units(self) -> Units | None:
        return self._state.units

    def _summary(self) -> dict[str, object]:
        contact = f"auto: {self.repulsion}" if self.contact == "auto" else self.contact
        return {
            "box": self.box,
            "fluid": self.fluid,
            "particles": self.particles,
            "solids": self.solids,
            "gravity": self.gravity,
            "coupling": f"{self.coupling}, lubrication {'on' if self.lubrication else 'off'}",
            "contact": contact,
            "method": self.method["description"],
            "kernels": f"{self.target}, {self.precision} precision, {self.threads} threads, "
            f"ranks {self.ranks}",
        }

    def __repr__(self) -> str:
        rows = "".join(f"\n  {name:<10} {value}" for name, value in self._summary().items())
        return f"Simulation at step {self.step}{rows}"

    def _repr_html_(self) -> str:
        entries = [*self._summary().items(), *(("warning", text) for text in self.warnings)]
        cell = '<td style="text-align: left">'
        rows = "".join(f"<tr><th>{k}</th>{cell}{html.escape(str(v))}</td></tr>" for k, v in entries)
        return f"<b>Simulation at step {self.step}</b><table>{rows}</table>"
