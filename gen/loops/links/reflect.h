// ---- The link rule, for a body at rest ----
//
// A link reads only what fluid nodes send, and writes only what its solid node sends. So no link
// depends on another, and they can be done in any order.

#include "links/ahead.h"
#include "links/cuts.h"
#include "links/lines.h"

// What a bundle's links need of their body, in their own axes.
typedef struct {
    Axes axes;
    const real *cuts;
    LinkForm form;
} Met;

INLINE void find_met(const World *w, const Bundle *bundle, int is_solid, Met *met)
{
    met->axes = bundle_axes(w, bundle);
    met->cuts = w->links.solid_cuts + GROUP * (i64)bundle->first;
    if (!is_solid)
        find_link_form(w, &w->bodies[bundle->body].surface, met->axes, &met->form);
}

// A solid neither slips nor spins, so its links need no place.
INLINE void meet_surface(const Met *met, int is_solid, Line line, int group, int first, strip *r,
                         strip *q, strip *slip)
{
    const strip zeros = {0};
    if (is_solid) {
        *q = load_strip(met->cuts + GROUP * group + first);
        *slip = r[0] = r[1] = zeros;
        return;
    }
    read_places(line.groups + group, first, met->axes, r);
    cut_links(&met->form, r, q, slip);
}

// The prefetches lie between the steps of the rule, so that memory is never idle.
INLINE void reflect_groups(const World *w, i64 item, Line line, Ahead ahead, const int is_solid)
{
    const Bundle *bundle = w->links.bundles + item;
    Met met;
    find_met(w, bundle, is_solid, &met);
    const real weight = (real)WEIGHT[bundle->direction];
    const real interpolates = (real)(is_solid ? line.interpolates : INTERPOLATED);
    const real force_along = met.axes.length * (real)dot(met.axes.rows + 6, w->status->force);
    const strip zeros = {0};
    strip odd_time = (real)w->status->odd_time - zeros;
    strip shape_sums[SHAPE_SUMS] = {0}, flow_sums[FLOW_SUMS] = {0};
    line.has_runs &= is_solid;

    EACH_LINK_VECTOR(group, first, line) {
        LinkGroup *links = line.groups + group;
        strip sent[SENT], r[3], k[RULE_COEFFICIENTS], q, slip, slope, is_open, value;
        UNROLL EACH(n, 2)
        {
            prefetch_sent(ahead, group, first, n);
            sent[n] = read_sent(line, group, first, n);
        }
        prefetch_sent(ahead, group, first, 2);
        meet_surface(&met, is_solid, line, group, first, r, &q, &slip);
        UNROLL for (int n = 2; n < SENT; n++)
        {
            prefetch_sent(ahead, group, first, n + 1);
            sent[n] = read_sent(line, group, first, n);
        }
        link_rule(strip_of_bytes(links->kind + first), q, interpolates, weight, k, &slope,
                  &is_open);
        if (LOCAL_RATES)
            link_odd_time(viscosity_at(w, links, first), (real)w->fluid.magic, &odd_time);
        if (!is_solid)
            sum_shape(slope, is_open, r, shape_sums);
        prefetch_sent(ahead, group, first, 6);
        prefetch_sent(ahead, group, first, 7);
        reflect(k, slope, slip, sent, sent + 3, load_strip(links->arriving + first),
                load_strip(links->value + first), load_strip(lagged_of(links) + first), weight,
                force_along, odd_time, &value);
        if (is_solid) {
            at_solid_link(w, bundle, line.phase, group, first, &value, &slope);
            sum_shape(slope, is_open, r, shape_sums);
        }
        sum_flow(sent[0], value, is_open, r, flow_sums);
        store_strip(links->value + first, value);
        store_strip(links->slope + first, slope);
        store_strip(links->arriving + first, sent[1]);
    }
    double sums[SHAPE_SUMS + FLOW_SUMS];
    UNROLL EACH(n, SHAPE_SUMS) sums[n] = add_strip(shape_sums[n]);
    UNROLL EACH(n, FLOW_SUMS) sums[SHAPE_SUMS + n] = add_strip(flow_sums[n]);
    team_sums(sums, SHAPE_SUMS + FLOW_SUMS);
    if (!TEAM_MEMBER)
        memcpy(w->links.bundle_sums + item, sums, sizeof sums);
}

// Each call is a copy of the loop, which the compiler rids of the other cases.
INLINE void reflect_line(const World *w, i64 item, Line line, Ahead ahead)
{
    if (is_solid_body(w, w->links.bundles[item].body))
        reflect_groups(w, item, line, ahead, 1);
    else
        reflect_groups(w, item, line, ahead, 0);
}

// After the sweep: each link's value for a body at rest, and the bundle's sums.
TEAM_KERNEL(reflect_links)
{
    const Line line = bundle_line(w, w->links.bundles + item, phase);
    const Ahead ahead = look_ahead(w, item, phase);
    const Body *later = w->bodies + bundle_ahead(w, item, 2)->body;
    PREFETCH_ALL(later->surface.direction, 3);
    PREFETCH(&later->surface.radius);
    PREFETCH_ALL(later->surface.slip, MODES);
    if (SLIP_DEGREE)
        prefetch_between(&later->surface.aspect, later->motion);
    const Surface *next = &w->bodies[bundle_ahead(w, item, 1)->body].surface;
    if (TABLE_DEGREE && !THREAD_PER_NODE && next->table < 0)
        PREFETCH_ALL(table_of(w, next), 3 * TABLE_SIZE);
    PREFETCH_ALL(w->links.bundle_sums + item + 2, 1);
    for (int group = line.group_count; group < groups_ahead(ahead); group++)
        EACH_VECTOR(first) UNROLL EACH(eighth, 8) prefetch_sent(ahead, group, first, eighth);

    // In the second copy, the compiler knows that all five columns share their indices.
    if (line.wraps)
        reflect_line(w, item, line, ahead);
    else
        reflect_line(w, item, line, ahead);
}
