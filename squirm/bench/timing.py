"""Time whole steps beside the memory limit."""

import itertools
import statistics
import time
from collections.abc import Callable

import numpy as np

import squirm
from squirm.backends import open_backend
from squirm.backends.layout import REAL, Options, record
from squirm.backends.machine import default_threads
from squirm.backends.pace import seconds_per_step
from squirm.engine.fluid.field import stride_for
from squirm.engine.memory import Memory
from squirm.method import Q

STREAM_BYTES = 2**30  # far beyond any cache
STREAM_CHUNK = 4096  # as in the kernel
STREAM_COUNTS = (1, 4, 8, 19)
ROUNDS, ROUND_SECONDS = 5, 0.4


def bytes_per_update(precision: str) -> int:
    """Each population is read once and written once."""
    return 2 * Q * REAL[precision].itemsize


class Limit:
    """The bandwidth of a[i] = a[i] * s + t, with the kernels' own compiler, vectors and threads.

    One stream does not saturate a core, so it takes the best of several patterns. NumPy asks for
    huge pages.
    """

    def __init__(self, device: str = "cpu") -> None:
        self.memory = Memory(open_backend(device), default_threads(1))
        self.memory.specialise(Options(particles=False))
        self.memory.allocate("buffer", STREAM_BYTES // 8, np.float64)
        self.memory.allocate("status", 1, record("Status"))
        patterns = itertools.product(STREAM_COUNTS, (False, True))
        self.pattern = max(patterns, key=lambda pattern: self._measure(*pattern))

    def _measure(self, streams: int, prefetches: bool) -> float:
        chunks, times = STREAM_BYTES // 8 // STREAM_CHUNK // streams - 1, []
        self.memory.set(stride=stride_for(chunks * STREAM_CHUNK, REAL["double"]))
        for _ in range(3):
            began = time.perf_counter()
            self.memory.launch("stream_buffer", chunks, 2 * streams + prefetches)
            self.memory.read("status")  # waits for a GPU
            times.append(time.perf_counter() - began)
        return 2 * 8 * streams * chunks * STREAM_CHUNK / min(times)

    def bandwidth(self) -> float:
        """In bytes a second: the best of three passes."""
        return self._measure(*self.pattern)

    def compare(
        self, advance: Callable[[int], object], cells: int, precision: str
    ) -> dict[str, float]:
        """Medians over rounds that alternate with the limit, since a shared machine drifts."""
        steps = 2 * round(ROUND_SECONDS / seconds_per_step(advance, 0.1) / 2 + 2)
        rates, limits = [], []
        for _ in range(ROUNDS):
            limits.append(self.bandwidth() / bytes_per_update(precision))
            began = time.perf_counter()
            advance(steps)
            rates.append(cells * steps / (time.perf_counter() - began))
        return {
            "updates_per_second": statistics.median(rates),
            "limit": statistics.median(limits),
            "share": statistics.median(np.divide(rates, limits)),
        }

    def share(self, sim: squirm.Simulation) -> dict[str, float]:
        """Counts the cells outside fixed solids."""
        return self.compare(sim.run, sim.engine.lattice.open_nodes, sim.precision)


def wall_time(action: Callable[[], object]) -> float:
    began = time.perf_counter()
    action()
    return time.perf_counter() - began


def cost_ratio(action: Callable[[], object], plain: Callable[[], object], rounds: int = 9) -> float:
    """The median of rounds that alternate."""
    return statistics.median(wall_time(action) / wall_time(plain) for _ in range(rounds))
