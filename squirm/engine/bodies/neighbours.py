"""The kernels' lists of the bodies that each particle may touch."""

import numpy as np

from squirm.backends.layout import record
from squirm.engine.bodies.records import reaches
from squirm.engine.bodies.tiling import LONGEST_LAG, POLL_EVERY, Tiling
from squirm.engine.memory import Memory
from squirm.method import CONSTANTS, SPEED_LIMIT


class Neighbours:
    """A list holds for POLL_EVERY steps. Every particle has the same room, which grows at need."""

    def __init__(self, memory: Memory, tiling: Tiling) -> None:
        self.memory, self.tiling, self.room = memory, tiling, 2

    def prepare(self, particles: np.ndarray, solids: np.ndarray, owned: int, reach: float) -> None:
        """For a rank's records, of which it owns so many, and contacts up to a gap of `reach`."""
        memory, count = self.memory, len(particles)
        reach += self.tiling.closing_speeds * (POLL_EVERY * SPEED_LIMIT + LONGEST_LAG)
        # A few large obstacles would make the bins large, so every particle looks at those.
        is_round = solids["shape"] == CONSTANTS["SHAPE_SPHERE"]
        usual = np.median(solids["radius"][is_round]) if is_round.sum() > 8 else 0
        is_binned, widest = (
            is_round & (solids["radius"] <= 2 * usual),
            reaches(particles).max(initial=0),
        )
        width = widest + solids["radius"][is_binned].max(initial=widest) + reach
        bins = np.maximum(np.array(self.tiling.box.size) // width, 1).astype(np.int64)
        binned = np.r_[np.arange(count), count + np.flatnonzero(is_binned)]
        self._counts = int(min(bins.prod(), 2 * len(binned) + 1)), len(binned), owned
        memory.store("binned", binned)
        memory.store("unbinned", count + np.flatnonzero(~is_binned))
        memory.reserve("bin_heads", self._counts[0], np.int32)
        memory.reserve("bin_chains", len(binned), record("Binned"))
        memory.set(
            bins=bins,
            bin_count=self._counts[0],
            unbinned_count=(~is_binned).sum(),
            list_reach=reach,
        )
        self._make_room()

    @property
    def entries(self) -> int:
        return self.room * self._counts[2]

    def _make_room(self) -> None:
        memory = self.memory
        memory.set(neighbour_room=self.room)
        with memory.edit("status") as status:
            status["has_contacts"] = 0
        for name, dtype in (("neighbours", np.int64), ("found", np.int32)):
            memory.reserve(name, self.entries, dtype)
        memory.reserve("contacts", self.entries, record("Contact"))
        if memory.options and memory.options.spheroids:
            memory.reserve("films", self.entries, record("Film"))

    def launch(self) -> None:
        for kernel, count in zip(
            ("clear_bins", "bin_bodies", "list_neighbours"), self._counts, strict=True
        ):
            self.memory.launch(kernel, count)

    def renew(self) -> bool:
        """Returns whether any owned particle has another one near it."""
        self.launch()
        while (status := self.memory.read("status")[0])["overflowed"]:
            with self.memory.edit("status") as edited:
                edited["overflowed"] = 0
            self.room += 1 + self.room // 8
            self._make_room()
            self.launch()
        return bool(status["has_pairs"])
