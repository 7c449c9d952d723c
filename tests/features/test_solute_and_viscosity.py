"""A solute and a viscosity that varies, as a user meets them."""

import numpy as np
import pytest
from cases import run_case, write_case
from scenes import scene, simulate

import squirm
from squirm import Box, Carreau, Fluid, Phoretic, Simulation, Solute
from squirm.commands.cli import main

BOX, JANUS = Box((24, 24, 24)), Phoretic(4, (12.2, 12.4, 11.7), (1, 0, 0), 0.01, 0.02, cap=0)
PHYSICAL = """
box = {size = [12, 10, 10], periodic = [false, true, true]}
fluid.viscosity = {type = "carreau", zero = 0.01, infinite = 0.002, time = 0.01, index = 0.5}
units = {cell = 0.5, step = 1e-4}
solute = {diffusivity = 250, decay = 10, values = {"x low" = 1}}
[[particles]]
radius = 2
position = [6, 5, 5]
direction = [1, 0, 0]
activity = 20
mobility = 90
[run]
steps = 20
"""


@pytest.mark.parametrize(
    "build, cause",
    [
        (lambda: Solute(-1), "diffusivity"),
        (lambda: Simulation(BOX, Fluid(1), [JANUS]), "no solute"),
        (
            lambda: Simulation(BOX, Fluid(1), solute=Solute(0.1, lambda x, y, z: np.log(x - 3))),
            "finite",
        ),
        (lambda: Phoretic(4, (1, 1, 1), (1, 0, 0), lambda n: n[:, 0] * np.nan, 1), "NaN"),
        (lambda: Phoretic(4, (1, 1, 1), (1, 0, 0), 1, 1, aspect=2), "spheroid"),
        (lambda: Simulation(BOX, Fluid(1), solute=Solute(0.1, values={"x low": 1})), "no solid"),
        (lambda: Simulation(BOX, Fluid(lambda x, y, z: 1 - x / 20)), r"\(20\.5, "),
        (lambda: Simulation(BOX, Fluid(Carreau(1, 0.1, 9, 0.5), temperature=1e-5)), "temperature"),
        (lambda: Carreau(1, 0, 9, 0.5), "infinite"),
    ],
)
def test_bad_input_is_refused_with_its_cause(build, cause):
    with pytest.raises(squirm.SetupError, match=cause):
        build()


@pytest.mark.parametrize("diffusivity", [0.05, 1.3])
def test_a_wave_decays_at_its_rate_as_it_drifts(diffusivity):
    k, steps = 2 * np.pi / 64, 50
    wave = Solute(diffusivity, lambda x, y, z: 2 + np.cos(k * x), decay=0.002, background=2)
    sim = Simulation(Box((64, 2, 3)), Fluid(1, velocity=(0.03, 0, 0)), solute=wave)
    sim.run(steps)
    x = np.arange(64) + 0.5 - 0.03 * steps
    exact = 2 + np.exp(-(diffusivity * k**2 + 0.002) * steps) * np.cos(k * x)
    np.testing.assert_allclose(sim.solute.concentration[:, 0, 0], exact, atol=1e-3)


@pytest.mark.parametrize(
    "name, precision",
    [
        ("sheared-spheroids", "double"),
        ("thermal-mesh", "single"),
        ("rigid", "double"),
        ("thinning-contact", "single"),
    ],
)
def test_it_is_conserved_while_bodies_move_and_absorb(name, precision):
    first, *others = scene(name)["particles"]
    given = {"particles": [squirm.Sphere(first.radius, first.position, absorbs=True), *others]}
    given = {} if "spheroids" in name else given
    sim = simulate(
        name, solute=Solute(0.2, lambda x, y, z: 1 + x / 20), precision=precision, **given
    )
    start, taken = sim.solute.total, 0
    for _ in range(40):
        sim.run(1)
        taken += sim.particles.uptake.sum()
    assert sim.solute.total + taken == pytest.approx(start, rel=1e-13) and (taken > 1 or not given)


def test_a_pattern_from_a_function_swims_as_the_cap_does_and_light_stops_it():
    painted = Phoretic(4, JANUS.position, (1, 0, 0), lambda n: 0.01 * (n[:, 0] > 0), lambda n: 0.02)
    sims = [
        Simulation(BOX, Fluid(1), [p], solute=Solute(0.15, decay=0.01)) for p in (JANUS, painted)
    ]
    for sim in sims:
        sim.run(400)
    speeds = [sim.particles.velocity[0, 0] / (0.01 * 0.02 / 0.15) for sim in sims]
    assert speeds == pytest.approx([-0.197] * 2, rel=0.04)
    sims[0].particles.activity[0] = 0
    sims[0].run(600)
    assert abs(sims[0].particles.velocity[0, 0]) < 0.01 * abs(sims[1].particles.velocity[0, 0])


def test_a_particle_senses_a_gradient():
    slope = Solute(0.15, lambda x, y, z: x / 32, values={"x low": 0, "x high": 1})
    box = Box((32, 32, 32), (False, True, True))
    sim = Simulation(box, Fluid(1), [squirm.Sphere(3, (16.2, 16.3, 16.4))], solute=slope)
    sim.run(300)
    np.testing.assert_allclose(sim.particles.gradient[0] * 32, (1, 0, 0), atol=0.02)
    assert sim.particles.concentration[0] == pytest.approx(16.2 / 32, abs=1e-3)
    assert sim.solute.at([(4, 1, 1)]) == pytest.approx([4 / 32], abs=2e-3)


def test_a_field_that_blows_up_stops_the_run():
    sim = Simulation(
        Box((4, 4, 4), (False, True, True)), Fluid(1), solute=Solute(0.1, fluxes={0: 1})
    )
    sim.engine.memory.set(diffusivity=5)
    with pytest.raises(squirm.InstabilityError, match="solute"):
        sim.run(200)


def test_a_power_law_has_its_profile_in_a_slit():
    law = squirm.PowerLaw(0.3, rate=1e-4, index=0.5, least=0.02, most=5)
    sim = Simulation(Box((2, 24, 2), (True, False, True)), Fluid(law, force=(4e-6, 0, 0)))
    sim.run(8000)
    stress = 4e-6 * np.abs(np.arange(24) - 11.5)
    rate = 2 * np.abs(sim.flow.strain_rate[0, :, 0, 0, 1])
    np.testing.assert_allclose(rate * sim.flow.viscosity[0, :, 0], stress, rtol=1e-3)
    np.testing.assert_allclose(rate[:8], 1e-4 * (stress[:8] / 3e-5) ** 2, rtol=2e-3)


def test_a_physical_case_is_checked_run_and_drawn(tmp_path, capsys):
    path = write_case(tmp_path, PHYSICAL)
    assert main(["check", str(path)]) == 0
    printed = capsys.readouterr().out
    assert all(
        words in printed for words in ("Carreau number", "Péclet", "decay length    10 cells")
    )
    assert "A M R / D² = 0.0576" in printed  # 20 × 90 × 2 / 250²
    assert run_case(tmp_path) == 0
    arrays = squirm.analysis.load(tmp_path / "out").flow().arrays
    assert 0.002 < arrays["viscosity"].min() < arrays["viscosity"].max() <= 0.01
    assert arrays["concentration"][0].min() > 0.5 and arrays["strain_rate"].any()


def test_the_check_prints_in_an_ascii_locale(python, tmp_path):
    (tmp_path / "case.toml").write_text(PHYSICAL)
    result = python("-m", "squirm", "check", "case.toml", env={"PYTHONIOENCODING": "ascii"})
    assert r"P\xe9clet" in result.stdout
