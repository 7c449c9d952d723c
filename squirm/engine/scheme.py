"""The numerical choices that stay fixed during a run."""

from dataclasses import dataclass

from squirm import checks
from squirm.engine.layout import REAL

COUPLINGS = ("multireflection", "bounce-back")

# (1/λe - 1/2)(1/λo - 1/2). The paper's 3/16 puts a bounce-back wall exactly halfway along a link.
MAGIC = {"multireflection": 1 / 4, "bounce-back": 3 / 16}

# The gaps, in cells, below which the lattice misses the squeeze, shear, pump and suction terms, and
# their growth with the closed area. All were calibrated at R = 6: squeeze and suction at a wall,
# shear and pump beside a fixed sphere of 3 R. docs/validation.md checks them on the other cases.
CUTOFFS = (1.18, 1.4, 0.49, 1.14)
CUTOFF_GROWTH = (1.2, 2.0, 0.13, 0.17)
SLIP_BLUR = 0.6  # in cells, and calibrated with the shear and pump; see gen/lubrication.py


@dataclass(frozen=True)
class Scheme:
    coupling: str
    precision: str
    lubrication: bool

    def __post_init__(self) -> None:
        checks.settle(
            self,
            coupling=checks.choice("coupling", self.coupling, COUPLINGS),
            precision=checks.choice("precision", self.precision, REAL),
            lubrication=checks.flag("lubrication", self.lubrication),
        )

    @property
    def is_multireflection(self) -> bool:
        return self.coupling == "multireflection"

    @property
    def magic(self) -> float:
        return MAGIC[self.coupling]

    @property
    def cutoffs(self) -> tuple[float, ...]:
        return CUTOFFS if self.lubrication else (0.0,) * len(CUTOFFS)
