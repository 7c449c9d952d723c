// ---- The velocity that each node had in its last collision ----

#include "grid.h"

// The second step of a leap has a copy of its own, which the first already begins to fill.
INLINE float *flow_along(const World *w, int axis)
{
    return w->probing.velocities + (3 * w->fluid.leap_step + axis) * w->probing.flow_stride;
}

HOOK(KEEPS_FLOW, at_velocity)
{
    const int later = THREAD_PER_NODE ? 0 : 3 * (int)(by->step - by->w->status->step);
    UNROLL EACH(axis, 3)
    {
        store_floats(flow_along(by->w, later + axis) + node, u[axis], count);
        PREFETCH_NEAR(flow_along(by->w, later + axis) + node + PREFETCH_AHEAD);
    }
}
