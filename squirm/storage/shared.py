"""All ranks write their blocks straight into one file, at places that the root has set aside."""

import fcntl
import os
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any

import numpy as np

from squirm.engine.parallel.ranks import Ranks
from squirm.engine.state import Region
from squirm.storage import files

Piece = tuple[Region, Sequence[np.ndarray]]
"""A part of the box, and one array [z, y, x, ...] for each dataset."""


def _write_piece(descriptor: int, piece: Piece, starts: np.ndarray, row_length: int) -> None:
    (z, y, x), arrays = piece
    for array, planes in zip(arrays, starts, strict=True):
        for plane, start in zip(np.ascontiguousarray(array), planes[z].tolist(), strict=True):
            node = plane[0, 0].nbytes
            runs = plane[None] if x.stop - x.start == row_length else plane
            for row, run in enumerate(runs, y.start):
                offset = start + (row * row_length + x.start) * node
                # NFS caches whole pages, and keeps two writers of one page apart only by a lock.
                with suppress(OSError):
                    fcntl.lockf(descriptor, fcntl.LOCK_EX, run.nbytes, offset)
                files.write_at(descriptor, run.data.cast("B"), offset)
                with suppress(OSError):
                    fcntl.lockf(descriptor, fcntl.LOCK_UN, run.nbytes, offset)


def write_planes(
    ranks: Ranks, path: Path, pieces: Iterator[Piece], starts: np.ndarray, row_length: int
) -> None:
    """`starts[k, z]` is where plane z of dataset k begins. All is on disk when this returns.

    If some rank cannot see the file, as on a node's own disk, the pieces pass through the root. So
    they do if its name means another file there, as it can in the cache of an NFS client.
    """
    with ExitStack() as closing:

        def opened() -> Any:
            with files.writing(path) if ranks.is_root else suppress(OSError):
                return closing.enter_context(path.open("r+b", buffering=0))
            return None

        file = ranks.together(opened)
        numbers = ranks.all_gather(file and os.fstat(file.fileno()).st_ino)
        if len(set(numbers)) > 1:
            pieces = (part for piece in pieces for part in ranks.gather(piece))

        def write() -> None:
            try:
                with files.writing(path):
                    for piece in pieces:
                        _write_piece(file.fileno(), piece, starts, row_length)
                    if file:
                        os.fsync(file.fileno())
            finally:
                for _ in pieces:  # so that no rank is left waiting
                    pass

        ranks.together(write)
