"""Many bodies in depth: shaded, coloured by their heading, and each with a light cap in front."""

import itertools

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes

from squirm.model.box import Box
from squirm.model.spheroids import Spheroids, unit

PIXELS, CAP, HAZE = 900, 0.8, 0.5
BEADS, MOST_LINES = 14, 3000
LIGHT = unit(np.array([-0.4, 0.6, 0.7]))


def _view(towards: np.ndarray) -> np.ndarray:
    """The rows point right, up and at the viewer."""
    right = unit(np.cross((0, 0, 1), towards))
    return np.array([right, np.cross(unit(towards), right), unit(towards)])


def _with_beads(bodies: Spheroids, pairs: np.ndarray, box: Box) -> Spheroids:
    """A string of small beads stands for the line between each pair."""
    apart = box.nearest_image(bodies.position[pairs[:, 1]] - bodies.position[pairs[:, 0]])
    places = bodies.position[pairs[:, :1]] + np.linspace(0, 1, BEADS)[:, None] * apart[:, None]
    ones = np.ones(BEADS * len(pairs))
    beads = places.reshape(-1, 3), np.outer(ones, (1, 0, 0)), ones * bodies.radius.min() / 5, ones
    return Spheroids(*map(np.concatenate, zip(vars(bodies).values(), beads, strict=True)))


def draw_crowd(
    axes: Axes, bodies: Spheroids, box: Box, colours: np.ndarray | None, pairs: np.ndarray
) -> None:
    """Without `colours`, they show the headings. `pairs` are joined."""
    count, bodies = len(bodies.radius), _with_beads(bodies, pairs[:MOST_LINES], box)
    view = _view(np.array([0.45, -1.0, 0.45]))
    corners = np.array([*np.ndindex(2, 2, 2)]) * box.size @ view.T
    low, high = corners.min(axis=0) - bodies.reach.max(), corners.max(axis=0) + bodies.reach.max()
    pixel = (high - low)[:2].max() / PIXELS
    shape = tuple(np.ceil((high - low)[:2] / pixel).astype(int) + 1)
    depth, image = np.full(shape, -np.inf), np.zeros((*shape, 4))
    centres, headings = box.wrap(bodies.position) @ view.T - low, bodies.direction @ view.T
    forms = view @ bodies.stretch(-2) @ view.T
    hues = colormaps["hsv"](
        np.arctan2(bodies.direction[:, 1], bodies.direction[:, 0]) / (2 * np.pi) % 1
    )
    hues[count:] = 0
    if colours is not None:
        hues[:count] = colours
    for k in np.argsort(-centres[:, 2]):
        first, stop = (
            np.clip((centres[k, :2] + s * bodies.reach[k]) / pixel, 0, None).astype(int)
            for s in (-1, 1)
        )
        window, form = np.s_[first[0] : stop[0] + 1, first[1] : stop[1] + 1], forms[k]
        if depth[window].min() > centres[k, 2] + bodies.reach[k]:
            continue
        r = np.zeros((*depth[window].shape, 3))
        r[..., :2] = (np.moveaxis(np.indices(r.shape[:2]), 0, -1) + first + 0.5) * pixel - centres[
            k, :2
        ]
        slant = r @ form[2]
        under_root = slant**2 - form[2, 2] * (((r @ form) * r).sum(axis=-1) - 1)
        r[..., 2] = (np.sqrt(np.maximum(under_root, 0)) - slant) / form[2, 2]
        is_seen = (under_root > 0) & (centres[k, 2] + r[..., 2] > depth[window])
        points = r[is_seen]
        normals, is_cap = (
            unit(points @ form),
            (points @ headings[k] > CAP * bodies.radius[k] * bodies.aspect[k]) & (k < count),
        )
        colour = np.where(is_cap[:, None], 1.0, 0.25 + 0.65 * hues[k, :3])
        lit = np.maximum(normals @ LIGHT, 0)[:, None]
        colour = colour * (0.3 + 0.7 * lit) + 0.25 * lit**40
        haze = HAZE * (1 - centres[k, 2] / (high - low)[2]) ** 2
        image[window][is_seen] = np.pad(
            np.minimum(colour * (1 - haze) + haze, 1), ((0, 0), (0, 1)), constant_values=1
        )
        depth[window][is_seen] = centres[k, 2] + points[:, 2]
    for a, b in itertools.combinations(range(8), 2):
        if (a ^ b).bit_count() == 1:
            is_hidden = corners[:, 2].argmin() in (a, b)
            axes.plot(
                *corners[[a, b], :2].T, color="0.3", linewidth=0.6, zorder=0 if is_hidden else 2
            )
    extent = (low[0], low[0] + pixel * shape[0], low[1], low[1] + pixel * shape[1])
    axes.imshow(image.swapaxes(0, 1), origin="lower", extent=extent, zorder=1)
    axes.set_axis_off()
