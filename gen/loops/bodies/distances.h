// ---- From a particle's centre to another body's surface ----

#include "grid.h"

// From the particle's centre to the other surface. `normal` points there, and has any length.
INLINE double surface_distance(const World *w, const Body *body, const Body *other, int image,
                               double *normal, double *curvature, double *laps)
{
    double apart[3], distance;
    *laps = separation(w, body, other, image, apart);
    if (other->surface.shape == SHAPE_PLANE)
        to_plane(apart, other->surface.direction, other->surface.radius, &distance, normal,
                 curvature);
    else if (other->surface.shape == SHAPE_TUBE)
        to_tube(apart, other->surface.direction, other->surface.radius, &distance, normal,
                curvature);
    else
        to_sphere(apart, other->surface.direction, other->surface.radius, &distance, normal,
                  curvature);
    return distance;
}
