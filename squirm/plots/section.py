"""The plane of the flow that `overview.png` shows. Taking it needs no matplotlib."""

from dataclasses import dataclass

import numpy as np

from squirm.engine.parallel.ranks import launched_ranks
from squirm.model.checks import AXES
from squirm.simulation import Simulation
from squirm.storage.writer import scale


@dataclass(frozen=True)
class Section:
    swimmer: int | None
    normal: int
    layer: int
    velocity: np.ndarray
    solid: np.ndarray
    further: dict[str, np.ndarray]  # the size of each array that features add


def take_section(sim: Simulation) -> Section:
    """The lattice plane that lies closest to the first swimmer's axis."""
    sim.gather()
    swimmer, normal, layer = launched_ranks().from_root(lambda: _choose(sim))
    further = {}
    for name, array in sim.flow.further().items():
        values = sim.flow.further_plane(name, AXES[normal], layer)
        size = values[..., 0] if array.width == 1 else np.sqrt(2 * (values**2).sum(axis=-1))
        further[name] = size * (scale(sim, array.quantity) if array.quantity else 1)
    return Section(swimmer, normal, layer, *sim.flow.plane(AXES[normal], layer), further)


def _choose(sim: Simulation) -> tuple[int | None, int, int]:
    state = sim.particles
    swims = np.flatnonzero(state.swims)
    swimmer = int(swims[0]) if len(swims) else None
    lengthwise = np.logical_not(sim.box.periodic) * 1.0  # keeps walls in view
    if swimmer is not None:
        lengthwise = np.abs(state.direction[swimmer]).round(2) + lengthwise / 1000
    normal = 2 - int(np.argmin(lengthwise[::-1]))
    centre = state.position_in_box[swimmer or 0] if len(state) else np.array(sim.box.size) / 2
    return swimmer, normal, int(centre[normal])
