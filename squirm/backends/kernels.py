"""A set of generated kernels: its source, and the method that it runs."""

import functools
import os
import re
from dataclasses import dataclass, field
from pathlib import Path

from squirm.backends.layout import Options
from squirm.errors import SetupError
from squirm.method import GENERATED, MANIFEST, read_manifest
from squirm.model import checks

Folder = str | os.PathLike[str]
INCLUDE = re.compile(r'^#include "(.+)"(  // only if alone)?$', re.MULTILINE)
OWN_ENTRIES = ("fluid", "targets")  # in all else, a set's manifest must be the driver's


@dataclass(frozen=True, eq=False)
class Kernels:
    """The files are read at once, so that generating into the folder again changes no run.

    `limits` has the features that cannot use the method, each with the reason.
    """

    folder: Path
    description: str
    digest: str
    limits: dict[str, str]
    targets: dict[str, dict] = field(repr=False)
    files: dict[str, str] = field(repr=False)

    @classmethod
    def read(cls, folder: Path) -> "Kernels":
        manifest = read_manifest(folder)
        for key in MANIFEST | manifest:
            if key not in OWN_ENTRIES and manifest.get(key) != MANIFEST.get(key):
                raise SetupError(
                    f"The kernels in {folder} differ from this squirm's in more than their method "
                    f"({key!r}). Generate them again with this version. For other slip modes or "
                    "constants, set SQUIRM_GENERATED to that folder."
                )
        paths = (path for suffix in ("h", "c", "cu") for path in folder.glob(f"*.{suffix}"))
        files = {path.name: path.read_text("utf-8", "replace") for path in paths}
        targets = {k: v for k, v in manifest["targets"].items() if v["file"] in files}
        return cls(folder.absolute(), targets=targets, files=files, **manifest["fluid"])

    @property
    def method(self) -> dict[str, str]:
        return {"description": self.description, "digest": self.digest}

    def source(self, target: str, options: Options) -> str:
        """One self-contained text, so that a cache keyed on it sees every change and option."""
        if target not in self.targets:
            raise SetupError(f"{self.folder} has no kernels for {target}. Generate that target.")
        seen: set[str] = set()

        def expanded(name: str) -> str:
            if name not in self.files:
                raise SetupError(f"{self.folder} lacks {name}. Generate the kernels again.")
            text = "" if name in seen else self.files[name]
            seen.add(name)
            return INCLUDE.sub(lambda found: "" if found[2] else expanded(found[1]), text)

        defined = "".join(f"#define {name.upper()} {int(v)}\n" for name, v in vars(options).items())
        return defined + expanded(self.targets[target]["file"])


@functools.cache
def default_kernels() -> Kernels:
    return Kernels.read(GENERATED)


def open_kernels(given: Folder | Kernels | None) -> Kernels:
    if given is None or isinstance(given, Kernels):
        return given or default_kernels()
    if not isinstance(given, str | os.PathLike):
        raise checks.refuse("kernels", given, "give the --out of `squirm generate`")
    return Kernels.read(Path(given))
