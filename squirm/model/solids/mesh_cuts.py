"""Where the lattice's links meet a mesh's triangles."""

import numpy as np

from squirm.method import DIRECTIONS
from squirm.model.box import Box
from squirm.model.solids.shape import HEAD_ON
from squirm.model.surfaces import nets, rays, topology

NUDGE = 1e-7 * np.sqrt([2, 3, 7])  # keeps the lattice's lines off the edges of a neat drawing


def link_keys(nodes: np.ndarray, links: np.ndarray, box: Box) -> np.ndarray:
    index = np.ravel_multi_index(tuple(nodes.T), tuple(box.size), mode="wrap")
    return 27 * index + (links + 1) @ (1, 3, 9)


def find_cuts(
    corners: np.ndarray, trimmed: np.ndarray, solid: np.ndarray, box: Box
) -> dict[str, np.ndarray]:
    """The first crossing along each link, sorted by key, and the links that pass right through.

    A link right through a seam may slip between its faces. Then their `trimmed` wholes count.
    """
    keys, cuts, leaks = [np.array([2**62])], [np.zeros(1)], []
    lattice = np.r_[corners, trimmed] + NUDGE - 0.5
    for c in DIRECTIONS[1::2]:
        nodes, places, triangles = rays.crossings(lattice, c)
        nodes, share = nodes + np.floor(places).astype(np.int64)[:, None] * c, places % 1
        is_true = triangles < len(corners)
        here, there = (nets.at_cells(solid, ends, box) for ends in (nodes, nodes + c))
        for ends, link, cut, is_link in (
            (nodes, c, share, there & ~here),
            (nodes + c, -c, 1 - share, here & ~there),
        ):
            is_link &= (box.periodic | ((ends >= 0) & (ends < box.size))).all(axis=1)
            key = link_keys(ends[is_link], link, box)
            order = np.argsort(key)
            firsts = np.flatnonzero(np.diff(key[order], prepend=-1))
            least = np.minimum.reduceat(np.where(is_true, cut, cut + 2)[is_link][order], firsts)
            keys.append(key[order[firsts]])
            cuts.append(least % 2)
        through = is_true & ~here & ~there
        normals = topology.normals_of(corners[triangles[through]])
        is_head_on = (normals @ c) ** 2 > HEAD_ON**2 * (c @ c) * (normals**2).sum(axis=1)
        # A link that only clips a corner enters or leaves at a slant.
        starts, counts = np.unique(nodes[through][is_head_on], axis=0, return_counts=True)
        leaks.append(starts[counts > 1])
    key, cut = np.concatenate(keys), np.concatenate(cuts)
    order = np.argsort(key, kind="stable")
    return {"keys": key[order], "cuts": cut[order], "leaks": np.concatenate(leaks)}
