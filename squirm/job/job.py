"""`squirm run`: take a case to its last step, or to a point from which it can resume."""

import dataclasses
import math
import signal
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

from tqdm import tqdm

from squirm.case import Case, read_case
from squirm.case.case import SLIP_TABLE
from squirm.engine.parallel.ranks import launched_ranks
from squirm.errors import InstabilityError, OutputError, SetupError
from squirm.job.background import meanwhile
from squirm.output import folder
from squirm.output.checkpoints import Checkpoints, load
from squirm.output.summary import budget_entry, describe_budget, write_summary
from squirm.output.trajectory_csv import TrajectoryCSV
from squirm.output.trajectory_gsd import TrajectoryGSD
from squirm.output.vtkhdf import FlowVTK, ParticlesVTK
from squirm.output.writer import Writer
from squirm.plots.section import Section, take_section
from squirm.simulation import JOB_OUTPUTS, Simulation
from squirm.storage import checkpoint, files

STOPPED = 75
STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGUSR1)
CHECKPOINT_SECONDS = 1800
STRETCH_SECONDS = 0.3  # between looks at the clock and the signals


@contextmanager
def _caught_signals() -> Iterator[list[int]]:
    caught: list[int] = []
    before = [
        signal.signal(number, lambda received, _: caught.append(received))
        for number in STOP_SIGNALS
    ]
    try:
        yield caught
    finally:
        for number, handler in zip(STOP_SIGNALS, before, strict=True):
            signal.signal(number, handler)


class Job:
    def __init__(self, case: Case, out: Path, resume: bool, overwrite: bool) -> None:
        self.case, self.out, self.ranks = case, out, launched_ranks()
        self.checkpoint = out / folder.CHECKPOINT
        if resume and self.ranks.all_gather(self.checkpoint.exists())[0]:
            self.sim = self._resumed()
        else:
            self.ranks.on_root(lambda: self._require_free(resume, overwrite))
            self.sim, resume = case.simulation(gather=False), False
            self.sim.notes["budget"] = budget_entry(self.sim.budget())
        self.case = dataclasses.replace(case, particles=[], solids=[])  # the run has what it needs
        self.is_fresh = not resume
        self.first_step, self.seconds = self.sim.step, 0.0

    def _require_free(self, resume: bool, overwrite: bool) -> None:
        if resume:
            folder.require_restartable(self.out, self.case.identity)
        elif not overwrite and (found := folder.results_in(self.out)):
            raise SetupError(
                f"{found[0]} exists. Choose another --out, continue with --resume, or replace the "
                "results with --overwrite."
            )

    def _resumed(self) -> Simulation:
        setup = self.ranks.together(lambda: checkpoint.read_setup(self.checkpoint))
        stored = setup["notes"].get("identity")
        if stored and SLIP_TABLE in self.case.identity:  # formats 1 and 2 did not record it
            stored.setdefault(SLIP_TABLE, self.case.identity[SLIP_TABLE])
        self.ranks.on_root(
            lambda: folder.require_same_case(stored, self.case.identity, self.checkpoint)
        )
        if setup["step"] > self.case.steps:
            raise SetupError(
                f"{self.checkpoint} is at step {setup['step']}, past the case's end. Raise steps."
            )
        sim = load(self.checkpoint, gather=False, **self.case.machine)
        sim.notes["case"] = self.case.text
        return sim

    def _clear(self) -> None:
        for path in folder.results_in(self.out):
            with files.writing(path):
                path.unlink()

    def _writers(self) -> list[Writer]:
        """An interval of 0 leaves only the last step."""
        every = {
            key: value or max(self.case.steps, 1) + 1 for key, value in self.case.output.items()
        }
        kinds: list[tuple[type[Writer], str, str]] = [
            (TrajectoryCSV, folder.TRAJECTORY, "trajectory_every"),
            (TrajectoryGSD, folder.GSD, "trajectory_every"),
            (FlowVTK, folder.FLOW, "flow_every"),
            (ParticlesVTK, folder.PARTICLES, "flow_every"),
            (Checkpoints, folder.CHECKPOINT, "checkpoint_every"),
        ]
        kinds[1:1] = [
            (o.writer, o.file, key) for key, o in JOB_OUTPUTS.items() if self.case.output[key]
        ]
        writers = [
            kind(self.out / name, every[key], resume=True, **self.case.writer_options.get(key, {}))
            for kind, name, key in kinds
        ]
        self.sim.writers = [
            w for w, (_, _, key) in zip(writers, kinds, strict=True) if self.case.output[key]
        ]
        return writers

    def _say(self, text: object) -> None:
        if self.ranks.is_root:
            print(text, flush=True)

    def _summarise(self, status: str, **entries: Any) -> None:
        updates = self.case.box.volume * (self.sim.step - self.first_step)
        entries = {
            "status": status,
            "steps": self.case.steps,
            "seconds": self.seconds,
            "cell_updates_per_second": updates / self.seconds if self.seconds else None,
            **entries,
        }
        self.sim.gather()
        self.ranks.on_root(lambda: write_summary(self.out / folder.SUMMARY, self.sim, **entries))

    def _advance(self, caught: list[int], deadline: float) -> None:
        sim, stretch, saved_at = self.sim, 1, time.monotonic()
        with tqdm(
            total=self.case.steps,
            initial=sim.step,
            unit="step",
            disable=not self.ranks.is_root,
            mininterval=0.1 if sys.stderr.isatty() else 30,
        ) as bar:
            while sim.step < self.case.steps:
                began = time.monotonic()
                wishes = (
                    bool(caught) or began > deadline,
                    began > saved_at + CHECKPOINT_SECONDS,
                    stretch,
                )
                stops, saves, stretches = zip(*self.ranks.all_gather(wishes), strict=True)
                if any(stops):
                    return
                if any(saves):
                    sim.save(self.checkpoint)
                    saved_at = time.monotonic()
                steps = min(*stretches, self.case.steps - sim.step)
                sim.advance(steps)
                bar.update(steps)
                spent = time.monotonic() - began
                self.seconds += spent
                stretch = max(1, min(4 * steps, int(steps * STRETCH_SECONDS / max(spent, 1e-9))))

    def _close(self, status: str, writers: list[Writer]) -> None:
        self.sim.gather()
        for writer in writers:
            writer.write(self.sim)
        budgets = {"start": self.sim.notes["budget"], "end": budget_entry(self.sim.budget())}
        self._summarise(status, budget=budgets)
        self._say(describe_budget(**budgets))

    def _draw(self, section: Section) -> None:
        from squirm.plots.overview import draw_overview

        draw_overview(self.sim, section, self.out)

    def run(self, caught: list[int], deadline: float) -> int:
        sim = self.sim
        self._say(sim)
        if self.is_fresh:
            self.ranks.on_root(self._clear)
        self._summarise("running")
        writers = self._writers()
        for writer in writers:
            writer.open(sim)
        try:
            sim.run(0)
            self._advance(caught, deadline)
            sim.check()
        except InstabilityError as error:
            with suppress(OutputError):
                self._summarise("unstable", error=str(error))
            raise
        if sim.step < self.case.steps:
            self._close("stopped", writers[-1:])
            self._say(f"Stopped at step {sim.step} of {self.case.steps}. Continue with --resume.")
            return STOPPED

        sim.gather()
        writers[0].write(sim)  # the figure reads the trajectory
        section = take_section(sim)
        if may_fork := sim.survives_fork:
            sim.threads = max(1, sim.threads - 1)
        with meanwhile(lambda: self.ranks.on_root(lambda: self._draw(section)), may_fork):
            self._close("done", writers)
        self._say(f"Done. The results are in {self.out}.")
        return 0


def run_job(
    case_file: Path, out: Path, resume: bool, overwrite: bool, max_time: float | None
) -> int:
    deadline, ranks = time.monotonic() + (max_time or math.inf), launched_ranks()
    with _caught_signals() as caught, ExitStack() as locks:

        def lock() -> None:
            locks.enter_context(folder.locked(out))

        case = ranks.together(lambda: read_case(case_file, with_particles=ranks.is_root))
        # Bad input must leave nothing behind, so a new folder is made only for a sound case.
        existed = ranks.all_gather(out.exists())[0]
        if existed:
            ranks.on_root(lock)
        job = Job(case, out, resume, overwrite)
        del case  # with all its particles and solids
        if not existed:
            ranks.on_root(lock)
        return job.run(caught, deadline)
