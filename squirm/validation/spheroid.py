"""Spheroids: a lone one's speed, drag and torque, and the motion of a swimmer above a wall.

The lone one lies obliquely. Its periodic images are allowed for, to first order in the volume.
"""

import math
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import squirm
from squirm.plots import drawing
from squirm.validation import frozen
from squirm.validation.frozen import SPEED
from squirm.validation.parts import Check, Result, Row, Run, below, near
from squirm.validation.tables import table

LEAST_RADIUS, VISCOSITY = 4, 2.0
# The sharpest rim, and a tip in the thinnest gap, miss their limits at the least radius.
FINER_RADIUS, FINER_ASPECT, FINER_PLACE = 6, 0.4, (-90, 0.05)
ALONG, ACROSS = np.array([2, 3, 6]) / 7, np.array([3, -6, 2]) / 7
LONE = {
    "speed": 0.01,
    "drag_along": 0.02,
    "drag_across": 0.02,
    "torque_along": 0.02,
    "torque_across": 0.02,
}
WALL_DRAGS, MOTION_TOLERANCE, DRAG_TOLERANCE, LARGEST_BETA = (
    ("drag_x", "drag_z", "drag_spin"),
    0.06,
    0.1,
    2,
)
AZIMUTH = 0.5  # turns the swimmer at the wall off the lattice's axes


def semi_axes(aspect: float, least: float) -> tuple[float, float]:
    """The radius, and the longest semi-axis."""
    radius = least / min(aspect, 1)
    return radius, radius * max(aspect, 1)


def _side(aspect: float, least: int) -> int:
    return round(max(56, 6 * semi_axes(aspect, least)[1]))


def steps_for(side: float) -> int:
    return 200 + round(3.5 * side**2 / (40 * VISCOSITY))


def lone(_: Path, aspect: float, placement: int, least: int = LEAST_RADIUS) -> list[Row]:
    (radius, longest), side = semi_axes(aspect, least), _side(aspect, least)
    box, place = squirm.Box((side,) * 3, zero_flux=True), frozen.placement(placement).tolist()
    fraction = 4 / 3 * math.pi * radius**3 * aspect / side**3
    swimmer = squirm.Squirmer(radius, place, ALONG, b1=SPEED, aspect=aspect)
    speed = frozen.settled(box, VISCOSITY, [swimmer], steps_for(side)).particles.velocity[0] @ ALONG
    # Its images' source dipoles hold it back. Stokes flow gives 1 - fraction for a sphere.
    found = {"speed": speed / SPEED / (1 - _dipole_share(aspect) * fraction)}

    # Force and torque do not couple, and neither do the two directions, so one run gives all four.
    pull = ALONG + ACROSS
    force, torque = (
        6 * math.pi * VISCOSITY * longest * SPEED,
        8 * math.pi * VISCOSITY * longest**2 * SPEED,
    )
    body = squirm.Spheroid(radius, aspect, place, ALONG, force=force * pull, torque=torque * pull)
    state = frozen.settled(box, VISCOSITY, [body], steps_for(side)).particles
    # Faxén's law for an ellipsoid averages the images' flow over it, which has this mean square.
    square = radius**2 * (np.eye(3) + (aspect**2 - 1) * np.outer(ALONG, ALONG))
    images = longest * (-2.837297 / side * np.eye(3) + _quadratic_images(square) / side**3)
    velocity = state.velocity[0] / SPEED - images @ pull
    spin = state.angular_velocity[0] * longest / SPEED - _turning_images(longest, side) * pull
    for name, axis in (("along", ALONG), ("across", ACROSS)):
        found[f"drag_{name}"], found[f"torque_{name}"] = 1 / (velocity @ axis), 1 / (spin @ axis)
    return [found]


def _dipole_share(aspect: float) -> float:
    """Its flow is a potential flow, whose dipole is B1 × volume. A third of that is no backflow."""
    speed = table("spheroids", aspect=aspect)["speed"][0]
    return 2 / 3 / speed


def _quadratic_images(square: np.ndarray) -> np.ndarray:
    """The isotropic part of the next term: 4π/3 R² for a sphere."""
    return 4 * math.pi / 15 * (2 * np.trace(square) * np.eye(3) - square)


def _turning_images(longest: float, side: float) -> float:
    return -4 / 3 * math.pi * (longest / side) ** 3


def at_wall(_: Path, tilt: int, gap: float, side: int, radius: int = LEAST_RADIUS) -> list[Row]:
    """The columns of the table `spheroid_wall`, for an aspect of 2."""
    angle = math.radians(tilt)
    x, z = np.array([math.cos(AZIMUTH), math.sin(AZIMUTH), 0]), np.eye(3)[2]
    y, direction = np.cross(z, x), math.cos(angle) * x + math.sin(angle) * z
    place = [0.3, 0.7, radius * (gap + math.hypot(2 * math.sin(angle), math.cos(angle)))]
    box = squirm.Box((side, side, side), (True, True, False))
    found: Row = {}
    for mode in (1, 2):
        swimmer = squirm.Squirmer(radius, place, direction, aspect=2, **{f"b{mode}": SPEED})  # type: ignore[arg-type]
        state = frozen.settled(box, VISCOSITY, [swimmer], steps_for(side)).particles
        u, spin = state.velocity[0] / SPEED, state.angular_velocity[0] * radius / SPEED
        found |= {f"ux{mode}": u @ x, f"uz{mode}": u @ z, f"wy{mode}": spin @ y}
    for name, velocity, spin in zip(WALL_DRAGS, (x, z, 0 * x), (0 * x, 0 * x, y), strict=True):
        held = {"prescribed_velocity": SPEED * velocity, "prescribed_spin": SPEED / radius * spin}
        body = squirm.Spheroid(radius, 2, place, direction, **held)
        state = frozen.settled(box, VISCOSITY, [body], steps_for(side)).particles
        load = state.force[0] @ velocity / (6 * radius) + state.torque[0] @ spin / (8 * radius**2)
        found[name] = -load / (math.pi * VISCOSITY * SPEED)
    return [found]


def runs(full: bool) -> list[Run]:
    planned = []
    for aspect in table("spheroids")["aspect"].tolist():
        if aspect != 1 and (full or aspect in (0.5, 2)):
            least = FINER_RADIUS if aspect < FINER_ASPECT else LEAST_RADIUS
            side = _side(aspect, least)
            for placement in range(3 if full else 2):
                settings = {"aspect": aspect, "placement": placement, "least": least}
                planned.append(Run(lone, settings, side**3, 2 * steps_for(side)))
    for tilt, gap in table("spheroid_wall")[["tilt", "gap"]].tolist():
        if full or (tilt, gap) in ((0, 0.2), (-30, 0.05), (-90, 0.5)):
            radius = FINER_RADIUS if (tilt, gap) == FINER_PLACE else LEAST_RADIUS
            side = radius * (20 if full else 16)
            settings = {"tilt": tilt, "gap": gap, "side": side, "radius": radius}
            planned.append(Run(at_wall, settings, side**3, 5 * steps_for(side)))
    return planned


def _lone_means(results: list[Result]) -> dict[float, dict[str, float]]:
    found = [result for result in results if "aspect" in result.settings]
    return {
        aspect: {key: np.mean([r[key][0] for r in found if r["aspect"] == aspect]) for key in LONE}
        for aspect in dict.fromkeys(result["aspect"] for result in found)
    }


def _at_wall(results: list[Result]) -> list[tuple[Result, np.void]]:
    found = (result for result in results if "tilt" in result.settings)
    return [(r, table("spheroid_wall", tilt=r["tilt"], gap=r["gap"])[0]) for r in found]


def judge(results: list[Result]) -> list[Check]:
    checks = [
        near(
            f"aspect {aspect:.3g}: {key}",
            value,
            table("spheroids", aspect=aspect)[key][0],
            LONE[key],
            relative=True,
        )
        for aspect, means in _lone_means(results).items()
        for key, value in means.items()
    ]
    for result, exact in _at_wall(results):
        name = f"tilt {result['tilt']}, gap {result['gap']}"
        first, second = (
            np.array([abs(result[f"{k}{m}"][0] - exact[f"{k}{m}"]) for k in ("ux", "uz", "wy")])
            for m in (1, 2)
        )
        worst = (first + LARGEST_BETA * second).max()
        checks.append(below(f"{name}: worst error of the motion / B1", worst, MOTION_TOLERANCE))
        checks += [
            near(f"{name}: {k}", result[k][0], exact[k], DRAG_TOLERANCE, relative=True)
            for k in WALL_DRAGS
        ]
    return checks


def mark_aspects(axes: Axes) -> None:
    axes.set_xticks((1 / 3, 0.5, 1, 2, 3, 4), ("1/3", "1/2", "1", "2", "3", "4"))
    axes.set_xticks((), minor=True)


def draw(results: list[Result]) -> Figure:
    figure, (free, motion, drags) = drawing.new_figure(1, 3, 13, 4)
    exact, means = table("spheroids"), _lone_means(results)
    for index, key in enumerate(LONE):
        free.loglog(
            exact["aspect"], exact[key], f"C{index}", linewidth=1, label=key.replace("_", " ")
        )
        free.plot(
            list(means), [found[key] for found in means.values()], f"C{index}o", fillstyle="none"
        )
    for axes, keys in ((motion, ("ux1", "uz1", "wy1", "ux2", "uz2", "wy2")), (drags, WALL_DRAGS)):
        for key in keys:
            pairs = np.reshape(
                [(row[key], result[key][0]) for result, row in _at_wall(results)], (-1, 2)
            )
            axes.plot(*pairs.T, "o", fillstyle="none", label=key)
        axes.set(xlabel="Stokes flow", ylabel="simulated", title="above a wall")
    motion.plot((-0.85, 0.85), (-0.85, 0.85), "k", linewidth=1)
    drags.loglog((1.5, 70), (1.5, 70), "k", linewidth=1)
    drags.tick_params(which="minor", labelbottom=False, labelleft=False)
    mark_aspects(free)
    free.set(xlabel="aspect", title="alone: lines are exact")
    for axes in (free, motion, drags):
        axes.legend(fontsize="small")
    return figure
