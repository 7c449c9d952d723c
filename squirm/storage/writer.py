"""What all writers share: a schedule, a file that is never lost, and where it came from."""

import inspect
import json
import os
import weakref
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar

from squirm.engine.parallel.ranks import launched_ranks
from squirm.errors import SetupError
from squirm.model import checks
from squirm.storage.files import writing

if TYPE_CHECKING:
    from squirm.simulation import Simulation

_HELP = """
Args:
    path: The file. One that exists is refused, unless `overwrite` or `resume` is true.
    every: A frame is written at each step that is a multiple of this.
    overwrite: Replace an existing file.
    resume: Continue an existing file. Its frames from the simulation's step on are dropped,
        since the run will write them again.

>>> writer = squirm.{kind}("example{suffix}", every=5)
>>> squirm.Simulation(squirm.Box((8, 8, 8)), squirm.Fluid(0.8), writers=[writer]).run(12)
>>> writer.last_step
10
"""


def scale(sim: "Simulation", quantity: str) -> float:
    """Outputs are in the simulation's physical units, if it has any."""
    return sim.units.scale(quantity) if sim.units else 1


class Writer:
    """The base of all writers. A new one defines `create`, `append` and `drop_frames_from`.

    One that names a `suffix` gets the arguments in its own help.

    Args:
        path: The file. One that exists is refused, unless `overwrite` or `resume` is true.
        every: A frame is written at each step that is a multiple of this.
        overwrite: Replace an existing file.
        resume: Continue an existing file, through `drop_frames_from`.

    >>> class Steps(Writer):
    ...     def create(self, sim):
    ...         self.path.write_text("")
    ...     def append(self, sim):
    ...         self.path.write_text(self.path.read_text() + f"{sim.step} ")
    >>> writer = Steps("steps.txt", every=5)
    >>> squirm.Simulation(squirm.Box((8, 8, 8)), squirm.Fluid(0.8), writers=[writer]).run(12)
    >>> writer.path.read_text()
    '0 5 10 '
    """

    suffix: ClassVar[str]

    def __init_subclass__(cls) -> None:
        if "suffix" in vars(cls):
            shared = _HELP.format(kind=cls.__name__, suffix=cls.suffix)
            cls.__doc__ = f"{inspect.cleandoc(cls.__doc__ or '')}\n{shared}"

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
        self._process: int | None = None
        self._runs: list[weakref.ref] = []  # that have written, the present one last
        self._may_resume = resume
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
                if self.resume and self.path.exists() and sim.step:
                    self._require_same_run(sim)
                    return self.drop_frames_from(sim.step)
                self.create(sim)
                return -1

        if self._process not in (None, os.getpid()):
            raise SetupError(
                f"{self.path} belongs to another process. In a forked one, set sim.writers anew."
            )
        if not self._runs or self._runs[-1]() is not sim:
            if self._runs and (not self._may_resume or any(run() is sim for run in self._runs)):
                raise SetupError(
                    f"{self.path} has frames of another simulation. Give this one a writer with "
                    "another path, or a new one with resume=True to go on from its step."
                )
            self.last_step = None
        if self.last_step is None:
            self.last_step = self.ranks.all_gather(self.ranks.together(on_root))[0]
            self._process, self._runs = os.getpid(), [*self._runs, weakref.ref(sim)]
        return self.last_step

    def _require_same_run(self, sim: "Simulation") -> None:
        """Files and checkpoints from before format 3 have no origin."""
        stored, own = self.provenance(), json.loads(json.dumps(sim.provenance()))
        origins, size = {stored.get("origin"), own["origin"]}, stored.get("box", own["box"])["size"]
        if (all(origins) and len(origins) > 1) or size != own["box"]["size"]:
            raise SetupError(
                f"{self.path} was written by a run with another start. Choose another path, or "
                "pass overwrite=True."
            )

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_runs": []}

    def write(self, sim: "Simulation") -> None:
        """Write the present step, unless the file has it already."""

        def append() -> None:
            with writing(self.path):
                self.append(sim)

        if sim.step > self.open(sim):
            try:
                self.ranks.together(append)
            except BaseException:
                self.last_step, self.resume = None, True  # opening again drops the partial frame
                raise
            self.last_step = sim.step

    def secure(self) -> None:
        """On the root, before a checkpoint: the frames so far must last as long as it does."""
        if self.last_step is not None:
            with writing(self.path):
                self.sync()

    def create(self, sim: "Simulation") -> None:
        """On the root: start a file without frames."""
        raise NotImplementedError

    def provenance(self) -> dict[str, Any]:
        """On the root: the `sim.provenance()` that the file holds, if it has one."""
        return {}

    def drop_frames_from(self, step: int) -> int:
        """On the root: shorten the file. Returns the step of its last frame, or -1."""
        raise SetupError(f"{self!r} cannot resume. Define its `drop_frames_from`, or overwrite.")

    def append(self, sim: "Simulation") -> None:
        """On every rank: add a frame."""
        raise NotImplementedError

    def sync(self) -> None:
        """On the root: make sure that the frames so far would survive a power cut."""
