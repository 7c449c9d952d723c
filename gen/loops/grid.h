// ---- Finding nodes and populations ----
//
// Streaming is in place (the AA pattern). A node reads its incoming populations and writes each
// outgoing one where the opposite came from. In phase 0 those places are the node's own; in phase 1
// they are its neighbours'. The phase flips with each sweep.

#include "box.h"
#include "hooks.h"

// Node coordinates, counted from a body's cell or from the corner of the box.
typedef struct {
    const i64 *x, *y, *z;
} Frame;

INLINE Frame box_frame(const World *w)
{
    const Frame frame = {w->grid.index_parts[0], w->grid.index_parts[1], w->grid.index_parts[2]};
    return frame;
}

INLINE Frame body_frame(const World *w, const Surface *surface)
{
    const Frame frame = {w->grid.index_parts[0] + into_box(w, 0, surface->cell[0]),
                         w->grid.index_parts[1] + into_box(w, 1, surface->cell[1]),
                         w->grid.index_parts[2] + into_box(w, 2, surface->cell[2])};
    return frame;
}

// Negative for a node that this rank does not store.
INLINE i64 node_index(Frame frame, int x, int y, int z)
{
    return frame.x[x] + frame.y[y] + frame.z[z];
}

INLINE void from_centre(const Surface *surface, int x, int y, int z, double *r)
{
    r[0] = x + (0.5 - surface->fraction[0]);
    r[1] = y + (0.5 - surface->fraction[1]);
    r[2] = z + (0.5 - surface->fraction[2]);
}

INLINE real *slots(const World *w, int i, int phase)
{
    return w->fluid.populations + (phase ? OPPOSITE[i] : i) * w->fluid.stride;
}

INLINE real *incoming(const World *w, Frame frame, int x, int y, int z, int i, int phase)
{
    return slots(w, i, phase)
           + node_index(frame, x - phase * CX[i], y - phase * CY[i], z - phase * CZ[i]);
}

APART void read_node(const World *w, Frame frame, int x, int y, int z, int phase, double *f)
{
    if (phase)
        UNROLL EACH(i, Q) f[i] = *incoming(w, frame, x, y, z, i, 1);
    else
        UNROLL EACH(i, Q) f[i] = *incoming(w, frame, x, y, z, i, 0);
}

APART void write_node(const World *w, Frame frame, int x, int y, int z, int phase, const double *f)
{
    EACH(i, Q) *incoming(w, frame, x, y, z, i, phase) = (real)f[i];
}

INLINE int are_one_body(const Body *a, const Body *b) { return a->group && a->group == b->group; }

// Keeps the first trouble of a body, for the driver to report.
APART void report(const World *w, Body *body, int trouble, i64 partner)
{
    if (HAS_IMAGES && body >= w->bodies + w->held.particle_count)
        body = w->bodies + body->surface.carrier;
    if (!body->trouble) {
        body->trouble = trouble;
        body->trouble_step = w->status->step + 1;
        body->trouble_partner = trouble == OVERLAP ? w->bodies[partner].id : partner;
    }
    SET_SHARED(w->status->trouble, 1);
}
