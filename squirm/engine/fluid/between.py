"""The flow between the nodes."""

from typing import TYPE_CHECKING, Any

import numpy as np

from squirm.backends.layout import record
from squirm.engine.fluid.field import stride_for
from squirm.method import CONSTANTS

if TYPE_CHECKING:
    from squirm.engine.engine import Engine

FAR, SHELL = 4.0, 2  # a clearance that means none, and the layers of nodes that get a true one
BATCH, EDGE = 2**16, 0.4  # above this second difference, the distance is taken to have a kink
PROBING = {"read_corners": slice(6, None), "probe_flow": slice(3, 6)}


def _nearest_solids(engine: "Engine", points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    geometry = engine.setup.geometry
    pairs, gaps = geometry.near_solids(points, np.zeros(len(points)), FAR)
    order = np.argsort(-gaps)  # the nearest is written last
    distances, solids = np.full(len(points), FAR), np.zeros(len(points), int)
    distances[pairs[order, 0]], solids[pairs[order, 0]] = gaps[order], pairs[order, 1]
    return distances, solids


def _clearances(engine: "Engine", nodes: np.ndarray) -> np.ndarray:
    """Lowered where a solid is convex, so that interpolation does not cut into it."""
    found = np.zeros(len(nodes), record("Clearance"))
    distances, found["solid"] = _nearest_solids(engine, nodes + 0.5)
    bend, near = np.zeros(len(nodes)), np.flatnonzero(np.abs(distances) < np.sqrt(3))
    for step in np.eye(3):
        ahead, behind = (_nearest_solids(engine, nodes[near] + 0.5 + k)[0] for k in (step, -step))
        second = np.maximum(ahead + behind - 2 * distances[near], 0)
        bend[near] += second / np.where(second > EDGE, 2, 8)
    found["distance"] = distances - bend
    return found


def measure_solids(engine: "Engine") -> None:
    """Give the kernels each node's distance from the fixed solids, unless they have it."""
    if engine.memory.length("clearances") >= 0 or not engine.bodies.solid_count:
        return
    from scipy import ndimage  # slow to import

    block, ranks = engine.lattice.block, engine.ranks
    is_solid = (engine.lattice.terrain.flags & CONSTANTS["FIXED"] != 0).reshape(block.shape)
    spread = (ndimage.maximum_filter(k, 2 * SHELL + 1, mode="wrap") for k in (is_solid, ~is_solid))
    is_near = np.logical_and(*spread)
    asked = ranks.all_gather(block.nodes_where(is_near))
    clearances = np.zeros(block.shape, record("Clearance"))
    clearances["distance"] = np.where(is_solid, -FAR, FAR)
    clearances[is_near] = ranks.from_root(lambda: [_clearances(engine, k) for k in asked])[
        ranks.rank
    ]
    engine.memory.store("clearances", clearances)


def keep_velocities(engine: "Engine") -> None:
    """Memory for a run with the option `keeps_flow`, and the route of its ghosts."""
    memory, real = engine.memory, np.dtype(np.float32)
    stride = stride_for(engine.lattice.block.node_count, real)
    copies = 2 if engine.lattice.leaps else 1  # a second takes memory only once a leap fills it
    if memory.reserve("velocities", 3 * copies * stride, real):
        memory.set(flow_stride=stride)
        if seams := engine.bodies.seams:
            starts = stride * np.arange(3 * copies).reshape(copies, 3)
            memory.plans["velocities"] = [seams.halo("velocities", k) for k in starts.tolist()]


def flow_at(engine: "Engine", points: Any) -> np.ndarray:
    places, shape = engine.in_box(points)
    measure_solids(engine)
    found = np.empty_like(places)
    for first in range(0, len(places), BATCH):
        batch = slice(first, first + BATCH)
        rows = engine.lattice.populations.sample(places[batch], CONSTANTS["PROBE_NUMBERS"], PROBING)
        found[batch] = rows[:, PROBING["probe_flow"]]
    if (box := engine.setup.state.box).jump:
        found[:, 0] += box.jump * (np.reshape(points, (-1, 3))[:, 1] // box.size[1])
    return found.reshape(*shape, 3)
