"""The mean stress over time, as a table."""

from typing import TYPE_CHECKING

from squirm.storage.tables import TableWriter
from squirm.storage.writer import scale

if TYPE_CHECKING:
    from squirm.simulation import Simulation

FILE = "stress.csv"
COMPONENTS = [a + b for a in "xyz" for b in "xyz"]
HEADER = ",".join(
    ["step,time,shear_rate,offset", *COMPONENTS, *(f"contact_{c}" for c in COMPONENTS), "power\n"]
)


class StressCSV(TableWriter):
    """A row for each frame: the shear, `sim.stress()`, its contact part, and the total power."""

    suffix, header = ".csv", HEADER

    def append(self, sim: "Simulation") -> None:
        parts = (sim.stress(part) * scale(sim, "pressure") for part in ("total", "contact"))
        stresses = [value for part in parts for value in part.reshape(-1).tolist()]
        power = float(sim.particles.power.sum()) * scale(sim, "power")
        shear = sim.in_force().get("shear", {"shear_rate": 0.0, "offset": 0.0}).values()
        if self.ranks.is_root:
            time = sim.step * scale(sim, "time")
            self.add_frame(sim, [(sim.step, time, *shear, *stresses, power)])
