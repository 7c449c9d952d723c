// ---- Potentials between pairs ----
//
// A particle adds up its partners in rising order, so when they were listed changes no bit.

#include "motion/neighbours.h"

#define PAIRS_KERNEL(name) OPTIONAL(POTENTIALS, name)

// The items are the active particles.
PAIRS_KERNEL(watch_pairs)
{
    const i64 index = w->held.active[item];
    Body *body = w->bodies + index;
    double velocity[3];
    velocity_in_box(w, body, velocity);
    EACH(k, 3) body->wandered[k] += velocity[k];
    find_centre(&body->surface, w->pairs.centres + index);
    if (!item)
        w->status->pairs_slid += speed_of_copy(w, 1);
    if (dot(body->wandered, body->wandered) > PAIR_SKIN * PAIR_SKIN / 9
        || (!item && fabs(w->status->pairs_slid) > PAIR_SKIN / 3))
        SET_SHARED(w->status->pairs_due, w->status->step + 1);
}

INLINE int are_pairs_due(const World *w) { return w->status->pairs_due > w->status->step; }

PAIRS_KERNEL(forget_wandering)
{
    if (!are_pairs_due(w))
        return;
    EACH(k, 3) w->bodies[item].wandered[k] = 0;
    if (!item)
        w->status->pairs_slid = 0;
}

INLINE int add_partner(const World *w, int *partners, int count, int partner)
{
    int place = count;
    while (place && partners[place - 1] > partner) place--;
    if ((place && partners[place - 1] == partner) || count == w->pairs.partner_room)
        return count;
    for (int k = count; k > place; k--) partners[k] = partners[k - 1];
    partners[place] = partner;
    return count + 1;
}

// The bins are a few steps old, which `list_reach` allows for.
APART int list_partners(const World *w, i64 index, int *partners)
{
    const Body *body = w->bodies + index;
    const double range = w->pairs.longest_cutoff + PAIR_SKIN;
    double place[3];
    int bins[3], low[3], counts[3], count = 0;
    place_in_box(w, &body->surface, place);
    UNROLL EACH(axis, 3)
    {
        bins[axis] = (int)w->near.bins[axis];
        const int around =
            (int)ceil((range + w->near.list_reach) * bins[axis] / (double)w->grid.size[axis]);
        const int is_whole = 2 * around + 1 >= bins[axis] || (HAS_IMAGES && axis == 0);
        low[axis] = is_whole ? 0 : bin_along(w, axis, place[axis]) - around + bins[axis];
        counts[axis] = is_whole ? bins[axis] : 2 * around + 1;
    }
    EACH(k, counts[0] * counts[1] * counts[2]) {
        const int x = low[0] + k % counts[0], y = low[1] + k / counts[0] % counts[1],
                  z = low[2] + k / counts[0] / counts[1];
        for (int n = *bin_head(w, x % bins[0], y % bins[1], z % bins[2]); n >= 0;
             n = w->near.bin_chains[n].next) {
            const i64 other = w->near.binned[n];
            if (other == index || other >= w->held.particle_count)
                continue;
            double apart[3];
            between_centres(w, w->pairs.centres + index, w->pairs.centres + other, apart);
            // In a box that slides, the nearest image can change abruptly at half the box's height.
            const int may_jump = HAS_IMAGES
                                 && fabs(apart[1]) > (double)w->grid.size[1] / 2 - PAIR_SKIN
                                 && fabs(apart[1]) < range;
            if ((dot(apart, apart) < range * range || may_jump)
                && !are_one_body(body, w->bodies + other))
                count = add_partner(w, partners, count, (int)other);
        }
    }
    return count;
}

INLINE int acts_between(const Potential *potential, const Body *body, const Body *other)
{
    const i64 *kinds = potential->kinds;
    return kinds[0] < 0 || (kinds[0] == body->kind && kinds[1] == other->kind)
           || (kinds[1] == body->kind && kinds[0] == other->kind);
}

INLINE double central_pull(const World *w, const Potential *potential, double r)
{
    const double *parameters = potential->parameters;
    double pull;
    if (potential->law == LAW_LENNARD_JONES)
        lennard_jones_pull(r, parameters, &pull);
    else if (potential->law == LAW_MORSE)
        morse_pull(r, parameters, &pull);
    else if (potential->law == LAW_YUKAWA)
        yukawa_pull(r, parameters, &pull);
    else {
        const double interval = floor(fmax(0.0, r - parameters[0]) * parameters[1]);
        spline_pull(r, parameters[0] + interval / parameters[1],
                    w->pairs.splines + 4 * (i64)(parameters[2] + interval), &pull);
    }
    return pull;
}

// With a `moment`, it adds that too.
INLINE void add_pair_loads(const World *w, i64 item, double *total, double *moment)
{
    const i64 index = w->held.owned[item];
    const Body *body = w->bodies + index;
    const int *partners = w->pairs.partners + item * w->pairs.partner_room;
    EACH(n, w->pairs.pair_loads[item].partners) {
        const Body *other = w->bodies + partners[n];
        double apart[3], load[6] = {0};
        between_centres(w, w->pairs.centres + index, w->pairs.centres + partners[n], apart);
        const double r = sqrt(dot(apart, apart));
        EACH(m, w->pairs.potential_count) {
            const Potential *potential = w->pairs.potentials + m;
            if (r >= potential->cutoff || !acts_between(potential, body, other))
                continue;
            if (potential->law == LAW_DIPOLES) {
                dipole_load(apart, body->surface.direction, other->surface.direction,
                            potential->parameters[0], load);
                continue;
            }
            const double pull = central_pull(w, potential, r);
            UNROLL EACH(k, 3) load[k] += pull * apart[k];
        }
        UNROLL EACH(k, 6) total[k] += load[k];
        UNROLL EACH(k, 3) apart[k] /= -2;
        if (moment)
            force_moment(apart, load, moment);
    }
}

// The items are the owned particles.
PAIRS_KERNEL(load_pairs)
{
    PairLoad *found = w->pairs.pair_loads + item;
    if (are_pairs_due(w))
        found->partners =
            list_partners(w, w->held.owned[item], w->pairs.partners + item * w->pairs.partner_room);
    double total[6] = {0};
    add_pair_loads(w, item, total, 0);
    UNROLL EACH(k, 6) found->load[k] = total[k];
}

HOOK(POTENTIALS, at_system)
{
    EACH(k, 6) system->source[k] += w->pairs.pair_loads[item].load[k];
}

HOOK(POTENTIALS, at_balance)
{
    EACH(k, 6) w->bodies[w->held.owned[item]].pressed[k] += w->pairs.pair_loads[item].load[k];
}

HOOK(POTENTIALS, at_moment)
{
    double total[6] = {0};
    add_pair_loads(w, item, total, moment);
}
