"""What the fixed solids make of a block: node flags, spans to sweep, and links."""

from dataclasses import dataclass

import numpy as np

from squirm.backends.layout import record
from squirm.engine.links.fixed import FixedLinks, link_solids
from squirm.engine.parallel.block import GHOST_LAYERS, Block
from squirm.method import CONSTANTS
from squirm.model.geometry import Geometry
from squirm.model.pores import FLUID, solid_of_each_node

# The nodes that neighbours need are swept first. Along x that is a whole vector's worth.
BORDER_DEPTH = (16, GHOST_LAYERS, GHOST_LAYERS)


@dataclass
class Terrain:
    flags: np.ndarray
    spans: np.ndarray
    border_spans: int
    links: FixedLinks


def _spans(block: Block, swept: np.ndarray) -> np.ndarray:
    ends = np.diff(swept, axis=2, prepend=False, append=False)
    z, y, x = np.unravel_index(np.flatnonzero(ends), ends.shape)
    spans = np.zeros(len(x) // 2, record("Span"))
    for axis, (name, layers) in enumerate(zip("xyz", (x, y, z), strict=True)):
        spans[name] = block.coordinates(axis)[layers[::2]]
    spans["length"] = x[1::2] - x[::2]
    return spans


def survey(geometry: Geometry, block: Block) -> Terrain:
    solid_of = solid_of_each_node(geometry, [block.coordinates(axis) + 0.5 for axis in range(3)])
    flags = np.full(block.shape, CONSTANTS["GHOST"], np.uint8)
    flags[block.own] = 0
    flags[solid_of != FLUID] |= CONSTANTS["FIXED"]
    if block.is_open[1]:
        heights = block.coordinates(1)
        flags[:, (heights < 0) | (heights >= block.box.size[1])] |= CONSTANTS["BEYOND"]
    swept = flags == 0
    interior = np.zeros_like(swept)
    interior[block.inner(BORDER_DEPTH)] = True
    border, inside = _spans(block, swept & ~interior), _spans(block, swept & interior)

    spans = np.concatenate([border, inside])
    return Terrain(flags, spans, len(border), link_solids(geometry, block, solid_of, swept))
