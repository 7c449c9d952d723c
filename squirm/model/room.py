"""The true gaps of particles of any shape, to each other and to the solids."""

from dataclasses import dataclass

import numpy as np

from squirm.errors import SetupError
from squirm.model import spheroids
from squirm.model.checks import AXES
from squirm.model.geometry import Geometry
from squirm.model.solids import DistanceField, Obstacle, Wall
from squirm.model.spheroids import Spheroids
from squirm.model.surfaces.nets import SAMPLING_ERROR

TOUCHING = 1e-9  # surfaces that overlap by less only touch, but for rounding
PROBES = 400
PROBING_ERROR = 0.01  # of a spheroid's reach: how much the probes on it can miss


@dataclass(frozen=True)
class Gaps:
    """`normals` point from the first of each pair to the second."""

    pairs: np.ndarray
    gaps: np.ndarray
    normals: np.ndarray

    def below(self, limit: float) -> "Gaps":
        return Gaps(*(array[self.gaps < limit] for array in vars(self).values()))


def between(geometry: Geometry, bodies: Spheroids, within: float) -> Gaps:
    pairs, gaps = geometry.close_pairs(bodies.position, bodies.reach, within)
    apart = geometry.box.nearest_image(
        bodies.position[pairs[:, 1]] - bodies.position[pairs[:, 0]], geometry.offset
    )
    if (bodies.aspect == 1).all():
        return Gaps(pairs, gaps, spheroids.unit(apart))
    # In a narrow box, a long body may be closer to another image of its neighbour.
    size, reach = np.array(geometry.box.size), bodies.reach[pairs].sum(axis=1) + within
    images = apart[:, None] - np.copysign(size, apart)[:, None] * [
        *np.ndindex(*np.add(geometry.box.periodic, 1))
    ]
    entry, image = np.nonzero(np.linalg.norm(images, axis=2) < reach[:, None])
    found = spheroids.gaps(bodies[pairs[entry, 0]], bodies[pairs[entry, 1]], images[entry, image])
    return Gaps(pairs[entry], *found).below(within)


def _probed(geometry: Geometry, index: int, bodies: Spheroids, reach: float, truly: bool) -> tuple:
    """The least distance of points on each body's surface."""
    stretch = bodies.stretch()
    directions = spheroids.even_points(PROBES)
    points = bodies.position[:, None] + directions @ stretch
    solid = geometry.solids[index]
    found = (
        solid.distance(points, geometry.box) if truly else geometry.distance(index, points, reach)
    )
    outward = np.einsum("nij,nj->ni", bodies.stretch(-1), directions[found.argmin(axis=1)])
    return found.min(axis=1), spheroids.unit(outward)


def _to_solid(
    geometry: Geometry, index: int, bodies: Spheroids, reach: float, truly: bool
) -> tuple:
    solid, box, count = geometry.solids[index], geometry.box, len(bodies.radius)
    if isinstance(solid, Wall):
        normals = np.tile(-solid.plane(box)[1] * np.eye(3)[solid.index], (count, 1))
        return solid.distance(bodies.position + bodies.farthest(normals), box), normals
    if isinstance(solid, Obstacle):
        ball = Spheroids(
            bodies.position, bodies.direction, np.full(count, solid.radius), np.ones(count)
        )
        return spheroids.gaps(bodies, ball, box.nearest_image(solid.position - bodies.position))
    gaps, normals = _probed(geometry, index, bodies, reach, truly)
    return gaps - (not truly) * PROBING_ERROR * bodies.reach, normals


def beside(geometry: Geometry, bodies: Spheroids, within: float, truly: bool = False) -> Gaps:
    """To the solids as particles feel them, or `truly` to the solids themselves.

    In the second case only spheroids get normals.
    """
    pairs, gaps = geometry.near_solids(bodies.position, bodies.reach, within)
    normals, is_sphere = np.zeros((len(gaps), 3)), bodies.aspect[pairs[:, 0]] == 1
    for index in np.unique(pairs[:, 1]).tolist():
        solid, here = geometry.solids[index], pairs[:, 1] == index
        is_field = isinstance(solid, DistanceField)  # between its nodes, its triangles know better
        if (long := here & ~(is_sphere & truly)).any():
            gaps[long], normals[long] = _to_solid(
                geometry, index, bodies[pairs[long, 0]], max(within, 0) + 1, truly
            )
        if truly and index in geometry.surfaces and not is_field:
            balls = bodies[pairs[here & is_sphere, 0]]
            gaps[here & is_sphere] = solid.distance(balls.position, geometry.box) - balls.radius
        if truly and is_field:
            gaps[here & (gaps > -SAMPLING_ERROR)] = 0
    return Gaps(pairs, gaps, normals).below(within)


def require_fit(geometry: Geometry, least: float, reach: float) -> None:
    """A long body may lie along walls, but must never meet its own periodic image."""
    for axis, side, wraps in zip(AXES, geometry.box.size, geometry.box.periodic, strict=True):
        if 2 * (radius := reach if wraps else least) >= side:
            raise SetupError(
                f"A particle that is {2 * radius:g} cells across does not fit in a box of {side} "
                f"cells along {axis}. Make the box's size larger than that, or the radius smaller."
            )


def require_room(geometry: Geometry, bodies: Spheroids, groups: np.ndarray) -> None:
    """Bodies that share a group above 0 may overlap."""
    require_fit(geometry, bodies.least_radius.max(initial=0), bodies.reach.max(initial=0))
    found = beside(geometry, bodies, -TOUCHING, truly=True)
    for (particle, solid), gap in zip(found.pairs, found.gaps, strict=True):
        raise SetupError(
            f"Particle {particle} at position {bodies.position[particle].tolist()} overlaps "
            f"{geometry.solids[solid]} by {-gap:.3g} cells. Move it into the fluid."
        )
    found = between(geometry, bodies, -TOUCHING)
    for pair, gap in zip(found.pairs, found.gaps, strict=True):
        if groups[pair[0]] and groups[pair[0]] == groups[pair[1]]:
            continue
        raise SetupError(
            f"Particles {pair[0]} and {pair[1]}, at positions {bodies.position[pair].tolist()}, "
            f"overlap by {-gap:.3g} cells. Move them apart."
        )
