"""What the figures share."""

import io
import itertools
import json
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.image import AxesImage
from matplotlib.patches import Ellipse, FancyArrowPatch, Patch

from squirm.model.box import Box
from squirm.model.checks import AXES
from squirm.model.spheroids import Spheroids
from squirm.storage import files

SOLID_COLOUR, SWIMMER_COLOUR = "0.78", "tab:red"


class ShownFigure(Figure):
    """A notebook shows it without pyplot, which a batch job should not have to load."""

    def _repr_png_(self) -> bytes:
        self.savefig(data := io.BytesIO(), format="png", dpi=90)
        return data.getvalue()


def new_figure(
    rows: int, columns: int, width: float, height: float, **options: Any
) -> tuple[Figure, Any]:
    figure = ShownFigure(figsize=(width, height), layout="constrained")
    return figure, figure.subplots(rows, columns, **options)


def save(figure: Figure, path: Path, about: dict[str, Any] | None = None) -> Path:
    with files.replacing(path) as partial:
        figure.savefig(
            partial,
            format="png",
            dpi=110,
            bbox_inches="tight" if figure.get_layout_engine() else None,
            metadata={"Description": json.dumps(about or {})},
        )
    return path


def in_plane(normal: int) -> list[int]:
    return [axis for axis in range(3) if axis != normal]


def length_unit(run: Any) -> str:
    return "µm" if run.units else "cells"


def when(run: Any, time: float) -> str:
    return f"{time:.4g} s" if run.units else f"step {time:.0f}"


def label_plane(axes: Axes, normal: int, unit: str) -> None:
    across, up = in_plane(normal)
    axes.set(xlabel=f"{AXES[across]} ({unit})", ylabel=f"{AXES[up]} ({unit})", aspect="equal")


def speed_range(velocity: np.ndarray, solid: np.ndarray) -> Normalize:
    speeds = np.linalg.norm(velocity, axis=-1)[~solid]
    return Normalize(0, float(np.percentile(speeds, 99.5)) or 1 if speeds.size else 1)


def draw_solid(axes: Axes, solid: np.ndarray, extent: Any) -> None:
    """A mask of nodes, with its outline midway between solid and fluid ones."""
    if not solid.any():
        return
    level = np.pad(solid.astype(float), 2, mode="edge")
    for axis in range(2):
        level = (4 * level + np.roll(level, 1, axis) + np.roll(level, -1, axis)) / 6
    cell = (extent[1] - extent[0]) / solid.shape[0]
    across, up = (extent[2 * k] + (np.arange(level.shape[k]) - 1.5) * cell for k in range(2))
    axes.contourf(
        across[1:-1], up[1:-1], level[1:-1, 1:-1].T, (0.5, 2), colors=SOLID_COLOUR, zorder=2.5
    )


def draw_bodies(
    axes: Axes, bodies: Spheroids, box: Box, normal: int, level: float, cell: float
) -> None:
    """Each body's true section with a plane, and its heading. `bodies` and `level` are in cells."""
    plane, squares = in_plane(normal), bodies.stretch(2)
    centres = box.wrap(bodies.position)
    heights = box.nearest_image(level - centres)[:, normal]
    shifts = [(-box.size[k], 0, box.size[k]) if box.periodic[k] else (0,) for k in plane]
    for k in np.flatnonzero(heights**2 < squares[:, normal, normal]):
        slant = squares[k, plane, normal] / squares[k, normal, normal]
        section = squares[k][np.ix_(plane, plane)] - np.outer(slant, squares[k, plane, normal])
        lengths, turn = np.linalg.eigh(section * (1 - heights[k] ** 2 / squares[k, normal, normal]))
        width, height = 2 * cell * np.sqrt(lengths)
        angle, heading = np.degrees(np.arctan2(turn[1, 0], turn[0, 0])), bodies.direction[k, plane]
        arrow = (
            0.6
            * cell
            * np.sqrt(lengths @ (heading @ turn) ** 2)
            * heading
            / (np.hypot(*heading) or 1)
        )
        for shift in itertools.product(*shifts):
            centre = (centres[k, plane] + heights[k] * slant + shift) * cell
            style: dict[str, Any] = {"zorder": 2.6, "in_layout": False}
            axes.add_artist(
                Ellipse(centre, width, height, angle=angle, fc="0.92", ec="0.15", lw=0.7, **style)
            )
            axes.add_artist(
                FancyArrowPatch(
                    centre - arrow,
                    centre + arrow,
                    color=SWIMMER_COLOUR,
                    lw=1.5,
                    arrowstyle="->",
                    mutation_scale=9,
                    shrinkA=0,
                    shrinkB=0,
                    **style,
                )
            )


def draw_lines(
    axes: Axes,
    places: np.ndarray,
    pairs: np.ndarray,
    box: Box,
    normal: int,
    cell: float,
    offset: float = 0,
) -> None:
    """Between particles that are joined, a half from each. `places` are in cells."""
    ends = np.r_[pairs, pairs[:, ::-1]]
    halves = box.nearest_image(places[ends[:, 1]] - places[ends[:, 0]], offset) / 2
    segments = np.stack([places[ends[:, 0]], places[ends[:, 0]] + halves], axis=1)
    lines = LineCollection(list(segments[..., in_plane(normal)] * cell), colors="0.1", zorder=2.7)
    axes.add_collection(lines, autolim=False)


def kind_colours(kinds: np.ndarray) -> tuple[np.ndarray, list[Patch]]:
    """A colour for each particle, and the entries of a legend."""
    names, numbers = np.unique(kinds, return_inverse=True)
    colours = colormaps["tab10"](np.arange(len(names)) % 10)
    labels = (name.replace("$", r"\$") for name in names)  # which would start a formula
    return colours[numbers], [
        Patch(color=c, label=" " + k) for c, k in zip(colours, labels, strict=True)
    ]


def _continued(values: np.ndarray, solid: np.ndarray) -> np.ndarray:
    """The fluid's values, spread a few nodes into the solids, whose own would stain their edges."""
    values, known = np.where(solid, 0, values), ~solid
    for _ in range(3):
        total, count = (
            sum(np.roll(np.pad(a, 1), s, k)[1:-1, 1:-1] for k in (0, 1) for s in (1, -1))
            for a in (values, known.astype(float))
        )
        values, known = np.where(known, values, total / np.maximum(count, 1)), known | (count > 0)
    return values


def draw_numbers(
    axes: Axes,
    values: np.ndarray,
    solid: np.ndarray,
    cell: float = 1.0,
    corner: Any = (0.0, 0.0),
    fixed: np.ndarray | None = None,
    **style: Any,
) -> AxesImage:
    """A plane of them, in colour. The arguments are as for `draw_flow`."""
    extent: Any = [corner[k] + end * solid.shape[k] * cell for k in (0, 1) for end in (0, 1)]
    if "norm" not in style and not solid.all():
        style["norm"] = Normalize(values[~solid].min(), values[~solid].max())
    style |= {"origin": "lower", "interpolation": "bicubic", "interpolation_stage": "data"}
    image = axes.imshow(_continued(values, solid).T, extent=extent, **style)
    draw_solid(axes, solid if fixed is None else fixed, extent)
    axes.set(xlim=extent[:2], ylim=extent[2:])
    return image


def draw_flow(
    axes: Axes,
    velocity: np.ndarray,
    solid: np.ndarray,
    normal: int,
    norm: Normalize,
    cell: float = 1.0,
    corner: Any = (0.0, 0.0),
    fixed: np.ndarray | None = None,
) -> AxesImage:
    """The speed in colour, with streamlines. The arrays are a plane, indexed [across, up].

    `fixed` is the part of `solid` to draw here, if the rest will get its true outline.
    """
    speed = np.linalg.norm(velocity, axis=-1)
    image = draw_numbers(axes, speed, solid, cell, corner, fixed, norm=norm, cmap="viridis")
    across, up = (corner[k] + (np.arange(solid.shape[k]) + 0.5) * cell for k in range(2))
    u, v = (np.ma.array(velocity[..., k], mask=solid).T for k in in_plane(normal))
    if min(solid.shape) > 1 and np.ma.filled(np.hypot(u, v), 0).max() > 1e-9 * norm.vmax:  # type: ignore[operator]
        axes.streamplot(across, up, u, v, color="white", linewidth=0.5, density=0.7, arrowsize=0.6)
        # Trimming each arrow's ends, and making room for it, would take longer than all the rest.
        for arrow in axes.patches:
            if isinstance(arrow, FancyArrowPatch):
                arrow.shrinkA = arrow.shrinkB = 0
                arrow.set_in_layout(False)
    return image


def outside_bodies(
    bodies: Spheroids, box: Box, normal: int, level: float, margin: float = 1.02
) -> np.ndarray:
    """Whether each node of a plane lies outside all the bodies."""
    plane, inverse = in_plane(normal), bodies.stretch(-2)
    nodes = np.full((box.size[plane[0]], box.size[plane[1]], 3), level)
    nodes[..., plane] = np.moveaxis(np.indices(nodes.shape[:2]), 0, -1) + 0.5
    is_outside = np.ones(nodes.shape[:2], bool)
    for k in np.flatnonzero(
        np.abs(box.nearest_image(level - bodies.position)[:, normal]) < bodies.reach
    ):
        r = box.nearest_image(nodes - bodies.position[k])
        is_outside &= ((r @ inverse[k]) * r).sum(axis=-1) > margin
    return is_outside
