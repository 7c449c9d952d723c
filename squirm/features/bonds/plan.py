"""The order in which the kernels hold joints and bonds.

`gen/features/bonds/` explains its words.
"""

from dataclasses import dataclass

import numpy as np

from squirm.backends.layout import record
from squirm.engine.bodies.records import least_radii
from squirm.errors import SetupError
from squirm.features.bonds.groups import leaders
from squirm.features.bonds.kinds import BEND, FENE_KIND, RIGID, ROD
from squirm.features.bonds.table import Table

SOFT = 0.25  # a particle's stiffness over its mass, up to which its bonds need no solve
WIDEST_BAND = 300


def stiff_bonds(table: Table, particles: np.ndarray) -> np.ndarray:
    """Those that the solve must hold."""
    bonds, ends = table.bond_of_end, table.ends
    stiffness = np.nan_to_num(table.stiffness)
    per_length = np.where(table.kind[bonds] == BEND, 2 / least_radii(particles)[ends] ** 2, 1)
    total = np.bincount(ends, stiffness[bonds] * per_length, len(particles))
    is_heavy = np.bincount(bonds, (total > SOFT * particles["inertia"][:, 0])[ends]) > 0
    is_elastic = (table.kind != ROD) & (table.kind != RIGID) & (stiffness > 0)
    return (table.kind == ROD) | (is_elastic & (is_heavy | (table.kind == FENE_KIND)))


def _ranges(sorted_keys: np.ndarray, count: int) -> np.ndarray:
    bounds = np.searchsorted(sorted_keys, np.arange(count + 1))
    return np.c_[bounds[:-1], bounds[1:]]


@dataclass(frozen=True)
class Plan:
    """`joint_of` is over all particles, and `arrays` go to the kernels as they are."""

    joint_of: np.ndarray
    member_count: int
    stiff_strains: int
    matrix_size: int
    arrays: dict[str, np.ndarray]

    @classmethod
    def of(cls, table: Table, is_stiff: np.ndarray, leader: np.ndarray) -> "Plan":
        from scipy import sparse  # slow to import

        count, bonds = len(leader), np.flatnonzero(table.kind != RIGID)
        ends = np.column_stack([table.end(k) for k in range(3)])[bonds]
        stiff = np.flatnonzero(is_stiff[bonds])
        rows, columns = np.nonzero(ends[stiff] >= 0)
        touched = leader[ends[stiff][rows, columns]]
        incidence = sparse.csr_matrix((np.ones(len(rows)), (rows, touched)), (len(stiff), count))
        label = sparse.csgraph.connected_components(incidence.T @ incidence, False)[1][leader]

        is_member = np.bincount(leader, minlength=count)[leader] > 1
        is_member[touched] = True
        members = np.flatnonzero(is_member)
        members = members[np.lexsort((members != leader[members], leader[members], label[members]))]
        joints = np.r_[members, np.setdiff1d(table.ends, members)]
        joint_of = np.full(count + 1, -1)  # the last is for the ends that are -1
        joint_of[joints] = np.arange(len(joints))
        piece_of = np.cumsum(members == leader[members]) - 1
        labels, molecule_of_piece = np.unique(
            label[members[members == leader[members]]], return_inverse=True
        )

        sharing = (incidence @ incidence.T).tocsr()
        narrow = sparse.csgraph.reverse_cuthill_mckee(sharing, True) if len(stiff) else stiff
        molecule_of_bond = np.searchsorted(labels, label[ends[stiff, 0]])
        narrow = narrow[np.argsort(molecule_of_bond[narrow], kind="stable")]
        order = np.r_[stiff[narrow], np.flatnonzero(~is_stiff[bonds])]
        sizes = np.where(table.kind[bonds] == BEND, 3, 1)

        listed = np.zeros(len(bonds), record("Bond"))
        listed["kind"], listed["is_stiff"] = table.kind[bonds], is_stiff[bonds]
        listed["ends"], listed["first"][order] = (
            joint_of[ends],
            np.cumsum(sizes[order]) - sizes[order],
        )
        strains = np.zeros(sizes.sum(), record("Strain"))
        strains["bond"] = np.repeat(order, sizes[order])
        of_strains = listed["ends"][strains["bond"]].reshape(-1)
        by_joint = np.argsort(of_strains, kind="stable")

        pieces = np.zeros(len(molecule_of_piece), record("RigidPiece"))
        pieces["first"], pieces["end"] = _ranges(piece_of, len(pieces)).T
        molecules = np.zeros(len(labels), record("Molecule"))
        molecules["pieces"] = _ranges(molecule_of_piece, len(labels))
        stiff_strains = np.repeat(molecule_of_bond[narrow], sizes[stiff[narrow]])
        molecules["strains"] = _ranges(stiff_strains, len(labels))
        one, other = sharing.nonzero()
        spans = (listed["first"] + sizes - 1)[stiff[one]] - listed["first"][stiff[other]]
        np.maximum.at(molecules["band"], molecule_of_bond[one], spans)
        if spans.max(initial=0) > WIDEST_BAND:
            raise SetupError(
                f"{table.label(bonds[stiff[one[spans.argmax()]]])} is in a network of stiff bonds "
                f"that is over {WIDEST_BAND} bonds across. Use softer springs, or a Rigid group."
            )
        room = np.diff(molecules["strains"])[:, 0] * (2 * molecules["band"] + 1)
        molecules["matrix"] = np.cumsum(room) - room
        arrays = {"bonds": listed, "strains": strains, "pieces": pieces, "molecules": molecules}
        numbers = {
            "piece_of": piece_of,
            "ends": by_joint,
            "end_starts": np.searchsorted(of_strains[by_joint], np.arange(len(joints) + 1)),
        }
        arrays |= {name: array.astype(np.int32) for name, array in numbers.items()}
        return cls(joint_of[:-1], len(members), len(stiff_strains), int(room.sum()), arrays)


def structure(table: Table, particles: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """What a plan follows from."""
    return stiff_bonds(table, particles), leaders(
        particles["group"], particles["prescribed"].sum(1) > 0
    )
