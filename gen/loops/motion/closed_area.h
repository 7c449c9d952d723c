// ---- The links that run straight from a particle into its neighbour ----

#include "links/bundles.h"

// A node exactly on a surface must not count for one partner only, through rounding.
#define CLEARLY 1e-9

// How far r lies behind a surface, as the quadratic  at_centre + r·slope - curvature r².
typedef struct {
    double at_centre, slope[3], curvature;
} Depth;

// The surface crosses the normal at `distance`. A node counts only if it is clearly behind it.
INLINE Depth depth_behind(const double *normal, double distance, double curvature)
{
    Depth depth = {-distance * (2 + curvature * distance) - CLEARLY, {0}, curvature};
    UNROLL EACH(axis, 3) depth.slope[axis] = 2 * (1 + curvature * distance) * normal[axis];
    return depth;
}

INLINE double depth_along(Depth depth, int axis, double r)
{
    return r * (depth.slope[axis] - depth.curvature * r);
}

// Counts the links from r that end behind the surface, by direction.
INLINE void count_behind(Depth depth, const double *r, int *counts)
{
    double parts[3][3];  // of the depth, for each axis and each step along it
    UNROLL EACH(axis, 3) UNROLL EACH(k, 3) parts[axis][k] =
        depth_along(depth, axis, r[axis] + (k - 1));
    UNROLL for (int i = 1; i < Q; i++) counts[i] +=
        parts[0][CX[i] + 1] + parts[1][CY[i] + 1] > -depth.at_centre - parts[2][CZ[i] + 1];
}

INLINE double gap_height(const Surface *surface, double rise)
{
    return (double)surface->cell[1] + surface->fraction[1] + rise + CLEARLY;
}

APART void close_gap(const int *counts, Contact *contact)
{
    double numbers[Q];
    EACH(i, Q) numbers[i] = counts[i];
    closed_links(numbers, &contact->closed_area, contact->closed_flux);
}

// `arm` is the contact point.
INLINE void pass_mass(const World *w, const Body *body, const double *arm, const double *seen,
                      Contact *contact)
{
    const double height =
        gap_height(&body->surface, arm[1] + contact->seen_gap / 2 * contact->normal[1]);
    passed_mass(contact->closed_flux, body->motion, seen, lattice_speed(w, height),
                &contact->passes);
    if (!INTERPOLATED || is_solid_body(w, contact->partner))
        contact->passes = 0;
}

// Where a node lies from the centre, on the lattice of the gap's middle, which is `rise` higher.
INLINE void corner_at_gap(const World *w, const Surface *surface, double rise, double *corner)
{
    from_centre(surface, 0, 0, 0, corner);
    if (HAS_OPEN_FACES)
        corner[0] += lattice_shift(w, gap_height(surface, rise));
}

// Counts the links from the particle straight into its neighbour. They are found from
// the geometry, not from the flags, so that both partners get the same on any rank.
INLINE void count_closed(const World *w, const Surface *surface, const double *normal, double gap,
                         double curvature, int *counts)
{
    const double radius = surface->radius, depth = LONGEST_LINK - gap;
    if (depth <= 0)
        return;
    // The links start in a lens: the part of the particle within one link of the neighbour.
    const double lens_curvature = curvature / (1 + LONGEST_LINK * curvature);
    const double reduced = 1 / fmax(1 / radius + lens_curvature, 0.25 / radius);
    const double width = fmin(radius, sqrt(2 * reduced * depth));
    const double half_depth = depth * fmax(1.0, reduced / radius) / 2;
    int low[3], high[3];
    double corner[3], r[3];
    corner_at_gap(w, surface, (radius + gap / 2) * normal[1], corner);
    EACH(axis, 3) {
        const double n = normal[axis], middle = -corner[axis] + (radius - half_depth) * n;
        const double extent = width * sqrt(fmax(0.0, 1 - n * n)) + half_depth * fabs(n);
        low[axis] = (int)ceil(middle - extent);
        high[axis] = (int)floor(middle + extent);
    }
    const Depth lens = depth_behind(normal, radius - depth, lens_curvature);
    const Depth neighbour = depth_behind(normal, radius + gap, curvature);
    for (int z = low[2]; z <= high[2]; z++)
        for (int y = low[1]; y <= high[1]; y++) {
            r[1] = y + corner[1];
            r[2] = z + corner[2];
            const double inside = radius * (radius - CLEARLY) - r[1] * r[1] - r[2] * r[2];
            const double in_lens =
                lens.at_centre + depth_along(lens, 1, r[1]) + depth_along(lens, 2, r[2]);
            for (int x = low[0]; x <= high[0]; x++) {
                r[0] = x + corner[0];
                if ((inside > r[0] * r[0]) & (in_lens + depth_along(lens, 0, r[0]) > 0))
                    count_behind(neighbour, r, counts);
            }
        }
}
