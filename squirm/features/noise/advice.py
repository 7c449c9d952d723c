"""Whether a temperature suits the lattice."""

import numpy as np

from squirm.engine.bodies.records import reaches
from squirm.method import MODES, SOUND_SPEED
from squirm.model.particles import b1_per_speed

LARGEST_THERMAL_MACH = 0.05
LEAST_MASS = 9  # × R^1.5: twice the most by which covered nodes can outnumber the volume
LARGEST_EXCESS = 0.05  # of a trapped particle's variance
COLDEST_IN_SINGLE = 1e-14  # a thermal speed of 1e-7, the rounding of a number near 1


def peclet_numbers(particles: np.ndarray, viscosity: float, temperature: float) -> np.ndarray:
    """v0 R / D, with D = kT / (6π μ R), for the sphere of each particle's longest semi-axis."""
    b1 = np.abs(particles["slip"][:, MODES.index("b1")]) + particles["table_speed"]
    speed = b1 / [b1_per_speed(aspect) for aspect in particles["aspect"].tolist()]
    return 6 * np.pi * viscosity * reaches(particles) ** 2 * speed / temperature


def advise_on_mass(particles: np.ndarray) -> list[str]:
    """The midpoint rule damps nothing. So the mass must outweigh the nodes' surplus, which lags."""
    radii = np.cbrt(particles["volume"] * 3 / (4 * np.pi))
    least = LEAST_MASS * radii**1.5 / particles["volume"]
    is_light = particles["inertia"][:, 0] < least * particles["volume"]
    if (is_light := is_light & ~particles["prescribed"][:, :3].all(axis=1)).any():
        return [
            f"With a temperature, particle {is_light.argmax()} is so light that its velocity can "
            f"swing from step to step and blow up. Raise its density to "
            f"{least[is_light].max():.2g} or more. Diffusion and swimming do not depend on it."
        ]
    return []


def advise_on_traps(particles: np.ndarray) -> list[str]:
    excess = particles["trap_stiffness"] / particles["inertia"][:, 0] / 4
    if excess.max(initial=0) < LARGEST_EXCESS:
        return []
    return [
        f"Particle {excess.argmax()} swings in its trap within a few steps, so the variance of "
        f"its place will be {excess.max():.0%} too high. Soften the trap, or pin the particle "
        "with prescribed_velocity."
    ]


def advise_on_noise(temperature: float, precision: str) -> list[str]:
    if (mach := temperature**0.5 / SOUND_SPEED) > LARGEST_THERMAL_MACH:
        return [
            f"The temperature is too high for the lattice: thermal speeds have a Mach number of "
            f"{mach:.2g}. Lower it, and the speeds or the viscosity with it, until kT is below "
            f"{(LARGEST_THERMAL_MACH * SOUND_SPEED) ** 2:.1g}."
        ]
    if precision == "single" and 0 < temperature < COLDEST_IN_SINGLE:
        return [
            "The temperature is too low for single precision, whose rounding can swamp the "
            'thermal speeds. Use precision="double".'
        ]
    return []
