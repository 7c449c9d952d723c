"""Between physical units and the lattice."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from squirm.model import checks

# Powers of length, time and viscosity, and the unit that follows from µm, s and Pa s.
QUANTITIES = {
    "length": ((1, 0, 0), "µm"),
    "time": ((0, 1, 0), "s"),
    "velocity": ((1, -1, 0), "µm/s"),
    "angular_velocity": ((0, -1, 0), "rad/s"),
    "acceleration": ((1, -2, 0), "µm/s²"),
    "viscosity": ((0, 0, 1), "Pa s"),
    "pressure": ((0, -1, 1), "Pa"),
    "force": ((2, -1, 1), "pN"),
    "force_density": ((-1, -1, 1), "pN/µm³"),
    "torque": ((3, -1, 1), "pN µm"),
    "stiffness": ((1, -1, 1), "pN/µm"),
    "energy_length": ((4, -1, 1), "pN µm²"),
    "energy_volume": ((6, -1, 1), "pN µm⁴"),
    "diffusivity": ((2, -1, 0), "µm²/s"),
    "volume_rate": ((3, -1, 0), "µm³/s"),
    "power": ((3, -2, 1), "pN µm/s"),
    "temperature": ((3, -1, 1), "K"),  # on the lattice it is the energy kT
}
BOLTZMANN = 1.380649e-5  # in pN µm / K


@dataclass(frozen=True)
class Units:
    """The physical size of the lattice's units.

    Args:
        cell: One cell, in µm.
        step: One step, in s.
        viscosity: One lattice unit of viscosity, in Pa s.

    These fix Stokes flow. They also fix the mass of a cell, so the simulated fluid has
    `fluid_density`, usually far above the real one: that is what makes the step affordable.

    >>> units = Units(cell=0.5, step=5e-5, viscosity=1.25e-3)
    >>> float(units.to_lattice(20, "velocity")), float(units.to_physical(0.8, "viscosity"))
    (0.002, 0.001)
    """

    cell: float
    step: float
    viscosity: float

    def __post_init__(self) -> None:
        for name in ("cell", "step", "viscosity"):
            if checks.positive(name, getattr(self, name)) < 1 / checks.LARGEST:
                raise checks.refuse(name, getattr(self, name), "give it in µm, s or Pa s")

    def scale(self, quantity: str) -> float:
        """The physical size of one lattice unit of `quantity`."""
        length, time, viscosity = QUANTITIES[checks.choice("quantity", quantity, QUANTITIES)][0]
        scale = self.cell**length * self.step**time * self.viscosity**viscosity
        return scale / BOLTZMANN if quantity == "temperature" else scale

    def to_lattice(self, value: Any, quantity: str) -> Any:
        return np.asarray(value, float) / self.scale(quantity)

    def to_physical(self, value: Any, quantity: str) -> Any:
        return np.asarray(value, float) * self.scale(quantity)

    @property
    def fluid_density(self) -> float:
        """In kg/m³."""
        return self.viscosity * self.step / (self.cell * 1e-6) ** 2
