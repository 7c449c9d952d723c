"""The generated kernels' source, and the records and codes that they share with Python."""

from dataclasses import make_dataclass
from typing import Any

import numpy as np

from squirm.method import CONSTANTS, MANIFEST

KERNELS: list[str] = MANIFEST["kernels"]
TEAMS: list[str] = MANIFEST["teams"]  # the kernels that give each item a block, on a GPU
GROUP = CONSTANTS["GROUP"]
REAL: dict[str, np.dtype] = {"double": np.dtype(np.float64), "single": np.dtype(np.float32)}


# What the kernels are specialised for. `generated/options.h` explains each.
Options: Any = make_dataclass(
    "Options", [(name, int, default) for name, default in MANIFEST["options"].items()], frozen=True
)
Options.__module__ = __name__  # for pickle


def record(name: str, real: np.dtype = REAL["double"]) -> np.dtype:
    """The NumPy form of a struct in `records.h`."""
    members = MANIFEST[name]
    return np.dtype([(m, real if kind == "real" else kind, tuple(n)) for m, kind, n in members])
