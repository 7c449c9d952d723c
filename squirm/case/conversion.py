"""The table [units], which makes a case's values physical: µm, s, Pa s and pN."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from squirm.case.tables import Table
from squirm.errors import SetupError
from squirm.method import B1_PER_SPEED
from squirm.model import checks
from squirm.model.solids.voxel_files import read_array
from squirm.model.units import Units
from squirm.simulation import ATTRIBUTES, FEATURE_KEYS

KEYS = ("cell", "step", "lattice_speed", "lattice_viscosity", "fluid_density")
LATTICE_SPEED, LATTICE_VISCOSITY, WATER_DENSITY = 0.002, 0.8, 1000.0
QUANTITY_OF = {
    **{row.key: row.quantity for row in ATTRIBUTES if row.quantity},
    **FEATURE_KEYS,
    **dict.fromkeys(("size", "sigma", "reach"), "length"),
    "modes": "velocity",
    "epsilon": "torque",
    "strength": "force",
    "viscosity": "viscosity",
    "gravity": "acceleration",
    "duration": "time",
}


@dataclass(frozen=True)
class Conversion:
    """Without units, it changes nothing."""

    units: Units | None = None
    fluid_density: float = WATER_DENSITY

    def to_lattice(self, values: Mapping[str, Any], **quantities: str) -> dict[str, Any]:
        """Converts the numbers, and leaves whatever else for the model to refuse."""
        return self.scaled(values, QUANTITY_OF | quantities)

    def scaled(self, values: Mapping[str, Any], quantities: Mapping[str, str]) -> dict[str, Any]:
        if self.units is None:
            return dict(values)
        converted = dict(values)
        for key, quantity in quantities.items():
            if key in values:
                scale = self.units.scale(quantity)
                if key == "gravity":
                    # Weights must be those in the real fluid, not in the denser simulated one.
                    scale *= self.units.fluid_density / self.fluid_density
                converted[key] = _divided(values[key], scale)
        return converted


def _divided(value: Any, scale: float) -> Any:
    if isinstance(value, list):
        return [_divided(entry, scale) for entry in value]
    if isinstance(value, dict):
        return {key: _divided(entry, scale) for key, entry in value.items()}
    if isinstance(value, np.ndarray) and value.dtype.kind in "iuf":
        return value / scale
    is_number = isinstance(value, int | float) and not isinstance(value, bool)
    return value / scale if is_number and abs(value) < 1e300 else value


def _fastest(swimmers: Iterable[Mapping[str, Any]]) -> float:
    """What is no number is left for the model to refuse."""
    speeds = (
        abs(value) / per_speed
        for swimmer in swimmers
        for key, per_speed in (("speed", 1), ("b1", B1_PER_SPEED))
        if isinstance(value := swimmer.get(key), int | float) and abs(value) < checks.LARGEST
    )
    return max(speeds, default=0.0)


def _highest_viscosity(fluid: Table) -> float:
    given = fluid.entries.get("viscosity")
    if isinstance(given, dict):
        law = Table(given, fluid.path, "[fluid] viscosity").entries
        given = law.get("most", law.get("zero"))
    elif isinstance(given, str) and given.lower().endswith(".npy"):
        given = np.nanmax(checks.numbers("viscosity", read_array(fluid.file("viscosity"))))
    return checks.positive("viscosity", given)


def read_units(root: Table, swimmers: Iterable[Mapping[str, Any]]) -> Conversion:
    if "units" not in root.entries:
        return Conversion()
    table, fluid = root.table("units"), root.table("fluid")
    with fluid.blame():
        viscosity = _highest_viscosity(fluid)
    with table.blame():
        given = {key: checks.positive(key, v) for key, v in table.take(KEYS, ["cell"]).items()}
        if "step" in given and "lattice_speed" in given:
            raise SetupError("step and lattice_speed both set the time step. Keep one.")
        if "step" not in given:
            if not (speed := _fastest(swimmers)):
                raise SetupError("no swimmer's speed sets the time step. Add step, in seconds.")
            given["step"] = given.get("lattice_speed", LATTICE_SPEED) * given["cell"] / speed
        scale = viscosity / given.get("lattice_viscosity", LATTICE_VISCOSITY)
        return Conversion(
            Units(given["cell"], given["step"], scale), given.get("fluid_density", WATER_DENSITY)
        )


def whole_cells(size: Any) -> list[int]:
    """A size that conversion has left a rounding error away from whole cells."""
    sides = checks.vector("size", size)
    if not all(math.isclose(side, round(side), rel_tol=1e-9) for side in sides):
        raise SetupError(f"size comes to {sides} cells. Make each side a whole number of cells.")
    return [round(side) for side in sides]
