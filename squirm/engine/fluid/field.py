"""Numbers on the nodes. They reach the host a few planes at a time, which keeps memory flat."""

import math
from collections.abc import Iterable, Iterator, Mapping

import numpy as np
from numpy.typing import DTypeLike

from squirm.engine.memory import Memory
from squirm.engine.parallel.block import Block
from squirm.engine.parallel.ranks import Ranks
from squirm.engine.state import Region, Stored

SLAB_BYTES, PAGE, CACHE_LINE = 2**22, 4096, 64
Slabs = Iterator[tuple[Region, np.ndarray]]


def stride_for(node_count: int, real: np.dtype) -> int:
    """The distance between components. It staggers them over the cache sets for any box size."""
    return (math.ceil(node_count * real.itemsize / PAGE) * PAGE + 3 * CACHE_LINE) // real.itemsize


class Field:
    """An array with `width` numbers for each stored node of a block, ghosts included.

    The kernels `import_NAME` and `export_NAME` move it whole, as a checkpoint needs it. Other
    `export_` kernels give what is derived from it. `phase` is that of the next step.
    """

    def __init__(
        self, name: str, width: int, real: np.dtype, memory: Memory, block: Block, ranks: Ranks
    ) -> None:
        self.name, self.width, self.real = name, width, real
        self.memory, self.block, self.ranks = memory, block, ranks
        self.stride, self._phase = stride_for(block.node_count, real), [0]
        memory.allocate(name, width * self.stride, real)

    @property
    def phase(self) -> int:
        return self._phase[0]

    @phase.setter
    def phase(self, phase: int) -> None:
        self._phase[0] = phase

    def another(self, name: str, real: np.dtype, copies: int = 1) -> "Field":
        """With one number a node, and the same phase as this one."""
        field = Field(name, copies, real, self.memory, self.block, self.ranks)
        field.width, field._phase = 1, self._phase
        return field

    def sample(self, points: np.ndarray, width: int, stages: Mapping[str, slice]) -> np.ndarray:
        """Rows that start with a point in the box. Each kernel in turn fills in its columns, which
        are added up over the ranks. The rows are valid until the next launch."""
        memory, used = self.memory, slice(len(points) * width)
        memory.reserve("buffer", used.stop, np.float64)
        with memory.edit("buffer", used) as buffer:
            buffer[:] = 0
            buffer.reshape(-1, width)[:, :3] = points
        for kernel, columns in stages.items():
            memory.launch(kernel, len(points), self.phase)
            if self.ranks.size > 1:
                with memory.edit("buffer", used) as buffer:
                    rows = buffer.reshape(-1, width)
                    self.ranks.add_up(summed := rows[:, columns].copy())
                    rows[:, columns] = summed
        return memory.read("buffer", used).reshape(-1, width)

    def layer(self, slabs: Slabs, normal: int, index: int, width: int) -> np.ndarray:
        """One layer of nodes on every rank, indexed by the two other axes in their order."""
        size = [1 if axis == normal else side for axis, side in enumerate(self.block.box.size)]
        layer = np.zeros((*size[::-1], width))
        for region, values in slabs:
            across = region[2 - normal]
            if across.start <= index < across.stop:
                place = tuple(slice(None) if part is across else part for part in region)
                layer[place] = values.take([index - across.start], 2 - normal)
        self.ranks.add_up(layer)
        return layer.swapaxes(0, 2).squeeze(normal)

    def _slabs(
        self, width: int, plane: int | None
    ) -> Iterator[tuple[Region, tuple[int, ...], int]]:
        """This block's part of each range of planes: where, its shape, and its kernels' items.

        The ranges are the same on every rank, so a part may be empty.
        """
        (x, y, z), (nx, ny, nz) = self.block.start.tolist(), self.block.size.tolist()
        sides = self.block.box.size
        thickness = max(1, SLAB_BYTES // (8 * width * sides[0] * sides[1])) if plane is None else 1
        for first in range(0, sides[2], thickness) if plane is None else [plane]:
            low = max(first, z)
            high = max(min(first + thickness, z + nz), low)
            self.memory.set(slab=(low, high))
            self.memory.reserve("buffer", (high - low) * ny * nx * width, np.float64)
            region = slice(low, high), slice(y, y + ny), slice(x, x + nx)
            yield (
                region,
                (high - low, ny, nx, width),
                self.memory.backend.items((high - low) * ny, nx),
            )

    def export(
        self, name: str, width: int, plane: int | None = None, then: Iterable[tuple[str, int]] = ()
    ) -> Slabs:
        """All planes along z, or one. Each array is valid only until the next.

        The kernels in `then`, each with its count, may add to a slab.
        """
        for region, shape, items in self._slabs(width, plane):
            for kernel, count in [(f"export_{name}", items), *then] if items else ():
                self.memory.launch(kernel, count, self.phase)
            yield region, self.memory.read("buffer", slice(math.prod(shape))).reshape(shape)

    def slabs(self) -> Slabs:
        return self.export(self.name, self.width)

    def load(self, source: Stored) -> None:
        for region, shape, items in self._slabs(self.width, None):
            if items:
                with self.memory.edit("buffer", slice(math.prod(shape))) as buffer:
                    buffer[:] = source[region].reshape(-1)
                self.memory.launch(f"import_{self.name}", items, self.phase)

    def whole(self, slabs: Slabs, dtype: DTypeLike) -> np.ndarray:
        """The whole box on every rank, indexed [z, y, x]."""
        joined = None
        for slab in slabs:
            if joined is None:
                joined = np.empty((*self.block.box.size[::-1], *slab[1].shape[3:]), dtype)
            for region, values in self.ranks.all_gather(slab):
                joined[region] = values
        assert joined is not None
        return joined
