"""Batch systems, launchers and restricted machines."""

import ctypes
import shutil
import sys
import tempfile
from pathlib import Path

import pytest
from conftest import need
from scenes import TOLERANCE, assert_close, reference_state, simulate, state

import squirm
from squirm.backends import compiler, machine
from squirm.backends.layout import Options

RANKS = (
    "from squirm.engine.parallel.ranks import launched_ranks; print(f'<{launched_ranks().size}>')"
)


@pytest.mark.parametrize(
    "own, files",
    [
        (
            "0::/slurm/job_7/step_0",
            {
                "slurm/job_7/memory.max": "5000000",
                "slurm/job_7/step_0/memory.max": "max",
                "slurm/cpu.max": "max 100000",
                "slurm/job_7/step_0/cpu.max": "50000 100000",
            },
        ),
        (
            "5:memory:/slurm/job_7\n3:cpu,cpuacct:/slurm/job_7",
            {
                "memory/slurm/job_7/memory.limit_in_bytes": "5000000",
                "cpu,cpuacct/slurm/cpu.cfs_quota_us": "100000",
                "cpu,cpuacct/slurm/cpu.cfs_period_us": "100000",
            },
        ),
    ],
)
def test_limits_follow_the_processes_own_control_group(own, files, tmp_path, monkeypatch):
    for name, text in (files | {"own": own}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text + "\n")
    monkeypatch.setattr(machine, "OWN_GROUPS", tmp_path / "own")
    monkeypatch.setattr(machine, "GROUPS", tmp_path)
    assert (machine.available_memory(), machine.available_cores()) == (5_000_000, 1)


def test_bound_threads_do_not_shrink_the_second_simulation(python):
    script = "import scenes; print(*(scenes.simulate('empty', 2).threads for _ in 'ab'))"
    printed = python("-c", script, env={"OMP_PROC_BIND": "close", "OMP_NUM_THREADS": ""}).stdout
    assert printed.split() == [str(machine.available_cores())] * 2


@pytest.mark.parametrize(
    "variables", [{"OMPI_COMM_WORLD_SIZE": 4}, {"SLURM_STEP_NUM_TASKS": 2}, {"PALS_RANKID": 3}]
)
def test_ranks_that_mpi_does_not_find_are_refused(variables, python):
    assert "SQUIRM_MPI" in python("-c", RANKS, env=variables, status=1).stderr
    assert "<1>" in python("-c", RANKS, env=variables | {"SQUIRM_MPI": 0}).stdout


def test_a_pmix_rank_is_not_taken_for_a_lone_process(python):
    script = f"import sys; sys.modules['mpi4py'] = None\n{RANKS}"
    assert "SQUIRM_MPI" in python("-c", script, env={"PMIX_RANK": 1}, status=1).stderr
    assert "<1>" in python("-c", script, env={"PMIX_RANK": 0, "SLURM_STEP_NUM_TASKS": 1}).stdout


def test_a_launcher_that_names_only_a_port(python):
    launch = f"import os, sys; os.execv(sys.argv[1], [*sys.argv[1:], {RANKS!r}])"
    words = [Path(sys.executable).with_name("mpiexec"), "-pmi-port", "-n", 2, sys.executable, "-c"]
    assert python("-c", launch, *words).stdout.count("<2>") == 2


@pytest.mark.parametrize("is_cache_executable", [True, False])
def test_folders_mounted_noexec(is_cache_executable, tmp_path, monkeypatch):
    load = ctypes.CDLL
    simulate("empty")
    built = next(compiler.cache_folder().glob(f"{compiler.best_target()}-*.so"))

    def refuse(path):
        if is_cache_executable and path.startswith(str(tmp_path / "cache")):
            return load(path)
        raise OSError("failed to map segment from shared object")

    monkeypatch.setenv("SQUIRM_CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr(compiler, "_compile", lambda *given: Path(shutil.copy(built, given[-1])))
    monkeypatch.setattr(ctypes, "CDLL", refuse)
    if is_cache_executable:
        assert compiler.load(compiler.best_target(), Options())["sweep"]
    else:
        with pytest.raises(
            squirm.SetupError, match=f"{tempfile.gettempdir()}.*noexec.*SQUIRM_CACHE"
        ):
            compiler.load(compiler.best_target(), Options())


@pytest.mark.targets
def test_a_gcc_without_vector_conversion(monkeypatch):
    """As GCC 8 is. Single precision is where the conversion matters."""
    pretence = "-U__GNUC__ -D__GNUC__=8 -D__builtin_convertvector=lacking"
    monkeypatch.setenv("CC", f"{need('gcc')} {pretence}")
    sim = simulate("empty", 50, precision="single")
    assert_close(state(sim), reference_state("empty"), TOLERANCE["single"])
