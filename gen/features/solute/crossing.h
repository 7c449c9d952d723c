// ---- Adding what the faces give, and what a body without a fit absorbs and senses ----
//
// A node has at most one face in each direction, so the six directions take turns, and no two
// threads meet.

#include "../features/solute/links.h"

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
        prefetch_nodes(w, n + 1, i, solute_copy(w, !copy));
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
