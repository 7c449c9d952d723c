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

# What launchers tell their processes: MPICH and Intel MPI, Open MPI, MVAPICH and Slurm's srun.
_SIZES = ("PMI_SIZE", "OMPI_COMM_WORLD_SIZE", "MV2_COMM_WORLD_SIZE", "SLURM_STEP_NUM_TASKS")
# PMIx, Cray's PALS and `mpiexec -pmi-port` give only the rank, and some the size on this node.
_RANKS = ("PMIX_RANK", "PALS_RANKID", "PMI_ID", "PMI_RANK")
_LOCAL_SIZES = ("PALS_LOCAL_SIZE", "MPI_LOCALNRANKS")
_LETTER = 1  # the tag of pickled messages between neighbours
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
        self.place_on_host = hosts[: self.rank].count(hosts[self.rank])

    @property
    def is_root(self) -> bool:
        return self.rank == 0

    def all_gather(self, value: Result) -> list[Result]:
        return self.communicator.allgather(value) if self.communicator else [value]

    def gather(self, value: Result) -> list[Result]:
        """Everyone's value on the root, and nothing elsewhere."""
        return (self.communicator.gather(value) or []) if self.communicator else [value]

    def scatter(self, values: list[Result]) -> Result:
        """Each rank gets its entry of the root's list."""
        return self.communicator.scatter(values) if self.communicator else values[0]

    def exchange(self, letters: dict[int, Result]) -> dict[int, Result]:
        """Each of these peers gets its letter, and must have one for this rank."""
        sent = [self.communicator.isend(letter, peer, _LETTER) for peer, letter in letters.items()]
        received = {peer: self.communicator.recv(source=peer, tag=_LETTER) for peer in letters}
        for request in sent:
            request.wait()
        return received

    def add_up(self, array: np.ndarray) -> None:
        """Replace a contiguous array by its sum over the ranks."""
        if self.communicator and array.size:
            self.communicator.Allreduce(array.copy(), array)

    def any(self, flag: bool) -> bool:
        count = np.array([int(flag)])
        self.add_up(count)
        return bool(count[0])

    def together(self, action: Callable[[], Result]) -> Result:
        """Do `action` on every rank. If it is refused on one, it is refused on all."""
        if not self.communicator:
            return action()
        failure: Exception | None = None
        try:
            result = action()
        except (SetupError, OutputError) as error:
            failure = error
        if self.any(failure is not None):
            raise next(found for found in self.all_gather(failure) if found is not None)
        return result

    def on_root(self, action: Callable[[], object]) -> None:
        self.together(action if self.is_root else lambda: None)

    def from_root(self, action: Callable[[], Result]) -> Result:
        """Do `action` on the root, and give every rank its result."""
        result: Any = self.together(action if self.is_root else lambda: None)
        return self.communicator.bcast(result) if self.communicator else result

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


def _numbers(names: tuple[str, ...]) -> list[int]:
    return [int(text) for name in names if (text := os.environ.get(name, "")).isdigit()]


@functools.cache
def launched_ranks() -> Ranks:
    """All the ranks that `mpiexec` or `srun` started. SQUIRM_MPI=0 keeps them independent."""
    sizes, own = _numbers(_SIZES), _numbers(_RANKS)
    at_least = max([1, *sizes, *_numbers(_LOCAL_SIZES), *(rank + 1 for rank in own)])
    may_be_first = bool(own) and not sizes
    wanted = os.environ.get("SQUIRM_MPI")
    if wanted == "0" or not (wanted or at_least > 1 or may_be_first):
        return Ranks()
    try:
        from mpi4py import MPI
    except (ImportError, RuntimeError) as error:
        if not wanted and at_least == 1:
            return Ranks()  # if there are other ranks, they raise
        raise SetupError(
            f"This is one of several MPI processes, but mpi4py could not be loaded ({error}). "
            'Install squirm with its "mpi" extra, or set SQUIRM_MPI=0 for independent runs.'
        ) from None
    if MPI.COMM_WORLD.size == 1 and at_least > 1:
        raise SetupError(
            f"The launcher started at least {at_least} processes, but MPI finds only this one, so "
            "each would do the whole run. Use the launcher of the MPI that mpi4py was built for "
            "(with srun, try --mpi=pmix or --mpi=pmi2), or set SQUIRM_MPI=0 for independent runs."
        )
    if MPI.COMM_WORLD.size == 1:
        return Ranks()
    from mpi4py.util import pkl5  # its pickled messages may pass 2 GiB

    ranks, default_hook = Ranks(pkl5.Intracomm(MPI.COMM_WORLD.Dup())), sys.excepthook

    def stop_all(kind: type[BaseException], error: BaseException, at: TracebackType | None) -> None:
        ranks.fail(lambda: default_hook(kind, error, at), exit_status(error))

    sys.excepthook = stop_all
    return ranks
