"""Particles so slow that they keep their places while the flow settles, and places for them."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

import squirm

SPEED = 1e-8
SWEEPS = 300


def settled(
    box: squirm.Box, viscosity: Any, particles: Sequence[Any], steps: int, **options: Any
) -> squirm.Simulation:
    options = {"contact": None, "precision": "single"} | options
    sim = squirm.Simulation(box, squirm.Fluid(viscosity), particles, **options)
    sim.run(steps)
    return sim


def placement(index: int) -> Any:
    """Places in a cell that fill it evenly, however many are taken."""
    return (0.5 + (index + 1) * 1.2207440846057596 ** -np.arange(1, 4)) % 1


def cube_of(count: int, fraction: float, radius: float) -> tuple[int, float]:
    """A whole side, and the radius near `radius` at which so many spheres fill this fraction."""
    per_radius = (4 / 3 * math.pi * count / fraction) ** (1 / 3)
    side = round(per_radius * radius)
    return side, side / per_radius


def hard_spheres(box: squirm.Box, radius: float, count: int, seed: int) -> np.ndarray:
    """Centres in equilibrium: a random packing, relaxed by Metropolis moves."""
    start = squirm.random_squirmers(box, radius, SPEED, count=count, seed=seed)
    centres, random = np.array([p.position for p in start]), np.random.default_rng(seed)
    free_length = (0.64 * box.volume / (4 / 3 * math.pi * count)) ** (1 / 3) - radius
    for _ in range(SWEEPS):
        for k, move in enumerate(random.uniform(-free_length, free_length, (count, 3))):
            apart = box.nearest_image(centres - centres[k] - move)
            apart[k] = box.size
            if np.einsum("ij,ij->i", apart, apart).min() > 4 * radius**2:
                centres[k] += move
    return centres


def least_gap(sim: squirm.Simulation) -> float:
    """Between spheres in a periodic box, over the first one's radius."""
    centres, radii = sim.particles.position, sim.particles.radius
    i, j = np.triu_indices(len(radii), 1)
    distances = np.linalg.norm(sim.box.nearest_image(centres[i] - centres[j]), axis=1)
    return float((distances - radii[i] - radii[j]).min() / radii[0])
