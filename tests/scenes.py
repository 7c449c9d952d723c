"""Small scenes that many tests share. No side is like another, and no parameter is 1."""

import dataclasses
import functools
import math

import numpy as np
import trimesh
from reference_bonds import Joined
from reference_fluids import Slipping, Varying
from reference_noise import Thermal, Turning
from reference_shear import Sheared
from reference_solute import Dissolved, Traced

import squirm

SIZE = (21, 18, 17)
FLUID = squirm.Fluid(0.37, force=(2e-6, -1e-6, 3e-6), velocity=(0.011, -0.007, 0))
# Single precision rounds each population at every step, and positions add up the velocities.
TOLERANCE = {"double": 1e-12, "single": 2e-6}


def _swimmer(radius, position, direction, beta, **options):
    return squirm.Squirmer(
        radius, position, direction, 0.012, beta, velocity=FLUID.velocity, **options
    )


def lopsided(aspect):
    def slip(points):
        n = points / (aspect, 1, 1)
        return 0.01 * np.cross(n, (0.3, -0.5, 1) + points[:, ::-1] * points[:, :1])

    return slip


def graded(x, y, z):
    return 0.5 + 0.2 * np.sin(0.3 * x + 0.35 * y) + 0.01 * z


def _with_solute(plain, absorbs):
    first, *others, last = plain["particles"]
    phoretic = squirm.Phoretic(
        first.radius,
        first.position,
        first.direction,
        0.02,
        0.3,
        0.2,
        velocity=first.velocity,
        density=2.3,
    )
    walls = (
        {}
        if all(plain["box"].periodic)
        else {"values": {"z low": 0.4}, "fluxes": {"z high": 0.002}}
    )
    return {
        "particles": [phoretic, *others, dataclasses.replace(last, absorbs=absorbs)],
        "solute": squirm.Solute(0.23, graded, decay=0.004, background=0.3, **walls),
    }


def scene(name):
    """The arguments of a Simulation."""
    kind, _, plain = name.partition("-")
    if kind == "thermal":
        return scene(plain) | {
            "fluid": dataclasses.replace(FLUID, temperature=3e-5),
            "seed": 2**33 + 5,
        }
    if kind in ("thinning", "powered", "graded"):
        viscosity = {
            "thinning": squirm.Carreau(0.9, 0.15, 400, 0.3),
            "powered": squirm.PowerLaw(0.4, 0.003, 0.6, 0.25, 0.8),
        }.get(kind, graded)
        return scene(plain) | {"fluid": dataclasses.replace(FLUID, viscosity=viscosity)}
    if kind == "slipping":
        walls = [
            squirm.Wall("z", "low", slip_length=math.inf),
            squirm.Wall("z", "high", (0.01, 0.004, 0), 1.3),
        ]
        return scene(plain) | {"solids": walls + scene(plain)["solids"][1:]}
    if kind == "traced":
        plain_scene = scene(plain)
        places = simulate(plain, tracers=squirm.Tracers(count=150)).tracers.position
        return plain_scene | {"tracers": squirm.Tracers(places, 0.004), "seed": 3}
    if kind == "dyed":
        return scene(plain) | {"solute": squirm.Solute(0.23, graded, decay=0.004)}
    if kind in ("phoretic", "feeding"):
        return scene(plain) | _with_solute(scene(plain), absorbs=kind == "feeding")
    if kind == "turning":
        turns = {"rotational_diffusion": 2e-4 if "oid" in plain else 2e-3, "tumble_rate": 0.03}
        particles = [
            dataclasses.replace(p, **turns) if isinstance(p, squirm.Squirmer) else p
            for p in scene(plain)["particles"]
        ]
        return scene(plain) | {"particles": particles, "seed": 7}
    if kind == "sheared":  # the first two touch across the plane, and one crosses it
        places = {
            "contact": ((19.4, 0.1, 3.42), (3.6, 14.8, 4.7)),
            "bonded": ((19.4, 0.1, 3.42), (3.6, 14.8, 4.7), (8.1, 11.2, 8.4)),
            "spheroids": ((19.4, 0.1, 3), (4.6, 16.1, 5.6)),
        }
        particles = scene(plain)["particles"]
        for k, place in enumerate(places.get(plain, ())):
            velocity = (-0.02, -0.02, 0) if k == 0 else (0.02, 0, 0)
            particles[k] = dataclasses.replace(particles[k], position=place, velocity=velocity)
        box = squirm.Box(SIZE, shear_rate=0.0021)
        return scene(plain) | {"box": box, "particles": particles, "solids": []}
    walled = squirm.Box(SIZE, (True, True, False))
    solids = [squirm.Wall("z", "high", (0.01, 0.004, 0)), squirm.Obstacle(2.6, (13.3, 17.1, 11.2))]
    if name == "empty":
        return {"box": walled, "fluid": FLUID, "particles": [], "solids": solids}
    if name == "dilute":  # with room for leaps, through which the sphere moves
        ball = squirm.Sphere(2.6, (3, 57, 20), prescribed_velocity=(0, 0.06, 0.05))
        box = squirm.Box((11, 62, 58), walled.periodic)
        solids = [solids[0], squirm.Obstacle(2.6, (5, 27, 41))]
        return {"box": box, "fluid": FLUID, "particles": [ball], "solids": solids}
    if name == "periodic":
        particles = [
            _swimmer(
                3.3, (20.7, 0.2, 16.9), (1, -2, 2), -2.1, density=2.3, torque=(0.1, -0.2, 0.05)
            ),
            squirm.Sphere(
                2.7, (9.4, 8.3, 7.9), (0.02, 0.01, -0.01), 3.1, force=(0.05, -0.03, 0.04)
            ),
        ]
        return {"box": squirm.Box(SIZE), "fluid": FLUID, "particles": particles, "solids": []}
    if name == "spheroids":
        particles = [
            _swimmer(
                2.2,
                (19.4, 0.6, 3.0),
                (1, 0.3, -0.4),
                1.7,
                density=2.3,
                aspect=2.1,
                modes={"b3": 0.01, "c2": -0.02},
            ),
            _swimmer(
                3.1,
                (5.2, 2.1, 5.6),
                (-1, 0.1, 0.6),
                -1.2,
                density=2.6,
                aspect=0.6,
                modes={"b6": 0.01},
            ),
            squirm.Spheroid(
                1.9,
                1.7,
                (12.1, 11.2, 10.4),
                (0.2, 1, 0.1),
                density=3.4,
                angular_velocity=(0.01, 0.02, 0),
            ),
            squirm.Squirmer(2, (4, 10, 11), (1, 2, 1), aspect=1.4, slip=lopsided(1.4), density=2.1),
        ]
        return {"box": walled, "fluid": FLUID, "particles": particles, "solids": solids}
    if name == "bonded":
        bonds = [
            squirm.Rod(0, 1, 6.7),
            squirm.Spring(1, 2, 9, 0.004),
            squirm.Bend(0, 1, 2, 0.3),
            squirm.Spring(2, 3, 5.5, 80),
            squirm.FENE(2, 3, 7, 0.002),
        ]
        potentials = [
            squirm.Morse(6, 0.02, 1.3, 8.4),
            squirm.Dipoles(3, 8.2, ("swimmer", "swimmer")),
            squirm.LennardJones(4.6, 0.01, 8, ("cargo", "swimmer")),
            squirm.AligningField((0.1, -0.2, 0.05)),
        ]
        particles = scene("contact")["particles"]
        particles[2] = dataclasses.replace(particles[2], position=(8.1, 8.2, 8.4))
        particles.append(squirm.Sphere(2.2, (12.2, 9.7, 11.9), density=3, kind="cargo"))
        return scene("contact") | {"particles": particles, "bonds": bonds, "potentials": potentials}
    if name == "rigid":  # three that overlap across the box's faces, and one that touches them
        particles = [
            _swimmer(3.1, (19.4, 0.6, 4.42), (1, 0.3, -0.4), 1.7, density=2.3),
            squirm.Sphere(2.6, (1.3, 2.1, 5.7), density=2.6, torque=(0.4, -2, 3)),
            squirm.Sphere(2.2, (2.6, 4.9, 7.3), density=1.8),
            _swimmer(2.4, (7.4, 6.2, 7.9), (0.2, 1, 0.1), 0.6, density=3.4),
        ]
        return scene("contact") | {
            "particles": particles,
            "bonds": [squirm.Rigid([0, 1, 2]), squirm.Rod(3, 1, 7.7)],
            "potentials": [squirm.Yukawa(3, 2, 8.3), squirm.Trap(3, (7.6, 6, 8), 0.7)],
        }
    if name == "slit":
        return scene("contact") | {"solids": solids[:1]}
    if name == "modes":
        modes = {"b3": 0.01, "b8": -0.01, "c1": 0.004, "c5": 0.01}
        particles = [dataclasses.replace(p, modes=modes) for p in scene("contact")["particles"]]
        return scene("contact") | {"particles": particles}
    if name in ("mesh", "voxels"):
        mask = np.zeros(SIZE, bool)
        mask[8:13, 5:11, 6:9] = True
        bounds = (8.25, 5.125, 6.25), (12.75, 10.875, 9.125)
        brick = (
            squirm.Voxels(mask)
            if name == "voxels"
            else squirm.Mesh(trimesh.creation.box(bounds=bounds))
        )
        particles = [_swimmer(2.4, (10.2, 8.3, 11.9), (0.1, 0.2, -1), 0.6, density=3.4)]
        return {"box": walled, "fluid": FLUID, "particles": particles, "solids": [brick]}
    assert name == "contact"
    particles = [
        _swimmer(3.3, (19.4, 0.6, 3.42), (1, 0.3, -0.4), 1.7, density=2.3),
        _swimmer(2.9, (4.34, 2.1, 4.7), (-1, 0.1, 0.2), -1.2, density=2.6),
        _swimmer(2.4, (12.1, 12.2, 10.4), (0.2, 1, 0.1), 0.6, density=3.4),
    ]
    return {"box": walled, "fluid": FLUID, "particles": particles, "solids": solids}


def simulate(name, steps=0, **options):
    sim = squirm.Simulation(**scene(name) | options)
    sim.run(steps)
    return sim


def state(sim):
    solid, particles, further = sim.flow.solid, sim.particles, {"tracers": sim.tracers.position}
    if sim.solute:
        further |= {
            "solute": sim.solute.concentration,
            "sensed": np.c_[particles.concentration, particles.uptake],
        }
    return further | {
        "solid": solid,
        "density": sim.flow.density[~solid],
        "flow": sim.flow.velocity[~solid],
        "position": particles.position,
        "direction": particles.direction,
        "motion": np.hstack([particles.velocity, particles.angular_velocity]),
        "stresslet": particles.stresslet / 1000,  # a sum over a thousand links
        "power": particles.power,
    }


def populations(sim):
    return np.concatenate([part.copy() for _, part in sim.engine.lattice.populations.slabs()])


def full_state(sim):
    budget = sim.budget()
    loads = {
        "force": sim.particles.force,
        "torque": sim.particles.torque,
        "solids": sim.solids.force,
        "contact": sim.particles.contact_force,
        "solid_torque": sim.solids.torque / 100,
    }
    totals = {
        "momentum": budget.momentum,
        "supplied": budget.supplied,
        "mass": budget.mass / sim.box.volume,
    }
    flows = {"probed": sim.flow.at(np.random.default_rng(0).random((60, 3)) * sim.box.size)}
    return state(sim) | flows | loads | totals | {"inside": sim.flow.velocity[sim.flow.solid]}


@functools.cache
def reference_state(name, coupling="multireflection", steps=50):
    kind = {"thermal": Thermal, "sheared": Sheared}.get(name.partition("-")[0], Turning)
    further = {key: scene(name)[key] for key in ("bonds", "potentials") if key in scene(name)}
    kind = type("Mixed", (Joined, kind), {}) if further else kind
    kind, further = {
        "thinning": (Varying, {"viscosity": scene(name)["fluid"].viscosity}),
        "graded": (Varying, {"viscosity": graded}),
        "slipping": (Slipping, {}),
        "phoretic": (Dissolved, {"solute": scene(name).get("solute")}),
        "feeding": (Dissolved, {"solute": scene(name).get("solute")}),
        "powered": (Varying, {"viscosity": scene(name)["fluid"].viscosity}),
        "traced": (Traced, {"tracers": scene(name).get("tracers")}),
    }.get(name.partition("-")[0], (kind, further))
    reference = kind(simulate(name, coupling=coupling), scene(name)["particles"], **further)
    for _ in range(steps):
        reference.step()
    return reference.state()


def assert_close(found, expected, tolerance=0.0):
    for name, values in expected.items():
        if np.asarray(values).dtype.kind in "SUO":
            np.testing.assert_array_equal(found[name], values, err_msg=name)
            continue
        np.testing.assert_allclose(
            found[name], values, rtol=0, atol=tolerance, err_msg=name, equal_nan=False
        )


def swimmer_in_cube(
    side=40, radius=4, speed=0.002, beta=0, direction=(1, 0, 0), viscosity=0.8, **options
):
    swimmer = squirm.Squirmer(radius, (side / 2,) * 3, direction, speed, beta)
    return squirm.Simulation(squirm.Box((side,) * 3), squirm.Fluid(viscosity), [swimmer], **options)


def forward_speeds(sim, steps, every=3):
    speeds = []
    for _ in range(steps // every):
        sim.run(every)
        speeds.append(sim.particles.velocity[0] @ sim.particles.direction[0])
    return np.array(speeds)


def smallest_gap(sim):
    position, radius = sim.particles.position, sim.particles.radius
    distance = np.linalg.norm(sim.box.nearest_image(position[:, None] - position), axis=-1)
    between = (distance - radius - radius[:, None])[np.triu_indices(len(radius), 1)]
    beside = [solid.distance(position, sim.box) - radius for solid in sim.solids]
    return np.concatenate([between, *beside]).min()
