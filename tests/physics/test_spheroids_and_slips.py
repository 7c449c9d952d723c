"""Spheroids, slip of high degree, and slip without symmetry."""

import dataclasses
import json

import gsd.hoomd
import numpy as np
import pytest
from cases import run_case, write_case
from scenes import assert_close, full_state, lopsided, scene, simulate

import squirm
from squirm import analysis
from squirm.model import room, spheroids
from squirm.model.geometry import Geometry
from squirm.model.particles import b1_per_speed
from squirm.validation import modes, spheroid
from squirm.validation.parts import Result
from squirm.validation.tables import table

FLUID = squirm.Fluid(0.8)


def least_gap(sim):
    state, geometry = sim.particles, Geometry.build(sim.box, sim.solids)
    bodies = spheroids.Spheroids(state.position, state.direction, state.radius, state.aspect)
    found = room.between(geometry, bodies, 3), room.beside(geometry, bodies, 3, truly=True)
    return min(part.gaps.min(initial=3) for part in found)


def test_the_free_speed_is_the_exact_one():
    for aspect, speed in table("spheroids")[["aspect", "speed"]].tolist():
        assert 1 / b1_per_speed(aspect) == pytest.approx(speed, abs=2e-6)


@pytest.mark.parametrize(
    "case, run, settings",
    [
        (spheroid, spheroid.lone, {"aspect": 2.0, "placement": 0}),
        (spheroid, spheroid.at_wall, {"tilt": -30, "gap": 0.2, "side": 48}),
        (modes, modes.motion, {"slip": "waves", "aspect": 2}),
        (modes, modes.flow, {"mode": "b3"}),
    ],
)
@pytest.mark.targets
def test_exact_values(case, run, settings, tmp_path):
    checks = case.judge([Result(settings, run(tmp_path, **settings))])
    assert checks and all(check.passed for check in checks), checks


@pytest.mark.parametrize(
    "solids", [scene("contact")["solids"], [squirm.Tube(8.4)]], ids=["walls", "tube"]
)
def test_an_aspect_near_one_gives_the_spheres_path_in_contact(solids):
    given, paths = scene("contact")["particles"], []
    if len(solids) == 1:
        given = [dataclasses.replace(given[0], position=(3, 9.3, 3.6))]
    for aspect in (1, 1.000001):
        sim = simulate(
            "contact",
            150,
            solids=solids,
            particles=[dataclasses.replace(p, aspect=aspect) for p in given],
        )
        paths.append(sim.particles.position)
    assert least_gap(sim) < 0.3
    np.testing.assert_allclose(*paths, rtol=0, atol=1e-3)


def test_modes_can_set_in_during_a_run_and_pass_through_a_checkpoint(tmp_path):
    def stroke(sim):
        sim.particles.b3 = 0.01 * np.sin(sim.step / 7) * (10 <= sim.step < 30)
        sim.particles.c1[1] = 0.003 * (sim.step >= 25)

    sim = simulate("periodic", 17, callback=stroke)
    sim.save(tmp_path / "state.h5")
    loaded = squirm.load(tmp_path / "state.h5", callback=stroke)
    sim.run(80), loaded.run(80)
    assert_close(full_state(loaded), full_state(sim))
    spin = sim.particles.angular_velocity[1] @ sim.particles.direction[1]
    assert spin == pytest.approx(-0.003 / 2.7, rel=0.1)


def test_a_checkpoint_keeps_spheroids_and_a_slip_without_its_function(tmp_path):
    sim = simulate("spheroids", 17, threads=2)
    sim.save(tmp_path / "state.h5")
    loaded = squirm.load(tmp_path / "state.h5")
    sim.run(60), loaded.run(60)
    assert_close(full_state(loaded), full_state(sim))


def test_a_function_gives_the_path_of_its_modes():
    def slip(n):
        return (0.01 + 0.02 * n[:, :1]) * (n[:, :1] * n - (1, 0, 0))

    box, paths = squirm.Box((16, 15, 14), (True, True, False)), []
    for drive in ({"b1": 0.01, "b2": 0.02}, {"slip": slip}):
        sim = squirm.Simulation(
            box,
            FLUID,
            [squirm.Squirmer(4, (8, 8, 4.4), (1, 0.2, -1), **drive)],
            contact=squirm.Barrier(0.2, 3),
        )
        sim.run(300)
        paths.append(sim.particles.position)
    np.testing.assert_allclose(
        *paths, rtol=0, atol=0.06
    )  # the film averages their slips differently


@pytest.mark.parametrize(
    "options, named",
    [
        ({"slip": lambda n: 0.01 * n}, "normal part"),
        ({"slip": lambda n: n * np.nan}, "NaN"),
        ({"slip": lambda n: n[:, 0]}, "shape"),
        ({"slip": lopsided(1), "aspect": 2}, "normal part"),
        ({"slip": lopsided(1), "speed": 0.01}, "replaces speed"),
        ({"slip": 3}, "function"),
        ({"speed": 0.01, "aspect": 0.2}, "1 cell or more"),
        ({"speed": 0.01, "aspect": 9}, "1/8 to 8"),
    ],
)
def test_a_wrong_slip_or_aspect_is_refused(options, named):
    with pytest.raises(squirm.SetupError, match=named):
        squirm.Squirmer(4, (9, 9, 9), (1, 0, 0), **options)


def test_a_sharp_cap_and_a_sharp_tip_get_advice():
    def janus(n):
        return 0.003 * (n[:, :1] < 0) * (n[:, :1] * n - (1, 0, 0))

    for options, named in (
        ({"slip": janus}, "poorly represented"),
        ({"speed": 0.001, "aspect": 4}, "tip"),
    ):
        with pytest.warns(squirm.SetupWarning, match=named):
            squirm.Simulation(
                squirm.Box((28, 27, 26)),
                FLUID,
                [squirm.Squirmer(3, (9, 4, 4), (1, 0, 0), **options)],
            )


def test_a_heavy_spheroid_precesses_as_a_free_top():
    """Its axis circles its angular momentum at the rate L / I, for I the inertia across it."""
    spin = np.array([0.02, 0.004, 0])
    body = squirm.Spheroid(2, 2, (9, 9, 9), angular_velocity=spin, density=1e6)
    sim = squirm.Simulation(squirm.Box((18, 17, 16)), squirm.Fluid(0.1), [body])
    momentum = spin * (1, 2.5, 2.5) / 2.5
    sim.run(round(np.pi / np.linalg.norm(momentum)))
    axis = momentum / np.linalg.norm(momentum)
    assert sim.particles.direction[0] == pytest.approx(2 * axis[0] * axis - (1, 0, 0), abs=0.02)


@pytest.mark.parametrize("kind", ["obstacles", "voxels", "tube"])
def test_a_rod_rests_on_both_its_ends(kind):
    mask = np.zeros((24, 22, 22), bool)
    mask[7:9, :, :6] = mask[15:17, :, :6] = True
    solids, direction, rest = {
        "obstacles": ([squirm.Obstacle(3, (x, 11, 3)) for x in (8, 16)], (1, 0, 0), 8.4),
        "voxels": ([squirm.Voxels(mask)], (1, 0, 0), 8.3),
        "tube": ([squirm.Tube(11)], (0, 1, 0), 6),
    }[kind]
    rod = squirm.Spheroid(
        2.5,
        3.6,
        (12.05, 11.02, rest + 0.6),
        direction,
        force=(0, 0, -0.3),
        prescribed_velocity=(0, 0, None),
    )
    sim = squirm.Simulation(
        squirm.Box(mask.shape, (True, True, False)), squirm.Fluid(0.2), [rod], solids
    )
    sim.run(1500)
    assert 0 < least_gap(sim) < 0.2 and abs(sim.particles.direction[0, 2]) < 0.05
    assert np.abs(sim.particles.velocity).max() < 2e-5


@pytest.mark.parametrize("radius, aspect, fraction", [(2.5, 3, 0.4), (8, 0.25, 0.3), (2, 6, 0.2)])
def test_a_dense_suspension_keeps_its_distance_and_its_momentum(radius, aspect, fraction):
    box = squirm.Box((32, 33, 26), (True, True, False))
    swimmers = squirm.random_squirmers(
        box, radius, 0.01, -2, volume_fraction=fraction, aspect=aspect
    )
    sim = squirm.Simulation(box, FLUID, swimmers)
    assert sim.particles.mass.sum() / box.volume == pytest.approx(fraction, abs=0.01)
    assert min((least_gap(sim), sim.run(50))[0] for _ in range(10)) > 0
    budget = sim.budget()
    np.testing.assert_allclose(budget.momentum, budget.supplied, rtol=0, atol=1e-9)
    renewed = squirm.Simulation.from_state(sim.state())
    sim.run(20), renewed.run(20)
    assert_close(full_state(renewed), full_state(sim))


@pytest.mark.targets
def test_a_case_in_physical_units_and_its_files(tmp_path):
    points = spheroids.even_points(400)
    rows = np.hstack([points, 2000 * lopsided(1.5)(points)])
    np.savetxt(tmp_path / "s.csv", rows, delimiter=",", header="x,y,z,vx,vy,vz", comments="")
    text = """
    units = {cell = 0.5, step = 2.5e-4}
    box = {size = [10, 9.5, 9]}
    fluid = {viscosity = 1e-3}
    particles = [{radius = 1, aspect = 1.5, position = [2,2,2], direction = [1,1,0], slip="s.csv"},
                 {radius = 2, aspect = 0.5, position = [7, 6, 6]},
                 {radius = 1, position = [2,7,6], direction = [1,0,0], speed = 9, modes.c2 = 20}]
    run = {steps = 20}
    """
    given = squirm.read_case(write_case(tmp_path, text)).particles
    np.testing.assert_allclose(given[0].slip(points), lopsided(1.5)(points), atol=1e-9)
    assert type(given[1]) is squirm.Spheroid and given[2].modes == {"c2": 0.01}
    assert run_case(tmp_path) == 0
    run = analysis.load(tmp_path / "out")
    assert run.aspect.tolist() == [1.5, 0.5, 1] and analysis.nematic_order(run, "all")[
        0
    ] == pytest.approx(0.809, abs=1e-3)
    with gsd.hoomd.open(tmp_path / "out" / "trajectory.gsd") as frames:
        found = frames[-1].particles
        assert (
            json.dumps(found.type_shapes[found.typeid[1]])
            == '{"type": "Ellipsoid", "a": 1.0, "b": 2.0, "c": 2.0}'
        )
    again = text.partition("particles")[0] + 'suspension.file = "out/trajectory.gsd"\nrun.steps = 1'
    assert [
        (p.radius, p.aspect) for p in squirm.read_case(write_case(tmp_path, again)).particles
    ] == [(2, 1.5), (4, 0.5), (2, 1)]
