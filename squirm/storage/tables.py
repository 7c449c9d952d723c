"""Tables whose rows start with a step, and which a resumed run can cut back."""

import os
from collections.abc import Iterable
from pathlib import Path

from squirm.errors import SetupError


def description_of(table: Path) -> Path:
    return table.with_name(table.name + ".json")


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
