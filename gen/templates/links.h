// ---- Links: the pairs of a fluid node x and a solid node x + c ----
//
// A link reads only what fluid nodes send, and writes only what its solid node sends. So no link
// depends on another, and they can be done in any order.

// The two arrays of populations that a bundle's links use.
typedef struct {
    real *out, *back;
    int phase;
} Line;

INLINE int is_solid_body(const World *w, i64 body) { return body >= w->particle_count; }

INLINE Line bundle_line(const World *w, const Bundle *bundle, int phase)
{
    const int i = (int)bundle->direction;
    const Line line = {slots(w, OPPOSITE[i], phase), slots(w, i, phase), phase};
    return line;
}

INLINE int along(const Link *link, int steps) { return link->nodes[2 + steps]; }

// Where the sweep puts f_i and f_ī of node x + steps c. Before it, each holds the other.
INLINE real *sent_out(Line line, const Link *link, int steps)
{
    return line.out + along(link, steps + line.phase);
}

INLINE real *sent_back(Line line, const Link *link, int steps)
{
    return line.back + along(link, steps - line.phase);
}

// Links touch memory in no order that the hardware can guess. So each bundle fetches the next one's
// populations during its own arithmetic.
typedef struct {
    Line line;
    i64 first;
    int count;
} Ahead;

INLINE Ahead look_ahead(const World *w, i64 item, int phase)
{
    const i64 bundle_count = w->solid_bundles[w->solid_count] + w->outline_count * (Q - 1);
    const Bundle *next = w->bundles + item + (item + 1 < bundle_count);
    const Ahead ahead = {bundle_line(w, next, phase), next->first, (int)next->count};
    // The records of the bundle after that, which the next will need to do the same.
    if (item + 2 < bundle_count)
        for (int k = 0; k < next[1].count; k += 2)
            PREFETCH(w->links + next[1].first + k);
    return ahead;
}

INLINE void list_links(const World *w, const Outline *outline, Bundle *bundle)
{
    const Frame frame = body_frame(w, w->bodies + bundle->body);
    const int cx = CX[bundle->direction], cy = CY[bundle->direction], cz = CZ[bundle->direction];
    const int reach = (int)outline->reach, side = 2 * reach + 1;
    const Row *rows = outline_row(w, outline, outline->current, 0, 0);
    Link *link = w->links + bundle->first, *const end = link + bundle->capacity;
    EACH_ROW(y, z, reach - 1) {
        const Row row = rows[z * side + y], source = rows[(z - cz) * side + y - cy];
        EACH_OUTSIDE(x, row, source.begin + cx, source.end + cx) {
            i64 nodes[4];
            UNROLL EACH(n, 4)
                nodes[3 - n] = node_index(frame, x - n * cx, y - n * cy, z - n * cz);
            if (nodes[2] < 0 || (w->flags[nodes[2]] & GHOST) || (w->flags[nodes[3]] & FIXED)
                || link == end)
                continue;
            const Link found = {{(int)nodes[0], (int)nodes[1], (int)nodes[2], (int)nodes[3]},
                                {(i16)(x - cx), (i16)(y - cy), (i16)(z - cz)}, CLOSED};
            *link++ = found;
        }
    }
    bundle->count = link - (w->links + bundle->first);
}

// In a crowd the rules are mixed at random, and a mispredicted branch would stall the loads of the
// next links. So the loops over links choose by arithmetic.
INLINE int choose_rule(const u8 *flags, const Link *link, int interpolates)
{
    const int behind = flags[along(link, -1)], far = flags[along(link, -2)];
    const int is_open = !(flags[along(link, 0)] & SOLID);
    const int reaches_two = !((behind | far) & SOLID);
    // A fresh node has no past, and if it is a ghost its refill has not arrived.
    const int reaches_one = reaches_two | !(behind & (SOLID | FRESH));
    return is_open * (HALFWAY + interpolates * (1 + reaches_one + reaches_two));
}

// Before the sweep: chooses each link's rule, and keeps what it needs from before the collision.
KERNEL(open_links, BY_DEMAND)
{
    Bundle *bundle = w->bundles + item;
    const Line line = bundle_line(w, bundle, phase);
    if (!is_solid_body(w, bundle->body)) {
        const Outline *outline = w->outlines + (item - w->solid_bundles[w->solid_count]) / (Q - 1);
        if (bundle->count < 0 || outline->change_count || outline->shifted)
            list_links(w, outline, bundle);
    }
    Link *links = w->links + bundle->first;
    real *values = w->link_values + bundle->first, *lagged = w->link_slopes + bundle->first;
    const u8 *flags = w->flags;
    const Ahead next = look_ahead(w, item, phase);
    const int count = (int)bundle->count, interpolates = (int)w->multireflection;
    EACH(k, count) {
        const Link *link = links + k;
        if (interpolates && k < next.count) {
            PREFETCH(sent_out(next.line, w->links + next.first + k, 0));
            PREFETCH(sent_back(next.line, w->links + next.first + k, 0));
            PREFETCH(w->link_values + next.first + k);
            PREFETCH(w->link_slopes + next.first + k);
        }
        links[k].kind = (i16)choose_rule(flags, link, interpolates);
    }
    EACH(k, count * interpolates) {
        const Link *link = links + k;
        values[k] = *sent_back(line, link, 0) - *sent_out(line, link, 0);
        lagged[k] = *sent_back(line, link, -(link->kind == LAGGED_QUADRATIC));
    }
}

// Scattered populations, copied side by side so that the arithmetic can use vectors.
enum { OUT, BACK = OUT + 3, BEFORE = BACK + 2, LAGGED, PLACE, KIND = PLACE + 3, CUT, COLUMNS };
typedef struct {
    double in[COLUMNS][LINK_BATCH], value[LINK_BATCH], slope[LINK_BATCH];
} Batch;

INLINE void gather_batch(const World *w, const Bundle *bundle, Line line, i64 first, int count,
                         Batch *batch)
{
    const Link *links = w->links + first;
    const real *values = w->link_values + first, *lagged = w->link_slopes + first;
    const wide zeros = {0};
    double corner[3];
    from_centre(w->bodies + bundle->body, 0, 0, 0, corner);
    // The spare lanes of the last vector are closed links.
    UNROLL EACH(n, COLUMNS) store_wide(batch->in[n] + (count - 1) / WIDE * WIDE, zeros);
    EACH(k, count) {
        const Link *link = links + k;
        UNROLL EACH(n, 3) batch->in[OUT + n][k] = *sent_out(line, link, -n);
        UNROLL EACH(n, 2) batch->in[BACK + n][k] = *sent_back(line, link, -n);
    }
    EACH(k, count) {
        UNROLL EACH(axis, 3) batch->in[PLACE + axis][k] = links[k].place[axis] + corner[axis];
        batch->in[KIND][k] = links[k].kind;
        batch->in[BEFORE][k] = values[k];
        batch->in[LAGGED][k] = lagged[k];
    }
    if (is_solid_body(w, bundle->body))
        EACH(k, count) batch->in[CUT][k] = w->solid_cuts[first + k];
}

INLINE void prefetch_for_reflect(const World *w, Ahead next, int first)
{
    PREFETCH(w->link_values + next.first + first);
    PREFETCH(w->link_slopes + next.first + first);
    for (int k = first; k < lesser(first + WIDE, next.count); k++) {
        const Link *link = w->links + next.first + k;
        PREFETCH(sent_out(next.line, link, 0));
        PREFETCH(sent_out(next.line, link, -2));
        PREFETCH(sent_back(next.line, link, 0));
        PREFETCH(sent_back(next.line, link, -1));
    }
}

INLINE void reflect_batch(const World *w, const Bundle *bundle, int done, int count, Ahead next,
                          Batch *batch, wide *sums)
{
    const Body *body = w->bodies + bundle->body;
    const int i = (int)bundle->direction;
    const double c[3] = {(double)CX[i], (double)CY[i], (double)CZ[i]};
    const double force_along = dot(c, w->status->force), odd_time = w->status->odd_time;
    // Copies, which the compiler knows that the stores below leave alone.
    const double radius = body->radius, weight = WEIGHT[i];
    double amplitudes[MODES], e[3];
    EACH(mode, MODES) amplitudes[mode] = body->slip[mode];
    EACH(axis, 3) e[axis] = body->direction[axis];
    for (int k = 0; k < count; k += WIDE) {
        prefetch_for_reflect(w, next, done + k);
        wide in[COLUMNS], q, slip = {0}, value, slope, is_open;
        UNROLL EACH(n, CUT) in[n] = load_wide(batch->in[n] + k);
        if (is_solid_body(w, bundle->body))
            q = load_wide(batch->in[CUT] + k);
        else if (w->multireflection)
            sphere_surface(in + PLACE, c, radius, amplitudes, e, &q, &slip);
        else
            sphere_midpoint(in + PLACE, c, radius, amplitudes, e, &q, &slip);
        reflect(in[KIND], in + OUT, in + BACK, in[BEFORE], in[LAGGED], q, slip, weight,
                force_along, odd_time, &value, &slope, &is_open);
        sum_link(in[OUT], value, slope, is_open, in + PLACE, c, sums);
        store_wide(batch->value + k, value);
        store_wide(batch->slope + k, slope);
    }
}

// After the sweep: each link's value for a body at rest, and the bundle's sums.
KERNEL(reflect_links, BY_DEMAND)
{
    Bundle *bundle = w->bundles + item;
    const Line line = bundle_line(w, bundle, phase);
    const wide zeros = {0};
    const Ahead next = look_ahead(w, item, phase);
    wide sums[BUNDLE_SUMS];
    Batch batch;
    EACH(n, BUNDLE_SUMS) sums[n] = zeros;
    for (int done = 0; done < bundle->count; done += LINK_BATCH) {
        const i64 first = bundle->first + done;
        const int count = lesser(LINK_BATCH, (int)bundle->count - done);
        gather_batch(w, bundle, line, first, count, &batch);
        reflect_batch(w, bundle, done, count, next, &batch, sums);
        EACH(k, count) {
            w->link_values[first + k] = (real)batch.value[k];
            w->link_slopes[first + k] = (real)batch.slope[k];
        }
    }
    EACH(n, BUNDLE_SUMS) {
        double lane_sums[WIDE], total = 0;
        store_wide(lane_sums, sums[n]);
        EACH(lane, WIDE) total += lane_sums[lane];
        bundle->sums[n] = total;
    }
}

// Adds up a body's bundles, always in the same order. The items are the solids, then the outlines.
KERNEL(total_links, BY_DEMAND)
{
    const i64 outline = item - w->solid_count;
    const i64 first = outline < 0 ? w->solid_bundles[item]
                                  : w->solid_bundles[w->solid_count] + outline * (Q - 1);
    const i64 end = outline < 0 ? w->solid_bundles[item + 1] : first + Q - 1;
    Totals *totals = w->totals + (outline < 0 ? w->particle_count + item : w->outlines[outline].body);
    EACH(k, 36) totals->drag[k] = 0;
    EACH(k, 6) totals->load[k] = totals->spread[k] = totals->swept[k] = 0;
    totals->weight = totals->created = 0;
    for (const Bundle *bundle = w->bundles + first; bundle < w->bundles + end; bundle++) {
        const int i = (int)bundle->direction;
        const double c[3] = {(double)CX[i], (double)CY[i], (double)CZ[i]};
        sum_bundle(bundle->sums, c, WEIGHT[i], totals->load, totals->drag, totals->spread,
                   totals->swept, &totals->weight, &totals->created);
    }
    if (outline >= 0)
        forget_fresh_nodes(w, w->outlines + outline);
}

// Once the bodies' motion is known: writes what each link returns to the fluid.
KERNEL(close_links, BY_DEMAND)
{
    const Bundle *bundle = w->bundles + item;
    const Line line = bundle_line(w, bundle, phase);
    double corner[3];
    from_centre(w->bodies + bundle->body, 0, 0, 0, corner);
    const Trial wall = w->trials[2 * bundle->body];
    const int i = (int)bundle->direction;
    const double c[3] = {(double)CX[i], (double)CY[i], (double)CZ[i]}, weight = WEIGHT[i];
    const Link *links = w->links + bundle->first;
    const real *values = w->link_values + bundle->first, *slopes = w->link_slopes + bundle->first;
    const int count = (int)bundle->count;
    const Ahead next = look_ahead(w, item, phase);
    EACH(k, count) {
        const Link *link = links + k;
        if (k < next.count)
            PREFETCH(sent_back(next.line, w->links + next.first + k, 1));
        if (link->kind == CLOSED)
            continue;
        double r[3], f;
        UNROLL EACH(axis, 3) r[axis] = link->place[axis] + corner[axis];
        finish_link(values[k], slopes[k], r, c, wall.motion, weight, wall.leak, &f);
        *sent_back(line, link, 1) = (real)f;
    }
}
