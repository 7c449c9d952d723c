"""Random starts."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from squirm.errors import SetupError
from squirm.model import checks, room
from squirm.model.box import Box
from squirm.model.checks import ZERO
from squirm.model.geometry import Geometry
from squirm.model.particles import Squirmer
from squirm.model.solids import Shape
from squirm.model.spheroids import Spheroids, unit

MOST_PARTICLES = 1_000_000
SUSPENSION_COUNT, SUSPENSION_FRACTION = 10, 0.1  # the least that count as a suspension
DENSEST = 0.62  # random packings jam at about 0.64
GAP_PER_RADIUS = 0.02
MOST_SWEEPS = 3000
STALLED_SWEEPS = 300
VOLUME_SAMPLES = 200_000


def random_squirmers(
    box: Box,
    radius: float,
    speed: float | None = None,
    beta: float = 0.0,
    *,
    count: int | None = None,
    volume_fraction: float | None = None,
    seed: int = 0,
    solids: Iterable[Shape] = (),
    **options: Any,
) -> list[Squirmer]:
    """Squirmers with random positions and directions, at least 0.02 radii from any surface.

    Args:
        box: The `Box` to fill.
        radius: In cells.
        speed: The free speed, in cells a step.
        beta: The ratio B2 / B1.
        count: How many. Give this or `volume_fraction`.
        volume_fraction: Their share of the space outside `solids`, up to about 0.55.
        seed: The same whole number gives the same start.
        solids: Those to keep clear of.
        options: Any other keyword of `Squirmer`, such as `aspect` or `density`.

    >>> len(random_squirmers(squirm.Box((32, 32, 32)), 4, 0.002, volume_fraction=0.3, seed=1))
    37
    """
    model = Squirmer(radius, ZERO, (1, 0, 0), speed, beta, **options)
    radius, aspect = model.radius, model.aspect
    options |= {"slip": model.slip}  # expanded only once
    random = np.random.default_rng(checks.whole("seed", seed))
    geometry = Geometry.build(box, solids)
    room.require_fit(geometry, radius * min(aspect, 1), radius * max(aspect, 1))
    if (count is None) == (volume_fraction is None):
        raise SetupError("Give random_squirmers either count or volume_fraction.")
    full = _open_volume(geometry) / (4 / 3 * math.pi * radius**3 * aspect)
    if count is None:
        if checks.number("volume_fraction", volume_fraction) < 0:
            raise checks.refuse("volume_fraction", volume_fraction, f"give 0 to {DENSEST}")
        count = round(checks.number("volume_fraction", volume_fraction) * full)
    count = checks.whole("count", count)
    if count > DENSEST * full:
        raise _impossible(count, radius, full)
    if count > MOST_PARTICLES:
        raise SetupError(f"{count} particles are over the limit of {MOST_PARTICLES}. Use fewer.")

    start = _scatter(geometry, radius * min(aspect, 1), count, random)
    directions = random.normal(size=(count, 3))
    if aspect == 1:
        centres = _spread(geometry, start, radius)
    else:
        centres = _spread_and_turn(
            geometry, Spheroids(start, directions, *np.outer((radius, aspect), np.ones(count)))
        )
    if centres is None:
        raise _impossible(count, radius, full)
    return [
        Squirmer(radius, centre, direction, speed, beta, **options)
        for centre, direction in zip(centres.tolist(), directions.tolist(), strict=True)
    ]


def _impossible(count: int, radius: float, full: float) -> SetupError:
    fraction = count / max(full, 1e-9)
    return SetupError(
        f"{count} spheres of radius {radius:g}, a volume fraction of {fraction:.3g}, cannot be "
        "packed at random in this box. Lower count or volume_fraction, or enlarge the box."
    )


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


def _open_volume(geometry: Geometry) -> float:
    if not geometry.solids:
        return geometry.box.volume
    # The additive recurrence of the plastic number fills a cube more evenly than random points.
    steps = 1.2207440846057596 ** -np.arange(1, 4)
    points = (0.5 + np.arange(VOLUME_SAMPLES)[:, None] * steps) % 1 * geometry.box.size
    return geometry.box.volume * float(_is_clear(geometry, points, 0).mean())


def _scatter(
    geometry: Geometry, radius: float, count: int, random: np.random.Generator
) -> np.ndarray:
    """Centres that clear the solids, but not yet each other."""
    centres = np.empty((0, 3))
    for _ in range(200):
        points = random.uniform(size=(max(count, 5000), 3)) * geometry.box.size
        centres = np.concatenate([centres, points[_is_clear(geometry, points, radius)]])
        if len(centres) >= count:
            return centres[:count]
    raise SetupError(
        f"The solids leave no room for spheres of radius {radius:g}. Use smaller ones."
    )


def _spread(geometry: Geometry, centres: np.ndarray, radius: float) -> np.ndarray | None:
    """Push overlapping spheres apart, with momentum, until none is too close. None if they jam."""
    box, radii, least_gap = geometry.box, np.full(len(centres), radius), GAP_PER_RADIUS * radius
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
        shove = apart * ((aim - gaps) / np.maximum(gaps + 2 * radius, 1e-9))[:, None]
        np.add.at(push, pairs[:, 1], shove)
        np.subtract.at(push, pairs[:, 0], shove)
        for index in np.unique(beside[:, 1]):
            here = beside[:, 1] == index
            points = centres[beside[here, 0], None, None] + [np.eye(3) / 20, -np.eye(3) / 20]
            ahead, behind = geometry.distance(index, points, radius + 1).swapaxes(0, 1)
            push[beside[here, 0]] += 10 * (ahead - behind) * (aim - solid_gaps[here, None])
        drift = 0.9 * drift + 0.25 * push
        centres = centres + drift
    return None


def _spread_and_turn(geometry: Geometry, bodies: Spheroids) -> np.ndarray | None:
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
        centres += drift[0]
        directions += np.cross(leverage * drift[1], directions)
    return None
