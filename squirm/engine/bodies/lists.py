"""Which particles a rank works on.

The lists have a skin, so they last for many steps. When they are renewed changes no result.
"""

from dataclasses import dataclass

import numpy as np

from squirm.engine.bodies.records import positions, reaches
from squirm.engine.bodies.tiling import Tiling
from squirm.engine.parallel.block import Block


@dataclass
class Lists:
    """The indices count a rank's own records."""

    owner: np.ndarray  # the rank that solves for each particle
    owned: np.ndarray
    touching: np.ndarray  # particles that may cover a node stored here
    active: np.ndarray  # those, and then the rank's others
    outlined: np.ndarray  # the same as `touching`, but once for each image
    laps: np.ndarray  # how many boxes below its particle each of those lies
    centres: np.ndarray  # and where


def make_lists(tiling: Tiling, block: Block, particles: np.ndarray) -> Lists:
    centres = tiling.wrap(positions(particles))
    owner = block.owner(centres)
    # In order of place, so that one particle finds the last one's memory in the cache.
    layers = np.floor(centres / (2 * reaches(particles).max(initial=1)))
    order = np.lexsort((centres[:, 0], layers[:, 1], layers[:, 2]))
    kept, laps, places = tiling.outlines(block, particles[order], owner[order] == block.rank)
    outlined = order[kept]
    touching = outlined[np.flatnonzero(np.diff(outlined, prepend=-1))]
    return Lists(
        owner=owner,
        owned=touching[owner[touching] == block.rank],
        touching=touching,
        active=np.concatenate([touching, np.setdiff1d(order, touching)]),
        outlined=outlined,
        laps=laps,
        centres=places,
    )
