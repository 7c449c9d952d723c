// ---- The solute's sweep ----

#include "../features/solute/field.h"
#include "bodies/outlines.h"

#define NODES_AHEAD 96  // for prefetching
#define PIECE 16        // nodes, which fill whole vectors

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
    u64 any = 0, eight;
    UNROLL EACH(k, count == 1 ? 7 : 0) any |= flags[at->nodes[k]];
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
    PREFETCH(after[1] + NODES_AHEAD), PREFETCH(after[1] + NODES_AHEAD + PIECE / 2);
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
    PREFETCH(at->flags + at->nodes[6] + x + NODES_AHEAD);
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
            prefetch_stencil(&at, x + NODES_AHEAD);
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
