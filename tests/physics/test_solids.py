"""Walls, tubes and other fixed solids."""

import math
from dataclasses import dataclass

import numpy as np
import pytest
from scenes import assert_close, smallest_gap, state

import squirm
from squirm.validation.tables import table


def nodes(size):
    return np.indices(size) + 0.5


def settled(box, fluid, solids=(), steps=1500, particles=(), **options):
    sim = squirm.Simulation(box, fluid, particles, solids, **options)
    sim.run(steps)
    return sim


@pytest.mark.parametrize("coupling", ["multireflection", "bounce-back"])
@pytest.mark.parametrize("axis", range(3))
def test_couette_and_poiseuille_flow_in_a_slit(axis, coupling):
    size, along = np.roll((11, 3, 2), axis), np.roll((0, 1.0, 0), axis)
    wall = squirm.Wall("xyz"[axis], "high", 0.01 * along)
    sim = settled(
        squirm.Box(size, np.arange(3) != axis),
        squirm.Fluid(0.3, 1e-5 * along),
        [wall],
        coupling=coupling,
    )
    height = nodes(size)[axis]
    exact = 0.01 * height / 11 + 1e-5 * height * (11 - height) / (2 * 0.3)
    np.testing.assert_allclose(sim.flow.velocity @ along, exact, rtol=1e-8)
    shear, push = 0.3 * 0.01 / 11 * 6, 1e-5 * 66 / 2
    np.testing.assert_allclose(sim.solids.force @ along, [push - shear, push + shear], rtol=1e-7)


@pytest.mark.parametrize("kind, tolerance", [("tube", 1e-6), ("function", 0.003)])
@pytest.mark.parametrize("radius", [6.3, 8])
def test_poiseuille_flow_in_a_tube(radius, kind, tolerance):
    size = (16, 2, 17) if kind == "tube" else (18, 2, 19)

    def distance(x, y, z):
        return radius - np.hypot(x - size[0] / 2, z - size[2] / 2)

    solid = squirm.Tube(radius, "y") if kind == "tube" else squirm.DistanceField(distance)
    sim = settled(squirm.Box(size), squirm.Fluid(0.4, (0, 1e-6, 0)), [solid])
    fluid, depth = ~sim.flow.solid, distance(*nodes(size))
    exact = 1e-6 * depth * (2 * radius - depth) / (4 * 0.4)
    np.testing.assert_allclose(
        sim.flow.velocity[fluid, 1], exact[fluid], rtol=0, atol=tolerance * exact.max()
    )
    assert sim.solids.force[0, 1] == pytest.approx(1e-6 * fluid.sum(), rel=1e-6)


@pytest.mark.parametrize("ratio", [0.2, 0.3, 0.4])
def test_swimming_speed_on_a_tubes_axis(ratio):
    width = math.ceil(8 / ratio)
    swimmer = squirm.Squirmer(4, (0, width / 2, width / 2), (1, 0, 0), 0.005)
    box = squirm.Box((2 * width, width, width), zero_flux=True)
    sim = settled(
        box, squirm.Fluid(1), [squirm.Tube(4 / ratio)], 400, [swimmer], precision="single"
    )
    start = sim.particles.position[0, 0]
    sim.run(440)
    assert (sim.particles.position[0, 0] - start) / 440 / 0.005 == pytest.approx(
        table("tube_axis", radius_ratio=ratio)["speed"][0], rel=0.01
    )
    assert abs(sim.flow.velocity[..., 0].mean()) < 1e-3 * 0.005


def test_force_on_an_obstacle_in_a_periodic_array():
    sim = settled(
        squirm.Box((20,) * 3),
        squirm.Fluid(0.8, (1e-7, 0, 0)),
        [squirm.Obstacle(4, (0.3, 19.6, 7))],
        1200,
    )
    drag = 1e-7 * 20**3 / (6 * math.pi * 0.8 * 4 * sim.flow.velocity[..., 0].mean())
    assert drag == pytest.approx(
        table("periodic_array", diameter_over_box=0.4)["drag"][0], rel=0.01
    )
    assert sim.solids.force[0, 0] == pytest.approx(1e-7 * (~sim.flow.solid).sum(), rel=1e-4)


def test_a_floor_carries_the_weight_of_a_resting_sphere():
    sphere = squirm.Sphere(3, (5, 5, 3.12), density=3)
    sim = settled(
        squirm.Box((13, 12, 14), (True, True, False)),
        squirm.Fluid(0.2),
        (),
        3000,
        [sphere],
        gravity=(0, 0, -1e-3),
    )
    assert sim.solids.force[:, 2].sum() == pytest.approx(-2 * 36 * math.pi * 1e-3, rel=0.01)


@pytest.mark.parametrize("kind", ["voxels", "function"])
def test_a_slab_of_any_kind_acts_like_walls(kind):
    swimmer = squirm.Squirmer(3, (5.2, 6.1, 3.4), (1, 0, -1), 0.01, 2)
    height = nodes((14, 13, 18))[2]
    slab = (
        squirm.Voxels(height > 12)
        if kind == "voxels"
        else squirm.DistanceField(np.where(height < 15, 6 - abs(height - 6), height - 18))
    )
    walled = settled(
        squirm.Box((14, 13, 12), (True, True, False)), squirm.Fluid(0.5), (), 150, [swimmer]
    )
    sampled = settled(squirm.Box((14, 13, 18)), squirm.Fluid(0.5), [slab], 150, [swimmer])
    # One solid shares its mass correction between both faces, and two walls do not.
    assert_close(
        state(sampled), {key: state(walled)[key] for key in ("position", "direction")}, 2e-3
    )


def test_a_swimmer_cannot_cut_the_corner_of_a_voxel():
    mask = np.zeros((18, 17, 16), bool)
    mask[10:14, 10:14, 10:14] = True
    swimmer = squirm.Squirmer(3, (7.6,) * 3, (1, 1, 1), 0.01, prescribed_spin=(0, 0, 0))
    sim = settled(squirm.Box(mask.shape), squirm.Fluid(0.5), [squirm.Voxels(mask)], 300, [swimmer])
    position = sim.particles.position[0]
    assert 2.9 < np.linalg.norm(position - np.clip(position, 10, 14)) < 3.4


def test_a_new_shape_needs_only_its_distance(tmp_path):
    @dataclass(frozen=True)
    class Pillar(squirm.Shape):
        name = "pillar"
        radius: float

        def distance(self, points, box):
            return np.linalg.norm(box.nearest_image(points)[..., :2], axis=-1) - self.radius

    swimmer = squirm.Squirmer(3, (7, 0.2, 5), (-1, 0, 0), 0.01)
    sim = settled(squirm.Box((18, 17, 12)), squirm.Fluid(0.5), [Pillar(3.3)], 250, [swimmer])
    assert 0 < smallest_gap(sim) < 0.3
    sim.save(tmp_path / "state.h5")
    assert list(squirm.load(tmp_path / "state.h5").solids) == [Pillar(3.3)]
