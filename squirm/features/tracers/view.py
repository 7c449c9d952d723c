"""`sim.tracers`."""

import numpy as np

from squirm.engine.engine import Engine
from squirm.engine.host import Host


def in_order(engine: Engine, member: str = "") -> np.ndarray:
    """The records, or a member of them, as the user numbers them. The kernels have them in the
    order of their places."""
    stored = engine.memory.read("tracers")
    records = np.empty_like(values := stored[member] if member else stored)
    records[stored["number"].astype(int)] = values
    records.setflags(write=False)
    return records


class TracerArrays:
    """The tracers as they are now, as arrays (n, 3). Every rank has them all."""

    __slots__ = ("_host",)

    def __init__(self, host: Host) -> None:
        self._host = host

    def __len__(self) -> int:
        return max(self._host.engine.memory.length("tracers"), 0)

    def __repr__(self) -> str:
        return f"<{len(self)} tracers at step {self._host.engine.clock.step}>"

    def _member(self, name: str) -> np.ndarray:
        return in_order(self._host.engine, name) if len(self) else np.empty((0, 3))

    @property
    def position(self) -> np.ndarray:
        """Unwrapped: it goes on growing as a tracer crosses the box."""
        return self._member("place")

    @property
    def position_in_box(self) -> np.ndarray:
        return self._host.engine.bodies.tiling.wrap(self.position)

    @property
    def velocity(self) -> np.ndarray:
        """The flow at each, without its diffusion."""
        return self._member("velocity")
