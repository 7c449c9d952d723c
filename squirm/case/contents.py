"""The particles and solids of a case."""

import dataclasses
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from squirm.case.conversion import Conversion
from squirm.case.particle_csv import read_particle_csv
from squirm.case.particle_gsd import read_particle_gsd
from squirm.case.tables import Table
from squirm.case.text import require_file
from squirm.errors import SetupError
from squirm.model import checks
from squirm.model.box import Box
from squirm.model.particles import Particle, Sphere, Squirmer
from squirm.model.solids import SHAPES, DistanceField, Obstacle, Shape, Voxels
from squirm.model.suspension import random_squirmers

SWIMMING = ("speed", "b1", "b2")


def keys_of(kind: Any) -> tuple[list[str], list[str]]:
    """The arguments of a dataclass, and those of them that have no default."""
    fields = [field for field in dataclasses.fields(kind) if field.init]
    needed = [f for f in fields if f.default is f.default_factory is dataclasses.MISSING]
    return [field.name for field in fields], [field.name for field in needed]


PARTICLE_KEYS = keys_of(Squirmer)[0]


def make_particle(arguments: dict[str, Any]) -> Particle:
    swims = any(key in arguments for key in SWIMMING)
    if not swims and ("beta" in arguments or "modes" in arguments):
        raise SetupError(
            "beta and modes need a speed. Add one, or remove them for a passive sphere."
        )
    kind = Squirmer if swims else Sphere
    for key in keys_of(kind)[1]:
        if key not in arguments:
            raise SetupError(f"{key!r} is missing. Add it.")
    return kind(**arguments)


def listed_particles(root: Table, conversion: Conversion) -> Iterator[Particle]:
    for table in root.tables("particles"):
        with table.blame():
            yield make_particle(conversion.to_lattice(table.take(PARTICLE_KEYS)))


def particles_from_file(table: Table, box: Box, conversion: Conversion) -> Iterator[Particle]:
    """The table's other keys fill in what the file does not give."""
    defaults, path = table.take(["file", *PARTICLE_KEYS]), table.file()
    del defaults["file"]
    size = np.array(box.size) * (conversion.units.cell if conversion.units else 1)
    rows = (
        read_particle_gsd(path, size) if path.suffix.lower() == ".gsd" else read_particle_csv(path)
    )
    for place, arguments in rows:
        try:
            yield make_particle(conversion.to_lattice(defaults | arguments))
        except SetupError as error:
            raise SetupError(f"{place}: {error}") from None


def random_particles(
    table: Table, box: Box, solids: list[Shape], conversion: Conversion, placed: list[Particle]
) -> list[Squirmer]:
    """They keep clear of the solids and of the particles already `placed`."""
    keys = [key for key in PARTICLE_KEYS if key not in ("position", "direction")]
    arguments = table.take([*keys, "count", "volume_fraction", "seed", "file"], ["radius"])
    taken = [*solids, *(Obstacle(particle.radius, particle.position) for particle in placed)]
    with table.blame():
        options = conversion.to_lattice({"speed": None} | arguments)
        return random_squirmers(box, solids=taken, **options)


def _read_array(path: Path, box: Box) -> np.ndarray:
    require_file(path, 8 * box.volume + 1e4)
    try:
        return np.asarray(np.load(path, mmap_mode="r", allow_pickle=False))
    except (OSError, ValueError, EOFError, SyntaxError, TypeError):
        raise SetupError(f"{path} is no array file. Save one with numpy.save.") from None


def read_solid(table: Table, box: Box, conversion: Conversion) -> Shape:
    with table.blame():
        kind: Any = SHAPES[checks.choice("shape", table.entries.get("shape"), SHAPES)]
        if kind in (Voxels, DistanceField):
            table.take(["shape", "file"], ["file"])
            shape = kind(_read_array(table.file(), box))
            if kind is DistanceField and conversion.units:
                return DistanceField(conversion.units.to_lattice(shape.values, "length"))
            return shape
        known, required = keys_of(kind)
        arguments = table.take(["shape", *known], required)
        del arguments["shape"]
        return kind(**conversion.to_lattice(arguments))
