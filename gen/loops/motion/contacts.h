// ---- Thin gaps: lubrication and repulsion between a particle and its neighbours ----

#include "bodies/shape.h"
#include "motion/closed_area.h"
#include "motion/faces.h"

INLINE void add_repulsion(const World *w, const Body *body, double gap, Contact *contact)
{
    const Body *other = w->bodies + contact->partner;
    contact->repulsion = contact->stiffness = 0;
    if (w->repulsion_law == REPEL_WCA && gap < w->repulsion_reach)
        wca(gap, w->repulsion_length, w->repulsion_scale, &contact->repulsion, &contact->stiffness);
    if (w->repulsion_law != REPEL_BARRIER)
        return;
    if (gap < w->repulsion_reach)
        barrier(gap, w->repulsion_length, w->repulsion_scale, &contact->repulsion,
                &contact->stiffness);
    const double approach = dot(body->motion, contact->normal) - dot(other->motion, contact->normal);
    double damping;
    brake(gap, approach, body->inertia[0] + other->inertia[0], &damping);
    contact->stiffness += damping;
}

// Fills in `contact`, whose partner and unit normal are set. Returns whether anything acts.
INLINE int form_film(const World *w, const Body *body, double gap, double curvature, Contact *contact)
{
    const Body *other = w->bodies + contact->partner;
    const double *normal = contact->normal;
    double reversed[3], own_divergence, other_divergence, patch;
    EACH(axis, 3) reversed[axis] = -normal[axis];
    contact->radii[0] = body->radius;
    contact->radii[1] = other->radius;
    slip_divergence(body->slip, body->direction, normal, &own_divergence);
    slip_divergence(other->slip, other->direction, reversed, &other_divergence);
    film(gap, w->viscosity, body->radius, curvature,
         own_divergence / body->radius + other_divergence * curvature,
         closed_area(w, body, normal, gap, curvature), w->cutoffs, w->cutoff_growth,
         w->slip_blur, contact->resistance, &contact->share, &patch, &contact->suction);
    patch_slip(body->slip, body->direction, normal, patch / (body->radius * body->radius),
               contact->slips);
    patch_slip(other->slip, other->direction, reversed, patch * curvature * curvature,
               contact->slips + 3);
    add_repulsion(w, body, gap, contact);
    return contact->stiffness > 0 || contact->suction != 0 || contact->resistance[0] > 0
           || contact->resistance[1] > 0 || contact->resistance[2] > 0;
}

INLINE int meet_faces(const World *w, Body *body, i64 partner, Contact *contacts)
{
    Face faces[MOST_FACES];
    const int face_count = find_faces(w, body, w->bodies + partner, faces);
    int count = 0;
    for (const Face *face = faces; face < faces + face_count; face++) {
        Contact *contact = contacts + count;
        if (face->overlaps)
            report(w, body, OVERLAP, partner);
        contact->partner = partner;
        EACH(axis, 3) contact->normal[axis] = face->normal[axis];
        count += form_film(w, body, face->gap, face->curvature, contact);
        EACH(k, 3) contact->resistance[k] *= face->weight;
        contact->stiffness *= face->weight;
        contact->repulsion *= face->weight;
        contact->suction *= face->weight;
    }
    return count;
}

// Fills in the contacts with one listed neighbour, and returns their number. A solid of triangles is
// listed once for each face that it may have, and the first entry finds them all.
INLINE int meet(const World *w, Body *body, i64 neighbour, Contact *contact)
{
    const i64 partner = neighbour / IMAGES;
    const Body *other = w->bodies + partner;
    if (TRIANGLES && other->shape == SHAPE_TRIANGLES)
        return neighbour % IMAGES ? 0 : meet_faces(w, body, partner, contact);
    double *normal = contact->normal, curvature;
    const double gap = gap_to(w, body, other, (int)(neighbour % IMAGES), normal, &curvature);
    const double length = sqrt(dot(normal, normal));
    if (gap < -SMALLEST_GAP)
        report(w, body, OVERLAP, partner);
    if (!(gap < w->contact_reach && length > 0))
        return 0;
    EACH(axis, 3) normal[axis] /= length;
    contact->partner = partner;
    return form_film(w, body, fmax(gap, SMALLEST_GAP), curvature, contact);
}

// The film's load on the particle, and the repulsion at the gap that these motions will leave.
INLINE double contact_load(const Contact *contact, const double *own, const double *other,
                           double *load)
{
    film_load(contact->normal, contact->radii, contact->resistance, contact->share, own, other,
              contact->slips, load);
    EACH(axis, 3) load[axis] += contact->suction * contact->normal[axis];
    const double approach = dot(own, contact->normal) - dot(other, contact->normal);
    return contact->repulsion + contact->stiffness * approach;
}

INLINE void contact_drag(const Contact *contact, double *drag, double *pull)
{
    const double resistance[3] = {contact->resistance[0] + contact->stiffness,
                                  contact->resistance[1], contact->resistance[2]};
    film_drag(contact->normal, contact->radii, resistance, contact->share, drag, pull);
}
