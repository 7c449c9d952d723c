"""Lees-Edwards shear: does anything show where the plane is?

The fluid starts up, two spheres pass and a spheroid tumbles, on the plane and in mid-box. A dense
suspension must stay uniform.
"""

import math
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

import squirm
from squirm.plots import drawing
from squirm.validation.parts import (
    Check,
    Result,
    Row,
    Run,
    above,
    below,
    follow,
    made_by,
    near,
    select,
)

RADIUS, VISCOSITY, RATE, SIZE, ASPECT = 4, 1.2, 1e-3, (48, 40, 32), 2
PAIR_RATE, PAIR_SIZE = 2.5e-4, (40, 32, 20)  # the lattice's own errors grow with the jump
HEIGHTS = {"plane": 0, "middle": 0.5}
DENSE_SIDE, DENSE_FRACTION, DENSE_RATE, DENSE_VISCOSITY = 32, 0.4, 1e-3, 0.2


def start_up(_: Path, viscosity: float) -> list[Row]:
    height, jump, rows = 96, 0.03, []
    sim = squirm.Simulation(squirm.Box((5, height, 3)), squirm.Fluid(viscosity))
    sim.shear_rate = jump / height
    y, k = (np.arange(height) + 0.5) / height, np.arange(1, 200)[:, None]
    for time in (0.005, 0.02, 0.08):  # in height² / ν
        sim.run(round(time * height**2 / viscosity) - sim.step)
        decay = np.exp(-viscosity * (2 * np.pi * k / height) ** 2 * sim.step)
        exact = y - 0.5 + (decay * np.sin(2 * np.pi * k * y) / (np.pi * k)).sum(axis=0)
        found = sim.flow.velocity[0, :, 0, 0] / jump
        rows += [{"y": a, "u": b, "exact": c} for a, b, c in zip(y, found, exact, strict=True)]
    return rows


def _sheared(
    size: tuple[int, ...], rate: float, particles: list, viscosity: float = VISCOSITY
) -> squirm.Simulation:
    box = squirm.Box(size, shear_rate=rate)
    return squirm.Simulation(box, squirm.Fluid(viscosity), particles, precision="single")


def passing(checkpoint: Path, place: str) -> list[Row]:
    height = 0.3 + HEIGHTS[place] * PAIR_SIZE[1]
    spheres = [squirm.Sphere(RADIUS, (24 - 7 * s, height + 2 * s, 16.2)) for s in (1, -1)]

    def measure(sim: squirm.Simulation) -> Row:
        x, y, _ = np.subtract(*sim.particles.position) / RADIUS
        spin = sim.particles.angular_velocity[:, 2].mean() / PAIR_RATE
        viscosity = sim.stress()[0, 1] / (VISCOSITY * PAIR_RATE)
        return {"x": x, "y": y, "spin": spin, "viscosity": viscosity}

    def start() -> squirm.Simulation:
        return _sheared(PAIR_SIZE, PAIR_RATE, spheres)

    return follow(checkpoint, start, 50, measure, lambda rows: len(rows) > 480)


def tumbling(checkpoint: Path, place: str) -> list[Row]:
    body = squirm.Spheroid(RADIUS, ASPECT, (24, 0.3 + HEIGHTS[place] * SIZE[1], 16.2), (-1, 1, 0))

    def measure(sim: squirm.Simulation) -> Row:
        x, y, _ = sim.particles.direction[0]
        return {"strain": sim.step * RATE, "angle": math.atan2(x, y) % (2 * math.pi)}

    def is_done(rows: list[Row]) -> bool:
        return math.pi < rows[-1]["angle"] < 1.5 * math.pi or rows[-1]["strain"] > 20

    return follow(checkpoint, lambda: _sheared(SIZE, RATE, [body]), 25, measure, is_done)


def dense(checkpoint: Path, strain: int) -> list[Row]:
    box = squirm.Box((DENSE_SIDE,) * 3, shear_rate=DENSE_RATE)

    def start() -> squirm.Simulation:
        places = squirm.random_squirmers(box, RADIUS, 0, volume_fraction=DENSE_FRACTION)
        spheres = [squirm.Sphere(RADIUS, p.position) for p in places]
        return _sheared(tuple(box.size), DENSE_RATE, spheres, DENSE_VISCOSITY)

    def measure(sim: squirm.Simulation) -> Row:
        places = sim.particles.position
        apart = box.nearest_image(places[:, None] - places, sim.shear_offset)
        distances = np.linalg.norm(apart, axis=2)[np.triu_indices(len(places), 1)]
        filled, flow = sim.flow.solid.mean(axis=(0, 2)), sim.flow.velocity[..., 0].mean(axis=(0, 2))
        row = {"gap": distances.min() - 2 * RADIUS}
        row |= {f"filled{y}": value for y, value in enumerate(filled)}
        return row | {f"u{y}": value / box.jump for y, value in enumerate(flow)}

    every = round(0.05 / DENSE_RATE)
    return follow(checkpoint, start, every, measure, lambda rows: len(rows) > strain / 0.05)


def runs(full: bool) -> list[Run]:
    strain = 100  # at either size, since at 20 the sampling error alone is as large as the limit
    return [
        *(Run(start_up, {"viscosity": viscosity}, 1440, 7000) for viscosity in (0.1, 0.3)),
        *(
            Run(kind, {"place": p}, math.prod(SIZE), 9000)
            for kind in (passing, tumbling)
            for p in HEIGHTS
        ),
        Run(dense, {"strain": strain}, 9 * DENSE_SIDE**3, strain / DENSE_RATE),
    ]


def _period(result: Result) -> float:
    """From pointing up to pointing down is half a turn."""
    ends = np.interp([2 * np.pi, 3 * np.pi], np.unwrap(result["angle"]), result["strain"])
    return 2 * float(ends[1] - ends[0])


def _profiles(result: Result) -> tuple[np.ndarray, np.ndarray]:
    """The volume fraction, and the flow's deviation over the jump, for each time and height."""
    filled, flow = (
        np.transpose([result[f"{k}{y}"] for y in range(DENSE_SIDE)]) for k in ("filled", "u")
    )
    return filled, flow - (np.arange(DENSE_SIDE) + 0.5) / DENSE_SIDE + 0.5


def _judge_dense(result: Result) -> list[Check]:
    filled, flow = (values.mean(axis=0) for values in _profiles(result))
    name, at_plane = f"strain {result['strain']}", filled[np.arange(-RADIUS, RADIUS)].mean()
    return [
        above(f"{name}: least gap", result["gap"].min(), 0, "no overlap"),
        near(f"{name}: volume fraction within R of the plane", at_plane, filled.mean(), 0.03, True),
        below(f"{name}: largest deviation of the flow / jump", np.abs(flow).max(), 0.02),
        below(f"{name}: slip at the plane / jump", abs(flow[0] - flow[-1]), 0.005),
    ]


def judge(results: list[Result]) -> list[Check]:
    checks = [
        below(
            f"start-up at ν = {r['viscosity']}: error / jump",
            np.abs(r["u"] - r["exact"]).max(),
            1e-3,
        )
        for r in made_by(results, start_up)
    ]
    for plane in select(made_by(results, passing), place="plane"):
        for middle in select(made_by(results, passing), place="middle"):
            for key, dilute in (("spin", 0), ("viscosity", 1)):
                means = (r[key][1:].mean() - dilute for r in (plane, middle))
                name = f"two spheres on the plane: {key}" + " less the fluid's" * dilute
                checks.append(near(name, next(means), next(means), 0.01, relative=True))
            apart = np.hypot(plane["x"] - middle["x"], plane["y"] - middle["y"])
            error = (apart / np.hypot(middle["x"], middle["y"])).max()
            checks.append(below("their path's error / their distance", error, 0.01))
    jeffery = 2 * math.pi * (ASPECT + 1 / ASPECT)
    for r in made_by(results, tumbling):
        checks.append(near(f"period × rate, {r['place']}", _period(r), jeffery, 0.03, True))
    return checks + [check for r in made_by(results, dense) for check in _judge_dense(r)]


def draw(results: list[Result]) -> Figure:
    figure, (fluid, paths, profile) = drawing.new_figure(1, 3, 13, 3.8)
    for r in made_by(results, start_up)[:1]:
        for y, found, exact in zip(
            *(r[k].reshape(3, -1) for k in ("y", "u", "exact")), strict=True
        ):
            fluid.plot(y, exact, "k", y, found, ".", linewidth=1)
    for r, style in zip(made_by(results, passing), ("-", "--"), strict=False):
        paths.plot(r["x"], r["y"], style, label=r["place"])
        paths.legend()
    for r in made_by(results, dense):
        filled, flow = (np.roll(values.mean(axis=0), DENSE_SIDE // 2) for values in _profiles(r))
        heights = (np.arange(DENSE_SIDE) + 0.5 - DENSE_SIDE / 2) / RADIUS
        profile.plot(heights, filled, label="volume fraction")
        profile.plot(heights, flow, label="deviation of the flow / jump")
        profile.legend()
    fluid.set(xlabel="y / height", ylabel="u / jump", title="start-up: lines are exact")
    paths.set(xlabel="Δx / R", ylabel="Δy / R", title="two spheres pass")
    profile.set(xlabel="height above the plane / R", title="a dense suspension")
    return figure
