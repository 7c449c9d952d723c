"""Room for the particles' outlines and links, which the kernels fill."""

import math
from functools import cache

import numpy as np

from squirm.backends.layout import GROUP, record
from squirm.engine.bodies.lists import Lists
from squirm.engine.bodies.records import reaches
from squirm.engine.links.fixed import FixedLinks
from squirm.engine.memory import Memory
from squirm.method import DIRECTIONS, Q

PLACEMENTS = 16  # in a cell, along each axis


def _starts(counts: np.ndarray) -> np.ndarray:
    return np.concatenate([[0], np.cumsum(counts, dtype=np.int64)])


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
    solids: FixedLinks,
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
    groups = len(solids.groups) + _starts(bundles["capacity"] // GROUP)
    bundles["first"] = groups[:-1]
    outlines["bundles"][outline, bundles["direction"]] = len(solids.bundles) + np.arange(len(pair))

    memory.store("outlines", outlines)
    bundles = np.concatenate([solids.bundles, bundles])
    bundles["body"][: len(solids.bundles)] += len(particles)
    memory.store("bundles", bundles)
    for name in ("owned", "active"):
        memory.store(name, getattr(lists, name).astype(np.int64))
    memory.set(outline_count=len(outlines), owned_count=len(lists.owned))
    memory.reserve("rows", rows[-1], record("Row"))
    memory.reserve("changes", changes[-1], record("Change"))
    memory.reserve("systems", len(lists.owned), record("System"))
    memory.reserve("bundle_sums", memory.length("bundles"), record("BundleSums"))
    for name, kind, fixed in (
        ("link_groups", "LinkGroup", solids.groups),
        ("wraps", "Wrap", solids.wraps),
    ):
        if memory.reserve(name, groups[-1], record(kind, real)) and len(fixed):
            with memory.edit(name) as stored:
                stored[: len(fixed)] = fixed
