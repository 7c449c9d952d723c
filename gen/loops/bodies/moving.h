// ---- Moving the particles ----

#include "bodies/outlines.h"

INLINE void turn_body(Body *body, double angle)
{
    const double *spin = body->motion + 3;
    double before[9], after[9];
    spin_tensor(body, before);
    turn(body->surface.orientation, spin, angle, body->surface.orientation);
    heading(body->surface.orientation, body->surface.direction);
    spin_tensor(body, after);
    if (SPHEROIDS)
        gyroscopic(before, after, spin, body->owed + 3);
}

// The items are the active particles, here and below.
PARTICLE_KERNEL(watch_lags)
{
    const Body *body = w->bodies + w->held.active[item];
    const Surface *surface = &body->surface;
    double ahead[6], velocity[3], margin;
    ahead_of_image(w, surface, laps_of(w, surface), ahead);
    velocity_in_box(w, body, velocity);
    EACH(k, 3) ahead[k] += velocity[k], ahead[3 + k] += body->motion[3 + k];
    lag_margin(ahead, bounding_radius(surface) - least_radius(form_of(surface)), &margin);
    if (margin > 0)
        SET_SHARED(w->status->has_strayed, 1);
}

INLINE void renew_surface(Surface *surface, int *shift)
{
    EACH(axis, 3) {
        const double moved = surface->fraction[axis] + surface->ahead[axis], whole = floor(moved);
        surface->fraction[axis] = moved - whole;
        shift[axis] = (int)whole;
        surface->cell[axis] += shift[axis];
        surface->axis[axis] = surface->direction[axis];
    }
    EACH(k, 6) surface->ahead[k] = 0;
}

PARTICLE_KERNEL(move_particles)
{
    Body *body = w->bodies + w->held.active[item];
    if (!HAS_IMAGES && item + 2 < w->shapes.outline_count) {
        const Outline *next = w->shapes.outlines + item + 1;
        PREFETCH(next + 2);
        PREFETCH_ALL(w->bodies + next->body, 1);
        if (is_renewing(w))
            prefetch_between(w->shapes.rows + next->rows, w->shapes.rows + next[1].rows);
    }
    const double *spin = body->motion + 3, angle = sqrt(dot(spin, spin));
    int shift[3] = {0, 0, 0};
    double in_box[3];
    velocity_in_box(w, body, in_box);
    // A particle that has blown up stays put, which keeps every index in range.
    if (!body->trouble) {
        double displacement[6];
        EACH(k, 6) displacement[k] = body->motion[k];
        at_move(w, body, displacement);
        EACH(k, 6) body->surface.ahead[k] += displacement[k];
        add_travel(w, &body->surface, in_box);
        if (angle > 0)
            turn_body(body, angle);
        if (is_renewing(w))
            renew_surface(&body->surface, shift);
    }
    if (!HAS_IMAGES && item < w->shapes.outline_count)
        follow_body(w, w->shapes.outlines + item, shift);
}
