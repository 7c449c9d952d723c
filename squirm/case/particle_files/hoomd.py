"""Particles from the last frame of a GSD file, in HOOMD-blue's schema."""

import io
import json
from typing import Any

import gsd.hoomd
import gsd.pygsd
import numpy as np

from squirm.case.particle_files.bodies import body
from squirm.case.particle_files.source import LARGEST_FILE, Entry, Listing, Source
from squirm.errors import SetupError
from squirm.model.suspension import MOST_PARTICLES
from squirm.model.text import is_gzipped, read_bytes, require_file
from squirm.simulation import ATTRIBUTES


def _open(source: Source) -> Any:
    if is_gzipped(source.path):
        unpacked = io.BytesIO(read_bytes(source.path, LARGEST_FILE))
        return gsd.hoomd.HOOMDTrajectory(gsd.pygsd.GSDFile(unpacked))
    return gsd.hoomd.open(str(source.path), "r")


def _last_frame(source: Source) -> tuple[Any, bool]:
    """The frame, and whether the file gives diameters."""
    with _open(source) as trajectory:
        file, frames = trajectory.file, (0, len(trajectory) - 1)
        for frame in frames:
            has_count = file.chunk_exists(frame, "particles/N")
            if has_count and file.read_chunk(frame, "particles/N")[0] > MOST_PARTICLES:
                raise source.error(f"it has over the limit of {MOST_PARTICLES} particles.")
        return trajectory[-1], any(file.chunk_exists(k, "particles/diameter") for k in frames)


def _semi_axes(shape: dict[str, Any], source: Source) -> list[float] | None:
    if shape.get("type") == "Ellipsoid":
        return [float(shape[name]) for name in "abc"]
    if shape.get("type") == "Sphere":
        return [float(shape["diameter"]) / 2] * 3
    if shape:
        source.remark(f"a {str(shape.get('type'))[:80]} is no spheroid, so its shape is skipped.")
    return None


def read_gsd(source: Source) -> Listing:
    require_file(source.path, np.inf)
    try:
        frame, has_diameter = _last_frame(source)
        particles = frame.particles
        shapes = {k: _semi_axes(s or {}, source) for k, s in enumerate(particles.type_shapes or [])}
    except SetupError:
        raise
    except Exception as error:  # its readers raise whatever they run into
        raise source.error(
            f"this is no whole GSD file of particles ({error}). Save it again."
        ) from None
    x, y, z, xy, xz, yz = frame.configuration.box.tolist()
    cell = np.array([[x, 0, 0], [xy * y, y, 0], [xz * z, yz * z, z]])
    offset = source.require_box(cell, is_own := "squirm/provenance" in frame.log)
    positions = particles.position + (particles.image + 0.5) * source.size
    positions[:, 0] += particles.image[:, 1] * offset
    logged = {
        row.key: frame.log[f"particles/{row.name}"].tolist()
        for row in ATTRIBUTES
        if is_own and row.is_written and f"particles/{row.name}" in frame.log
    }
    if is_own and "squirm/kinds" in frame.log:
        kinds = json.loads(frame.log["squirm/kinds"].tobytes()[:-1])
        logged["kind"] = [kinds[number] for number in particles.typeid.tolist()]
    positions = frame.log.get("particles/position", positions) if is_own else positions
    entries, names = [], dict(enumerate(particles.types))
    for index, kind in enumerate(particles.typeid.tolist()):
        place, arguments = (
            f"{source.path}, particle {index}",
            {"position": positions[index].tolist()},
        )
        arguments |= {"radius": float(particles.diameter[index]) / 2} if has_diameter else {}
        try:
            arguments |= body(particles.orientation[index].tolist(), shapes.get(kind))
        except SetupError as error:
            raise SetupError(f"{place}: {error}") from None
        earlier = {key: values[index] for key, values in logged.items()}
        entries.append(Entry(place, arguments, names.get(kind, ""), earlier))
    return Listing(entries, offset)
