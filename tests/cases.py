"""A small case file, and the contents of a job's folder."""

import gsd.hoomd
import h5py
import numpy as np

from squirm.commands.cli import main

CASE = """\
# Two swimmers in contact, near a sliding wall. Café, 20 µm.
[box]
size = [21, 18, 17]
periodic = [true, true, false]

[fluid]
viscosity = 0.37

[[solids]]
shape = "wall"
axis = "z"
side = "high"
velocity = [0.01, 0.004, 0]

[[particles]]
radius = 3.3
position = [20.6, 0.6, 3.42]
direction = [1, 0.3, -0.4]
speed = 0.012
beta = 1.7

[[particles]]
radius = 2.9
position = [5.54, 2.1, 4.7]
direction = [-1, 0.1, 0.2]
b1 = 0.01

[output]
trajectory_every = 10
flow_every = 25

[run]
steps = 100
"""


def write_case(folder, text=CASE, run=""):
    (path := folder / "case.toml").write_text(f"{text}{run}\n", encoding="utf-8")
    return path


def run_case(folder, *flags, out="out"):
    return main(["run", str(folder / "case.toml"), "--out", str(folder / out), *flags])


def outputs(folder):
    """Every number of every result, by name."""
    found = {"csv": np.loadtxt(folder / "trajectory.csv", delimiter=",", skiprows=1)}
    with gsd.hoomd.open(folder / "trajectory.gsd") as frames:
        found["gsd"] = np.array(
            [
                [f.configuration.step, *f.particles.position.ravel(), *f.particles.diameter]
                for f in frames
            ]
        )
    for name in ("flow.vtkhdf", "particles.vtkhdf", "checkpoint.h5"):

        def collect(key, item, name=name):
            if isinstance(item, h5py.Dataset) and key not in ("setup", "squirm/provenance"):
                found[f"{name}/{key}"] = (
                    np.nan_to_num(item[()], nan=-9) if "prescribed" in key else item[()]
                )

        with h5py.File(folder / name) as file:
            file.visititems(collect)
    return found
