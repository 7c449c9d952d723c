"""Particles as a table."""

import json
from pathlib import Path

import numpy as np

from squirm.output import tables
from squirm.output.writer import Writer, particle_state, scale, shear_state
from squirm.simulation import Simulation
from squirm.storage import files

HEADER = "step,time,id,x,y,z,vx,vy,vz,wx,wy,wz,ex,ey,ez\n"
SHEAR_HEADER = "step,shear_rate,offset\n"
VECTORS = ("position", "velocity", "angular_velocity", "direction")


def description_of(table: Path) -> Path:
    return table.with_name(table.name + ".json")


def shear_of(table: Path) -> Path:
    return table.with_suffix(".shear.csv")


class TrajectoryCSV(Writer):
    """One row for each particle and frame, with every digit.

    A CSV has no place for the case, so that goes beside it, in the same name with `.json` added.
    Under shear, each frame's rate and offset go in the same name with `.shear.csv`.
    """

    suffix = ".csv"

    def create(self, sim: Simulation) -> None:
        about = sim.provenance() | {
            k: getattr(sim.particles, k).tolist() for k in ("radius", "aspect")
        }
        files.write_text(description_of(self.path), json.dumps(about, indent=1) + "\n")
        files.write_text(self.path, HEADER)
        shear_of(self.path).unlink(missing_ok=True)

    def drop_frames_from(self, step: int) -> int:
        if shear_of(self.path).exists():
            tables.drop_rows_from(shear_of(self.path), SHEAR_HEADER, step)
        return tables.drop_rows_from(self.path, HEADER, step)

    def append(self, sim: Simulation) -> None:
        if not self.ranks.is_root:
            return
        if sim.shear_rate or sim.shear_offset:
            if not shear_of(self.path).exists():
                files.write_text(shear_of(self.path), SHEAR_HEADER)
            tables.append_rows(shear_of(self.path), [(sim.step, *shear_state(sim))])
        state, time = particle_state(sim), sim.step * scale(sim, "time")
        rows = np.hstack([state[name] for name in VECTORS]).tolist()
        tables.append_rows(self.path, ((sim.step, time, k, *row) for k, row in enumerate(rows)))

    def sync(self) -> None:
        for path in (self.path, shear_of(self.path)):
            if path.exists():
                files.sync(path)
