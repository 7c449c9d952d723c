"""A run's memory on its device: made from a Setup, and read back as a State."""

import functools
import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from squirm.backends import Backend
from squirm.backends.layout import REAL, Options, record
from squirm.engine import footprint
from squirm.engine.bodies import contacts, records, settings, solids
from squirm.engine.bodies.crowd import Census, Crowd
from squirm.engine.bodies.placement import Bodies
from squirm.engine.clock import Clock
from squirm.engine.fluid.field import Field, Slabs
from squirm.engine.fluid.lattice import FLOW_VALUES, Lattice
from squirm.engine.interrupts import HeldInterrupt
from squirm.engine.memory import Memory
from squirm.engine.parallel.block import Block, choose_split
from squirm.engine.parallel.routes import Seams
from squirm.engine.setup import Setup
from squirm.engine.state import State
from squirm.method import CONSTANTS
from squirm.model import checks, pores

MARGIN = 8  # of nodes beyond a particle's radius, for its outline and its links' reach
SOLID_BOOKS = ("load", "supplied")


class Engine:
    """It takes over the setup's state. Under MPI, all ranks must call each method together.

    `last_step` holds what has been measured of the last step, until the next is taken.
    """

    def __init__(
        self,
        setup: Setup,
        backend: Backend,
        crowd: Crowd,
        split: Sequence[int] | None,
        threads: int,
        interrupt: HeldInterrupt,
    ) -> None:
        state, ranks, box = setup.state, crowd.ranks, setup.geometry.box
        self.setup, self.ranks, self.memory = setup, ranks, Memory(backend, threads)
        self.memory.allocate("status", 1, record("Status"))
        self.memory.set(seed=state.scheme.seed)
        self._plan(setup.particles, crowd)

        census = crowd.from_table(lambda: Census.of(setup, ranks.size))
        split = choose_split(box, ranks.size, 2 * census.widest, split)
        tiling = self.needs.tiling(self.memory, box)
        block = Block(box, split, ranks.rank, math.ceil(census.widest) + MARGIN, tiling.is_open)
        needed = footprint.needed_bytes(block.node_count, census.sample, state.scheme.precision)
        ranks.together(
            lambda: footprint.require_memory(needed, backend.free_memory() // backend.sharers)
        )
        self.lattice = Lattice(
            self.memory, block, ranks, setup.geometry, REAL[state.scheme.precision]
        )
        seams = Seams(self.lattice.populations, self.lattice.terrain) if ranks.size > 1 else None
        self.bodies = Bodies(self.lattice, crowd, census, tiling, seams)
        self.clock = Clock(self, state.step, interrupt)

        self._is_unbounded = bool(census.count) and all(box.periodic) and all(self.open_axes)
        self.fields: dict[str, Field] = {}  # that features add
        for feature in self.features:
            feature.attach(self)
        with self.memory.edit("status") as status:
            status["step"] = state.step
            for name in set(self._books) & set(state.totals):
                status[name] = state.totals[name]
        self._specialise()
        for name, field in self.fields.items():
            ranks.together(functools.partial(field.load, state.fields.pop(name)))
        self.bodies.place(setup, contacts.contact_reach(state.repulsion), self.needs.halo)
        self._follow()
        self.last_step = dict(state.measures)
        if state.has_begun:
            self._resume(state)
        else:
            self._begin(state.conditions.fluid.velocity)
        self.bodies.share_donors()

    @functools.cached_property
    def open_axes(self) -> list[bool]:
        """Those along which fluid can flow through the box. Ask before the solids are released."""
        return self.ranks.from_root(lambda: pores.open_axes(self.setup.geometry))

    def _plan(self, particles: np.ndarray, crowd: Crowd) -> None:
        """Give every rank what follows from the settings of all particles."""
        setup = self.setup
        self.needs, used, setup.state.picked_barrier = crowd.from_table(
            lambda: (
                setup.needs(particles),
                [f.name for f in setup.features],
                setup.state.picked_barrier,
            )
        )
        self.features = [feature for feature in setup.known if feature.name in used]

    def _specialise(self) -> bool:
        """Whether the kernels changed. The root compiles first, and the others find its work."""
        if (options := Options(**self.needs.options)) == self.memory.options:
            return False
        if self.ranks.size > 1:
            self.ranks.on_root(lambda: self.memory.specialise(options))
        self.ranks.together(lambda: self.memory.specialise(options))
        return True

    @property
    def _books(self) -> list[str]:
        return ["supplied", *(name for feature in self.features for name in feature.books)]

    def _begin(self, velocity: Sequence[float]) -> None:
        bodies = self.bodies
        with self.memory.edit("bodies", slice(len(bodies.lists.active))) as particles:
            if self.needs.options["implicit"]:
                surplus = particles["covered"] - particles["buried"] - particles["volume"]
                particles["carried"] = surplus[:, None] * particles["motion"][:, :3]
        # What the populations lack, so that the fluid starts at the velocity asked for.
        self.half_kick = self.fluid_nodes() * self._body_force(self.setup.particles) / 2
        self.last_step["solid_force"] = np.zeros((bodies.solid_count, 3))
        for feature in self.features:
            feature.begin(self)
        self.configure()
        self.memory.set(start_velocity=velocity)
        self.memory.launch("fill_fluid", len(self.lattice.terrain.spans))
        for feature in self.features:
            feature.start(self)

    def _resume(self, state: State) -> None:
        with self.memory.edit("bodies", self.bodies.solid_rows) as fixed:
            for name in SOLID_BOOKS:
                fixed[name] = state.solid_loads[name]
        self.half_kick, self.last_step["solid_force"] = (
            state.totals["half_kick"],
            state.solid_loads["force"],
        )
        self.configure()
        source, state.populations = state.populations, None
        assert source is not None
        self.ranks.together(lambda: self.lattice.populations.load(source))

    def _body_force(self, particles: np.ndarray) -> np.ndarray:
        """Without walls to take it up, the particles' net force would accelerate everything."""
        setup, nodes = self.setup, self.lattice.open_nodes
        net = self.bodies.crowd.from_table(lambda: settings.net_force(particles))
        return setup.state.conditions.fluid.force - self._is_unbounded * net / nodes

    def configure(self) -> None:
        """Hand the State's settings to the kernels: for a new run, a resume or a change."""
        state, bodies = self.setup.state, self.bodies
        with self.clock.unbroken():
            table = bodies.table
            for feature in self.features:
                feature.change(self, table)
            self.setup.apply_settings(table)
            self._plan(table, bodies.crowd)
            force, is_different = self._body_force(table), self._specialise()
            bodies.take_table(state.wall_velocity)
            contacts.set_contacts(self.memory, state.repulsion, state.scheme.lubrication)
            self.memory.set(
                viscosity=state.viscosity,
                magic=CONSTANTS["MAGIC"][self.needs.link_rule],
                density_tolerance=self.needs.density_tolerance,
                force=force,
            )
            self.memory.launch("apply_settings", 1)
            self.fluid, self.viscosity = state.conditions.fluid, state.viscosity  # in force
            for feature in self.features:
                feature.configure(self)
            reaches = contacts.contact_reach(state.repulsion), self.needs.halo
            if reaches != (bodies.contact_reach, bodies.halo) or is_different:
                bodies.contact_reach, bodies.halo = reaches
                self.relist()

    def take_directly(self, names: Iterable[str]) -> None:
        """Hand over settings from which nothing else follows."""
        state, bodies = self.setup.state, self.bodies
        rows = [self.setup.direct_rows[name] for name in sorted(names)]
        bodies.crowd.from_table(lambda: settings.check(state.settings, rows))
        settings.copy_members(bodies.table, state.settings, rows)
        bodies.take_table(state.wall_velocity)

    def keep_last_step(self) -> None:
        """Measure what a State has of it, before a change to the kernels' memory."""
        self.solid_force()
        for feature in self.features:
            feature.keep(self)

    def state(self) -> State:
        """A copy of the present state, without the populations."""
        self.keep_last_step()
        state, fixed, status = self.setup.state.copy(), self.bodies.solids, self.status
        state.solids = solids.at_velocities(self.setup.geometry, state.wall_velocity)
        state.step, state.particles = (
            self.clock.step,
            records.to_arrays(self.bodies.table, self.setup.members),
        )
        state.measures = {name: values.copy() for name, values in self.last_step.items()}
        state.solid_loads = {name: fixed[name].copy() for name in SOLID_BOOKS}
        state.solid_loads["force"] = state.measures.pop("solid_force")
        state.totals = {name: np.array(status[name], ndmin=1) for name in self._books}
        state.totals["half_kick"] = self.half_kick.copy()
        for feature in self.features:
            feature.store(self, state)
        return state

    def advance(self, steps: int) -> None:
        self.clock.require_sound()
        self.last_step = {}
        self.bodies.forget_table()
        self.clock.advance(steps)

    def relist(self) -> None:
        self.bodies.relist()
        self._follow()

    def _follow(self) -> None:
        for feature in self.features:
            feature.follow(self)

    @property
    def status(self) -> np.void:
        return self.memory.read("status")[0]

    def fluid_nodes(self) -> float:
        local = self.bodies.local
        covered = (local["covered"] - local["buried"])[self.bodies.lists.owned].sum()
        return self.lattice.open_nodes - sum(self.ranks.all_gather(covered))

    def in_box(self, points: Any) -> tuple[np.ndarray, tuple[int, ...]]:
        """A user's points (..., 3) as rows in the box, and the shape of an answer for each."""
        given, box = checks.points("points", points), self.setup.geometry.box
        places = self.bodies.tiling.wrap(given.reshape(-1, 3))
        if not all(box.periodic):
            for index in np.flatnonzero(((places < 0) | (places > box.size)).any(axis=1))[:1]:
                raise checks.refuse(
                    f"points[{index}]", places[index].tolist(), "give one inside the box"
                )
        return places, given.shape[:-1]

    def flow(self, plane: int | None = None) -> Slabs:
        """The velocity, which inside a particle is its own, the excess density and the flags."""
        inside = [("export_particle_flow", len(self.bodies.lists.outlined))]
        return self.lattice.populations.export("flow", FLOW_VALUES, plane, inside)

    def solid_force(self) -> np.ndarray:
        """The fluid's force on each solid in the last step, and what particles press on it."""
        if "solid_force" not in self.last_step:
            loads = self.bodies.solids["load"] + self.bodies.pressed_on_solids()
            self.last_step["solid_force"] = loads[:, :3]
        return self.last_step["solid_force"]

    def gather(self) -> None:
        """Afterwards, one rank can read the particles and the solids' forces by itself."""
        if self.bodies.seams:
            _ = self.bodies.table, self.solid_force()
