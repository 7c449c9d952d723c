"""Frozen frames of a dense suspension, against their velocities at a radius of 32 cells."""

from typing import Any

import numpy as np

import squirm
from squirm.validation import frozen
from squirm.validation.tables import table

COUNT, SIDE, BETA, VISCOSITY = 4, 6, -3, 1.0  # the side is in radii


def _vectors(rows: np.ndarray, prefix: str) -> np.ndarray:
    return np.column_stack([rows[prefix + axis] for axis in "xyz"])


def finest(frame: int) -> np.ndarray:
    return _vectors(table("frames", frame=frame), "u")


def steps_to_settle(radius: float) -> int:
    return round(500 + 80 * radius)


def velocities(frame: int, radius: float, placement: int = 0, **options: Any) -> np.ndarray:
    """Over v0. Six times the radius must be whole."""
    rows, box = (
        table("frames", frame=frame),
        squirm.Box((round(SIDE * radius),) * 3, zero_flux=True),
    )
    centres = _vectors(rows, "") * radius + frozen.placement(placement)
    swimmers = [
        squirm.Squirmer(radius, centre, direction, frozen.SPEED, BETA)
        for centre, direction in zip(centres, _vectors(rows, "e"), strict=True)
    ]
    sim = frozen.settled(box, VISCOSITY, swimmers, steps_to_settle(radius), **options)
    return sim.particles.velocity / frozen.SPEED


def error(radius: float, placements: int, **options: Any) -> float:
    """The root mean square over all frames, over v0."""
    errors = [
        velocities(frame, radius, placement, **options) - finest(frame)
        for frame, placement in np.ndindex(COUNT, placements)
    ]
    return float(np.sqrt(np.square(errors).sum(axis=-1).mean()))
