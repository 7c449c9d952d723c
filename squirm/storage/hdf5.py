"""HDF5 files that a kill or a full disk cannot ruin."""

import io
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from squirm.storage.files import replacing, write_at, writing

CHECKSUMMED_FORMAT = ("v110", "v110")  # the oldest in which HDF5 checks all its own structures


class _Transaction(io.RawIOBase):
    """A file for HDF5, in which changes to the existing bytes wait until `commit`.

    Appended bytes go straight to disk: until the old bytes point to them, no reader sees them.
    """

    def __init__(self, path: Path) -> None:
        self.path, self.position = path, 0
        self.descriptor = os.open(path, os.O_RDWR | os.O_CREAT, 0o666)
        self.old_size = self.size = os.fstat(self.descriptor).st_size
        self.patches: list[tuple[int, bytes]] = []
        self.failure: OSError | None = None
        self.last_number: int | None = None  # where a single one was last written

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        self.position = offset + (0, self.position, self.size)[whence]
        return self.position

    def tell(self) -> int:
        return self.position

    def truncate(self, size: int | None = None) -> int:
        self.size = self.position if size is None else size
        return self.size

    def readinto(self, buffer: Any) -> int:
        view, start = memoryview(buffer).cast("B"), self.position
        view[:] = os.pread(self.descriptor, len(view), start).ljust(len(view), b"\0")
        for offset, data in self.patches:
            low, high = max(offset, start), min(offset + len(data), start + len(view))
            if low < high:
                view[low - start : high - start] = data[low - offset : high - offset]
        self.position += len(view)
        return len(view)

    def write(self, buffer: Any) -> int:
        view = memoryview(buffer).cast("B")
        self.last_number = self.position if len(view) <= 8 else self.last_number
        held = min(max(self.old_size - self.position, 0), len(view))
        if held:
            self.patches.append((self.position, bytes(view[:held])))
        try:
            write_at(self.descriptor, view[held:], self.position + held)
        except OSError as error:
            # HDF5 does not survive a failed write, so it hears nothing of this one.
            self.failure = error
            if len(view) < 2**16:
                self.patches.append((self.position, bytes(view)))
        self.position += len(view)
        self.size = max(self.size, self.position)
        return len(view)

    def commit(self) -> None:
        if self.failure:
            raise self.failure
        os.ftruncate(self.descriptor, max(self.size, self.old_size))
        if self.patches:
            os.fsync(self.descriptor)
            with replacing(_journal(self.path)) as partial, partial.open("wb") as journal:
                np.savez(journal, **self._patched_regions())
            recover(self.path)

    def _patched_regions(self) -> dict[str, Any]:
        """The final bytes of each patch, by offset, so that their order no longer matters."""
        regions = {}
        for offset, data in sorted(self.patches, key=lambda patch: len(patch[1])):
            regions[str(offset)] = region = np.empty(len(data), np.uint8)
            self.seek(offset)
            self.readinto(region)
        return regions


class _File(h5py.File):
    def __init__(self, transaction: _Transaction, mode: str) -> None:
        cache = {"rdcc_nbytes": 0} if mode == "r+" else {}
        super().__init__(transaction, mode, libver=CHECKSUMMED_FORMAT, **cache)
        self._transaction = transaction

    def start_of_chunk(self, dataset: h5py.Dataset, corner: tuple[int, ...]) -> int:
        """Sees where its first number is written. If asked, HDF5 would search all chunks."""
        self._transaction.last_number = None
        dataset[corner] = 0
        if self._transaction.last_number is not None:
            return self._transaction.last_number
        dataset.flush()  # an older file takes room only when a chunk is written whole
        return dataset.id.get_chunk_info_by_coord(corner).byte_offset


def _journal(path: Path) -> Path:
    return path.with_name(f".{path.name}.journal")


def recover(path: Path) -> None:
    """Apply the journal of a commit, which a kill may have interrupted."""
    if not _journal(path).exists():
        return
    with np.load(_journal(path)) as patches, path.open("r+b", buffering=0) as file:
        for offset in patches:
            write_at(file.fileno(), patches[offset].data, int(offset))
        os.fsync(file.fileno())
    _journal(path).unlink()


@contextmanager
def _transaction(path: Path, mode: str) -> Iterator[h5py.File]:
    transaction = _Transaction(path)
    try:
        with _File(transaction, mode) as file:
            yield file
        transaction.commit()
    except BaseException:
        if not _journal(path).exists():
            os.ftruncate(transaction.descriptor, transaction.old_size)
        raise
    finally:
        os.close(transaction.descriptor)


@contextmanager
def creating(path: Path) -> Iterator[h5py.File]:
    with replacing(path) as partial, _transaction(partial, "w") as file:
        _journal(path).unlink(missing_ok=True)
        yield file


@contextmanager
def changing(path: Path) -> Iterator[_File]:
    """All of the changes reach the file, or none. It takes no lock, so viewers can read it."""
    with writing(path):
        recover(path)
        with _transaction(path, "r+") as file:
            yield file


def set_aside() -> h5py.h5p.PropDCID:
    """For a dataset whose room is taken at once, and left unwritten."""
    settings = h5py.h5p.create(h5py.h5p.DATASET_CREATE)
    settings.set_alloc_time(h5py.h5d.ALLOC_TIME_EARLY)
    settings.set_fill_time(h5py.h5d.FILL_TIME_NEVER)
    return settings
