// ---- The solute at a particle's surface ----
//
// The links along the axes are the faces of its staircase. A node has at most one in each
// direction, so the six directions take turns, and no two threads meet.

#include "../features/solute/fitting.h"
#include "../features/solute/plane.h"
#include "links/bundles.h"

#define FACES 6  // the first directions after the resting one

// Over the body's `activity`, at the unit vector n.
INLINE double pattern_at(const World *w, const Body *body, const double *n)
{
    const Pattern *pattern = w->solute.patterns + body->pattern - 1;
    const i64 map = pattern->map;
    double rows[9], own[3], place[3] = {0, 0, 0.5}, sum = 0;
    if (!map) {
        cap_share(dot(n, body->surface.direction), pattern->cap, body->surface.radius, &sum);
        return sum;
    }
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

// A fluid node beside a body, and the nodes across its faces.
typedef struct {
    i64 node, across[FACES];
    int at[3], first;  // its place from the body's cell, and its first face with a particle
} Cell;

INLINE void find_cell(const World *w, Frame frame, const LinkGroup *links, int lane, Cell *cell)
{
    const int x = links->x[lane], y = links->y[lane], z = links->z[lane];
    cell->node = links->nodes[lane], cell->at[0] = x, cell->at[1] = y, cell->at[2] = z;
    int faces = 0;
    UNROLL EACH(k, FACES)
    {
        cell->across[k] = node_index(frame, x + CX[k + 1], y + CY[k + 1], z + CZ[k + 1]);
        faces |= (w->grid.flags[cell->across[k]] & PARTICLE) << (k + 1);
    }
    cell->first = (int)LOWEST_BIT(faces);
}

// The volume that leaves through its open faces. As much must come through the others.
INLINE double open_outflow(const World *w, const Surface *surface, const Cell *cell)
{
    double flow = 0;
    UNROLL EACH(k, FACES)
    {
        const int axis = CX[k + 1] ? 0 : CY[k + 1] ? 1 : 2, flag = w->grid.flags[cell->across[k]];
        const double speed =
            ((double)flow_along(w, axis)[cell->node] + flow_along(w, axis)[cell->across[k]]) / 2;
        flow += flag & (SOLID | BEYOND) ? 0 : VELOCITY[k + 1][axis] * speed;
        if (HAS_OPEN_FACES && axis == 1 && flag & BEYOND)
            through_plane(w, CY[k + 1] > 0, surface->cell[0] + cell->at[0],
                          into_box(w, 2, surface->cell[2] + cell->at[2]), &flow);
    }
    return flow;
}

// D over the distance from r to the surface, along direction i.
INLINE double sink_of(const World *w, const Body *body, const double *r, int i)
{
    double middle;
    const double half = sqrt(fmax(0.0, chord(form_of(&body->surface), r, VELOCITY[i], &middle)));
    return w->solute.diffusivity / fmax(middle - half, 1e-6);
}

// Of all the node's links into this body. `first` gets the first one's direction.
APART double sinks_of(const World *w, const Body *body, const Cell *cell, const double *r,
                      int *first)
{
    double sum = 0;
    ROLLED for (int i = FACES; i > 0; i--)
    {
        const i64 end = cell->across[i - 1];
        if ((w->grid.flags[end] & SOLID) == PARTICLE
            && w->bodies + w->shapes.outlines[w->grid.owners[end]].body == body)
            sum += sink_of(w, body, r, i), *first = i;
    }
    return sum;
}

// `along` is what passes through the face although none does through the true surface.
INLINE void cross_link(const World *w, const Body *body, const Cell *cell, int i, int copy,
                       double along, Survey *survey)
{
    const double dt = substep(w), before = solute_copy(w, copy)[cell->node];
    double r[3], middle[3], n[3], area, gained = along, value = before,
                                        *c = solute_copy(w, !copy) + cell->node;
    from_centre(&body->surface, cell->at[0], cell->at[1], cell->at[2], r);
    UNROLL EACH(k, 3) middle[k] = r[k] + VELOCITY[i][k] / 2;
    link_area(middle, VELOCITY[i], body->surface.radius, &area, n);
    if (aspect_of(&body->surface) != 1) {
        outward(form_of(&body->surface), middle, n);
        area = fabs(dot(n, VELOCITY[i]));
    }
    if (cell->first == i)
        gained += (before - w->status->level) * open_outflow(w, &body->surface, cell);
    if (body->pattern) {
        const double given = area * body->activity * pattern_at(w, body, n);
        survey->given[0] += dt * given, survey->given[1] += dt * fabs(given);
        gained += given + body->sensed.evening * fabs(given);
    }
    gained += area * body->sensed.returned;
    *c += dt * gained;
    survey->lost += dt * gained, survey->area += dt * area;
    if (body->absorbs) {
        int first = 0;
        const double sinks = sinks_of(w, body, cell, r, &first), held = *c;
        if (first == i)
            held_at_wall(*c, sinks, 0, dt, c);
        const double flux = sink_of(w, body, r, i) * *c;
        survey->absorbed += held - *c;
        absorbed_as_value(flux / fmax(area, 1e-9), body->surface.radius, w->solute.diffusivity,
                          &value);
    }
    if (!is_fitted(body))
        sense_link(dt * area, middle, value, survey->sensed);
}

INLINE void cross_bundle(const World *w, i64 outline, int i, int copy, Survey *survey)
{
    const Bundle *bundle = w->links.bundles + particles_bundle(w, outline, i);
    const Body *body = w->bodies + bundle->body;
    const Frame frame = body_frame(w, &body->surface);
    EACH(k, THREAD_PER_NODE ? 0 : bundle->count) {
        const i64 node = w->links.link_groups[bundle->first + k / GROUP].nodes[k % GROUP];
        UNROLL EACH(n, 2) PREFETCH(solute_copy(w, n) + node);
        UNROLL EACH(axis, 3) PREFETCH(flow_along(w, axis) + node);
        PREFETCH(w->grid.flags + node);
    }
    Fit fit;
    find_fit(w, body, &fit);
    double corner[3];
    from_centre(&body->surface, 0, 0, 0, corner);
    EACH(group, group_count(bundle)) {
        const LinkGroup *links = w->links.link_groups + bundle->first + group;
        const i8 *places[3] = {links->x, links->y, links->z};
        real rises[2][GROUP] = {{0}};
        ROLLED for (int first = 0; is_fitted(body) && first < GROUP; first += STRIP)
        {
            strip r[3], outside[2], inside[2];
            UNROLL EACH(k, 3) r[k] = strip_of_bytes(places[k] + first) + (real)corner[k];
            evaluate_fit(&fit, r, outside, outside + 1);
            UNROLL EACH(k, 3) r[k] += (real)VELOCITY[i][k];
            evaluate_fit(&fit, r, inside, inside + 1);
            UNROLL EACH(k, 2) store_strip(rises[k] + first, inside[k] - outside[k]);
        }
        ROLLED EACH(lane, GROUP)
        {
            if (links->kind[lane] == CLOSED)
                continue;
            Cell cell;
            find_cell(w, frame, links, lane, &cell);
            const int axis = CX[i] ? 0 : CY[i] ? 1 : 2;
            double along;
            into_staircase(rises[0][lane], rises[1][lane],
                           VELOCITY[i][axis] * flow_along(w, axis)[cell.node],
                           w->solute.diffusivity, &along);
            cross_link(w, body, &cell, i, copy, along, survey);
        }
    }
}

// The items are the particles that touch the block. The phase is the copy, plus twice the
// direction.
SOLUTE_KERNEL(cross_surfaces)
{
    const i64 index = w->held.active[item];
    Survey *survey = w->solute.surveys + index;
    EACH_OUTLINE_OF(n, item) cross_bundle(w, n, phase / 2, phase % 2, survey);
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
