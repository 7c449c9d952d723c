"""The bodies in a rank's memory: its particles, then the solids, then any images."""

import math

import numpy as np

from squirm.backends.layout import record
from squirm.engine.bodies import contacts, solids
from squirm.engine.bodies.crowd import Census, Crowd
from squirm.engine.bodies.lists import make_lists
from squirm.engine.bodies.neighbours import Neighbours
from squirm.engine.bodies.tiling import SEAM_TRAVEL_LIMIT, Tiling
from squirm.engine.fluid.lattice import Lattice
from squirm.engine.links import room
from squirm.engine.parallel.routes import Seams
from squirm.engine.setup import Setup
from squirm.method import CONSTANTS, Q

WARP = 32


class Bodies:
    """Under MPI, all ranks must call each method together."""

    def __init__(
        self, lattice: Lattice, crowd: Crowd, census: Census, tiling: Tiling, seams: Seams | None
    ) -> None:
        self.lattice, self.crowd, self.census = lattice, crowd, census
        self.memory, self.tiling, self.seams = lattice.memory, tiling, seams
        self.neighbours, block = Neighbours(self.memory, tiling), lattice.block
        self._table: np.ndarray | None = None
        if 0 < census.most_links < CONSTANTS["LARGEST_TEAM"]:
            self.memory.backend.team_size = WARP * math.ceil(census.most_links / WARP)
        self.memory.set(
            counts_solids=crowd.ranks.is_root,
            travel_limit=SEAM_TRAVEL_LIMIT if seams else tiling.travel_limit,
            travel_axes=block.has_ghosts if block.has_ghosts.any() else 1,
        )

    def place(self, setup: Setup, contact_reach: float, halo: float) -> None:
        census, block, self.halo = self.census, self.lattice.block, halo
        powers = self.memory.options.table_degree + 1
        self.memory.store("slip_tables", census.slip_tables[..., :powers, :powers])
        self.solid_count, self.contact_reach = len(setup.geometry.solids), contact_reach
        self.renew_every = setup.state.scheme.steps_between_renewals if census.count else 1
        self.memory.set(renew_every=self.renew_every)
        self.cropping = solids.Cropping(block, census.widest, census.most_elongated, contact_reach)
        arrays = solids.to_records(setup.geometry, self.cropping if census.count else None)
        fixed = arrays.pop("bodies")
        fixed["id"] = census.count + np.arange(len(fixed))
        for name, array in arrays.items():
            self.memory.store(name, array)
        setup.release_solids(keeps_shapes=self.crowd.is_everywhere or self.crowd.ranks.is_root)
        self._install(self.crowd.first_share(setup.particles, self.tiling, block), fixed)

    @property
    def solid_rows(self) -> slice:
        return slice(len(self.lists.active), len(self.lists.active) + self.solid_count)

    @property
    def solids(self) -> np.ndarray:
        return self.memory.read("bodies", self.solid_rows)

    @property
    def local(self) -> np.ndarray:
        return self.memory.read("bodies", slice(len(self.lists.active)))

    @property
    def table(self) -> np.ndarray:
        """All particles. Ranks need not ask together if nothing has moved since they did."""
        if self._table is None:
            local = self.local
            self._table = self.crowd.gather(local[self.lists.owned]) if self.seams else local
        return self._table

    def forget_table(self) -> None:
        self._table = None

    def take_table(self, wall_velocity: np.ndarray) -> None:
        """Hand what has been changed in it to the kernels."""
        table = self.table
        with self.memory.edit("bodies") as records:
            local = records[: len(self.lists.active)]
            if not np.may_share_memory(local, table):
                local[:] = self.crowd.deal(table, local["id"])
                local["carrier"] = np.arange(len(local))
            if self.solid_count:
                records["motion"][self.solid_rows, :3] = wall_velocity
        self.tiling.copy_images(len(self.lists.outlined))

    def pressed_on_solids(self) -> np.ndarray:
        """The force and torque (n, 6) of the last step's contacts."""
        pressed = contacts.pressed_on_solids(
            self.memory, self.lists, self.neighbours.room, self.tiling.box, self.solid_count
        )
        self.crowd.ranks.add_up(pressed)
        return pressed

    def relist(self) -> None:
        local = self.local
        self._install(local[self.lists.owned] if self.seams else local, self.solids)
        if not self.seams:
            self.forget_table()  # which was a part of the old array

    def share_donors(self) -> None:
        if self.seams:
            self.seams.donors[self.lattice.populations.phase].run()

    def _install(self, particles: np.ndarray, fixed: np.ndarray) -> None:
        """Make new lists, starting from the particles that this rank has owned so far."""
        lattice, memory, tiling, reach = self.lattice, self.memory, self.tiling, self.contact_reach
        if self.seams:
            widest = self.census.widest
            particles = self.crowd.migrate(
                particles, tiling, lattice.block, widest, max(reach, self.halo)
            )
        self.lists = lists = make_lists(tiling, lattice.block, particles)
        records, surfaces = np.concatenate([particles, fixed]), lists.outlined
        records["carrier"] = np.arange(len(records))
        if (images := tiling.images(lists.outlined, lists.laps)) is not None:
            records, surfaces = np.r_[records, images], len(records) + np.arange(len(images))
        records["travel"] = 0
        memory.store("bodies", records)
        memory.allocate("totals", len(records), record("Totals"))
        memory.allocate("trials", 2 * len(records), record("Trial"))
        memory.reserve("owners", memory.length("flags") if len(particles) else 0, np.int32)
        memory.set(particle_count=len(particles), solid_count=len(fixed))
        with memory.edit("status") as status:
            status["stale"] = 0
        room.install(
            memory, lists, lattice.terrain.links, particles, surfaces, lattice.populations.real
        )
        self.neighbours.prepare(particles, fixed, len(lists.owned), reach)
        memory.launch("orient_particles", len(particles))
        tiling.copy_images(len(surfaces))
        memory.launch("place_particles", len(surfaces))
        memory.launch("list_links", len(surfaces) * (Q - 1))
        tiling.join_images(len(lists.touching))
        if self.seams:
            self.seams.follow(lists, particles, self.crowd.peers)
            self.share_donors()
        if lattice.leaps:
            lattice.leaps.forget()
