"""The CUDA back end: CuPy's memory, and kernels that NVRTC compiles."""

import ctypes
import functools
import os
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from squirm.backends import Backend, Call, Launch, Mailbox
from squirm.backends.kernels import Kernels
from squirm.backends.layout import TEAMS, Options
from squirm.errors import SetupError
from squirm.method import CONSTANTS

BLOCK_THREADS, MOST_BLOCKS = CONSTANTS["BLOCK_THREADS"], 2**31 - 1


def import_cupy() -> Any:
    try:
        import cupy
    except ImportError as error:
        raise SetupError(
            f'device="cuda" needs CuPy, which could not be imported ({error}). '
            'Install squirm with its "cuda" extra, or use device="cpu".'
        ) from None
    try:
        cause = "" if cupy.cuda.runtime.getDeviceCount() else "no device"
    except RuntimeError as error:
        cause = str(error)
    if cause:
        raise SetupError(
            f'device="cuda" found no usable GPU ({cause}). Check the NVIDIA driver with '
            '`nvidia-smi`, or use device="cpu".'
        )
    return cupy


@functools.cache
def mpi_takes_device_memory() -> bool:
    """Open MPI and MPICH can be asked. Cray's MPI and MVAPICH follow these variables."""
    for name in ("SQUIRM_CUDA_MPI", "MPICH_GPU_SUPPORT_ENABLED", "MV2_USE_CUDA"):
        if name in os.environ:
            return os.environ[name] == "1"
    from mpi4py import MPI

    query = getattr(ctypes.CDLL(MPI.__file__), "MPIX_Query_cuda_support", None)
    return query is not None and query() == 1


def _pinned(cupy: Any, like: Any) -> np.ndarray:
    return np.ndarray(like.shape, like.dtype, cupy.cuda.alloc_pinned_memory(max(like.nbytes, 1)))


class DeviceMailbox(Mailbox):
    def __init__(self, cupy: Any, array: Any, rows: np.ndarray) -> None:
        self.cupy, self.array, self.rows = cupy, array, cupy.asarray(rows)
        self.data: Any = cupy.zeros((len(rows), *array.shape[1:]), dtype=array.dtype)
        self.wire = self.data if mpi_takes_device_memory() else _pinned(cupy, self.data)

    def pack(self) -> None:
        self.array.take(self.rows, axis=0, out=self.data)
        if self.wire is not self.data:
            self.data.get(out=self.wire, blocking=False)
        self.cupy.cuda.get_current_stream().synchronize()

    def open(self) -> None:
        if self.wire is not self.data:
            self.data.set(self.wire)


class CudaBackend(Backend):
    target, team_size = "cuda", CONSTANTS["LARGEST_TEAM"]
    threads_each_node, runs_ahead, survives_fork = True, True, False

    def __init__(self, kernels: Kernels, place: int = 0, neighbours: int = 1) -> None:
        self.cupy, self.kernels = import_cupy(), kernels
        count = self.cupy.cuda.runtime.getDeviceCount()
        self.cupy.cuda.Device(place % count).use()
        # A launcher may show each rank only its own GPU, so ranks on one device cannot be counted.
        self.sharers = 1 if count == 1 else -(-neighbours // count)
        self._peeks: list[tuple[Any, np.ndarray]] = []

    def specialise(self, options: Options) -> None:
        self.module = self.cupy.RawModule(code=self.kernels.source("cuda", options))

    def allocate(self, size: int) -> Any:
        try:
            return self.cupy.zeros(size, dtype=np.uint8)
        except MemoryError:
            raise SetupError(
                f"The GPU has too little memory for another {size / 1e9:.3g} GB. Use a smaller "
                'box, precision="single", or more GPUs with MPI.'
            ) from None

    def address(self, buffer: Any) -> int:
        return int(buffer.data.ptr)

    def download(self, buffer: Any) -> np.ndarray:
        return buffer.get()

    def upload(self, buffer: Any, data: np.ndarray) -> None:
        buffer.set(data)

    def mailbox(self, array: Any, rows: np.ndarray) -> Mailbox:
        return DeviceMailbox(self.cupy, array, rows)

    def peek(self, buffer: Any) -> np.ndarray:
        """Two copies take turns. The GPU has newer work while the host waits for the older one."""
        self._peeks = self._peeks or [(None, _pinned(self.cupy, buffer)) for _ in range(2)]
        (_, spare), (event, older) = self._peeks
        buffer.get(out=spare, blocking=False)
        self._peeks = [(event, older), (self.cupy.cuda.get_current_stream().record(), spare)]
        if event is None:
            return np.zeros_like(older)
        event.synchronize()
        return older.copy()

    def kernel(self, name: str) -> Launch:
        function = self.module.get_function(name)

        def launch(world: int, first: int, count: int, phase: int) -> None:
            threads, items = (self.team_size, 1) if name in TEAMS else (BLOCK_THREADS,) * 2
            # CuPy passes a NumPy scalar by value, with exactly its own size.
            for start in range(first, first + count, MOST_BLOCKS * items):
                part = min(first + count - start, MOST_BLOCKS * items)
                arguments = (np.uint64(world), np.int64(start), np.int64(part), np.int64(phase))
                function((-(-part // items),), (threads,), arguments)

        return launch

    def chain(self, world: int, calls: Sequence[Call]) -> Callable[[], None]:
        """One CUDA graph. The default stream runs it, but cannot capture it."""
        with self.cupy.cuda.Stream(non_blocking=True) as stream:
            stream.begin_capture()
            try:
                super().chain(world, calls)()
            finally:
                graph = stream.end_capture()
        return graph.launch

    def free_memory(self) -> int:
        unused_in_pool = self.cupy.get_default_memory_pool().free_bytes()
        return int(self.cupy.cuda.runtime.memGetInfo()[0] + unused_in_pool)
