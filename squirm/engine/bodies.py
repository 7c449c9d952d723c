"""Particles as the kernels hold them, and the settings that a user may change during a run."""

import math
from collections.abc import Sequence

import numpy as np

from squirm.backends.layout import record
from squirm.errors import SetupError
from squirm.method import MODES, SPEED_LIMIT
from squirm.model.particles import Particle

Settings = dict[str, np.ndarray]
FREE = (math.nan,) * 3
# The members of a record that a State holds. The others follow from these and the settings.
PARTICLE_STATE = (
    *("cell", "offset", "orientation", "motion", "load", "radius", "volume", "inertia"),
    *("owed", "carried", "mass_ledger", "supplied"),
)
PRESCRIPTIONS = ("prescribed_velocity", "prescribed_spin")


def positions(bodies: np.ndarray) -> np.ndarray:
    return bodies["cell"] + bodies["offset"]


def place(bodies: np.ndarray, position: np.ndarray | Sequence[float]) -> None:
    bodies["cell"] = np.floor(position)
    bodies["offset"] = position - np.floor(position)


def _vectors(rows: Sequence[Sequence[float]]) -> np.ndarray:
    return np.array(rows, float).reshape(-1, 3)


def _orientation(direction: np.ndarray) -> np.ndarray:
    """The shortest rotation from +x to each direction, as a quaternion."""
    x, y, z = direction.T
    # 1 + x, without its cancellation near -x.
    w = np.where(x < 0, (y * y + z * z) / (1 + np.abs(x)), 1 + x)
    quaternion = np.column_stack([w, np.zeros_like(w), -z, y])
    quaternion[np.abs(quaternion).max(axis=1) < 1e-100] = (0, 0, 0, 1)
    return quaternion / np.linalg.norm(quaternion, axis=1, keepdims=True)


def to_arrays(records: np.ndarray) -> dict[str, np.ndarray]:
    return {name: records[name].copy() for name in PARTICLE_STATE}


def to_records(arrays: dict[str, np.ndarray]) -> np.ndarray:
    records = np.zeros(len(arrays["radius"]), record("Body"))
    for name, values in arrays.items():
        records[name] = values
    return records


def starting_arrays(particles: Sequence[Particle]) -> dict[str, np.ndarray]:
    bodies = np.zeros(len(particles), record("Body"))
    place(bodies, _vectors([p.position for p in particles]))
    bodies["orientation"] = _orientation(_vectors([p.direction for p in particles]))
    bodies["motion"][:, :3] = _vectors([p.velocity for p in particles])
    bodies["motion"][:, 3:] = _vectors([p.angular_velocity for p in particles])
    bodies["radius"] = radius = np.array([p.radius for p in particles])
    bodies["volume"] = 4 / 3 * np.pi * radius**3
    mass = bodies["volume"] * [p.density for p in particles]
    bodies["inertia"][:, :3] = mass[:, None]
    bodies["inertia"][:, 3:] = (2 / 5 * mass * radius**2)[:, None]
    return to_arrays(bodies)


def to_settings(particles: Sequence[Particle]) -> Settings:
    amplitudes = [p.amplitudes for p in particles]
    return {
        "external_force": _vectors([p.force for p in particles]),
        "external_torque": _vectors([p.torque for p in particles]),
        "bottom_heaviness": np.array([p.bottom_heaviness for p in particles], float),
        **{name: _vectors([getattr(p, name) or FREE for p in particles]) for name in PRESCRIPTIONS},
        **{mode: np.array([entry[mode] for entry in amplitudes], float) for mode in MODES},
    }


def check_settings(settings: Settings) -> None:
    for name, values in settings.items():
        if name in PRESCRIPTIONS:
            bad = np.linalg.norm(np.nan_to_num(values), axis=1) > SPEED_LIMIT
            remedy = f"keep it below {SPEED_LIMIT} cells a step, or NaN for free motion"
        else:
            bad, remedy = ~np.isfinite(values), "give finite numbers"
        if bad.any():
            index = np.argwhere(bad)[0, 0]
            raise SetupError(f"particles.{name}[{index}] = {values[index]} is not valid: {remedy}.")


def apply_settings(bodies: np.ndarray, settings: Settings, gravity: Sequence[float]) -> None:
    mass, strength = bodies["inertia"][:, :1], math.hypot(*gravity)
    weight = (mass - bodies["volume"][:, None]) * gravity
    bodies["external"] = np.hstack(
        [settings["external_force"] + weight, settings["external_torque"]]
    )
    up = -np.array(gravity) / strength if strength else np.array([0.0, 0.0, 1.0])
    bodies["righting"] = settings["bottom_heaviness"][:, None] * up
    bodies["slip"] = np.column_stack([settings[mode] for mode in MODES])

    target = np.hstack([settings[name] for name in PRESCRIPTIONS])
    bodies["prescribed"] = ~np.isnan(target)
    motion = np.where(np.isnan(target), bodies["motion"], target)
    bodies["supplied"] += mass * (motion - bodies["motion"])[:, :3]
    bodies["motion"] = motion


def net_force(bodies: np.ndarray) -> np.ndarray:
    """The external force that reaches the fluid. A prescribed motion absorbs its own."""
    return (bodies["external"] * (bodies["prescribed"] == 0))[:, :3].sum(axis=0)
