"""The particles' settings, which a user may change during a run."""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from squirm.errors import SetupError
from squirm.method import MODES
from squirm.model.attributes import Attribute
from squirm.model.particles import Particle
from squirm.model.slip import POLAR, SWIRL

Settings = dict[str, np.ndarray]


def settings_of(particles: Sequence[Particle], rows: Iterable[Attribute]) -> Settings:
    settings, given = {}, [vars(p) | p.amplitudes for p in particles]
    for row in rows:
        settings[row.name] = values = row.filled(len(particles))
        if known := [k for k, entry in enumerate(given) if entry.get(row.key) is not None]:
            values[known] = [given[k][row.key] for k in known]
    return settings


def complete(settings: Settings, rows: Sequence[Attribute], count: int) -> None:
    """A stored run lacks the settings that came after it."""
    if unknown := set(settings) - {row.name for row in rows}:
        raise SetupError(f"The run has the slip modes {unknown}. Add them to gen/physics/slip.py.")
    settings.update({row.name: row.filled(count) for row in rows if row.name not in settings})


def check(settings: Settings, rows: Iterable[Attribute]) -> None:
    for row in rows:
        if not (is_good := row.accepts(values := settings[row.name])).all():
            index = np.argwhere(~is_good)[0, 0]
            raise SetupError(
                f"particles.{row.name}[{index}] = {values[index]} is not valid: {row.remedy}."
            )


def copy_members(bodies: np.ndarray, settings: Settings, rows: Iterable[Attribute]) -> None:
    for row in rows:
        if row.member:
            part = slice(row.part.start, row.part.stop) if row.part else ...
            bodies[row.member][:, part] = settings[row.name]


def apply(
    bodies: np.ndarray, settings: Settings, rows: Iterable[Attribute], gravity: Sequence[float]
) -> None:
    copy_members(bodies, settings, rows)
    mass, strength = bodies["inertia"][:, :1], math.hypot(*gravity)
    weight = (mass - bodies["volume"][:, None]) * gravity
    bodies["external"][:, :3] = settings["external_force"] + weight
    up = -np.array(gravity) / strength if strength else np.array([0.0, 0.0, 1.0])
    bodies["righting"] = settings["bottom_heaviness"][:, None] * up
    throttle = settings["throttle"][:, None]
    bodies["slip"] = throttle * np.column_stack([settings[mode] for mode in MODES])
    for member, modes in (("polar", POLAR), ("swirl", SWIRL)):
        # A mode that was added to the kernels' own takes the place of the series' of that name.
        bodies[member] = throttle * np.column_stack(
            [settings[m] * (m not in MODES[2:]) for m in modes]
        )

    target = np.hstack([settings["prescribed_velocity"], settings["prescribed_spin"]])
    bodies["prescribed"] = ~np.isnan(target)
    motion = np.where(np.isnan(target), bodies["motion"], target)
    bodies["supplied"] += mass * (motion - bodies["motion"])[:, :3]
    bodies["motion"] = motion


def net_force(bodies: np.ndarray) -> np.ndarray:
    """The external force that reaches the fluid. A prescribed motion absorbs its own."""
    return (bodies["external"] * (bodies["prescribed"] == 0))[:, :3].sum(axis=0)
