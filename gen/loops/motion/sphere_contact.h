// ---- A sphere's contacts ----

#include "bodies/distances.h"
#include "bodies/slip.h"
#include "links/bundles.h"
#include "motion/closed_area.h"
#include "motion/repulsion.h"

#if !SPHEROIDS

APART void survey_gap(const World *w, const Body *body, Contact *contact)
{
    int closed[Q] = {0};
    count_closed(w, &body->surface, contact->normal, contact->seen_gap, contact->curvature, closed);
    close_gap(closed, contact);
}

APART void form_film(const World *w, Body *body, Contact *contact)
{
    const Body *other = w->bodies + contact->partner;
    const double *normal = contact->normal, curvature = contact->curvature;
    double reversed[3], own_divergence, other_divergence, patches[2];
    EACH(axis, 3) reversed[axis] = -normal[axis];
    contact->radii[0] = body->surface.radius;
    contact->radii[1] = other->surface.radius;
    const int is_solid = is_solid_body(w, contact->partner);
    double arms[6];
    EACH(axis, 3)
        arms[axis] = body->surface.radius * normal[axis],
        arms[3 + axis] = other->surface.radius * reversed[axis];
    if (SLIP_DEGREE) {
        own_divergence =
            body->surface.radius
            * stroke_divergence_at(w, &body->surface, arms, normal, 2 / body->surface.radius);
        other_divergence =
            is_solid ? 0
                     : stroke_divergence_at(w, &other->surface, arms + 3, reversed, 2 * curvature)
                           / curvature;
    } else {
        slip_divergence(body->surface.slip, body->surface.direction, normal, &own_divergence);
        slip_divergence(other->surface.slip, other->surface.direction, reversed, &other_divergence);
    }
    const double gap = gap_now(w, body, contact, arms), bend = 1 / body->surface.radius;
    double fit[FILM_CONSTANTS], seen[6];
    film_fit(bend, curvature, w->gaps.lubricates, fit);
    film(gap, w->fluid.viscosity, body->surface.radius, curvature,
         own_divergence * bend + other_divergence * curvature, contact->closed_area, fit,
         contact->resistance, &contact->share, patches, &contact->suction);
    at_film(w, contact, gap, body->surface.radius, own_divergence * bend, patches);
    EACH(k, 2) {
        const double spreads[2] = {patches[k] * bend * bend, patches[k] * curvature * curvature};
        double *slips = contact->slips + 6 * k;
        if (SLIP_DEGREE) {
            EACH(axis, 3) slips[3 + axis] = 0;
            stroke_patch_at(w, &body->surface, arms, normal, spreads[0], slips);
            if (!is_solid)
                stroke_patch_at(w, &other->surface, arms + 3, reversed, spreads[1], slips + 3);
        } else {
            patch_slip(body->surface.slip, body->surface.direction, normal, spreads[0], slips);
            patch_slip(other->surface.slip, other->surface.direction, reversed, spreads[1],
                       slips + 3);
        }
    }
    partners_motion(w, contact, other->motion, seen);
    pass_mass(w, body, arms, seen, contact);
    add_repulsion(w, body, gap, dot(body->motion, normal) - dot(seen, normal), contact);
    weigh(contact);
}

INLINE int meet_surface_of(const World *w, Body *body, i64 partner, int image, Contact *contact)
{
    const Body *other = w->bodies + partner;
    double *normal = contact->normal, curvature;
    const double gap = surface_distance(w, body, other, image, normal, &curvature, &contact->laps)
                       - body->surface.radius;
    const double length = sqrt(dot(normal, normal));
    if (!(length > 0) && gap < 0)
        report(w, body, OVERLAP, partner);
    if (!(gap < w->gaps.contact_reach && length > 0))
        return 0;
    EACH(axis, 3) normal[axis] /= length;
    contact->seen_gap = gap, contact->curvature = curvature, contact->weight = 1;
    return 1;
}

// The film's load on the particle, and the repulsion at the gap that these motions will leave.
APART double contact_load(const World *w, const Contact *contact, const double *own,
                          const double *other, double *load)
{
    film_load(contact->normal, contact->radii, contact->resistance, contact->share, own, other,
              contact->slips, load);
    EACH(axis, 3) load[axis] += contact->suction * contact->normal[axis];
    at_contact_load(contact, load);
    double push;
    push_after(contact->repulsion, contact->stiffness,
               dot(own, contact->normal) - dot(other, contact->normal), &push);
    return push;
}

INLINE void contact_drag(const World *w, const Contact *contact, double *drag, double *pull)
{
    const double resistance[3] = {contact->resistance[0] + contact->stiffness,
                                  contact->resistance[1], contact->resistance[2]};
    film_drag(contact->normal, contact->radii, resistance, contact->share, drag, pull);
}

INLINE void add_push(const World *w, const Contact *contact, double push, double *load)
{
    EACH(axis, 3) load[axis] -= push * contact->normal[axis];
}

INLINE void contact_arm(const World *w, const Contact *contact, double *arm)
{
    EACH(axis, 3) arm[axis] = contact->radii[0] * contact->normal[axis];
}

INLINE void partners_arm(const World *w, const Contact *contact, double *arm)
{
    EACH(axis, 3) arm[axis] = -contact->radii[1] * contact->normal[axis];
}

INLINE void scale_film(const World *w, double factor, Contact *contact)
{
    EACH(k, 3) contact->resistance[k] *= factor;
    contact->suction *= factor;
}

INLINE double film_power(const World *w, const Contact *contact, const double *own,
                         const double *other)
{
    double power;
    slip_power(contact->normal, contact->radii, contact->resistance, contact->share, own, other,
               contact->slips, &power);
    return power;
}

#endif
