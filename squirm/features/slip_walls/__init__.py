"""Walls with a slip length, and flat free surfaces."""

import math
from typing import ClassVar

import numpy as np

from squirm.engine.engine import Engine
from squirm.engine.feature import Feature, Needs
from squirm.engine.setup import Setup
from squirm.engine.state import State
from squirm.engine.step import Step
from squirm.method import CONSTANTS, DIRECTIONS
from squirm.model.solids import Wall


def _lengths(setup: Setup) -> np.ndarray:
    return np.array([getattr(solid, "slip_length", 0.0) for solid in setup.geometry.solids])


def _mirrored(engine: Engine) -> np.ndarray:
    """Rows (x, y, z, direction) of the populations that the mirror turns into each link."""
    links, found = engine.lattice.terrain.links, []
    for index, wall in enumerate(engine.setup.geometry.solids):
        if isinstance(wall, Wall) and wall.slip_length:
            c = DIRECTIONS[links.directions[links.solids == index]]
            along = c * (np.arange(3) != wall.index)
            images = ((c - 2 * along)[:, None] == DIRECTIONS).all(axis=2).argmax(axis=1)
            found.append(np.c_[links.nodes[links.solids == index] + along, images])
    return np.concatenate(found)


def _exchange(step: Step) -> None:
    if step.seams:
        step.memory.plans["mirrored"][step.phase].run()


class SlipWalls(Feature):
    name = "slip_length"
    keys: ClassVar = {"slip_length": "length"}
    samples: ClassVar = {"solid": {"slip_length": (1.7, math.inf)}}
    stages: ClassVar = {"exchange": _exchange}

    def is_used(self, state: State) -> bool:
        return any(isinstance(solid, Wall) and solid.slip_length for solid in state.solids)

    def adjust(self, needs: Needs, state: State) -> None:
        needs.options["slip_walls"], needs.allows_leaps = True, False

    def attach(self, engine: Engine) -> None:
        if seams := engine.bodies.seams:
            engine.memory.plans["mirrored"] = seams.sent_by_ghosts(_mirrored(engine))

    def follow(self, engine: Engine) -> None:
        with engine.memory.edit("bodies", engine.bodies.solid_rows) as solids:
            solids["slip_length"] = np.minimum(_lengths(engine.setup), CONSTANTS["LONGEST_SLIP"])
