// ---- From a particle's centre to another body's surface ----

#include "grid.h"

// From centre to centre. A bit in `image` selects the second nearest periodic image along its axis.
// Returns by how much that image moves slower along x.
INLINE double separation(const World *w, const Body *body, const Body *other, int image, double *apart)
{
    double turns = 0;
    EACH(k, 3) {
        const int axis = (k + 1) % 3;  // y first, since its image decides the shift along x
        const double size = (double)w->size[axis], given = (double)(other->cell[axis] - body->cell[axis]);
        double cells = given, offsets = other->offset[axis] - body->offset[axis];
        if (SHEAR && axis == 0)
            offsets -= turns * w->status->offset;
        if (w->periodic[axis])
            cells -= size * rint((cells + offsets) / size);
        if ((image >> axis) & 1)
            cells += cells + offsets < 0 || (cells + offsets == 0 && body < other) ? size : -size;
        apart[axis] = cells + offsets;
        if (axis == 1)
            turns = (given - cells) / size;
    }
    return SHEAR ? turns * w->jump : 0;
}

// From the particle's centre to the other surface. `normal` points there, and has any length.
INLINE double surface_distance(const World *w, const Body *body, const Body *other, int image,
                               double *normal, double *curvature, double *jump)
{
    double apart[3], distance;
    *jump = separation(w, body, other, image, apart);
    if (other->shape == SHAPE_PLANE)
        to_plane(apart, other->direction, other->radius, &distance, normal, curvature);
    else if (other->shape == SHAPE_TUBE)
        to_tube(apart, other->direction, other->radius, &distance, normal, curvature);
    else
        to_sphere(apart, other->direction, other->radius, &distance, normal, curvature);
    return distance;
}
