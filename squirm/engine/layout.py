"""The generated kernels' source, and the constants and records that they share with Python."""

import json
import os
import re
from pathlib import Path

import numpy as np


def _generated_folder() -> Path:
    if "SQUIRM_GENERATED" in os.environ:
        return Path(os.environ["SQUIRM_GENERATED"])
    package = Path(__file__).parent.parent
    installed = package / "generated"
    return installed if installed.is_dir() else package.parent / "generated"


GENERATED = _generated_folder()
_MANIFEST = json.loads((GENERATED / "manifest.json").read_text("utf-8"))

CONSTANTS: dict[str, int] = _MANIFEST["constants"]
KERNELS: list[str] = _MANIFEST["kernels"]
MODES: list[str] = _MANIFEST["modes"]
DIRECTIONS = np.array(_MANIFEST["directions"])
OPPOSITE = np.array(_MANIFEST["opposite"])
Q, GROUP = CONSTANTS["Q"], CONSTANTS["GROUP"]
REAL: dict[str, np.dtype] = {"double": np.dtype(np.float64), "single": np.dtype(np.float32)}


def record(name: str, real: np.dtype = REAL["double"]) -> np.dtype:
    """The NumPy form of a struct in `records.h`."""
    members = _MANIFEST[name]
    return np.dtype([(m, real if kind == "real" else kind, tuple(n)) for m, kind, n in members])


def kernel_source(file: str, precision: str) -> str:
    """One self-contained text, so that a cache keyed on it sees every change."""

    def expanded(name: str) -> str:
        text = (GENERATED / name).read_text("utf-8")
        return re.sub(r'^#include "(.+)"$', lambda m: expanded(m[1]), text, flags=re.MULTILINE)

    return f"#define SINGLE {int(precision == 'single')}\n{expanded(file)}"
