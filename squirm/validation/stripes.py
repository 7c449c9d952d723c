"""The paper's artifact: a small swimmer pumps a momentum that flips from plane to plane."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

import squirm
from squirm.plots import drawing
from squirm.validation.parts import COUPLINGS, Check, Result, Row, Run, above, below, follow

RADIUS, SIDE, SPEED, BETA, THIN_VISCOSITY = 4, 40, 0.01, 5, 1 / 6
EVERY, LIMIT, OBSCURED = 499, 0.005, 1.0
QUICK_STEPS, FULL_STEPS = 40_000, 150_000


def is_finished(rows: list[Row], coupling: str, steps: int) -> bool:
    """Ends early once the stripes are as strong as the swimmer's own flow, soon before a crash.

    Round-off decides when they set in with bounce-back, so a quick run waits for them.
    """
    largest = max(row["staggered"] for row in rows)
    is_waiting = coupling == "bounce-back" and largest <= LIMIT
    return rows[-1]["step"] >= (FULL_STEPS if is_waiting else steps) or largest > OBSCURED


def staggered(
    checkpoint: Path, coupling: str, viscosity: float, steps: int, temperature: float = 0
) -> list[Row]:
    def start() -> squirm.Simulation:
        swimmer = squirm.Squirmer(RADIUS, (SIDE / 2,) * 3, (1, 0, 0), SPEED, BETA)
        return squirm.Simulation(
            squirm.Box((SIDE,) * 3),
            squirm.Fluid(viscosity, temperature=temperature),
            [swimmer],
            coupling=coupling,
        )

    def measure(sim: squirm.Simulation) -> Row:
        alternating = sim.flow.velocity * (-1.0) ** np.moveaxis(np.indices(sim.box.size), 0, -1)
        budget = sim.budget()
        return {
            "step": sim.step,
            "staggered": float(np.abs(alternating[~sim.flow.solid].mean(axis=0)).max() / SPEED),
            "mean_density": budget.mean_density,
            "momentum": float(np.abs(budget.momentum).max()),
        }

    return follow(
        checkpoint, start, EVERY, measure, lambda rows: is_finished(rows, coupling, steps)
    )


def runs(full: bool) -> list[Run]:
    steps = FULL_STEPS if full else QUICK_STEPS
    fluids = [(coupling, THIN_VISCOSITY) for coupling in COUPLINGS]
    fluids += [("multireflection", 0.8), ("multireflection", 2)] if full else []
    return [
        Run(staggered, {"coupling": c, "viscosity": nu, "steps": steps}, 2 * SIDE**3, steps)
        for c, nu in fluids
    ]


def judge(results: list[Result]) -> list[Check]:
    checks = []
    for result in results:
        name, largest = (
            f"{result['coupling']}, viscosity {result['viscosity']:.3g}",
            result["staggered"].max(),
        )
        if result["coupling"] == "bounce-back":
            checks.append(above(f"{name}: stripes / v0", largest, LIMIT))
            continue
        # The limit is for the thin fluid. A thicker fluid keeps more, which must not grow.
        if result["viscosity"] == THIN_VISCOSITY:
            checks.append(below(f"{name}: largest stripes / v0", largest, LIMIT))
        else:
            first, _, last = (part.mean() for part in np.array_split(result["staggered"][1:], 3))
            checks.append(
                below(
                    f"{name}: stripes / v0 in the last third", last, 1.2 * first, "the first third"
                )
            )
        drift = np.abs(result["mean_density"] - 1).max()
        checks.append(below(f"{name}: drift of the mean density", drift, 1e-4))
        checks.append(below(f"{name}: total momentum", result["momentum"].max(), 1e-9))
    return checks


def draw(results: list[Result]) -> Figure:
    figure, (stripes, density) = drawing.new_figure(1, 2, 11, 4)
    for result in results:
        label = f"{result['coupling']}, ν = {result['viscosity']:.3g}"
        stripes.semilogy(result["step"][1:], result["staggered"][1:], label=label)
        density.semilogy(result["step"][1:], np.abs(result["mean_density"][1:] - 1))
    stripes.axhline(LIMIT, color="black", linestyle="--", linewidth=1, label="limit")
    stripes.set(xlabel="step", ylabel="staggered momentum a node / $v_0$")
    density.set(xlabel="step", ylabel="|mean density - 1|")
    stripes.legend(fontsize="small")
    return figure
