// ---- Bundles: the links of one body in one direction ----
//
// A link is the pair of a fluid node x and a solid node x + c. Links are stored in groups, so that
// a vector's worth lies side by side. The spare links of a bundle's last group are closed.

#include "grid.h"

INLINE int is_solid_body(const World *w, i64 body) 
{
    return !SHEAR && (!PARTICLES || body >= w->particle_count);
}

INLINE int group_count(const Bundle *bundle) { return (bundle->count + GROUP - 1) / GROUP; }

INLINE i8 group_bit(int group) { return (i8)(1 << group % 8); }

INLINE i64 bundle_count(const World *w)
{
    return w->solid_bundles[w->solid_count] + w->outline_count * (Q - 1);
}

INLINE i64 particles_bundle(const World *w, i64 outline, int direction)
{
    return w->outlines[outline].bundles[direction];
}

// The solids' bundles, then the particles' with those of a particle side by side.
INLINE Bundle *bundle_by_body(const World *w, i64 item)
{
    const i64 k = item - w->solid_bundles[w->solid_count];
    return w->bundles + (k < 0 ? item : particles_bundle(w, k / (Q - 1), 1 + (int)(k % (Q - 1))));
}

// Where in a Wrap's `nodes` the indices of x + steps c start.
INLINE int column_of(int steps) { return GROUP * (steps - FIRST_ALONG); }
