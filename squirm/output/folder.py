"""The folder of a job: its files, and whether a run may use it."""

import fcntl
import json
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from squirm.errors import SetupError, SetupWarning
from squirm.simulation import JOB_OUTPUTS, Simulation
from squirm.storage import files
from squirm.storage.tables import beside

TRAJECTORY, GSD, SUMMARY = "trajectory.csv", "trajectory.gsd", "summary.json"
FLOW, PARTICLES, CHECKPOINT, OVERVIEW = (
    "flow.vtkhdf",
    "particles.vtkhdf",
    "checkpoint.h5",
    "overview.png",
)
LOCK = "job.lock"
RESULTS = (CHECKPOINT, TRAJECTORY, f"{TRAJECTORY}.json", GSD, FLOW, PARTICLES, OVERVIEW, SUMMARY)
_FURTHER = [output.file for output in JOB_OUTPUTS.values()]
OPTIONAL_RESULTS = (
    *(name + suffix for name in _FURTHER for suffix in ("", ".json")),
    *(
        beside(Path(name), table).name
        for name in (TRAJECTORY, *_FURTHER)
        for table in Simulation.TABLES
    ),
)


def results_in(folder: Path) -> list[Path]:
    return [folder / name for name in RESULTS + OPTIONAL_RESULTS if (folder / name).exists()]


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Keep other jobs out. NFS and Lustre share a file's lock between nodes, but no folder's."""
    with files.writing(folder):
        folder.mkdir(parents=True, exist_ok=True)
        lock = (folder / LOCK).open("a")
    with lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise SetupError(
                f"Another job is running in {folder}. Stop it, or choose another --out."
            ) from None
        except OSError:
            # A lock that is only a file would outlive a killed job, and block its resume.
            text = f"{folder} cannot be locked. Take care that no second job runs in it."
            warnings.warn(text, SetupWarning, stacklevel=1)
        yield


def read_summary(folder: Path) -> dict[str, Any]:
    """Empty if there is none that can be read."""
    try:
        summary = json.loads((folder / SUMMARY).read_text("utf-8"))
    except (OSError, ValueError):
        return {}
    return summary if isinstance(summary, dict) else {}


def require_same_case(
    stored: dict[str, Any] | None, identity: dict[str, Any], source: Path
) -> None:
    if stored is None:
        raise SetupError(f"{source} was not written by `squirm run`. Continue it with squirm.load.")
    changed = [key for key in stored | identity if stored.get(key) != identity.get(key)]
    if changed:
        details = "; ".join(
            f"{key} was {stored.get(key)} and is {identity.get(key)}" for key in changed
        )
        raise SetupError(
            f"The case no longer matches {source}: {details}. Undo that to resume, or choose "
            "another --out."
        )


def require_restartable(folder: Path, identity: dict[str, Any]) -> None:
    """Without a checkpoint, only a job that died before its first one may be started again."""
    summary = read_summary(folder)
    if results_in(folder) and (summary.get("status") != "running" or summary.get("step")):
        raise SetupError(
            f"{folder} has results, but no {CHECKPOINT} to resume from. Restore it, choose another "
            "--out, or start again with --overwrite."
        )
    if summary:
        require_same_case(summary.get("identity"), identity, folder / SUMMARY)
