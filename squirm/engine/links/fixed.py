"""The links of the fixed solids, which are found once."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from squirm.backends.layout import GROUP, record
from squirm.engine.parallel.block import Block
from squirm.method import CONSTANTS, DIRECTIONS, Q
from squirm.model.box import Box
from squirm.model.geometry import Geometry
from squirm.model.pores import FLUID
from squirm.model.solids.shape import ClosedForm, Shape

BUNDLE_LINKS = 256
ALONG = range(CONSTANTS["FIRST_ALONG"], CONSTANTS["LAST_ALONG"] + 1)


@dataclass
class FixedLinks:
    nodes: np.ndarray  # coordinates (n, 3) of each link's fluid node
    directions: np.ndarray
    solids: np.ndarray
    link_cuts: np.ndarray
    groups: np.ndarray
    wraps: np.ndarray
    cuts: np.ndarray  # (groups, GROUP)
    bundles: np.ndarray  # whose `body` counts the solids alone
    solid_bundles: np.ndarray
    rims: np.ndarray
    cramped: np.ndarray  # the indices of the nodes that the solids alone make so


def _links(block: Block, solid_of: np.ndarray, swept: np.ndarray) -> dict[str, np.ndarray]:
    """Each link's fluid `node`, `direction` and `solid`, in the order of memory for each direction.

    `line` has the indices of the nodes x + k c, for each k of ALONG.
    """
    is_solid = solid_of != FLUID
    nodes, directions = [np.empty((0, 3), np.int64)], [np.empty(0, np.int64)]
    for i in range(1, Q) if is_solid.any() else ():
        nodes.append(block.nodes_where(swept & np.roll(is_solid, -DIRECTIONS[i], (2, 1, 0))))
        directions.append(np.full(len(nodes[-1]), i))
    node, direction = np.concatenate(nodes), np.concatenate(directions)
    c = DIRECTIONS[direction]
    line = np.column_stack([block.node_index(node + k * c) for k in ALONG])
    return {
        "node": node,
        "direction": direction,
        "solid": solid_of.reshape(-1)[line[:, ALONG.index(1)]].astype(np.int64),
        "line": line,
        "has_wrap": (np.diff(line) != (c @ block.spacing)[:, None]).any(axis=1),
    }


def _seals(shape: Shape, links: dict[str, np.ndarray], box: Box) -> np.ndarray | int:
    """A face that lies along the lattice is treated just as a Wall is."""
    if isinstance(shape, ClosedForm):
        return CONSTANTS["SEAL_BODY"]
    nodes = links["line"][:, ALONG.index(0)]
    is_curved = np.isin(nodes, nodes[np.abs(links["cut"] - 0.5) > 1e-5])
    seals = np.where(is_curved, CONSTANTS["SEAL_NODES"], CONSTANTS["SEAL_BODY"])
    return np.where(shape.is_rough(links["node"] + 0.5, box), CONSTANTS["SEAL_NEEDLESS"], seals)


def _meet_solids(links: dict[str, np.ndarray], geometry: Geometry) -> None:
    """Add each link's `cut` and `seal`."""
    order = np.argsort(links["solid"], kind="stable")
    links["cut"], links["seal"] = np.empty(len(order)), np.empty(len(order), np.int64)
    for start, stop in pairwise(
        np.flatnonzero(np.diff(links["solid"][order], prepend=-1, append=-1))
    ):
        own = order[start:stop]
        shape, points = geometry.solids[links["solid"][own[0]]], links["node"][own] + 0.5
        links["cut"][own] = shape.cut(points, DIRECTIONS[links["direction"][own]], geometry.box)
        links["seal"][own] = _seals(shape, {k: v[own] for k, v in links.items()}, geometry.box)


def _bundle(links: dict[str, np.ndarray]) -> tuple[np.ndarray, np.ndarray]:
    """The bundles, and the link in each of their lanes. Spare lanes repeat the last link.

    The sort is stable: the kernels rely on the nodes of a bundle being in the order of memory.
    """
    keys = np.array([links[name] for name in ("has_wrap", "seal", "direction", "body")])
    order = np.lexsort(keys)
    runs = pairwise(np.flatnonzero(np.diff(keys[:, order], prepend=-1, append=-1).any(axis=0)))
    starts = np.array([k for start, stop in runs for k in range(start, stop, BUNDLE_LINKS)], int)
    bundles = np.zeros(len(starts), record("Bundle"))
    bundles["has_wrap"], bundles["seal"], bundles["direction"], bundles["body"] = keys[
        :, order[starts]
    ]
    bundles["count"] = np.diff(starts, append=len(order))
    sizes = -(-bundles["count"] // GROUP)
    bundles["first"] = np.cumsum(sizes) - sizes
    owner = np.repeat(np.arange(len(bundles)), sizes)[:, None]
    lanes = np.arange(sizes.sum() * GROUP).reshape(-1, GROUP) - GROUP * bundles["first"][owner]
    return bundles, order[starts[owner] + np.minimum(lanes, bundles["count"][owner] - 1)]


def _rims(block: Block, nodes: np.ndarray, directions: np.ndarray) -> np.ndarray:
    """The fluid nodes of these links, each once."""
    _, first, rim = np.unique(block.node_index(nodes), return_index=True, return_inverse=True)
    rims = np.zeros(len(first), record("Rim"))
    rims["x"], rims["y"], rims["z"] = nodes[first].T
    rims["links"] = np.bincount(rim, 1 << directions)
    return rims


def link_solids(
    geometry: Geometry, block: Block, solid_of: np.ndarray, swept: np.ndarray
) -> FixedLinks:
    links = _links(block, solid_of, swept)
    _meet_solids(links, geometry)
    bundles, lanes = _bundle(links | {"body": links["solid"]})
    bundles["unsettled"] = CONSTANTS["EVERY_GROUP"]
    bundles["step"] = DIRECTIONS[bundles["direction"]] @ block.spacing
    groups, wraps = (np.zeros(len(lanes), record(name)) for name in ("LinkGroup", "Wrap"))
    groups["nodes"] = links["line"][lanes, ALONG.index(0)]
    wraps["nodes"] = np.hstack([*links["line"].T[:, lanes]])
    leaks = links["seal"] == CONSTANTS["SEAL_NODES"]
    behind, own = (links["line"][:, ALONG.index(k)] for k in (-1, 0))
    nodes, closed_ends = np.unique(own[solid_of.reshape(-1)[behind] != FLUID], return_counts=True)
    return FixedLinks(
        cramped=nodes[closed_ends >= 2 * CONSTANTS["CRAMPED_LINES"]],
        nodes=links["node"],
        directions=links["direction"],
        solids=links["solid"].astype(np.int16),
        link_cuts=links["cut"],
        groups=groups,
        wraps=wraps,
        cuts=links["cut"][lanes],
        bundles=bundles,
        solid_bundles=np.searchsorted(bundles["body"], np.arange(len(geometry.solids) + 1)),
        rims=_rims(block, links["node"][leaks], links["direction"][leaks]),
    )
