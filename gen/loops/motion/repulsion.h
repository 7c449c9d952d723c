// ---- The repulsion, and what contacts of every shape share ----

#include "grid.h"

// `arms` are the two contact points.
INLINE double gap_now(const World *w, Body *body, const Contact *contact, const double *arms)
{
    const Surface *other = &w->bodies[contact->partner].surface;
    double ahead[6], gap;
    ahead_of_image(w, other, contact->laps, ahead);
    present_gap(contact->seen_gap, contact->normal, arms, body->surface.ahead, ahead, &gap);
    if (TRIANGLES && other->shape == SHAPE_TRIANGLES)
        soft_gap(gap, &gap);
    if (gap < -SMALLEST_GAP)
        report(w, body, OVERLAP, contact->partner);
    return fmax(gap, SMALLEST_GAP);
}

INLINE void add_repulsion(const World *w, const Body *body, double gap, double approach,
                          Contact *contact)
{
    const Body *other = w->bodies + contact->partner;
    contact->repulsion = contact->stiffness = 0;
    contact->gap = gap;
    if (w->gaps.repulsion_law == REPEL_WCA && gap < w->gaps.repulsion_reach)
        wca(gap, w->gaps.repulsion_length, w->gaps.repulsion_scale, &contact->repulsion,
            &contact->stiffness);
    if (w->gaps.repulsion_law == REPEL_BARRIER && gap < w->gaps.repulsion_reach)
        barrier(gap, w->gaps.repulsion_length,
                fmax(w->gaps.repulsion_scale, fmax(body->push, other->push)), &contact->repulsion,
                &contact->stiffness);
    double damping = 0;
    if (w->gaps.repulsion_law == REPEL_BARRIER)
        brake(gap, approach, body->inertia[0] + other->inertia[0], &damping);
    if (MIDPOINT)
        midpoint_repulsion(contact->repulsion, contact->stiffness, damping, approach,
                           &contact->repulsion, &contact->stiffness);
    else
        contact->stiffness += damping;
}

INLINE void weigh(Contact *contact)
{
    EACH(k, 3) contact->resistance[k] *= contact->weight;
    contact->stiffness *= contact->weight;
    contact->repulsion *= contact->weight;
    contact->suction *= contact->weight;
}
