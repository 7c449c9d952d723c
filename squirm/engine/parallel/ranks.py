"""The processes of a run: one, or several under MPI."""

import functools
import os
import sys
import time
from collections.abc import Callable
from types import TracebackType
from typing import Any, TypeVar

import numpy as np

from squirm.errors import InstabilityError, OutputError, SetupError

Result = TypeVar("Result")

# What MPICH and Intel MPI, Open MPI, and Slurm's srun tell the processes that they start.
_SIZE_VARIABLES = ("PMI_SIZE", "OMPI_COMM_WORLD_SIZE", "SLURM_STEP_NUM_TASKS")
_PATIENCE = 4.0  # seconds that a failing rank waits for the others; higher ranks wait longer


class Ranks:
    """Without a communicator, every exchange is with this process itself."""

    def __init__(self, communicator: Any = None) -> None:
        self.communicator = communicator
        self.rank: int = communicator.rank if communicator else 0
        self.size: int = communicator.size if communicator else 1
        self._failures: Any = communicator.Dup() if communicator else None
        hosts = self.all_gather(os.uname().nodename)
        self.on_this_host = hosts.count(hosts[self.rank])

    @property
    def is_root(self) -> bool:
        return self.rank == 0

    def all_gather(self, value: Result) -> list[Result]:
        return self.communicator.allgather(value) if self.communicator else [value]

    def gather(self, value: Result) -> list[Result]:
        """Everyone's value on the root, and nothing elsewhere."""
        return (self.communicator.gather(value) or []) if self.communicator else [value]

    def all_to_all(self, values: list[Result]) -> list[Result]:
        return self.communicator.alltoall(values) if self.communicator else values

    def add_up(self, array: np.ndarray) -> None:
        """Replace a contiguous array by its sum over the ranks."""
        if self.communicator and array.size:
            self.communicator.Allreduce(array.copy(), array)

    def together(self, action: Callable[[], Result]) -> Result:
        """Do `action` on every rank. If it is refused on one, it is refused on all."""
        if not self.communicator:
            return action()
        failure: Exception | None = None
        try:
            result = action()
        except (SetupError, OutputError) as error:
            failure = error
        for found in self.all_gather(failure):
            if found is not None:
                raise found
        return result

    def on_root(self, action: Callable[[], object]) -> None:
        self.together(action if self.is_root else lambda: None)

    def fail(self, report: Callable[[], object], status: int) -> None:
        """Report an error once. Returns if all ranks have failed, and otherwise stops them all.

        Aborting is the last resort, since a launcher may then exit with its own status.
        """
        if self.communicator:
            everyone = self._failures.Ibarrier()
            deadline = time.monotonic() + _PATIENCE * (1 + 3 * self.rank / self.size)
            while not everyone.Test():
                if time.monotonic() > deadline:
                    report()
                    sys.stderr.flush()
                    time.sleep(0.1)  # lets the launcher pass the message on
                    self.communicator.Abort(status)
                time.sleep(0.01)
        if self.is_root:
            report()


def exit_status(error: BaseException) -> int:
    if isinstance(error, InstabilityError):
        return 3
    return 2 if isinstance(error, SetupError | OutputError) else 1


@functools.cache
def launched_ranks() -> Ranks:
    """All the ranks that `mpiexec` or `srun` started. SQUIRM_MPI=0 keeps them independent."""
    sizes = [os.environ.get(name, "1") for name in _SIZE_VARIABLES]
    wanted = os.environ.get("SQUIRM_MPI", "1" if set(sizes) != {"1"} else "0")
    if wanted == "0":
        return Ranks()
    try:
        from mpi4py import MPI
    except (ImportError, RuntimeError) as error:
        raise SetupError(
            f"This is one of several MPI processes, but mpi4py could not be loaded ({error}). "
            'Install squirm with its "mpi" extra, or set SQUIRM_MPI=0 for independent runs.'
        ) from None
    if MPI.COMM_WORLD.size == 1:
        return Ranks()
    ranks, default_hook = Ranks(MPI.COMM_WORLD.Dup()), sys.excepthook

    def stop_all(kind: type[BaseException], error: BaseException, at: TracebackType | None) -> None:
        ranks.fail(lambda: default_hook(kind, error, at), exit_status(error))

    sys.excepthook = stop_all
    return ranks
