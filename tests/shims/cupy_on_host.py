"""The part of CuPy that squirm calls, on the host, and at least as strict as CuPy and CUDA are."""

import ctypes
import functools
import subprocess
import tempfile
from pathlib import Path
from types import SimpleNamespace

import numpy as np

bytes_copied = 0
cuda = SimpleNamespace(
    runtime=SimpleNamespace(getDeviceCount=lambda: 1, memGetInfo=lambda: (2**32, 2**33))
)


def get_default_memory_pool():
    return SimpleNamespace(free_bytes=lambda: 0)


class zeros:
    """Device memory: it cannot be indexed, and is reached only through copies."""

    def __init__(self, shape, dtype):
        self._array = np.zeros(shape, dtype)
        self.data = SimpleNamespace(ptr=self._array.ctypes.data)

    def get(self):
        global bytes_copied
        bytes_copied += self._array.nbytes
        return self._array.copy()

    def set(self, array):
        assert type(array) is np.ndarray and array.flags.c_contiguous
        assert (array.shape, array.dtype) == (self._array.shape, self._array.dtype)
        self._array[:] = array


@functools.cache
def _compile(code):
    assert "#include" not in code, "NVRTC has no headers"
    with tempfile.TemporaryDirectory() as folder:
        library, header = Path(folder, "kernels.so"), Path(__file__).with_name("cuda_on_host.h")
        command = [
            "g++",
            "-O1",
            "-shared",
            "-fPIC",
            "-include",
            header,
            "-x",
            "c++",
            "-",
            "-o",
            library,
        ]
        subprocess.run(command, input=code, text=True, check=True)
        return ctypes.CDLL(str(library))


class RawModule:
    def __init__(self, *, code):
        self.library = _compile(code)

    def get_function(self, name):
        kernel = self.library[name]

        def launch(grid, block, arguments):
            (blocks,), (threads,) = grid, block
            assert type(blocks) is type(threads) is int
            assert 1 <= blocks <= 2**31 - 1 and 1 <= threads <= 1024 and threads * 255 <= 65536
            assert [type(argument) for argument in arguments] == [
                np.uint64,
                np.int64,
                np.int64,
                np.int64,
            ]
            self.library.launch(
                kernel, blocks, threads, *(ctypes.c_int64(int(a)) for a in arguments)
            )

        return launch
