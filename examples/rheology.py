"""The viscosity of bottom-heavy pushers and pullers in shear, beside that of passive spheres.

python examples/rheology.py      (about a minute on two cores)

Shear tilts a bottom-heavy swimmer towards its stretching axis. A pusher there helps the flow along,
and a puller resists it. Up is +y, across the flow.
"""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import squirm

RADIUS, VISCOSITY, RATE, SPEED = 4, 1.2, 1e-3, 0.004
STRAIN = float(sys.argv[1]) if len(sys.argv) > 1 else 12

box = squirm.Box((40, 40, 40), shear_rate=RATE)
heaviness = 8 * np.pi * VISCOSITY * RADIUS**3 * RATE  # twice the shear's torque: a tilt of 30°
for name, speed, beta in (("pushers", SPEED, -3), ("passive", 0, 0), ("pullers", SPEED, 3)):
    swimmers = squirm.random_squirmers(
        box, RADIUS, speed, beta, volume_fraction=0.1, bottom_heaviness=heaviness * bool(speed)
    )
    with TemporaryDirectory() as folder:
        table = squirm.StressCSV(Path(folder, "stress.csv"), every=20)
        sim = squirm.Simulation(
            box,
            squirm.Fluid(VISCOSITY),
            swimmers,
            gravity=(0, -1, 0),
            writers=[table],
            precision="single",
        )
        sim.run(round(STRAIN / RATE))
        stresses = squirm.analysis.load_stress(table.path)
    viscosity, error = squirm.analysis.viscosity(stresses, slice(len(stresses.time) // 4, None))
    print(f"{name}: {viscosity:.2f} ± {error:.2f} times the fluid's viscosity")
