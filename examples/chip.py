"""Swimmers in a microfluidic chip with a row of funnels and a few pillars, from a mesh.

python examples/chip.py      (about a minute on two cores; needs the "geometry" extra)

It writes chip.stl, as a CAD program would, and draws the swimmers' paths in chip.png.
"""

import sys

import numpy as np
import trimesh
from matplotlib.figure import Figure
from trimesh.transformations import rotation_matrix

import squirm

SIZE, RADIUS, SPEED, COUNT = (150, 108, 16), 3, 0.015, 100
STEPS = int(sys.argv[1]) if len(sys.argv) > 1 else 3000

# The parts overlap each other and stick out of the floor and ceiling, which does no harm.
parts = []
for y in range(0, SIZE[1], 36):
    for side in (1, -1):
        arm = trimesh.creation.box((26, 4, 20), rotation_matrix(-side * 0.5, (0, 0, 1)))
        parts.append(arm.apply_translation((50, y + 18 + side * 12.5, 8)))
    parts.append(trimesh.creation.cylinder(8, 20, sections=48).apply_translation((112, y + 18, 8)))
trimesh.util.concatenate(parts).export("chip.stl")

box, chip = squirm.Box(SIZE, periodic=(True, True, False)), squirm.Mesh("chip.stl")
swimmers = squirm.random_squirmers(box, RADIUS, SPEED, count=COUNT, seed=1, solids=[chip])
sim = squirm.Simulation(box, squirm.Fluid(0.2), swimmers, [chip], precision="single")
paths = []
for _ in range(STEPS // 50):
    sim.run(50)
    paths.append(box.wrap(sim.particles.position)[:, :2])

figure = Figure(figsize=(7, 5.2), layout="constrained")
axes = figure.subplots()
for part in parts:
    axes.tripcolor(
        *part.vertices[:, :2].T, part.faces, np.zeros(len(part.faces)), cmap="gray", clim=(-2, 1)
    )
for path, heading in zip(np.swapaxes(paths[-30:], 0, 1), sim.particles.direction, strict=True):
    path[1:][np.abs(np.diff(path, axis=0)).max(axis=1) > 10] = np.nan  # where it wraps
    (line,) = axes.plot(*path.T, linewidth=0.8)
    turn = np.linspace(0, 2 * np.pi) + np.arctan2(heading[1], heading[0])
    axes.fill(
        path[-1, 0] + RADIUS * np.cos(turn),
        path[-1, 1] + RADIUS * np.sin(turn),
        color=line.get_color(),
        zorder=3,
    )
axes.set(
    xlim=(0, SIZE[0]), ylim=(0, SIZE[1]), aspect="equal", xlabel="x (cells)", ylabel="y (cells)"
)
figure.savefig("chip.png", dpi=110)
print(f"Mean velocity along the funnels: {sim.particles.velocity[:, 0].mean() / SPEED:.2f} v0")
