"""Pushing particles apart until they fit.

`free` is 1 for each axis along which they may move, and `base` their place along the others.
"""

import numpy as np

from squirm.errors import SetupError
from squirm.model import room
from squirm.model.geometry import Geometry
from squirm.model.spheroids import Spheroids, unit

GAP_PER_RADIUS = 0.02
MOST_SWEEPS = 3000
STALLED_SWEEPS = 300
VOLUME_SAMPLES = 200_000


def _is_clear(geometry: Geometry, points: np.ndarray, radius: float) -> np.ndarray:
    is_clear = np.ones(len(points), bool)
    for index in geometry.surfaces:  # which is quicker than their distance
        is_clear &= ~geometry.solids[index].covers(points, geometry.box)
    rest = np.flatnonzero(is_clear)
    pairs, gaps = geometry.near_solids(
        points[rest], np.full(len(rest), radius), 0, roughly=not radius
    )
    is_clear[rest[pairs[np.isfinite(gaps), 0]]] = False
    return is_clear


def open_share(geometry: Geometry, free: np.ndarray, base: np.ndarray) -> float:
    if not geometry.solids:
        return 1.0
    # The additive recurrence of the plastic number fills a cube more evenly than random points.
    steps = 1.2207440846057596 ** -np.arange(1, 4)
    points = (0.5 + np.arange(VOLUME_SAMPLES)[:, None] * steps) % 1 * geometry.box.size
    return float(_is_clear(geometry, points * free + base, 0).mean())


def scatter(
    geometry: Geometry,
    radius: float,
    count: int,
    random: np.random.Generator,
    free: np.ndarray,
    base: np.ndarray,
) -> np.ndarray:
    """Centres that clear the solids, but not yet each other."""
    centres = np.empty((0, 3))
    for _ in range(200):
        points = random.uniform(size=(max(count, 5000), 3)) * geometry.box.size * free + base
        centres = np.concatenate([centres, points[_is_clear(geometry, points, radius)]])
        if len(centres) >= count:
            return centres[:count]
    raise SetupError(
        f"The solids leave no room for spheres of radius {radius:g}. Use smaller ones."
    )


def spread(
    geometry: Geometry, centres: np.ndarray, radii: np.ndarray, free: np.ndarray
) -> np.ndarray | None:
    """Push overlapping spheres apart, with momentum, until none is too close. None if they jam."""
    box, least_gap = geometry.box, GAP_PER_RADIUS * radii.min(initial=np.inf)
    aim = 1.5 * least_gap  # overshooting ends the slow approach to the least gap
    drift, best, best_sweep = np.zeros_like(centres), np.inf, 0
    for sweep in range(MOST_SWEEPS):
        pairs, gaps = geometry.close_pairs(centres, radii, aim)
        beside, solid_gaps = geometry.near_solids(centres, radii, aim)
        if min(gaps.min(initial=aim), solid_gaps.min(initial=aim)) >= least_gap:
            return box.wrap(centres)
        strain = ((aim - gaps) ** 2).sum() + ((aim - solid_gaps) ** 2).sum()
        if strain < 0.99 * best:
            best, best_sweep = strain, sweep
        if sweep - best_sweep > STALLED_SWEEPS:
            break

        push = np.zeros_like(centres)
        apart = box.nearest_image(centres[pairs[:, 1]] - centres[pairs[:, 0]])
        shove = apart * ((aim - gaps) / np.maximum(gaps + radii[pairs].sum(axis=1), 1e-9))[:, None]
        np.add.at(push, pairs[:, 1], shove)
        np.subtract.at(push, pairs[:, 0], shove)
        for index in np.unique(beside[:, 1]):
            here = beside[:, 1] == index
            points = centres[beside[here, 0], None, None] + [np.eye(3) / 20, -np.eye(3) / 20]
            ahead, behind = geometry.distance(index, points, radii.max() + 1).swapaxes(0, 1)
            push[beside[here, 0]] += 10 * (ahead - behind) * (aim - solid_gaps[here, None])
        drift = 0.9 * drift + 0.25 * push * free
        centres = centres + drift
    return None


def spread_and_turn(geometry: Geometry, bodies: Spheroids, free: np.ndarray) -> np.ndarray | None:
    """The same for spheroids, which also turn. Their directions change in place."""
    least_gap = GAP_PER_RADIUS * bodies.least_radius.min(initial=np.inf)
    aim, centres, directions = 3 * least_gap, bodies.position, bodies.direction
    drift, best, best_sweep = np.zeros((2, *centres.shape)), np.inf, 0
    leverage = 2.5 / (bodies.radius**2 * (1 + bodies.aspect**2))[:, None]
    for sweep in range(MOST_SWEEPS):
        directions[:] = unit(directions)
        pairs, solids = room.between(geometry, bodies, aim), room.beside(geometry, bodies, aim)
        gaps = np.r_[pairs.gaps, pairs.gaps, solids.gaps]
        if gaps.min(initial=aim) >= least_gap:
            return geometry.box.wrap(centres)
        if (strain := ((aim - gaps) ** 2).sum()) < 0.99 * best:
            best, best_sweep = strain, sweep
        if sweep - best_sweep > STALLED_SWEEPS:
            break
        pushed = np.r_[pairs.pairs[:, 0], pairs.pairs[:, 1], solids.pairs[:, 0]]
        normals = np.r_[pairs.normals, -pairs.normals, solids.normals]
        shoves, loads = (gaps - aim)[:, None] * normals, np.zeros_like(drift)
        np.add.at(loads[0], pushed, shoves)
        np.add.at(loads[1], pushed, np.cross(bodies[pushed].farthest(normals), shoves))
        drift = min(0.9, sweep / 30) * drift + 0.15 * loads
        centres += drift[0] * free
        directions += np.cross(leverage * drift[1], directions) * free
    return None
