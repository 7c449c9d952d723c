"""Particles as the kernels hold them, and the settings that a user may change during a run."""

import math
from collections.abc import Sequence

import numpy as np

from squirm.backends.layout import record
from squirm.errors import SetupError
from squirm.method import MODES, SPEED_LIMIT
from squirm.model.box import Box
from squirm.model.particles import RANDOM_TURNS, Particle, random_turning
from squirm.model.slip import ALL_MODES, POLAR, POWERS, SWIRL
from squirm.model.spheroids import Spheroids

Settings = dict[str, np.ndarray]
NO_TABLES = np.empty((0, 3, 2, POWERS, POWERS))
FREE = (math.nan,) * 3
# The members of a record that a State holds. The others follow from these and the settings.
PARTICLE_STATE = (
    *("cell", "offset", "orientation", "motion", "load", "radius", "volume", "inertia"),
    *("owed", "carried", "mass_ledger", "supplied"),
    *("aspect", "table", "table_speed", "table_error"),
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
    records["aspect"], records["id"] = 1, np.arange(len(records))
    for name, values in arrays.items():
        records[name] = values
    return records


def shapes_of(records: np.ndarray) -> Spheroids:
    """The directions come from the orientations, since only the kernels renew `direction`."""
    w, x, y, z = records["orientation"].T
    directions = np.column_stack(
        [1 - 2 * (y * y + z * z), 2 * (x * y + w * z), 2 * (x * z - w * y)]
    )
    return Spheroids(positions(records), directions, records["radius"], records["aspect"])


def reaches(records: np.ndarray) -> np.ndarray:
    return records["radius"] * np.maximum(records["aspect"], 1)


def least_radii(records: np.ndarray) -> np.ndarray:
    return records["radius"] * np.minimum(records["aspect"], 1)


def link_radii(records: np.ndarray) -> np.ndarray:
    """Of spheres that need about as much room for their links."""
    return np.sqrt(records["radius"] * reaches(records))


def further_slip(records: np.ndarray) -> np.ndarray:
    """A bound on the slip beyond that of the kernels' own modes."""
    series = np.hstack([records["polar"][:, 2:], records["swirl"]])
    return np.abs(series).sum(axis=1) + records["table_speed"]


def _slip_tables(particles: Sequence[Particle], bodies: np.ndarray) -> np.ndarray:
    """Each different one, and its number in the records."""
    numbers: dict[bytes, int] = {}
    for index, particle in enumerate(particles):
        if slip := getattr(particle, "slip", None):
            body = bodies[index]
            body["table"] = numbers.setdefault(slip.coefficients.tobytes(), len(numbers) + 1)
            body["table_speed"], body["table_error"] = slip.largest, slip.error
    return np.frombuffer(b"".join(numbers)).reshape(-1, *NO_TABLES.shape[1:])


def starting_arrays(particles: Sequence[Particle]) -> tuple[dict[str, np.ndarray], np.ndarray]:
    """The particles' arrays, and their slips' tables."""
    bodies = np.zeros(len(particles), record("Body"))
    place(bodies, _vectors([p.position for p in particles]))
    bodies["orientation"] = _orientation(_vectors([p.direction for p in particles]))
    bodies["motion"][:, :3] = _vectors([p.velocity for p in particles])
    bodies["motion"][:, 3:] = _vectors([p.angular_velocity for p in particles])
    bodies["radius"] = radius = np.array([p.radius for p in particles])
    bodies["aspect"] = aspect = np.array([p.aspect for p in particles])
    bodies["volume"] = 4 / 3 * np.pi * radius**3 * aspect
    mass = bodies["volume"] * [p.density for p in particles]
    bodies["inertia"][:, :3] = mass[:, None]
    bodies["inertia"][:, 3:] = (2 / 5 * mass * radius**2)[:, None]
    bodies["inertia"][:, 4:] *= ((1 + aspect**2) / 2)[:, None]
    tables = _slip_tables(particles, bodies)
    return to_arrays(bodies), tables


def to_settings(particles: Sequence[Particle]) -> Settings:
    amplitudes = [p.amplitudes for p in particles]
    return {
        "external_force": _vectors([p.force for p in particles]),
        "external_torque": _vectors([p.torque for p in particles]),
        "bottom_heaviness": np.array([p.bottom_heaviness for p in particles], float),
        **{name: _vectors([getattr(p, name) or FREE for p in particles]) for name in PRESCRIPTIONS},
        **{k: np.array([getattr(p, k, 0) for p in particles], float) for k in RANDOM_TURNS},
        **{
            mode: np.array([entry.get(mode, 0) for entry in amplitudes], float)
            for mode in ALL_MODES
        },
    }


def check_settings(settings: Settings, aspects: np.ndarray) -> None:
    for name in RANDOM_TURNS:
        for rate, aspect in np.unique(np.c_[settings[name], aspects][settings[name] != 0], axis=0):
            random_turning(f"particles.{name}", float(rate), aspect)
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
    for name in RANDOM_TURNS:
        bodies[name] = settings[name]
    bodies["slip"] = np.column_stack([settings[mode] for mode in MODES])
    for member, modes in (("polar", POLAR), ("swirl", SWIRL)):
        # A mode that was added to the kernels' own takes the place of the series' of that name.
        bodies[member] = np.column_stack([settings[m] * (m not in MODES[2:]) for m in modes])

    target = np.hstack([settings[name] for name in PRESCRIPTIONS])
    bodies["prescribed"] = ~np.isnan(target)
    motion = np.where(np.isnan(target), bodies["motion"], target)
    bodies["supplied"] += mass * (motion - bodies["motion"])[:, :3]
    bodies["motion"] = motion


def net_force(bodies: np.ndarray) -> np.ndarray:
    """The external force that reaches the fluid. A prescribed motion absorbs its own."""
    return (bodies["external"] * (bodies["prescribed"] == 0))[:, :3].sum(axis=0)


def change_jump(bodies: np.ndarray, box: Box, change: float) -> None:
    """A particle keeps its velocity in the box. Its unwrapped one follows the box that it is in."""
    faster = change * box.turns(positions(bodies))
    bodies["motion"][:, 0] += faster
    bodies["supplied"][:, 0] += bodies["inertia"][:, 0] * faster
