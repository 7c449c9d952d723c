"""A suspension's viscosity and normal stresses, from its stress over time."""

import json
import os
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from squirm.analysis.run import first_fluid, in_force, read_rows
from squirm.analysis.statistics import BLOCKS, block_average
from squirm.errors import SetupError
from squirm.features.stress.table import FILE
from squirm.storage.tables import description_of


@dataclass(frozen=True, eq=False)
class Stresses:
    """`total` and `contact` are (frames, 3, 3), and the rest (frames,), in the output's units."""

    fluid_viscosity: float  # at the start
    time: np.ndarray
    shear_rate: np.ndarray
    total: np.ndarray
    contact: np.ndarray
    power: np.ndarray
    viscosity: np.ndarray


def load_stress(path: str | os.PathLike[str]) -> Stresses:
    """From a job's folder, or the file of a `StressCSV`. Step 0 has no stress, and is left out."""
    table = Path(path) / FILE if Path(path).is_dir() else Path(path)
    try:
        about, rows = json.loads(description_of(table).read_text("utf-8")), read_rows(table)
        rows = rows[rows[:, 0] > 0]
        first = first_fluid(about)
        viscosity = in_force(table, "fluid", rows[:, 0].astype(np.int64), first)[:, 0]
        total, contact = rows[:, 4:22].reshape(-1, 2, 3, 3).swapaxes(0, 1)
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise SetupError(
            f"{path} holds no stresses ({error}). Set stress_every in the case."
        ) from None
    return Stresses(first[0], rows[:, 1], rows[:, 2], total, contact, rows[:, 22], viscosity)


def _per_fluid_stress(
    stresses: Stresses, values: np.ndarray, frames: slice, blocks: int
) -> tuple[float, float]:
    rates = stresses.shear_rate[frames]
    if not rates.all() or np.ptp(rates) > 0:
        raise SetupError("These frames have no steady shear_rate. Select a stretch that has one.")
    return block_average(values[frames] / (stresses.viscosity[frames] * rates), blocks)


def viscosity(
    stresses: Stresses, frames: slice = slice(None), blocks: int = BLOCKS
) -> tuple[float, float]:
    """The stress xy over that of the fluid alone, and its standard error."""
    return _per_fluid_stress(stresses, stresses.total[:, 0, 1], frames, blocks)


def normal_stress_differences(
    stresses: Stresses, frames: slice = slice(None), blocks: int = BLOCKS
) -> list[tuple[float, float]]:
    """xx - yy and yy - zz, over μ |rate|, each with its standard error."""
    differences = -np.diff(np.diagonal(stresses.total, axis1=1, axis2=2)).T * np.sign(
        stresses.shear_rate
    )
    return [_per_fluid_stress(stresses, values, frames, blocks) for values in differences]
