"""OpenMP's threads do not survive a fork, and a child that waited for them would hang."""

import os

from squirm.backends.machine import unpin

_has_threads = _has_lost_threads = False


def usable_threads(wanted: int) -> int:
    """Ask before each launch. One thread never enters OpenMP."""
    global _has_threads
    _has_threads |= wanted > 1
    return 1 if _has_lost_threads else wanted


def _after_fork() -> None:
    global _has_lost_threads
    _has_lost_threads |= _has_threads
    unpin()


os.register_at_fork(after_in_child=_after_fork)
