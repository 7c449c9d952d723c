"""Where the particles' records are: with the ranks near them, and on demand in one table."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from squirm.engine.advice import harmless_share
from squirm.engine.bodies import records
from squirm.engine.bodies.tiling import SKIN, Tiling
from squirm.engine.links.room import link_capacity
from squirm.engine.parallel.block import Block
from squirm.engine.parallel.ranks import Ranks
from squirm.engine.setup import Setup

Result = TypeVar("Result")


@dataclass(frozen=True)
class Census:
    """What every rank must know of all the particles."""

    count: int
    widest: float
    most_elongated: float
    most_links: int  # in one direction
    sample: np.ndarray  # the radii of one rank's worth
    slip_tables: np.ndarray
    harmless_share: float  # of the box, in which the density may stray

    @classmethod
    def of(cls, setup: Setup, rank_count: int) -> "Census":
        particles, reaches = setup.particles, records.reaches(setup.particles)
        return cls(
            count=len(particles),
            widest=float(reaches.max(initial=0)),
            most_elongated=float((reaches / records.least_radii(particles)).max(initial=1)),
            most_links=int(link_capacity(particles["radius"], particles["aspect"]).max(initial=0)),
            sample=records.link_radii(particles)[::rank_count],
            slip_tables=setup.state.slip_tables,
            harmless_share=harmless_share(particles, setup.state.box.volume),
        )


class Crowd:
    """A rank keeps the particles near its block, in the order of their ids.

    The table of all particles is on every rank if `is_everywhere`, and otherwise on the root.
    """

    def __init__(self, ranks: Ranks, is_everywhere: bool) -> None:
        self.ranks, self.is_everywhere = ranks, is_everywhere or ranks.size == 1
        self.peers: list[int] = []

    def from_table(self, action: Callable[[], Result]) -> Result:
        """Give every rank the result of an `action` that needs the table."""
        return action() if self.is_everywhere else self.ranks.from_root(action)

    def collect(self, part: Result) -> list[Result]:
        return self.ranks.all_gather(part) if self.is_everywhere else self.ranks.gather(part)

    def gather(self, owned: np.ndarray) -> np.ndarray:
        table = np.concatenate([owned[:0], *self.collect(owned)])
        return table[np.argsort(table["id"])]

    def deal(self, table: np.ndarray, ids: np.ndarray) -> np.ndarray:
        """The rows of the table that this rank asks for."""
        if self.is_everywhere:
            return table[ids]
        return self.ranks.scatter([table[wanted] for wanted in self.ranks.gather(ids)])

    def first_share(self, table: np.ndarray, tiling: Tiling, block: Block) -> np.ndarray:
        owner = block.owner(tiling.wrap(records.positions(table)))
        if self.is_everywhere:
            return table[owner == block.rank]
        ends = np.cumsum(np.bincount(owner, minlength=self.ranks.size))
        return self.ranks.scatter(np.split(table[np.argsort(owner, kind="stable")], ends[:-1]))

    def migrate(
        self, owned: np.ndarray, tiling: Tiling, block: Block, widest: float, reach: float
    ) -> np.ndarray:
        """Send each owned particle to the ranks that it is near now, and return those near here."""
        within = widest + reach + tiling.seam_skin
        self.peers = block.peers(widest + within + SKIN)
        centres = tiling.centres(owned)
        images = centres.shape[1]
        distance = np.repeat(records.reaches(owned) + within, images)

        def near(rank: int) -> np.ndarray:
            is_near = block.reaches(centres.reshape(-1, 3), distance, rank)
            return owned[is_near.reshape(-1, images).any(axis=1)]

        arrived = self.ranks.exchange({peer: near(peer) for peer in self.peers})
        kept = np.concatenate([near(block.rank), *arrived.values()])
        return kept[np.argsort(kept["id"])]
