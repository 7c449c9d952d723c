// ---- Random turns ----

#include "motion/contacts.h"
#include "random.h"

#define TURNS_KERNEL(name) OPTIONAL(TURNS, name)

// Returns whether a tumble comes. `free` is 1 for each axis about which the particle may turn.
INLINE int draw_turn(const World *w, const Body *body, double *free, double *spin, double *draws)
{
    double margin;
    EACH(k, 3) free[k] = !body->prescribed[3 + k];
    draw_four(w, TURN_DRAWS, 0, body->id, 0, draws);
    random_spin(body->rotational_diffusion, body->tumble_rate, draws, free, spin, &margin);
    if (margin > 0)
        draw_four(w, TURN_DRAWS, 1, body->id, 0, draws);
    return margin > 0 && dot(free, free);
}

INLINE void turn_surface(Surface *surface, const double *spin)
{
    if (dot(spin, spin) > 0)
        turn(surface->orientation, spin, sqrt(dot(spin, spin)), surface->orientation);
    heading(surface->orientation, surface->direction);
}

// The items are the active particles. A sphere turns at once, which changes no outline.
TURNS_KERNEL(turn_spheres)
{
    Body *body = w->bodies + w->held.active[item];
    double draws[4], free[3], spin[3];
    if (aspect_of(&body->surface) != 1)
        return;
    const int tumbles = draw_turn(w, body, free, spin, draws);
    if (tumbles && dot(free, free) == 3) {
        tumble(draws, body->surface.orientation);
        EACH(k, 3) spin[k] = 0;
    } else if (tumbles) {
        turn_surface(&body->surface, spin);
        held_tumble(draws, free, spin);
    }
    turn_surface(&body->surface, spin);
}

// A spheroid's tumble takes several steps. `left` gets what remains of it.
INLINE void spheroids_turn(const World *w, const Body *body, double *spin, double *left)
{
    double draws[4], free[3], orientation[4];
    EACH(k, 3) left[k] = body->tumble_rate ? body->tumbling[k] : 0;
    if (draw_turn(w, body, free, spin, draws)) {
        tumble(draws, orientation);
        if (dot(free, free) == 3)
            spin_of_turn(orientation, left);
        else
            held_tumble(draws, free, left);
    }
    const double oblong = bounding_radius(&body->surface) - least_radius(form_of(&body->surface));
    const double share = fmin(1.0, FASTEST_TIP / (oblong * sqrt(dot(left, left)) + 1e-100));
    EACH(k, 3) spin[k] += share * left[k], left[k] -= share * left[k];
}

// The items are the owned particles, whose trials tell the other ranks.
TURNS_KERNEL(try_turns)
{
    const Body *body = w->bodies + w->held.owned[item];
    double turned[6] = {0}, left[3], is_blocked = 0;
    if (aspect_of(&body->surface) == 1)
        return;
    spheroids_turn(w, body, turned + 3, left);
    EACH(n, w->solve.systems[item].contacts) {
        const Contact *contact = contacts_of(w, item) + n;
        double arm[3], moved[3];
        contact_arm(w, contact, arm);
        rigid_velocity(turned, arm, moved);
        is_blocked += dot(moved, contact->normal) > CLOSED_SHARE * contact->gap;
    }
    w->solve.trials[2 * w->held.owned[item] + 1].is_blocked = is_blocked;
}

// The items are the active particles. A tumble that is blocked ends there.
TURNS_KERNEL(turn_spheroids)
{
    Body *body = w->bodies + w->held.active[item];
    double spin[3], left[3];
    if (aspect_of(&body->surface) == 1)
        return;
    spheroids_turn(w, body, spin, left);
    const int is_free = !w->solve.trials[2 * w->held.active[item] + 1].is_blocked;
    EACH(k, 3) {
        spin[k] *= is_free;
        body->tumbling[k] = is_free * left[k];
        body->surface.ahead[3 + k] += spin[k];
    }
    turn_surface(&body->surface, spin);
}
