"""Bonds, rigid groups, potentials, kinds and control, as a user meets them."""

import gsd.hoomd
import numpy as np
import pytest
from cases import run_case, write_case
from scenes import assert_close, full_state, simulate

import squirm
from squirm import Box, Fluid, Simulation, Sphere

BOX, FLUID = Box((36, 20, 20)), Fluid(0.8)
BEADS = [Sphere(3, (x, 10.2, 9.7), kind=k) for x, k in ((8, "a"), (16, "b"), (24, "a"))]
PHYSICAL = """
box.size = [18, 10, 10]
fluid.viscosity = 0.001
units = {cell = 0.5, step = 1e-5}
particles = [
    {radius = 1.5, position = [4, 5, 5], kind = "=cargo"},
    {radius = 1.5, position = [8, 5, 5], direction = [1, 0, 0], speed = 100},
]
bonds = [{type = "spring", i = 0, j = 1, length = 3.5, stiffness = 2}]
potentials = [{type = "morse", distance = 4, depth = 0.1, width = 1, cutoff = 5}]
[run]
steps = 20
"""


def distance(sim, i=0, j=1):
    return np.linalg.norm(sim.particles.position[j] - sim.particles.position[i])


@pytest.mark.parametrize(
    "options, cause",
    [
        ({"bonds": [squirm.Spring(0, 3, 8, 1)]}, "3"),
        ({"bonds": [squirm.Rod(0, 1, 8), squirm.Rod(1, 0, 9)]}, "Rod"),
        ({"bonds": [squirm.Spring(0, 1, 19, 1)]}, "half"),
        ({"potentials": [squirm.Yukawa(2, 1, 11)]}, "half"),
        ({"potentials": [squirm.Yukawa(2, 1, 9, ("a", "c"))]}, "'c'"),
        ({"potentials": [squirm.PairPotential(lambda r: np.log(r - 7), 9)]}, "finite"),
    ],
)
def test_bad_joints_are_refused_by_name(options, cause):
    with pytest.raises(squirm.SetupError, match=cause):
        Simulation(BOX, FLUID, BEADS, **options)


def test_a_rod_follows_its_length_and_a_stiff_spring_is_stable():
    sim = Simulation(BOX, FLUID, BEADS, bonds=[squirm.Rod(0, 1), squirm.Spring(1, 2, 8.1, 1e6)])
    sim.bonds.length[0] = 7
    sim.run(60)
    assert (distance(sim), distance(sim, 1, 2)) == pytest.approx((7, 8.1), abs=1e-4)


def test_a_bond_that_breaks_stops_the_run_with_its_name():
    beads = [Sphere(3, (x, 10, 10), prescribed_velocity=(u, 0, 0)) for x, u in ((8, 0), (16, 0.05))]
    with pytest.raises(squirm.InstabilityError, match="FENE"):
        Simulation(BOX, FLUID, beads, bonds=[squirm.FENE(0, 1, 9, 1e-3)]).run(60)


def test_a_table_of_an_energy_acts_as_the_energy_does():
    laws = squirm.Yukawa(3, 2, 9), squirm.PairPotential(lambda r: 2 * np.exp(-r / 3) / r, 9)
    exact, tabulated = (Simulation(BOX, FLUID, BEADS[:2], potentials=[law]) for law in laws)
    exact.run(1), tabulated.run(1)
    force = 2 * np.exp(-8 / 3) * (1 / 64 + 1 / 24)
    for sim in (exact, tabulated):
        assert sim.particles.contact_force[:, 0] == pytest.approx((-force, force), rel=1e-6)


def test_a_pinned_gear_turns_about_its_pin():
    hub = Sphere(3, (18, 10, 10), prescribed_velocity=(0, 0, 0), prescribed_spin=(0, 0, 0.004))
    sim = Simulation(BOX, FLUID, [hub, Sphere(2.5, (22, 10, 10))], bonds=[squirm.Rigid([0, 1])])
    sim.run(100)
    turned = [(18, 10, 10), (18 + 4 * np.cos(0.4), 10 + 4 * np.sin(0.4), 10)]
    np.testing.assert_allclose(sim.particles.position, turned, atol=0.02)


def test_an_episode_is_reset_with_its_budget():
    sim = simulate("periodic", 20)
    before, start = sim.budget(), np.add(simulate("periodic").particles.position, (3, 0, 0))
    sim.particles.position = start
    sim.particles.throttle[0] = 0
    sim.run(0)
    np.testing.assert_allclose(sim.particles.position, start, atol=1e-12)
    after = sim.budget()
    np.testing.assert_allclose(
        after.momentum - after.supplied, before.momentum - before.supplied, atol=1e-10
    )
    assert after.mass == pytest.approx(before.mass, abs=1e-9)


@pytest.mark.parametrize(
    "name",
    [
        "bonded",
        "rigid",
        "thinning-slipping-contact",
        "graded-contact",
        "traced-feeding-sheared-contact",
    ],
)
def test_a_checkpoint_and_other_threads_keep_every_bit(name, tmp_path):
    (sim := simulate(name, 13, threads=1)).save(tmp_path / "state.h5")
    loaded = squirm.load(tmp_path / "state.h5", threads=3)
    sim.run(60), loaded.run(60)
    assert_close(full_state(loaded), full_state(sim))


def test_a_physical_case_has_its_bonds_and_kinds_in_the_output(tmp_path):
    sim = squirm.read_case(write_case(tmp_path, PHYSICAL)).simulation()
    sim.run(1)
    pull = sim.units.to_physical(sim.particles.contact_force[0, 0], "force")
    assert pull == pytest.approx(2 * 0.5, rel=0.02)  # the well's bottom adds nothing
    assert run_case(tmp_path) == 0
    with gsd.hoomd.open(tmp_path / "out" / "trajectory.gsd") as frames:
        assert (
            frames[-1].bonds.group.tolist() == [[0, 1]] and "=cargo" in frames[-1].particles.types
        )
    run = squirm.analysis.load(tmp_path / "out")
    assert run.kind.tolist() == ["=cargo", "swimmer"] and squirm.analysis.speeds(run).shape[1] == 1
    assert "=" not in (tmp_path / "out" / "trajectory.csv").read_text()


def test_a_spring_too_stiff_for_a_temperature_gets_advice():
    sim = Simulation(BOX, Fluid(0.8, temperature=1e-5), BEADS, bonds=[squirm.Spring(0, 1, 8, 100)])
    assert any("44% too high" in text for text in sim.advice())


@pytest.mark.parametrize(
    "joint, excess",
    [
        ({"potentials": [squirm.Trap(1, (16, 8, 8), 113)]}, "Particle 1 .* 25% too high"),
        ({"bonds": [squirm.Spring(0, 1, 8, 113)]}, "50% too high"),
    ],
)
def test_set_up_warns_of_a_variance_that_the_steps_cannot_follow(joint, excess):
    balls = [squirm.Sphere(3, (x, 8, 8)) for x in (8, 16)]  # of mass 113
    with pytest.warns(squirm.SetupWarning, match=excess):
        squirm.Simulation(
            squirm.Box((25, 17, 16)), squirm.Fluid(0.4, temperature=1e-5), balls, **joint
        )
