"""How triangles join. `faces` (n, 3) numbers the vertices of `corners` (n, 3, 3)."""

import numpy as np

SHARP = np.radians(30)  # a greater bend between two triangles is an edge, and no curvature
SAME_PLACE = 1e-5  # of the mesh's size


def components(count: int, first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """A label for each of `count` things, the same for those that these pairs connect."""
    from scipy import sparse  # slow to import

    graph = sparse.coo_matrix((np.ones(len(first), bool), (first, second)), shape=(count, count))
    return sparse.csgraph.connected_components(graph, directed=False)[1]


def _row_numbers(rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """A number for each row, the same for equal ones, and a row that has each number."""
    order = np.lexsort(rows.T)
    is_new = np.r_[True, (np.diff(rows[order], axis=0) != 0).any(axis=1)]
    numbers = np.empty(len(rows), np.int64)
    numbers[order] = np.cumsum(is_new) - 1
    return numbers, order[is_new]


def _edges(faces: np.ndarray) -> np.ndarray:
    """A number for side k of each face, at 3 × face + k."""
    ends = np.roll(faces, -1, axis=1)
    return (np.minimum(faces, ends) * (faces.max() + 1) + np.maximum(faces, ends)).reshape(-1)


def open_sides(faces: np.ndarray) -> np.ndarray:
    """A side for each edge that borders a hole."""
    _, sides, counts = np.unique(_edges(faces), return_index=True, return_counts=True)
    return sides[counts % 2 == 1]


def ends_of(faces: np.ndarray, sides: np.ndarray) -> np.ndarray:
    """The vertices (n, 2) of these sides, in their faces' winding."""
    return faces[sides[:, None] // 3, (sides[:, None] + (0, 1)) % 3]


def normals_of(corners: np.ndarray) -> np.ndarray:
    """Each is twice as long as its triangle's area."""
    return np.cross(*np.diff(corners, axis=1).swapaxes(0, 1))


def _shared_sides(faces: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The two sides that make each edge between exactly two faces."""
    edges = _edges(faces)
    order = np.argsort(edges)
    starts = np.flatnonzero(np.diff(edges[order], prepend=-1, append=-1))
    pairs = starts[:-1][np.diff(starts) == 2]
    return order[pairs], order[pairs + 1]


def weld(corners: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Vertices and faces, without repeated vertices, repeated faces or faces of no area."""
    from scipy.spatial import cKDTree

    numbers, kept = _row_numbers(corners.reshape(-1, 3))
    vertices, faces = corners.reshape(-1, 3)[kept], numbers.reshape(-1, 3)
    if len(open_sides(faces)):
        tolerance = SAME_PLACE * np.ptp(vertices, axis=0).max()
        pairs = cKDTree(vertices).query_pairs(tolerance, output_type="ndarray")
        labels = components(len(vertices), *pairs.T)
        vertices, faces = vertices[np.unique(labels, return_index=True)[1]], labels[faces]
    faces = faces[(faces != np.roll(faces, 1, axis=1)).all(axis=1)].astype(np.int64)
    if not len(faces):
        return vertices, faces
    numbers, kept = _row_numbers(np.sort(faces, axis=1))
    if len(kept) == len(faces):
        return vertices, faces
    # A face that is there twice is a slip of the pen, or the wall between two bodies that touch.
    counts = np.bincount(numbers)
    once, never = faces[np.sort(kept)], faces[np.sort(kept[counts % 2 == 1])]
    choices = (faces, once, never) if (counts == 1).any() else (once, never)
    return vertices, min((c for c in choices if len(c)), key=lambda c: len(open_sides(c)))


def shells(faces: np.ndarray) -> np.ndarray:
    """A number for each face. Where bodies share an edge, its sides pair up in the file's order."""
    patch = components(len(faces), *(sides // 3 for sides in _shared_sides(faces)))
    _, edges, counts = np.unique(_edges(faces), return_inverse=True, return_counts=True)
    sides = np.flatnonzero(counts[edges] > 2)
    is_forward = (faces < np.roll(faces, -1, axis=1)).reshape(-1)[sides]
    order = np.lexsort((patch[sides // 3], is_forward, edges[sides]))
    sides, edge = sides[order], edges[sides[order]]
    first = np.searchsorted(edge, edge)
    is_even = 2 * np.bincount(edge, is_forward[order], len(counts))[edge] == counts[edge]
    partner = first + np.where(is_even, (np.arange(len(sides)) - first) % (counts[edge] // 2), 0)
    joined = components(patch.max() + 1, patch[sides // 3], patch[sides[partner] // 3])
    return joined[patch].astype(np.int64)


def wound_alike(faces: np.ndarray) -> np.ndarray:
    """Turn the fewest faces over until neighbours agree on which side is which."""
    count, (first, second) = len(faces), _shared_sides(faces)
    clashes = faces.reshape(-1)[first] == faces.reshape(-1)[second]
    # Each face is there twice, as it is and turned over.
    a, b = first // 3, second // 3 + count * clashes
    labels = components(2 * count, np.r_[a, a + count], np.r_[b, (b + count) % (2 * count)])
    votes = np.bincount(labels[:count], minlength=2 * count) - np.arange(2 * count) / (2 * count)
    return np.where((votes[labels[:count]] < votes[labels[count:]])[:, None], faces[:, ::-1], faces)


def mean_curvature(corners: np.ndarray, faces: np.ndarray) -> np.ndarray:
    """At each corner. It is positive where the surface bends away from the faces' normals."""
    sides = np.roll(corners, -1, axis=1) - corners
    normals = normals_of(corners)
    areas = np.linalg.norm(normals, axis=1) / 2
    first, second = _shared_sides(faces)
    a, b, edge = normals[first // 3], normals[second // 3], sides.reshape(-1, 3)[first]
    length = np.linalg.norm(edge, axis=1)
    bend = np.arctan2((np.cross(a, b) * edge).sum(axis=1), (a * b).sum(axis=1) * length)
    is_smooth = np.abs(bend) < SHARP
    neighbours = first[is_smooth] // 3, second[is_smooth] // 3
    # Twice the mean curvature integrates to bend × length along each edge.
    total = sum(np.bincount(f, (bend * length)[is_smooth], len(faces)) for f in neighbours) / 4
    patch = components(len(faces), *neighbours)
    _, place = np.unique(faces * len(faces) + patch[:, None], return_inverse=True)
    summed, area = (np.bincount(place.reshape(-1), np.repeat(v, 3)) for v in (total, areas))
    return (summed / np.maximum(area, 1e-30))[place].reshape(-1, 3)
