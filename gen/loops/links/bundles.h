// ---- Bundles: the links of one body in one direction ----
//
// A link is the pair of a fluid node x and a solid node x + c. Links are stored in groups, so that
// a vector's worth lies side by side. The spare links of a bundle's last group are closed.

#include "grid.h"

INLINE int is_solid_body(const World *w, i64 body)
{
    return !HAS_IMAGES && (!PARTICLES || body >= w->held.particle_count);
}

INLINE int group_count(const Bundle *bundle) { return (bundle->count + GROUP - 1) / GROUP; }

INLINE i8 group_bit(int group) { return (i8)(1 << group % 8); }

INLINE i64 bundle_count(const World *w)
{
    return w->links.solid_bundles[w->held.solid_count] + w->shapes.outline_count * (Q - 1);
}

INLINE i64 particles_bundle(const World *w, i64 outline, int direction)
{
    return w->shapes.outlines[outline].bundles[direction];
}

// The solids' bundles, then the particles' with those of a particle side by side.
INLINE Bundle *bundle_by_body(const World *w, i64 item)
{
    const i64 k = item - w->links.solid_bundles[w->held.solid_count];
    return w->links.bundles
           + (k < 0 ? item : particles_bundle(w, k / (Q - 1), 1 + (int)(k % (Q - 1))));
}

// Where in a Wrap's `nodes` the indices of x + steps c start.
INLINE int column_of(int steps) { return GROUP * (steps - FIRST_ALONG); }

// Until a step finds the slopes, their memory holds the populations that links in thin gaps keep.
INLINE real *lagged_of(LinkGroup *links) { return links->slope; }
