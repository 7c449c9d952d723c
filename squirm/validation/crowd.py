"""Is a suspension right? Hard spheres against published means, and frames against finer ones.

The spheres are in equilibrium, and have no time to move. The frames are taken from runs of
pushers. Without lubrication they must fail, or the check would show nothing.
"""

import math
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

import squirm
from squirm.plots import drawing
from squirm.validation import frames, frozen
from squirm.validation.parts import (
    Check,
    Result,
    Row,
    Run,
    above,
    below,
    made_by,
    mean_and_error,
    near_mean,
    select,
)
from squirm.validation.tables import table

RADIUS, COUNT, VISCOSITY, STEPS, TOLERANCE = 4, 40, 1.0, 500, 0.05
SAMPLES, RANDOM_PULLS = {False: 12, True: 24}, 4
KEYS = ("sedimentation", "self_diffusion")
FRAME_TOLERANCE, PLACEMENTS = {4: 0.04, 8: 0.02}, {4: 4, 8: 1}


def mobilities(_: Path, fraction: float, count: int, samples: int) -> list[Row]:
    """All are pulled alike, and then each in a random direction, which averages the others out."""
    side, radius = frozen.cube_of(count, fraction, RADIUS)
    box, rows = squirm.Box((side,) * 3, zero_flux=True), []
    stokes = 6 * math.pi * VISCOSITY * radius * frozen.SPEED
    for seed in range(samples):
        centres = frozen.hard_spheres(box, radius, count, seed)
        signs = np.random.default_rng(seed).choice([-1.0, 1.0], (RANDOM_PULLS, *centres.shape))
        found = []
        for pulls in (np.ones_like(centres), *signs):
            spheres = [
                squirm.Sphere(radius, centre, force=stokes * pull)
                for centre, pull in zip(centres, pulls, strict=True)
            ]
            velocity = frozen.settled(box, VISCOSITY, spheres, STEPS).particles.velocity
            found.append((velocity * pulls).mean() / frozen.SPEED)
        rows.append({"sedimentation": found[0], "self_diffusion": np.mean(found[1:])})
    return rows


def frozen_frames(_: Path, radius: int, lubrication: bool) -> list[Row]:
    """A row for each component of each velocity."""
    return [
        {"finest": fine, "error": found - fine}
        for frame, placement in np.ndindex(frames.COUNT, PLACEMENTS[radius])
        for fine, found in zip(
            frames.finest(frame).flat,
            frames.velocities(frame, radius, placement, lubrication=lubrication).flat,
            strict=True,
        )
    ]


def runs(full: bool) -> list[Run]:
    planned = [
        Run(
            mobilities,
            {"fraction": fraction, "count": count, "samples": SAMPLES[full]},
            frozen.cube_of(count, fraction, RADIUS)[0] ** 3 + 4000 * count,
            (1 + RANDOM_PULLS) * STEPS * SAMPLES[full],
        )
        for fraction in table("hard_spheres")["fraction"].tolist()
        for count in (COUNT, *[3 * COUNT] * (full and fraction == 0.2))
    ]
    return planned + [
        Run(
            frozen_frames,
            {"radius": r, "lubrication": lubricates},
            3 * (frames.SIDE * r) ** 3,
            frames.COUNT * PLACEMENTS[r] * frames.steps_to_settle(r),
        )
        for r, lubricates in ((4, False), (4, True), (8, True))
    ]


def box_correction(fraction: float, count: int) -> float:
    """What a sphere's periodic images take from its mobility, in a suspension (Ladd's)."""
    viscosity = table("hard_spheres", fraction=fraction)["viscosity"][0]
    return (1.7601 * (fraction / count) ** (1 / 3) - fraction / count) / viscosity


def _infinite(result: Result, key: str) -> tuple[float, float]:
    exact = table("hard_spheres", fraction=result["fraction"])[0]
    share = exact["structure_at_zero"] if key == "sedimentation" else 1
    return mean_and_error(result[key] + share * box_correction(result["fraction"], result["count"]))


def judge(results: list[Result]) -> list[Check]:
    checks = [
        near_mean(
            f"{result['count']} spheres at {result['fraction']}: {key.replace('_', '-')}",
            _infinite(result, key),
            table("hard_spheres", fraction=result["fraction"])[key][0],
            TOLERANCE,
        )
        for result in results
        if "fraction" in result.settings
        for key in KEYS
    ]
    for result in made_by(results, frozen_frames):
        error, limit = (
            math.sqrt(3 * (result["error"] ** 2).mean()),
            FRAME_TOLERANCE[result["radius"]],
        )
        name = f"frozen frames, R = {result['radius']}: root mean square error / v0"
        checks.append(
            below(name, error, limit)
            if result["lubrication"]
            else above(f"{name}, without lubrication", error, limit)
        )
    return checks


def draw(results: list[Result]) -> Figure:
    figure, (means, errors) = drawing.new_figure(1, 2, 11, 4.4)
    exact, found = table("hard_spheres"), select(results, count=COUNT)
    for key, colour in zip(KEYS, ("C0", "C1"), strict=True):
        means.plot(
            exact["fraction"],
            exact[key],
            colour,
            linewidth=1,
            label=f"{key.replace('_', '-')}, published",
        )
        values = np.reshape([_infinite(result, key) for result in found], (-1, 2))
        means.errorbar(
            [r["fraction"] for r in found], *values.T, fmt=f"{colour}o", fillstyle="none"
        )
    means.set(
        xlabel="volume fraction", ylabel="mobility / that of a lone sphere", title="hard spheres"
    )
    means.legend()
    errors.axhline(0, color="black", linewidth=1)
    for result, style in zip(made_by(results, frozen_frames), ("C3x", "C0o", "C2+"), strict=False):
        label = f"R = {result['radius']}" + ", no lubrication" * (not result["lubrication"])
        errors.plot(result["finest"], result["error"], style, fillstyle="none", label=label)
        errors.legend()
    errors.set(
        xlabel="velocity / $v_0$ at R = 32",
        ylabel="difference / $v_0$",
        title="frozen frames",
    )
    return figure
