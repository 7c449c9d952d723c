// ---- Links: the pairs of a fluid node x and a solid node x + c ----
//
// A link reads only what fluid nodes send, and writes only what its solid node sends. So no link
// depends on another, and they can be done in any order.

// Addresses along the line of a bundle's links.
typedef struct {
    Frame frame;
    int cx, cy, cz, phase;
    real *out, *back;
} Line;

INLINE int is_solid_body(const World *w, i64 body) { return body >= w->particle_count; }

INLINE Line bundle_line(const World *w, const Bundle *bundle, int phase)
{
    const int i = (int)bundle->direction;
    const Frame frame = is_solid_body(w, bundle->body) ? box_frame(w)
                                                       : body_frame(w, w->bodies + bundle->body);
    const Line line = {frame, CX[i], CY[i], CZ[i], phase,
                       slots(w, OPPOSITE[i], phase), slots(w, i, phase)};
    return line;
}

INLINE i64 along(Line line, Node link, int steps)
{
    return node_index(line.frame, link.x + steps * line.cx, link.y + steps * line.cy,
                      link.z + steps * line.cz);
}

// Where the sweep puts f_i and f_ī of node x + steps c. Before it, each holds the other.
INLINE real *sent_out(Line line, Node link, int steps)
{
    return line.out + along(line, link, steps + line.phase);
}

INLINE real *sent_back(Line line, Node link, int steps)
{
    return line.back + along(line, link, steps - line.phase);
}

INLINE void list_links(const World *w, const Outline *outline, Bundle *bundle, Line line)
{
    int count = 0;
    EACH_ROW(y, z, (int)outline->reach - 1) {
        const Row row = *outline_row(w, outline, outline->current, y, z);
        const Row source = *outline_row(w, outline, outline->current, y - line.cy, z - line.cz);
        EACH_OUTSIDE(x, row, source.begin + line.cx, source.end + line.cx) {
            const Node link = {(i16)(x - line.cx), (i16)(y - line.cy), (i16)(z - line.cz), CLOSED};
            const i64 node = along(line, link, 0);
            if (node < 0 || (w->flags[node] & GHOST) || (w->flags[along(line, link, 1)] & FIXED))
                continue;
            if (count < bundle->capacity)
                w->links[bundle->first + count++] = link;
        }
    }
    bundle->count = count;
}

INLINE int choose_rule(const World *w, Line line, Node link)
{
    if (w->flags[along(line, link, 0)] & SOLID)
        return CLOSED;
    if (!w->multireflection)
        return HALFWAY;
    const u8 behind = w->flags[along(line, link, -1)];
    if (!((behind | w->flags[along(line, link, -2)]) & SOLID))
        return QUADRATIC;
    // A fresh node has no past, and if it is a ghost its refill has not arrived.
    return behind & (SOLID | FRESH) ? LAGGED_LINEAR : LAGGED_QUADRATIC;
}

// Before the sweep: chooses each link's rule, and keeps what it needs from before the collision.
KERNEL(open_links, BY_DEMAND)
{
    Bundle *bundle = w->bundles + item;
    const Line line = bundle_line(w, bundle, phase);
    if (!is_solid_body(w, bundle->body)) {
        const Outline *outline = w->outlines + (item - w->solid_bundles[w->solid_count]) / (Q - 1);
        if (bundle->count < 0 || outline->change_count || outline->shifted)
            list_links(w, outline, bundle, line);
    }
    Node *links = w->links + bundle->first;
    real *values = w->link_values + bundle->first, *lagged = w->link_slopes + bundle->first;
    const int count = (int)bundle->count;
    EACH(k, count) {
        const Node link = links[k];
        const int kind = links[k].kind = (i16)choose_rule(w, line, link);
        if (kind <= HALFWAY)
            continue;
        values[k] = *sent_back(line, link, 0) - *sent_out(line, link, 0);
        if (kind != QUADRATIC)
            lagged[k] = *sent_back(line, link, kind == LAGGED_LINEAR ? 0 : -1);
    }
}

// Scattered populations, copied side by side so that the arithmetic can use vectors.
typedef struct {
    double out[3][LINK_BATCH], back[2][LINK_BATCH], before[LINK_BATCH], r[3][LINK_BATCH];
    double open[LINK_BATCH], linear[LINK_BATCH], quadratic[LINK_BATCH], cut[LINK_BATCH];
    double value[LINK_BATCH], slope[LINK_BATCH];
} Batch;

INLINE void gather_batch(const World *w, const Bundle *bundle, Line line, i64 first, int count,
                         Batch *batch)
{
    const Body *body = w->bodies + bundle->body;
    const int solid = is_solid_body(w, bundle->body);
    // The last vector is filled up with closed copies of the last link.
    EACH(k, (count + WIDE - 1) / WIDE * WIDE) {
        const i64 index = first + lesser(k, count - 1);
        const Node link = w->links[index];
        const int kind = k < count ? link.kind : CLOSED;
        double r[3];
        from_centre(body, link.x, link.y, link.z, r);
        UNROLL EACH(n, 3) batch->out[n][k] = *sent_out(line, link, -n);
        UNROLL EACH(n, 2) batch->back[n][k] = *sent_back(line, link, -n);
        UNROLL EACH(axis, 3) batch->r[axis][k] = r[axis];
        batch->before[k] = kind > HALFWAY ? w->link_values[index] : 0;
        batch->open[k] = kind != CLOSED;
        batch->linear[k] = kind == LAGGED_LINEAR;
        batch->quadratic[k] = kind >= LAGGED_QUADRATIC;
        if (kind == LAGGED_LINEAR || kind == LAGGED_QUADRATIC)
            batch->out[kind == LAGGED_LINEAR ? 1 : 2][k] = w->link_slopes[index];
        batch->cut[k] = solid ? w->solid_cuts[index] : 0;
    }
}

INLINE void reflect_batch(const World *w, const Bundle *bundle, int count, Batch *batch, wide *sums)
{
    const Body *body = w->bodies + bundle->body;
    const int i = (int)bundle->direction;
    const double c[3] = {(double)CX[i], (double)CY[i], (double)CZ[i]};
    const double force_along = dot(c, w->status->force);
    for (int k = 0; k < count; k += WIDE) {
        wide out[3], back[2], r[3], q = load_wide(batch->cut + k), slip = {0}, value, slope;
        UNROLL EACH(n, 3) out[n] = load_wide(batch->out[n] + k);
        UNROLL EACH(n, 2) back[n] = load_wide(batch->back[n] + k);
        UNROLL EACH(axis, 3) r[axis] = load_wide(batch->r[axis] + k);
        if (!is_solid_body(w, bundle->body)) {
            if (w->multireflection)
                sphere_surface(r, c, body->radius, body->slip, body->direction, &q, &slip);
            else
                sphere_midpoint(r, c, body->radius, body->slip, body->direction, &q, &slip);
        }
        reflect(out, back, load_wide(batch->before + k), q, slip, load_wide(batch->quadratic + k),
                load_wide(batch->linear + k), WEIGHT[i], force_along, w->status->odd_time,
                &value, &slope);
        sum_link(out[0], value, slope, load_wide(batch->open + k), r, c, sums);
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
    wide sums[BUNDLE_SUMS];
    Batch batch;
    EACH(n, BUNDLE_SUMS) sums[n] = zeros;
    for (int done = 0; done < bundle->count; done += LINK_BATCH) {
        const i64 first = bundle->first + done;
        const int count = lesser(LINK_BATCH, (int)bundle->count - done);
        gather_batch(w, bundle, line, first, count, &batch);
        reflect_batch(w, bundle, count, &batch, sums);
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
    const Body *body = w->bodies + bundle->body;
    const Trial wall = w->trials[2 * bundle->body];
    const double c[3] = {(double)line.cx, (double)line.cy, (double)line.cz};
    const double weight = WEIGHT[bundle->direction];
    const Node *links = w->links + bundle->first;
    const real *values = w->link_values + bundle->first, *slopes = w->link_slopes + bundle->first;
    const int count = (int)bundle->count;
    EACH(k, count) {
        const Node link = links[k];
        if (link.kind == CLOSED)
            continue;
        double r[3], f;
        from_centre(body, link.x, link.y, link.z, r);
        finish_link(values[k], slopes[k], r, c, wall.motion, weight, wall.leak, &f);
        *sent_back(line, link, 1) = (real)f;
    }
}
