"""A squirmer's speed against its gap to a wall, with and without lubrication.

The full size adds its twin, three other spheres, and a radius of 8.
"""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from squirm.plots import drawing
from squirm.validation.mobility import Probe
from squirm.validation.parts import Check, Result, Row, Run, below, select
from squirm.validation.tables import table

OFFSETS = ((0, 0, 0), (0.5, 0.5, 0.5), (0.7, 0.25, 0.35))
SPHERES = {"free-1": (1, True), "fixed-3": (3, False), "fixed-6": (6, False)}
# In radii. A fixed sphere needs the most room: in a box of 13, the images add 0.03 to t2.
SIDES = {"wall": 8, "twin": 8, "free-1": 9, "fixed-3": 16, "fixed-6": 22}
# At R = 4 a cell is cheap, and even a box of 22 adds 0.005 to t2 beside the largest sphere.
COARSE_SIDES = SIDES | {"fixed-6": 30}
FACING_TOLERANCE, SPHERE_TOLERANCE, DRAG_TOLERANCE = {4: 0.06, 8: 0.03}, {4: 0.08, 8: 0.05}, 0.1
WIDEST_GAP, UNRESOLVED_CELLS = 2, 1.5


def _exact(neighbour: str) -> np.ndarray:
    rows = (
        table("near_sphere", other=SPHERES[neighbour][0])
        if neighbour in SPHERES
        else table("facing")
    )
    return rows[rows["gap"] <= WIDEST_GAP]


def _probe(neighbour: str, radius: int, gap: float, offset: int, lubrication: bool) -> Probe:
    """The wider the gap, the less the neighbour screens the periodic images."""
    side = (COARSE_SIDES if radius == 4 else SIDES)[neighbour] + 4 * gap
    return Probe(radius, gap, OFFSETS[offset], side, lubrication)


def motion(
    _: Path, neighbour: str, radius: int, gap: float, offset: int, lubrication: bool
) -> list[Row]:
    probe = _probe(neighbour, radius, gap, offset, lubrication)
    if neighbour in SPHERES:
        return [probe.beside_sphere(*SPHERES[neighbour])]
    return [probe.at_wall() if neighbour == "wall" else probe.facing_twin()]


def runs(full: bool) -> list[Run]:
    planned = []
    for radius in (4, 8) if full else (4,):
        for neighbour in ("wall", "twin", *SPHERES) if full else ("wall",):
            for index, gap in enumerate(_exact(neighbour)["gap"].tolist()):
                # The offset matters only in gaps of a cell or so. The wider ones take turns.
                offsets = (
                    range(len(OFFSETS))
                    if gap * radius < UNRESOLVED_CELLS
                    else [index % len(OFFSETS)]
                )
                variants = [(offset, True) for offset in offsets]
                variants += [(0, False)] if (neighbour, radius) == ("wall", 4) else []
                for offset, lubrication in variants:
                    settings = {
                        "neighbour": neighbour,
                        "radius": radius,
                        "gap": gap,
                        "offset": offset,
                        "lubrication": lubrication,
                    }
                    probe = _probe(neighbour, radius, gap, offset, lubrication)
                    planned.append(
                        Run(
                            motion,
                            settings,
                            probe.cells**3,
                            (2 + (neighbour == "wall")) * probe.steps,
                        )
                    )
    return planned


def _error(result: Result, key: str) -> float:
    rows = _exact(result["neighbour"])
    exact = rows[rows["gap"] == result["gap"]][key][0]
    return result[key][0] / exact - 1 if key == "wall_drag" else result[key][0] - exact


def judge(results: list[Result]) -> list[Check]:
    checks = []
    for radius, neighbour in dict.fromkeys((r["radius"], r["neighbour"]) for r in results):
        found = select(results, radius=radius, neighbour=neighbour, lubrication=True)
        tolerance = (SPHERE_TOLERANCE if neighbour in SPHERES else FACING_TOLERANCE)[radius]
        for key in found[0].rows[0] if found else ():
            errors = np.abs([_error(result, key) for result in found])
            gap = found[errors.argmax()]["gap"]
            name = f"R = {radius}, {neighbour}: worst error of {key}, at gap {gap:g} R"
            checks.append(
                below(name, errors.max(), DRAG_TOLERANCE if key == "wall_drag" else tolerance)
            )
    return checks


def draw(results: list[Result]) -> Figure:
    panels = [("wall", key) for key in ("wall_u1", "wall_u2", "wall_drag")]
    if any(result["neighbour"] != "wall" for result in results):
        panels += [("fixed-6", key) for key in ("n1", "n2", "t1", "t2", "w1", "w2")]
    figure, grid = drawing.new_figure(len(panels) // 3, 3, 12, 1 + len(panels), squeeze=False)
    styles = {
        "R = 4": (4, True, "C0o"),
        "R = 8": (8, True, "C2+"),
        "R = 4, no lubrication": (4, False, "C1x"),
    }
    for axes, (neighbour, key) in zip(grid.flat, panels, strict=True):
        exact = _exact(neighbour)
        axes.semilogx(exact["gap"], exact[key], "k-", linewidth=1, label="exact")
        for label, (radius, lubrication, style) in styles.items():
            if found := select(
                results, neighbour=neighbour, radius=radius, lubrication=lubrication
            ):
                axes.plot(
                    [r["gap"] for r in found],
                    [r[key][0] for r in found],
                    style,
                    fillstyle="none",
                    label=label,
                )
        title = key.replace("_", ": ") if neighbour == "wall" else f"fixed sphere of 6 R: {key}"
        axes.set(xlabel="gap / R", title=title, yscale="log" if key == "wall_drag" else "linear")
    grid[0, 2].legend(fontsize="small")
    return figure
