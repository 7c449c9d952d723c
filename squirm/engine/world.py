"""Fill in the kernels' World record: the fluid's arrays, the bodies', and the conditions."""

import numpy as np

from squirm.backends.layout import CODES, REAL, record
from squirm.engine import footprint, lists
from squirm.engine.memory import Memory
from squirm.engine.parallel.block import Block
from squirm.engine.setup import Setup
from squirm.engine.terrain import Terrain
from squirm.method import CONSTANTS, Q
from squirm.model.box import Box
from squirm.model.contact import WCA, Barrier, Repulsion
from squirm.model.scheme import Scheme


def lay_out(memory: Memory, block: Block, terrain: Terrain, box: Box, scheme: Scheme) -> int:
    """All that stays as it is during a run. Returns the distance between directions."""
    stride = footprint.population_stride(block.node_count, REAL[scheme.precision])
    memory.allocate("populations", Q * stride, REAL[scheme.precision])
    memory.allocate("status", 1, record("Status"))
    memory.allocate("readings", len(terrain.spans), record("Reading"))
    for name in ("flags", "spans", "rims", "solid_bundles"):
        memory.store(name, getattr(terrain, name))
    memory.store("solid_cuts", terrain.cuts.astype(REAL[scheme.precision]))
    memory.store("offsets", np.concatenate(block.offsets))
    origins = np.cumsum([0, *map(len, block.offsets[:2])]) + block.margin
    travel_limit = lists.SHEARED_TRAVEL_LIMIT if block.is_open[1] else lists.FREE_TRAVEL_LIMIT
    memory.set(
        offsets=memory.address("offsets") + origins * block.offsets[0].itemsize,
        stride=stride,
        spacing=block.spacing,
        size=box.size,
        periodic=box.periodic,
        zero_flux=np.logical_and(box.periodic, box.zero_flux),
        block_start=block.start,
        stored_start=block.start - block.pad,
        stored_size=block.stored,
        block_size=block.size,
        span_count=len(terrain.spans),
        travel_limit=lists.TRAVEL_LIMIT if block.is_split.any() else travel_limit,
        travel_axes=block.has_ghosts if block.has_ghosts.any() else 1,
        seed=scheme.seed,
        cutoffs=CONSTANTS["CUTOFFS"] if scheme.lubrication else 0,
        cutoff_growth=CONSTANTS["CUTOFF_GROWTH"],
        slip_blur=CONSTANTS["SLIP_BLUR"],
    )
    return stride


def store_bodies(
    memory: Memory, records: np.ndarray, particle_count: int, solid_count: int
) -> None:
    memory.store("bodies", records)
    memory.allocate("totals", len(records), record("Totals"))
    memory.allocate("trials", 2 * len(records), record("Trial"))
    memory.reserve("owners", memory.length("flags") if particle_count else 0, np.int32)
    memory.set(particle_count=particle_count, solid_count=solid_count)
    with memory.edit("status") as status:
        status["stale"] = status["offset_travel"] = 0


def contact_reach(repulsion: Repulsion | None) -> float:
    """No film acts beyond a link."""
    return max(repulsion.reach if repulsion else 0, CONSTANTS["LONGEST_LINK"])


def set_conditions(memory: Memory, setup: Setup, force: np.ndarray) -> None:
    state = setup.state
    match repulsion := state.repulsion:
        case WCA():
            law, length, scale = "REPEL_WCA", repulsion.sigma, repulsion.epsilon
        case Barrier():
            law, length, scale = "REPEL_BARRIER", repulsion.reach, repulsion.strength
        case _:
            law, length, scale = "REPEL_NONE", 0, 0
    memory.set(
        viscosity=state.conditions.fluid.viscosity,
        magic=CONSTANTS["MAGIC"][state.link_rule],
        temperature=state.conditions.fluid.temperature,
        density_tolerance=setup.density_tolerance,
        force=force,
        repulsion_law=CODES[law],
        repulsion_length=length,
        repulsion_scale=scale,
        repulsion_reach=repulsion.reach if repulsion else 0,
        contact_reach=contact_reach(repulsion),
    )
