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


def read_manifest(folder: Path) -> dict[str, Any]:
    try:
        manifest = json.loads((folder / "manifest.json").read_text("utf-8"))
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", error)
        raise SetupError(
            f"{folder} holds no kernels ({cause}). Give the --out of `squirm generate`."
        ) from None
    if not isinstance(manifest, dict) or "fluid" not in manifest:
        raise SetupError(f"An older squirm wrote the kernels in {folder}. Generate them again.")
    return manifest


GENERATED = _generated_folder()
MANIFEST = read_manifest(GENERATED)

CONSTANTS: dict[str, Any] = MANIFEST["constants"]
DIRECTIONS, OPPOSITE = np.array(MANIFEST["directions"]), np.array(MANIFEST["opposite"])
Q: int = CONSTANTS["Q"]
MODES: list[str] = CONSTANTS["MODE_NAMES"]
SPEED_LIMIT: float = CONSTANTS["SPEED_LIMIT"]
SOUND_SPEED: float = CONSTANTS["SOUND_SPEED"]
B1_PER_SPEED: float = CONSTANTS["B1_PER_SPEED"]
