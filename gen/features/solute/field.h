// ---- The solute on the nodes ----
//
// In place of a phase, the kernels of a substep get the number of the copy that it starts from.

#include "../features/probes/velocities.h"
#include "bodies/outlines.h"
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

#define FACES 6           // the first directions after the resting one
#define PREFETCH_ROWS 96  // nodes ahead
#define PIECE 16          // nodes, which fill whole vectors

INLINE int faces_particle(u8 flag) { return (flag & SOLID) == PARTICLE; }

// The nodes of the rows in solute_row, and what is the same for all of them.
typedef struct {
    i64 nodes[7];
    const u8 *flags;
    double *from, *to, *spilled, diffusivity, decay, background, level, dt;
    float *flows[3];
} Stencil;

INLINE void place_stencil(const World *w, int x, int y, int z, Stencil *stencil)
{
    UNROLL EACH(k, 7)
    {
        const int axis = (k + 1) / 2 - 1, step = k % 2 ? -1 : 1;
        stencil->nodes[k] = node_index(box_frame(w), x + step * (axis == 0), y + step * (axis == 1),
                                       z + step * (axis == 2));
    }
}

INLINE void sweep_nodes(const Stencil *at, int first, const int count)
{
    double *c[7], *after[2] = {at->to + at->nodes[0] + first, at->spilled + at->nodes[0] + first};
    float *u[9];
    UNROLL EACH(k, 7) c[k] = at->from + at->nodes[k] + first;
    UNROLL EACH(k, 9) u[k] = k < 6 ? at->flows[k / 2] + at->nodes[k + 1] + first
                                   : at->flows[k - 6] + at->nodes[0] + first;
    const u8 *flags = at->flags + first;
    u64 any = count == 1 ? SOLID : 0, eight;
    UNROLL EACH(k, 7 * (count / 8)) memcpy(&eight, flags + at->nodes[k % 7] + k / 7 * 8, 8),
        any |= eight;
    if (!(any & 0x0101010101010101ull * (SOLID | BEYOND))) {
        open_solute_row(count, c, u, after, at->diffusivity, at->decay, at->background, at->level,
                        at->dt);
        return;
    }
    int words[PIECE], *closed = words;
    INDEPENDENT for (int x = 0; x < count; x++)
    {
        u8 bits = 0, faces = 0;
        UNROLL EACH(k, 7)
        {
            bits |= flags[at->nodes[k] + x] & (SOLID | BEYOND) ? 1 << k : 0;
            faces += faces_particle(flags[at->nodes[k] + x]);
        }
        words[x] = bits | faces << 8;
    }
    PREFETCH(after[1] + PREFETCH_ROWS), PREFETCH(after[1] + PREFETCH_ROWS + PIECE / 2);
    solute_row(count, c, u, after, &closed, at->diffusivity, at->decay, at->background, at->level,
               at->dt);
}

// The rows that no span before has read.
INLINE void prefetch_stencil(const Stencil *at, int x)
{
    UNROLL EACH(half, 2)
    {
        PREFETCH(at->from + at->nodes[6] + x + half * PIECE / 2);
        PREFETCH(at->to + at->nodes[0] + x + half * PIECE / 2);
    }
    UNROLL EACH(axis, 3) PREFETCH(at->flows[axis] + at->nodes[axis ? 2 + 2 * axis : 0] + x);
    PREFETCH(at->flags + at->nodes[6] + x + PREFETCH_ROWS);
}

// The nodes of a span from `begin` up to `end`. One at an end that wraps is mended afterwards.
VECTORISED void sweep_span(const World *w, Span span, int begin, int end, int copy)
{
    Stencil at = {{0},
                  w->grid.flags,
                  solute_copy(w, copy),
                  solute_copy(w, !copy),
                  w->solute.spilled,
                  w->solute.diffusivity,
                  w->solute.decay,
                  w->solute.background,
                  w->status->level,
                  substep(w),
                  {flow_along(w, 0), flow_along(w, 1), flow_along(w, 2)}};
    const i64 *parts = w->grid.index_parts[0] + span.x, *sides = w->grid.stored_size;
    int low = begin + (parts[begin - 1] != parts[begin] - 1),
        high = end - (parts[end] != parts[end - 1] + 1);
    place_stencil(w, span.x, span.y, span.z, &at);
    at.nodes[1] = at.nodes[0] - 1, at.nodes[2] = at.nodes[0] + 1;
    const int first = at.nodes[0] ? begin : low,
              last = at.nodes[0] + end < sides[0] * sides[1] * sides[2] ? end : high;
    if (THREAD_PER_NODE || last - first < PIECE)
        low = high = end;
    else  // the last piece overlaps the one before, whose nodes get the same again
        for (int x = first; x < last; x += PIECE) {
            prefetch_stencil(&at, x + PREFETCH_ROWS);
            sweep_nodes(&at, lesser(x, last - PIECE), PIECE);
        }
    for (int x = skip(begin, low, high); x < end; x = skip(x + 1, low, high)) {
        place_stencil(w, span.x + x, span.y, span.z, &at);
        sweep_nodes(&at, 0, 1);
    }
}

// The items are those of the fluid's sweep.
SOLUTE_KERNEL(sweep_solute)
{
    const i64 per_span = THREAD_PER_NODE ? w->grid.block_size[0] : 1;
    const Span span = w->fluid.spans[item / per_span];
    const int own = (int)(item % per_span);
    if (own < span.length)
        sweep_span(w, span, own, THREAD_PER_NODE ? own + 1 : span.length, phase);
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
