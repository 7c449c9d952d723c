"""What stays right when a run is changed, or its writers and notes are used again."""

import copy
import errno
import fcntl
import subprocess
import sys

import h5py
import numpy as np
import pytest
from scenes import assert_close, full_state, simulate

import squirm
from squirm import Box, Fluid, Simulation, Sphere, Squirmer, analysis
from squirm.output import folder

BOX = Box((16, 15, 14))


def lone(box=BOX, **options):
    return Simulation(box, Fluid(0.8), [Squirmer(3, (8, 8, 8), (1, 0, 0), 0.01)], **options)


def test_a_shear_that_stops_keeps_its_offset():
    spheres = [Sphere(4, (6, 0.5, 12)), Sphere(4, (18, 12, 12))]
    sim = Simulation(Box((24, 24, 24), shear_rate=2e-3), Fluid(0.8), spheres)
    sim.run(100)
    twin, mass = copy.copy(sim), sim.budget().mass
    for run in (sim, twin):
        run.shear_rate = 0
        run.run(400)
    assert_close(full_state(sim), full_state(twin))
    assert sim.particles.position[0, 0] == pytest.approx(3.459, abs=2e-3)
    assert sim.budget().mass == pytest.approx(mass, abs=1e-10) and sim.shear_offset > 4.7


def test_held_views_follow_a_new_engine():
    sim = lone()
    particles, flow = sim.particles, sim.flow
    sim.run(20)
    sim.shear_rate = 1e-3
    sim.run(30)
    assert (particles.position == sim.particles.position).all() and "step 50" in repr(flow)


@pytest.mark.parametrize("units", [None, squirm.Units(0.5, 1e-4, 2e-3)])
def test_analysis_uses_the_fluid_of_each_frame(units, tmp_path):
    writers = [squirm.StressCSV(tmp_path / "stress.csv", 10)]
    box, small = Box((8, 8, 8), shear_rate=1e-3), [Sphere(1, (4, 4, 4))]
    sim = Simulation(box, Fluid(0.8), small, writers=writers, units=units)
    sim.run(100)
    sim.fluid = Fluid(1.6)
    sim.run(300)
    found = analysis.viscosity(analysis.load_stress(tmp_path), frames=slice(20, None))[0]
    assert found == pytest.approx(1.02, abs=0.005)

    writers = [
        squirm.TrajectoryCSV(tmp_path / "trajectory.csv", 70),
        squirm.FlowVTK(tmp_path / "flow.vtkhdf", 500),
    ]
    solids, particles = [squirm.Obstacle(4, (0, 0, 0))], [Sphere(3, (8, 8, 8))]
    sim = Simulation(
        Box((16,) * 3), Fluid(0.8, (1e-6, 0, 0)), particles, solids, writers=writers, units=units
    )
    sim.run(500)
    sim.fluid = Fluid(0.8, (3e-6, 0, 0))
    sim.run(500)
    sim.fluid = Fluid(0.3, (9e-6, 0, 0))  # which no step has used
    run = analysis.load(tmp_path)
    assert analysis.permeability(sim) == pytest.approx(18.9, abs=0.05)
    assert analysis.permeability(run) == pytest.approx(analysis.permeability(sim) * run.cell**2)
    assert run.box.size == (16 * run.cell,) * 3 and run.lattice.size == (16,) * 3


def test_a_writer_that_may_resume_follows_a_run_that_went_back(tmp_path):
    writers = [squirm.TrajectoryCSV(tmp_path / "trajectory.csv", 10, resume=True)]
    first = lone(writers=writers)
    first.run(20)
    first.save(tmp_path / "early.h5")
    first.run(50)
    second = squirm.load(tmp_path / "early.h5", writers=writers)
    second.particles.b1 = -0.015
    second.run(30)
    run = analysis.load(tmp_path)
    assert run.step.tolist() == [0, 10, 20, 30, 40, 50]
    assert (run.position[-1] == second.particles.position).all()
    with pytest.raises(squirm.SetupError, match="another simulation"):
        first.run(10)


@pytest.mark.parametrize(
    "kind", ["TrajectoryCSV", "TrajectoryGSD", "FlowVTK", "StressCSV", "Checkpoints"]
)
def test_no_file_joins_two_runs(kind, tmp_path):
    make, path = getattr(squirm, kind), tmp_path / "file"
    lone(writers=(writers := [make(path, 5)])).run(10)
    other = simulate("periodic", 7)
    for used, cause in (
        (writers, "another simulation"),
        ([make(path, 5, resume=True)], "another start"),
    ):
        other.writers = used
        with pytest.raises(squirm.SetupError, match=cause):
            other.run(5)
    other.writers = [make(tmp_path / "new", 5), make(tmp_path / "new", 7)]
    with pytest.raises(squirm.SetupError, match="Two writers"):
        other.run(5)


def test_a_run_from_step_0_describes_its_file_anew(tmp_path):
    for side in (16, 20):
        writer = squirm.TrajectoryCSV(tmp_path / "trajectory.csv", 10, resume=True)
        lone(Box((side, 15, 14)), writers=[writer]).run(20)
    assert analysis.load(tmp_path).box.size == (20, 15, 14)


def test_names_that_differ_in_their_ending_keep_their_own_tables(tmp_path):
    for rate in (0.001, 0.002):
        writer = squirm.TrajectoryCSV(tmp_path / f"rate_{rate}", 5)
        lone(Box(BOX.size, shear_rate=rate), writers=[writer]).run(10)
    assert analysis.load(tmp_path / "rate_0.001").shear_rate == pytest.approx(0.001)


def test_notes_are_undone_stored_or_refused_at_once(tmp_path):
    failures, log = [1], []

    def ramp(sim):
        sim.notes["n"] += 1
        sim.notes["sum"] += sim.particles.position[0]
        sim.notes["log"].append(np.float32(sim.step))
        if sim.step == 5 and failures and failures.pop():
            raise RuntimeError

    sim = lone(callback=ramp)
    sim.notes |= {"n": 0, "sum": np.zeros(3), "log": log}
    with pytest.raises(RuntimeError):
        sim.run(10)
    sim.run(10 - sim.step)
    sim.save(tmp_path / "state.h5")
    stored = squirm.load(tmp_path / "state.h5", callback=ramp).notes
    assert stored["n"] == 10 and stored["log"] == log == list(range(10))
    assert stored["sum"][1] == pytest.approx(80, abs=0.01) and stored["sum"].dtype == float
    sim.notes["file"] = {"name": tmp_path}
    with pytest.raises(squirm.SetupError, match=r"notes\['file'\]\['name'\]"):
        sim.run(1)


def test_a_flow_frame_searches_no_earlier_one(tmp_path, monkeypatch):
    """To find a chunk by its place, HDF5 goes through all of them."""
    monkeypatch.setattr(h5py.Dataset, "flush", None)  # which comes before each search
    sim = simulate("periodic", 3, writers=[squirm.FlowVTK(tmp_path / "flow.vtkhdf", 1)])
    with h5py.File(tmp_path / "flow.vtkhdf") as file:
        assert (file["VTKHDF/PointData/velocity"][3].swapaxes(0, 2) == sim.flow.velocity).all()


def test_one_solid_is_found_without_the_others(monkeypatch):
    sim = simulate("empty")
    monkeypatch.setattr(squirm.views, "at_velocities", None)
    assert sim.solids[0].velocity == (0.01, 0.004, 0) and sim.solids[-1].side == "low"


def test_the_direction_correlation_is_the_mean_over_all_origins(tmp_path):
    simulate("turning-contact", 43, writers=[squirm.TrajectoryCSV(tmp_path / "t.csv", 1)])
    run = analysis.load(tmp_path / "t.csv")
    lags, means, errors = analysis.direction_correlation(run)
    e = run.direction
    assert means == pytest.approx([(e[k:] * e[: len(e) - k]).sum(2).mean() for k in range(5)])
    assert lags.tolist() == [0, 1, 2, 3, 4] and errors[0] < 1e-12 < errors[1] < 0.1


def test_a_limit_on_memory_is_a_plain_error(tmp_path):
    (tmp_path / "c.toml").write_text("box.size=[300,300,300]\nfluid.viscosity=0.8\nrun.steps=1\n")
    command = f"ulimit -v 3000000; {sys.executable} -m squirm run c.toml --out out"
    result = subprocess.run(["sh", "-c", command], cwd=tmp_path, capture_output=True, text=True)
    assert result.returncode == 2 and "GB of memory" in result.stderr


def test_a_folder_that_cannot_be_locked_keeps_no_lock(tmp_path, monkeypatch):
    def unsupported(*_):
        raise OSError(errno.ENOSYS, "Function not implemented")

    monkeypatch.setattr(fcntl, "flock", unsupported)
    with (
        pytest.warns(squirm.SetupWarning, match="cannot be locked"),
        folder.locked(tmp_path),
        folder.locked(tmp_path),
    ):
        pass


def test_tab_completion_lists_every_public_name():
    sim = lone()
    assert set(squirm.__all__) <= set(dir(squirm)) and "torque" in dir(sim.solids)
    assert {"external_force", "b1", "prescribed_velocity", "power"} <= set(dir(sim.particles))


def test_a_rank_with_a_stale_name_does_not_write_into_the_old_file(python, tmp_path):
    """Rank 1 acts as an NFS client whose cache still has each name's first file."""
    script = """
import os, pathlib, numpy as np, scenes, squirm
from squirm.engine.parallel.ranks import launched_ranks
real = pathlib.Path.open
def cached(path, *arguments, **options):
    if not os.path.exists(first := f"first{path.name}"):
        os.link(path, first)
    return real(pathlib.Path(first), *arguments, **options)
sim = scenes.simulate("periodic")
if launched_ranks().rank:
    pathlib.Path.open = cached
for _ in range(2):
    sim.writers = [squirm.FlowVTK("flow.vtkhdf", 2, overwrite=True)]
    sim.run(2)
    sim.save("state.h5")
    scenes.assert_close(scenes.state(squirm.load("state.h5")), scenes.state(sim))
    import h5py
    with h5py.File("flow.vtkhdf", locking=False) as file:
        assert (file["VTKHDF/PointData/velocity"][-1].swapaxes(0, 2) == sim.flow.velocity).all()
"""
    python("-c", script, ranks=2)


@pytest.mark.parametrize("imports_first", [True, False])
def test_a_fork_after_another_librarys_threads(imports_first, python):
    script = f"""
import ctypes, os, signal
{"import squirm" * imports_first}
work = ctypes.CFUNCTYPE(None, ctypes.c_void_p)(lambda _: None)
ctypes.CDLL("libgomp.so.1").GOMP_parallel(work, None, 2, 0)
if os.fork():
    raise SystemExit(os.wait()[1])
signal.alarm(100)
import scenes
scenes.simulate("periodic", 3, threads=2)
"""
    python("-c", script)
