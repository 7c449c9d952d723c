"""The part of a step that only a sheared run has: the plane, and the particles' images."""

import numpy as np

from squirm.backends.layout import record
from squirm.engine.lists import Lists
from squirm.engine.memory import Memory
from squirm.engine.parallel.block import Block
from squirm.engine.parallel.routes import Seams

LAYERS = 4  # beside the plane: two on each side


class Shear:
    """`jump` is how much faster the box above moved in the last step."""

    def __init__(self, memory: Memory, block: Block, jump: float, offset: float) -> None:
        self.memory, self.block = memory, block
        nx, _, nz = block.box.size
        self.ghost_rows = LAYERS * int(block.stored[2])
        memory.allocate("crossings", LAYERS * nx * nz, record("Crossing"))
        memory.allocate("plane_sums", self.ghost_rows + 1, record("PlaneSums"))
        self.slide_at(jump)
        with memory.edit("status") as status:
            status["offset"] = offset

    def slide_at(self, jump: float) -> None:
        self.jump = jump
        self.memory.set(jump=jump)

    def make_images(self, lists: Lists) -> np.ndarray:
        """Their records, which the kernels fill in."""
        images = np.zeros(len(lists.outlined), record("Body"))
        images["parent"], images["turns"] = lists.outlined, lists.turns
        starts = np.flatnonzero(np.diff(lists.outlined, prepend=-1, append=-2))
        self.memory.store("imaged", lists.touching.astype(np.int64))
        self.memory.store("image_starts", starts.astype(np.int64))
        return images

    def cross(self, phase: int, seams: Seams | None) -> None:
        """Under MPI every rank gets the whole plane, since any part of it may slide past."""
        launch = self.memory.launch
        if seams:
            self.memory.on_device("crossings").fill(0)
        launch("pack_plane", LAYERS * int(self.block.size[2]), phase)
        if seams:
            seams.add_up("crossings")
        launch("fill_ghosts", self.ghost_rows, phase)
        launch("total_plane", 1)
        if seams:
            seams.add_up("plane_sums", slice(-1, None))
        launch("balance_plane", 1)
        launch("mend_plane", self.ghost_rows, phase)
