"""A body's direction, radius and aspect, from a quaternion and three semi-axes."""

import math
from collections.abc import Sequence
from typing import Any

from squirm.errors import SetupError

SAME_LENGTH = 1e-5


def _turned_axis(quaternion: Sequence[float], axis: int) -> list[float]:
    """The quaternion (w, x, y, z) turns the body's axes into the box's. Zeros mean no turn."""
    if not (norm := math.hypot(*quaternion)):
        return [float(k == axis) for k in range(3)]
    w, *vector = (part / norm for part in quaternion)
    a, b, c = vector[axis:] + vector[:axis]
    turned = [1 - 2 * (b * b + c * c), 2 * (a * b + w * c), 2 * (a * c - w * b)]
    return turned[-axis:] + turned[:-axis]


def body(quaternion: Sequence[float] | None, semi_axes: Sequence[float] | None) -> dict[str, Any]:
    """The direction is a spheroid's axis, and otherwise the body's +x."""
    if not semi_axes or not any(semi_axes):
        return {"direction": _turned_axis(quaternion, 0)} if quaternion else {}
    for axis in range(3):
        along, across, other = (semi_axes[(axis + k) % 3] for k in range(3))
        if across > 0 and math.isclose(across, other, rel_tol=SAME_LENGTH):
            if math.isclose(along, across, rel_tol=SAME_LENGTH):
                return body(quaternion, None) | {"radius": across}
            direction = _turned_axis(quaternion or (0,), axis)
            return {"direction": direction, "radius": across, "aspect": along / across}
    raise SetupError(
        f"the semi-axes {list(semi_axes)} are no spheroid's. Make two equal, and all positive."
    )
