"""Whether a rate of shear leaves the flow a Stokes flow."""

import numpy as np

from squirm.engine.bodies.records import reaches
from squirm.method import SOUND_SPEED
from squirm.model.box import Box

LARGEST_SHEAR_REYNOLDS, LARGEST_SHEAR_MACH = 0.1, 0.1


def shear_numbers(particles: np.ndarray, viscosity: float, box: Box) -> tuple[float, float]:
    """The Reynolds number rate × R² / ν of the largest particle, and the plane's Mach number."""
    reach = reaches(particles).max(initial=0)
    return abs(box.shear_rate) * reach**2 / viscosity, abs(box.jump) / 2 / SOUND_SPEED


def advise_on_shear(particles: np.ndarray, viscosity: float, box: Box) -> list[str]:
    (reynolds, mach), advice = shear_numbers(particles, viscosity, box), []
    if reynolds > LARGEST_SHEAR_REYNOLDS:
        advice.append(
            f"Inertia matters at the shear's Reynolds number of {reynolds:.2g}. For Stokes flow, "
            f"lower shear_rate or raise the viscosity until it is below {LARGEST_SHEAR_REYNOLDS}."
        )
    if mach > LARGEST_SHEAR_MACH:
        advice.append(
            f"The shear has a Mach number of {mach:.2g} at the box's top and bottom. Lower "
            f"shear_rate or the box's height until it is below {LARGEST_SHEAR_MACH}."
        )
    return advice
