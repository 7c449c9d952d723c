"""The benchmark's parts for MPI: two ranks are timed, and more are counted."""

import importlib.util
import itertools
import math
from collections.abc import Iterator

from squirm.backends.machine import default_threads
from squirm.bench.figure import Figure
from squirm.bench.processes import mpiexec, probe

SPLITS = {"slabs": ((1, 1, 8), (1, 1, 27)), "cubes": ((2, 2, 2), (3, 3, 3), (4, 4, 4))}
COUNTED = {"peak_bytes": "memory", "messages": "messages", "bytes": "bytes sent"}


def _has_mpi() -> bool:
    return bool(mpiexec() and importlib.util.find_spec("mpi4py"))


def mpi() -> Iterator[Figure]:
    if not (_has_mpi() and default_threads(1) > 1):
        return
    for name, target in (("lone", 85), ("dense", -math.inf)):
        threads, ranks = (
            probe("parallel", name, OMP_NUM_THREADS="2"),
            probe("parallel", name, ranks=2, OMP_NUM_THREADS="1"),
        )
        speed = 100 * threads["seconds_per_step"] / ranks["seconds_per_step"]
        yield Figure(f"2 ranks against 2 threads, {name}: speed", speed, "%", target, details=ranks)
        yield Figure(
            f"a rank against one process, {name}: memory",
            100 * ranks["peak_bytes"] / threads["peak_bytes"],
            "%",
        )


def ranks() -> Iterator[Figure]:
    """Each rank has the same block of a suspension. Only from 27 cubes on has it 26 neighbours."""
    for name, splits in SPLITS.items() if _has_mpi() else ():
        counts = {math.prod(s): probe("counted", *s, ranks=math.prod(s)) for s in splits}
        for few, many in itertools.pairwise(counts):
            for key, what in COUNTED.items():
                yield Figure(
                    f"{name}, {few} to {many} ranks: a rank's {what}",
                    100 * (counts[many][key] / counts[few][key] - 1),
                    "% more",
                    at_most=10,
                    details={"before": counts[few][key], "after": counts[many][key]},
                )
