"""The CUDA back end: CuPy's memory, and kernels that NVRTC compiles."""

from typing import Any

import numpy as np

from squirm.backends import Backend, Launch
from squirm.backends.layout import Options, kernel_source
from squirm.errors import SetupError

# At the limit of 255 registers a thread, 128 threads still fit a block's 65,536 registers.
BLOCK_THREADS = 128
MOST_BLOCKS = 2**31 - 1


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


class CudaBackend(Backend):
    target = "cuda"

    def __init__(self) -> None:
        self.cupy = import_cupy()

    def specialise(self, options: Options) -> None:
        self.module = self.cupy.RawModule(code=kernel_source("cuda", options))

    def allocate(self, size: int) -> Any:
        return self.cupy.zeros(size, dtype=np.uint8)

    def address(self, buffer: Any) -> int:
        return int(buffer.data.ptr)

    def download(self, buffer: Any) -> np.ndarray:
        return buffer.get()

    def upload(self, buffer: Any, data: np.ndarray) -> None:
        buffer.set(data)

    def kernel(self, name: str) -> Launch:
        function = self.module.get_function(name)

        def launch(world: int, first: int, count: int, phase: int) -> None:
            # CuPy passes a NumPy scalar by value, with exactly its own size.
            for start in range(first, first + count, MOST_BLOCKS * BLOCK_THREADS):
                items = min(first + count - start, MOST_BLOCKS * BLOCK_THREADS)
                arguments = (np.uint64(world), np.int64(start), np.int64(items), np.int64(phase))
                function((-(-items // BLOCK_THREADS),), (BLOCK_THREADS,), arguments)

        return launch

    def free_memory(self) -> int:
        unused_in_pool = self.cupy.get_default_memory_pool().free_bytes()
        return int(self.cupy.cuda.runtime.memGetInfo()[0] + unused_in_pool)
