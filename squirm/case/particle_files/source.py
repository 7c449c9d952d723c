"""What a case says about a particle file, and what comes back from it."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from squirm.engine.parallel.ranks import launched_ranks
from squirm.errors import SetupError, SetupWarning

LARGEST_FILE = 500e6
SLIDES = "shear_rate"  # the key of [box] without which no offset is kept


@dataclass
class Entry:
    """One particle. `earlier` has what it was in the run that wrote the file."""

    place: str
    arguments: dict[str, Any]
    type: str = ""
    earlier: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Listing:
    """In the case's units. `offset` is by how much the box above has slid along x."""

    entries: list[Entry]
    offset: float = 0.0


@dataclass(frozen=True)
class Source:
    """`size` is the case's box. `columns` renames the file's, and `loads` asks for its forces."""

    path: Path
    size: np.ndarray = field(default_factory=lambda: np.zeros(3))
    columns: Mapping[str, str] = field(default_factory=dict)
    loads: bool = False
    has_types: bool = False
    may_slide: bool = False

    def remark(self, text: str, line: int | None = None) -> None:
        if launched_ranks().is_root:
            place = f"{self.path}, line {line}" if line else self.path
            warnings.warn(f"{place}: {text}", SetupWarning, stacklevel=2)

    def error(self, text: str, line: int | None = None) -> SetupError:
        return SetupError(f"{self.path}, line {line}: {text}" if line else f"{self.path}: {text}")

    def require_box(self, cell: np.ndarray, is_own: bool = False) -> float:
        """The rows of `cell` are the edges of the file's box. Returns its offset."""
        upright, offset = cell.copy(), float(cell[1, 0])
        upright[1, 0] = 0
        if not np.allclose(upright, np.diag(self.size), 0, 1e-5 * self.size.min()):
            is_upright = not (cell - np.diag(np.diag(cell))).any()
            raise self.error(
                f"its box is {(np.diag(cell) if is_upright else cell).tolist()}, but the case's "
                f"size is {self.size.tolist()}. Make them equal."
            )
        if abs(offset) < 1e-9 * self.size[0]:
            return 0.0
        if not self.may_slide:
            text = f"the box above its own has slid by {offset:g} along x"
            remedy = f"To keep that, give [box] a {SLIDES}, which may be 0."
            if not is_own:
                raise self.error(f"its box is tilted: {text}. {remedy}")
            self.remark(f"{text}, and that offset is lost. {remedy}")
        return offset
