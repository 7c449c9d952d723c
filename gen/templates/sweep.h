// ---- The sweep: collide and stream ----
//
// Nodes inside particles are swept too. That is cheaper than skipping them, and nothing reads them.

#define PREFETCH_AHEAD (256 / (int)sizeof(real))

INLINE void sweep_nodes(const World *w, Span span, int from, int to, const int phase)
{
    const Frame frame = box_frame(w);
    const Status *status = w->status;
    const real even_rate = (real)status->even_rate, odd_rate = (real)status->odd_rate;
    const real force[3] = {(real)status->force[0], (real)status->force[1], (real)status->force[2]};

    // Where the box wraps, the node beyond either end of the span lies elsewhere in the row.
    const i64 start = frame.x[span.x];
    const i64 before = frame.x[span.x - 1] - start, beyond = frame.x[span.x + span.length] - start;
    real *row[Q];
    UNROLL EACH(i, Q) row[i] = slots(w, i, phase) + start + frame.y[span.y - phase * CY[i]]
                               + frame.z[span.z - phase * CZ[i]];

    for (int x = from; x < to; x += LANES) {
        const int count = lesser(LANES, to - x);
        const int wraps_left = phase && x == 0 && before != -1;
        const int wraps_right = phase && x + count == span.length && beyond != span.length;
        const int whole = count == LANES && !wraps_left && !wraps_right;
        lanes f[Q], after[Q];

        if (whole) {
            UNROLL EACH(i, Q) f[i] = load_all(row[i] + x - phase * CX[i]);
        } else {
            UNROLL EACH(i, Q) {
                const int shift = -phase * CX[i];
                const int begin = shift < 0 && wraps_left, end = count - (shift > 0 && wraps_right);
                const lanes zeros = {0};
                f[i] = load_some(zeros, row[i] + x + shift, begin, end);
                if (shift < 0 && wraps_left)
                    f[i] = load_some(f[i], row[i] + before, 0, 1);
                if (shift > 0 && wraps_right)
                    f[i] = load_some(f[i], row[i] + beyond - end, end, count);
            }
        }

        // In one burst, or ahead of the loads, the prefetches would hold up the arithmetic.
        UNROLL EACH(i, Q) if (i % 2) PREFETCH_NEAR(row[i] + x + PREFETCH_AHEAD);
        collide(f, even_rate, odd_rate, force, after);
        UNROLL EACH(i, Q) if (i % 2 == 0) PREFETCH_NEAR(row[i] + x + PREFETCH_AHEAD);

        if (whole) {
            UNROLL EACH(i, Q) store_all(row[i] + x - phase * CX[i], after[OPPOSITE[i]]);
        } else {
            UNROLL EACH(i, Q) {
                const int shift = -phase * CX[i];
                const int begin = shift < 0 && wraps_left, end = count - (shift > 0 && wraps_right);
                store_some(row[i] + x + shift, after[OPPOSITE[i]], begin, end);
                if (shift < 0 && wraps_left)
                    store_some(row[i] + before, after[OPPOSITE[i]], 0, 1);
                if (shift > 0 && wraps_right)
                    store_some(row[i] + beyond - end, after[OPPOSITE[i]], end, count);
            }
        }
    }
}

// An item is a span on a CPU, and one node of a span on a GPU.
KERNEL(sweep, EVENLY)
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
