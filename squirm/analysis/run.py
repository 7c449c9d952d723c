"""The files of a finished or running job, as arrays."""

import json
import os
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

import h5py
import numpy as np

from squirm.errors import SetupError
from squirm.model.box import Box
from squirm.model.geometry import Geometry
from squirm.model.spheroids import Spheroids
from squirm.model.units import Units
from squirm.output import folder
from squirm.output.trajectory_csv import HEADER, table_beside
from squirm.storage.tables import description_of

Result = TypeVar("Result")
READ_ATTEMPTS = 5


@dataclass(frozen=True, eq=False, repr=False)
class FlowFrame:
    """Arrays indexed [x, y, z]."""

    step: int
    time: float
    velocity: np.ndarray
    density: np.ndarray
    solid: np.ndarray

    def __repr__(self) -> str:
        return f"<flow on {self.solid.shape} nodes at step {self.step}>"


@dataclass(frozen=True, eq=False, repr=False)
class Run:
    """`step` and `time` are (frames,), `radius` is (n,), and the vectors are (frames, n, 3).

    `box` is in cells. `cell` is their size in the run's units, and `about` its settings.
    """

    folder: Path
    about: dict[str, Any]
    box: Box
    units: Units | None
    radius: np.ndarray
    step: np.ndarray
    time: np.ndarray
    position: np.ndarray
    velocity: np.ndarray
    angular_velocity: np.ndarray
    direction: np.ndarray
    shear: np.ndarray | None = None  # each frame's rate and offset, if there is any

    @property
    def shear_rate(self) -> np.ndarray:
        return np.zeros(len(self.step)) if self.shear is None else self.shear[:, 0]

    @property
    def offset(self) -> np.ndarray:
        """By how much the box above this one has slid along x, in each frame."""
        return np.zeros(len(self.step)) if self.shear is None else self.shear[:, 1]

    def geometry(self, frame: int) -> Geometry:
        return Geometry(self.box, (), self.offset[frame] / self.cell)

    @property
    def aspect(self) -> np.ndarray:
        return np.array(self.about.get("aspect", np.ones(len(self.radius))))

    def shapes(self, frame: int) -> Spheroids:
        """The particles in one frame, in cells and inside the box."""
        position = self.box.wrap(self.position[frame] / self.cell, self.offset[frame] / self.cell)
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
        return np.array(self.box.size) * self.cell

    def _read_flow(self, read: Callable[[h5py.File], Result]) -> Result:
        path = self.folder / folder.FLOW
        for attempt in range(READ_ATTEMPTS):
            try:
                with h5py.File(path, "r", locking=False) as file:
                    return read(file)
            except (OSError, KeyError, RuntimeError) as error:
                cause = error
                time.sleep(0.05 * attempt)  # a running job may be in the middle of a commit
        raise SetupError(f"{path} cannot be read ({cause}). If its job was killed, resume it.")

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
            shape = (*self.box.size[::-1], *tail)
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
            return FlowFrame(*when, u, density, solid != 0)

        return self._read_flow(read)


def read_rows(path: Path) -> np.ndarray:
    """Without the header, and without a last row that a running job has not finished."""
    header, *lines = path.read_text("ascii").split("\n")[:-1]
    return np.array([line.split(",") for line in lines], float).reshape(-1, header.count(",") + 1)


def _shear(table: Path, steps: np.ndarray) -> np.ndarray | None:
    if not (path := table_beside(table, "shear")).exists():
        return None
    known = {int(step): values for step, *values in read_rows(path).tolist()}
    return np.reshape([known.get(step, (0, 0)) for step in steps.tolist()], (-1, 2))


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
    return Run(
        table.parent,
        about,
        box,
        units,
        radius,
        step,
        times,
        *np.split(rows[..., 3:], 4, axis=2),
        shear=_shear(table, step),  # type: ignore[misc]
    )
