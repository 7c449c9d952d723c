// ---- Stresslets, power and torques, from what the last step has left in the links and contacts ----

#include "links/lines.h"
#include "motion/contacts.h"

// From a solid's centre to a node.
INLINE void from_solid(const World *w, const Body *solid, i64 node, double *r)
{
    EACH(axis, 3) {
        const i64 layer = node / w->spacing[axis] % w->stored_size[axis];
        r[axis] = (double)(w->stored_start[axis] + layer - solid->cell[axis]) + 0.5 - solid->offset[axis];
        if (w->periodic[axis])
            r[axis] -= (double)w->size[axis] * rint(r[axis] / (double)w->size[axis]);
    }
}

INLINE void measure_bundle(const World *w, const Bundle *bundle, int phase, int is_solid, Measure *measure)
{
    const Body *body = w->bodies + bundle->body;
    const Line line = bundle_line(w, bundle, phase);
    const int i = bundle->direction;
    const double c[3] = {(double)CX[i], (double)CY[i], (double)CZ[i]};
    double moment[3] = {0, 0, 0}, shear = 0, power = 0;
    EACH(group, line.group_count) {
        const LinkGroup *links = line.groups + group;
        const Column sent = sent_out(line, group, 0);
        if (group + 1 < line.group_count)
            UNROLL EACH(lane, GROUP) PREFETCH(at(sent_out(line, group + 1, 0), lane));
        EACH(lane, GROUP) if (links->kind[lane] != CLOSED) {
            double r[3], slip[3] = {0, 0, 0};
            if (is_solid)
                from_solid(w, body, links->nodes[lane], r);
            else
                from_centre(body, links->x[lane], links->y[lane], links->z[lane], r);
            UNROLL EACH(axis, 3) r[axis] += c[axis] / 2;
            if (!is_solid)
                slip_towards(w, body, r, slip);
            link_stress(*at(sent, lane), links->value[lane], r, c, WEIGHT[i], body->motion, slip,
                        w->viscosity, moment, &shear, &power);
        }
    }
    EACH(k, 9) measure->moment[k] += (moment[k / 3] + shear * c[k / 3]) * c[k % 3];
    measure->power += power;
}

// The items are the solids, then the outlines. The phase is that of the last step.
KERNEL(measure_links)
{
    const i64 outline = item - w->solid_count;
    Measure *measure = w->measures + (outline < 0 ? w->particle_count + item : w->outlines[outline].body);
    if (!PARTICLES || outline < 0)
        for (i64 bundle = w->solid_bundles[item]; bundle < w->solid_bundles[item + 1]; bundle++)
            measure_bundle(w, w->bundles + bundle, phase, 1, measure);
    else
        for (int i = 1; i < Q; i++)
            measure_bundle(w, w->bundles + particles_bundle(w, outline, i), phase, 0, measure);
}

// Two particles share their pair's moment, each up to the middle of the gap.
PARTICLE_KERNEL(measure_contacts)
{
    const double *motion = w->trials[2 * w->owned[item] + 1].motion;
    Measure *measure = w->measures + w->owned[item];
    EACH(n, w->systems[item].contacts) {
        const Contact *contact = contacts_of(w, item) + n;
        double seen[6], film[6], arm[3];
        partners_motion(contact, w->trials[2 * contact->partner + 1].motion, seen);
        contact_load(w, contact, motion, seen, film);
        contact_arm(w, contact, arm);
        const double share = is_solid_body(w, contact->partner) ? 1 : 0.5;
        EACH(k, 9) {
            const double r = arm[k / 3] + share * contact->gap * contact->normal[k / 3];
            measure->film[k] += r * film[k % 3];
            measure->pushed[k] += r * (contact->load[k % 3] - film[k % 3]);
        }
        measure->power += film_power(w, contact, motion, seen);
    }
}
