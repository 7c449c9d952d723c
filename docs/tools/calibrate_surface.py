"""Find FREE_CUTOFFS in gen/features/slip_walls/, at radii that the validation does not use.

The lattice's own resistance and thrust are measured without lubrication. A film then adds to both.
"""

import itertools
import math

import numpy as np
from scipy.optimize import least_squares

import squirm
from squirm.method import CONSTANTS
from squirm.validation import frozen
from squirm.validation.tables import table

RADII, GAPS, VISCOSITY = (3, 3.5, 5, 6), (0.05, 0.125), 1.5
WALL_FIT = np.array(CONSTANTS["UNLIKE_FIT"])


def measure(radius: float, gap: float, placement: int) -> list[float]:
    """The speeds that a unit of B1, B2 and force gives, and the closed area."""
    side, speeds = round(8 * radius), []
    place = (*(side / 2 + frozen.placement(placement)[:2]), radius * (1 + gap))
    for b1, b2, force in frozen.SPEED * np.eye(3):
        sim = frozen.settled(
            squirm.Box([side] * 3, (True, True, False)),
            VISCOSITY,
            [squirm.Squirmer(radius, place, (0, 0, 1), b1=b1, b2=b2, force=(0, 0, force))],
            round(120 * radius),
            solids=[squirm.Wall("z", "low", slip_length=math.inf)],
            lubrication=False,
        )
        speeds.append(sim.particles.velocity[0, 2] / frozen.SPEED)
    return [*speeds, sim.engine.memory.read("contacts")["closed_area"].max()]


def errors(scales: np.ndarray) -> np.ndarray:
    found = []
    for (radius, gap), (z1, z2, mobility, area) in measured.items():
        cutoffs = scales * (WALL_FIT[[0, 3]] + WALL_FIT[[4, 7]] * area / (2 * np.pi * radius))
        x, scale = np.minimum(radius * gap / cutoffs, 1), 6 * np.pi * VISCOSITY * radius
        squeeze, suction = scale * (1 - x[0]) ** 2 / gap / 4, scale * (x[1] - 1 - np.log(x[1])) / 2
        speeds = (np.array([z1, z2]) / mobility + suction * np.array([2, -2])) / (
            1 / mobility + squeeze
        )
        found += list(speeds - table("free_slip_plane", gap=gap)[["z1", "z2"]][0].tolist())
    return np.array(found)


measured = {key: measure(*key, k) for k, key in enumerate(itertools.product(RADII, GAPS))}
best = least_squares(errors, np.ones(2))
print(
    "FREE_CUTOFFS", best.x.round(2), "errors / B:", errors(np.ones(2)).round(3), best.fun.round(3)
)
