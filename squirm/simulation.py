"""A run: its set-up, its settings, and its writers."""

import os
import warnings
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np

from squirm import bodies, checks
from squirm.advice import advise
from squirm.backends import open_backend
from squirm.budget import Budget, take_budget
from squirm.checks import ZERO
from squirm.contact import Barrier, Repulsion, pick_barrier
from squirm.engine.engine import Engine
from squirm.engine.lists import positions
from squirm.engine.ranks import launched_ranks
from squirm.engine.scheme import Scheme
from squirm.errors import SetupError, SetupWarning
from squirm.geometry import Geometry
from squirm.machine import default_threads
from squirm.model import Box, Fluid
from squirm.output.writer import Writer
from squirm.particles import Particle
from squirm.shapes import Shape
from squirm.units import Units
from squirm.views import Flow, Particles, Solids

MOST_THREADS = 1024
CHANGEABLE = ("fluid", "gravity", "contact", "callback", "callback_every", "writers", "notes")


class Simulation:
    """Particles and solids in a fluid. `docs/api.md` describes the options.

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
        contact: Repulsion | str | None = "auto",
        lubrication: bool = True,
        gravity: Sequence[float] = ZERO,
        callback: Callable[["Simulation"], object] | None = None,
        callback_every: int = 1,
        writers: Iterable[Writer] = (),
        units: Units | None = None,
    ) -> None:
        given = checks.listed("particles", particles, Particle, "a Squirmer or a Sphere")
        self.fluid, self.gravity, self.contact = fluid, gravity, contact
        self.callback, self.callback_every = callback, callback_every
        self.writers = list(writers)
        self.notes: dict[str, Any] = {}
        scheme, records = Scheme(coupling, precision, lubrication), bodies.to_records(given)
        self._plan(box, solids, records, bodies.to_settings(given), units)
        self._geometry.require_room(positions(records), records["radius"])
        bodies.apply_settings(records, self._settings, self.gravity)
        self._build(scheme, records, device, threads, ranks)
        self._start()
        if launched_ranks().is_root:
            for text in self.advice():
                warnings.warn(text, SetupWarning, stacklevel=2)

    def _plan(
        self,
        box: Box,
        solids: Iterable[Shape],
        records: np.ndarray,
        settings: bodies.Settings,
        units: Units | None,
    ) -> None:
        if not isinstance(units, Units | None):
            raise checks.refuse("units", units, "give a squirm.Units")
        self._box, self._settings, self._units = box, settings, units
        self._geometry = Geometry.build(box, solids, records["radius"].max(initial=0))
        self._solid_force = np.zeros((len(self._geometry.solids), 3))
        self._picked: Barrier | None = None
        self._applied: object = None

    def _build(
        self,
        scheme: Scheme,
        records: np.ndarray,
        device: str,
        threads: int | None,
        split: Sequence[int] | None,
    ) -> None:
        ranks = launched_ranks()
        self._device = checks.choice("device", device, ("cpu", "cuda"))
        if self._device == "cuda" and ranks.size > 1:
            raise SetupError('device="cuda" runs on one GPU. Start it without mpiexec.')
        if threads is None:
            threads = default_threads(ranks.on_this_host)
        self._threads = checks.whole("threads", threads, 1)
        if self._threads > MOST_THREADS:
            raise checks.refuse("threads", threads, "give no more than the machine has cores")
        backend = ranks.together(lambda: open_backend(self._device, scheme.precision))
        self._engine = Engine(self._geometry, scheme, records, backend, ranks, split, self._threads)

    def _start(self) -> None:
        engine = self._engine
        with engine.memory.edit("bodies") as records, engine.memory.edit("status") as status:
            particles = records[: engine.particle_count]
            particles["supplied"] = 0
            if engine.scheme.is_multireflection:
                surplus = particles["covered"] - particles["volume"]
                particles["carried"] = surplus[:, None] * particles["motion"][:, :3]
            fluid_nodes = engine.open_nodes - particles["covered"].sum()
            self._half_kick = fluid_nodes * self._body_force(particles) / 2
            status["fluid_momentum"] = fluid_nodes * np.array(self.fluid.velocity) - self._half_kick
        self._apply_settings()
        engine.fill(self.fluid.velocity)

    def __setattr__(self, name: str, value: Any) -> None:
        if not name.startswith("_"):
            if name not in CHANGEABLE:
                raise AttributeError(
                    f"sim.{name} cannot be set. Make a new Simulation, or change one of: "
                    f"{', '.join(CHANGEABLE)}."
                )
            value = self._checked(name, value)
        super().__setattr__(name, value)

    def _checked(self, name: str, value: Any) -> Any:
        if name == "fluid":
            if not isinstance(value, Fluid):
                raise checks.refuse(name, value, "give a squirm.Fluid")
            if "fluid" in vars(self) and value.velocity != self.fluid.velocity:
                raise SetupError("The fluid's initial velocity is fixed. Make a new Simulation.")
        if name == "contact" and not isinstance(value, Repulsion | None) and value != "auto":
            raise checks.refuse(name, value, 'give "auto", None, a squirm.WCA or a squirm.Barrier')
        if name == "callback" and not (value is None or callable(value)):
            raise checks.refuse(name, value, "give a function that takes the simulation")
        if name == "writers":
            return checks.listed(name, value, Writer, "a writer, such as squirm.TrajectoryCSV")
        if name == "callback_every":
            return checks.whole(name, value, 1)
        return checks.vector(name, value) if name == "gravity" else value

    def _body_force(self, particles: np.ndarray) -> np.ndarray:
        """Without walls to take it up, the particles' net force would accelerate everything."""
        balanced = all(self._geometry.box.periodic)
        return self.fluid.force - balanced * bodies.net_force(particles) / self._engine.open_nodes

    def _flow_speed(self) -> float:
        return self._geometry.fastest(self.fluid.velocity)

    def _apply_settings(self) -> None:
        present = (
            self.fluid,
            self.gravity,
            self.contact,
            [v.tobytes() for v in self._settings.values()],
        )
        if present == self._applied:
            return
        bodies.check_settings(self._settings)
        engine = self._engine
        with engine.memory.edit("bodies") as records:
            particles = records[: engine.particle_count]
            bodies.apply_settings(particles, self._settings, self.gravity)
        if self.contact == "auto" and len(particles):
            picked = pick_barrier(particles, self.fluid.viscosity, self._flow_speed())
            # Never weaker than before: particles may be resting against it.
            self._picked = max(picked, self._picked or picked, key=lambda barrier: barrier.strength)
        engine.configure(self.fluid.viscosity, self._body_force(particles), self.repulsion)
        self._applied = present

    def run(self, steps: int) -> None:
        """Advance. The result does not depend on how the steps are split into calls."""
        self._run_unchecked(checks.whole("steps", steps))
        self._engine.check_fluid()

    def _run_unchecked(self, steps: int) -> None:
        """The engine checks the fluid now and then, but maybe not in the last steps."""
        engine, end = self._engine, self.step + steps
        self._write()
        while self.step < end:
            if self.callback and self.step % self.callback_every == 0:
                self.callback(self)
            self._apply_settings()
            periods = [writer.every for writer in self.writers]
            periods += [self.callback_every] if self.callback else []
            engine.advance(min([end - self.step, *(n - self.step % n for n in periods)]))
            self._solid_force = engine.solid_forces()
            self._write()

    def _write(self) -> None:
        for writer in self.writers:
            writer.open(self)
            if self.step % writer.every == 0:
                writer.write(self)

    def budget(self) -> Budget:
        return take_budget(self._engine, self._half_kick)

    def advice(self) -> list[str]:
        """What in the settings is likely to spoil the result."""
        particles = self._engine.bodies[: len(self.particles)]
        return advise(particles, self.fluid.viscosity, self._flow_speed(), self.coupling)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a lossless checkpoint, which replaces an older one only once it is whole."""
        from squirm.output.checkpoint import save

        save(self, path)

    @property
    def step(self) -> int:
        return self._engine.step

    @property
    def box(self) -> Box:
        return self._box

    @property
    def particles(self) -> Particles:
        return Particles(self._engine, self._settings)

    @property
    def solids(self) -> Solids:
        return Solids(self._geometry.solids, self._solid_force)

    @property
    def flow(self) -> Flow:
        return Flow(self._engine)

    @property
    def repulsion(self) -> Repulsion | None:
        """The repulsion in use, which is how `contact="auto"` says what it picked."""
        return self._picked if isinstance(self.contact, str) else self.contact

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
    def device(self) -> str:
        return self._device

    @property
    def target(self) -> str:
        """Which generated kernels run: avx512, avx2, neon, portable or cuda."""
        return self._engine.memory.backend.target

    @property
    def threads(self) -> int:
        return self._threads

    @property
    def ranks(self) -> tuple[int, ...]:
        """The number of blocks along each axis."""
        return self._engine.block.split

    @property
    def units(self) -> Units | None:
        return self._units

    def __repr__(self) -> str:
        contact = f"auto: {self.repulsion}" if self.contact == "auto" else self.contact
        lines = {
            "box": self.box,
            "fluid": self.fluid,
            "particles": self.particles,
            "solids": self.solids,
            "gravity": self.gravity,
            "coupling": f"{self.coupling}, lubrication {'on' if self.lubrication else 'off'}",
            "contact": contact,
            "kernels": f"{self.target}, {self.precision} precision, {self.threads} threads, "
            f"ranks {self.ranks}",
        }
        rows = "".join(f"\n  {name:<10} {value}" for name, value in lines.items())
        return f"Simulation at step {self.step}{rows}"
