"""Run the examples that are named, or all, and keep a picture of each in docs/gallery/."""

import contextlib
import runpy
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from unittest import mock

import numpy as np
from matplotlib.figure import Figure
from PIL import Image

import squirm
from squirm.commands.cli import main

ROOT, WIDTH = Path(__file__).parents[2], 900


def _run_script(example: Path) -> dict:
    """Its variables, with the last simulation that it ran as `sim`."""
    run = squirm.Simulation.run
    with (
        mock.patch.object(squirm.Simulation, "run", autospec=True, side_effect=run) as spy,
        mock.patch("concurrent.futures.ProcessPoolExecutor", ThreadPoolExecutor),
        mock.patch("sys.argv", [str(example)]),
    ):
        variables = runpy.run_path(str(example), run_name="__main__")
    return variables | ({"sim": spy.call_args[0][0]} if spy.called else {})


def _picture(example: Path) -> Path:
    if example.suffix == ".toml":
        main(["run", str(example), "--out", "."])
        return Path("overview.png")
    variables, own = _run_script(example), Path(f"{example.stem}.png")
    if own.exists():
        return own
    if "sim" in variables:
        squirm.plot(variables["sim"]).savefig(own)
        return own
    flow, figure = variables["flow"].velocity[:, :, 12], Figure(layout="constrained")
    axes = figure.subplots()
    shown = axes.imshow(np.hypot(flow[..., 0], flow[..., 1]).T, origin="lower")
    axes.quiver(flow[..., 0].T, flow[..., 1].T, color="white")
    axes.set(xlabel="x (cells)", ylabel="y (cells)")
    figure.colorbar(shown, label="speed (cells a step)")
    figure.savefig(own)
    return own


for example in sorted(path for path in (ROOT / "examples").iterdir() if path.is_file()):
    if example.stem in sys.argv[1:] or not sys.argv[1:]:
        with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
            image = Image.open(_picture(example)).convert("RGB")
            image.thumbnail((WIDTH, WIDTH))
            image.quantize().save(ROOT / "docs" / "gallery" / f"{example.stem}.png", optimize=True)
