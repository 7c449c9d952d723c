"""Bonds as a user describes them. `i`, `j` and `k` are places in the list of particles."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from squirm.errors import SetupError
from squirm.model import checks
from squirm.model.parts import Part

LARGEST_GROUP = 2000


class Bond(Part):
    quantities: ClassVar = {"length": "length", "stiffness": "stiffness"}

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if name in "ijk":
                checks.settle(self, **{name: checks.whole(name, value)})
            elif value is not None or not isinstance(self, Rod):
                checks.settle(self, **{name: checks.not_negative(name, value)})
        if len(set(self.ends)) < len(self.ends):
            raise SetupError(f"{self} joins a particle to itself. Give different ones.")

    @property
    def ends(self) -> Sequence[int]:
        return [value for name, value in vars(self).items() if name in "ijk"]

    @classmethod
    def from_case(cls, arguments: dict[str, Any]) -> list[Part]:
        """Lists of one length give a bond for each of their entries."""
        counts = {len(value) for value in arguments.values() if isinstance(value, list)}
        if len(counts) > 1:
            raise SetupError(f"its lists have {sorted(counts)} entries. Make them equally long.")
        return [
            cls(**{k: v[n] if isinstance(v, list) else v for k, v in arguments.items()})
            for n in range(counts.pop() if counts else 1)
        ]


@dataclass(frozen=True)
class Spring(Bond):
    """The energy stiffness × (r - length)² / 2, of the distance r between two centres.

    Args:
        i: One particle's index.
        j: The other's.
        length: At rest, in cells.
        stiffness: In force / cell. Any is stable.

    >>> Spring(0, 1, length=10, stiffness=0.05)
    Spring(i=0, j=1, length=10.0, stiffness=0.05)
    """

    name = "spring"
    i: int
    j: int
    length: float
    stiffness: float


@dataclass(frozen=True)
class FENE(Bond):
    """A spring that cannot reach its length: -stiffness × length² ln(1 - r² / length²) / 2.

    Args:
        i: One particle's index.
        j: The other's.
        length: The distance between the centres at which it would break, in cells.
        stiffness: In force / cell.

    >>> FENE(0, 1, length=12, stiffness=0.001).length
    12.0
    """

    name = "fene"
    i: int
    j: int
    length: float
    stiffness: float


@dataclass(frozen=True)
class Bend(Bond):
    """The energy stiffness × (1 - cos θ), where θ is 0 if i, j and k lie in a straight line.

    Args:
        i: The first particle's index.
        j: That of the one in the middle.
        k: The last one's.
        stiffness: An energy, in force × cells.

    >>> Bend(0, 1, 2, stiffness=3).stiffness
    3.0
    """

    name = "bend"
    quantities: ClassVar = {"stiffness": "torque"}
    i: int
    j: int
    k: int
    stiffness: float


@dataclass(frozen=True)
class Rod(Bond):
    """Keeps the distance between two centres. Both particles turn freely, and the rod has no drag.

    Args:
        i: One particle's index.
        j: The other's.
        length: In cells. The default is their distance at the start. A rod changes to another
            length at up to 0.05 cells a step.

    >>> Rod(0, 1, 12).length
    12.0
    """

    name = "rod"
    i: int
    j: int
    length: float | None = None


@dataclass(frozen=True)
class Rigid(Bond):
    """Particles that move as one body, in the shape that they start in. They may overlap.

    To pin the group or to drive it, give one member a `prescribed_velocity` or `prescribed_spin`.

    Args:
        members: The indices of 2 to 2,000 particles.

    >>> Rigid(range(3))
    Rigid(members=(0, 1, 2))
    """

    name = "rigid"
    members: Sequence[int]

    def __post_init__(self) -> None:
        given = checks.listed("members", self.members, int | float | np.number, "an index")
        members = tuple(checks.whole("a member", index) for index in given)
        if not 2 <= len(set(members)) == len(members) <= LARGEST_GROUP:
            raise checks.refuse("members", members, f"give 2 to {LARGEST_GROUP} different indices")
        checks.settle(self, members=members)

    @property
    def ends(self) -> Sequence[int]:
        return self.members

    @classmethod
    def from_case(cls, arguments: dict[str, Any]) -> list[Part]:
        """A list of lists gives a group for each."""
        members = arguments["members"]
        is_nested = isinstance(members, list) and members and isinstance(members[0], list)
        return [cls(group) for group in (members if is_nested else [members])]


# In the order of the kernels' numbers.
KINDS: tuple[type[Bond], ...] = (Spring, FENE, Rod, Bend, Rigid)
SPRING, FENE_KIND, ROD, BEND, RIGID = range(len(KINDS))
