// ---- Moving the tracers ----

#include "../features/probes/interpolation.h"
#include "random.h"

#define TRACERS_KERNEL(name) OPTIONAL(TRACERS, name)

// Returns how many boxes above the box it lies.
INLINE double wrap_point(const World *w, const double *place, double *point)
{
    double laps = 0;
    UNROLL EACH(n, 3)
    {
        const int k = (n + 1) % 3;  // y first, since its image decides the shift along x
        const double size = (double)w->grid.size[k], own = place[k] - (k ? 0 : slid_now(w, laps));
        const double whole = w->grid.periodic[k] ? floor(own / size) : 0;
        point[k] = fmax(-0.49, fmin(own - size * whole, size + 0.49));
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

// In place of a phase: whether a step has passed. Under MPI, the ranks' results are added up.
TRACERS_KERNEL(carry_tracers)
{
    Tracer *tracer = w->tracing.tracers + item;
    double point[3], draws[4] = {0.5, 0.5, 0.5};
    if (phase && w->tracing.tracer_diffusivity)
        draw_four(w, TRACER_DRAWS, 0, (i64)tracer->number, 0, draws);
    if (phase)
        tracer_step(tracer->velocity, tracer->before, draws, w->tracing.tracer_diffusivity,
                    tracer->place);
    const double laps = wrap_point(w, tracer->place, point);
    if (!owns_point(w, point)) {
        EACH(k, (int)(sizeof(Tracer) / sizeof(double))) ((double *)tracer)[k] = 0;
        return;
    }
    Around around;
    Corners corners;
    look_around(w, point, &around);
    push_out(w, &around, tracer->place);
    if (!phase)
        return;
    UNROLL EACH(k, 8)
    {
        const int is_fluid = !(w->grid.flags[around.nodes[k]] & (SOLID | BEYOND));
        UNROLL EACH(axis, 3)
        {
            const float flow = flow_along(w, axis)[around.nodes[k]];
            corners.flow[axis][k] = is_fluid ? flow : 0;
        }
    }
    UNROLL EACH(k, 3) tracer->before[k] = tracer->velocity[k];
    interpolate(w, &around, &corners, tracer->velocity);
    tracer->velocity[0] += speed_of_copy(w, laps);
}
