"""Bad input, poor input, and runs that blow up."""

import math
import warnings

import numpy as np
import pytest
from scenes import swimmer_in_cube

from squirm import (
    WCA,
    Box,
    DistanceField,
    Fluid,
    InstabilityError,
    Obstacle,
    SetupError,
    SetupWarning,
    Simulation,
    Sphere,
    Squirmer,
    Tube,
    Voxels,
    Wall,
    random_squirmers,
)

BOX, FLUID, AT, EAST = Box((20, 19, 18)), Fluid(0.5), (9, 9, 9), (1, 0, 0)


@pytest.mark.parametrize(
    "make, named",
    [
        (lambda: Box((10, 10)), "size"),
        (lambda: Box((10, 0, 10)), "size = 0"),
        (lambda: Box((10, 10.5, 10)), "whole number"),
        (lambda: Box((10, 10, 10), periodic=(1, 1, "no")), "periodic"),
        (lambda: Fluid(0), "viscosity = 0"),
        (lambda: Fluid(math.nan), "viscosity = nan"),
        (lambda: Fluid("1"), "give a number"),
        (lambda: Fluid(1, velocity=(1, 0, 0)), "at most 0.25"),
        (lambda: Sphere(-1, AT), "radius = -1"),
        (lambda: Sphere(121, AT), "at most 120"),
        (lambda: Sphere(0.3, AT), "1 cell or more"),
        (lambda: Sphere(3, (1, 2, math.inf)), "position = inf"),
        (lambda: Sphere(3, AT, density=0), "density = 0"),
        (lambda: Squirmer(3, AT, (0, 0, 0), 0.01), "not zero"),
        (lambda: Squirmer(3, AT, EAST), "needs a speed"),
        (lambda: Squirmer(3, AT, EAST, 0.01, b2=0.01), "not both"),
        (lambda: Squirmer(3, AT, EAST, 2), "speed of sound"),
        (lambda: Squirmer(3, AT, EAST, 0.01, modes={"c9": 1}), "any function as `slip`"),
        (lambda: WCA(0, 1), "sigma"),
        (lambda: Tube(5, "w"), "axis = 'w'"),
        (lambda: Wall("z", "low", (0, 0, 0.01)), "only slides"),
        (lambda: Voxels(np.full(BOX.size, 0.5)), "true and false"),
        (lambda: DistanceField(np.full(BOX.size, np.nan)), "finite"),
        (lambda: Simulation(BOX.size, FLUID), "squirm.Box"),
        (lambda: Simulation(BOX, 0.5), "squirm.Fluid"),
        (lambda: Simulation(BOX, FLUID, Sphere(3, AT)), "give a list"),
        (lambda: Simulation(BOX, FLUID, [Tube(3)]), r"particles\[0\]"),
        (lambda: Simulation(BOX, FLUID, [Sphere(9, AT)]), "does not fit"),
        (lambda: Simulation(Box((20, 20, 1)), FLUID, [Sphere(3, AT)]), "1 cells along z"),
        (
            lambda: Simulation(BOX, FLUID, [Sphere(3, (1, 9, 9)), Sphere(3, (17, 9, 9))]),
            "Particles 0 and 1",
        ),
        (
            lambda: Simulation(Box(BOX.size, (False,) * 3), FLUID, [Sphere(3, (9, 9, 40))]),
            "overlaps Wall",
        ),
        (lambda: Simulation(BOX, FLUID, [Sphere(3, AT)], [Obstacle(2, AT)]), "overlaps Obstacle"),
        (lambda: Simulation(BOX, FLUID, [], [Tube(10)]), "wider than the box"),
        (lambda: Simulation(BOX, FLUID, [], [Wall("x", "low")]), "periodic axis"),
        (lambda: Simulation(BOX, FLUID, [], [Voxels(np.ones((2, 2, 2)))]), "shape"),
        (lambda: Simulation(BOX, FLUID, [], [Obstacle(99, AT)]), "fill the whole box"),
        (lambda: Simulation(BOX, FLUID, coupling="bounceback"), "did you mean 'bounce-back'"),
        (lambda: Simulation(BOX, FLUID, precision="half"), "precision"),
        (lambda: Simulation(BOX, FLUID, threads=0), "threads"),
        (lambda: Simulation(BOX, FLUID, contact="hard"), "contact"),
        (lambda: Simulation(BOX, FLUID, ranks=(2, 1, 1)), "product"),
        (lambda: Simulation(BOX, FLUID, writers=["out.csv"]), "writers"),
        (lambda: Simulation(Box((30_000,) * 3), FLUID), "memory"),
        (lambda: Simulation(BOX, FLUID).run(-1), "steps"),
        (lambda: random_squirmers(BOX, 3, 0.01), "count or volume_fraction"),
    ],
)
def test_bad_input_is_refused_by_name(make, named):
    with pytest.raises(SetupError, match=named):
        make()


@pytest.mark.parametrize(
    "options, named",
    [
        ({"radius": 2}, "Resolution"),
        ({"coupling": "bounce-back"}, "Resolution"),
        ({"beta": 5, "speed": 0.01, "viscosity": 0.1}, "Inertia"),
        ({"speed": 0.02, "viscosity": 0.05}, "Reynolds"),
        ({"beta": 5, "speed": 0.005, "viscosity": 2}, "Compressibility"),
        ({"speed": 0.1, "viscosity": 1}, "Mach"),
        ({"speed": 1e-5, "viscosity": 0.01}, "thin gaps"),
    ],
)
def test_poor_settings_get_a_warning(options, named):
    with pytest.warns(SetupWarning, match=named):
        swimmer_in_cube(12, **options)


def test_sound_settings_get_none():
    with warnings.catch_warnings(action="error"):
        assert swimmer_in_cube(20, radius=8, beta=-5).advice() == []


def test_a_particle_that_blows_up_is_located_and_the_run_stays_stopped(tmp_path):
    with pytest.warns(SetupWarning, match="so light a particle"):
        sim = Simulation(
            BOX, FLUID, [Sphere(4, AT, (0.01, 0, 0), density=0.05)], coupling="bounce-back"
        )
    with pytest.raises(InstabilityError, match=r"step \d+, near \(.*particle 0") as caught:
        sim.run(1000)
    assert caught.value.step < 10 and caught.value.position == pytest.approx(AT, abs=1)
    for action in (lambda: sim.run(1), lambda: sim.save(tmp_path / "state.h5")):
        with pytest.raises(InstabilityError):
            action()
    assert not list(tmp_path.iterdir())


def test_a_fluid_that_blows_up_is_located():
    sim = Simulation(BOX, Fluid(1e-4, force=(1e-2, 0, 0)), [], [Obstacle(4, AT)])
    with pytest.raises(InstabilityError, match=r"step \d+, near .* fluid"):
        sim.run(5000)
    assert sim.step < 1000
