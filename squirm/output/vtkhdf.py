"""Fields and particles as VTKHDF time series, for ParaView."""

import json
from collections.abc import Iterator
from pathlib import Path

import h5py
import numpy as np

from squirm.backends.layout import REAL
from squirm.output.writer import particle_state, scale, written_settings
from squirm.simulation import Simulation
from squirm.storage import hdf5, shared
from squirm.storage.series import TimeSeries, Vertices

FLOW_ARRAYS = ("velocity", "density", "solid")


class FlowVTK(TimeSeries):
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


class ParticlesVTK(Vertices):
    """Particles as vertices in the flow's coordinates, for ParaView's Glyph filter."""

    suffix = ".vtkhdf"
    VECTORS = ("velocity", "angular_velocity", "direction")

    def lay_out(self, root: h5py.Group, sim: Simulation) -> None:
        root["/squirm/kinds"] = json.dumps(np.unique(sim.particles.kind).tolist())
        super().lay_out(root, sim)

    def arrays(self, sim: Simulation, stored: list[str]) -> dict[str, np.ndarray]:
        shapes = ["aspect", "semi_axes"] * bool((sim.particles.aspect != 1).any())
        names = stored or ["radius", "kind", *written_settings(sim), *self.VECTORS, *shapes]
        state = {
            name: values * 1.0
            for name, values in particle_state(sim, *set(names) - {"kind"}).items()
        }
        state["kind"] = np.unique(sim.particles.kind, return_inverse=True)[1].astype(np.int32)
        state["velocity"] = sim.particles.velocity_in_box * scale(sim, "velocity")
        state["Points"] = sim.particles.position_in_box * scale(sim, "length")
        return {name: state[name] for name in ("Points", *names)}
