// ---- The spheroid, as a shape. In a run that has one, spheres are spheroids of aspect 1. ----

#include "grid.h"

#if SPHEROIDS

typedef struct {
    double radius, aspect, k, e[3];
} Form;

INLINE Form form_of(const Surface *surface)
{
    const double *e = surface->axis;
    const Form form = {surface->radius,
                       surface->aspect,
                       1 - 1 / (surface->aspect * surface->aspect),
                       {e[0], e[1], e[2]}};
    return form;
}

INLINE double bounding_radius(const Surface *surface)
{
    return surface->radius * fmax(1.0, surface->aspect);
}
INLINE double least_radius(Form form) { return form.radius * fmin(1.0, form.aspect); }

INLINE double support_point(Form form, const double *normal, double *point)
{
    double reach;
    spheroid_support(normal, form.e, form.radius, form.aspect, &reach, point);
    return reach;
}

INLINE double support(Form form, const double *normal)
{
    double point[3];
    return support_point(form, normal, point);
}

INLINE void into_sphere(Form form, double *r) { spheroid_shrink(r, form.e, form.aspect, r); }

// From a point's distance and direction in that space: the normal towards it, and its gap.
INLINE double out_of_sphere(Form form, double distance, const double *direction, double *normal)
{
    EACH(axis, 3) normal[axis] = direction[axis];
    into_sphere(form, normal);
    const double length = sqrt(dot(normal, normal));
    EACH(axis, 3) normal[axis] /= length;
    return (distance - form.radius) / length;
}

INLINE double chord(Form form, const double *r, const double *c, double *middle)
{
    double half_squared;
    spheroid_chord(r, c, form.e, form.k, form.radius, middle, &half_squared);
    return half_squared;
}

INLINE Row covered_row(Form form, const double *corner, int y, int z)
{
    const double r[3] = {corner[0], y + corner[1], z + corner[2]}, along[3] = {1, 0, 0};
    double middle;
    const double half_squared = chord(form, r, along, &middle);
    Row row = {0, 0};
    if (half_squared > 0) {
        row.begin = (i16)(floor(middle - sqrt(half_squared)) + 1);
        row.end = (i16)ceil(middle + sqrt(half_squared));
    }
    return row;
}

INLINE void outward(Form form, const double *r, double *normal)
{
    spheroid_normal(r, form.e, form.k, normal);
}

INLINE void spin_tensor(const Body *body, double *tensor)
{
    spin_inertia(body->inertia + 3, body->surface.direction, tensor);
}

#endif
