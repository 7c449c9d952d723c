"""VTKHDF time series, for ParaView."""

import json
from typing import TYPE_CHECKING, Any

import numpy as np

from squirm.errors import SetupError
from squirm.storage.writer import Writer, scale

if TYPE_CHECKING:
    import h5py

    from squirm.simulation import Simulation

CELL_KINDS = ("Vertices", "Lines", "Polygons", "Strips")


def _hdf5() -> Any:
    from squirm.storage import hdf5  # slow to import, and most scripts write none

    return hdf5


def series(
    group: "h5py.Group", name: str, shape: tuple[int, ...], dtype: object, rows: int = 64
) -> None:
    """An empty dataset that grows along its first axis."""
    group.create_dataset(name, (0, *shape), dtype, maxshape=(None, *shape), chunks=(rows, *shape))


def extend(dataset: "h5py.Dataset", rows: np.ndarray | list) -> None:
    dataset.resize(len(dataset) + len(rows), axis=0)
    dataset[len(dataset) - len(rows) :] = rows


class TimeSeries(Writer):
    kind: str

    def lay_out(self, root: "h5py.Group", sim: "Simulation") -> None:
        raise NotImplementedError

    def create(self, sim: "Simulation") -> None:
        with _hdf5().creating(self.path) as file:
            file["squirm/provenance"] = json.dumps(sim.provenance())
            root = file.create_group("VTKHDF")
            root.attrs["Version"] = (2, 0)
            root.attrs["Type"] = np.bytes_(self.kind)  # VTK wants fixed-length ASCII
            root.create_group("Steps").attrs["NSteps"] = 0
            series(root, "Steps/Values", (), np.float64)
            series(file, "squirm/step", (), np.int64)
            self.lay_out(root, sim)

    def provenance(self) -> dict[str, Any]:
        _hdf5().recover(self.path)
        if not _hdf5().h5py.is_hdf5(self.path):
            raise SetupError(f"{self.path} is damaged. Move it away to resume.")
        with _hdf5().h5py.File(self.path, "r", locking=False) as file:
            return json.loads(file["squirm/provenance"][()])

    def drop_frames_from(self, step: int) -> int:
        _hdf5().recover(self.path)
        with _hdf5().changing(self.path) as file:
            steps = file["squirm/step"][:]
            kept = int((steps < step).sum())

            def shorten(_: str, item: Any) -> None:
                if None in getattr(item, "maxshape", ()):
                    item.resize(len(item) // max(len(steps), 1) * kept, axis=0)

            if kept < len(steps):
                file.visititems(shorten)
                file["VTKHDF/Steps"].attrs.modify("NSteps", kept)
        return int(steps[kept - 1]) if kept else -1

    def count_frame(self, root: "h5py.Group", sim: "Simulation") -> None:
        if "/squirm/fluid" not in root:  # an older file's frames have no record of theirs
            series(root, "/squirm/fluid", (4,), np.float64)
            extend(root["/squirm/fluid"], np.full((len(root["/squirm/step"]), 4), np.nan))
        extend(root["/squirm/fluid"], [list(sim.in_force()["fluid"].values())])
        extend(root["/squirm/step"], [sim.step])
        extend(root["Steps/Values"], [sim.step * scale(sim, "time")])
        root["Steps"].attrs.modify("NSteps", len(root["Steps/Values"]))


class Vertices(TimeSeries):
    """Points, each with its own numbers."""

    kind = "PolyData"

    def arrays(self, sim: "Simulation", stored: list[str]) -> dict[str, np.ndarray]:
        """The "Points" and their arrays. `stored` names those of a file that has begun."""
        raise NotImplementedError

    def lay_out(self, root: "h5py.Group", sim: "Simulation") -> None:
        arrays = self.arrays(sim, [])
        root["NumberOfPoints"] = [count := len(arrays["Points"])]
        for name, values in arrays.items():
            path = name if name == "Points" else f"PointData/{name}"
            series(root, path, values.shape[1:], values.dtype, max(min(count, 4096), 64))
        # Every frame shares one list of cells: a vertex for each point.
        for kind in CELL_KINDS:
            cells = count if kind == "Vertices" else 0
            root[f"{kind}/NumberOfCells"] = root[f"{kind}/NumberOfConnectivityIds"] = [cells]
            root[f"{kind}/Offsets"] = np.arange(cells + 1)
            root[f"{kind}/Connectivity"] = np.arange(cells)
        for name in ("PartOffsets", "NumberOfParts", "PointOffsets"):
            series(root, f"Steps/{name}", (), np.int64)
        for name in ("CellOffsets", "ConnectivityIdOffsets"):
            series(root, f"Steps/{name}", (len(CELL_KINDS),), np.int64)
        for name in root["PointData"]:
            series(root, f"Steps/PointDataOffsets/{name}", (), np.int64)

    def append(self, sim: "Simulation") -> None:
        if not self.ranks.is_root:
            return
        with _hdf5().changing(self.path) as file:
            root, steps, start = file["VTKHDF"], file["VTKHDF/Steps"], len(file["VTKHDF/Points"])
            arrays = self.arrays(sim, list(root["PointData"]))
            extend(root["Points"], arrays["Points"])
            for name, dataset in root["PointData"].items():
                extend(dataset, arrays[name])
                extend(steps["PointDataOffsets"][name], [start])
            for name, value in (("PartOffsets", 0), ("NumberOfParts", 1), ("PointOffsets", start)):
                extend(steps[name], [value])
            for name in ("CellOffsets", "ConnectivityIdOffsets"):
                extend(steps[name], [[0] * len(CELL_KINDS)])
            self.count_frame(root, sim)
