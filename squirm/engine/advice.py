"""Estimates of what will spoil a result, from the settings alone."""

from dataclasses import dataclass

import numpy as np

from squirm.engine.bodies.records import further_slip, least_radii, reaches
from squirm.method import B1_PER_SPEED, CONSTANTS, MODES, SOUND_SPEED
from squirm.model.suspension import SUSPENSION_COUNT, SUSPENSION_FRACTION

# A suspension's means hide a larger error than a lone swimmer's speed: see `squirm validate pace`.
TOLERATED_ERROR = {"lone": 0.01, "suspension": 0.02}
LEAST_TIP, POOR_SLIP = 1, 0.05
LARGEST_MACH = 0.2
LARGEST_REYNOLDS = 1.0
LEAST_VISCOSITY = 0.02
LEAST_RADIUS = {"multireflection": 3, "bounce-back": 6}
# Two swimmers that meet head on change the density by this × ν v0 (1 + 0.4 β). That was found at
# radii of 4 and 6, and viscosities of 0.3 to 1.2.
SQUEEZE = 24
INERTIA_ERROR = 0.09  # of the speed, per unit of |beta| v0 R / viscosity
# Bounce-back blows up where density × R is below 0.36 / viscosity, or below 1 to 2.2 in a thick
# fluid. That was found by bisection, at radii of 3 to 8 and viscosities of 0.02 to 2.
LEAST_HEFT, LEAST_HEFT_TIMES_VISCOSITY = 2.5, 0.55


@dataclass(frozen=True)
class Numbers:
    """The worst case over all particles. Reynolds numbers are those of the diameter."""

    reynolds: float
    mach: float
    inertia_error: float
    compressibility_error: float
    squeeze: float  # of the density, between two that collide

    @classmethod
    def of(cls, particles: np.ndarray, viscosity: float, flow_speed: float) -> "Numbers":
        radius, least = reaches(particles), least_radii(particles)
        b1, b2 = (np.abs(particles["slip"][:, MODES.index(mode)]) for mode in ("b1", "b2"))
        force = np.linalg.norm(particles["external"][:, :3], axis=1)
        driven = force / (6 * np.pi * viscosity * radius)
        speed = (b1 + particles["table_speed"]) / B1_PER_SPEED + np.maximum(
            driven, np.linalg.norm(particles["motion"][:, :3], axis=1)
        )
        dipole = b2 / B1_PER_SPEED  # |beta| v0
        fastest = np.maximum(b1 + b2 / 2 + further_slip(particles), speed).max(initial=flow_speed)
        pressing = np.maximum(b1 + 0.4 * particles["slip"][:, MODES.index("b2")], 0) / B1_PER_SPEED
        return cls(
            reynolds=float((2 * radius * speed).max(initial=0) / viscosity),
            mach=float(fastest / SOUND_SPEED),
            inertia_error=float(INERTIA_ERROR * (dipole * radius).max(initial=0) / viscosity),
            compressibility_error=float((dipole / least).max(initial=0) * viscosity),
            squeeze=float(SQUEEZE * viscosity * pressing.max(initial=0)),
        )


def is_suspension(particles: np.ndarray, volume: float) -> bool:
    is_dense = particles["volume"].sum() >= SUSPENSION_FRACTION * volume
    return len(particles) >= SUSPENSION_COUNT and bool(is_dense)


def harmless_share(particles: np.ndarray, volume: float) -> float:
    """Of the box. At speeds that leave its means right, a suspension's thin gaps reach 4 %."""
    fraction = min(particles["volume"].sum() / volume, SUSPENSION_FRACTION)
    return float(fraction**2 / SUSPENSION_FRACTION) if len(particles) >= SUSPENSION_COUNT else 0.0


def advise(
    particles: np.ndarray, viscosity: float, flow_speed: float, coupling: str, volume: float
) -> list[str]:
    numbers, advice = Numbers.of(particles, viscosity, flow_speed), []
    radius, swims = (
        least_radii(particles),
        particles["slip"].any(axis=1) | (further_slip(particles) > 0),
    )
    kind = "suspension" if is_suspension(particles, volume) else "lone"
    tolerated = TOLERATED_ERROR[kind]
    effect = "the swimming speed" if kind == "lone" else "this suspension's mean speeds"
    least = np.where(swims, LEAST_RADIUS[coupling], min(LEAST_RADIUS.values()))
    if (radius < least).any():
        advice.append(
            f"Resolution: a radius or semi-axis of {radius[radius < least].min():g} cells is too "
            f"coarse for the {coupling} coupling, and the speed will jitter. Use "
            f"{least[radius < least].max() + 1} or more."
        )
    tips = (radius**2 / reaches(particles))[particles["aspect"] != 1]
    if (tip := tips.min(initial=np.inf)) < LEAST_TIP:
        advice.append(
            f"Resolution: a spheroid's tip or rim has a radius of curvature of {tip:.2g} cells, so "
            f"contacts there will be rough. Enlarge it until that is {LEAST_TIP} or more."
        )
    if (error := particles["table_error"].max(initial=0)) > POOR_SLIP:
        advice.append(
            f"A slip is poorly represented: its expansion is off by {error:.0%}, as it is for a "
            "sharp edge. Smooth it over 20 degrees or more."
        )
    if numbers.inertia_error > tolerated:
        advice.append(
            f"Inertia will change {effect} by about {numbers.inertia_error:.1%}. "
            "Lower the speed or raise the viscosity."
        )
    elif numbers.reynolds > LARGEST_REYNOLDS:
        advice.append(
            f"Inertia matters at a Reynolds number of {numbers.reynolds:.2g}. For Stokes flow, "
            "lower the speed or raise the viscosity."
        )
    if numbers.compressibility_error > tolerated:
        advice.append(
            f"Compressibility will change {effect} by about "
            f"{numbers.compressibility_error:.1%}. Lower the speed or the viscosity."
        )
    if 1 < len(particles) < SUSPENSION_COUNT and numbers.squeeze > CONSTANTS["DENSITY_TOLERANCE"]:
        advice.append(
            f"If these particles collide, the density in their gap will change by about "
            f"{numbers.squeeze:.0%}, and the run will warn. Lower the speed or the viscosity."
        )
    if numbers.mach > LARGEST_MACH:
        advice.append(
            f"Compressibility will distort the flow at a Mach number of {numbers.mach:.2g}. "
            f"Lower the speed until it is below {LARGEST_MACH}."
        )
    if viscosity < LEAST_VISCOSITY:
        advice.append(
            f"Below a viscosity of {LEAST_VISCOSITY} the flow in thin gaps can blow up. Raise it, "
            "and the speeds with it."
        )
    heft = particles["inertia"][:, 0] / particles["volume"] * radius
    needed = max(LEAST_HEFT, LEAST_HEFT_TIMES_VISCOSITY / viscosity)
    if coupling == "bounce-back" and ((heft < needed) & ~particles["prescribed"].all(axis=1)).any():
        advice.append(
            'The explicit update of coupling="bounce-back" can blow up for so light a particle at '
            f"a viscosity of {viscosity:g}. Raise density × radius to {needed:.3g}, or use "
            'coupling="multireflection".'
        )
    return advice
