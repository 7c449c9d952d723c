"""How fast particles spread, and how fast they forget their direction."""

import numpy as np

from squirm.analysis.measures import ALL, even_frames, without_shear
from squirm.analysis.run import Kinds, Run
from squirm.analysis.statistics import BLOCKS, block_average
from squirm.errors import SetupError
from squirm.model import checks
from squirm.model.particles import EVERY_KIND


def spreading(track: np.ndarray, lag: int = 1) -> np.ndarray:
    """For each time origin, half of what the squared displacement gains from one lag to two.

    Its mean is D × the lag's time. What the first lag lacks, as the velocity decays, drops out.
    """
    once, twice = (track[k * lag :][: len(track[2 * lag :])] - track[: -2 * lag] for k in (1, 2))
    return (twice**2 - once**2).mean(axis=tuple(range(1, track.ndim))) / 2


def _lag_time(run: Run, chosen: np.ndarray, lag: int) -> float:
    if len(chosen) <= 2 * checks.whole("lag", lag, 1):
        raise SetupError(f"{len(chosen)} frames are too few for a lag of {lag}. Run longer.")
    return float(run.time[chosen[lag]] - run.time[chosen[0]])


def diffusion_coefficient(
    run: Run,
    lag: int = 1,
    frames: slice = ALL,
    particles: slice = ALL,
    blocks: int = BLOCKS,
    kind: Kinds = EVERY_KIND,
) -> tuple[float, float]:
    """D and its standard error. `lag`, in frames, must outlast the memory of the velocity."""
    run, chosen = run.of_kind(kind), even_frames(run, frames)
    time = _lag_time(run, chosen, lag)
    return block_average(spreading(without_shear(run)[chosen][:, particles], lag) / time, blocks)


def _alignment(directions: np.ndarray, lag: int, blocks: int) -> tuple[float, float]:
    products = directions[lag:] * directions[: len(directions) - lag]
    return block_average(products.sum(axis=2).mean(axis=1), blocks)


def direction_correlation(
    run: Run,
    frames: slice = ALL,
    particles: slice = ALL,
    blocks: int = BLOCKS,
    kind: Kinds = EVERY_KIND,
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Lag times up to the length of a block, ⟨e(0)·e(t)⟩ at each, and its standard error."""
    run, chosen = run.of_kind(kind), even_frames(run, frames)
    directions, count = run.direction[chosen][:, particles], len(chosen)
    if count < checks.whole("blocks", blocks, 2):
        raise SetupError(f"{count} frames cannot make {blocks} blocks. Run longer, or write more.")
    lags, sums, origins = np.arange(count // blocks), [], []
    for block in np.array_split(np.arange(count), blocks):
        length = len(block) + len(lags)
        own, later = (
            np.fft.rfft(directions[block[0] : block[0] + n], length, axis=0)
            for n in (len(block), length)
        )
        sums.append(np.fft.irfft((own.conj() * later).sum(axis=2).mean(axis=1), length)[lags])
        origins.append(np.minimum(len(block), count - block[0] - lags))
    total, weights = np.sum(origins, axis=0), np.array(origins)
    means = np.sum(sums, axis=0) / total
    scatter = (weights * (sums / weights - means) ** 2).sum(axis=0) / total
    return run.time[chosen[lags]] - run.time[chosen[0]], means, np.sqrt(scatter / (blocks - 1))


def rotational_diffusion(
    run: Run,
    lag: int = 1,
    frames: slice = ALL,
    particles: slice = ALL,
    blocks: int = BLOCKS,
    kind: Kinds = EVERY_KIND,
) -> tuple[float, float]:
    """D_r and its standard error, from ⟨e(0)·e(t)⟩ = exp(-2 D_r t) at this lag."""
    run, chosen = run.of_kind(kind), even_frames(run, frames)
    time = _lag_time(run, chosen, lag)
    mean, error = _alignment(run.direction[chosen][:, particles], lag, blocks)
    if mean <= error:
        raise SetupError(f"After {lag} frames no direction is left. Use a shorter lag.")
    return float(-np.log(mean) / (2 * time)), error / (2 * time * mean)
