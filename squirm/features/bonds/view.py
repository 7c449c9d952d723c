"""`sim.bonds`."""

from typing import Any

import numpy as np

from squirm.engine.host import Host
from squirm.features.bonds.kinds import BEND, KINDS
from squirm.features.bonds.table import PREFIX, Table
from squirm.model import checks

SETTINGS = ("length", "stiffness")


class BondArrays:
    """Arrays over the bonds, in the order given.

    `length` and `stiffness` can be changed between runs or in a callback, in place or by
    assignment. They are NaN for a bond that has none.
    """

    _host: Host

    def __init__(self, host: Host) -> None:
        checks.settle(self, _host=host)

    def __len__(self) -> int:
        return len(Table.of(self._host.state).kind)

    def __repr__(self) -> str:
        return f"<{len(self)} bonds>"

    def __setattr__(self, name: str, value: Any) -> None:
        if name not in SETTINGS:
            raise AttributeError(
                f"bonds.{name} cannot be set: {checks.suggestion(name, SETTINGS)}."
            )
        checks.assign(getattr(self, name), name, value)

    def _setting(self, name: str) -> np.ndarray:
        return self._host.changes.lend(PREFIX + name) if len(self) else np.empty(0)

    @property
    def length(self) -> np.ndarray:
        return self._setting("length")

    @property
    def stiffness(self) -> np.ndarray:
        return self._setting("stiffness")

    @property
    def kind(self) -> np.ndarray:
        """ "spring", "fene", "rod", "bend" or "rigid"."""
        return np.array([kind.name for kind in KINDS])[Table.of(self._host.state).kind]

    @property
    def offset(self) -> float:
        """By which a line is shifted where it leaves the box along y."""
        return float(self._host.engine.status["offset"])

    def lines(self) -> tuple[np.ndarray, np.ndarray]:
        """The pairs of particles to draw a line between, and the kind of each line.

        A group has a line from each member to the next, and a bend has none.
        """
        table = Table.of(self._host.state)
        bonds = table.bond_of_end
        first = np.flatnonzero((bonds[:-1] == bonds[1:]) & (table.kind[bonds[1:]] != BEND))
        return table.ends[first[:, None] + (0, 1)], self.kind[bonds[first]]
