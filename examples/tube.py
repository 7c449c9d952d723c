"""A neutral squirmer oscillates about a tube's axis, with a wavelength of 44 radii.

python examples/tube.py      (about 10 s on two cores)
"""

import squirm

RADIUS, TUBE_RADIUS, OFFSET, SPEED, STEPS = 4, 13.33, 6.53, 0.02, 10_000

# Without zero_flux the swimmer would pump the fluid along the periodic tube.
box = squirm.Box((38, 28, 28), zero_flux=True)
swimmer = squirm.Squirmer(RADIUS, (0, 14 + OFFSET, 14), direction=(1, 0, 0), speed=SPEED)
sim = squirm.Simulation(box, squirm.Fluid(viscosity=1), [swimmer], [squirm.Tube(TUBE_RADIUS)])

print(" x / R   offset / R")
for _ in range(20):
    sim.run(STEPS // 20)
    x, y, _ = sim.particles.position[0]
    print(f"{x / RADIUS:6.1f} {(y - 14) / RADIUS:10.2f}")
