"""What the first release documented. These lists and `data/released` may only grow."""

import inspect
import operator

import pytest
from conftest import ROOT
from scenes import simulate

import squirm
from squirm.commands.cli import main

SHARED = "angular_velocity bottom_heaviness prescribed_velocity prescribed_spin"
WRITER = "path every * overwrite resume"
# Those before the star may be given by position.
ARGUMENTS = {
    "Box": "size periodic zero_flux",
    "Fluid": "viscosity force velocity",
    "Sphere": f"radius position velocity density force torque * direction {SHARED}",
    "Squirmer": f"radius position direction speed beta * b1 b2 modes velocity density force "
    f"torque {SHARED}",
    "random_squirmers": "box radius speed beta * count volume_fraction seed solids",
    "Wall": "axis side velocity",
    "Tube": "radius axis",
    "Obstacle": "radius position",
    "DistanceField": "values",
    "Voxels": "mask",
    "Shape.distance": "self points box",
    "Barrier": "reach strength",
    "WCA": "sigma epsilon",
    "Units": "cell step viscosity",
    "Units.to_lattice": "self value quantity",
    "Units.to_physical": "self value quantity",
    "Simulation": "box fluid particles solids * coupling precision device threads ranks contact "
    "lubrication gravity callback callback_every writers units",
    "Simulation.run": "self steps",
    "Simulation.save": "self path",
    "load": "path * device threads ranks callback writers",
    "read_case": "path",
    **dict.fromkeys(
        ("TrajectoryCSV", "TrajectoryGSD", "FlowVTK", "ParticlesVTK", "Checkpoints"), WRITER
    ),
    "analysis.load": "path",
    "analysis.Run.flow": "self frame",
    "analysis.speeds": "run",
    "analysis.polar_order": "run",
    "analysis.mean_squared_displacement": "run frames",
    "analysis.pair_correlation": "run reach bins frames",
    "analysis.clusters": "run frame gap",
    "analysis.wall_profile": "run axis bins frames",
}
MEMBERS = {
    "": "step repulsion body_force target notes fluid gravity contact callback callback_every "
    "writers advice budget",
    "particles.": "position velocity angular_velocity direction force torque orientation radius "
    "mass external_force external_torque bottom_heaviness prescribed_velocity prescribed_spin "
    "b1 b2",
    "flow.": "velocity density solid plane",
    "solids.": "force",
}
FLAGS = {
    "run": "--out --resume --overwrite --max-time",
    "check": "--machines",
    "plot": "--normal",
    "validate": "--full --only --out",
    "bench": "--out",
}


@pytest.mark.parametrize("name", ARGUMENTS)
def test_arguments(name):
    in_order, _, by_name = (part.split() for part in ARGUMENTS[name].partition("*"))
    found = inspect.signature(operator.attrgetter(name)(squirm)).parameters
    assert [k for k, p in found.items() if p.kind != p.KEYWORD_ONLY][: len(in_order)] == in_order
    assert set(by_name) <= set(found)


def test_members_and_errors():
    sim = simulate("contact", callback=print)
    names = [owner + name for owner, names in MEMBERS.items() for name in names.split()]
    assert all(value is not None for value in operator.attrgetter(*names)(sim))
    assert {"mass", "momentum", "supplied", "mean_density"} <= set(vars(sim.budget()))
    assert issubclass(squirm.SetupError, ValueError) and issubclass(squirm.OutputError, OSError)
    assert issubclass(squirm.SetupWarning, Warning) and squirm.InstabilityError("", 3).step == 3


@pytest.mark.parametrize("command", FLAGS)
def test_flags(command, capsys):
    with pytest.raises(SystemExit):
        main([command, "--help"])
    printed = capsys.readouterr().out
    assert all(flag in printed for flag in FLAGS[command].split())


@pytest.mark.parametrize("name", ["pusher", "physical", "suspension", "manual"])
def test_case_files(name):
    sim = squirm.read_case(ROOT / "tests" / "data" / "released" / f"{name}.toml").simulation()
    sim.run(2)
    assert sim.particles.velocity.any()
