"""Measurements that need a process of their own: `python -m squirm.bench.probes NAME ...`."""

import json
import pickle
import resource
import sys
import time
import warnings
from pathlib import Path
from typing import Any

import squirm
from squirm.backends.pace import seconds_per_step
from squirm.bench import cases
from squirm.engine.parallel.ranks import launched_ranks

CROWD_STEPS, BLOCK, COUNTED_STEPS = 30, 40, 8
SENDING = ("Isend", "isend", "Allreduce", "allgather", "gather", "scatter", "bcast")


def _peak_bytes() -> int:
    if sys.platform == "darwin":
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    # On Linux, getrusage would report the parent's peak if that was higher.
    return 1024 * int(Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0])


def lone(side: str, precision: str) -> dict[str, float]:
    cases.lone([int(side)] * 3, 4, precision=precision).run(2)
    return {"peak_bytes": _peak_bytes()}


def lone_with(side: str, name: str) -> dict[str, float]:
    options = {"solute": {"solute": squirm.Solute(0.15)}, "law": {"viscosity": cases.LAW}}
    cases.lone((int(side),) * 3, **options.get(name, {})).run(2)  # type: ignore[arg-type]
    return {"peak_bytes": _peak_bytes()}


def crowd(side: str) -> dict[str, float]:
    """Set-up included, but not Python's own start."""
    cases.dense(24).run(1)
    idle, began = _peak_bytes(), time.perf_counter()
    cases.dense(int(side)).run(CROWD_STEPS)
    return {"seconds": time.perf_counter() - began, "peak_bytes": _peak_bytes() - idle}


def solids(kind: str, count: str) -> dict[str, float]:
    """With one swimmer, so that the surface for contacts is built too."""

    def set_up(count: int) -> squirm.Simulation:
        made: list[Any] = [cases.meshed(count)] if kind == "meshed" else cases.pack(count)
        swimmer = squirm.Squirmer(4, (0, 0, 0), (1, 0, 0), 0.002)
        return squirm.Simulation(squirm.Box((128,) * 3), squirm.Fluid(0.8), [swimmer], made)

    set_up(200)  # compiles the kernels
    began = time.perf_counter()
    sim = set_up(int(count))
    measured = {"seconds": time.perf_counter() - began, "peak_bytes": _peak_bytes()}
    return measured | {"seconds_per_step": seconds_per_step(sim.run, 0.5)}


def parallel(name: str) -> dict[str, float]:
    ranks = launched_ranks()
    sim, steps = (cases.lone([160] * 3), 30) if name == "lone" else (cases.dense(), 8)
    times = []
    for _ in range(5):
        began = time.perf_counter()
        sim.run(steps)
        times.append((time.perf_counter() - began) / steps)
    seams = sim.engine.bodies.seams
    sizes = (
        [size for route in seams.of_a_step(sim.engine.clock.passes) for size in route.message_sizes]
        if seams
        else []
    )
    return {
        "seconds_per_step": min(times),
        "peak_bytes": max(ranks.all_gather(_peak_bytes())),
        "messages": len(sizes),
        "message_bytes": sum(sizes),
    }


class _Counting:
    """A communicator that counts what it sends. A collective call counts as one message."""

    def __init__(self, communicator: Any) -> None:
        self.communicator, self.messages, self.bytes = communicator, 0, 0

    def __getattr__(self, name: str) -> Any:
        member = getattr(self.communicator, name)
        if name not in SENDING:
            return member

        def send(data: Any, *arguments: Any) -> Any:
            self.messages += 1
            self.bytes += data.nbytes if name[0].isupper() else len(pickle.dumps(data))
            return member(data, *arguments)

        return send


def counted(*split: str) -> dict[str, float]:
    """The most of any rank but the root, for each step, with one renewal of the lists."""
    ranks, blocks = launched_ranks(), [int(count) for count in split]
    counter = ranks.communicator = _Counting(ranks.communicator)
    tile = squirm.random_squirmers(squirm.Box((BLOCK,) * 3), 4, 0.02, -3, volume_fraction=0.3)
    swimmers = cases.tiled(tile, BLOCK, blocks) if ranks.is_root else []
    box, fluid = squirm.Box([BLOCK * count for count in blocks]), squirm.Fluid(1.2)
    sim = squirm.Simulation(box, fluid, swimmers, ranks=blocks, gather=False, threads=1)
    sim.advance(1)
    counter.messages = counter.bytes = 0
    sim.engine.relist()
    sim.advance(COUNTED_STEPS)
    own = _peak_bytes(), counter.messages / COUNTED_STEPS, counter.bytes / COUNTED_STEPS
    most = map(max, zip(*ranks.all_gather(own)[1:], strict=True))
    return dict(zip(("peak_bytes", "messages", "bytes"), most, strict=True))


if __name__ == "__main__":
    warnings.simplefilter("ignore", squirm.SetupWarning)
    probes: dict[str, Any] = {
        f.__name__: f for f in (lone, lone_with, crowd, solids, parallel, counted)
    }
    measured = probes[sys.argv[1]](*sys.argv[2:])
    if launched_ranks().is_root:
        print(json.dumps(measured))
