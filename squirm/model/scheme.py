"""The numerical choices that stay fixed during a run."""

from dataclasses import dataclass

from squirm.method import CONSTANTS
from squirm.model import checks

COUPLINGS, PRECISIONS = tuple(CONSTANTS["MAGIC"]), ("double", "single")


@dataclass(frozen=True)
class Scheme:
    coupling: str
    precision: str
    lubrication: bool
    seed: int = 0

    def __post_init__(self) -> None:
        checks.settle(
            self,
            coupling=checks.choice("coupling", self.coupling, COUPLINGS),
            precision=checks.choice("precision", self.precision, PRECISIONS),
            lubrication=checks.flag("lubrication", self.lubrication),
            seed=checks.whole("seed", self.seed),
        )

    @property
    def is_multireflection(self) -> bool:
        return self.coupling == "multireflection"
