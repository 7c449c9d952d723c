"""The CUDA path: on a GPU if there is one, and otherwise its source runs under a host shim."""

import ctypes
import functools
import re
import subprocess
import sys
import sysconfig
from pathlib import Path
from types import SimpleNamespace

import pytest
from conftest import need
from scenes import SIZE, TOLERANCE, assert_close, full_state, simulate, state
from shims import cupy_on_host

import squirm
from squirm.backends.cuda import BLOCK_THREADS, import_cupy
from squirm.backends.layout import KERNELS, Options, kernel_source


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


@pytest.mark.parametrize("precision", TOLERANCE)
def test_nvcc_compiles_every_kernel(precision, tmp_path):
    (source := tmp_path / "kernels.cu").write_text(
        kernel_source("cuda", Options(single=precision == "single")), "utf-8"
    )
    command = [need("nvcc"), "-cubin", "--resource-usage", source, "-o", tmp_path / "kernels.cubin"]
    result = subprocess.run(command, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    report = result.stdout + result.stderr
    assert set(re.findall(r"Compiling entry function '(\w+)'", report)) == set(KERNELS)
    assert max(map(int, re.findall(r"Used (\d+) registers", report))) * BLOCK_THREADS <= 65536


@pytest.mark.skipif(sys.platform != "linux", reason="NVRTC's wheel is for Linux")
@pytest.mark.parametrize("precision, standard", [("double", "c++11"), ("single", "c++17")])
def test_nvrtc_compiles_the_source(precision, standard):
    """With the options that CuPy 13 and CuPy 14 pass, but for their folders of headers."""
    given = [f"--std={standard}", "-ftz=true", "-arch=sm_80", "--device-as-default-execution-space"]
    options = (ctypes.c_char_p * len(given))(*(text.encode() for text in given))
    folder = Path(sysconfig.get_path("platlib"), "nvidia", "cuda_nvrtc", "lib")
    ctypes.CDLL(str(next(folder.glob("libnvrtc-builtins.so*"))))
    nvrtc, program = ctypes.CDLL(str(next(folder.glob("libnvrtc.so*")))), ctypes.c_void_p()
    source = kernel_source("cuda", Options(single=precision == "single")).encode()
    assert (
        nvrtc.nvrtcCreateProgram(ctypes.byref(program), source, b"kernels.cu", 0, None, None) == 0
    )
    status, log = (
        nvrtc.nvrtcCompileProgram(program, len(given), options),
        ctypes.create_string_buffer(2**20),
    )
    nvrtc.nvrtcGetProgramLog(program, log)
    assert status == 0, log.value.decode()


@pytest.mark.parametrize("precision", TOLERANCE)
@pytest.mark.parametrize("coupling", ["multireflection", "bounce-back"])
@pytest.mark.parametrize("name", ["contact", "periodic", "empty"])
def test_fifty_steps_match_the_cpu(name, coupling, precision, device):
    sim = simulate(name, 50, coupling=coupling, precision=precision, device=device)
    assert sim.target == "cuda"
    assert_close(
        state(sim),
        state(simulate(name, 50, coupling=coupling, precision=precision)),
        TOLERANCE[precision],
    )


@pytest.mark.parametrize(
    "name", ["thermal-spheroids", "sheared-spheroids", "mesh", "turning-contact"]
)
def test_other_features_match_the_cpu(name, device):
    assert_close(state(simulate(name, 50, device=device)), state(simulate(name, 50)), 1e-12)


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


def test_the_fluid_stays_on_the_device(shim):
    sim = simulate("contact", device="cuda")
    before = cupy_on_host.bytes_copied
    sim.run(50)
    assert 0 < cupy_on_host.bytes_copied - before < 8 * sim.box.volume


def test_without_a_gpu_the_cause_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "cupy", None)
    with pytest.raises(squirm.SetupError, match="needs CuPy"):
        simulate("empty", device="cuda")

    def no_driver():
        raise RuntimeError("cudaErrorInsufficientDriver")

    monkeypatch.setitem(
        sys.modules,
        "cupy",
        SimpleNamespace(cuda=SimpleNamespace(runtime=SimpleNamespace(getDeviceCount=no_driver))),
    )
    with pytest.raises(squirm.SetupError, match=r"no usable GPU \(cudaErrorInsufficientDriver"):
        simulate("empty", device="cuda")
