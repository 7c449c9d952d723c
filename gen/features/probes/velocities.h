// ---- The velocity that each node had in its last collision ----

#include "grid.h"

INLINE float *flow_along(const World *w, int axis)
{
    return w->probing.velocities + axis * w->probing.flow_stride;
}

HOOK(KEEPS_FLOW, at_velocity)
{
    UNROLL EACH(axis, 3)
    {
        store_floats(flow_along(by->w, axis) + node, u[axis], count);
        PREFETCH_NEAR(flow_along(by->w, axis) + node + PREFETCH_AHEAD);
    }
}
