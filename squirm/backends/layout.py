"""The generated kernels' source, and the records and codes that they share with Python."""

from dataclasses import dataclass

import numpy as np

from squirm.method import MANIFEST

CODES: dict[str, int] = MANIFEST["codes"]
KERNELS: list[str] = MANIFEST["kernels"]
TEAMS: list[str] = MANIFEST["teams"]  # the kernels that give each item a block, on a GPU
GROUP = CODES["GROUP"]
REAL: dict[str, np.dtype] = {"double": np.dtype(np.float64), "single": np.dtype(np.float32)}


@dataclass(frozen=True)
class Options:
    """What the kernels are specialised for. `generated/options.h` explains each."""

    single: bool = False
    multireflection: bool = True
    particles: bool = True
    triangles: bool = False
    spheroids: bool = False
    slip_degree: int = 0
    table_degree: int = 0
    shear: bool = False
    thermal: bool = False
    turns: bool = False


def record(name: str, real: np.dtype = REAL["double"]) -> np.dtype:
    """The NumPy form of a struct in `records.h`."""
    members = MANIFEST[name]
    return np.dtype([(m, real if kind == "real" else kind, tuple(n)) for m, kind, n in members])
