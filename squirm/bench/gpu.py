"""For the owner of a GPU: does it agree with the CPU, and how near is it to its memory limit?"""

from collections.abc import Iterator
from typing import Any

import numpy as np

import squirm
from squirm.bench import cases
from squirm.bench.figure import Figure, share_figure
from squirm.bench.timing import Limit

STEPS, ROUND_OFF, LARGE_CUBE = 50, 1e-12, (256, 256, 256)
SCENES: dict[str, dict[str, Any]] = {
    "spheres": {},
    "spheroids": {"aspect": 1.6},
    "shear": {"shear_rate": 1e-3},
    "noise": {"temperature": 1e-5},
}


def _outcome(
    device: str, aspect: float = 1, shear_rate: float = 0, temperature: float = 0
) -> np.ndarray:
    box = squirm.Box((22, 20, 19), (True, True, bool(shear_rate)), shear_rate=shear_rate)
    swimmers = squirm.random_squirmers(box, 3, 0.01, -1, count=6, seed=1, aspect=aspect)
    fluid = squirm.Fluid(0.5, temperature=temperature)
    sim = squirm.Simulation(box, fluid, swimmers, device=device)
    sim.run(STEPS)
    return np.concatenate([sim.flow.velocity, sim.particles.position], axis=None)


def agreement() -> Iterator[Figure]:
    for name, options in SCENES.items():
        error = np.abs(_outcome("cuda", **options) - _outcome("cpu", **options)).max()
        yield Figure(f"GPU less CPU, {name}", error / ROUND_OFF, f"× {ROUND_OFF:g}", at_most=1)


def gpu() -> Iterator[Figure]:
    yield from agreement()
    limit = Limit("cuda")
    yield Figure("GPU memory bandwidth", limit.bandwidth() / 1e9, "GB/s")
    for precision in ("double", "single"):
        lone = cases.lone(LARGE_CUBE, precision=precision, device="cuda")
        yield share_figure(f"GPU, one squirmer, {precision}", limit.share(lone))
        del lone
        settled = cases.settled(precision, device="cuda")
        yield share_figure(f"GPU, settled suspension, {precision}", limit.share(settled))
