"""The files of a finished or running job, as arrays."""

import copy
import dataclasses
import json
import os
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

import h5py
import numpy as np

from squirm.errors import SetupError
from squirm.features.probes import mean_flow
from squirm.model import checks
from squirm.model.box import Box
from squirm.model.geometry import Geometry
from squirm.model.particles import EVERY_KIND, PASSIVE, SWIMMER
from squirm.model.slip import ALL_MODES
from squirm.model.spheroids import Spheroids
from squirm.model.units import Units
from squirm.output import folder
from squirm.output.trajectory_csv import HEADER, VECTORS
from squirm.output.vtkhdf import FLOW_ARRAYS
from squirm.storage.tables import beside, description_of

Result = TypeVar("Result")
Kinds = str | Sequence[str] | None
READ_ATTEMPTS = 5


@dataclass(frozen=True, eq=False, repr=False)
class FlowFrame:
    """Arrays indexed [x, y, z]. `arrays` has any that features added, such as "concentration"."""

    step: int
    time: float
    velocity: np.ndarray
    density: np.ndarray
    solid: np.ndarray
    viscosity: float
    force: np.ndarray
    arrays: dict[str, np.ndarray] = dataclasses.field(default_factory=dict)

    def __repr__(self) -> str:
        return f"<flow on {self.solid.shape} nodes at step {self.step}>"


@dataclass(frozen=True, eq=False, repr=False)
class Run:
    """`step` and `time` are (frames,), `radius` is (n,), and the vectors are (frames, n, 3).

    All is in the run's units, but for `lattice`, which is the box in cells, and the settings in
    `about`. `cell` is the size of a cell.
    """

    folder: Path
    about: dict[str, Any]
    lattice: Box
    units: Units | None
    radius: np.ndarray
    step: np.ndarray
    time: np.ndarray
    position: np.ndarray
    velocity: np.ndarray
    angular_velocity: np.ndarray
    direction: np.ndarray
    shear: np.ndarray | None = None  # each frame's rate and offset
    fluid: np.ndarray | None = None  # and its viscosity and force

    @property
    def box(self) -> Box:
        if not self.units:
            return self.lattice
        box, rate = copy.copy(self.lattice), self.units.scale("angular_velocity")
        checks.settle(box, size=tuple(self.size.tolist()), shear_rate=box.shear_rate * rate)
        return box

    def _in_force(self, rows: np.ndarray | None, width: int, otherwise: float) -> np.ndarray:
        return np.full((len(self.step), width), otherwise) if rows is None else rows

    @property
    def viscosity(self) -> np.ndarray:
        return self._in_force(self.fluid, 4, np.nan)[:, 0]

    @property
    def body_force(self) -> np.ndarray:
        return self._in_force(self.fluid, 4, np.nan)[:, 1:]

    @property
    def shear_rate(self) -> np.ndarray:
        return self._in_force(self.shear, 2, 0.0)[:, 0]

    @property
    def offset(self) -> np.ndarray:
        """By how much the box above this one has slid along x, in each frame."""
        return self._in_force(self.shear, 2, 0.0)[:, 1]

    @property
    def peculiar_velocity(self) -> np.ndarray:
        """Less the mean flow of any shear."""
        flow = self.shear_rate[:, None] * (self.position[..., 1] - self.size[1] / 2)
        return self.velocity - flow[..., None] * (1, 0, 0)

    def geometry(self, frame: int) -> Geometry:
        return Geometry(self.lattice, (), self.offset[frame] / self.cell)

    @property
    def aspect(self) -> np.ndarray:
        return np.array(self.about.get("aspect", np.ones(len(self.radius))))

    @property
    def kind(self) -> np.ndarray:
        """Each particle's. Older files have none, so there it follows from the slip."""
        return np.array(self.about.get("kind", np.where(self.swims, SWIMMER, PASSIVE)), str)

    @property
    def swims(self) -> np.ndarray:
        modes = [self.about.get(mode, np.zeros(len(self.radius))) for mode in ALL_MODES]
        return np.array(self.about.get("swims", np.any(modes, axis=0)), bool)

    def of_kind(self, kind: Kinds) -> "Run":
        """The run with only the particles of a kind, or of a list of kinds, or "all".

        None leaves those that swim, or all if none does.
        """
        if kind is None:
            is_kept = self.swims | ~self.swims.any()
        else:
            names, known = (
                [kind] if isinstance(kind, str) else list(kind),
                np.unique(self.kind).tolist(),
            )
            for name in set(names) - {*known, EVERY_KIND}:
                raise checks.refuse(
                    "kind", name, checks.suggestion(str(name), [*known, EVERY_KIND])
                )
            is_kept = np.isin(self.kind, names) | (EVERY_KIND in names)
        if is_kept.all():
            return self
        each = {"aspect": self.aspect, "kind": self.kind, "swims": self.swims}
        return dataclasses.replace(
            self,
            about=self.about | {name: values[is_kept].tolist() for name, values in each.items()},
            radius=self.radius[is_kept],
            **{name: getattr(self, name)[:, is_kept] for name in VECTORS},
        )

    def shapes(self, frame: int) -> Spheroids:
        """The particles in one frame, in cells and inside the box."""
        position = self.lattice.wrap(
            self.position[frame] / self.cell, self.offset[frame] / self.cell
        )
        radius = self.radius / self.cell
        return Spheroids(position, self.direction[frame], radius, self.aspect)

    def __repr__(self) -> str:
        contents = f"{len(self.radius)} particles, {len(self.step)} frames"
        return f"<run in {self.folder}: {contents}, {self.box}>"

    @property
    def cell(self) -> float:
        return self.units.cell if self.units else 1.0

    @property
    def size(self) -> np.ndarray:
        return np.array(self.lattice.size) * self.cell

    def _read_flow(self, read: Callable[[h5py.File], Result]) -> Result:
        return read_series(self.folder / folder.FLOW, read)

    @property
    def flow_steps(self) -> np.ndarray:
        if not (self.folder / folder.FLOW).exists():
            return np.empty(0, np.int64)
        return self._read_flow(lambda file: file["squirm/step"][:])

    def flow(self, frame: int = -1, where: tuple[slice, ...] = (slice(None),) * 3) -> FlowFrame:
        """One frame of the flow, or the part of it that `where` selects along x, y and z."""
        count = len(self.flow_steps)
        if not -count <= frame < count:
            raise SetupError(
                f"{self.folder} has {count} flow frames, so no frame {frame}. Set flow_every."
            )
        index = (frame % count, *where[::-1])

        def array(stored: h5py.Dataset, tail: tuple[int, ...] = ()) -> np.ndarray:
            shape = (*self.lattice.size[::-1], *tail)
            if stored.shape[1:] == shape:
                return stored[index].swapaxes(0, 2)
            return stored[index[0]].reshape(shape)[index[1:]].swapaxes(0, 2)  # a flat box

        def read(file: h5py.File) -> FlowFrame:
            data = file["VTKHDF/PointData"]
            u, density, solid = (
                array(data["velocity"], (3,)),
                *map(array, (data["density"], data["solid"])),
            )
            when = int(file["squirm/step"][index[0]]), float(file["VTKHDF/Steps/Values"][index[0]])
            fluid = file["squirm/fluid"][index[0]] if "squirm/fluid" in file else np.full(4, np.nan)
            fluid = np.where(np.isnan(fluid), first_fluid(self.about), fluid)
            further = {
                k: array(data[k], (9,) * (k == "strain_rate")) for k in data if k not in FLOW_ARRAYS
            }
            return FlowFrame(*when, u, density, solid != 0, float(fluid[0]), fluid[1:], further)

        return self._read_flow(read)


def read_series(path: Path, read: Callable[[h5py.File], Result]) -> Result:
    for attempt in range(READ_ATTEMPTS):
        try:
            with h5py.File(path, "r", locking=False) as file:
                return read(file)
        except (OSError, KeyError, RuntimeError) as error:
            cause = error
            time.sleep(0.05 * attempt)  # a running job may be in the middle of a commit
    raise SetupError(f"{path} cannot be read ({cause}). If its job was killed, resume it.")


def load_mean_flow(path: str | os.PathLike[str]) -> np.ndarray:
    """The velocity, indexed [x, y, z], from a job's folder or the file of a `MeanFlow`."""
    file = Path(path) / mean_flow.FILE if Path(path).is_dir() else Path(path)
    return mean_flow.Sum(0, read_series(file, lambda stored: stored["squirm/sums/0"][()])).mean


def read_rows(path: Path) -> np.ndarray:
    """Without the header, and without a last row that a running job has not finished."""
    header, *lines = path.read_text("ascii").split("\n")[:-1]
    return np.array([line.split(",") for line in lines], float).reshape(-1, header.count(",") + 1)


def in_force(table: Path, name: str, steps: np.ndarray, otherwise: Sequence[float]) -> np.ndarray:
    """A row for each step, from the table of that name beside this one."""
    path = beside(table, name)
    known = {int(step): row for step, *row in read_rows(path).tolist()} if path.exists() else {}
    return np.reshape([known.get(step, otherwise) for step in steps.tolist()], (-1, len(otherwise)))


def first_fluid(about: dict[str, Any]) -> list[float]:
    """The viscosity and force at the start, in the output's units. Older files have no others."""
    scale = Units(**about["units"]).scale if about["units"] else lambda _: 1.0
    force = [part * scale("force_density") for part in about["fluid"]["force"]]
    return [about["fluid"]["viscosity"] * scale("viscosity"), *force]


def load(path: str | os.PathLike[str], most_frames: int | None = None) -> Run:
    """Load a job's folder, or a trajectory CSV. `most_frames` thins a long run evenly."""
    table = Path(path) / folder.TRAJECTORY if Path(path).is_dir() else Path(path)
    columns = HEADER.count(",") + 1
    try:
        about = json.loads(description_of(table).read_text("utf-8"))
        count = len(about["radius"])
        with table.open("rb") as lines:
            # A running job may have written only part of its last frame.
            frames = (sum(line.endswith(b"\n") for line in lines) - 1) // max(count, 1)
            stride = max(1, -(-frames // (most_frames or max(frames, 1))))
            lines.seek(len(HEADER))
            kept = (
                line
                for n, line in zip(range(frames * count), lines, strict=False)
                if n // count % stride == 0
            )
            rows = np.loadtxt(kept, delimiter=",", ndmin=2) if frames else np.empty((0, columns))
        rows = rows.reshape(-(-frames // stride), count, columns)
        box, units = Box(**about["box"]), Units(**about["units"]) if about["units"] else None
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise SetupError(
            f"{path} holds no readable run ({error}). Give the --out of `squirm run`."
        ) from None
    radius = np.array(about["radius"]) * (units.cell if units else 1)
    step, times = rows[:, :1, 0].reshape(-1).astype(np.int64), rows[:, :1, 1].reshape(-1)
    is_sheared = beside(table, "shear").exists()
    return Run(
        table.parent,
        about,
        box,
        units,
        radius,
        step,
        times,
        *np.split(rows[..., 3:], 4, axis=2),
        shear=in_force(table, "shear", step, (0, 0)) if is_sheared else None,  # type: ignore[misc]
        fluid=in_force(table, "fluid", step, first_fluid(about)),
    )
