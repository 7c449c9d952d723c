"""Turn what a user passed into a plain value, or say what is wrong with it."""

import difflib
import math
import reprlib
from collections.abc import Iterable
from numbers import Real
from typing import Any

import numpy as np

from squirm.errors import SetupError
from squirm.method import SPEED_LIMIT

Vector = tuple[float, float, float]
ZERO: Vector = (0.0, 0.0, 0.0)
AXES = ("x", "y", "z")
LARGEST = 1e15  # whole numbers stay exact in a float, and no product of settings overflows


def refuse(name: str, value: Any, remedy: str) -> SetupError:
    return SetupError(f"{name} = {reprlib.repr(value)} is not valid: {remedy}.")


def number(name: str, value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, Real):
        raise refuse(name, value, "give a number")
    if not abs(value) <= LARGEST:  # type: ignore[operator]
        raise refuse(name, value, f"give a finite number, at most {LARGEST:g} in size")
    return float(value)


def positive(name: str, value: Any) -> float:
    if number(name, value) <= 0:
        raise refuse(name, value, "give a number above 0")
    return float(value)


def not_negative(name: str, value: Any) -> float:
    if number(name, value) < 0:
        raise refuse(name, value, "give 0 or more")
    return float(value)


def whole(name: str, value: Any, least: int = 0) -> int:
    if number(name, value) != int(value) or value < least:
        raise refuse(name, value, f"give a whole number, {least} or more")
    return int(value)


def flag(name: str, value: Any) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise refuse(name, value, "give true or false")
    return bool(value)


def triple(name: str, value: Any) -> list[Any]:
    listed = value.tolist() if isinstance(value, np.ndarray) else value
    if not isinstance(listed, list | tuple) or len(listed) != 3:
        raise refuse(name, value, "give three values, for x, y and z")
    return list(listed)


def vector(name: str, value: Any) -> Vector:
    x, y, z = (number(name, entry) for entry in triple(name, value))
    return x, y, z


def subsonic(name: str, value: object) -> Vector:
    velocity = vector(name, value)
    if math.hypot(*velocity) > SPEED_LIMIT:
        raise refuse(
            name, value, f"the lattice carries at most {SPEED_LIMIT} cells a step; aim below 0.05"
        )
    return velocity


def unit_vector(name: str, value: Any) -> Vector:
    x, y, z = vector(name, value)
    length = math.hypot(x, y, z)
    if length < 1e-100:
        raise refuse(name, value, "give a vector that is not zero")
    return x / length, y / length, z / length


def suggestion(word: str, known: Iterable[str]) -> str:
    """A remedy for a word that is not one of `known`."""
    known = list(known)
    close = difflib.get_close_matches(word.lower(), known, n=1)
    return (f"did you mean {close[0]!r}? " if close else "") + "Choose from " + ", ".join(known)


def choice(name: str, value: Any, known: Iterable[str]) -> str:
    known = list(known)
    if not isinstance(value, str) or value.strip().lower() not in known:
        raise refuse(name, value, suggestion(str(value)[:100], known))
    return value.strip().lower()


def settle(frozen: object, **values: Any) -> None:
    """Store checked values in a frozen dataclass."""
    for name, value in values.items():
        object.__setattr__(frozen, name, value)


def listed(name: str, values: Any, kind: Any, wanted: str) -> list[Any]:
    if not isinstance(values, Iterable) or isinstance(values, str):
        raise refuse(name, values, f"give a list, in which each entry is {wanted}")
    entries = list(values)
    for index, entry in enumerate(entries):
        if not isinstance(entry, kind):
            raise refuse(f"{name}[{index}]", entry, f"give {wanted}")
    return entries


def assign(array: np.ndarray, name: str, value: Any) -> None:
    try:
        array[...] = value
    except (TypeError, ValueError):
        raise refuse(name, value, f"give numbers that fit the shape {array.shape}") from None


def numbers(name: str, value: Any) -> np.ndarray:
    """A new array, which cannot be changed."""
    try:
        array = np.array(value)
    except ValueError:
        array = np.array(None)
    if array.dtype.kind not in "iuf":
        raise refuse(name, value, "give an array of numbers")
    array = array.astype(float, copy=False)
    array.setflags(write=False)
    return array


def points(name: str, value: Any) -> np.ndarray:
    array = numbers(name, value)
    if array.shape[-1:] != (3,):
        raise refuse(name, value, "give rows of x, y and z")
    if not (is_good := np.abs(array) <= LARGEST).all():
        index = int(np.flatnonzero(~is_good)[0]) // 3
        raise refuse(
            f"{name}[{index}]", array.reshape(-1, 3)[index].tolist(), "give finite numbers"
        )
    return array


def plane_axes(plane: object) -> np.ndarray:
    """Which of the three axes lie in a plane such as "xy". None is the whole space."""
    name = "xyz" if plane is None else choice("plane", plane, ("xy", "xz", "yz"))
    return np.array([axis in name for axis in AXES])
