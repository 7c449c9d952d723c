"""Lossless checkpoints. `docs/output.md` describes the format."""

import dataclasses
import json
import math
import os
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from squirm import bodies
from squirm.contact import WCA, Barrier
from squirm.engine import slabs
from squirm.engine.layout import MODES, Q, record
from squirm.engine.ranks import launched_ranks
from squirm.engine.scheme import Scheme
from squirm.errors import SetupError, SetupWarning
from squirm.model import Box, Fluid
from squirm.output import files, hdf5
from squirm.output.writer import Writer, provenance
from squirm.shapes import SHAPES, Shape
from squirm.simulation import Simulation
from squirm.units import Units

FORMAT = 1
CHUNK_BYTES = 2**20
PARTICLE_STATE = (
    *("cell", "offset", "orientation", "motion", "load", "radius", "volume", "inertia"),
    *("owed", "carried", "mass_ledger", "supplied"),
)
SOLID_STATE = ("load", "supplied")
BOX_STATE = ("flux_force", "fluid_momentum", "supplied")
REPULSIONS: dict[str, Any] = {"WCA": WCA, "Barrier": Barrier}


def _store(file: h5py.File, name: str, array: np.ndarray) -> None:
    file.create_dataset(name, data=array, fletcher32=bool(array.size))


def _repulsion_entry(contact: Any) -> Any:
    if dataclasses.is_dataclass(contact):
        return {"law": type(contact).__name__, **vars(contact)}
    return contact


def _repulsion(entry: Any) -> Any:
    return REPULSIONS[entry.pop("law")](**entry) if isinstance(entry, dict) else entry


def _solid_entry(file: h5py.File, index: int, solid: Any) -> dict[str, Any]:
    entry = {"shape": solid.name}
    for name in (field.name for field in dataclasses.fields(solid) if field.init):
        if isinstance(value := getattr(solid, name), np.ndarray):
            _store(file, f"shapes/{index}/{name}", value)
        else:
            entry[name] = value
    return entry


def _solid(file: h5py.File, index: int, entry: dict[str, Any]) -> Shape:
    if entry["shape"] not in SHAPES:
        raise SetupError(f"The checkpoint has a solid {entry['shape']!r}. Define that class first.")
    arrays = {name: data[()] for name, data in file.get(f"shapes/{index}", {}).items()}
    return SHAPES[entry.pop("shape")](**entry, **arrays)


def _write_all_but_fluid(file: h5py.File, sim: Simulation) -> None:
    engine = sim._engine
    setup = provenance(sim) | {
        "format": FORMAT,
        "step": sim.step,
        "notes": sim.notes,
        "solids": [_solid_entry(file, *item) for item in enumerate(sim.solids)],
        "contact": _repulsion_entry(sim.contact),
        "picked_contact": _repulsion_entry(sim._picked),
        "callback_every": sim.callback_every if sim.callback else None,
    }
    file.attrs["format"] = FORMAT
    _store(file, "setup", np.frombuffer(json.dumps(setup).encode(), np.uint8))
    records, count = engine.bodies, engine.particle_count
    groups = {
        "particles": {name: records[name][:count] for name in PARTICLE_STATE},
        "settings": sim._settings,
        "solids": {name: records[name][count:] for name in SOLID_STATE}
        | {"force": sim.solids.force},
        "box": {name: engine.status[name] for name in BOX_STATE} | {"half_kick": sim._half_kick},
    }
    for group, arrays in groups.items():
        for name, array in arrays.items():
            _store(file, f"{group}/{name}", array)


def _rows_in_a_chunk(rows: int, row_bytes: int) -> int:
    """HDF5 pads a plane's last chunk to the size of the others, so they should be equal."""
    chunks = math.ceil(rows / max(1, CHUNK_BYTES // row_bytes))
    return math.ceil(rows / chunks)


def save(sim: Simulation, path: str | os.PathLike[str]) -> None:
    engine = sim._engine
    engine.check_fluid()  # never replace a sound checkpoint by one that has blown up
    if engine.failure:
        raise engine.failure
    sim._apply_settings()

    def write() -> None:
        with slabs.on_root(engine, slabs.own_populations(engine)) as planes:
            if not engine.ranks.is_root:
                return
            for writer in sim.writers:
                if writer.last_step is not None:
                    with files.writing(writer.path):
                        writer.sync()
            with hdf5.creating(Path(path)) as file:
                _write_all_but_fluid(file, sim)
                nx, ny, nz = sim.box.size
                rows = _rows_in_a_chunk(ny, nx * Q * engine.real.itemsize)
                populations = file.create_dataset(
                    "populations",
                    (nz, ny, nx, Q),
                    engine.real,
                    chunks=(1, rows, nx, Q),
                    fletcher32=True,
                )
                for layers, values in planes:
                    populations[layers] = values

    engine.ranks.together(write)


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


def read_setup(path: Path) -> dict[str, Any]:
    with _reading(path), h5py.File(path, "r", locking=False) as file:
        if file.attrs["format"] > FORMAT:
            raise SetupError(
                f"The checkpoint {path} has format {file.attrs['format']}, and this squirm reads "
                f"up to {FORMAT}. Upgrade squirm."
            )
        return json.loads(file["setup"][()].tobytes())


def _read_state(path: Path, setup: dict[str, Any]) -> tuple[list[Shape], dict[str, Any]]:
    with _reading(path), h5py.File(path, "r", locking=False) as file:
        solids = [_solid(file, *item) for item in enumerate(setup["solids"])]
        groups = ("particles", "settings", "solids", "box")
        return solids, {g: {name: data[()] for name, data in file[g].items()} for g in groups}


def _settings(stored: bodies.Settings, count: int) -> bodies.Settings:
    unknown = set(stored) - set(bodies.to_settings([]))
    if unknown:
        raise SetupError(f"The checkpoint has the slip modes {unknown}. Add them to gen/slip.py.")
    return {mode: np.zeros(count) for mode in MODES} | stored


def load(
    path: str | os.PathLike[str],
    *,
    device: str = "cpu",
    threads: int | None = None,
    ranks: Sequence[int] | None = None,
    callback: Callable[[Simulation], object] | None = None,
    writers: Iterable[Writer] = (),
) -> Simulation:
    """Continue from a checkpoint, on any device and any number of ranks.

    A checkpoint holds no code, so pass `callback` and `writers` again.
    """
    path, together = Path(path), launched_ranks().together
    setup = together(lambda: read_setup(path))
    solids, state = together(lambda: _read_state(path, setup))
    if setup["callback_every"] and callback is None:
        text = f"{path} was saved with a callback. Pass it to load() to continue the same run."
        warnings.warn(text, SetupWarning, stacklevel=2)
    records = np.zeros(len(state["particles"]["radius"]), record("Body"))
    for name in PARTICLE_STATE:
        records[name] = state["particles"][name]

    sim = Simulation.__new__(Simulation)
    sim.fluid, sim.gravity = Fluid(**setup["fluid"]), setup["gravity"]
    sim.contact, sim.notes = _repulsion(setup["contact"]), setup["notes"]
    sim.callback, sim.callback_every = callback, setup["callback_every"] or 1
    sim.writers = list(writers)
    units = Units(**setup["units"]) if setup["units"] else None
    sim._plan(
        Box(**setup["box"]), solids, records, _settings(state["settings"], len(records)), units
    )
    scheme = Scheme(setup["coupling"], setup["precision"], setup["lubrication"])
    sim._build(scheme, records, device, threads, ranks)
    sim._picked, sim._half_kick = _repulsion(setup["picked_contact"]), state["box"]["half_kick"]
    sim._solid_force = state["solids"]["force"]

    engine = sim._engine
    with engine.memory.edit("bodies") as records, engine.memory.edit("status") as status:
        for name in SOLID_STATE:
            records[name][engine.particle_count :] = state["solids"][name]
        for name in BOX_STATE:
            status[name] = state["box"][name]
        status["step"] = engine.step = setup["step"]

    def read_fluid() -> None:
        with _reading(path), h5py.File(path, "r", locking=False) as file:
            slabs.import_populations(engine, file["populations"].__getitem__)

    together(read_fluid)
    sim._apply_settings()
    engine.share_donors()
    return sim


class Checkpoints(Writer):
    """Replaces one checkpoint on a schedule. List it last, so that it covers the other writers."""

    def create(self, sim: Simulation) -> None:
        """There is nothing to write before the first frame."""

    def drop_frames_from(self, step: int) -> int:
        return step if read_setup(self.path)["step"] == step else -1

    def write(self, sim: Simulation) -> None:
        if sim.step > self.open(sim):
            save(sim, self.path)
            self.last_step = sim.step
