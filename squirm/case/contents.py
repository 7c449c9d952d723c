"""The particles and solids of a case."""

import dataclasses
from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any

import numpy as np

from squirm.case import particle_files
from squirm.case.conversion import Conversion
from squirm.case.particle_files import Listing, Source
from squirm.case.particle_files.rows import COLUMNS, TYPES
from squirm.case.tables import Table, plain_name
from squirm.errors import SetupError
from squirm.model import checks, suspension
from squirm.model.box import Box
from squirm.model.particles import PASSIVE, SWIMMER, Particle, Sphere, Spheroid, Squirmer
from squirm.model.slip import ALL_MODES, expand_table
from squirm.model.solids import SHAPES, DistanceField, Mesh, Obstacle, Shape, Voxels
from squirm.model.solids.sampled import require_box_shape
from squirm.model.solids.voxel_files import read_array
from squirm.simulation import FEATURE_PARTICLES

FILE_KEYS = ("file", "columns", "loads", "types")
AS_BY_DEFAULT = {"aspect": (1,), "throttle": (1,), "kind": (SWIMMER, PASSIVE)}
SWIMMING = ("speed", "b1", "b2", "slip", "modes")


@cache
def keys_of(kind: Any) -> tuple[list[str], list[str]]:
    """The arguments of a dataclass, and those of them that have no default."""
    fields = [field for field in dataclasses.fields(kind) if field.init]
    needed = [f for f in fields if f.default is f.default_factory is dataclasses.MISSING]
    return [field.name for field in fields], [field.name for field in needed]


PARTICLE_KEYS = list(
    dict.fromkeys(
        key for kind in (Squirmer, *FEATURE_PARTICLES.values()) for key in keys_of(kind)[0]
    )
)


def make_particle(arguments: dict[str, Any]) -> Particle:
    swims = any(key in arguments for key in SWIMMING)
    kind: Any = Squirmer if swims else Spheroid if "aspect" in arguments else Sphere
    kind = next((own for key, own in FEATURE_PARTICLES.items() if key in arguments), kind)
    for key in sorted(arguments.keys() - set(keys_of(kind)[0])):
        if key in keys_of(Squirmer)[0] and kind in (Sphere, Spheroid):
            raise SetupError(f"{key} needs a speed. Add one, or remove {key} for a passive sphere.")
        raise SetupError(f"a {kind.__name__} has no {key}. Remove it.")
    for key in keys_of(kind)[1]:
        if key not in arguments:
            raise SetupError(f"{key!r} is missing. Add it.")
    return kind(**arguments)


def _with_slip(arguments: dict[str, Any], table: Table, conversion: Conversion) -> dict[str, Any]:
    """`slip` names a table of unit vectors x, y, z and the velocities vx, vy, vz there."""
    if "slip" not in arguments:
        return arguments
    path = table.file("slip")
    rows = [entry.arguments for entry in particle_files.read(Source(path)).entries]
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


def read_listing(table: Table, size: np.ndarray, may_slide: bool) -> Listing:
    with table.blame():
        columns = Table(
            table.entries.get("columns", {}), table.path, "[suspension] columns"
        ).entries
        known = ("", *COLUMNS, *TYPES)
        columns = {key: checks.choice(key, name, known) for key, name in columns.items()}
        loads, has_types = (
            checks.flag("loads", table.entries.get("loads", False)),
            "types" in table.entries,
        )
        return particle_files.read(Source(table.file(), size, columns, loads, has_types, may_slide))


def types_of(table: Table) -> dict[str, Table]:
    named = Table(table.entries.get("types", {}), table.path, "[suspension] types").entries
    return {k: Table(v, table.path, f"[suspension] type {k[:80]}") for k, v in named.items()}


def _merged(under: Mapping[str, Any], over: Mapping[str, Any]) -> dict[str, Any]:
    """A file has the higher modes in columns, and each replaces only its own."""
    merged = {**under, **over}
    modes = {name: merged.pop(name) for name in ALL_MODES[2:] if name in merged}
    if modes and isinstance(given := merged.get("modes", {}), dict):
        merged["modes"] = given | modes
    return merged


def _with_earlier(given: dict[str, Any], earlier: Mapping[str, Any]) -> dict[str, Any]:
    """What the case and the rows leave open is as in the run that wrote them."""
    swims_anew = any(key in given for key in (*SWIMMING, "beta"))
    kept = {
        key: value
        for key, value in earlier.items()
        if value not in AS_BY_DEFAULT.get(key, (0,)) and not (swims_anew and key in ALL_MODES)
    }
    has_own_class = (kept.keys() | given.keys()) & FEATURE_PARTICLES.keys()
    if not (swims_anew or has_own_class) and kept.keys() - set(keys_of(Spheroid)[0]):
        kept.setdefault("b1", 0.0)
    return _merged(kept, given)


def particles_from_file(
    table: Table, listing: Listing, conversion: Conversion
) -> Iterator[Particle]:
    """The keys of a particle's type, and then the table's, fill in what the file does not give."""
    given = table.take([*FILE_KEYS, *PARTICLE_KEYS])
    common = _with_slip({k: v for k, v in given.items() if k not in FILE_KEYS}, table, conversion)
    kinds = [plain_name(entry.type) for entry in listing.entries]
    defaults, present = {}, set(kinds)
    for name, keys in types_of(table).items():
        with keys.blame():
            if name not in present:
                found = ", ".join(sorted(present)[:12]) or "none"
                raise SetupError(f"no particle has it. Give one of the file's types: {found}.")
            shape = {"aspect": common["aspect"]} if "aspect" in common else {}
            defaults[name] = common | _with_slip(shape | keys.take(PARTICLE_KEYS), keys, conversion)
    for entry, kind in zip(listing.entries, kinds, strict=True):
        try:
            arguments = _merged(defaults.get(kind, common), entry.arguments)
            arguments = _with_earlier(arguments, entry.earlier) if entry.earlier else arguments
            yield make_particle(conversion.to_lattice(arguments))
        except SetupError as error:
            raise SetupError(f"{entry.place}: {error}") from None


def random_particles(
    table: Table, box: Box, solids: list[Shape], conversion: Conversion, placed: list[Particle]
) -> list[Particle]:
    """They keep clear of the solids and of the particles already `placed`."""
    keys = [key for key in PARTICLE_KEYS if key not in ("position", "direction")]
    needed = [] if "mix" in table.entries else ["radius"]
    arguments = table.take([*keys, *suspension.ARRANGEMENT, "mix", "file"], needed)
    taken = [*solids, *(Obstacle(p.radius * max(p.aspect, 1), p.position) for p in placed)]
    with table.blame():
        common = conversion.to_lattice(_with_slip(arguments, table, conversion), height="length")
        arrangement = {key: common.pop(key) for key in suspension.ARRANGEMENT if key in common}
        common.pop("mix", None)
        mix = [
            conversion.to_lattice(_with_slip(sort.take([*keys, "share"]), sort, conversion))
            for sort in table.tables("mix")
        ]
        models = suspension.mixed(lambda **given: make_particle(given), common, mix)
        return suspension.random_particles(box, *models, solids=taken, **arrangement)


def _solid_from_file(kind: Any, table: Table, box: Box, conversion: Conversion) -> Shape:
    keys = {Voxels: ["solid", "dtype"], Mesh: ["scale", "shift", "inside", "cavities"]}.get(
        kind, []
    )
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
