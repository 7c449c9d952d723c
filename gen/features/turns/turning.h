// ---- Random turns ----

#include "random.h"

#define TURNS_KERNEL(name) OPTIONAL(TURNS, name)

// The items are the active particles. They are spheres, so no outline changes.
TURNS_KERNEL(turn_at_random)
{
    Body *body = w->bodies + w->held.active[item];
    double draws[4], spin[3], margin;
    draw_four(w, TURN_NOISE, 0, body->id, 0, draws);
    random_spin(body->rotational_diffusion, body->tumble_rate, draws, spin, &margin);
    if (body->rotational_diffusion)
        turn(body->surface.orientation, spin, sqrt(dot(spin, spin)), body->surface.orientation);
    if (margin > 0) {
        draw_four(w, TURN_NOISE, 1, body->id, 0, draws);
        tumble(draws, body->surface.orientation);
    }
    heading(body->surface.orientation, body->surface.direction);
}
