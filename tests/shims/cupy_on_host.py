"""The part of CuPy 14 that squirm calls, on the host, and at least as strict as CuPy and CUDA are.

Work is queued, and done only when the host waits for it. So a missing wait changes the result.
"""

import collections
import ctypes
import fcntl
import functools
import hashlib
import subprocess
from pathlib import Path
from types import SimpleNamespace

import numpy as np

from squirm.backends.compiler import cache_folder
from squirm.backends.layout import TEAMS

__version__ = "14.0.0"
DEVICES, DEVICE_BYTES = 2, 2**32
counts = collections.Counter()  # of bytes to the host, waits, kernels and graphs
queue = collections.deque()
current = SimpleNamespace(device=0, stream=None)


def _enqueue(work):
    if current.stream and current.stream.captured is not None:
        current.stream.captured.append(work)
    else:
        queue.append(work)


def _wait():
    assert not (current.stream and current.stream.captured is not None), "a capture cannot wait"
    counts["waits"] += 1
    while queue:
        queue.popleft()()


class Event:
    done = False

    def synchronize(self):
        while not self.done:
            queue.popleft()()


class Stream:
    def __init__(self, non_blocking=False):
        self.captured = None

    def __enter__(self):
        current.stream = self
        return self

    def __exit__(self, *_):
        current.stream = None

    def begin_capture(self):
        assert current.stream is self, "the default stream cannot capture"
        self.captured = []

    def end_capture(self):
        works, self.captured = self.captured, None
        return SimpleNamespace(launch=lambda: (counts.update(["graphs"]), queue.extend(works)))

    def synchronize(self):
        _wait()

    def record(self):
        event = Event()
        _enqueue(lambda: setattr(event, "done", True))
        return event


class Device:
    def __init__(self, number=None):
        self.id, self.before = current.device if number is None else number, []
        assert 0 <= self.id < DEVICES

    def use(self):
        current.device = self.id

    def __enter__(self):
        self.before.append(current.device)
        self.use()

    def __exit__(self, *_):
        current.device = self.before.pop()


cuda = SimpleNamespace(
    runtime=SimpleNamespace(getDeviceCount=lambda: DEVICES, memGetInfo=lambda: (DEVICE_BYTES,) * 2),
    Stream=Stream,
    Device=Device,
    get_current_stream=lambda: current.stream or Stream(),
    alloc_pinned_memory=bytearray,
)


def get_default_memory_pool():
    return SimpleNamespace(free_bytes=lambda: 0)


class ndarray:
    """Device memory. It holds no records, and the host reaches it only through copies."""

    def __init__(self, array):
        assert array.dtype.names is None
        self.host, self.shape, self.dtype, self.nbytes = (
            array,
            array.shape,
            array.dtype,
            array.nbytes,
        )
        self.data = SimpleNamespace(ptr=array.ctypes.data)

    def __del__(self, queue=queue):
        """CuPy's pool hands freed memory only to later work on the same stream."""
        if queue:
            queue.append(lambda kept=self.host: None)

    @property
    def __cuda_array_interface__(self):
        return self.host.__array_interface__

    def view(self, dtype):
        return ndarray(self.host.view(dtype))

    def reshape(self, *shape):
        return ndarray(self.host.reshape(shape))

    def get(self, out=None, blocking=True):
        out = np.empty_like(self.host) if out is None else out
        assert type(out) is np.ndarray and (out.shape, out.dtype) == (self.shape, self.dtype)
        counts["bytes"] += self.nbytes
        _enqueue(lambda: np.copyto(out, self.host))
        if blocking:
            _wait()
        return out

    def set(self, array):
        """From pinned memory the copy comes later, and from any other it is staged at once."""
        assert type(array) is np.ndarray and array.flags.c_contiguous
        assert (array.shape, array.dtype) == (self.shape, self.dtype)
        source = array if isinstance(array.base, bytearray) else array.copy()
        _enqueue(lambda: np.copyto(self.host, source))

    def fill(self, value):
        _enqueue(lambda: self.host.fill(value))

    def take(self, indices, axis, out):
        _enqueue(lambda: self.host.take(indices.host, axis, out.host))
        return out

    def __getitem__(self, key):
        if isinstance(key, slice):
            return ndarray(self.host[key])
        return self.take(key, 0, zeros((*key.shape, *self.shape[1:]), self.dtype))

    def __setitem__(self, key, value):
        assert isinstance(value, ndarray | int)
        _enqueue(lambda: self.host.__setitem__(key.host, getattr(value, "host", value)))

    def __iadd__(self, other):
        _enqueue(lambda: np.add(self.host, other.host, out=self.host))
        return self


def zeros(shape, dtype):
    if np.prod(shape) > DEVICE_BYTES:
        raise MemoryError
    return ndarray(np.zeros(shape, dtype))


def asarray(array):
    return ndarray(np.array(array))


@functools.cache
def _compile(code):
    assert "#include" not in code, "NVRTC has no headers"
    header = Path(__file__).with_name("cuda_on_host.h")
    library = (
        cache_folder()
        / f"shim-{hashlib.sha256((header.read_text() + code).encode()).hexdigest()[:20]}.so"
    )
    library.parent.mkdir(parents=True, exist_ok=True)
    with library.with_suffix(".lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not library.exists():
            options = f"-O1 -shared -fPIC -U_FORTIFY_SOURCE -x c++ - -o {library.name}.part".split()
            subprocess.run(
                ["g++", "-include", header, *options],
                input=code,
                text=True,
                check=True,
                cwd=library.parent,
            )
            library.with_suffix(".so.part").rename(library)
    return ctypes.CDLL(str(library))


class RawModule:
    def __init__(self, *, code):
        self.library = _compile(code)

    def get_function(self, name):
        kernel, is_team = self.library[name], name in TEAMS

        def launch(grid, block, arguments):
            (blocks,), (threads,) = grid, block
            assert type(blocks) is type(threads) is int and threads % 32 == 0
            assert 1 <= blocks <= 2**31 - 1 and 1 <= threads <= (256 if is_team else 128)
            assert list(map(type, arguments)) == [np.uint64, np.int64, np.int64, np.int64]
            values = [ctypes.c_int64(int(argument)) for argument in arguments]
            counts["kernels"] += 1
            _enqueue(lambda: self.library.launch(kernel, is_team, blocks, threads, *values))

        return launch
