"""Tables whose rows start with a step, and which a resumed run can cut back."""

import json
import os
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar

from squirm.errors import SetupError
from squirm.storage import files
from squirm.storage.writer import Writer

if TYPE_CHECKING:
    from squirm.simulation import Simulation


def description_of(table: Path) -> Path:
    return table.with_name(table.name + ".json")


def read_description(table: Path) -> dict[str, Any]:
    with suppress(OSError, ValueError):
        return json.loads(description_of(table).read_text("utf-8"))
    return {}


def beside(table: Path, name: str) -> Path:
    """A further table. Before format 3, names that differed only in their ending shared one."""
    is_old = table.suffix != ".csv" and "origin" not in (read_description(table) or {"origin": ""})
    if table.suffix == ".csv" or is_old:
        return table.with_suffix(f".{name}.csv")
    return table.with_name(f"{table.name}-{name}.csv")


def drop_rows_from(path: Path, header: str, step: int) -> int:
    """Returns the step of the last row that stays, or -1."""
    with path.open("rb") as table:
        last_step, size = -1, len(first := table.readline())
        if not first.startswith(header.encode()):
            raise SetupError(f"{path} is not as squirm wrote it. Move it away to resume.")
        for line in table:
            start = line.partition(b",")[0]
            if not (line.endswith(b"\n") and start.isdigit() and int(start) < step):
                break
            last_step, size = int(start), size + len(line)
    os.truncate(path, size)
    return last_step


def append_rows(path: Path, rows: Iterable[Iterable[float]]) -> None:
    with path.open("a", encoding="ascii", newline="") as table:
        table.writelines(",".join(map(repr, row)) + "\n" for row in rows)


class TableWriter(Writer):
    """A CSV. Its description, and what was in force at each frame, go in files beside it."""

    header: ClassVar[str]
    _beside: dict[str, Path]

    def description(self, sim: "Simulation") -> dict[str, Any]:
        return sim.provenance()

    def provenance(self) -> dict[str, Any]:
        return read_description(self.path)

    def _further(self) -> list[Path]:
        return [path for path in self._beside.values() if path.exists()]

    def open(self, sim: "Simulation") -> int:
        if self.last_step is None:
            self._beside = {name: beside(self.path, name) for name in sim.TABLES}
        return super().open(sim)

    def create(self, sim: "Simulation") -> None:
        files.write_text(
            description_of(self.path), json.dumps(self.description(sim), indent=1) + "\n"
        )
        files.write_text(self.path, self.header)
        self._beside = {name: beside(self.path, name) for name in sim.TABLES}
        for path in self._further():
            path.unlink()

    def drop_frames_from(self, step: int) -> int:
        for path in self._further():
            drop_rows_from(path, "step,", step)
        return drop_rows_from(self.path, self.header, step)

    def add_frame(self, sim: "Simulation", rows: Iterable[Iterable[float]]) -> None:
        """On the root."""
        for name, values in sim.in_force().items():
            if not (path := self._beside[name]).exists():
                files.write_text(path, ",".join(["step", *values]) + "\n")
            append_rows(path, [(sim.step, *values.values())])
        append_rows(self.path, rows)

    def sync(self) -> None:
        for path in (self.path, *self._further()):
            files.sync(path)
