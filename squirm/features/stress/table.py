"""The mean stress over time, as a table."""

import json
from typing import TYPE_CHECKING

from squirm.storage import files, tables
from squirm.storage.tables import description_of
from squirm.storage.writer import Writer, scale

if TYPE_CHECKING:
    from squirm.simulation import Simulation

FILE = "stress.csv"
COMPONENTS = [a + b for a in "xyz" for b in "xyz"]
HEADER = ",".join(
    ["step,time,shear_rate,offset", *COMPONENTS, *(f"contact_{c}" for c in COMPONENTS), "power\n"]
)


class StressCSV(Writer):
    """A row for each frame: the shear, `sim.stress()`, its contact part, and the total power."""

    suffix = ".csv"

    def create(self, sim: "Simulation") -> None:
        files.write_text(description_of(self.path), json.dumps(sim.provenance(), indent=1) + "\n")
        files.write_text(self.path, HEADER)

    def drop_frames_from(self, step: int) -> int:
        return tables.drop_rows_from(self.path, HEADER, step)

    def append(self, sim: "Simulation") -> None:
        parts = (sim.stress(part) * scale(sim, "pressure") for part in ("total", "contact"))
        stresses = [value for part in parts for value in part.reshape(-1).tolist()]
        power = float(sim.particles.power.sum()) * scale(sim, "power")
        shear = sim.in_force().get("shear", {"shear_rate": 0.0, "offset": 0.0}).values()
        if self.ranks.is_root:
            time = sim.step * scale(sim, "time")
            tables.append_rows(self.path, [(sim.step, time, *shear, *stresses, power)])

    def sync(self) -> None:
        files.sync(self.path)
