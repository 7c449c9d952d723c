// ---- Where a CPU's sweep finds its populations: along a span, a vector at a time ----

#include "grid.h"

#if !THREAD_PER_NODE

typedef struct {
    real *start[Q];
    i64 before, beyond;  // the nodes beside either end, which lie elsewhere in a row that wraps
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

INLINE int count_of(Piece piece) { return piece.count; }

INLINE Streams span_streams(const World *w, Span span, const int phase)
{
    const Frame frame = box_frame(w);
    const i64 start = frame.x[span.x];
    Streams streams;
    UNROLL EACH(i, Q) streams.start[i] = slots(w, i, phase) + start
                                         + frame.y[span.y - phase * CY[i]]
                                         + frame.z[span.z - phase * CZ[i]];
    streams.before = frame.x[span.x - 1] - start;
    streams.beyond = frame.x[span.x + span.length] - start;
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

INLINE void free_registers(Streams *streams, wholes *words) {}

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

#endif
