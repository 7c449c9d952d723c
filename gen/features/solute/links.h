// ---- What each face of a particle gives to its node, found once a step ----
//
// The links along the axes are the faces of its staircase.

#include "../features/solute/fitting.h"
#include "links/bundles.h"

// Over the body's `activity`, at the unit vector n.
APART double map_at(const World *w, const Body *body, i64 map, const double *n)
{
    double rows[9], own[3], place[3] = {0, 0, 0.5}, sum = 0;
    body_axes(body->surface.orientation, rows);
    into_axes(rows, n, own);
    map_place(own, place);
    EACH(k, 2) place[k] = (place[k] + 1) / 2 * (MAP_SIDE - 1) + 0.5;
    EACH(k, 4) {
        int at[3];
        const double weight = corner_of(place, k, at);
        EACH(axis, 2) at[axis] = lesser(greater(at[axis], 0), MAP_SIDE - 1);
        sum += weight * w->solute.activity_maps[((map - 1) * MAP_SIDE + at[0]) * MAP_SIDE + at[1]];
    }
    return sum;
}

// The part of the true surface that links from r stand for, and a sphere's normal there.
INLINE void measure_faces(const Surface *surface, const strip *r, int i, strip *area, strip *n)
{
    const real c[3] = {(real)CX[i], (real)CY[i], (real)CZ[i]};
    strip middle[3];
    UNROLL EACH(k, 3) middle[k] = r[k] + c[k] / 2;
    link_area(middle, c, (real)surface->radius, area, n);
    ROLLED EACH(lane, aspect_of(surface) != 1 ? STRIP : 0)
    {
        double at[3], normal[3];
        EACH(k, 3) at[k] = LANE(middle[k], lane) + 1e-20;
        outward(form_of(surface), at, normal);
        LANE(*area, lane) = (real)fabs(dot(normal, VELOCITY[i]));
    }
}

INLINE strip pattern_at(const World *w, const Body *body, const strip *n)
{
    const Pattern *pattern = w->solute.patterns + body->pattern - 1;
    strip share = {0};
    real e[3];
    UNROLL EACH(k, 3) e[k] = (real)body->surface.direction[k];
    if (body->pattern && !pattern->map)
        cap_share(n, e, (real)pattern->cap, (real)body->surface.radius, &share);
    ROLLED EACH(lane, body->pattern && pattern->map ? STRIP : 0)
    {
        const double unit[3] = {LANE(n[0], lane), LANE(n[1], lane), LANE(n[2], lane) + 1e-20};
        LANE(share, lane) = (real)map_at(w, body, pattern->map, unit);
    }
    return share;
}

INLINE real *gains_of(const World *w, const Bundle *bundle, int group)
{
    return w->solute.link_gains + GROUP * (i64)(bundle->first + group);
}

INLINE const float *flow_of_links(const World *w, int i)
{
    return flow_along(w, CX[i] ? 0 : CY[i] ? 1 : 2);
}

// `sums` gains the parts of link_gain.
INLINE void weigh_bundle(const World *w, const Bundle *bundle, strip *sums)
{
    const Body *body = w->bodies + bundle->body;
    const Fit *fit = fit_of(w, body);
    const int i = bundle->direction;
    const real sense = (real)(CX[i] + CY[i] + CZ[i]);
    double corner[3];
    from_centre(&body->surface, 0, 0, 0, corner);
    EACH(group, group_count(bundle)) ROLLED for (int first = 0; first < GROUP; first += STRIP)
        {
            const LinkGroup *links = w->links.link_groups + bundle->first + group;
            const i8 *places[3] = {links->x, links->y, links->z};
            strip r[3], n[3], area, flow, gain, parts[3], along = {0};
            UNROLL EACH(k, 3) r[k] = strip_of_bytes(places[k] + first) + (real)corner[k];
            measure_faces(&body->surface, r, i, &area, n);
            area *= 1 - strip_positive(1 - strip_of_bytes(links->kind + first));  // 0 if closed
            if (is_fitted(body)) {
                strip ends[2][5], sealed[2], active[2];
                spherical_place(r, fit->radius, ends[0]);
                UNROLL EACH(k, 3) r[k] += (real)VELOCITY[i][k];
                spherical_place(r, fit->radius, ends[1]);
                UNROLL EACH(lane, STRIP) LANE(flow, lane) =
                    flow_of_links(w, i)[links->nodes[first + lane]];
                UNROLL EACH(k, 2) evaluate_fit(fit, ends[k], sealed + k, active + k);
                into_staircase(sealed[1] - sealed[0], active[1] - active[0], sense * flow,
                               (real)w->solute.diffusivity, &along);
            }
            link_gain(along, area, pattern_at(w, body, n), (real)body->activity,
                      (real)body->sensed.evening, (real)body->sensed.returned, &gain, parts);
            store_strip(gains_of(w, bundle, group) + first, gain);
            UNROLL EACH(k, 3) sums[k] += parts[k];
        }
}

// What a bundle will need of its nodes: the solute in `c`, or without that the flow.
INLINE void prefetch_nodes(const World *w, i64 outline, int i, const double *c)
{
    if (THREAD_PER_NODE || outline >= w->shapes.outline_count)
        return;
    const Bundle *bundle = w->links.bundles + particles_bundle(w, outline, i);
    PREFETCH(&w->bodies[bundle->body].surface.radius), PREFETCH(&w->bodies[bundle->body].absorbs);
    EACH(group, group_count(bundle)) {
        const int *nodes = w->links.link_groups[bundle->first + group].nodes;
        PREFETCH(gains_of(w, bundle, group));
        UNROLL EACH(lane, GROUP)
        {
            if (c)
                PREFETCH(c + nodes[lane]), PREFETCH(w->solute.spilled + nodes[lane]);
            else
                PREFETCH(flow_of_links(w, i) + nodes[lane]);
        }
    }
}

// The links themselves, and the way to those of the next two outlines.
INLINE void prefetch_bundle(const World *w, i64 outline, int i)
{
    if (THREAD_PER_NODE || outline + 2 >= w->shapes.outline_count)
        return;
    const Bundle *bundle = w->links.bundles + particles_bundle(w, outline, i);
    PREFETCH(w->shapes.outlines[outline + 2].bundles + i);
    PREFETCH(w->links.bundles + particles_bundle(w, outline + 1, i));
    EACH(group, group_count(bundle)) PREFETCH(w->links.link_groups[bundle->first + group].nodes);
}

// The items are the particles that touch the block.
SOLUTE_KERNEL(weigh_faces)
{
    Survey *survey = w->solute.surveys + w->held.active[item];
    strip sums[3] = {0};
    EACH_OUTLINE_OF(n, item) ROLLED for (int i = 1; i <= FACES; i++)
    {
        prefetch_bundle(w, n + 1, i);
        prefetch_nodes(w, n + i / FACES, i % FACES + 1, 0);
        weigh_bundle(w, w->links.bundles + particles_bundle(w, n, i), sums);
    }
    survey->area += add_strip(sums[0]);
    EACH(k, 2) survey->given[k] += add_strip(sums[1 + k]);
}
