"""The flow between the nodes, and the tracers that it carries."""

import itertools
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from scipy.spatial import cKDTree

import squirm
from squirm.analysis import theory
from squirm.model.spheroids import even_points
from squirm.plots import drawing
from squirm.validation import frozen
from squirm.validation.parts import Check, Result, Row, Run, below, made_by, near
from squirm.validation.tables import table

SHELLS = (1.02, 1.1, 1.25, 1.5, 2, 3)
SHIFT_RADIUS, SHIFT_SIDES, SHIFT_SPEED, HALF_WAY = 6, (18, 18, 28), 0.01, 5
TRACERS, LAYERS = 100_000, np.linspace(0, 2, 9)


def probe(_: Path, beta: float, placement: int) -> list[Row]:
    """In each shell, the root mean square error over that of the exact flow."""
    radius, box, centre = 4, squirm.Box((48, 48, 48)), 24 + frozen.placement(placement)
    heading = even_points(7)[placement + 1]
    swimmer = squirm.Squirmer(radius, centre, heading.tolist(), frozen.SPEED, beta)
    sim, b1 = frozen.settled(box, 1.2, [swimmer], 1200), 1.5 * frozen.SPEED
    nodes = np.moveaxis(np.indices(box.size), 0, -1) + 0.5 - centre
    distances, velocity = np.linalg.norm(nodes, axis=-1) / radius, sim.flow.velocity

    def error(r: np.ndarray, found: np.ndarray) -> float:
        exact = theory.periodic_flow(r, box.size, radius, heading, b1, beta * b1)
        return float(np.linalg.norm(found - exact) / np.linalg.norm(exact))

    rows = []
    for low, high in itertools.pairwise(SHELLS):
        points = even_points(600) * radius * np.resize(np.linspace(low, high, 11), (600, 1))
        is_in = (low <= distances) & (distances < high)
        errors = error(points, sim.flow.at(centre + points)), error(nodes[is_in], velocity[is_in])
        rows.append({"low": low, "high": high, "probed": errors[0], "nodes": errors[1]})
    return rows


def shift(_: Path, beta: float) -> list[Row]:
    """Four tracers at each distance from the path. Far ones show the backflow of the images."""
    box = squirm.Box([SHIFT_RADIUS * side for side in SHIFT_SIDES], zero_flux=True)
    middle, rhos = (
        np.divide(box.size, 2) + frozen.placement(0),
        table("tracer_shift", beta=beta)["rho"],
    )
    outward = np.array([(np.cos(t), np.sin(t), 0) for t in 0.4 + np.pi / 2 * np.arange(4)])
    starts = middle + SHIFT_RADIUS * rhos[:, None, None] * outward
    start = middle - (0, 0, HALF_WAY * SHIFT_RADIUS)
    sim = squirm.Simulation(
        box,
        squirm.Fluid(2.0),
        [squirm.Squirmer(SHIFT_RADIUS, start, (0, 0, 1), SHIFT_SPEED, beta)],
        tracers=squirm.Tracers(starts.reshape(-1, 3)),
        precision="single",
    )
    while sim.particles.position[0, 2] < middle[2] + HALF_WAY * SHIFT_RADIUS:
        sim.advance(10)
    moves = (sim.tracers.position.reshape(starts.shape) - starts) / SHIFT_RADIUS
    return [
        {"rho": rho, "d_rho": (move * outward).sum(axis=1).mean(), "d_z": move[:, 2].mean()}
        for rho, move in zip(rhos, moves, strict=True)
    ]


def mix(_: Path, beta: float, diffusivity: float) -> list[Row]:
    """After 20 R / v0 at a volume fraction of 0.3.

    Tracers in each layer, over an even scatter's.
    """
    side, radius = frozen.cube_of(40, 0.3, 4)
    box, speed = squirm.Box([side] * 3), 0.02
    sim = squirm.Simulation(
        box,
        squirm.Fluid(1.0),
        squirm.random_squirmers(box, radius, speed, beta, count=40, seed=2),
        tracers=squirm.Tracers(count=TRACERS, diffusivity=diffusivity),
    )
    sim.run(round(20 * radius / speed))
    tree, even = cKDTree(sim.particles.position_in_box, boxsize=side), np.random.default_rng(0)
    gaps, scattered = (
        tree.query(points)[0] - radius
        for points in (sim.tracers.position_in_box, side * even.random((10 * TRACERS, 3)))
    )
    shares = [np.histogram(k, LAYERS)[0] / (k > 0).sum() for k in (gaps, scattered)]
    return [
        {"gap": gap, "found": found, "even": even, "inside": (gaps < 0).sum()}
        for gap, found, even in zip(LAYERS[1:] - LAYERS[1] / 2, *shares, strict=True)
    ]


def runs(full: bool) -> list[Run]:
    crowds = [(-3, 0), (0, 0), (3, 0), (-3, 0.01)][: 4 if full else 1]
    return [
        *(Run(probe, {"beta": b, "placement": k}, 1e5, 1200) for k, b in enumerate((0, -3, 3))),
        *(Run(shift, {"beta": b}, 2e6, 6000) for b in (-1, 0)[: 1 + full]),
        *(Run(mix, {"beta": b, "diffusivity": d}, 2e6, 4000) for b, d in crowds),
    ]


def judge(results: list[Result]) -> list[Check]:
    checks = []
    for r in made_by(results, probe):
        name = f"β = {r['beta']}: error of the probed flow less the nodes', in the worst shell"
        checks.append(below(name, (r["probed"] - r["nodes"]).max(), 0.01))
    for r in made_by(results, shift):
        for row, exact in zip(r.rows, table("tracer_shift", beta=r["beta"]), strict=True):
            for key in ("d_rho", "d_z"):
                name = f"β = {r['beta']}, from {row['rho']} R: {key} / R"
                checks.append(near(name, row[key], exact[key], max(0.05, 0.05 * abs(exact[key]))))
    for r in made_by(results, mix):
        name, is_near = f"crowd, β = {r['beta']}, D = {r['diffusivity']}", r["gap"] < 1
        near_share, even = (r[key][is_near].sum() for key in ("found", "even"))
        density = near_share / even / ((1 - near_share) / (1 - even))
        checks.append(below(f"{name}: tracers inside", r["inside"][0], 1))
        checks.append(near(f"{name}: density within a cell / the bulk's", density, 1, 0.1))
    return checks


def draw(results: list[Result]) -> Figure:
    figure, (errors, shifts, layers) = drawing.new_figure(1, 3, 13, 3.8)
    for k, r in enumerate(made_by(results, probe)):
        errors.plot((r["low"] + r["high"]) / 2, r["probed"], f"C{k}o-", label=f"β = {r['beta']}")
        errors.plot((r["low"] + r["high"]) / 2, r["nodes"], f"C{k}:")
        errors.legend()
    for r in made_by(results, shift):
        shifts.plot(r["rho"], table("tracer_shift", beta=r["beta"])["d_z"], "k")
        shifts.plot(r["rho"], r["d_z"], "o", label=f"β = {r['beta']}")
        shifts.legend()
    for r in made_by(results, mix):
        label = f"β = {r['beta']}, D = {r['diffusivity']}"
        layers.plot(r["gap"], r["found"] / r["even"], "o-", label=label)
        layers.legend()
    errors.set(xlabel="r / R", ylabel="relative error", title="probes; dotted are the nodes")
    shifts.set(xlabel="distance from the path / R", ylabel="shift / R", title="lines are exact")
    layers.set(xlabel="gap (cells)", ylabel="density / mean", title="tracers in a crowd")
    return figure
