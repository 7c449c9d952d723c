"""`python -m gen`: rewrite `generated/`."""

import argparse
from pathlib import Path

from .build import write
from .refusal import Refusal
from .targets import TARGETS


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m gen", description="Write squirm's kernels.")
    parser.add_argument("--target", action="append", choices=TARGETS, help="default: all")
    parser.add_argument("--out", type=Path, default=Path(__file__).parent.parent / "generated")
    parser.add_argument("--method", type=Path, help="default: that of gen/physics/method.py")
    arguments = parser.parse_args()
    try:
        write(arguments.out, arguments.method, arguments.target)
    except Refusal as refusal:
        parser.exit(2, f"error: {refusal}\n")


if __name__ == "__main__":
    main()
