"""What the solids leave to the fluid, and whether the fluid can feel them."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from squirm.errors import SetupError
from squirm.model.box import Box
from squirm.model.geometry import Geometry
from squirm.model.solids import Obstacle, Shape, Tube, Voxels, Wall
from squirm.model.solids.shape import ClosedForm, grid

FLUID = -1
SLAB_NODES = 100_000
# Links through a solid, for each face of a cell on its surface. A sharp edge always has a few.
LEAKY, FELT_BY_NONE = 0.02, 0.2


def _covered(solid: Shape, box: Box, centres: Sequence[np.ndarray]) -> Iterator[tuple]:
    """A few planes at a time: their indices along x, y and z, and which nodes it covers."""
    x, y, z = (np.flatnonzero(solid.may_cover(k, centres[k], box)) for k in range(3))
    slabs = min(len(z), math.ceil(len(x) * len(y) * len(z) / SLAB_NODES))
    for planes in np.array_split(z, slabs) if slabs else ():
        yield (
            x,
            y,
            planes,
            solid.covers(grid(centres[0][x], centres[1][y], centres[2][planes]), box),
        )


def solid_of_each_node(geometry: Geometry, centres: Sequence[np.ndarray]) -> np.ndarray:
    """The solid's number or FLUID, [z, y, x], for nodes at these coordinates along each axis."""
    solid_of = np.full([len(along) for along in centres[::-1]], FLUID, np.int16)
    # What bounds the box comes last, so that it keeps every node beyond the box.
    bounds_box = [isinstance(s, Wall) or bool(s.closed_axes()) for s in geometry.solids]
    for index in np.argsort(bounds_box, kind="stable"):
        for x, y, z, is_covered in _covered(geometry.solids[index], geometry.box, centres):
            columns, rows, planes = np.nonzero(is_covered)
            solid_of[z[planes], y[rows], x[columns]] = index
    return solid_of


def _nodes(box: Box) -> list[np.ndarray]:
    return [np.arange(side) + 0.5 for side in box.size]


def _is_absent(solid: Shape, box: Box) -> bool:
    """Whether it is plain that there is nothing to feel, as for an obstacle beyond a wall."""
    if isinstance(solid, Obstacle):
        nearest = np.clip(box.wrap(np.array(solid.position)), 0, box.size)
        return bool(solid.distance(nearest, box) >= 0)
    return isinstance(solid, Voxels | ClosedForm) or getattr(solid, "inside", "") == "fluid"


def judge_solids(geometry: Geometry) -> list[str]:
    """Refuse a solid that the fluid would pass through. Returns advice on lesser leaks."""
    box, advice = geometry.box, []
    for solid in geometry.solids:
        if isinstance(solid, ClosedForm) and not isinstance(solid, Obstacle):
            continue
        masks = [mask for *_, mask in _covered(solid, box, _nodes(box))]
        if not any(mask.any() for mask in masks) and not _is_absent(solid, box):
            raise SetupError(
                f"{solid} covers no node, so the fluid would pass through it. Make it at least 1.5 "
                "cells thick. A distance must be negative inside the solid, and not 0."
            )
        if not len(leaks := solid.leaks(box)):
            continue
        covered = np.concatenate(masks, axis=2)
        share = len(leaks) / max(sum(np.diff(covered, axis=k).sum() for k in range(3)), 1)
        text = (
            f"{solid} is so thin that {len(leaks)} links carry fluid right through it, as near "
            f"{tuple((box.wrap(leaks[0]) + 0.5).tolist())}. Make it at least 1.5 cells thick"
            + (", also where solid cells share only an edge." if isinstance(solid, Voxels) else ".")
        )
        if share > FELT_BY_NONE and not isinstance(solid, Voxels):
            raise SetupError(text)
        advice += [text] * bool(share > LEAKY)
    return advice


def _through_axes(labels: np.ndarray, count: int, box: Box) -> tuple[np.ndarray, np.ndarray]:
    """Join the regions across periodic faces. Returns each one's pore, and its open axes."""
    joins: list[list[tuple[int, np.ndarray]]] = [[] for _ in range(count + 1)]
    for axis in np.flatnonzero(box.periodic):
        pairs = np.column_stack([labels.take(k, axis).reshape(-1) for k in (-1, 0)])
        for a, b in np.unique(pairs[pairs.all(axis=1)], axis=0):
            joins[a].append((b, np.eye(3)[axis]))
            joins[b].append((a, -np.eye(3)[axis]))
    pore, image = np.zeros(count + 1, np.int64), np.zeros((count + 1, 3))
    passes = np.zeros((count + 1, 3), bool)
    for first in range(1, count + 1):
        waiting = [] if pore[first] else [first]
        pore[waiting] = first
        while waiting:
            for other, step in joins[region := waiting.pop()]:
                if not pore[other]:
                    pore[other], image[other] = first, image[region] + step
                    waiting.append(other)
                passes[first] |= image[other] != image[region] + step  # it meets its own image
    return pore, passes


def _regions(geometry: Geometry) -> tuple[np.ndarray, int]:
    from scipy import ndimage

    return ndimage.label((solid_of_each_node(geometry, _nodes(geometry.box)) == FLUID).T)


def open_axes(geometry: Geometry) -> list[bool]:
    """Along which the fluid passes right through the box, whatever kind of solid is in its way."""
    box, inner = geometry.box, [s for s in geometry.solids if not isinstance(s, Wall)]
    shadow = sum(
        math.pi * (s.radius + 1) ** 2 if isinstance(s, Obstacle) else math.inf for s in inner
    )
    if shadow < box.volume / max(box.size) and all(box.periodic):  # too little to cover a face
        return [True] * 3
    if not any(box.periodic) or all(isinstance(s, Tube) for s in inner):
        return list(box.periodic)
    return [bool(axis.any()) for axis in _through_axes(*_regions(geometry), box)[1].T]


def describe_pores(geometry: Geometry) -> tuple[float, str]:
    """The porosity, and in words how the fluid connects through the faces of its cells."""
    labels, count = _regions(geometry)
    if not count:
        return 0.0, "there is none"
    pore, passes = _through_axes(labels, count, geometry.box)
    sizes = np.bincount(pore, np.bincount(labels.reshape(-1)))[1:]
    axes = ", ".join("xyz"[k] for k in np.flatnonzero(passes.any(axis=0)))
    text = f"connects along {axes}" if axes else "does not connect through the box"
    if (pores := np.count_nonzero(sizes)) > 1:
        text += f"; it is in {pores} parts, and the largest holds {sizes.max() / sizes.sum():.1%}"
    return float((labels > 0).mean()), text
