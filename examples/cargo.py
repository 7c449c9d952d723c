"""A squirmer pushes a cargo, at a speed that depends on its stroke.

python examples/cargo.py      (about 10 s on two cores)

The two spheres are one rigid body. The cargo sits in the swimmer's own flow, so the speed depends
on β, which it does not for a lone swimmer.
"""

import squirm

RADIUS, SPEED = 4, 0.002

print("  β   U / v0")
for beta in (-3, 0, 3):
    swimmer = squirm.Squirmer(RADIUS, (26, 24, 24), (1, 0, 0), SPEED, beta)
    cargo = squirm.Sphere(RADIUS, (26 + 2.5 * RADIUS, 24, 24), kind="cargo")
    box, joint = squirm.Box((64, 48, 48)), squirm.Rigid([0, 1])
    sim = squirm.Simulation(box, squirm.Fluid(1.0), [swimmer, cargo], bonds=[joint])
    sim.run(1000)
    print(f"{beta:3} {sim.particles.velocity[0, 0] / SPEED:7.2f}")
