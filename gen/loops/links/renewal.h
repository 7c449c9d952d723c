// ---- Following the changed nodes ----
//
// A step changes few nodes, so only the bundles that they concern are looked at.

#include "bodies/outlines.h"
#include "links/lags.h"
#include "links/listing.h"
#include "links/rules.h"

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
            SET_SHARED(w->bundles[particles_bundle(w, w->owners[node], i)].unsettled, EVERY_GROUP);
        if (flag & SOLID)
            return;
    }
}

// Marks the bundles that this step's changed nodes concern. Threads that meet write the same value.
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

// It reads only bundles before `end`, since another thread may be renewing the others.
INLINE void prefetch_marked(const World *w, i64 item, i64 end)
{
    const int near = 3, far = 4 * (Q - 1);
    if (item + far < bundle_count(w))
        PREFETCH(bundle_by_body(w, item + far));
    if (item + near >= end)
        return;
    const Bundle *later = bundle_by_body(w, item + near);
    if (later->moved || later->unsettled) {
        EACH(group, group_count(later)) PREFETCH(w->link_groups[later->first + group].kind);
        PREFETCH_ALL(w->lags + GROUP * (i64)later->first, later->lag_count);
    }
}

// Brings a marked bundle's links, rules and lags up to date.
KERNEL(renew_links)
{
    prefetch_marked(w, item, end);
    Bundle *bundle = bundle_by_body(w, item);
    if (is_solid_body(w, bundle->body) && w->status->solids_stirred > w->status->step)
        bundle->unsettled = EVERY_GROUP;
    if (!bundle->moved && !bundle->unsettled)
        return;
    if (PARTICLES && bundle->moved)
        move_links(w, w->outlines + (item - w->solid_bundles[w->solid_count]) / (Q - 1), bundle);
    const Line line = bundle_line(w, bundle, phase);
    i8 unsettled = 0;
    EACH(group, line.group_count) if (bundle->unsettled & group_bit(group)) {
        u64 waiting;
        set_rules(line, group, rules_of(w, line, group, bundle->count - GROUP * group, &waiting));
        unsettled |= waiting ? group_bit(group) : 0;
    }
    bundle->moved = 0;
    bundle->unsettled = unsettled;
    if (line.interpolates)
        list_lags(w, bundle);
}
