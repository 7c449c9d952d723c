// ---- The random force of a thin gap ----

#include "motion/contacts.h"
#include "random.h"

// Both partners draw the same numbers. Of the film's motions, only the rub has a sense.
HOOK(THERMAL, at_contact)
{
    const i64 own = body->id, other = w->bodies[contact->partner].id,
              first = own < other ? own : other;
    double draws[4], forces[8];
    EACH(half, 2) {
        draw_four(w, FILM_NOISE, 2 * (unsigned)contact->detail + half, first, own + other - first,
                  draws);
        random_force(w->status->temperature, draws, forces + 4 * half);
    }
    EACH(axis, 3) forces[1 + axis] *= own == first ? 1 : -1;
#if SPHEROIDS
    const Film *rows = film_of(w, contact);
    shake_convex(rows->own_rows, rows->resistance, forces[0], forces + 1, forces + 4,
                 contact->shaken);
#else
    shake_spheres(contact->normal, contact->radii, contact->resistance, contact->share, forces[0],
                  forces + 1, forces + 4, contact->shaken);
#endif
}

HOOK(THERMAL, at_contact_load)
{
    EACH(k, 6) load[k] += contact->shaken[k];
}
