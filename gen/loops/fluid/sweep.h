// ---- The sweep: collide and stream ----
//
// Nodes inside particles are swept too. That is cheaper than skipping them, and nothing reads them.

#include "grid.h"
#include "random.h"

#define PREFETCH_AHEAD (256 / (int)sizeof(real))

// A span's populations, and the constants of its collision.
typedef struct {
    real *start[Q];
    i64 before, beyond;  // the nodes beside either end, which lie elsewhere in a row that wraps
    real even_rate, odd_rate, force[3], noise[2];
    const World *w;
    Span span;
} Streams;

// A vector's worth of a span's nodes, from x on. Only those at its ends can be short, or wrap.
typedef struct {
    i64 x;
    int count, wraps_left, wraps_right;
    int is_whole;  // known when compiling: masks, which are slow on AMD, are then used only to wrap
} Piece;

INLINE Piece whole_piece(i64 x, int wraps_left, int wraps_right)
{
    const Piece piece = {x, LANES, wraps_left, wraps_right, 1};
    return piece;
}

INLINE Streams span_streams(const World *w, Span span, const int phase)
{
    const Frame frame = box_frame(w);
    const i64 start = frame.x[span.x];
    Streams streams;
    UNROLL EACH(i, Q) streams.start[i] = slots(w, i, phase) + start + frame.y[span.y - phase * CY[i]]
                                         + frame.z[span.z - phase * CZ[i]];
    streams.before = frame.x[span.x - 1] - start;
    streams.beyond = frame.x[span.x + span.length] - start;
    streams.even_rate = (real)w->status->even_rate;
    streams.odd_rate = (real)w->status->odd_rate;
    UNROLL EACH(k, 3) streams.force[k] = (real)w->status->force[k];
    UNROLL EACH(k, 2) streams.noise[k] = (real)w->status->noise[k];
    streams.w = w;
    streams.span = span;
    return streams;
}

// Where a piece has one population: its lanes from `begin` up to `end` lie side by side at `row`.
// The lane below those, or above them, has wrapped to `wrapped`.
typedef struct {
    real *row, *wrapped;
    int begin, end, is_plain;
} Place;

INLINE Place place_of(const Streams *streams, Piece piece, int i, const int phase)
{
    real *start = streams->start[i];
    const int shift = -phase * CX[i];
    const int left = shift < 0 && piece.wraps_left, right = shift > 0 && piece.wraps_right;
    const int end = piece.count - right;
    const Place place = {start + piece.x + shift,
                         start + (shift < 0 ? streams->before : streams->beyond - end), left, end,
                         piece.is_whole && !left && !right};
    return place;
}

INLINE lanes load_piece(const Streams *streams, Piece piece, int i, const int phase)
{
    const Place at = place_of(streams, piece, i, phase);
    if (at.is_plain)
        return load_all(at.row);
    const lanes zeros = {0}, f = load_some(zeros, at.row, at.begin, at.end);
    if (at.begin)
        return load_some(f, at.wrapped, 0, 1);
    return at.end < piece.count ? load_some(f, at.wrapped, at.end, piece.count) : f;
}

INLINE void store_piece(const Streams *streams, Piece piece, int i, const int phase, lanes f)
{
    const Place at = place_of(streams, piece, i, phase);
    if (at.is_plain)
        store_all(at.row, f);
    else
        store_some(at.row, f, at.begin, at.end);
    if (at.begin)
        store_some(at.wrapped, f, 0, 1);
    if (at.end < piece.count)
        store_some(at.wrapped, f, at.end, piece.count);
    // In one burst, or ahead of the loads, the prefetches would hold up the arithmetic.
    PREFETCH_NEAR(streams->start[i] + piece.x + PREFETCH_AHEAD);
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
INLINE void sweep_piece(const Streams *streams, Piece piece, const int phase)
{
    const real even_rate = streams->even_rate, odd_rate = streams->odd_rate;
    lanes f[Q], u[3], source[3], isotropic, rest, after[2], draws[Q];
    if (THERMAL)
        draw_for_nodes(streams->w, streams->span.x + piece.x, streams->span.y, streams->span.z, draws);
    UNROLL EACH(i, Q) f[i] = load_piece(streams, piece, i, phase);
    start_collision(f, even_rate, odd_rate, streams->force, u, source, &isotropic, &rest);
    if (THERMAL)
        start_noise(draws, streams->noise, even_rate, source, isotropic, rest, source, &isotropic, &rest);
    store_piece(streams, piece, 0, phase, rest);
    UNROLL for (int i = 1; i < Q; i += 2) {
        collide_pair(f + i, along_direction(i, u), along_direction(i, source), isotropic,
                     (real)WEIGHT[i], even_rate, odd_rate, after);
        if (THERMAL)
            shake_pair(after, draws + i, streams->noise, (real)sqrt(WEIGHT[i]), after);
        store_piece(streams, piece, i, phase, after[1]);
        store_piece(streams, piece, i + 1, phase, after[0]);
    }
}

// Each call of sweep_piece is a copy, which the compiler rids of the other cases.
INLINE void sweep_nodes(const World *w, Span span, int from, int to, const int phase)
{
    const Streams streams = span_streams(w, span, phase);
    const int wraps_left = phase && from == 0 && streams.before != -1;
    const int wraps_right = phase && to == span.length && streams.beyond != span.length;
    const int is_short = THREAD_PER_NODE || to - from <= LANES;
    i64 x = from;
    if (!is_short) {
        for (x += wraps_left * LANES; x + LANES + wraps_right <= to; x += LANES)
            sweep_piece(&streams, whole_piece(x, 0, 0), phase);
        if (wraps_right && x + LANES == to) {
            sweep_piece(&streams, whole_piece(x, 0, 1), phase);
            x = to;
        }
    }
    const Piece remainder = {x, (int)(to - x), wraps_left && is_short, wraps_right, 0};
    if (remainder.count > 0)
        sweep_piece(&streams, remainder, phase);
    // The first piece comes last, when the far end that it wraps to is in the cache.
    if (wraps_left && !is_short)
        sweep_piece(&streams, whole_piece(0, 1, 0), phase);
}

// An item is a span on a CPU, and one node of a span on a GPU.
SWEEP_KERNEL(sweep)
{
#if THREAD_PER_NODE
    const Span span = w->spans[item / w->block_size[0]];
    const int from = (int)(item % w->block_size[0]), to = lesser(from + 1, span.length);
#else
    const Span span = w->spans[item];
    const int from = 0, to = span.length;
#endif
    if (phase)
        sweep_nodes(w, span, from, to, 1);
    else
        sweep_nodes(w, span, from, to, 0);
}
