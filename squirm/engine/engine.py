"""A run's memory on its device, and what happens between steps."""

import math
from collections.abc import Sequence

import numpy as np

from squirm.backends import Backend
from squirm.backends.layout import CODES, REAL, Options
from squirm.engine import bodies, footprint, lists, measures, solids, terrain, world
from squirm.engine.crowd import Census, Crowd
from squirm.engine.interrupts import HeldInterrupt
from squirm.engine.leaps import Leaps
from squirm.engine.lists import POLL_EVERY
from squirm.engine.memory import Memory
from squirm.engine.neighbours import Neighbours
from squirm.engine.parallel.block import Block, choose_split
from squirm.engine.parallel.routes import Seams
from squirm.engine.setup import Setup
from squirm.engine.shear import Shear
from squirm.engine.state import State
from squirm.engine.step import Step
from squirm.engine.trouble import fluid_trouble, particle_trouble
from squirm.errors import InstabilityError, SetupError
from squirm.method import CONSTANTS, Q

OFFSET_MARGIN = 8  # beyond a particle's radius, for its outline and its links' reach
WARP = 32
SOLID_STATE = ("load", "supplied")
BOX_STATE = ("flux_force", "fluid_momentum", "supplied")


class Engine:
    """It takes over the setup's state, all but the populations, which `slabs` moves.

    The array `bodies` has the records of this rank's particles, and then the solids'. Under MPI,
    all ranks must call each method together.
    """

    def __init__(
        self,
        setup: Setup,
        backend: Backend,
        crowd: Crowd,
        split: Sequence[int] | None,
        threads: int,
    ) -> None:
        state, ranks = setup.state, crowd.ranks
        self.setup, self.scheme, self.ranks, self.crowd = setup, state.scheme, ranks, crowd
        self.box, self.solid_count = setup.geometry.box, len(setup.geometry.solids)
        self.real = REAL[self.scheme.precision]
        self.step, self.phase, self.passes = state.step, 0, 1
        self.failure: InstabilityError | None = None
        self.interrupt = HeldInterrupt()
        self._applied: object = None
        self._is_torn = False

        self.census = census = crowd.from_table(lambda: Census.of(setup, ranks.size))
        split = choose_split(self.box, ranks.size, 2 * census.widest, split)
        margin = math.ceil(census.widest) + OFFSET_MARGIN
        self.block = block = Block(self.box, split, ranks.rank, margin, state.is_sheared)
        needed = footprint.needed_bytes(block.node_count, census.sample, self.scheme.precision)
        available = backend.free_memory() // backend.sharers
        ranks.together(lambda: footprint.require_memory(needed, available))

        self.terrain = terrain.survey(setup.geometry, block)
        self.open_nodes = sum(ranks.all_gather(int(self.terrain.spans["length"].sum())))
        if not self.open_nodes:
            raise SetupError("The solids fill the whole box. A distance is positive in the fluid.")
        if 0 < census.most_links < CODES["LARGEST_TEAM"]:
            backend.team_size = WARP * math.ceil(census.most_links / WARP)
        self.memory = memory = Memory(backend, threads)
        self.stride = world.lay_out(memory, block, self.terrain, self.box, self.scheme)
        memory.set(open_nodes=self.open_nodes, counts_solids=ranks.is_root)
        memory.store("slip_tables", census.slip_tables)
        self.neighbours = Neighbours(memory, self.box)
        self.seams = (
            Seams(ranks, block, self.terrain, memory, self.stride) if ranks.size > 1 else None
        )
        may_leap = backend.target != "cuda" and Leaps.suit(block, self.real)
        self.leaps = Leaps(memory, block, self.terrain) if may_leap else None
        self.shear = None
        if state.is_sheared:
            jump = state.totals.get("jump", [0 if state.has_begun else self.box.jump])[0]
            self.shear = Shear(memory, block, float(jump), state.totals.get("offset", [0])[0])
        self._place_bodies()
        if state.has_begun:
            self._resume(state)
        else:
            self._begin(state.conditions.fluid.velocity)

    def _place_bodies(self) -> None:
        setup, census = self.setup, self.census
        options, repulsion = self.crowd.from_table(
            lambda: (setup.options(setup.particles), setup.state.repulsion)
        )
        self._specialise(options)
        self.contact_reach = world.contact_reach(repulsion)
        self._cropping = solids.Cropping(
            self.block, census.widest, census.most_elongated, self.contact_reach
        )
        arrays = solids.to_records(setup.geometry, self._cropping if census.count else None)
        fixed = arrays.pop("bodies")
        fixed["id"] = census.count + np.arange(len(fixed))
        for name, array in arrays.items():
            self.memory.store(name, array)
        setup.release_solids(keeps_shapes=self.crowd.is_everywhere or self.ranks.is_root)
        self._install(
            self.crowd.first_share(setup.particles, self.box, self.offset, self.block), fixed
        )
        self._table: np.ndarray | None = None

    def _specialise(self, options: Options) -> None:
        """The root compiles first, so that the other ranks find the kernels in the cache."""
        if self.ranks.size > 1:
            self.ranks.on_root(lambda: self.memory.specialise(options))
        self.ranks.together(lambda: self.memory.specialise(options))

    def _begin(self, velocity: Sequence[float]) -> None:
        force = self.crowd.from_table(lambda: self._body_force(self.setup.particles))
        with self.memory.edit("bodies") as records, self.memory.edit("status") as status:
            particles = records[: len(self.lists.active)]
            if self.setup.state.is_implicit:
                surplus = particles["covered"] - particles["volume"]
                particles["carried"] = surplus[:, None] * particles["motion"][:, :3]
                particles["carried"][:, 0] -= particles["carried_by_jump"]
            covered = particles["covered"][self.lists.owned].sum()
            fluid_nodes = self.open_nodes - sum(self.ranks.all_gather(covered))
            # What the populations lack, so that the fluid starts at the velocity asked for.
            self.half_kick = fluid_nodes * force / 2
            status["fluid_momentum"] = fluid_nodes * np.array(velocity) - self.half_kick
        self._solid_force: np.ndarray | None = np.zeros((self.solid_count, 3))
        self._measures: dict[str, np.ndarray] | None = measures.at_rest(
            len(self.setup.particles), self.solid_count
        )
        self.apply_settings()
        self.memory.set(start_velocity=velocity)
        self.memory.launch("fill_fluid", len(self.terrain.spans))
        self.share_donors()

    def _resume(self, state: State) -> None:
        with (
            self.memory.edit("bodies", self._solid_rows) as fixed,
            self.memory.edit("status") as status,
        ):
            for name in SOLID_STATE:
                fixed[name] = state.solid_loads[name]
            for name in BOX_STATE:
                status[name] = state.totals[name]
            status["step"] = state.step
        self.half_kick, self._solid_force = state.totals["half_kick"], state.solid_loads["force"]
        self._measures = state.measures or measures.at_rest(
            len(self.setup.particles), self.solid_count, np.nan
        )
        self.apply_settings()

    def state(self) -> State:
        """A copy of the present state, without the populations."""
        found, force = self.measures(), self.solid_force
        self.apply_settings()
        state, fixed, status = self.setup.state.copy(), self.solids, self.status
        state.solids = solids.at_velocities(self.setup.geometry, state.wall_velocity)
        state.step, state.particles, state.measures = (
            self.step,
            bodies.to_arrays(self.particles),
            found,
        )
        state.solid_loads = {name: fixed[name].copy() for name in SOLID_STATE} | {
            "force": force.copy()
        }
        state.totals = {name: status[name].copy() for name in BOX_STATE}
        state.totals["half_kick"] = self.half_kick.copy()
        if self.shear:
            state.totals |= {"offset": np.array([self.offset]), "jump": np.array([self.jump])}
        return state

    @property
    def _solid_rows(self) -> slice:
        return slice(len(self.lists.active), len(self.lists.active) + self.solid_count)

    @property
    def local_particles(self) -> np.ndarray:
        return self.memory.read("bodies", slice(len(self.lists.active)))

    @property
    def particles(self) -> np.ndarray:
        """The table of all. Ranks need not ask together if nothing has moved since they did."""
        if self._table is None:
            local = self.local_particles
            self._table = self.crowd.gather(local[self.lists.owned]) if self.seams else local
        return self._table

    @property
    def solids(self) -> np.ndarray:
        return self.memory.read("bodies", self._solid_rows)

    @property
    def solid_force(self) -> np.ndarray:
        """The fluid's force on each solid in the last step, and what particles press on it."""
        if self._solid_force is None:
            self._solid_force = self.solids["load"][:, :3] + self._pressed()[:, :3]
        return self._solid_force

    def gather(self) -> None:
        """Afterwards, one rank can read the particles and the solids' forces by itself."""
        if self.seams:
            _ = self.particles, self.solid_force

    def _pressed(self) -> np.ndarray:
        room = self.neighbours.room
        pressed = measures.pressed_on_solids(
            self.memory, self.lists, room, self.box, self.solid_count
        )
        self.ranks.add_up(pressed)
        return pressed

    def measures(self) -> dict[str, np.ndarray]:
        """Of the last step."""
        if self._measures is None:
            self.require_sound()
            count, phase = len(self.setup.particles), 1 - self.phase
            self._measures = measures.measure(
                self.memory, self.lists, self.crowd, count, self._pressed(), phase
            )
        return self._measures

    @property
    def offset(self) -> float:
        """By how much the box above this one is shifted."""
        return float(self.status["offset"]) if self.shear else 0.0

    @property
    def jump(self) -> float:
        return self.shear.jump if self.shear else 0.0

    @property
    def status(self) -> np.void:
        return self.memory.read("status")[0]

    def _body_force(self, particles: np.ndarray) -> np.ndarray:
        """Without walls to take it up, the particles' net force would accelerate everything."""
        balanced, force = all(self.box.periodic), self.setup.state.conditions.fluid.force
        return force - balanced * bodies.net_force(particles) / self.open_nodes

    def apply_settings(self) -> None:
        """Hand what a user has changed to the kernels."""
        state = self.setup.state
        present = (
            *vars(state.conditions).values(),
            *(v.tobytes() for v in state.changeable_arrays),
        )
        has_changed = present != self._applied
        if has_changed if self.crowd.is_everywhere else self.ranks.any(has_changed):
            self.crowd.from_table(self.setup.check_settings)
            self._cropping.require_reach(state.conditions.contact)
            self._tear()
            self._configure(state)
            self._applied, self._is_torn = present, False

    def _configure(self, state: State) -> None:
        table, memory = self.particles, self.memory
        if self.shear:
            bodies.change_jump(table, state.box, state.box.jump - self.jump)
            self.shear.slide_at(state.box.jump)
        self.setup.apply_settings(table)
        options, state.picked_barrier, force = self.crowd.from_table(
            lambda: (self.setup.options(table), state.picked_barrier, self._body_force(table))
        )
        with memory.edit("bodies") as records:
            local = records[: len(self.lists.active)]
            if not np.may_share_memory(local, table):
                local[:] = self.crowd.deal(table, local["id"])
            records["motion"][self._solid_rows, :3] = state.wall_velocity
        is_different, reach = options != memory.options, world.contact_reach(state.repulsion)
        if is_different:
            self._specialise(options)
        world.set_conditions(memory, self.setup, force)
        memory.launch("apply_settings", 1)
        memory.launch("copy_images", bool(self.shear) * len(self.lists.outlined))
        if is_different or reach != self.contact_reach:
            self.contact_reach = reach
            self.relist()

    def share_donors(self) -> None:
        if self.seams:
            self.seams.donors[self.phase].run()

    def relist(self) -> None:
        local = self.local_particles
        self._install(local[self.lists.owned] if self.seams else local, self.solids)
        if not self.seams:
            self._table = None  # which was a part of the old array

    def _install(self, particles: np.ndarray, fixed: np.ndarray) -> None:
        """Make new lists, starting from the particles that this rank has owned so far."""
        memory, launch, block = self.memory, self.memory.launch, self.block
        if self.seams:
            particles = self.crowd.migrate(
                particles, self.offset, block, self.census.widest, self.contact_reach
            )
        self.lists = made = lists.make_lists(self.box, self.offset, block, particles)
        images = self.shear.make_images(made) if self.shear else particles[:0]
        records = np.concatenate([particles, fixed, images])
        records["travel"] = 0
        world.store_bodies(memory, records, len(particles), len(fixed))
        outlined = len(particles) + np.arange(len(images)) if self.shear else made.outlined
        lists.install(memory, made, self.terrain, particles, outlined, self.real)
        self.neighbours.prepare(particles, fixed, len(made.owned), self.contact_reach)
        launch("orient_particles", len(particles))
        launch("copy_images", len(images))
        launch("place_particles", len(outlined))
        launch("list_links", len(outlined) * (Q - 1))
        launch("join_images", bool(self.shear) * len(made.touching))
        per_span = int(block.size[0]) if memory.backend.target == "cuda" else 1
        self._step = Step(
            memory,
            self.terrain,
            made,
            self.neighbours,
            self.seams,
            self.shear,
            per_span,
            self.box.zero_flux,
        )
        if self.seams:
            self.seams.follow(made, particles, self.crowd.peers)
            self.share_donors()
        if self.leaps:
            self.leaps.forget()
        self._needs_neighbours = True

    def require_sound(self) -> None:
        if self.failure:
            raise self.failure
        if self._is_torn:
            message = (
                f"Step {self.step + 1} was broken off, as by a second Ctrl-C, so the fluid is half "
                "updated. Continue from a checkpoint or a copy, or make a new Simulation."
            )
            raise InstabilityError(message, self.step)

    def _tear(self) -> None:
        """Until the flag is cleared again, an exception leaves a run that refuses to go on."""
        self.require_sound()
        self._is_torn = True

    def advance(self, steps: int) -> None:
        """At least one step. It stops early for Ctrl-C."""
        self._tear()
        self._measures = self._solid_force = self._table = None
        end, may_run_ahead = (
            self.step + steps,
            self.memory.backend.target == "cuda" and not self.seams,
        )
        while self.step < end:
            if self.census.count and (self._needs_neighbours or self.step % POLL_EVERY == 0):
                self._look_around()
            if not (may_run_ahead and self._run_ahead(end)):
                for tiles in self._next_steps(end):
                    self._step.take(self.phase, self.passes, tiles)
                    self.step, self.phase = self.step + 1, 1 - self.phase
            if not (self.seams and self.step % POLL_EVERY) and self.is_interrupted():
                break
        self._poll()
        self._is_torn = False

    def _next_steps(self, end: int) -> Sequence[range | None]:
        """One step, or the two of a leap. No poll falls between those."""
        fits = self.step % 2 == 0 and self.step + 2 <= end
        if fits and self.leaps and self.leaps.is_ready(self.local_particles, self.lists.outlined):
            return self.leaps.items
        return [None]

    def _look_around(self) -> None:
        if self._poll():
            self.relist()
        has_pairs = self.ranks.any(self.neighbours.renew())
        self.passes, self._needs_neighbours = CONSTANTS["JACOBI_PASSES"] if has_pairs else 1, False

    def _run_ahead(self, end: int) -> bool:
        """Queue whole graphs on a GPU until its status asks for the host. False if none fits."""
        count = (end - self.step) // POLL_EVERY * (self.step % POLL_EVERY == 0)
        for _ in range(count):
            self._step.take_several(
                self.phase, CONSTANTS["JACOBI_PASSES"] if self.census.count > 1 else 1
            )
            status = self.memory.peek("status")[0]
            if any(status[k] for k in ("stale", "trouble", "overflowed")) or self.is_interrupted():
                break
        if count:
            self.step = int(self.status["step"])  # which leaves out the steps after an overflow
        return count > 0

    def is_interrupted(self) -> bool:
        """On any rank."""
        if self.seams and self.ranks.any(self.interrupt.is_pending):
            self.interrupt.is_pending = True
            return True
        return not self.seams and self.interrupt.is_pending

    def _poll(self) -> bool:
        """Raise if a particle is in trouble on any rank. Returns whether the lists are stale."""
        status = self.status
        signals = np.array([status["trouble"], status["stale"]])
        self.ranks.add_up(signals)
        if signals[0]:
            self._fail(
                particle_trouble(self.local_particles, self.census.count, self.setup, self.offset)
            )
        return bool(signals[1])

    def check_fluid(self) -> tuple[float, float]:
        """Raise if it has blown up. Returns the sums of its readings, over the open nodes."""
        self.require_sound()
        self.memory.launch("check_fluid", len(self.terrain.spans), self.phase)
        self.memory.launch("total_readings", 1)
        status = self.status
        blown_up = status["blown_up"]
        found = np.array([blown_up, status["excess"], status["strayed"]], float)
        self.ranks.add_up(found)
        if found[0]:
            self._poll()
            self._fail(
                fluid_trouble(self.step, self.terrain.spans[blown_up - 1]) if blown_up else None
            )
        return found[1] / self.open_nodes, found[2] / self.open_nodes

    def _fail(self, found: InstabilityError | None) -> None:
        reports = [r for r in self.ranks.all_gather(found) if r is not None]
        self.gather()
        self.failure = min(reports, key=lambda report: report.step)
        raise self.failure
