// ---- Following the changed nodes ----
//
// A step changes few nodes, so only the bundles that they concern are looked at.

#include "bodies/outlines.h"
#include "links/listing.h"
#include "links/rules.h"

// A bundle remembers one link whose rule may change, by its node. A second one unsettles them all.
INLINE void stir(Bundle *bundle, i64 node)
{
    if (node >= 0 && SWAP_SHARED(&bundle->stirred, (int)node + 1))
        SET_SHARED(bundle->unsettled, EVERY_GROUP);
}

// A changed node matters to the rule of a link that starts at it, or up to two nodes ahead of it.
// The particle's own links on that line are left to move_links.
INLINE void unsettle_ahead(const World *w, const Outline *outline, Frame frame, Change at, int i)
{
    for (int steps = 1; steps <= 3; steps++) {
        const int x = at.x + steps * CX[i], y = at.y + steps * CY[i], z = at.z + steps * CZ[i];
        const i64 node = node_index(frame, x, y, z);
        const int flag = node < 0 ? 0 : w->flags[node];
        if (flag & FIXED)
            SET_SHARED(w->status->solids_stirred, w->status->step + 1);
        if (flag & PARTICLE && !covers(w, outline, x, y, z))
            stir(w->bundles + particles_bundle(w, w->owners[node], i), node_index(frame, x - CX[i], y - CY[i], z - CZ[i]));
        if (flag & SOLID)
            return;
    }
}

// Marks the bundles that this step's changed nodes concern. The order of threads changes no rule.
PARTICLE_KERNEL(mark_bundles)
{
    const Outline *outline = w->outlines + item;
    if (!outline->change_count && !has_shifted(outline))
        return;
    const Frame frame = body_frame(w, w->bodies + outline->body);
    for (int i = 1; i < Q; i++) {
        int moved = has_shifted(outline);
        EACH(k, outline->change_count) {
            const Change change = w->changes[outline->changes + k];
            moved |= moves_link(w, outline, change, i);
            unsettle_ahead(w, outline, frame, change, i);
        }
        w->bundles[particles_bundle(w, item, i)].moved = (i8)moved;
    }
}

// A thread renews a run of bundles, so that its copies can wait for the cache.
#define RUN (THREAD_PER_NODE ? 1 : 4 * (Q - 1))

INLINE void prefetch_marked(const World *w, const Bundle *bundle)
{
    if (!(bundle->moved | bundle->unsettled | bundle->stirred | bundle->has_lags))
        return;
    PREFETCH_ALL(w->link_groups + bundle->first, group_count(bundle));
    if (bundle->has_wrap)
        PREFETCH_ALL(w->wraps + bundle->first, group_count(bundle));
}

INLINE int has_node(const LinkGroup *links, int node)
{
    int found = 0;
    UNROLL EACH(lane, GROUP) found |= links->nodes[lane] == node;
    return found;
}

INLINE void renew_rules(const World *w, Bundle *bundle, Line line, Copies *copies)
{
    i8 unsettled = 0;
    EACH(group, line.group_count)
        if (bundle->unsettled & group_bit(group) || (bundle->stirred && has_node(line.groups + group, bundle->stirred - 1))) {
            u64 waiting;
            set_rules(line, group, rules_of(w, line, group, bundle->count - GROUP * group, &waiting), copies);
            unsettled |= waiting ? group_bit(group) : 0;
        }
    bundle->unsettled = unsettled;
    bundle->stirred = 0;
}

INLINE void renew_bundle(const World *w, i64 item, int phase, Copies *copies)
{
    Bundle *bundle = bundle_by_body(w, item);
    if (is_solid_body(w, bundle->body) && w->status->solids_stirred > w->status->step)
        bundle->unsettled = EVERY_GROUP;
    const int is_marked = bundle->moved | bundle->unsettled | bundle->stirred;
    if (!is_marked && !bundle->has_lags)
        return;
    if (PARTICLES && bundle->moved)
        move_links(w, w->outlines + (item - w->solid_bundles[w->solid_count]) / (Q - 1), bundle);
    bundle->moved = 0;
    const Line line = bundle_line(w, bundle, phase);
    if (is_marked)
        renew_rules(w, bundle, line, copies);
    if (line.interpolates)
        bundle->has_lags = (i16)keep_lagged(line, copies);
}

// Brings marked bundles' links and rules up to date, and keeps the populations that they will need.
KERNEL(renew_links)
{
    if (item % RUN)
        return;
    const i64 count = bundle_count(w), last = item + RUN < count ? item + RUN : count;
    const i64 own = item + RUN < end ? count : last;  // another thread may be renewing the others
    Copies copies;
    start_copies(&copies);
    for (; item < last; item++) {
        if (item + 2 * Q < count)
            PREFETCH(bundle_by_body(w, item + 2 * Q));
        if (item + 2 < own)
            prefetch_marked(w, bundle_by_body(w, item + 2));
        renew_bundle(w, item, phase, &copies);
    }
    finish_copies(&copies);
}
