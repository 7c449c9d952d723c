// ---- The solute on the nodes ----
//
// In place of a phase, the kernels of a substep get the number of the copy that it starts from.

#include "../features/probes/velocities.h"
#include "fluid/corners.h"
#include "fluid/fields.h"

#define SOLUTE_KERNEL(name) OPTIONAL(SOLUTE, name)

INLINE double *solute_copy(const World *w, int copy)
{
    return w->solute.concentrations + copy * w->solute.solute_stride;
}
INLINE double *solute_in_phase(const World *w, int phase)
{
    return solute_copy(w, phase & (int)w->solute.substeps);
}
INLINE double substep(const World *w) { return 1 / (double)w->solute.substeps; }

#define RUN_LENGTH (THREAD_PER_NODE ? 1 : 256)
#define WHOLE_VECTORS 16  // nodes

// A loop over bytes and doubles together would need more registers than there are.
VECTORISED void find_closed(int count, u8 *const *rows, int *closed)
{
    const u8 *flags[7];
    UNROLL EACH(k, 7) flags[k] = rows[k];
    INDEPENDENT for (int x = 0; x < count; x++)
    {
        u8 bits = 0;
        UNROLL EACH(k, 7) bits |= flags[k][x] & (SOLID | BEYOND) ? 1 << k : 0;
        closed[x] = bits;
    }
}

INLINE void sweep_run(const World *w, int x, int y, int z, int count, int copy)
{
    double *c[7], *after;
    float *u[9];
    u8 *flags[7];
    UNROLL EACH(k, 7)
    {
        const int axis = (k + 1) / 2 - 1, step = k % 2 ? -1 : 1;
        const i64 node = node_index(box_frame(w), x + step * (axis == 0), y + step * (axis == 1),
                                    z + step * (axis == 2));
        c[k] = solute_copy(w, copy) + node, flags[k] = w->grid.flags + node;
        if (k)
            u[k - 1] = flow_along(w, axis) + node;
        else {
            after = solute_copy(w, !copy) + node;
            UNROLL EACH(n, 3) u[6 + n] = flow_along(w, n) + node;
        }
    }
    int bits[RUN_LENGTH], *closed = bits;
    find_closed(count, flags, closed);
    solute_row(count, c, &closed, u, &after, w->solute.diffusivity, w->solute.decay,
               w->solute.background, w->status->level, substep(w));
}

// The items are those of the fluid's sweep. An end of a span that wraps is a run of its own.
SOLUTE_KERNEL(sweep_solute)
{
    const i64 per_span = THREAD_PER_NODE ? w->grid.block_size[0] : 1;
    const Span span = w->fluid.spans[item / per_span];
    const int length = span.length, own = (int)(item % per_span);
    if (THREAD_PER_NODE) {
        if (own < length)
            sweep_run(w, span.x + own, span.y, span.z, 1, phase);
        return;
    }
    const i64 *parts = w->grid.index_parts[0] + span.x;
    const int first = parts[-1] != parts[0] - 1;
    const int ends[4] = {0, first,
                         greater(first, length - (parts[length] != parts[length - 1] + 1)), length};
    // The last few nodes share a vector with some that are done, which get the same again.
    EACH(k, 3)
        for (int x = ends[k], count; x < ends[k + 1]; x += count) {
            if (ends[k + 1] - x < WHOLE_VECTORS)
                x = greater(ends[k], ends[k + 1] - WHOLE_VECTORS);
            count = lesser(ends[k + 1] - x, RUN_LENGTH);
            count -= count > WHOLE_VECTORS ? count % WHOLE_VECTORS : 0;
            sweep_run(w, span.x + x, span.y, span.z, count, phase);
        }
}

SOLUTE_KERNEL(feed_from_walls)
{
    const WallNode wall = w->solute.wall_nodes[item];
    double *c = solute_copy(w, !phase) + wall.node;
    if (!(w->grid.flags[wall.node] & SOLID))
        held_at_wall(*c, wall.sink, wall.source, substep(w), c);
}

// Each of these three does its work every few steps, or if the phase has 2 added.
INLINE int renews_level(const World *w, int phase)
{
    return phase > 1 || w->status->step % LEVEL_EVERY == 0;
}

SOLUTE_KERNEL(sum_solute)
{
    const Span span = w->fluid.spans[item];
    const i64 start = node_index(box_frame(w), span.x, span.y, span.z);
    double sum = 0, count = 0;
    if (!renews_level(w, phase))
        return;
    const double *c = solute_in_phase(w, phase % 2) + start;
    EACH(x, span.length)
        if (!(w->grid.flags[start + x] & SOLID))
            sum += fabs(c[x]) < SOLUTE_BLOWN_UP ? c[x] : SOLUTE_BLOWN_UP * SOLUTE_BLOWN_UP, count++;
    w->solute.span_sums[2 * item] = sum, w->solute.span_sums[2 * item + 1] = count;
}

TEAM_KERNEL(total_solute)
{
    double sums[2] = {0, 0};
    if (SOLUTE && renews_level(w, phase))
        EACH_SHARED(span, w->fluid.span_count)
            EACH(k, 2) sums[k] += w->solute.span_sums[2 * span + k];
    team_sums(sums, 2);
    if (!TEAM_MEMBER)
        EACH(k, 2) w->status->solute_sums[k] = sums[k];
}

SOLUTE_KERNEL(renew_level)
{
    if (renews_level(w, phase))
        w->status->level = w->status->solute_sums[0] / fmax(w->status->solute_sums[1], 1.0);
}

SOLUTE_KERNEL(export_concentrations)
{
    EACH_SLAB_NODE(x, y, z, place)
    {
        const i64 node = node_index(box_frame(w), (int)x, (int)y, (int)z);
        w->fluid.buffer[place] = w->grid.flags[node] & SOLID ? 0 : solute_in_phase(w, phase)[node];
    }
}

SOLUTE_KERNEL(import_concentrations)
{
    EACH_SLAB_NODE(x, y, z, place)
    solute_in_phase(w, phase)[node_index(box_frame(w), (int)x, (int)y, (int)z)] =
        w->fluid.buffer[place];
}

// An item has a point in the buffer, and adds this rank's weighted sum and weights after it.
SOLUTE_KERNEL(sample_solute)
{
    double *point = w->fluid.buffer + 5 * item;
    EACH(k, 8) {
        int at[3];
        const double weight = corner_of(point, k, at) + 1e-12;
        const i64 node = node_index(box_frame(w), at[0], at[1], at[2]);
        if (node >= 0 && !(w->grid.flags[node] & (SOLID | GHOST)))
            point[3] += weight * solute_in_phase(w, phase)[node], point[4] += weight;
    }
}
