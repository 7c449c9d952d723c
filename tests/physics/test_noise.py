"""Thermal noise and random turns."""

import dataclasses

import numpy as np
import pytest
from cases import run_case, write_case
from reference_noise import philox
from scenes import FLUID, assert_close, full_state, simulate

import squirm
from squirm import analysis
from squirm.commands.cli import main
from squirm.validation import brownian

THERMAL_CASE = """
units = {cell = 1, lattice_speed = 0.001}
box = {size = [14, 13, 12]}
fluid = {viscosity = 1e-3, temperature = 300}
particles = [{radius = 4, position = [3, 2, 4], direction = [1, 0, 0], speed = 20, tumble_rate = 2}]
[run]
steps = 200
seed = 3
"""


def test_philox_gives_its_authors_known_answers():
    """From the file kat_vectors of Random123."""
    assert philox((0, 0, 0, 0), (0, 0)).tolist() == [0x6627E8D5, 0xE169C58D, 0xBC57AC4C, 0x9B00DBD8]
    ones = 2**32 - 1
    assert philox((ones,) * 4, (ones,) * 2).tolist() == [
        0x408F276D,
        0x41C83B0E,
        0xA20BC7C6,
        0x6D5451FD,
    ]


@pytest.mark.targets
def test_the_fluid_has_its_temperature_at_every_wavelength():
    assert all(
        abs(row["ratio"] - 1) < 4 * row["ratio_error"] < 0.1
        for row in brownian.spectrum(None, "single", 1500)
    )


@pytest.mark.targets
def test_a_free_sphere_diffuses_as_its_mobility_says():
    (found,) = brownian.free(None, 3, 1, 0.8, 6000)
    assert (found["translation"], found["rotation"]) == pytest.approx((1, 1), abs=0.07)


@pytest.mark.targets
def test_a_sphere_in_a_thin_gap_has_its_temperature_and_feels_no_pull():
    """Lubrication without its noise would cool it, and the thermal pressure would draw it in."""
    box, fluid = squirm.Box((9, 9, 10), (True, True, False)), squirm.Fluid(0.8, temperature=1e-6)
    sim = squirm.Simulation(box, fluid, [squirm.Sphere(3, (1, 1, 3.2))], contact=None)
    speeds = [(sim.advance(20), sim.particles.velocity[0])[1] for _ in range(2000)]
    assert np.mean(np.square(speeds), 0) * sim.particles.mass[0] / 1e-6 == pytest.approx(
        [1] * 3, abs=0.12
    )
    held = squirm.Sphere(3, (1, 1, 3.1), prescribed_velocity=(0, 0, 0), prescribed_spin=(0, 0, 0))
    sim = squirm.Simulation(box, squirm.Fluid(0.1, temperature=1e-3), [held], lubrication=False)
    sim.run(200)
    before = sim.engine.bodies.table["supplied"][0, 2]
    sim.run(100_000)
    assert abs(sim.engine.bodies.table["supplied"][0, 2] - before) / 100_000 < 1.5e-3


@pytest.mark.parametrize("name", ["thermal-contact", "thermal-spheroids", "turning-contact"])
def test_the_bits_depend_on_the_seed_alone(name, tmp_path):
    sim = simulate(name)
    start = sim.budget()
    sim.run(37)
    sim.save(tmp_path / "state.h5")
    later = squirm.load(tmp_path / "state.h5", threads=3)
    later.run(20), later.run(43)
    assert_close(full_state(later), full_state(simulate(name, 100)))
    assert (
        np.abs(simulate(name, 100, seed=1).particles.direction - later.particles.direction).max()
        > 1e-4
    )
    end = later.budget()
    assert end.mass == pytest.approx(start.mass, rel=1e-13)
    assert end.momentum - end.supplied == pytest.approx(start.momentum, abs=1e-10)


def test_the_temperature_can_change_during_a_run():
    sim = simulate("contact", 11)
    for temperature in (1e-5, 0):
        sim.fluid = dataclasses.replace(FLUID, temperature=temperature)
        sim.run(1)
        renewed = squirm.Simulation.from_state(sim.state())
        sim.run(20), renewed.run(20)
        assert_close(full_state(renewed), full_state(sim))


def test_a_hot_crowd_neither_overlaps_nor_warns(recwarn):
    box = squirm.Box((24, 23, 22), (True, True, False))
    swimmers = squirm.random_squirmers(box, 3, 0.01, -2, volume_fraction=0.4)
    sim = squirm.Simulation(box, squirm.Fluid(0.5, temperature=8e-4), swimmers)
    sim.run(2000)
    assert not sim.warnings


@pytest.mark.parametrize("name, decay", [("rotational_diffusion", 2), ("tumble_rate", 1)])
def test_random_turns_make_the_direction_decay(name, decay, tmp_path):
    box = squirm.Box((20, 20, 20))
    swimmers = squirm.random_squirmers(box, 1.5, 1e-6, count=100, **{name: 0.004})
    sim = squirm.Simulation(
        box, squirm.Fluid(0.5), swimmers, writers=[squirm.TrajectoryCSV(tmp_path / "t.csv", 20)]
    )
    sim.run(6000)
    run = analysis.load(tmp_path / "t.csv")
    found, error = analysis.rotational_diffusion(run, 2)
    assert abs(found - decay * 0.002) < 4 * error < 0.2 * found
    times, means, errors = analysis.direction_correlation(run)
    assert (np.abs(means - np.exp(-decay * 0.004 * times)) < 5 * errors + 1e-12).all()


def test_the_diffusion_coefficient_of_a_random_walk(tmp_path):
    simulate("periodic", writers=[squirm.TrajectoryCSV(tmp_path / "t.csv", 1)])
    steps = np.random.default_rng(1).normal(0, np.sqrt(2 * 0.3 * 5), (4000, 2, 3))
    frames = {"step": np.arange(4000), "time": 5.0 * np.arange(4000), "position": steps.cumsum(0)}
    found, error = analysis.diffusion_coefficient(
        dataclasses.replace(analysis.load(tmp_path / "t.csv"), **frames)
    )
    assert abs(found - 0.3) < 4 * error < 0.03


@pytest.mark.targets
def test_kelvin_keep_the_peclet_number(tmp_path, capsys):
    path = write_case(tmp_path, THERMAL_CASE)
    assert main(["check", str(path)]) == 0
    printed = capsys.readouterr().out.partition("Péclet number")[2].split()[0]
    assert float(printed) == pytest.approx(
        20e-6 * 4e-6 * 6 * np.pi * 1e-3 * 4e-6 / (300 * 1.380649e-23), rel=5e-3
    )
    sim = squirm.read_case(path).simulation()
    assert sim.seed == 3 and sim.particles.tumble_rate[0] == pytest.approx(2 * 5e-5)
    assert run_case(tmp_path) == 0
    write_case(tmp_path, THERMAL_CASE.replace("seed = 3", "seed = 4"))
    assert run_case(tmp_path, "--resume") == 2 and "seed" in capsys.readouterr().err


def test_bad_values_are_refused_or_get_advice():
    for temperature in (-1e-6, 300):
        with pytest.raises(squirm.SetupError, match="temperature"):
            squirm.Fluid(0.5, temperature=temperature)
    for options in ({"tumble_rate": -1}, {"rotational_diffusion": 1, "aspect": 2}):
        with pytest.raises(squirm.SetupError, match=next(iter(options))):
            squirm.Squirmer(4, (1, 1, 1), (1, 0, 0), 0.01, **options)
    sim = simulate("contact")
    sim.particles.tumble_rate[1] = -0.01
    with pytest.raises(squirm.SetupError, match="tumble_rate"):
        sim.run(1)
    for temperature, named in ((2e-3, "too high"), (1e-16, "single precision")):
        with pytest.warns(squirm.SetupWarning, match=named):
            squirm.Simulation(
                squirm.Box((4, 4, 4)),
                squirm.Fluid(0.5, temperature=temperature),
                precision="single",
            )
