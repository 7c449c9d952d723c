"""Taking steps: when to renew the lists, to leap or to run ahead, and when to stop."""

import time
import weakref
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING

import numpy as np

from squirm.engine.bodies.tiling import POLL_EVERY
from squirm.engine.interrupts import HeldInterrupt
from squirm.engine.step import Step
from squirm.engine.trouble import particle_trouble
from squirm.errors import InstabilityError
from squirm.method import CONSTANTS

if TYPE_CHECKING:
    from squirm.engine.engine import Engine


class Clock:
    """`step` is the number of steps done."""

    def __init__(self, engine: "Engine", step: int, interrupt: HeldInterrupt) -> None:
        self.engine: Engine = weakref.proxy(engine)  # a cycle would keep a dropped run's memory
        self.bodies, self.ranks = engine.bodies, engine.ranks
        self.step, self.passes, self.interrupt = step, 1, interrupt
        self._failure: InstabilityError | None = None
        self._is_torn = False
        self._launches: Step | None = None

    def require_sound(self) -> None:
        if self._failure:
            raise self._failure
        if self._is_torn:
            message = (
                f"Step {self.step + 1} was broken off, as by a second Ctrl-C, so the fluid is half "
                "updated. Continue from a checkpoint or a copy, or make a new Simulation."
            )
            raise InstabilityError(message, self.step)

    @contextmanager
    def unbroken(self) -> Iterator[None]:
        """An exception in the block leaves a run that refuses to go on."""
        self.require_sound()
        self._is_torn = True
        yield
        self._is_torn = False

    def advance(self, steps: int) -> None:
        """At least one step. It stops early for Ctrl-C."""
        end, seams, fluid = self.step + steps, self.bodies.seams, self.engine.lattice.populations
        may_run_ahead = self.engine.memory.backend.runs_ahead and not seams
        with self.unbroken():
            while self.step < end:
                first, began, running = self.step, time.perf_counter(), time.process_time()
                launches = self._look_around()
                if not (may_run_ahead and self._run_ahead(launches, end)):
                    for count, tiles in enumerate(self._next_steps(end)):
                        launches.take(fluid.phase, self.passes, tiles, count)
                        self.step, fluid.phase = self.step + 1, 1 - fluid.phase
                if governor := self.engine.memory.governor:
                    spent = time.perf_counter() - began, time.process_time() - running
                    governor.record(self.step - first, *spent)
                if not (seams and self.step % POLL_EVERY) and self.is_interrupted():
                    break
            self.poll()

    def forget_launches(self) -> None:
        self._launches = None

    def _look_around(self) -> Step:
        """Renew the lists that are due, and return the launches for them."""
        bodies, launches, features = self.bodies, self._launches, self.engine.features
        is_new = not launches or launches.lists is not bodies.lists
        if bodies.census.count and (is_new or self.step % POLL_EVERY == 0):
            if self.poll():
                self.engine.relist()
            has_pairs = self.ranks.any(bodies.neighbours.renew())
            self.passes = CONSTANTS["JACOBI_PASSES"] if has_pairs else 1
        for feature in features if self.step % POLL_EVERY == 0 else ():
            feature.between_steps(self.engine)
        if not launches or launches.lists is not bodies.lists or launches.features != features:
            self._launches = launches = Step(bodies, features)
        return launches

    def _next_steps(self, end: int) -> Sequence[range | None]:
        """One step, or the two of a leap. No poll falls between those."""
        leaps = self.engine.lattice.leaps
        fits = self.step % 2 == 0 and self.step + 2 <= end and self.engine.needs.allows_leaps
        if fits and leaps and leaps.is_ready(self.bodies.local, self.bodies.lists.outlined):
            return leaps.items
        return [None]

    def _run_ahead(self, launches: Step, end: int) -> bool:
        """Queue whole graphs until the status asks for the host. False if none fits."""
        count = (end - self.step) // POLL_EVERY * (self.step % POLL_EVERY == 0)
        passes = CONSTANTS["JACOBI_PASSES"] if self.bodies.census.count > 1 else 1
        for _ in range(count):
            launches.take_several(self.engine.lattice.populations.phase, passes)
            seen = self.engine.memory.peek("status")[0]
            if any(seen[k] for k in ("stale", "trouble", "overflowed")) or self.is_interrupted():
                break
        if count:
            # While it is set, no kernel does anything. The next renewal finds the overflow again.
            with self.engine.memory.edit("status") as status:
                self.step, status["overflowed"] = int(status["step"][0]), 0
        return count > 0

    def is_interrupted(self) -> bool:
        """On any rank."""
        if self.bodies.seams and self.ranks.any(self.interrupt.is_pending):
            self.interrupt.is_pending = True
            return True
        return not self.bodies.seams and self.interrupt.is_pending

    def poll(self) -> bool:
        """Raise if a particle is in trouble on any rank. Returns whether the lists are stale."""
        status = self.engine.status
        signals = np.array([status["trouble"], status["stale"]])
        self.ranks.add_up(signals)
        if signals[0]:
            self.fail(particle_trouble(self.bodies, self.engine.setup))
        return bool(signals[1])

    def fail(self, found: InstabilityError | None) -> None:
        """With the earliest that any rank has found."""
        reports = [report for report in self.ranks.all_gather(found) if report is not None]
        self.engine.gather()
        self._failure = min(reports, key=lambda report: report.step)
        raise self._failure
