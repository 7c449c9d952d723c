"""Solids that hold a concentration, or give off solute."""

import numpy as np

from squirm.backends.layout import record
from squirm.engine.fluid.lattice import Lattice
from squirm.errors import SetupError
from squirm.features.solute.kinds import Solute
from squirm.method import DIRECTIONS
from squirm.model import checks
from squirm.model.geometry import Geometry
from squirm.model.solids import Shape, Voxels, Wall


def conditions(solute: Solute, geometry: Geometry) -> tuple[np.ndarray, np.ndarray]:
    """Each solid's value, or NaN, and its flux."""
    names = {str(k): k for k in range(len(geometry.solids))}
    names |= {f"{s.axis} {s.side}": k for k, s in enumerate(geometry.solids) if isinstance(s, Wall)}
    values, fluxes = np.full((2, len(geometry.solids)), np.nan)
    for found, given in ((values, solute.values), (fluxes, solute.fluxes)):
        for name, number in given.items():
            if name not in names:
                known = checks.suggestion(name, list(names)[-12:]) if names else "the run has none"
                raise SetupError(f"The solute names {name!r}, which is no solid: {known}.")
            found[names[name]] = number
    for index in np.flatnonzero(~np.isnan(values + fluxes)):
        raise SetupError(
            f"The solute gives {geometry.solids[index]} both a value and a flux. Keep one."
        )
    return values, np.nan_to_num(fluxes)


def _areas(solid: Shape, points: np.ndarray, links: np.ndarray, geometry: Geometry) -> np.ndarray:
    """The part of the true surface that each face of the staircase stands for."""
    if isinstance(solid, Wall | Voxels):
        return np.ones(len(points))
    ahead, behind = (
        solid.distance(points[:, None] + k * np.eye(3), geometry.box) for k in (0.25, -0.25)
    )
    normals = (ahead - behind) / np.maximum(
        np.linalg.norm(ahead - behind, axis=1, keepdims=True), 1e-12
    )
    return np.abs((normals * links).sum(axis=1))


def wall_nodes(solute: Solute, geometry: Geometry, lattice: Lattice) -> np.ndarray:
    """What the solids take from each node beside them, and give it."""
    links, (values, fluxes) = lattice.terrain.links, conditions(solute, geometry)
    is_face = (np.abs(DIRECTIONS[links.directions]).sum(axis=1) == 1) & (
        ~np.isnan(values) | (fluxes != 0)
    )[links.solids]
    nodes, c, solids, cuts = (
        links.nodes[is_face],
        DIRECTIONS[links.directions[is_face]],
        links.solids[is_face],
        links.link_cuts[is_face],
    )
    sinks = ~np.isnan(values[solids]) * solute.diffusivity / np.maximum(cuts, 1e-6)
    sources = sinks * np.nan_to_num(values[solids])
    for index in np.flatnonzero(fluxes):
        own = solids == index
        points = nodes[own] + 0.5 + cuts[own, None] * c[own]
        sources[own] = fluxes[index] * _areas(geometry.solids[index], points, c[own], geometry)
    unique, node_of = np.unique(lattice.block.node_index(nodes), return_inverse=True)
    found = np.zeros(len(unique), record("WallNode"))
    found["node"], found["sink"], found["source"] = (
        unique,
        np.bincount(node_of, sinks),
        np.bincount(node_of, sources),
    )
    return found
