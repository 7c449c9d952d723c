"""Solids from CAD files and scans."""

import io
import shutil

import numpy as np
import pytest
import tifffile
import trimesh
from cases import run_case, write_case
from scenes import assert_close, full_state

import squirm
from squirm.commands.cli import main
from squirm.model.surfaces.topology import mean_curvature

BOX, FLUID = squirm.Box((20, 19, 18)), squirm.Fluid(0.5)
NODES = np.moveaxis(np.indices(BOX.size), 0, -1) + 0.5
BALL = trimesh.creation.icosphere(2, 5)
TEXTS = {"stl": "stl_ascii", "obj": "obj", "ply": "ply"}


def solid_of(shape, box=BOX):
    return squirm.Simulation(box, FLUID, solids=[shape]).flow.solid


def brick(low, high):
    return trimesh.creation.box(bounds=[low, high]).triangles


def within(low, high):
    return ((low < NODES) & (high > NODES)).all(axis=-1)


def exported(kind):
    return BALL.export(file_type=TEXTS[kind], **({"encoding": "ascii"} if kind == "ply" else {}))


@pytest.mark.parametrize("kind", TEXTS)
def test_each_format_however_it_is_saved(kind, tmp_path):
    expected, path = (
        solid_of(squirm.Mesh(BALL, shift=(1, 9, 17))),
        tmp_path / f"ball.{kind.upper()}",
    )
    assert expected.sum() == pytest.approx(BALL.volume, rel=0.06)
    text = data if isinstance(data := exported(kind), str) else data.decode()
    for data in (
        text.encode() if kind == "obj" else BALL.export(file_type=kind),
        text.upper().encode("utf-16"),
        text.replace("\n", "\r\n\r\n").replace(" ", "\t").encode("utf-8-sig"),
    ):
        path.write_bytes(data)
        np.testing.assert_array_equal(solid_of(squirm.Mesh(path, shift=(1, 9, 17))), expected)
        for share in (0.1, 0.9):
            path.write_bytes(data[: int(share * len(data))])
            with pytest.raises(squirm.SetupError, match=r"cut short|not closed"):
                solid_of(squirm.Mesh(path, shift=(1, 9, 17)))


def test_wrong_winding_and_repeats_are_repaired():
    random = np.random.default_rng(0)
    corners = BALL.triangles + random.normal(0, 1e-8, BALL.triangles.shape)
    corners = np.where(random.random((len(corners), 1, 1)) < 0.5, corners, corners[:, ::-1])
    messy, neat = (squirm.Mesh(c, shift=(9, 9, 9)) for c in (np.r_[corners, corners[:5]], BALL))
    np.testing.assert_array_equal(solid_of(messy), solid_of(neat))
    assert np.abs(messy.fit(BOX).surface(BOX).curvature) == pytest.approx(0.2, rel=0.2)
    assert mean_curvature(BALL.triangles, BALL.faces) == pytest.approx(0.2, rel=0.2)


@pytest.mark.parametrize("length, is_open", [(20, True), (20, False), (50, False)])
def test_a_channel_is_the_same_whether_open_or_capped(length, is_open):
    corners = brick((10 - length / 2, 3, 2), (10 + length / 2, 15, 13))
    corners = corners[np.ptp(corners[..., 0], axis=1) > 0] if is_open else corners
    swimmer = squirm.Squirmer(3, (19, 9, 8), (1, 0, 0), 0.02)
    sim = squirm.Simulation(BOX, FLUID, [swimmer], [squirm.Mesh(corners, inside="fluid")])
    assert sim.flow.solid[10].sum() == 19 * 18 - 12 * 11
    sim.run(300)
    assert sim.particles.position[0, 0] > 24


@pytest.mark.parametrize(
    "make, named",
    [
        (lambda: squirm.Mesh(BALL.triangles[1:], shift=(9, 9, 9)), "not closed: 3 edges"),
        (lambda: squirm.Mesh(BALL, shift=(9, 90, 9)), "from .4, 85, 4.*misses.*scale = 1.8"),
        (lambda: squirm.Mesh(BALL, 1e-3), "far smaller"),
        (lambda: squirm.Mesh(BALL, 1e3), "far larger"),
        (lambda: squirm.Mesh(brick((2, 2, 7.6), (18, 17, 8.4))), "covers no node"),
        (
            lambda: squirm.Mesh(
                np.r_[brick((2, 2, 7.6), (18, 17, 8.4)), brick((2, 2, 2), (6, 6, 5))]
            ),
            "so thin",
        ),
        (lambda: squirm.Mesh("ball.step"), ".stl"),
        (lambda: squirm.Mesh(BALL.triangles * np.nan), "finite"),
        (lambda: squirm.DistanceField(np.maximum(NODES[..., 2] - 3, 0)), "negative inside"),
        (lambda: squirm.DistanceField(lambda x, y, z: abs(z - 8) - 0.4), "covers no node"),
        (
            lambda: squirm.DistanceField(
                lambda x, y, z: np.minimum(abs(z - 8) - 0.4, abs(z - 2) - 1)
            ),
            "so thin",
        ),
        (lambda: squirm.Obstacle(0.6, (5, 5, 5)), "covers no node"),
    ],
)
def test_a_wrong_solid_is_refused_by_name(make, named):
    with pytest.raises(squirm.SetupError, match=named):
        solid_of(make())


def test_a_diagonal_wall_of_single_voxels_gets_a_warning():
    x, y, _ = np.indices((12, 12, 5))
    with pytest.warns(squirm.SetupWarning, match="right through"):
        solid_of(squirm.Voxels(x == y), squirm.Box((12, 12, 5)))


def test_too_many_triangles_or_voxels_are_refused_unread(tmp_path):
    with (tmp_path / "huge.stl").open("wb") as file:
        file.write(bytes(80) + (30_000_000).to_bytes(4, "little"))
        file.truncate(84 + 50 * 30_000_000)
    with pytest.raises(squirm.SetupError, match="over the limit"):
        squirm.Mesh(tmp_path / "huge.stl")
    with pytest.raises(squirm.SetupError, match="over the limit"):
        squirm.Voxels.read(tmp_path / "huge.stl", shape=(3000,) * 3)


@pytest.mark.parametrize("kind", ["npy", "tif", "raw"])
def test_scans_keep_their_axes(kind, tmp_path):
    image = np.random.default_rng(0).choice(np.array([0, 7, 300], ">u2"), (7, 6, 5))
    data = io.BytesIO()
    {
        "npy": np.save,
        "tif": lambda f, a: tifffile.imwrite(f, a.T),
        "raw": lambda f, a: f.write(a.T.tobytes()),
    }[kind](data, image)
    (path := tmp_path / f"scan.{kind}").write_bytes(data.getvalue())
    options = {"shape": (7, 6, 5), "dtype": ">u2"} if kind == "raw" else {}
    np.testing.assert_array_equal(squirm.Voxels.read(path, solid=7, **options).mask, image == 7)
    for solid in (None, 8):
        with pytest.raises(squirm.SetupError, match="values 0, 7, 300"):
            squirm.Voxels.read(path, solid, **options)
    path.write_bytes(data.getvalue()[: len(data.getvalue()) * 2 // 3])
    with pytest.raises(squirm.SetupError, match=r"no whole|cut short"):
        squirm.Voxels.read(path, solid=7, **options)


def test_a_case_in_physical_units_resumes_without_its_files(tmp_path, capsys):
    (tmp_path / "in").mkdir()
    BALL.export(tmp_path / "in" / "ball.stl")
    tifffile.imwrite(tmp_path / "in" / "floor.tif", (255 * (NODES[..., 2] < 2)).astype("u1").T)
    text = """
    units = {cell = 0.5}
    box = {size = [10, 9.5, 9]}
    fluid = {viscosity = 1e-3}
    particles = [{radius = 1.5, position = [6.1, 4, 2.6], direction = [-1, 0, -1], speed = 20}]
    solids = [{shape = "mesh", file = "in/ball.stl", scale = 0.4, shift = [2.5, 4, 3]},
              {shape = "voxels", file = "in/floor.tif"}]
    run = {steps = 20}
    """
    assert main(["check", str(write_case(tmp_path, text))]) == 0 == run_case(tmp_path)
    printed = " ".join(capsys.readouterr().out.split())
    assert "connects along x, y porosity 0.8" in printed
    whole = squirm.read_case(tmp_path / "case.toml").simulation()
    shutil.rmtree(tmp_path / "in")
    resumed = squirm.load(tmp_path / "out" / "checkpoint.h5")
    whole.run(50), resumed.run(30)
    assert_close(full_state(resumed), full_state(whole))


def test_a_solid_without_a_shape_is_told_so(tmp_path):
    text = "box.size = [9, 9, 9]\nfluid.viscosity = 1\nrun.steps = 1\nsolids = [{radius = 2}]"
    with pytest.raises(squirm.SetupError, match="'shape' is missing"):
        squirm.read_case(write_case(tmp_path, text))
