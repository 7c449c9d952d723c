"""One particle in a periodic box, against exact and published values."""

import math

import numpy as np
import pytest
from scenes import forward_speeds, swimmer_in_cube

import squirm
from squirm.validation import bulk, stripes
from squirm.validation.parts import Result
from squirm.validation.tables import table

EXACT = 1 - 4 / 3 * math.pi / 1000  # 1 - φ, at L = 10 R


def mean_and_deviation(sim, speed, cells=1):
    viscosity, side = sim.fluid.viscosity, sim.box.size[0]
    sim.run(200 + round(4 * side**2 / (40 * viscosity)))
    speeds = forward_speeds(sim, round(cells / speed)) / speed
    return speeds.mean(), speeds.std()


def test_bounce_back_gives_the_speed_of_the_papers_own_code():
    sim = swimmer_in_cube(coupling="bounce-back")
    sim.run(2000)
    assert forward_speeds(sim, 4000, every=5).mean() / 0.002 == pytest.approx(0.9865, abs=0.002)


@pytest.mark.parametrize("beta", [-5, 0, 5])
@pytest.mark.parametrize("direction, cells", [((1, 0, 0), 1), ((2, 2, 1), 3)])
def test_speed_and_its_fluctuation(beta, direction, cells):
    mean, deviation = mean_and_deviation(
        swimmer_in_cube(beta=beta, direction=direction), 0.002, cells
    )
    assert mean == pytest.approx(EXACT, rel=0.005)
    assert deviation < 0.022


@pytest.mark.parametrize("radius, beta", [(3.7, 5), (4.3, -5), (4.5, 0)])
def test_speed_at_other_radii_in_single_precision(radius, beta):
    sim = swimmer_in_cube(round(10 * radius), radius, beta=beta, precision="single")
    assert mean_and_deviation(sim, 0.002)[0] == pytest.approx(EXACT, rel=0.01)


@pytest.mark.parametrize("viscosity, speed", [(1 / 8, 4e-4), (1 / 6, 5e-4), (2, 1e-3)])
def test_speed_at_other_viscosities(viscosity, speed):
    sim = swimmer_in_cube(speed=speed, beta=5, viscosity=viscosity, precision="single")
    assert mean_and_deviation(sim, speed)[0] == pytest.approx(EXACT, rel=0.01)


@pytest.mark.parametrize("viscosity", [1 / 8, 1 / 6])
def test_nothing_is_singular_where_the_odd_rate_is_one(viscosity):
    velocities = []
    for nudge in (0, -1e-12, 1e-9, -1e-6):
        sim = swimmer_in_cube(16, speed=0.005, beta=5, viscosity=viscosity + nudge)
        sim.run(200)
        velocities.append(sim.particles.velocity)
    np.testing.assert_allclose(velocities, [velocities[0]] * 4, rtol=0, atol=1e-7)


def test_flow_field(tmp_path):
    settings = {"coupling": "multireflection", "radius": 4, "beta": 5}
    (check,) = bulk.judge([Result(settings, bulk.flow(tmp_path, **settings))])
    assert check.passed, check


@pytest.mark.parametrize("ratio", [0.2, 0.4])
def test_drag_and_torque_in_a_periodic_array(ratio):
    exact, side, viscosity = (
        table("periodic_array", diameter_over_box=ratio)[0],
        round(8 / ratio),
        0.8,
    )
    force, torque = 6 * math.pi * viscosity * 4 * 0.002, 8 * math.pi * viscosity * 4**3 * 1e-4
    sphere = squirm.Sphere(4, (1, 2.3, 3.6), force=(force, 0, 0), torque=(torque, 0, 0))
    sim = squirm.Simulation(squirm.Box((side,) * 3), squirm.Fluid(viscosity), [sphere])
    sim.run(400)
    motion = []
    for _ in range(round(exact["drag"] / 0.002 / 5)):
        sim.run(5)
        state = sim.particles
        motion.append(
            [
                state.velocity[0, 0],
                state.angular_velocity[0, 0],
                state.force[0, 0],
                state.torque[0, 0],
            ]
        )
    speed, spin, fluid_force, fluid_torque = np.mean(motion, axis=0)
    assert (0.002 / speed, 1e-4 / spin) == pytest.approx((exact["drag"], exact["torque"]), rel=0.01)
    assert (fluid_force, fluid_torque) == pytest.approx((-force, -torque), rel=0.01)


def test_stripes_stay_away(tmp_path):
    settings = {"coupling": "multireflection", "viscosity": 1 / 6, "steps": 4000}
    checks = stripes.judge([Result(settings, stripes.staggered(tmp_path / "none.h5", **settings))])
    assert all(check.passed for check in checks), checks


@pytest.mark.parametrize("offset", [0.1, 0.45, 0.8])
def test_the_staggered_mode_decays_beside_a_sphere_at_rest(offset):
    swimmer = squirm.Squirmer(
        4,
        (offset, 0.3, 0.7),
        (1, 0.03, 0),
        0.005,
        -11,
        prescribed_velocity=(0, 0, 0),
        prescribed_spin=(0, 0, 0),
    )
    sim = squirm.Simulation(squirm.Box((18, 17, 16), zero_flux=True), squirm.Fluid(1.2), [swimmer])
    changes = []
    for _ in range(2):
        sim.run(1500)
        before = sim.flow.velocity
        sim.run(1)
        changes.append(np.abs(sim.flow.velocity - before).max())
    assert changes[1] < changes[0] / 5


@pytest.mark.parametrize("viscosity", [0.02, 1 / 6, 2])
@pytest.mark.parametrize("density", [0.05, 0.1, 1, 10])
def test_kicked_spheres_come_to_rest(density, viscosity):
    sphere = squirm.Sphere(
        4, (7.2, 7.3, 7.1), (0.01, 0.003, 0), density, angular_velocity=(0, 0, 0.002)
    )
    sim = squirm.Simulation(
        squirm.Box((15, 16, 17), zero_flux=True), squirm.Fluid(viscosity), [sphere]
    )
    peaks = []
    for _ in range(3):
        sim.run(3500 if viscosity < 0.1 and density > 1 else 400)
        peaks.append(np.abs(forward_speeds(sim, 20, every=1)).max())
    assert peaks[-1] < 1e-4
    assert peaks[-1] < max(peaks[0], 1e-7)  # below that, slow modes cross zero as they decay


@pytest.mark.parametrize("axis", range(3))
def test_single_precision_moves_slow_and_distant_particles(axis):
    travelled = []
    for precision, boxes_away in (("double", 0), ("single", 0), ("single", 10_000)):
        start = np.array([9.2, 8.1, 7.4]) + boxes_away * np.array([18, 17, 16])
        swimmer = squirm.Squirmer(4, start, np.eye(3)[axis], 1e-4)
        sim = squirm.Simulation(
            squirm.Box((18, 17, 16)), squirm.Fluid(0.8), [swimmer], precision=precision
        )
        sim.run(500)
        travelled.append(sim.particles.position[0, axis] - start[axis])
    assert travelled == pytest.approx([travelled[0]] * 3, rel=1e-4)
    assert travelled[0] == pytest.approx(0.05 * 0.945, rel=0.05)
