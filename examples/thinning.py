"""A squirmer is slower in a fluid that thins, and slowest at a Carreau number of a few.

python examples/thinning.py      (about 20 s on two cores)

The Carreau number is the fluid's time over the stroke's, time × B1 / R.
"""

from matplotlib.figure import Figure

import squirm

RADIUS, SPEED, NUMBERS = 4, 0.0005, (0.1, 0.3, 1, 3, 10, 30, 100)


def speed(beta: float, number: float) -> float:
    law = squirm.Carreau(zero=1, infinite=0.1, time=number * RADIUS / (1.5 * SPEED), index=0.25)
    swimmer = squirm.Squirmer(RADIUS, (16.1, 16.2, 16.3), (6, 3, 2), SPEED, beta)
    sim = squirm.Simulation(squirm.Box((32, 32, 32), zero_flux=True), squirm.Fluid(law), [swimmer])
    sim.run(600)
    start = sim.particles.position[0]
    sim.run(2000)
    return (sim.particles.position[0] - start) @ sim.particles.direction[0] / 2000


figure = Figure(figsize=(6, 3.6), layout="constrained")
axes = figure.subplots()
for beta in (0, 5):
    newtonian = speed(beta, 0)
    speeds = [speed(beta, number) / newtonian for number in NUMBERS]
    axes.semilogx(NUMBERS, speeds, "o-", label=f"β = {beta}")
    print(f"β = {beta}:", *(f"{k:.2f}" for k in speeds))
axes.set(xlabel="Carreau number", ylabel="speed / Newtonian speed")
axes.legend()
figure.savefig("thinning.png", dpi=110)
