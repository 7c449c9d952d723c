"""Which particles a rank works on, their neighbours, and their share of the scratch arrays.

The lists have a skin, so they last for many steps. When they are renewed changes no result.
"""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from squirm.backends.layout import CODES, GROUP, record
from squirm.engine.bodies import positions, reaches
from squirm.engine.memory import Memory
from squirm.engine.parallel.block import GHOST_LAYERS, Block
from squirm.engine.terrain import Terrain
from squirm.method import CONSTANTS, DIRECTIONS, SPEED_LIMIT, Q
from squirm.model.box import Box
from squirm.model.geometry import Geometry
from squirm.model.solids import Obstacle, Tube

POLL_EVERY = 4  # steps between looks at whether the lists are stale
TRAVEL_LIMIT = 0.5
SKIN = TRAVEL_LIMIT + POLL_EVERY * SPEED_LIMIT
PLANE_SKIN = 2 * TRAVEL_LIMIT + POLL_EVERY * SPEED_LIMIT  # how far the box above may slide
PLACEMENTS = 16  # in a cell, along each axis


def _starts(counts: np.ndarray) -> np.ndarray:
    return np.concatenate([[0], np.cumsum(counts, dtype=np.int64)])


@dataclass
class Lists:
    owner: np.ndarray  # the rank that solves for each particle
    owned: np.ndarray
    touching: np.ndarray  # particles that may cover a node stored here
    active: np.ndarray  # those, and then the other neighbours of the owned ones
    outlined: np.ndarray  # the same as `touching`, but under shear once for each image
    turns: np.ndarray  # how many boxes below its particle each of those lies
    centres: np.ndarray  # and where
    neighbour_starts: np.ndarray
    neighbours: np.ndarray
    has_pairs: bool


def _sheared_images(
    geometry: Geometry, block: Block, near: np.ndarray, particles: np.ndarray, is_owned: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """An owner has all of a particle's images, since it counts the nodes that they cover."""
    height, places = geometry.box.size[1], positions(particles)[near]
    turns = geometry.box.turns(places)[:, None] + (-1, 0, 1)
    centres = places[:, None] - turns[..., None] * (geometry.offset, height, 0)
    reach = np.repeat(reaches(particles)[near] + GHOST_LAYERS + SKIN, 3)
    in_box = np.abs(centres[..., 1].reshape(-1) - height / 2) <= height / 2 + reach
    is_kept = in_box & (np.repeat(is_owned[near], 3) | block.reaches(centres.reshape(-1, 3), reach))
    return np.repeat(near, 3)[is_kept], turns.reshape(-1)[is_kept], centres.reshape(-1, 3)[is_kept]


def _images(box: Box, ranges: np.ndarray) -> tuple[np.ndarray, ...]:
    """Each pair's images, as bits for the axes. In a narrow box, two spheres can touch twice."""
    is_narrow = (np.array(box.size) < 2 * ranges[:, None]) & box.periodic
    narrow_bits = is_narrow @ (1 << np.arange(3))
    return np.nonzero(np.arange(CODES["IMAGES"]) & ~narrow_bits[:, None] == 0)


def make_lists(
    geometry: Geometry, block: Block, rank: int, particles: np.ndarray, contact_reach: float
) -> Lists:
    centres, radii = geometry.box.wrap(positions(particles), geometry.offset), reaches(particles)
    owner = block.owner(centres)
    within, is_sheared = contact_reach + 2 * SKIN, block.is_open[1]
    widest = radii + radii.max(initial=0) + within
    # Across the plane of shear, a neighbour or an image can be anywhere along x.
    at_plane = is_sheared & (
        np.abs(centres[:, 1] - block.box.size[1] / 2) > block.box.size[1] / 2 - widest - PLANE_SKIN
    )
    near = np.flatnonzero(block.reaches(centres, widest) | at_plane)
    # In order of place, so that one particle finds the last one's memory in the cache.
    layers = np.floor(centres[near] / (2 * radii.max(initial=1)))
    near = near[np.lexsort((centres[near, 0], layers[:, 1], layers[:, 2]))]
    if is_sheared:
        outlined, turns, places = _sheared_images(geometry, block, near, particles, owner == rank)
        touching = outlined[np.flatnonzero(np.diff(outlined, prepend=-1))]
    else:
        outlined = touching = near[block.reaches(centres[near], radii[near] + GHOST_LAYERS + SKIN)]
        turns, places = np.zeros(len(touching)), centres[touching]
    owned = touching[owner[touching] == rank]

    pairs, gaps = geometry.close_pairs(centres[near], radii[near], within + is_sheared * PLANE_SKIN)
    pairs = near[pairs]
    pairs = pairs[(gaps < within) | at_plane[pairs].all(axis=1)]
    pairs = np.concatenate([pairs, pairs[:, ::-1]])
    pairs = pairs[owner[pairs[:, 0]] == rank]
    beside = geometry.near_solids(centres[owned], radii[owned], within, roughly=True)[0]
    place = np.zeros(len(particles), np.int64)
    place[owned] = np.arange(len(owned))
    item = np.concatenate([place[pairs[:, 0]], beside[:, 0]])
    partner = np.concatenate([pairs[:, 1], beside[:, 1] + len(particles)])
    solid_radii = [s.radius if isinstance(s, Obstacle) else -np.inf for s in geometry.solids]
    ranges = (
        radii[owned[item]]
        + np.concatenate([radii, solid_radii])[partner]
        + within
        + is_sheared * PLANE_SKIN
    )
    entry, image = _images(geometry.box, ranges)
    # A particle may feel many faces of one solid, and a spheroid may feel a tube at both ends.
    is_long = bool((particles["aspect"] != 1).any())
    spare = np.zeros(len(geometry.solids) + 1, np.int64)
    if len(beside):
        spare[1:] = [is_long and isinstance(solid, Tube) for solid in geometry.solids]
        spare[1:][list(geometry.surfaces)] = CONSTANTS["MOST_FACES"] - 1
    again = np.repeat(np.arange(len(item)), spare[np.maximum(partner - len(particles) + 1, 0)])
    entry, image = np.r_[entry, again], np.r_[image, np.ones_like(again)]
    item, neighbour = item[entry], CODES["IMAGES"] * partner[entry] + image
    return Lists(
        owner=owner,
        owned=owned,
        touching=touching,
        active=np.concatenate([touching, np.setdiff1d(pairs[:, 1], touching)]),
        outlined=outlined,
        turns=turns,
        centres=places,
        neighbour_starts=_starts(np.bincount(item, minlength=len(owned))),
        neighbours=neighbour[np.lexsort((neighbour, item))],
        has_pairs=len(pairs) > 0,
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


def _reserve(memory: Memory, name: str, count: int, dtype: np.dtype) -> bool:
    grows = memory.length(name) < count
    if grows:
        memory.allocate(name, count, dtype)
    return grows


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
    memory.store("bundles", np.concatenate([terrain.bundles, bundles]))
    for name in ("owned", "active", "neighbour_starts", "neighbours"):
        memory.store(name, getattr(lists, name).astype(np.int64))
    memory.set(outline_count=len(outlines), owned_count=len(lists.owned))
    _reserve(memory, "rows", rows[-1], record("Row"))
    _reserve(memory, "changes", changes[-1], record("Change"))
    _reserve(memory, "systems", len(lists.owned), record("System"))
    _reserve(memory, "contacts", len(lists.neighbours), record("Contact"))
    if (particles["aspect"] != 1).any():
        _reserve(memory, "films", len(lists.neighbours), record("Film"))
    _reserve(memory, "bundle_sums", memory.length("bundles"), record("BundleSums"))
    _reserve(memory, "lags", GROUP * groups[-1], record("Lag"))
    for name, kind, fixed in (
        ("link_groups", "LinkGroup", terrain.link_groups),
        ("wraps", "Wrap", terrain.wraps),
    ):
        if _reserve(memory, name, groups[-1], record(kind, real)) and len(fixed):
            with memory.edit(name) as stored:
                stored[: len(fixed)] = fixed
