// ---- Filling, checking and reading the fluid ----

#include "grid.h"

KERNEL(fill_fluid)
{
    const Span span = w->spans[item];
    double f[Q];
    const double rate = SHEAR ? w->jump / (double)w->size[1] : 0;
    const double velocity[3] = {w->start_velocity[0] + rate * (span.y + 0.5 - (double)w->size[1] / 2),
                                w->start_velocity[1], w->start_velocity[2]};
    uniform_flow(velocity, w->status->force, f);
    if (SHEAR)
        sheared_part(rate, w->status->even_rate, f);
    EACH(i, Q) {
        real *row = incoming(w, box_frame(w), span.x, span.y, span.z, i, 0);
        EACH(x, span.length) row[x] = (real)f[i];
    }
}

// Reads only the resting population, which is nearly its weight times the density, unless that looks
// wrong. Leaves in status->blown_up one more than the number of a span that has blown up.
KERNEL(check_fluid)
{
    const Span span = w->spans[item];
    const i64 start = node_index(box_frame(w), span.x, span.y, span.z);
    Reading reading = {0, 0};
    EACH(x, span.length) {
        const double rest = w->flags[start + x] ? 0 : (double)w->populations[start + x];
        reading.excess += rest * (1 / WEIGHT[0]);
        if (fabs(rest) < WEIGHT[0] * w->density_tolerance / 2)
            continue;
        if (!(fabs(rest) < BLOWN_UP))
            SET_SHARED(w->status->blown_up, item + 1);
        double f[Q], excess, j[3];
        read_node(w, box_frame(w), span.x + x, span.y, span.z, phase, f);
        moments(f, &excess, j);
        reading.strayed += fabs(excess) > w->density_tolerance;
    }
    w->readings[item] = reading;
}

TEAM_KERNEL(total_readings)
{
    double sums[2] = {0, 0};
    EACH_SHARED(span, w->span_count) sums[0] += w->readings[span].excess, sums[1] += w->readings[span].strayed;
    team_sums(sums, 2);
    if (!TEAM_MEMBER)
        w->status->excess = sums[0], w->status->strayed = sums[1];
}

// The buffer holds the block's nodes in the planes of w->slab, with x fastest. An item is a node.
INLINE void slab_node(const World *w, i64 item, int *at)
{
    const unsigned node = (unsigned)item;  // which divides faster
    const unsigned nx = (unsigned)w->block_size[0], ny = (unsigned)w->block_size[1];
    at[0] = (int)(w->block_start[0] + node % nx);
    at[1] = (int)(w->block_start[1] + node / nx % ny);
    at[2] = (int)(w->slab[0] + node / nx / ny);
}

INLINE int read_slab_node(const World *w, i64 item, int phase, double *f)
{
    int at[3];
    slab_node(w, item, at);
    const int solid = w->flags[node_index(box_frame(w), at[0], at[1], at[2])] & SOLID;
    if (item % (CACHE_LINE / sizeof(real)) == 0)
        EACH(i, Q)
            PREFETCH(incoming(w, box_frame(w), at[0], at[1], at[2], i, phase) + PREFETCH_AHEAD);
    if (solid)
        EACH(i, Q) f[i] = 0;
    else
        read_node(w, box_frame(w), at[0], at[1], at[2], phase, f);
    return solid;
}

KERNEL(export_populations)
{
    read_slab_node(w, item, phase, w->buffer + Q * item);
}

KERNEL(import_populations)
{
    int at[3];
    slab_node(w, item, at);
    write_node(w, box_frame(w), at[0], at[1], at[2], phase, w->buffer + Q * item);
}

// Five numbers a node: the velocity, the excess density, and the solid flags.
KERNEL(export_flow)
{
    double f[Q], j[3], *out = w->buffer + 5 * item;
    const int solid = read_slab_node(w, item, phase, f);
    moments(f, out + 3, j);
    flow_velocity(j, w->status->force, out);
    if (solid)
        out[0] = out[1] = out[2] = 0;
    out[4] = solid;
}

// The benchmark's measure of the memory's bandwidth. The buffer is cut into streams, w->stride
// apart, and an item is 4096 numbers of each. The phase is twice their count, plus 1 to prefetch.
TEAM_KERNEL(stream_buffer)
{
    const int piece = THREAD_PER_NODE ? 1 : CACHE_LINE / sizeof(double);
    EACH_SHARED(k, 4096 / piece) EACH(stream, phase / 2) {
        double *numbers = w->buffer + stream * w->stride + 4096 * item + piece * k;
        if (phase % 2)
            PREFETCH_NEAR(numbers + 4 * piece);
        for (int first = 0; first < piece; first += WIDE)
            store_wide(numbers + first, load_wide(numbers + first) * 0.5 + 1.0);
    }
}
