"""The `squirm` command."""

import argparse
import io
import math
import sys
import warnings
from collections.abc import Sequence
from pathlib import Path

from squirm.engine.parallel.ranks import Ranks, exit_status, launched_ranks
from squirm.errors import InstabilityError, OutputError, SetupError
from squirm.version import __version__

EXIT_STATUSES = (
    "exit status: 0 done, 1 a validation failed, 2 bad input or output that cannot be written, "
    "3 unstable, 75 stopped early and resumable"
)


def _above_zero(text: str) -> float:
    if not 0 < float(text) < math.inf:
        raise argparse.ArgumentTypeError("give a number above 0")
    return float(text)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="squirm",
        description="Lattice Boltzmann simulations of squirmers.",
        epilog=EXIT_STATUSES,
    )
    parser.add_argument("--version", action="version", version=f"squirm {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)

    run = commands.add_parser("run", help="run a case file", epilog=EXIT_STATUSES)
    run.add_argument("case", type=Path)
    run.add_argument("--out", type=Path, required=True, metavar="DIR")
    existing = run.add_mutually_exclusive_group()
    existing.add_argument(
        "--resume", action="store_true", help="continue in DIR, or start if it is new"
    )
    existing.add_argument("--overwrite", action="store_true", help="replace the results in DIR")
    run.add_argument(
        "--max-time", type=_above_zero, metavar="SECONDS", help="then save and exit 75"
    )

    check = commands.add_parser("check", help="show a case's numbers and cost, without running it")
    check.add_argument("case", type=Path)
    check.add_argument(
        "--machines", type=_above_zero, default=1, help="how many like this one will share it"
    )

    plot = commands.add_parser("plot", help="draw a finished or running job")
    plot.add_argument("folder", type=Path, metavar="DIR")
    plot.add_argument("--normal", choices=("x", "y", "z"), help="the axis to look along")
    plot.add_argument("--movie", type=Path, metavar="FILE", help="write only this MP4 or GIF")

    validate = commands.add_parser("validate", help="reproduce the paper's cases")
    validate.add_argument("names", nargs="*", metavar="NAME", help="default: all cases")
    validate.add_argument("--full", action="store_true", help="use the paper's sizes")
    validate.add_argument("--only", metavar="TEXT", help="only the runs whose name contains TEXT")
    validate.add_argument("--out", type=Path, required=True, metavar="DIR")

    bench = commands.add_parser("bench", help="measure the speed beside this machine's limit")
    bench.add_argument("names", nargs="*", metavar="PART", help="default: all but gpu and ranks")
    bench.add_argument("--out", type=Path, metavar="FILE", help="default: a new bench*.json")

    generate = commands.add_parser("generate", help="write kernels for another method")
    generate.add_argument("--out", type=Path, required=True, metavar="DIR")
    generate.add_argument(
        "--method", type=Path, metavar="FILE", help="Python, with `def config(viscosity, force)`"
    )
    generate.add_argument("--target", action="append", metavar="NAME", help="default: all")
    return parser


def _dispatch(arguments: argparse.Namespace) -> int:
    # Each command imports what it needs, so that none waits for the others' libraries.
    if arguments.command == "run":
        from squirm.job.job import run_job

        return run_job(
            arguments.case, arguments.out, arguments.resume, arguments.overwrite, arguments.max_time
        )
    if launched_ranks().size > 1:
        raise SetupError(f"`squirm {arguments.command}` is one process. Start it without mpiexec.")
    if arguments.command == "check":
        from squirm.commands.check import check_case

        check_case(arguments.case, math.ceil(arguments.machines))
    elif arguments.command == "generate":
        from squirm.commands.generate import generate

        generate(arguments.out, arguments.method, arguments.target)
    elif arguments.command == "plot" and arguments.movie:
        from squirm.plots.movie import movie

        print("Wrote", movie(arguments.folder, arguments.movie, arguments.normal).path)
    elif arguments.command == "plot":
        from squirm.plots.run import plot_run

        print("Wrote", ", ".join(map(str, plot_run(arguments.folder, arguments.normal))))
    elif arguments.command == "validate":
        from squirm.validation.runner import validate

        return validate(arguments.names, arguments.out, arguments.full, arguments.only)
    else:
        from squirm.bench.report import bench

        bench(arguments.names, arguments.out)
    return 0


def main(argv: Sequence[str] | None = None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper) and sys.stdout.errors in (
        "strict",
        "surrogateescape",
    ):
        sys.stdout.reconfigure(errors="backslashreplace")  # a locale may have no é or µ
    arguments, ranks = _parser().parse_args(argv), Ranks()
    with warnings.catch_warnings():
        warnings.showwarning = lambda message, *_: print(f"warning: {message}", file=sys.stderr)  # type: ignore[misc]
        try:
            ranks = launched_ranks()
            return _dispatch(arguments)
        except KeyboardInterrupt:
            print("Interrupted.", file=sys.stderr)
            return 130
        except MemoryError:
            message, status = (
                "error: The memory has run out. Use a smaller box, or raise its limit.",
                2,
            )
        except (SetupError, InstabilityError, OutputError) as error:
            message, status = f"error: {error}", exit_status(error)
    ranks.fail(lambda: print(message, file=sys.stderr), status)
    return status
