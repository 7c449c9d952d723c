"""Laws of the viscosity against the shear rate √(2 D:D), where D is the strain rate."""

import functools
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from squirm.method import CONSTANTS
from squirm.model import checks
from squirm.model.fluid import Varying, checked_viscosity

LARGEST_INDEX = 2  # beyond it, a viscosity that lags by a step would swing


class Law(Varying):
    """Call it with shear rates, for the viscosity that the kernels give them."""

    index: float

    @property
    def formula(self) -> str:
        """Its name in `gen/features/viscosity/`."""
        return self.name

    @property
    def parameters(self) -> tuple[float, ...]:
        return tuple(vars(self).values())

    def __call__(self, rate: Any) -> Any:
        names = {
            "numpy": np,
            "functools": functools,
            "square": np.square(rate),
            "law": self.parameters,
        }
        return eval(CONSTANTS["LAW_CODE"][self.formula], names)

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            is_viscosity = self.quantities.get(name) == "viscosity"
            check = checked_viscosity if is_viscosity else checks.positive
            checks.settle(
                self,
                **{
                    name: checks.not_negative(name, value)
                    if name in ("time", "index")
                    else check(name, value)
                },
            )
        if self.index > LARGEST_INDEX:
            raise checks.refuse("index", self.index, f"give 0 to {LARGEST_INDEX}")


@dataclass(frozen=True)
class Carreau(Law):
    """ν = infinite + (zero - infinite) (1 + (time × rate)^a)^((index - 1) / a).

    Args:
        zero: The viscosity at rest, in cells² a step.
        infinite: Its limit at high rates.
        time: In steps. The fluid thins at rates above 1 / time.
        index: From 0 to 1, which is a Newtonian fluid.
        exponent: Yasuda's a.

    >>> round(float(Carreau(zero=1, infinite=0.1, time=100, index=0.5)(0.03)), 3)
    0.606
    """

    name = "carreau"
    quantities: ClassVar = {"zero": "viscosity", "infinite": "viscosity", "time": "time"}
    zero: float
    infinite: float
    time: float
    index: float
    exponent: float = 2.0

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.index > 1:
            raise checks.refuse("index", self.index, "give 0 to 1. A PowerLaw can thicken")
        if not 0.1 <= self.exponent <= 2.5:
            raise checks.refuse("exponent", self.exponent, "give 0.1 to 2.5")

    @property
    def formula(self) -> str:
        return self.name if self.exponent == 2 else "carreau_yasuda"

    @property
    def bounds(self) -> tuple[float, float]:
        return min(self.zero, self.infinite), max(self.zero, self.infinite)


@dataclass(frozen=True)
class PowerLaw(Law):
    """ν = viscosity × (shear rate / rate)^(index - 1), kept between `least` and `most`.

    Args:
        viscosity: At the shear rate `rate`, in cells² a step.
        rate: In 1 / steps.
        index: From 0 to 2. Below 1 the fluid thins, and above it thickens.
        least: The lowest viscosity.
        most: The highest.

    >>> round(float(PowerLaw(0.5, rate=1e-3, index=0.5, least=0.05, most=2)(4e-3)), 3)
    0.25
    """

    name = "power_law"
    quantities: ClassVar = {"rate": "angular_velocity"} | dict.fromkeys(
        ("viscosity", "least", "most"), "viscosity"
    )
    viscosity: float
    rate: float
    index: float
    least: float
    most: float

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.least > self.most:
            raise checks.refuse("least", self.least, f"give at most `most`, {self.most:g}")

    @property
    def bounds(self) -> tuple[float, float]:
        return self.least, self.most

    @property
    def time(self) -> float:
        return 1 / self.rate


LAWS = (Carreau, PowerLaw)
