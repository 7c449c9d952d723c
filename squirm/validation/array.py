"""A squirmer's speed in a small periodic cube, where it swims among its own images."""

from pathlib import Path

from matplotlib.figure import Figure

import squirm
from squirm.plots import drawing
from squirm.validation import frozen
from squirm.validation.parts import Check, Result, Row, Run, mean_and_error, near_mean, select
from squirm.validation.tables import table

FRACTIONS, TOLERANCE = (0.05, 0.1, 0.2, 0.3, 0.4), {4: 0.01, 8: 0.005}
VISCOSITY, STEPS, PLACEMENTS = 1.0, 400, 24


def speeds(_: Path, fraction: float, size: int) -> list[Row]:
    """At zero net flux, for each place in a cell."""
    side, radius = frozen.cube_of(1, fraction, size)
    box, rows = squirm.Box((side,) * 3, zero_flux=True), []
    for index in range(PLACEMENTS):
        swimmer = squirm.Squirmer(radius, frozen.placement(index).tolist(), (1, 0, 0), frozen.SPEED)
        velocity = frozen.settled(box, VISCOSITY, [swimmer], STEPS).particles.velocity
        rows.append({"radius": radius, "speed": velocity[0, 0] / frozen.SPEED})
    return rows


def runs(full: bool) -> list[Run]:
    return [
        Run(
            speeds,
            {"fraction": f, "size": size},
            2 * frozen.cube_of(1, f, size)[0] ** 3,
            STEPS * PLACEMENTS,
        )
        for size in TOLERANCE
        for f in FRACTIONS
    ]


def _exact(result: Result) -> float:
    return table("cubic_array", fraction=result["fraction"])["speed"][0]


def judge(results: list[Result]) -> list[Check]:
    return [
        near_mean(
            f"R = {result['radius'][0]:.2f}, fraction {result['fraction']}: speed / v0",
            mean_and_error(result["speed"]),
            _exact(result),
            TOLERANCE[result["size"]],
        )
        for result in results
    ]


def draw(results: list[Result]) -> Figure:
    figure, (speed, error) = drawing.new_figure(1, 2, 11, 4)
    exact = table("cubic_array")
    speed.plot(exact["fraction"], exact["speed"], "k-", linewidth=1, label="Stokes flow")
    error.axhline(0, color="black", linewidth=1)
    for size, style in zip(TOLERANCE, "o+", strict=True):
        found = select(results, size=size)
        fractions = [result["fraction"] for result in found]
        speed.plot(
            fractions,
            [r["speed"].mean() for r in found],
            style,
            fillstyle="none",
            label=f"R near {size}",
        )
        errors = [mean_and_error(100 * (r["speed"] / _exact(r) - 1)) for r in found]
        error.errorbar(fractions, [e[0] for e in errors], [e[1] for e in errors], fmt=style)
    speed.set(xlabel="volume fraction", ylabel="speed / $v_0$")
    error.set(xlabel="volume fraction", ylabel="error (%)")
    speed.legend()
    return figure
