"""Effects that a run must not have, and that no warning would show."""

import contextlib

import numpy as np
import pytest

import squirm
from squirm import Box, Fluid, Simulation, Sphere, Squirmer
from squirm.validation import gaps


def test_a_thin_film_between_large_spheres_settles():
    spheres = [
        squirm.Obstacle(16, (18.43, 22.3, 18.67)),
        squirm.Obstacle(16, (37.72, 18.12, 44.54)),
    ]
    sim = Simulation(Box((56, 41, 63)), Fluid(0.3, (1e-9, 2e-9, -1.5e-9)), solids=spheres)
    sim.run(1200)
    assert np.abs(sim.flow.density - 1).max() < 3e-7


@pytest.mark.targets
def test_no_random_gap_grows_unless_cramped_nodes_interpolate(monkeypatch):
    assert max(gaps.growth(seed, 1500)["growth"] for seed in range(60)) < gaps.LIMIT
    monkeypatch.setitem(squirm.method.CONSTANTS, "CRAMPED_LINES", 10)
    assert any(gaps.growth(seed, 1500)["growth"] > 10 for seed in range(200))


@pytest.mark.parametrize("aspect", [1, 1.2])
def test_a_touching_pair_goes_with_a_uniform_flow(aspect):
    u, n = np.array([0.016, 0, 0]), np.array([1, -1, 0.2]) / np.sqrt(2.04)
    across = np.cross(n, (0, 0, 1))
    pair = [squirm.Spheroid(4, aspect, 12.3 + k * 4.11 * n, across, velocity=u) for k in (1, -1)]
    sim = Simulation(Box((26, 24, 22)), Fluid(0.2, velocity=u), pair)
    start, mass = sim.particles.position.mean(axis=0), sim.budget().mass
    sim.run(1000)
    drift = (sim.particles.position.mean(axis=0) - start) / 1000 - u
    assert np.abs(drift).max() < 1e-4 * u[0] and sim.budget().mass == pytest.approx(mass, abs=1e-9)


@pytest.mark.parametrize("zero_flux", [False, True])
def test_a_tube_is_the_same_as_a_distance_field(zero_flux):
    field, found = squirm.DistanceField(lambda x, y, z: 8 - np.hypot(y - 10, z - 10)), []
    for solid in (squirm.Tube(8), field):
        sphere, box = (
            Sphere(3, (9, 10, 10), force=(0.05, 0.02, 0)),
            Box((18, 20, 20), zero_flux=zero_flux),
        )
        sim = Simulation(box, Fluid(0.8), [sphere], [solid])
        sim.run(300)
        found.append(sim.particles.velocity[0, :2])
        assert not sim.body_force[zero_flux:].any()
    assert found[1] == pytest.approx(found[0], rel=2e-3)


def test_a_contact_follows_its_own_load():
    found = []
    for kick, steps in ((0, 1), (5, 1), (2, 900)):
        spheres = [Sphere(4, (10, 10, 4.11), force=(0, 0, -0.5)), Sphere(4, (0, 0, 22))]
        sim = Simulation(Box((20, 20, 30), (True, True, False)), Fluid(0.8), spheres)
        sim.particles.prescribed_velocity[1] = 0
        sim.particles.external_force[1, 0] = kick
        sim.run(steps)
        sim.particles.external_force[1, 0] = 0
        sim.run(901 - steps)
        found.append(sim.particles.position[0, 2] - 4)
    assert found == pytest.approx([0.1] * 3, abs=0.002)


@pytest.mark.parametrize("turns", [{"rotational_diffusion": 1e-3}, {"tumble_rate": 0.05}])
@pytest.mark.parametrize("spin", [(0, 0, None), (0, 0, 0)])
def test_random_turns_keep_a_prescribed_spin(turns, spin):
    swimmer = Squirmer(3, (7, 7, 7), (1, 0, 0), 0.002, prescribed_spin=spin, **turns)
    sim = Simulation(Box((14, 15, 13)), Fluid(0.8), [swimmer])
    headings = np.array([sim.run(20) or sim.particles.direction[0] for _ in range(20)])
    assert not headings[:, 2].any() and (np.ptp(headings[:, 1]) > 0.2) == (spin[2] is None)


def test_green_and_kubo_give_the_viscosity():
    sim = Simulation(Box((6, 5, 7)), Fluid(0.4, temperature=1e-4), seed=1)
    series = np.array(
        [sim.run(1) or sim.stress("fluctuating")[(0, 0, 1), (1, 2, 2)] for _ in range(6000)]
    )
    products = [np.mean(series[k:] * series[: len(series) - k]) for k in range(9)]
    assert series.std() == pytest.approx(np.sqrt(1e-4 / 3 / sim.box.volume), rel=0.03)
    assert (sum(products) - products[0] / 2) * sim.box.volume / 1e-4 == pytest.approx(0.4, rel=0.1)


def test_a_steady_shear_has_no_fluctuating_stress():
    sim = Simulation(Box((4, 9, 5), shear_rate=1e-4), Fluid(0.4))
    sim.run(50)
    assert np.abs(sim.stress("fluctuating")).max() < 1e-3 * sim.stress()[0, 1]


@pytest.mark.parametrize("radius", [1, 2, 3, 4])
def test_a_light_particle_in_a_warm_fluid_is_stable_or_gets_advice(radius):
    def warm(density, place):
        swimmer = Squirmer(radius, place, (1, 0.3, 0.1), 0.002, density=density)
        return Simulation(Box((14, 15, 13)), Fluid(2, temperature=1e-12), [swimmer])

    least = 2.16 / radius**1.5
    assert any("so light" in text for text in warm(0.9 * least, (7, 7, 7)).advice())
    for place in ((7, 7, 7), (7.5, 7.5, 7.5), (7.5, 7, 7)):
        (sim := warm(least, place)).run(400)
        speeds = [sim.run(1) or sim.particles.velocity[0, 0] for _ in range(32)]
        flipping = np.diff(speeds, 2) @ (-1) ** np.arange(30) / 30
        assert abs(flipping) < 0.02 * 0.002
        assert not any("so light" in text for text in sim.advice())


@pytest.mark.parametrize(
    ("count", "speed", "warns"), [(14, 0.02, False), (2, 0.02, True), (2, 0.007, False)]
)
def test_the_advice_and_the_run_agree_on_the_density(count, speed, warns):
    box = Box((28, 16, 16) if count == 2 else (36, 34, 35))
    swimmers = [Squirmer(4, (14 + 5 * k, 8 + 0.3 * k, 8), (-k, 0, 0), speed) for k in (1, -1)]
    swimmers = squirm.random_squirmers(box, 4, speed, count=count) if count > 2 else swimmers
    sim = Simulation(box, Fluid(1.2), swimmers)
    advice = sim.advice()
    with pytest.warns(squirm.FluidWarning) if warns else contextlib.nullcontext():
        for _ in range(20):
            sim.run(round(0.6 / speed))
    assert bool(advice) == bool(sim.warnings) == warns
