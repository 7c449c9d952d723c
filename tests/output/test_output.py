"""`squirm run` and its files, read back with other programs' own readers."""

import fcntl
import json

import gsd.hoomd
import numpy as np
import pytest
from cases import CASE, outputs, run_case, write_case
from PIL import Image
from scenes import assert_close, full_state, simulate
from scipy.spatial.transform import Rotation
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOHDF import vtkHDFReader

import squirm
from squirm.commands.cli import main
from squirm.output import folder
from squirm.output.trajectory_gsd import centred

SIZE = np.array([21, 18, 17])


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    place = tmp_path_factory.mktemp("job")
    write_case(place, CASE.replace("flow_every = 25", "flow_every = 50"))
    assert run_case(place) == 0
    return place / "out"


def read_vtk(path, frame):
    reader = vtkHDFReader()
    reader.SetFileName(str(path))
    reader.UpdateInformation()
    assert reader.GetNumberOfSteps() == 3
    reader.SetStep(frame)
    reader.Update()
    assert reader.GetTimeValue() == 50 * frame
    return reader.GetOutput()


def test_the_table_has_the_promised_columns_and_every_digit(out):
    lines = (out / "trajectory.csv").read_text().splitlines()
    assert lines[0] == "step,time,id,x,y,z,vx,vy,vz,wx,wy,wz,ex,ey,ez"
    assert [line.split(",")[0] for line in lines[1::2]] == [str(step) for step in range(0, 101, 10)]
    sim = squirm.read_case(out.parent / "case.toml").simulation()
    sim.run(100)
    run = squirm.analysis.load(out)
    for name in ("position", "velocity", "angular_velocity", "direction"):
        np.testing.assert_array_equal(getattr(run, name)[-1], getattr(sim.particles, name))
    for name in ("velocity", "density", "solid"):
        np.testing.assert_array_equal(getattr(run.flow(), name), getattr(sim.flow, name))


@pytest.mark.parametrize("frame", range(3))
def test_vtk_finds_each_particle_where_the_trajectory_puts_it(out, frame):
    run = squirm.analysis.load(out)
    image, points = read_vtk(out / "flow.vtkhdf", frame), read_vtk(out / "particles.vtkhdf", frame)
    nodes = np.array([image.GetPoint(k) for k in range(image.GetNumberOfPoints())])
    centres = run.position[5 * frame]
    gaps = np.linalg.norm(run.box.nearest_image(nodes[:, None] - centres), axis=-1) - run.radius
    gaps = gaps.min(axis=1)
    is_clear = np.abs(gaps) > 0.05  # the lattice's surfaces lag by up to two steps
    arrays = {
        name: vtk_to_numpy(image.GetPointData().GetArray(name))
        for name in ("solid", "velocity", "density")
    }
    assert image.GetDimensions() == tuple(SIZE)
    np.testing.assert_array_equal(arrays["solid"][is_clear], gaps[is_clear] < 0)
    np.testing.assert_array_equal(
        arrays["velocity"], run.flow(frame).velocity[tuple(nodes.astype(int).T)]
    )
    assert arrays["density"].mean() == pytest.approx(1, abs=1e-3)
    np.testing.assert_allclose(
        vtk_to_numpy(points.GetPoints().GetData()), centres % SIZE, atol=1e-12
    )
    np.testing.assert_array_equal(
        vtk_to_numpy(points.GetPointData().GetArray("direction")), run.direction[5 * frame]
    )
    assert points.GetNumberOfVerts() == 2


def test_gsd_finds_each_particle_where_the_trajectory_puts_it(out):
    run = squirm.analysis.load(out)
    with gsd.hoomd.open(out / "trajectory.gsd") as frames:
        assert frames.file.schema_version == (1, 4)
        assert [frame.configuration.step for frame in frames] == run.step.tolist()
        assert frames[0].particles.image.tolist() != frames[-1].particles.image.tolist()
        for frame, position, direction in zip(frames, run.position, run.direction, strict=True):
            found = frame.particles
            np.testing.assert_allclose(
                found.position + (found.image + 0.5) * SIZE, position, atol=1e-5
            )
            np.testing.assert_allclose(
                Rotation.from_quat(np.roll(found.orientation, -1, 1)).apply([1, 0, 0]),
                direction,
                atol=1e-6,
            )
            np.testing.assert_allclose(found.diameter, 2 * run.radius, rtol=1e-6)


@pytest.mark.parametrize("x", [0, -1e-25, 64 - 1e-9, 64, -1e-9, 640_000 - 1e-8])
def test_gsd_positions_stay_inside_the_box(x):
    inside, image = centred(np.array([x]), np.array([64.0]))
    assert -32 <= inside[0] < 32
    assert float(inside[0]) + (image[0] + 0.5) * 64 == pytest.approx(x, abs=1e-5)


def test_every_output_carries_its_case_units_and_version(out):
    for name in set(folder.RESULTS) - {"trajectory.csv"}:
        data = (out / name).read_bytes()
        assert all(
            text.encode() in data
            for text in ("Two swimmers in contact", '"units"', f'"{squirm.__version__}"')
        ), name


def test_the_summary_and_the_printed_budget(tmp_path, capsys):
    write_case(tmp_path)
    assert run_case(tmp_path) == 0
    printed, summary = (
        capsys.readouterr(),
        json.loads((tmp_path / "out" / "summary.json").read_text()),
    )
    assert "100/100" in printed.err and "mass" in printed.out and "auto: Barrier" in printed.out
    assert (summary["status"], summary["step"]) == ("done", 100)
    start, end = summary["budget"]["start"], summary["budget"]["end"]
    assert np.subtract(end["momentum"], end["supplied"]) == pytest.approx(
        start["momentum"], abs=1e-11
    )


def test_output_on_and_off_give_the_same_bits(tmp_path):
    kinds = (
        squirm.TrajectoryCSV,
        squirm.TrajectoryGSD,
        squirm.FlowVTK,
        squirm.ParticlesVTK,
        squirm.Checkpoints,
    )
    writers = [kind(tmp_path / kind.__name__, every=7 + 2 * k) for k, kind in enumerate(kinds)]
    assert_close(
        full_state(simulate("contact", 60, writers=writers)), full_state(simulate("contact", 60))
    )
    assert [writer.last_step for writer in writers] == [56, 54, 55, 52, 60]


def test_results_are_never_overwritten_without_a_flag(tmp_path, capsys):
    write_case(tmp_path)
    run_case(tmp_path)
    before = outputs(tmp_path / "out")
    write_case(tmp_path, CASE.replace("0.37", "-1"))
    assert run_case(tmp_path, "--overwrite") == 2
    write_case(tmp_path, CASE.replace("steps = 100", "steps = 20"))
    assert run_case(tmp_path) == 2 and "--overwrite" in capsys.readouterr().err
    with pytest.raises(squirm.SetupError, match="overwrite=True"):
        squirm.TrajectoryCSV(tmp_path / "out" / "trajectory.csv", every=1)
    assert_close(outputs(tmp_path / "out"), before)
    assert run_case(tmp_path, "--overwrite") == 0
    assert squirm.analysis.load(tmp_path / "out").step.tolist() == [0, 10, 20]


def test_two_jobs_cannot_share_a_folder(tmp_path, capsys):
    write_case(tmp_path)
    with folder.locked(tmp_path / "out"):
        assert run_case(tmp_path, "--resume") == 2 and "Another job" in capsys.readouterr().err
        # It is the lock of a file, which network file systems pass on.
        with (tmp_path / "out" / folder.LOCK).open() as file, pytest.raises(BlockingIOError):
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)


def test_an_unstable_job_exits_3_and_keeps_its_output(tmp_path, capsys):
    write_case(
        tmp_path, CASE.replace("viscosity = 0.37", "viscosity = 0.37\nforce = [0.008, 0, 0]")
    )
    assert run_case(tmp_path) == 3
    assert "unstable at step" in capsys.readouterr().err
    assert json.loads((tmp_path / "out" / "summary.json").read_text())["status"] == "unstable"
    run = squirm.analysis.load(tmp_path / "out")
    assert len(run.step) > 2 and np.isfinite(run.position).all()


@pytest.mark.parametrize("contents", ["", "[[particles]]\nradius = 3\nposition = [4, 4, 4]"])
def test_a_job_without_swimmers_or_flow(contents, tmp_path):
    write_case(
        tmp_path, f"[box]\nsize = [9, 8, 7]\n[fluid]\nviscosity = 1\n{contents}\n[run]\nsteps = 3\n"
    )
    assert (
        run_case(tmp_path)
        == run_case(tmp_path, "--resume")
        == main(["plot", str(tmp_path / "out")])
        == 0
    )
    assert squirm.analysis.load(tmp_path / "out").flow_steps.tolist() == [3]


def test_plot_draws_a_job_that_is_in_the_middle_of_a_frame(tmp_path):
    write_case(tmp_path)
    run_case(tmp_path)
    table = tmp_path / "out" / "trajectory.csv"
    table.write_bytes(table.read_bytes()[:-30])
    assert main(["plot", str(tmp_path / "out")]) == 0
    assert Image.open(tmp_path / "out" / "animation.gif").n_frames == 10
    for name in ("paths.png", "flow.png", "overview.png"):
        assert len(np.unique(np.asarray(Image.open(tmp_path / "out" / name)))) > 50
    assert main(["plot", str(tmp_path)]) == 2


@pytest.mark.parametrize("size", [(5, 4, 1), (5, 1, 3), (1, 4, 3), (1, 1, 3), (1, 4, 1)])
def test_vtk_reads_a_box_that_is_one_cell_thick(size, tmp_path):
    writers = [
        squirm.FlowVTK(tmp_path / "flow.vtkhdf", 50),
        squirm.TrajectoryCSV(tmp_path / "trajectory.csv", 50),
    ]
    box = squirm.Box(size, np.equal(size, 1))
    sim = squirm.Simulation(box, squirm.Fluid(0.3, (1e-5, 2e-5, 3e-5)), writers=writers)
    sim.run(100)
    found = vtk_to_numpy(read_vtk(tmp_path / "flow.vtkhdf", 2).GetPointData().GetArray("velocity"))
    np.testing.assert_array_equal(found, sim.flow.velocity.swapaxes(0, 2).reshape(-1, 3))
    np.testing.assert_array_equal(squirm.analysis.load(tmp_path).flow().velocity, sim.flow.velocity)
