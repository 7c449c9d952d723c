"""The numerical choices that stay fixed during a run."""

from dataclasses import dataclass

from squirm.method import CONSTANTS
from squirm.model import checks

COUPLINGS, PRECISIONS = tuple(CONSTANTS["MAGIC"]), ("double", "single")
SELDOMEST_RENEWAL = 16


@dataclass(frozen=True)
class Scheme:
    coupling: str
    precision: str
    lubrication: bool
    seed: int = 0
    renew_every: int | None = None

    def __post_init__(self) -> None:
        checks.settle(
            self,
            coupling=checks.choice("coupling", self.coupling, COUPLINGS),
            precision=checks.choice("precision", self.precision, PRECISIONS),
            lubrication=checks.flag("lubrication", self.lubrication),
            seed=checks.whole("seed", self.seed),
        )
        if self.renew_every is not None:
            checks.settle(self, renew_every=checks.whole("renew_every", self.renew_every, 1))
            if self.renew_every > SELDOMEST_RENEWAL:
                raise checks.refuse(
                    "renew_every", self.renew_every, f"give 1 to {SELDOMEST_RENEWAL}"
                )

    @property
    def steps_between_renewals(self) -> int:
        """At most. The paper's scheme renews at every step."""
        return self.renew_every or (CONSTANTS["RENEW_EVERY"] if self.is_multireflection else 1)

    @property
    def is_multireflection(self) -> bool:
        return self.coupling == "multireflection"
