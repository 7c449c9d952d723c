"""TOML tables whose errors name the file and the key."""

import re
import tomllib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from squirm.errors import SetupError
from squirm.model import checks

DEEPEST_NESTING = 8
_STRING_OR_COMMENT = r'''"""(?s:.*?)"""|\'\'\'(?s:.*?)\'\'\'|"(?:[^"\\\n]|\\.)*"|'[^'\n]*'|#.*'''


def plain_name(text: str) -> str:
    """As keys, columns and types are compared."""
    return re.sub("[- ]", "_", text.strip().lower())


def _require_shallow(text: str, path: Path) -> None:
    """The parser recurses, and is slow on long dotted keys, so this comes before it."""
    depth = 0
    for number, line in enumerate(re.sub(_STRING_OR_COMMENT, "s", text).split("\n"), 1):
        deepest = max(part.count(".") for part in re.split("[,=]", line))
        for bracket in re.findall(r"[][{}]", line):
            depth += 1 if bracket in "[{" else -1
            deepest = max(deepest, depth)
        if deepest > DEEPEST_NESTING:
            raise SetupError(
                f"{path}, line {number}: nesting is limited to {DEEPEST_NESTING} levels. "
                "Check the brackets and dots."
            )


def parse(text: str, path: Path) -> "Table":
    _require_shallow(text, path)
    text = re.sub(
        rf"{_STRING_OR_COMMENT}|\b((?i:true|false|nan))\b",
        lambda match: match[0].lower() if match[1] else match[0],
        text,
    )
    try:
        return Table(tomllib.loads(text), path, "")
    except ValueError as error:
        found = re.search(r"line (\d+)", str(error))
        line = text.split("\n")[int(found[1]) - 1 if found else -1].strip()[:80]
        raise SetupError(
            f"{path}: {error}, in {line!r}. Write each key once as `key = value`, with words in "
            'straight "quotes", decimals like 0.5 and lists in [brackets].'
        ) from None


class Table:
    """Keys are in lower case, with underscores for hyphens and spaces."""

    def __init__(self, entries: Any, path: Path, name: str) -> None:
        self.path, self.name = path, name
        self.entries: dict[str, Any] = {}
        with self.blame():
            if not isinstance(entries, dict):
                raise checks.refuse("this", entries, "write a table, with one `key = value` a line")
            for key, value in entries.items():
                plain = plain_name(key)
                if plain in self.entries:
                    raise SetupError(f"the key {plain!r} is given twice. Keep one.")
                self.entries[plain] = value

    @contextmanager
    def blame(self) -> Iterator[None]:
        try:
            yield
        except SetupError as error:
            if str(error).startswith(str(self.path)):
                raise
            place = f", {self.name}" if self.name else ""
            raise SetupError(f"{self.path}{place}: {error}") from None

    def take(self, known: Iterable[str], required: Iterable[str] = ()) -> dict[str, Any]:
        known = list(known)
        with self.blame():
            for key in self.entries:
                if key not in known:
                    raise SetupError(
                        f"unknown key {key[:80]!r}: {checks.suggestion(key[:80], known)}."
                    )
            for key in required:
                if key not in self.entries:
                    raise SetupError(f"{key!r} is missing. Add it.")
        return dict(self.entries)

    def table(self, key: str) -> "Table":
        return Table(self.entries.get(key, {}), self.path, f"[{key}]")

    def tables(self, key: str) -> list["Table"]:
        """The entries of [[key]]. A single [key] counts as one."""
        entries = self.entries.get(key, [])
        entries = entries if isinstance(entries, list) else [entries]
        return [
            Table(entry, self.path, f"[[{key}]] number {n}") for n, entry in enumerate(entries, 1)
        ]

    def file(self, key: str = "file") -> Path:
        """The path under this key, counted from the case file's folder."""
        if not isinstance(name := self.entries[key], str):
            raise checks.refuse(key, name, "give a path in quotes")
        return self.path.parent / name.replace("\\", "/")
