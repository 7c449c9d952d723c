"""A rank's part of the lattice, with the fluid on it."""

import numpy as np

from squirm.backends.layout import record
from squirm.engine.fluid import terrain
from squirm.engine.fluid.field import Field, Slabs
from squirm.engine.fluid.leaps import Leaps
from squirm.engine.memory import Memory
from squirm.engine.parallel.block import Block
from squirm.engine.parallel.ranks import Ranks
from squirm.errors import SetupError
from squirm.method import CONSTANTS, Q
from squirm.model.geometry import Geometry

FLOW_VALUES = CONSTANTS["FLOW_VALUES"]  # a vector, the excess density, and the solid flags


class Lattice:
    """`open_nodes` are those of the whole box that lie outside the fixed solids."""

    def __init__(
        self, memory: Memory, block: Block, ranks: Ranks, geometry: Geometry, real: np.dtype
    ) -> None:
        self.memory, self.block, self.ranks = memory, block, ranks
        self.terrain = ground = terrain.survey(geometry, block)
        self.open_nodes = sum(ranks.all_gather(int(ground.spans["length"].sum())))
        if not self.open_nodes:
            raise SetupError("The solids fill the whole box. A distance is positive in the fluid.")
        self.populations = Field("populations", Q, real, memory, block, ranks)
        memory.allocate("readings", len(ground.spans), record("Reading"))
        for name, array in (
            ("flags", ground.flags),
            ("spans", ground.spans),
            ("rims", ground.links.rims),
            ("solid_bundles", ground.links.solid_bundles),
            ("solid_cuts", ground.links.cuts.astype(real)),
            ("index_parts", np.concatenate(block.index_parts)),
        ):
            memory.store(name, array)
        with memory.edit("flags") as flags:
            flags[ground.links.cramped] |= CONSTANTS["CRAMPED"]
        origins = np.cumsum([0, *map(len, block.index_parts[:2])]) + block.margin
        memory.set(
            index_parts=memory.address("index_parts") + origins * block.index_parts[0].itemsize,
            stride=self.populations.stride,
            spacing=block.spacing,
            size=geometry.box.size,
            periodic=geometry.box.periodic,
            block_start=block.start,
            block_size=block.size,
            stored_start=block.start - block.pad,
            stored_size=block.stored,
            span_count=len(ground.spans),
            open_nodes=self.open_nodes,
        )
        may_leap = not memory.backend.threads_each_node and Leaps.suit(block, real)
        self.leaps = Leaps(memory, block, ground) if may_leap else None

    def moments(self) -> Slabs:
        return self.populations.export("moments", FLOW_VALUES)

    def totals(self) -> tuple[np.ndarray, float, float]:
        """The momentum of the populations, the excess density, and the number of fluid nodes."""
        totals = np.zeros(5)
        for _, values in self.moments():
            is_fluid = values[..., 4] == 0
            totals += [*(values[..., k][is_fluid].sum() for k in range(4)), is_fluid.sum()]
        self.ranks.add_up(totals)
        return totals[:3], totals[3], totals[4]
