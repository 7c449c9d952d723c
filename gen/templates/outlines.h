// ---- Which nodes a particle covers ----
//
// A particle's outline is the run of nodes that it covers in each row along x. Links and changed
// nodes are differences between rows, so their cost follows the surface and not the volume.

#define EACH_ROW(y, z, reach) \
    for (int z = -(reach); z <= (reach); z++) \
        for (int y = -(reach); y <= (reach); y++)

// The nodes of `row` that are not in [begin, end): those below it, then those above it.
#define EACH_OUTSIDE(x, row, other_begin, other_end) \
    for (int x = skip((row).begin, other_begin, other_end); x < (row).end; \
         x = skip(x + 1, other_begin, other_end))

INLINE int skip(int x, int begin, int end) { return x >= begin && x < end ? end : x; }

INLINE Row *outline_row(const World *w, const Outline *outline, i64 table, int y, int z)
{
    const i64 reach = outline->reach, side = 2 * reach + 1;
    return w->rows + outline->rows + (table * side + z + reach) * side + y + reach;
}

INLINE Row sphere_row(const Body *body, int y, int z)
{
    Row row = {0, 0};
    double r[3];
    from_centre(body, 0, y, z, r);
    const double half_squared = body->radius * body->radius - (r[1] * r[1] + r[2] * r[2]);
    if (half_squared > 0) {
        const double half = sqrt(half_squared);
        row.begin = (i16)(floor(-half - r[0]) + 1);
        row.end = (i16)ceil(half - r[0]);
    }
    return row;
}

INLINE void trace_outline(const World *w, const Outline *outline, Body *body)
{
    int covered = 0;
    EACH_ROW(y, z, (int)outline->reach) {
        const Row row = sphere_row(body, y, z);
        *outline_row(w, outline, outline->current, y, z) = row;
        covered += row.end - row.begin;
    }
    body->covered = covered;
}

// Starts the outlines of new lists. Phase 1 also flags their nodes, for a new simulation.
KERNEL(place_particles, BY_DEMAND)
{
    const Outline *outline = w->outlines + item;
    Body *body = w->bodies + outline->body;
    heading(body->orientation, body->direction);
    trace_outline(w, outline, body);
    if (!phase)
        return;
    const Frame frame = body_frame(w, body);
    EACH_ROW(y, z, (int)outline->reach) {
        const Row row = *outline_row(w, outline, outline->current, y, z);
        for (int x = row.begin; x < row.end; x++) {
            const i64 node = node_index(frame, x, y, z);
            if (node >= 0)
                w->flags[node] |= PARTICLE;
        }
    }
}

INLINE void note_change(const World *w, Outline *outline, Frame frame, int x, int y, int z, int kind)
{
    const i64 node = node_index(frame, x, y, z);
    if (node < 0)
        return;
    if (outline->change_count == outline->change_capacity) {
        report(w, w->bodies + outline->body, TOO_FAST, -1);
        return;
    }
    const Change change = {(i16)x, (i16)y, (i16)z, (i16)kind};
    w->changes[outline->changes + outline->change_count++] = change;
    if (kind < 0)
        w->flags[node] = (w->flags[node] & ~PARTICLE) | FRESH;
}

// Lists the nodes that the particle has entered and left, now that its cell has moved by `shift`.
INLINE void update_outline(const World *w, Outline *outline, Body *body, const int *shift)
{
    const int reach = (int)outline->reach;
    const Frame frame = body_frame(w, body);
    outline->current = !outline->current;
    outline->change_count = 0;
    outline->shifted = shift[0] || shift[1] || shift[2];
    trace_outline(w, outline, body);
    EACH_ROW(y, z, reach) {
        // The outermost rows are empty, so they can stand for those beyond.
        const int old_y = greater(-reach, lesser(reach, y + shift[1]));
        const int old_z = greater(-reach, lesser(reach, z + shift[2]));
        const Row now = *outline_row(w, outline, outline->current, y, z);
        Row old = *outline_row(w, outline, !outline->current, old_y, old_z);
        old.begin -= shift[0];
        old.end -= shift[0];
        if (old.begin == now.begin && old.end == now.end)
            continue;
        EACH_OUTSIDE(x, now, old.begin, old.end) note_change(w, outline, frame, x, y, z, 1);
        EACH_OUTSIDE(x, old, now.begin, now.end) note_change(w, outline, frame, x, y, z, -1);
    }
}

KERNEL(move_particles, BY_DEMAND)
{
    Body *body = w->bodies + w->active[item];
    const double *velocity = body->motion, *spin = body->motion + 3;
    const double angle = sqrt(dot(spin, spin));
    int shift[3] = {0, 0, 0};
    // A particle that has blown up stays put, which keeps every index in range.
    if (!body->trouble) {
        EACH(axis, 3) {
            const double moved = body->offset[axis] + velocity[axis], whole = floor(moved);
            body->offset[axis] = moved - whole;
            shift[axis] = (int)whole;
            body->cell[axis] += shift[axis];
            body->travel[axis] += velocity[axis];
        }
        if (angle > 0) {
            turn(body->orientation, spin, angle, body->orientation);
            heading(body->orientation, body->direction);
        }
    }
    if (dot(body->travel, body->travel) > w->travel_limit * w->travel_limit)
        w->status->stale = 1;
    if (item < w->outline_count)
        update_outline(w, w->outlines + item, body, shift);
}
