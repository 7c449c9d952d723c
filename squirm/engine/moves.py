"""Putting particles where a user says."""

import numpy as np

from squirm.engine.bodies import records
from squirm.engine.budget import Budget, take_budget
from squirm.engine.engine import Engine
from squirm.engine.setup import Setup
from squirm.engine.state import Arrays, State


def _assigned(table: np.ndarray, moves: Arrays) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The positions and orientations, and which particles they change."""
    position = moves.get("position", records.positions(table))
    direction = moves.get("direction", table["direction"])
    orientation = records.turned_to(table["orientation"], table["direction"], direction)
    is_turned = (orientation != table["orientation"]).any(axis=1)
    return position, orientation, is_turned | (position != records.positions(table)).any(axis=1)


def changes_nodes(table: np.ndarray, moves: Arrays) -> bool:
    position, _, is_changed = _assigned(table, moves)
    is_shaped = (table["aspect"] != 1) | (table["group"] != 0)
    return bool((position != records.positions(table)).any() or is_shaped[is_changed].any())


def turn_spheres(engine: Engine, moves: Arrays) -> None:
    bodies = engine.bodies
    if len(table := bodies.table):
        table["orientation"] = _assigned(table, moves)[1]
        table["direction"] = records.shapes_of(table).direction
    bodies.take_table(engine.setup.state.wall_velocity)
    engine.memory.launch("orient_particles", len(bodies.lists.active))
    bodies.tiling.copy_images(len(bodies.lists.outlined))
    bodies.forget_table()


def moved_state(engine: Engine, moves: Arrays) -> State:
    """Without its fluid. The engine stays as it is, also if the new places are refused."""
    state, table, tiling = engine.state(), engine.bodies.table, engine.bodies.tiling
    if "offset" in state.totals:
        state.totals["offset_seen"] = state.totals["offset"]

    def move() -> None:
        position, orientation, _ = _assigned(table, moves)
        setup = Setup(state, engine.setup.kernels, engine.setup.known)
        moved, faster = (
            setup.particles,
            tiling.drift(position) - tiling.drift(records.positions(table)),
        )
        records.place(moved, position)
        moved["orientation"], moved["ahead"], moved["axis"] = orientation, 0, 0
        moved["motion"][:, :3] += faster
        moved["supplied"] += moved["inertia"][:, :3] * faster
        setup.place()
        state.particles = records.to_arrays(moved, setup.members)

    engine.ranks.together(lambda: move() if state.has_particles else None)
    return state


def release_nodes(engine: Engine) -> None:
    """This ends the engine: it can then only give its fields."""
    engine.memory.launch(
        "release_nodes", len(engine.bodies.lists.outlined), engine.lattice.populations.phase
    )


def settle_books(engine: Engine, before: Budget) -> None:
    """The particles take on what their new nodes held, as when they swim onto them."""
    after, table = take_budget(engine), engine.bodies.table
    if len(table):
        shares = table["volume"] / table["volume"].sum()
        lost = before.momentum - before.supplied - (after.momentum - after.supplied)
        table["owed"][:, :3] += np.outer(shares, lost)
        table["mass_ledger"] += shares * (before.mass - after.mass)
    engine.bodies.take_table(engine.setup.state.wall_velocity)
