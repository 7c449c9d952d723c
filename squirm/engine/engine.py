"""A run's memory on its device, and the order of a step."""

import dataclasses
import math
from collections.abc import Callable, Sequence

import numpy as np

from squirm.backends import Backend
from squirm.backends.layout import CODES, REAL, record
from squirm.engine import bodies, footprint, lists, measures, solids, terrain
from squirm.engine.interrupts import HeldInterrupt
from squirm.engine.memory import Memory
from squirm.engine.parallel.block import Block, choose_split
from squirm.engine.parallel.ranks import Ranks
from squirm.engine.parallel.routes import Seams
from squirm.engine.setup import Setup
from squirm.engine.shear import MOST_IMAGES, Shear
from squirm.engine.state import State
from squirm.engine.trouble import fluid_trouble, particle_trouble
from squirm.errors import InstabilityError, SetupError
from squirm.method import CONSTANTS, Q
from squirm.model.contact import WCA, Barrier

OFFSET_MARGIN = 8  # beyond a particle's radius, for its outline and its links' reach
SOLID_STATE = ("load", "supplied")
BOX_STATE = ("flux_force", "fluid_momentum", "supplied")


class Engine:
    """It takes over the setup's state, all but the populations, which `slabs` moves.

    `bodies` has the particles' records, and then the solids'.
    """

    def __init__(
        self,
        setup: Setup,
        backend: Backend,
        ranks: Ranks,
        split: Sequence[int] | None,
        threads: int,
    ) -> None:
        geometry, scheme, particles = setup.geometry, setup.state.scheme, setup.particles
        self.setup, self.geometry, self.scheme, self.ranks = setup, geometry, scheme, ranks
        self.particle_count, self.solid_count = len(particles), len(geometry.solids)
        self.real = REAL[scheme.precision]
        self.step, self.phase = setup.state.step, 0
        self.contact_reach = -1.0
        self.failure: InstabilityError | None = None
        self.interrupt = HeldInterrupt()
        self._applied: object = None
        self._is_torn = False

        box, radius = geometry.box, float(bodies.reaches(particles).max(initial=0))
        split = choose_split(box, ranks.size, 2 * radius, split)
        self.block = Block(
            box, split, ranks.rank, math.ceil(radius) + OFFSET_MARGIN, setup.state.is_sheared
        )
        radii = bodies.link_radii(particles)[:: ranks.size]
        needed = footprint.needed_bytes(self.block.node_count, radii, scheme.precision)
        available = backend.free_memory() // ranks.on_this_host
        ranks.together(lambda: footprint.require_memory(needed, available))

        self.terrain = terrain.survey(geometry, self.block, len(particles))
        self.open_nodes = sum(ranks.all_gather(int(self.terrain.spans["length"].sum())))
        if not self.open_nodes:
            raise SetupError("The solids fill the whole box. A distance is positive in the fluid.")
        self.memory = Memory(backend, threads)
        self._specialise(particles)
        self._allocate_fluid()
        self._allocate_bodies(particles)
        self.seams = self.shear = None
        if setup.state.is_sheared:
            self.shear = Shear(self.memory, self.block, ranks, len(particles))
            self._jump = float(
                setup.state.totals.get("jump", [0 if setup.state.has_begun else box.jump])[0]
            )
            self.memory.set(jump=self._jump)
            with self.memory.edit("status") as status:
                status["offset"] = setup.state.totals.get("offset", 0)
        if ranks.size > 1:
            self.seams = Seams(ranks, self.block, self.terrain, self.memory, self.stride)
        self._items_per_span = int(self.block.size[0]) if backend.target == "cuda" else 1
        self.relist()
        self.share_particles()
        if setup.state.has_begun:
            self._resume(setup.state)
        else:
            self._begin(setup.state.conditions.fluid.velocity)

    def _specialise(self, particles: np.ndarray) -> None:
        """The root compiles first, so that the other ranks find the kernels in the cache."""
        if (options := self.setup.options(particles)) != self.memory.options:
            if self.ranks.size > 1:
                self.ranks.on_root(lambda: self.memory.specialise(options))
            self.ranks.together(lambda: self.memory.specialise(options))
            self._recorded_steps: dict[int, Callable[[], None]] = {}

    def _allocate_fluid(self) -> None:
        memory, block, box = self.memory, self.block, self.geometry.box
        self.stride = footprint.population_stride(block.node_count, self.real)
        memory.allocate("populations", Q * self.stride, self.real)
        memory.allocate("status", 1, record("Status"))
        memory.store("flags", self.terrain.flags)
        memory.allocate("owners", block.node_count if self.particle_count else 0, np.int32)
        memory.store("spans", self.terrain.spans)
        memory.allocate("readings", len(self.terrain.spans), record("Reading"))
        memory.store("offsets", np.concatenate(block.offsets))
        origins = np.cumsum([0, *map(len, block.offsets[:2])]) + block.margin
        memory.set(
            offsets=memory.address("offsets") + origins * block.offsets[0].itemsize,
            stride=self.stride,
            spacing=block.spacing,
            size=box.size,
            periodic=box.periodic,
            zero_flux=np.logical_and(box.periodic, box.zero_flux),
            block_start=block.start,
            stored_start=block.start - block.pad,
            stored_size=block.stored,
            block_size=block.size,
            open_nodes=self.open_nodes,
            seed=self.scheme.seed,
            cutoffs=CONSTANTS["CUTOFFS"] if self.scheme.lubrication else 0,
            cutoff_growth=CONSTANTS["CUTOFF_GROWTH"],
            slip_blur=CONSTANTS["SLIP_BLUR"],
        )

    def _allocate_bodies(self, particles: np.ndarray) -> None:
        memory = self.memory
        arrays = solids.to_records(self.geometry, len(particles) > 0)
        fixed = arrays.pop("bodies")
        images = np.zeros(
            self.setup.state.is_sheared * MOST_IMAGES * len(particles), particles.dtype
        )
        memory.store("bodies", np.concatenate([particles, fixed, images]))
        for name, array in (
            arrays | {"rims": self.terrain.rims, "slip_tables": self.setup.state.slip_tables}
        ).items():
            memory.store(name, array)
        memory.store("solid_cuts", self.terrain.cuts)
        memory.store("solid_bundles", self.terrain.solid_bundles)
        memory.allocate("totals", memory.length("bodies"), record("Totals"))
        memory.allocate("trials", 2 * memory.length("bodies"), record("Trial"))
        memory.set(
            particle_count=len(particles),
            solid_count=len(fixed),
            counts_solids=self.ranks.is_root,
            travel_limit=lists.TRAVEL_LIMIT,
        )

    def _begin(self, velocity: Sequence[float]) -> None:
        with self.memory.edit("bodies") as records, self.memory.edit("status") as status:
            particles = records[: self.particle_count]
            if self.setup.state.is_implicit:
                surplus = particles["covered"] - particles["volume"]
                particles["carried"] = surplus[:, None] * particles["motion"][:, :3]
                particles["carried"][:, 0] -= particles["carried_by_jump"]
            fluid_nodes = self.open_nodes - particles["covered"].sum()
            # What the populations lack, so that the fluid starts at the velocity asked for.
            self.half_kick = fluid_nodes * self._body_force(particles) / 2
            status["fluid_momentum"] = fluid_nodes * np.array(velocity) - self.half_kick
        self.solid_force = np.zeros((self.solid_count, 3))
        self._measures: dict[str, np.ndarray] | None = measures.at_rest(
            self.particle_count, self.solid_count
        )
        self.apply_settings()
        self.memory.set(start_velocity=velocity)
        self.memory.launch("fill_fluid", len(self.terrain.spans))
        self.share_donors()

    def _resume(self, state: State) -> None:
        with self.memory.edit("bodies") as records, self.memory.edit("status") as status:
            for name in SOLID_STATE:
                records[name][self.particle_count :][: self.solid_count] = state.solid_loads[name]
            for name in BOX_STATE:
                status[name] = state.totals[name]
            status["step"] = state.step
        self.half_kick, self.solid_force = state.totals["half_kick"], state.solid_loads["force"]
        self._measures = state.measures or measures.at_rest(
            self.particle_count, self.solid_count, np.nan
        )
        self.apply_settings()

    def state(self) -> State:
        """A copy of the present state, without the populations."""
        found = self.measures()
        self.apply_settings()
        state, fixed, status = (
            self.setup.state.copy(),
            self.solids,
            self.status,
        )
        state.step, state.solids = (
            self.step,
            solids.at_velocities(self.geometry, state.wall_velocity),
        )
        state.particles = bodies.to_arrays(self.particles)
        state.solid_loads = {name: fixed[name].copy() for name in SOLID_STATE}
        state.solid_loads["force"] = self.solid_force.copy()
        state.totals = {name: status[name].copy() for name in BOX_STATE}
        state.totals["half_kick"], state.measures = self.half_kick.copy(), found
        if self.shear:
            state.totals |= {"offset": np.array([status["offset"]]), "jump": np.array([self._jump])}
        return state

    @property
    def bodies(self) -> np.ndarray:
        return self.memory.read("bodies")

    @property
    def particles(self) -> np.ndarray:
        return self.bodies[: self.particle_count]

    @property
    def solids(self) -> np.ndarray:
        return self.bodies[self.particle_count :][: self.solid_count]

    @property
    def offset(self) -> float:
        """By how much the box above this one is shifted."""
        return float(self.status["offset"]) if self.shear else 0.0

    @property
    def jump(self) -> float:
        """How much faster it moved in the last step."""
        return self._jump if self.shear else 0.0

    @property
    def status(self) -> np.void:
        return self.memory.read("status")[0]

    def _body_force(self, particles: np.ndarray) -> np.ndarray:
        """Without walls to take it up, the particles' net force would accelerate everything."""
        balanced, force = all(self.geometry.box.periodic), self.setup.state.conditions.fluid.force
        return force - balanced * bodies.net_force(particles) / self.open_nodes

    def apply_settings(self) -> None:
        """Hand what a user has changed to the kernels."""
        state = self.setup.state
        present = (
            *vars(state.conditions).values(),
            *(v.tobytes() for v in state.changeable_arrays),
        )
        if present != self._applied:
            self.setup.require_compatible()
            bodies.check_settings(state.settings, state.particles["aspect"])
            solids.at_velocities(self.geometry, state.wall_velocity)
            self._tear()
            self._configure(state)
            self._applied, self._is_torn = present, False

    def _configure(self, state: State) -> None:
        with self.memory.edit("bodies") as records:
            if self.shear:
                bodies.change_jump(
                    records[: self.particle_count], state.box, state.box.jump - self._jump
                )
                self._jump = state.box.jump
                self.memory.set(jump=self._jump)
            self.setup.apply_settings(particles := records[: self.particle_count])
            records["motion"][self.particle_count :, :3][: self.solid_count] = state.wall_velocity
        before = self.memory.options
        self._specialise(particles)
        match repulsion := state.repulsion:
            case WCA():
                law, length, scale = "REPEL_WCA", repulsion.sigma, repulsion.epsilon
            case Barrier():
                law, length, scale = "REPEL_BARRIER", repulsion.reach, repulsion.strength
            case _:
                law, length, scale = "REPEL_NONE", 0, 0
        repulsion_reach = repulsion.reach if repulsion else 0
        reach = max(repulsion_reach, CONSTANTS["LONGEST_LINK"])  # no film acts beyond a link
        self.memory.set(
            viscosity=state.conditions.fluid.viscosity,
            magic=CONSTANTS["MAGIC"][state.link_rule],
            temperature=state.conditions.fluid.temperature,
            density_tolerance=self.setup.density_tolerance,
            force=self._body_force(particles),
            repulsion_law=CODES[law],
            repulsion_length=length,
            repulsion_scale=scale,
            repulsion_reach=repulsion_reach,
            contact_reach=reach,
        )
        self.memory.launch("apply_settings", 1)
        self.memory.launch("copy_images", bool(self.shear) * len(self.lists.outlined))
        if reach != self.contact_reach or before != self.memory.options:
            self.contact_reach = reach
            self.relist()

    def share_donors(self) -> None:
        if self.seams:
            self.seams.donors[self.phase].run()

    def share_particles(self) -> None:
        """Give every rank the owners' records of all particles."""
        if self.seams:
            held, owned = self.bodies, self.lists.owned
            for indices, records in self.ranks.all_gather((owned, held[owned])):
                held[indices] = records

    def relist(self) -> None:
        with self.memory.edit("bodies") as records, self.memory.edit("status") as status:
            records["travel"] = status["stale"] = status["offset_travel"] = 0
            particles = records[: self.particle_count]
        geometry = (
            dataclasses.replace(self.geometry, offset=self.offset) if self.shear else self.geometry
        )
        self.lists = lists.make_lists(
            geometry, self.block, self.ranks.rank, particles, max(self.contact_reach, 0)
        )
        launch, outlined = self.memory.launch, self.lists.outlined
        records = self.shear.make_images(self.lists) if self.shear else outlined
        lists.install(self.memory, self.lists, self.terrain, particles, records, self.real)
        if self.shear:
            launch("orient_parents", len(self.lists.touching))
            launch("copy_images", len(outlined))
        launch("place_particles", len(outlined))
        launch("list_links", len(outlined) * (Q - 1))
        if self.shear:
            launch("join_images", len(self.lists.touching))
        self._recorded_steps = {}
        has_pairs = any(self.ranks.all_gather(self.lists.has_pairs))
        self.passes = CONSTANTS["JACOBI_PASSES"] if has_pairs else 1
        if self.seams:
            self.seams.follow(self.lists, particles)
            self.share_donors()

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
        self._measures = None
        for _ in range(steps):
            if self.step % lists.POLL_EVERY == 0 and self.particle_count and self._poll():
                self.share_particles()
                self.relist()
            self._take_step()
            if self.seams and self.step % lists.POLL_EVERY:
                continue
            if self.is_interrupted():
                break
        self._poll()
        self.share_particles()
        self.solid_force = self._solid_forces()
        self._is_torn = False

    def is_interrupted(self) -> bool:
        """On any rank."""
        if not self.seams:
            return self.interrupt.is_pending
        count = np.array([int(self.interrupt.is_pending)])
        self.ranks.add_up(count)
        self.interrupt.is_pending |= bool(count[0])
        return bool(count[0])

    def _take_step(self) -> None:
        """Without messages, a step is the same launches in each phase until the lists change."""
        if self.seams:
            self._launch_step()
        else:
            if self.phase not in self._recorded_steps:
                self._recorded_steps[self.phase] = self.memory.record(self._launch_step)
            self._recorded_steps[self.phase]()
        self.step, self.phase = self.step + 1, 1 - self.phase
        self.share_donors()

    def _launch_step(self) -> None:
        launch, seams, phase = self.memory.launch, self.seams, self.phase
        touching, shear = len(self.lists.outlined), self.shear
        bundles = len(self.terrain.bundles) + touching * (Q - 1)
        border = self.terrain.border_spans * self._items_per_span
        interior = len(self.terrain.spans) * self._items_per_span - border

        launch("move_particles", len(self.lists.active))
        if shear:
            launch("advance_plane", 1)
            launch("move_images", touching)
        launch("cover_nodes", touching, phase)
        launch("refill_nodes", touching, phase)
        launch("mark_bundles", touching)
        launch("renew_links", bundles, phase)
        launch("keep_lagged", bundles, phase)

        launch("sweep", border, phase)
        if seams:
            seams.stream[phase].start()
            seams.reach[phase].start()
        launch("sweep", interior, phase, first=border)
        if seams:
            seams.stream[phase].finish()
            seams.reach[phase].finish()
        if shear:
            shear.cross(phase)

        launch("reflect_links", bundles, phase)
        launch("total_links", self.solid_count + touching)
        self._solve_motion()
        launch("close_links", bundles, phase)
        launch("seal_rims", len(self.terrain.rims), phase)

        if self.geometry.box.zero_flux:
            launch("tally_flux", 1)
            if seams:
                self.ranks.add_up(self.status["tally"])
        launch("end_step", 1)

    def _solve_motion(self) -> None:
        launch, seams = self.memory.launch, self.seams
        owned, active = len(self.lists.owned), len(self.lists.active)
        if self.shear:
            launch("join_images", len(self.lists.touching))
        if seams:
            seams.totals.run()
            self.ranks.add_up(
                self.memory.numbers("totals")[self.particle_count :][: self.solid_count]
            )
        launch("start_trials", self.solid_count + active)
        launch("prepare_solve", owned)
        for passes_left in reversed(range(self.passes)):
            launch("relax_motion", owned, passes_left)
            if seams:
                seams.trials[(passes_left + 1) % 2].run()
        launch("balance_books", owned)
        launch("adopt_motion", active)
        if self.shear:
            launch("steer_images", len(self.lists.outlined))

    def _poll(self) -> bool:
        """Raise if a particle is in trouble on any rank. Returns whether the lists are stale."""
        status = self.status
        signals = np.array([status["trouble"], status["stale"]])
        self.ranks.add_up(signals)
        if signals[0]:
            self._fail(
                particle_trouble(
                    self.particles,
                    dataclasses.replace(self.geometry, offset=self.offset),
                    self.scheme,
                )
            )
        return bool(signals[1])

    def check_fluid(self) -> tuple[float, float]:
        """Raise if it has blown up. Returns the sums of its readings, over the open nodes."""
        self.require_sound()
        self.memory.launch("check_fluid", len(self.terrain.spans), self.phase)
        blown_up, readings = self.status["blown_up"], self.memory.read("readings")
        sums = (0, 0) if blown_up else (readings["excess"].sum(), readings["strayed"].sum())
        found = np.array([blown_up, *sums], float)
        self.ranks.add_up(found)
        if found[0]:
            self._poll()
            self._fail(
                fluid_trouble(self.step, self.terrain.spans[blown_up - 1]) if blown_up else None
            )
        return found[1] / self.open_nodes, found[2] / self.open_nodes

    def _fail(self, found: InstabilityError | None) -> None:
        reports = [r for r in self.ranks.all_gather(found) if r is not None]
        self.share_particles()
        self.failure = min(reports, key=lambda report: report.step)
        raise self.failure

    def _solid_forces(self) -> np.ndarray:
        """The fluid's force on each solid in the last step, and what particles press on it."""
        pressed = np.zeros((self.solid_count, 3))
        if self.solid_count and self.particle_count:
            _, contacts = measures.contacts_with_solids(
                self.memory, self.lists, self.particle_count
            )
            np.subtract.at(
                pressed, contacts["partner"] - self.particle_count, contacts["load"][:, :3]
            )
            self.ranks.add_up(pressed)
        return self.solids["load"][:, :3] + pressed

    def measures(self) -> dict[str, np.ndarray]:
        """Of the last step. Under MPI, all ranks must ask together."""
        if self._measures is None:
            self.require_sound()
            counts, box = (self.particle_count, self.solid_count), self.geometry.box
            self._measures = measures.measure(
                self.memory, self.lists, self.ranks, box, counts, 1 - self.phase
            )
        return self._measures
