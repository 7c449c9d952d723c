// ---- Rigid groups: moving their members, and sharing out the nodes of those that overlap ----

#include "bodies/outlines.h"
#include "links/rules.h"

#define CROWDED_KERNEL(name) OPTIONAL(CROWDED, name)
#define EACH_CROWDED(n) \
    for (i64 k_ = w->joined.crowded_starts[item], n; \
         k_ < w->joined.crowded_starts[item + 1] && (n = w->joined.crowded[k_], 1); k_++)

HOOK(BONDS, at_move)
{
    const double *spin = body->motion + 3, angle = sqrt(dot(spin, spin));
    if (!body->group)
        return;
    double arm[3];
    EACH(k, 3) arm[k] = body->arm[k];
    if (angle > 0)
        swing_member(arm, body->arm_seen, spin, angle, displacement, body->arm);
    if (!is_renewing(w))
        return;
    renew_member(body->arm, body->arm_seen, spin, body->inertia[0], body->motion, body->owed);
    EACH(k, 3) body->arm_seen[k] = body->arm[k];
}

INLINE const Body *body_of(const World *w, i64 outline)
{
    return w->bodies + w->shapes.outlines[outline].body;
}

HOOK(CROWDED, at_node)
{
    *is_own &= !body_of(w, outline)->is_crowded || w->grid.owners[node] == outline;
}

HOOK(CROWDED, at_links)
{
    if (w->bodies[bundle->body].is_crowded)
        EACH_MARKED(lane, *is_open)
            if (w->shapes.outlines[w->grid.owners[ends[lane] + step]].body != bundle->body)
                *is_open ^= 1ull << 8 * lane;
}

// From a member's centre to a place that lies at r from that of `body`.
INLINE void seen_from(const World *w, const Body *member, const Body *body, const double *r,
                      double *moved)
{
    separation(w, member, body, 0, moved);
    UNROLL EACH(k, 3) moved[k] += r[k];
}

INLINE double depth_in(const World *w, const Body *member, const Body *body, const double *r)
{
    double moved[3], depth;
    seen_from(w, member, body, r, moved);
    into_sphere(form_of(&member->surface), moved);
    depth_in_member(moved, member->surface.radius, &depth);
    return depth;
}

// A member that has left a node may have left it to another. A tie goes to the earlier one.
INLINE void claim_nodes(const World *w, i64 n)
{
    const Body *body = body_of(w, n);
    const Frame frame = body_frame(w, &body->surface);
    EACH_COVERED(x, y, z, w->shapes.outlines + n)
    {
        const i64 node = node_index(frame, x, y, z);
        if (node < 0)
            continue;
        if (w->grid.flags[node] & FRESH)
            w->grid.flags[node] = (w->grid.flags[node] & ~(FRESH | CRAMPED)) | PARTICLE;
        const int owner = w->grid.owners[node];
        double r[3];
        from_centre(&body->surface, x, y, z, r);
        if (owner < 0
            || depth_in(w, body, body, r) > depth_in(w, body_of(w, owner), body, r) + 1e-9)
            w->grid.owners[node] = (int)n;
    }
    for (int i = 1; i < Q; i++) w->links.bundles[particles_bundle(w, n, i)].unsettled = EVERY_GROUP;
}

// The items are the crowded groups, here and below. In place of a phase: whether the lists are new.
CROWDED_KERNEL(share_nodes)
{
    if (!phase && !is_renewing(w))
        return;
    EACH_CROWDED(n)
    {
        const Frame frame = body_frame(w, &body_of(w, n)->surface);
        EACH_COVERED(x, y, z, w->shapes.outlines + n)
        if (node_index(frame, x, y, z) >= 0)
            w->grid.owners[node_index(frame, x, y, z)] = -1;
    }
    EACH_CROWDED(n) claim_nodes(w, n);
}

// Each face is found from one side only, since the two sides of an open face have other lattices.
INLINE void find_hidden_faces(const World *w, i64 n)
{
    const Body *body = body_of(w, n);
    const Frame frame = body_frame(w, &body->surface);
    EACH_COVERED(x, y, z, w->shapes.outlines + n)
    {
        const i64 node = node_index(frame, x, y, z);
        if (node < 0 || w->grid.flags[node] & GHOST)
            continue;
        w->joined.hidden[n].buried += w->grid.owners[node] != n;
        ROLLED for (int i = 1; i < Q && w->grid.owners[node] == n; i++)
        {
            const i64 end = node_index(frame, x + CX[i], y + CY[i], z + CZ[i]);
            if (CY[i] < 0 || (!CY[i] && i % 2) || !(w->grid.flags[end] & PARTICLE))
                continue;
            const int other = w->grid.owners[end];
            if (other == n || !are_one_body(body, body_of(w, other)))
                continue;
            double r[3], moved[3];
            from_centre(&body->surface, x, y, z, r);
            seen_from(w, body_of(w, other), body, r, moved);
            hidden_face(moved, VELOCITY[i], WEIGHT[i], w->joined.hidden[other].swept);
            hidden_face(r, VELOCITY[i], -WEIGHT[i], w->joined.hidden[n].swept);
        }
    }
}

CROWDED_KERNEL(close_members)
{
    if (is_renewing(w) || !w->status->has_contacts) {
        const Hidden none = {{0}};
        EACH_CROWDED(n) w->joined.hidden[n] = none;
        EACH_CROWDED(n) find_hidden_faces(w, n);
    }
    EACH_CROWDED(n)
    {
        Totals *totals = w->solve.totals + w->shapes.outlines[n].body;
        EACH(k, 6) totals->swept[k] += w->joined.hidden[n].swept[k];
        totals->buried = w->joined.hidden[n].buried;
    }
}
