"""Particles from the last frame of a GSD file."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import gsd.hoomd
import numpy as np

from squirm.case.particle_frames import require_box
from squirm.errors import SetupError
from squirm.model.suspension import MOST_PARTICLES
from squirm.model.text import require_file


def _last_frame(path: Path) -> tuple[Any, bool]:
    """The frame, and whether the file gives diameters."""
    with gsd.hoomd.open(str(path), "r") as trajectory:
        file, frames = trajectory.file, (0, len(trajectory) - 1)
        for frame in frames:
            has_count = file.chunk_exists(frame, "particles/N")
            if has_count and file.read_chunk(frame, "particles/N")[0] > MOST_PARTICLES:
                raise SetupError(f"{path}: it has over the limit of {MOST_PARTICLES} particles.")
        return trajectory[-1], any(file.chunk_exists(k, "particles/diameter") for k in frames)


def read_particle_gsd(path: Path, size: np.ndarray) -> Iterator[tuple[str, dict[str, Any]]]:
    """Each particle's place in the file, and its position, direction and radius."""
    from scipy.spatial.transform import Rotation

    require_file(path, np.inf)
    try:
        frame, has_diameter = _last_frame(path)
        particles = frame.particles
        directions = Rotation.from_quat(np.roll(particles.orientation, -1, axis=1)).apply([1, 0, 0])
    except SetupError:
        raise
    except (OSError, RuntimeError, IndexError, KeyError, ValueError, MemoryError) as error:
        raise SetupError(
            f"{path}: this is no whole GSD file of particles ({error}). Save it again."
        ) from None
    require_box(frame.configuration.box.tolist(), size, path)
    positions = particles.position + (particles.image + 0.5) * size
    for index in range(particles.N):
        arguments = {"position": positions[index].tolist(), "direction": directions[index].tolist()}
        radius = {"radius": float(particles.diameter[index]) / 2} if has_diameter else {}
        shapes, kind = particles.type_shapes or [], particles.typeid[index]
        if kind < len(shapes) and (shape := shapes[kind]).get("type") == "Ellipsoid":
            if not 0 < shape.get("b", 0) == shape.get("c"):
                raise SetupError(f"{path}: {shape} is no spheroid about x. Make b and c equal.")
            radius = {"radius": shape["b"], "aspect": shape.get("a", 0) / shape["b"]}
        yield f"{path}, particle {index}", arguments | radius
