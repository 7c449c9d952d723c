"""Move a block's fluid to and from the host a few planes at a time, to keep memory flat."""

from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import DTypeLike

from squirm.engine.engine import Engine
from squirm.engine.state import Populations, Region
from squirm.method import CONSTANTS, Q

SLAB_BYTES = 2**22
FLOW_VALUES = CONSTANTS["FLOW_VALUES"]  # velocity, excess density, solid flags


def _layers(engine: Engine, width: int) -> Iterator[tuple[int, int]]:
    """The ranges of planes, which are the same on every rank."""
    nx, ny, nz = engine.box.size
    thickness = max(1, SLAB_BYTES // (8 * width * nx * ny))
    for first in range(0, nz, thickness):
        yield first, min(first + thickness, nz)


def _open_slab(engine: Engine, first: int, stop: int, width: int) -> tuple[Region, tuple[int, ...]]:
    """This block's part of a range of planes, which may be empty, and its shape."""
    (x, y, z), (nx, ny, nz) = engine.block.start.tolist(), engine.block.size.tolist()
    low = max(first, z)
    high = max(min(stop, z + nz), low)
    engine.memory.set(slab=(low, high))
    if engine.memory.length("buffer") < (high - low) * ny * nx * width:
        engine.memory.allocate("buffer", (high - low) * ny * nx * width, np.float64)
    return (slice(low, high), slice(y, y + ny), slice(x, x + nx)), (high - low, ny, nx, width)


def _items(engine: Engine, shape: tuple[int, ...]) -> int:
    """Rows on a CPU, and nodes on a GPU."""
    return shape[0] * shape[1] * (shape[2] if engine.memory.backend.target == "cuda" else 1)


def _export(
    engine: Engine, kernel: str, width: int, layers: Iterable[tuple[int, int]] | None = None
) -> Iterator[tuple[Region, np.ndarray]]:
    for first, stop in layers or _layers(engine, width):
        region, shape = _open_slab(engine, first, stop, width)
        nodes = shape[0] * shape[1] * shape[2]
        if not nodes:
            yield region, np.empty(shape)
            continue
        engine.memory.launch(kernel, _items(engine, shape), engine.phase)
        if kernel == "export_flow":
            engine.memory.launch("export_particle_flow", len(engine.lists.outlined))
        yield region, engine.memory.read("buffer", slice(nodes * width)).reshape(shape)


def own_flow(engine: Engine, plane: int | None = None) -> Iterator[tuple[Region, np.ndarray]]:
    """All planes along z, or one. Each array is valid only until the next."""
    layers = None if plane is None else [(plane, plane + 1)]
    return _export(engine, "export_flow", FLOW_VALUES, layers)


def own_moments(engine: Engine) -> Iterator[tuple[Region, np.ndarray]]:
    """As the flow, with the populations' momentum in place of the velocity."""
    return _export(engine, "export_moments", FLOW_VALUES)


def own_populations(engine: Engine) -> Iterator[tuple[Region, np.ndarray]]:
    return _export(engine, "export_populations", Q)


def whole(
    engine: Engine, slabs: Iterator[tuple[Region, np.ndarray]], dtype: DTypeLike
) -> np.ndarray:
    """The whole box on every rank, indexed [z, y, x]."""
    joined = None
    for slab in slabs:
        if joined is None:
            joined = np.empty((*engine.box.size[::-1], *slab[1].shape[3:]), dtype)
        for region, values in engine.ranks.all_gather(slab):
            joined[region] = values
    assert joined is not None
    return joined


def import_populations(engine: Engine, source: Populations) -> None:
    for first, stop in _layers(engine, Q):
        region, shape = _open_slab(engine, first, stop, Q)
        if shape[0]:
            values = source[region]
            with engine.memory.edit("buffer", slice(values.size)) as buffer:
                buffer[:] = values.reshape(-1)
            engine.memory.launch("import_populations", _items(engine, shape), engine.phase)
