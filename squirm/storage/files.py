"""Writing that a kill or a full disk cannot leave half done."""

import glob
import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from squirm.errors import OutputError


@contextmanager
def writing(path: Path) -> Iterator[None]:
    """Turn the system's errors into one that names the file and the remedy."""
    try:
        yield
    except OutputError:
        raise
    except OSError as error:
        raise OutputError(
            f"Could not write {path}: {error.strerror or error}. Check that the disk has space and "
            "the folder is writable, then resume. The last checkpoint is untouched."
        ) from error


def write_at(descriptor: int, data: memoryview, offset: int) -> None:
    while data:
        written = os.pwrite(descriptor, data, offset)
        data, offset = data[written:], offset + written


def sync(path: Path) -> None:
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A temporary path, which takes the place of `path` once it is whole."""
    # NFS caches names, so to another node a name that is used again may mean the last file.
    partial = path.with_name(f".{path.name}.{secrets.token_hex(4)}.partial")
    try:
        with writing(path):
            path.parent.mkdir(parents=True, exist_ok=True)
            for stale in path.parent.glob(f".{glob.escape(path.name)}.{'?' * 8}.partial"):
                stale.unlink(missing_ok=True)
            yield partial
            sync(partial)
            os.replace(partial, path)
            with suppress(OSError):  # not every file system can sync a folder
                sync(path.parent)
    finally:
        with suppress(OSError):
            partial.unlink()


def write_text(path: Path, text: str) -> None:
    with replacing(path) as partial:
        partial.write_text(text, encoding="utf-8")
