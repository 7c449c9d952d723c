"""Compile the generated C for this machine, once, into a cache."""

import ctypes
import functools
import hashlib
import os
import shlex
import shutil
import subprocess
import tempfile
import warnings
from pathlib import Path

from squirm.backends.kernels import Kernels, default_kernels
from squirm.backends.layout import Options
from squirm.errors import SetupError, SetupWarning
from squirm.model import checks

# No fast-math: it would break the checks for NaN, and repeatability. The kernels bring their own
# vectors, and the compiler's would slow the scattered loads of the links.
FLAGS = [
    "-std=gnu11",
    "-O3",
    "-fPIC",
    "-fno-math-errno",
    "-ffp-contract=fast",
    "-fno-tree-vectorize",
]
# GCC and LLVM take the first. Apple's Clang needs libomp, which Homebrew keeps out of the way.
OPENMP_FLAGS = [["-fopenmp"]] + [
    ["-Xpreprocessor", "-fopenmp", f"-I{home}/include", f"-L{home}/lib", "-lomp"]
    for home in ("/opt/homebrew/opt/libomp", "/usr/local/opt/libomp")
]


def find_compiler() -> tuple[str, ...]:
    requested = shlex.split(os.environ.get("CC", ""))
    for command in [requested] if requested else (["cc"], ["gcc"], ["clang"]):
        if shutil.which(command[0]):
            return tuple(command)
    raise SetupError(
        (f"The C compiler CC = {requested[0]!r} was not found. " if requested else "")
        + "squirm needs a C compiler for its kernels. Install gcc (`apt install gcc`, `dnf install "
        "gcc`, or on macOS `xcode-select --install` and `brew install libomp`), or set CC to one."
    )


@functools.cache
def _native_macros(compiler: tuple[str, ...]) -> str:
    """The compiler's own account of itself and of this CPU."""
    for flags in (["-march=native"], []):
        command = [*compiler, *flags, "-dM", "-E", "-x", "c", os.devnull]
        probe = subprocess.run(command, capture_output=True, text=True)
        if probe.returncode == 0:
            return "\n".join(sorted(probe.stdout.splitlines()))
    raise SetupError(f"{compiler[0]} is not a working C compiler. Install gcc, or set CC to one.")


def supported_targets(kernels: Kernels | None = None) -> list[str]:
    defined = set(_native_macros(find_compiler()).split())
    return [
        target
        for target, entry in (kernels or default_kernels()).targets.items()
        if "macros" in entry and defined.issuperset(entry["macros"])
    ]


def best_target(kernels: Kernels | None = None) -> str:
    supported = supported_targets(kernels)
    if not supported:
        folder = (kernels or default_kernels()).folder
        raise SetupError(f"{folder} has no kernels for this CPU. Generate them without --target.")
    return checks.choice("SQUIRM_TARGET", os.environ.get("SQUIRM_TARGET", supported[0]), supported)


def cache_folder() -> Path:
    if "SQUIRM_CACHE" in os.environ:
        return Path(os.environ["SQUIRM_CACHE"])
    return Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")) / "squirm"


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:20]


def _compile(command: list[str], source: str, folder: Path) -> Path:
    source_file, library = folder / "kernels.c", folder / "kernels.so"
    source_file.write_text(source, encoding="utf-8")
    for openmp in [*OPENMP_FLAGS, []]:
        arguments = ["-shared", str(source_file), "-o", str(library), *openmp, "-lm"]
        result = subprocess.run(command + arguments, capture_output=True, text=True)
        if result.returncode == 0:
            return library
    raise SetupError(
        f"{command[0]} could not compile the kernels. They need GCC 8 or later, or Clang, with "
        "the C library's headers (`apt install build-essential`). CC chooses the compiler. "
        f"It said:\n{result.stderr[-2000:]}"
    )


def _store(library: Path, entry: Path) -> None:
    """A cache that cannot be written only costs time."""
    try:
        entry.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=entry.parent) as staging:
            os.replace(shutil.copy(library, staging), entry)
    except OSError as error:
        warnings.warn(
            f"The kernels will be compiled again next time, since {entry.parent} cannot be "
            f"written ({error.strerror}). Set SQUIRM_CACHE to a folder that can.",
            SetupWarning,
            stacklevel=1,
        )


@functools.lru_cache(maxsize=64)
def _library(
    compiler: tuple[str, ...], kernels: Kernels, target: str, options: Options, cache: Path
) -> ctypes.CDLL:
    source = kernels.source(target, options)
    command = [*compiler, *FLAGS, *kernels.targets[target]["flags"]]
    key = f"{target}-{_digest(f'{source}{command}{_native_macros(compiler)}'.encode())}"
    # An entry's name ends in its own digest, because loading a truncated library would crash.
    for entry in cache.glob(f"{key}-*.so"):
        try:
            if entry.stem == f"{key}-{_digest(entry.read_bytes())}":
                return ctypes.CDLL(str(entry.resolve()))
        except OSError:
            continue
    with tempfile.TemporaryDirectory() as folder:
        library = _compile(command, source, Path(folder))
        entry = cache / f"{key}-{_digest(library.read_bytes())}.so"
        _store(library, entry)
        for path in (library, entry.resolve()):
            try:
                return ctypes.CDLL(str(path))
            except OSError as error:
                cause = error
    raise SetupError(
        f"The compiled kernels cannot be loaded from {tempfile.gettempdir()} or {cache} ({cause}). "
        "If those are mounted noexec, set SQUIRM_CACHE to a folder that is not."
    )


def load(target: str, options: Options, kernels: Kernels | None = None) -> ctypes.CDLL:
    library = _library(
        find_compiler(), kernels or default_kernels(), target, options, cache_folder()
    )
    if not library.is_threaded():
        warnings.warn(
            "The C compiler has no OpenMP, so squirm runs on one thread. Install it (`brew install "
            "libomp`, `apt install libomp-dev`) and empty the kernel cache, or set CC=gcc.",
            SetupWarning,
            stacklevel=1,
        )
    return library
