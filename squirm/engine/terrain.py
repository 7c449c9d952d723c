"""What the fixed solids make of a block: node flags, spans to sweep, and links."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from squirm.engine.block import GHOST_LAYERS, Block
from squirm.engine.layout import CONSTANTS, DIRECTIONS, Q, record
from squirm.geometry import Geometry
from squirm.shapes import Wall
from squirm.shapes.shape import grid

FLUID = -1
BUNDLE_LINKS = 256
# The nodes that neighbours need are swept first. Along x that is a whole vector's worth.
BORDER_DEPTH = (16, GHOST_LAYERS, GHOST_LAYERS)


@dataclass
class Terrain:
    flags: np.ndarray
    spans: np.ndarray
    border_spans: int
    links: np.ndarray  # coordinates (n, 3) of each link's fluid node
    link_directions: np.ndarray
    link_nodes: np.ndarray  # indices (n, 4) of x - 2c, x - c, x and x + c
    cuts: np.ndarray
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


def _links(block: Block, solid_of: np.ndarray, swept: np.ndarray) -> list[np.ndarray]:
    """Each link's fluid node, direction and solid, sorted by solid and then by direction."""
    is_solid = solid_of != FLUID
    nodes, directions = [np.empty((0, 3), np.int64)], [np.empty(0, np.int64)]
    for i in range(1, Q) if is_solid.any() else ():
        nodes.append(block.nodes_where(swept & np.roll(is_solid, -DIRECTIONS[i], (2, 1, 0))))
        directions.append(np.full(len(nodes[-1]), i))
    node, direction = np.concatenate(nodes), np.concatenate(directions)
    solid = solid_of.reshape(-1)[block.node_index(node + DIRECTIONS[direction])].astype(np.int64)
    order = np.argsort(solid, kind="stable")
    return [node[order], direction[order], solid[order]]


def survey(geometry: Geometry, block: Block, particle_count: int) -> Terrain:
    solid_of = _solid_of_each_node(geometry, block)
    flags = np.full(block.shape, CONSTANTS["GHOST"], np.uint8)
    flags[block.own] = 0
    flags[solid_of != FLUID] |= CONSTANTS["FIXED"]
    swept = flags == 0
    interior = np.zeros_like(swept)
    interior[block.inner(BORDER_DEPTH)] = True
    border, inside = _spans(block, swept & ~interior), _spans(block, swept & interior)

    nodes, directions, solids = _links(block, solid_of, swept)
    edges = np.flatnonzero(np.diff(solids * Q + directions, prepend=-1, append=-1))
    cuts, rows = np.empty(len(nodes)), []
    for start, stop in pairwise(edges):
        solid, i = solids[start], directions[start]
        shape = geometry.solids[solid]
        cuts[start:stop] = shape.cut(nodes[start:stop] + 0.5, DIRECTIONS[i], geometry.box)
        for first in range(start, stop, BUNDLE_LINKS):
            rows.append((particle_count + solid, i, first, min(BUNDLE_LINKS, stop - first)))
    bundles = np.zeros(len(rows), record("Bundle"))
    for column, name in enumerate(("body", "direction", "first", "count")):
        bundles[name] = [row[column] for row in rows]
    starts = np.searchsorted(bundles["body"], particle_count + np.arange(len(geometry.solids) + 1))
    spans = np.concatenate([border, inside])
    line = np.column_stack(
        [block.node_index(nodes + n * DIRECTIONS[directions]) for n in range(-2, 2)]
    )
    return Terrain(
        flags, spans, len(border), nodes, directions, line.astype(np.int32), cuts, bundles, starts
    )
