"""All bonds of a run, as the arrays that its State keeps."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from squirm.engine.state import State
from squirm.features.bonds.kinds import KINDS, RIGID, Bond

PREFIX = "bond_"


@dataclass(frozen=True)
class Table:
    """`ends` has the particles of one bond after another, and `starts` where each one's begin.

    A length or stiffness that a bond does not have is NaN.
    """

    kind: np.ndarray
    starts: np.ndarray
    ends: np.ndarray
    length: np.ndarray
    stiffness: np.ndarray

    @classmethod
    def of_bonds(cls, bonds: Sequence[Bond]) -> "Table":
        ends = [bond.ends for bond in bonds]
        return cls(
            np.array([KINDS.index(type(bond)) for bond in bonds], np.int64),
            np.cumsum([0, *map(len, ends)]),
            np.array([end for part in ends for end in part], np.int64),
            *(
                np.array([getattr(bond, name, None) for bond in bonds], float)
                for name in ("length", "stiffness")
            ),
        )

    @classmethod
    def of(cls, state: State) -> "Table":
        if f"{PREFIX}kind" not in state.extras:
            return cls.of_bonds([])
        return cls(*(state.extras[PREFIX + name] for name in cls.__dataclass_fields__))

    def put(self, state: State) -> None:
        state.extras |= {PREFIX + name: array for name, array in vars(self).items()}

    def ends_of(self, index: int | np.integer) -> np.ndarray:
        return self.ends[self.starts[index] : self.starts[index + 1]]

    def end(self, k: int) -> np.ndarray:
        """Each bond's first, second or third, and -1 if it has none."""
        is_there = self.starts[:-1] + k < self.starts[1:]
        return np.where(is_there, self.ends.take(self.starts[:-1] + k, mode="clip"), -1)

    @property
    def bond_of_end(self) -> np.ndarray:
        return np.repeat(np.arange(len(self.kind)), np.diff(self.starts))

    @property
    def groups(self) -> np.ndarray:
        return np.flatnonzero(self.kind == RIGID)

    def label(self, index: int | np.integer) -> str:
        ends = self.ends_of(index).tolist()
        listed = ", ".join(map(str, ends[:6])) + ", ..." * (len(ends) > 6)
        return f"bonds[{index}], the {KINDS[self.kind[index]].__name__} of particles {listed},"
