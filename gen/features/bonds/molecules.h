// ---- Solving a molecule ----
//
// A pass of the solve moves each joint as if it were free. This adds the forces that make groups
// rigid and stiff bonds hold, through the same matrices that the pass has inverted.

#include "../features/bonds/strains.h"
#include "motion/solve.h"

#define EACH_OF(index, range) for (int index = (range)[0]; index < (range)[1]; index++)
#define EACH_JOINT(joint, piece) for (int joint = (piece)->first; joint < (piece)->end; joint++)

INLINE int is_member(const World *w, i64 joint)
{
    return joint >= 0 && joint < w->joined.member_count;
}

HOOK(BONDS, at_passes)
{
    if (!is_member(w, w->joined.joint_of[item]))
        return;
    const Body *body = w->bodies + w->held.owned[item];
    Member *member = w->joined.members + w->joined.joint_of[item];
    EACH(k, 36) member->held[k] = held[k];
    EACH(k, 6) member->prescribed[k] = (double)body->prescribed[k];
    EACH(k, 3) member->arm[k] = body->arm_seen[k];
    member->faster = speed_of_copy(w, body->group_laps);
}

// The items are the pieces.
BONDS_KERNEL(weigh_pieces)
{
    RigidPiece *piece = w->joined.pieces + item;
    double *matrix = piece->mobility;
    EACH(k, 36) matrix[k] = 0;
    EACH_JOINT(joint, piece)
    ROLLED EACH(column, 6)
    {
        const Member *member = w->joined.members + joint;
        double whole[6], motion[6], load[6 + OVERHANG] = {0};
        UNROLL EACH(k, 6) whole[k] = k == column;
        member_motion(member->arm, whole, 0, motion);
        add_product(member->held, motion, load);
        load_on_piece(member->arm, load, matrix + 6 * column);
    }
    invert_where_free(matrix, w->joined.members[piece->first].prescribed);
}

// The items are the stiff bonds' strains, which come first.
BONDS_KERNEL(lever_strains)
{
    Strain *strain = w->joined.strains + item;
    ROLLED EACH(end, 3)
    {
        const int joint = w->joined.bonds[strain->bond].ends[end];
        strain->pieces[end] = joint < 0 ? -1 : w->joined.piece_of[joint];
        if (joint < 0)
            continue;
        double load[6] = {0}, lever[6] = {0}, response[6 + OVERHANG] = {0};
        UNROLL EACH(k, 3) load[k] = strain->gradient[3 * end + k];
        load_on_piece(w->joined.members[joint].arm, load, lever);
        add_product(w->joined.pieces[strain->pieces[end]].mobility, lever, response);
        UNROLL EACH(k, 6) strain->levers[6 * end + k] = lever[k],
                                                   strain->responses[6 * end + k] = response[k];
        strain->target -= load[0] * w->joined.members[joint].faster;
    }
}

// A row of the banded matrix, to be indexed by a strain's number.
INLINE double *band_row(const World *w, const Molecule *molecule, int row)
{
    const i64 band = molecule->band;
    return w->joined.matrices + molecule->matrix + (row - molecule->strains[0]) * (2 * band + 1)
           + band - row;
}

INLINE int band_start(const Molecule *molecule, int row)
{
    return greater(molecule->strains[0], row - (int)molecule->band);
}
INLINE int band_end(const Molecule *molecule, int row)
{
    return lesser(molecule->strains[1], row + (int)molecule->band + 1);
}

// The rate that a force of 1 on `pulled` gives `strain`.
INLINE double coupling(const Strain *strain, const Strain *pulled)
{
    double rate = strain == pulled ? strain->compliance : 0;
    ROLLED EACH(k,
                9) if (strain->pieces[k / 3] >= 0 && strain->pieces[k / 3] == pulled->pieces[k % 3])
        rate += dot6(strain->levers + 6 * (k / 3), pulled->responses + 6 * (k % 3));
    return rate;
}

// Into L and U, with the inverse of each pivot. A rod that others imply gets no force.
BONDS_KERNEL(factor_molecules)
{
    const Molecule *molecule = w->joined.molecules + item;
    EACH_OF(row, molecule->strains)
    {
        double *entries = band_row(w, molecule, row);
        for (int k = band_start(molecule, row); k < band_end(molecule, row); k++)
            entries[k] = coupling(w->joined.strains + row, w->joined.strains + k);
        const double whole = entries[row];
        for (int pivot = band_start(molecule, row); pivot < row; pivot++) {
            const double *above = band_row(w, molecule, pivot);
            entries[pivot] *= above[pivot];
            for (int k = pivot + 1; k < band_end(molecule, pivot); k++)
                entries[k] -= entries[pivot] * above[k];
        }
        entries[row] = entries[row] > REDUNDANT * whole ? 1 / entries[row] : 0;
    }
}

// In place of a phase, these three get the number of passes still to come.
INLINE Trial *next_trial(const World *w, i64 item, int passes_left)
{
    return w->solve.trials + 2 * w->held.owned[item] + (passes_left + 1) % 2;
}

BONDS_KERNEL(collect_members)
{
    if (is_member(w, w->joined.joint_of[item]))
        EACH(k, 6)
            w->joined.member_motions[w->joined.joint_of[item]].of[k] =
                next_trial(w, item, phase)->motion[k];
}

// The load that would take a member from its free motion to that of its piece.
INLINE void load_to_follow(const World *w, const RigidPiece *piece, int joint, double *load)
{
    const Member *member = w->joined.members + joint;
    double change[6];
    member_motion(member->arm, piece->motion, member->faster, change);
    UNROLL EACH(k, 6) change[k] -= w->joined.member_motions[joint].of[k];
    UNROLL EACH(k, 6 + OVERHANG) load[k] = 0;
    add_product(member->held, change, load);
}

// A prescribed motion is that of the first joint, which is then the point of reference.
INLINE void move_as_one(const World *w, RigidPiece *piece)
{
    double lacking[6] = {0}, load[6 + OVERHANG];
    UNROLL EACH(k, 6) piece->motion[k] = w->joined.member_motions[piece->first].of[k];
    piece->motion[0] -= w->joined.members[piece->first].faster;
    if (piece->end == piece->first + 1)
        return;
    EACH_JOINT(joint, piece)
    {
        load_to_follow(w, piece, joint, load);
        load_on_piece(w->joined.members[joint].arm, load, lacking);
    }
    UNROLL EACH(k, 6) lacking[k] = -lacking[k];
    add_product(piece->mobility, lacking, piece->motion);
}

INLINE void solve_strains(const World *w, const Molecule *molecule)
{
    Strain *strains = w->joined.strains;
    EACH_OF(row, molecule->strains)
    {
        double lacking = strains[row].target;
        for (int end = 0; end < 3 && strains[row].pieces[end] >= 0; end++)
            lacking -= dot6(strains[row].levers + 6 * end,
                            w->joined.pieces[strains[row].pieces[end]].motion);
        for (int k = band_start(molecule, row); k < row; k++)
            lacking -= band_row(w, molecule, row)[k] * strains[k].force;
        strains[row].force = lacking;
    }
    for (int row = molecule->strains[1] - 1; row >= molecule->strains[0]; row--) {
        const double *entries = band_row(w, molecule, row);
        Strain *strain = strains + row;
        for (int k = row + 1; k < band_end(molecule, row); k++)
            strain->force -= entries[k] * strains[k].force;
        strain->force *= entries[row];
        for (int end = 0; end < 3 && strain->pieces[end] >= 0; end++)
            UNROLL EACH(k, 6) w->joined.pieces[strain->pieces[end]].motion[k] +=
                strain->force * strain->responses[6 * end + k];
    }
}

// The first member takes the opposite of the others' loads, so that they add up to nothing.
INLINE void find_member_loads(const World *w, const RigidPiece *piece)
{
    double total[6] = {0};
    for (int joint = piece->first + 1; joint < piece->end; joint++) {
        double load[6 + OVERHANG], bonded[3] = {0, 0, 0}, arm[3];
        load_to_follow(w, piece, joint, load);
        add_bond_forces(w, joint, 1, bonded);
        UNROLL EACH(k, 3)
        {
            load[k] -= bonded[k];
            arm[k] = w->joined.members[joint].arm[k] - w->joined.members[piece->first].arm[k];
        }
        UNROLL EACH(k, 6) w->joined.member_loads[joint].of[k] = load[k];
        load_on_piece(arm, load, total);
    }
    UNROLL EACH(k, 6) w->joined.member_loads[piece->first].of[k] = -total[k];
}

BONDS_KERNEL(solve_molecules)
{
    const Molecule *molecule = w->joined.molecules + item;
    EACH_OF(n, molecule->pieces) move_as_one(w, w->joined.pieces + n);
    solve_strains(w, molecule);
    if (!phase)
        EACH_OF(n, molecule->pieces) find_member_loads(w, w->joined.pieces + n);
}

BONDS_KERNEL(return_members)
{
    const i64 joint = w->joined.joint_of[item];
    if (!is_member(w, joint))
        return;
    const Member *member = w->joined.members + joint;
    Trial *next = next_trial(w, item, phase);
    member_motion(member->arm, w->joined.pieces[w->joined.piece_of[joint]].motion, member->faster,
                  next->motion);
    if (!phase)
        next->leak = leak_at(w, w->solve.totals + w->held.owned[item],
                             w->solve.systems[item].returned, next->motion);
}
