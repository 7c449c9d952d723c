"""Copies of the box that slide, and the images through which the fluid meets the particles."""

import numpy as np

from squirm.backends.layout import record
from squirm.engine.bodies.records import positions, reaches
from squirm.engine.bodies.tiling import LONGEST_LAG, POLL_EVERY, SEAM_TRAVEL_LIMIT, SKIN, Tiling
from squirm.engine.parallel.block import GHOST_LAYERS, Block
from squirm.method import SPEED_LIMIT


class SlidingTiling(Tiling):
    is_open = (False, True, False)
    travel_limit = 3.0  # across the flow
    closing_speeds = 3  # the plane's is the third
    seam_skin = Tiling.seam_skin + 2 * SEAM_TRAVEL_LIMIT + POLL_EVERY * SPEED_LIMIT + LONGEST_LAG

    @property
    def offset(self) -> float:
        return float(self.memory.read("status")["offset"][0])

    @property
    def jump(self) -> float:
        """How much faster the box above moved in the last step."""
        return float(self.memory.read("status")["jump"][0])

    def wrap(self, places: np.ndarray) -> np.ndarray:
        return self.box.wrap(places, self.offset)

    def drift(self, places: np.ndarray) -> np.ndarray:
        return np.outer(self.box.laps(places), (self.jump, 0, 0))

    def gradient(self) -> np.ndarray:
        return np.outer((self.jump / self.box.size[1], 0, 0), (0, 1, 0))

    def _laps(self, particles: np.ndarray) -> np.ndarray:
        """(n, 3): of the images in the box, above it and below it."""
        return self.box.laps(positions(particles))[:, None] + (-1, 0, 1)

    def centres(self, particles: np.ndarray) -> np.ndarray:
        lap = (self.offset, self.box.size[1], 0)
        return positions(particles)[:, None] - self._laps(particles)[..., None] * lap

    def outlines(
        self, block: Block, particles: np.ndarray, is_owned: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """An owner has all of a particle's images, since it counts the nodes that they cover."""
        late = (
            self.travel_limit + 2 * POLL_EVERY * SPEED_LIMIT + LONGEST_LAG
        )  # a GPU looks one poll late
        height, skin = self.box.size[1], SKIN if block.is_split.any() else late
        reach = np.repeat(reaches(particles) + GHOST_LAYERS + skin, 3)
        centres = self.centres(particles).reshape(-1, 3)
        in_box = np.abs(centres[:, 1] - height / 2) <= height / 2 + reach
        kept = np.flatnonzero(in_box & (np.repeat(is_owned, 3) | block.reaches(centres, reach)))
        return kept // 3, self._laps(particles).reshape(-1)[kept], centres[kept]

    def images(self, carriers: np.ndarray, laps: np.ndarray) -> np.ndarray:
        """The kernels fill them in."""
        images = np.zeros(len(carriers), record("Body"))
        images["carrier"], images["laps"] = carriers, laps
        starts = np.flatnonzero(np.diff(carriers, prepend=-1, append=-2))
        self.memory.store("imaged", carriers[starts[:-1]].astype(np.int64))
        self.memory.store("image_starts", starts.astype(np.int64))
        with self.memory.edit("status") as status:
            status["offset_travel"] = 0
        return images

    def copy_images(self, count: int) -> None:
        self.memory.launch("copy_images", count)

    def join_images(self, count: int) -> None:
        self.memory.launch("join_images", count)
