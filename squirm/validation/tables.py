"""The reference tables. `reference/README.md` gives their sources."""

from pathlib import Path

import numpy as np

FOLDER = Path(__file__).parent / "reference"


def table(name: str, **where: object) -> np.ndarray:
    """The rows of a table, as a structured array, whose columns have the values in `where`."""
    rows = np.genfromtxt(
        FOLDER / f"{name}.csv", delimiter=",", names=True, dtype=None, encoding="utf-8"
    )
    for column, value in where.items():
        rows = rows[rows[column] == value]
    return rows
