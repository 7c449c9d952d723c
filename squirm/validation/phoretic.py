"""Phoretic spheres: alone, near a wall, in a gradient and in a crowd. Speeds are over A M / D."""

import math
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

import squirm
from squirm.plots import drawing
from squirm.validation import frozen
from squirm.validation.parts import Check, Result, Row, Run, below, made_by, near, select
from squirm.validation.tables import table

DIFFUSIVITY, ACTIVITY, SIDE, SAMPLES = 0.15, 0.01, 10, 100
FASTEST = 0.02  # of a half cap, in cells a step
HEADING: Any = np.array([6, 3, 2]) / 7
LIMITS = {  # for each radius
    "speed": {4: 0.03, 8: 0.015},
    "swing": {4: 0.04, 8: 0.02},
    "b2": {4: 0.06, 8: 0.04},
    "rest": {4: 0.003, 8: 0.001},
    "wall": {4: 0.03, 8: 0.015},
}
FREE_SPEED_AT_20 = 0.0571  # of a uniform sphere, with κ = 0.5 and Pe = 20
SQUARE_SUM = 9.0336  # of 1 / r³ over a square lattice
CAPS = {"cap_away": (0, 0, 1), "cap_facing": (0, 0, -1), "parallel": (1, 0, 0)}


def _lone(
    radius: int,
    kappa: float,
    peclet: float,
    cap: float,
    sides: Any,
    start: Any = 0.0,
    diffusivity: float = DIFFUSIVITY,
) -> squirm.Simulation:
    mobility = peclet * diffusivity**2 / (ACTIVITY * radius)
    place = np.multiply(sides, radius) / 2 + frozen.placement(0)
    sim = squirm.Simulation(
        squirm.Box(np.multiply(sides, radius), zero_flux=True),
        squirm.Fluid(radius / 4),
        [squirm.Phoretic(radius, place, HEADING, ACTIVITY, mobility, cap)],
        solute=squirm.Solute(diffusivity, start, decay=diffusivity * (kappa / radius) ** 2),
        precision="single",
    )
    sim.notes["unit"] = abs(ACTIVITY * mobility / diffusivity)
    return sim


def _speeds(sim: squirm.Simulation, settling: float, steps: float) -> list[Row]:
    sim.run(round(settling))
    rows = []
    for _ in range(SAMPLES):
        sim.advance(math.ceil(steps / SAMPLES))
        velocity = sim.particles.velocity[0] / sim.notes["unit"]
        along = -velocity @ sim.particles.direction[0]
        rows.append({"step": sim.step, "along": along, "speed": math.hypot(*velocity)})
    return rows


def _diffusion_time(radius: int) -> float:
    return radius**2 / DIFFUSIVITY


def janus(_: Path, radius: int, peclet: float) -> list[Row]:
    """With κ = 1, while it crosses a cell and a half or more."""
    per_diffusivity = 0.2 * abs(peclet) / radius  # about its speed
    diffusivity = min(DIFFUSIVITY, FASTEST / per_diffusivity)
    sim = _lone(radius, 1, peclet, 0, [SIDE] * 3, diffusivity=diffusivity)
    return _speeds(
        sim, 4 * radius**2 / diffusivity, max(1.5 / (per_diffusivity * diffusivity), 400)
    )


def small_cap(_: Path, radius: int, cap: float) -> list[Row]:
    """With κ = 1 and no advection. B2 is read from its stresslet, beside a squirmer's."""
    sim, steps = _lone(radius, 1, 1e-5, cap, [SIDE] * 3), round(5 * _diffusion_time(radius))
    speed = -sim.notes["unit"] * (1 - cap**2) / 4 * 4 / 5
    beta = 10 * cap / 3 * (21 / 23) / (4 / 5)
    twin = squirm.Squirmer(radius, sim.particles.position[0], -HEADING, -speed, -beta)
    other = frozen.settled(sim.box, radius / 4, [twin], steps // 2)
    sim.run(steps)
    own, exact = (HEADING @ k.particles.stresslet[0] @ HEADING for k in (sim, other))
    return [{"speed": sim.particles.velocity[0] @ HEADING / speed, "b2": own / exact}]


def uniform(_: Path, radius: int, peclet: float) -> list[Row]:
    """With κ = 0.5. A cloud behind it gives it a first push."""
    sides, is_fast = (18 if peclet > 15 else 12, 12, 12), peclet > 5

    def cloud(x: np.ndarray, y: np.ndarray, z: np.ndarray) -> np.ndarray:
        x, y, z = (k / radius - side / 2 for k, side in zip((x, y, z), sides, strict=True))
        spread = (x + 1.5) ** 2 + (y + 0.4) ** 2 + (z + 0.2) ** 2
        return is_fast * 0.3 * ACTIVITY * radius / DIFFUSIVITY * np.exp(-spread / 4)

    sim = _lone(radius, 0.5, peclet, -1, sides, cloud)
    return _speeds(sim, 0, _uniform_steps(radius, peclet))


def _uniform_steps(radius: int, peclet: float) -> float:
    return _diffusion_time(radius) * (8 if peclet < 5 else 32 if peclet > 15 else 60)


def raised(_: Path, level: float) -> list[Row]:
    """No decay, and a start at `level` × A R / D."""
    sim = _lone(4, 0, 1, 0, [SIDE] * 3, level * ACTIVITY * 4 / DIFFUSIVITY)
    return _speeds(sim, 1500, 1000)


def at_wall(_: Path, radius: int, height: float, cap: str) -> list[Row]:
    """The far wall takes the solute up. The gradient of the periodic images is taken off."""
    side, top, mobility = 12 * radius, 9 * radius, frozen.SPEED * DIFFUSIVITY / ACTIVITY
    place = (*(side / 2 + frozen.placement(1)[:2]), height * radius)
    slope = 2 * np.pi * radius**2 * ACTIVITY / (DIFFUSIVITY * side**2)
    sim = frozen.settled(
        squirm.Box((side, side, top), (True, True, False)),
        radius / 4,
        [squirm.Phoretic(radius, place, CAPS[cap], ACTIVITY, mobility, 0)],
        round(8 * _diffusion_time(radius)),
        solute=squirm.Solute(
            DIFFUSIVITY,
            lambda x, y, z: slope * (top - np.maximum(z, place[2])),
            values={"z high": 0},
        ),
    )
    along, _across, normal = sim.particles.velocity[0] / frozen.SPEED
    spin = sim.particles.angular_velocity[0, 1] * radius / frozen.SPEED
    images = height * SQUARE_SUM * (radius / side) ** 3
    return [{"normal": normal - images, "along": along, "spin": spin}]


def in_gradient(_: Path, radius: int) -> list[Row]:
    side = SIDE * radius
    sim = frozen.settled(
        squirm.Box([side] * 3, (False, True, True)),
        radius / 4,
        [squirm.Phoretic(radius, side / 2 + frozen.placement(2), HEADING, 0, frozen.SPEED * side)],
        round(4 * _diffusion_time(radius)),
        solute=squirm.Solute(
            DIFFUSIVITY, lambda x, y, z: x / side, values={"x low": 0, "x high": 1}
        ),
    )
    return [{"speed": -sim.particles.velocity[0, 0] / frozen.SPEED}]


def crowd(_: Path, seed: int) -> list[Row]:
    """200 half-capped spheres at a volume fraction of 0.3, for 20 R / v0."""
    (side, radius), speed = frozen.cube_of(200, 0.3, 4), 0.015
    box = squirm.Box([side] * 3)
    swimmer = squirm.Phoretic(
        radius, (0, 0, 0), HEADING, ACTIVITY, 4 * speed * DIFFUSIVITY / ACTIVITY, 0
    )
    sim = squirm.Simulation(
        box,
        squirm.Fluid(1.0),
        squirm.random_particles(box, swimmer, count=200, seed=seed),
        solute=squirm.Solute(DIFFUSIVITY),
    )
    assert sim.solute
    start, rows = sim.solute.total, []
    for _sample in range(SAMPLES):
        sim.run(math.ceil(20 * radius / speed / SAMPLES))
        given = 200 * 2 * np.pi * radius**2 * ACTIVITY * sim.step
        gap = frozen.least_gap(sim)
        rows.append({"lost": abs((sim.solute.total - start) / given - 1), "gap": gap})
    return rows


def runs(full: bool) -> list[Run]:
    found = [Run(raised, {"level": k}, 1.3e5, 2500) for k in (0, 10)]
    found += [Run(crowd, {"seed": 1}, 2e6, 5400)] * full
    for r in (4, 8)[: 1 + full]:
        cells, time = 2 * (SIDE * r) ** 3, _diffusion_time(r)
        peclets = (0.2, 1, 5, -0.2, -1, -5) if full else (1, 5, -5)
        found += [Run(janus, {"radius": r, "peclet": k}, cells, 8 * time) for k in peclets]
        found += [Run(small_cap, {"radius": r, "cap": 0.5}, cells, 7 * time)]
        found += [Run(in_gradient, {"radius": r}, cells, 4 * time)]
        found += [
            Run(uniform, {"radius": r, "peclet": k}, 2 * cells, _uniform_steps(r, k))
            for k in (2, *[20] * full, *(9, 10, 11) * (full and r == 4))
        ]
        found += [
            Run(at_wall, {"radius": r, "height": height, "cap": cap}, cells, 8 * time)
            for height in ((1.25, 1.5, 2, 3) if full and r == 4 else (1.25, 2))
            for cap in CAPS
        ]
    return found


def _janus_speed(peclet: float) -> float:
    row = table("janus", kappa=1, Pe=abs(peclet))[0]
    return row["positive"] if peclet > 0 else -row["negative"]


def _wall_motion(height: float, cap: str) -> dict[str, float]:
    row = table("janus_wall", height=height)[0]
    if cap != "parallel":
        return {"normal": row[cap]}
    return {key: row[f"parallel_{key}"] for key in ("normal", "along", "spin")}


def _late_speed(result: Result) -> float:
    """Far above the threshold it swings, so the mean there covers several swings."""
    return result["speed"][-50 if result["peclet"] > 15 else -15 :].mean()


def _judge_lone(results: list[Result]) -> list[Check]:
    checks = []
    for r in made_by(results, janus):
        name, mean = f"R = {r['radius']}, half cap, Pe = {r['peclet']}", r["along"].mean()
        limit, swing = LIMITS["speed"][r["radius"]], np.ptp(r["along"]) / abs(mean)
        checks.append(near(f"{name}: speed", mean, _janus_speed(r["peclet"]), limit, True))
        checks.append(below(f"{name}: peak to peak", swing, LIMITS["swing"][r["radius"]]))
    for r in made_by(results, small_cap):
        name = f"R = {r['radius']}, cap of {r['cap']}"
        for key in ("speed", "b2"):
            checks.append(near(f"{name}: {key} / exact", r[key][0], 1, LIMITS[key][r["radius"]]))
    for r in made_by(results, uniform):
        name, late = f"R = {r['radius']}, uniform, Pe = {r['peclet']}", _late_speed(r)
        if r["peclet"] < 5:
            checks.append(below(f"{name}: speed", late, LIMITS["rest"][r["radius"]]))
        elif r["peclet"] == 20 and r["radius"] == 8:
            checks.append(near(f"{name}: speed", late, FREE_SPEED_AT_20, 0.1, True))
    return checks


def judge(results: list[Result]) -> list[Check]:
    checks = _judge_lone(results)
    for r in made_by(results, at_wall):
        name, limit = f"R = {r['radius']}, {r['cap']} at {r['height']} R", LIMITS["wall"]
        for key, exact in _wall_motion(r["height"], r["cap"]).items():
            checks.append(near(f"{name}: {key}", r[key][0], exact, limit[r["radius"]]))
    for r in made_by(results, in_gradient):
        checks.append(near(f"R = {r['radius']}, in a gradient: U / -M G", r["speed"][0], 1, 0.03))
    for low, high in zip(select(results, level=0), select(results, level=10), strict=False):
        speeds, name = (high["along"], low["along"]), "raised by 10 A R / D"
        checks.append(near(f"{name}: speed", speeds[0].mean(), speeds[1].mean(), 0.01, True))
        checks.append(below(f"{name}: jitter over before", speeds[0].std() / speeds[1].std(), 2))
    for r in made_by(results, crowd):
        checks.append(below("crowd: solute lost / given off", r["lost"].max(), 1e-11))
        checks.append(below("crowd: deepest overlap / R", -r["gap"].min(), 0))
    return checks


def draw(results: list[Result]) -> Figure:
    figure, (speeds, onsets, walls) = drawing.new_figure(1, 3, 13, 3.8)
    exact, near_wall = table("janus", kappa=1), table("janus_wall")
    speeds.plot(exact["Pe"], exact["positive"], "k", -exact["Pe"], exact["negative"], "k")
    for column in ("cap_away", "cap_facing", "parallel_normal"):
        walls.plot(near_wall["height"], near_wall[column], "k")
    for radius, mark in ((4, "C0o"), (8, "C1s")):
        own = select(results, radius=radius)
        found = [(r["peclet"], abs(r["along"].mean())) for r in made_by(own, janus)]
        speeds.plot(*np.reshape(found, (-1, 2)).T, mark, label=f"R = {radius}")
        found = [(r["peclet"], _late_speed(r)) for r in made_by(own, uniform)]
        onsets.plot(*np.reshape(found, (-1, 2)).T, mark)
        found = [(r["height"], r["normal"][0]) for r in made_by(own, at_wall)]
        walls.plot(*np.reshape(found, (-1, 2)).T, mark)
    onsets.plot((0, 9.75), (0, 0), "k", (16, 20, 25), (0.0550, FREE_SPEED_AT_20, 0.0561), "k")
    speeds.legend()
    speeds.set(xlabel="A M R / D²", ylabel="speed / (|A M| / D)", title="half cap; lines are exact")
    onsets.set(xlabel="A M R / D²", ylabel="speed / (A M / D)", title="uniform sphere")
    walls.set(xlabel="height / R", ylabel="speed from the wall", title="three caps at a wall")
    return figure
