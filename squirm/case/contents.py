"""The particles and solids of a case."""

import dataclasses
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from squirm.case import particle_frames
from squirm.case.conversion import Conversion
from squirm.case.particle_csv import read_particle_csv
from squirm.case.particle_gsd import read_particle_gsd
from squirm.case.tables import Table
from squirm.errors import SetupError
from squirm.model import checks
from squirm.model.box import Box
from squirm.model.particles import Particle, Sphere, Spheroid, Squirmer
from squirm.model.slip import expand_table
from squirm.model.solids import SHAPES, DistanceField, Mesh, Obstacle, Shape, Voxels
from squirm.model.solids.sampled import require_box_shape
from squirm.model.solids.voxel_files import read_array
from squirm.model.suspension import random_squirmers
from squirm.model.text import read_text

LARGEST_TABLE = 500e6
SWIMMING = ("speed", "b1", "b2", "slip")


def keys_of(kind: Any) -> tuple[list[str], list[str]]:
    """The arguments of a dataclass, and those of them that have no default."""
    fields = [field for field in dataclasses.fields(kind) if field.init]
    needed = [f for f in fields if f.default is f.default_factory is dataclasses.MISSING]
    return [field.name for field in fields], [field.name for field in needed]


PARTICLE_KEYS = keys_of(Squirmer)[0]


def make_particle(arguments: dict[str, Any]) -> Particle:
    swims = any(key in arguments for key in SWIMMING)
    for key in sorted(set(PARTICLE_KEYS) - set(keys_of(Spheroid)[0])):
        if key in arguments and not swims:
            raise SetupError(f"{key} needs a speed. Add one, or remove {key} for a passive sphere.")
    kind: Any = Squirmer if swims else Spheroid if "aspect" in arguments else Sphere
    for key in keys_of(kind)[1]:
        if key not in arguments:
            raise SetupError(f"{key!r} is missing. Add it.")
    return kind(**arguments)


def _with_slip(arguments: dict[str, Any], table: Table, conversion: Conversion) -> dict[str, Any]:
    """`slip` names a table of unit vectors x, y, z and the velocities vx, vy, vz there."""
    if "slip" not in arguments:
        return arguments
    path = table.file("slip")
    rows = [row for _, row in read_particle_csv(read_text(path, LARGEST_TABLE).split("\n"), path)]
    if not all("velocity" in row for row in rows):
        raise SetupError(f"{path}: a slip's table needs x, y, z, vx, vy and vz in every row.")
    points = np.array([row["position"] for row in rows])
    velocities = np.array([conversion.to_lattice(row)["velocity"] for row in rows])
    aspect = checks.positive("aspect", arguments.get("aspect", 1))
    return arguments | {"slip": expand_table(points, velocities, aspect)}


def listed_particles(root: Table, conversion: Conversion) -> Iterator[Particle]:
    for table in root.tables("particles"):
        with table.blame():
            yield make_particle(
                conversion.to_lattice(_with_slip(table.take(PARTICLE_KEYS), table, conversion))
            )


def _read_particles(path: Path, size: np.ndarray) -> particle_frames.Particles:
    if path.suffix.lower() == ".gsd":
        return read_particle_gsd(path, size)
    lines = read_text(path, LARGEST_TABLE).split("\n")
    if particle_frames.is_dump(lines):
        return particle_frames.read_dump(lines, size, path)
    if path.suffix.lower() != ".csv" and particle_frames.is_xyz(lines):
        return particle_frames.read_xyz(lines, path)
    return read_particle_csv(lines, path)


def particles_from_file(table: Table, box: Box, conversion: Conversion) -> Iterator[Particle]:
    """The table's other keys fill in what the file does not give."""
    defaults, path = (
        _with_slip(table.take(["file", *PARTICLE_KEYS]), table, conversion),
        table.file(),
    )
    del defaults["file"]
    size = np.array(box.size) * (conversion.units.cell if conversion.units else 1)
    for place, arguments in _read_particles(path, size):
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
    taken = [*solids, *(Obstacle(p.radius * max(p.aspect, 1), p.position) for p in placed)]
    with table.blame():
        options = conversion.to_lattice(_with_slip(arguments, table, conversion))
        return random_squirmers(box, solids=taken, **options)


def _solid_from_file(kind: Any, table: Table, box: Box, conversion: Conversion) -> Shape:
    keys = {Voxels: ["solid", "dtype"], Mesh: ["scale", "shift", "inside"]}.get(kind, [])
    given = {k: v for k, v in table.take(["shape", "file", *keys], ["file"]).items() if k in keys}
    if kind is Voxels:
        return Voxels.read(table.file(), shape=box.size, **given)
    if kind is Mesh:
        return Mesh(
            table.file(),
            **conversion.to_lattice({"scale": 1.0} | given, scale="length", shift="length"),
        )
    values = read_array(table.file())
    require_box_shape("distance field", values, box)
    field = DistanceField(values)
    return (
        DistanceField(conversion.units.to_lattice(field.values, "length"))
        if conversion.units
        else field
    )


def read_solid(table: Table, box: Box, conversion: Conversion) -> Shape:
    with table.blame():
        if "shape" not in table.entries:
            raise SetupError(f"'shape' is missing. Add one of {', '.join(SHAPES)}.")
        kind: Any = SHAPES[checks.choice("shape", table.entries["shape"], SHAPES)]
        if kind in (Voxels, DistanceField, Mesh):
            return _solid_from_file(kind, table, box, conversion)
        known, required = keys_of(kind)
        arguments = table.take(["shape", *known], required)
        del arguments["shape"]
        return kind(**conversion.to_lattice(arguments))
