"""The tracers over time, for ParaView and the analysis."""

from typing import TYPE_CHECKING

import numpy as np

from squirm.storage.series import Vertices
from squirm.storage.writer import scale

if TYPE_CHECKING:
    from squirm.simulation import Simulation

FILE = "tracers.vtkhdf"


class TracersVTK(Vertices):
    """Tracers as vertices in the box, with the point array `position`, which is unwrapped."""

    suffix = ".vtkhdf"

    def arrays(self, sim: "Simulation", stored: list[str]) -> dict[str, np.ndarray]:
        cell = scale(sim, "length")
        return {
            "Points": sim.tracers.position_in_box * cell,
            "position": sim.tracers.position * cell,
        }
