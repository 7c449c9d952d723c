"""The generated kernels against plain NumPy."""

import numpy as np
import pytest
import reference
from reference_noise import ORDER
from scenes import SIZE, TOLERANCE, assert_close, populations, reference_state, simulate, state

import squirm
from squirm.backends.compiler import supported_targets

ROW_LENGTHS = [1, 2, 3, 4, 5, 7, 8, 9, 15, 16, 17, 32, 33]  # around every vector width


@pytest.mark.parametrize("precision", TOLERANCE)
@pytest.mark.parametrize("coupling", ["multireflection", "bounce-back"])
@pytest.mark.parametrize("name", ["empty", "periodic", "contact"])
def test_fifty_coupled_steps(name, coupling, precision):
    sim = simulate(name, 50, coupling=coupling, precision=precision)
    assert_close(state(sim), reference_state(name, coupling), TOLERANCE[precision])


@pytest.mark.parametrize("coupling", ["multireflection", "bounce-back"])
def test_first_step_of_links_solve_and_contacts(coupling):
    assert_close(
        state(simulate("contact", 1, coupling=coupling)),
        reference_state("contact", coupling, 1),
        1e-14,
    )


def test_scenes_cover_and_refill_nodes_and_reach_the_barrier():
    sim = simulate("contact")
    before = sim.flow.solid
    sim.run(50)
    assert (before & ~sim.flow.solid).sum() > 20 and (~before & sim.flow.solid).sum() > 20
    assert sim.particles.position[0, 2] - sim.particles.radius[0] < sim.repulsion.reach


@pytest.mark.parametrize("precision", TOLERANCE)
@pytest.mark.parametrize("target", supported_targets())
@pytest.mark.targets
def test_every_target_of_this_cpu(target, precision, monkeypatch):
    monkeypatch.setenv("SQUIRM_TARGET", target)
    sim = simulate("contact", 50, precision=precision)
    assert sim.target == target
    assert_close(state(sim), reference_state("contact"), TOLERANCE[precision])


@pytest.mark.parametrize("precision", TOLERANCE)
@pytest.mark.parametrize("size", [SIZE, *((n, 1 + n % 3, 2) for n in ROW_LENGTHS), (16, 5, 1)])
def test_sweep_of_random_populations(size, precision):
    fluid = squirm.Fluid(0.21, force=(1e-4, -2e-4, 3e-4))
    sim = squirm.Simulation(squirm.Box(size), fluid, precision=precision)
    f = reference.W * np.random.default_rng(1).uniform(0.9, 1.1, (*size, 19))
    sim.engine.lattice.populations.load((f - reference.W)[..., ORDER].swapaxes(0, 2))
    for _ in range(3):
        sim.run(1)
        f = reference.collide(f, fluid.viscosity, 1 / 4, np.array(fluid.force))
        f = reference.stream(f)
        found = populations(sim)
        expected = (f - reference.W)[..., ORDER].swapaxes(0, 2)
        np.testing.assert_allclose(
            found, expected, rtol=0, atol=1e-14 if precision == "double" else 2e-8
        )


@pytest.mark.parametrize(
    "name, coupling, tolerance",
    [
        ("spheroids", "multireflection", 1e-11),
        ("spheroids", "bounce-back", 1e-11),
        ("modes", "multireflection", 1e-11),
        ("voxels", "multireflection", 1e-12),
        ("mesh", "multireflection", 1e-7),  # a mesh is nudged off the lattice's lines by about that
    ],
)
def test_other_shapes_slips_and_solids(name, coupling, tolerance):
    sim = simulate(name, 30, coupling=coupling)
    assert sim.engine.memory.read("systems")["contacts"].sum() >= len(sim.particles)
    assert_close(state(sim), reference_state(name, coupling, 30), tolerance)


@pytest.mark.parametrize(
    "name, precision",
    [
        *(
            (f"{kind}-{name}", "double")
            for kind in ("thermal", "sheared")
            for name in ("empty", "contact", "spheroids")
        ),
        ("thermal-contact", "single"),
        ("sheared-contact", "single"),
        ("turning-contact", "double"),
    ],
)
def test_noise_and_shear(name, precision):
    sim = simulate(name, 30, precision=precision)
    assert name.endswith("empty") or sim.engine.memory.read("systems")["contacts"].sum() >= 2
    assert_close(state(sim), reference_state(name, steps=30), 10 * TOLERANCE[precision])


@pytest.mark.parametrize(
    "name", ["bonded", "rigid", "thermal-bonded", "sheared-bonded", "turning-spheroids"]
)
def test_bonds_groups_potentials_and_turns(name):
    assert_close(state(simulate(name, 30)), reference_state(name, steps=30), 1e-11)


@pytest.mark.parametrize(
    "name, tolerance",
    [
        ("thinning-contact", 1e-11),
        ("powered-contact", 1e-11),
        ("graded-contact", 1e-11),
        ("slipping-contact", 1e-10),
        ("phoretic-contact", 1e-7),  # both keep the flow that carries them in single precision
        ("feeding-contact", 1e-7),
        ("traced-periodic", 1e-7),
        ("traced-slit", 1e-7),
    ],
)
def test_fluids_walls_solute_and_tracers(name, tolerance):
    assert_close(state(simulate(name, 20)), reference_state(name, steps=20), tolerance)
