"""The flow at fixed points over time, as a table."""

import os
from typing import TYPE_CHECKING, Any

from squirm.errors import SetupError
from squirm.model import checks
from squirm.storage.tables import TableWriter
from squirm.storage.writer import scale

if TYPE_CHECKING:
    from squirm.simulation import Simulation


class ProbesCSV(TableWriter):
    """A row for each frame and point, with `sim.flow.at` there.

    Args:
        path: The file.
        every: A frame is written at each step that is a multiple of this.
        points: An array (n, 3), in cells.
        options: `overwrite` or `resume`, as for any writer.

    >>> writer = squirm.ProbesCSV("probes.csv", every=5, points=[(1, 2, 3)])
    >>> squirm.Simulation(squirm.Box((8, 8, 8)), squirm.Fluid(0.8), writers=[writer]).run(12)
    >>> writer.last_step
    10
    """

    header = "step,time,probe,x,y,z,ux,uy,uz\n"

    def __init__(
        self, path: str | os.PathLike[str], every: int, points: Any = None, **options: bool
    ) -> None:
        if points is None:
            raise SetupError("The probes have no points. Give some, such as [[10, 10, 10]].")
        self.points = checks.points("points", points).reshape(-1, 3)
        super().__init__(path, every, **options)

    def append(self, sim: "Simulation") -> None:
        flows = (sim.flow.at(self.points) * scale(sim, "velocity")).tolist()
        if self.ranks.is_root:
            places, time = (
                (self.points * scale(sim, "length")).tolist(),
                sim.step * scale(sim, "time"),
            )
            self.add_frame(sim, [(sim.step, time, k, *places[k], *u) for k, u in enumerate(flows)])
