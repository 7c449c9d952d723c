"""OpenMP's threads do not survive a fork, and a child that waited for them would hang.

Any library may have started them, so it is enough that OpenMP was loaded before the fork.
"""

import ctypes
import os
from contextlib import suppress
from pathlib import Path

from squirm.backends.machine import unpin

FORKED_WITHOUT_EXEC = 0x40  # among Linux's flags of a process
_has_threads = False


def _is_openmp_loaded() -> bool:
    with suppress(OSError):
        return bool(ctypes.CDLL("libgomp.so.1", os.RTLD_NOLOAD))
    return _has_threads


def _is_forked() -> bool:
    with suppress(OSError, ValueError, IndexError):
        flags = Path("/proc/self/stat").read_text().rpartition(")")[2].split()[6]
        return bool(int(flags) & FORKED_WITHOUT_EXEC)
    return False


# squirm may be imported only after the fork.
_has_lost_threads = _is_forked() and _is_openmp_loaded()


def usable_threads(wanted: int) -> int:
    """Ask before each launch. One thread never enters OpenMP."""
    global _has_threads
    _has_threads |= wanted > 1
    return 1 if _has_lost_threads else wanted


def _after_fork() -> None:
    global _has_lost_threads
    _has_lost_threads |= _is_openmp_loaded()
    unpin()


os.register_at_fork(after_in_child=_after_fork)
