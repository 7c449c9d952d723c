"""Say when, where and why a run failed."""

import numpy as np

from squirm.engine.bodies.placement import Bodies
from squirm.engine.bodies.records import positions
from squirm.engine.setup import Setup
from squirm.errors import InstabilityError
from squirm.method import CONSTANTS, SPEED_LIMIT

_SLOW_DOWN = "Lower the speeds and forces, or raise the viscosity."


def _error(step: int, position: np.ndarray, what: str) -> InstabilityError:
    place = ", ".join(f"{x:.1f}" for x in position)
    message = f"The run became unstable at step {step}, near ({place}): {what}"
    return InstabilityError(message, step, tuple(position.tolist()))


def fluid_trouble(step: int, span: np.void) -> InstabilityError:
    middle = np.array([span["x"] + span["length"] / 2, span["y"] + 0.5, span["z"] + 0.5])
    return _error(step, middle, f"the fluid in this row along x has blown up. {_SLOW_DOWN}")


def particle_trouble(held: Bodies, setup: Setup) -> InstabilityError | None:
    """Among this rank's."""
    bodies, count = held.local, held.census.count
    troubled = np.flatnonzero(bodies["trouble"])
    if not len(troubled):
        return None
    body = bodies[troubled[np.argmin(bodies["trouble_step"][troubled])]]
    index, geometry = body["id"], setup.geometry
    if found := [text for f in setup.known if (text := f.trouble(setup.state, body))]:
        what = found[0]
    elif body["trouble"] == CONSTANTS["OVERLAP"]:
        solid = body["trouble_partner"] - count
        other = f"particle {body['trouble_partner']}" if solid < 0 else geometry.solids[solid]
        what = (
            f'particle {index} overlaps {other}. Use contact="auto", and keep particles with a '
            "prescribed velocity clear of solids and of each other."
        )
    else:
        what = (
            f"particle {index} moves or spins faster than {SPEED_LIMIT} cells a step. {_SLOW_DOWN}"
        )
        if not held.memory.options.implicit:
            what += ' A light particle or a thick fluid needs coupling="multireflection".'
    return _error(int(body["trouble_step"]), held.tiling.wrap(positions(body)), what)
