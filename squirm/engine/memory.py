"""The arrays that the kernels work on, and the World record that points to them."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from squirm.backends import Backend, Call
from squirm.backends.forks import usable_threads
from squirm.backends.governor import Governor
from squirm.backends.layout import KERNELS, Options, record

ALL = slice(None)


class Memory:
    """Arrays go by the name of their pointer in World."""

    def __init__(self, backend: Backend, threads: int) -> None:
        self.backend, self.wanted_threads, self._threads = backend, threads, 0
        self.options: Options = None
        self.governor: Governor | None = None
        self._buffers: dict[str, tuple[Any, np.dtype, int]] = {}
        self.plans: dict[str, Any] = {}  # what features have worked out for their arrays
        self._views: dict[str, np.ndarray] = {}
        self._world = np.zeros(1, record("World"))
        self._world_buffer = backend.allocate(self._world.nbytes)
        self._world_address = backend.address(self._world_buffer)
        self._world_changed = True
        self._recorded: list[Call] | None = None

    def specialise(self, options: Options) -> None:
        self.backend.specialise(options)
        self._kernels = {name: self.backend.kernel(name) for name in KERNELS}
        self.options = options

    def set(self, **values: Any) -> None:
        """Set members of World."""
        for name, value in values.items():
            self._world[name] = value
        self._world_changed = True

    @property
    def threads(self) -> int:
        return usable_threads(self.wanted_threads)

    def fix_threads(self, threads: int) -> None:
        self.wanted_threads, self.governor = threads, None

    def give_way(self) -> None:
        """From now on, `threads` is the most that are used."""
        if self.threads > 1 and not self.backend.threads_each_node:
            self.governor = Governor(self.threads)

    def address(self, name: str) -> int:
        return self.backend.address(self._buffers[name][0])

    def allocate(self, name: str, count: int, dtype: DTypeLike) -> None:
        self._buffers.pop(name, None)
        self._views.pop(name, None)
        buffer = self.backend.allocate(max(count, 1) * np.dtype(dtype).itemsize)
        self._buffers[name] = buffer, np.dtype(dtype), count
        if self.backend.is_on_host:
            self._views[name] = buffer.view(dtype)[:count]
        self.set(**{name: self.address(name)})

    def length(self, name: str) -> int:
        return self._buffers[name][2] if name in self._buffers else -1

    def store(self, name: str, array: np.ndarray) -> None:
        if self.length(name) != array.size:
            self.allocate(name, array.size, array.dtype)
        if array.size:
            data = np.ascontiguousarray(array).reshape(-1).view(np.uint8)
            self.backend.upload(self._buffers[name][0], data)

    def _bytes(self, name: str, rows: slice) -> Any:
        buffer, dtype, count = self._buffers[name]
        first, stop, _ = rows.indices(count)
        return buffer[first * dtype.itemsize : max(first, stop) * dtype.itemsize]

    def read(self, name: str, rows: slice = ALL) -> np.ndarray:
        """On a CPU this is the array itself, so copy what must outlast the next launch."""
        if name in self._views:
            return self._views[name][rows]
        return self.backend.download(self._bytes(name, rows)).view(self._buffers[name][1])

    def peek(self, name: str) -> np.ndarray:
        """A recent copy, for which a GPU does not have to finish its work."""
        return self.backend.peek(self._bytes(name, ALL)).view(self._buffers[name][1])

    def on_device(self, name: str) -> Any:
        """An array of numbers as it is, or one of records as rows of doubles."""
        dtype = self._buffers[name][1]
        if dtype.names:
            return self._bytes(name, ALL).view(np.float64).reshape(-1, dtype.itemsize // 8)
        return self._bytes(name, ALL).view(dtype)

    def reserve(self, name: str, count: int, dtype: DTypeLike) -> bool:
        """Returns whether it had to allocate anew."""
        grows = self.length(name) < count
        if grows:
            self.allocate(name, count, dtype)
        return grows

    @contextmanager
    def edit(self, name: str, rows: slice = ALL) -> Iterator[np.ndarray]:
        array = self.read(name, rows)
        yield array
        if array.size and name not in self._views:
            self.backend.upload(self._bytes(name, rows), array.view(np.uint8))

    def _upload_world(self) -> None:
        threads = usable_threads(self.governor.threads if self.governor else self.wanted_threads)
        if self._threads != threads:
            self._threads = threads
            self.set(threads=threads)
        if self._world_changed:
            self.backend.upload(self._world_buffer, self._world.view(np.uint8))
            self._world_changed = False

    def launch(self, kernel: str, count: int, phase: int = 0, first: int = 0) -> None:
        if count and self._recorded is not None:
            self._recorded.append((self._kernels[kernel], first, count, phase))
        elif count:
            self._upload_world()
            self._kernels[kernel](self._world_address, first, count, phase)

    def record(self, launches: Callable[[], None]) -> Callable[[], None]:
        """Collect the kernels that `launches` would start, to be run later in one call."""
        calls = self._recorded = []
        try:
            launches()
        finally:
            self._recorded = None
        chain = self.backend.chain(self._world_address, calls)

        def replay() -> None:
            self._upload_world()
            chain()

        return replay
