"""Several ranks against one."""

import functools
import pickle

import h5py
import mpi_scenes
import numpy as np
import pytest
from cases import CASE, outputs, write_case
from scenes import assert_close, simulate, state

import squirm
from squirm import analysis
from squirm.engine.parallel.block import choose_split

alone = functools.cache(mpi_scenes.outcome)


@pytest.mark.parametrize(
    "ranks, tasks",
    [
        (1, "contact"),
        (2, "large:211 large:121 large:112 crowd:211 crowd:112 corner:211 explicit empty"),
        (2, "sliding:211 sliding:121 sliding:112 thermal-contact:211 spheroids:211 mesh:112"),
        (2, "chain:211 chain:121 bonded:121 rigid:211 rigid:121 sheared-rigid:211"),
        (2, "turning-spheroids:211 thinning-contact:211 graded-contact:112 slipping-contact:211"),
        (2, "feeding-contact:121 traced-contact:112 feeding-sheared-contact:211"),
        (2, "traced-dyed-dilute:112"),
        (4, "traced-sheared-contact:221 feeding-slipping-contact:221"),
        (3, "sliding:131 crowd:113 crowd:131 contact"),
        (4, "crowd:221 crowd:114 periodic dilute:122"),
        (8, "crowd:222 corner:222 contact:222 sliding:222 thermal-contact:222"),
    ],
)
@pytest.mark.targets
def test_ranks_agree_over_a_hundred_steps(ranks, tasks, python, tmp_path):
    python(mpi_scenes.__file__, "outcomes.pickle", *tasks.split(), ranks=ranks)
    outcomes = pickle.loads((tmp_path / "outcomes.pickle").read_bytes())
    for task in tasks.split():
        tolerance = 1e-7 if task.startswith(("feeding", "traced")) else 1e-10  # a flow in floats
        assert_close(outcomes[task], alone(task.partition(":")[0]), tolerance)


def test_a_block_too_small_for_its_particles_is_refused_once(python, tmp_path):
    write_case(tmp_path, run="ranks = [1, 1, 3]")
    result = python("-m", "squirm", "run", "case.toml", "--out", "out", ranks=3, status=2)
    assert result.stderr.count("5 cells thick along z, too small for its particles") == 1
    assert "Traceback" not in result.stderr


def test_the_split_has_the_least_surface_and_spares_the_rows():
    assert choose_split(squirm.Box((100, 100, 100)), 4, 8, None)[0] == 1
    assert choose_split(squirm.Box((800, 20, 20)), 8, 16, None) == (8, 1, 1)


@pytest.mark.parametrize("failing", ["rank == 1", "True"])
@pytest.mark.targets
def test_an_error_stops_all_ranks_with_one_message(failing, python):
    script = f"""
import scenes
from mpi4py import MPI
rank = MPI.COMM_WORLD.rank
def steer(sim):
    if sim.step == 5 and {failing}:
        raise ValueError("trouble in " + "the callback")
scenes.simulate("periodic", 1000, callback=steer)
"""
    assert python("-c", script, ranks=2, status=None).stderr.count("trouble in the callback") == 1


@pytest.mark.targets
def test_a_job_resumes_on_another_number_of_ranks(python, tmp_path):
    def job(out, steps, ranks, *flags):
        write_case(tmp_path, CASE.replace("steps = 100", f"steps = {steps}"))
        return python("-m", "squirm", "run", "case.toml", "--out", out, *flags, ranks=ranks)

    job("alone", 100, 0)
    assert job("shared", 37, 2).stdout.count("Budget") == 1
    job("shared", 100, 4, "--resume")
    assert_close(outputs(tmp_path / "shared"), outputs(tmp_path / "alone"), 1e-6)  # GSD has float32
    runs = [analysis.load(tmp_path / name) for name in ("shared", "alone")]
    np.testing.assert_allclose(*(run.flow().velocity for run in runs), rtol=0, atol=1e-12)


@pytest.mark.parametrize("ranks", [1, 4])
def test_a_restart_on_the_same_ranks_keeps_every_bit(ranks, python):
    script = """
import mpi_scenes, scenes, squirm
sim = mpi_scenes.build("crowd")
sim.run(37)
sim.save("state.h5")
restarted = squirm.load("state.h5")
sim.run(63), restarted.run(63)
scenes.assert_close(scenes.state(restarted), scenes.state(sim))
print("same")
"""
    assert python("-c", script, ranks=ranks).stdout.count("same") == ranks


def test_without_mpi4py_ranks_do_not_run_as_copies(python):
    script = "import sys, scenes; sys.modules['mpi4py'] = None; scenes.simulate('empty')"
    assert '"mpi" extra' in python("-c", script, env={"PMI_SIZE": 2}, status=1).stderr


def test_particles_migrate_and_a_large_script_can_leave_them_with_their_ranks(python):
    """The flow carries each through a corner of its block, and no rank is sent them all."""
    script = """
import numpy as np, squirm
from squirm.engine.parallel.ranks import launched_ranks
ranks = launched_ranks()
box, fluid = squirm.Box((8, 44, 44)), squirm.Fluid(0.4, velocity=(0, 0.05, 0.05))
places = np.array([(3, 10, 10), (3, 32, 32), (4, 10, 32.5), (5, 32.3, 10)])
spheres = [squirm.Sphere(2, x, fluid.velocity) for x in places] * ranks.is_root
sim = squirm.Simulation(box, fluid, spheres, ranks=(1, 2, 2), gather=False)
before = sim.engine.bodies.local["id"].tolist()
kept, ranks.all_gather, ranks.gather = (ranks.all_gather, ranks.gather), None, None
sim.run(440)
ranks.all_gather, ranks.gather = kept
after = sim.engine.bodies.local["id"].tolist()
assert len(before) == len(after) == 1 and before != after
position = sim.particles.position
sim.save("state.h5")
restored = squirm.load("state.h5", gather=False).particles.position
if ranks.is_root:
    np.testing.assert_allclose(position, places + (0, 22, 22), atol=1e-3)
    assert (restored == position).all()
print(len(position))
"""
    assert sorted("".join(python("-c", script, ranks=4).stdout.split())) == list("0004")


def test_one_rank_alone_can_read_the_particles(python):
    script = """
import scenes
from mpi4py import MPI
def show(sim):
    if MPI.COMM_WORLD.rank == 1:
        print(len(sim.particles.position), len(sim.solids.force))
show(scenes.simulate("contact", 10, callback=show, callback_every=5))
"""
    assert python("-c", script, ranks=2).stdout.split() == ["3"] * 6


def test_damage_to_a_checkpoint_of_several_ranks_is_found(python, tmp_path):
    python("-c", "import scenes; scenes.simulate('contact', 5).save('state.h5')", ranks=2)
    assert_close(state(squirm.load(tmp_path / "state.h5")), state(simulate("contact", 5)), 1e-12)
    with h5py.File(tmp_path / "state.h5", "r+") as file:
        file["populations"][9, 4, 7, 3] += 1e-9
    with pytest.raises(squirm.SetupError, match="plane 9 does not match its checksum"):
        squirm.load(tmp_path / "state.h5")
