"""Fields and particles as VTKHDF time series, for ParaView."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from squirm.backends.layout import REAL
from squirm.errors import SetupError
from squirm.output.writer import Writer, particle_state, scale, written_settings
from squirm.simulation import Simulation
from squirm.storage import hdf5, shared

FLOW_ARRAYS = ("velocity", "density", "solid")
CELL_KINDS = ("Vertices", "Lines", "Polygons", "Strips")


def _series(
    group: h5py.Group, name: str, shape: tuple[int, ...], dtype: object, rows: int = 64
) -> None:
    """An empty dataset that grows along its first axis."""
    group.create_dataset(name, (0, *shape), dtype, maxshape=(None, *shape), chunks=(rows, *shape))


def _extend(dataset: h5py.Dataset, rows: np.ndarray | list) -> None:
    dataset.resize(len(dataset) + len(rows), axis=0)
    dataset[len(dataset) - len(rows) :] = rows


class _TimeSeries(Writer):
    kind: str

    def lay_out(self, root: h5py.Group, sim: Simulation) -> None:
        raise NotImplementedError

    def create(self, sim: Simulation) -> None:
        with hdf5.creating(self.path) as file:
            file["squirm/provenance"] = json.dumps(sim.provenance())
            root = file.create_group("VTKHDF")
            root.attrs["Version"] = (2, 0)
            root.attrs["Type"] = np.bytes_(self.kind)  # VTK wants fixed-length ASCII
            root.create_group("Steps").attrs["NSteps"] = 0
            _series(root, "Steps/Values", (), np.float64)
            _series(file, "squirm/step", (), np.int64)
            self.lay_out(root, sim)

    def provenance(self) -> dict[str, Any]:
        hdf5.recover(self.path)
        if not h5py.is_hdf5(self.path):
            raise SetupError(f"{self.path} is damaged. Move it away to resume.")
        with h5py.File(self.path, "r", locking=False) as file:
            return json.loads(file["squirm/provenance"][()])

    def drop_frames_from(self, step: int) -> int:
        hdf5.recover(self.path)
        with hdf5.changing(self.path) as file:
            steps = file["squirm/step"][:]
            kept = int((steps < step).sum())

            def shorten(_: str, item: object) -> None:
                if isinstance(item, h5py.Dataset) and None in item.maxshape:
                    item.resize(len(item) // max(len(steps), 1) * kept, axis=0)

            if kept < len(steps):
                file.visititems(shorten)
                file["VTKHDF/Steps"].attrs.modify("NSteps", kept)
        return int(steps[kept - 1]) if kept else -1

    def count_frame(self, root: h5py.Group, sim: Simulation) -> None:
        if "/squirm/fluid" not in root:  # an older file's frames have no record of theirs
            _series(root, "/squirm/fluid", (4,), np.float64)
            _extend(root["/squirm/fluid"], np.full((len(root["/squirm/step"]), 4), np.nan))
        _extend(root["/squirm/fluid"], [list(sim.in_force()["fluid"].values())])
        _extend(root["/squirm/step"], [sim.step])
        _extend(root["Steps/Values"], [sim.step * scale(sim, "time")])
        root["Steps"].attrs.modify("NSteps", len(root["Steps/Values"]))


class FlowVTK(_TimeSeries):
    """The point arrays `velocity`, `density` and `solid`, and those of the run's features."""

    kind, suffix = "ImageData", ".vtkhdf"

    def lay_out(self, root: h5py.Group, sim: Simulation) -> None:
        nx, ny, nz = sim.box.size
        root.attrs["WholeExtent"] = (0, nx - 1, 0, ny - 1, 0, nz - 1)
        cell = np.full(3, scale(sim, "length"), float)
        root.attrs["Origin"], root.attrs["Spacing"] = cell / 2, cell
        root.attrs["Direction"] = np.eye(3).reshape(-1)
        real = REAL[sim.precision]
        for name, tail, dtype in (
            ("velocity", (3,), real),
            ("density", (), real),
            ("solid", (), "u1"),
            *((name, (a.width,) * (a.width > 1), real) for name, a in sim.flow.further().items()),
        ):
            # VTK expects no dimension for an axis that is one cell thick.
            frame = (*(n for n in (nz, ny, nx) if n > 1), *tail)
            chunk = (1, *frame[1:]) if nz > 1 else frame
            root.create_dataset(
                f"PointData/{name}",
                (0, *frame),
                dtype,
                maxshape=(None, *frame),
                chunks=(1, *chunk),
                dcpl=hdf5.set_aside(),
            )

    def _make_room(self, nz: int) -> tuple[Path, dict[str, list[int]]]:
        """Where each plane of the next frame lies. Until it is counted, no reader sees it."""
        with hdf5.changing(self.path) as file:
            frame, starts = len(file["VTKHDF/Steps/Values"]), {}
            for name, dataset in file["VTKHDF/PointData"].items():
                dataset.resize(frame + 1, axis=0)
                corners = ((frame, z, 0, 0, 0)[: dataset.ndim] for z in range(nz))
                starts[name] = [file.start_of_chunk(dataset, corner) for corner in corners]
        return self.path.absolute(), starts

    def append(self, sim: Simulation) -> None:
        def pieces() -> Iterator[shared.Piece]:
            for region, values in sim.flow.own_parts():
                velocity, density = values[..., :3] * scale(sim, "velocity"), 1 + values[..., 3]
                real = REAL[sim.precision]
                yield (
                    region,
                    [
                        velocity.astype(real),
                        density.astype(real),
                        (values[..., 4] != 0).view(np.uint8),
                    ],
                )

        def further(name: str) -> Iterator[shared.Piece]:
            unit = scale(sim, quantity) if (quantity := sim.flow.further()[name].quantity) else 1
            for region, values in sim.flow.further_parts(name):
                yield region, [(values * unit).astype(REAL[sim.precision])]

        path, starts = self.ranks.from_root(lambda: self._make_room(sim.box.size[2]))
        parts = [
            (pieces(), FLOW_ARRAYS),
            *((further(k), [k]) for k in sim.flow.further() if k in starts),
        ]
        for written, names in parts:
            shared.write_planes(
                self.ranks, path, written, np.array([starts[k] for k in names]), sim.box.size[0]
            )
        if self.ranks.is_root:
            with hdf5.changing(self.path) as file:
                self.count_frame(file["VTKHDF"], sim)


class ParticlesVTK(_TimeSeries):
    """Particles as vertices in the flow's coordinates, for ParaView's Glyph filter."""

    kind, suffix = "PolyData", ".vtkhdf"
    VECTORS = ("velocity", "angular_velocity", "direction")

    def lay_out(self, root: h5py.Group, sim: Simulation) -> None:
        count = len(sim.particles)
        rows = max(min(count, 4096), 64)
        root["NumberOfPoints"] = [count]
        _series(root, "Points", (3,), np.float64, rows)
        for name in ("radius", *written_settings(sim)):
            _series(root, f"PointData/{name}", (), np.float64, rows)
        root["/squirm/kinds"] = json.dumps(np.unique(sim.particles.kind).tolist())
        _series(root, "PointData/kind", (), np.int32, rows)
        has_spheroids = bool((sim.particles.aspect != 1).any())
        if has_spheroids:
            _series(root, "PointData/aspect", (), np.float64, rows)
        for name in (*self.VECTORS, *["semi_axes"] * has_spheroids):
            _series(root, f"PointData/{name}", (3,), np.float64, rows)
        # Every frame shares one list of cells: a vertex for each point.
        for kind in CELL_KINDS:
            cells = count if kind == "Vertices" else 0
            root[f"{kind}/NumberOfCells"] = root[f"{kind}/NumberOfConnectivityIds"] = [cells]
            root[f"{kind}/Offsets"] = np.arange(cells + 1)
            root[f"{kind}/Connectivity"] = np.arange(cells)
        for name in ("PartOffsets", "NumberOfParts", "PointOffsets"):
            _series(root, f"Steps/{name}", (), np.int64)
        for name in ("CellOffsets", "ConnectivityIdOffsets"):
            _series(root, f"Steps/{name}", (len(CELL_KINDS),), np.int64)
        for name in root["PointData"]:
            _series(root, f"Steps/PointDataOffsets/{name}", (), np.int64)

    def append(self, sim: Simulation) -> None:
        if not self.ranks.is_root:
            return
        with hdf5.changing(self.path) as file:
            root, steps, start = file["VTKHDF"], file["VTKHDF/Steps"], len(file["VTKHDF/Points"])
            _extend(root["Points"], sim.particles.position_in_box * scale(sim, "length"))
            state = particle_state(sim, *root["PointData"])
            state["kind"] = np.unique(sim.particles.kind, return_inverse=True)[1]
            state["velocity"] = sim.particles.velocity_in_box * scale(sim, "velocity")
            for name, dataset in root["PointData"].items():
                _extend(dataset, state[name])
                _extend(steps["PointDataOffsets"][name], [start])
            for name, value in (("PartOffsets", 0), ("NumberOfParts", 1), ("PointOffsets", start)):
                _extend(steps[name], [value])
            for name in ("CellOffsets", "ConnectivityIdOffsets"):
                _extend(steps[name], [[0] * len(CELL_KINDS)])
            self.count_frame(root, sim)
