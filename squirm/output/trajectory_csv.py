"""Particles as a table."""

import json
import os
from pathlib import Path

import numpy as np

from squirm.errors import SetupError
from squirm.output.writer import Writer, particle_state, scale
from squirm.simulation import Simulation
from squirm.storage import files

HEADER = "step,time,id,x,y,z,vx,vy,vz,wx,wy,wz,ex,ey,ez\n"
VECTORS = ("position", "velocity", "angular_velocity", "direction")


def description_of(table: Path) -> Path:
    return table.with_name(table.name + ".json")


class TrajectoryCSV(Writer):
    """One row for each particle and frame, with every digit.

    A CSV has no place for the case, so that goes beside it, in the same name with `.json` added.
    """

    suffix = ".csv"

    def create(self, sim: Simulation) -> None:
        about = sim.provenance() | {
            k: getattr(sim.particles, k).tolist() for k in ("radius", "aspect")
        }
        files.write_text(description_of(self.path), json.dumps(about, indent=1) + "\n")
        files.write_text(self.path, HEADER)

    def drop_frames_from(self, step: int) -> int:
        last_step, size = -1, len(HEADER)
        with self.path.open("rb") as table:
            if table.readline() != HEADER.encode():
                raise SetupError(f"{self.path} is not as squirm wrote it. Move it away to resume.")
            for line in table:
                start = line.partition(b",")[0]
                if not (line.endswith(b"\n") and start.isdigit() and int(start) < step):
                    break
                last_step, size = int(start), size + len(line)
        os.truncate(self.path, size)
        return last_step

    def append(self, sim: Simulation) -> None:
        if not self.ranks.is_root:
            return
        state = particle_state(sim)
        rows = np.hstack([state[name] for name in VECTORS])
        start = f"{sim.step},{sim.step * scale(sim, 'time')}"
        with self.path.open("a", encoding="ascii", newline="") as table:
            for index, row in enumerate(rows.tolist()):
                table.write(f"{start},{index},{','.join(map(repr, row))}\n")

    def sync(self) -> None:
        files.sync(self.path)
