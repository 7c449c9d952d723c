// ---- A spheroid's contacts ----

#include "bodies/distances.h"
#include "bodies/slip.h"
#include "links/bundles.h"
#include "motion/closed_area.h"
#include "motion/repulsion.h"
#include "motion/spheroid_gaps.h"

#if SPHEROIDS

INLINE Film *film_of(const World *w, const Contact *contact)
{
    return w->gaps.films + (contact - w->gaps.contacts);
}

// As for a sphere. Links start in the cap of the body that faces its neighbour.
APART void count_closed_in_cap(const World *w, const Surface *surface, const Contact *contact,
                               double gap, double curvature, int *counts)
{
    const double *normal = contact->normal, *arms = film_of(w, contact)->arms;
    const int is_solid = is_solid_body(w, contact->partner);
    const Form form = form_of(surface),
               other = is_solid ? form : form_of(&w->bodies[contact->partner].surface);
    const double reach = dot(arms, normal), widest = bounding_radius(surface);
    const double depth =
        LONGEST_LINK - gap + fmax(0.0, -curvature) * (widest + 2) * (widest + 2) / 2;
    const double share = fmin(2.0, depth / reach),
                 width = share < 1 ? sqrt(share * (2 - share)) : 1;
    double corner[3], centre[3];
    int low[3], high[3];
    corner_at_gap(w, surface, arms[1] + gap / 2 * normal[1], corner);
    EACH(axis, 3) {
        const double along[3] = {(double)(axis == 0), (double)(axis == 1), (double)(axis == 2)};
        const double whole = support(form, along),
                     middle = arms[axis] * (1 - share / 2) - corner[axis];
        const double extent = fabs(arms[axis]) * share / 2
                              + width * sqrt(fmax(0.0, whole * whole - arms[axis] * arms[axis]));
        low[axis] = (int)ceil(middle - extent);
        high[axis] = (int)floor(middle + extent);
        centre[axis] = arms[axis] + gap * normal[axis] - arms[3 + axis];
    }
    // A solid's curvature counts from the contact point, which is off the line through the centre.
    const Depth solid = depth_behind(normal, gap, curvature);
    const double x_axis[3] = {1, 0, 0};
    const double near = other.radius * (1 + LONGEST_LINK / least_radius(other));
    for (int z = low[2]; z <= high[2]; z++)
        for (int y = low[1]; y <= high[1]; y++) {
            double r[3] = {corner[0], y + corner[1], z + corner[2]}, middle;
            const double half_squared = chord(form, r, x_axis, &middle) - CLEARLY * form.radius;
            if (half_squared <= 0)
                continue;
            const int first = greater(low[0], (int)floor(middle - sqrt(half_squared)) + 1);
            const int last = lesser(high[0], (int)ceil(middle + sqrt(half_squared)) - 1);
            for (int x = first; x <= last; x++) {
                r[0] = x + corner[0];
                if (dot(r, normal) < reach - depth)
                    continue;
                double from[3];
                EACH(axis, 3) from[axis] = r[axis] - (is_solid ? arms[axis] : centre[axis]);
                const double height = dot(from, other.e),
                             squared = dot(from, from) - other.k * height * height;
                if (is_solid)
                    count_behind(solid, from, counts);
                else if (squared < near * near)
                    UNROLL_ON_CPU for (int i = 1; i < Q; i++)
                    {
                        const double c[3] = {(double)CX[i], (double)CY[i], (double)CZ[i]},
                                     rise = dot(c, other.e);
                        const double end = squared + 2 * dot(from, c) + dot(c, c)
                                           - other.k * rise * (2 * height + rise);
                        counts[i] += end < other.radius * (other.radius - CLEARLY);
                    }
            }
        }
}

// The curvature tensor, as its entries 11, 12 and 22.
INLINE void bends_of(Form form, const double *normal, const double *tangents, double *bends)
{
    double radii[3];
    radii_of(form, normal, tangents, radii);
    spheroid_bends(radii, bends);
}

// Both surfaces' curvatures, along the tangents in which their sum is diagonal.
INLINE void principal_bends(Form own, Form other, int is_solid, double curvature,
                            const double *normal, double *tangents, double *bends)
{
    any_tangents(normal, tangents);
    EACH(pass, 2) {
        bends_of(own, normal, tangents, bends);
        if (is_solid)
            bends[3] = bends[5] = curvature, bends[4] = 0;
        else
            bends_of(other, normal, tangents, bends + 3);
        if (pass)
            return;
        const double skew = bends[1] + bends[4],
                     half = (bends[0] + bends[3] - bends[2] - bends[5]) / 2;
        const double lean = half + copysign(sqrt(half * half + skew * skew) + 1e-100, half);
        EACH(axis, 3) tangents[axis] += skew / lean * tangents[3 + axis];
        normalise(tangents);
        cross(normal, tangents, tangents + 3);
    }
}

APART void survey_gap(const World *w, const Body *body, Contact *contact)
{
    const int is_solid = is_solid_body(w, contact->partner);
    double *arms = film_of(w, contact)->arms, reversed[3];
    EACH(axis, 3) reversed[axis] = -contact->normal[axis], arms[3 + axis] = 0;
    support_point(form_of(&body->surface), contact->normal, arms);
    if (!is_solid)
        support_point(form_of(&w->bodies[contact->partner].surface), reversed, arms + 3);
    int closed[Q] = {0};
    count_closed_in_cap(w, &body->surface, contact, contact->seen_gap,
                        is_solid * contact->curvature, closed);
    close_gap(closed, contact);
}

APART void form_film(const World *w, Body *body, Contact *contact)
{
    const Body *other = w->bodies + contact->partner;
    const int is_solid = is_solid_body(w, contact->partner);
    const Body *bodies[2] = {body, other};
    const Form own = form_of(&body->surface), partner = is_solid ? own : form_of(&other->surface);
    Film *rows = film_of(w, contact);
    double normals[6], tangents[6], bends[6], k[2], factors[3], divergence = 0, patches[2];
    EACH(axis, 3) normals[axis] = contact->normal[axis], normals[3 + axis] = -contact->normal[axis];
    const double gap = gap_now(w, body, contact, rows->arms);
    principal_bends(own, partner, is_solid, contact->curvature, normals, tangents, bends);
    EACH(n, 2) k[n] = fmax(bends[2 * n] + bends[3 + 2 * n], LEAST_BEND * bends[2 * n]);
    for (int n = 0; n < 2 - is_solid; n++)
        divergence += stroke_divergence_at(w, &bodies[n]->surface, rows->arms + 3 * n,
                                           normals + 3 * n, bends[3 * n] + bends[3 * n + 2]);
    double mean_bends[2], fit[FILM_CONSTANTS];
    EACH(n, 2) {
        const double *bend = bends + 3 * n;
        mean_bends[n] = copysign(sqrt(fabs(bend[0] * bend[2] - bend[1] * bend[1])), bend[0]);
    }
    film_fit(mean_bends[0], mean_bends[1], w->gaps.lubricates, fit);
    film(gap, w->fluid.viscosity, 1 / sqrt(k[0] * k[1]), 0, divergence, contact->closed_area, fit,
         contact->resistance, &contact->share, patches, &contact->suction);
    at_film(w, contact, gap, 1 / sqrt(k[0] * k[1]), divergence, patches);
    // A share below 1 stands for a partner that is curved as the body is, and the pump scales.
    const double share = USES_at_film ? contact->share : 1;
    EACH(n, USES_at_film ? 3 : 0) bends[3 + n] += bends[n] * (1 / share - 1);
    EACH(k, 12) contact->slips[k] = 0;
    ROLLED for (int k = 0; k < 4; k += 1 + is_solid)
    {
        const int n = k % 2;
        const double bend = fmin(mean_bends[n], 1 / least_radius(form_of(&bodies[n]->surface)));
        const double spread = patches[k / 2] * bend * bend;
        stroke_patch_at(w, &bodies[n]->surface, rows->arms + 3 * n, normals + 3 * n, spread,
                        contact->slips + 3 * k);
    }
    film_rows(normals, tangents, rows->arms, bends, contact->slips, rows->own_rows,
              rows->other_rows, rows->own_slipping, rows->slipping);
    film_factors(k, factors);
    contact->suction *= factors[0];
    EACH(n, 2) contact->radii[n] = 1 / sqrt(k[0] * k[1]);
    contact->share = 1;
    double seen[6];
    partners_motion(w, contact, other->motion, seen);
    pass_mass(w, body, rows->arms, seen, contact);
    add_repulsion(w, body, gap, dot6(rows->own_rows, body->motion) + dot6(rows->other_rows, seen),
                  contact);
    weigh(contact);
    rows->resistance[0] = factors[0] * contact->resistance[0];
    EACH(n, 2) {
        rows->resistance[1 + n] = contact->resistance[1];
        rows->resistance[3 + n] = factors[1 + n] * contact->resistance[2] * share * share;
    }
}

// A tube is listed twice, for the body's two ends.
INLINE int meet_surface_of(const World *w, Body *body, i64 partner, int image, Contact *contact)
{
    const Body *other = w->bodies + partner;
    const Form form = form_of(&body->surface);
    double *normal = contact->normal, apart[3], gap, curvature = 0, weight = 1;
    if (other->surface.shape == SHAPE_PLANE) {
        gap = surface_distance(w, body, other, 0, normal, &curvature, &contact->laps);
        gap -= support(form, normal);
    } else if (other->surface.shape == SHAPE_TUBE) {
        double nearer[3], shared = 0;
        surface_distance(w, body, other, 0, nearer, &curvature, &contact->laps);
        separation(w, body, other, 0, apart);
        gap = gap_to_tube(form, other, apart, image, normal);
        if (image && gap < w->gaps.contact_reach) {
            gap_to_tube(form, other, apart, 0, nearer);
            kinship(dot(nearer, normal), &shared);
        }
        weight = 1 - shared;
    } else {
        contact->laps = separation(w, body, other, image, apart);
        const double reach = bounding_radius(&body->surface) + bounding_radius(&other->surface)
                             + w->gaps.contact_reach;
        if (dot(apart, apart) > reach * reach)
            return 0;
        gap = gap_between(form, form_of(&other->surface), apart, w->gaps.contact_reach, normal);
        curvature = 1 / other->surface.radius;
    }
    if (!(gap < w->gaps.contact_reach && weight > 0))
        return 0;
    contact->seen_gap = gap, contact->curvature = curvature, contact->weight = weight;
    return 1;
}

INLINE void add_push(const World *w, const Contact *contact, double push, double *load)
{
    EACH(k, 6) load[k] -= push * film_of(w, contact)->own_rows[k];
}

APART double contact_load(const World *w, const Contact *contact, const double *own,
                          const double *other, double *load)
{
    const Film *rows = film_of(w, contact);
    double approach, power, push;
    convex_load(rows->own_rows, rows->other_rows, rows->resistance, rows->slipping,
                rows->own_slipping, own, other, load, &approach, &power);
    add_push(w, contact, -contact->suction, load);
    at_contact_load(contact, load);
    push_after(contact->repulsion, contact->stiffness, approach, &push);
    return push;
}

INLINE void contact_drag(const World *w, const Contact *contact, double *drag, double *pull)
{
    const Film *rows = film_of(w, contact);
    EACH(k, 6)
        convex_drag(rows->own_rows, rows->resistance, contact->stiffness, rows->own_rows + k,
                    rows->other_rows + k, drag + 6 * k, pull + 6 * k);
}

INLINE void contact_arm(const World *w, const Contact *contact, double *arm)
{
    EACH(axis, 3) arm[axis] = film_of(w, contact)->arms[axis];
}

INLINE void partners_arm(const World *w, const Contact *contact, double *arm)
{
    EACH(axis, 3) arm[axis] = film_of(w, contact)->arms[3 + axis];
}

INLINE void scale_film(const World *w, double factor, Contact *contact)
{
    EACH(k, FILM_MOTIONS) film_of(w, contact)->resistance[k] *= factor;
    contact->suction *= factor;
}

INLINE double film_power(const World *w, const Contact *contact, const double *own,
                         const double *other)
{
    const Film *rows = film_of(w, contact);
    double load[6], approach, power;
    convex_load(rows->own_rows, rows->other_rows, rows->resistance, rows->slipping,
                rows->own_slipping, own, other, load, &approach, &power);
    return power;
}

#endif
