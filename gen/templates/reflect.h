// ---- The link rule, for a body at rest ----
//
// A link reads only what fluid nodes send, and writes only what its solid node sends. So no link
// depends on another, and they can be done in any order.
//
// A batch of groups goes through four short loops, which run faster than one long one. Each loop
// copies what it needs of the batch, so that the compiler can keep it in registers.

// What the loops pass on for a group.
typedef struct {
    double r[2][GROUP], q[GROUP], slip[GROUP];
    double k[RULE_COEFFICIENTS][GROUP], slope[GROUP], is_open[GROUP];
    real sent[SENT][GROUP];
} Found;

typedef struct {
    Line line;
    Ahead ahead;
    const real *sent[SENT];
    int begin, end;
} Batch;

// The groups of a batch, each with its `links` and `found`, and with one quarter of the prefetches.
#define EACH_GROUP(batch, quarter) \
    for (int group = batch.begin; \
         group < batch.end && (prefetch_sent(batch.ahead, group, quarter), 1); group++, found++)

INLINE void store_surface(Found *found, int first, const wide *r, wide q, wide slip)
{
    UNROLL EACH(n, 2) store_wide(found->r[n] + first, r[n]);
    store_wide(found->q + first, q);
    store_wide(found->slip + first, slip);
}

STAGE void find_sphere(const World *w, const Bundle *bundle, const Batch *given, Found *found)
{
    const Batch batch = *given;
    const Axes axes = bundle_axes(w, bundle);
    const Body *body = w->bodies + bundle->body;
    const double radius = body->radius;
    double amplitudes[MODES], heading[3];
    UNROLL EACH(k, MODES) amplitudes[k] = body->slip[k];
    into_axes(axes.rows, body->direction, heading);
    wide r[3], q, slip;
    if (w->multireflection)
        EACH_GROUP(batch, 0) EACH_VECTOR(first) {
            read_places(batch.line.groups + group, first, axes, r);
            sphere_surface(r, axes.length, radius, amplitudes, heading, &q, &slip);
            store_surface(found, first, r, q, slip);
        }
    else
        EACH_GROUP(batch, 0) EACH_VECTOR(first) {
            read_places(batch.line.groups + group, first, axes, r);
            sphere_midpoint(r, axes.length, radius, amplitudes, heading, &q, &slip);
            store_surface(found, first, r, q, slip);
        }
}

// A solid neither slips nor turns, so its links need no place.
STAGE void find_solid(const double *cuts, const Batch *given, Found *found)
{
    const Batch batch = *given;
    const wide zeros[2] = {{0}, {0}};
    EACH_GROUP(batch, 0) EACH_VECTOR(first)
        store_surface(found, first, zeros, load_wide(cuts + GROUP * group + first), zeros[0]);
}

STAGE void find_rules(double interpolates, double weight, const Batch *given, Found *found,
                      double *shape_sums)
{
    const Batch batch = *given;
    wide sums[SHAPE_SUMS] = {0};
    EACH_GROUP(batch, 1) EACH_VECTOR(first) {
        wide k[RULE_COEFFICIENTS], r[2], slope, is_open;
        link_rule(widen_bytes(batch.line.groups[group].kind + first), load_wide(found->q + first),
                  interpolates, weight, k, &slope, &is_open);
        UNROLL EACH(n, 2) r[n] = load_wide(found->r[n] + first);
        sum_shape(slope, is_open, r, sums);
        UNROLL EACH(n, RULE_COEFFICIENTS) store_wide(found->k[n] + first, k[n]);
        store_wide(found->slope + first, slope);
        store_wide(found->is_open + first, is_open);
    }
    UNROLL EACH(n, SHAPE_SUMS) shape_sums[n] += add_lanes(sums[n]);
}

STAGE void gather_sent(const Batch *given, Found *found)
{
    const Batch batch = *given;
    if (batch.line.seams) {
        EACH_GROUP(batch, 2) UNROLL EACH(n, SENT) {
            const Column column = sent_column(batch.line, group, n);
            UNROLL EACH(lane, GROUP) found->sent[n][lane] = batch.sent[n][column.nodes[lane]];
        }
        return;
    }
    EACH_GROUP(batch, 2) {
        const int *nodes = batch.line.groups[group].nodes;
        if (is_run(batch.line, group))
            UNROLL EACH(n, SENT) memcpy(found->sent[n], batch.sent[n] + *nodes, GROUP * sizeof(real));
        else
            UNROLL EACH(lane, GROUP) {
                const i64 node = nodes[lane];
                UNROLL EACH(n, SENT) found->sent[n][lane] = batch.sent[n][node];
            }
    }
}

STAGE void find_values(double weight, double force_along, double odd_time, const Batch *given,
                       const Found *found, double *flow_sums)
{
    const Batch batch = *given;
    wide sums[FLOW_SUMS] = {0};
    EACH_GROUP(batch, 3) EACH_VECTOR(first) {
        LinkGroup *links = batch.line.groups + group;
        wide k[RULE_COEFFICIENTS], sent[SENT], r[2], value;
        UNROLL EACH(n, RULE_COEFFICIENTS) k[n] = load_wide(found->k[n] + first);
        UNROLL EACH(n, SENT) sent[n] = widen_reals(found->sent[n] + first);
        UNROLL EACH(n, 2) r[n] = load_wide(found->r[n] + first);
        const wide slope = load_wide(found->slope + first);
        reflect(k, slope, load_wide(found->slip + first), sent, sent + 3,
                widen_reals(links->arriving + first), widen_reals(links->value + first),
                widen_reals(links->slope + first), weight, force_along, odd_time, &value);
        sum_flow(sent[0], value, load_wide(found->is_open + first), r, sums);
        narrow_to_reals(links->value + first, value);
        narrow_to_reals(links->slope + first, slope);
        narrow_to_reals(links->arriving + first, sent[1]);
    }
    UNROLL EACH(n, FLOW_SUMS) flow_sums[n] += add_lanes(sums[n]);
}

// After the sweep: each link's value for a body at rest, and the bundle's sums.
KERNEL(reflect_links, BY_DEMAND)
{
    const Bundle *bundle = w->bundles + item;
    const int i = bundle->direction;
    const double force_along = LENGTH[i] * dot(LINK_AXES[i] + 6, w->status->force);
    Batch batch = {bundle_line(w, bundle, phase), look_ahead(w, item, phase)};
    UNROLL EACH(n, SENT) batch.sent[n] = sent_column(batch.line, 0, n).values;

    const Body *later = w->bodies + bundle_ahead(w, item, 2)->body;
    PREFETCH(later->direction);
    PREFETCH(&later->radius);
    PREFETCH(later->slip);
    PREFETCH(w->bundle_sums[item + 2].shape);
    PREFETCH(w->bundle_sums[item + 2].flow);
    for (int group = batch.line.group_count; group < groups_ahead(batch.ahead); group++)
        UNROLL EACH(quarter, QUARTERS) prefetch_sent(batch.ahead, group, quarter);

    BundleSums sums = {{0}};
    for (; batch.begin < batch.line.group_count; batch.begin = batch.end) {
        Found found[BATCH];
        batch.end = lesser(batch.begin + BATCH, batch.line.group_count);
        if (is_solid_body(w, bundle->body))
            find_solid(w->solid_cuts + GROUP * bundle->first, &batch, found);
        else
            find_sphere(w, bundle, &batch, found);
        find_rules((double)w->multireflection, WEIGHT[i], &batch, found, sums.shape);
        gather_sent(&batch, found);
        find_values(WEIGHT[i], force_along, w->status->odd_time, &batch, found, sums.flow);
    }
    w->bundle_sums[item] = sums;
}
