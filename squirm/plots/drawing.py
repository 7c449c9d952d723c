"""What the figures share."""

import json
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.figure import Figure
from matplotlib.image import AxesImage
from matplotlib.patches import FancyArrowPatch

from squirm.model.checks import AXES
from squirm.storage import files

SOLID_COLOUR, SWIMMER_COLOUR = "0.78", "tab:red"


def new_figure(
    rows: int, columns: int, width: float, height: float, **options: Any
) -> tuple[Figure, Any]:
    figure = Figure(figsize=(width, height), layout="constrained")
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


def label_plane(axes: Axes, normal: int, unit: str) -> None:
    across, up = in_plane(normal)
    axes.set(xlabel=f"{AXES[across]} ({unit})", ylabel=f"{AXES[up]} ({unit})", aspect="equal")


def speed_range(velocity: np.ndarray, solid: np.ndarray) -> Normalize:
    speeds = np.linalg.norm(velocity, axis=-1)[~solid]
    return Normalize(0, float(np.percentile(speeds, 99.5)) or 1 if speeds.size else 1)


def draw_solid(axes: Axes, solid: np.ndarray, extent: Any) -> None:
    shown = np.ma.masked_equal(solid.T, False)
    axes.imshow(
        shown, origin="lower", extent=extent, cmap=ListedColormap([SOLID_COLOUR]), zorder=2.5
    )


def draw_flow(
    axes: Axes,
    velocity: np.ndarray,
    solid: np.ndarray,
    normal: int,
    norm: Normalize,
    cell: float = 1.0,
    corner: Any = (0.0, 0.0),
) -> AxesImage:
    """The speed in colour, with streamlines. The arrays are a plane, indexed [across, up]."""
    across, up = (corner[k] + (np.arange(solid.shape[k]) + 0.5) * cell for k in range(2))
    extent = (across[0] - cell / 2, across[-1] + cell / 2, up[0] - cell / 2, up[-1] + cell / 2)
    speed = np.linalg.norm(velocity, axis=-1)
    image = axes.imshow(speed.T, origin="lower", extent=extent, norm=norm, cmap="viridis")
    draw_solid(axes, solid, extent)
    u, v = (np.ma.array(velocity[..., k], mask=solid).T for k in in_plane(normal))
    if min(solid.shape) > 1 and np.ma.filled(np.hypot(u, v), 0).max() > 1e-9 * norm.vmax:  # type: ignore[operator]
        axes.streamplot(across, up, u, v, color="white", linewidth=0.5, density=0.7, arrowsize=0.6)
        # Trimming each arrow's ends, and making room for it, would take longer than all the rest.
        for arrow in axes.patches:
            if isinstance(arrow, FancyArrowPatch):
                arrow.shrinkA = arrow.shrinkB = 0
                arrow.set_in_layout(False)
    axes.set(xlim=extent[:2], ylim=extent[2:])
    return image
