"""A mesh's closed shells, and the surface of their union. Nodes lie at whole coordinates."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from squirm.model.surfaces import topology

ON_FACE = 1e-3  # cells
SURE = 0.9  # the share of a shell's faces that must agree, for its winding to mean anything
GLUE = 1e-3  # cells; bodies that come twice as near touch, but for the rounding in their file


@dataclass(frozen=True)
class Shells:
    """Each face has its shell's number in `shell`. Caps close a channel beyond the box's faces."""

    vertices: np.ndarray
    faces: np.ndarray
    shell: np.ndarray
    is_cap: np.ndarray
    is_sure: np.ndarray  # for each shell: whether the file's winding was of one mind

    @classmethod
    def split(cls, vertices: np.ndarray, faces: np.ndarray) -> "Shells":
        """Shells that touch get vertices of their own."""
        wound = topology.wound_alike(faces)
        shell = topology.shells(wound)
        is_sure = np.bincount(shell, (wound == faces).all(axis=1)) >= SURE * np.bincount(shell)
        used, own = np.unique(shell[:, None] * len(vertices) + wound, return_inverse=True)
        faces, caps = own.reshape(-1, 3), np.zeros(len(faces), bool)
        return cls(vertices[used % len(vertices)], faces, shell, caps, is_sure)

    @property
    def corners(self) -> np.ndarray:
        return self.vertices[self.faces]

    def on_faces(self, points: np.ndarray, size: np.ndarray) -> np.ndarray:
        """(..., 6): whether they lie on or beyond each low face of the box, and each high one."""
        return np.concatenate([points < ON_FACE - 0.5, points > size - 1 - ON_FACE], axis=-1)

    def capped(self, size: np.ndarray) -> "Shells":
        """With a cone on each opening, if each lies on one face of the box."""
        sides = topology.open_sides(self.faces)
        if not len(sides):
            return self
        rims = topology.ends_of(self.faces, sides)
        loops = topology.components(len(self.vertices), *rims.T)[rims[:, 0]]
        _, firsts, loop = np.unique(loops, return_index=True, return_inverse=True)
        is_on, shell = np.ones((len(firsts), 6), bool), self.shell[sides // 3]
        np.logical_and.at(is_on, loop, self.on_faces(self.vertices[rims[:, 0]], size))
        lies_flat = np.ones((len(self.is_sure), 6), bool)
        np.logical_and.at(lies_flat, self.shell, self.on_faces(self.corners, size).all(axis=1))
        is_on &= ~lies_flat[shell[firsts]]
        if not is_on.any(axis=1).all():
            return self
        tips = np.r_[-np.eye(3), np.eye(3)][is_on.argmax(axis=1)] * size
        np.add.at(tips, loop, self.vertices[rims[:, 0]] / np.bincount(loop)[loop, None])
        return replace(
            self,
            vertices=np.r_[self.vertices, tips],
            faces=np.r_[self.faces, np.c_[rims[:, ::-1], len(self.vertices) + loop]],
            shell=np.r_[self.shell, shell],
            is_cap=np.r_[self.is_cap, np.ones(len(rims), bool)],
        )

    def face_inward(self) -> np.ndarray:
        a, b, c = self.corners.swapaxes(0, 1)
        return np.bincount(self.shell, (np.cross(a, b) * c).sum(axis=1)) < 0

    def turned(self, which: np.ndarray) -> "Shells":
        return replace(
            self, faces=np.where(which[self.shell, None], self.faces[:, ::-1], self.faces)
        )

    def _growth(self) -> np.ndarray:
        """How each vertex moves when all its faces move out by GLUE."""
        normals = topology.normals_of(self.corners)
        normals /= np.maximum(np.linalg.norm(normals, axis=1, keepdims=True), 1e-300)
        terms = normals[:, :, None] * np.c_[normals, np.ones(len(normals))][:, None]
        sums = np.zeros((len(self.vertices), 3, 4))
        for ends in self.faces.T:
            np.add.at(sums, ends, terms)
        return GLUE * np.linalg.solve(sums[..., :3] + np.eye(3) / 100, sums[..., 3:])[..., 0]

    def _bodies(self, vertices: np.ndarray, hosts: np.ndarray) -> tuple[list[Any], np.ndarray]:
        """Each without its cavities, and the faces of the shells that are too tangled to join."""
        from manifold3d import Manifold, Mesh64, OpType

        parts: dict[int, list[Any]] = {}
        order, is_tangled = np.argsort(self.shell, kind="stable"), np.zeros(len(hosts), bool)
        members = np.split(order, np.cumsum(np.bincount(self.shell))[:-1])
        for shell in np.argsort(hosts >= 0, kind="stable").tolist():
            ids, host = members[shell], int(hosts[shell])
            used, faces = np.unique(self.faces[ids, :: 1 if host < 0 else -1], return_inverse=True)
            faces, ids = faces.reshape(-1, 3).astype(np.uint64), ids.astype(np.uint64)
            part = Manifold(Mesh64(vertices[used], faces, face_id=ids))
            if part.status().name != "NoError" or (host >= 0 and is_tangled[host]):
                is_tangled[shell] = True
            else:
                parts.setdefault(shell if host < 0 else host, []).append(part)
        bodies = [Manifold.batch_boolean(group, OpType.Subtract) for group in parts.values()]
        return bodies, np.flatnonzero(is_tangled[self.shell])

    def exposed(self, hosts: np.ndarray, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The union's triangles, and the face that each is a part of.

        `hosts` has the shell in which each cavity lies, and -1 for a body. `values` (n, 3, k) are
        given at the faces' corners, and come back at those of the triangles.
        """
        from manifold3d import Manifold, OpType

        grown = self.vertices + self._growth()
        bodies, tangled = self._bodies(grown, hosts)
        union = Manifold.batch_boolean(bodies, OpType.Add).to_mesh64()
        source = np.array(union.face_id, np.int64)
        points = np.asarray(union.vert_properties)[np.asarray(union.tri_verts)]
        whole = grown[self.faces[source]]
        normals = topology.normals_of(whole)
        parts = np.empty((len(source), *values.shape[1:]))
        for k in range(3):
            rays = whole - points[:, k, None]
            areas = np.cross(np.roll(rays, -1, axis=1), np.roll(rays, -2, axis=1))
            shares = np.maximum(np.einsum("nij,nj->ni", areas, normals), 1e-300)
            shares /= shares.sum(axis=1, keepdims=True)
            parts[:, k] = np.einsum("ni,nij->nj", shares, values[source])
        return np.r_[parts, values[tangled]], np.r_[source, tangled]
