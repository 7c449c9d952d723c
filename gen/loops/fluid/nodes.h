// ---- Where a GPU's sweep finds its populations: one node for each thread ----
//
// A pointer for each direction would take as many registers as the populations do.

#include "grid.h"

#if THREAD_PER_NODE

typedef struct {
    real *populations;
    unsigned stride;
    int zero;
    int parts[3][3];  // of the index, for each axis and each step along it
} Streams;

typedef struct {
    int x;
} Piece;

INLINE int count_of(Piece piece) { return 1; }

INLINE Streams node_streams(const World *w, Span span, Piece piece)
{
    const int at[3] = {span.x + piece.x, span.y, span.z};
    Streams streams = {w->fluid.populations, (unsigned)w->fluid.stride,
                       (int)(w->fluid.stride >> 62)};
    UNROLL EACH(axis, 3) UNROLL EACH(k, 3) streams.parts[axis][k] =
        (int)w->grid.index_parts[axis][at[axis] + 1 - k];
    return streams;
}

INLINE real *place_of(const Streams *streams, int i, const int phase)
{
    return streams->populations + (phase ? OPPOSITE[i] : i) * (i64)streams->stride
           + (streams->parts[0][1 + phase * CX[i]] + streams->parts[1][1 + phase * CY[i]]
              + streams->parts[2][1 + phase * CZ[i]]);
}

// The compiler cannot know that this changes nothing. So it finds the addresses, and what
// follows from `words`, again for the stores, and does not keep them in registers.
INLINE void free_registers(Streams *streams, wholes *words)
{
    streams->stride ^= streams->zero;
    UNROLL EACH(axis, 3) UNROLL EACH(k, 3) streams->parts[axis][k] ^= streams->zero;
    UNROLL EACH(k, words ? 4 : 0) words[k] ^= streams->zero;
}

INLINE lanes load_piece(const Streams *streams, Piece piece, int i, const int phase)
{
    return *place_of(streams, i, phase);
}

INLINE void store_piece(const Streams *streams, Piece piece, int i, const int phase, lanes f)
{
    *place_of(streams, i, phase) = f;
}

#endif
