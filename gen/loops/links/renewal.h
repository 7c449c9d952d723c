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

// If a node has become cramped, or is so no longer, all its links need other rules.
APART void recount_lines(const World *w, Frame frame, int x, int y, int z)
{
    if (!renew_cramped(w, frame, x, y, z))
        return;
    for (int i = 1; i < Q; i++) {
        const i64 end = node_index(frame, x + CX[i], y + CY[i], z + CZ[i]);
        if (w->grid.flags[end] & FIXED)
            SET_SHARED(w->status->solids_stirred, w->status->step + 1);
        else if (w->grid.flags[end] & PARTICLE)
            stir(w->links.bundles + particles_bundle(w, w->grid.owners[end], i),
                 node_index(frame, x, y, z));
    }
}

// A changed node matters to the rule of a link that starts at it, or up to two nodes ahead of it.
// Returns the node at which such a link ends in another particle, or -1.
INLINE i64 link_ahead(const World *w, const Outline *outline, Frame frame, Change at, int i,
                      i64 *start)
{
    for (int steps = 1; steps <= 3; steps++) {
        const int x = at.x + steps * CX[i], y = at.y + steps * CY[i], z = at.z + steps * CZ[i];
        const i64 node = node_index(frame, x, y, z);
        const int flag = node < 0 ? 0 : w->grid.flags[node];
        // The node between has gained or lost a closed line, perhaps at both ends at once.
        if (INTERPOLATED && steps == 2 && flag & (SOLID | FRESH))
            recount_lines(w, frame, x - CX[i], y - CY[i], z - CZ[i]);
        if (!(flag & SOLID))
            continue;
        if (flag & FIXED)
            SET_SHARED(w->status->solids_stirred, w->status->step + 1);
        *start = node_index(frame, x - CX[i], y - CY[i], z - CZ[i]);
        return flag & PARTICLE && !covers(w, outline, x, y, z) ? node : -1;
    }
    return -1;
}

// In three rounds, so that the cache misses of each overlap.
INLINE void stir_others(const World *w, const Outline *outline, Frame frame, Change at)
{
    i64 found[Q], starts[Q];
    int directions[Q], count = 0;
    for (int left = ~at.neighbours & ((1 << Q) - 2); left; left &= left - 1) {
        directions[count] = (int)LOWEST_BIT(left);
        found[count] = link_ahead(w, outline, frame, at, directions[count], starts + count);
        if (found[count] >= 0)
            PREFETCH(w->grid.owners + found[count++]);
    }
    EACH(k, count)
        PREFETCH(w->links.bundles
                 + (found[k] = particles_bundle(w, w->grid.owners[found[k]], directions[k])));
    EACH(k, count) stir(w->links.bundles + found[k], starts[k]);
}

// The flags around an outline's changed nodes, and the next one's list of them.
INLINE void prefetch_changes(const World *w, i64 item)
{
    if (THREAD_PER_NODE || item + 1 >= w->shapes.outline_count)
        return;
    const Outline *outline = w->shapes.outlines + item;
    PREFETCH_ALL(outline + 2, 1);
    PREFETCH(w->shapes.changes + outline[1].changes);
    PREFETCH_ALL(w->bodies[outline[1].body].surface.cell, 3);
    PREFETCH(&w->bodies[outline->body].surface.radius);
    const Frame frame = body_frame(w, &w->bodies[outline->body].surface);
    EACH(k, outline->change_count) {
        const Change *at = w->shapes.changes + outline->changes + k;
        UNROLL EACH(i, Q) UNROLL for (int steps = 1; steps <= (i ? 3 : 1) && !CX[i]; steps++)
            PREFETCH((const u8 *)((u64)w->grid.flags
                                  + node_index(frame, at->x, at->y + steps * CY[i],
                                               at->z + steps * CZ[i])));  // even if not stored
    }
}

// Marks the bundles that this step's changed nodes concern. The order of threads changes no rule.
PARTICLE_KERNEL(mark_bundles)
{
    const Outline *outline = w->shapes.outlines + item;
    if (!is_renewing(w))
        return;
    prefetch_changes(w, item + 1);
    const Frame frame = body_frame(w, &w->bodies[outline->body].surface);
    int moved = has_shifted(outline) ? -1 : 0;
    EACH(k, outline->change_count) {
        Change *at = w->shapes.changes + outline->changes + k;
        UNROLL for (int i = 1; i < Q; i++) at->neighbours |=
            covers(w, outline, at->x + CX[i], at->y + CY[i], at->z + CZ[i]) << i;
        UNROLL for (int i = 1; i < Q; i++) moved |= moves_link(*at, i) << i;
        stir_others(w, outline, frame, *at);
        if (INTERPOLATED && at->kind < 0)
            recount_lines(w, frame, at->x, at->y, at->z);
    }
    for (int i = 1; moved && i < Q; i++)
        w->links.bundles[particles_bundle(w, item, i)].moved = (i8)(moved >> i & 1);
}

// A thread renews a run of bundles, so that its copies can wait for the cache.
#define RUN (THREAD_PER_NODE ? 1 : 4 * (Q - 1))

INLINE void prefetch_marked(const World *w, const Bundle *bundle, int renews)
{
    if (!(bundle->moved | bundle->unsettled | bundle->stirred | bundle->has_lags))
        return;
    const LinkGroup *groups = w->links.link_groups + bundle->first;
    if (renews || SINGLE)
        PREFETCH_ALL(groups, group_count(bundle));
    else  // two of a group's four cache lines
        EACH(k, group_count(bundle)) PREFETCH(groups[k].nodes), PREFETCH(groups[k].slope);
    if (bundle->has_wrap)
        PREFETCH_ALL(w->links.wraps + bundle->first, group_count(bundle));
}

INLINE u64 links_from(const LinkGroup *links, int node)
{
    u64 found = 0;
    UNROLL EACH(lane, GROUP) found |= (u64)(links->nodes[lane] == node) << 8 * lane;
    return found;
}

INLINE void renew_rules(const World *w, Bundle *bundle, Line line, Copies *copies)
{
    i8 unsettled = 0;
    EACH(group, line.group_count) {
        u64 marked = has(kinds_of(line.groups + group), MOVED), waiting;
        marked |= bundle->unsettled & group_bit(group) ? IN_EVERY_BYTE : 0;
        if (bundle->stirred)
            marked |= links_from(line.groups + group, bundle->stirred - 1);
        marked &= IN_EVERY_BYTE >> 8 * greater(GROUP * (group + 1) - bundle->count, 0);
        if (!marked)
            continue;
        set_rules(line, group, marked, rules_of(w, bundle, line, group, marked, &waiting), copies);
        unsettled |= waiting ? group_bit(group) : 0;
    }
    bundle->unsettled = unsettled;
    bundle->stirred = 0;
}

// A renewal takes a body's bundles together, which share its flags. Other steps only read
// populations, which neighbours in memory share.
INLINE Bundle *bundle_to_renew(const World *w, int renews, i64 item)
{
    return renews ? bundle_by_body(w, item) : w->links.bundles + item;
}

INLINE void renew_bundle(const World *w, Bundle *bundle, i64 item, int phase, Copies *copies)
{
    if (is_solid_body(w, bundle->body) && w->status->solids_stirred > w->status->step)
        bundle->unsettled = EVERY_GROUP;
    const int is_marked = bundle->moved | bundle->unsettled | bundle->stirred;
    if (!is_marked && !bundle->has_lags)
        return;
    if (PARTICLES && bundle->moved)
        move_links(
            w, w->shapes.outlines + (item - w->links.solid_bundles[w->held.solid_count]) / (Q - 1),
            bundle);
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
    const int renews = is_renewing(w);
    Copies copies;
    start_copies(&copies);
    for (; item < last; item++) {
        if (item + 2 * Q < count)
            PREFETCH(bundle_to_renew(w, renews, item + 2 * Q));
        if (item + 2 < own)
            prefetch_marked(w, bundle_to_renew(w, renews, item + 2), renews);
        const i64 k = item - w->links.solid_bundles[w->held.solid_count];
        if (PARTICLES && renews && k >= 0 && k % (Q - 1) == Q / 2)
            prefetch_changes(w, k / (Q - 1) + 1);
        renew_bundle(w, bundle_to_renew(w, renews, item), item, phase, &copies);
    }
    finish_copies(&copies);
}
