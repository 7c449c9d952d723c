"""What a particle has, as one table. Features add rows of their own."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from squirm.method import SPEED_LIMIT
from squirm.model.slip import ALL_MODES


@dataclass(frozen=True)
class Attribute:
    """`key` is its name in a particle's arguments and a case, and `name` in `sim.particles`.

    A setting can be changed during a run. The kernels find it in the record's `member`, or in a
    `part` of that. It `is_direct` if nothing else follows from it, which makes a change cheap.
    `accepts` tells each particle's value good from bad, and `remedy` says what is.
    """

    key: str
    quantity: str | None = None  # for physical units
    columns: tuple[str, ...] = ()  # in particle files; three for a vector
    is_setting: bool = False
    is_written: bool = (
        False  # by the writers that have room for any array, unless all have the default
    )
    is_vector: bool = False
    default: float = 0.0
    member: str | None = None
    part: range | None = None
    is_direct: bool = False
    alias: str | None = None
    accepts: Callable[[np.ndarray], np.ndarray] = np.isfinite
    remedy: str = "give finite numbers"

    @property
    def name(self) -> str:
        return self.alias or self.key

    def filled(self, count: int) -> np.ndarray:
        return np.full((count, 3) if self.is_vector else count, self.default)


def scalar(key: str, quantity: str | None = None, **options: object) -> Attribute:
    return Attribute(key, quantity, (key,), **options)  # type: ignore[arg-type]


def vector(key: str, quantity: str | None, prefix: str | None, **options: object) -> Attribute:
    columns = () if prefix is None else tuple(prefix + axis for axis in "xyz")
    return Attribute(key, quantity, columns, is_vector=True, **options)  # type: ignore[arg-type]


def _is_subsonic(values: np.ndarray) -> np.ndarray:
    return np.linalg.norm(np.nan_to_num(values, posinf=1, neginf=1), axis=1) <= SPEED_LIMIT


_PRESCRIBED = {
    "is_setting": True,
    "default": math.nan,
    "accepts": _is_subsonic,
    "remedy": f"keep it below {SPEED_LIMIT} cells a step, or NaN for free motion",
}
COMMON_ATTRIBUTES = (
    vector("position", "length", ""),
    vector("direction", None, "e"),
    vector("velocity", "velocity", "v"),
    vector("angular_velocity", "angular_velocity", "w"),
    scalar("radius", "length"),
    scalar("aspect"),
    scalar("density"),
    scalar("speed", "velocity"),
    scalar("beta"),
    vector("force", "force", "f", is_setting=True, alias="external_force"),
    vector(
        "torque",
        "torque",
        "t",
        is_setting=True,
        alias="external_torque",
        member="external",
        part=range(3, 6),
        is_direct=True,
    ),
    scalar("bottom_heaviness", "torque", is_setting=True, is_written=True),
    scalar("throttle", is_setting=True, is_written=True, default=1.0, member="throttle"),
    vector("prescribed_velocity", "velocity", None, **_PRESCRIBED),
    vector("prescribed_spin", "angular_velocity", None, **_PRESCRIBED),
    *(scalar(mode, "velocity", is_setting=True, is_written=True) for mode in ALL_MODES),
)
