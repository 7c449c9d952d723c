"""The part of a step that only a sheared run has: the plane, and the particles' images."""

import numpy as np

from squirm.backends.layout import record
from squirm.engine.lists import Lists
from squirm.engine.memory import Memory
from squirm.engine.parallel.block import Block
from squirm.engine.parallel.ranks import Ranks

LAYERS = 4  # beside the plane: two on each side
MOST_IMAGES = 3  # of one particle, in a box that is little higher than it


class Shear:
    """The images' records follow the particles', where a run without shear has its solids."""

    def __init__(self, memory: Memory, block: Block, ranks: Ranks, particle_count: int) -> None:
        self.memory, self.block, self.ranks = memory, block, ranks
        self.particle_count = particle_count
        nx, _, nz = block.box.size
        self.ghost_rows = LAYERS * int(block.stored[2])
        memory.allocate("crossings", LAYERS * nx * nz, record("Crossing"))
        memory.allocate("plane_sums", self.ghost_rows + 1, record("PlaneSums"))

    def make_images(self, lists: Lists) -> np.ndarray:
        """Returns their numbers among the bodies."""
        numbers = self.particle_count + np.arange(len(lists.outlined))
        with self.memory.edit("bodies") as records:
            records["parent"][numbers], records["turns"][numbers] = lists.outlined, lists.turns
        starts = np.flatnonzero(np.diff(lists.outlined, prepend=-1, append=-2))
        self.memory.store("imaged", lists.touching.astype(np.int64))
        self.memory.store("image_starts", starts.astype(np.int64))
        return numbers

    def cross(self, phase: int) -> None:
        """Under MPI every rank gets the whole plane, since any part of it may slide past."""
        launch, is_shared = self.memory.launch, self.ranks.size > 1
        if is_shared:
            self.memory.numbers("crossings").fill(0)
        launch("pack_plane", LAYERS * int(self.block.size[2]), phase)
        if is_shared:
            self.ranks.add_up(self.memory.numbers("crossings"))
        launch("fill_ghosts", self.ghost_rows, phase)
        launch("total_plane", 1)
        if is_shared:
            self.ranks.add_up(self.memory.numbers("plane_sums")[-1])
        launch("balance_plane", 1)
        launch("mend_plane", self.ghost_rows, phase)
