"""A viscosity that varies: a slit, simple shear, a squirmer, its turning, and a crowd."""

import itertools
import math
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

import squirm
from squirm.plots import drawing
from squirm.validation import frozen
from squirm.validation.parts import Check, Result, Row, Run, below, made_by, near, select
from squirm.validation.tables import table

WIDTH, SIDE, SLOW, INDEX = 24, 8, 1e-6, 0.25
STEPS_PER_RADIUS, ZERO_PER_RADIUS = 150, 0.2
NUMBERS, CONTRASTS = (0.3, 1, 3, 10), (0.5, 0.1)
SPEED_LIMITS = {6: 0.02, 10: 0.01}
GRADIENT = 0.05  # R ∇ν / ν


def _crowd(viscosity: object, fraction: float, count: int) -> squirm.Simulation:
    side, radius = frozen.cube_of(count, fraction, 4)
    box = squirm.Box([side] * 3)
    swimmers = squirm.random_squirmers(box, radius, 0.02, beta=-2, count=count, seed=4)
    return squirm.Simulation(box, squirm.Fluid(viscosity), swimmers)


def newtonian(_: Path) -> list[Row]:
    """A law and a field that are uniform, against the plain number."""
    laws = (0.8, squirm.Carreau(0.8, 0.8, 300, 0.4), lambda x, y, z: 0.8 + 0 * x)
    plain, *others = sims = [_crowd(law, 0.3, 30) for law in laws]
    for sim in sims:
        sim.run(300)
    return [
        {"differs": np.abs(sim.particles.position - plain.particles.position).max()}
        for sim in others
    ]


def slit(_: Path, number: float) -> list[Row]:
    half, force = WIDTH / 2, 1e-6
    law = squirm.Carreau(1, 0.1, number / (force * half), 0.5)
    box = squirm.Box((4, WIDTH, 4), (True, False, True))
    sim = squirm.Simulation(box, squirm.Fluid(law, force=(force, 0, 0)), [])
    sim.run(6000)
    speeds = sim.flow.velocity[0, :, 0, 0] / (force * half**2 / 2)
    return [{"y": (k + 0.5) / half - 1, "speed": speed} for k, speed in enumerate(speeds)]


def sheared(_: Path, number: float) -> list[Row]:
    """The stress, by the force on a moving wall."""
    rate, law = 1e-4, squirm.Carreau(1, 0.1, number / 1e-4, INDEX)
    box = squirm.Box((4, WIDTH, 4), (True, False, True))
    lid = squirm.Wall("y", "high", (rate * WIDTH, 0, 0))
    sim = squirm.Simulation(box, squirm.Fluid(law), [], solids=[lid])
    sim.run(12000)
    exact = 0.1 + 0.9 * (1 + number**2) ** ((INDEX - 1) / 2)
    return [{"viscosity": np.abs(sim.solids.force[:, 0]).mean() / (16 * rate), "exact": exact}]


def swim(_: Path, radius: int, beta: float, placement: int) -> list[Row]:
    """Speed and power over those at the viscosity `zero`, in the same box and place."""
    zero, b1 = ZERO_PER_RADIUS * radius, 1.5 * SLOW
    swimmer = squirm.Squirmer(radius, frozen.placement(placement), (6, 3, 2), SLOW, beta)

    def measure(viscosity: object) -> np.ndarray:
        box = squirm.Box([SIDE * radius] * 3, zero_flux=True)
        found = frozen.settled(box, viscosity, [swimmer], STEPS_PER_RADIUS * radius).particles
        return np.array([found.velocity[0] @ found.direction[0], found.power[0]])

    plain, rows = measure(zero), []
    for contrast in CONTRASTS:
        for number in NUMBERS:
            law = squirm.Carreau(zero, contrast * zero, number * radius / b1, INDEX)
            speed, power = measure(law) / plain
            rows.append({"contrast": contrast, "number": number, "U": speed, "P": power})
    return rows


def turn(_: Path, beta: float) -> list[Row]:
    """It swims across a linear field, between walls that are 12 R apart."""
    radius, speed, side = 4, 0.004, 48
    sim = squirm.Simulation(
        squirm.Box([side] * 3, (True, False, True)),
        squirm.Fluid(lambda x, y, z: 1 + GRADIENT * (y - side / 2 - 0.2) / radius),
        [squirm.Squirmer(radius, (0.3, side / 2 + 0.2, 0.4), (4, 0, 3), speed, beta)],
    )
    sim.run(500)
    before = math.asin(sim.particles.direction[0, 1])
    sim.run(1000)
    turned = math.asin(sim.particles.direction[0, 1]) - before
    return [{"rate": turned / 1000 / (-speed * GRADIENT / radius / 2)}]


def dense(_: Path, fraction: float) -> list[Row]:
    """With a contrast of 10, for 20 R / v0."""
    sim = _crowd(squirm.Carreau(2, 0.2, 400, INDEX), fraction, 60)
    start, rows = sim.budget(), []
    for _sample in range(100):
        sim.run(40)
        end = sim.budget()
        lost = np.abs(end.momentum - end.supplied - (start.momentum - start.supplied)).max()
        rows.append({"gap": frozen.least_gap(sim), "lost": lost / (0.02 * sim.box.volume)})
    return rows


def runs(full: bool) -> list[Run]:
    swimmers = [(r, beta) for r in (4, 6, 10) for beta in (0, 1, 5)] if full else [(6, 1)]
    return [
        Run(newtonian, {}, 3e5, 900),
        *(Run(slit, {"number": k}, 400, 6000) for k in (1, 5)),
        *(Run(sheared, {"number": k}, 400, 12000) for k in (0.3, 3, 30)),
        *(
            Run(
                swim,
                {"radius": r, "beta": beta, "placement": beta + k},
                (SIDE * r) ** 3,
                9 * STEPS_PER_RADIUS * r,
            )
            for r, beta in swimmers
            for k in range(3 if r == 6 else 1)
        ),
        *(Run(turn, {"beta": k}, 1.1e5, 1500) for k in (-3, 0, 3)),
        Run(dense, {"fraction": 0.45}, 4e5, 4000),
    ]


def _exact_swimmer(r: Result, key: str) -> np.ndarray:
    rows = zip(r["number"], r["contrast"], strict=True)
    found = table("carreau_squirmer", beta=r["beta"])
    return np.array([found[found["Cu"] == k][f"{key}_{round(10 * q):02}"][0] for k, q in rows])


def _judge_slit(r: Result) -> list[Check]:
    exact, name = table("carreau_slit", Cu=r["number"])[0], f"slit, Cu = {r['number']}"
    profile = np.polynomial.Chebyshev.fit(r["y"], r["speed"], 12)
    speeds = [exact[key] for key in ("u_0", "u_025", "u_05", "u_075")]
    worst = np.abs(profile(np.arange(4) / 4) / speeds - 1).max()
    return [
        below(f"{name}: worst error of the profile", worst, 0.01),
        near(f"{name}: flux", 1.5 * r["speed"].mean(), exact["flux"], 0.01, True),
    ]


def judge(results: list[Result]) -> list[Check]:
    checks = [check for r in made_by(results, slit) for check in _judge_slit(r)]
    for r in made_by(results, newtonian):
        for name, differs in zip(("law", "field"), r["differs"], strict=True):
            checks.append(
                below(f"a crowd in a uniform {name}: difference in cells", differs, 1e-10)
            )
    for r in made_by(results, sheared):
        name = f"simple shear, Cu = {r['number']}: viscosity"
        checks.append(near(name, r["viscosity"][0], r["exact"][0], 0.001, True))
    for radius, beta in itertools.product(SPEED_LIMITS, (0, 1, 5)):
        if placed := select(made_by(results, swim), radius=radius, beta=beta):
            speed, power = (np.mean([r[key] for r in placed], axis=0) for key in "UP")
            speed, power = (
                speed - _exact_swimmer(placed[0], "U"),
                power / _exact_swimmer(placed[0], "P") - 1,
            )
            name = f"R = {radius}, β = {beta}: worst error of"
            checks.append(below(f"{name} U / U0", np.abs(speed).max(), SPEED_LIMITS[radius]))
            checks.append(below(f"{name} the power", np.abs(power).max(), 0.05))
    for r in made_by(results, turn):
        checks.append(near(f"β = {r['beta']}: rate of turning / exact", r["rate"][0], 1, 0.1))
    for r in made_by(results, dense):
        checks.append(below("dense crowd: deepest overlap / R", -r["gap"].min(), 0))
        checks.append(below("dense crowd: momentum lost / (v0 × volume)", r["lost"].max(), 1e-12))
    return checks


def draw(results: list[Result]) -> Figure:
    figure, (slits, speeds, powers) = drawing.new_figure(1, 3, 13, 3.8)
    for r in made_by(results, slit):
        exact = table("carreau_slit", Cu=r["number"])[0].tolist()[3:7]
        slits.plot(r["y"], r["speed"], label=f"Cu = {r['number']}")
        slits.plot(np.arange(4) / 4, exact, "ko", fillstyle="none")
        slits.legend()
    for axes, key in ((speeds, "U"), (powers, "P")):
        for k, beta in enumerate((0, 1, 5)):
            exact = table("carreau_squirmer", beta=beta)
            axes.semilogx(exact["Cu"], exact[f"{key}_01"], f"C{k}", label=f"β = {beta}")
            for r in select(made_by(results, swim), beta=beta):
                is_thin, mark = r["contrast"] == 0.1, {4: "x", 6: "o", 10: "s"}[r["radius"]]
                axes.plot(r["number"][is_thin], r[key][is_thin], f"C{k}{mark}", fillstyle="none")
        axes.set(xlabel="Carreau number", ylabel=f"{key} / {key}0")
    speeds.legend()
    slits.set(xlabel="y / h", ylabel="speed / Newtonian peak", title="slit; circles are exact")
    speeds.set(title="contrast of 10; lines are exact")
    powers.set(title="R = 4 (×), 6 (○) and 10 (□)")
    return figure
