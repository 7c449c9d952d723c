// Written by `python -m gen`. Change gen/ instead of this file.

// ---- Finding nodes and populations ----
//
// Streaming is in place (the AA pattern). A node reads its incoming populations and writes each
// outgoing one where the opposite came from. In phase 0 those places are the node's own; in phase 1
// they are its neighbours'. The phase flips with each sweep.

#define SOLID (PARTICLE | FIXED)
#define EACH(index, count) for (int index = 0; index < (count); index++)

// Node coordinates, counted from a body's cell or from the corner of the box.
typedef struct {
    const i64 *x, *y, *z;
} Frame;

INLINE int lesser(int a, int b) { return a < b ? a : b; }
INLINE int greater(int a, int b) { return a > b ? a : b; }
INLINE double dot(const double *a, const double *b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }
INLINE double dot6(const double *a, const double *b) { return dot(a, b) + dot(a + 3, b + 3); }

INLINE i64 into_box(const World *w, int axis, i64 cell)
{
    const i64 size = w->size[axis];
    if (cell >= 0 && cell < size)
        return cell;
    if (w->periodic[axis])
        return (cell % size + size) % size;
    return cell < 0 ? 0 : size - 1;
}

INLINE Frame box_frame(const World *w)
{
    const Frame frame = {w->offsets[0], w->offsets[1], w->offsets[2]};
    return frame;
}

INLINE Frame body_frame(const World *w, const Body *body)
{
    const Frame frame = {w->offsets[0] + into_box(w, 0, body->cell[0]),
                         w->offsets[1] + into_box(w, 1, body->cell[1]),
                         w->offsets[2] + into_box(w, 2, body->cell[2])};
    return frame;
}

// Negative for a node that this rank does not store.
INLINE i64 node_index(Frame frame, int x, int y, int z)
{
    return frame.x[x] + frame.y[y] + frame.z[z];
}

INLINE void from_centre(const Body *body, int x, int y, int z, double *r)
{
    r[0] = x + (0.5 - body->offset[0]);
    r[1] = y + (0.5 - body->offset[1]);
    r[2] = z + (0.5 - body->offset[2]);
}

INLINE real *slots(const World *w, int i, int phase)
{
    return w->populations + (phase ? OPPOSITE[i] : i) * w->stride;
}

INLINE real *incoming(const World *w, Frame frame, int x, int y, int z, int i, int phase)
{
    return slots(w, i, phase)
           + node_index(frame, x - phase * CX[i], y - phase * CY[i], z - phase * CZ[i]);
}

INLINE void read_node(const World *w, Frame frame, int x, int y, int z, int phase, double *f)
{
    EACH(i, Q) f[i] = *incoming(w, frame, x, y, z, i, phase);
}

INLINE void write_node(const World *w, Frame frame, int x, int y, int z, int phase, const double *f)
{
    EACH(i, Q) *incoming(w, frame, x, y, z, i, phase) = (real)f[i];
}

// Keeps the first trouble of a body, for the driver to report.
INLINE void report(const World *w, Body *body, int trouble, i64 partner)
{
    if (!body->trouble) {
        body->trouble = trouble;
        body->trouble_step = w->status->step + 1;
        body->trouble_partner = partner;
    }
    w->status->trouble = 1;
}

// ---- The sweep: collide and stream ----
//
// Nodes inside particles are swept too. That is cheaper than skipping them, and nothing reads them.

#define PREFETCH_AHEAD (256 / (int)sizeof(real))

INLINE void sweep_nodes(const World *w, Span span, int from, int to, const int phase)
{
    const Frame frame = box_frame(w);
    const Status *status = w->status;
    const real even_rate = (real)status->even_rate, odd_rate = (real)status->odd_rate;
    const real force[3] = {(real)status->force[0], (real)status->force[1], (real)status->force[2]};

    // Where the box wraps, the node beyond either end of the span lies elsewhere in the row.
    const i64 start = frame.x[span.x];
    const i64 before = frame.x[span.x - 1] - start, beyond = frame.x[span.x + span.length] - start;
    real *row[Q];
    UNROLL EACH(i, Q) row[i] = slots(w, i, phase) + start + frame.y[span.y - phase * CY[i]]
                               + frame.z[span.z - phase * CZ[i]];

    for (int x = from; x < to; x += LANES) {
        const int count = lesser(LANES, to - x);
        const int wraps_left = phase && x == 0 && before != -1;
        const int wraps_right = phase && x + count == span.length && beyond != span.length;
        const int whole = count == LANES && !wraps_left && !wraps_right;
        lanes f[Q], after[Q];

        UNROLL EACH(i, Q) PREFETCH_NEAR(row[i] + x + PREFETCH_AHEAD);
        if (whole) {
            UNROLL EACH(i, Q) f[i] = load_all(row[i] + x - phase * CX[i]);
        } else {
            UNROLL EACH(i, Q) {
                const int shift = -phase * CX[i];
                const int begin = shift < 0 && wraps_left, end = count - (shift > 0 && wraps_right);
                const lanes zeros = {0};
                f[i] = load_some(zeros, row[i] + x + shift, begin, end);
                if (shift < 0 && wraps_left)
                    f[i] = load_some(f[i], row[i] + before, 0, 1);
                if (shift > 0 && wraps_right)
                    f[i] = load_some(f[i], row[i] + beyond - end, end, count);
            }
        }

        collide(f, even_rate, odd_rate, force, after);

        if (whole) {
            UNROLL EACH(i, Q) store_all(row[i] + x - phase * CX[i], after[OPPOSITE[i]]);
        } else {
            UNROLL EACH(i, Q) {
                const int shift = -phase * CX[i];
                const int begin = shift < 0 && wraps_left, end = count - (shift > 0 && wraps_right);
                store_some(row[i] + x + shift, after[OPPOSITE[i]], begin, end);
                if (shift < 0 && wraps_left)
                    store_some(row[i] + before, after[OPPOSITE[i]], 0, 1);
                if (shift > 0 && wraps_right)
                    store_some(row[i] + beyond - end, after[OPPOSITE[i]], end, count);
            }
        }
    }
}

// An item is a span on a CPU, and one node of a span on a GPU.
KERNEL(sweep, EVENLY)
{
#if THREAD_PER_NODE
    const Span span = w->spans[item / w->block_size[0]];
    const int from = (int)(item % w->block_size[0]), to = lesser(from + 1, span.length);
#else
    const Span span = w->spans[item];
    const int from = 0, to = span.length;
#endif
    if (phase)
        sweep_nodes(w, span, from, to, 1);
    else
        sweep_nodes(w, span, from, to, 0);
}

// ---- Which nodes a particle covers ----
//
// A particle's outline is the run of nodes that it covers in each row along x. Links and changed
// nodes are differences between rows, so their cost follows the surface and not the volume.

#define EACH_ROW(y, z, reach) \
    for (int z = -(reach); z <= (reach); z++) \
        for (int y = -(reach); y <= (reach); y++)

// The nodes of `row` that are not in [begin, end): those below it, then those above it.
#define EACH_OUTSIDE(x, row, other_begin, other_end) \
    for (int x = skip((row).begin, other_begin, other_end); x < (row).end; \
         x = skip(x + 1, other_begin, other_end))

INLINE int skip(int x, int begin, int end) { return x >= begin && x < end ? end : x; }

INLINE Row *outline_row(const World *w, const Outline *outline, i64 table, int y, int z)
{
    const i64 reach = outline->reach, side = 2 * reach + 1;
    return w->rows + outline->rows + (table * side + z + reach) * side + y + reach;
}

INLINE Row sphere_row(const Body *body, int y, int z)
{
    Row row = {0, 0};
    double r[3];
    from_centre(body, 0, y, z, r);
    const double half_squared = body->radius * body->radius - (r[1] * r[1] + r[2] * r[2]);
    if (half_squared > 0) {
        const double half = sqrt(half_squared);
        row.begin = (i16)(floor(-half - r[0]) + 1);
        row.end = (i16)ceil(half - r[0]);
    }
    return row;
}

INLINE void trace_outline(const World *w, const Outline *outline, Body *body)
{
    int covered = 0;
    EACH_ROW(y, z, (int)outline->reach) {
        const Row row = sphere_row(body, y, z);
        *outline_row(w, outline, outline->current, y, z) = row;
        covered += row.end - row.begin;
    }
    body->covered = covered;
}

// Starts the outlines of new lists. Phase 1 also flags their nodes, for a new simulation.
KERNEL(place_particles, BY_DEMAND)
{
    const Outline *outline = w->outlines + item;
    Body *body = w->bodies + outline->body;
    heading(body->orientation, body->direction);
    trace_outline(w, outline, body);
    if (!phase)
        return;
    const Frame frame = body_frame(w, body);
    EACH_ROW(y, z, (int)outline->reach) {
        const Row row = *outline_row(w, outline, outline->current, y, z);
        for (int x = row.begin; x < row.end; x++) {
            const i64 node = node_index(frame, x, y, z);
            if (node >= 0)
                w->flags[node] |= PARTICLE;
        }
    }
}

INLINE void note_change(const World *w, Outline *outline, Frame frame, int x, int y, int z, int kind)
{
    const i64 node = node_index(frame, x, y, z);
    if (node < 0)
        return;
    if (outline->change_count == outline->change_capacity) {
        report(w, w->bodies + outline->body, TOO_FAST, -1);
        return;
    }
    const Change change = {(i16)x, (i16)y, (i16)z, (i16)kind};
    w->changes[outline->changes + outline->change_count++] = change;
    if (kind < 0)
        w->flags[node] = (w->flags[node] & ~PARTICLE) | FRESH;
}

// Lists the nodes that the particle has entered and left, now that its cell has moved by `shift`.
INLINE void update_outline(const World *w, Outline *outline, Body *body, const int *shift)
{
    const int reach = (int)outline->reach;
    const Frame frame = body_frame(w, body);
    outline->current = !outline->current;
    outline->change_count = 0;
    outline->shifted = shift[0] || shift[1] || shift[2];
    trace_outline(w, outline, body);
    EACH_ROW(y, z, reach) {
        // The outermost rows are empty, so they can stand for those beyond.
        const int old_y = greater(-reach, lesser(reach, y + shift[1]));
        const int old_z = greater(-reach, lesser(reach, z + shift[2]));
        const Row now = *outline_row(w, outline, outline->current, y, z);
        Row old = *outline_row(w, outline, !outline->current, old_y, old_z);
        old.begin -= shift[0];
        old.end -= shift[0];
        if (old.begin == now.begin && old.end == now.end)
            continue;
        EACH_OUTSIDE(x, now, old.begin, old.end) note_change(w, outline, frame, x, y, z, 1);
        EACH_OUTSIDE(x, old, now.begin, now.end) note_change(w, outline, frame, x, y, z, -1);
    }
}

KERNEL(move_particles, BY_DEMAND)
{
    Body *body = w->bodies + w->active[item];
    const double *velocity = body->motion, *spin = body->motion + 3;
    const double angle = sqrt(dot(spin, spin));
    int shift[3] = {0, 0, 0};
    // A particle that has blown up stays put, which keeps every index in range.
    if (!body->trouble) {
        EACH(axis, 3) {
            const double moved = body->offset[axis] + velocity[axis], whole = floor(moved);
            body->offset[axis] = moved - whole;
            shift[axis] = (int)whole;
            body->cell[axis] += shift[axis];
            body->travel[axis] += velocity[axis];
        }
        if (angle > 0) {
            turn(body->orientation, spin, angle, body->orientation);
            heading(body->orientation, body->direction);
        }
    }
    if (dot(body->travel, body->travel) > w->travel_limit * w->travel_limit)
        w->status->stale = 1;
    if (item < w->outline_count)
        update_outline(w, w->outlines + item, body, shift);
}

// ---- Nodes that a particle covers or leaves ----

// The particle takes or pays the node's momentum, and its ledger takes or pays the excess density.
INLINE void trade_node(const World *w, const Outline *outline, Change change, const double *f)
{
    const Body *body = w->bodies + outline->body;
    Totals *totals = w->totals + outline->body;
    const double at_rest[3] = {0, 0, 0};
    double excess, j[3], r[3];
    moments(f, &excess, j);
    from_centre(body, change.x, change.y, change.z, r);
    node_load(change.kind, j, r, w->multireflection ? body->motion : at_rest, totals->node_load);
    totals->node_mass += change.kind * excess;
}

KERNEL(cover_nodes, BY_DEMAND)
{
    const Outline *outline = w->outlines + item;
    const Frame frame = body_frame(w, w->bodies + outline->body);
    Totals *totals = w->totals + outline->body;
    EACH(k, 6) totals->node_load[k] = 0;
    totals->node_mass = 0;
    EACH(k, outline->change_count) {
        const Change change = w->changes[outline->changes + k];
        if (change.kind < 0)
            continue;
        u8 *flag = w->flags + node_index(frame, change.x, change.y, change.z);
        // A fresh node has come straight from another particle, and holds no fluid.
        if (*flag == 0) {
            double f[Q];
            read_node(w, frame, change.x, change.y, change.z, phase, f);
            trade_node(w, outline, change, f);
        }
        *flag = (*flag & ~FRESH) | PARTICLE;
    }
}

// The mean excess density of the fluid neighbours, and the mean populations of those that lie most
// nearly along `normal`. Sharing a tie, instead of breaking it, keeps the lattice's symmetries.
INLINE double survey_neighbours(const World *w, Frame frame, Change at, const double *normal,
                                int phase, double *donor)
{
    const double tie = 1e-9;
    double alignment[Q], best = -2, total_excess = 0;
    int neighbours = 0, donors = 0;
    for (int i = 1; i < Q; i++) {
        const double c[3] = {(double)CX[i], (double)CY[i], (double)CZ[i]};
        const u8 flag = w->flags[node_index(frame, at.x + CX[i], at.y + CY[i], at.z + CZ[i])];
        alignment[i] = flag & (SOLID | FRESH) ? -3 : dot(c, normal) / sqrt(dot(c, c));
        best = fmax(best, alignment[i]);
    }
    EACH(k, Q) donor[k] = 0;
    for (int i = 1; i < Q; i++) {
        if (alignment[i] < -2)
            continue;
        double f[Q], excess, j[3];
        read_node(w, frame, at.x + CX[i], at.y + CY[i], at.z + CZ[i], phase, f);
        moments(f, &excess, j);
        total_excess += excess;
        neighbours++;
        if (w->multireflection && alignment[i] > best - tie) {
            EACH(k, Q) donor[k] += f[k];
            donors++;
        }
    }
    EACH(k, Q) donor[k] /= greater(donors, 1);
    return total_excess / greater(neighbours, 1);
}

KERNEL(refill_nodes, BY_DEMAND)
{
    const Outline *outline = w->outlines + item;
    const Body *body = w->bodies + outline->body;
    const Frame frame = body_frame(w, body);
    EACH(k, outline->change_count) {
        const Change change = w->changes[outline->changes + k];
        if (change.kind > 0 || w->flags[node_index(frame, change.x, change.y, change.z)] != FRESH)
            continue;
        double r[3], normal[3], velocity[3], donor[Q], f[Q];
        from_centre(body, change.x, change.y, change.z, r);
        EACH(axis, 3) normal[axis] = r[axis] / sqrt(dot(r, r));
        rigid_velocity(body->motion, r, velocity);
        if (w->multireflection) {
            double slip[3];
            surface_slip(body->slip, body->direction, normal, slip);
            EACH(axis, 3) velocity[axis] += slip[axis];
        }
        const double excess = survey_neighbours(w, frame, change, normal, phase, donor);
        refill(excess, velocity, w->status->force, donor, f);
        write_node(w, frame, change.x, change.y, change.z, phase, f);
        trade_node(w, outline, change, f);
    }
}

INLINE void forget_fresh_nodes(const World *w, const Outline *outline)
{
    const Frame frame = body_frame(w, w->bodies + outline->body);
    EACH(k, outline->change_count) {
        const Change change = w->changes[outline->changes + k];
        u8 *flag = w->flags + node_index(frame, change.x, change.y, change.z);
        if (change.kind < 0 && (*flag & FRESH))
            *flag &= ~FRESH;
    }
}

// ---- Bundles: the links of one body in one direction ----
//
// A link is the pair of a fluid node x and a solid node x + c. Links are stored in groups, so that
// a vector's worth lies side by side. The spare links of a bundle's last group are closed.

INLINE int is_solid_body(const World *w, i64 body) { return body >= w->particle_count; }
INLINE int group_count(const Bundle *bundle) { return (int)(bundle->count + GROUP - 1) / GROUP; }

// A direction and its opposite use two arrays of populations. The bundles take all the particles
// for one such pair before the next, which keeps what neighbours share in the cache.
INLINE i64 particles_bundle(const World *w, i64 outline, int direction)
{
    const int pair = (direction - 1) / 2, side = (direction - 1) % 2;
    return w->solid_bundles[w->solid_count] + 2 * (pair * w->outline_count + outline) + side;
}

// Where in a group's `nodes` the indices of x + steps c start.
INLINE int column_of(int steps) { return GROUP * (-steps & 3); }

// The difference of index from each node to the next along c, or 0 if a seam lies within `reach`.
INLINE i64 uniform_step(Frame frame, const int *c, int reach)
{
    const i64 *offsets[3] = {frame.x, frame.y, frame.z};
    i64 step = 0;
    EACH(axis, 3) {
        const i64 *offset = offsets[axis], stride = offset[1] - offset[0];
        for (int k = -reach; c[axis] && k < reach; k++)
            if (offset[k] < 0 || offset[k + 1] - offset[k] != stride)
                return 0;
        step += c[axis] * stride;
    }
    return step;
}

INLINE void put_link(LinkGroup *groups, unsigned k, Frame frame, const int *c, int has_seam, int x,
                     int y, int z)
{
    LinkGroup *group = groups + k / GROUP;
    const int lane = k % GROUP;
    group->x[lane] = (i8)x;
    group->y[lane] = (i8)y;
    group->z[lane] = (i8)z;
    group->kind[lane] = CLOSED;
    group->nodes[lane] = (int)node_index(frame, x, y, z);
    if (has_seam)
        UNROLL for (int steps = -2; steps < 2; steps++) group->nodes[column_of(steps) + lane]
            = (int)node_index(frame, x + steps * c[0], y + steps * c[1], z + steps * c[2]);
}

// The number of links that start below the plane z. They are listed by z, then y, then x.
INLINE int links_below(const LinkGroup *groups, int count, int z)
{
    int below = 0;
    while (below + GROUP <= count && groups[below / GROUP].z[GROUP - 1] < z)
        below += GROUP;
    const i8 *last = groups[below / GROUP].z;
    for (int lane = lesser(GROUP, count - below); lane--;)
        below += last[lane] < z;
    return below;
}

// Lists, from number `count` on, the links that end in the plane z. Returns the new count.
INLINE int list_plane(const World *w, const Outline *outline, const Bundle *bundle, Frame frame,
                      const int *c, int z, int count)
{
    const Row *rows = outline_row(w, outline, outline->current, 0, z);
    const Row *sources = outline_row(w, outline, outline->current, -c[1], z - c[2]);
    for (int y = 1 - (int)outline->reach; y < outline->reach; y++) {
        const Row row = rows[y], source = sources[y];
        EACH_OUTSIDE(x, row, source.begin + c[0], source.end + c[0]) {
            const i64 node = node_index(frame, x - c[0], y - c[1], z - c[2]);
            if (node >= 0 && !(w->flags[node] & GHOST) && count < bundle->capacity
                && !(w->flags[node_index(frame, x, y, z)] & FIXED))
                put_link(w->link_groups + bundle->first, count++, frame, c, !bundle->step, x - c[0],
                         y - c[1], z - c[2]);
        }
    }
    return count;
}

// The items are the particles' bundles. A changed node mostly just moves a link along its line, so
// only the planes beside it are listed again. The order is that of a new list all the same.
// Phase 1 lists everything.
KERNEL(list_links, BY_DEMAND)
{
    const Outline *outline = w->outlines + item / (Q - 1);
    Bundle *bundle = w->bundles + particles_bundle(w, item / (Q - 1), 1 + (int)(item % (Q - 1)));
    const int is_new = outline->shifted || phase;
    if (!is_new && !outline->change_count)
        return;
    const Frame frame = body_frame(w, w->bodies + bundle->body);
    const int c[3] = {CX[bundle->direction], CY[bundle->direction], CZ[bundle->direction]};
    LinkGroup *groups = w->link_groups + bundle->first;
    const int top = (int)outline->reach - 1;
    int low = -top, high = top, count = 0, unchanged_from = -1;
    if (is_new) {
        bundle->step = uniform_step(frame, c, top + 3);
    } else {
        EACH(group, group_count(bundle)) PREFETCH(groups[group].z);
        const Change *changes = w->changes + outline->changes;
        low = greater(low, changes[0].z + lesser(c[2], 0));
        high = changes[outline->change_count - 1].z + greater(c[2], 0);
        count = links_below(groups, (int)bundle->count, low - c[2]);
        unchanged_from = links_below(groups, (int)bundle->count, high + 1 - c[2]);
    }
    for (int z = low; z <= top; z++) {
        count = list_plane(w, outline, bundle, frame, c, z, count);
        if (z == high && count == unchanged_from)
            return;
    }
    bundle->count = count;
    for (; count % GROUP; count++)
        put_link(groups, count, frame, c, !bundle->step, groups->x[0], groups->y[0], groups->z[0]);
}

// ---- The populations along a bundle's links ----

#define EACH_GROUP(group, begin, end) for (int group = (begin); group < (end); group++)
// A batch of groups goes through several short loops, which run faster than one long one.
#define EACH_BATCH(begin, end, line) \
    for (int begin = 0, end; begin < (end = lesser(begin + BATCH, line.group_count)); begin = end)

typedef struct {
    LinkGroup *groups;
    real *out, *back;  // the two arrays of populations that the links use
    i64 step;
    int phase, group_count, has_runs;
} Line;

INLINE Line bundle_line(const World *w, const Bundle *bundle, int phase)
{
    const int i = (int)bundle->direction;
    const Line line = {w->link_groups + bundle->first, slots(w, OPPOSITE[i], phase),
                       slots(w, i, phase), bundle->step, phase, group_count(bundle),
                       bundle->step && is_solid_body(w, bundle->body)};
    return line;
}

// With line.step added `steps` times, these are the indices of a group's nodes x + steps c.
INLINE const int *nodes_along(Line line, int group, int steps)
{
    return line.groups[group].nodes + (line.step ? 0 : column_of(steps));
}

// Whether a group's nodes follow each other in memory, as they do along a wall. A solid's links are
// in the order of their nodes, and its spare ones repeat the last.
INLINE int is_run(Line line, int group)
{
    const int *nodes = line.groups[group].nodes;
    return line.has_runs && nodes[GROUP - 1] - nodes[0] == GROUP - 1
           && nodes[GROUP - 1] != nodes[GROUP - 2];
}

// One population for each link of a group, at values[nodes[lane]].
typedef struct {
    real *values;
    const int *nodes;
} Column;

INLINE Column column(Line line, real *values, int group, int steps)
{
    const Column found = {values + steps * line.step, nodes_along(line, group, steps)};
    return found;
}

// Where the sweep puts f_i and f_ī of node x + steps c. Before it, each holds the other.
INLINE Column sent_out(Line line, int group, int steps)
{
    return column(line, line.out, group, steps + line.phase);
}

INLINE Column sent_back(Line line, int group, int steps)
{
    return column(line, line.back, group, steps - line.phase);
}

INLINE real *at(Column column, int lane) { return column.values + column.nodes[lane]; }

// Links touch memory in no order that the hardware can guess. So a bundle prefetches, during its
// own arithmetic, the populations of the next one and the groups of the one after that.
INLINE Line line_ahead(const World *w, i64 item, int distance, int phase)
{
    const i64 last = w->solid_bundles[w->solid_count] + w->outline_count * (Q - 1) - 1;
    return bundle_line(w, w->bundles + (item + distance < last ? item + distance : last), phase);
}

INLINE void prefetch_column(Line line, int group, Column column)
{
    if (group >= line.group_count)
        return;
    PREFETCH(at(column, 0));
    if (!is_run(line, group))
        UNROLL for (int lane = 1; lane < GROUP; lane++) PREFETCH(at(column, lane));
}

// The nodes beyond x matter only at a seam.
INLINE void prefetch_group(Line line, int group)
{
    const LinkGroup *links = line.groups + group;
    if (group >= line.group_count)
        return;
    PREFETCH(links->value);
    PREFETCH(links->slope);
    PREFETCH(links->arriving);
    PREFETCH(links->kind);
    if (!line.step) {
        PREFETCH(links->nodes + column_of(-1));
        PREFETCH(links->nodes + column_of(1));
    }
}

// ---- Which rule each link follows ----

// A word holds a byte for each link of a group, so that the rules are chosen without a branch.
#define IN_EVERY_BYTE 0x0101010101010101ull

INLINE u64 has(u64 bytes, int bit) { return bytes / bit & IN_EVERY_BYTE; }
INLINE u64 is_fluid(u64 flags) { return has(~flags, PARTICLE) & has(~flags, FIXED); }

INLINE u64 gather_flags(const World *w, Line line, int group, int steps)
{
    const u8 *flags = w->flags + steps * line.step;
    const int *nodes = nodes_along(line, group, steps);
    u64 gathered = 0;
    if (is_run(line, group))
        memcpy(&gathered, flags + nodes[0], GROUP);
    else
        UNROLL EACH(lane, GROUP) gathered |= (u64)flags[nodes[lane]] << 8 * lane;
    return gathered;
}

// The rule of each of the group's first `count` links, and CLOSED for the spare ones.
INLINE u64 choose_rules(const World *w, Line line, int group, int count)
{
    const u64 behind = gather_flags(w, line, group, -1), far = gather_flags(w, line, group, -2);
    const u64 in_use = IN_EVERY_BYTE >> 8 * greater(GROUP - count, 0);
    const u64 is_open = in_use & is_fluid(gather_flags(w, line, group, 0));
    const u64 interpolates = w->multireflection ? is_open : 0;
    const u64 reaches_two = interpolates & is_fluid(behind | far);
    // A fresh node has no past, and if it is a ghost its refill has not arrived.
    const u64 reaches_one = reaches_two | (interpolates & is_fluid(behind) & has(~behind, FRESH));
    return is_open + interpolates + reaches_one + reaches_two;
}

// Sets a group's rules, and returns them. While they stay the same, the last step has left each
// link the two populations that its fluid node is about to collide. Otherwise it reads them.
INLINE u64 renew_rules(const World *w, Line line, int group, int count)
{
    LinkGroup *links = line.groups + group;
    const u64 kinds = choose_rules(w, line, group, count);
    u64 old_kinds;
    memcpy(&old_kinds, links->kind, GROUP);
    if (kinds != old_kinds) {
        memcpy(links->kind, &kinds, GROUP);
        EACH(lane, GROUP) {
            links->arriving[lane] = *at(sent_back(line, group, 0), lane);
            links->value[lane] = *at(sent_out(line, group, 0), lane);
        }
    }
    return kinds;
}

// Before the sweep: chooses each link's rule. A link in a thin gap also keeps what the other side
// has returned, since the sweep is about to replace it.
KERNEL(open_links, BY_DEMAND)
{
    const Line line = bundle_line(w, w->bundles + item, phase);
    const Line later = line_ahead(w, item, 2, phase);
    const int count = (int)w->bundles[item].count;
    EACH_BATCH(begin, end, line) {
        unsigned lagging[BATCH * GROUP];
        int lagging_count = 0;
        EACH_GROUP(group, begin, end) {
            PREFETCH(later.groups[group].kind);
            // Only the two lagged rules have this bit.
            const u64 lags = has(renew_rules(w, line, group, count - GROUP * group), LAGGED_LINEAR);
            if (!lags)
                continue;
            UNROLL EACH(lane, GROUP) {
                lagging[lagging_count] = GROUP * group + lane;
                lagging_count += lags >> 8 * lane & 1;
            }
        }
        EACH(k, lagging_count) {
            const int group = lagging[k] / GROUP, lane = lagging[k] % GROUP;
            LinkGroup *links = line.groups + group;
            const int behind = links->kind[lane] == LAGGED_QUADRATIC;
            real *kept = behind ? links->slope : links->arriving;
            kept[lane] = *at(sent_back(line, group, -behind), lane);
        }
    }
}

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

// ---- Thin gaps: lubrication and repulsion between a particle and its neighbours ----

// Below this gap, in cells, the resistances stop growing.
#define SMALLEST_GAP 1e-6
#define LONGEST_LINK 1.4142135623730951
// A node exactly on a surface must not count for one partner only, through rounding.
#define CLEARLY 1e-9

// A distance field holds the box's nodes and one more layer on every side.
INLINE double sampled_distance(const World *w, const Body *solid, const Body *body, double *normal)
{
    i64 corner[3];
    double fraction[3], distance = 0;
    EACH(axis, 3) {
        const int upper = body->offset[axis] >= 0.5;
        corner[axis] = into_box(w, axis, body->cell[axis]) + upper;
        fraction[axis] = body->offset[axis] + 0.5 - upper;
        normal[axis] = 0;
    }
    EACH(k, 8) {
        i64 index = 0;
        double share[3];
        for (int axis = 2; axis >= 0; axis--) {
            const int side = (k >> axis) & 1;
            index = index * (w->size[axis] + 2) + corner[axis] + side;
            share[axis] = side ? fraction[axis] : 1 - fraction[axis];
        }
        const double sample = w->distances[solid->samples + index];
        distance += sample * share[0] * share[1] * share[2];
        EACH(axis, 3) normal[axis] += ((k >> axis) & 1 ? -sample : sample)
                                      * share[(axis + 1) % 3] * share[(axis + 2) % 3];
    }
    return distance;
}

// From the particle's centre to the other surface. `normal` points there, and has any length.
// A bit in `image` selects the second nearest periodic image along its axis.
INLINE double surface_distance(const World *w, const Body *body, const Body *other, int image,
                               double *normal, double *curvature)
{
    *curvature = 0;
    if (other->shape == SHAPE_SAMPLED)
        return sampled_distance(w, other, body, normal);
    double apart[3];
    EACH(axis, 3) {
        const double size = (double)w->size[axis], offsets = other->offset[axis] - body->offset[axis];
        double cells = (double)(other->cell[axis] - body->cell[axis]);
        if (w->periodic[axis])
            cells -= size * rint((cells + offsets) / size);
        if ((image >> axis) & 1)
            cells += cells + offsets < 0 || (cells + offsets == 0 && body < other) ? size : -size;
        apart[axis] = cells + offsets;
    }
    const double axial = dot(apart, other->direction);
    if (other->shape == SHAPE_PLANE) {
        EACH(axis, 3) normal[axis] = -other->direction[axis];
        return -axial;
    }
    if (other->shape == SHAPE_TUBE) {
        EACH(axis, 3) normal[axis] = axial * other->direction[axis] - apart[axis];
        *curvature = -0.5 / other->radius;
        return other->radius - sqrt(dot(normal, normal));
    }
    EACH(axis, 3) normal[axis] = apart[axis];
    *curvature = 1 / other->radius;
    return sqrt(dot(apart, apart)) - other->radius;
}

// Positive if r lies behind a surface of this curvature that crosses the normal at `distance`.
INLINE double depth_behind(const double *r, const double *normal, double distance, double curvature)
{
    const double height = dot(r, normal) - distance;
    return 2 * height - curvature * (dot(r, r) - distance * (2 * height + distance));
}

// The summed weight of the links from r that end behind that surface.
INLINE double weight_behind(const double *r, const double *normal, double distance, double curvature)
{
    // The depth is quadratic in r, so a link adds to it gradient·c - curvature c².
    const double depth = depth_behind(r, normal, distance, curvature) - CLEARLY;
    double gradient[3];
    EACH(axis, 3)
        gradient[axis] = 2 * ((1 + curvature * distance) * normal[axis] - curvature * r[axis]);
    int straight = 0, diagonal = 0;
    UNROLL for (int i = 1; i < Q; i++) {
        const int length_squared = CX[i] * CX[i] + CY[i] * CY[i] + CZ[i] * CZ[i];
        const double c[3] = {(double)CX[i], (double)CY[i], (double)CZ[i]};
        const int is_behind = dot(gradient, c) > curvature * length_squared - depth;
        *(length_squared == 1 ? &straight : &diagonal) += is_behind;
    }
    return straight * WEIGHT[1] + diagonal * WEIGHT[Q - 1];
}

// The area that the links from the particle straight into its neighbour stand for. It is found from
// the geometry, not from the flags, so that both partners get the same on any rank.
INLINE double closed_area(const World *w, const Body *body, const double *normal, double gap,
                          double curvature)
{
    const double radius = body->radius, depth = LONGEST_LINK - gap;
    if (depth <= 0 || w->cutoffs[0] == 0)
        return 0;
    // The links start in a lens: the part of the particle within one link of the neighbour.
    const double lens_curvature = curvature / (1 + LONGEST_LINK * curvature);
    const double reduced = 1 / fmax(1 / radius + lens_curvature, 0.25 / radius);
    const double width = fmin(radius, sqrt(2 * reduced * depth));
    const double half_depth = depth * fmax(1.0, reduced / radius) / 2;
    int low[3], high[3];
    EACH(axis, 3) {
        const double n = normal[axis], middle = body->offset[axis] - 0.5 + (radius - half_depth) * n;
        const double extent = width * sqrt(fmax(0.0, 1 - n * n)) + half_depth * fabs(n);
        low[axis] = (int)ceil(middle - extent);
        high[axis] = (int)floor(middle + extent);
    }
    double weight = 0;
    for (int z = low[2]; z <= high[2]; z++)
        for (int y = low[1]; y <= high[1]; y++)
            for (int x = low[0]; x <= high[0]; x++) {
                double r[3];
                from_centre(body, x, y, z, r);
                if ((radius * (radius - CLEARLY) > dot(r, r))
                    & (depth_behind(r, normal, radius - depth, lens_curvature) > CLEARLY))
                    weight += weight_behind(r, normal, radius + gap, curvature);
            }
    return 6 * weight;
}

INLINE void add_repulsion(const World *w, const Body *body, double gap, Contact *contact)
{
    const Body *other = w->bodies + contact->partner;
    contact->repulsion = contact->stiffness = 0;
    if (w->repulsion_law == REPEL_WCA && gap < w->repulsion_reach)
        wca(gap, w->repulsion_length, w->repulsion_scale, &contact->repulsion, &contact->stiffness);
    if (w->repulsion_law != REPEL_BARRIER)
        return;
    if (gap < w->repulsion_reach)
        barrier(gap, w->repulsion_length, w->repulsion_scale, &contact->repulsion,
                &contact->stiffness);
    const double approach = dot(body->motion, contact->normal) - dot(other->motion, contact->normal);
    double damping;
    brake(gap, approach, body->inertia[0] + other->inertia[0], &damping);
    contact->stiffness += damping;
}

// Fills in `contact`, and returns false if the surfaces are too far apart to interact.
INLINE int meet(const World *w, Body *body, i64 neighbour, Contact *contact)
{
    const i64 partner = neighbour / IMAGES;
    const Body *other = w->bodies + partner;
    double *normal = contact->normal, curvature;
    double gap = surface_distance(w, body, other, (int)(neighbour % IMAGES), normal, &curvature)
                 - body->radius;
    const double length = sqrt(dot(normal, normal));
    if (gap < -SMALLEST_GAP)
        report(w, body, OVERLAP, partner);
    if (!(gap < w->contact_reach && length > 0))
        return 0;
    gap = fmax(gap, SMALLEST_GAP);
    double reversed[3], own_divergence, other_divergence, patch;
    EACH(axis, 3) {
        normal[axis] /= length;
        reversed[axis] = -normal[axis];
    }
    contact->partner = partner;
    contact->radii[0] = body->radius;
    contact->radii[1] = other->radius;
    slip_divergence(body->slip, body->direction, normal, &own_divergence);
    slip_divergence(other->slip, other->direction, reversed, &other_divergence);
    film(gap, w->viscosity, body->radius, curvature,
         own_divergence / body->radius + other_divergence * curvature,
         closed_area(w, body, normal, gap, curvature), w->cutoffs, w->cutoff_growth,
         w->slip_blur, contact->resistance, &contact->share, &patch, &contact->suction);
    patch_slip(body->slip, body->direction, normal, patch / (body->radius * body->radius),
               contact->slips);
    patch_slip(other->slip, other->direction, reversed, patch * curvature * curvature,
               contact->slips + 3);
    add_repulsion(w, body, gap, contact);
    return contact->stiffness > 0 || contact->suction != 0 || contact->resistance[0] > 0
           || contact->resistance[1] > 0 || contact->resistance[2] > 0;
}

// The film's load on the particle, and the repulsion at the gap that these motions will leave.
INLINE double contact_load(const Contact *contact, const double *own, const double *other,
                           double *load)
{
    film_load(contact->normal, contact->radii, contact->resistance, contact->share, own, other,
              contact->slips, load);
    EACH(axis, 3) load[axis] += contact->suction * contact->normal[axis];
    const double approach = dot(own, contact->normal) - dot(other, contact->normal);
    return contact->repulsion + contact->stiffness * approach;
}

INLINE void contact_drag(const Contact *contact, double *drag)
{
    const double resistance[3] = {contact->resistance[0] + contact->stiffness,
                                  contact->resistance[1], contact->resistance[2]};
    film_drag(contact->normal, contact->radii, resistance, contact->share, drag);
}

// ---- The particles' new motion ----
//
// Each particle solves  inertia (V - V_old) = links(V) + contacts(V, V_neighbours) + the rest.
// A lone particle needs one 6 x 6 solve. Particles in contact repeat it a fixed number of times
// (block Jacobi), and what is left over is owed to the next step, so momentum is conserved anyway.

// Counting a pair's own drag this many times damps the mode in which Jacobi swaps their velocities.
#define PAIR_DAMPING 1.5
// The part of the mass ledger that goes back to the fluid in a step.
#define LEDGER_RETURN 0.125

// Gauss-Jordan without pivoting, which the matrix's positive definite symmetric part allows.
INLINE void invert(double *matrix)
{
    EACH(pivot, 6) {
        const double scale = 1 / matrix[7 * pivot];
        matrix[7 * pivot] = 1;
        EACH(k, 6) matrix[6 * pivot + k] *= scale;
        EACH(row, 6) {
            if (row == pivot)
                continue;
            const double factor = matrix[6 * row + pivot];
            matrix[6 * row + pivot] = 0;
            EACH(k, 6) matrix[6 * row + k] -= factor * matrix[6 * pivot + k];
        }
    }
}

INLINE double per_weight(const World *w, const Totals *totals)
{
    return w->multireflection && totals->weight > 0 ? 1 / totals->weight : 0;
}

INLINE double leak_at(const World *w, const Totals *totals, double returned, const double *motion)
{
    return (totals->created - returned - dot6(totals->swept, motion)) * per_weight(w, totals);
}

INLINE void link_load(const Totals *totals, const double *motion, double leak, double *load)
{
    EACH(k, 6) load[k] = totals->load[k] - dot6(totals->drag + 6 * k, motion)
                         - totals->spread[k] * leak;
}

INLINE void external_load(const Body *body, double *load)
{
    const double *e = body->direction, *up = body->righting;
    EACH(k, 6) load[k] = body->external[k];
    EACH(k, 3) load[3 + k] += e[(k + 1) % 3] * up[(k + 2) % 3] - e[(k + 2) % 3] * up[(k + 1) % 3];
}

// Leaves in body->load the part of the fluid's load that does not depend on the new motion.
INLINE void take_node_load(const World *w, Body *body, const Totals *totals)
{
    EACH(k, 6) body->load[k] = totals->node_load[k];
    EACH(k, 3) {
        // The number of covered nodes jumps while the volume does not. Setting their surplus
        // momentum aside spares a particle in uniform flow a kick at every jump.
        const double carried = w->multireflection ? (body->covered - body->volume) * body->motion[k] : 0;
        body->load[k] += body->carried[k] - carried + w->status->force[k] * body->covered;
        body->carried[k] = carried;
    }
}

INLINE void set_up_system(const World *w, Body *body, const Totals *totals, System *system)
{
    const double at_rest[6] = {0, 0, 0, 0, 0, 0};
    const double *known = w->multireflection ? at_rest : body->motion;
    double links[6], external[6];
    system->returned = 0;
    if (w->multireflection) {
        body->mass_ledger += totals->node_mass;
        system->returned = totals->weight > 0 ? LEDGER_RETURN * body->mass_ledger : 0;
        body->mass_ledger -= system->returned;
    }
    take_node_load(w, body, totals);
    link_load(totals, known, leak_at(w, totals, system->returned, known), links);
    external_load(body, external);
    EACH(row, 6) {
        system->source[row] = body->inertia[row] * body->motion[row] + body->owed[row]
                              + body->load[row] + links[row] + external[row];
        const double spread = totals->spread[row] * per_weight(w, totals);
        EACH(k, 6) system->matrix[6 * row + k]
            = w->multireflection ? totals->drag[6 * row + k] - spread * totals->swept[k] : 0;
        system->matrix[7 * row] += body->inertia[row];
    }
}

// Starts both iterates at the old motion. The items are the solids, then the active particles.
KERNEL(start_trials, EVENLY)
{
    const int solid = item < w->solid_count;
    const i64 index = solid ? w->particle_count + item : w->active[item - w->solid_count];
    Body *body = w->bodies + index;
    Trial *trials = w->trials + 2 * index;
    EACH(k, 6) trials[0].motion[k] = trials[1].motion[k] = body->motion[k];
    if (solid) {
        trials[0].leak = leak_at(w, w->totals + index, 0, body->motion);
        link_load(w->totals + index, body->motion, trials[0].leak, body->load);
        EACH(k, 3) body->supplied[k] -= body->load[k];
    }
}

KERNEL(prepare_solve, BY_DEMAND)
{
    const i64 index = w->owned[item];
    Body *body = w->bodies + index;
    System *system = w->systems + item;
    set_up_system(w, body, w->totals + index, system);
    EACH(k, 36) system->inverse[k] = system->matrix[k];

    system->contacts = system->coupled = 0;
    for (i64 n = w->neighbour_starts[item]; n < w->neighbour_starts[item + 1]; n++) {
        Contact *contact = w->contacts + w->neighbour_starts[item] + system->contacts;
        if (!meet(w, body, w->neighbours[n], contact))
            continue;
        const int solid = is_solid_body(w, contact->partner);
        double drag[36];
        contact_drag(contact, drag);
        EACH(k, 36) system->inverse[k] += (solid ? 1 : PAIR_DAMPING) * drag[k];
        system->contacts++;
        system->coupled |= !solid;
    }

    EACH(row, 6) if (body->prescribed[row]) {
        EACH(k, 6) system->inverse[6 * row + k] = system->inverse[6 * k + row] = 0;
        system->inverse[7 * row] = 1;
    }
    invert(system->inverse);
    EACH(row, 6) if (body->prescribed[row]) system->inverse[7 * row] = 0;
}

// The impulse that iterate `from` leaves unbalanced. `film` gets the lubrication's part of the load.
INLINE void imbalance(const World *w, i64 item, int from, double *residual, double *film)
{
    const System *system = w->systems + item;
    const double *motion = w->trials[2 * w->owned[item] + from].motion;
    EACH(k, 6) {
        residual[k] = system->source[k] - dot6(system->matrix + 6 * k, motion);
        film[k] = 0;
    }
    EACH(n, system->contacts) {
        Contact *contact = w->contacts + w->neighbour_starts[item] + n;
        double load[6];
        const double push = contact_load(contact, motion,
                                         w->trials[2 * contact->partner + from].motion, load);
        EACH(k, 6) film[k] += load[k];
        EACH(k, 3) contact->force[k] = load[k] -= push * contact->normal[k];
        EACH(k, 6) residual[k] += load[k];
    }
}

// One Jacobi pass, from one iterate to the other. The phase is the number of the pass, and the
// passes are odd in number, so the last one writes iterate 1.
KERNEL(relax_motion, EVENLY)
{
    const i64 index = w->owned[item];
    const System *system = w->systems + item;
    const Trial *old = w->trials + 2 * index + phase % 2;
    Trial *next = w->trials + 2 * index + (phase + 1) % 2;
    if (phase > 0 && !system->coupled) {
        *next = *old;
        return;
    }
    double residual[6], film[6];
    imbalance(w, item, phase % 2, residual, film);
    EACH(k, 6) next->motion[k] = old->motion[k] + dot6(system->inverse + 6 * k, residual);
    next->leak = leak_at(w, w->totals + index, system->returned, next->motion);
}

KERNEL(balance_books, BY_DEMAND)
{
    const i64 index = w->owned[item];
    Body *body = w->bodies + index;
    Totals *totals = w->totals + index;
    const Trial *solved = w->trials + 2 * index + 1;
    double residual[6], film[6], links[6];
    imbalance(w, item, 1, residual, film);
    link_load(totals, w->multireflection ? solved->motion : body->motion, solved->leak, links);
    EACH(k, 6) {
        body->load[k] += links[k] + film[k];
        body->owed[k] = body->prescribed[k] ? 0 : residual[k];
        totals->node_load[k] += links[k];
    }
    EACH(k, 3) body->supplied[k] += body->external[k] - (body->prescribed[k] ? residual[k] : 0);
    EACH(n, w->systems[item].contacts) {
        const Contact *contact = w->contacts + w->neighbour_starts[item] + n;
        if (is_solid_body(w, contact->partner))
            EACH(k, 3) body->supplied[k] += contact->force[k];
    }
}

// Adopts the solved motion, and leaves in iterate 0 the motion that the links must use.
KERNEL(adopt_motion, EVENLY)
{
    const i64 index = w->active[item];
    Body *body = w->bodies + index;
    Trial *trials = w->trials + 2 * index;
    trials[0] = trials[1];
    EACH(k, 6) {
        if (!w->multireflection)
            trials[0].motion[k] = body->motion[k];
        body->motion[k] = trials[1].motion[k];
    }
    const double *spin = body->motion + 3, limit = w->speed_limit * w->speed_limit;
    const double rim_squared = dot(spin, spin) * body->radius * body->radius;
    if (!(dot(body->motion, body->motion) <= limit && rim_squared <= 4 * limit))
        report(w, body, TOO_FAST, -1);
}

// ---- Quantities of the whole box. Each of these kernels has one item. ----

KERNEL(apply_settings, EVENLY)
{
    Status *status = w->status;
    relaxation_rates(w->viscosity, w->magic, &status->even_rate, &status->odd_rate,
                     &status->odd_time);
    EACH(k, 3) status->force[k] = w->force[k] + status->flux_force[k];
}

// Adds a coarse and a fine part, each on a grid on which sums are exact. So the total does not depend
// on the order of the particles, nor on which rank owns them.
INLINE void tally_up(double *tally, int k, double value)
{
    const double coarse = rint(value * 0x1p22) * 0x1p-22;
    tally[k] += coarse;
    tally[7 + k] += rint((value - coarse) * 0x1p60) * 0x1p-60;
}

// Every change to the fluid's momentum passes through a body, so the flux needs no sum over nodes.
KERNEL(tally_flux, EVENLY)
{
    double *tally = w->status->tally;
    EACH(k, 14) tally[k] = 0;
    for (i64 n = 0; n < w->owned_count; n++) {
        const Body *body = w->bodies + w->owned[n];
        EACH(k, 3) {
            tally_up(tally, k, w->totals[w->owned[n]].node_load[k]);
            tally_up(tally, 3 + k, body->covered * body->motion[k]);
        }
        tally[6] += body->covered;
    }
    for (i64 n = 0; n < w->solid_count * w->counts_solids; n++)
        EACH(k, 3) tally_up(tally, k, w->bodies[w->particle_count + n].load[k]);
}

KERNEL(end_step, EVENLY)
{
    Status *status = w->status;
    double tally[7];
    EACH(k, 7) tally[k] = status->tally[k] + status->tally[7 + k];
    const double fluid_nodes = w->open_nodes - tally[6];
    status->step++;
    EACH(k, 3) {
        status->supplied[k] += status->force[k] * w->open_nodes;
        if (!w->zero_flux[k])
            continue;
        // Cancels the flux that the next step would have at this force. An error shrinks by a
        // factor of 0.7 a step, and a steady flow keeps none.
        double j[3] = {0, 0, 0}, u[3];
        status->fluid_momentum[k] += status->force[k] * fluid_nodes - tally[k];
        j[k] = status->fluid_momentum[k] / fluid_nodes;
        flow_velocity(j, status->force, u);
        status->flux_force[k] -= (u[k] * fluid_nodes + tally[3 + k]) / w->open_nodes;
        status->force[k] = w->force[k] + status->flux_force[k];
    }
}

// ---- Filling, checking and reading the fluid ----

// The rest population strays this far from its value at rest only in a run that has blown up.
#define BLOWN_UP 10

KERNEL(fill_fluid, EVENLY)
{
    const Span span = w->spans[item];
    double f[Q];
    uniform_flow(w->start_velocity, w->status->force, f);
    EACH(i, Q) {
        real *row = incoming(w, box_frame(w), span.x, span.y, span.z, i, 0);
        EACH(x, span.length) row[x] = (real)f[i];
    }
}

// Leaves in status->blown_up one more than the number of a span that has blown up.
KERNEL(check_fluid, EVENLY)
{
    const Span span = w->spans[item];
    const i64 start = node_index(box_frame(w), span.x, span.y, span.z);
    int sound = 1;
    EACH(x, span.length)
        sound &= (fabs((double)w->populations[start + x]) < BLOWN_UP) | (w->flags[start + x] != 0);
    if (!sound)
        w->status->blown_up = item + 1;
}

// The buffer holds the block's nodes in the planes of w->slab, with x fastest. An item is a node.
INLINE void slab_node(const World *w, i64 item, int *at)
{
    at[0] = (int)(w->block_start[0] + item % w->block_size[0]);
    at[1] = (int)(w->block_start[1] + item / w->block_size[0] % w->block_size[1]);
    at[2] = (int)(w->slab[0] + item / w->block_size[0] / w->block_size[1]);
}

INLINE int read_slab_node(const World *w, i64 item, int phase, double *f)
{
    int at[3];
    slab_node(w, item, at);
    const int solid = w->flags[node_index(box_frame(w), at[0], at[1], at[2])] & SOLID;
    if (solid)
        EACH(i, Q) f[i] = 0;
    else
        read_node(w, box_frame(w), at[0], at[1], at[2], phase, f);
    return solid;
}

KERNEL(export_populations, EVENLY)
{
    read_slab_node(w, item, phase, w->buffer + Q * item);
}

KERNEL(import_populations, EVENLY)
{
    int at[3];
    slab_node(w, item, at);
    write_node(w, box_frame(w), at[0], at[1], at[2], phase, w->buffer + Q * item);
}

// Five numbers a node: the velocity, the excess density, and the solid flags.
KERNEL(export_flow, EVENLY)
{
    double f[Q], j[3], *out = w->buffer + 5 * item;
    const int solid = read_slab_node(w, item, phase, f);
    moments(f, out + 3, j);
    flow_velocity(j, w->status->force, out);
    if (solid)
        out[0] = out[1] = out[2] = 0;
    out[4] = solid;
}

INLINE i64 within_block(const World *w, const Body *body, int axis, int step)
{
    const i64 cell = body->cell[axis] + step;
    const i64 inside = (w->periodic[axis] ? into_box(w, axis, cell) : cell) - w->block_start[axis];
    return inside < w->block_size[axis] ? inside : -1;
}

// Gives the nodes inside each particle its own velocity.
KERNEL(export_particle_flow, BY_DEMAND)
{
    const Outline *outline = w->outlines + item;
    const Body *body = w->bodies + outline->body;
    const int reach = (int)outline->reach;
    for (int z = -reach; z <= reach; z++) {
        const i64 plane = within_block(w, body, 2, z) + w->block_start[2];
        if (plane < w->slab[0] || plane >= w->slab[1])
            continue;
        for (int y = -reach; y <= reach; y++) {
            const Row row = *outline_row(w, outline, outline->current, y, z);
            const i64 line = within_block(w, body, 1, y);
            for (int x = row.begin; x < row.end && line >= 0; x++) {
                const i64 column = within_block(w, body, 0, x);
                const i64 node = ((plane - w->slab[0]) * w->block_size[1] + line) * w->block_size[0];
                double r[3];
                from_centre(body, x, y, z, r);
                if (column >= 0)
                    rigid_velocity(body->motion, r, w->buffer + 5 * (node + column));
            }
        }
    }
}

// The benchmark's measure of the memory's bandwidth. An item is 4096 numbers of the buffer.
KERNEL(stream_buffer, EVENLY)
{
    double *numbers = w->buffer + 4096 * item;
    for (int k = 0; k < 4096; k += WIDE)
        store_wide(numbers + k, load_wide(numbers + k) * 0.5 + 1.0);
}
