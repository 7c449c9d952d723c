"""Particles as a table."""

from typing import Any

import numpy as np

from squirm.output.writer import particle_state, scale, written_settings
from squirm.simulation import Simulation
from squirm.storage.tables import TableWriter

HEADER = "step,time,id,x,y,z,vx,vy,vz,wx,wy,wz,ex,ey,ez\n"
VECTORS = ("position", "velocity", "angular_velocity", "direction")


class TrajectoryCSV(TableWriter):
    """One row for each particle and frame, with every digit.

    A CSV has no place for the case, so that goes beside it, in the same name with `.json` added.
    What was in force at each frame goes in further tables of that name.
    """

    suffix, header = ".csv", HEADER

    def description(self, sim: Simulation) -> dict[str, Any]:
        names = ("radius", "aspect", "kind", "swims", *written_settings(sim))
        arrays = {name: getattr(sim.particles, name).tolist() for name in names}
        return sim.provenance() | arrays | {"joined": sim.bonds.lines()[0].tolist()}

    def append(self, sim: Simulation) -> None:
        if self.ranks.is_root:
            state, time = particle_state(sim), sim.step * scale(sim, "time")
            rows = np.hstack([state[name] for name in VECTORS]).tolist()
            self.add_frame(sim, ((sim.step, time, k, *row) for k, row in enumerate(rows)))
