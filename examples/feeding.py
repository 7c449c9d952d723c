"""A swimmer that absorbs a nutrient gets more of it, the faster it swims.

python examples/feeding.py      (about 15 s on two cores)

The nutrient is replenished everywhere. The swimmer leaves a depleted wake.
"""

import math

import squirm

RADIUS, DIFFUSIVITY = 6, 0.03

food = squirm.Solute(DIFFUSIVITY, 1, decay=DIFFUSIVITY / RADIUS**2, background=1)
print("U R / D   uptake / 4π R D c")
for peclet in (0.5, 2, 5):
    speed = peclet * DIFFUSIVITY / RADIUS
    cell = squirm.Squirmer(RADIUS, (40, 24, 24), (1, 0, 0), speed, absorbs=True)
    box = squirm.Box((80, 48, 48))
    sim = squirm.Simulation(box, squirm.Fluid(1.5), [cell], solute=food, precision="single")
    sim.run(3200)
    print(f"{peclet:7} {sim.particles.uptake[0] / (4 * math.pi * RADIUS * DIFFUSIVITY):8.2f}")
