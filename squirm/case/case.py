"""A case: a simulation, how long to run it, and what to write."""

import hashlib
import json
import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from squirm.case import contents, tables
from squirm.case.conversion import Conversion, read_units, whole_cells
from squirm.case.particle_files.source import SLIDES, Listing
from squirm.case.parts import read_fluid, read_parts
from squirm.case.tables import Table
from squirm.engine.parallel.ranks import launched_ranks
from squirm.errors import SetupError
from squirm.model import checks
from squirm.model.box import Box
from squirm.model.checks import ZERO
from squirm.model.contact import WCA, Barrier, Repulsion
from squirm.model.fluid import Fluid, ViscosityField
from squirm.model.particles import Particle
from squirm.model.scheme import Scheme
from squirm.model.solids import Shape
from squirm.model.text import read_text
from squirm.model.units import Units
from squirm.simulation import (
    ARGUMENTS,
    FEATURE_KEYS,
    JOB_OUTPUTS,
    Preview,
    Simulation,
    State,
    preview,
    require_room_for,
    starting_state,
)

LARGEST_FILE = 10e6
TABLES = ("box", "fluid", "particles", "solids", "suspension", "run", "output", "units", *ARGUMENTS)
PHYSICS_OPTIONS = {
    "coupling": "multireflection",
    "precision": "double",
    "lubrication": True,
    "seed": 0,
    "renew_every": None,
}
# At 0, these stay out of a case's identity, so that checkpoints from before them still resume.
LATER_KEYS = ("seed", "renew_every", *FEATURE_KEYS)
SLIP_TABLE = "[suspension] slip"
MACHINE_OPTIONS = ("device", "threads", "ranks", "kernels")
OUTPUT_DEFAULTS = {
    "trajectory_every": 100,
    "flow_every": 0,
    "checkpoint_every": 0,
} | dict.fromkeys(JOB_OUTPUTS, 0)


@dataclass(frozen=True)
class Case:
    """Everything is in lattice units. `identity` has what a resumed run must not change."""

    root: Table
    text: str
    box: Box
    fluid: Fluid
    particles: list[Particle]
    solids: list[Shape]
    units: Units | None
    steps: int
    physics: dict[str, Any]
    machine: dict[str, Any]
    output: dict[str, int]
    identity: dict[str, Any]
    offset: float = 0.0
    writer_options: dict[str, Any] = field(default_factory=dict)

    def state(self) -> State:
        """The run before its first step."""
        with self.root.blame():
            state = starting_state(
                self.box, self.fluid, self.particles, self.solids, units=self.units, **self.physics
            )
        state.totals |= {"offset": np.array([self.offset])} if self.offset else {}
        state.notes = {"case": self.text, "identity": self.identity}
        return state

    def simulation(self, gather: bool = True) -> Simulation:
        with self.root.blame():
            return Simulation.from_state(self.state(), gather=gather, **self.machine)

    def preview(self) -> Preview:
        with self.root.blame():
            return preview(self.state(), self.machine.get("kernels"))

    def __repr__(self) -> str:
        contents = f"{len(self.particles)} particles, {self.steps} steps"
        return f"<case {self.root.path}: {self.box}, {contents}>"


def _contact(value: Any, run: Table, conversion: Conversion) -> Repulsion | str | None:
    if isinstance(value, dict):
        table = Table(value, run.path, "[run] contact")
        kind: Any = Barrier if {"reach", "strength"} & set(table.entries) else WCA
        return kind(**conversion.to_lattice(table.take(*contents.keys_of(kind))))
    if isinstance(value, bool):
        return "auto" if value else None
    return "auto" if checks.choice("contact", value, ("auto", "none")) == "auto" else None


def _read_run(run: Table, conversion: Conversion) -> tuple[int, dict[str, Any], dict[str, Any]]:
    keys = ["steps", "duration", "contact", "gravity", *PHYSICS_OPTIONS, *MACHINE_OPTIONS]
    given = conversion.to_lattice(run.take(keys))
    with run.blame():
        if ("steps" in given) == ("duration" in given):
            raise SetupError("give either steps or duration, such as `steps = 5000`.")
        if "duration" in given:
            given["steps"] = round(checks.positive("duration", given["duration"]))
        scheme = Scheme(**{key: given.get(key, value) for key, value in PHYSICS_OPTIONS.items()})
        physics = vars(scheme) | {
            "contact": _contact(given.get("contact", "auto"), run, conversion),
            "gravity": checks.vector("gravity", given.get("gravity", ZERO)),
        }
        machine = {key: given[key] for key in MACHINE_OPTIONS if key in given}
        machine |= {"kernels": run.file("kernels")} if "kernels" in given else {}
        checks.choice("device", machine.get("device", "cpu"), ("cpu", "cuda"))
        checks.whole("threads", machine.get("threads", 1), 1)
        return checks.whole("steps", given["steps"]), physics, machine


def _listing(root: Table, with_particles: bool) -> Listing:
    """A rank without particles reads their file only if it may set the time step or the offset."""
    suspension, box, units = (root.table(name) for name in ("suspension", "box", "units"))
    may_slide, sets_step = (
        SLIDES in box.entries,
        units.entries and "step" not in units.entries,
    )
    if "file" not in suspension.entries or not (with_particles or may_slide or sets_step):
        return Listing([])
    with box.blame():
        size = np.array(checks.vector("size", box.take(*contents.keys_of(Box))["size"]))
    return contents.read_listing(suspension, size, may_slide)


def _read_output(table: Table, conversion: Conversion) -> tuple[dict[str, int], dict[str, Any]]:
    """How often each file is written, and the further arguments of its writer."""
    options = {
        option: (key, name) for key, o in JOB_OUTPUTS.items() for option, name in o.options.items()
    }
    with table.blame():
        given = OUTPUT_DEFAULTS | table.take([*OUTPUT_DEFAULTS, *options])
        arguments: dict[str, Any] = {key: {} for key in OUTPUT_DEFAULTS}
        for option in given.keys() & options.keys():
            key, name = options[option]
            if not given[key]:
                raise SetupError(f"{option} needs {key}. Add it.")
            arguments[key] |= conversion.to_lattice({name: given[option]})
        return {key: checks.whole(key, given[key]) for key in OUTPUT_DEFAULTS}, arguments


def _plain(value: Any) -> Any:
    """What JSON cannot write by itself. Defaults are left out, so new options keep old digests."""
    if isinstance(value, np.ndarray):
        return hashlib.sha256(value.tobytes()).hexdigest()
    if isinstance(value, ViscosityField):
        return _plain(value.given)
    fields = [f for f in value.__dataclass_fields__.values() if f.init]
    given = {
        f.name: v
        for f in fields
        if isinstance(v := getattr(value, f.name), np.ndarray) or v != f.default
    }
    return {"kind": type(value).__name__} | given


def _identity(parts: dict[str, Any]) -> dict[str, Any]:
    """Short values as they are, to show in a message, and long ones as a digest."""
    texts = {key: json.dumps(value, default=_plain, sort_keys=True) for key, value in parts.items()}
    return {
        k: t if len(t) < 80 else hashlib.sha256(t.encode()).hexdigest()[:16]
        for k, t in texts.items()
    }


def read_case(
    path: str | os.PathLike[str], machines: int | None = None, with_particles: bool = True
) -> Case:
    """Read and check a case file.

    Args:
        path: A TOML file, whose tables and keys have the names of the classes and their arguments.
        machines: How many like this one share the fluid's memory. The default is those of MPI.
        with_particles: False leaves them out, for the other ranks of a run with gather=False.

    >>> text = "box.size = [8, 8, 8] \\n fluid.viscosity = 0.8 \\n run.steps = 10"
    >>> _ = Path("case.toml").write_text(text)
    >>> read_case("case.toml").simulation().box.size
    (8, 8, 8)
    """
    text = read_text(Path(path), LARGEST_FILE)
    root = tables.parse(text, Path(path))
    root.take(TABLES, ["box", "fluid", "run"])
    suspension, listing = root.table("suspension"), _listing(root, with_particles)
    tables_of_swimmers = (
        *root.tables("particles"),
        suspension,
        *suspension.tables("mix"),
        *contents.types_of(suspension).values(),
    )
    conversion = read_units(
        root,
        [table.entries for table in tables_of_swimmers]
        + [part for entry in listing.entries for part in (entry.arguments, entry.earlier)],
    )
    steps, physics, machine = _read_run(root.table("run"), conversion)
    output, writer_options = _read_output(root.table("output"), conversion)

    with (table := root.table("box")).blame():
        given = conversion.to_lattice(table.take(*contents.keys_of(Box)))
        box = Box(whole_cells(given.pop("size")), **given)
        for key in JOB_OUTPUTS.keys() - root.table("output").entries.keys():
            output[key] = JOB_OUTPUTS[key].is_usual(box) * output["trajectory_every"]
        ranks = launched_ranks()
        share = box.volume // (machines or ranks.size // ranks.on_this_host)
        require_room_for(share, physics["precision"])
    with (table := root.table("fluid")).blame():
        fluid = read_fluid(table, conversion)
    solids = [contents.read_solid(table, box, conversion) for table in root.tables("solids")]

    particles = list(contents.listed_particles(root, conversion)) if with_particles else []
    is_random = with_particles and "suspension" in root.entries and "file" not in suspension.entries
    if with_particles and "file" in suspension.entries:
        with suspension.blame():
            particles += contents.particles_from_file(suspension, listing, conversion)
    placed = list(particles)
    if is_random:
        particles += contents.random_particles(suspension, box, solids, conversion, placed)

    settings = {"box": vars(box), "fluid": vars(fluid), "run": physics}
    parts = read_parts(root, conversion)
    identity = _identity(
        {
            f"[{name}] {key}": value
            for name, entries in settings.items()
            for key, value in entries.items()
            if value or key not in LATER_KEYS
        }
        | {"[[particles]]": placed, "[[solids]]": solids, "[units]": conversion.units}
        | {f"[{name}]": given for name, given in parts.items()}
        | {"[suspension]": _as_floats(suspension.entries) if is_random else None}
        | ({SLIP_TABLE: particles[-1].slip} if is_random and "slip" in suspension.entries else {})  # type: ignore[attr-defined]
    )
    return Case(
        root,
        text,
        box,
        fluid,
        particles,
        solids,
        conversion.units,
        steps,
        physics | parts,
        machine,
        output,
        identity,
        conversion.to_lattice({"size": listing.offset})["size"],
        writer_options,
    )


def _as_floats(entries: dict[str, Any]) -> Any:
    """So that 4 and 4.0 are the same case."""
    return json.loads(json.dumps(entries), parse_int=float)
