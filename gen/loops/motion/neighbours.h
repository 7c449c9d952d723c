// ---- Which bodies a particle may touch in the next few steps ----
//
// Bodies are sorted into bins, and the bins are hashed, so that memory follows a rank's own bodies.
// Each owned particle has room for w->neighbour_room entries, in rising order and ended by -1.

#include "bodies/distances.h"
#include "bodies/shape.h"

INLINE int bin_along(const World *w, int axis, double place)
{
    const int bins = (int)w->bins[axis], bin = (int)floor(place * bins / (double)w->size[axis]);
    return w->periodic[axis] ? (bin % bins + bins) % bins : lesser(greater(bin, 0), bins - 1);
}

INLINE void place_in_box(const World *w, const Body *body, double *place)
{
    EACH(axis, 3) place[axis] = (double)body->cell[axis] + body->offset[axis];
    const double turns = floor(place[1] / (double)w->size[1]) * (double)w->periodic[1];
    place[0] -= SHEAR ? turns * w->status->offset : 0;
    place[1] -= turns * (double)w->size[1];
    for (int axis = 0; axis < 3; axis += 2)
        if (w->periodic[axis])
            place[axis] -= (double)w->size[axis] * floor(place[axis] / (double)w->size[axis]);
}

INLINE int *bin_head(const World *w, int x, int y, int z)
{
    return w->bin_heads + ((x + w->bins[0] * (y + w->bins[1] * z)) % w->bin_count);
}

KERNEL(clear_bins)
{
    w->bin_heads[item] = -1;
    if (!item)
        w->status->has_pairs = 0;
}

PARTICLE_KERNEL(bin_bodies)
{
    double place[3];
    place_in_box(w, w->bodies + w->binned[item], place);
    int *head = bin_head(w, bin_along(w, 0, place[0]), bin_along(w, 1, place[1]), bin_along(w, 2, place[2]));
    w->bin_chains[item] = SWAP_SHARED(head, (int)item);
}

typedef struct {
    i64 *entries;
    int count, room, overflowed;
} Neighbours;

// `repeats` reserves entries for further contacts with the same body.
APART void add_neighbour(Neighbours *list, i64 entry, int repeats)
{
    int place = list->count;
    while (place && list->entries[place - 1] > entry)
        place--;
    if (place && list->entries[place - 1] == entry)
        return;
    if (list->count + repeats > list->room) {
        list->overflowed = 1;
        return;
    }
    for (int k = list->count - 1; k >= place; k--)
        list->entries[k + repeats] = list->entries[k];
    EACH(k, repeats) list->entries[place + k] = entry;
    list->count += repeats;
}

// In a narrow box, two bodies can touch through more than one of their images.
APART int list_round_body(const World *w, const Body *body, i64 partner, Neighbours *list)
{
    const Body *other = w->bodies + partner;
    const double range = bounding_radius(body) + bounding_radius(other) + w->list_reach;
    int narrow = 0, is_near = 0;
    EACH(axis, 3) narrow |= (w->periodic[axis] && (double)w->size[axis] < 2 * range) << axis;
    EACH(image, narrow + 1) if (!(image & ~narrow)) {
        double apart[3];
        separation(w, body, other, image, apart);
        is_near |= dot(apart, apart) < range * range;
    }
    EACH(image, is_near * (narrow + 1)) if (!(image & ~narrow))
        add_neighbour(list, IMAGES * partner + image, 1);
    return is_near;
}

INLINE int reaches_tree(const World *w, const double *place, const Body *solid, double range)
{
    const float *bounds = w->bounds + 6 * (solid->tree[1] + 1);
    int is_near = 1;
    EACH(axis, 3) {
        const double size = (double)w->size[axis], low = bounds[axis], high = bounds[3 + axis];
        double apart = place[axis] - (low + high) / 2;
        apart -= (double)w->periodic[axis] * size * rint(apart / size);
        is_near &= fabs(apart) - (high - low) / 2 < range;
    }
    return is_near;
}

// A particle may feel many faces of one solid, and a spheroid may feel a tube at both ends.
INLINE void list_solid(const World *w, const Body *body, const double *place, i64 partner, Neighbours *list)
{
    const Body *solid = w->bodies + partner;
    const double range = bounding_radius(body) + w->list_reach;
    double normal[3], curvature, jump;
    int further = SPHEROIDS && solid->shape == SHAPE_TUBE;
    if (solid->shape == SHAPE_SPHERE) {
        list_round_body(w, body, partner, list);
        return;
    }
    if (TRIANGLES && solid->shape == SHAPE_TRIANGLES) {
        if (!reaches_tree(w, place, solid, range))
            return;
        further = MOST_FACES - 1;
    } else if (surface_distance(w, body, solid, 0, normal, &curvature, &jump) > range)
        return;
    add_neighbour(list, IMAGES * partner, 1);
    add_neighbour(list, IMAGES * partner + 1, further);
}

PARTICLE_KERNEL(list_neighbours)
{
    const Body *body = w->bodies + w->owned[item];
    Neighbours list = {w->neighbours + item * w->neighbour_room, 0, (int)w->neighbour_room, 0};
    double place[3];
    int has_pairs = 0;
    place_in_box(w, body, place);
    const int bins[3] = {(int)w->bins[0], (int)w->bins[1], (int)w->bins[2]};
    const int own_y = bin_along(w, 1, place[1]), own_z = bin_along(w, 2, place[2]);
    for (int y = own_y - 1; y <= own_y + 1; y++) {
        const int turns = (y >= bins[1]) - (y < 0);
        const int own_x = bin_along(w, 0, place[0] - (SHEAR ? turns * w->status->offset : 0));
        EACH(k, 9) {
            const int x = (own_x + k % 3 - 1 + bins[0]) % bins[0], z = (own_z + k / 3 - 1 + bins[2]) % bins[2];
            for (int n = *bin_head(w, x, y - turns * bins[1], z); n >= 0; n = w->bin_chains[n])
                if (w->binned[n] != w->owned[item] && list_round_body(w, body, w->binned[n], &list))
                    has_pairs |= w->binned[n] < w->particle_count;
        }
    }
    EACH(n, w->unbinned_count) list_solid(w, body, place, w->unbinned[n], &list);
    for (int k = list.count; k < list.room; k++)
        list.entries[k] = -1;
    if (has_pairs)
        SET_SHARED(w->status->has_pairs, 1);
    if (list.overflowed)
        SET_SHARED(w->status->overflowed, 1);
}
