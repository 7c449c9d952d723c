// ---- Stresslets, power and torques, from what the last step has left in the links and contacts
// ----

#include "fluid/fields.h"
#include "links/lines.h"
#include "motion/contacts.h"

// From a solid's centre to a node.
INLINE void from_solid(const World *w, const Body *solid, i64 node, double *r)
{
    EACH(axis, 3) {
        const i64 layer = node / w->grid.spacing[axis] % w->grid.stored_size[axis];
        r[axis] = (double)(w->grid.stored_start[axis] + layer - solid->surface.cell[axis]) + 0.5
                  - solid->surface.fraction[axis];
        r[axis] = to_nearest(w, axis, r[axis]);
    }
}

// What a strip of links needs of its body.
typedef struct {
    const Body *body;
    int is_solid;
    real c[3], corner[3], motion[6], slip[MODES], heading[3], form[9];
} Measured;

// The links' midpoints, and the slip there. Only the plain sphere's are found a strip at a time.
INLINE void find_midpoints(const World *w, const Measured *of, const LinkGroup *links, int first,
                           strip *r, strip *slip)
{
    const i8 *places[3] = {links->x + first, links->y + first, links->z + first};
    if (!of->is_solid && !SLIP_DEGREE && !TABLE_DEGREE) {
        UNROLL EACH(k, 3) r[k] = strip_of_bytes(places[k]) + (of->corner[k] + of->c[k] / 2);
        sphere_slip(of->slip, of->heading, r, slip);
        return;
    }
    real found[6][STRIP];
    EACH(lane, STRIP) {
        double point[3], velocity[3] = {0, 0, 0};
        if (of->is_solid)
            from_solid(w, of->body, links->nodes[first + lane], point);
        else
            from_centre(&of->body->surface, places[0][lane], places[1][lane], places[2][lane],
                        point);
        UNROLL EACH(k, 3) point[k] += of->c[k] / 2;
        if (!of->is_solid)
            slip_towards(w, &of->body->surface, point, velocity);
        UNROLL EACH(k, 3) found[k][lane] = (real)point[k], found[3 + k][lane] = (real)velocity[k];
    }
    UNROLL EACH(k, 3) r[k] = load_strip(found[k]), slip[k] = load_strip(found[3 + k]);
}

APART void measure_bundle(const World *w, const Bundle *bundle, int phase, int is_solid,
                          Measure *measure)
{
    const Body *body = w->bodies + bundle->body;
    const Line line = bundle_line(w, bundle, phase);
    const int i = bundle->direction;
    Measured of = {body, is_solid, {(real)CX[i], (real)CY[i], (real)CZ[i]}};
    EACH(k, 3)
        of.corner[k] = (real)(0.5 - body->surface.fraction[k]),
        of.heading[k] = (real)body->surface.direction[k];
    EACH(k, 6) of.motion[k] = (real)body->motion[k];
    EACH(k, 9) of.form[k] = (real)QUADRATIC_FORM[i][k];
    EACH(k, MODES) of.slip[k] = (real)body->surface.slip[k];
    EACH(group, line.group_count)
        UNROLL EACH(lane, GROUP) PREFETCH(at(sent_out(line, group, 0), lane));
    strip sums[5] = {0};
    EACH(group, line.group_count)
        EACH_VECTOR(first) {
            const LinkGroup *links = line.groups + group;
            strip r[3], slip[3];
            find_midpoints(w, &of, links, first, r, slip);
            link_stress(strip_of_bytes(links->kind + first), read_sent(line, group, first, 0),
                        load_strip(links->value + first), r, of.c, (real)WEIGHT[i], of.motion, slip,
                        of.form, viscosity_at(w, links, first), sums, sums + 3, sums + 4);
        }
    const double pushes[3] = {add_strip(sums[0]), add_strip(sums[1]), add_strip(sums[2])},
                 c[3] = {of.c[0], of.c[1], of.c[2]};
    bundle_moment(pushes, add_strip(sums[3]), c, measure->moment);
    const double none[3] = {0, 0, 0};
    bundle_moment(none, add_strip(sums[3]), c, measure->strained);
    measure->power += add_strip(sums[4]);
}

// The items are the solids, then the outlines. The phase is that of the last step.
KERNEL(measure_links)
{
    const i64 outline = item - w->held.solid_count;
    Measure *measure =
        w->stress.measures
        + (outline < 0 ? w->held.particle_count + item : w->shapes.outlines[outline].body);
    if (!PARTICLES || outline < 0)
        for (i64 bundle = w->links.solid_bundles[item]; bundle < w->links.solid_bundles[item + 1];
             bundle++)
            measure_bundle(w, w->links.bundles + bundle, phase, 1, measure);
    else
        for (int i = 1; i < Q; i++) {
            const Bundle *next = w->links.bundles + particles_bundle(w, outline, i % (Q - 1) + 1);
            PREFETCH_ALL(w->links.link_groups + next->first, group_count(next));
            measure_bundle(w, w->links.bundles + particles_bundle(w, outline, i), phase, 0,
                           measure);
        }
}

// Two particles share their pair's moment, each up to the middle of the gap.
PARTICLE_KERNEL(measure_contacts)
{
    const double *motion = w->solve.trials[2 * w->held.owned[item] + 1].motion;
    Measure *measure = w->stress.measures + w->held.owned[item];
    at_moment(w, item, measure->pushed);
    EACH(n, w->solve.systems[item].contacts) {
        const Contact *contact = contacts_of(w, item) + n;
        double seen[6], film[6], arm[3];
        partners_motion(w, contact, w->solve.trials[2 * contact->partner + 1].motion, seen);
        contact_load(w, contact, motion, seen, film);
        contact_arm(w, contact, arm);
        const double share = is_solid_body(w, contact->partner) ? 1 : 0.5;
        contact_moments(arm, share * contact->gap, contact->normal, film, contact->load,
                        measure->film, measure->pushed);
        measure->power += film_power(w, contact, motion, seen);
    }
}

EXPORT_KERNEL(export_stress, 9)
