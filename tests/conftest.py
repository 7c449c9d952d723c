import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

ROOT = Path(__file__).parent.parent

# Tests run side by side, one to a core. Those about threads ask for more, and must not spin.
os.environ["OMP_NUM_THREADS"] = "1"
os.environ["OMP_WAIT_POLICY"] = "passive"
os.environ["PYTHONPATH"] = os.pathsep.join([str(ROOT), str(ROOT / "tests")])

# A shell starts a background job with Ctrl-C ignored, and some tests press it.
signal.signal(signal.SIGINT, signal.default_int_handler)

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=150,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture
def python(tmp_path):
    """Runs Python in the test's folder, alone or on several ranks. Status None is any failure."""

    def run(*arguments, ranks=0, status=0, env=None, **options):
        launcher = [Path(sys.executable).with_name("mpiexec"), "-n", ranks] if ranks else []
        command = [str(word) for word in (*launcher, sys.executable, *arguments)]
        environment = os.environ | {key: str(value) for key, value in (env or {}).items()}
        result = subprocess.run(
            command,
            cwd=tmp_path,
            env=environment,
            capture_output=True,
            text=True,
            timeout=600,
            **options,
        )
        is_expected = result.returncode != 0 if status is None else result.returncode == status
        assert is_expected, result.stdout + result.stderr
        return result

    return run


def need(tool):
    """The path of a tool that pip cannot install."""
    if not shutil.which(tool) and not os.environ.get("CI"):
        pytest.skip(f"{tool} is not installed")
    return shutil.which(tool) or pytest.fail(f"{tool} is not installed")
