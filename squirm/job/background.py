"""Work that an idle core can do while this process writes files."""

import os
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager


def _start(task: Callable[[], None]) -> int | None:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", DeprecationWarning)  # of OpenMP's idle threads
            child = os.fork()
    except OSError:
        return None
    if child == 0:
        try:
            task()
            os._exit(0)
        finally:
            os._exit(1)
    return child


@contextmanager
def meanwhile(task: Callable[[], None], may_fork: bool) -> Iterator[None]:
    """Do `task` in a copy of this process during the block. It must not launch a kernel.

    If there can be no copy, or it fails, the task is done here afterwards and raises as usual.
    """
    child = _start(task) if may_fork and sys.platform == "linux" else None
    try:
        yield
    finally:
        is_done = child is not None and os.waitpid(child, 0)[1] == 0
    if not is_done:
        task()
