// ---- The solute at an open face, where the box above has slid ----
//
// The sweep leaves that face closed. A node there faces parts of two nodes at the other end of y.

#include "../features/solute/field.h"

// `end` is 0 for the lowest layer, and 1 for the highest.
INLINE double *plane_entry(const World *w, int end, i64 x, i64 z)
{
    return w->solute.plane_rows + 3 * ((2 * z + end) * w->grid.size[0] + into_box(w, 0, x));
}

// A fluid node at that end loses what passes through it.
INLINE void flow_through_plane(const World *w, int end, i64 x, i64 z, i64 node, int copy)
{
    const double shift = slid(w, end ? -1 : 1), whole = floor(shift),
                 *own = plane_entry(w, end, x, z);
    const int y = end * ((int)w->grid.size[1] - 1);
    int faces = 0;
    for (int i = 1; i <= FACES; i++)
        faces += faces_particle(
            w->grid.flags[node_index(box_frame(w), (int)x + CX[i], y + CY[i], (int)z + CZ[i])]);
    EACH(k, 2) {
        const double *other = plane_entry(w, !end, x + (i64)whole + k, z);
        const double area = other[2] * (k ? shift - whole : 1 - (shift - whole)),
                     speed = (own[1] + other[1]) / (end ? 2 : -2);
        double flux, spilled;
        face_outflow(own[0], other[0], speed, w->solute.diffusivity, w->status->level, faces, &flux,
                     &spilled);
        solute_copy(w, !copy)[node] -= substep(w) * area * flux;
        w->solute.spilled[node] += area * spilled;
    }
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
    EACH_AT_PLANE(x, z, end, node)
    flow_through_plane(w, (int)end, x, z, node, phase);
}
