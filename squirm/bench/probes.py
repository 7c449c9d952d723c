"""Measurements that need a process of their own: `python -m squirm.bench.probes NAME ...`."""

import json
import resource
import sys
import time
import warnings
from pathlib import Path
from typing import Any

import squirm
from squirm.bench import cases
from squirm.bench.timing import seconds_per_step
from squirm.engine.parallel.ranks import launched_ranks

CROWD_STEPS = 30


def _peak_bytes() -> int:
    if sys.platform == "darwin":
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    # On Linux, getrusage would report the parent's peak if that was higher.
    return 1024 * int(Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0])


def lone(side: str, precision: str) -> dict[str, float]:
    cases.lone([int(side)] * 3, 4, precision=precision).run(2)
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
    seams = sim.engine.seams
    sizes = (
        [size for route in seams.of_a_step(sim.engine.passes) for size in route.message_sizes]
        if seams
        else []
    )
    return {
        "seconds_per_step": min(times),
        "peak_bytes": max(ranks.all_gather(_peak_bytes())),
        "messages": len(sizes),
        "message_bytes": sum(sizes),
    }


if __name__ == "__main__":
    warnings.simplefilter("ignore", squirm.SetupWarning)
    measured = {"lone": lone, "crowd": crowd, "solids": solids, "parallel": parallel}[sys.argv[1]](
        *sys.argv[2:]
    )  # type: ignore[operator]
    if launched_ranks().is_root:
        print(json.dumps(measured))
