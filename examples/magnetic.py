"""Magnetic swimmers that point upstream gather in the middle of a channel.

python examples/magnetic.py      (about 5 s on two cores)

The flow's vorticity turns each one, and the field turns it back. The balance tilts it towards the
centre line, as Waisbord and others saw for magnetotactic bacteria (2016).
"""

import numpy as np
from matplotlib.figure import Figure

import squirm

RADIUS, SPEED, WIDTH, PEAK, VISCOSITY = 3, 0.01, 48, 0.03, 1.0

box = squirm.Box((96, WIDTH, 20), periodic=(True, False, True))
sim = squirm.Simulation(
    box,
    squirm.Fluid(VISCOSITY, force=(8 * VISCOSITY * PEAK / WIDTH**2, 0, 0)),
    squirm.random_squirmers(box, RADIUS, SPEED, count=14, seed=2),
    potentials=[squirm.AligningField((-1.2, 0, 0))],
    precision="single",
)
heights = [sim.particles.position[:, 1]]
for _ in range(100):
    sim.run(80)
    heights.append(sim.particles.position[:, 1])
offsets = (np.array(heights) - WIDTH / 2) / RADIUS
print(
    f"Distance from the middle, in radii: {offsets[0].std():.1f}, and then {offsets[-1].std():.1f}"
)

figure = Figure(figsize=(6, 3.6), layout="constrained")
axes = figure.subplots()
axes.plot(80 * np.arange(len(offsets)) * SPEED / RADIUS, offsets, linewidth=1)
axes.set(xlabel="time (R / v0)", ylabel="place across the channel / R", ylim=(-8, 8))
figure.savefig("magnetic.png", dpi=110)
