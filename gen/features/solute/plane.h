// ---- The solute at an open face, where the box above has slid ----
//
// The sweep leaves that face closed. A node there faces parts of two nodes at the other end of y.

#include "../features/solute/field.h"

// `end` is 0 for the lowest layer, and 1 for the highest.
INLINE double *plane_entry(const World *w, int end, i64 x, i64 z)
{
    return w->solute.plane_rows + 3 * ((2 * z + end) * w->grid.size[0] + into_box(w, 0, x));
}

// What leaves a fluid node through that end, if it lies there. `flow` gains the volume that does.
INLINE double through_plane(const World *w, int end, i64 x, i64 z, double *flow)
{
    const double shift = slid(w, end ? -1 : 1), whole = floor(shift),
                 *own = plane_entry(w, end, x, z);
    double total = 0;
    EACH(k, 2) {
        const double *other = plane_entry(w, !end, x + (i64)whole + k, z);
        const double area = other[2] * (k ? shift - whole : 1 - (shift - whole)),
                     speed = (own[1] + other[1]) / (end ? 2 : -2);
        double flux;
        face_outflow(own[0], other[0], speed, w->solute.diffusivity, w->status->level, &flux);
        total += area * flux, *flow += area * speed;
    }
    return total;
}

// An item is a row along x: two for each of the block's z.
#define EACH_AT_PLANE(x, z, end, node) \
    for (i64 end = item % 2, y_ = end * (w->grid.size[1] - 1), \
             z = w->grid.block_start[2] + item / 2, x = w->grid.block_start[0], node; \
         x < w->grid.block_start[0] + w->grid.block_size[0]; x++) \
        if (node = node_index(box_frame(w), (int)x, (int)y_, (int)z), \
            node >= 0 && !(w->grid.flags[node] & (SOLID | GHOST)))

SOLUTE_KERNEL(pack_solute)
{
    EACH_AT_PLANE(x, z, end, node)
    {
        double *entry = plane_entry(w, (int)end, x, z);
        entry[0] = solute_copy(w, phase)[node], entry[1] = flow_along(w, 1)[node], entry[2] = 1;
    }
}

SOLUTE_KERNEL(clear_solute_plane) { w->solute.plane_rows[item] = 0; }

SOLUTE_KERNEL(cross_solute)
{
    double flow = 0;
    EACH_AT_PLANE(x, z, end, node)
    solute_copy(w, !phase)[node] -= substep(w) * through_plane(w, (int)end, x, z, &flow);
}
