// ---- The gap between a spheroid and its neighbour ----

#include "bodies/shape.h"

#if SPHEROIDS

#define NEWTON_STEPS 40
#define CONVERGED 1e-9  // Newton's method then squares what is left

INLINE void any_tangents(const double *normal, double *tangents)
{
    const double hint[3] = {(double)(fabs(normal[0]) < 0.7), (double)(fabs(normal[0]) >= 0.7), 0};
    tangents_of(normal, hint, tangents);
}

INLINE void radii_of(Form form, const double *normal, const double *tangents, double *radii)
{
    spheroid_radii(normal, form.e, form.radius, form.aspect, tangents, radii);
}

// The gap along n, which is at most the true one. `rest` is what separates the two nearest points.
INLINE double gap_along(Form a, Form b, const double *apart, const double *n, double *rest)
{
    double own[3], other[3];
    const double gap = dot(n, apart) - support_point(a, n, own) - support_point(b, n, other);
    EACH(axis, 3) rest[axis] = apart[axis] - own[axis] - other[axis];
    return gap;
}

// The largest gap along any n, by Newton's method. It stops early once that is beyond `enough`.
APART double gap_between(Form a, Form b, const double *apart, double enough, double *n)
{
    double rest[3];
    EACH(axis, 3) n[axis] = apart[axis];
    normalise(n);
    double gap = gap_along(a, b, apart, n, rest);
    for (int count = 0; count < NEWTON_STEPS && gap < enough; count++) {
        double tangents[6], own[3], other[3], next[3];
        any_tangents(n, tangents);
        radii_of(a, n, tangents, own);
        radii_of(b, n, tangents, other);
        EACH(k, 3) own[k] += other[k] + (k != 1) * fmax(gap, 0.0);
        const double pull[2] = {dot(rest, tangents), dot(rest, tangents + 3)};
        const double determinant = own[0] * own[2] - own[1] * own[1], before = gap;
        double step[2] = {(own[2] * pull[0] - own[1] * pull[1]) / determinant,
                          (own[0] * pull[1] - own[1] * pull[0]) / determinant};
        for (int halving = 0; halving < NEWTON_STEPS; halving++, step[0] /= 2, step[1] /= 2) {
            EACH(axis, 3)
                next[axis] = n[axis] + step[0] * tangents[axis] + step[1] * tangents[3 + axis];
            normalise(next);
            gap = gap_along(a, b, apart, next, rest);
            if (gap >= before - CONVERGED)
                break;
        }
        EACH(axis, 3) n[axis] = next[axis];
        if (fabs(step[0]) + fabs(step[1]) < CONVERGED)
            break;
    }
    return gap;
}

// Turns n about the tube's axis, uphill, to where the body reaches farthest from it. `centre` is
// the body's place from the axis. Returns that reach.
APART double farthest_from_axis(Form form, const double *centre, const double *axis, double *n)
{
    double point[3];
    EACH(count, NEWTON_STEPS) {
        double tangents[6], radii[3];
        tangents_of(n, axis, tangents);
        const double reach = dot(centre, n) + support_point(form, n, point);
        radii_of(form, n, tangents, radii);
        const double slope = dot(centre, tangents) + dot(point, tangents), bend = reach - radii[0];
        const double turn = slope / fmax(fmax(bend, 2 * fabs(slope)), CONVERGED);
        EACH(k, 3) n[k] += turn * tangents[k];
        normalise(n);
        if (fabs(turn) < CONVERGED)
            break;
    }
    return dot(centre, n) + support(form, n);
}

// A long body can be near a tube at both ends. `end` is 0 for the nearer, and 1 for the other.
INLINE double gap_to_tube(Form form, const Body *tube, const double *apart, int end, double *n)
{
    const double *axis = tube->surface.direction, axial = dot(apart, axis),
                 tilt = dot(form.e, axis);
    double centre[3], along[3], tangents[6];
    EACH(k, 3) centre[k] = axial * axis[k] - apart[k], along[k] = form.e[k] - tilt * axis[k];
    any_tangents(axis, tangents);
    if (dot(along, along) > CONVERGED)
        tangents_of(axis, along, tangents);
    const double *longest = tangents + 3 * (form.aspect > 1);
    const double sense = (dot(longest, centre) < 0) == end ? 1 : -1;
    // A start exactly on an axis of symmetry could be stuck at the least reach.
    EACH(k, 3) n[k] = sense * longest[k] + 0.01 * tangents[3 * (form.aspect <= 1) + k];
    normalise(n);
    return tube->surface.radius - farthest_from_axis(form, centre, axis, n);
}

#endif
