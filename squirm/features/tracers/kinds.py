"""Tracers as a user describes them, and where they may start."""

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from squirm.errors import SetupError
from squirm.model import checks
from squirm.model.geometry import Geometry
from squirm.model.parts import Part
from squirm.model.spheroids import Spheroids

MOST_TRACERS, MOST_DIFFUSIVITY, MOST_ROUNDS = 20_000_000, 0.04, 100


@dataclass(frozen=True, eq=False)
class Tracers(Part):
    """Points that the flow carries. They do not act on it, and never enter a body.

    Args:
        positions: An array (n, 3), in cells.
        diffusivity: In cells² a step, up to 0.04.
        count: In place of positions: so many, at random in the fluid. They follow the run's seed.

    >>> Tracers([(1, 2, 3), (4, 5, 6)]).count
    2
    """

    name, arrays = "tracers", ("positions",)
    quantities: ClassVar = {"positions": "length", "diffusivity": "diffusivity"}
    positions: Any = None
    diffusivity: float = 0.0
    count: int | None = None

    def __post_init__(self) -> None:
        if self.positions is not None:
            positions = checks.points("positions", self.positions).reshape(-1, 3).copy()
            if self.count not in (None, len(positions)):
                raise SetupError("Give the tracers either positions or a count.")
            checks.settle(self, positions=positions, count=len(positions))
        if self.count is None:
            raise SetupError("Give the tracers either positions or a count.")
        if checks.whole("count", self.count, 1) > MOST_TRACERS:
            raise checks.refuse("count", self.count, f"give at most {MOST_TRACERS} tracers")
        diffusivity = checks.not_negative("diffusivity", self.diffusivity)
        if diffusivity > MOST_DIFFUSIVITY:
            remedy = f"give at most {MOST_DIFFUSIVITY} cells² a step, or use a Solute"
            raise checks.refuse("diffusivity", diffusivity, remedy)
        checks.settle(self, diffusivity=diffusivity, count=int(self.count))


def is_covered(geometry: Geometry, bodies: Spheroids, points: np.ndarray) -> np.ndarray:
    """Whether each lies in a particle or a solid, or beyond a wall."""
    box, points = geometry.box, geometry.box.wrap(points, geometry.offset)
    found = np.asarray(((points < 0) | (points > box.size)).any(axis=1))
    found[geometry.near_solids(points, np.zeros(len(points)), 0)[0][:, 0]] = True
    if len(bodies.radius):
        tree, forms = geometry.tree(points), bodies.stretch(-2)
        centres = box.wrap(bodies.position, geometry.offset)
        for lap in (-1, 0, 1) if geometry.offset else (0,):
            shifted = box.wrap(np.add(centres, (lap * geometry.offset, 0, 0)))
            for k, near in enumerate(tree.query_ball_point(shifted, bodies.reach)):
                r = box.nearest_image(points[near] - centres[k], geometry.offset)
                found[near] |= ((r @ forms[k]) * r).sum(axis=1) < 1
    return found


def starting_places(
    tracers: Tracers, geometry: Geometry, bodies: Spheroids, seed: int
) -> np.ndarray:
    if tracers.positions is not None:
        for index in np.flatnonzero(is_covered(geometry, bodies, tracers.positions))[:1]:
            raise SetupError(
                f"Tracer {index} starts inside a body, at {tracers.positions[index].tolist()}. "
                "Move it into the fluid, or give the tracers a count."
            )
        return tracers.positions
    random, found = np.random.default_rng(seed), np.empty((0, 3))
    for _ in range(MOST_ROUNDS):
        points = random.random((max(tracers.count or 0, 1000), 3)) * geometry.box.size
        found = np.r_[found, points[~is_covered(geometry, bodies, points)]]
        if len(found) >= (tracers.count or 0):
            return found[: tracers.count]
    raise SetupError("Under a hundredth of the box is fluid. Give the tracers positions.")
