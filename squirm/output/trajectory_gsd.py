"""Particles as GSD, in HOOMD-blue's schema, for OVITO, freud and others."""

import json
import math
from collections import Counter
from contextlib import suppress
from pathlib import Path
from typing import Any

import gsd.fl
import numpy as np

from squirm.errors import SetupError
from squirm.output.writer import Writer, particle_state, scale, written_settings
from squirm.simulation import Simulation
from squirm.storage import files
from squirm.version import __version__

SCHEMA_VERSION = [1, 4]  # gsd 4 refuses anything newer


def _new_file(path: Path) -> Any:
    return gsd.fl.open(str(path), "w", f"squirm {__version__}", "hoomd", SCHEMA_VERSION)


def _text(text: str) -> np.ndarray:
    return np.frombuffer(text.encode() + b"\0", np.int8)


def _texts(texts: list[str]) -> np.ndarray:
    rows = np.array([text.encode() for text in texts], f"S{max(map(len, texts)) + 1}")
    return rows.view(np.int8).reshape(len(texts), -1)


def _type_chunks(kinds: np.ndarray, semi_axes: np.ndarray) -> dict[str, np.ndarray]:
    """A type for each kind. OVITO and HOOMD-blue learn of ellipsoids through a type for each."""
    names, numbers = np.unique(kinds, return_inverse=True)
    has_spheroids = bool(np.ptp(semi_axes, axis=1).any())
    keys, types = np.unique(np.c_[numbers, semi_axes * has_spheroids], axis=0, return_inverse=True)
    of_types = names[keys[:, 0].astype(int)].tolist()
    counts = Counter(of_types)
    labels = [name if counts[name] == 1 else f"{name} {k}" for k, name in enumerate(of_types)]
    shapes = [{"type": "Ellipsoid", "a": a, "b": b, "c": c} for _, a, b, c in keys.tolist()]
    return {
        "particles/types": _texts(labels),
        "particles/typeid": types.reshape(-1).astype(np.uint32),
        "log/squirm/kinds": _text(json.dumps(of_types)),
    } | ({"particles/type_shapes": _texts(list(map(json.dumps, shapes)))} if has_spheroids else {})


def _bond_chunks(sim: Simulation) -> dict[str, np.ndarray]:
    pairs, kinds = sim.bonds.lines()
    names, types = np.unique(kinds, return_inverse=True)
    return {
        "bonds/N": np.array([len(pairs)], np.uint32),
        "bonds/types": _texts(names.tolist()),
        "bonds/typeid": types.astype(np.uint32),
        "bonds/group": pairs.astype(np.uint32),
    }


def centred(position: np.ndarray, size: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Positions in [-L/2, L/2) as float32, and their images. Rounding can land on L/2 itself."""
    image = np.floor(position / size)
    inside = (position - image * size - size / 2).astype(np.float32)
    half = size.astype(np.float32) / 2
    beyond = inside >= half
    return np.where(beyond, -half, np.maximum(inside, -half)), (image + beyond).astype(np.int32)


class TrajectoryGSD(Writer):
    """Particles as GSD, in a box around the origin. `log/particles/` has them in full precision."""

    suffix = ".gsd"

    def create(self, sim: Simulation) -> None:
        with files.replacing(self.path) as partial:
            _new_file(partial).close()

    def provenance(self) -> dict[str, Any]:
        with suppress(RuntimeError, KeyError), gsd.fl.open(str(self.path), "r") as file:
            return json.loads(file.read_chunk(0, "log/squirm/provenance").tobytes()[:-1])
        return {}

    def drop_frames_from(self, step: int) -> int:
        last_step = -1
        try:
            with (
                files.replacing(self.path) as partial,
                gsd.fl.open(str(self.path), "r") as old,
                _new_file(partial) as new,
            ):
                names = old.find_matching_chunk_names("")
                for frame in range(old.nframes):
                    frame_step = int(old.read_chunk(frame, "configuration/step")[0])
                    if frame_step >= step:
                        break
                    for name in names:
                        if old.chunk_exists(frame, name):
                            new.write_chunk(name, old.read_chunk(frame, name))
                    new.end_frame()
                    last_step = frame_step
        except (RuntimeError, KeyError) as error:
            raise SetupError(f"{self.path} is damaged ({error}). Move it away to resume.") from None
        return last_step

    def append(self, sim: Simulation) -> None:
        if not self.ranks.is_root:
            return
        # A chunk that a later frame lacks would be read from the first.
        with gsd.fl.open(str(self.path), "r") as file:
            logged = [name.rpartition("/")[2] for name in file.find_matching_chunk_names("log/par")]
        settings = written_settings(sim, logged)
        state, size = particle_state(sim, *settings), np.array(sim.box.size) * scale(sim, "length")
        # If the box above has slid, this one leans by the tilt.
        tilt = math.remainder(sim.shear_offset * scale(sim, "length"), size[0]) / size[1]
        lean = np.array([tilt, 0, 0])
        position, image = centred(
            state["position"] - (state["position"][:, 1:2] - size[1] / 2) * lean, size
        )
        position += (position[:, 1:2] * lean).astype(np.float32)
        chunks = {"configuration/step": np.array([sim.step], np.uint64)}
        if self.last_step == -1 or sim.shear_offset:
            chunks["configuration/box"] = np.array([*size, tilt, 0, 0], np.float32)
        if self.last_step == -1:
            mass = sim.particles.mass * scale(sim, "force") / scale(sim, "acceleration")
            squares = state["semi_axes"] ** 2
            moments = mass[:, None] * (squares.sum(axis=1, keepdims=True) - squares) / 5
            chunks |= {
                "particles/N": np.array([len(sim.particles)], np.uint32),
                "particles/diameter": (2 * state["radius"]).astype(np.float32),
                "particles/mass": mass.astype(np.float32),
                "particles/moment_inertia": moments.astype(np.float32),
                "log/squirm/provenance": _text(json.dumps(sim.provenance())),
            }
            chunks |= _type_chunks(sim.particles.kind, state["semi_axes"]) if len(mass) else {}
            chunks |= _bond_chunks(sim) if len(sim.bonds.lines()[0]) else {}
        chunks |= {
            "particles/position": position,
            "particles/image": image,
            "particles/orientation": sim.particles.orientation.astype(np.float32),
            "particles/velocity": (sim.particles.velocity_in_box * scale(sim, "velocity")).astype(
                np.float32
            ),
            "log/particles/position": state["position"],
            "log/particles/direction": state["direction"],
            "log/particles/angular_velocity": state["angular_velocity"],
            **{f"log/particles/{name}": state[name] for name in settings},
        }
        with gsd.fl.open(str(self.path), "r+") as file:
            for name, values in chunks.items():
                if values.size:
                    file.write_chunk(name, values)
            file.end_frame()

    def sync(self) -> None:
        files.sync(self.path)
