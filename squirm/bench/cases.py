"""The simulations that the benchmark times."""

import math
from collections.abc import Sequence
from typing import Any

import squirm

DENSE_FRACTION = 0.294  # 2,300 squirmers of radius 4 in 128³ cells


def lone(
    size: Sequence[int], radius: float = 8, speed: float = 0.002, **options: Any
) -> squirm.Simulation:
    swimmer = squirm.Squirmer(radius, [side / 2 for side in size], (1, 0, 0), speed, beta=5)
    return squirm.Simulation(squirm.Box(size), squirm.Fluid(0.8), [swimmer], **options)


def tube() -> squirm.Simulation:
    """The paper's: R = 9, in a tube 20/3 R wide and 3π R long."""
    box = squirm.Box((round(27 * math.pi), 60, 60), zero_flux=True)
    swimmer = squirm.Squirmer(9, (0, 40, 30), (1, 0, 0), 0.002)
    return squirm.Simulation(box, squirm.Fluid(0.8), [swimmer], [squirm.Tube(30)])


def dense(side: int = 128, **options: Any) -> squirm.Simulation:
    box = squirm.Box((side,) * 3)
    swimmers = squirm.random_squirmers(box, 4, 0.002, -5, volume_fraction=DENSE_FRACTION, seed=1)
    return squirm.Simulation(box, squirm.Fluid(0.8), swimmers, **options)
