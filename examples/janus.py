"""A Janus swimmer meets a wall, and skims along it (Uspal and others 2015).

python examples/janus.py      (about half a minute on two cores)

Its cap, which covers 70 % of it, gives off solute. The solute that gathers in the gap holds it off
the wall, and its height and tilt settle. The far wall takes the solute up.
"""

import numpy as np

import squirm

RADIUS, DIFFUSIVITY, ACTIVITY, MOBILITY = 4, 0.48, 0.01, 1.2

janus = squirm.Phoretic(RADIUS, (20, 20, 7), (-1, 0, 0.8), ACTIVITY, MOBILITY, cap=-0.4)
sim = squirm.Simulation(
    squirm.Box((40, 40, 32), periodic=(True, True, False)),
    squirm.Fluid(1.0),
    [janus],
    solute=squirm.Solute(DIFFUSIVITY, values={"z high": 0}),
    precision="single",
)
print("gap / R   tilt towards the wall in degrees")
for _ in range(6):
    sim.run(2000)
    gap, tilt = sim.particles.position[0, 2] / RADIUS - 1, np.arcsin(sim.particles.direction[0, 2])
    print(f"{gap:7.2f} {np.degrees(tilt):6.1f}")
