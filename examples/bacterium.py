"""A bacterium-like pusher swims in circles at a wall.

python examples/bacterium.py      (about 10 s on two cores)

Its body and its flagella turn in opposite senses, which is the swirl mode C2, a rotlet dipole.
Beside a wall that turns it steadily. A weight keeps it near the wall.
"""

import numpy as np

import squirm

RADIUS, ASPECT, SPEED, STEPS = 3, 2, 0.006, 12_000

cell = squirm.Squirmer(
    RADIUS, (16, 16, 3.5), (1, 0, 0), SPEED, beta=-2, aspect=ASPECT, modes={"c2": 0.06}, density=1.5
)
box = squirm.Box((32, 32, 20), periodic=(True, True, False))
sim = squirm.Simulation(box, squirm.Fluid(0.6), [cell], gravity=(0, 0, -7e-3), precision="single")

print("     x       y   gap / R   heading in degrees")
heading = [0.0]
for _ in range(24):
    sim.run(STEPS // 24)
    (x, y, z), (ex, ey, _) = sim.particles.position[0], sim.particles.direction[0]
    heading = np.unwrap([heading[-1], np.arctan2(ey, ex)])
    print(f"{x:6.1f} {y:7.1f} {z / RADIUS - 1:9.2f} {np.degrees(heading[-1]):10.0f}")
