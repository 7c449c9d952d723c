"""`python -m gen`: rewrite `generated/`."""

import argparse
from pathlib import Path

from gen.build import generate
from gen.targets import TARGETS


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m gen", description="Write squirm's kernels.")
    parser.add_argument("--target", action="append", choices=TARGETS, help="default: all")
    parser.add_argument("--out", type=Path, default=Path(__file__).parent.parent / "generated")
    arguments = parser.parse_args()
    arguments.out.mkdir(parents=True, exist_ok=True)
    for name, text in generate(arguments.target or TARGETS).items():
        (arguments.out / name).write_text(text, encoding="utf-8", newline="\n")


if __name__ == "__main__":
    main()
