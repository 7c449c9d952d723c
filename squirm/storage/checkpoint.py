"""A State as a file, without loss. `docs/output.md` describes the format."""

import dataclasses
import math
import zlib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from squirm.engine.bodies.records import NO_TABLES
from squirm.engine.fluid.field import Field
from squirm.engine.parallel.ranks import Ranks
from squirm.engine.state import Conditions, Region, State
from squirm.errors import SetupError
from squirm.model import notes
from squirm.model.box import Box
from squirm.model.contact import WCA, Barrier
from squirm.model.fluid import Fluid
from squirm.model.parts import PARTS
from squirm.model.scheme import Scheme
from squirm.model.solids import SHAPES
from squirm.model.units import Units
from squirm.storage import files, hdf5, shared

FORMAT = 4
# Formats 1 and 2 knew only this method.
FIRST_METHOD = {"description": "the default TRT", "digest": "717da4836ceecb93"}
CHUNK_BYTES = 2**20
GROUPS = {
    "particles": "particles",
    "settings": "settings",
    "solids": "solid_loads",
    "box": "totals",
    "measures": "measures",
    "extras": "extras",
}
STORED_AS = {"fraction": "offset"}
REPULSIONS: dict[str, Any] = {"WCA": WCA, "Barrier": Barrier}


def _store(file: h5py.File, name: str, array: np.ndarray) -> None:
    file.create_dataset(name, data=array, fletcher32=bool(array.size))


def _repulsion_entry(contact: Any) -> Any:
    if dataclasses.is_dataclass(contact):
        return {"law": type(contact).__name__, **vars(contact)}
    return contact


def _repulsion(entry: Any) -> Any:
    return REPULSIONS[entry.pop("law")](**entry) if isinstance(entry, dict) else entry


def _entry(file: h5py.File, group: str, given: Any) -> dict[str, Any]:
    """Of a solid or a part. Its arrays go into the group."""
    entry = {"shape": given.name}
    for name in (field.name for field in dataclasses.fields(given) if field.init):
        if isinstance(value := getattr(given, name), np.ndarray):
            _store(file, f"{group}/{name}", value)
        else:
            entry[name] = value
    return entry


def _rebuilt(file: h5py.File, group: str, entry: dict[str, Any], known: Mapping[str, Any]) -> Any:
    if entry["shape"] not in known:
        raise SetupError(f"The checkpoint has a solid {entry['shape']!r}. Define that class first.")
    arrays = {name: data[()] for name, data in _members(file, group)}
    if entry["shape"] == "mesh":
        entry.setdefault("cavities", "nested")  # as in format 2
    return known[entry.pop("shape")](**entry, **arrays)


def _write_all_but_fields(file: h5py.File, state: State) -> None:
    setup = state.provenance(()) | {
        "format": FORMAT,
        "step": state.step,
        "notes": state.notes,
        "warnings": state.warnings,
        "solids": [_entry(file, f"shapes/{k}", solid) for k, solid in enumerate(state.solids)],
        "parts": {
            name: [_entry(file, f"parts/{name}/{k}", part) for k, part in enumerate(parts)]
            for name, parts in state.conditions.parts.items()
        },
        "kinds": state.kinds,
        "contact": _repulsion_entry(state.conditions.contact),
        "picked_contact": _repulsion_entry(state.picked_barrier),
        "callback_every": state.callback_every,
    }
    if not isinstance(law := state.conditions.fluid.viscosity, float):
        setup["law"] = _entry(file, "law", law)
    file.attrs["format"] = FORMAT
    _store(file, "setup", np.frombuffer(notes.to_json(setup).encode(), np.uint8))
    _store(file, "slip_tables", state.slip_tables)
    for group, member in GROUPS.items():
        for name, array in getattr(state, member).items():
            _store(file, f"{group}/{STORED_AS.get(name, name)}", array)


def _rows_in_a_chunk(rows: int, row_bytes: int) -> int:
    """HDF5 pads a plane's last chunk to the size of the others, so they should be equal."""
    chunks = math.ceil(rows / max(1, CHUNK_BYTES // row_bytes))
    return math.ceil(rows / chunks)


def _dataset(name: str) -> str:
    return name if name == "populations" else f"fields/{name}"


def _pieces(name: str) -> str:
    return "pieces" if name == "populations" else f"field_pieces/{name}"


def write(path: Path, state: State, fields: Sequence[Field], ranks: Ranks) -> None:
    """Only the root's `state` counts."""
    if ranks.size > 1:
        return _write_together(path, state, fields, ranks)
    nx, ny, nz = state.box.size
    with hdf5.creating(path) as file:
        _write_all_but_fields(file, state)
        for field in fields:
            rows = _rows_in_a_chunk(ny, nx * field.width * field.real.itemsize)
            dataset = file.create_dataset(
                _dataset(field.name),
                (nz, ny, nx, field.width),
                field.real,
                chunks=(1, rows, nx, field.width),
                fletcher32=True,
            )
            for region, values in field.slabs():
                dataset[region] = values


def _write_together(path: Path, state: State, fields: Sequence[Field], ranks: Ranks) -> None:
    """HDF5 cannot checksum what it has not written, so `pieces` has one for each rank and plane."""
    nx, ny, nz = state.box.size
    tables: dict[str, Any] = {}

    def pieces(field: Field, checksums: list[tuple[int, ...]]) -> Iterator[shared.Piece]:
        for (z, y, x), values in field.slabs():
            stored = values.astype(field.real)
            for layer, plane in enumerate(stored, z.start):
                checksums.append((layer, y.start, y.stop, x.start, x.stop, zlib.crc32(plane)))
            yield (z, y, x), [stored]

    def lay_out() -> tuple[Path, list[int]]:
        partial = unfinished.enter_context(files.replacing(path))
        with hdf5.creating(partial) as file:
            _write_all_but_fields(file, state)
            rooms = (
                file.create_dataset(
                    _dataset(f.name), (nz, ny, nx, f.width), f.real, dcpl=hdf5.set_aside()
                )
                for f in fields
            )
            return partial.absolute(), [room.id.get_offset() for room in rooms]

    def finish() -> None:
        with hdf5.changing(partial) as file:
            for name, parts in tables.items():
                _store(file, _pieces(name), np.concatenate(parts))
        unfinished.close()

    with ExitStack() as unfinished:
        partial, firsts = ranks.from_root(lay_out)
        for field, first in zip(fields, firsts, strict=True):
            starts = first + np.arange(nz)[None] * (ny * nx * field.width * field.real.itemsize)
            checksums: list[tuple[int, ...]] = []
            shared.write_planes(ranks, partial, pieces(field, checksums), starts, nx)
            tables[field.name] = ranks.gather(np.array(checksums, np.int64))
        ranks.on_root(finish)


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    if not path.is_file():
        raise SetupError(f"There is no checkpoint {path}. Check the path.")
    try:
        yield
    except SetupError:
        raise
    except (OSError, KeyError, ValueError, TypeError, RuntimeError) as error:
        raise SetupError(
            f"The checkpoint {path} is damaged, or is no squirm checkpoint ({error}). "
            "Restore a copy, or start the run again."
        ) from error


def _setup(file: h5py.File, path: Path) -> dict[str, Any]:
    if file.attrs["format"] > FORMAT:
        raise SetupError(
            f"The checkpoint {path} has format {file.attrs['format']}, and this squirm reads "
            f"up to {FORMAT}. Upgrade squirm."
        )
    return notes.from_json(file["setup"][()].tobytes())


def read_setup(path: Path) -> dict[str, Any]:
    with _reading(path), h5py.File(path, "r", locking=False) as file:
        return _setup(file, path)


@dataclass(frozen=True)
class _StoredField:
    """It stays in the open file, from which each rank reads only its own block."""

    path: Path
    dataset: h5py.Dataset
    pieces: np.ndarray | None

    def __getitem__(self, region: Region) -> np.ndarray:
        with _reading(self.path):
            if self.pieces is None:
                return self.dataset[region]
            (z, y, x), (layer, top, bottom, left, right, _) = region, self.pieces.T
            is_needed = (layer >= z.start) & (layer < z.stop) & (top < y.stop) & (bottom > y.start)
            for layer, *ends, checksum in self.pieces[
                is_needed & (left < x.stop) & (right > x.start)
            ]:
                if zlib.crc32(self.dataset[layer, slice(*ends[:2]), slice(*ends[2:])]) != checksum:
                    raise ValueError(f"plane {layer} does not match its checksum")
            return self.dataset[region]


def _members(file: h5py.File, group: str) -> list[tuple[str, h5py.Dataset]]:
    """h5py's `get` would take a damaged group for an absent one. An empty one is never written."""
    return [(name, file[group][name]) for name in file[group]] if group in file else []


def _is_of_box(group: str, name: str) -> bool:
    return group in ("solids", "box", "extras") or name.startswith("solid_")


def read(path: Path, closing: ExitStack, with_particles: bool = True) -> State:
    """The state's populations can be read until `closing` closes the file."""
    with _reading(path):
        file = closing.enter_context(h5py.File(path, "r", locking=False))
        setup = _setup(file, path)
        arrays = {
            m: {
                k: data[: None if with_particles or _is_of_box(group, k) else 0]
                for k, data in _members(file, group)
            }
            for group, m in GROUPS.items()
        }
        arrays["particles"]["fraction"] = arrays["particles"].pop("offset")
        if not (arrays["totals"] and arrays["solid_loads"]):
            raise KeyError("its books are missing")

        def stored(name: str) -> _StoredField:
            pieces = file[_pieces(name)][()] if _pieces(name) in file else None
            return _StoredField(path, file[_dataset(name)], pieces)

        law = {"viscosity": _rebuilt(file, "law", setup["law"], PARTS)} if "law" in setup else {}
        fluid = Fluid(**setup["fluid"] | law)
        parts = {
            name: tuple(
                _rebuilt(file, f"parts/{name}/{k}", e, PARTS) for k, e in enumerate(entries)
            )
            for name, entries in setup.get("parts", {}).items()
        }
        return State(
            kinds=setup.get("kinds", []),
            solids=[
                _rebuilt(file, f"shapes/{k}", e, SHAPES) for k, e in enumerate(setup["solids"])
            ],
            scheme=Scheme(
                setup["coupling"],
                setup["precision"],
                setup["lubrication"],
                setup.get("seed", 0),
                setup.get("renew_every", 1),
            ),
            conditions=Conditions(
                fluid, setup["gravity"], _repulsion(setup["contact"]), Box(**setup["box"]), parts
            ),
            units=Units(**setup["units"]) if setup["units"] else None,
            slip_tables=file["slip_tables"][()] if file.attrs["format"] > 1 else NO_TABLES,
            step=setup["step"],
            picked_barrier=_repulsion(setup["picked_contact"]),
            populations=stored("populations"),
            fields={name: stored(name) for name, _ in _members(file, "fields")},
            callback_every=setup["callback_every"],
            warnings=setup.get("warnings", {}),
            notes=setup["notes"],
            origin=setup.get("origin", ""),
            method=setup.get("method", FIRST_METHOD),
            **arrays,  # type: ignore[arg-type]
        )
