// ---- Bundles: the links of one body in one direction ----
//
// A link is the pair of a fluid node x and a solid node x + c. Links are stored in groups, so that
// a vector's worth lies side by side. The spare links of a bundle's last group are closed.

INLINE int is_solid_body(const World *w, i64 body) { return body >= w->particle_count; }
INLINE int group_count(const Bundle *bundle) { return (int)(bundle->count + GROUP - 1) / GROUP; }

// A direction and its opposite use two arrays of populations. The bundles take all the particles
// for one such pair before the next, which keeps what neighbours share in the cache.
INLINE i64 particles_bundle(const World *w, i64 outline, int direction)
{
    const int pair = (direction - 1) / 2, side = (direction - 1) % 2;
    return w->solid_bundles[w->solid_count] + 2 * (pair * w->outline_count + outline) + side;
}

// Where in a group's `nodes` the indices of x + steps c start.
INLINE int column_of(int steps) { return GROUP * (-steps & 3); }

// The difference of index from each node to the next along c, or 0 if a seam lies within `reach`.
INLINE i64 uniform_step(Frame frame, const int *c, int reach)
{
    const i64 *offsets[3] = {frame.x, frame.y, frame.z};
    i64 step = 0;
    EACH(axis, 3) {
        const i64 *offset = offsets[axis], stride = offset[1] - offset[0];
        for (int k = -reach; c[axis] && k < reach; k++)
            if (offset[k] < 0 || offset[k + 1] - offset[k] != stride)
                return 0;
        step += c[axis] * stride;
    }
    return step;
}

INLINE void put_link(LinkGroup *groups, unsigned k, Frame frame, const int *c, int has_seam, int x,
                     int y, int z)
{
    LinkGroup *group = groups + k / GROUP;
    const int lane = k % GROUP;
    group->x[lane] = (i8)x;
    group->y[lane] = (i8)y;
    group->z[lane] = (i8)z;
    group->kind[lane] = CLOSED;
    group->nodes[lane] = (int)node_index(frame, x, y, z);
    if (has_seam)
        UNROLL for (int steps = -2; steps < 2; steps++) group->nodes[column_of(steps) + lane]
            = (int)node_index(frame, x + steps * c[0], y + steps * c[1], z + steps * c[2]);
}

// The number of links that start below the plane z. They are listed by z, then y, then x.
INLINE int links_below(const LinkGroup *groups, int count, int z)
{
    int below = 0;
    while (below + GROUP <= count && groups[below / GROUP].z[GROUP - 1] < z)
        below += GROUP;
    const i8 *last = groups[below / GROUP].z;
    for (int lane = lesser(GROUP, count - below); lane--;)
        below += last[lane] < z;
    return below;
}

// Lists, from number `count` on, the links that end in the plane z. Returns the new count.
INLINE int list_plane(const World *w, const Outline *outline, const Bundle *bundle, Frame frame,
                      const int *c, int z, int count)
{
    const Row *rows = outline_row(w, outline, outline->current, 0, z);
    const Row *sources = outline_row(w, outline, outline->current, -c[1], z - c[2]);
    for (int y = 1 - (int)outline->reach; y < outline->reach; y++) {
        const Row row = rows[y], source = sources[y];
        EACH_OUTSIDE(x, row, source.begin + c[0], source.end + c[0]) {
            const i64 node = node_index(frame, x - c[0], y - c[1], z - c[2]);
            if (node >= 0 && !(w->flags[node] & GHOST) && count < bundle->capacity
                && !(w->flags[node_index(frame, x, y, z)] & FIXED))
                put_link(w->link_groups + bundle->first, count++, frame, c, !bundle->step, x - c[0],
                         y - c[1], z - c[2]);
        }
    }
    return count;
}

// The items are the particles' bundles. A changed node mostly just moves a link along its line, so
// only the planes beside it are listed again. The order is that of a new list all the same.
// Phase 1 lists everything.
KERNEL(list_links, BY_DEMAND)
{
    const Outline *outline = w->outlines + item / (Q - 1);
    Bundle *bundle = w->bundles + particles_bundle(w, item / (Q - 1), 1 + (int)(item % (Q - 1)));
    const int is_new = outline->shifted || phase;
    if (!is_new && !outline->change_count)
        return;
    const Frame frame = body_frame(w, w->bodies + bundle->body);
    const int c[3] = {CX[bundle->direction], CY[bundle->direction], CZ[bundle->direction]};
    LinkGroup *groups = w->link_groups + bundle->first;
    const int top = (int)outline->reach - 1;
    int low = -top, high = top, count = 0, unchanged_from = -1;
    if (is_new) {
        bundle->step = uniform_step(frame, c, top + 3);
    } else {
        EACH(group, group_count(bundle)) PREFETCH(groups[group].z);
        const Change *changes = w->changes + outline->changes;
        low = greater(low, changes[0].z + lesser(c[2], 0));
        high = changes[outline->change_count - 1].z + greater(c[2], 0);
        count = links_below(groups, (int)bundle->count, low - c[2]);
        unchanged_from = links_below(groups, (int)bundle->count, high + 1 - c[2]);
    }
    for (int z = low; z <= top; z++) {
        count = list_plane(w, outline, bundle, frame, c, z, count);
        if (z == high && count == unchanged_from)
            return;
    }
    bundle->count = count;
    for (; count % GROUP; count++)
        put_link(groups, count, frame, c, !bundle->step, groups->x[0], groups->y[0], groups->z[0]);
}
