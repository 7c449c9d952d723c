"""Stresslets, the mean stress, torques on solids, and Lees-Edwards boundaries."""

import copy

import gsd.hoomd
import numpy as np
import pytest
from cases import run_case, write_case
from scenes import SIZE, assert_close, full_state, simulate

import squirm
from squirm import analysis
from squirm.validation import frozen, shear

SHEARED_CASE = """
units = {cell = 0.5, step = 2.5e-4}
box = {size = [12, 10, 9], shear_rate = 8}
fluid = {viscosity = 1e-3}
particles = [{radius = 1.5, position = [3, 0.2, 4]}, {radius = 1.5, position = [7, 8, 4]}]
output = {trajectory_every = 20}
run = {steps = 400}
"""


def test_a_lone_swimmers_stresslet_and_power():
    e, b1, b2 = np.array([2, 3, 6]) / 7, 2e-5, -3e-5
    swimmer = squirm.Squirmer(4, (1.2, 2.3, 0.4), e, b1=b1, b2=b2)
    sim = frozen.settled(squirm.Box((32, 32, 32)), 1.2, [swimmer], 300)
    size = 4 / 3 * np.pi * 1.2 * 16 * b2
    assert sim.particles.stresslet[0] / size == pytest.approx(
        3 * np.outer(e, e) - np.eye(3), abs=0.06
    )
    assert sim.particles.power[0] == pytest.approx(
        np.pi * 1.2 * 4 * (16 * b1**2 + 8 * b2**2) / 3, rel=0.06
    )
    assert sim.stress() == pytest.approx(sim.particles.stresslet[0] / 32**3)


@pytest.mark.parametrize("height", [0.2, 10.2])
def test_a_sphere_has_einsteins_stresslet_and_half_the_vorticity(height):
    box = squirm.Box((22, 20, 21), shear_rate=4e-4)
    sim = squirm.Simulation(box, squirm.Fluid(0.7), [squirm.Sphere(3.5, (3.3, height, 4.4))])
    sim.run(300)
    fraction = sim.particles.mass[0] / box.volume
    assert sim.stress()[0, 1] / (0.7 * 4e-4) - 1 == pytest.approx(2.5 * fraction, rel=0.03)
    assert sim.particles.angular_velocity[0, 2] == pytest.approx(-2e-4, rel=0.03)


def test_a_torque_gives_the_stress_that_sliding_walls_feel():
    box = squirm.Box((20, 19, 24), (True, True, False))
    sphere = squirm.Sphere(3.5, (3.3, 2, 12.4), torque=(0, 0.05, 0))
    sim = squirm.Simulation(
        box, squirm.Fluid(0.7), [sphere], [squirm.Wall("z", "high", (1e-4, 0, 0))]
    )
    sim.run(800)
    assert sim.stress()[0, 2] * 20 * 19 == pytest.approx(
        -np.subtract(*sim.solids.force[:, 0]) / 2, rel=0.01
    )
    assert sim.stress()[0, 2] - sim.stress()[2, 0] == pytest.approx(-0.05 / box.volume)


def test_the_torque_on_an_obstacle_is_that_on_a_sphere_held_still():
    box, place = squirm.Box((20, 19, 18), (True, True, False)), (19.3, 2, 7.4)
    wall, fluid = squirm.Wall("z", "high", (0.003, 0.001, 0)), squirm.Fluid(0.7)
    held = squirm.Sphere(3.5, place, prescribed_velocity=(0, 0, 0), prescribed_spin=(0, 0, 0))
    sims = (
        squirm.Simulation(box, fluid, [held], [wall]),
        squirm.Simulation(box, fluid, [], [squirm.Obstacle(3.5, place), wall]),
    )
    sims[0].run(200), sims[1].run(200)
    assert np.abs(sims[0].particles.torque).max() > 0.01
    assert sims[1].solids.torque[0] == pytest.approx(sims[0].particles.torque[0], abs=1e-10)


def test_the_parts_add_up_and_asking_changes_nothing():
    asked = simulate("contact", 40, callback=lambda sim: sim.stress(), callback_every=3)
    assert_close(full_state(asked), full_state(simulate("contact", 40)))
    assert np.abs(asked.stress("contact")).max() > 1e-6
    assert asked.stress() == pytest.approx(asked.stress("contact") + asked.stress("hydrodynamic"))


def test_the_fluid_starts_up_as_the_series_says():
    rows = shear.start_up(None, 0.3)
    assert max(abs(row["u"] - row["exact"]) for row in rows) < 1e-3


def oscillate(sim):
    sim.shear_rate = 0.003 * np.cos(sim.step / 60)


def crowd(aspect=1, rate=0.003, **options):
    box = squirm.Box((22, 20, 19), shear_rate=rate)
    swimmers = squirm.random_squirmers(box, 2.6, 0.01, -1, volume_fraction=0.3, aspect=aspect)
    return squirm.Simulation(box, squirm.Fluid(0.5), swimmers, **options)


@pytest.mark.parametrize(
    "options", [{}, {"aspect": 1.7}, {"rate": 0, "callback": oscillate, "callback_every": 5}]
)
def test_a_sheared_crowd_keeps_its_books_and_its_bits(options, tmp_path):
    sim = crowd(**options)
    start = sim.budget()
    sim.run(901)
    assert sim.box.laps(sim.particles.position).any() and sim.shear_offset > 2
    end = sim.budget()
    assert end.mass == pytest.approx(start.mass, rel=1e-13)
    assert end.momentum - end.supplied == pytest.approx(start.momentum, abs=1e-9)
    sim.save(tmp_path / "state.h5")
    others = squirm.load(tmp_path / "state.h5", callback=sim.callback, threads=3), copy.copy(sim)
    for run in (sim, *others):
        run.run(80)
    for other in others:
        assert_close(full_state(other), full_state(sim))


def test_two_spheres_in_contact_on_the_plane_leave_the_density_alone():
    spheres = [squirm.Sphere(4, (24 + 1.2 * s, 0.3 + 3.95 * s, 16.2)) for s in (1, -1)]
    sim = squirm.Simulation(squirm.Box((40, 32, 20), shear_rate=2.5e-4), squirm.Fluid(1.2), spheres)
    assert max((sim.run(100), np.abs(sim.flow.density - 1).max())[1] for _ in range(30)) < 0.05


@pytest.mark.parametrize(
    "box, options, named",
    [
        ({"periodic": (True, True, False)}, {}, "shear_rate cannot be combined with Wall"),
        (
            {},
            {"solids": [squirm.Obstacle(3, (9, 9, 9))]},
            "shear_rate cannot be combined with Obstacle",
        ),
        ({"zero_flux": True}, {}, "zero_flux"),
        ({}, {"fluid": squirm.Fluid(0.5, temperature=1e-5)}, "temperature"),
    ],
)
def test_what_cannot_be_sheared_is_refused(box, options, named):
    options = {"fluid": squirm.Fluid(0.5)} | options
    with pytest.raises(squirm.SetupError, match=named):
        squirm.Simulation(squirm.Box(SIZE, shear_rate=1e-3, **box), **options)
    sim = squirm.Simulation(squirm.Box(SIZE, **box), **options)
    sim.shear_rate = 1e-3
    with pytest.raises(squirm.SetupError, match=named):
        sim.run(1)
    sim.shear_rate = 0
    sim.run(1)


def test_a_fast_shear_gets_advice():
    advice = " ".join(crowd(rate=0.01).advice())
    assert "shear's Reynolds number" in advice and "shear has a Mach number" in advice


def test_a_sheared_job_in_physical_units(tmp_path):
    write_case(tmp_path, SHEARED_CASE.replace("400", "130"))
    assert run_case(tmp_path) == 0
    write_case(tmp_path, SHEARED_CASE)
    assert run_case(tmp_path, "--resume") == 0
    run, stresses = analysis.load(tmp_path / "out"), analysis.load_stress(tmp_path / "out")
    assert run.offset == pytest.approx(8 * 10 * run.time) and len(stresses.time) == 20
    viscosity, error = analysis.viscosity(stresses, slice(4, None))
    assert (
        viscosity == pytest.approx(1 + 2.5 * 2 * 4.19 * 1.5**3 / 1080, abs=0.02)
        and 0 < error < 0.01
    )
    assert all(abs(mean) < 0.03 for mean, _ in analysis.normal_stress_differences(stresses))
    assert analysis.mean_squared_displacement(run)[1].max() < 0.1 < np.ptp(run.position[:, 0, 0])
    with gsd.hoomd.open(tmp_path / "out" / "trajectory.gsd") as frames:
        (*size, tilt, _, _), last = frames[-1].configuration.box, frames[-1].particles
    assert tilt == pytest.approx(-0.4)
    unwrapped = (
        last.position + (last.image + 0.5) * size + last.image[:, 1:2] * (tilt * size[1], 0, 0)
    )
    assert unwrapped == pytest.approx(run.position[-1], abs=1e-5)


def test_pairs_across_the_plane_count_in_the_analysis(tmp_path):
    sim = crowd(writers=[squirm.TrajectoryCSV(tmp_path / "t.csv", 50)])
    sim.run(300)
    distances, g = analysis.pair_correlation(analysis.load(tmp_path / "t.csv"), bins=19)
    assert not g[distances < 4.9].any() and g[distances > 5].min() > 0
