"""A periodic suspension of squirmers, followed over time."""

import dataclasses
from pathlib import Path

import numpy as np

import squirm
from squirm.analysis import block_average
from squirm.validation.parts import Result, Row, Run, follow

RADIUS, VISCOSITY, SAMPLE_TIME = 4, 1.2, 0.5  # in R / v0


def swarm(
    checkpoint: Path,
    side: int,
    fraction: float,
    beta: float,
    speed: float,
    start: str,
    time: float,
    seed: int = 1,
) -> list[Row]:
    def begin() -> squirm.Simulation:
        box = squirm.Box((side,) * 3)
        swimmers = squirm.random_squirmers(
            box, RADIUS, speed, beta, volume_fraction=fraction, seed=seed
        )
        if start == "aligned":
            swimmers = [dataclasses.replace(p, direction=(3, 2, 1)) for p in swimmers]
        return squirm.Simulation(box, squirm.Fluid(VISCOSITY), swimmers, precision="single")

    def measure(sim: squirm.Simulation) -> Row:
        u, e = sim.particles.velocity / speed, sim.particles.direction
        return {
            "t": sim.step * speed / RADIUS,
            "count": len(e),
            "order": float(np.linalg.norm(e.mean(axis=0))),
            "forward": (u * e).sum(axis=1).mean(),
            "rms": np.sqrt((u * u).sum(axis=1).mean()),
        }

    every = round(SAMPLE_TIME * RADIUS / speed)
    return follow(checkpoint, begin, every, measure, lambda rows: rows[-1]["t"] >= time)


def plan(side: int, fraction: float, beta: float, speed: float, start: str, time: float) -> Run:
    settings = {"side": side, "fraction": fraction, "beta": beta, "speed": speed}
    cells = side**3 * (1 + 20 * fraction)  # the links set the cost
    return Run(swarm, settings | {"start": start, "time": time}, cells, time * RADIUS / speed)


def late(result: Result, key: str, share: float) -> tuple[float, float]:
    """The mean and its error over the last `share` of a run."""
    return block_average(result[key][round((1 - share) * len(result.rows)) :], blocks=5)
