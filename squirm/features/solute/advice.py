"""Whether the lattice resolves a solute."""

import math

import numpy as np

from squirm.engine.bodies.records import further_slip
from squirm.engine.setup import Setup
from squirm.features.solute.kinds import Solute
from squirm.method import B1_PER_SPEED

THINNEST_LAYER, LARGEST_CELL_PECLET = 2, 2
LARGEST_PHORETIC_PECLET = 8
LONGEST_DECAY = 0.5  # of a sphere's radius: the shortest decay length that its fit follows


def _speeds(setup: Setup, particles: np.ndarray) -> np.ndarray:
    force = np.linalg.norm(particles["external"][:, :3], axis=1)
    pulled = force / (6 * np.pi * setup.state.viscosity * particles["radius"])
    return (np.abs(particles["slip"][:, 0]) + further_slip(particles) / 2) / B1_PER_SPEED + pulled


def _decay_length(solute: Solute) -> float:
    return math.sqrt(solute.diffusivity / solute.decay) if solute.decay else math.inf


def _phoretic_peclet(solute: Solute, particles: np.ndarray) -> float:
    speeds = 2 * particles["table_speed"] * (particles["pattern"] > 0)
    return float((speeds * particles["radius"]).max(initial=0) / solute.diffusivity)


def solute_numbers(solute: Solute, setup: Setup) -> dict[str, str]:
    particles = setup.particles
    swimming = (_speeds(setup, particles) * particles["radius"]).max(initial=0) / solute.diffusivity
    return {
        "solute": f"diffusivity {solute.diffusivity:.3g}, in {solute.substeps} sweeps a step",
        "its Péclet numbers": f"U R / D = {swimming:.3g}, and A M R / D² = "
        f"{_phoretic_peclet(solute, particles):.3g}",
        "its decay length": f"{_decay_length(solute):.3g} cells",
    }


def advise_on_solute(
    solute: Solute, setup: Setup, particles: np.ndarray, means: np.ndarray
) -> list[str]:
    """`means` are the particles' mean activities."""
    advice, speeds, radius = [], _speeds(setup, particles), particles["radius"]
    # An estimate of the Sherwood number, right for slow and for fast swimmers to a tenth.
    sherwood = (1 + np.sqrt(1 + 2 * speeds * radius / solute.diffusivity)) / 2
    thinnest = (radius / sherwood)[particles["absorbs"] != 0].min(initial=np.inf)
    if (
        thinnest < THINNEST_LAYER
        or _decay_length(solute) < LONGEST_DECAY * radius.max(initial=0) * 0.999
    ):
        advice.append(
            "The solute's layer around a particle is only "
            f"{min(thinnest, _decay_length(solute)):.2g} cells thick. "
            "Raise the diffusivity, or use larger particles."
        )
    if (
        peclet := max(speeds.max(initial=0), setup.flow_speed) / solute.diffusivity
    ) > LARGEST_CELL_PECLET:
        advice.append(
            f"The flow crosses a cell {peclet:.2g} times as fast as the solute diffuses across it. "
            f"Above {LARGEST_CELL_PECLET} the lattice adds diffusion of its own. Raise the "
            "diffusivity."
        )
    if (peclet := _phoretic_peclet(solute, particles)) > LARGEST_PHORETIC_PECLET:
        advice.append(
            f"At A M R / D² = {peclet:.3g}, the slip has finer harmonics than the method keeps, "
            "and speeds may be wrong by a tenth or more. Raise the diffusivity."
        )
    sources = means * radius**2
    has_sinks = solute.decay or solute.values or particles["absorbs"].any()
    is_balanced = abs(sources.sum()) <= 1e-3 * np.abs(sources).sum() and not sum(
        solute.fluxes.values()
    )
    if not has_sinks and not is_balanced:
        advice.append(
            "Nothing balances the solute's sources, so its mean will change without end. Give it a "
            "decay, or a solid that holds a value."
        )
    return advice
