"""A solid bounded by triangles."""

import copy
import os
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from squirm.errors import SetupError, SetupWarning
from squirm.model import checks
from squirm.model.box import Box
from squirm.model.checks import ZERO
from squirm.model.solids.mesh_cuts import NUDGE, find_cuts, link_keys
from squirm.model.solids.mesh_files import read_triangles, require_few
from squirm.model.solids.sampled import Sampled
from squirm.model.solids.shape import Shape
from squirm.model.surfaces import nets, rays, topology
from squirm.model.surfaces.shells import ON_FACE, Shells
from squirm.model.surfaces.surface import Surface

LARGEST_EXCESS = 10  # times the box


@dataclass(frozen=True, eq=False, repr=False)
class Mesh(Sampled):
    """A fixed solid from closed shells of triangles. A vertex lies at source × scale + shift.

    It is the union of its bodies, which may touch, overlap or lie inside each other.
    The mesh may cross periodic faces, and a channel may be open where it ends on the box's faces.
    Wrong winding and repeated vertices are repaired.

    Args:
        source: An STL, OBJ or PLY file, a trimesh object, or the triangles' corners (n, 3, 3).
        scale: Cells for each unit of the source.
        shift: In cells.
        inside: "solid" if the surface encloses the solid, or "fluid" for a channel.
        cavities: Which shells within another are cavities: those that face "inward", or all that
            are "nested", whichever way they face.

    >>> corners = np.array([[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]])
    >>> Mesh(corners[[[0, 2, 1], [0, 1, 3], [1, 2, 3], [2, 0, 3]]], scale=8, shift=(2, 2, 2))
    Mesh(<4 triangles from (2, 2, 2) to (10, 10, 10)>, inside='solid')
    """

    name = "mesh"
    source: Any
    scale: float = 1.0
    shift: Sequence[float] = ZERO
    inside: str = "solid"
    cavities: str = "inward"
    _fitted: dict[str, Any] = field(init=False, default_factory=dict)

    def __post_init__(self) -> None:
        checks.settle(
            self,
            scale=checks.positive("scale", self.scale),
            shift=checks.vector("shift", self.shift),
            inside=checks.choice("inside", self.inside, ("solid", "fluid")),
            cavities=checks.choice("cavities", self.cavities, ("inward", "nested")),
        )
        if isinstance(self.source, str | os.PathLike):
            corners = read_triangles(Path(self.source))
        else:
            corners = np.asarray(getattr(self.source, "triangles", self.source))
        if corners.dtype.kind not in "fiu" or corners.shape[1:] != (3, 3) or not corners.size:
            remedy = "give the path of an STL, OBJ or PLY file, or a trimesh object"
            raise checks.refuse("source", self.source, remedy)
        require_few(len(corners), "The mesh")
        if not (np.abs(corners) < checks.LARGEST).all():
            raise SetupError("The mesh has a vertex that is no finite number. Export it again.")
        checks.settle(self, source=np.array(corners, float))

    def _bounds(self) -> np.ndarray:
        points = self.source.reshape(-1, 3)
        return np.array([points.min(axis=0), points.max(axis=0)]) * self.scale + self.shift

    def __repr__(self) -> str:
        low, high = (", ".join(f"{x:.4g}" for x in end) for end in self._bounds())
        return (
            f"Mesh(<{len(self.source)} triangles from ({low}) to ({high})>, inside={self.inside!r})"
        )

    def centre(self, box: Box) -> np.ndarray:
        return self._bounds().mean(axis=0)

    def _misfit(self, box: Box, fault: str) -> SetupError:
        low, high = self._bounds()
        factor = (box.size / np.maximum(high - low, 1e-30)).min()
        shift = np.divide(box.size, 2) - factor * (self.centre(box) - self.shift)
        return SetupError(
            f"{self} {fault} the box of size {box.size}. Check its scale and shift: with "
            f"scale = {factor * self.scale:.4g} and shift = {tuple(shift.round(2).tolist())} it "
            "would just fill the box."
        )

    def _spans(self, shells: Shells, box: Box) -> tuple[rays.Spans, int | None]:
        """Sheets that stay open bound one region together. Also returns its number, if any."""
        sides, size = topology.open_sides(shells.faces), np.array(box.size)
        rims = topology.ends_of(shells.faces, sides)
        beyond = shells.on_faces(shells.vertices[rims], size)
        on_faces = np.asarray((beyond[..., :3] | beyond[..., 3:]).all(axis=1))
        closed_axes = np.flatnonzero(~on_faces[on_faces.sum(axis=1) == 1].any(axis=0))
        sheets, spans = shells.shell[sides // 3], None
        region = int(sheets.min()) if len(sheets) else None
        if on_faces.any(axis=1).all() and len(closed_axes):
            shell = np.where(np.isin(shells.shell, sheets), region or 0, shells.shell)
            spans = rays.Spans.find(shells.corners + NUDGE, shell, closed_axes[-1], size)
        if spans is None:
            raise SetupError(
                f"{self} is not closed: {len(rims)} edges border holes. Fill them in your CAD "
                f"program. A channel may be open only on the faces of the box, of size {box.size}, "
                "so check its scale and shift too."
            )
        return spans, region

    def _warn(self, which: np.ndarray, text: str) -> None:
        if which.any():
            warnings.warn(f"In {self}, {which.sum()} {text}", SetupWarning, stacklevel=2)

    def _hosts(self, shells: Shells, spans: rays.Spans, region: int | None) -> np.ndarray:
        """For each cavity the shell that it lies in, and -1 for each body."""
        count, (shell, keys, around) = len(shells.is_sure), spans.probes()
        order = np.lexsort((around, shell))
        seen, firsts = np.unique(shell[order], return_index=True)
        depth, probe = np.zeros(count, np.int64), np.zeros(count)
        depth[seen], probe[seen] = around[order[firsts]], keys[order[firsts]]
        is_cavity = depth % 2 == 1
        sticks_out = (depth == 0) & (np.bincount(shell, around, count) > 0)
        if region is not None:
            if self.inside == "fluid" and np.delete(sticks_out, region).any():
                raise SetupError(
                    f"{self} has bodies that cut through open sheets, which cannot be joined. "
                    "Export the sheets as one closed body."
                )
        elif self.cavities == "inward":
            inward = shells.face_inward()
            inward ^= inward[seen][depth[seen] == 0].all()  # a whole mesh that is inside out
            self._warn(
                is_cavity & ~inward & shells.is_sure,
                "bodies lie wholly within others, and add nothing. If they are meant as cavities, "
                'turn their faces inward, or give cavities="nested".',
            )
            self._warn(
                sticks_out & inward & shells.is_sure,
                "shells face inward but stick out of the others, and are taken as bodies. If they "
                "are meant as holes, subtract them in your CAD program.",
            )
            is_cavity &= inward | ~shells.is_sure
        hosts, is_body = np.full(count, -1), ~is_cavity
        hosts[is_cavity] = [spans.innermost(key, is_body) for key in probe[is_cavity]]
        return hosts

    def fit(self, box: Box) -> Shape:
        if self._fitted.get("box") == box:
            return self
        (low, high), size = self._bounds(), np.array(box.size)
        if (high <= 0).any() or (low >= size).any():
            raise self._misfit(box, "misses")
        if ((high - low) / size).max() > LARGEST_EXCESS and ((high - low) / size).min() > 2:
            raise self._misfit(box, "is far larger than")
        vertices, faces = topology.weld(self.source)
        if (high - low).max() < 2 or not len(faces):
            raise self._misfit(box, "is far smaller than")

        # Along a periodic axis, the box shows one period around the mesh's middle.
        start = np.where(box.periodic, (low + high - size) / 2, 0)
        first = np.ceil(start - 0.5 + NUDGE).astype(np.int64)
        shells = Shells.split(vertices * self.scale + self.shift - first - 0.5, faces).capped(size)
        spans, region = self._spans(shells, box)
        hosts = self._hosts(shells, spans, region)
        enclosed = spans.filled(hosts >= 0)
        solid = np.roll(enclosed == (self.inside == "solid"), first, (0, 1, 2))

        shells = shells.turned(shells.face_inward() != (hosts >= 0))
        whole = np.zeros((len(shells.faces), 3, 4))
        whole[..., :3], is_real = shells.corners + first + 0.5, ~shells.is_cap
        whole[is_real, :, 3] = topology.mean_curvature(whole[is_real, :, :3], shells.faces[is_real])
        corners, trimmed = whole[is_real], whole[:0]
        if len(hosts) > 1 and region is None:
            parts, source = shells.exposed(hosts, whole)
            corners = parts[is_real[source]]
            cut = source[~np.isclose(parts.sum(axis=1), whole[source].sum(axis=1), 0).all(axis=1)]
            trimmed = whole[is_real & (np.bincount(cut, minlength=len(whole)) > 0)]
        corners, trimmed = (_within(part, start, size) for part in (corners, trimmed))
        if enclosed.all() and not len(corners) and self.inside == "solid":
            raise self._misfit(box, "swallows")
        fitted = copy.copy(self)
        cuts = find_cuts(corners[..., :3], trimmed[..., :3], solid, box)
        checks.settle(fitted, _fitted={"box": box, "solid": solid, "corners": corners} | cuts)
        return fitted

    def solid_nodes(self) -> np.ndarray:
        return self._fitted["solid"]

    def _cut_or_nan(self, points: np.ndarray, links: np.ndarray, box: Box) -> np.ndarray:
        keys, cuts = self._fitted["keys"], self._fitted["cuts"]
        wanted = link_keys(np.floor(points).astype(np.int64), links, box)
        found = np.searchsorted(keys, wanted)
        return np.where(keys[found] == wanted, cuts[found], np.nan)

    def cut(self, points: np.ndarray, links: np.ndarray, box: Box) -> np.ndarray:
        return np.nan_to_num(self._cut_or_nan(points, links, box), nan=0.5)

    def leaks(self, box: Box) -> np.ndarray:
        return self._fitted["leaks"]

    def surface(self, box: Box) -> Surface:
        if "surface" not in self._fitted:
            # Where a channel's two ends differ, the periodic face between them is a wall too.
            net, corners = nets.Net(self.solid_nodes(), box), self._fitted["corners"]
            is_uncut = np.isnan(self._cut_or_nan(net.cells + 0.5, -net.normals, box))
            caps = np.pad(nets.halves(net.corners[is_uncut]), ((0, 0), (0, 0), (0, 1)))
            corners = np.concatenate([corners, caps])
            middles = corners[..., :3].mean(axis=1, keepdims=True)
            corners[..., :3] += box.wrap(middles) - middles
            self._fitted["surface"] = Surface(corners[..., :3], corners[..., 3])
        return self._fitted["surface"]

    def distance(self, points: np.ndarray, box: Box) -> np.ndarray:
        return np.where(self.covers(points, box), -1, 1) * self.surface(box).distance(points, box)


def _within(corners: np.ndarray, start: np.ndarray, size: np.ndarray) -> np.ndarray:
    for axis in range(3):
        corners = rays.clipped(corners, axis, start[axis] + ON_FACE, 1)
        corners = rays.clipped(corners, axis, start[axis] + size[axis] - ON_FACE, -1)
    return corners
