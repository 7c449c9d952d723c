// ---- What the links return to the fluid ----
//
// A link reads only what fluid nodes send, and writes only what its solid node sends. So no link
// depends on another, and they can be done in any order.

#define EACH_VECTOR(first) for (int first = 0; first < GROUP; first += WIDE)

// What reflect_links collects for a group before it applies the rule.
typedef struct {
    double q[GROUP], slip[GROUP];
    real out[3][GROUP], back[2][GROUP];
} Found;

INLINE void read_places(const LinkGroup *links, int first, const double *corner, wide *r)
{
    r[0] = widen_bytes(links->x + first) + corner[0];
    r[1] = widen_bytes(links->y + first) + corner[1];
    r[2] = widen_bytes(links->z + first) + corner[2];
}

INLINE void find_surface(const World *w, const Bundle *bundle, int group, const double *corner,
                         const double *c, Found *found)
{
    const Body *body = w->bodies + bundle->body;
    EACH_VECTOR(first) {
        wide r[3], q, slip = {0};
        read_places(w->link_groups + bundle->first + group, first, corner, r);
        if (is_solid_body(w, bundle->body))
            q = load_wide(w->solid_cuts + GROUP * (bundle->first + group) + first);
        else if (w->multireflection)
            sphere_surface(r, c, body->radius, body->slip, body->direction, &q, &slip);
        else
            sphere_midpoint(r, c, body->radius, body->slip, body->direction, &q, &slip);
        store_wide(found->q + first, q);
        store_wide(found->slip + first, slip);
    }
}

INLINE void gather_sent(Line line, int group, Found *found)
{
    if (is_run(line, group)) {
        const int size = GROUP * sizeof(real);
        UNROLL EACH(n, 3) memcpy(found->out[n], at(sent_out(line, group, -n), 0), size);
        UNROLL EACH(n, 2) memcpy(found->back[n], at(sent_back(line, group, -n), 0), size);
        return;
    }
    UNROLL EACH(lane, GROUP) {
        UNROLL EACH(n, 3) found->out[n][lane] = *at(sent_out(line, group, -n), lane);
        UNROLL EACH(n, 2) found->back[n][lane] = *at(sent_back(line, group, -n), lane);
    }
}

INLINE void reflect_group(LinkGroup *links, const Found *found, const double *corner,
                          const double *c, double weight, double force_along, double odd_time,
                          wide *sums)
{
    EACH_VECTOR(first) {
        wide out[3], back[2], r[3], value, slope, is_open;
        UNROLL EACH(n, 3) out[n] = widen_reals(found->out[n] + first);
        UNROLL EACH(n, 2) back[n] = widen_reals(found->back[n] + first);
        reflect(widen_bytes(links->kind + first), out, back, widen_reals(links->arriving + first),
                widen_reals(links->value + first), widen_reals(links->slope + first),
                load_wide(found->q + first), load_wide(found->slip + first), weight, force_along,
                odd_time, &value, &slope, &is_open);
        read_places(links, first, corner, r);
        sum_link(out[0], value, slope, is_open, r, c, sums);
        narrow_to_reals(links->value + first, value);
        narrow_to_reals(links->slope + first, slope);
        narrow_to_reals(links->arriving + first, out[1]);
    }
}

// After the sweep: each link's value for a body at rest, and the bundle's sums.
KERNEL(reflect_links, BY_DEMAND)
{
    const Bundle *bundle = w->bundles + item;
    const Line line = bundle_line(w, bundle, phase);
    const Line next = line_ahead(w, item, 1, phase), later = line_ahead(w, item, 2, phase);
    const int i = (int)bundle->direction;
    const double c[3] = {(double)CX[i], (double)CY[i], (double)CZ[i]};
    const double force_along = dot(c, w->status->force), odd_time = w->status->odd_time;
    double corner[3];
    from_centre(w->bodies + bundle->body, 0, 0, 0, corner);

    const wide zeros = {0};
    wide sums[BUNDLE_SUMS];
    UNROLL EACH(n, BUNDLE_SUMS) sums[n] = zeros;
    EACH_BATCH(begin, end, line) {
        Found batch[BATCH];
        EACH_GROUP(group, begin, end) {
            prefetch_group(later, group);
            find_surface(w, bundle, group, corner, c, batch + group - begin);
            prefetch_column(next, group, sent_out(next, group, 0));
        }
        // In the first copy, the compiler knows that all five columns share their indices.
        if (line.step)
            EACH_GROUP(group, begin, end) gather_sent(line, group, batch + group - begin);
        else
            EACH_GROUP(group, begin, end) gather_sent(line, group, batch + group - begin);
        EACH_GROUP(group, begin, end) {
            prefetch_column(next, group, sent_out(next, group, -2));
            prefetch_column(next, group, sent_back(next, group, 0));
            reflect_group(line.groups + group, batch + group - begin, corner, c, WEIGHT[i],
                          force_along, odd_time, sums);
            prefetch_column(next, group, sent_back(next, group, -1));
        }
    }
    UNROLL EACH(n, BUNDLE_SUMS) w->bundle_sums[BUNDLE_SUMS * item + n] = add_lanes(sums[n]);
}

INLINE void add_bundle(const World *w, i64 bundle, int i, Totals *totals)
{
    const double c[3] = {(double)CX[i], (double)CY[i], (double)CZ[i]};
    sum_bundle(w->bundle_sums + BUNDLE_SUMS * bundle, c, WEIGHT[i], totals->load, totals->drag,
               totals->spread, totals->swept, &totals->weight, &totals->created);
}

// Adds up a body's bundles, always in the same order. The items are the solids, then the outlines.
KERNEL(total_links, BY_DEMAND)
{
    const i64 outline = item - w->solid_count;
    Totals *stored = w->totals + (outline < 0 ? w->particle_count + item : w->outlines[outline].body);
    Totals totals = {{0}};
    if (outline < 0) {
        for (i64 bundle = w->solid_bundles[item]; bundle < w->solid_bundles[item + 1]; bundle++)
            add_bundle(w, bundle, (int)w->bundles[bundle].direction, &totals);
    } else {
        for (int i = 1; i < Q; i++)
            add_bundle(w, particles_bundle(w, outline, i), i, &totals);
        forget_fresh_nodes(w, w->outlines + outline);
    }
    EACH(k, 6) totals.node_load[k] = stored->node_load[k];
    totals.node_mass = stored->node_mass;
    *stored = totals;
}

// Once the bodies' motion is known: writes what each link returns to the fluid.
KERNEL(close_links, BY_DEMAND)
{
    const Bundle *bundle = w->bundles + item;
    const Line line = bundle_line(w, bundle, phase);
    const Line next = line_ahead(w, item, 1, phase), later = line_ahead(w, item, 2, phase);
    const Trial wall = w->trials[2 * bundle->body];
    const int i = (int)bundle->direction;
    const double c[3] = {(double)CX[i], (double)CY[i], (double)CZ[i]}, weight = WEIGHT[i];
    double corner[3];
    from_centre(w->bodies + bundle->body, 0, 0, 0, corner);
    EACH(group, line.group_count) {
        LinkGroup *links = line.groups + group;
        prefetch_group(later, group);
        EACH_VECTOR(first) {
            wide r[3], f;
            read_places(links, first, corner, r);
            finish_link(widen_reals(links->value + first), widen_reals(links->slope + first), r, c,
                        wall.motion, weight, wall.leak, &f);
            narrow_to_reals(links->value + first, f);
        }
        prefetch_column(next, group, sent_back(next, group, 1));
        const Column solid_side = sent_back(line, group, 1);
        UNROLL EACH(lane, GROUP) if (links->kind[lane] != CLOSED)
            *at(solid_side, lane) = links->value[lane];
    }
}
