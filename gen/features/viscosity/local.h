// ---- The viscosity of each node, and of each film ----

#include "fluid/corners.h"
#include "fluid/fields.h"
#include "motion/contacts.h"

#define VISCOUS_KERNEL(name) OPTIONAL(LOCAL_RATES, name)

INLINE lanes law_of(const World *w, lanes square)
{
    real law[LAW_PARAMETERS];
    lanes viscosity;
    UNROLL EACH(k, LAW_PARAMETERS) law[k] = (real)w->viscous.law[k];
    viscosity_law(square, law, &viscosity);
    return viscosity;
}

HOOK(LOCAL_RATES, at_rates)
{
#if LOCAL_RATES
    real *stored = by->w->viscous.viscosities + node;
    const lanes zeros = {0};
    lanes viscosity = count == LANES ? load_all(stored) : load_some(zeros + 1, stored, 0, count);
    PREFETCH_NEAR(stored + PREFETCH_AHEAD);
    if (VISCOSITY_LAW) {
        lanes strain[6], square;
        strain_rate(f, by->force, viscosity, strain, &square);
        viscosity = law_of(by->w, square);
        if (count == LANES)
            store_all(stored, viscosity);
        else
            store_some(stored, viscosity, 0, count);
    }
    local_rates(viscosity, by->magic, rates);
#endif
}

HOOK(LOCAL_RATES, at_link_nodes) { *viscosity = gather_strip(w->viscous.viscosities, nodes); }

// For one node, in every lane. Returns 2 D:D.
APART double strain_of_node(const World *w, const double *f, double viscosity, double *strain)
{
    const lanes zeros = {0};
    lanes spread[Q], found[6], square;
    real force[3];
    UNROLL EACH(i, Q) spread[i] = (real)f[i] - zeros;
    UNROLL EACH(k, 3) force[k] = (real)w->status->force[k];
    strain_rate(spread, force, (real)viscosity - zeros, found, &square);
    UNROLL EACH(k, 6) strain[k] = LANE(found[k], 0);
    return LANE(square, 0);
}

APART double law_at(const World *w, double square)
{
    const lanes zeros = {0}, viscosity = law_of(w, (real)square - zeros);
    return LANE(viscosity, 0);
}

// A node without a past gets the viscosity that agrees with its populations.
INLINE void settle_viscosity(const World *w, i64 node, const double *f)
{
    double viscosity = law_at(w, 0), strain[6];
    ROLLED EACH(k, REFILL_ITERATIONS) viscosity =
        law_at(w, strain_of_node(w, f, viscosity, strain));
    w->viscous.viscosities[node] = (real)viscosity;
}

HOOK(VISCOSITY_LAW, at_trade)
{
    if (sign < 0)
        settle_viscosity(w, node, f);
}

INLINE double coarse_viscosity(const World *w, const double *place)
{
    const i64 *size = w->viscous.coarse_size;
    double point[3], sum = 0;
    UNROLL EACH(axis, 3) point[axis] =
        place[axis] * (double)size[axis] / (double)w->grid.size[axis];
    EACH(k, 8) {
        int at[3];
        const double weight = corner_of(point, k, at);
        UNROLL EACH(axis, 3)
        {
            const int count = (int)size[axis];
            at[axis] = w->grid.periodic[axis] ? (at[axis] % count + count) % count
                                              : lesser(greater(at[axis], 0), count - 1);
        }
        sum += weight * w->viscous.coarse[at[0] + size[0] * (at[1] + size[1] * at[2])];
    }
    return sum;
}

// The rate of shear is that of the last step's motions.
APART double film_viscosity(const World *w, const Body *body, const Contact *contact)
{
    double arm[3], seen[6], own[3], other[3], square;
    contact_arm(w, contact, arm);
    if (!VISCOSITY_LAW) {
        place_in_box(w, &body->surface, own);
        EACH(k, 3) own[k] += arm[k] + contact->seen_gap / 2 * contact->normal[k];
        own[0] -= slid(w, floor(own[1] / (double)w->grid.size[1]));
        return coarse_viscosity(w, own);
    }
    rigid_velocity(body->motion, arm, own);
    partners_motion(w, contact, w->bodies[contact->partner].motion, seen);
    partners_arm(w, contact, arm);
    rigid_velocity(seen, arm, other);
    EACH(k, 3) own[k] -= other[k], other[k] = contact->slips[k] - contact->slips[3 + k];
    film_rate(contact->normal, own, contact->gap, contact->share * contact->radii[0], other,
              &square);
    return law_at(w, square);
}

HOOK(LOCAL_RATES, at_contact)
{
    scale_film(w, film_viscosity(w, body, contact) / w->fluid.viscosity, contact);
}

// A law's is that at rest inside a body, whose populations may be anything.
VISCOUS_KERNEL(export_viscosities)
{
    EACH_SLAB_NODE(x, y, z, place)
    {
        const i64 node = node_index(box_frame(w), (int)x, (int)y, (int)z);
        const int is_void = VISCOSITY_LAW && w->grid.flags[node] & SOLID;
        w->fluid.buffer[place] = is_void ? law_at(w, 0) : w->viscous.viscosities[node];
    }
}

VISCOUS_KERNEL(import_viscosities)
{
    EACH_SLAB_NODE(x, y, z, place)
    w->viscous.viscosities[node_index(box_frame(w), (int)x, (int)y, (int)z)] =
        (real)w->fluid.buffer[place];
}

// Also for a fluid whose viscosity is uniform. The last of ten numbers is the viscosity.
KERNEL(export_strain)
{
    EACH_SLAB_NODE(x, y, z, place)
    {
        const i64 node = node_index(box_frame(w), (int)x, (int)y, (int)z);
        double f[Q], strain[6] = {0}, *out = w->fluid.buffer + 10 * place;
        out[9] = LOCAL_RATES ? w->viscous.viscosities[node] : w->fluid.viscosity;
        if (w->grid.flags[node] & SOLID)
            out[9] = 0;
        else {
            read_node(w, box_frame(w), (int)x, (int)y, (int)z, phase, f);
            strain_of_node(w, f, out[9], strain);
        }
        UNROLL EACH(k, 9) out[k] = strain[k % 4 ? k / 3 + k % 3 + 2 : k / 4];
    }
}
