// ---- What the links give to their body, and return to the fluid ----

#include "bodies/covering.h"
#include "links/ahead.h"
#include "links/axes.h"
#include "links/lines.h"

APART void add_bundle(const World *w, i64 bundle, int i, int is_shared, Totals *totals)
{
    const BundleSums *sums = w->links.bundle_sums + bundle;
    const double c[3] = {(double)CX[i], (double)CY[i], (double)CZ[i]};
    double ignored = 0, flow[FLOW_SUMS];
    EACH(k, FLOW_SUMS) flow[k] = sums->flow[k];
    at_bundle(w, i, sums->shape, flow);
    sum_bundle(sums->shape, flow, c, LINK_AXES[i], is_shared * WEIGHT[i], totals->load,
               totals->drag, totals->spread, totals->swept, &totals->weight,
               is_shared ? &totals->created : &ignored);
}

// Adds up a body's bundles, always in the same order. The items are the solids, then the outlines.
TEAM_KERNEL(total_links)
{
    const i64 outline = item - w->held.solid_count;
    Totals *stored =
        w->solve.totals
        + (outline < 0 ? w->held.particle_count + item : w->shapes.outlines[outline].body);
    Totals totals = {{0}};
    if (!PARTICLES || outline < 0) {
        for (i64 bundle = w->links.solid_bundles[item] + TEAM_MEMBER;
             bundle < w->links.solid_bundles[item + 1]; bundle += TEAM_SIZE)
            add_bundle(w, bundle, w->links.bundles[bundle].direction,
                       w->links.bundles[bundle].seal == SEAL_BODY, &totals);
    } else {
        if (outline + 1 < w->shapes.outline_count) {
            PREFETCH_ALL(w->shapes.outlines + outline + 2, 1);
            PREFETCH_ALL(w->solve.totals + w->shapes.outlines[outline + 1].body, 1);
            for (int i = 1; i < Q; i += 2)
                PREFETCH_ALL(w->links.bundle_sums + particles_bundle(w, outline + 1, i), 2);
        }
        EACH_SHARED(k, Q - 1) add_bundle(w, particles_bundle(w, outline, k + 1), k + 1, 1, &totals);
    }
    team_sums((double *)&totals, (int)(totals.node_load - (double *)&totals));
    if (TEAM_MEMBER)
        return;
    if (PARTICLES && outline >= 0)
        forget_fresh_nodes(w, w->shapes.outlines + outline);
    EACH(k, 6) totals.node_load[k] = stored->node_load[k];
    totals.node_mass = stored->node_mass;
    *stored = totals;
}

// Once the bodies' motion is known: writes what each link returns to the fluid.
TEAM_KERNEL(close_links)
{
    const Bundle *bundle = w->links.bundles + item;
    const Line line = bundle_line(w, bundle, phase);
    const Ahead ahead = look_ahead(w, item, phase);
    PREFETCH(w->solve.trials + 2 * bundle_ahead(w, item, 2)->body);
    const Axes axes = bundle_axes(w, bundle);
    const Trial *wall = w->solve.trials + 2 * bundle->body;
    const real weight = (real)WEIGHT[bundle->direction];
    const real leak = bundle->seal == SEAL_BODY ? (real)wall->leak : 0;
    real motion[6];
    EACH(half, 2) into_link_axes(axes.rows, wall->motion + 3 * half, motion + 3 * half);
    EACH_LINK_VECTOR(group, first, line) {
        LinkGroup *links = line.groups + group;
        strip r[3], f;
        if (!first)
            prefetch_returned(ahead, group);
        read_places(links, first, axes, r);
        finish_link(load_strip(links->value + first), load_strip(links->slope + first), r,
                    axes.length, motion, weight, leak, &f);
        store_strip(links->value + first, f);
        const Column solid_side = sent_back(line, group, 1);
        UNROLL EACH(lane, STRIP)
        {
            real *value = links->value + first + lane;
            *(real *)either(links->kind[first + lane] != CLOSED, at(solid_side, first + lane),
                            value) = *value;
        }
    }
    for (int group = line.group_count; group < groups_ahead(ahead); group++)
        prefetch_returned(ahead, group);
}
