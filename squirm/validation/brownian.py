"""The runs of the case `thermal`. Each returns its means, with their standard errors."""

import math
from pathlib import Path

import numpy as np
from scipy.spatial.transform import Rotation

import squirm
from squirm.analysis import block_average
from squirm.analysis.diffusion import spreading
from squirm.validation import frozen
from squirm.validation.frozen import SPEED
from squirm.validation.parts import Row

COLD = 1e-30  # the coupling of a thermal run, without its noise
BLOCKS, SPECTRUM_SIZE, SPECTRUM_EVERY = 20, (17, 15, 13), 15
WALL_RADIUS, SETTLING_LENGTH, GAP_EDGES = 2, 0.4, np.linspace(0, 2.5, 26)


def _row(name: str, samples: np.ndarray) -> Row:
    mean, error = block_average(samples, BLOCKS)
    return {name: mean, f"{name}_error": error}


def _record(sim: squirm.Simulation, every: int, samples: int) -> tuple[np.ndarray, np.ndarray]:
    """Positions and orientations, once the fluid has warmed up."""
    sim.run(2 * every)
    states = []
    for _ in range(samples):
        sim.advance(every)
        states.append(np.hstack([sim.particles.position, sim.particles.orientation]))
    return np.array(states)[..., :3], np.array(states)[..., 3:]


def memory(side: float, viscosity: float) -> int:
    """Four decay times of the box's slowest flow."""
    return round(side**2 / (math.pi**2 * viscosity))


def spectrum(_: Path, precision: str, samples: int) -> list[Row]:
    """The velocity's variance over kT, in shells of the wavenumber."""
    box, temperature = squirm.Box(SPECTRUM_SIZE), 1e-5
    sim = squirm.Simulation(box, squirm.Fluid(1 / 6, temperature=temperature), precision=precision)
    waves = np.meshgrid(*(2 * np.pi * np.fft.fftfreq(n) for n in box.size), indexing="ij")
    shell = np.ceil(np.linalg.norm(waves, axis=0) / 0.5).astype(int).reshape(-1)
    sim.run(2000)
    found = []
    for _sample in range(samples):
        sim.advance(SPECTRUM_EVERY)
        power = (np.abs(np.fft.fftn(sim.flow.velocity, axes=(0, 1, 2))) ** 2).mean(axis=3)
        found.append(np.bincount(shell, power.reshape(-1)) / np.bincount(shell))
    ratios = np.transpose(found) / (box.volume * temperature)
    return [{"k": 0.5 * k - 0.25} | _row("ratio", ratios[k]) for k in range(1, len(ratios))]


def free_size(radius: float, aspect: float) -> tuple[int, ...]:
    """Each side must be longer than the body, whichever way that lies."""
    across = max(3.5, 2 * aspect + 0.25)
    return tuple(round(radius * side) for side in (1.5 + 2 * aspect, across, across))


def free(_: Path, radius: int, aspect: int, viscosity: float, samples: int) -> list[Row]:
    """D over kT × the mobility in the same box. The spheroid is too cold to leave its axis."""
    box, temperature = squirm.Box(free_size(radius, aspect)), 2e-4 if aspect == 1 else 1e-6
    lag, mobilities = memory(box.size[0], viscosity), []
    for index in range(8 if aspect == 1 else 1):
        place, loads = frozen.placement(index), {"force": (SPEED,) * 3, "torque": (SPEED,) * 3}
        body = squirm.Spheroid(radius, aspect, place, **loads)  # type: ignore[arg-type]
        sim = squirm.Simulation(box, squirm.Fluid(viscosity, temperature=COLD), [body])
        sim.run(4 * lag)
        mobilities.append(
            np.r_[sim.particles.velocity[0], sim.particles.angular_velocity[0]] / SPEED
        )
    body = squirm.Spheroid(radius, aspect, frozen.placement(0).tolist())
    fluid = squirm.Fluid(viscosity, temperature=temperature)
    places, quaternions = _record(
        squirm.Simulation(box, fluid, [body], precision="single"), lag, samples
    )
    turns = Rotation.from_quat(np.roll(quaternions[:, 0], -1, axis=1))
    angles = np.cumsum((turns[1:] * turns[:-1].inv()).as_rotvec(), axis=0)
    track = np.hstack([places[1:, 0], angles]) / np.sqrt(temperature * lag * np.mean(mobilities, 0))
    parts = {"translation": slice(3), "rotation": slice(3, 6)}
    if aspect != 1:
        parts = {"along": slice(1), "across": slice(1, 3), "spin": slice(3, 4), "tilt": slice(4, 6)}
    return [
        {
            k: v
            for name, part in parts.items()
            for k, v in _row(name, spreading(track[:, part])).items()
        }
    ]


def settling(_: Path, steps: int, seed: int = 0) -> list[Row]:
    """A heavy sphere's gaps above a wall, beside Boltzmann's for its weight and the barrier.

    It is small, hot and in a thin fluid, since a gap takes thousands of steps to change even so.
    """
    temperature, every = 5e-4, 200
    weight, box = temperature / SETTLING_LENGTH, squirm.Box((7, 7, 10), (True, True, False))
    sphere = squirm.Sphere(WALL_RADIUS, (1, 1, WALL_RADIUS + 0.5), force=(0, 0, -weight))
    sim = squirm.Simulation(box, squirm.Fluid(0.05, temperature=temperature), [sphere], seed=seed)
    gaps = _record(sim, every, steps // every)[0][:, 0, 2] - WALL_RADIUS
    barrier = sim.repulsion
    assert isinstance(barrier, squirm.Barrier)
    h = np.arange(5e-4, box.size[2] - 2 * WALL_RADIUS, 1e-3)
    x = np.minimum(h / barrier.reach, 1)
    chance = np.exp(
        -(weight * h + barrier.strength * barrier.reach * (x - 1 - np.log(x))) / temperature
    )
    chance /= chance.sum()
    means = _row("gap", gaps) | _row("close", gaps < 0.5)
    means |= {"exact_gap": chance @ h, "exact_close": chance @ (h < 0.5)}
    shares = (
        np.histogram(gaps, GAP_EDGES)[0] / len(gaps),
        np.histogram(h, GAP_EDGES, weights=chance)[0],
    )
    return [means | {"share": a, "exact_share": b} for a, b in zip(*shares, strict=True)]


def hard_spheres(_: Path, fraction: float, count: int, samples: int) -> list[Row]:
    """Short-time self-diffusion over a lone sphere's, for each arrangement."""
    (side, radius), viscosity, temperature = frozen.cube_of(count, fraction, 4), 0.8, 1e-5
    box, lag, rows = squirm.Box((side,) * 3), memory(side, viscosity), []
    alone = temperature / (6 * math.pi * viscosity * radius)
    for seed in range(samples):
        spheres = [squirm.Sphere(radius, x) for x in frozen.hard_spheres(box, radius, count, seed)]
        fluid = squirm.Fluid(viscosity, temperature=temperature)
        sim = squirm.Simulation(box, fluid, spheres, precision="single", seed=seed)
        rows.append(
            {
                "self_diffusion": spreading(_record(sim, lag // 4, 60)[0], 4).mean()
                / (4 * (lag // 4) * alone)
            }
        )
    return rows


def swimming(_: Path, beta: float) -> list[Row]:
    """The mean speed over v0 (1 - φ)."""
    box, speed, every = squirm.Box((32, 32, 32)), 0.004, 100
    swimmer = squirm.Squirmer(4, (1, 2, 3), (2, 3, 6), speed, beta)
    sim = squirm.Simulation(box, squirm.Fluid(1.2, temperature=1e-5), [swimmer], precision="single")
    ways = np.linalg.norm(np.diff(_record(sim, every, 61)[0][:, 0], axis=0), axis=1)
    return [_row("speed", ways / (every * speed * (1 - sim.particles.mass[0] / box.volume)))]


def active(_: Path, cause: str, steps: int) -> list[Row]:
    """The mean squared displacement, and 6 D t + 2 v² τ² (t/τ - 1 + exp(-t/τ)) with τ = 1 / 2 D_r.

    v, D and D_r are those of Stokes flow in this box.
    """
    radius, side, is_thermal = 4, 16, cause == "temperature"
    viscosity, temperature, speed, turning = (
        (0.05, 5e-4, 5e-4, 0) if is_thermal else (0.8, 0, 0.01, 1e-3)
    )
    x, fraction = radius / side, 4 / 3 * math.pi * (radius / side) ** 3
    diffusion = (
        temperature
        / (6 * math.pi * viscosity * radius)
        * (1 - 2.837 * x + 4.19 * x**3 - 27.4 * x**6)
    )
    tau = 1 / (
        2 * turning + 2 * temperature * (1 - fraction) / (8 * math.pi * viscosity * radius**3)
    )
    swimmer = squirm.Squirmer(radius, (1, 2, 3), (2, 3, 6), speed, rotational_diffusion=turning)
    fluid = squirm.Fluid(viscosity, temperature=temperature)
    sim = squirm.Simulation(squirm.Box((side,) * 3), fluid, [swimmer], precision="single")
    every, rows = 1000 if is_thermal else 100, []
    places = _record(sim, every, steps // every)[0][:, 0]
    for lag in (2, 5, 10, 40) if is_thermal else (1, 2, 5, 10):
        t, v = lag * every, speed * (1 - fraction)
        exact = 6 * diffusion * t + 2 * (v * tau) ** 2 * (t / tau - 1 + math.exp(-t / tau))
        squares = ((places[lag:] - places[:-lag]) ** 2).sum(axis=1)
        rows.append(
            {"t": t / tau, "ballistic": (v * t) ** 2 / exact} | _row("ratio", squares / exact)
        )
    return rows
