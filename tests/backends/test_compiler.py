"""Compiling on first use, the cache, and installing."""

import os
import shutil
import subprocess
import zipfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from conftest import ROOT, need
from scenes import assert_close, reference_state, simulate, state

from squirm.backends import compiler
from squirm.backends.compiler import best_target
from squirm.backends.layout import Options

pytestmark = pytest.mark.targets

SCRIPT = "import scenes; print(scenes.simulate('empty', 3).solids.force.tolist())"
PUSHER = ROOT / "examples" / "pusher.toml"


def test_processes_race_on_the_cache_and_survive_its_damage(python, tmp_path):
    def run(cache=tmp_path / "cache"):
        return python("-c", SCRIPT, env={"SQUIRM_CACHE": cache, "SQUIRM_TARGET": "portable"})

    with ThreadPoolExecutor() as pool:
        (printed,) = set(pool.map(lambda _: run().stdout, range(3)))
    (entry,) = (tmp_path / "cache").iterdir()
    whole = entry.stat()
    assert run().stdout == printed and entry.stat().st_mtime_ns == whole.st_mtime_ns

    os.truncate(entry, whole.st_size // 3)
    assert run().stdout == printed and entry.stat().st_size == whole.st_size

    # Permissions do not bind root, but nobody can make a folder inside a file.
    unwritable = run(entry / "cache")
    assert unwritable.stdout == printed and "SQUIRM_CACHE" in unwritable.stderr


def test_a_missing_compiler_is_explained(python, tmp_path):
    result = python(
        "-m", "squirm", "run", PUSHER, "--out", "out", env={"PATH": tmp_path, "CC": ""}, status=2
    )
    assert "apt install gcc" in result.stderr and "Traceback" not in result.stderr


def test_clang_builds_kernels_that_match_the_reference(monkeypatch):
    monkeypatch.setenv("CC", need("clang"))
    assert_close(state(simulate("contact", 50)), reference_state("contact"), 1e-12)


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_the_main_job_runs_from_an_installed_copy(source, python, tmp_path):
    copy, site = tmp_path / "copy", tmp_path / "site"
    for name in ("squirm", "generated", "gen", "tests"):
        shutil.copytree(ROOT / name, copy / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "setup.py", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, copy)
    (copy / "squirm" / "novel").mkdir()  # a package that no list names
    (copy / "squirm" / "novel" / "__init__.py").touch()
    if source == "wheel":
        python("-m", "build", "--no-isolation", "--outdir", "dist", copy)
        (package,) = tmp_path.glob("dist/*.whl")
        assert {
            name.split("/")[0].split("-")[0] for name in zipfile.ZipFile(package).namelist()
        } == {"squirm"}
    else:
        git = [need("git"), "-C", copy, "-c", "user.name=test", "-c", "user.email=test@example.com"]
        for command in (["init"], ["add", "."], ["commit", "-m", "copy"]):
            subprocess.run(git + command, check=True, capture_output=True)
        package = f"git+{copy.as_uri()}"
    python("-m", "pip", "install", "--no-deps", "--no-build-isolation", "--target", site, package)
    shutil.rmtree(copy)
    installed, written = (
        {path.relative_to(top) for path in top.glob("squirm/**/*.py")} for top in (site, ROOT)
    )
    written |= {"squirm" / path.relative_to(ROOT) for path in ROOT.glob("gen/**/*.py")}
    assert installed == written | {Path("squirm/novel/__init__.py")}

    case = PUSHER.read_text().replace("steps = 5000", 'steps = 50\nkernels = "mrt"')
    (tmp_path / "case.toml").write_text(case)
    environment = {"PYTHONPATH": site, "OMP_NUM_THREADS": 2}
    method = site / "squirm" / "gen" / "methods" / "mrt.py"
    python(site / "bin" / "squirm", "generate", "--method", method, "--out", "mrt", env=environment)
    result = python(site / "bin" / "squirm", "run", "case.toml", "--out", "out", env=environment)
    assert (
        f"{best_target()}, double precision, 2 threads" in result.stdout
        and "MRT" in result.stdout
        and "OpenMP" not in result.stderr
    )
    assert (tmp_path / "out" / "overview.png").exists()
    where = "from squirm.method import GENERATED as g; "
    where += "from squirm.validation.tables import table as t; from squirm.gen.build import GEN; "
    where += "print(g, GEN, len(t('facing')))"
    assert python("-c", where, env=environment).stdout.split() == [
        str(site / "squirm" / "generated"),
        str(site / "squirm" / "gen"),
        "10",
    ]


def test_each_option_has_its_own_entry_in_the_cache(tmp_path, monkeypatch):
    """A stand-in compiles only the options, and each library must answer with its own."""
    compile_fully, names = compiler._compile, list(vars(Options()))  # noqa: SLF001

    def compile_options(command, source, folder):
        head = source.partition("// Written by")[0]
        functions = "".join(
            f"int get_{name}(void) {{ return {name.upper()}; }}\n" for name in names
        )
        return compile_fully(command, f"{head}{functions}int is_threaded() {{ return 1; }}", folder)

    monkeypatch.setenv("SQUIRM_CACHE", str(tmp_path))
    monkeypatch.setattr(compiler, "_compile", compile_options)
    for options in (Options(**{name: 1 - getattr(Options(), name)}) for name in names):
        library = compiler.load(best_target(), options)
        assert {name: library[f"get_{name}"]() for name in names} == vars(options)
    assert len(list(tmp_path.glob("*.so"))) == len(names)


def test_the_kernels_pass_the_sanitisers(python, tmp_path):
    found = subprocess.check_output([need("gcc"), "-print-file-name=libasan.so"], text=True)
    environment = {
        "CC": "gcc -fsanitize=address,undefined -fno-sanitize-recover=all",
        "LD_PRELOAD": found.strip(),
        "ASAN_OPTIONS": "detect_leaks=0",
    }
    script = """
import scenes, squirm.backends.compiler as compiler, squirm.backends.cpu as cpu
compiler.FLAGS.append("-O1")
cpu.CpuBackend.allocate = lambda self, size: scenes.np.zeros(size, "u1")  # no padding to hide in
for name in ("thermal-spheroids", "sheared-contact", "mesh"):
    scenes.full_state(scenes.simulate(name, 40, threads=2))
"""
    assert "runtime error" not in python("-c", script, env=environment).stderr
