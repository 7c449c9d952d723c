// ---- Which bodies a particle may touch in the next few steps ----
//
// Bodies are sorted into bins, and the bins are hashed, so that memory follows a rank's own bodies.
// Each owned particle has room for w->near.neighbour_room entries, in rising order and ended by -1.

#include "bodies/distances.h"
#include "bodies/shape.h"

INLINE int bin_along(const World *w, int axis, double place)
{
    const int bins = (int)w->near.bins[axis],
              bin = (int)floor(place * bins / (double)w->grid.size[axis]);
    return w->grid.periodic[axis] ? (bin % bins + bins) % bins : lesser(greater(bin, 0), bins - 1);
}

INLINE int *bin_head(const World *w, int x, int y, int z)
{
    return w->near.bin_heads
           + ((x + w->near.bins[0] * (y + w->near.bins[1] * z)) % w->near.bin_count);
}

KERNEL(clear_bins)
{
    w->near.bin_heads[item] = -1;
    if (!item)
        w->status->has_pairs = 0;
}

PARTICLE_KERNEL(bin_bodies)
{
    double place[3];
    place_in_box(w, &w->bodies[w->near.binned[item]].surface, place);
    int *head = bin_head(w, bin_along(w, 0, place[0]), bin_along(w, 1, place[1]),
                         bin_along(w, 2, place[2]));
    Binned *binned = w->near.bin_chains + item;
    EACH(axis, 3) binned->place[axis] = place[axis];
    binned->radius = (float)bounding_radius(&w->bodies[w->near.binned[item]].surface);
    binned->next = SWAP_SHARED(head, (int)item);
}

typedef struct {
    i64 *entries;
    int count, room, overflowed;
} Neighbours;

// `repeats` reserves entries for further contacts with the same body.
APART void add_neighbour(Neighbours *list, i64 entry, int repeats)
{
    int place = list->count;
    while (place && list->entries[place - 1] > entry) place--;
    if (place && list->entries[place - 1] == entry)
        return;
    if (list->count + repeats > list->room) {
        list->overflowed = 1;
        return;
    }
    for (int k = list->count - 1; k >= place; k--) list->entries[k + repeats] = list->entries[k];
    EACH(k, repeats) list->entries[place + k] = entry;
    list->count += repeats;
}

// In a narrow box, two bodies can touch through more than one of their images.
APART int list_round_body(const World *w, const Body *body, i64 partner, Neighbours *list)
{
    const Body *other = w->bodies + partner;
    if (are_one_body(body, other))
        return 0;
    const double range =
        bounding_radius(&body->surface) + bounding_radius(&other->surface) + w->near.list_reach;
    int narrow = 0, is_near = 0;
    EACH(axis, 3)
        narrow |= (w->grid.periodic[axis] && (double)w->grid.size[axis] < 2 * range) << axis;
    EACH(image, narrow + 1)
        if (!(image & ~narrow)) {
            double apart[3];
            separation(w, body, other, image, apart);
            is_near |= dot(apart, apart) < range * range;
        }
    EACH(image, is_near * (narrow + 1))
        if (!(image & ~narrow))
            add_neighbour(list, IMAGES * partner + image, 1);
    return is_near;
}

INLINE int reaches_tree(const World *w, const double *place, const Body *solid, double range)
{
    const float *bounds = w->shapes.bounds + 6 * (solid->surface.tree[1] + 1);
    int is_near = 1;
    EACH(axis, 3) {
        const double low = bounds[axis], high = bounds[3 + axis];
        const double apart = to_nearest(w, axis, place[axis] - (low + high) / 2);
        is_near &= fabs(apart) - (high - low) / 2 < range;
    }
    return is_near;
}

// A particle may feel many faces of one solid, and a spheroid may feel a tube at both ends.
INLINE void list_solid(const World *w, const Body *body, const double *place, i64 partner,
                       Neighbours *list)
{
    const Body *solid = w->bodies + partner;
    const double range = bounding_radius(&body->surface) + w->near.list_reach;
    double normal[3], curvature, laps;
    int further = SPHEROIDS && solid->surface.shape == SHAPE_TUBE;
    if (solid->surface.shape == SHAPE_SPHERE) {
        list_round_body(w, body, partner, list);
        return;
    }
    if (TRIANGLES && solid->surface.shape == SHAPE_TRIANGLES) {
        if (!reaches_tree(w, place, solid, range))
            return;
        further = MOST_FACES - 1;
    } else if (surface_distance(w, body, solid, 0, normal, &curvature, &laps) > range)
        return;
    add_neighbour(list, IMAGES * partner, 1);
    add_neighbour(list, IMAGES * partner + 1, further);
}

// A quick look, which needs no body's record. If the box slides, it leaves out x.
INLINE int may_be_near(const World *w, const double *place, double range, const Binned *other)
{
    const double margin = 0.01, reach = range + other->radius + margin;
    double square = 0;
    UNROLL for (int axis = HAS_IMAGES; axis < 3; axis++)
    {
        const double direct = fabs(other->place[axis] - place[axis]);
        const double around = fabs((double)w->grid.size[axis] - direct);
        const double apart = around < direct ? around : direct;
        square += apart * apart;
    }
    return square < reach * reach;
}

PARTICLE_KERNEL(list_neighbours)
{
    const Body *body = w->bodies + w->held.owned[item];
    Neighbours list = {w->near.neighbours + item * w->near.neighbour_room, 0,
                       (int)w->near.neighbour_room, 0};
    double place[3];
    int has_pairs = 0;
    place_in_box(w, &body->surface, place);
    const double range = bounding_radius(&body->surface) + w->near.list_reach;
    const int bins[3] = {(int)w->near.bins[0], (int)w->near.bins[1], (int)w->near.bins[2]};
    const int own_y = bin_along(w, 1, place[1]), own_z = bin_along(w, 2, place[2]);
    for (int y = own_y - 1; y <= own_y + 1; y++) {
        const int laps = (y >= bins[1]) - (y < 0);
        const int own_x = bin_along(w, 0, place[0] - slid(w, laps));
        EACH(k, 9) {
            const int x = (own_x + k % 3 - 1 + bins[0]) % bins[0],
                      z = (own_z + k / 3 - 1 + bins[2]) % bins[2];
            for (int n = *bin_head(w, x, y - laps * bins[1], z); n >= 0;
                 n = w->near.bin_chains[n].next)
                if (may_be_near(w, place, range, w->near.bin_chains + n)
                    && w->near.binned[n] != w->held.owned[item]
                    && list_round_body(w, body, w->near.binned[n], &list))
                    has_pairs |= w->near.binned[n] < w->held.particle_count;
        }
    }
    EACH(n, w->near.unbinned_count) list_solid(w, body, place, w->near.unbinned[n], &list);
    for (int k = list.count; k < list.room; k++) list.entries[k] = -1;
    if (has_pairs)
        SET_SHARED(w->status->has_pairs, 1);
    if (list.overflowed)
        SET_SHARED(w->status->overflowed, 1);
}
