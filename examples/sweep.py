"""A sweep over β, one process for each core: how close does a swimmer come to a wall?

python examples/sweep.py      (about 10 s on two cores)
"""

from concurrent.futures import ProcessPoolExecutor

import squirm

RADIUS, SPEED, BETAS = 4, 0.005, (-1, 0, 1, 2)


def closest_gap(beta: float) -> float:
    swimmer = squirm.Squirmer(RADIUS, (12, 12, 8), (1, 0, -1), SPEED, beta)
    box = squirm.Box((24, 24, 24), periodic=(True, True, False))
    # The processes already fill the cores, so each takes one thread.
    sim = squirm.Simulation(box, squirm.Fluid(0.6), [swimmer], threads=1)
    heights = []
    for _ in range(40):
        sim.run(100)
        heights.append(sim.particles.position[0, 2])
    return min(heights) / RADIUS - 1


if __name__ == "__main__":  # the other processes import this file
    with ProcessPoolExecutor() as pool:
        for beta, gap in zip(BETAS, pool.map(closest_gap, BETAS), strict=True):
            print(f"beta {beta:2}: closest gap {gap:.3f} R")
