"""Meshes of several bodies, and scans as microscopes save them."""

import json
import sys
import warnings

import h5py
import numpy as np
import pytest
import tifffile
import trimesh
from conftest import ROOT
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image
from scipy.spatial.transform import Rotation

import squirm

FILES = ROOT / "tests" / "data" / "files"
BOX = squirm.Box((22, 21, 20))
NODES = np.moveaxis(np.indices(BOX.size), 0, -1) + 0.5
OUTLINES = {
    "box": [(0, 0), (1, 0), (1, 1), (0, 1)],
    "wedge": [(0, 0), (1, 0), (0, 1)],
    "corner": [(1, 0), (1, 0.5), (0.5, 0.5), (0.5, 1), (0, 1), (0, 0)],  # a fan would fill it
}


class Prism:
    def __init__(self, kind, low, sides, axis=0, turn=None, shift=0):
        self.kind, self.low, self.sides, self.shift = kind, np.array(low), np.array(sides), shift
        self.axes = np.roll(np.eye(3), axis, axis=1) @ (np.eye(3) if turn is None else turn)
        unit = np.array([(*point, z) for z in (0, 1) for point in OUTLINES[kind]])
        self.vertices, n = (self.low + unit * self.sides) @ self.axes + shift, len(unit) // 2
        self.polygons = [[0, *range(n - 1, 0, -1)], [*range(n, 2 * n)]]
        self.polygons += [[k, (k + 1) % n, (k + 1) % n + n, k + n] for k in range(n)]

    def holds(self, points):
        unit = ((points - self.shift) @ self.axes.T - self.low) / self.sides
        x, y = unit[..., 0], unit[..., 1]
        in_outline = {"box": True, "wedge": x + y < 1, "corner": (x < 0.5) | (y < 0.5)}[self.kind]
        return ((unit > 0) & (unit < 1)).all(axis=-1) & in_outline

    def triangles(self):
        """A corner's fan starts at its inner vertex."""
        inner = {2, 8} if self.kind == "corner" else set()
        turned = [
            np.roll(p, -max(p.index(k) if k in inner else 0 for k in p)) for p in self.polygons
        ]
        return self.vertices[[[p[0], p[k], p[k + 1]] for p in turned for k in range(1, len(p) - 1)]]


def save(prisms, path):
    if path.suffix == ".stl":
        corners = np.concatenate([prism.triangles() for prism in prisms])
        return trimesh.Trimesh(**trimesh.triangles.to_kwargs(corners), process=False).export(path)
    if path.suffix == ".obj":
        lines = []
        for prism in prisms:
            lines += ["v {:.6f} {:.6f} {:.6f}".format(*vertex) for vertex in prism.vertices]
            lines += [
                "f " + " ".join(f"{k - len(prism.vertices)}//1" for k in p) for p in prism.polygons
            ]
        return path.write_text("\n".join(lines))
    firsts = np.cumsum([0] + [len(prism.vertices) for prism in prisms])
    faces = [np.add(p, k) for prism, k in zip(prisms, firsts, strict=False) for p in prism.polygons]
    head = f"ply\nformat binary_little_endian 1.0\nelement vertex {firsts[-1]}\n"
    head += "".join(f"property float {axis}\n" for axis in "xyz") + f"element face {len(faces)}\n"
    head += "property list uchar int vertex_indices\nend_header\n"
    data = [prism.vertices.astype("<f4").tobytes() for prism in prisms]
    data += [bytes([len(face)]) + face.astype("<i4").tobytes() for face in faces]
    return path.write_bytes(head.encode() + b"".join(data))


@st.composite
def assemblies(draw):
    """On a coarse grid, so that faces, edges and corners often coincide."""
    random = np.random.default_rng(draw(st.integers(0, 10**6)))
    turn = Rotation.from_rotvec(random.normal(size=3) * draw(st.booleans())).as_matrix()
    shift, prisms = np.array([11, 10.5, 10]) + random.uniform(-0.5, 0.5, 3), []
    for kind in draw(st.lists(st.sampled_from(list(OUTLINES)), min_size=2, max_size=7)):
        low, high = np.sort([random.choice(5, 2, replace=False) for _ in range(3)]).T * 2.6 - 5.2
        prisms.append(Prism(kind, low, high - low, random.integers(3), turn, shift))
    return prisms


@settings(max_examples=60)
@given(assemblies(), st.sampled_from(["stl", "obj", "ply"]))
def test_an_assembly_is_its_union_and_has_no_buried_face(tmp_path_factory, prisms, kind):
    save(prisms, path := tmp_path_factory.getbasetemp() / f"assembly.{kind}")
    mesh = squirm.Mesh(path).fit(BOX)

    def holds(points):
        return np.any([prism.holds(points) for prism in prisms], axis=0)

    np.testing.assert_array_equal(mesh.solid_nodes(), holds(NODES))
    # Contacts use `surface`. A point on a true face has the body on one side of it alone.
    corners = np.concatenate([prism.triangles() for prism in prisms])
    normals = np.cross(*np.diff(corners, axis=1).swapaxes(0, 1))[:, None]
    points = np.random.default_rng(0).dirichlet([3, 3, 3], (len(corners), 4)) @ corners
    beside = points + 0.004 * normals / np.linalg.norm(normals, axis=-1, keepdims=True)
    around = 0.03 * (np.array([*np.ndindex(3, 3, 3)]) - 1)
    distance = mesh.surface(BOX).distance(points, BOX)
    assert (
        distance[holds(points[..., None, :] + around + 1e-3 * np.sqrt([2, 3, 5])).all(axis=-1)]
        > 0.01
    ).all()
    assert (distance[~holds(beside)] < 0.01).all()


def brick(low, high):
    return Prism("box", low, np.subtract(high, low))


def test_a_cavity_faces_inward_and_another_body_may_fill_it():
    parts = brick((2, 2, 2), (16, 16, 16)), brick((4, 4, 4), (12, 12, 12))
    parts += brick((9, 9, 9), (19, 18, 17)), brick((5, 5, 5), (7, 8, 7))
    (outer, cavity, other, ball), turned = (part.holds(NODES) for part in parts), (1, -1, 1, 1)
    corners = np.concatenate([p.triangles()[:, ::k] for p, k in zip(parts, turned, strict=True)])
    for mesh in (squirm.Mesh(corners).fit(BOX), squirm.Mesh(corners[:, ::-1]).fit(BOX)):
        np.testing.assert_array_equal(mesh.solid_nodes(), outer & ~cavity | other | ball)
        points = np.array([[12, 10.5, 10.5], [12, 6, 6], [9, 10, 10]])
        assert mesh.surface(BOX).distance(points, BOX) == pytest.approx([1.5, 0, 0], abs=3e-3)


def test_nested_shells_are_cavities_on_request_and_in_an_old_checkpoint(tmp_path):
    with pytest.warns(squirm.SetupWarning, match="wholly within"):
        sim = squirm.read_case(FILES / "buried_part.toml").simulation()
    nested = squirm.Mesh(FILES / "buried_part.obj", cavities="nested").fit(sim.box)
    assert nested.solid_nodes().sum() == 4096 - 512
    sim.save(tmp_path / "old.h5")
    assert squirm.load(tmp_path / "old.h5").flow.solid.sum() == 4096
    with h5py.File(tmp_path / "old.h5", "r+") as file:
        setup = json.loads(bytes(file.pop("setup")[()]))
        del setup["solids"][0]["cavities"]
        file["setup"] = np.frombuffer(json.dumps(setup).encode(), np.uint8)
    assert squirm.load(tmp_path / "old.h5").flow.solid.sum() == 4096 - 512


def test_an_inward_shell_that_sticks_out_is_a_body_with_a_warning():
    parts = brick((2, 2, 2), (12, 12, 12)), brick((5, 5, 5), (17, 8, 8))
    with pytest.warns(squirm.SetupWarning, match="face inward but stick out"):
        mesh = squirm.Mesh(np.r_[parts[0].triangles(), parts[1].triangles()[:, ::-1]]).fit(BOX)
    assert mesh.solid_nodes().sum() == 1000 + 5 * 9


def test_open_channels_join_where_they_cross():
    tubes = brick((0, 6, 6), (22, 13.2, 13)), brick((7.2, 0, 5), (14, 21, 14))
    sides = [c[np.ptp(c[..., k], axis=1) > 0] for k, c in enumerate(t.triangles() for t in tubes)]
    mesh = squirm.Mesh(np.concatenate(sides), inside="fluid").fit(BOX)
    np.testing.assert_array_equal(
        ~mesh.solid_nodes(), tubes[0].holds(NODES) | tubes[1].holds(NODES)
    )
    assert mesh.surface(BOX).distance(np.array([7.2, 9.5, 9.5]), BOX) == pytest.approx(
        3.5, abs=0.01
    )
    through_the_seam = mesh.cut(np.array([[7.5, 12.5, 9.5]]), np.array([[-1, 1, 0]]), BOX)
    assert through_the_seam == pytest.approx(0.7, abs=1e-3)


@pytest.mark.parametrize(
    "name, count",
    [
        ("buried_part", 4096),
        ("shared_corner", 1248),
        ("mixed_faces", 1376),
        ("lzw", 174),
        ("rgb_mask", 29),
        ("slices", 174),
    ],
)
def test_solid_cells(name, count):
    assert squirm.read_case(FILES / f"{name}.toml").simulation().flow.solid.sum() == count


@pytest.mark.parametrize("name, axis, beyond", [("joined_channel", 0, 19), ("concave_face", 2, 18)])
def test_a_swimmer_meets_no_invisible_wall(name, axis, beyond):
    with warnings.catch_warnings(action="error", category=squirm.FluidWarning):
        sim = squirm.read_case(FILES / f"{name}.toml").simulation()
        sim.run(1200)
    assert sim.particles.position[0, axis] > beyond


@pytest.mark.parametrize("kind", ["obj", "ply"])
def test_a_file_that_lacks_its_last_body_is_refused(kind, tmp_path):
    parts = [brick((2, 2, 2), (6, 6, 6)), brick((9, 9, 9), (12, 12, 12))]
    save(parts, path := tmp_path / f"two.{kind}")
    data = path.read_bytes()
    path.write_bytes(data[: -6 * 17] if kind == "ply" else data.rsplit(b"\n", 6)[0])
    with pytest.raises(squirm.SetupError, match="cut short"):
        squirm.Mesh(path)


MASK = np.random.default_rng(0).random((9, 7, 12)) < 0.3


@pytest.mark.parametrize("compression", ["tiff_lzw", "group4", "packbits", "zstd"])
def test_compressed_stacks(compression, tmp_path, monkeypatch):
    first, *rest = (Image.fromarray(page) for page in MASK.T)
    if compression == "zstd":
        tifffile.imwrite(tmp_path / "s.tif", MASK.T.astype("u1"), compression="zstd")
    else:
        first.save(tmp_path / "s.tif", save_all=True, append_images=rest, compression=compression)
    np.testing.assert_array_equal(squirm.Voxels.read(tmp_path / "s.tif").mask, MASK)
    monkeypatch.setitem(
        sys.modules, "tifffile" if compression == "packbits" else "imagecodecs", None
    )
    with pytest.raises(squirm.SetupError, match='"geometry" extra'):
        squirm.Voxels.read(tmp_path / "s.tif")


@pytest.mark.parametrize("ending", ["tif", "png"])
def test_a_folder_of_coloured_slices(ending, tmp_path):
    for z, page in enumerate(MASK.T):
        colours = np.where(page[..., None], (255, 0, 0, 255), (0, 0, 255, 255)).astype("u1")
        Image.fromarray(colours).save(tmp_path / f"scan2_{z}.{ending}")
    (tmp_path / f"._scan2_0.{ending}").touch()
    np.testing.assert_array_equal(squirm.Voxels.read(tmp_path, "#FF0000").mask, MASK)
    with pytest.raises(squirm.SetupError, match='values "#0000ff", "#ff0000"'):
        squirm.Voxels.read(tmp_path)
    (tmp_path / f"scan2_9.{ending}").unlink()
    with pytest.raises(squirm.SetupError, match="missing or repeated after scan2_8"):
        squirm.Voxels.read(tmp_path, "#ff0000")
