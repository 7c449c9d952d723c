// ---- The axes in which a bundle's links lie along z ----

#include "grid.h"

// A bundle's own axes, and in them the place of the node (0, 0, 0) from the body's centre.
typedef struct {
    const double *rows;
    real corner[3], length;
} Axes;

INLINE void into_axes(const double *rows, const double *vector, double *turned)
{
    UNROLL EACH(k, 3) turned[k] = dot(rows + 3 * k, vector);
}

INLINE void into_link_axes(const double *rows, const double *vector, real *turned)
{
    UNROLL EACH(k, 3) turned[k] = (real)dot(rows + 3 * k, vector);
}

INLINE Axes bundle_axes(const World *w, const Bundle *bundle)
{
    Axes axes = {LINK_AXES[bundle->direction], {0}, (real)LENGTH[bundle->direction]};
    double corner[3];
    from_centre(&w->bodies[bundle->body].surface, 0, 0, 0, corner);
    into_link_axes(axes.rows, corner, axes.corner);
    return axes;
}

INLINE void read_places(const LinkGroup *links, int first, Axes axes, strip *r)
{
    const strip x = strip_of_bytes(links->x + first), y = strip_of_bytes(links->y + first);
    const strip z = strip_of_bytes(links->z + first);
    UNROLL EACH(k, 3)
    {
        const double *row = axes.rows + 3 * k;
        r[k] = axes.corner[k] + (real)row[0] * x + (real)row[1] * y + (real)row[2] * z;
    }
}
