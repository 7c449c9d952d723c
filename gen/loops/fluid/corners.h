// ---- The eight nodes around a point ----

#include "grid.h"

// For a point in the box, and k from 0 to 7: that node's coordinates. Returns its linear weight.
INLINE double corner_of(const double *point, int k, int *at)
{
    double weight = 1;
    UNROLL EACH(axis, 3)
    {
        const double below = floor(point[axis] - 0.5), share = point[axis] - 0.5 - below;
        at[axis] = (int)below + (k >> axis & 1);
        weight *= k >> axis & 1 ? share : 1 - share;
    }
    return weight;
}
