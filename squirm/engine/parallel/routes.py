"""Messages between ranks. A rank asks for what it needs once, and gets it at every step."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from squirm.engine.bodies.lists import Lists
from squirm.engine.bodies.records import reaches
from squirm.engine.bodies.tiling import SKIN
from squirm.engine.fluid.field import Field
from squirm.engine.fluid.terrain import Terrain
from squirm.engine.memory import ALL, Memory
from squirm.engine.parallel.block import GHOST_LAYERS
from squirm.engine.parallel.ranks import Ranks
from squirm.method import CONSTANTS, DIRECTIONS, OPPOSITE, Q

Indices = dict[int, np.ndarray]


def _joined(side: Indices) -> tuple[np.ndarray, dict[int, slice]]:
    ends = np.cumsum([0, *map(len, side.values())]).tolist()
    parts = dict(zip(side, map(slice, ends, ends[1:]), strict=True))
    return np.concatenate([np.empty(0, np.int64), *side.values()]), parts


class Route:
    """Copies rows of an array to other ranks' rows. `send` and `receive` hold their indices."""

    def __init__(
        self, ranks: Ranks, memory: Memory, name: str, send: Indices, receive: Indices
    ) -> None:
        self.communicator, self.array = ranks.communicator, memory.on_device(name)
        (sent, self.sent_parts), (received, self.received_parts) = map(_joined, (send, receive))
        self.outbox, self.inbox = (memory.backend.mailbox(self.array, r) for r in (sent, received))
        self.requests: list[Any] = []

    @property
    def message_sizes(self) -> list[int]:
        return [self.outbox.wire[part].nbytes for part in self.sent_parts.values()]

    def start(self) -> None:
        self.outbox.pack()  # on a GPU this also waits until the inbox has been read
        self.requests = [
            post(box.wire[part], peer)
            for post, box, parts in (
                (self.communicator.Irecv, self.inbox, self.received_parts),
                (self.communicator.Isend, self.outbox, self.sent_parts),
            )
            for peer, part in parts.items()
        ]

    def finish(self) -> None:
        for request in self.requests:
            request.Wait()
        if self.received_parts:
            self.inbox.open()
            self.unpack()

    def unpack(self) -> None:
        self.array[self.inbox.rows] = self.inbox.data

    def run(self) -> None:
        self.start()
        self.finish()


class SummingRoute(Route):
    """Adds what arrives, in the order of the ranks, so that the bits do not depend on the owner."""

    def __init__(
        self, ranks: Ranks, memory: Memory, name: str, send: Indices, receive: Indices
    ) -> None:
        super().__init__(ranks, memory, name, send, receive)
        self.own = memory.backend.mailbox(self.array, np.unique(_joined(receive)[0]))
        self.rank = ranks.rank

    def unpack(self) -> None:
        inbox, shared = self.inbox, self.own.rows
        parts = {k: (inbox.rows[part], inbox.data[part]) for k, part in self.received_parts.items()}
        parts[self.rank] = shared, self.array[shared]
        self.array[shared] = 0
        for _, (rows, data) in sorted(parts.items()):
            self.array[rows] += data


class Seams:
    """All the routes of a rank. Those of populations come in pairs, one for each phase."""

    def __init__(self, field: Field, terrain: Terrain) -> None:
        self.field, self.ranks, self.memory = field, field.ranks, field.memory
        self.block = block = field.block
        self.flags = terrain.flags
        self.is_ghost = terrain.flags == CONSTANTS["GHOST"]
        self.adjacent = block.peers(GHOST_LAYERS)
        self.stream = self._populations(self._streamed(terrain), outgoing=True)
        self.lagged = self._behind_links(terrain, 1, terrain.links.directions)

    def _ask(
        self, peers: list[int], wanted: np.ndarray, owner: np.ndarray
    ) -> tuple[Indices, Indices]:
        """What this rank wants from each peer, and what each wants from it."""
        questions = {peer: wanted[owner == peer] for peer in peers}
        mine, theirs = (
            {peer: rows for peer, rows in side.items() if len(rows)}
            for side in (questions, self.ranks.exchange(questions))
        )
        return mine, theirs

    def _ask_for_particles(
        self, peers: list[int], wanted: np.ndarray, lists: Lists, ids: np.ndarray
    ) -> list[Indices]:
        """Ranks number their particles differently, so they ask by id."""
        sides = self._ask(peers, ids[wanted], lists.owner[wanted])
        return [{peer: np.searchsorted(ids, rows) for peer, rows in side.items()} for side in sides]

    def _populations(self, wanted: list[np.ndarray], outgoing: bool) -> list[Route]:
        """`wanted` has rows (x, y, z, direction) of populations of ghost nodes."""
        rows = np.concatenate(wanted).astype(np.int32)
        mine, theirs = self._ask(self.adjacent, rows, self.block.owner(rows[:, :3]))

        def slots(side: Indices, phase: int) -> Indices:
            i = {peer: OPPOSITE[r[:, 3]] if outgoing else r[:, 3] for peer, r in side.items()}
            incoming = self.block.incoming
            return {
                peer: incoming(r[:, :3], i[peer], phase, self.field.stride)
                for peer, r in side.items()
            }

        return [
            Route(self.ranks, self.memory, self.field.name, slots(theirs, p), slots(mine, p))
            for p in (0, 1)
        ]

    def sent_by_ghosts(self, rows: np.ndarray) -> list[Route]:
        """For after the sweep. Of the rows (x, y, z, direction), only those of ghosts travel."""
        return self._populations([rows[self._flags_at(rows[:, :3]) == CONSTANTS["GHOST"]]], True)

    def _flags_at(self, nodes: np.ndarray) -> np.ndarray:
        """The terrain's flags, and FIXED for a node that is not stored."""
        index = self.block.node_index(nodes)
        return np.where(index < 0, CONSTANTS["FIXED"], self.flags.take(index, mode="clip"))

    def _reaching(self, ghosts: np.ndarray, steps: int, sense: int) -> list[np.ndarray]:
        """The populations sense × c of the ghosts that lie `steps` c behind one of our nodes."""
        return [
            _rows(ghosts[self._flags_at(ghosts + steps * sense * DIRECTIONS[i]) == 0], i)
            for i in range(1, Q)
        ]

    def _streamed(self, terrain: Terrain) -> list[np.ndarray]:
        """What streams into the block, and what the solids' links read beyond it."""
        i = terrain.links.directions
        behind = [self._behind_links(terrain, 1, OPPOSITE[i]), self._behind_links(terrain, 2, i)]
        return self._reaching(self.block.nodes_where(self.is_ghost), 1, 1) + behind

    def _behind_links(self, terrain: Terrain, steps: int, direction: np.ndarray) -> np.ndarray:
        nodes = terrain.links.nodes - steps * DIRECTIONS[terrain.links.directions]
        return _rows(nodes, direction)[self._flags_at(nodes) == CONSTANTS["GHOST"]]

    def _ghosts_near(self, centres: np.ndarray, particles: np.ndarray) -> np.ndarray:
        block, box = self.block, self.block.box
        near = np.zeros(block.shape, bool)
        reach = reaches(particles) + GHOST_LAYERS + 1 + SKIN
        depth = block.size / 2 - np.abs(box.nearest_image(centres - block.start - block.size / 2))
        at_seam = (depth[:, block.is_split] < reach[:, None] + 1).any(axis=1)
        layers = [block.coordinates(axis) + 0.5 for axis in range(3)]
        for centre, distance in zip(centres[at_seam], reach[at_seam], strict=True):
            apart = [np.abs(layers[k] - box.wrap(centre)[k]) for k in (2, 1, 0)]
            sides = box.size[::-1]
            close = [np.minimum(d, n - d) <= distance for d, n in zip(apart, sides, strict=True)]
            near[np.ix_(*close)] = True
        return near & self.is_ghost

    def follow(self, lists: Lists, particles: np.ndarray, peers: list[int]) -> None:
        """Renew the routes that depend on where the particles are."""
        near = self._ghosts_near(lists.centres, particles[lists.outlined])
        ghosts = self.block.nodes_where(near)
        behind = self._reaching(ghosts, 1, -1) + self._reaching(ghosts, 2, 1)
        self.reach = self._populations(behind, outgoing=True)

        first_layer = np.zeros_like(near)
        first_layer[self.block.inner((-1, -1, -1))] = True
        donors = self.block.nodes_where(near & first_layer)
        self.donors = self._populations(
            [self.lagged, *(_rows(donors, i) for i in range(Q))], outgoing=False
        )

        mine, theirs = self._ask_for_particles(peers, lists.touching, lists, particles["id"])
        self._touching = mine, theirs
        self.totals = self.to_owners("totals")
        self._active = sides = self._ask_for_particles(peers, lists.active, lists, particles["id"])[
            ::-1
        ]
        self.trials = []
        for iterate in (0, 1):
            send, receive = ({p: 2 * r + iterate for p, r in side.items()} for side in sides)
            self.trials.append(Route(self.ranks, self.memory, "trials", send, receive))

    def to_owners(self, name: str) -> Route:
        """Adds up an array over the particles, in the rows of their owners."""
        return SummingRoute(self.ranks, self.memory, name, *self._touching)

    def from_owners(self, name: str) -> Route:
        return Route(self.ranks, self.memory, name, *self._active)

    def halo(self, name: str, starts: Sequence[int], layers: int = 1) -> Route:
        """Brings the ghosts' numbers of an array whose components begin at `starts`."""
        is_near = np.zeros_like(self.is_ghost)
        is_near[self.block.inner((-layers,) * 3)] = True
        ghosts = self.block.nodes_where(self.is_ghost & is_near)
        receive, send = (
            {
                peer: np.add.outer(starts, self.block.node_index(nodes)).reshape(-1)
                for peer, nodes in side.items()
            }
            for side in self._ask(self.adjacent, ghosts, self.block.owner(ghosts))
        )
        return Route(self.ranks, self.memory, name, send, receive)

    def add_up(self, name: str, rows: slice = ALL, member: str | None = None) -> None:
        """Replace some records of doubles, or one member of them, by their sum over all ranks."""
        with self.memory.edit(name, rows) as records:
            self.ranks.add_up(records[member] if member else records.view(np.float64))

    def of_a_step(self, passes: int) -> list[Route]:
        return [
            self.stream[0],
            self.reach[0],
            self.donors[0],
            self.totals,
            *[self.trials[0]] * passes,
        ]


def _rows(nodes: np.ndarray, direction: int | np.ndarray) -> np.ndarray:
    return np.column_stack([nodes, np.broadcast_to(direction, len(nodes))])
