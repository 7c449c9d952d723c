// ---- The flow that output shows inside particles ----

#include "bodies/outlines.h"
#include "grid.h"

INLINE i64 within_block(const World *w, const Surface *surface, int axis, int step)
{
    const i64 cell = surface->cell[axis] + step;
    const i64 inside =
        (w->grid.periodic[axis] ? into_box(w, axis, cell) : cell) - w->grid.block_start[axis];
    return inside < w->grid.block_size[axis] ? inside : -1;
}

// Gives the nodes inside each particle its own velocity.
PARTICLE_KERNEL(export_particle_flow)
{
    const Outline *outline = w->shapes.outlines + item;
    const Body *body = w->bodies + outline->body;
    const int reach = (int)outline->reach;
    for (int z = -reach; z <= reach; z++) {
        const i64 plane = within_block(w, &body->surface, 2, z) + w->grid.block_start[2];
        if (plane < w->fluid.slab[0] || plane >= w->fluid.slab[1])
            continue;
        for (int y = -reach; y <= reach; y++) {
            const Row row = *outline_row(w, outline, y, z);
            const i64 line = within_block(w, &body->surface, 1, y);
            for (int x = row.begin; x < row.end && line >= 0; x++) {
                const i64 column = within_block(w, &body->surface, 0, x);
                const i64 node = ((plane - w->fluid.slab[0]) * w->grid.block_size[1] + line)
                                 * w->grid.block_size[0];
                double r[3];
                from_centre(&body->surface, x, y, z, r);
                if (column >= 0
                    && w->grid.owners[node_index(body_frame(w, &body->surface), x, y, z)] == item)
                    rigid_velocity(body->motion, r,
                                   w->fluid.buffer + FLOW_VALUES * (node + column));
            }
        }
    }
}

// Before the particles are put elsewhere: turns their nodes into fluid that moves as they did.
PARTICLE_KERNEL(release_nodes)
{
    const Outline *outline = w->shapes.outlines + item;
    const Body *body = w->bodies + outline->body;
    const Frame frame = body_frame(w, &body->surface);
    EACH_COVERED(x, y, z, outline)
    {
        const i64 node = node_index(frame, x, y, z);
        if (node < 0 || w->grid.flags[node] & (GHOST | FIXED) || w->grid.owners[node] != item)
            continue;
        double r[3], velocity[3], f[Q];
        from_centre(&body->surface, x, y, z, r);
        rigid_velocity(body->motion, r, velocity);
        uniform_flow(velocity, w->status->force, f);
        write_node(w, frame, x, y, z, phase, f);
        at_trade(w, outline->body, node, r, -1, f, phase);
        w->grid.flags[node] &= ~PARTICLE;
    }
}
