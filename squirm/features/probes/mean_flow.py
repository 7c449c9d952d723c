"""The flow's mean over time."""

import json
import os
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from squirm.errors import SetupError
from squirm.model import checks
from squirm.storage.writer import Writer, scale

if TYPE_CHECKING:
    from squirm.simulation import Simulation

FILE = "mean_flow.vtkhdf"
REACH_PER_RADIUS, LONGEST_REACH = 4, 100
SECURED = 2  # sums that the file keeps for checkpoints: the last may not have been completed


@dataclass(frozen=True)
class Sum:
    step: int
    totals: np.ndarray  # [x, y, z]: of the velocity and of 1

    @property
    def mean(self) -> np.ndarray:
        counts = self.totals[..., 3:]
        return self.totals[..., :3] / np.where(counts, counts, np.nan)


class MeanFlow(Writer):
    """The mean of the frames so far, as a VTKHDF image that each frame replaces.

    Args:
        path: The file.
        every: The flow is sampled at each step that is a multiple of this.
        around: A particle's index. The mean is then in its frame: about its centre, with x along
            its direction, and less its velocity. Otherwise it is on the nodes, while they are
            fluid.
        reach: How far that frame's points extend along each axis, in cells. The default is 4 radii.
        options: `overwrite` or `resume`, as for any writer.

    >>> writer = squirm.MeanFlow("mean.vtkhdf", every=5)
    >>> squirm.Simulation(squirm.Box((8, 8, 8)), squirm.Fluid(0.8), writers=[writer]).run(12)
    >>> writer.velocity.shape
    (8, 8, 8, 3)
    """

    def __init__(
        self,
        path: str | os.PathLike[str],
        every: int,
        around: int | None = None,
        reach: int | None = None,
        **options: bool,
    ) -> None:
        self.around = None if around is None else checks.whole("around", around)
        self.reach = None if reach is None else checks.whole("reach", reach, 1)
        if (self.reach or 0) > LONGEST_REACH:
            raise checks.refuse("reach", reach, f"give at most {LONGEST_REACH} cells")
        self._sums: list[Sum] = []  # the present one, and then those of checkpoints
        super().__init__(path, every, **options)

    @property
    def velocity(self) -> np.ndarray:
        """On the root, in the output's units and indexed [x, y, z].

        NaN where there is no sample.
        """
        if not self._sums:
            raise SetupError(f"{self!r} has no frame yet. Run the simulation first.")
        return self._sums[0].mean

    def _around_particle(self, sim: "Simulation", index: int) -> np.ndarray:
        def pose() -> tuple[Any, ...]:
            state = sim.particles
            if index >= len(state):
                raise checks.refuse("around", index, f"the run has {len(state)} particles")
            rows = (state.position_in_box, state.velocity_in_box, state.orientation, state.radius)
            return tuple(row[index] for row in rows)

        from scipy.spatial.transform import Rotation  # slow to import

        sim.gather()
        centre, velocity, orientation, radius = self.ranks.from_root(pose)
        axes = Rotation.from_quat(np.roll(orientation, -1)).as_matrix()
        reach = self.reach or min(round(REACH_PER_RADIUS * radius), LONGEST_REACH)
        points = centre + (np.moveaxis(np.indices([2 * reach + 1] * 3), 0, -1) - reach) @ axes.T
        box, found = sim.solids.box, np.zeros((*points.shape[:3], 4))
        is_inside = (((points >= 0) & (points <= box.size)) | box.periodic).all(axis=-1)
        found[is_inside, :3], found[is_inside, 3] = (
            (sim.flow.at(points[is_inside]) - velocity) @ axes,
            1,
        )
        return found

    def append(self, sim: "Simulation") -> None:
        if self.around is None:
            is_fluid = ~sim.flow.solid[..., None]
            frame = np.concatenate([sim.flow.velocity * is_fluid, is_fluid], axis=-1)
        else:
            frame = self._around_particle(sim, self.around)
        if self.ranks.is_root:
            frame[..., :3] *= scale(sim, "velocity")
            self._sums[:1] = [Sum(sim.step, frame + sum(k.totals for k in self._sums[:1]))]
            self._about, self._cell = sim.provenance(), scale(sim, "length")
            self._store()

    def _store(self) -> None:
        from squirm.storage import hdf5  # slow to import

        shape = np.array(self._sums[0].totals.shape[:3])
        with hdf5.creating(self.path) as file:
            file["squirm/provenance"], root = json.dumps(self._about), file.create_group("VTKHDF")
            for k, kept in enumerate(self._sums):
                file[f"squirm/sums/{k}"] = kept.totals
                file[f"squirm/sums/{k}"].attrs["step"] = kept.step
            root.attrs.update(
                Version=(2, 0),
                Type=np.bytes_("ImageData"),
                WholeExtent=np.c_[0 * shape, shape - 1].reshape(-1),
                Origin=self._cell * (np.full(3, 0.5) if self.around is None else (1 - shape) / 2),
                Spacing=np.full(3, self._cell, float),
                Direction=np.eye(3).reshape(-1),
            )
            flat = tuple(np.flatnonzero(shape[::-1] == 1))  # for which VTK expects no dimension
            for name, values in (
                ("velocity", self.velocity),
                ("samples", self._sums[0].totals[..., 3]),
            ):
                root[f"PointData/{name}"] = values.swapaxes(0, 2).squeeze(flat)

    def create(self, sim: "Simulation") -> None:
        self._sums = []
        self.path.unlink(missing_ok=True)

    def sync(self) -> None:
        if self._sums:
            self._sums = [self._sums[0], *self._sums[:SECURED]]
            self._store()

    def provenance(self) -> dict[str, Any]:
        import h5py

        with h5py.File(self.path, "r", locking=False) as file:
            self._about, self._cell = (
                json.loads(file["squirm/provenance"][()]),
                file["VTKHDF"].attrs["Spacing"][0],
            )
            self._sums = [Sum(int(k.attrs["step"]), k[()]) for k in file["squirm/sums"].values()]
        return self._about

    def drop_frames_from(self, step: int) -> int:
        self._sums = [kept for kept in self._sums if kept.step <= step]
        if not self._sums or self._sums[0].step + self.every < step:
            raise SetupError(
                f"{self.path} has no mean up to step {step}. Move it away to start anew."
            )
        return self._sums[0].step
