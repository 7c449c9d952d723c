"""The order of a step."""

from collections.abc import Callable
from dataclasses import dataclass, field

from squirm.engine.lists import POLL_EVERY, Lists
from squirm.engine.memory import Memory
from squirm.engine.neighbours import Neighbours
from squirm.engine.parallel.routes import Seams
from squirm.engine.shear import Shear
from squirm.engine.terrain import Terrain
from squirm.method import Q


@dataclass
class Step:
    """The launches for one set of lists. Without messages, they are recorded and replayed."""

    memory: Memory
    terrain: Terrain
    lists: Lists
    neighbours: Neighbours
    seams: Seams | None
    shear: Shear | None
    items_per_span: int
    holds_flux: bool
    _recorded: dict[tuple[int, ...], Callable[[], None]] = field(default_factory=dict)

    def take(self, phase: int, passes: int, tiles: range | None = None) -> None:
        """`tiles` are given in the two steps of a leap."""
        if self.seams or tiles:
            self._launch(phase, passes, tiles)
        else:
            self._replay(lambda: self._launch(phase, passes), phase, passes, 1)
        if self.seams:
            self.seams.donors[1 - phase].run()

    def take_several(self, phase: int, passes: int) -> None:
        """New lists of neighbours and the POLL_EVERY steps for which they hold, in one launch."""

        def launch() -> None:
            self.neighbours.launch()
            for step in range(POLL_EVERY):
                self._launch((phase + step) % 2, passes)

        self._replay(launch, phase, passes, POLL_EVERY)

    def _replay(self, launch: Callable[[], None], *key: int) -> None:
        key += (self.neighbours.room,)
        if key not in self._recorded:
            self._recorded[key] = self.memory.record(launch)
        self._recorded[key]()

    @property
    def _solid_count(self) -> int:
        return len(self.terrain.solid_bundles) - 1

    def _launch(self, phase: int, passes: int, tiles: range | None = None) -> None:
        launch, seams, shear, outlines = (
            self.memory.launch,
            self.seams,
            self.shear,
            len(self.lists.outlined),
        )
        bundles = len(self.terrain.bundles) + outlines * (Q - 1)
        border = self.terrain.border_spans * self.items_per_span
        interior = len(self.terrain.spans) * self.items_per_span - border

        launch("move_particles", len(self.lists.active))
        if shear:
            launch("advance_plane", 1)
            launch("move_images", outlines)
        launch("cover_nodes", outlines, phase)
        launch("refill_nodes", outlines, phase)
        launch("mark_bundles", outlines)
        launch("renew_links", bundles, phase)

        launch("sweep", border, phase)
        if seams:
            seams.stream[phase].start()
            seams.reach[phase].start()
        if tiles:
            launch("sweep_tiles", len(tiles), phase, first=tiles.start)
        else:
            launch("sweep", interior, phase, first=border)
        if seams:
            seams.stream[phase].finish()
            seams.reach[phase].finish()
        if shear:
            shear.cross(phase, seams)

        launch("reflect_links", bundles, phase)
        launch("total_links", self._solid_count + outlines)
        self._solve_motion(passes)
        launch("close_links", bundles, phase)
        launch("seal_rims", len(self.terrain.rims), phase)

        if self.holds_flux:
            launch("tally_flux", 1)
            if seams:
                seams.add_up("status", member="tally")
        launch("end_step", 1)

    def _solve_motion(self, passes: int) -> None:
        launch, seams, solids = self.memory.launch, self.seams, self._solid_count
        owned, active = len(self.lists.owned), len(self.lists.active)
        if self.shear:
            launch("join_images", len(self.lists.touching))
        if seams:
            seams.totals.run()
            seams.add_up("totals", slice(active, active + solids))
        launch("start_trials", solids + active)
        if self.memory.backend.target == "cuda":
            launch("find_contacts", self.neighbours.entries)
        launch("prepare_solve", owned)
        for passes_left in reversed(range(passes)):
            launch("relax_motion", owned, passes_left)
            if seams:
                seams.trials[(passes_left + 1) % 2].run()
        launch("balance_books", owned)
        launch("adopt_motion", active)
        if self.shear:
            launch("steer_images", len(self.lists.outlined))
