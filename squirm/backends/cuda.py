"""The CUDA back end: CuPy's memory, and kernels that NVRTC compiles."""

import ctypes
import functools
import os
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import numpy as np

from squirm.backends import Backend, Call, Launch, Mailbox
from squirm.backends.kernels import Kernels
from squirm.backends.layout import TEAMS, Options
from squirm.errors import SetupError
from squirm.method import CONSTANTS

BLOCK_THREADS, MOST_BLOCKS = CONSTANTS["BLOCK_THREADS"], 2**31 - 1
LEAST_CUPY = 14
# A process's place on its machine, from Open MPI, MPICH, MVAPICH, PALS and Slurm.
LOCAL_RANKS = (
    "OMPI_COMM_WORLD_LOCAL_RANK",
    "MPI_LOCALRANKID",
    "MV2_COMM_WORLD_LOCAL_RANK",
    "PALS_LOCAL_RANKID",
    "SLURM_LOCALID",
)
Function = TypeVar("Function", bound=Callable[..., Any])


def import_cupy() -> Any:
    try:
        import cupy
    except ImportError as error:
        raise SetupError(
            f'device="cuda" needs CuPy, which could not be imported ({error}). '
            'Install squirm with its "cuda" or "cuda13" extra, or use device="cpu".'
        ) from None
    if int(cupy.__version__.partition(".")[0]) < LEAST_CUPY:
        raise SetupError(
            f'device="cuda" needs CuPy {LEAST_CUPY} or later, not {cupy.__version__}. Upgrade it.'
        )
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


def _on(device: Any, function: Function) -> Function:
    """A run stays on its GPU, whichever the user makes current later."""

    def bound(*arguments: Any) -> Any:
        with device:
            return function(*arguments)

    return bound  # type: ignore[return-value]


def _on_own_device(method: Function) -> Function:
    return functools.wraps(method)(lambda self, *rest: _on(self.device, method)(self, *rest))  # type: ignore[return-value]


class CudaBackend(Backend):
    target, team_size = "cuda", CONSTANTS["LARGEST_TEAM"]
    threads_each_node, runs_ahead, survives_fork = True, True, False

    def __init__(self, kernels: Kernels, place: int = 0, neighbours: int = 1) -> None:
        self.cupy, self.kernels = import_cupy(), kernels
        count = self.cupy.cuda.runtime.getDeviceCount()
        if neighbours == 1:  # independent runs under one launcher share the GPUs out too
            place = next((int(v) for k in LOCAL_RANKS if (v := os.environ.get(k, "")).isdigit()), 0)
        self.device = self.cupy.cuda.Device()
        if not self.device.id:  # any other is the user's choice
            self.device = self.cupy.cuda.Device(place % count)
        if neighbours > 1:
            self.device.use()  # MPI's messages use the current one
        # A launcher may show each rank only its own GPU, so ranks on one device cannot be counted.
        self.sharers = 1 if count == 1 else -(-neighbours // count)
        self._peeks: list[tuple[Any, np.ndarray]] = []

    @_on_own_device
    def specialise(self, options: Options) -> None:
        self.module = self.cupy.RawModule(code=self.kernels.source("cuda", options))

    @_on_own_device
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

    @_on_own_device
    def download(self, buffer: Any) -> np.ndarray:
        return buffer.get()

    @_on_own_device
    def upload(self, buffer: Any, data: np.ndarray) -> None:
        buffer.set(data)

    def mailbox(self, array: Any, rows: np.ndarray) -> Mailbox:
        return DeviceMailbox(self.cupy, array, rows)

    @_on_own_device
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
        function = _on(self.device, self.module.get_function)(name)

        def launch(world: int, first: int, count: int, phase: int) -> None:
            threads, items = (self.team_size, 1) if name in TEAMS else (BLOCK_THREADS,) * 2
            # CuPy passes a NumPy scalar by value, with exactly its own size.
            for start in range(first, first + count, MOST_BLOCKS * items):
                part = min(first + count - start, MOST_BLOCKS * items)
                arguments = (np.uint64(world), np.int64(start), np.int64(part), np.int64(phase))
                function((-(-part // items),), (threads,), arguments)

        return _on(self.device, launch)

    def chain(self, world: int, calls: Sequence[Call]) -> Callable[[], None]:
        """One CUDA graph. The default stream runs it, but cannot capture it."""
        with self.device, self.cupy.cuda.Stream(non_blocking=True) as stream:
            stream.begin_capture()
            try:
                super().chain(world, calls)()
            finally:
                graph = stream.end_capture()
        return _on(self.device, graph.launch)

    @_on_own_device
    def free_memory(self) -> int:
        unused_in_pool = self.cupy.get_default_memory_pool().free_bytes()
        return int(self.cupy.cuda.runtime.memGetInfo()[0] + unused_in_pool)
