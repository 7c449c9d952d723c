"""Rigid groups: their shapes, their volumes and their one motion."""

import numpy as np

from squirm.engine.bodies import records
from squirm.engine.setup import Setup
from squirm.errors import SetupError
from squirm.features.bonds.table import Table
from squirm.method import CONSTANTS
from squirm.model.spheroids import Spheroids

SAMPLES = 32  # across a member, for its share of the volume
UNCHANGED = 1e-6  # cells by which assigned places may differ from a group's shape


def _in_one_piece(setup: Setup, places: np.ndarray) -> np.ndarray:
    """Each member's image is the one that is nearest to those already joined."""
    joined, box = places.copy(), setup.geometry.box
    best, is_left = np.full(len(places), np.inf), np.ones(len(places), bool)
    last = 0
    for _ in places[1:]:
        is_left[last] = False
        apart = box.nearest_image(places - joined[last], setup.offset)
        is_nearer = is_left & ((distance := np.linalg.norm(apart, axis=1)) < best)
        joined[is_nearer], best[is_nearer] = joined[last] + apart[is_nearer], distance[is_nearer]
        last = int(np.where(is_left, best, np.inf).argmin())
    return joined


def _depths(shapes: Spheroids, points: np.ndarray) -> np.ndarray:
    """(members, points): as the kernels have it, and above 0 inside."""
    r = points - shapes.position[:, None]
    return shapes.radius[:, None] ** 2 * (1 - ((r @ shapes.stretch(-2)) * r).sum(axis=2))


def _own_and_covered(
    shapes: Spheroids, near: np.ndarray, k: int, spacing: float
) -> tuple[int, int]:
    """Of the points of a lattice, how many are member k's own, and how many it covers."""
    steps = np.arange(-(count := int(shapes.reach[k] / spacing) + 1), count + 1)
    corner = np.floor(shapes.position[k] / spacing) + 0.5
    points = (np.stack(np.meshgrid(steps, steps, steps), -1).reshape(-1, 3) + corner) * spacing
    points = points[_depths(shapes[np.array([k])], points)[0] > 0]
    depths = _depths(shapes[near], points) - 1e-9 * np.arange(len(near))[:, None]
    return int((near[depths.argmax(axis=0)] == k).sum()), len(points)


def _share_volume(members: np.ndarray, shapes: Spheroids, gaps: np.ndarray, is_new: bool) -> None:
    for k in np.flatnonzero((gaps < 0).sum(axis=1) > 1).tolist():
        near = np.flatnonzero(gaps[k] < 0)
        own, covered = _own_and_covered(shapes, near, k, 1.0)
        members["buried"][k] = covered - own
        if is_new:
            own, covered = _own_and_covered(shapes, near, k, 2 * shapes.reach[k] / SAMPLES)
            for name in ("volume", "inertia"):
                members[name][k] *= max(own, 1) / covered


def _move_as_one(members: np.ndarray, faster: np.ndarray) -> None:
    """With the members' momentum and angular momentum."""
    carried = np.tile(np.eye(6), (len(members), 1, 1))
    carried[:, :3, 3:] = np.cross(members["arm"][:, None], np.eye(3))
    weighted = carried.swapaxes(1, 2) * members["inertia"][:, None]
    motion = members["motion"] - faster
    whole = np.linalg.solve((weighted @ carried).sum(0), np.einsum("nij,nj->i", weighted, motion))
    members["motion"] = carried @ whole + faster


def _faster(setup: Setup, particles: np.ndarray) -> np.ndarray:
    return np.outer(particles["group_laps"] * setup.state.box.jump, np.eye(6)[0])


def _distances(places: np.ndarray) -> np.ndarray:
    return np.linalg.norm(places[:, None] - places, axis=2)


def place(setup: Setup, table: Table) -> None:
    box, is_new = setup.geometry.box, not setup.state.has_begun
    for index in table.groups:
        members = setup.particles[table.ends_of(index)]
        given = records.shapes_of(members)
        places = _in_one_piece(setup, given.position)
        shapes = Spheroids(places, given.direction, given.radius, given.aspect)
        extent = (places + given.reach[:, None]).max(0) - (places - given.reach[:, None]).min(0)
        if (np.array(box.periodic) & (extent + CONSTANTS["LONGEST_LINK"] > box.size)).any():
            raise SetupError(f"{table.label(index)} meets its own periodic image. Enlarge the box.")
        if not is_new and np.abs(_distances(places) - _distances(members["arm"])).max() > UNCHANGED:
            raise SetupError(f"{table.label(index)} would change its shape. Move it as a whole.")
        gaps = _distances(places) - given.reach - given.reach[:, None]
        members["is_crowded"] = (gaps < CONSTANTS["LONGEST_LINK"] + UNCHANGED).sum() > len(members)
        members["group_laps"] = np.round((given.position - places)[:, 1] / box.size[1])
        _share_volume(members, shapes, gaps, is_new)
        middle = np.average(places, axis=0, weights=members["inertia"][:, 0])
        members["arm"] = members["arm_seen"] = places - middle
        _move_as_one(members, _faster(setup, members))
        setup.particles[table.ends_of(index)] = members


def leaders(groups: np.ndarray, is_prescribed: np.ndarray) -> np.ndarray:
    """For each particle, the member of its group that has a prescribed motion, or the first."""
    order = np.lexsort((~is_prescribed, groups))
    firsts = order[np.searchsorted(groups[order], groups)]
    return np.where(groups > 0, firsts, np.arange(len(groups)))


def require_one_driver(setup: Setup, table: Table) -> None:
    settings, groups = setup.state.settings, setup.particles["group"]
    is_driven = ~np.isnan(np.c_[settings["prescribed_velocity"], settings["prescribed_spin"]]).all(
        1
    )
    for index in np.flatnonzero(np.bincount(groups[is_driven], minlength=1)[1:] > 1):
        raise SetupError(
            f"{table.label(index)} has several members with a prescribed motion. Give it to one, "
            "which then holds or drives the whole group."
        )


def follow_leaders(setup: Setup, particles: np.ndarray) -> None:
    """A member with a prescribed motion becomes the point of reference, and the rest follow it."""
    is_prescribed = np.asarray(particles["prescribed"].any(axis=1))
    leader, faster = leaders(particles["group"], is_prescribed), _faster(setup, particles)
    for name in ("arm", "arm_seen"):
        particles[name] -= is_prescribed[leader, None] * particles[name][leader]
    motion = (particles["motion"] - faster)[leader] + faster
    motion[:, :3] += np.cross(motion[:, 3:], particles["arm_seen"] - particles["arm_seen"][leader])
    change = motion - particles["motion"]
    change[np.abs(change).max(axis=1) < 1e-14] = 0  # rounding, which a resumed run must keep
    particles["motion"] += change
    particles["supplied"] += particles["inertia"][:, :3] * change[:, :3]
