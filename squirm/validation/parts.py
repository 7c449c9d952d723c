"""What a validation case is made of."""

import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

import squirm

CHECKPOINT_SECONDS = 120
COUPLINGS = ("bounce-back", "multireflection")
Row = dict[str, float]


@dataclass(frozen=True)
class Run:
    """`function(checkpoint, **settings)` returns rows of numbers. `cells` × `steps` is its cost."""

    function: Callable[..., list[Row]]
    settings: dict[str, Any]
    cells: float
    steps: float

    @property
    def name(self) -> str:
        text = ",".join(f"{key}={value}" for key, value in self.settings.items())
        return f"{self.function.__name__}({text})"


@dataclass(frozen=True)
class Result:
    """Indexing gives a setting, or a column of the rows."""

    settings: dict[str, Any]
    rows: list[Row]

    kind: str = ""  # the name of the function that made it

    def __getitem__(self, key: str) -> Any:
        if key in self.settings:
            return self.settings[key]
        return np.array([row[key] for row in self.rows])


def made_by(results: Iterable[Result], function: Callable[..., list[Row]]) -> list[Result]:
    return [result for result in results if result.kind == function.__name__]


def select(results: Iterable[Result], **settings: Any) -> list[Result]:
    return [r for r in results if all(r.settings.get(k) == v for k, v in settings.items())]


@dataclass(frozen=True)
class Check:
    name: str
    measured: str
    reference: str
    tolerance: str
    passed: bool


def near(
    name: str, measured: float, reference: float, tolerance: float, relative: bool = False
) -> Check:
    passed = abs(measured - reference) <= tolerance * (abs(reference) if relative else 1)
    allowed = f"± {100 * tolerance:g} %" if relative else f"± {tolerance:g}"
    return Check(name, f"{measured:.4g}", f"{reference:.4g}", allowed, bool(passed))


def below(name: str, measured: float, limit: float, reference: str = "0") -> Check:
    return Check(name, f"{measured:.3g}", reference, f"below {limit:.3g}", bool(measured < limit))


def above(name: str, measured: float, limit: float, reference: str = "present") -> Check:
    return Check(name, f"{measured:.3g}", reference, f"above {limit:.3g}", bool(measured > limit))


def mean_and_error(samples: Iterable[float]) -> tuple[float, float]:
    """Of independent samples."""
    values = np.array(list(samples))
    error = values.std(ddof=1) / np.sqrt(len(values)) if len(values) > 1 else np.nan
    return float(values.mean()), float(error)


def near_mean(
    name: str, measured: tuple[float, float], reference: float, tolerance: float
) -> Check:
    """A mean with its standard error, within a relative tolerance."""
    check = near(name, measured[0], reference, tolerance, relative=True)
    return replace(check, measured=f"{check.measured} ± {measured[1]:.2g}")


def balanced_viscosity(radius: float) -> float:
    """Where the errors of inertia and compressibility cancel, in a cube of ten radii."""
    return 0.3 * radius


def follow(
    checkpoint: Path,
    start: Callable[[], squirm.Simulation],
    every: int,
    measure: Callable[[squirm.Simulation], Row],
    is_done: Callable[[list[Row]], bool],
) -> list[Row]:
    """Measure every so many steps until done, continuing from the checkpoint if there is one."""
    sim = squirm.load(checkpoint) if checkpoint.exists() else start()
    rows: list[Row] = sim.notes.setdefault("rows", [measure(sim)])
    saved_at = time.monotonic()
    while not is_done(rows):
        sim.run(every)
        rows.append({key: float(value) for key, value in measure(sim).items()})
        if time.monotonic() > saved_at + CHECKPOINT_SECONDS:
            sim.save(checkpoint)
            saved_at = time.monotonic()
    return rows
