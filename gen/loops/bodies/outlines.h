// ---- Which nodes a particle covers ----
//
// A particle's outline is the run of nodes that it covers in each row along x. Links and changed
// nodes are differences between rows, so their cost follows the surface and not the volume.

#include "bodies/shape.h"
#include "grid.h"

#define EACH_ROW(y, z, reach) \
    for (int z = -(reach); z <= (reach); z++) \
        for (int y = -(reach); y <= (reach); y++)

// The nodes of `row` that are not in [begin, end): those below it, then those above it.
#define EACH_OUTSIDE(x, row, other_begin, other_end) \
    for (int x = skip((row).begin, other_begin, other_end); x < (row).end; \
         x = skip(x + 1, other_begin, other_end))

INLINE int skip(int x, int begin, int end) { return x >= begin && x < end ? end : x; }

INLINE int within(int k, int reach) { return (unsigned)(k + reach) <= 2u * reach; }

INLINE Row *outline_row(const World *w, const Outline *outline, int y, int z)
{
    const i64 reach = outline->reach;
    return w->shapes.rows + outline->rows + (z + reach) * (2 * reach + 1) + y + reach;
}

#define EACH_COVERED(x, y, z, outline) \
    EACH_ROW(y, z, (int)(outline)->reach) \
        for (int x = outline_row(w, outline, y, z)->begin; x < outline_row(w, outline, y, z)->end; \
             x++)

INLINE int covers(const World *w, const Outline *outline, int x, int y, int z)
{
    const int reach = (int)outline->reach;
    if (!within(y, reach) || !within(z, reach))
        return 0;
    const Row row = *outline_row(w, outline, y, z);
    return (x >= row.begin) & (x < row.end);
}

PARTICLE_KERNEL(orient_particles)
{
    Surface *surface = &w->bodies[item].surface;
    heading(surface->orientation, surface->direction);
    if (!dot(surface->axis, surface->axis))
        EACH(k, 3) surface->axis[k] = surface->direction[k];
}

INLINE void add_travel(const World *w, Surface *surface, const double *velocity)
{
    EACH(axis, 3) surface->travel[axis] += w->held.travel_axes[axis] * velocity[axis];
    if (dot(surface->travel, surface->travel) > w->held.travel_limit * w->held.travel_limit)
        SET_SHARED(w->status->stale, 1);
}

// Starts the outlines of new lists, and marks their nodes.
PARTICLE_KERNEL(place_particles)
{
    const Outline *outline = w->shapes.outlines + item;
    Body *body = w->bodies + outline->body;
    const Frame frame = body_frame(w, &body->surface);
    double corner[3];
    from_centre(&body->surface, 0, 0, 0, corner);
    const Form form = form_of(&body->surface);
    body->surface.covered = 0;
    EACH_ROW(y, z, (int)outline->reach) {
        const Row row = covered_row(form, corner, y, z);
        *outline_row(w, outline, y, z) = row;
        body->surface.covered += is_in_box(w, &body->surface, y) * (row.end - row.begin);
        for (int x = row.begin; x < row.end; x++) {
            const i64 node = node_index(frame, x, y, z);
            if (node >= 0) {
                w->grid.flags[node] = (w->grid.flags[node] & ~CRAMPED) | PARTICLE;
                w->grid.owners[node] = (int)item;
            }
        }
    }
}

INLINE void note_change(const World *w, Outline *outline, Frame frame, int x, int y, int z,
                        int kind)
{
    const i64 node = node_index(frame, x, y, z);
    if (node < 0)
        return;
    if (outline->change_count == outline->change_capacity) {
        report(w, w->bodies + outline->body, TOO_FAST, -1);
        return;
    }
    const Change change = {(i16)x, (i16)y, (i16)z, (i16)kind};
    w->shapes.changes[outline->changes + outline->change_count++] = change;
    if (kind < 0)
        w->grid.flags[node] = (w->grid.flags[node] & ~PARTICLE) | FRESH;
}

INLINE int has_shifted(const Outline *outline)
{
    return outline->shift[0] || outline->shift[1] || outline->shift[2];
}

// Renumbers the rows for a cell that has moved by `shift`. Each row is read before it is replaced.
INLINE void shift_outline(const World *w, const Outline *outline, const int *shift)
{
    const int reach = (int)outline->reach, side = 2 * reach + 1;
    const int sense = shift[2] * side + shift[1] < 0 ? -1 : 1;
    EACH_ROW(up_y, up_z, reach) {
        const int y = sense * up_y, z = sense * up_z;
        Row row = {0, 0};
        if (within(y + shift[1], reach) && within(z + shift[2], reach))
            row = *outline_row(w, outline, y + shift[1], z + shift[2]);
        row.begin -= shift[0];
        row.end -= shift[0];
        *outline_row(w, outline, y, z) = row;
    }
}

// Lists the nodes that the particle has entered and left.
INLINE void update_outline(const World *w, Outline *outline, Surface *surface)
{
    const Frame frame = body_frame(w, surface);
    const Form form = form_of(surface);
    double corner[3];
    from_centre(surface, 0, 0, 0, corner);
    // The outermost rows are empty, except for what a shift has left there.
    const int reach = (int)outline->reach - !has_shifted(outline);
    for (int z = -reach; z <= reach; z++) {
        Row *rows = outline_row(w, outline, 0, z);
        for (int y = -reach; y <= reach; y++) {
            const Row old = rows[y], now = covered_row(form, corner, y, z);
            if (old.begin == now.begin && old.end == now.end)
                continue;
            rows[y] = now;
            surface->covered +=
                is_in_box(w, surface, y) * (now.end - now.begin - (old.end - old.begin));
            EACH_OUTSIDE(x, now, old.begin, old.end) note_change(w, outline, frame, x, y, z, 1);
            EACH_OUTSIDE(x, old, now.begin, now.end) note_change(w, outline, frame, x, y, z, -1);
        }
    }
}

INLINE void follow_body(const World *w, Outline *outline, const int *shift)
{
    EACH(axis, 3) outline->shift[axis] = shift[axis];
    outline->change_count = 0;
    if (has_shifted(outline))
        shift_outline(w, outline, shift);
    if (is_renewing(w))
        update_outline(w, outline, &w->bodies[outline->body].surface);
}
