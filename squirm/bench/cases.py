"""The simulations that the benchmark times."""

import dataclasses
import functools
import math
from collections.abc import Sequence
from typing import Any

import numpy as np

import squirm

DENSE_FRACTION = 0.294  # 2,300 squirmers of radius 4 in 128³ cells
LAW = squirm.Carreau(0.8, 0.1, 4000, 0.25)
TILE, SETTLING_STEPS, FLOW_STEPS = 16, 200, 40  # the first two for each cell of radius


def lone(
    size: Sequence[int],
    radius: float = 8,
    speed: float = 0.002,
    temperature: float = 0,
    viscosity: Any = 0.8,
    **options: Any,
) -> squirm.Simulation:
    swimmer = squirm.Squirmer(radius, [side / 2 for side in size], (1, 0, 0), speed, beta=5)
    return squirm.Simulation(
        squirm.Box(size), squirm.Fluid(viscosity, temperature=temperature), [swimmer], **options
    )


def tube() -> squirm.Simulation:
    """The paper's: R = 9, in a tube 20/3 R wide and 3π R long."""
    box = squirm.Box((round(27 * math.pi), 60, 60), zero_flux=True)
    swimmer = squirm.Squirmer(9, (0, 40, 30), (1, 0, 0), 0.002)
    return squirm.Simulation(box, squirm.Fluid(0.8), [swimmer], [squirm.Tube(30)])


def dense(side: int = 128, **options: Any) -> squirm.Simulation:
    box = squirm.Box((side,) * 3)
    swimmers = squirm.random_squirmers(box, 4, 0.002, -5, volume_fraction=DENSE_FRACTION, seed=1)
    return squirm.Simulation(box, squirm.Fluid(0.8), swimmers, **options)


@functools.cache
def _tile(aspect: float, radius: float) -> list[squirm.Squirmer]:
    box = squirm.Box((round(TILE * radius),) * 3)
    swimmers = squirm.random_squirmers(
        box, radius, 0.02, -3, volume_fraction=0.3, seed=1, aspect=aspect
    )
    sim = squirm.Simulation(box, squirm.Fluid(1.2), swimmers)
    sim.run(round(SETTLING_STEPS * radius))
    state = sim.particles
    return [
        dataclasses.replace(swimmer, position=x, direction=e, velocity=u)
        for swimmer, x, e, u in zip(
            swimmers, state.position, state.direction, state.velocity, strict=True
        )
    ]


def tiled(tile: list[squirm.Squirmer], side: int, counts: Sequence[int]) -> list[squirm.Squirmer]:
    return [
        dataclasses.replace(swimmer, position=(side * np.array(corner) + swimmer.position).tolist())
        for corner in np.ndindex(*counts)
        for swimmer in tile
    ]


def settled_swimmers(
    aspect: float = 1, radius: float = 4, counts: Sequence[int] = (2, 2, 2), **slip: Any
) -> list[squirm.Squirmer]:
    tile = [dataclasses.replace(p, **slip) for p in _tile(aspect, radius)]
    return tiled(tile, round(TILE * radius), counts)


def settled(
    precision: str = "double",
    aspect: float = 1,
    shear_rate: float = 0,
    temperature: float = 0,
    device: str = "cpu",
    radius: float = 4,
    renew_every: int | None = None,
    **slip: Any,
) -> squirm.Simulation:
    """Pushers at a volume fraction of 0.3 in a cube of 32 radii, which have had time to meet."""
    side, swimmers = round(TILE * radius), settled_swimmers(aspect, radius, **slip)
    box, fluid = (
        squirm.Box((2 * side,) * 3, shear_rate=shear_rate),
        squirm.Fluid(1.2, temperature=temperature),
    )
    sim = squirm.Simulation(
        box, fluid, swimmers, precision=precision, device=device, renew_every=renew_every
    )
    sim.run(FLOW_STEPS)
    return sim


def meshed(triangles: int) -> squirm.Mesh:
    """A ring that reaches across 128³ cells."""
    import trimesh

    around = round(math.sqrt(triangles / 8))
    ring = trimesh.creation.torus(42, 14, 4 * around, around)
    return squirm.Mesh(ring, shift=(64, 64, 64))


def pack(count: int) -> list[squirm.Obstacle]:
    """They may overlap, but leave the origin free."""
    places = np.random.default_rng(1).uniform((9, 0, 0), (119, 128, 128), (count, 3))
    return [squirm.Obstacle(4, place) for place in places]
