"""A squirmer turns towards the lower viscosity (Datt and Elfring 2019).

python examples/viscotaxis.py      (about 10 s on two cores)

It starts across the gradient. The thicker side grips better, so it veers to the other.
"""

import numpy as np
from matplotlib.figure import Figure

import squirm

RADIUS, SPEED, SIZE, GRADIENT = 4, 0.01, (32, 96, 32), 0.03


def viscosity(x: np.ndarray, y: np.ndarray, z: np.ndarray) -> np.ndarray:
    return 2 * np.exp(GRADIENT * (y - SIZE[1]))


swimmer = squirm.Squirmer(RADIUS, (0, 78, 16), (1, 0, 0), SPEED)
box = squirm.Box(SIZE, periodic=(True, False, True))
sim = squirm.Simulation(box, squirm.Fluid(viscosity), [swimmer], precision="single")
path = [(*sim.particles.position[0, :2], 1, 0)]
for _ in range(20):
    sim.run(500)
    path.append((*sim.particles.position[0, :2], *sim.particles.direction[0, :2]))
x, y, ex, ey = np.transpose(path)
print(f"It has turned by {np.degrees(np.arctan2(ey[-1], ex[-1])):.0f} degrees.")

figure = Figure(figsize=(5.5, 4.2), layout="constrained")
axes = figure.subplots()
shown = axes.imshow(sim.flow.viscosity[:1, :, 0].T, origin="lower", extent=(-5, 90, 0, SIZE[1]))
axes.quiver(x, y, ex, ey, color="white", pivot="middle")
axes.set(xlabel="x (cells)", ylabel="y (cells)")
figure.colorbar(shown, label="viscosity")
figure.savefig("viscotaxis.png", dpi=110)
