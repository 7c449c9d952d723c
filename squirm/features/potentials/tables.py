"""Potentials as the kernels hold them."""

import functools

import numpy as np

from squirm.backends.layout import record
from squirm.engine.bodies.records import least_radii
from squirm.engine.setup import Setup
from squirm.errors import SetupError
from squirm.features.potentials.kinds import OnParticles, PairPotential, Pairwise
from squirm.method import CONSTANTS


def chosen(setup: Setup, potential: OnParticles) -> np.ndarray:
    """The indices of its particles."""
    particles, given = setup.particles, potential.particles
    if isinstance(given, str):
        return np.flatnonzero(particles["kind"] == setup.state.kind_number(given))
    if given and max(given) >= len(particles):
        raise SetupError(
            f"{potential} names a particle that is not there. Give indices below {len(particles)}."
        )
    return np.arange(len(particles)) if given is None else np.array(given, np.int64)


def _nearest(setup: Setup, kinds: list[int]) -> float:
    """The least distance between the centres of two particles of these kinds."""
    radii, own = least_radii(setup.particles), setup.particles["kind"]
    return float(sum(radii[(own == kind) | (kind < 0)].min(initial=np.inf) for kind in kinds))


@functools.lru_cache(maxsize=16)
def _spline(potential: PairPotential, nearest: float) -> tuple[float, np.ndarray]:
    """Its first distance, and the cubic of each interval. One more lies beyond, for rounding."""
    from scipy.interpolate import CubicSpline  # slow to import

    count = len(potential.energy)
    distances = potential.cutoff * np.arange(1, count + 1) / count
    first = min(int(np.searchsorted(distances, nearest)), count - 4)
    for distance in distances[first:][~np.isfinite(potential.energy[first:])]:
        raise SetupError(
            f"A PairPotential's energy is not finite at a distance of {distance:.4g} cells, which "
            f"its particles can reach. Make it finite from {nearest:g} up to the cutoff."
        )
    cubics = CubicSpline(distances[first:], potential.energy[first:]).c.T
    return float(distances[first]), np.r_[cubics, cubics[-1:]]


def pair_arrays(setup: Setup, pairwise: list[Pairwise]) -> dict[str, np.ndarray]:
    box, splines = setup.geometry.box, [np.empty((0, 4))]
    longest = np.where(box.periodic, np.divide(box.size, 2), np.inf).min()
    listed = np.zeros(len(pairwise), record("Potential"))
    for entry, potential in zip(listed, pairwise, strict=True):
        if potential.cutoff > longest:
            raise SetupError(
                f"The cutoff of {type(potential).__name__}, {potential.cutoff:g} cells, is beyond "
                f"half the box. Give at most {longest:g}, or enlarge the box."
            )
        kinds = (
            [*map(setup.state.kind_number, potential.between)] if potential.between else [-1, -1]
        )
        entry["law"], entry["kinds"] = CONSTANTS[f"LAW_{potential.name.upper()}"], kinds
        entry["cutoff"] = potential.cutoff
        parameters = [getattr(potential, name) for name in potential.parameters]
        if isinstance(potential, PairPotential):
            first, cubics = _spline(potential, _nearest(setup, kinds))
            parameters = [first, len(potential.energy) / potential.cutoff, sum(map(len, splines))]
            splines.append(cubics)
        entry["parameters"][: len(parameters)] = parameters
    return {"potentials": listed, "splines": np.concatenate(splines)}
