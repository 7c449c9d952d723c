"""Stresslets, power and viscosity: of a lone swimmer, cubic arrays, hard spheres, and at walls."""

import math
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

import squirm
from squirm.plots import drawing
from squirm.validation import frozen
from squirm.validation.frozen import SPEED
from squirm.validation.parts import (
    Check,
    Result,
    Row,
    Run,
    follow,
    made_by,
    mean_and_error,
    near,
    near_mean,
)
from squirm.validation.spheroid import ALONG, VISCOSITY, mark_aspects, semi_axes, steps_for
from squirm.validation.tables import table

LONE = {"stresslet": {4: 0.03, 8: 0.02}, "power1": {4: 0.06, 8: 0.03}, "power2": {4: 0.06, 8: 0.03}}
ARRAY_KEYS, FRACTIONS = ("stresslet", "alpha", "beta"), (0.05, 0.1, 0.2, 0.3)
RATE, STEPS, COUNT, FLOW = SPEED / 30, 400, 40, 0.02


def _side(aspect: float, least: int) -> int:
    return round(max(10 * least, 4.5 * semi_axes(aspect, least)[1]))


def lone(_: Path, aspect: float, least: int, placements: int) -> list[Row]:
    """In the table's units. Along this direction the images' strain cancels to first order."""
    radius, side, rows = semi_axes(aspect, least)[0], _side(aspect, least), []
    for place in map(frozen.placement, range(placements)):
        row = {}
        for mode, b1, b2 in ((1, SPEED, 0), (2, 0, SPEED)):
            swimmer = squirm.Squirmer(radius, place.tolist(), ALONG, b1=b1, b2=b2, aspect=aspect)
            box = squirm.Box((side,) * 3)
            state = frozen.settled(box, VISCOSITY, [swimmer], steps_for(side)).particles
            row[f"power{mode}"] = state.power[0] / (VISCOSITY * radius * SPEED**2)
        stresslet = ALONG @ state.stresslet[0] @ ALONG / (VISCOSITY * radius**2 * SPEED)
        rows.append(row | {"stresslet": stresslet})
    return rows


def carried(_: Path) -> list[Row]:
    """How much a uniform flow changes the whole tensor, less the change of direction."""
    means = []
    for flow in ((0, 0, 0), (0.8 * FLOW, 0.6 * FLOW, 0)):
        swimmer = squirm.Squirmer(4, (1, 2, 3), ALONG, 0.002, -5, velocity=flow)
        sim = squirm.Simulation(squirm.Box((32,) * 3), squirm.Fluid(1.2, velocity=flow), [swimmer])
        sim.run(STEPS)
        means.append(np.zeros((3, 3)))
        for _sample in range(200):
            sim.run(7)
            e, size = sim.particles.direction[0], 4 / 3 * math.pi * 1.2 * 16 * sim.particles.b2[0]
            means[-1] += (sim.particles.stresslet[0] / size - 3 * np.outer(e, e)) / 200
    return [{"change": float(np.linalg.norm(means[1] - means[0]) / math.sqrt(6))}]


def _viscosity(size: tuple[int, ...], radius: float, centres: np.ndarray) -> float:
    box, spheres = squirm.Box(size, shear_rate=RATE), [squirm.Sphere(radius, x) for x in centres]
    return frozen.settled(box, 1.0, spheres, STEPS).stress()[0, 1] / RATE


def array(_: Path, fraction: float) -> list[Row]:
    """Shear stretches an array along its axes if they lie at 45°, in a cell of two spheres."""
    side, diagonal = (17, 24) if fraction < 0.2 else (12, 17)
    radius, rows = side * (3 * fraction / (4 * math.pi)) ** (1 / 3), []
    turned_radius = radius * (diagonal**2 / (2 * side**2)) ** (1 / 3)
    for place in map(frozen.placement, range(8)):
        swimmer = squirm.Squirmer(radius, place.tolist(), (1, 0, 0), b2=SPEED)
        state = frozen.settled(squirm.Box((side,) * 3), 1.0, [swimmer], STEPS).particles
        pair = place + np.array([(0, 0, 0), (diagonal / 2, diagonal / 2, 0)])
        rows.append(
            {
                "stresslet": state.stresslet[0, 0, 0] / (8 * math.pi / 3 * radius**2 * SPEED),
                "alpha": _viscosity((diagonal, diagonal, side), turned_radius, pair),
                "beta": _viscosity((side,) * 3, radius, place[None]),
            }
        )
    return rows


def hard_spheres(_: Path, fraction: float, samples: int) -> list[Row]:
    side, radius = frozen.cube_of(COUNT, fraction, 4)
    box = squirm.Box((side,) * 3)
    return [
        {
            "viscosity": _viscosity(
                (side,) * 3, radius, frozen.hard_spheres(box, radius, COUNT, seed)
            )
        }
        for seed in range(samples)
    ]


def between_walls(checkpoint: Path, samples: int) -> list[Row]:
    """Weak pullers in contact with each other and with sliding walls."""
    box, speed = squirm.Box((30, 28, 32), (True, True, False)), 0.02

    def start() -> squirm.Simulation:
        swimmers = squirm.random_squirmers(box, 4, 0.002, 1, volume_fraction=0.3)
        walls = [squirm.Wall("z", "low", (-speed, 0, 0)), squirm.Wall("z", "high", (speed, 0, 0))]
        sim = squirm.Simulation(box, squirm.Fluid(1.2), swimmers, walls)
        sim.run(STEPS)
        return sim

    def measure(sim: squirm.Simulation) -> Row:
        low, high = sim.solids.force[:, 0] / (box.size[0] * box.size[1])
        return {"stress": sim.stress()[0, 2], "force": (low - high) / 2}

    return follow(checkpoint, start, 11, measure, lambda rows: len(rows) >= samples)


def runs(full: bool) -> list[Run]:
    planned, samples = [], 16
    for aspect in table("spheroids")["aspect"].tolist():
        for least in (4, 8):
            if full or aspect == 1 or (aspect, least) in ((0.5, 4), (2, 4)):
                side, placements = _side(aspect, least), 4 if least == 4 else 1
                settings = {"aspect": aspect, "least": least, "placements": placements}
                planned.append(Run(lone, settings, side**3, 2 * placements * steps_for(side)))
    planned += [Run(array, {"fraction": f}, 40_000, 8 * STEPS) for f in FRACTIONS]
    planned += [
        Run(hard_spheres, {"fraction": f, "samples": samples}, 250_000, samples * STEPS)
        for f in table("hard_spheres")["fraction"].tolist()
    ]
    walls = Run(between_walls, {"samples": 200}, 200_000, 2600)
    return [*planned, Run(carried, {}, 2 * 32**3, 3600), walls]


def _exact_in_array(fraction: float, key: str) -> float:
    return table("cubic_array", fraction=fraction)[key][0] + (key != "stresslet")


def judge(results: list[Result]) -> list[Check]:
    checks = [
        near(
            f"aspect {r['aspect']:.3g}, least semi-axis {r['least']}: {key}",
            r[key].mean(),
            table("spheroids", aspect=r["aspect"])[key][0],
            limits[r["least"]],
            relative=True,
        )
        for r in made_by(results, lone)
        for key, limits in LONE.items()
    ]
    for r in made_by(results, array):
        for key in ARRAY_KEYS:
            name = f"array at {r['fraction']}: {key if key == 'stresslet' else f'1 + {key}'}"
            exact = _exact_in_array(r["fraction"], key)
            checks.append(near_mean(name, mean_and_error(r[key]), exact, 0.03))
    for r in made_by(results, hard_spheres):
        name = f"hard spheres at {r['fraction']}: viscosity"
        exact = table("hard_spheres", fraction=r["fraction"])["viscosity"][0]
        checks.append(near_mean(name, mean_and_error(r["viscosity"]), exact, 0.04))
    for r in made_by(results, carried):
        checks.append(near(f"change of the stresslet in a flow of {FLOW}", r["change"][0], 0, 0.02))
    for r in made_by(results, between_walls):
        ratio = r["stress"].mean() / r["force"].mean()
        checks.append(near("mean stress / the walls' force per area", ratio, 1, 0.01))
    return checks


def draw(results: list[Result]) -> Figure:
    figure, (alone, crowds) = drawing.new_figure(1, 2, 11, 4.2)
    exact = table("spheroids")
    for index, key in enumerate(LONE):
        alone.loglog(exact["aspect"], exact[key], f"C{index}", linewidth=1, label=key)
        for r in made_by(results, lone):
            style = f"C{index}{'o' if r['least'] == 4 else '+'}"
            alone.plot(r["aspect"], r[key].mean(), style, fillstyle="none")
    for index, key in enumerate(ARRAY_KEYS):
        label = "array: " + "1 + " * (key != "stresslet") + key
        line = [_exact_in_array(f, key) for f in FRACTIONS]
        crowds.plot(FRACTIONS, line, f"C{index}", linewidth=1, label=label)
        for r in made_by(results, array):
            crowds.plot(r["fraction"], r[key].mean(), f"C{index}o", fillstyle="none")
    exact = table("hard_spheres")
    crowds.plot(exact["fraction"], exact["viscosity"], "C3", linewidth=1, label="hard spheres")
    for r in made_by(results, hard_spheres):
        crowds.errorbar(r["fraction"], *mean_and_error(r["viscosity"]), fmt="C3o", fillstyle="none")
    mark_aspects(alone)
    alone.set(xlabel="aspect", title="a lone swimmer: R = 4 (o) and 8 (+)")
    crowds.set(xlabel="volume fraction", ylabel="over the dilute value", title="lines are exact")
    alone.legend(fontsize="small")
    crowds.legend(fontsize="small")
    return figure
