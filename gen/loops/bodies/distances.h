// ---- From a particle's centre to another body's surface ----

#include "grid.h"

// A distance field holds the box's nodes and one more layer on every side.
INLINE double sampled_distance(const World *w, const Body *solid, const Body *body, double *normal)
{
    i64 corner[3];
    double fraction[3], distance = 0;
    EACH(axis, 3) {
        const int upper = body->offset[axis] >= 0.5;
        corner[axis] = into_box(w, axis, body->cell[axis]) + upper;
        fraction[axis] = body->offset[axis] + 0.5 - upper;
        normal[axis] = 0;
    }
    EACH(k, 8) {
        i64 index = 0;
        double share[3];
        for (int axis = 2; axis >= 0; axis--) {
            const int side = (k >> axis) & 1;
            index = index * (w->size[axis] + 2) + corner[axis] + side;
            share[axis] = side ? fraction[axis] : 1 - fraction[axis];
        }
        const double sample = w->distances[solid->samples + index];
        distance += sample * share[0] * share[1] * share[2];
        EACH(axis, 3) normal[axis] += ((k >> axis) & 1 ? -sample : sample)
                                      * share[(axis + 1) % 3] * share[(axis + 2) % 3];
    }
    return distance;
}

// From the particle's centre to the other surface. `normal` points there, and has any length.
// A bit in `image` selects the second nearest periodic image along its axis.
INLINE double surface_distance(const World *w, const Body *body, const Body *other, int image,
                               double *normal, double *curvature)
{
    *curvature = 0;
    if (other->shape == SHAPE_SAMPLED)
        return sampled_distance(w, other, body, normal);
    double apart[3];
    EACH(axis, 3) {
        const double size = (double)w->size[axis], offsets = other->offset[axis] - body->offset[axis];
        double cells = (double)(other->cell[axis] - body->cell[axis]);
        if (w->periodic[axis])
            cells -= size * rint((cells + offsets) / size);
        if ((image >> axis) & 1)
            cells += cells + offsets < 0 || (cells + offsets == 0 && body < other) ? size : -size;
        apart[axis] = cells + offsets;
    }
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
