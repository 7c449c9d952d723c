// ---- Traps ----

#include "grid.h"

// Returns the slope. A trap stands still in the box, whatever image of its particle is nearest.
INLINE double pull_of_trap(const World *w, const Body *body, double *at_rest)
{
    Centre trap = {{0}}, centre;
    double away[3], old[3], slope;
    EACH(k, 3) trap.rest[k] = body->trap[k], old[k] = body->motion[k];
    find_centre(&body->surface, &centre);
    const double slower = between_centres(w, &trap, &centre, away);
    old[0] -= slower;
    trap_force(away, old, body->trap_stiffness, MIDPOINT, at_rest, &slope);
    at_rest[0] += slope * slower;
    return slope;
}

HOOK(TRAPS, at_system)
{
    double at_rest[3];
    const double slope = pull_of_trap(w, w->bodies + w->held.owned[item], at_rest);
    EACH(k, 3) system->source[k] += at_rest[k], system->matrix[7 * k] += slope;
}

HOOK(TRAPS, at_balance)
{
    Body *body = w->bodies + w->held.owned[item];
    double at_rest[3];
    const double slope = pull_of_trap(w, body, at_rest);
    EACH(k, 3) {
        const double force = at_rest[k] - slope * motion[k];
        body->pressed[k] += force, body->supplied[k] += force;
    }
}
