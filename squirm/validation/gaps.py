"""Does anything grow in a thin gap? Random gaps are disturbed, and a packing must settle.

Each gap is cut out of its surroundings: only a ball of fluid around its narrowest place is kept.
"""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

import squirm
from squirm.model.solids.shape import ClosedForm
from squirm.plots import drawing
from squirm.validation.parts import Check, Result, Row, Run, below, follow, made_by

PARTNERS = ("sphere", "spheroid", "tube", "plane")
BATCH, STEPS, LIMIT, LARGEST_BALL = 100, 10_000, 1.01, 12
LONG_STEPS = 400_000
PACKED, PACKED_RADIUS, PACKED_SIDE = 50, 16, 116


@dataclass(frozen=True, eq=False)
class Quadric(ClosedForm):
    """The solid lies where r·normal + r·bend r / 2 is negative, with r counted from `point`."""

    point: np.ndarray
    normal: np.ndarray
    bend: np.ndarray

    def distance(self, points: np.ndarray, box: squirm.Box) -> np.ndarray:
        """Right in sign, and near the surface in size."""
        r = points - self.point
        return r @ self.normal + ((r @ self.bend) * r).sum(axis=-1) / 2


def _partner_bend(
    partner: str, radius: float, axes: np.ndarray, random: np.random.Generator
) -> np.ndarray:
    """In `axes`, whose last is the normal."""
    other, aspect = np.exp(random.uniform(np.log(3), np.log(60))), np.exp(random.uniform(-1, 1))
    wider = radius * random.uniform(1.3, 4)
    bends = {
        "sphere": np.ones(3) / other,
        "spheroid": np.array([aspect**-2, 1, 1]) / other,
        "tube": np.array([0, -1, -1]) / wider,
        "plane": np.zeros(3),
    }
    return axes.T @ np.diag(bends[partner]) @ axes


def growth(seed: int, steps: int = STEPS) -> Row:
    """How much a disturbance grows from the second fifth of the run to the last."""
    random = np.random.default_rng(seed)
    radius, viscosity = np.exp(random.uniform(np.log((3, 0.02)), np.log((60, 2))))
    gap, partner = random.uniform(0, 1.5), seed % len(PARTNERS)
    # Normals near the lattice's own axes make the longest cramped rows.
    n = random.normal(size=3) * random.choice([1, 1, 0.3, 0.1], 3)
    axes = np.linalg.qr(np.column_stack([n, random.normal(size=(3, 2))]))[0].T[::-1]
    ball = min(LARGEST_BALL, np.sqrt(6 * radius) + 2)
    box = squirm.Box((int(2 * ball) + 8,) * 3)
    middle, n = box.size[0] // 2 + random.random(3), axes[2]
    nodes = np.moveaxis(np.indices(box.size), 0, -1) + 0.5
    solids = [
        Quadric(middle + n * gap / 2, -n, np.eye(3) / radius),
        Quadric(middle - n * gap / 2, n, _partner_bend(PARTNERS[partner], radius, axes, random)),
        squirm.Voxels(np.linalg.norm(nodes - middle, axis=-1) > ball),
    ]
    state = squirm.Simulation(box, squirm.Fluid(viscosity), solids=solids).state()
    start = 1e-9 * random.normal(size=(*box.size, 19))
    state.populations = start
    sim, sizes = squirm.Simulation.from_state(state, threads=1), []
    try:
        for _ in range(5):
            sim.run(steps // 5)
            sizes.append(float(np.linalg.norm(np.asarray(sim.state().populations))))
    except squirm.InstabilityError:
        sizes = [1.0, 1.0, 1e12]
    row = {"partner": partner, "radius": radius, "gap": gap, "viscosity": viscosity}
    return row | {"growth": sizes[-1] / sizes[1]}


def batch(_: Path, first: int) -> list[Row]:
    """A trapped node may take long to reach its pressure. A mode that grows never stops."""
    rows = {seed: growth(seed) for seed in range(first, first + BATCH)}
    return [r if r["growth"] < LIMIT else growth(seed, LONG_STEPS) for seed, r in rows.items()]


def packing(checkpoint: Path, steps: int) -> list[Row]:
    """Spheres that are packed at random, and then grown until the nearest touch."""

    def start() -> squirm.Simulation:
        box = squirm.Box((PACKED_SIDE,) * 3)
        places = squirm.random_squirmers(box, PACKED_RADIUS / 1.01, 0, count=PACKED, seed=1)
        spheres = [squirm.Obstacle(PACKED_RADIUS, p.position) for p in places]
        return squirm.Simulation(box, squirm.Fluid(0.3, (1e-8, 2e-8, -1.5e-8)), solids=spheres)

    def measure(sim: squirm.Simulation) -> Row:
        strayed = np.abs(sim.flow.density - 1).max()
        return {
            "step": sim.step,
            "permeability": squirm.analysis.permeability(sim),
            "strayed": strayed,
        }

    return follow(checkpoint, start, 250, measure, lambda rows: rows[-1]["step"] >= steps)


def runs(full: bool) -> list[Run]:
    firsts = range(0, 2000 if full else BATCH, BATCH)
    batches = [Run(batch, {"first": first}, 5000, BATCH * STEPS) for first in firsts]
    return batches + [Run(packing, {"steps": 10_000}, PACKED_SIDE**3, 10_000)] * full


def judge(results: list[Result]) -> list[Check]:
    checks = []
    if found := [value for r in made_by(results, batch) for value in r["growth"]]:
        checks.append(below(f"largest growth in {len(found)} gaps", max(found), LIMIT))
    for r in made_by(results, packing):
        for key, limit in (("permeability", 1e-4), ("strayed", 0.01)):
            late = r[key][len(r.rows) // 2 :]
            name = "its permeability" if key == "permeability" else "its largest excess density"
            checks.append(
                below(f"the packing's second half: change of {name}", np.ptp(late) / late[0], limit)
            )
    return checks


def draw(results: list[Result]) -> Figure:
    figure, (gaps, packed) = drawing.new_figure(1, 2, 10, 3.8)
    for r in made_by(results, batch):
        gaps.plot(r["gap"], r["growth"], "C0.", markersize=3)
    for r in made_by(results, packing):
        packed.plot(r["step"][1:], r["permeability"][1:])
    gaps.axhline(LIMIT, color="k", linewidth=1)
    gaps.set(xlabel="gap (cells)", ylabel="growth of a disturbance", title="random gaps")
    packed.ticklabel_format(useOffset=False)
    packed.set(xlabel="step", ylabel="permeability (cells²)", title="a packing")
    return figure
