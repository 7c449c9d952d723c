"""Whether a temperature suits the lattice."""

import numpy as np

from squirm.engine.bodies.records import reaches
from squirm.method import MODES, SOUND_SPEED
from squirm.model.particles import b1_per_speed

LARGEST_THERMAL_MACH = 0.05
COLDEST_IN_SINGLE = 1e-14  # a thermal speed of 1e-7, the rounding of a number near 1


def peclet_numbers(particles: np.ndarray, viscosity: float, temperature: float) -> np.ndarray:
    """v0 R / D, with D = kT / (6π μ R), for the sphere of each particle's longest semi-axis."""
    b1 = np.abs(particles["slip"][:, MODES.index("b1")]) + particles["table_speed"]
    speed = b1 / [b1_per_speed(aspect) for aspect in particles["aspect"].tolist()]
    return 6 * np.pi * viscosity * reaches(particles) ** 2 * speed / temperature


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
