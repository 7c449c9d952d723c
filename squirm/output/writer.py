"""What all writers share: a schedule, a file that is never lost, and where it came from."""

import dataclasses
import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from squirm import checks
from squirm.engine.ranks import launched_ranks
from squirm.errors import SetupError
from squirm.output.files import writing
from squirm.version import __version__

if TYPE_CHECKING:
    from squirm.simulation import Simulation


def provenance(sim: "Simulation") -> dict[str, Any]:
    """The case, units and version, as every output carries them. These are in lattice units."""
    return {
        "version": __version__,
        "case": sim.notes.get("case", ""),
        "units": dataclasses.asdict(sim.units) if sim.units else None,
        "box": dataclasses.asdict(sim.box),
        "fluid": dataclasses.asdict(sim.fluid),
        "solids": [repr(solid) for solid in sim.solids],
        "gravity": sim.gravity,
        "coupling": sim.coupling,
        "precision": sim.precision,
        "lubrication": sim.lubrication,
        "contact": repr(sim.repulsion),
    }


def scale(sim: "Simulation", quantity: str) -> float:
    """Outputs are in the simulation's physical units, if it has any."""
    return sim.units.scale(quantity) if sim.units else 1


def particle_state(sim: "Simulation") -> dict[str, np.ndarray]:
    """The particles' arrays, in the output's units."""
    state = sim.particles
    return {
        "position": state.position * scale(sim, "length"),
        "velocity": state.velocity * scale(sim, "velocity"),
        "angular_velocity": state.angular_velocity * scale(sim, "angular_velocity"),
        "direction": state.direction,
        "radius": state.radius * scale(sim, "length"),
    }


class Writer:
    """Writes a frame whenever the step is a multiple of `every`.

    An existing file is refused, unless `overwrite` replaces it or `resume` continues it. Resuming
    drops the frames from the simulation's step on, since the run will write them again.
    """

    def __init__(
        self,
        path: str | os.PathLike[str],
        every: int,
        *,
        overwrite: bool = False,
        resume: bool = False,
    ) -> None:
        self.path, self.every, self.resume = Path(path), checks.whole("every", every, 1), resume
        self.ranks = launched_ranks()
        self.last_step: int | None = None  # None until the file is open
        if not (overwrite or resume):
            self.ranks.on_root(self._require_new)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({str(self.path)!r}, every={self.every})"

    def _require_new(self) -> None:
        if self.path.exists():
            raise SetupError(
                f"{self.path} exists. Choose another path, or pass overwrite=True or resume=True."
            )

    def open(self, sim: "Simulation") -> int:
        """Create or continue the file, once. Returns the step of its last frame, or -1."""

        def on_root() -> int:
            if not self.ranks.is_root:
                return -1
            with writing(self.path):
                if self.resume and self.path.exists():
                    return self.drop_frames_from(sim.step)
                self.create(sim)
                return -1

        if self.last_step is None:
            self.last_step = self.ranks.all_gather(self.ranks.together(on_root))[0]
        return self.last_step

    def write(self, sim: "Simulation") -> None:
        """Write the present step, unless the file has it already."""

        def append() -> None:
            with writing(self.path):
                self.append(sim)

        if sim.step > self.open(sim):
            self.ranks.together(append)
            self.last_step = sim.step

    def create(self, sim: "Simulation") -> None:
        """On the root: start a file without frames."""
        raise NotImplementedError

    def drop_frames_from(self, step: int) -> int:
        """On the root: shorten the file. Returns the step of its last frame, or -1."""
        raise NotImplementedError

    def append(self, sim: "Simulation") -> None:
        """On every rank: add a frame."""
        raise NotImplementedError

    def sync(self) -> None:
        """On the root: make sure that the frames so far would survive a power cut."""
