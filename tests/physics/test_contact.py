"""Thin gaps, collisions and crowds."""

import numpy as np
import pytest
from scenes import smallest_gap

import squirm
from squirm.validation import contact
from squirm.validation.mobility import Probe
from squirm.validation.parts import Result

FLUID = squirm.Fluid(0.8)


def watch_gaps(sim, steps, every=10):
    return np.array([(sim.run(every), smallest_gap(sim))[1] for _ in range(steps // every)])


@pytest.mark.parametrize(
    "neighbour, gap, offset",
    [
        ("wall", 0.01, 0),
        ("wall", 0.125, 2),
        ("wall", 0.5, 1),
        ("twin", 0.05, 1),
        ("twin", 0.2, 0),
        ("free-1", 0.02, 2),
        ("fixed-3", 0.01, 2),
        ("fixed-3", 0.125, 0),
    ],
)
def test_motion_near_contact(neighbour, gap, offset, tmp_path):
    settings = {
        "neighbour": neighbour,
        "radius": 4,
        "gap": gap,
        "offset": offset,
        "lubrication": True,
    }
    checks = contact.judge([Result(settings, contact.motion(tmp_path, **settings))])
    assert checks and all(check.passed for check in checks), checks


@pytest.mark.parametrize("twin, exact", [(False, 0.5371), (True, 0.7559)])
def test_a_pusher_stalls_at_the_exact_gap(twin, exact):
    """It swims forwards just outside that gap, and is pushed back just inside it."""
    speeds = []
    for gap in (exact + 0.05, exact - 0.05):
        probe = Probe(4, gap, (0.5, 0.5, 0.3), side=20 if twin else 12)
        u1, u2, *_ = (probe.facing_twin() if twin else probe.at_wall()).values()
        speeds.append(u1 - 5 * u2)
    assert speeds[0] > 0 > speeds[1]


@pytest.mark.parametrize("beta", [-5, 0, 5])
@pytest.mark.parametrize("target", ["twin", "wall", "corner"])
def test_driven_swimmers_neither_overlap_nor_escape(target, beta):
    towards = {"twin": (0, 0, -1), "wall": (0, 0, -1), "corner": (-1, -1, -1)}[target]
    options = {"speed": 0.01, "beta": beta, "prescribed_spin": (0, 0, 0)}
    swimmers = [
        squirm.Squirmer(4, (4.7, 4.8, 4.9), towards, force=np.multiply(towards, 3), **options)
    ]
    if target == "twin":
        swimmers.append(squirm.Squirmer(4, (4.7, 4.8, -3.7), (0, 0, 1), force=(0, 0, 3), **options))
    box = squirm.Box((14, 15, 24), (target != "corner", target != "corner", target == "twin"))
    sim = squirm.Simulation(box, FLUID, swimmers)
    assert (
        0 < watch_gaps(sim, 800).min() < (0.6 if beta < 0 else 0.3)
    )  # a pusher's flow holds it off
    assert sim.budget().mass == pytest.approx(box.volume, rel=1e-13)


@pytest.mark.parametrize("lubrication", [True, False])
def test_a_fast_heavy_sphere_cannot_jump_the_barrier(lubrication):
    sphere = squirm.Sphere(3, (7, 7, 6), (0, 0, -0.15), density=50)
    sim = squirm.Simulation(
        squirm.Box((14, 15, 16), (True, True, False)),
        squirm.Fluid(0.03),
        [sphere],
        lubrication=lubrication,
    )
    assert 0 < watch_gaps(sim, 200, 1).min() < 0.2


@pytest.mark.parametrize("gap", [0.1, 0.3, 0.5])
@pytest.mark.parametrize("twin", [False, True])
def test_no_mass_leaks_where_a_gap_holds_no_node(twin, gap):
    held = {"prescribed_velocity": (0, 0, 0), "prescribed_spin": (0, 0, 0)}
    swimmers = [
        squirm.Squirmer(4, (7, 7, s * (4 + gap / (1 + twin))), (0, 0.3, -s), 0.005, 5, **held)
        for s in (1, -1)[: 1 + twin]
    ]
    sim = squirm.Simulation(squirm.Box((14, 15, 22), (True, True, twin)), FLUID, swimmers)
    sim.run(500)
    assert sim.budget().mean_density == pytest.approx(1, abs=1e-13)


def test_wca_balances_a_load_at_the_gap_of_its_formula():
    sigma, epsilon, gap = 1.5, 0.01, 1.45
    load = 24 * epsilon / gap * (2 * (sigma / gap) ** 12 - (sigma / gap) ** 6)
    sphere = squirm.Sphere(3, (6, 6, 4.7), force=(0, 0, -load))
    sim = squirm.Simulation(
        squirm.Box((12, 13, 14), (True, True, False)),
        squirm.Fluid(0.1),
        [sphere],
        contact=squirm.WCA(sigma, epsilon),
    )
    assert watch_gaps(sim, 1500)[-1] == pytest.approx(gap, abs=1e-3)


def test_auto_says_what_it_picked_and_follows_the_thrust():
    sim = squirm.Simulation(
        squirm.Box((12, 13, 14)), FLUID, [squirm.Squirmer(4, (6, 6, 6), (1, 0, 0), 0.002)]
    )
    weak = sim.repulsion
    assert weak.reach == 0.2 and repr(weak) in repr(sim)
    sim.particles.b1 *= 3
    sim.run(1)
    assert sim.repulsion.strength == pytest.approx(3 * weak.strength, rel=0.01)


def test_without_a_repulsion_an_overlap_is_reported():
    pair = [squirm.Sphere(3, (7, 7, 10 + 3.2 * s), force=(0, 0, -2 * s)) for s in (1, -1)]
    sim = squirm.Simulation(squirm.Box((14, 15, 20)), FLUID, pair, contact=None, lubrication=False)
    with pytest.raises(squirm.InstabilityError, match="particle 0 overlaps particle 1"):
        sim.run(2000)


@pytest.mark.parametrize(
    "beta, viscosity, speed, walls",
    [(-5, 0.8, 0.005, False), (5, 2, 0.003, True), (0, 0.8, 0.01, True), (5, 0.02, 5e-4, True)],
)
def test_a_dense_suspension(beta, viscosity, speed, walls):
    box = squirm.Box((22, 21, 24), (True, True, not walls))
    sim = squirm.Simulation(
        box,
        squirm.Fluid(viscosity),
        squirm.random_squirmers(box, 4, speed, beta, volume_fraction=0.45, seed=2),
    )
    assert watch_gaps(sim, 1000).min() > 0
    assert sim.budget().mean_density == pytest.approx(1, abs=1e-3)


@pytest.mark.parametrize(
    "periodic, solids, fraction",
    [
        ((True,) * 3, [], 0.55),
        ((True, True, False), [], 0.55),
        ((True,) * 3, [squirm.Tube(24)], 0.45),
        ((False,) * 3, [squirm.Obstacle(12, (20, 20, 0))], 0.4),
    ],
)
def test_random_starts_keep_their_distance(periodic, solids, fraction):
    box = squirm.Box((52, 50, 56), periodic)
    swimmers = squirm.random_squirmers(
        box, 4, 0.002, -1, volume_fraction=fraction, seed=5, solids=solids
    )
    sim = squirm.Simulation(box, FLUID, swimmers, solids)
    room = (~squirm.Simulation(box, FLUID, [], solids).flow.solid).sum()
    assert smallest_gap(sim) >= 0.08 - 1e-9
    assert sim.particles.mass.sum() / room == pytest.approx(fraction, abs=0.005)
    assert np.linalg.norm(sim.particles.direction.mean(axis=0)) < 0.2


def test_random_starts_are_seeded():
    starts = [
        squirm.random_squirmers(squirm.Box((30, 31, 32)), 3, 0.002, 1, count=40, seed=seed)
        for seed in (1, 1, 2)
    ]
    assert starts[0] == starts[1] != starts[2]


@pytest.mark.parametrize(
    "size, amount",
    [
        ((40, 40, 40), {"volume_fraction": 0.7}),
        ((9, 9, 9), {"count": 2}),
        ((20, 20, 9), {"count": 8}),
    ],
)
def test_an_impossible_packing_is_refused(size, amount):
    with pytest.raises(squirm.SetupError, match="cannot be packed"):
        squirm.random_squirmers(squirm.Box(size, (False,) * 3), 4, 0.002, **amount)
