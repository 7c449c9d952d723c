"""Three spheres swim by changing their two arms out of step (Najafi and Golestanian 2004).

python examples/three_spheres.py      (about 15 s on two cores)

In step, the stroke is its own reverse, and by the scallop theorem it gets nowhere.
"""

import numpy as np
from matplotlib.figure import Figure

import squirm

RADIUS, ARM, SWING, PERIOD, CYCLES = 3, 12, 3, 2000, 3

figure = Figure(figsize=(6, 3.6), layout="constrained")
axes = figure.subplots()
for label, lag in (("a quarter cycle apart", np.pi / 2), ("in step", 0)):

    def stroke(sim: squirm.Simulation, lag: float = lag) -> None:
        sim.bonds.length[:] = ARM + SWING * np.sin(2 * np.pi * sim.step / PERIOD - np.r_[0, lag])

    places = 36 + np.array([-ARM, 0, ARM - SWING * np.sin(lag)])
    sim = squirm.Simulation(
        squirm.Box((72, 32, 32), zero_flux=True),
        squirm.Fluid(2.0),
        [squirm.Sphere(RADIUS, (x, 16.2, 16.4)) for x in places],
        bonds=[squirm.Rod(0, 1), squirm.Rod(1, 2)],
        callback=stroke,
    )
    way = [0.0]
    for _ in range(40 * CYCLES):
        sim.run(PERIOD // 40)
        way.append((sim.particles.position[:, 0] - places).mean() / RADIUS)
    axes.plot(np.arange(len(way)) / 40, way, label=label)
    print(f"{label}: {(way[-1] - way[40]) / (CYCLES - 1):.3f} R a cycle")
axes.set(xlabel="cycles", ylabel="mean place / R")
axes.legend()
figure.savefig("three_spheres.png", dpi=110)
