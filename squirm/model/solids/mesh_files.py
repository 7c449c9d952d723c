"""The triangles of an STL, OBJ or PLY file."""

import io
import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from squirm.errors import SetupError
from squirm.model.surfaces import topology
from squirm.model.text import from_extra, read_text, require_file

MOST_TRIANGLES, LARGEST_FILE = 20_000_000, 6e9
STL_HEADER, STL_TRIANGLE = 84, 50


def require_few(count: int, name: object) -> None:
    if count > MOST_TRIANGLES:
        raise SetupError(
            f"{name} has {count:,} triangles, over the limit of {MOST_TRIANGLES:,}. Decimate it: "
            "triangles much smaller than a cell add nothing."
        )


def _contents(path: Path, kind: str) -> bytes:
    """Text comes back as plain lower-case ASCII, however it was saved."""
    with path.open("rb") as file:
        head, size = file.read(4096), path.stat().st_size
    letters = head.replace(b"\0", b"").lower()
    if kind == "stl":
        count = int.from_bytes(head[STL_HEADER - 4 : STL_HEADER], "little")
        if size == STL_HEADER + STL_TRIANGLE * count or not re.search(rb"facet\s+normal", letters):
            require_few(min(count, size // STL_TRIANGLE), path)
            if size < STL_HEADER + STL_TRIANGLE * max(count, 1):
                raise SetupError(f"{path} is cut short, or is no STL file. Export it again.")
            return path.read_bytes()[: STL_HEADER + STL_TRIANGLE * count]
    if kind == "ply":
        for faces in re.findall(rb"element\s+face\s+(\d+)", letters):
            require_few(int(faces), path)
        if b"format binary" in letters:
            return path.read_bytes()
    text = read_text(path, LARGEST_FILE).lower().replace("\t", " ")
    text = re.sub(r"\s*\n\s*", "\n", text).strip() + "\n"
    require_few(text.count("endfacet") if kind == "stl" else text.count("\nf "), path)
    if kind == "stl" and "endsolid" not in text[text.rfind("endfacet") :]:
        raise SetupError(f"{path} is cut short: it has no `endsolid`. Export it again.")
    if re.search(r"^(v|vertex) .*\d,\d", text, re.MULTILINE):
        raise SetupError(f"{path} has commas in its numbers. Export it with decimal points.")
    return text.encode("ascii", "replace")


def _split_polygons(vertices: np.ndarray, indices: np.ndarray, counts: np.ndarray) -> np.ndarray:
    """Triangles in the polygons' order. A fan serves unless one of its blades faces backward."""
    if (counts < 3).any() or (indices < 0).any():
        raise ValueError("a face lacks its vertices")
    starts, firsts = np.cumsum(counts) - counts, np.cumsum(counts - 2) - (counts - 2)
    polygon = np.repeat(np.arange(len(counts)), counts - 2)
    blade = starts[polygon] + np.arange(len(polygon)) - firsts[polygon]
    corners = vertices[indices[np.c_[starts[polygon], blade + 1, blade + 2]]]
    if (counts > 3).any():
        from manifold3d import triangulate

        areas = topology.normals_of(corners)
        normals = np.add.reduceat(areas, firsts)
        for k in np.unique(polygon[(areas * normals[polygon]).sum(axis=1) < 0]):
            outline = vertices[indices[starts[k] : starts[k] + counts[k]]]
            axis = np.abs(normals[k]).argmax()
            flat = outline[:, [(axis + 1) % 3, (axis + 2) % 3]] * (1, np.sign(normals[k, axis]))
            corners[firsts[k] : firsts[k] + counts[k] - 2] = outline[triangulate([flat])]
    return corners


def _read_obj(data: bytes, path: Path) -> np.ndarray:
    """An index counts from 1, or back from the latest vertex if it is negative."""
    vertices: list[Sequence[bytes]] = []
    indices, counts, last = [], [], b""
    for line in re.sub(rb"#.*|/\S*", b"", data).replace(b"\\\n", b" ").split(b"\n"):
        kind, *words = line.split() or [b""]
        if kind == b"v":
            vertices.append(words[:3])
        elif kind == b"f":
            indices += [k + len(vertices) if k < 0 else k - 1 for k in map(int, words)]
            counts.append(len(words))
        last = kind if kind in (b"v", b"f", b"l", b"p") else last
    if last == b"v" and max(indices, default=-1) < len(vertices) - 1:
        raise ValueError("its last vertices have no faces")
    return _split_polygons(np.array(vertices, float), np.array(indices, int), np.array(counts, int))


def _read_ply(data: bytes, path: Path) -> np.ndarray:
    ply = from_extra("plyfile", path).PlyData.read(io.BytesIO(data))
    faces = next(ply["face"][p.name] for p in ply["face"].properties if p.name.startswith("vertex"))
    vertices = np.column_stack([ply["vertex"][axis] for axis in "xyz"]).astype(float)
    counts = np.fromiter(map(len, faces), int)
    return _split_polygons(vertices, np.concatenate(faces).astype(int), counts)


def _read_stl(data: bytes, path: Path) -> np.ndarray:
    mesh = from_extra("trimesh", path).load_mesh(io.BytesIO(data), file_type="stl", process=False)
    return np.asarray(mesh.vertices)[mesh.faces]


READERS = {"stl": _read_stl, "obj": _read_obj, "ply": _read_ply}


def read_triangles(path: Path) -> np.ndarray:
    kind = path.suffix.lower().lstrip(".")
    if kind not in READERS:
        raise SetupError(f"{path}: a mesh's name must end in .stl, .obj or .ply. Export it as one.")
    require_file(path, LARGEST_FILE)
    try:
        triangles = READERS[kind](_contents(path, kind), path)
    except SetupError:
        raise
    except Exception as error:  # the readers raise whatever they run into
        raise SetupError(
            f"{path} is damaged or cut short ({type(error).__name__}: {error}). Export it again."
        ) from None
    if not triangles.size:
        raise SetupError(f"{path} has no triangles, or is cut short. Export it again.")
    return triangles
