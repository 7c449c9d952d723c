// ---- From a particle's centre to another body's surface ----

#include "grid.h"

// From centre to centre. A bit in `image` selects the second nearest periodic image along its axis.
INLINE void separation(const World *w, const Body *body, const Body *other, int image, double *apart)
{
    EACH(axis, 3) {
        const double size = (double)w->size[axis], offsets = other->offset[axis] - body->offset[axis];
        double cells = (double)(other->cell[axis] - body->cell[axis]);
        if (w->periodic[axis])
            cells -= size * rint((cells + offsets) / size);
        if ((image >> axis) & 1)
            cells += cells + offsets < 0 || (cells + offsets == 0 && body < other) ? size : -size;
        apart[axis] = cells + offsets;
    }
}

// From the particle's centre to the other surface. `normal` points there, and has any length.
INLINE double surface_distance(const World *w, const Body *body, const Body *other, int image,
                               double *normal, double *curvature)
{
    *curvature = 0;
    double apart[3];
    separation(w, body, other, image, apart);
    const double axial = dot(apart, other->direction);
    if (other->shape == SHAPE_PLANE) {
        EACH(axis, 3) normal[axis] = -other->direction[axis];
        return -axial;
    }
    if (other->shape == SHAPE_TUBE) {
        EACH(axis, 3) normal[axis] = axial * other->direction[axis] - apart[axis];
        *curvature = -0.5 / other->radius;
        return other->radius - sqrt(dot(normal, normal));
    }
    EACH(axis, 3) normal[axis] = apart[axis];
    *curvature = 1 / other->radius;
    return sqrt(dot(apart, apart)) - other->radius;
}
