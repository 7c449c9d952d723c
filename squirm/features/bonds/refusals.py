"""Bonds that cannot be."""

import numpy as np

from squirm.engine.bodies.records import least_radii, positions
from squirm.engine.setup import Setup
from squirm.errors import SetupError
from squirm.features.bonds.kinds import BEND, FENE_KIND, RIGID, ROD
from squirm.features.bonds.table import Table
from squirm.model.room import TOUCHING

MARGIN = 1  # cells by which a bond stays below half the box
CONTRADICTION = 1e-6  # in cells


def _refuse(table: Table, is_bad: np.ndarray, text: str, *values: np.ndarray) -> None:
    for index in np.flatnonzero(is_bad):
        raise SetupError(f"{table.label(index)} {text.format(*(v[index] for v in values))}.")


def sides(setup: Setup, table: Table) -> np.ndarray:
    """From each bond's first particle to the nearest image of its second."""
    places = positions(setup.particles)
    return setup.geometry.box.nearest_image(
        places[table.end(1)] - places[table.end(0)], setup.offset
    )


def require_particles(table: Table, count: int) -> None:
    is_unknown = np.bincount(table.bond_of_end, table.ends >= count) > 0
    _refuse(table, is_unknown, f"names one that is not there. Give indices below {count}")
    members = np.where(table.kind[table.bond_of_end] == RIGID, table.ends, count)
    is_twice = (members < count) & (np.bincount(members)[members] > 1)
    is_shared = np.bincount(table.bond_of_end, is_twice) > 0
    _refuse(table, is_shared, "shares a member with another. Make one group of the two")


def _half_box(setup: Setup) -> np.ndarray:
    box = setup.geometry.box
    return np.where(box.periodic, np.divide(box.size, 2) - MARGIN, np.inf)


def require_reach(setup: Setup, table: Table) -> None:
    """Of the particles' places."""
    apart, is_pair = sides(setup, table), table.kind < BEND
    distance = np.linalg.norm(apart, axis=1)
    is_long = is_pair & (np.abs(apart) > _half_box(setup)).any(axis=1)
    _refuse(table, is_long, "spans half the box. Enlarge the box")
    is_broken = (table.kind == FENE_KIND) & (distance >= table.length)
    _refuse(table, is_broken, "is stretched to {:.4g}. Give it a greater length", distance)


def require_settings(setup: Setup, table: Table) -> None:
    kind, length, particles = table.kind, table.length, setup.particles
    for values, has_one, name in (
        (length, kind < BEND, "length"),
        (table.stiffness, (kind != ROD) & (kind != RIGID), "stiffness"),
    ):
        is_bad = has_one & ~(np.isfinite(values) & (values >= 0))
        _refuse(table, is_bad, f"has the {name} {{}}. Give a finite number, 0 or more", values)
    longest = min(_half_box(setup).max(), np.linalg.norm(setup.geometry.box.size))
    is_long = (kind < BEND) & (kind != FENE_KIND) & (length > longest)
    _refuse(
        table, is_long, "has the length {:g}, which is over half the box. Enlarge the box", length
    )

    first, second = particles[table.end(0)], particles[table.end(1)]
    is_inner = (first["group"] > 0) & (first["group"] == second["group"])
    least = least_radii(first) + least_radii(second)
    is_tight = ((kind == ROD) | (kind == FENE_KIND)) & ~is_inner & (length < least + TOUCHING)
    remedy = "leaves no gap. Give it a length above {:g}, or make the two a Rigid group"
    _refuse(table, is_tight, remedy, least)
    distance = np.linalg.norm(sides(setup, table), axis=1)
    is_forced = (kind == ROD) & is_inner & (np.abs(length - distance) > CONTRADICTION)
    _refuse(table, is_forced, "contradicts their rigid group. Remove it")
    _require_agreement(setup, table, np.flatnonzero((kind == ROD) & ~is_inner))


def _require_agreement(setup: Setup, table: Table, rods: np.ndarray) -> None:
    """Rods that close a ring must have a shape in common. It is sought from their first one."""
    from scipy import sparse  # slow to import

    points, ends = np.unique([table.end(0)[rods], table.end(1)[rods]], return_inverse=True)
    ends, count = ends.reshape(2, -1), len(points)
    graph = sparse.coo_matrix((np.ones(len(rods)), tuple(ends)), shape=(count, count))
    if not count or len(rods) == count - sparse.csgraph.connected_components(graph, False)[0]:
        return
    apart, rows = sides(setup, table)[rods], np.repeat(np.arange(len(rods)), 6)
    columns = (3 * ends.T[..., None] + np.arange(3)).reshape(-1)
    moved = np.random.default_rng(0).normal(0, 1e-9, (count, 3))  # out of any line or plane
    for _ in range(100):
        now = apart + moved[ends[1]] - moved[ends[0]]
        distance = np.linalg.norm(now, axis=1)
        if np.abs(missing := table.length[rods] - distance).max() < CONTRADICTION:
            return
        slopes = np.hstack([-now, now]) / distance[:, None]
        matrix = sparse.csr_matrix((slopes.reshape(-1), (rows, columns)), (len(rods), 3 * count))
        change = sparse.linalg.lsqr(matrix, missing, damp=1e-3 * np.abs(missing).max())[0]
        moved += change.reshape(-1, 3) / max(1, np.abs(change).max())
    raise SetupError(
        f"{table.label(rods[np.abs(missing).argmax()])} contradicts the rods around it: no shape "
        "has all their lengths. Change one, or remove it."
    )
