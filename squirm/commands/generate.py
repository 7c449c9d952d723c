"""`squirm generate`: the one command that needs the generator, and so lbmpy."""

import importlib
from collections.abc import Sequence
from pathlib import Path

from squirm.errors import SetupError


def generate(out: Path, method_file: Path | None, targets: Sequence[str] | None) -> None:
    try:
        build = importlib.import_module("squirm.gen.build")
    except ImportError as error:
        raise SetupError(
            f'Generating needs lbmpy ({error}). Install squirm with its "gen" extra.'
        ) from None
    try:
        method = build.write(out, method_file, targets)
    except build.Refusal as refusal:
        raise SetupError(str(refusal)) from None
    is_tuned = build.collision.runs_in_pairs(method)
    print(f"Method: {method.description}")
    print("Collision: lbmpy's rule" + ", in a faster form that is proven equal" * is_tuned)
    for feature, reason in build.limits(method).items():
        print(f"Takes no {feature}: {reason}.")
    print(f"Wrote {out}. Give it to a Simulation or a case as `kernels`.")
