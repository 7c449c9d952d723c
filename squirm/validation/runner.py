"""`squirm validate`: do the runs that are not done yet, then judge them all."""

import hashlib
import importlib
import json
import multiprocessing
import os
import warnings
from collections.abc import Sequence
from datetime import timedelta
from pathlib import Path
from types import ModuleType

from tqdm import tqdm

import squirm
from squirm.backends.machine import available_memory, default_threads
from squirm.backends.pace import seconds_per_step
from squirm.model import checks
from squirm.output import folder
from squirm.storage import files
from squirm.validation import NAMES
from squirm.validation.parts import Result, Run
from squirm.validation.report import write_report

BYTES_PER_CELL = 100


def _stored(out: Path, run: Run) -> Path:
    """Where a run's rows go. Another version of squirm must earn its own."""
    digest = hashlib.sha256(f"{squirm.__version__} {run.name}".encode()).hexdigest()[:16]
    return out / "runs" / f"{run.function.__name__}-{digest}.json"


def _perform(job: tuple[Run, Path, int]) -> float:
    run, path, threads = job
    os.environ["OMP_NUM_THREADS"] = str(threads)
    checkpoint = path.with_suffix(".h5")
    with warnings.catch_warnings(
        record=True, category=squirm.SetupWarning, action="ignore"
    ) as given:
        warnings.simplefilter("always", squirm.FluidWarning)
        try:
            outcome: dict[str, object] = {"rows": run.function(checkpoint, **run.settings)}
        except squirm.InstabilityError as error:
            outcome = {"error": str(error)}
    outcome["warnings"] = [str(warning.message) for warning in given]
    files.write_text(path, json.dumps({"run": run.name, **outcome}, default=float))
    checkpoint.unlink(missing_ok=True)
    return run.cells * run.steps


def _perform_all(pending: list[Run], out: Path) -> None:
    cores, largest = default_threads(1), BYTES_PER_CELL * max(run.cells for run in pending)
    workers = max(1, min(cores, len(pending), int(available_memory() / largest)))
    updates = sum(run.cells * run.steps for run in pending)
    sample = squirm.Simulation(squirm.Box((100,) * 3), squirm.Fluid(1), precision="single")
    seconds = updates * seconds_per_step(sample.run, 0.2) / sample.box.volume
    print(
        f"{len(pending)} runs to do: {updates:.2g} cell updates, "
        f"about {timedelta(seconds=round(seconds))} on {cores} cores, "
        f"in up to {workers * largest / 1e9:.2g} GB. If stopped, the same command resumes.",
        flush=True,
    )
    longest_first = sorted(pending, key=lambda run: -run.cells * run.steps)
    jobs = [(run, _stored(out, run), cores // workers) for run in longest_first]
    with (
        multiprocessing.get_context("spawn").Pool(workers) as pool,
        tqdm(total=updates, bar_format="{l_bar}{bar}| {elapsed}<{remaining}", mininterval=1) as bar,
    ):
        for done in pool.imap_unordered(_perform, jobs):
            bar.update(min(done, updates - bar.n))


def validate(names: Sequence[str], out: Path, full: bool = False, only: str | None = None) -> int:
    """Returns the exit status: 1 if any check fails."""
    cases: dict[str, ModuleType] = {
        name: importlib.import_module(f"squirm.validation.{name}")
        for name in [checks.choice("NAME", name, NAMES) for name in names] or NAMES
    }
    planned = {name: case.runs(full) for name, case in cases.items()}
    wanted = [run for runs in planned.values() for run in runs if (only or "") in run.name]
    if not wanted:
        example = next(iter(planned.values()))[0].name
        raise checks.refuse("--only", only, f"give part of a run's name, such as {example}")
    with folder.locked(out):
        if pending := [run for run in wanted if not _stored(out, run).exists()]:
            _perform_all(pending, out)

    sections = []
    for name, runs in planned.items():
        stored = [
            (run, json.loads(path.read_text("utf-8")))
            for run in runs
            if (path := _stored(out, run)).exists()
        ]
        results = [
            Result(run.settings, entry["rows"], run.function.__name__)
            for run, entry in stored
            if "rows" in entry
        ]
        crashes = {run.name: entry["error"] for run, entry in stored if "error" in entry}
        for run, entry in stored:
            for text in entry.get("warnings", [])[:2]:
                print(f"warning in {run.name}: {text}")
        sections.append((name, cases[name], results, crashes, len(runs) - len(stored)))
    return 0 if write_report(out, sections, full) else 1
