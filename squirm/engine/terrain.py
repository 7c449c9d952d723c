"""What the fixed solids make of a block: node flags, spans to sweep, and links."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from squirm.backends.layout import CODES, GROUP, record
from squirm.engine.parallel.block import GHOST_LAYERS, Block
from squirm.method import DIRECTIONS, Q
from squirm.model.geometry import Geometry
from squirm.model.solids import Wall
from squirm.model.solids.shape import grid

FLUID = -1
BUNDLE_LINKS = 256
ALONG = range(CODES["FIRST_ALONG"], CODES["LAST_ALONG"] + 1)
# The nodes that neighbours need are swept first. Along x that is a whole vector's worth.
BORDER_DEPTH = (16, GHOST_LAYERS, GHOST_LAYERS)


@dataclass
class Terrain:
    flags: np.ndarray
    spans: np.ndarray
    border_spans: int
    links: np.ndarray  # coordinates (n, 3) of each link's fluid node
    link_directions: np.ndarray
    link_groups: np.ndarray
    wraps: np.ndarray
    cuts: np.ndarray  # (groups, GROUP)
    bundles: np.ndarray
    solid_bundles: np.ndarray


def _solid_of_each_node(geometry: Geometry, block: Block) -> np.ndarray:
    solid_of = np.full(block.shape, FLUID, np.int16)
    centres = [block.coordinates(axis) + 0.5 for axis in range(3)]
    # What bounds the box comes last, so that it keeps every node beyond the box.
    bounds_box = [isinstance(s, Wall) or bool(s.closed_axes()) for s in geometry.solids]
    for index in np.argsort(bounds_box, kind="stable"):
        solid = geometry.solids[index]
        x, y, z = (np.flatnonzero(solid.may_cover(k, centres[k], geometry.box)) for k in range(3))
        for plane in z:
            points = grid(centres[0][x], centres[1][y], centres[2][plane : plane + 1])
            columns, rows, _ = np.nonzero(solid.inside(points, geometry.box))
            solid_of[plane, y[rows], x[columns]] = index
    return solid_of


def _spans(block: Block, swept: np.ndarray) -> np.ndarray:
    ends = np.diff(swept, axis=2, prepend=False, append=False)
    z, y, x = np.unravel_index(np.flatnonzero(ends), ends.shape)
    spans = np.zeros(len(x) // 2, record("Span"))
    for axis, (name, layers) in enumerate(zip("xyz", (x, y, z), strict=True)):
        spans[name] = block.coordinates(axis)[layers[::2]]
    spans["length"] = x[1::2] - x[::2]
    return spans


def _links(block: Block, solid_of: np.ndarray, swept: np.ndarray) -> tuple[np.ndarray, ...]:
    """Each link's fluid node, direction, solid, whether it wraps, and line, sorted.

    The lines are the indices of the nodes x + k c, for each k of ALONG.
    The sort is stable: the kernels rely on the nodes of a bundle being in the order of memory.
    """
    is_solid = solid_of != FLUID
    nodes, directions = [np.empty((0, 3), np.int64)], [np.empty(0, np.int64)]
    for i in range(1, Q) if is_solid.any() else ():
        nodes.append(block.nodes_where(swept & np.roll(is_solid, -DIRECTIONS[i], (2, 1, 0))))
        directions.append(np.full(len(nodes[-1]), i))
    node, direction = np.concatenate(nodes), np.concatenate(directions)
    solid = solid_of.reshape(-1)[block.node_index(node + DIRECTIONS[direction])].astype(np.int64)
    line = np.array([block.node_index(node + n * DIRECTIONS[direction]) for n in ALONG])
    has_wrap = (np.diff(line, axis=0) != DIRECTIONS[direction] @ block.spacing).any(axis=0)
    order = np.lexsort((has_wrap, direction, solid))
    return node[order], direction[order], solid[order], has_wrap[order], line[:, order]


def _bundle(
    bodies: np.ndarray, directions: np.ndarray, has_wrap: np.ndarray
) -> tuple[np.ndarray, ...]:
    """The bundles of sorted links, and the link in each lane. Spare lanes repeat the last link."""
    changes = np.diff([bodies, directions, has_wrap], prepend=-1, append=-1).any(axis=0)
    runs = pairwise(np.flatnonzero(changes))
    starts = np.array([k for start, stop in runs for k in range(start, stop, BUNDLE_LINKS)], int)
    bundles = np.zeros(len(starts), record("Bundle"))
    bundles["body"], bundles["direction"] = bodies[starts], directions[starts]
    bundles["count"], bundles["has_wrap"] = np.diff(starts, append=len(bodies)), has_wrap[starts]
    sizes = -(-bundles["count"] // GROUP)
    bundles["first"] = np.cumsum(sizes) - sizes
    owner = np.repeat(np.arange(len(bundles)), sizes)[:, None]
    lanes = np.arange(sizes.sum() * GROUP).reshape(-1, GROUP) - GROUP * bundles["first"][owner]
    return bundles, starts[owner] + np.minimum(lanes, bundles["count"][owner] - 1)


def survey(geometry: Geometry, block: Block, particle_count: int) -> Terrain:
    solid_of = _solid_of_each_node(geometry, block)
    flags = np.full(block.shape, CODES["GHOST"], np.uint8)
    flags[block.own] = 0
    flags[solid_of != FLUID] |= CODES["FIXED"]
    swept = flags == 0
    interior = np.zeros_like(swept)
    interior[block.inner(BORDER_DEPTH)] = True
    border, inside = _spans(block, swept & ~interior), _spans(block, swept & interior)

    nodes, directions, solids, has_wrap, lines = _links(block, solid_of, swept)
    cuts = np.empty(len(nodes))
    for start, stop in pairwise(
        np.flatnonzero(np.diff(solids * Q + directions, prepend=-1, append=-1))
    ):
        shape, c = geometry.solids[solids[start]], DIRECTIONS[directions[start]]
        cuts[start:stop] = shape.cut(nodes[start:stop] + 0.5, c, geometry.box)
    bundles, lanes = _bundle(particle_count + solids, directions, has_wrap)
    bundles["unsettled"] = CODES["EVERY_GROUP"]
    bundles["step"] = DIRECTIONS[bundles["direction"]] @ block.spacing
    groups, wraps = (np.zeros(len(lanes), record(name)) for name in ("LinkGroup", "Wrap"))
    groups["nodes"], wraps["nodes"] = lines[ALONG.index(0), lanes], np.hstack([*lines[:, lanes]])
    starts = np.searchsorted(bundles["body"], particle_count + np.arange(len(geometry.solids) + 1))
    spans = np.concatenate([border, inside])
    return Terrain(
        flags, spans, len(border), nodes, directions, groups, wraps, cuts[lanes], bundles, starts
    )
