"""Records as C structs, and as lists of members from which the driver makes NumPy's types."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

NUMPY_TYPES = {
    "i8": "i1",
    "i16": "<i2",
    "int": "<i4",
    "i64": "<i8",
    "float": "<f4",
    "double": "<f8",
    "real": "real",
}
_MEMBER = re.compile(r"^\s*(\w+) (\*?)(\w+)(?:\[(\w+)\])?;", re.MULTILINE)


class Structs:
    """Members of a record that several parts declare are joined.

    Those within a Body come first, and World comes last.
    """

    def __init__(
        self, declarations: Iterable[Mapping[str, str]], lengths: Mapping[str, Any]
    ) -> None:
        self.lengths = lengths
        self.members: dict[str, list[str]] = {}
        for name, text in (item for declared in declarations for item in declared.items()):
            self.members.setdefault(name, []).extend(map(str.strip, text.strip().splitlines()))
        world = self.members.pop("World")
        inner = {line.split()[0] for line in self.members["Body"] if "*" not in line.split()[1]}
        self.members = dict(sorted(self.members.items(), key=lambda item: item[0] not in inner))
        for part in [name for name in self.members if name.startswith("World.")]:
            name = part.removeprefix("World.")
            self.members[f"{name.title()}Part"] = self.members.pop(part)
            world.append(f"{name.title()}Part {name};")
        self.members["World"] = world

    def in_c(self) -> str:
        return "\n".join(
            "typedef struct {\n" + "".join(f"    {line}\n" for line in lines) + f"}} {name};\n"
            for name, lines in self.members.items()
        )

    def flat(self, record: str) -> list[tuple[str, str, list[int]]]:
        """Name, type and shape of each member, with those of an inner struct in its place.

        Records are laid out so that none needs padding.
        """
        fields = []
        for kind, pointer, name, length in _MEMBER.findall("\n".join(self.members[record])):
            shape = [self.lengths.get(length) or int(length)] if length else []
            if kind in self.members and not pointer:
                fields += self.flat(kind)
            else:
                fields.append((name, "<u8" if pointer else NUMPY_TYPES[kind], shape))
        return fields

    def for_numpy(self) -> dict[str, list[tuple[str, str, list[int]]]]:
        return {name: self.flat(name) for name in self.members if not name.endswith("Part")}
