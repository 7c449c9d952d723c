"""The tables of a case that features take, such as a list of springs."""

from typing import Any

import numpy as np

from squirm.case.contents import keys_of
from squirm.case.conversion import Conversion
from squirm.case.tables import Table, plain_name
from squirm.errors import SetupError
from squirm.features.viscosity.laws import LAWS
from squirm.model import checks
from squirm.model.fluid import Fluid
from squirm.model.parts import Part
from squirm.model.solids.voxel_files import map_array, read_array
from squirm.simulation import ARGUMENTS


def read_part(table: Table, kinds: dict[str, Any], conversion: Conversion) -> list[Part]:
    with table.blame():
        if len(kinds) > 1 and "type" not in table.entries:
            raise SetupError(f"'type' is missing. Add one of {', '.join(kinds)}.")
        name = table.entries.get("type", next(iter(kinds)))
        kind = kinds[
            checks.choice("type", plain_name(name) if isinstance(name, str) else name, kinds)
        ]
        known, required = keys_of(kind)
        given = table.take(["type", *known], required)
        given.pop("type", None)
        for key in kind.arrays:
            if isinstance(given.get(key), str):
                given[key] = np.array(map_array(table.file(key)))
        return kind.from_case(conversion.scaled(given, kind.quantities))


def read_fluid(table: Table, conversion: Conversion) -> Fluid:
    """Its viscosity is a number, a table with the `type` of a law, or the name of a `.npy` file."""
    given = table.take(*keys_of(Fluid))
    if isinstance(viscosity := given["viscosity"], str) and viscosity.lower().endswith(".npy"):
        given["viscosity"] = np.array(read_array(table.file("viscosity")))
    given = conversion.to_lattice(given, force="force_density")
    if isinstance(viscosity, dict):
        law = Table({"type": LAWS[0].name} | viscosity, table.path, "[fluid] viscosity")
        (given["viscosity"],) = read_part(law, {kind.name: kind for kind in LAWS}, conversion)
    return Fluid(**given)


def read_parts(root: Table, conversion: Conversion) -> dict[str, Any]:
    """The arguments of Simulation that the case has tables for."""
    found: dict[str, Any] = {}
    for name, feature in ARGUMENTS.items():
        if name in root.entries:
            kinds = {kind.name: kind for kind in feature.parts}
            tables = root.tables(name) if feature.takes_list else [root.table(name)]
            parts = [part for table in tables for part in read_part(table, kinds, conversion)]
            found[name] = parts if feature.takes_list else parts[0]
    return found
