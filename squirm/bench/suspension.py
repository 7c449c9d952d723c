"""What a suspension's accuracy costs, and what small runs lose to overheads."""

import functools
import subprocess
import sys
from collections.abc import Iterator

import squirm
from squirm.bench import cases
from squirm.bench.figure import Figure
from squirm.bench.timing import cost_ratio, wall_time
from squirm.model.scheme import PRECISIONS
from squirm.validation import frames

RADII = (2.5, 3, 3.5, 4, 5)
SMALL = (32, 32, 32)


def radii() -> Iterator[Figure]:
    """The settled suspension's time for R / v0, beside the error of frozen frames."""
    usual = cases.settled()
    for radius in RADII:
        for precision in PRECISIONS:
            sim = cases.settled(precision, radius=radius)
            ratio = cost_ratio(functools.partial(sim.advance, 6), lambda: usual.advance(6), 5)
            yield Figure(
                f"time for R / v0 at R = {radius:g}, {precision}",
                100 * ratio * radius / 4,
                "% of R = 4",
                details={"error": frames.error(radius, 4, precision=precision)},
            )
    each = cases.settled(renew_every=1)
    ratio = cost_ratio(lambda: each.advance(6), lambda: usual.advance(6))
    yield Figure("renewal at every step", 100 * ratio, "% of a step")


def _steer(sim: squirm.Simulation) -> None:
    sim.particles.external_torque[0] = (0, 0, 1e-3 * (sim.step % 7))


def small() -> Iterator[Figure]:
    plain, steered = (cases.lone(SMALL, 4, callback=callback) for callback in (None, _steer))
    ratio = cost_ratio(lambda: steered.advance(500), lambda: plain.advance(500))
    yield Figure("32 x 32 x 32, a callback sets a torque", 100 * ratio, "% of a step", at_most=150)

    one, default = (cases.lone(SMALL, 4, threads=threads) for threads in (1, None))
    alone = wall_time(lambda: one.advance(10_000))
    with subprocess.Popen([sys.executable, "-c", "while True: pass"]) as busy:
        try:
            ratio = wall_time(lambda: default.advance(10_000)) / alone
        finally:
            busy.kill()
    yield Figure("the same beside a busy process", 100 * ratio, "% of 1 thread", at_most=150)
