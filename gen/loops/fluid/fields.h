// ---- Filling, checking and reading the fluid ----

#include "grid.h"

KERNEL(fill_fluid)
{
    const Span span = w->fluid.spans[item];
    double velocity[3] = {w->fluid.start_velocity[0], w->fluid.start_velocity[1],
                          w->fluid.start_velocity[2]},
           rate = 0;
    at_start(w, span, velocity, &rate);
    real *f[Q];
    EACH(i, Q) f[i] = incoming(w, box_frame(w), span.x, span.y, span.z, i, 0);
    fill_row(span.length, f, velocity, w->status->force, rate, w->status->even_rate);
}

// Reads only the resting population, which is nearly its weight times the density, unless that
// looks wrong. Leaves in status->blown_up one more than the number of a span that has blown up.
KERNEL(check_fluid)
{
    const Span span = w->fluid.spans[item];
    const i64 start = node_index(box_frame(w), span.x, span.y, span.z);
    Reading reading = {0, 0};
    EACH(x, span.length) {
        const double rest =
            w->grid.flags[start + x] & SOLID ? 0 : (double)w->fluid.populations[start + x];
        reading.excess += rest * (1 / WEIGHT[0]);
        if (fabs(rest) < WEIGHT[0] * w->fluid.density_tolerance / 2)
            continue;
        if (!(fabs(rest) < BLOWN_UP))
            SET_SHARED(w->status->blown_up, item + 1);
        double f[Q], excess, j[3];
        read_node(w, box_frame(w), span.x + x, span.y, span.z, phase, f);
        moments(f, &excess, j);
        reading.strayed += fabs(excess) > w->fluid.density_tolerance;
    }
    w->fluid.readings[item] = reading;
}

TEAM_KERNEL(total_readings)
{
    double sums[2] = {0, 0};
    EACH_SHARED(span, w->fluid.span_count)
        sums[0] += w->fluid.readings[span].excess, sums[1] += w->fluid.readings[span].strayed;
    team_sums(sums, 2);
    if (!TEAM_MEMBER)
        w->status->excess = sums[0], w->status->strayed = sums[1];
}

// The buffer holds the block's nodes in the planes of w->fluid.slab, with x fastest. An item is a
// row on a CPU, and a node on a GPU. Each end of a row is a run of its own, since its neighbours
// may wrap.
typedef struct {
    real *f[Q];
    const u8 *flags;
    i64 first;  // in the buffer
    int count;
} Run;

INLINE Run slab_run(const World *w, i64 item, int part, int phase)
{
    const int nx = (int)w->grid.block_size[0], ny = (int)w->grid.block_size[1];
    const int ends[4] = {0, 1, greater(nx - 1, 1), nx},
              row = (int)(THREAD_PER_NODE ? item / nx : item);
    const int begin = THREAD_PER_NODE ? (int)(item % nx) : ends[part],
              x = (int)w->grid.block_start[0] + begin;
    const int y = (int)w->grid.block_start[1] + row % ny, z = (int)w->fluid.slab[0] + row / ny;
    Run run = {{0},
               w->grid.flags + node_index(box_frame(w), x, y, z),
               (i64)row * nx + begin,
               THREAD_PER_NODE ? 1 : ends[part + 1] - begin};
    UNROLL EACH(i, Q) run.f[i] = incoming(w, box_frame(w), x, y, z, i, phase);
    return run;
}

// The same items, node by node. `place` counts the buffer's nodes.
#define EACH_SLAB_NODE(x, y, z, place) \
    for (i64 nx_ = w->grid.block_size[0], place = THREAD_PER_NODE ? item : item * nx_, \
             end_ = place + (THREAD_PER_NODE ? 1 : nx_), x = w->grid.block_start[0] + place % nx_, \
             y = w->grid.block_start[1] + place / nx_ % w->grid.block_size[1], \
             z = w->fluid.slab[0] + place / nx_ / w->grid.block_size[1]; \
         place < end_; place++, x++)

#define SLAB_KERNEL(name, call) \
    KERNEL(name) \
    { \
        ROLLED EACH(part, THREAD_PER_NODE ? 1 : 3) \
        { \
            const Run run = slab_run(w, item, part, phase); \
            call; \
        } \
    }
#define EXPORT_KERNEL(name, width) \
    SLAB_KERNEL(name, name##_row(run.count, run.f, run.flags, w->fluid.buffer + width * run.first, \
                                 SOLID, w->status->force))

EXPORT_KERNEL(export_flow, FLOW_VALUES)
EXPORT_KERNEL(export_moments, FLOW_VALUES)
EXPORT_KERNEL(export_populations, Q)
SLAB_KERNEL(import_populations, import_row(run.count, run.f, w->fluid.buffer + Q * run.first))

// The benchmark's measure of the memory's bandwidth. The buffer is cut into streams,
// w->fluid.stride apart, and an item is 4096 numbers of each. In place of a phase it gets twice
// their count, plus 1 to prefetch.
TEAM_KERNEL(stream_buffer)
{
    const int piece = THREAD_PER_NODE ? 1 : CACHE_LINE / sizeof(double);
    EACH_SHARED(k, 4096 / piece)
        EACH(stream, phase / 2) {
            double *numbers = w->fluid.buffer + stream * w->fluid.stride + 4096 * item + piece * k;
            if (phase % 2)
                PREFETCH_NEAR(numbers + 4 * piece);
            for (int first = 0; first < piece; first += WIDE)
                store_wide(numbers + first, load_wide(numbers + first) * 0.5 + 1.0);
        }
}
