"""Back ends allocate, compile and launch. They know nothing of the method."""

from collections.abc import Callable, Sequence
from typing import Any, Protocol

import numpy as np

from squirm.backends.layout import Options

Launch = Callable[[int, int, int, int], None]
"""Runs a kernel: the World record's address, the first item, the number of items, the phase."""

Call = tuple[Launch, int, int, int]
"""A kernel, and its first item, count and phase."""


class Backend(Protocol):
    target: str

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

    def free_memory(self) -> int: ...


def open_backend(device: str) -> Backend:
    if device == "cuda":
        from squirm.backends.cuda import CudaBackend

        return CudaBackend()
    from squirm.backends.cpu import CpuBackend

    return CpuBackend()
