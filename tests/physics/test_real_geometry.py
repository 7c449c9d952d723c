"""Corners, grooves, slopes and pores in solids that have no closed form."""

import numpy as np
import pytest
import trimesh
from scenes import assert_close, full_state, simulate
from scipy.ndimage import gaussian_filter

import squirm
from squirm import analysis

FLUID = squirm.Fluid(0.8)


def chamber(kind, inner, walled):
    """A box with walls along the `walled` axes, or the same room inside a solid two cells thick."""
    margin = 2 * np.array(walled) * (kind != "walls")
    box = squirm.Box(inner + 2 * margin, np.logical_not(walled))
    depth = np.divide(inner, 2) - np.abs(
        np.moveaxis(np.indices(box.size), 0, -1) + 0.5 - np.divide(box.size, 2)
    )
    distance = depth[..., np.array(walled, bool)].min(axis=-1)
    solids = {
        "walls": lambda: [],
        "voxels": lambda: [squirm.Voxels(distance < 0)],
        "field": lambda: [squirm.DistanceField(distance)],
        "mesh": lambda: [
            squirm.Mesh(trimesh.creation.box(bounds=[margin, margin + inner]), inside="fluid")
        ],
    }
    return box, solids[kind](), margin


@pytest.mark.parametrize(
    "inner, walled, start, force",
    [
        ((16, 15, 9), (0, 0, 1), (8.2, 8.3, 4.4), (0.6, 0.2, -0.3)),
        ((12, 14, 15), (0, 1, 1), (6, 4.8, 5.3), (0.6, -0.6, -0.4)),
        ((13, 14, 15), (1, 1, 1), (5.6, 4.8, 5.3), (-0.5, -0.6, -0.3)),
    ],
    ids=["slit", "edge", "corner"],
)
def test_a_pushed_sphere_follows_its_path_between_walls(inner, walled, start, force):
    paths = {}
    for kind in ("walls", "voxels", "field", "mesh"):
        box, solids, margin = chamber(kind, np.array(inner), walled)
        sim = squirm.Simulation(box, FLUID, [squirm.Sphere(4, start + margin, force=force)], solids)
        paths[kind] = np.array(
            [(sim.run(100), sim.particles.position[0] - margin)[1] for _ in range(12)]
        )
    assert np.linalg.norm(paths["walls"][-1] - start) > 1
    errors = {kind: np.abs(path - paths["walls"]).max() for kind, path in paths.items()}
    assert max(errors.values()) < 0.05


@pytest.mark.parametrize("kind", ["voxels", "field", "mesh"])
def test_a_centred_sphere_in_a_slit_does_not_spin(kind):
    box, solids, _ = chamber(kind, np.array((16, 15, 8)), (0, 0, 1))
    sim = squirm.Simulation(
        box, FLUID, [squirm.Sphere(3.8, (8.2, 8.3, 6), force=(0.05, 0, 0))], solids
    )
    sim.run(100)
    assert abs(3.8 * sim.particles.angular_velocity[0, 1] / sim.particles.velocity[0, 0]) < 1e-3


def test_a_sphere_fits_a_narrow_sampled_tube_and_an_overlap_is_still_refused():
    tube = squirm.DistanceField(lambda x, y, z: 4.5 - np.hypot(y - 7, z - 7))
    box = squirm.Box((24, 14, 14))
    sim = squirm.Simulation(box, FLUID, [squirm.Squirmer(4, (8, 7, 7), (1, 0, 0), 0.002)], [tube])
    sim.run(200)
    assert np.abs(sim.particles.velocity[0, 1:]).max() < 0.01 * 0.002
    with pytest.raises(squirm.SetupError, match="overlaps Dist"):
        squirm.Simulation(box, FLUID, [squirm.Sphere(4, (8, 7.7, 7))], [tube])


@pytest.mark.parametrize("degrees", [30, 60, 120])
@pytest.mark.parametrize("kind", ["field", "voxels", "mesh"])
def test_a_swimmer_rests_in_a_groove(kind, degrees):
    sine, cosine = np.sin(np.radians(degrees / 2)), np.cos(np.radians(degrees / 2))
    rest = 2 + 4 / sine
    box = squirm.Box((round(rest) + 10, 24, 12), (False, False, True))

    def distance(x, y, z):
        return (x - 2) * sine - np.abs(y - 12.2) * cosine

    prism = [
        (2 + far * cosine, 12.2 + side * far * sine, z)
        for far, side in ((0, 0), (60, 1), (60, -1))
        for z in (0, 12)
    ]
    solid = {
        "field": lambda: squirm.DistanceField(distance),
        "voxels": lambda: squirm.Voxels(distance(*np.indices(box.size) + 0.5) < 0),
        "mesh": lambda: squirm.Mesh(trimesh.convex.convex_hull(prism), inside="fluid"),
    }[kind]()
    swimmer = squirm.Squirmer(
        4, (rest + 0.7 / sine, 12.3, 6), (-1, 0.05, 0), 0.01, 1, prescribed_spin=(0, 0, 0)
    )
    sim = squirm.Simulation(box, FLUID, [swimmer], [solid])
    sim.run(2500)
    speeds = [(sim.run(1), np.linalg.norm(sim.particles.velocity))[1] for _ in range(50)]
    assert max(speeds) < 0.02 * 0.01
    assert 0 < distance(*sim.particles.position[0]) - 4 < (0.7 if kind == "voxels" else 0.4)


@pytest.mark.parametrize("rise", [1, 2, 4])
def test_a_sphere_slides_over_a_staircase_as_over_a_plane(rise):
    """It is pressed to a slope of 1 in 4, 2 or 1, and pulled along it a fifth as hard."""
    box = squirm.Box((80 // rise, 11, 20))
    normal = np.array([-rise / 4, 0, 1]) / np.hypot(rise / 4, 1)
    along = np.cross((0, 1, 0), normal)

    def distance(x, y, z):
        return (np.abs((z - rise * x / 4 + 10.1) % 20 - 10) - 2) * normal[2]

    travelled = []
    for solid in (
        squirm.DistanceField(distance),
        squirm.Voxels(distance(*np.indices(box.size) + 0.5) < 0),
    ):
        start = np.array([0, 5, 2 + 4.7 / normal[2]])
        sphere = squirm.Sphere(4, start, force=0.5 * along - 2.5 * normal)
        sim = squirm.Simulation(box, squirm.Fluid(0.3), [sphere], [solid])
        sim.run(2000)
        travelled.append((sim.particles.position[0] - start) @ along)
    assert travelled[0] > 3 and travelled[1] == pytest.approx(travelled[0], rel=0.1)


def test_a_meshed_tube_has_poiseuilles_flux():
    tube = trimesh.creation.cylinder(8.3, 3, sections=128)
    solid = squirm.Mesh(tube, shift=(10.2, 9.6, 1.5), inside="fluid")
    sim = squirm.Simulation(
        squirm.Box((21, 20, 3)), squirm.Fluid(0.5, (0, 0, 1e-6)), solids=[solid]
    )
    sim.run(800)
    assert analysis.permeability(sim) * 21 * 20 == pytest.approx(np.pi * 8.3**4 / 8, rel=0.01)


def test_a_meshed_sphere_has_an_obstacles_drag():
    centre, found = (0.3, 19.6, 7), []
    for solid in (
        squirm.Obstacle(5, centre),
        squirm.Mesh(trimesh.creation.icosphere(4, 5), shift=centre),
    ):
        sim = squirm.Simulation(
            squirm.Box((20, 21, 19)), squirm.Fluid(0.8, (1e-7, 0, 0)), solids=[solid]
        )
        sim.run(800)
        found.append(sim.solids.force[0, 0] / sim.flow.velocity[..., 0].mean())
    assert found[1] == pytest.approx(found[0], rel=0.01)


@pytest.mark.parametrize("porosity", [0.35, 0.6])
def test_one_flux_through_a_porous_sample_at_any_viscosity(porosity):
    noise = gaussian_filter(np.random.default_rng(1).normal(size=(16, 17, 18)), 1.2, mode="wrap")
    mask, found = noise > np.quantile(noise, porosity), []
    mask[2:7, 2:7, 2:7], mask[4, 4, 3:5] = True, False  # a closed pore
    for viscosity in (0.1, 1.5):
        sim = squirm.Simulation(
            squirm.Box(mask.shape),
            squirm.Fluid(viscosity, (1e-6, 0, 0)),
            solids=[squirm.Voxels(mask)],
        )
        sim.run(4000)
        flux = sim.flow.velocity[..., 0].sum(axis=(1, 2))
        found.append(analysis.permeability(sim))
        assert np.ptp(flux) < 0.01 * flux.mean()
        assert sim.budget().mean_density == pytest.approx(1, abs=1e-12)
    assert found[1] == pytest.approx(found[0], rel=0.02)


def test_a_pack_of_obstacles_meets_particles_as_a_few_do(monkeypatch):
    box = squirm.Box((30, 31, 32), (True, True, False))
    pack = [
        squirm.Obstacle(2.2, place) for place in np.random.default_rng(0).uniform(-1, 33, (40, 3))
    ]
    swimmers, states = squirm.random_squirmers(box, 2.5, 0.02, 1, count=30, solids=pack), []
    for many in (20, 99):
        monkeypatch.setattr("squirm.model.geometry.MANY_OBSTACLES", many)
        sim = squirm.Simulation(box, FLUID, swimmers, pack)
        sim.run(60)
        states.append(full_state(sim))
    assert_close(*states)


def test_an_oscillating_wall_gives_stokes_layer(tmp_path):
    period, viscosity = 500, 0.05

    def shake(sim):
        sim.solids.velocity[0, 0] = 0.01 * np.cos(2 * np.pi * (sim.step + 0.5) / period)

    box = squirm.Box((2, 3, 24), (True, True, False))
    sim = squirm.Simulation(box, squirm.Fluid(viscosity), callback=shake)
    sim.run(6 * period)
    depth = (np.arange(24) + 0.5) * np.sqrt(np.pi / period / viscosity)
    assert sim.flow.velocity[0, 0, :, 0] == pytest.approx(
        0.01 * np.exp(-depth) * np.cos(depth), abs=2e-4
    )


def test_a_changed_wall_passes_through_a_checkpoint_and_only_slides(tmp_path):
    sim = simulate("contact", 5)
    sim.solids.velocity[0] = (-0.02, 0, 0)
    sim.save(tmp_path / "state.h5")
    loaded = squirm.load(tmp_path / "state.h5")
    sim.run(20), loaded.run(20)
    assert_close(full_state(loaded), full_state(sim))
    assert sim.solids[0] == loaded.solids[0] == squirm.Wall("z", "high", (-0.02, 0, 0))
    for index, named in (((0, 2), "only slides"), ((1, 0), "only a Wall")):
        sim.solids.velocity[index] = 0.01
        with pytest.raises(squirm.SetupError, match=named):
            sim.run(1)
        sim.solids.velocity[index] = 0
