// ---- Moving the tracers ----

#include "../features/probes/interpolation.h"
#include "random.h"

#define TRACERS_KERNEL(name) OPTIONAL(TRACERS, name)

// Several tracers take each stage together, so that none waits for memory or for its last result.
#define TOGETHER (THREAD_PER_NODE ? 1 : 32)

typedef struct {
    Tracer *tracer;
    double laps;
    Around around;
    Corners corners;
} Carried;

// Returns how many boxes above the box it lies.
INLINE double wrap_point(const World *w, const double *place, double *point)
{
    double laps = 0;
    UNROLL EACH(n, 3)
    {
        const int k = (n + 1) % 3;  // y first, since its image decides the shift along x
        const double size = (double)w->grid.size[k], own = place[k] - (k ? 0 : slid_now(w, laps));
        const double whole = w->grid.periodic[k] ? floor(own / size) : 0;
        point[k] = fmax(fmin(own - size * whole, size + 0.49), -0.49);
        laps = k == 1 ? whole : laps;
    }
    return laps;
}

// A step that ends in a body is reflected. Any further push only reaches the surface.
INLINE void push_out(const World *w, Around *around, double *place)
{
    ROLLED EACH(push, MOST_PUSHES)
    {
        const Near *near = around->near;
        if (!around->count || near->gap > TRACER_CLEARANCE / 2)
            return;
        const double depth = TRACER_CLEARANCE - near->gap * (!push && near->gap > -1 ? 2 : 1);
        EACH(k, 3) place[k] += depth * near->normal[k], around->share[k] += depth * near->normal[k];
        measure_gaps(w, around);
    }
}

// Returns whether the tracer is this rank's. Under MPI, the ranks' results are added up.
INLINE int step_tracer(const World *w, Tracer *tracer, int has_stepped, Carried *carried)
{
    double point[3], draws[4] = {0.5, 0.5, 0.5};
    if (has_stepped && w->tracing.tracer_diffusivity)
        draw_four(w, TRACER_DRAWS, 0, (i64)tracer->number, 0, draws);
    if (has_stepped)
        tracer_step(tracer->velocity, tracer->before, draws, w->tracing.tracer_diffusivity,
                    tracer->place);
    carried->tracer = tracer;
    carried->laps = wrap_point(w, tracer->place, point);
    if (!owns_point(w, point)) {
        EACH(k, (int)(sizeof(Tracer) / sizeof(double))) ((double *)tracer)[k] = 0;
        return 0;
    }
    find_corners(w, point, &carried->around);
    return 1;
}

INLINE void prefetch_surroundings(const World *w, const Around *around)
{
    const Frame frame = frame_around(w, around);
    UNROLL EACH(row, 16)
    {
        const i64 node = node_index(frame, 1, row % 4, row / 4);
        PREFETCH(w->grid.owners + node), PREFETCH(w->grid.flags + node);
    }
}

INLINE void prefetch_flows(const World *w, const Around *around)
{
    UNROLL EACH(axis, 3) UNROLL EACH(row, 4) PREFETCH(flow_along(w, axis) + around->nodes[2 * row]);
}

INLINE void read_flows(const World *w, Carried *carried)
{
    UNROLL EACH(axis, 3) UNROLL EACH(k, 8) carried->corners.flow[axis][k] =
        flow_along(w, axis)[carried->around.nodes[k]];
    weigh_corners(w, &carried->around, &carried->corners);
}

INLINE void follow_flow(const World *w, const Carried *carried)
{
    Tracer *tracer = carried->tracer;
    UNROLL EACH(k, 3) tracer->before[k] = tracer->velocity[k];
    interpolate(w, &carried->around, &carried->corners, tracer->velocity);
    tracer->velocity[0] += speed_of_copy(w, carried->laps);
}

// In place of a phase: whether a step has passed.
TRACERS_KERNEL(carry_tracers)
{
    Carried carried[TOGETHER];
    int count = 0;
    if (item % TOGETHER)
        return;
    for (i64 k = item; k < item + TOGETHER && k < w->tracing.tracer_count; k++) {
        PREFETCH(w->tracing.tracers + k + TOGETHER),
            PREFETCH(&w->tracing.tracers[k + TOGETHER].number);
        if (step_tracer(w, w->tracing.tracers + k, phase, carried + count))
            prefetch_surroundings(w, &carried[count++].around);
    }
    EACH(k, count) find_covered(w, &carried[k].around);
    EACH(k, count) prefetch_flows(w, &carried[k].around), find_particles(w, &carried[k].around);
    EACH(k, count) find_surfaces(w, &carried[k].around);
    EACH(k, count) push_out(w, &carried[k].around, carried[k].tracer->place);
    EACH(k, phase ? count : 0) read_flows(w, carried + k);
    EACH(k, phase ? count : 0) follow_flow(w, carried + k);
}
