"""Thermal noise: the fluid's temperature, diffusion, Boltzmann's distribution, and a swimmer.

A check passes only if its sampling error is below half its limit.
"""

import math
from dataclasses import replace

import numpy as np
from matplotlib.figure import Figure

from squirm.plots import drawing
from squirm.validation import brownian, stripes
from squirm.validation.crowd import COUNT, box_correction
from squirm.validation.parts import (
    Check,
    Result,
    Row,
    Run,
    below,
    made_by,
    mean_and_error,
    near_mean,
)
from squirm.validation.tables import table

FRACTION, STRIPES_TEMPERATURE = 0.3, 1e-5


def _free(radius: int, aspect: int, viscosity: float) -> Run:
    size, samples = brownian.free_size(radius, aspect), 7000 if aspect == 1 else 20_000
    settings = {"radius": radius, "aspect": aspect, "viscosity": viscosity, "samples": samples}
    return Run(
        brownian.free, settings, 3 * math.prod(size), samples * brownian.memory(size[0], viscosity)
    )


def runs(full: bool) -> list[Run]:
    planned = [
        Run(brownian.spectrum, {"precision": precision, "samples": 18_000}, 12_000, 270_000)
        for precision in ("single", "double")[: 1 + full]
    ]
    planned += [
        Run(brownian.swimming, {"beta": beta}, 2 * 32**3, 6300)
        for beta in (5, 0, -5)[: 1 + 2 * full]
    ]
    planned.append(_free(4, 1, 0.8))
    if not full:
        return planned
    striped = {
        "coupling": "multireflection",
        "viscosity": stripes.THIN_VISCOSITY,
        "steps": stripes.FULL_STEPS,
    }
    return [
        *planned,
        *(
            _free(*settings)
            for settings in ((4, 1, 1 / 6), (6, 1, 1 / 6), (6, 1, 0.8), (4, 2, 0.8))
        ),
        Run(
            brownian.hard_spheres,
            {"fraction": FRACTION, "count": COUNT, "samples": 10},
            250_000,
            21_000,
        ),
        Run(brownian.settling, {"steps": 10_000_000}, 3000, 1e7),
        Run(brownian.settling, {"steps": 10_000_000, "seed": 1}, 3000, 1e7),
        Run(brownian.active, {"cause": "rotational_diffusion", "steps": 400_000}, 8000, 4e5),
        Run(brownian.active, {"cause": "temperature", "steps": 1_500_000}, 10_000, 1.5e6),
        Run(
            stripes.staggered,
            striped | {"temperature": STRIPES_TEMPERATURE},
            3 * stripes.SIDE**3,
            stripes.FULL_STEPS,
        ),
    ]


def _sampled(name: str, mean: tuple[float, float], exact: float, limit: float) -> Check:
    check = near_mean(name, mean, exact, limit)
    return replace(check, passed=check.passed and bool(mean[1] < limit * exact / 2))


def _of(row: Row, key: str) -> tuple[float, float]:
    return row[key], row[f"{key}_error"]


def _pooled(results: list[Result], key: str) -> tuple[float, float]:
    """Independent runs, each weighted by its length."""
    steps = np.array([r["steps"] for r in results])
    means, errors = np.transpose([_of(r.rows[0], key) for r in results]) * steps / steps.sum()
    return float(means.sum()), float(np.linalg.norm(errors))


def _free_means(results: list[Result]) -> dict[str, tuple[float, float]]:
    return {
        f"R = {r['radius']}, aspect {r['aspect']}, ν = {r['viscosity']:.2g}: {key}": _of(
            r.rows[0], key
        )
        for r in made_by(results, brownian.free)
        for key in r.rows[0]
        if not key.endswith("_error")
    }


def judge(results: list[Result]) -> list[Check]:
    checks = [
        _sampled(f"{name}, D / (kT mobility)", mean, 1, 0.05)
        for name, mean in _free_means(results).items()
    ]
    for r in made_by(results, brownian.spectrum):
        checks += [
            _sampled(
                f"{r['precision']}: temperature / kT at k = {row['k']}", _of(row, "ratio"), 1, 0.01
            )
            for row in r.rows
        ]
    if settled := made_by(results, brownian.settling):
        for key, name in (("gap", "mean gap"), ("close", "share of gaps below half a cell")):
            exact = settled[0][f"exact_{key}"][0]
            checks.append(_sampled(f"above a wall: {name}", _pooled(settled, key), exact, 0.05))
    for r in made_by(results, brownian.hard_spheres):
        mean = mean_and_error(r["self_diffusion"] + box_correction(r["fraction"], r["count"]))
        exact = table("hard_spheres", fraction=r["fraction"])["self_diffusion"][0]
        checks.append(
            _sampled(f"hard spheres at {r['fraction']}: self-diffusion", mean, exact, 0.1)
        )
    for r in made_by(results, brownian.swimming):
        checks.append(
            _sampled(f"beta = {r['beta']}: speed / exact", _of(r.rows[0], "speed"), 1, 0.02)
        )
    for r in made_by(results, brownian.active):
        checks += [
            _sampled(
                f"{r['cause']}: squared displacement / exact, at {row['t']:.2g} τ",
                _of(row, "ratio"),
                1,
                0.1,
            )
            for row in r.rows
        ]
    for r in made_by(results, stripes.staggered):
        checks.append(below("largest stripes / v0", r["staggered"].max(), stripes.LIMIT))
        checks.append(below("total momentum", r["momentum"].max(), 1e-9))
        checks.append(below("drift of the mean density", np.abs(r["mean_density"] - 1).max(), 1e-4))
    return checks


def draw(results: list[Result]) -> Figure:
    figure, (fluid, free, wall) = drawing.new_figure(1, 3, 14, 4.2)
    for r in made_by(results, brownian.spectrum):
        fluid.errorbar(
            r["k"], r["ratio"], r["ratio_error"], fmt="o", fillstyle="none", label=r["precision"]
        )
        fluid.legend()
    for name, (mean, error) in _free_means(results).items():
        free.errorbar([mean], [name], xerr=error, fmt="C0o")
    for r in made_by(results, brownian.settling)[:1]:
        wall.stairs(r["share"], brownian.GAP_EDGES, label="simulated")
        middles = (brownian.GAP_EDGES[1:] + brownian.GAP_EDGES[:-1]) / 2
        wall.semilogy(middles, r["exact_share"], "k", linewidth=1, label="Boltzmann")
        wall.legend()
    fluid.axhline(1, color="black", linewidth=1)
    free.axvline(1, color="black", linewidth=1)
    free.tick_params(axis="y", labelsize="small")
    fluid.set(xlabel="wavenumber", ylabel="temperature / kT", title="the fluid")
    free.set(xlabel="D / (kT mobility)", title="a free particle")
    wall.set(xlabel="gap (cells)", ylabel="share of the time", title="a heavy sphere above a wall")
    return figure
