// ---- The repulsion, and what contacts of every shape share ----

#include "grid.h"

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

// Scales a contact that shares its place with others. Returns whether anything acts.
INLINE int weigh(double weight, Contact *contact)
{
    EACH(k, 3) contact->resistance[k] *= weight;
    contact->stiffness *= weight;
    contact->repulsion *= weight;
    contact->suction *= weight;
    return contact->passes != 0 || contact->stiffness > 0 || contact->suction != 0
           || contact->resistance[0] > 0 || contact->resistance[1] > 0
           || contact->resistance[2] > 0;
}
