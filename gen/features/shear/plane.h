// ---- The fluid at the plane of shear ----
//
// Two layers of ghosts lie beyond the box at each end of y. After the sweep they get what the nodes
// at the other end have sent, moved to their frame and interpolated along x.
//
// An item is a row along x. There are four for each z: two at the low end, and two at the high one.

#include "../features/shear/images.h"
#include "bodies/slip.h"
#include "motion/matrices.h"

#define HALF_CROSSING (CROSSING / 2)

HOOK(SHEAR, at_start)
{
    mean_flow(w->status->jump, span.y + 0.5, (double)w->grid.size[1], velocity, gradient);
}

KERNEL(watch_plane)
{
    Status *status = w->status;
    status->has_strayed |= fabs(status->offset - status->offset_seen + status->jump) > LONGEST_LAG;
}

KERNEL(advance_plane)
{
    Status *status = w->status;
    status->offset += w->status->jump;
    if (is_renewing(w))
        status->offset_seen = status->offset;
    status->offset_travel += w->held.travel_axes[0] * w->status->jump;
    if (fabs(status->offset_travel) > 2 * w->held.travel_limit)
        status->stale = 1;
}

INLINE Crossing *crossing_row(const World *w, int z, int layer)
{
    return w->plane.crossings + (4 * (i64)z + layer) * w->grid.size[0];
}

INLINE real *outgoing(const World *w, int x, int y, int z, int i, int phase)
{
    return incoming(w, box_frame(w), x, y, z, OPPOSITE[i], phase);
}

// What a solid node would send, if it were fluid that moved with the surface.
INLINE void stand_in(const World *w, int x, int y, int z, i64 node, double *f)
{
    const Body *body = w->bodies + w->shapes.outlines[w->grid.owners[node]].body;
    const int at[3] = {x, y, z};
    double r[3], velocity[3], slip[3];
    EACH(axis, 3) {
        const double size = (double)w->grid.size[axis],
                     cells = (double)(at[axis] - body->surface.cell[axis]);
        r[axis] =
            cells - (axis != 1) * size * rint(cells / size) + 0.5 - body->surface.fraction[axis];
    }
    rigid_velocity(body->motion, r, velocity);
    if (dot(r, r) > 0) {
        slip_towards(w, &body->surface, r, slip);
        EACH(axis, 3) velocity[axis] += slip[axis];
    }
    uniform_flow(velocity, w->status->force, f);
}

// The block's own nodes, as the ghosts at the other end see them.
SHEAR_KERNEL(pack_plane)
{
    const int layer = (int)(item % 4), z = (int)(w->grid.block_start[2] + item / 4);
    const int y = layer < 2 ? layer : (int)w->grid.size[1] - 4 + layer;
    if (y < w->grid.block_start[1] || y >= w->grid.block_start[1] + w->grid.block_size[1])
        return;
    for (int x = (int)w->grid.block_start[0]; x < w->grid.block_start[0] + w->grid.block_size[0];
         x++) {
        Crossing *crossing = crossing_row(w, z, layer) + x;
        const i64 node = node_index(box_frame(w), x, y, z);
        double f[Q];
        crossing->is_fluid = !(w->grid.flags[node] & SOLID);
        if (!PARTICLES || crossing->is_fluid)
            UNROLL EACH(i, Q) f[i] = *outgoing(w, x, y, z, i, phase);
        else
            stand_in(w, x, y, z, node, f);
        cross_plane(f, w->status->force, layer < 2 ? w->status->jump : -w->status->jump,
                    crossing->f);
    }
}

// The two nodes of a row from which to interpolate at x + `share`, and the second one's weight.
// Beside a particle only the fluid one counts. To extrapolate would be unstable in a thin gap.
INLINE double choose_sources(const Crossing *row, int size, int x, double share,
                             const Crossing **sources)
{
    EACH(k, 2) sources[k] = row + (x + k) % size;
    return sources[0]->is_fluid == sources[1]->is_fluid ? share : sources[1]->is_fluid;
}

typedef struct {
    int z, y, layer, inward;  // `inward` is 1 at the low end, and -1 at the high one
    int is_stored, is_first;
} GhostRow;

INLINE GhostRow ghost_row(const World *w, i64 item)
{
    GhostRow row;
    row.layer = (int)(item % 4);
    row.z = (int)into_box(w, 2, w->grid.stored_start[2] + item / 4);
    row.y = row.layer < 2 ? (int)w->grid.size[1] + row.layer : row.layer - 4;
    row.inward = row.layer < 2 ? -1 : 1;
    row.is_stored = w->grid.index_parts[1][row.y] >= 0;
    row.is_first = row.layer == 0 || row.layer == 3;
    return row;
}

// Whether a link runs from this ghost to a node of the box that has none of these flags.
INLINE int is_open_inward(const World *w, GhostRow row, int x, int i, int closing)
{
    const i64 end = node_index(box_frame(w), x + CX[i], row.y + CY[i], row.z + CZ[i]);
    return row.is_first && end >= 0 && !(w->grid.flags[end] & closing);
}

#define EACH_FLUID_GHOST(x, row) \
    for (int k_ = 0, x; x = (int)into_box(w, 0, w->grid.stored_start[0] + k_), \
             row.is_stored && k_ < w->grid.stored_size[0]; \
         k_++) \
        if (!(w->grid.flags[node_index(box_frame(w), x, row.y, row.z)] & SOLID))

SHEAR_KERNEL(fill_ghosts)
{
    const GhostRow row = ghost_row(w, item);
    const double shift = slid(w, row.inward), whole = floor(shift);
    const int size = (int)w->grid.size[0], ahead = (int)into_box(w, 0, (i64)whole);
    PlaneSums sums = {{0}};
    EACH_FLUID_GHOST(x, row) {
        const Crossing *sources[2];
        const double share = choose_sources(crossing_row(w, row.z, row.layer), size, x + ahead,
                                            shift - whole, sources);
        UNROLL EACH(n, CROSSING)
        {
            const int i = CROSSING_DIRECTIONS[n / HALF_CROSSING][n % HALF_CROSSING];
            const int is_inward = CY[i] == row.inward;
            if (!(is_inward || row.is_first)
                || node_index(box_frame(w), x + phase * CX[i], row.y + phase * CY[i],
                              row.z + phase * CZ[i])
                       < 0)
                continue;
            const real value =
                (real)(sources[0]->f[n] + share * (sources[1]->f[n] - sources[0]->f[n]));
            *outgoing(w, x, row.y, row.z, i, phase) = value;
            if (is_inward && is_open_inward(w, row, x, i, SOLID | GHOST))
                add_open_link(
                    WEIGHT[i], VELOCITY[i], value,
                    *outgoing(w, x + CX[i], row.y + CY[i], row.z + CZ[i], OPPOSITE[i], phase),
                    sums.gained, &sums.risen, sums.weights);
        }
    }
    w->plane.plane_sums[item] = sums;
}

INLINE PlaneSums *plane_total(const World *w)
{
    return w->plane.plane_sums + 4 * w->grid.stored_size[2];
}

SHEAR_KERNEL(total_plane)
{
    double *total = (double *)plane_total(w);
    EACH(k, (int)(sizeof(PlaneSums) / sizeof(double))) {
        total[k] = 0;
        for (const PlaneSums *sums = w->plane.plane_sums; sums < plane_total(w); sums++)
            total[k] += ((const double *)sums)[k];
    }
}

// Interpolation beside a particle gains or loses a little. This finds what to take from the open
// links, so that the plane creates no mass, and only the momentum of the mass that changes frame.
SHEAR_KERNEL(balance_plane)
{
    PlaneSums total = *plane_total(w);
    double supplied, matrix[36] = {0};
    plane_supply(w->status->jump, total.risen, &supplied);
    EACH(k, 16) matrix[6 * (k / 4) + k % 4] = total.weights[k];
    matrix[28] = matrix[35] = 1;
    invert(matrix);
    total.gained[1] -= supplied;
    w->status->supplied[0] += supplied;
    EACH(k, 4)
        w->status->correction[k] =
            dot(matrix + 6 * k, total.gained) + matrix[6 * k + 3] * total.gained[3];
}

SHEAR_KERNEL(mend_plane)
{
    const GhostRow row = ghost_row(w, item);
    if (row.is_first)
        EACH_FLUID_GHOST(x, row) UNROLL EACH(n, HALF_CROSSING)
            {
                const int i = CROSSING_DIRECTIONS[row.inward > 0][n];
                double share;
                plane_share(WEIGHT[i], VELOCITY[i], w->status->correction, &share);
                // Also towards another rank's node, through which one of this rank's links may read
                // it.
                if (is_open_inward(w, row, x, i, SOLID))
                    *outgoing(w, x, row.y, row.z, i, phase) -= (real)share;
            }
}
