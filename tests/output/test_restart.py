"""Checkpoints, signals, kills and full disks."""

import os
import pickle
import random
import resource
import signal
import subprocess
import sys
import time

import h5py
import numpy as np
import pytest
from cases import CASE, outputs, run_case, write_case
from conftest import ROOT
from scenes import SIZE, assert_close, full_state, simulate

import squirm
from squirm.storage import hdf5

DATA = ROOT / "tests" / "data"
JOB = ["-m", "squirm", "run", "case.toml", "--out", "out", "--resume"]
BUSY_CASE = CASE.replace("flow_every = 25", "flow_every = 6\ncheckpoint_every = 9").replace(
    "every = 10", "every = 1"
)


def start_job(folder):
    """Returns once the job has begun to write."""
    job = subprocess.Popen(
        [sys.executable, *JOB], cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
    )
    assert job.stdout.readline().startswith(b"Simulation at step")
    return job


@pytest.mark.parametrize(
    "options",
    [{}, {"precision": "single"}, {"coupling": "bounce-back", "contact": squirm.WCA(0.2, 1e-5)}],
)
def test_a_restart_in_a_new_process_keeps_every_bit(options, python, tmp_path):
    options = options | {
        "box": squirm.Box(SIZE, (True, True, False), zero_flux=True),
        "gravity": (0, 1e-5, 0),
    }
    first = simulate("contact", 37, **options)
    first.save(tmp_path / "state.h5")
    assert_close(full_state(squirm.load(tmp_path / "state.h5")), full_state(first))
    python(
        "-c",
        "import squirm, scenes, pickle; s = squirm.load('state.h5'); s.run(63); "
        "pickle.dump(scenes.full_state(s), open('end', 'wb'))",
    )
    assert_close(
        pickle.loads((tmp_path / "end").read_bytes()),
        full_state(simulate("contact", 100, **options)),
    )


def test_a_checkpoint_holds_sampled_solids_and_changed_settings(tmp_path):
    mask = np.zeros(SIZE, bool)
    mask[8:11, 7:9, :3] = True
    ball = squirm.DistanceField(
        lambda x, y, z: np.sqrt((x - 12) ** 2 + (y - 12) ** 2 + (z - 15.5) ** 2) - 2.2
    )
    sim = simulate("contact", 10, solids=[squirm.Voxels(mask), ball])
    sim.particles.b1 *= 0.2
    sim.particles.prescribed_spin[0] = (0, 0, 0.001)
    sim.save(tmp_path / "state.h5")
    loaded = squirm.load(tmp_path / "state.h5")
    sim.run(30), loaded.run(30)
    assert_close(full_state(loaded), full_state(sim))


def test_a_forgotten_callback_gets_a_warning(tmp_path):
    simulate("empty", callback=print).save(tmp_path / "state.h5")
    with pytest.warns(squirm.SetupWarning, match="callback"):
        squirm.load(tmp_path / "state.h5")


@pytest.mark.parametrize(
    "name", ["format-1", "format-2/sheared", "format-3/sheared", "format-4/joined"]
)
def test_a_stored_job_opens_and_resumes(name, tmp_path):
    """These files are as their release wrote them. They must never be regenerated."""
    sim, run = squirm.load(DATA / name / "checkpoint.h5"), squirm.analysis.load(DATA / name)
    assert sim.step == run.step[-1] == 21
    np.testing.assert_array_equal(sim.particles.position * run.cell, run.position[-1])
    np.testing.assert_allclose(
        sim.units.to_physical(sim.flow.velocity, "velocity"),
        run.flow().velocity,
        rtol=1e-12,
        atol=1e-12,
    )
    (tmp_path / "out").mkdir()
    for path in (DATA / name).iterdir():
        (tmp_path / "out" / path.name).write_bytes(path.read_bytes())
    write_case(tmp_path, sim.notes["case"].replace("steps = 21", "steps = 40"))
    assert run_case(tmp_path, "--resume") == 0
    assert squirm.analysis.load(tmp_path / "out").step.tolist() == [0, 10, 20, 30, 40]


def test_stored_checkpoints_of_format_2_keep_shapes_slips_noise_and_stress():
    sim = squirm.load(DATA / "format-2" / "thermal.h5")
    assert (sim.step, sim.seed, sim.fluid.temperature) == (7, 11, 2e-5)
    assert sim.particles.aspect.tolist() == [1.4, 0.8] and sim.particles.b3.tolist() == [0, 0.01]
    assert sim.particles.swims.all() and sim.particles.stresslet.tolist() == sim.notes["stresslet"]
    sim.run(5)  # with other random numbers than then, so only as near as the noise allows
    np.testing.assert_allclose(sim.particles.position, sim.notes["later"], rtol=0, atol=0.005)

    sim = squirm.load(DATA / "format-2" / "mesh.h5")
    assert isinstance(sim.solids[0], squirm.Mesh) and sim.flow.solid.sum() == 3 * 2 * 2
    assert len(squirm.analysis.load_stress(DATA / "format-2" / "sheared").time) == 3


def test_a_stored_checkpoint_of_format_3_keeps_its_method_notes_and_union():
    sim = squirm.load(DATA / "format-3" / "mesh.h5")
    assert sim.solids[0].cavities == "inward" and sim.flow.solid[:, :, :3].sum() == 7 * 6 * 3
    assert sim.method == sim.notes["method"] and sim.provenance()["origin"] == sim.notes["origin"]
    sim.run(5)
    np.testing.assert_allclose(sim.particles.position, sim.notes["later"], rtol=0, atol=1e-9)


def test_a_stored_checkpoint_of_format_4_keeps_its_fields_bonds_and_tracers():
    sim = squirm.load(DATA / "format-4" / "joined" / "checkpoint.h5")
    arrays = squirm.analysis.load(DATA / "format-4" / "joined").flow().arrays
    np.testing.assert_array_equal(sim.solute.concentration, arrays["concentration"])
    assert sim.particles.kind.tolist() == ["swimmer", "cargo"] and sim.bonds.length == [5.5]
    assert sim.solids[0].slip_length == np.inf and sim.fluid.viscosity.index == 0.5
    assert sim.flow.viscosity.min() < 0.7 and len(sim.potentials) == 1
    paths = squirm.analysis.load_tracers(DATA / "format-4" / "joined")
    np.testing.assert_array_equal(sim.tracers.position * 0.5, paths.position[-1])


def test_a_damaged_checkpoint_is_refused_or_unharmed(tmp_path):
    sim, path = simulate("contact", 3), tmp_path / "state.h5"
    sim.save(path)
    whole, expected, refused = path.read_bytes(), full_state(sim), 0
    places = [*range(0, 12_000, 397), *range(12_000, len(whole), 99_991)]
    flipped = [whole[:k] + bytes([whole[k] ^ 0x10]) + whole[k + 1 :] for k in places]
    for damaged in (b"", b"not a checkpoint", whole[: len(whole) // 2], whole[:-1], *flipped):
        path.write_bytes(damaged)
        try:
            assert_close(full_state(squirm.load(path)), expected)
        except squirm.SetupError as error:
            assert "state.h5 is damaged" in str(error)
            refused += 1
    assert refused > 25


def test_a_newer_format_is_refused(tmp_path):
    simulate("empty").save(tmp_path / "state.h5")
    with h5py.File(tmp_path / "state.h5", "r+") as file:
        file.attrs["format"] = 99
    with pytest.raises(squirm.SetupError, match="Upgrade squirm"):
        squirm.load(tmp_path / "state.h5")


@pytest.mark.parametrize(
    "old, new, named",
    [
        ("0.37", "0.38", "[fluid] viscosity was 0.37 and is 0.38"),
        ("beta = 1.7", "beta = 1.8", "[[particles]]"),
        ("0.004, 0]", "0, 0]", "[[solids]]"),
        ("steps = 100", "steps = 50", "past the case's end"),
    ],
)
def test_a_case_that_no_longer_matches_is_refused(old, new, named, tmp_path, capsys):
    write_case(tmp_path)
    run_case(tmp_path)
    before = outputs(tmp_path / "out")
    write_case(tmp_path, CASE.replace(old, new))
    assert run_case(tmp_path, "--resume") == 2 and named in capsys.readouterr().err
    assert_close(outputs(tmp_path / "out"), before)


def test_results_without_their_checkpoint_are_not_restarted(tmp_path, capsys):
    write_case(tmp_path)
    run_case(tmp_path)
    (tmp_path / "out" / "checkpoint.h5").unlink()
    assert run_case(tmp_path, "--resume") == 2 and "no checkpoint.h5" in capsys.readouterr().err


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM, "--max-time"])
@pytest.mark.targets
def test_a_stopped_job_exits_75_and_resumes_to_the_same_bits(stop, tmp_path):
    write_case(tmp_path, CASE.replace("steps = 100", "steps = 1e6"))
    if stop == "--max-time":
        assert run_case(tmp_path, stop, "0.5") == 75
    else:
        with start_job(tmp_path) as job:
            time.sleep(0.3)
            job.send_signal(stop)
            assert job.wait(60) == 75
    steps = squirm.load(tmp_path / "out" / "checkpoint.h5").step + 33
    write_case(tmp_path, CASE.replace("steps = 100", f"steps = {steps}"))
    assert run_case(tmp_path, "--resume") == run_case(tmp_path, out="whole") == 0
    assert_close(outputs(tmp_path / "out"), outputs(tmp_path / "whole"))


@pytest.mark.targets
def test_twenty_kills_change_no_bit(tmp_path):
    """The job spends most of its time writing, so most kills land in a write."""
    write_case(tmp_path, BUSY_CASE.replace("steps = 100", "steps = 1e6"))
    moments = random.Random(7)
    for _ in range(20):
        with start_job(tmp_path) as job:
            time.sleep(moments.uniform(0, 0.5))
            assert job.poll() is None
            job.kill()
    steps = squirm.load(tmp_path / "out" / "checkpoint.h5").step + 20
    write_case(tmp_path, BUSY_CASE.replace("steps = 100", f"steps = {steps}"))
    assert steps > 20 and run_case(tmp_path, "--resume") == run_case(tmp_path, out="whole") == 0
    assert_close(outputs(tmp_path / "out"), outputs(tmp_path / "whole"))


def test_a_commit_that_is_cut_short_is_completed(tmp_path, monkeypatch):
    path = tmp_path / "series.h5"
    with hdf5.creating(path) as file:
        file.create_dataset("values", data=[1, 2], maxshape=(None,))
    write = os.pwrite

    def write_one_patch_and_die(descriptor, data, offset):
        if (tmp_path / ".series.h5.journal").exists():
            write(descriptor, data[: len(data) // 2], offset)
            raise SystemExit
        return write(descriptor, data, offset)

    with monkeypatch.context() as patch, pytest.raises(SystemExit):
        patch.setattr(os, "pwrite", write_one_patch_and_die)
        with hdf5.changing(path) as file:
            file["values"].resize((3,))
            file["values"][2] = 3
    with hdf5.changing(path) as file:
        assert file["values"][:].tolist() == [1, 2, 3]


@pytest.mark.parametrize(
    "limit, flow_every, named", [(900_000, 100, "checkpoint.h5"), (1_200_000, 10, "flow.vtkhdf")]
)
@pytest.mark.targets
def test_a_full_disk_leaves_the_last_checkpoint_whole(limit, flow_every, named, python, tmp_path):
    case = CASE.replace("flow_every = 25", f"flow_every = {flow_every}")
    write_case(tmp_path, case.replace("steps = 100", "steps = 20"))
    run_case(tmp_path)
    before = (tmp_path / "out" / "checkpoint.h5").read_bytes()
    write_case(tmp_path, case)
    result = python(
        *JOB, status=2, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit))
    )
    assert f"Could not write out/{named}" in result.stderr and "Traceback" not in result.stderr
    assert (tmp_path / "out" / "checkpoint.h5").read_bytes() == before
    assert not list((tmp_path / "out").glob(".*"))
    assert run_case(tmp_path, "--resume") == run_case(tmp_path, out="whole") == 0
    assert_close(outputs(tmp_path / "out"), outputs(tmp_path / "whole"))


def test_a_state_starts_any_number_of_runs():
    first = simulate("contact", 37)
    state = first.state()
    first.run(23)
    for _ in range(2):
        second = squirm.Simulation.from_state(state)
        second.run(23)
        assert_close(full_state(second), full_state(first))
        second.particles.b1 = 0
    with pytest.raises(squirm.SetupError, match="no fluid"):
        squirm.Simulation.from_state(first.state(fluid=False))
