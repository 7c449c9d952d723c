"""Bonds and traps: a swimmer of three spheres, Boltzmann's law, the stress, and a sheared chain."""

import itertools
import math
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

import squirm
from squirm.plots import drawing
from squirm.validation import frozen
from squirm.validation.parts import (
    Check,
    Result,
    Row,
    Run,
    below,
    made_by,
    mean_and_error,
    near,
    near_mean,
    select,
)
from squirm.validation.tables import table

RADIUS, SHORT, LONG = 4, 3, 5
STROKE_BOX, QUARTER_STEPS, SAMPLES = (26, 14, 14), 300, 10  # for each cell of radius
STROKES = {  # the arms' lengths after each quarter of a cycle, as shares from short to long
    "square": ((0, 1), (0, 0), (1, 0), (1, 1)),
    "reciprocal": ((0, 1), (0, 0), (0, 1), (1, 1)),
}
TEMPERATURE, THERMAL_STEPS, STIFFNESSES = 1e-4, 6000, (1, 10)
BEADS, CHAIN_BOX, CHAIN_STEPS = 50, (120, 96, 24), 1500


def stroke(_: Path, radius: int, order: str) -> list[Row]:
    """Two cycles, of which the second counts."""
    corners, quarter = np.array(STROKES[order]), QUARTER_STEPS * radius

    def lengthen(sim: squirm.Simulation) -> None:
        number, time = divmod((sim.step + 2) / quarter, 1)
        before, after = corners[int(number) % 4 - 1], corners[int(number) % 4]
        shares = before + (after - before) * (time - math.sin(math.tau * time) / math.tau)
        sim.bonds.length[:] = radius * (SHORT + (LONG - SHORT) * shares)

    beads = [
        squirm.Sphere(radius, np.add(frozen.placement(0), (k * LONG * radius, 0, 0)))
        for k in range(3)
    ]
    sim = squirm.Simulation(
        squirm.Box([side * radius for side in STROKE_BOX], zero_flux=True),
        squirm.Fluid(2.0),
        beads,
        bonds=[squirm.Rod(0, 1), squirm.Rod(1, 2)],
        precision="single",
        callback=lengthen,
    )
    rows = []
    for k in range(8 * SAMPLES + 1):
        sim.run(quarter // SAMPLES * bool(k))
        middle = (sim.particles.position[:, 0].mean() - beads[1].position[0]) / radius
        rows.append({"cycle": k / 4 / SAMPLES, "middle": middle})
    return rows


def boltzmann(_: Path, stiffness: float, seed: int) -> list[Row]:
    """Nine dumbbells and eighteen trapped spheres. Variances are over kT / stiffness."""
    places = [14.0 * np.array(k) + frozen.placement(n) for n, k in enumerate(np.ndindex(3, 3, 4))]
    springs = [
        squirm.Spring(k, k + 1, float(np.linalg.norm(places[k + 1] - places[k])), stiffness)
        for k in range(0, len(places), 4)
    ]
    trapped = [k for k in range(len(places)) if k % 4 > 1]
    sim = squirm.Simulation(
        squirm.Box((42, 42, 56)),
        squirm.Fluid(0.3, temperature=TEMPERATURE),
        [squirm.Sphere(RADIUS, place) for place in places],
        bonds=springs,
        potentials=[squirm.Trap(k, places[k], stiffness) for k in trapped],
        seed=seed,
    )
    sim.run(THERMAL_STEPS // 4)
    rows = []
    for _sample in range(THERMAL_STEPS // 5):
        sim.advance(10)
        x = sim.particles.position
        stretch = np.linalg.norm(x[1::4] - x[::4], axis=1) - sim.bonds.length
        squares = {"spring": np.mean(stretch**2), "trap": np.mean((x - places)[trapped] ** 2)}
        rows.append({key: value * stiffness / TEMPERATURE for key, value in squares.items()})
    return rows


def traction(_: Path, placement: int) -> list[Row]:
    """A stretched dumbbell at a slant between walls."""
    box = squirm.Box((44, 30, 36), (True, True, False))
    ends = frozen.placement(placement) + np.array([(14, 15, 10), (27, 16, 23)])
    sim = squirm.Simulation(
        box,
        squirm.Fluid(1.0),
        [squirm.Sphere(RADIUS, end) for end in ends],
        bonds=[squirm.Spring(0, 1, 10, frozen.SPEED)],
    )
    start = sim.budget()
    sim.run(1500)
    (low, high), end = sim.solids.force[:, 0], sim.budget()
    lost = end.momentum - end.supplied - (start.momentum - start.supplied)
    return [
        {
            "stress": sim.stress()[0, 2] / frozen.SPEED,
            "traction": (low - high) / (2 * box.size[0] * box.size[1]) / frozen.SPEED,
            "lost": np.abs(lost).max() / (sim.step * np.abs(sim.particles.contact_force).max()),
        }
    ]


def folded_chain(corner: np.ndarray) -> tuple[list[squirm.Sphere], list[squirm.Rod | squirm.Bend]]:
    """Five rows of ten beads, in the plane of x and y."""
    rows, columns = np.divmod(np.arange(BEADS), 10)
    places = corner + 10.0 * np.c_[np.where(rows % 2, 9 - columns, columns), rows, 0 * rows]
    rods = [squirm.Rod(k, k + 1) for k in range(BEADS - 1)]
    bends = [squirm.Bend(k, k + 1, k + 2, 0.5) for k in range(BEADS - 2)]
    return [squirm.Sphere(RADIUS, place) for place in places], [*rods, *bends]


def chain(_: Path) -> list[Row]:
    """How each bead moves about the chain's centre, in the box's middle and across its faces."""
    moved = []
    for shift in (0, 0.5):
        beads, bonds = folded_chain(np.array([15.3, 28.2, 12.4]) + shift * np.array(CHAIN_BOX))
        sim = squirm.Simulation(
            squirm.Box(CHAIN_BOX, shear_rate=1e-4), squirm.Fluid(1.0), beads, bonds=bonds
        )
        sim.run(CHAIN_STEPS)
        way = sim.particles.position - [bead.position for bead in beads]
        moved.append(way - way.mean(axis=0))
    return [{"inside": a, "across": b} for a, b in zip(moved[0].flat, moved[1].flat, strict=True)]


def runs(full: bool) -> list[Run]:
    strokes = [(4, "square"), (4, "reciprocal"), *[(6, "square")] * full]
    return [
        *(
            Run(
                stroke,
                {"radius": r, "order": order},
                math.prod(STROKE_BOX) * r**3,
                8 * QUARTER_STEPS * r,
            )
            for r, order in strokes
        ),
        *(
            Run(boltzmann, {"stiffness": k, "seed": seed}, 3e5, 2.25 * THERMAL_STEPS)
            for k in STIFFNESSES
            for seed in range(2 + 4 * full)
        ),
        *(Run(traction, {"placement": k}, 5e4, 1500) for k in range(3)),
        Run(chain, {}, 3 * math.prod(CHAIN_BOX), 2 * CHAIN_STEPS),
    ]


def judge(results: list[Result]) -> list[Check]:
    checks, exact = [], table("three_sphere", stroke="square", short=SHORT)["displacement"][0]
    for r in made_by(results, stroke):
        gained, name = (
            r["middle"][-1] - r["middle"][4 * SAMPLES],
            f"R = {r['radius']}, {r['order']} stroke",
        )
        checks.append(
            near(f"{name}: distance / R", gained, exact, 0.1 if r["radius"] == 4 else 0.05, True)
            if r["order"] == "square"
            else below(f"{name}: distance / the square one's", abs(gained) / exact, 0.05)
        )
    for k, key in itertools.product(STIFFNESSES, ("spring", "trap")):
        if seeds := select(results, stiffness=k):
            blocks = np.concatenate([r[key].reshape(10, -1).mean(axis=1) for r in seeds])
            name = f"{key}, stiffness {k}: variance × k / kT"
            checks.append(near_mean(name, mean_and_error(blocks), 1, 0.05))
    for r in made_by(results, traction):
        name = f"dumbbell between walls, placement {r['placement']}"
        checks.append(near(f"{name}: stress", r["stress"][0], r["traction"][0], 0.01, True))
        checks.append(below(f"{name}: momentum lost / the spring's impulse", r["lost"][0], 1e-12))
    for r in made_by(results, chain):
        differs = math.dist(r["across"], r["inside"]) / math.hypot(*r["inside"])
        checks.append(
            below("a chain across the plane of shear: difference in motion", differs, 0.02)
        )
    return checks


def draw(results: list[Result]) -> Figure:
    figure, (strokes, variances, chains) = drawing.new_figure(1, 3, 13, 3.8)
    for r in made_by(results, stroke):
        strokes.plot(r["cycle"], r["middle"], label=f"R = {r['radius']}, {r['order']}")
        strokes.legend()
    exact = table("three_sphere", stroke="square", short=SHORT)["displacement"][0]
    strokes.plot((1, 2), (exact, 2 * exact), "ko", fillstyle="none")
    for r in made_by(results, boltzmann):
        for key in ("spring", "trap"):
            samples = np.arange(1, len(r.rows) + 1)
            colour = f"C{2 * STIFFNESSES.index(r['stiffness']) + (key == 'trap')}"
            label = None if r["seed"] else f"{key}, k = {r['stiffness']}"
            variances.plot(10 * samples, np.cumsum(r[key]) / samples, colour, label=label)
        variances.legend(fontsize="small")
    for r in made_by(results, chain):
        chains.plot(r["inside"], r["across"] - r["inside"], ".")
    strokes.set(xlabel="cycles", ylabel="mean place / R", title="three spheres; circles are exact")
    variances.set(
        xlabel="steps", ylabel="mean variance × k / kT", ylim=(0.8, 1.2), title="Boltzmann"
    )
    chains.set(xlabel="motion (cells)", ylabel="difference (cells)", title="chain across the plane")
    return figure
