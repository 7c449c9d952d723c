"""A neutral squirmer swims at a wall, turns, and leaves it again.

python examples/wall.py      (about 10 s on two cores)
"""

import squirm

RADIUS, SPEED, BETA, STEPS = 4, 0.01, 0, 6000

swimmer = squirm.Squirmer(RADIUS, (20, 20, 10), direction=(1, 0, -0.7), speed=SPEED, beta=BETA)
box = squirm.Box((40, 40, 40), periodic=(True, True, False))
sim = squirm.Simulation(box, squirm.Fluid(viscosity=0.8), [swimmer])

print("step   gap / R   direction z")
for _ in range(20):
    sim.run(STEPS // 20)
    gap = sim.particles.position[0, 2] / RADIUS - 1
    print(f"{sim.step:5} {gap:8.3f} {sim.particles.direction[0, 2]:10.3f}")
