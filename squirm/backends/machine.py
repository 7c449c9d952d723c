"""The cores and memory that this process may use."""

import math
import os
import resource
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import psutil

OWN_GROUPS, GROUPS = Path("/proc/self/cgroup"), Path("/sys/fs/cgroup")
_BINDING = ("OMP_PROC_BIND", "OMP_PLACES", "GOMP_CPU_AFFINITY")


def _affinity() -> set[int]:
    if hasattr(os, "sched_getaffinity"):
        return os.sched_getaffinity(0)
    return set(range(os.cpu_count() or 1))


# Once it is loaded, an OpenMP that binds its threads pins this one to a single core.
_FIRST_AFFINITY = _affinity()


def _is_bound() -> bool:
    return any(os.environ.get(name, "false").lower() != "false" for name in _BINDING)


def unpin() -> None:
    """For a forked process, which would otherwise share its parent's one core."""
    if _is_bound() and hasattr(os, "sched_setaffinity"):
        with suppress(OSError):
            os.sched_setaffinity(0, _FIRST_AFFINITY)


def _words(path: Path) -> list[str]:
    try:
        return path.read_text().split()
    except OSError:
        return []


def _control_groups(controller: str) -> Iterator[Path]:
    """This process's control groups and all above them, in either version of their layout."""
    for line in _words(OWN_GROUPS) or ["0::/"]:
        if line.count(":") < 2:
            continue
        _, controllers, name = line.split(":", 2)
        if not controllers or controller in controllers.split(","):
            group = Path(name.lstrip("/"))
            yield from (GROUPS / controllers / part for part in (group, *group.parents))


def available_cores() -> int:
    cores = [len(_FIRST_AFFINITY if _is_bound() else _affinity())]
    for group in _control_groups("cpu"):
        first_version = _words(group / "cpu.cfs_quota_us") + _words(group / "cpu.cfs_period_us")
        quota = _words(group / "cpu.max") or first_version
        if len(quota) == 2 and quota[0].isdigit():
            cores.append(math.ceil(int(quota[0]) / int(quota[1])))
    return min(cores)


def _requested_threads() -> int:
    requested = os.environ.get("OMP_NUM_THREADS", "")
    return int(requested) if requested.isdigit() else 0


def is_default_threads(threads: int | None) -> bool:
    return threads is None and not _requested_threads()


def default_threads(ranks_here: int) -> int:
    """OMP_NUM_THREADS if it is set, or else this rank's share of the cores."""
    share = min(available_cores(), (os.cpu_count() or 1) // ranks_here)
    return _requested_threads() or max(1, share)


def available_memory() -> int:
    limits = [psutil.virtual_memory().available]
    for group in _control_groups("memory"):
        words = _words(group / "memory.max") + _words(group / "memory.limit_in_bytes")
        limits += [int(word) for word in words if word.isdigit()]
    used = psutil.Process().memory_info()
    for kind, part in ((resource.RLIMIT_AS, "vms"), (resource.RLIMIT_DATA, "data")):
        if (limit := resource.getrlimit(kind)[0]) != resource.RLIM_INFINITY:
            limits.append(max(limit - getattr(used, part, 0), 0))
    return min(limits)
