// ---- Links and films at a wall that slips ----

#include "links/lines.h"

// The mirror image of a link into the wall starts at the next node along the wall. Where that is
// inside a particle, the link's own node stands in. In a corner, both rules are the same.
HOOK(SLIP_WALLS, at_solid_link)
{
    const Body *wall = w->bodies + bundle->body;
    if (!wall->slip_length)
        return;
    const Line line = bundle_line(w, bundle, phase);
    const int i = bundle->direction;
    const int axis = wall->surface.direction[0] ? 0 : wall->surface.direction[1] ? 1 : 2;
    const i64 down = (i64)VELOCITY[i][axis] * w->grid.spacing[axis];
    int image = i;
    EACH(k, Q)
        if (VELOCITY[k][axis] == VELOCITY[i][axis] && !dot(VELOCITY[k], VELOCITY[i]))
            image = k;
    real mirrored[STRIP], lengths[STRIP];
    EACH(lane, STRIP) {
        const i64 own = line.groups[group].nodes[first + lane];
        const i64 next = nodes_along(line, group, 1)[first + lane] + shift_along(line, 1) - down;
        const int flags = w->grid.flags[next];
        i64 from = phase ? own + down : next;
        if (flags & PARTICLE)
            from = phase ? nodes_along(line, group, -1)[first + lane] + shift_along(line, -1)
                               + 2 * down
                         : own;
        lengths[lane] = flags & FIXED ? 0 : (real)wall->slip_length;
        mirrored[lane] = flags & FIXED ? 0 : slots(w, OPPOSITE[image], phase)[from];
    }
    slide_link(*value, *slope, load_strip(mirrored), load_strip(lengths),
               viscosity_at(w, line.groups + group, first), (real)WEIGHT[i], value, slope);
}

HOOK(SLIP_WALLS, at_film)
{
    const double length = w->bodies[contact->partner].slip_length;
    double fits[2][FILM_CONSTANTS], films[3][6], share;
    if (!length)
        return;
    film_fit(1 / radius, 0, w->gaps.lubricates, fits[0]);
    free_fit(fits[0], fits[1]);
    ROLLED EACH(k, 3)
        film(gap + k % 2 * length, w->fluid.viscosity, radius, 0, divergence, contact->closed_area,
             fits[k / 2], films[k], &share, films[k] + 4, films[k] + 3);
    slipping_film(films[0], films[1], films[2], length, gap, contact->resistance, &contact->share,
                  patches, &contact->suction);
}
