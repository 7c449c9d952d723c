"""How much memory a run needs."""

import math

import numpy as np

from squirm.engine.layout import GROUP, REAL, Q, record
from squirm.engine.lists import link_capacity
from squirm.errors import SetupError

PAGE, CACHE_LINE = 4096, 64
PARTICLE_SCRATCH = 12_000  # bytes of records, rows, bundles and contacts


def population_stride(node_count: int, real: np.dtype) -> int:
    """The distance between directions. It staggers them over the cache sets for any box size."""
    return (math.ceil(node_count * real.itemsize / PAGE) * PAGE + 3 * CACHE_LINE) // real.itemsize


def needed_bytes(node_count: int, radii: np.ndarray, precision: str) -> int:
    itemsize = REAL[precision].itemsize
    sizes, counts = np.unique(radii, return_counts=True)
    links = int(link_capacity(sizes).sum(axis=1) @ counts)
    per_link = record("LinkGroup", REAL[precision]).itemsize // GROUP
    return node_count * (Q * itemsize + 2) + links * per_link + len(radii) * PARTICLE_SCRATCH


def require_memory(needed: int, available: int) -> None:
    if needed > available:
        raise SetupError(
            f"This run needs {needed / 1e9:.3g} GB of memory, and {available / 1e9:.3g} GB is "
            'available. Use a smaller box size, precision="single", or more machines with MPI.'
        )
