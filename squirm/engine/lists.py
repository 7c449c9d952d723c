"""Which particles a rank works on, and their share of the scratch arrays.

The lists have a skin, so they last for many steps. When they are renewed changes no result.
"""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from squirm.backends.layout import GROUP, record
from squirm.engine.bodies import positions, reaches
from squirm.engine.memory import Memory
from squirm.engine.parallel.block import GHOST_LAYERS, Block
from squirm.engine.terrain import Terrain
from squirm.method import DIRECTIONS, SPEED_LIMIT, Q
from squirm.model.box import Box

POLL_EVERY = 4  # steps between looks at whether the lists are stale
# How far a particle may move: under MPI; across the flow under shear; and otherwise, where the
# lists only keep neighbours together in the cache.
TRAVEL_LIMIT, SHEARED_TRAVEL_LIMIT, FREE_TRAVEL_LIMIT = 0.5, 3, 12
SKIN = TRAVEL_LIMIT + POLL_EVERY * SPEED_LIMIT
SHEARED_SKIN = SHEARED_TRAVEL_LIMIT + 2 * POLL_EVERY * SPEED_LIMIT  # a GPU looks one poll late
PLANE_SKIN = 2 * TRAVEL_LIMIT + POLL_EVERY * SPEED_LIMIT  # how far the box above may slide
PLACEMENTS = 16  # in a cell, along each axis


def _starts(counts: np.ndarray) -> np.ndarray:
    return np.concatenate([[0], np.cumsum(counts, dtype=np.int64)])


@dataclass
class Lists:
    """The indices count a rank's own records."""

    owner: np.ndarray  # the rank that solves for each particle
    owned: np.ndarray
    touching: np.ndarray  # particles that may cover a node stored here
    active: np.ndarray  # those, and then the rank's others
    outlined: np.ndarray  # the same as `touching`, but under shear once for each image
    turns: np.ndarray  # how many boxes below its particle each of those lies
    centres: np.ndarray  # and where


def images_near(box: Box, offset: float, particles: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The turns (n, 3) and centres (n, 3, 3) of the images in the box, above it and below it."""
    places = positions(particles)
    turns = box.turns(places)[:, None] + (-1, 0, 1)
    return turns, places[:, None] - turns[..., None] * (offset, box.size[1], 0)


def _sheared_images(
    block: Block, offset: float, particles: np.ndarray, is_owned: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """An owner has all of a particle's images, since it counts the nodes that they cover."""
    height, skin = block.box.size[1], SKIN if block.is_split.any() else SHEARED_SKIN
    turns, centres = images_near(block.box, offset, particles)
    reach, centres = np.repeat(reaches(particles) + GHOST_LAYERS + skin, 3), centres.reshape(-1, 3)
    in_box = np.abs(centres[:, 1] - height / 2) <= height / 2 + reach
    kept = np.flatnonzero(in_box & (np.repeat(is_owned, 3) | block.reaches(centres, reach)))
    return kept // 3, turns.reshape(-1)[kept], centres[kept]


def make_lists(box: Box, offset: float, block: Block, particles: np.ndarray) -> Lists:
    centres, radii = box.wrap(positions(particles), offset), reaches(particles)
    owner = block.owner(centres)
    # In order of place, so that one particle finds the last one's memory in the cache.
    layers = np.floor(centres / (2 * radii.max(initial=1)))
    order = np.lexsort((centres[:, 0], layers[:, 1], layers[:, 2]))
    if block.is_open[1]:
        kept, turns, places = _sheared_images(
            block, offset, particles[order], owner[order] == block.rank
        )
        outlined = order[kept]
        touching = outlined[np.flatnonzero(np.diff(outlined, prepend=-1))]
    else:
        is_near = block.reaches(centres[order], radii[order] + GHOST_LAYERS + SKIN)
        outlined = touching = order[is_near]
        turns, places = np.zeros(len(touching)), centres[touching]
    return Lists(
        owner=owner,
        owned=touching[owner[touching] == block.rank],
        touching=touching,
        active=np.concatenate([touching, np.setdiff1d(order, touching)]),
        outlined=outlined,
        turns=turns,
        centres=places,
    )


@cache
def _most_lines(radius: float, spacing: float) -> int:
    """A bound on the points of a 1 x `spacing` lattice inside a circle, wherever it lies."""
    shifts = (np.arange(PLACEMENTS) + 0.5) / PLACEMENTS
    radius += math.hypot(1, spacing) / (2 * PLACEMENTS)  # covers the placements in between
    rows = np.arange(-math.ceil(radius / spacing) - 1, radius / spacing + 1)
    heights = spacing * (rows + shifts[:, None, None])
    half_widths = np.sqrt(np.maximum(radius**2 - heights**2, 0))
    ends = shifts[:, None] + half_widths, shifts[:, None] - half_widths
    return int((np.floor(ends[0]) - np.floor(ends[1])).sum(axis=-1).max())


def link_capacity(radii: np.ndarray, aspects: np.ndarray | float = 1.0) -> np.ndarray:
    """(n, Q - 1): a convex body has one link for each lattice line that crosses its shadow."""
    sizes, size_of = np.unique(np.ceil(radii * PLACEMENTS) / PLACEMENTS, return_inverse=True)
    spacings = 1 / np.linalg.norm(DIRECTIONS[1:], axis=1)
    lines = np.reshape([_most_lines(r, s) for r in sizes for s in spacings], (-1, Q - 1))[size_of]
    # A rod's largest shadow is an ellipse. Grown by a line's own cell, it holds all those cells.
    a, b, grown = (radii * aspects)[:, None], radii[:, None], np.hypot(1, spacings) / 2
    area = np.pi * (a * b + np.sqrt(2 * (a * a + b * b)) * grown + grown**2)
    return GROUP * np.ceil(np.where(a > b, area / spacings, lines) / GROUP).astype(np.int64)


def install(
    memory: Memory,
    lists: Lists,
    terrain: Terrain,
    particles: np.ndarray,
    records: np.ndarray,
    real: np.dtype,
) -> None:
    """Hand the lists to the kernels, with room for links. `records` are the outlines' bodies."""
    touching = particles[["radius", "aspect"]][lists.outlined]
    radii = reaches(touching)
    outlines = np.zeros(len(radii), record("Outline"))
    outlines["body"], outlines["reach"] = records, np.ceil(radii) + 1
    row_counts = (2 * outlines["reach"] + 1) ** 2
    rows, changes = _starts(row_counts), _starts(4 * row_counts)
    outlines["rows"], outlines["changes"] = rows[:-1], changes[:-1]
    outlines["change_capacity"] = np.diff(changes)

    # A direction and its opposite use two arrays of populations. The bundles take all the particles
    # for one such pair before the next, which keeps what neighbours share in the cache.
    pair, outline, side = np.indices((Q // 2, len(radii), 2)).reshape(3, -1)
    bundles = np.zeros(len(pair), record("Bundle"))
    bundles["body"], bundles["direction"] = records[outline], 1 + 2 * pair + side
    bundles["capacity"] = link_capacity(touching["radius"], touching["aspect"])[outline, 2 * pair]
    groups = len(terrain.link_groups) + _starts(bundles["capacity"] // GROUP)
    bundles["first"] = groups[:-1]
    outlines["bundles"][outline, bundles["direction"]] = len(terrain.bundles) + np.arange(len(pair))

    memory.store("outlines", outlines)
    bundles = np.concatenate([terrain.bundles, bundles])
    bundles["body"][: len(terrain.bundles)] += len(particles)
    memory.store("bundles", bundles)
    for name in ("owned", "active"):
        memory.store(name, getattr(lists, name).astype(np.int64))
    memory.set(outline_count=len(outlines), owned_count=len(lists.owned))
    memory.reserve("rows", rows[-1], record("Row"))
    memory.reserve("changes", changes[-1], record("Change"))
    memory.reserve("systems", len(lists.owned), record("System"))
    memory.reserve("bundle_sums", memory.length("bundles"), record("BundleSums"))
    for name, kind, fixed in (
        ("link_groups", "LinkGroup", terrain.link_groups),
        ("wraps", "Wrap", terrain.wraps),
    ):
        if memory.reserve(name, groups[-1], record(kind, real)) and len(fixed):
            with memory.edit(name) as stored:
                stored[: len(fixed)] = fixed
