"""A run's numbers, from its State alone."""

from dataclasses import dataclass

import numpy as np

from squirm.engine.bodies.records import link_radii
from squirm.engine.footprint import needed_bytes
from squirm.engine.setup import Setup
from squirm.model.pores import describe_pores
from squirm.model.solids import Wall
from squirm.model.suspension import SUSPENSION_COUNT

# By `squirm bench radii`: the error at each radius, and the power of it with which time grows.
FRAME_ERRORS, TIME_EXPONENT = {2.5: 0.067, 3: 0.051, 3.5: 0.036, 4: 0.032, 5: 0.025, 8: 0.019}, 2.7


@dataclass(frozen=True)
class Preview:
    """`radii` are those of spheres with about as many links as the particles have."""

    rows: dict[str, object]
    advice: list[str]
    radii: np.ndarray
    bytes: int

    @classmethod
    def of(cls, setup: Setup) -> "Preview":
        state, particles, solids = setup.state, setup.particles, setup.geometry.solids
        rows: dict[str, object] = {
            "box": state.box,
            "fluid": state.conditions.fluid,
            "method": setup.kernels.description,
            "solids": list(solids) if len(solids) <= 8 else f"{len(solids)}, first {solids[0]}",
        }
        if any(not isinstance(solid, Wall) for solid in solids):
            porosity, rows["the fluid"] = describe_pores(setup.geometry)
            rows["porosity"] = f"{porosity:.3f}"
        rows["particles"] = len(particles)
        rows |= _of_particles(setup) if len(particles) else {}
        numbers = setup.numbers(particles)
        rows["Reynolds number"], rows["Mach number"] = (
            f"{numbers.reynolds:.3g}",
            f"{numbers.mach:.3g}",
        )
        for feature in setup.features:
            rows |= feature.numbers(setup)
        radii = link_radii(particles)
        memory = needed_bytes(state.box.volume, radii, state.scheme.precision)
        return cls(rows, setup.advice(particles), radii, memory)


def _of_particles(setup: Setup) -> dict[str, object]:
    state, particles = setup.state, setup.particles
    radii, aspects, slip = particles["radius"], particles["aspect"], np.abs(particles["slip"])
    rows: dict[str, object] = {"radius": f"{radii.min():g} to {radii.max():g} cells"}
    if (aspects != 1).any():
        rows["aspect"] = f"{aspects.min():g} to {aspects.max():g}"
    if particles["table"].any():
        rows["slip's expansion"] = f"off by {particles['table_error'].max():.2%}"
    rows["volume fraction"] = f"{particles['volume'].sum() / state.box.volume:.3g} of the box"
    if len(radii) >= SUSPENSION_COUNT and state.scheme.coupling == "multireflection":
        error = np.interp(radii.min(), list(FRAME_ERRORS), list(FRAME_ERRORS.values()))
        other = 4 if radii.min() < 4 else 3
        rows["a dense crowd's error"] = (
            f"about {error:.2g} v0 in a frame. With R = {other} it is {FRAME_ERRORS[other]} v0, "
            f"in about {(other / radii.min()) ** TIME_EXPONENT:.2g} times the time"
        )
    rows["largest slip modes"] = ", ".join(f"{amplitude:.3g}" for amplitude in slip.max(axis=0))
    rows["contact"] = "auto: " * (state.conditions.contact == "auto") + str(
        state.strongest_repulsion(float(particles["push"].max()))
    )
    return rows
