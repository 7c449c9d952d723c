"""What bonds, a solute, a viscosity law and tracers add to a run."""

import functools
import importlib.util
import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy.spatial import cKDTree

import squirm
from squirm.bench import cases
from squirm.bench.figure import Figure
from squirm.bench.processes import probe
from squirm.bench.timing import cost_ratio

CUBE, SMALL, STEPS = (160, 160, 160), (32, 32, 32), 6
SIGMA = 8 / 2 ** (1 / 6)  # whose well is at contact
SOLUTE = squirm.Solute(0.15, decay=0.002)  # in one sweep a step


def _cost(sim: squirm.Simulation, plain: squirm.Simulation, steps: int = STEPS) -> float:
    return 100 * cost_ratio(
        functools.partial(sim.advance, steps), functools.partial(plain.advance, steps)
    )


def _like(plain: squirm.Simulation, particles: list[Any], **options: Any) -> squirm.Simulation:
    sim = squirm.Simulation(plain.box, plain.fluid, particles, **options)
    sim.run(cases.FLOW_STEPS)
    return sim


def _springs(box: squirm.Box, particles: list[Any]) -> list[squirm.Spring]:
    """From each to its nearest neighbour, at rest."""
    places = box.wrap(np.array([p.position for p in particles]))
    lengths, others = cKDTree(places, boxsize=box.size).query(places, 2)
    return [squirm.Spring(k, int(others[k, 1]), lengths[k, 1], 0.01) for k in range(len(places))]


def _added_bytes(name: str) -> float:
    few, many = (
        [probe("lone_with", side, k)["peak_bytes"] for k in ("", name)] for side in (100, 200)
    )
    return float(np.diff(many)[0] - np.diff(few)[0]) / (200**3 - 100**3)


def bonds() -> Iterator[Figure]:
    plain, swimmers = cases.settled(), cases.settled_swimmers()
    attraction = [squirm.LennardJones(SIGMA, 0.01, 2.5 * SIGMA)]
    for name, options in (
        ("Lennard-Jones to 2.5 σ", {"potentials": attraction}),
        ("a spring for each particle", {"bonds": _springs(plain.box, swimmers)}),
    ):
        yield Figure(
            name, _cost(_like(plain, swimmers, **options), plain), "% of a step", at_most=110
        )
    sims = []
    for counts in ((2, 1, 1), (5, 2, 2)):
        box, swimmers = squirm.Box([64 * k for k in counts]), cases.settled_swimmers(counts=counts)
        joints: Any = {"bonds": _springs(box, swimmers), "potentials": attraction}
        sims.append(squirm.Simulation(box, plain.fluid, swimmers, **joints))
        sims[-1].run(cases.FLOW_STEPS)
    yield Figure(
        "10 times the particles and bonds", _cost(sims[1], sims[0]) / 100, "times", at_most=12
    )


def solute() -> Iterator[Figure]:
    for name, target, plain in (
        ("one phoretic sphere", 55, cases.lone(CUBE)),
        ("phoretic suspension", 50, cases.settled()),
    ):
        state = plain.particles
        swimmers = [
            squirm.Phoretic(r, x, -e, 0.01, 60 * speed, 0, velocity=u)
            for r, x, e, u, speed in zip(
                state.radius,
                state.position,
                state.direction,
                state.velocity,
                state.b1 / 1.5,
                strict=True,
            )
        ]
        sim = _like(plain, swimmers, solute=SOLUTE)
        yield Figure(f"speed of {name}", 1e4 / _cost(sim, plain), "% of squirmers'", target)
    yield Figure("memory of a solute", _added_bytes("solute"), "bytes a cell", at_most=48)


def thinning() -> Iterator[Figure]:
    plain, sim = cases.lone(CUBE), cases.lone(CUBE, viscosity=cases.LAW)
    yield Figure("speed with a Carreau law", 1e4 / _cost(sim, plain), "% of Newtonian", 50)
    if importlib.util.find_spec("lbmpy"):
        from squirm.bench.lbmpy_kernels import carreau_kernel

        theirs = carreau_kernel(CUBE[0], cases.LAW)
        gain = cost_ratio(lambda: theirs(STEPS), lambda: sim.advance(STEPS))
        yield Figure("the same against lbmpy's kernel", gain, "times as fast", 1)
    yield Figure(
        "memory of a law", math.floor(_added_bytes("law") + 0.5), "bytes a cell", at_most=8
    )


def tracers() -> Iterator[Figure]:
    points = np.random.default_rng(0).random((10, 3)) * SMALL
    plain, probed = (
        cases.lone(SMALL, 4, callback=k) for k in (None, lambda sim: sim.flow.at(points))
    )
    yield Figure(
        "32 x 32 x 32, ten probes in every step",
        _cost(probed, plain, 500),
        "% of a step",
        at_most=150,
    )
    plain = cases.settled()
    sim = _like(plain, cases.settled_swimmers(), tracers=squirm.Tracers(count=100_000))
    yield Figure("100,000 tracers", _cost(sim, plain), "% of a step", at_most=125)
