"""How much memory a run needs."""

import numpy as np

from squirm.backends.layout import GROUP, REAL, record
from squirm.engine.links.room import link_capacity
from squirm.errors import SetupError
from squirm.method import Q

NODE_SCRATCH = 6  # bytes of flags and owners
PARTICLE_SCRATCH = 13_000  # bytes of records, rows, bundles and contacts


def needed_bytes(node_count: int, radii: np.ndarray, precision: str) -> int:
    itemsize = REAL[precision].itemsize
    sizes, counts = np.unique(radii, return_counts=True)
    links = int(link_capacity(sizes).sum(axis=1) @ counts)
    per_group = record("LinkGroup", REAL[precision]).itemsize + record("Wrap").itemsize
    per_link = per_group // GROUP
    per_node = Q * itemsize + NODE_SCRATCH
    return node_count * per_node + links * per_link + len(radii) * PARTICLE_SCRATCH


def require_memory(needed: int, available: int) -> None:
    if needed > available:
        raise SetupError(
            f"This run needs {needed / 1e9:.3g} GB of memory, and {available / 1e9:.3g} GB is "
            'available. Use a smaller box size, precision="single", or more machines with MPI.'
        )
