"""`sim.solute`."""

from typing import Any

import numpy as np

from squirm.engine.engine import Engine
from squirm.engine.feature import NodeArray
from squirm.engine.host import Host

FIELD = "concentrations"
CONCENTRATION = NodeArray(
    lambda engine, plane: engine.fields[FIELD].export(FIELD, 1, plane), 1, None
)


def in_fluid(engine: Engine) -> tuple[float, float]:
    """The sum of the concentration over the fluid nodes, and their number."""
    phase = engine.fields[FIELD].phase + 2
    engine.memory.launch("sum_solute", len(engine.lattice.terrain.spans), phase)
    engine.memory.launch("total_solute", 1, phase)
    engine.ranks.add_up(sums := engine.status["solute_sums"].copy())
    return float(sums[0]), float(sums[1])


def total(engine: Engine) -> float:
    held = engine.bodies.local["held"][engine.bodies.lists.owned].sum()
    return in_fluid(engine)[0] + float(sum(engine.ranks.all_gather(held)))


class SoluteArrays:
    """The solute as it is now. Under MPI, all ranks must ask together."""

    __slots__ = ("_host",)

    def __init__(self, host: Host) -> None:
        self._host = host

    def __repr__(self) -> str:
        return f"<solute at step {self._host.engine.clock.step}>"

    @property
    def concentration(self) -> np.ndarray:
        """(nx, ny, nz), and 0 inside bodies."""
        values = CONCENTRATION.whole(self._host.engine)
        values.setflags(write=False)
        return values

    @property
    def total(self) -> float:
        """The amount in the box, with the particles' ledgers."""
        return total(self._host.engine)

    def at(self, points: Any) -> np.ndarray:
        """(n,): linear between the fluid nodes around each point, and NaN if there are none."""
        engine = self._host.engine
        places, shape = engine.in_box(points)
        *_, weighted, weights = (
            engine.fields[FIELD].sample(places, 5, {"sample_solute": slice(3, 5)}).T
        )
        return (weighted / np.where(weights, weights, np.nan)).reshape(shape)
