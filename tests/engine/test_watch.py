"""Warnings about a fluid that is squeezed, or that leaks."""

import json
import warnings

import pytest
from cases import run_case, write_case

import squirm

TIGHT_TUBE = """
box = {size = [24, 10, 10], zero_flux = true}
fluid = {viscosity = 0.8}
particles = [{radius = 4, position = [8.2, 5, 5], prescribed_velocity = [0.002, 0, 0]}]
solids = [{shape = "tube", radius = 4.5}]
run = {steps = 1500}
"""


def test_a_tight_tube_warns_once_with_the_place(tmp_path):
    sim = squirm.read_case(write_case(tmp_path, TIGHT_TUBE)).simulation()
    with pytest.warns(squirm.FluidWarning, match=r"density is \d.\d+ near \(.*Lower") as given:
        sim.run(1500)
        sim.save(tmp_path / "state.h5")
        squirm.load(tmp_path / "state.h5").run(300)
    assert [str(warning.message) for warning in given] == sim.warnings and len(given) == 1
    assert run_case(tmp_path) == 0
    assert "density" in json.loads((tmp_path / "out" / "summary.json").read_text())["warnings"][0]


@pytest.mark.parametrize("coupling", ["bounce-back", "multireflection"])
def test_only_bounce_back_leaks_at_a_wall(coupling):
    swimmer = squirm.Squirmer(4, (9, 9, 5.5), (0, 0, -1), 0.005, -5)
    box = squirm.Box((18,) * 3, (True, True, False))
    sim = squirm.Simulation(box, squirm.Fluid(0.8), [swimmer], coupling=coupling)
    sim.run(2000)
    assert ["mass" in text for text in sim.warnings] == [True] * (coupling == "bounce-back")


@pytest.mark.parametrize("speed, warns", [(0.02, False), (0.06, True)])
def test_a_suspension_warns_only_when_it_is_too_fast(speed, warns):
    box = squirm.Box((26, 25, 24))
    swimmers = squirm.random_squirmers(box, 4, speed, -3, volume_fraction=0.3)
    sim = squirm.Simulation(box, squirm.Fluid(1.2), swimmers)
    sim.run(500)
    assert (bool(sim.advice()), bool(sim.warnings)) == (warns, warns)


def test_a_fast_uniform_flow_is_no_drift():
    with warnings.catch_warnings(action="error", category=squirm.FluidWarning):
        sim = squirm.Simulation(squirm.Box((8, 7, 6)), squirm.Fluid(0.5, velocity=(0.2, 0, 0)))
        sim.run(200)
    assert sim.warnings == []


@pytest.mark.parametrize(
    "viscosity, radius, warns", [(0.02, 8, True), (0.05, 6, True), (0.1, 3, True), (0.1, 6, False)]
)
def test_advice_foresees_where_bounce_back_blows_up(viscosity, radius, warns):
    swimmer = squirm.Squirmer(radius, (5.2, 5.3, 5.4), (1, 0, 0), 0.0005)
    box = squirm.Box((3 * radius,) * 3)
    sim = squirm.Simulation(box, squirm.Fluid(viscosity), [swimmer], coupling="bounce-back")
    assert any("blow up" in text for text in sim.advice()) == warns
    try:
        sim.run(600)
        is_sound = 0.7 < sim.particles.velocity[0, 0] / 0.0005 < 1.1
    except squirm.InstabilityError:
        is_sound = False
    assert is_sound != warns
