"""Particles as a table."""

import json
from pathlib import Path

import numpy as np

from squirm.output.writer import Writer, particle_state, scale
from squirm.simulation import TABLES, Simulation
from squirm.storage import files, tables
from squirm.storage.tables import description_of

HEADER = "step,time,id,x,y,z,vx,vy,vz,wx,wy,wz,ex,ey,ez\n"
VECTORS = ("position", "velocity", "angular_velocity", "direction")


def table_beside(trajectory: Path, name: str) -> Path:
    return trajectory.with_suffix(f".{name}.csv")


class TrajectoryCSV(Writer):
    """One row for each particle and frame, with every digit.

    A CSV has no place for the case, so that goes beside it, in the same name with `.json` added.
    What was in force at each frame goes in further tables of that name.
    """

    suffix = ".csv"

    def create(self, sim: Simulation) -> None:
        about = sim.provenance() | {
            k: getattr(sim.particles, k).tolist() for k in ("radius", "aspect")
        }
        files.write_text(description_of(self.path), json.dumps(about, indent=1) + "\n")
        files.write_text(self.path, HEADER)
        for path in self._beside():
            path.unlink()

    def _beside(self) -> list[Path]:
        return [path for name in TABLES if (path := table_beside(self.path, name)).exists()]

    def drop_frames_from(self, step: int) -> int:
        for path in self._beside():
            tables.drop_rows_from(path, "step,", step)
        return tables.drop_rows_from(self.path, HEADER, step)

    def append(self, sim: Simulation) -> None:
        if not self.ranks.is_root:
            return
        for name, values in sim.in_force().items():
            if not (path := table_beside(self.path, name)).exists():
                files.write_text(path, ",".join(["step", *values]) + "\n")
            tables.append_rows(path, [(sim.step, *values.values())])
        state, time = particle_state(sim), sim.step * scale(sim, "time")
        rows = np.hstack([state[name] for name in VECTORS]).tolist()
        tables.append_rows(self.path, ((sim.step, time, k, *row) for k, row in enumerate(rows)))

    def sync(self) -> None:
        for path in (self.path, *self._beside()):
            files.sync(path)
