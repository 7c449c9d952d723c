"""The CUDA path: on a GPU if there is one, and otherwise its source runs under a host shim."""

import ctypes
import functools
import itertools
import pickle
import re
import signal
import subprocess
import sys
import sysconfig
from pathlib import Path
from types import SimpleNamespace

import mpi_scenes
import numpy as np
import pytest
from conftest import need
from scenes import SIZE, TOLERANCE, assert_close, full_state, simulate, state
from shims import cupy_on_host

import squirm
from squirm.backends.cuda import CudaBackend, import_cupy
from squirm.backends.kernels import default_kernels
from squirm.backends.layout import KERNELS, Options, record
from squirm.bench import cases, gpu, timing
from squirm.commands.cli import main
from squirm.engine.step import Step

pytestmark = pytest.mark.targets


@functools.cache
def has_gpu():
    try:
        return bool(import_cupy())
    except squirm.SetupError:
        return False


@pytest.fixture
def shim(monkeypatch):
    has_gpu()
    need("g++")
    monkeypatch.setitem(sys.modules, "cupy", cupy_on_host)


@pytest.fixture
def device(request):
    if not has_gpu():
        request.getfixturevalue("shim")
    return "cuda"


FLUIDS = dict.fromkeys(
    ("solute", "keeps_flow", "tracers", "slip_walls", "local_rates", "viscosity_law"), 1
)
EVERYTHING = {"triangles": True, "spheroids": True, "slip_degree": 8, "table_degree": 8}


@pytest.mark.parametrize(
    "architecture, options",
    [
        ("sm_80", Options()),
        ("sm_90", Options(single=True, implicit=False, interpolated=False, turns=True)),
        ("sm_80", Options(**EVERYTHING | {"triangles": False}, shear=True)),
        ("sm_80", Options(**FLUIDS, table_degree=5, slip_degree=2)),
        ("sm_90", Options(**EVERYTHING, thermal=True, midpoint=True, interpolated=False)),
    ],
)
def test_nvcc_spills_no_register(architecture, options, tmp_path):
    (source := tmp_path / "kernels.cu").write_text(
        default_kernels().source("cuda", options), "utf-8"
    )
    command = [need("nvcc"), "-cubin", f"-arch={architecture}", "--resource-usage", source]
    result = subprocess.run(command, capture_output=True, text=True, cwd=tmp_path)
    assert result.returncode == 0, result.stderr
    pattern = r"entry function '(\w+)'.*?(\d+) bytes spill stores.*?Used (\d+) registers"
    usage = {
        name: (int(spilled), int(registers))
        for name, spilled, registers in re.findall(pattern, result.stderr, re.DOTALL)
    }
    assert set(usage) == set(KERNELS) and usage["sweep"][1] <= 96
    assert [name for name, (spilled, _) in usage.items() if spilled] == []


@pytest.mark.skipif(sys.platform != "linux", reason="NVRTC's wheel is for Linux")
@pytest.mark.parametrize("precision, standard", [("double", "c++11"), ("single", "c++17")])
def test_nvrtc_compiles_the_source(precision, standard):
    """With the options that CuPy 13 and CuPy 14 pass, but for their folders of headers."""
    given = [f"--std={standard}", "-ftz=true", "-arch=sm_80", "--device-as-default-execution-space"]
    options = (ctypes.c_char_p * len(given))(*(text.encode() for text in given))
    folder = Path(sysconfig.get_path("platlib"), "nvidia", "cuda_nvrtc", "lib")
    ctypes.CDLL(str(next(folder.glob("libnvrtc-builtins.so*"))))
    nvrtc, program = ctypes.CDLL(str(next(folder.glob("libnvrtc.so*")))), ctypes.c_void_p()
    is_single = precision == "single"  # without particles, their code is still checked
    source = (
        default_kernels().source("cuda", Options(single=is_single, particles=is_single)).encode()
    )
    assert (
        nvrtc.nvrtcCreateProgram(ctypes.byref(program), source, b"kernels.cu", 0, None, None) == 0
    )
    status, log = (
        nvrtc.nvrtcCompileProgram(program, len(given), options),
        ctypes.create_string_buffer(2**20),
    )
    nvrtc.nvrtcGetProgramLog(program, log)
    assert status == 0, log.value.decode()


@pytest.mark.parametrize(
    "name, coupling, precision",
    [
        ("contact", "multireflection", "double"),
        ("contact", "bounce-back", "single"),
        ("periodic", "multireflection", "double"),
        ("empty", "multireflection", "double"),
    ],
)
def test_fifty_steps_match_the_cpu(name, coupling, precision, device):
    sim = simulate(name, 50, coupling=coupling, precision=precision, device=device)
    assert sim.target == "cuda"
    assert_close(
        state(sim),
        state(simulate(name, 50, coupling=coupling, precision=precision)),
        TOLERANCE[precision],
    )


@pytest.mark.parametrize(
    "name",
    [
        "thermal-spheroids",
        "sheared-spheroids",
        "mesh",
        "bonded",
        "rigid",
        "thinning-slipping-contact",
        "traced-feeding-contact",
    ],
)
def test_other_features_match_the_cpu(name, device):
    assert_close(
        state(simulate(name, 50, device=device)),
        state(simulate(name, 50)),
        1e-7 if "traced" in name else 1e-12,
    )


def test_a_launch_with_no_links_at_all(device):
    sims = [
        simulate("empty", 5, box=squirm.Box(SIZE), solids=[], device=name)
        for name in (device, "cpu")
    ]
    assert_close(*map(state, sims), 1e-14)


def test_zero_flux_changed_settings_and_checkpoints(device, tmp_path):
    states = []
    for name in (device, "cpu"):
        sim = simulate(
            "contact", 21, box=squirm.Box(SIZE, (True, True, False), zero_flux=True), device=name
        )
        sim.particles.external_force[1] = (0.1, 0, 0.2)
        sim.save(tmp_path / "state.h5")
        sim = squirm.load(tmp_path / "state.h5", device=name)
        sim.run(60)
        states.append(full_state(sim))
    assert_close(*states, 1e-10)


def test_steps_are_graphs_and_only_the_status_comes_back(shim):
    sim = simulate("periodic", 4, device="cuda")
    cupy_on_host.counts.clear()
    sim.advance(48)
    counts = cupy_on_host.counts
    assert counts["graphs"] == 12 and counts["waits"] <= 6
    assert counts["bytes"] <= (12 + 6) * record("Status").itemsize


def test_a_list_that_overflows_inside_a_graph_loses_no_step(shim):
    def meeting(device):
        towards = np.vstack([np.eye(3), -np.eye(3)])
        others = [squirm.Sphere(2, 11 + 8.7 * n, prescribed_velocity=-0.04 * n) for n in towards]
        spheres = [squirm.Sphere(2, (11.1, 11.2, 10.9)), *others]
        sim = squirm.Simulation(squirm.Box((26, 26, 26)), squirm.Fluid(0.3), spheres, device=device)
        sim.run(4)
        room = sim.engine.bodies.neighbours.room
        sim.run(60)
        assert sim.engine.bodies.neighbours.room > room
        return state(sim)

    assert_close(meeting("cuda"), meeting("cpu"), 1e-12)


@pytest.mark.parametrize(
    "ranks, takes_device_memory, tasks",
    [
        (2, 0, "contact:121 sheared-spheroids:211 thermal-spheroids:211 mesh:112"),
        (4, 1, "contact:221 mesh:122 empty"),
    ],
)
def test_several_gpus_match_one_cpu(ranks, takes_device_memory, tasks, python, tmp_path):
    need("g++")
    environment = {"DEVICE": "cuda", "STEPS": 50, "SQUIRM_CUDA_MPI": takes_device_memory}
    python(mpi_scenes.__file__, "outcomes.pickle", *tasks.split(), ranks=ranks, env=environment)
    for task, found in pickle.loads((tmp_path / "outcomes.pickle").read_bytes()).items():
        assert_close(found, state(simulate(task.partition(":")[0], 50)), 1e-12)


def test_too_little_memory_on_the_gpu_is_named(shim, monkeypatch):
    monkeypatch.setattr(cupy_on_host, "DEVICE_BYTES", 10**5)
    with pytest.raises(squirm.SetupError, match="GB of memory"):
        simulate("empty", device="cuda")
    with pytest.raises(squirm.SetupError, match="GPU has too little memory"):
        CudaBackend(
            default_kernels(),
        ).allocate(10**6)


def test_the_command_that_checks_a_gpu(shim, monkeypatch, tmp_path, capsys):
    monkeypatch.setattr(gpu, "SCENES", {"spheres": {}})
    monkeypatch.setattr(timing, "STREAM_BYTES", 2**21)
    monkeypatch.setattr(timing, "ROUNDS", 1)
    monkeypatch.setattr(cases, "lone", lambda *_, **options: simulate("periodic", device="cuda"))
    monkeypatch.setattr(cases, "settled", cases.lone)
    assert main(["bench", "gpu", "--out", str(tmp_path / "gpu.json")]) == 0
    printed = capsys.readouterr().out
    assert "GPU less CPU" in printed and "% of the limit" in printed and "MISSED" not in printed


def test_without_a_gpu_the_cause_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "cupy", None)
    with pytest.raises(squirm.SetupError, match="needs CuPy"):
        simulate("empty", device="cuda")

    def no_driver():
        raise RuntimeError("cudaErrorInsufficientDriver")

    monkeypatch.setitem(
        sys.modules,
        "cupy",
        SimpleNamespace(
            __version__="14.0.0",
            cuda=SimpleNamespace(runtime=SimpleNamespace(getDeviceCount=no_driver)),
        ),
    )
    with pytest.raises(squirm.SetupError, match=r"no usable GPU \(cudaErrorInsufficientDriver"):
        simulate("empty", device="cuda")


def test_an_overflow_does_not_outlast_its_graphs(shim, monkeypatch):
    """The lists overflow in the graph after the one that found them stale."""

    def scene(device):
        places = ((8, 11, 11), (8, 4, 11), (8, 11, 4))
        held = [squirm.Sphere(2, place, prescribed_velocity=(0, 0, 0)) for place in places]
        comer = squirm.Sphere(2, (8, 19.635, 11), prescribed_velocity=(0, -0.01, 0))
        runner = squirm.Sphere(2, (3, 24, 22), prescribed_velocity=(0.1, 0, 0))
        particles = [squirm.Squirmer(2, (8, 8, 22), (1, 0, 0), 0.01), *held, comer, runner]
        return squirm.Simulation(
            squirm.Box((16, 32, 32)), squirm.Fluid(0.3), particles, device=device
        )

    gpu_run, cpu_run = scene("cuda"), scene("cpu")
    room = gpu_run.engine.bodies.neighbours.room
    for sim in (gpu_run, cpu_run):
        sim.run(140)
    assert gpu_run.engine.bodies.neighbours.room > room
    assert_close(state(gpu_run), state(cpu_run), 1e-11)


def test_ctrl_c_after_an_overflow_leaves_a_whole_checkpoint(shim, monkeypatch, tmp_path):
    places = ((8, 11, 11), (8, 4, 11), (8, 11, 4))
    particles = [squirm.Sphere(2, place, prescribed_velocity=(0, 0, 0)) for place in places]
    particles.append(squirm.Sphere(2, (8, 18.985, 11), prescribed_velocity=(0, -0.01, 0)))
    fluid = squirm.Fluid(0.3, velocity=(0.02, 0, 0))
    sim, plain = (
        squirm.Simulation(squirm.Box((16, 28, 20)), fluid, particles, device=d)
        for d in ("cuda", "cpu")
    )
    several, counts = Step.take_several, itertools.count(1)

    def press(*arguments):
        several(*arguments)
        if next(counts) == 6:
            signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr(Step, "take_several", press)
    with pytest.raises(KeyboardInterrupt):
        sim.run(60)
    sim.save(tmp_path / "state.h5")
    plain.run(sim.step)
    assert sim.step == 20
    assert_close(state(squirm.load(tmp_path / "state.h5")), state(plain), 1e-11)


def test_which_gpu_a_run_takes(shim, monkeypatch):
    def taken():
        return CudaBackend(default_kernels()).device.id

    monkeypatch.setattr(cupy_on_host.current, "device", 0)
    assert taken() == 0
    with monkeypatch.context() as launcher:
        launcher.setenv("SLURM_LOCALID", "3")
        assert taken() == 1 and cupy_on_host.current.device == 0
    cupy_on_host.Device(1).use()
    assert taken() == 1
    monkeypatch.setattr(cupy_on_host, "__version__", "13.6.0")
    with pytest.raises(squirm.SetupError, match="CuPy 14"):
        taken()
