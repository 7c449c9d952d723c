// ---- Random turns ----

#include "random.h"

#define TURNS_KERNEL(name) OPTIONAL(TURNS, name)

// The items are the active particles. They are spheres, so no outline changes.
TURNS_KERNEL(turn_at_random)
{
    Body *body = w->bodies + w->held.active[item];
    double *orientation = body->surface.orientation, draws[4], free[3], spin[3], margin;
    EACH(k, 3) free[k] = !body->prescribed[3 + k];
    if (!dot(free, free))
        return;
    draw_four(w, TURN_DRAWS, 0, body->id, 0, draws);
    random_spin(body->rotational_diffusion, body->tumble_rate, draws, free, spin, &margin);
    if (body->rotational_diffusion)
        turn(orientation, spin, sqrt(dot(spin, spin)), orientation);
    if (margin > 0)
        draw_four(w, TURN_DRAWS, 1, body->id, 0, draws);
    if (margin > 0 && dot(free, free) == 3)
        tumble(draws, orientation);
    else if (margin > 0) {
        held_tumble(draws, free, spin);
        turn(orientation, spin, sqrt(dot(spin, spin)), orientation);
    }
    heading(orientation, body->surface.direction);
}
