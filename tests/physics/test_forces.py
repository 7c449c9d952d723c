"""External forces, prescribed motion, callbacks, and changes between runs."""

import dataclasses
import math

import numpy as np
import pytest
from scenes import assert_close, full_state, simulate

import squirm

BOX, FLUID, START = squirm.Box((20, 19, 18)), squirm.Fluid(0.6), (9.3, 8.6, 9.1)


def one(particle, box=BOX, fluid=FLUID, steps=0, **options):
    sim = squirm.Simulation(box, fluid, [particle], **options)
    sim.run(steps)
    return sim


def test_prescribed_spin_with_free_translation_leaks_no_momentum():
    sim = one(
        squirm.Squirmer(4.2, START, (1, 2, 3), 0.005, 2, prescribed_spin=(0.002, -0.001, 0.003)),
        steps=400,
    )
    assert np.abs(sim.budget().momentum).max() < 1e-12
    np.testing.assert_array_equal(sim.particles.angular_velocity[0], (0.002, -0.001, 0.003))


def test_a_prescribed_component_leaves_the_others_free():
    sim = one(
        squirm.Squirmer(4, START, (0, 1, 0), 0.004, prescribed_velocity=(0.003, None, None)),
        steps=300,
    )
    assert sim.particles.position[0, 0] == pytest.approx(START[0] + 0.9, abs=1e-12)
    assert sim.particles.velocity[0, 1] == pytest.approx(0.004, rel=0.1)
    budget = sim.budget()
    assert budget.supplied[0] > 1
    np.testing.assert_allclose(
        budget.momentum - budget.supplied,
        one(squirm.Sphere(4, START, (0.003, 0, 0))).budget().momentum,
        atol=1e-11,
    )


def test_a_neutral_sphere_accelerates_with_the_fluid():
    force = np.array([2e-5, -1e-5, 5e-6])
    sim = one(squirm.Sphere(4, START), fluid=squirm.Fluid(0.6, force), steps=500)
    np.testing.assert_allclose(sim.particles.velocity[0], 500 * force, rtol=0.005)
    np.testing.assert_allclose(sim.flow.velocity[0, 0, 0], 500 * force, rtol=0.001)


def test_a_sphere_in_uniform_flow_feels_no_force():
    flow = (0.03, 0.02, -0.01)
    sim = one(squirm.Sphere(4, START, flow), fluid=squirm.Fluid(0.6, velocity=flow))
    for _ in range(100):
        sim.run(1)
        assert np.abs([sim.particles.force, sim.particles.torque]).max() < 1e-12


def test_gravity_acts_on_the_buoyant_mass():
    assert not one(
        squirm.Sphere(4, START), steps=50, gravity=(0, 0, -1e-3)
    ).particles.velocity.any()
    for radius, density in ((3, 2.5), (4.5, 2.5), (4, 0.4)):
        weight = (density - 1) * 4 / 3 * math.pi * radius**3 * -1e-4
        settling = one(
            squirm.Sphere(radius, START, density=density), steps=60, gravity=(0, 0, -1e-4)
        )
        pulled = one(squirm.Sphere(radius, START, density=density, force=(0, 0, weight)), steps=60)
        np.testing.assert_allclose(
            settling.particles.velocity, pulled.particles.velocity, rtol=0, atol=1e-14
        )
        assert settling.particles.velocity[0, 2] * weight > 0


def test_gravity_and_a_driven_flow_add_up():
    box, sphere = squirm.Box(BOX.size, (True, True, False)), squirm.Sphere(4, START, density=2)

    def velocity(force, gravity):
        return one(
            sphere, box, squirm.Fluid(0.6, (force, 0, 0)), 300, gravity=(0, 0, gravity)
        ).particles.velocity[0]

    driven, settling = velocity(1e-8, 0), velocity(0, -1e-7)
    assert driven[0] > 5e-7 and settling[2] < -1e-7
    np.testing.assert_allclose(velocity(1e-8, -1e-7), driven + settling, rtol=0, atol=1e-10)


def test_direction_follows_a_prescribed_full_turn():
    spin = 2 * math.pi / 400
    sim = one(squirm.Sphere(3, START, direction=(0, 0.6, 0.8), prescribed_spin=(0, 0, spin)))
    for step in range(1, 401):
        sim.run(1)
        exact = (-0.6 * math.sin(spin * step), 0.6 * math.cos(spin * step), 0.8)
        np.testing.assert_allclose(sim.particles.direction[0], exact, rtol=0, atol=1e-13)


@pytest.mark.parametrize("direction", [(-1, 0, 0), (-1, 1e-9, 0), (0, 0, -2), (1e-20, 1e-20, 0)])
def test_any_direction_survives_the_quaternion(direction):
    found = one(squirm.Sphere(3, START, direction=direction)).particles.direction[0]
    np.testing.assert_allclose(found, direction / np.linalg.norm(direction), rtol=0, atol=1e-15)


def test_bottom_heaviness_turns_against_gravity():
    rate = 2e-3
    sphere = squirm.Sphere(3, START, bottom_heaviness=8 * math.pi * 0.6 * 27 * rate)
    direction = one(sphere, steps=500, gravity=(0, -1e-5, 0)).particles.direction[0]
    assert direction[1] == pytest.approx(math.tanh(rate * 500), abs=0.02)


def test_a_callback_sets_forces_and_steers_the_slip():
    steps_seen = []

    def steer(sim):
        steps_seen.append(sim.step)
        sim.particles.external_force = -0.3 * (sim.particles.position - START)
        sim.particles.b1[:] = 0.004 if sim.step < 20 else -0.002

    swimmer = squirm.Squirmer(4, START, (1, 0, 0), 0.001)
    steered, by_hand = one(swimmer, steps=37, callback=steer, callback_every=10), one(swimmer)
    assert steps_seen == [0, 10, 20, 30]
    for steps in (10, 10, 10, 7):
        steer(by_hand)
        by_hand.run(steps)
    assert_close(full_state(steered), full_state(by_hand))
    assert steered.particles.velocity[0, 0] < 0


@pytest.mark.parametrize(
    "change",
    [
        lambda sim: sim.particles.external_force.fill(0.01),
        lambda sim: sim.particles.external_torque.fill(0.01),
        lambda sim: sim.particles.b2.fill(0),
        lambda sim: setattr(sim.particles, "b1", 0.001),
        lambda sim: setattr(sim.particles, "bottom_heaviness", 0.1),
        lambda sim: setattr(sim.particles, "prescribed_spin", (0, 0, 0)),
        lambda sim: setattr(sim, "gravity", (0, 0, 1e-4)),
        lambda sim: setattr(sim, "contact", squirm.WCA(0.3, 1e-4)),
        lambda sim: setattr(sim, "fluid", dataclasses.replace(sim.fluid, viscosity=0.5)),
        lambda sim: setattr(sim, "fluid", dataclasses.replace(sim.fluid, force=(0, 0, 0))),
    ],
)
def test_a_changed_setting_takes_effect(change):
    changed, untouched = simulate("contact", 5), simulate("contact", 10)
    change(changed)
    changed.run(5)
    assert np.abs(changed.particles.velocity - untouched.particles.velocity).max() > 1e-8


@pytest.mark.parametrize(
    "change",
    [
        lambda sim: sim.particles.position.fill(0),
        lambda sim: sim.particles.force.fill(0),
        lambda sim: sim.flow.velocity.fill(0),
        lambda sim: sim.particles.append(squirm.Sphere(2, START)),
        lambda sim: setattr(sim.particles, "velocity", 0),
        lambda sim: setattr(sim.particles, "b1", [1, 2]),
        lambda sim: setattr(sim.fluid, "viscosity", 1),
        lambda sim: setattr(sim.solids[0], "velocity", (0, 0, 0)),
        lambda sim: setattr(sim, "particles", []),
        lambda sim: setattr(sim, "coupling", "bounce-back"),
        lambda sim: setattr(sim, "fluid", squirm.Fluid(0.37)),
        lambda sim: (sim.particles.b1.fill(np.nan), sim.run(1)),
    ],
)
def test_any_other_change_raises(change):
    with pytest.raises((AttributeError, ValueError)):
        change(simulate("contact"))


def test_inside_a_body_the_flow_is_its_own_motion():
    sim = simulate("periodic", 7)
    r = sim.box.nearest_image(
        np.moveaxis(np.indices(sim.box.size), 0, -1) + 0.5 - sim.particles.position[0]
    )
    inside = np.linalg.norm(r, axis=-1) < sim.particles.radius[0]
    rigid = sim.particles.velocity[0] + np.cross(sim.particles.angular_velocity[0], r[inside])
    assert sim.flow.solid[inside].all() and (sim.flow.density[inside] == 1).all()
    np.testing.assert_allclose(sim.flow.velocity[inside], rigid, rtol=0, atol=1e-15)
    for axis, name in enumerate("xyz"):
        np.testing.assert_array_equal(sim.flow.plane(name, 1)[0], sim.flow.velocity.take(1, axis))
