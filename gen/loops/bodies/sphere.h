// ---- The sphere, as a shape ----

#include "grid.h"

#if !SPHEROIDS

typedef struct {
    double radius;
} Form;

INLINE Form form_of(const Surface *surface)
{
    const Form form = {surface->radius};
    return form;
}

INLINE double bounding_radius(const Surface *surface) { return surface->radius; }
INLINE double least_radius(Form form) { return form.radius; }
INLINE double support(Form form, const double *normal) { return form.radius; }
INLINE void into_sphere(Form form, double *r) {}

INLINE double out_of_sphere(Form form, double distance, const double *direction, double *normal)
{
    EACH(axis, 3) normal[axis] = direction[axis];
    return distance - form.radius;
}

// `corner` is where the node (0, 0, 0) lies from the centre. A row that misses the sphere is {0,
// 0}.
INLINE Row covered_row(Form form, const double *corner, int y, int z)
{
    const double r[3] = {corner[0], y + corner[1], z + corner[2]};
    const double half_squared = form.radius * form.radius - (r[1] * r[1] + r[2] * r[2]);
    const int crosses = half_squared > 0;
    const double half = sqrt(fabs(half_squared));
    const int begin = (int)floor(-half - r[0]) + 1, end = (int)ceil(half - r[0]);
    const Row row = {(i16)(crosses * begin), (i16)(crosses * end)};
    return row;
}

// The line r + t c is inside for t around `middle`. Returns the square of half that range.
INLINE double chord(Form form, const double *r, const double *c, double *middle)
{
    double half_squared;
    sphere_chord(r, c, dot(c, c) > 1 ? 0.5 : 1, form.radius, middle, &half_squared);
    return half_squared;
}

INLINE void outward(Form form, const double *r, double *normal)
{
    EACH(axis, 3) normal[axis] = r[axis] / sqrt(dot(r, r));
}

INLINE void spin_tensor(const Body *body, double *tensor)
{
    EACH(k, 9) tensor[k] = k % 4 ? 0 : body->inertia[3];
}

#endif
