"""How the box's periodic copies lie around it."""

import numpy as np

from squirm.engine.bodies.records import positions, reaches
from squirm.engine.memory import Memory
from squirm.engine.parallel.block import GHOST_LAYERS, Block
from squirm.method import CONSTANTS, SPEED_LIMIT
from squirm.model.box import Box

POLL_EVERY = 4  # steps between looks at whether the lists are stale
SEAM_TRAVEL_LIMIT = 0.5  # how far a particle may move under MPI before they are
LONGEST_LAG = CONSTANTS["LONGEST_LAG"]  # of what the lattice sees, behind a particle
SKIN = SEAM_TRAVEL_LIMIT + POLL_EVERY * SPEED_LIMIT + LONGEST_LAG


class Tiling:
    """Copies in line and at rest, so that nodes wrap. A feature may bring another tiling."""

    is_open = (False, False, False)  # the axes that have ghost layers beyond the box instead
    travel_limit = 12.0  # without seams, the lists only keep neighbours together in the cache
    closing_speeds = 2  # how many speed limits two particles can approach at
    seam_skin = 2 * SKIN

    def __init__(self, memory: Memory, box: Box) -> None:
        self.memory, self.box = memory, box

    def wrap(self, places: np.ndarray) -> np.ndarray:
        return self.box.wrap(places)

    def drift(self, places: np.ndarray) -> np.ndarray:
        """The velocity of the copy in which each place lies."""
        return np.zeros_like(places)

    def gradient(self) -> np.ndarray:
        """The mean ∂u_i / ∂x_j that the copies' motion imposes."""
        return np.zeros((3, 3))

    def centres(self, particles: np.ndarray) -> np.ndarray:
        """(n, k, 3): the places from which each particle may reach a block."""
        return positions(particles)[:, None]

    def outlines(
        self, block: Block, particles: np.ndarray, is_owned: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """For each surface that may cover a node here: its particle, its laps and its centre."""
        centres = self.wrap(positions(particles))
        near = np.flatnonzero(block.reaches(centres, reaches(particles) + GHOST_LAYERS + SKIN))
        return near, np.zeros(len(near)), centres[near]

    def images(self, carriers: np.ndarray, laps: np.ndarray) -> np.ndarray | None:
        """Records for those surfaces. None if the particles' own will do."""
        return None

    def copy_images(self, count: int) -> None:
        """Bring them up to their particles."""

    def join_images(self, count: int) -> None:
        """Add up what they have found for so many particles."""
