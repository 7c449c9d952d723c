"""Probes, tracers, walls that slip, monolayers and movies, as a user meets them."""

import math

import numpy as np
import pytest
from cases import run_case, write_case
from conftest import need
from PIL import Image
from scenes import simulate

import squirm
from squirm import Box, Fluid, Simulation, Tracers, analysis
from squirm.commands.cli import main
from squirm.features.tracers.kinds import is_covered
from squirm.model import room
from squirm.model.geometry import Geometry
from squirm.model.spheroids import Spheroids, even_points

LAYER = """
box = {size = [24, 20, 7], periodic = [true, true, false]}
fluid.viscosity = 0.001
units = {cell = 0.5, lattice_speed = 0.01}
solids = [{shape = "wall", axis = "z", side = "high", slip_length = inf}]
tracers = {count = 300, diffusivity = 3}
[suspension]
plane = "xy"
height = 4.5
count = 12
speed = 30
radius = 1.5
mix = [{share = 2, kind = "round"}, {kind = "$long", aspect = 1.5}]
[output]
trajectory_every = 10
tracers_every = 10
probes_every = 10
probes = [[1, 2, 3], [4, 5, 7]]
mean_flow_every = 5
mean_flow_around = 0
[run]
steps = 40
"""


def test_the_probed_flow_meets_each_surface_and_each_node():
    sim, n = simulate("contact", 12), even_points(50)
    state, index = sim.particles, 2
    e, r = state.direction[index], state.radius[index] * n
    slip = (state.b1[index] + state.b2[index] * n @ e)[:, None] * ((n @ e)[:, None] * n - e)
    own = state.velocity[index] + np.cross(state.angular_velocity[index], r)
    np.testing.assert_allclose(sim.flow.at(state.position[index] + r), own + slip, atol=1e-9)
    np.testing.assert_allclose(
        sim.flow.at(state.position[index] + r / 2)[0], (own[0] + state.velocity[index]) / 2
    )
    np.testing.assert_allclose(
        sim.flow.at([(3.3, 9.1, 17), (9, 9, 0)]), [(0.01, 0.004, 0), (0, 0, 0)], atol=1e-9
    )
    np.testing.assert_allclose(
        sim.flow.at((4.5, 9.5, 13.5)), sim.flow.velocity[4, 9, 13], atol=1e-8
    )
    with pytest.raises(squirm.SetupError, match=r"points\[1\]"):
        sim.flow.at([(1, 1, 1), (1, 1, 18)])


@pytest.mark.parametrize("length", [0.7, math.inf])
def test_a_film_flows_under_a_wall_that_slips(length):
    top = squirm.Wall("z", "high", slip_length=length)
    sim = Simulation(
        Box((3, 2, 8), (True, True, False)), Fluid(1, force=(1e-6, 0, 0)), solids=[top]
    )
    sim.run(900)
    z, slope = np.arange(8) + 0.5, 8 - 32 / (8 + length)
    np.testing.assert_allclose(sim.flow.velocity[0, 0, :, 0], 1e-6 * z * (slope - z / 2), rtol=1e-8)
    assert sim.flow.at((1, 1, 8))[0] == pytest.approx(8e-6 * (slope - 4), rel=0.05)
    assert sim.solids.force[0, 0] == pytest.approx(6e-6 * (8 - slope), abs=1e-13)


@pytest.mark.parametrize(
    "place, cause", [((9.4, 8.3, 7.9), "Tracer 1 "), ((1, np.nan, 1), r"\[1\]")]
)
def test_a_bad_tracer_is_refused_by_its_index(place, cause):
    with pytest.raises(squirm.SetupError, match=cause):
        simulate("periodic", tracers=Tracers([(15, 15, 9), place]))


@pytest.mark.parametrize("name", ["spheroids", "rigid", "mesh", "voxels", "sheared-contact"])
def test_tracers_that_diffuse_stay_out_of_every_body(name):
    sim = simulate(name, tracers=Tracers(count=4000, diffusivity=0.04))
    for _ in range(10):
        sim.run(7)
        state, solids = sim.particles, tuple(sim.solids)
        if name == "mesh":  # which itself tells only whole cells
            solids, apart = solids[1:], sim.tracers.position_in_box - (10.5, 8, 7.6875)
            assert (np.abs(apart) > (2.25, 2.875, 1.4375)).any(axis=1).all()
        geometry = Geometry(sim.solids.box, solids, sim.shear_offset)
        bodies = Spheroids(state.position, state.direction, state.radius, state.aspect)
        assert not is_covered(geometry, bodies, sim.tracers.position).any()


def test_tracers_drift_and_spread_at_their_rates(tmp_path):
    writer = squirm.TracersVTK(tmp_path / "tracers.vtkhdf", 50)
    tracers = Tracers(count=20_000, diffusivity=0.02)
    Simulation(
        Box((6, 7, 8)), Fluid(1, velocity=(0.05, 0, 0)), tracers=tracers, writers=[writer]
    ).run(250)
    paths = analysis.load_tracers(tmp_path)
    moves = analysis.tracer_displacements(paths, lag=2)
    np.testing.assert_allclose(moves.mean(axis=(0, 1)), (5, 0, 0), atol=0.04)
    np.testing.assert_allclose(moves.var(axis=(0, 1)), 4, rtol=0.03)
    x, density = analysis.displacement_distribution(paths, lag=2, plane="yz")
    np.testing.assert_allclose(density, np.exp(-(x**2) / 8) / np.sqrt(8 * np.pi), atol=0.008)


def test_the_mean_flow_in_a_swimmers_frame_is_a_stream_from_ahead(tmp_path):
    mean = squirm.MeanFlow(tmp_path / "mean.vtkhdf", 50, around=0)
    swimmer = squirm.Squirmer(3, (9, 9, 9), (1, -2, 2), 0.004)
    sim = Simulation(Box((32, 32, 32)), Fluid(1), [swimmer])
    sim.run(300)
    sim.writers = [mean]
    sim.run(200)
    ahead, beside = mean.velocity[18, 12, 12] / 0.004, mean.velocity[12, 18, 12] / 0.004
    np.testing.assert_allclose([ahead, beside], [(-7 / 8, 0, 0), (-17 / 16, 0, 0)], atol=0.02)


def test_a_mixed_layer_fills_its_plane():
    box, mix = Box((80, 30, 90)), [{"share": 3, "kind": "small"}, {"radius": 5, "kind": "large"}]
    layer = squirm.random_squirmers(box, 3, 0.01, plane="xz", area_fraction=0.7, mix=mix)
    radii = np.array([p.radius for p in layer])
    assert np.pi * (radii**2).sum() / 7200 == pytest.approx(0.7, abs=0.01)
    assert (radii == 3).mean() == pytest.approx(0.75, abs=0.01)
    sim = Simulation(box, Fluid(1), layer)
    sim.run(20)
    assert (sim.particles.position[:, 1] == 15).all()
    assert np.abs(sim.particles.direction[:, 1]).max() < 1e-12


@pytest.mark.parametrize(
    "solid", [squirm.Wall("z", "low"), squirm.Obstacle(6, (9, 9, 9)), squirm.Tube(14)]
)
def test_spheres_and_spheroids_are_packed_together_beside_a_solid(solid):
    box, mix = Box((37, 30, 30), (True, True, False)), [{"share": 3}, {"aspect": 1.8}]
    mixed = squirm.random_squirmers(box, 2.5, 0.01, count=60, solids=[solid], mix=mix, seed=3)
    bodies = Spheroids(
        *(
            np.array([getattr(p, k) for p in mixed])
            for k in ("position", "direction", "radius", "aspect")
        )
    )
    geometry = Geometry.build(box, [solid])
    assert not room.between(geometry, bodies, 0).gaps.size
    assert not room.beside(geometry, bodies, 0, truly=True).gaps.size


def test_a_layers_job_resumes_and_is_measured_and_filmed(tmp_path):
    need("ffmpeg")
    write_case(tmp_path, LAYER)
    assert run_case(tmp_path, out="whole") == 0
    write_case(tmp_path, LAYER.replace("steps = 40", "steps = 20"))
    assert run_case(tmp_path) == 0
    write_case(tmp_path, LAYER)
    assert run_case(tmp_path, "--resume") == 0
    out, whole = tmp_path / "out", tmp_path / "whole"
    assert (out / "probes.csv").read_text() == (whole / "probes.csv").read_text()
    for read in (lambda k: analysis.load_tracers(k).position, lambda k: analysis.load_mean_flow(k)):
        np.testing.assert_array_equal(read(out), read(whole))
    run = analysis.load(out)
    assert (run.position[..., 2] == 4.5).all() and (run.kind == "round").sum() == 8
    assert analysis.polar_order(run, plane="xy") == pytest.approx(analysis.polar_order(run))
    assert np.nanmax(np.abs(analysis.velocity_correlation(run, plane="xy")[1])) > 0.1
    for name in ("layer.gif", "layer.mp4"):
        assert main(["plot", str(out), "--movie", str(tmp_path / name)]) == 0
    assert Image.open(tmp_path / "layer.gif").n_frames == 5
    assert (tmp_path / "layer.mp4").read_bytes()[4:8] == b"ftyp"
    assert main(["plot", str(out), "--movie", "layer.avi"]) == 2
    assert squirm.movie(out, tmp_path / "inline.gif", frames=2)._repr_html_().startswith("<img")
