"""Pushers mix two halves of a box, which tracers mark.

python examples/mixing.py      (about 15 s on two cores)
"""

import numpy as np
from matplotlib.figure import Figure

import squirm

RADIUS, SPEED, SIZE = 4, 0.01, (96, 96, 16)

box = squirm.Box(SIZE)
pushers = squirm.random_squirmers(box, RADIUS, SPEED, -3, plane="xy", area_fraction=0.1)
sim = squirm.Simulation(
    box, squirm.Fluid(1.0), pushers, tracers=squirm.Tracers(count=40_000), precision="single"
)
start = sim.tracers.position
figure = Figure(figsize=(9, 3.3), layout="constrained")
for axes, steps in zip(figure.subplots(1, 3), (0, 1200, 4800), strict=True):
    sim.run(steps)
    x, y, z = sim.tracers.position_in_box.T
    shown = np.abs(z - SIZE[2] / 2) < 2
    colours = np.where(start[shown, 0] < SIZE[0] / 2, "tab:blue", "tab:orange")
    axes.scatter(x[shown], y[shown], s=4, c=colours, linewidths=0)
    axes.set(aspect="equal", xticks=[], yticks=[], title=f"{sim.step * SPEED / RADIUS:g} R / v0")
    spread = np.sqrt(((sim.tracers.position - start) ** 2).sum(axis=1).mean())
    print(f"Step {sim.step}: the tracers have moved by {spread / RADIUS:.2f} R.")
figure.savefig("mixing.png", dpi=110)
