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

#define FACES 6  // the first directions after the resting one

INLINE int faces_particle(u8 flag) { return (flag & SOLID) == PARTICLE; }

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
