// ---- The sweep: collide and stream ----
//
// Nodes inside particles are swept too. That is cheaper than skipping them, and nothing reads them.

#include "fluid/nodes.h"
#include "fluid/pieces.h"

INLINE Collision collision_along(const World *w, Span span, int steps_ahead)
{
    const Status *status = w->status;
    Collision by = {(real)status->even_rate,
                    (real)status->odd_rate,
                    (real)w->fluid.viscosity,
                    (real)w->fluid.magic,
                    {(real)status->force[0], (real)status->force[1], (real)status->force[2]},
                    {0},
                    w,
                    span,
                    (u64)status->step + steps_ahead,
                    node_index(box_frame(w), span.x, span.y, span.z)};
    before_span(w, by.sizes);
    return by;
}

// c·v, without the products with zero, which a compiler may not drop.
INLINE lanes along_direction(int i, const lanes *v)
{
    const int c[3] = {CX[i], CY[i], CZ[i]}, first = c[0] ? 0 : c[1] ? 1 : 2;
    lanes sum = (real)c[first] * v[first];
    UNROLL EACH(k, 3) if (k > first && c[k]) sum += (real)c[k] * v[k];
    return sum;
}

// Each pair is stored as soon as it is known, since AVX2 has too few registers for a whole node.
INLINE void sweep_piece(const Collision *by, Streams *streams, Piece piece, const int phase)
{
    const rate none = {0};
    rate rates[2] = {by->even_rate - none, by->odd_rate - none};
    lanes f[Q], u[3], source[3], isotropic, rest, after[2];
    Gain gain;
    before_collision(by, by->span.x + piece.x, &gain);
    UNROLL EACH(i, Q) f[i] = load_piece(streams, piece, i, phase);
    const i64 node = by->first + piece.x;
    at_rates(by, node, count_of(piece), f, rates);
    const rate even_rate = rates[0], odd_rate = rates[1];
    start_collision(f, even_rate, odd_rate, by->force, u, source, &isotropic, &rest);
    at_velocity(by, node, count_of(piece), u);
#if !IN_PAIRS
    const lanes zeros[2] = {0};
    lanes collided[Q];
    collide(f, by->viscosity, by->magic, by->force, collided);
    rest = collided[0], isotropic = source[0] = source[1] = source[2] = zeros[0];
#endif
    if (USES_before_collision) {
        UNROLL EACH(k, 3) source[k] += gain.source[k];
        isotropic += gain.isotropic, rest += gain.rest;
    }
    free_registers(streams, USES_before_collision ? gain.words : 0);
    store_piece(streams, piece, 0, phase, rest);
    UNROLL for (int i = 1; i < Q; i += 2)
    {
#if IN_PAIRS
        collide_pair(f + i, along_direction(i, u), along_direction(i, source), isotropic,
                     (real)WEIGHT[i], even_rate, odd_rate, after);
#else
        // The pair of an empty node has just the gain.
        collide_pair(zeros, zeros[0], along_direction(i, source), isotropic, (real)WEIGHT[i],
                     even_rate, odd_rate, after);
        UNROLL EACH(k, 2) after[k] =
            USES_before_collision ? after[k] + collided[i + k] : collided[i + k];
#endif
        after_pair(by, &gain, i, after);
        store_piece(streams, piece, i, phase, after[1]);
        store_piece(streams, piece, i + 1, phase, after[0]);
    }
}

#if THREAD_PER_NODE

INLINE void sweep_item_in(const World *w, i64 item, int steps_ahead, const int phase)
{
    const Span span = w->fluid.spans[item / w->grid.block_size[0]];
    const Piece piece = {(int)(item % w->grid.block_size[0])};
    if (piece.x >= span.length)
        return;
    const Collision by = collision_along(w, span, steps_ahead);
    Streams streams = node_streams(w, span, piece);
    sweep_piece(&by, &streams, piece, phase);
}

#else

// Each call of sweep_piece is a copy, which the compiler rids of the other cases.
INLINE void sweep_item_in(const World *w, i64 item, int steps_ahead, const int phase)
{
    const Span span = w->fluid.spans[item];
    const Collision by = collision_along(w, span, steps_ahead);
    Streams streams = span_streams(w, span, phase);
    const int wraps_left = phase && streams.before != -1;
    const int wraps_right = phase && streams.beyond != span.length;
    const int is_short = span.length <= LANES;
    i64 x = 0;
    if (!is_short) {
        for (x += wraps_left * LANES; x + LANES + wraps_right <= span.length; x += LANES)
            sweep_piece(&by, &streams, whole_piece(x, 0, 0), phase);
        if (wraps_right && x + LANES == span.length) {
            sweep_piece(&by, &streams, whole_piece(x, 0, 1), phase);
            x = span.length;
        }
    }
    const Piece remainder = {x, (int)(span.length - x), wraps_left && is_short, wraps_right, 0};
    if (remainder.count > 0)
        sweep_piece(&by, &streams, remainder, phase);
    // The first piece comes last, when the far end that it wraps to is in the cache.
    if (wraps_left && !is_short)
        sweep_piece(&by, &streams, whole_piece(0, 1, 0), phase);
}

#endif

// An item is a span on a CPU, and one node of a span on a GPU.
#if THREAD_PER_NODE
INLINE
#else
APART
#endif
void sweep_one(const World *w, i64 item, int steps_ahead, int phase)
{
    if (phase ^ steps_ahead)
        sweep_item_in(w, item, steps_ahead, 1);
    else
        sweep_item_in(w, item, steps_ahead, 0);
}

SWEEP_KERNEL(sweep) { sweep_one(w, item, 0, phase); }

// In a leap, the rows far from any body are swept a second time while they are in the cache.
KERNEL(sweep_tiles)
{
    for (int k = w->fluid.tiles[item]; !THREAD_PER_NODE && k < w->fluid.tiles[item + 1]; k++)
        sweep_one(w, w->fluid.visits[k] / 2, w->fluid.visits[k] % 2, phase);
}
