"""Any slip. Three without symmetry against the reciprocal theorem, and the flows of B3 and C2."""

import math
from collections.abc import Callable
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from scipy.spatial.transform import Rotation

import squirm
from squirm.model import spheroids
from squirm.plots import drawing
from squirm.validation import frozen
from squirm.validation.frozen import SPEED
from squirm.validation.parts import Check, Result, Row, Run, below
from squirm.validation.spheroid import ALONG, VISCOSITY, steps_for

RADIUS, SIDE, PLACEMENTS, MOTION_TOLERANCE = 5, 64, 2, 0.02
FLOW_RADIUS, FLOW_SIDE, SHELL, FLOW_TOLERANCE = 8, 80, (1.125, 2), 0.05
FIELDS: dict[str, Callable[..., tuple]] = {
    "helix": lambda x, y, z: (1 + 0.5 * y, 0.8 * z + 0.3, 0.4 * x - 0.8 * y),
    "patch": lambda x, y, z: tuple(np.exp(x + y - 1) * c for c in (0.3, -0.5, 1)),
    "waves": lambda x, y, z: (np.cos(2 * y) + z, np.sin(2 * x + 1), x * y - 0.6 + y),
}


def tangential(name: str, aspect: float) -> Callable[[np.ndarray], np.ndarray]:
    def slip(points: np.ndarray) -> np.ndarray:
        field, n = (
            SPEED * np.column_stack(FIELDS[name](*points.T)),
            spheroids.normals(points, aspect),
        )
        return field - n * (field * n).sum(axis=1, keepdims=True)

    return slip


def motion(_: Path, slip: str, aspect: float) -> list[Row]:
    """U and R Ω in the body's axes, beside the exact ones."""
    function, points = tangential(slip, aspect), spheroids.even_points(20_000)
    axes, u = RADIUS * np.array([aspect, 1, 1]), function(points)
    spin = -3 * np.cross(points * axes, u).mean(axis=0) / (axes @ axes - axes**2)
    exact, found = np.r_[-u.mean(axis=0), RADIUS * spin] / SPEED, []
    for index in range(PLACEMENTS):
        swimmer = squirm.Squirmer(
            RADIUS, frozen.placement(index).tolist(), ALONG, aspect=aspect, slip=function
        )
        box = squirm.Box((SIDE,) * 3, zero_flux=True)
        state = frozen.settled(box, VISCOSITY, [swimmer], steps_for(SIDE)).particles
        into_body = Rotation.from_quat(np.roll(state.orientation[0], -1)).inv().apply
        found.append(
            np.r_[
                into_body(state.velocity[0].copy()), into_body(RADIUS * state.angular_velocity[0])
            ]
        )
    return [
        {"found": a, "exact": b} for a, b in zip(np.mean(found, axis=0) / SPEED, exact, strict=True)
    ]


def _exact_flow(mode: str, r: np.ndarray) -> np.ndarray:
    """Lamb's solution at unit amplitude, with r in radii."""
    x, n = 1 / np.linalg.norm(r, axis=-1, keepdims=True), spheroids.unit(r)
    cosine = (n @ ALONG)[:, None]
    if mode == "c2":
        return x**3 * cosine * np.cross(ALONG, n)
    radial = (x**5 - x**3) * (5 * cosine**3 - 3 * cosine) / 2
    return radial * n + (3 * x**5 - x**3) / 2 * (5 * cosine**2 - 1) / 4 * (cosine * n - ALONG)


def flow(_: Path, mode: str) -> list[Row]:
    """The L2 error, in thin shells from a cell outside the body to two radii."""
    centre = FLOW_SIDE / 2 + frozen.placement(0)
    swimmer = squirm.Squirmer(FLOW_RADIUS, centre.tolist(), ALONG, modes={mode: SPEED})
    sim = frozen.settled(squirm.Box((FLOW_SIDE,) * 3), VISCOSITY, [swimmer], steps_for(FLOW_SIDE))
    r = (np.moveaxis(np.indices(sim.box.size), 0, -1) + 0.5 - centre) / FLOW_RADIUS
    distance, velocity, rows = np.linalg.norm(r, axis=-1), sim.flow.velocity / SPEED, []
    for inner in np.arange(*SHELL, 1 / FLOW_RADIUS):
        shell = (distance > inner) & (distance <= inner + 1 / FLOW_RADIUS)
        exact = _exact_flow(mode, r[shell])
        rows.append(
            {
                "r": inner + 0.5 / FLOW_RADIUS,
                "miss": ((velocity[shell] - exact) ** 2).sum(),
                "size": (exact**2).sum(),
            }
        )
    return rows


def runs(full: bool) -> list[Run]:
    return [
        *(
            Run(motion, {"slip": s, "aspect": a}, SIDE**3, PLACEMENTS * steps_for(SIDE))
            for s in FIELDS
            for a in (1, 2)
        ),
        *(Run(flow, {"mode": mode}, FLOW_SIDE**3, steps_for(FLOW_SIDE)) for mode in ("b3", "c2")),
    ]


def judge(results: list[Result]) -> list[Check]:
    checks = []
    for result in results:
        if "mode" in result.settings:
            error = math.sqrt(result["miss"].sum() / result["size"].sum())
            checks.append(below(f"flow of {result['mode']}: L2 error", error, FLOW_TOLERANCE))
            continue
        for name, part in (("U", slice(3)), ("Ω", slice(3, 6))):
            found, exact = result["found"][part], result["exact"][part]
            error = float(np.linalg.norm(found - exact) / np.linalg.norm(exact))
            checks.append(
                below(
                    f"{result['slip']}, aspect {result['aspect']}: error of {name}",
                    error,
                    MOTION_TOLERANCE,
                )
            )
    return checks


def draw(results: list[Result]) -> Figure:
    figure, (motions, flows) = drawing.new_figure(1, 2, 11, 4)
    for result in results:
        if "mode" in result.settings:
            flows.plot(
                result["r"],
                100 * np.sqrt(result["miss"] / result["size"]),
                "o-",
                label=result["mode"].upper(),
            )
            flows.legend()
        else:
            label = f"{result['slip']}, aspect {result['aspect']}"
            motions.plot(
                result["exact"],
                result["found"] - result["exact"],
                "o",
                fillstyle="none",
                label=label,
            )
            motions.legend(fontsize="small")
    motions.set(xlabel="exact component of U or R Ω", ylabel="error, in the same units")
    flows.set(xlabel="r / R", ylabel="L2 error of the flow (%)", ylim=(0, None))
    return figure
