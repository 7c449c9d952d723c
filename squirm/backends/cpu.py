"""The CPU back end: NumPy's memory, and a shared library called through ctypes."""

import ctypes
from collections.abc import Callable, Sequence

import numpy as np

from squirm.backends import Backend, Call, Launch, compiler
from squirm.backends.kernels import Kernels
from squirm.backends.layout import Options
from squirm.backends.machine import available_memory

ALIGNMENT = 128  # x86 fetches cache lines in pairs


class CpuBackend(Backend):
    is_on_host = True

    def __init__(self, kernels: Kernels, sharers: int = 1) -> None:
        self.kernels, self.target, self.sharers = kernels, compiler.best_target(kernels), sharers

    def specialise(self, options: Options) -> None:
        self.library = compiler.load(self.target, options, self.kernels)

    def allocate(self, size: int) -> np.ndarray:
        padded = np.zeros(size + ALIGNMENT, np.uint8)
        start = -padded.ctypes.data % ALIGNMENT
        return padded[start : start + size]

    def address(self, buffer: np.ndarray) -> int:
        return buffer.ctypes.data

    def download(self, buffer: np.ndarray) -> np.ndarray:
        return buffer

    def upload(self, buffer: np.ndarray, data: np.ndarray) -> None:
        if buffer.ctypes.data != data.ctypes.data:
            buffer[:] = data

    def kernel(self, name: str) -> Launch:
        function = self.library[name]
        function.argtypes = [ctypes.c_void_p, ctypes.c_int64, ctypes.c_int64, ctypes.c_int64]
        function.restype = None
        return function

    def chain(self, world: int, calls: Sequence[Call]) -> Callable[[], None]:
        rows = [(ctypes.cast(kernel, ctypes.c_void_p).value, *rest) for kernel, *rest in calls]  # type: ignore[arg-type]
        table = np.array(rows, np.int64).tobytes()
        run_calls = self.library["run_calls"]
        run_calls.argtypes, run_calls.restype = [ctypes.c_void_p] * 2 + [ctypes.c_int64], None
        return lambda: run_calls(world, table, len(calls))

    def free_memory(self) -> int:
        return available_memory()
