"""Particles as the kernels hold them."""

from collections.abc import Sequence

import numpy as np

from squirm.backends.layout import record
from squirm.model.particles import Particle
from squirm.model.slip import POWERS
from squirm.model.spheroids import Spheroids

NO_TABLES = np.empty((0, 3, 2, POWERS, POWERS))
# The members of a record that a State holds. The others follow from these and the settings.
PARTICLE_STATE = (
    *("cell", "fraction", "orientation", "motion", "load", "radius", "volume", "inertia"),
    *("owed", "carried", "mass_ledger", "supplied"),
    *("aspect", "table", "table_speed", "table_error", "axis", "ahead"),
    *("pressed", "buried", "group", "kind"),
)


def positions(bodies: np.ndarray) -> np.ndarray:
    return bodies["cell"] + (bodies["fraction"] + bodies["ahead"][..., :3])


def place(bodies: np.ndarray, position: np.ndarray | Sequence[float]) -> None:
    bodies["cell"] = np.floor(position)
    bodies["fraction"] = position - np.floor(position)


def vectors(rows: Sequence[Sequence[float]]) -> np.ndarray:
    return np.array(rows, float).reshape(-1, 3)


def _orientation(direction: np.ndarray) -> np.ndarray:
    """The shortest rotation from +x to each direction, as a quaternion."""
    x, y, z = direction.T
    # 1 + x, without its cancellation near -x.
    w = np.where(x < 0, (y * y + z * z) / (1 + np.abs(x)), 1 + x)
    quaternion = np.column_stack([w, np.zeros_like(w), -z, y])
    quaternion[np.abs(quaternion).max(axis=1) < 1e-100] = (0, 0, 0, 1)
    return quaternion / np.linalg.norm(quaternion, axis=1, keepdims=True)


def turned_to(orientation: np.ndarray, old: np.ndarray, new: np.ndarray) -> np.ndarray:
    """These orientations, after the shortest turn from each old direction to the new one."""
    from scipy.spatial.transform import Rotation  # slow to import

    frames = Rotation.from_quat(np.roll(orientation, -1, axis=1))
    turns = Rotation.from_quat(np.roll(_orientation(frames.inv().apply(new)), -1, axis=1))
    is_turned = (np.abs(new - old) > 1e-15).any(axis=1, keepdims=True)
    return np.where(is_turned, np.roll((frames * turns).as_quat(), 1, axis=1), orientation)


def to_arrays(records: np.ndarray, further: Sequence[str] = ()) -> dict[str, np.ndarray]:
    return {name: records[name].copy() for name in (*PARTICLE_STATE, *further)}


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
    return np.abs(series).sum(axis=1) + np.abs(records["throttle"]) * records["table_speed"]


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
    place(bodies, vectors([p.position for p in particles]))
    bodies["orientation"] = _orientation(vectors([p.direction for p in particles]))
    bodies["motion"][:, :3] = vectors([p.velocity for p in particles])
    bodies["motion"][:, 3:] = vectors([p.angular_velocity for p in particles])
    bodies["radius"] = radius = np.array([p.radius for p in particles])
    bodies["aspect"] = aspect = np.array([p.aspect for p in particles])
    bodies["volume"] = 4 / 3 * np.pi * radius**3 * aspect
    mass = bodies["volume"] * [p.density for p in particles]
    bodies["inertia"][:, :3] = mass[:, None]
    bodies["inertia"][:, 3:] = (2 / 5 * mass * radius**2)[:, None]
    bodies["inertia"][:, 4:] *= ((1 + aspect**2) / 2)[:, None]
    tables = _slip_tables(particles, bodies)
    return to_arrays(bodies), tables
