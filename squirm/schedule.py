"""Between stretches of steps: the callback, the check of the fluid, and the writers."""

import os
from collections.abc import Callable
from typing import TYPE_CHECKING, Protocol, runtime_checkable

from squirm.engine.host import Host
from squirm.errors import SetupError
from squirm.model import notes

if TYPE_CHECKING:
    from squirm.simulation import Simulation

CHECK_EVERY = 128  # steps between checks of the fluid


@runtime_checkable
class Output(Protocol):
    """What a run asks of a writer. `squirm.Writer` is the base of them all."""

    every: int

    def open(self, sim: "Simulation") -> int: ...

    def write(self, sim: "Simulation") -> None: ...

    def secure(self) -> None: ...


def advance(
    sim: "Simulation", host: Host, steps: int, report: Callable[[int], object] | None
) -> None:
    end, paths = (
        sim.step + steps,
        [os.path.abspath(w.path) for w in sim.writers if hasattr(w, "path")],
    )
    if len(set(paths)) < len(paths):
        raise SetupError(f"Two writers have the file {max(paths, key=paths.count)}. Keep one.")
    notes.remember(sim.notes)  # refuses now what a checkpoint would refuse later
    # A handler of Ctrl-C that does not raise lets the run go on.
    while True:
        with host.interrupt:
            host.engine.clock.require_sound()
            _write(sim)
            while sim.step < end and not host.engine.clock.is_interrupted():
                start = sim.step
                _take_stretch(sim, host, end - start)
                if report:
                    report(sim.step - start)
            _share(host)
        if sim.step >= end:
            return


def _share(host: Host) -> None:
    if host.machine.gather:
        host.engine.gather()


def _take_stretch(sim: "Simulation", host: Host, most: int) -> None:
    """The steps up to the next callback, frame or check."""
    if sim.callback and sim.step % sim.callback_every == 0:
        _share(host)
        undo = host.changes.remember()
        schedule = sim.callback, sim.callback_every, list(sim.writers)
        try:
            sim.callback(sim)
            notes.remember(sim.notes)
        except BaseException:
            # It will be called again for this step, and must then find what it found now.
            undo()
            sim.callback, sim.callback_every, sim.writers = schedule
            raise
    periods = [CHECK_EVERY, *(writer.every for writer in sim.writers)]
    periods += [sim.callback_every] if sim.callback else []
    host.apply_changes()
    host.engine.advance(min(most, *(n - sim.step % n for n in periods)))
    if sim.step % CHECK_EVERY == 0:
        sim.check()
    _write(sim)


def _write(sim: "Simulation") -> None:
    for writer in sim.writers:
        writer.open(sim)
        if sim.step % writer.every == 0:
            sim.gather()
            writer.write(sim)
