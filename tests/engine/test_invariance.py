"""What must not change a result, and what must be conserved."""

import dataclasses
import functools
import gc

import mpi_scenes
import numpy as np
import psutil
import pytest
from scenes import SIZE, assert_close, full_state, populations, scene, simulate, state

import squirm
from squirm.backends.compiler import supported_targets
from squirm.engine.fluid import leaps
from squirm.engine.links.room import link_capacity
from squirm.method import DIRECTIONS

COUPLINGS = ["multireflection", "bounce-back"]


def crowd(**options):
    box = squirm.Box((27, 25, 23), (True, True, False), zero_flux=True)
    swimmers = squirm.random_squirmers(box, 3.1, 0.01, -2, volume_fraction=0.35, seed=3, density=2)
    return squirm.Simulation(box, squirm.Fluid(0.4), swimmers, **options)


@pytest.mark.parametrize("precision", ["double", "single"])
@pytest.mark.parametrize("coupling", COUPLINGS)
def test_same_bits_on_one_and_two_threads(coupling, precision):
    sims = [crowd(threads=threads, coupling=coupling, precision=precision) for threads in (1, 2)]
    for sim in sims:
        sim.run(150)
    assert_close(*map(full_state, sims))


def test_same_bits_however_the_run_is_split():
    whole, pieces = crowd(), crowd()
    whole.run(200)
    for steps in (0, 1, 36, 2, *[1] * 100, 61):
        pieces.run(steps)
        pieces.flow.velocity, pieces.budget()
    assert_close(full_state(pieces), full_state(whole))


@pytest.mark.parametrize("precision", ["double", "single"])
@pytest.mark.parametrize("target", supported_targets())
@pytest.mark.parametrize("length", [48, 51])
def test_a_nodes_bits_do_not_depend_on_its_place_in_the_row(length, target, precision, monkeypatch):
    monkeypatch.setenv("SQUIRM_TARGET", target)
    start = np.random.default_rng(1).uniform(-1e-3, 1e-3, (2, 3, length, len(DIRECTIONS)))
    fluid, results = squirm.Fluid(0.21, force=(1e-4, -2e-4, 3e-4)), []
    for shift in (0, 21):
        sim = squirm.Simulation(squirm.Box((length, 3, 2)), fluid, precision=precision)
        sim.engine.lattice.populations.load(np.roll(start, shift, axis=2))
        sim.run(4)
        results.append(np.roll(populations(sim), -shift, axis=2))
    np.testing.assert_array_equal(*results)


def beside_its_own_image():
    ball = squirm.Sphere(3.3, (4, 4, 6), prescribed_velocity=(0.031, -0.017, 0.023))
    return squirm.Simulation(squirm.Box((8, 9, 15)), squirm.Fluid(0.4), [ball])


def surface_through_nodes():
    """Radius 5 fits the triangle 3, 4, 5, and the centre keeps landing on nodes."""
    ball = squirm.Sphere(5, (7.5, 7.5, 7.5), prescribed_velocity=(1 / 16, 0, -1 / 32))
    return squirm.Simulation(squirm.Box((17, 16, 15)), squirm.Fluid(0.4), [ball])


def towards_and_away_from_the_edge():
    balls = [
        squirm.Sphere(2, (x, y, 9), prescribed_velocity=(0.06, 0.004, -0.02))
        for x, y in ((17.5, 6), (1.2, 12))
    ]
    return squirm.Simulation(squirm.Box((24, 18, 16)), squirm.Fluid(0.4), balls)


def on_the_face_of_a_cell():
    """Round-off moves the centre from one cell to the other, again and again."""
    swimmer = squirm.Squirmer(3, (9, 9, 9), (1, 0, 0), speed=0.01, beta=5)
    return squirm.Simulation(squirm.Box((18, 18, 18)), squirm.Fluid(0.4), [swimmer])


def large_and_small_in_a_tube():
    large = squirm.Sphere(9.2, (10, 12.6, 14), prescribed_velocity=(0.04, 0, 0.002))
    small = squirm.Sphere(2.1, (9, 24.6, 14), prescribed_velocity=(0.06, 0, 0))
    box, tube = squirm.Box((31, 30, 28)), squirm.Tube(12.8)
    return squirm.Simulation(box, squirm.Fluid(0.4), [large, small], [tube])


@pytest.mark.parametrize(
    "make",
    [
        crowd,
        functools.partial(crowd, precision="single"),
        beside_its_own_image,
        surface_through_nodes,
        towards_and_away_from_the_edge,
        on_the_face_of_a_cell,
        large_and_small_in_a_tube,
    ],
)
def test_links_kept_between_steps_equal_new_ones(make):
    kept, renewed = make(), make()
    kept.run(120)
    for _ in range(120):
        renewed.engine.relist()
        renewed.run(1)
    assert_close(full_state(kept), full_state(renewed))


@pytest.mark.parametrize("radius", [1.5, 2, 3.1, 4, 5, 8.03])
def test_a_sphere_has_room_for_its_links_wherever_it_lies(radius):
    side = np.arange(-11, 12)
    nodes = np.stack(np.meshgrid(side, side, side), axis=-1)
    corners = np.array(list(np.ndindex(2, 2, 2))) / 2
    most = np.zeros(len(DIRECTIONS) - 1)
    for centre in (*corners, *np.random.default_rng(1).random((40, 3))):
        inside = nodes[np.linalg.norm(nodes - centre, axis=-1) < radius] - centre
        links = (np.linalg.norm(inside[:, None] - DIRECTIONS[1:], axis=-1) >= radius).sum(axis=0)
        most = np.maximum(most, links)
    spare = link_capacity(np.array([radius]))[0] - most
    assert spare.min() >= 0
    assert spare.max() < 8 + 2 * radius


@pytest.mark.parametrize("coupling", COUPLINGS)
def test_momentum_is_conserved_to_round_off(coupling):
    sim = simulate("periodic", coupling=coupling)
    before = sim.budget()
    sim.run(500)
    np.testing.assert_allclose(
        sim.budget().momentum - before.momentum,
        500 * sim.box.volume * np.array(sim.fluid.force),
        rtol=0,
        atol=1e-10,
    )


def test_budget_closes_with_walls_contacts_and_zero_flux():
    sim = crowd(gravity=(0, 1e-5, -2e-5))
    before = sim.budget()
    sim.run(400)
    after = sim.budget()
    assert np.abs(after.supplied).max() > 1e-2
    np.testing.assert_allclose(after.momentum - after.supplied, before.momentum, rtol=0, atol=1e-10)
    assert after.mass == pytest.approx(before.mass, rel=1e-14)


@pytest.mark.parametrize("coupling", COUPLINGS)
@pytest.mark.parametrize("start", [(0, 0, 0), (21, 9, 17), (0.5, 17.5, 0.5), (0, 0.25, 8.5)])
@pytest.mark.parametrize("shift", [(7, 9, 5), (210_000, -180_000, 17)])
def test_a_start_on_an_edge_matches_one_shifted_by_whole_cells(start, shift, coupling):
    sims = []
    for position in (np.array(start), np.add(start, shift)):
        swimmer = squirm.Squirmer(4, position, (-1, -1, -1), 0.02, 1.5)
        sims.append(
            squirm.Simulation(squirm.Box(SIZE), squirm.Fluid(0.4), [swimmer], coupling=coupling)
        )
        sims[-1].run(120)
    edge, shifted = sims
    np.testing.assert_array_equal(
        np.roll(edge.flow.velocity, shift, (0, 1, 2)), shifted.flow.velocity
    )
    np.testing.assert_array_equal(edge.particles.velocity, shifted.particles.velocity)
    np.testing.assert_allclose(
        edge.particles.position + shift, shifted.particles.position, rtol=0, atol=1e-10
    )


@pytest.mark.parametrize("x", [0.0, 10.5, 21.0, 3.0])
def test_a_rounding_step_to_either_side_changes_nothing(x):
    velocities = []
    for start in (x, x - 1e-25, np.nextafter(x, -np.inf), np.nextafter(x, np.inf)):
        pair = [
            squirm.Squirmer(3.7, (start + k * 8, start, 0), (1, 0.2, 0.1), 0.01, -2) for k in (0, 1)
        ]
        sim = squirm.Simulation(squirm.Box((21, 21, 17)), squirm.Fluid(0.4), pair)
        sim.run(60)
        velocities.append(sim.particles.velocity)
    np.testing.assert_allclose(velocities, [velocities[0]] * 4, rtol=0, atol=1e-12)


@pytest.mark.parametrize("order, signs", [((1, 2, 0), (1, 1, 1)), ((0, 1, 2), (-1, 1, 1))])
def test_swapping_or_mirroring_axes(order, signs):
    def turned(vector):
        return (np.array(vector)[..., order] * signs).tolist()

    given = scene("contact")
    size, periodic = (np.array(values)[list(order)] for values in (SIZE, given["box"].periodic))
    wall, obstacle = given["solids"]
    particles = [
        dataclasses.replace(
            p, **{name: turned(getattr(p, name)) for name in ("position", "direction", "velocity")}
        )
        for p in given["particles"]
    ]
    sim = squirm.Simulation(
        squirm.Box(size, periodic),
        squirm.Fluid(
            given["fluid"].viscosity, turned(given["fluid"].force), turned(given["fluid"].velocity)
        ),
        particles,
        [
            squirm.Wall("xyz"[order.index(2)], "high", turned(wall.velocity)),
            squirm.Obstacle(obstacle.radius, turned(obstacle.position)),
        ],
    )
    sim.run(60)
    np.testing.assert_allclose(
        sim.particles.position,
        turned(simulate("contact", 60).particles.position),
        rtol=0,
        atol=1e-11,
    )


def test_no_kick_at_the_seam_along_a_wall():
    """A box twice as long with two swimmers has a seam only at every other wrap."""
    heights = []
    for copies in (1, 2):
        swimmers = [
            squirm.Squirmer(3, (5 + 14 * k, 7, 5), (1, 0, 0), 0.03, prescribed_spin=(0, 0, 0))
            for k in range(copies)
        ]
        sim = squirm.Simulation(
            squirm.Box((14 * copies, 13, 15), (True, True, False)), squirm.Fluid(0.5), swimmers
        )
        heights.append([(sim.run(50), sim.particles.position[0, 2])[1] for _ in range(34)])
        assert sim.particles.position[0, 0] > 5 + 3 * 14
    np.testing.assert_allclose(*heights, rtol=0, atol=5e-3)


def test_fifty_simulations_leave_memory_flat_and_the_last_equals_the_first():
    def run():
        sim = simulate("contact", 3, box=squirm.Box((21, 18, 120), (True, True, False)))
        return state(sim)

    gc.disable()  # nothing may wait for the cycle collector
    try:
        first, *_ = (run() for _ in range(5))
        resident = psutil.Process().memory_info().rss
        for _ in range(44):
            run()
        assert_close(run(), first)
        assert psutil.Process().memory_info().rss - resident < 30e6  # a leak would take 300 MB
    finally:
        gc.enable()


@pytest.mark.parametrize("name", ["dilute", "thermal-dilute", "traced-dyed-dilute"])
def test_leaps_change_no_bit(name, monkeypatch):
    plain = simulate(name, 151)
    monkeypatch.setattr(leaps, "LEAST_BYTES", 0)
    monkeypatch.setattr(leaps, "LEAST_SHARE", 0.1)
    leaping = simulate(name, 0)
    for steps in (3, 1, 100, 47):
        leaping.run(steps)
    assert leaping.engine.lattice.leaps.items and not plain.engine.lattice.leaps
    assert_close(full_state(leaping), full_state(plain))


@pytest.mark.parametrize("renew_every", [1, 3])
def test_links_that_follow_a_dense_crowd_are_those_of_new_lists(renew_every):
    """Here both ends of a closed line are uncovered in one step."""
    kept, listed = (mpi_scenes.build("crowd", renew_every=renew_every) for _ in range(2))
    kept.run(150)
    for _ in range(150):
        listed.engine.relist()
        listed.run(1)
    assert_close(state(listed), state(kept))
