"""Writing checkpoints on a schedule, and continuing from one."""

import os
import warnings
from collections.abc import Callable, Iterable, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from squirm.backends.kernels import Folder
from squirm.engine.parallel.ranks import launched_ranks
from squirm.errors import SetupWarning
from squirm.model import checks
from squirm.output.writer import Writer
from squirm.simulation import Output, Simulation
from squirm.storage import checkpoint


def load(
    path: str | os.PathLike[str],
    *,
    device: str = "cpu",
    threads: int | None = None,
    ranks: Sequence[int] | None = None,
    gather: bool = True,
    kernels: Folder | None = None,
    change_method: bool = False,
    callback: Callable[[Simulation], object] | None = None,
    writers: Iterable[Output] = (),
) -> Simulation:
    """Continue from a checkpoint, on any device and any number of ranks.

    Args:
        path: A file from `sim.save`, `Checkpoints` or `squirm run`.
        device: "cpu" or "cuda".
        threads: How many. The default is OMP_NUM_THREADS, or all cores.
        ranks: Under MPI, the number of blocks along each axis.
        gather: Under MPI, as for `Simulation`.
        kernels: The folder from `squirm generate`, if the run had one.
        change_method: Go on with kernels of another method, which is otherwise refused.
        callback: A checkpoint holds no code, so pass the run's callback again.
        writers: Likewise. Make them with resume=True.

    >>> sim = squirm.Simulation(squirm.Box((8, 8, 8)), squirm.Fluid(0.8))
    >>> sim.run(10)
    >>> sim.save("state.h5")
    >>> load("state.h5").step
    10
    """
    with ExitStack() as closing:
        everyone = launched_ranks()
        state = everyone.together(
            lambda: checkpoint.read(Path(path), closing, gather or everyone.is_root)
        )
        if checks.flag("change_method", change_method):
            state.method = {}
        if state.callback_every and callback is None:
            text = f"{path} was saved with a callback. Pass it to load() to continue the same run."
            warnings.warn(text, SetupWarning, stacklevel=2)
        return Simulation.from_state(
            state,
            device=device,
            threads=threads,
            ranks=ranks,
            gather=gather,
            kernels=kernels,
            callback=callback,
            writers=writers,
        )


class Checkpoints(Writer):
    """Replaces one checkpoint on a schedule. List it last, so that it covers the other writers."""

    suffix = ".h5"

    def create(self, sim: Simulation) -> None:
        """There is nothing to write before the first frame."""

    def provenance(self) -> dict[str, Any]:
        return checkpoint.read_setup(self.path)

    def drop_frames_from(self, step: int) -> int:
        return step if self.provenance()["step"] == step else -1

    def write(self, sim: Simulation) -> None:
        if sim.step > self.open(sim):
            sim.save(self.path)
            self.last_step = sim.step
