"""How far the flow has carried the tracers."""

import os
from dataclasses import dataclass
from pathlib import Path

import h5py
import numpy as np

from squirm.analysis.run import read_series
from squirm.errors import SetupError
from squirm.features.tracers.file import FILE
from squirm.model import checks


@dataclass(frozen=True, eq=False, repr=False)
class TracerPaths:
    """`step` and `time` are (frames,). `position` is (frames, n, 3), and unwrapped."""

    step: np.ndarray
    time: np.ndarray
    position: np.ndarray

    def __repr__(self) -> str:
        return f"<{self.position.shape[1]} tracers in {len(self.step)} frames>"


def load_tracers(path: str | os.PathLike[str], most: int | None = None) -> TracerPaths:
    """From a job's folder, or the file of a `TracersVTK`. `most` keeps only the first so many."""

    def read(file: h5py.File) -> TracerPaths:
        root, steps = file["VTKHDF"], file["squirm/step"][:]
        count = int(root["NumberOfPoints"][0])
        kept = min(count, checks.whole("most", most or count))
        frames = [
            root["PointData/position"][k * count : k * count + kept] for k in range(len(steps))
        ]
        return TracerPaths(steps, root["Steps/Values"][:], np.reshape(frames, (-1, kept, 3)))

    file = Path(path) / FILE if Path(path).is_dir() else Path(path)
    if not file.exists():
        raise SetupError(f"There is no {file}. Set tracers_every, or add a TracersVTK.")
    return read_series(file, read)


def tracer_displacements(paths: TracerPaths, lag: int = 1) -> np.ndarray:
    """(origins, n, 3): over so many frames. Stretches that are off the schedule are left out."""
    if checks.whole("lag", lag, 1) >= len(paths.step):
        raise checks.refuse("lag", lag, f"there are only {len(paths.step)} frames")
    spans = paths.step[lag:] - paths.step[:-lag]
    return (paths.position[lag:] - paths.position[:-lag])[spans == spans.max()]


def displacement_distribution(
    paths: TracerPaths, lag: int = 1, bins: int = 60, plane: str | None = None
) -> tuple[np.ndarray, np.ndarray]:
    """Displacements along one axis, and their probability density. The axes are pooled."""
    moves = tracer_displacements(paths, lag)[..., checks.plane_axes(plane)]
    widest = np.abs(moves).max() or 1
    density, edges = np.histogram(moves, checks.whole("bins", bins, 1), (-widest, widest), True)
    return (edges[1:] + edges[:-1]) / 2, density
