"""Passive tracers diffuse faster among swimmers than by thermal noise alone.

python examples/tracers.py      (about half a minute on two cores)
"""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import squirm

RADIUS, TRACERS, SWIMMERS = 3, 20, 20
STEPS = int(sys.argv[1]) if len(sys.argv) > 1 else 20_000

box, fluid = squirm.Box((40, 40, 40)), squirm.Fluid(0.5, temperature=2e-4)
pushers = squirm.random_squirmers(box, RADIUS, 0.005, -3, count=TRACERS + SWIMMERS)
tracers = [squirm.Sphere(RADIUS, place.position) for place in pushers[:TRACERS]]
for name, others in (("alone", []), ("among pushers", pushers[TRACERS:])):
    with TemporaryDirectory() as folder:
        table = squirm.TrajectoryCSV(Path(folder, "trajectory.csv"), every=200)
        sim = squirm.Simulation(box, fluid, tracers + others, writers=[table], precision="single")
        sim.run(STEPS)
        run = squirm.analysis.load(table.path)
    found, error = squirm.analysis.diffusion_coefficient(run, lag=4, particles=slice(TRACERS))
    print(f"{name}: D = {found:.2e} ± {error:.1e} cells² a step")
