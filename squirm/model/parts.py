"""What a user gives a feature: a bond, a potential and the like."""

from collections.abc import Mapping
from typing import Any, ClassVar

PARTS: dict[str, type["Part"]] = {}


class Part:
    """A frozen dataclass, which a case file and a checkpoint know by its `name`.

    `quantities` has the physical quantity of each argument. A case gives those in `arrays` as a
    list, or as the name of a `.npy` file.
    """

    name: ClassVar[str]
    quantities: ClassVar[Mapping[str, str]] = {}
    arrays: ClassVar[tuple[str, ...]] = ()

    def __init_subclass__(cls) -> None:
        if "name" in vars(cls):
            PARTS[cls.name] = cls

    @classmethod
    def from_case(cls, arguments: dict[str, Any]) -> list["Part"]:
        """The parts that one table of a case stands for."""
        return [cls(**arguments)]
