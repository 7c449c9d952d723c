// ---- The solute at a particle's surface ----
//
// The links along the axes are the faces of its staircase. What each gives to its node is found
// once a step. A node has at most one in each direction, so the six directions take turns to add
// that, and no two threads meet.

#include "../features/solute/fitting.h"
#include "../features/solute/plane.h"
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

// A bundle ahead of the one that is at work: its nodes' flow, or what crossing it changes.
INLINE void prefetch_faces(const World *w, i64 outline, int i, const double *c)
{
    if (THREAD_PER_NODE || outline >= w->shapes.outline_count)
        return;
    const Bundle *bundle = w->links.bundles + particles_bundle(w, outline, i);
    PREFETCH(&w->bodies[bundle->body].surface.radius), PREFETCH(&w->bodies[bundle->body].absorbs);
    EACH(group, group_count(bundle)) {
        const int *nodes = w->links.link_groups[bundle->first + group].nodes;
        PREFETCH(gains_of(w, bundle, group));
        UNROLL EACH(lane, GROUP) if (c) PREFETCH(c + nodes[lane]),
            PREFETCH(w->solute.spilled + nodes[lane]);
        else PREFETCH(flow_of_links(w, i) + nodes[lane]);
    }
}

// And further ahead, the links themselves.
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
        prefetch_faces(w, n + i / FACES, i % FACES + 1, 0);
        weigh_bundle(w, w->links.bundles + particles_bundle(w, n, i), sums);
    }
    survey->area += add_strip(sums[0]);
    EACH(k, 2) survey->given[k] += add_strip(sums[1 + k]);
}

// D over the distance from r to the surface, along direction i.
INLINE double sink_of(const World *w, const Body *body, const double *r, int i)
{
    double middle;
    const double half = sqrt(fmax(0.0, chord(form_of(&body->surface), r, VELOCITY[i], &middle)));
    return w->solute.diffusivity / fmax(middle - half, 1e-6);
}

// The first of a node's links into this body takes for them all. Returns what flows along this one.
INLINE double absorb(const World *w, const Body *body, const int *at, const double *r, int own,
                     double *c)
{
    const Frame frame = body_frame(w, &body->surface);
    double sinks = 0;
    int first = 0;
    ROLLED for (int i = FACES; i > 0; i--)
    {
        const i64 end = node_index(frame, at[0] + CX[i], at[1] + CY[i], at[2] + CZ[i]);
        if (faces_particle(w->grid.flags[end])
            && w->bodies + w->shapes.outlines[w->grid.owners[end]].body == body)
            sinks += sink_of(w, body, r, i), first = i;
    }
    if (first == own)
        held_at_wall(*c, sinks, 0, substep(w), c);
    return sink_of(w, body, r, own) * *c;
}

// For a body without a fit.
APART void sense_face(const World *w, const Body *body, const LinkGroup *links, int lane, int i,
                      int copy, Survey *survey)
{
    const int at[3] = {links->x[lane], links->y[lane], links->z[lane]};
    double r[3], value = solute_copy(w, copy)[links->nodes[lane]];
    const strip zeros = {0};
    strip place[3], area, n[3];
    from_centre(&body->surface, at[0], at[1], at[2], r);
    EACH(k, 3) place[k] = (real)r[k] - zeros;
    measure_faces(&body->surface, place, i, &area, n);
    if (body->absorbs) {
        double *c = solute_copy(w, !copy) + links->nodes[lane];
        const double held = *c, flux = absorb(w, body, at, r, i, c);
        survey->absorbed += held - *c;
        absorbed_as_value(flux / fmax((double)LANE(area, 0), 1e-9), body->surface.radius,
                          w->solute.diffusivity, &value);
    }
    EACH(k, 3) r[k] += VELOCITY[i][k] / 2;
    sense_link(substep(w) * LANE(area, 0), r, value, survey->sensed);
}

INLINE void cross_bundle(const World *w, const Bundle *bundle, int copy, Survey *survey)
{
    const LinkGroup *groups = w->links.link_groups + bundle->first;
    const double dt = substep(w);
    double lost = 0, unused = 0, *c = solute_copy(w, !copy);
    EACH(group, group_count(bundle)) UNROLL_ON_CPU EACH(lane, GROUP)
        {
            const int node = groups[group].nodes[lane],
                      is_open = groups[group].kind[lane] != CLOSED;
            const double gained =
                is_open * dt * (gains_of(w, bundle, group)[lane] + w->solute.spilled[node]);
            *(double *)either(is_open, c + node, &unused) += gained;
            lost += gained;
        }
    survey->lost += lost;
    EACH(k, is_fitted(w->bodies + bundle->body) ? 0 : bundle->count)
        if (groups[k / GROUP].kind[k % GROUP] != CLOSED)
            sense_face(w, w->bodies + bundle->body, groups + k / GROUP, k % GROUP,
                       bundle->direction, copy, survey);
}

// The items are the particles that touch the block. The phase is the copy, plus twice the
// direction.
SOLUTE_KERNEL(cross_surfaces)
{
    const int i = phase / 2, copy = phase % 2;
    EACH_OUTLINE_OF(n, item)
    {
        prefetch_bundle(w, n + 2, i);
        prefetch_faces(w, n + 1, i, solute_copy(w, !copy));
        cross_bundle(w, w->links.bundles + particles_bundle(w, n, i), copy,
                     w->solute.surveys + w->held.active[item]);
    }
}

// Before a first step, a body without a fit starts from the nodes beside it.
SOLUTE_KERNEL(touch_solute)
{
    const i64 index = w->held.active[item];
    EACH_OUTLINE_OF(n, item)
    for (int i = 1; i <= FACES && !is_fitted(w->bodies + index) && !w->bodies[index].absorbs; i++) {
        const Bundle *bundle = w->links.bundles + particles_bundle(w, n, i);
        EACH(k, bundle->count) {
            const LinkGroup *links = w->links.link_groups + bundle->first + k / GROUP;
            double r[3];
            from_centre(&w->bodies[bundle->body].surface, links->x[k % GROUP], links->y[k % GROUP],
                        links->z[k % GROUP], r);
            const double area = !(w->grid.flags[links->nodes[k % GROUP]] & SOLID);
            sense_link(area, r, solute_in_phase(w, phase)[links->nodes[k % GROUP]],
                       w->solute.surveys[index].sensed);
            w->solute.surveys[index].area += area;
        }
    }
}
