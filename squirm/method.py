"""The method's constants as `gen/` states them, read from the generated kernels' manifest."""

import json
import os
from pathlib import Path
from typing import Any

import numpy as np

from squirm.errors import SetupError


def _generated_folder() -> Path:
    if "SQUIRM_GENERATED" in os.environ:
        return Path(os.environ["SQUIRM_GENERATED"])
    installed = Path(__file__).with_name("generated")
    return installed if installed.is_dir() else Path(__file__).parent.with_name("generated")


GENERATED = _generated_folder()
MANIFEST: dict[str, Any] = json.loads((GENERATED / "manifest.json").read_text("utf-8"))
if "method" not in MANIFEST:
    raise SetupError(f"An older squirm wrote the kernels in {GENERATED}. Run `python -m gen`.")

CONSTANTS: dict[str, Any] = MANIFEST["method"]
DIRECTIONS, OPPOSITE = np.array(MANIFEST["directions"]), np.array(MANIFEST["opposite"])
Q: int = CONSTANTS["Q"]
MODES: list[str] = CONSTANTS["MODE_NAMES"]
SPEED_LIMIT: float = CONSTANTS["SPEED_LIMIT"]
SOUND_SPEED: float = CONSTANTS["SOUND_SPEED"]
B1_PER_SPEED: float = CONSTANTS["B1_PER_SPEED"]
