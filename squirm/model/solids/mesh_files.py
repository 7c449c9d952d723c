"""The triangles of an STL, OBJ or PLY file."""

import io
import re
from pathlib import Path

import numpy as np

from squirm.errors import SetupError
from squirm.model.text import read_text, require_file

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


def read_triangles(path: Path) -> np.ndarray:
    kind = path.suffix.lower().lstrip(".")
    if kind not in ("stl", "obj", "ply"):
        raise SetupError(f"{path}: a mesh's name must end in .stl, .obj or .ply. Export it as one.")
    require_file(path, LARGEST_FILE)
    try:
        import trimesh
    except ImportError:
        raise SetupError(
            f'Reading {path} needs trimesh. Install squirm with its "geometry" extra.'
        ) from None
    try:
        data = io.BytesIO(_contents(path, kind))
        mesh = trimesh.load_mesh(data, file_type=kind, process=False, skip_materials=True)
        triangles = np.asarray(mesh.vertices)[mesh.faces]
    except SetupError:
        raise
    except Exception as error:  # its readers raise whatever they run into
        raise SetupError(
            f"{path} is damaged or cut short ({type(error).__name__}: {error}). Export it again."
        ) from None
    if not triangles.size:
        raise SetupError(f"{path} has no triangles, or is cut short. Export it again.")
    return triangles
