"""`sim.notes`: a user's own data, which a callback's failure undoes and a checkpoint keeps."""

import json
from collections.abc import Callable
from typing import Any

import numpy as np

from squirm.model import checks

RECENT = 64  # entries at the end of a list that are looked into, so that a growing log stays cheap
ARRAY = "__numpy__"
PLAIN = (str, int, float, type(None), np.bool_, np.integer, np.floating)


def remember(value: Any, name: str = "notes") -> Callable[[], Any]:
    """A function that puts the value back as it is now, in place. Refuses what cannot be stored."""
    if isinstance(value, PLAIN):
        return lambda: value
    entries: Any
    if isinstance(value, np.ndarray) and value.dtype.kind in "biufU":
        entries, inner = value.copy(), []
    elif isinstance(value, dict) and all(isinstance(key, PLAIN[:4]) for key in value):
        entries, inner = dict(value), [remember(v, f"{name}[{k!r}]") for k, v in value.items()]
    elif isinstance(value, list | tuple):
        entries, inner = value[:], [remember(v, f"{name}[...]") for v in value[-RECENT:]]
    else:
        raise checks.refuse(name, value, "keep only numbers, text, arrays, lists and dicts there")

    def recall() -> Any:
        for part in inner:
            part()
        if isinstance(value, dict):
            value.clear()
            value.update(entries)
        elif isinstance(value, list) or (isinstance(value, np.ndarray) and value.flags.writeable):
            value[... if isinstance(value, np.ndarray) else slice(None)] = entries  # type: ignore[index]
        return value

    return recall


def _encoded(value: Any) -> Any:
    if isinstance(value, np.ndarray):
        return {ARRAY: value.tolist(), "dtype": value.dtype.str, "shape": value.shape}
    if isinstance(value, PLAIN):
        return value.item()  # type: ignore[union-attr]
    raise checks.refuse("a note", value, "keep only numbers, text, arrays, lists and dicts there")


def _decoded(entry: dict[str, Any]) -> Any:
    return (
        np.array(entry[ARRAY], entry["dtype"]).reshape(entry["shape"]) if ARRAY in entry else entry
    )


def to_json(data: Any) -> str:
    return json.dumps(data, default=_encoded)


def from_json(text: bytes) -> Any:
    return json.loads(text, object_hook=_decoded)
