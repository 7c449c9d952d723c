"""A step: a list of named stages. A feature may add launches at the end of each."""

from collections.abc import Callable, Sequence

from squirm.engine.bodies.placement import Bodies
from squirm.engine.bodies.tiling import POLL_EVERY
from squirm.engine.feature import Feature
from squirm.method import Q

STAGES = (
    *("look", "move", "claim", "cover", "sweep", "exchange", "links"),
    *("forces", "prepare", "relax", "solve", "close", "observe"),
)


class Step:
    """The launches for one set of lists. Without messages, they are recorded and replayed.

    During a step, `phase` is its own. The stage "relax" comes once for each pass of the solve, and
    `passes_left` then counts down to 0.
    """

    def __init__(self, bodies: Bodies, features: Sequence[Feature]) -> None:
        self.bodies, self.features, self.lists = bodies, features, bodies.lists
        self.memory, self.launch, self.seams = bodies.memory, bodies.memory.launch, bodies.seams
        self.block, self.terrain = bodies.lattice.block, bodies.lattice.terrain
        self.outlines = len(self.lists.outlined)
        self.bundles = len(self.terrain.links.bundles) + self.outlines * (Q - 1)
        self.leap_step = 0
        self._recorded: dict[tuple[int, ...], Callable[[], None]] = {}

    def look(self) -> None:
        if self.bodies.renew_every > 1:
            self.launch("watch_lags", len(self.lists.active))

    def move(self) -> None:
        if self.seams and self.bodies.renew_every > 1:
            self.seams.add_up("status", member="has_strayed")
        self.launch("move_particles", len(self.lists.active))

    def claim(self) -> None:
        """For features that share out nodes between bodies."""

    def cover(self) -> None:
        self.launch("cover_nodes", self.outlines, self.phase)
        self.launch("refill_nodes", self.outlines, self.phase)
        self.launch("mark_bundles", self.outlines)
        self.launch("renew_links", self.bundles, self.phase)

    def sweep(self) -> None:
        """What the neighbours need goes first, and travels while the rest is swept."""
        border, spans = (
            self.memory.backend.items(count, int(self.block.size[0]))
            for count in (self.terrain.border_spans, len(self.terrain.spans))
        )
        self.launch("sweep", border, self.phase)
        if self.seams:
            self.seams.stream[self.phase].start()
            self.seams.reach[self.phase].start()
        if self._tiles:
            self.launch("sweep_tiles", len(self._tiles), self.phase, first=self._tiles.start)
        else:
            self.launch("sweep", spans - border, self.phase, first=border)

    def exchange(self) -> None:
        if self.seams:
            self.seams.stream[self.phase].finish()
            self.seams.reach[self.phase].finish()

    def links(self) -> None:
        self.launch("reflect_links", self.bundles, self.phase)
        self.launch("total_links", self.bodies.solid_count + self.outlines)

    def forces(self) -> None:
        if self.seams:
            self.seams.totals.run()
            self.seams.add_up("totals", self.bodies.solid_rows)
        self.launch("start_trials", self.bodies.solid_count + len(self.lists.active))
        if self.memory.backend.threads_each_node:
            self.launch("find_contacts", self.bodies.neighbours.entries)

    def prepare(self) -> None:
        self.launch("prepare_solve", len(self.lists.owned))

    def relax(self) -> None:
        self.launch("relax_motion", len(self.lists.owned), self.passes_left)

    def solve(self) -> None:
        self.launch("balance_books", len(self.lists.owned))
        self.launch("adopt_motion", len(self.lists.active))

    def close(self) -> None:
        self.launch("close_links", self.bundles, self.phase)
        self.launch("seal_rims", len(self.terrain.links.rims), self.phase)

    def observe(self) -> None:
        self.launch("end_step", 1)

    def _stage(self, stage: str) -> None:
        getattr(self, stage)()
        for feature in self.features:
            if stage in feature.stages:
                feature.stages[stage](self)

    def _launch(self, phase: int, passes: int, tiles: range | None = None) -> None:
        self.phase, self._tiles = phase, tiles
        for stage in STAGES:
            for left in reversed(range(passes if stage == "relax" else 1)):
                self.passes_left = left
                self._stage(stage)
                if stage == "relax" and self.seams:
                    self.seams.trials[(left + 1) % 2].run()

    def take(self, phase: int, passes: int, tiles: range | None = None, leap_step: int = 0) -> None:
        """`tiles` are given in the two steps of a leap, which `leap_step` counts."""
        if leap_step:
            self._count_leap(leap_step)
        if self.seams or tiles:
            self._launch(phase, passes, tiles)
        else:
            self._replay(lambda: self._launch(phase, passes), phase, passes, 1)
        if self.seams:
            self.seams.donors[1 - phase].run()
        if leap_step:
            self._count_leap(0)

    def _count_leap(self, leap_step: int) -> None:
        self.leap_step = leap_step
        self.memory.set(leap_step=leap_step)

    def take_several(self, phase: int, passes: int) -> None:
        """New lists of neighbours and the POLL_EVERY steps for which they hold, in one launch."""

        def launch() -> None:
            self.bodies.neighbours.launch()
            for step in range(POLL_EVERY):
                self._launch((phase + step) % 2, passes)

        self._replay(launch, phase, passes, POLL_EVERY)

    def _replay(self, launch: Callable[[], None], *key: int) -> None:
        key += (self.bodies.neighbours.room,)
        if key not in self._recorded:
            self._recorded[key] = self.memory.record(launch)
        self._recorded[key]()
