"""Back ends allocate, compile and launch. They know nothing of the method."""

from collections.abc import Callable, Sequence
from typing import Any, Protocol

import numpy as np

from squirm.backends.kernels import Kernels, default_kernels
from squirm.backends.layout import Options

Launch = Callable[[int, int, int, int], None]
"""Runs a kernel: the World record's address, the first item, the number of items, the phase."""

Call = tuple[Launch, int, int, int]
"""A kernel, and its first item, count and phase."""


class Mailbox:
    """Rows of an array on their way to or from other ranks. MPI reads and writes `wire`."""

    def __init__(self, array: Any, rows: np.ndarray) -> None:
        self.array, self.rows = array, rows
        self.wire = self.data = np.empty((len(rows), *array.shape[1:]), array.dtype)

    def pack(self) -> None:
        self.array.take(self.rows, axis=0, out=self.data, mode="clip")

    def open(self) -> None:
        """Bring what has arrived into `data`."""


class Backend(Protocol):
    """These attributes say what a back end can do. Its `target` is only for showing."""

    target: str
    threads_each_node: bool = False  # and each pair of neighbours; else a thread takes whole rows
    runs_ahead: bool = False  # it queues several steps, while the host reads an older status
    survives_fork: bool = True
    is_on_host: bool = False  # its buffers are NumPy's own arrays
    team_size: int = 1
    sharers: int = 1  # the ranks that share its memory

    def allocate(self, size: int) -> Any:
        """`size` zeroed bytes."""

    def address(self, buffer: Any) -> int: ...

    def download(self, buffer: Any) -> np.ndarray:
        """The bytes on the host. They may be the buffer itself, or a copy."""

    def upload(self, buffer: Any, data: np.ndarray) -> None: ...

    def specialise(self, options: Options) -> None:
        """Compile the kernels, or find them in the cache. `kernel` then returns these."""

    def kernel(self, name: str) -> Launch: ...

    def chain(self, world: int, calls: Sequence[Call]) -> Callable[[], None]:
        """One function that makes these calls in turn."""

        def run() -> None:
            for kernel, first, count, phase in calls:
                kernel(world, first, count, phase)

        return run

    def items(self, rows: int, length: int) -> int:
        """Of a kernel that works along rows of nodes."""
        return rows * length if self.threads_each_node else rows

    def mailbox(self, array: Any, rows: np.ndarray) -> Mailbox:
        return Mailbox(array, rows)

    def peek(self, buffer: Any) -> np.ndarray:
        """The bytes as they were at the last call or later, without waiting for newer work."""
        return self.download(buffer)

    def free_memory(self) -> int: ...


def open_backend(
    device: str, kernels: Kernels | None = None, place: int = 0, neighbours: int = 1
) -> Backend:
    """This process has this `place` among the `neighbours` on its machine, itself included."""
    if device == "cuda":
        from squirm.backends.cuda import CudaBackend

        return CudaBackend(kernels or default_kernels(), place, neighbours)
    from squirm.backends.cpu import CpuBackend

    return CpuBackend(kernels or default_kernels(), neighbours)
