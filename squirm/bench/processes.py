"""Start the probes, alone or on several ranks."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path


def run_python(*arguments: object, ranks: int = 0, **environment: str) -> str:
    launcher = [mpiexec(), "-n", ranks] if ranks else []
    command = [str(word) for word in (*launcher, sys.executable, *arguments)]
    return subprocess.run(
        command, env=os.environ | environment, check=True, stdout=subprocess.PIPE, text=True
    ).stdout


def probe(*arguments: object, ranks: int = 0, **environment: str) -> dict[str, float]:
    return json.loads(
        run_python("-m", "squirm.bench.probes", *arguments, ranks=ranks, **environment)
    )


def mpiexec() -> str | None:
    return shutil.which(
        "mpiexec", path=os.pathsep.join([str(Path(sys.executable).parent), *os.get_exec_path()])
    )
