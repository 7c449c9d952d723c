"""The NEON kernels, cross-compiled and run under qemu for the ordinary driver."""

import subprocess

import numpy as np
import pytest
from conftest import ROOT, need
from scenes import TOLERANCE, assert_close, reference_state, simulate, state

from squirm.backends import Backend
from squirm.backends.compiler import FLAGS
from squirm.backends.kernels import default_kernels
from squirm.backends.layout import Options

pytestmark = pytest.mark.targets

ARENA_BYTES = 2**25


class EmulatedBackend(Backend):
    target = "neon"

    def __init__(self, server, arena):
        self.server, self.arena, self.used = server, arena, 0
        self.base = int(server.stdout.readline(), 16)

    def allocate(self, size):
        start, self.used = self.used, self.used + size + -size % 64
        assert self.used <= ARENA_BYTES
        return self.arena[start : start + size]

    def address(self, buffer):
        return self.base + buffer.ctypes.data - self.arena.ctypes.data

    def download(self, buffer):
        return buffer

    def upload(self, buffer, data):
        buffer[:] = data

    def free_memory(self):
        return ARENA_BYTES

    def specialise(self, options):
        pass

    def kernel(self, name):
        def launch(world, first, count, phase):
            print(name, hex(world), first, count, phase, file=self.server.stdin, flush=True)
            assert self.server.stdout.readline() == "done\n"

        return launch


@pytest.mark.parametrize("precision, name", [("double", "contact"), ("single", "thermal-contact")])
def test_neon_matches_the_reference(precision, name, tmp_path, monkeypatch):
    compiler, qemu = need("aarch64-linux-gnu-gcc"), need("qemu-aarch64")
    library, program, memory = tmp_path / "kernels.so", tmp_path / "server", tmp_path / "memory"
    command = [
        compiler,
        *FLAGS,
        *default_kernels().targets["neon"]["flags"],
        "-fopenmp",
        "-shared",
        "-x",
        "c",
        "-",
        "-o",
        library,
        "-lm",
    ]
    subprocess.run(
        command,
        input=default_kernels().source(
            "neon",
            Options(
                single=precision == "single",
                thermal="thermal" in name,
                midpoint="thermal" in name,
                interpolated="thermal" not in name,
            ),
        ),
        text=True,
        check=True,
    )
    subprocess.run(
        [compiler, ROOT / "tests/shims/kernel_server.c", "-o", program, "-ldl"], check=True
    )

    arena = np.asarray(np.memmap(memory, np.uint8, "w+", shape=ARENA_BYTES))
    command = [qemu, "-L", "/usr/aarch64-linux-gnu", program, library, memory, str(ARENA_BYTES)]
    expected = reference_state(name)
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    ) as server:
        monkeypatch.setattr(
            "squirm.engine.host.open_backend", lambda *_: EmulatedBackend(server, arena)
        )
        sim = simulate(name, 50, precision=precision)
        assert sim.target == "neon"
        assert_close(state(sim), expected, TOLERANCE[precision])
