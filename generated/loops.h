// Written by `squirm generate`. Change its sources instead of this file.
#ifndef SQUIRM_LOOPS_H
#define SQUIRM_LOOPS_H

#include "method.h"

// From gen/loops/kernels.h
// ---- The kernels that every run has. The features' follow them. ----

// From gen/loops/fluid/control.h
// ---- Quantities of the whole box. Each of these kernels has one item. ----

// From gen/loops/grid.h
// ---- Finding nodes and populations ----
//
// Streaming is in place (the AA pattern). A node reads its incoming populations and writes each
// outgoing one where the opposite came from. In phase 0 those places are the node's own; in phase 1
// they are its neighbours'. The phase flips with each sweep.

// From gen/loops/box.h
// ---- How the box wraps, and how it slides ----
//
// Under shear the copy of the box above this one has slid along x, and moves faster. The faces
// across y are then open: nodes do not wrap there, and the fluid meets only the particles' images.

// From gen/loops/basics.h
// ---- Small things that all loops use ----

#define SOLID (PARTICLE | FIXED)
#define EACH(index, count) for (int index = 0; index < (count); index++)

// A TEAM_KERNEL gives each item a block of threads on a GPU, and one thread on a CPU.
#define EACH_SHARED(index, count) for (int index = TEAM_MEMBER; index < (count); index += TEAM_SIZE)

// A kernel that is empty in a run without that option.
#define OPTIONAL(option, name) \
    INLINE void name##_if_on(const World *w, i64 item, int phase); \
    KERNEL(name) \
    { \
        if (option) \
            name##_if_on(w, item, phase); \
    } \
    INLINE void name##_if_on(const World *w, i64 item, int phase)
#define PARTICLE_KERNEL(name) OPTIONAL(PARTICLES, name)

INLINE int lesser(int a, int b) { return a < b ? a : b; }
INLINE int greater(int a, int b) { return a > b ? a : b; }
// Without a branch, which a crowd's closed links would make hard to predict.
INLINE void *either(int condition, void *yes, void *no)
{
    return (void *)((u64)no + (((u64)yes - (u64)no) & -(u64)condition));
}

INLINE double dot(const double *a, const double *b)
{
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}
INLINE double dot6(const double *a, const double *b) { return dot(a, b) + dot(a + 3, b + 3); }

INLINE void cross(const double *a, const double *b, double *product)
{
    EACH(k, 3) product[k] = a[(k + 1) % 3] * b[(k + 2) % 3] - a[(k + 2) % 3] * b[(k + 1) % 3];
}

INLINE double normalise(double *v)
{
    const double length = sqrt(dot(v, v));
    EACH(axis, 3) v[axis] /= length;
    return length;
}

// Two unit tangents of a unit normal. The first is perpendicular to `hint` too.
INLINE void tangents_of(const double *normal, const double *hint, double *tangents)
{
    cross(normal, hint, tangents);
    normalise(tangents);
    cross(normal, tangents, tangents + 3);
}

#define CACHE_LINE 64
#define PREFETCH_AHEAD (256 / (int)sizeof(real))  // along a row
#define PREFETCH_ALL(records, count) prefetch_between(records, (records) + (count))

INLINE void prefetch_between(const void *begin, const void *end)
{
    for (u64 line = (u64)begin / CACHE_LINE * CACHE_LINE; line < (u64)end; line += CACHE_LINE)
        PREFETCH((const char *)line);
}

#define HAS_IMAGES SHEAR
#define HAS_OPEN_FACES SHEAR

// By how much the copy that lies so many boxes above had slid at the last renewal.
INLINE double slid(const World *w, double laps)
{
    return SHEAR ? laps * w->status->offset_seen : 0;
}

// And by now.
INLINE double slid_now(const World *w, double laps) { return SHEAR ? laps * w->status->offset : 0; }

// How far the image that lies so many boxes below a surface has moved since then.
INLINE void ahead_of_image(const World *w, const Surface *surface, double laps, double *ahead)
{
    EACH(k, 6) ahead[k] = surface->ahead[k];
    if (SHEAR)
        ahead[0] -= laps * (w->status->offset - w->status->offset_seen);
}

INLINE double laps_of(const World *w, const Surface *surface)
{
    return SHEAR ? floor((double)surface->cell[1] / (double)w->grid.size[1]) : 0;
}

INLINE int is_renewing(const World *w)
{
    return w->status->has_strayed || w->status->step % w->held.renew_every == 0;
}

INLINE i64 into_box(const World *w, int axis, i64 cell)
{
    const i64 size = w->grid.size[axis];
    if ((SHEAR && axis == 1) || (cell >= 0 && cell < size))
        return cell;
    if (w->grid.periodic[axis])
        return (cell % size + size) % size;
    return cell < 0 ? 0 : size - 1;
}

// Under shear a particle's place and motion are unwrapped. This is its velocity in the box itself.
INLINE void velocity_in_box(const World *w, const Body *body, double *velocity)
{
    EACH(axis, 3) velocity[axis] = body->motion[axis];
    if (SHEAR)
        velocity[0] -= w->status->jump * laps_of(w, &body->surface);
}

INLINE double to_nearest(const World *w, int axis, double apart)
{
    const double size = (double)w->grid.size[axis];
    return w->grid.periodic[axis] ? apart - size * rint(apart / size) : apart;
}

// From centre to centre, given the differences of their cells and fractions. The box above has slid
// by `offset`. A bit in `image` selects the second nearest periodic image along its axis.
// Returns how many boxes below the other that image lies.
INLINE double to_image(const World *w, const double *given, const double *parts, double offset,
                       int image, int is_first, double *apart)
{
    double laps = 0;
    UNROLL EACH(k, 3)
    {
        const int axis = (k + 1) % 3;  // y first, since its image decides the shift along x
        const double size = (double)w->grid.size[axis];
        double cells = given[axis], fractions = parts[axis];
        if (SHEAR && axis == 0)
            fractions -= laps * offset;
        if (w->grid.periodic[axis] && fabs(cells + fractions) > size / 2)
            cells -= size * rint((cells + fractions) / size);
        if ((image >> axis) & 1)
            cells += cells + fractions < 0 || (cells + fractions == 0 && is_first) ? size : -size;
        apart[axis] = cells + fractions;
        if (SHEAR && axis == 1)
            laps = (given[axis] - cells) / size;
    }
    return laps;
}

// Between the places that the lattice sees.
INLINE double separation(const World *w, const Body *body, const Body *other, int image,
                         double *apart)
{
    double cells[3], fractions[3];
    UNROLL EACH(axis, 3)
    {
        cells[axis] = (double)(other->surface.cell[axis] - body->surface.cell[axis]);
        fractions[axis] = other->surface.fraction[axis] - body->surface.fraction[axis];
    }
    return to_image(w, cells, fractions, slid(w, 1), image, body < other, apart);
}

INLINE void find_centre(const Surface *surface, Centre *centre)
{
    UNROLL EACH(axis, 3)
    {
        centre->cell[axis] = (double)surface->cell[axis];
        centre->rest[axis] = surface->fraction[axis] + surface->ahead[axis];
    }
}

// Between true places, to the nearest image. Returns by how much that moves slower along x.
INLINE double between_centres(const World *w, const Centre *from, const Centre *to, double *apart)
{
    double cells[3], rests[3];
    UNROLL EACH(k, 3) cells[k] = to->cell[k] - from->cell[k],
                      rests[k] = to->rest[k] - from->rest[k];
    const double laps = to_image(w, cells, rests, slid_now(w, 1), 0, 0, apart);
    return SHEAR ? laps * w->status->jump : 0;
}

// How much faster the copy moves that lies so many boxes above.
INLINE double speed_of_copy(const World *w, double laps)
{
    return SHEAR ? laps * w->status->jump : 0;
}

// Under shear, what lies beyond the plane belongs to another image.
INLINE int is_in_box(const World *w, const Surface *surface, int y)
{
    return !SHEAR || (surface->cell[1] + y >= 0 && surface->cell[1] + y < w->grid.size[1]);
}

INLINE void place_in_box(const World *w, const Surface *surface, double *place)
{
    EACH(axis, 3) place[axis] = (double)surface->cell[axis] + surface->fraction[axis];
    const double laps = floor(place[1] / (double)w->grid.size[1]) * (double)w->grid.periodic[1];
    place[0] -= slid(w, laps);
    place[1] -= laps * (double)w->grid.size[1];
    for (int axis = 0; axis < 3; axis += 2)
        if (w->grid.periodic[axis])
            place[axis] -=
                (double)w->grid.size[axis] * floor(place[axis] / (double)w->grid.size[axis]);
}

// How far along x the lattice lies from that of the box, at this unwrapped height.
INLINE double lattice_shift(const World *w, double height)
{
    const double shift = slid(w, floor(height / (double)w->grid.size[1]));
    return shift - floor(shift);
}

// And how much faster it moves.
INLINE double lattice_speed(const World *w, double height)
{
    return speed_of_copy(w, floor(height / (double)w->grid.size[1]));
}

INLINE void partners_motion(const World *w, const Contact *contact, const double *motion,
                            double *seen)
{
    EACH(k, 6) seen[k] = motion[k];
    if (SHEAR)
        seen[0] -= contact->laps * w->status->jump;
}
// From gen/loops/hooks.h
// ---- What the hooks of gen/hooks.py are given, beyond the shared records ----

#if LOCAL_RATES
typedef lanes rate;
#else
typedef real rate;
#endif

// All that the collisions along a span need, in the run's precision.
typedef struct {
    real even_rate, odd_rate, viscosity, magic, force[3];
    real sizes[2];  // of what features add
    const World *w;
    Span span;
    u64 step;
    i64 first;  // the span's first node
} Collision;

// What features add to the results of start_collision, and the bits that they keep for its pairs.
typedef struct {
    lanes source[3], isotropic, rest;
    wholes words[4];
} Gain;
#define HOOK(option, name) INLINE void option##_##name(name##_PARAMETERS)

#define at_start_PARAMETERS const World *w, Span span, double *velocity, double *gradient
#define USES_at_start (SHEAR)
HOOK(SHEAR, at_start);
INLINE void at_start(const World *w, Span span, double *velocity, double *gradient)
{
    if (SHEAR)
        SHEAR_at_start(w, span, velocity, gradient);
}

#define before_span_PARAMETERS const World *w, real *sizes
#define USES_before_span (THERMAL)
HOOK(THERMAL, before_span);
INLINE void before_span(const World *w, real *sizes)
{
    if (THERMAL)
        THERMAL_before_span(w, sizes);
}

#define before_collision_PARAMETERS const Collision *by, i64 x, Gain *gain
#define USES_before_collision (THERMAL)
HOOK(THERMAL, before_collision);
INLINE void before_collision(const Collision *by, i64 x, Gain *gain)
{
    if (THERMAL)
        THERMAL_before_collision(by, x, gain);
}

#define at_rates_PARAMETERS const Collision *by, i64 node, int count, const lanes *f, rate *rates
#define USES_at_rates (LOCAL_RATES)
HOOK(LOCAL_RATES, at_rates);
INLINE void at_rates(const Collision *by, i64 node, int count, const lanes *f, rate *rates)
{
    if (LOCAL_RATES)
        LOCAL_RATES_at_rates(by, node, count, f, rates);
}

#define at_velocity_PARAMETERS const Collision *by, i64 node, int count, const lanes *u
#define USES_at_velocity (KEEPS_FLOW)
HOOK(KEEPS_FLOW, at_velocity);
INLINE void at_velocity(const Collision *by, i64 node, int count, const lanes *u)
{
    if (KEEPS_FLOW)
        KEEPS_FLOW_at_velocity(by, node, count, u);
}

#define after_pair_PARAMETERS const Collision *by, const Gain *gain, int i, lanes *after
#define USES_after_pair (THERMAL)
HOOK(THERMAL, after_pair);
INLINE void after_pair(const Collision *by, const Gain *gain, int i, lanes *after)
{
    if (THERMAL)
        THERMAL_after_pair(by, gain, i, after);
}

#define at_move_PARAMETERS const World *w, Body *body, double *displacement
#define USES_at_move (BONDS)
HOOK(BONDS, at_move);
INLINE void at_move(const World *w, Body *body, double *displacement)
{
    if (BONDS)
        BONDS_at_move(w, body, displacement);
}

#define at_node_PARAMETERS const World *w, i64 outline, i64 node, int *is_own
#define USES_at_node (CROWDED)
HOOK(CROWDED, at_node);
INLINE void at_node(const World *w, i64 outline, i64 node, int *is_own)
{
    if (CROWDED)
        CROWDED_at_node(w, outline, node, is_own);
}

#define at_links_PARAMETERS const World *w, const Bundle *bundle, const int *ends, i64 step, u64 *is_open
#define USES_at_links (CROWDED)
HOOK(CROWDED, at_links);
INLINE void at_links(const World *w, const Bundle *bundle, const int *ends, i64 step, u64 *is_open)
{
    if (CROWDED)
        CROWDED_at_links(w, bundle, ends, step, is_open);
}

#define at_refill_PARAMETERS const World *w, const Surface *surface, Change at, double *velocity
#define USES_at_refill (THERMAL)
HOOK(THERMAL, at_refill);
INLINE void at_refill(const World *w, const Surface *surface, Change at, double *velocity)
{
    if (THERMAL)
        THERMAL_at_refill(w, surface, at, velocity);
}

#define at_trade_PARAMETERS const World *w, i64 body, i64 node, const double *r, int sign, const double *f, int phase
#define USES_at_trade (SOLUTE || VISCOSITY_LAW)
HOOK(SOLUTE, at_trade);
HOOK(VISCOSITY_LAW, at_trade);
INLINE void at_trade(const World *w, i64 body, i64 node, const double *r, int sign, const double *f, int phase)
{
    if (SOLUTE)
        SOLUTE_at_trade(w, body, node, r, sign, f, phase);
    if (VISCOSITY_LAW)
        VISCOSITY_LAW_at_trade(w, body, node, r, sign, f, phase);
}

#define at_link_nodes_PARAMETERS const World *w, const int *nodes, strip *viscosity
#define USES_at_link_nodes (LOCAL_RATES)
HOOK(LOCAL_RATES, at_link_nodes);
INLINE void at_link_nodes(const World *w, const int *nodes, strip *viscosity)
{
    if (LOCAL_RATES)
        LOCAL_RATES_at_link_nodes(w, nodes, viscosity);
}

#define at_solid_link_PARAMETERS const World *w, const Bundle *bundle, int phase, int group, int first, strip *value, strip *slope
#define USES_at_solid_link (SLIP_WALLS)
HOOK(SLIP_WALLS, at_solid_link);
INLINE void at_solid_link(const World *w, const Bundle *bundle, int phase, int group, int first, strip *value, strip *slope)
{
    if (SLIP_WALLS)
        SLIP_WALLS_at_solid_link(w, bundle, phase, group, first, value, slope);
}

#define at_film_PARAMETERS const World *w, Contact *contact, double gap, double radius, double divergence, double *patches
#define USES_at_film (SLIP_WALLS)
HOOK(SLIP_WALLS, at_film);
INLINE void at_film(const World *w, Contact *contact, double gap, double radius, double divergence, double *patches)
{
    if (SLIP_WALLS)
        SLIP_WALLS_at_film(w, contact, gap, radius, divergence, patches);
}

#define at_bundle_PARAMETERS const World *w, int i, const double *shape, double *flow
#define USES_at_bundle (THERMAL)
HOOK(THERMAL, at_bundle);
INLINE void at_bundle(const World *w, int i, const double *shape, double *flow)
{
    if (THERMAL)
        THERMAL_at_bundle(w, i, shape, flow);
}

#define at_ledger_PARAMETERS const Body *body, const Totals *totals, double *carried
#define USES_at_ledger (SHEAR)
HOOK(SHEAR, at_ledger);
INLINE void at_ledger(const Body *body, const Totals *totals, double *carried)
{
    if (SHEAR)
        SHEAR_at_ledger(body, totals, carried);
}

#define at_system_PARAMETERS const World *w, i64 item, System *system
#define USES_at_system (BONDS || POTENTIALS || TRAPS)
HOOK(BONDS, at_system);
HOOK(POTENTIALS, at_system);
HOOK(TRAPS, at_system);
INLINE void at_system(const World *w, i64 item, System *system)
{
    if (BONDS)
        BONDS_at_system(w, item, system);
    if (POTENTIALS)
        POTENTIALS_at_system(w, item, system);
    if (TRAPS)
        TRAPS_at_system(w, item, system);
}

#define at_passes_PARAMETERS const World *w, i64 item, const double *held
#define USES_at_passes (BONDS)
HOOK(BONDS, at_passes);
INLINE void at_passes(const World *w, i64 item, const double *held)
{
    if (BONDS)
        BONDS_at_passes(w, item, held);
}

#define at_balance_PARAMETERS const World *w, i64 item, const double *motion, double *residual
#define USES_at_balance (BONDS || POTENTIALS || TRAPS)
HOOK(BONDS, at_balance);
HOOK(POTENTIALS, at_balance);
HOOK(TRAPS, at_balance);
INLINE void at_balance(const World *w, i64 item, const double *motion, double *residual)
{
    if (BONDS)
        BONDS_at_balance(w, item, motion, residual);
    if (POTENTIALS)
        POTENTIALS_at_balance(w, item, motion, residual);
    if (TRAPS)
        TRAPS_at_balance(w, item, motion, residual);
}

#define at_moment_PARAMETERS const World *w, i64 item, double *moment
#define USES_at_moment (BONDS || POTENTIALS)
HOOK(BONDS, at_moment);
HOOK(POTENTIALS, at_moment);
INLINE void at_moment(const World *w, i64 item, double *moment)
{
    if (BONDS)
        BONDS_at_moment(w, item, moment);
    if (POTENTIALS)
        POTENTIALS_at_moment(w, item, moment);
}

#define at_contact_PARAMETERS const World *w, const Body *body, Contact *contact
#define USES_at_contact (THERMAL || LOCAL_RATES)
HOOK(THERMAL, at_contact);
HOOK(LOCAL_RATES, at_contact);
INLINE void at_contact(const World *w, const Body *body, Contact *contact)
{
    if (THERMAL)
        THERMAL_at_contact(w, body, contact);
    if (LOCAL_RATES)
        LOCAL_RATES_at_contact(w, body, contact);
}

#define at_contact_load_PARAMETERS const Contact *contact, double *load
#define USES_at_contact_load (THERMAL)
HOOK(THERMAL, at_contact_load);
INLINE void at_contact_load(const Contact *contact, double *load)
{
    if (THERMAL)
        THERMAL_at_contact_load(contact, load);
}

// Node coordinates, counted from a body's cell or from the corner of the box.
typedef struct {
    const i64 *x, *y, *z;
} Frame;

INLINE Frame box_frame(const World *w)
{
    const Frame frame = {w->grid.index_parts[0], w->grid.index_parts[1], w->grid.index_parts[2]};
    return frame;
}

INLINE Frame body_frame(const World *w, const Surface *surface)
{
    const Frame frame = {w->grid.index_parts[0] + into_box(w, 0, surface->cell[0]),
                         w->grid.index_parts[1] + into_box(w, 1, surface->cell[1]),
                         w->grid.index_parts[2] + into_box(w, 2, surface->cell[2])};
    return frame;
}

// Negative for a node that this rank does not store.
INLINE i64 node_index(Frame frame, int x, int y, int z)
{
    return frame.x[x] + frame.y[y] + frame.z[z];
}

INLINE void from_centre(const Surface *surface, int x, int y, int z, double *r)
{
    r[0] = x + (0.5 - surface->fraction[0]);
    r[1] = y + (0.5 - surface->fraction[1]);
    r[2] = z + (0.5 - surface->fraction[2]);
}

INLINE real *slots(const World *w, int i, int phase)
{
    return w->fluid.populations + (phase ? OPPOSITE[i] : i) * w->fluid.stride;
}

INLINE real *incoming(const World *w, Frame frame, int x, int y, int z, int i, int phase)
{
    return slots(w, i, phase)
           + node_index(frame, x - phase * CX[i], y - phase * CY[i], z - phase * CZ[i]);
}

APART void read_node(const World *w, Frame frame, int x, int y, int z, int phase, double *f)
{
    if (phase)
        UNROLL EACH(i, Q) f[i] = *incoming(w, frame, x, y, z, i, 1);
    else
        UNROLL EACH(i, Q) f[i] = *incoming(w, frame, x, y, z, i, 0);
}

APART void write_node(const World *w, Frame frame, int x, int y, int z, int phase, const double *f)
{
    EACH(i, Q) *incoming(w, frame, x, y, z, i, phase) = (real)f[i];
}

INLINE int are_one_body(const Body *a, const Body *b) { return a->group && a->group == b->group; }

// Keeps the first trouble of a body, for the driver to report.
APART void report(const World *w, Body *body, int trouble, i64 partner)
{
    if (HAS_IMAGES && body >= w->bodies + w->held.particle_count)
        body = w->bodies + body->surface.carrier;
    if (!body->trouble) {
        body->trouble = trouble;
        body->trouble_step = w->status->step + 1;
        body->trouble_partner = trouble == OVERLAP ? w->bodies[partner].id : partner;
    }
    SET_SHARED(w->status->trouble, 1);
}

KERNEL(apply_settings)
{
    Status *status = w->status;
    relaxation_rates(w->fluid.viscosity, w->fluid.magic, &status->even_rate, &status->odd_rate,
                     &status->odd_time);
    EACH(k, 3) status->force[k] = w->fluid.force[k];
}

KERNEL(end_step)
{
    w->status->step++;
    w->status->has_strayed = 0;
    w->status->has_contacts = 1;
    body_impulse(w->status->force, w->grid.open_nodes, w->status->supplied);
}
// From gen/loops/fluid/fields.h
// ---- Filling, checking and reading the fluid ----


KERNEL(fill_fluid)
{
    const Span span = w->fluid.spans[item];
    double velocity[3] = {w->fluid.start_velocity[0], w->fluid.start_velocity[1],
                          w->fluid.start_velocity[2]},
           rate = 0;
    at_start(w, span, velocity, &rate);
    real *f[Q];
    EACH(i, Q) f[i] = incoming(w, box_frame(w), span.x, span.y, span.z, i, 0);
    fill_row(span.length, f, velocity, w->status->force, rate, w->status->even_rate);
}

// Reads only the resting population, which is nearly its weight times the density, unless that
// looks wrong. Leaves in status->blown_up one more than the number of a span that has blown up.
KERNEL(check_fluid)
{
    const Span span = w->fluid.spans[item];
    const i64 start = node_index(box_frame(w), span.x, span.y, span.z);
    Reading reading = {0, 0};
    EACH(x, span.length) {
        const double rest =
            w->grid.flags[start + x] & SOLID ? 0 : (double)w->fluid.populations[start + x];
        reading.excess += rest * (1 / WEIGHT[0]);
        if (fabs(rest) < WEIGHT[0] * w->fluid.density_tolerance / 2)
            continue;
        if (!(fabs(rest) < BLOWN_UP))
            SET_SHARED(w->status->blown_up, item + 1);
        double f[Q], excess, j[3];
        read_node(w, box_frame(w), span.x + x, span.y, span.z, phase, f);
        moments(f, &excess, j);
        reading.strayed += fabs(excess) > w->fluid.density_tolerance;
    }
    w->fluid.readings[item] = reading;
}

TEAM_KERNEL(total_readings)
{
    double sums[2] = {0, 0};
    EACH_SHARED(span, w->fluid.span_count)
        sums[0] += w->fluid.readings[span].excess, sums[1] += w->fluid.readings[span].strayed;
    team_sums(sums, 2);
    if (!TEAM_MEMBER)
        w->status->excess = sums[0], w->status->strayed = sums[1];
}

// The buffer holds the block's nodes in the planes of w->fluid.slab, with x fastest. An item is a
// row on a CPU, and a node on a GPU. Each end of a row is a run of its own, since its neighbours
// may wrap.
typedef struct {
    real *f[Q];
    const u8 *flags;
    i64 first;  // in the buffer
    int count;
} Run;

INLINE Run slab_run(const World *w, i64 item, int part, int phase)
{
    const int nx = (int)w->grid.block_size[0], ny = (int)w->grid.block_size[1];
    const int ends[4] = {0, 1, greater(nx - 1, 1), nx},
              row = (int)(THREAD_PER_NODE ? item / nx : item);
    const int begin = THREAD_PER_NODE ? (int)(item % nx) : ends[part],
              x = (int)w->grid.block_start[0] + begin;
    const int y = (int)w->grid.block_start[1] + row % ny, z = (int)w->fluid.slab[0] + row / ny;
    Run run = {{0},
               w->grid.flags + node_index(box_frame(w), x, y, z),
               (i64)row * nx + begin,
               THREAD_PER_NODE ? 1 : ends[part + 1] - begin};
    UNROLL EACH(i, Q) run.f[i] = incoming(w, box_frame(w), x, y, z, i, phase);
    return run;
}

// The same items, node by node. `place` counts the buffer's nodes.
#define EACH_SLAB_NODE(x, y, z, place) \
    for (i64 nx_ = w->grid.block_size[0], place = THREAD_PER_NODE ? item : item * nx_, \
             end_ = place + (THREAD_PER_NODE ? 1 : nx_), x = w->grid.block_start[0] + place % nx_, \
             y = w->grid.block_start[1] + place / nx_ % w->grid.block_size[1], \
             z = w->fluid.slab[0] + place / nx_ / w->grid.block_size[1]; \
         place < end_; place++, x++)

#define SLAB_KERNEL(name, call) \
    KERNEL(name) \
    { \
        ROLLED EACH(part, THREAD_PER_NODE ? 1 : 3) \
        { \
            const Run run = slab_run(w, item, part, phase); \
            call; \
        } \
    }
#define EXPORT_KERNEL(name, width) \
    SLAB_KERNEL(name, name##_row(run.count, run.f, run.flags, w->fluid.buffer + width * run.first, \
                                 SOLID, w->status->force))

EXPORT_KERNEL(export_flow, FLOW_VALUES)
EXPORT_KERNEL(export_moments, FLOW_VALUES)
EXPORT_KERNEL(export_populations, Q)
SLAB_KERNEL(import_populations, import_row(run.count, run.f, w->fluid.buffer + Q * run.first))

// The benchmark's measure of the memory's bandwidth. The buffer is cut into streams,
// w->fluid.stride apart, and an item is 4096 numbers of each. In place of a phase it gets twice
// their count, plus 1 to prefetch.
TEAM_KERNEL(stream_buffer)
{
    const int piece = THREAD_PER_NODE ? 1 : CACHE_LINE / sizeof(double);
    EACH_SHARED(k, 4096 / piece)
        EACH(stream, phase / 2) {
            double *numbers = w->fluid.buffer + stream * w->fluid.stride + 4096 * item + piece * k;
            if (phase % 2)
                PREFETCH_NEAR(numbers + 4 * piece);
            for (int first = 0; first < piece; first += WIDE)
                store_wide(numbers + first, load_wide(numbers + first) * 0.5 + 1.0);
        }
}
// From gen/loops/fluid/sweep.h
// ---- The sweep: collide and stream ----
//
// Nodes inside particles are swept too. That is cheaper than skipping them, and nothing reads them.

// From gen/loops/fluid/nodes.h
// ---- Where a GPU's sweep finds its populations: one node for each thread ----
//
// A pointer for each direction would take as many registers as the populations do.


#if THREAD_PER_NODE

typedef struct {
    real *populations;
    unsigned stride;
    int zero;
    int parts[3][3];  // of the index, for each axis and each step along it
} Streams;

typedef struct {
    int x;
} Piece;

INLINE int count_of(Piece piece) { return 1; }

INLINE Streams node_streams(const World *w, Span span, Piece piece)
{
    const int at[3] = {span.x + piece.x, span.y, span.z};
    Streams streams = {w->fluid.populations, (unsigned)w->fluid.stride,
                       (int)(w->fluid.stride >> 62)};
    UNROLL EACH(axis, 3) UNROLL EACH(k, 3) streams.parts[axis][k] =
        (int)w->grid.index_parts[axis][at[axis] + 1 - k];
    return streams;
}

INLINE real *place_of(const Streams *streams, int i, const int phase)
{
    return streams->populations + (phase ? OPPOSITE[i] : i) * (i64)streams->stride
           + (streams->parts[0][1 + phase * CX[i]] + streams->parts[1][1 + phase * CY[i]]
              + streams->parts[2][1 + phase * CZ[i]]);
}

// The compiler cannot know that this changes nothing. So it finds the addresses, and what
// follows from `words`, again for the stores, and does not keep them in registers.
INLINE void free_registers(Streams *streams, wholes *words)
{
    streams->stride ^= streams->zero;
    UNROLL EACH(axis, 3) UNROLL EACH(k, 3) streams->parts[axis][k] ^= streams->zero;
    UNROLL EACH(k, words ? 4 : 0) words[k] ^= streams->zero;
}

INLINE lanes load_piece(const Streams *streams, Piece piece, int i, const int phase)
{
    return *place_of(streams, i, phase);
}

INLINE void store_piece(const Streams *streams, Piece piece, int i, const int phase, lanes f)
{
    *place_of(streams, i, phase) = f;
}

#endif
// From gen/loops/fluid/pieces.h
// ---- Where a CPU's sweep finds its populations: along a span, a vector at a time ----


#if !THREAD_PER_NODE

typedef struct {
    real *start[Q];
    i64 before, beyond;  // the nodes beside either end, which lie elsewhere in a row that wraps
} Streams;

// A vector's worth of a span's nodes, from x on. Only those at its ends can be short, or wrap.
typedef struct {
    i64 x;
    int count, wraps_left, wraps_right;
    int is_whole;  // known when compiling: masks, which are slow on AMD, are then used only to wrap
} Piece;

INLINE Piece whole_piece(i64 x, int wraps_left, int wraps_right)
{
    const Piece piece = {x, LANES, wraps_left, wraps_right, 1};
    return piece;
}

INLINE int count_of(Piece piece) { return piece.count; }

INLINE Streams span_streams(const World *w, Span span, const int phase)
{
    const Frame frame = box_frame(w);
    const i64 start = frame.x[span.x];
    Streams streams;
    UNROLL EACH(i, Q) streams.start[i] = slots(w, i, phase) + start
                                         + frame.y[span.y - phase * CY[i]]
                                         + frame.z[span.z - phase * CZ[i]];
    streams.before = frame.x[span.x - 1] - start;
    streams.beyond = frame.x[span.x + span.length] - start;
    return streams;
}

// Where a piece has one population: its lanes from `begin` up to `end` lie side by side at `row`.
// The lane below those, or above them, has wrapped to `wrapped`.
typedef struct {
    real *row, *wrapped;
    int begin, end, is_plain;
} Place;

INLINE Place place_of(const Streams *streams, Piece piece, int i, const int phase)
{
    real *start = streams->start[i];
    const int shift = -phase * CX[i];
    const int left = shift < 0 && piece.wraps_left, right = shift > 0 && piece.wraps_right;
    const int end = piece.count - right;
    const Place place = {start + piece.x + shift,
                         start + (shift < 0 ? streams->before : streams->beyond - end), left, end,
                         piece.is_whole && !left && !right};
    return place;
}

INLINE void free_registers(Streams *streams, wholes *words) {}

INLINE lanes load_piece(const Streams *streams, Piece piece, int i, const int phase)
{
    const Place at = place_of(streams, piece, i, phase);
    if (at.is_plain)
        return load_all(at.row);
    const lanes zeros = {0}, f = load_some(zeros, at.row, at.begin, at.end);
    if (at.begin)
        return load_some(f, at.wrapped, 0, 1);
    return at.end < piece.count ? load_some(f, at.wrapped, at.end, piece.count) : f;
}

INLINE void store_piece(const Streams *streams, Piece piece, int i, const int phase, lanes f)
{
    const Place at = place_of(streams, piece, i, phase);
    if (at.is_plain)
        store_all(at.row, f);
    else
        store_some(at.row, f, at.begin, at.end);
    if (at.begin)
        store_some(at.wrapped, f, 0, 1);
    if (at.end < piece.count)
        store_some(at.wrapped, f, at.end, piece.count);
    // In one burst, or ahead of the loads, the prefetches would hold up the arithmetic.
    PREFETCH_NEAR(streams->start[i] + piece.x + PREFETCH_AHEAD);
}

#endif

INLINE Collision collision_along(const World *w, Span span, int steps_ahead)
{
    const Status *status = w->status;
    Collision by = {(real)status->even_rate,
                    (real)status->odd_rate,
                    (real)w->fluid.viscosity,
                    (real)w->fluid.magic,
                    {(real)status->force[0], (real)status->force[1], (real)status->force[2]},
                    {0},
                    w,
                    span,
                    (u64)status->step + steps_ahead,
                    node_index(box_frame(w), span.x, span.y, span.z)};
    before_span(w, by.sizes);
    return by;
}

// c·v, without the products with zero, which a compiler may not drop.
INLINE lanes along_direction(int i, const lanes *v)
{
    const int c[3] = {CX[i], CY[i], CZ[i]}, first = c[0] ? 0 : c[1] ? 1 : 2;
    lanes sum = (real)c[first] * v[first];
    UNROLL EACH(k, 3) if (k > first && c[k]) sum += (real)c[k] * v[k];
    return sum;
}

// Each pair is stored as soon as it is known, since AVX2 has too few registers for a whole node.
INLINE void sweep_piece(const Collision *by, Streams *streams, Piece piece, const int phase)
{
    const rate none = {0};
    rate rates[2] = {by->even_rate - none, by->odd_rate - none};
    lanes f[Q], u[3], source[3], isotropic, rest, after[2];
    Gain gain;
    before_collision(by, by->span.x + piece.x, &gain);
    UNROLL EACH(i, Q) f[i] = load_piece(streams, piece, i, phase);
    const i64 node = by->first + piece.x;
    at_rates(by, node, count_of(piece), f, rates);
    const rate even_rate = rates[0], odd_rate = rates[1];
    start_collision(f, even_rate, odd_rate, by->force, u, source, &isotropic, &rest);
    at_velocity(by, node, count_of(piece), u);
#if !IN_PAIRS
    const lanes zeros[2] = {0};
    lanes collided[Q];
    collide(f, by->viscosity, by->magic, by->force, collided);
    rest = collided[0], isotropic = source[0] = source[1] = source[2] = zeros[0];
#endif
    if (USES_before_collision) {
        UNROLL EACH(k, 3) source[k] += gain.source[k];
        isotropic += gain.isotropic, rest += gain.rest;
    }
    free_registers(streams, USES_before_collision ? gain.words : 0);
    store_piece(streams, piece, 0, phase, rest);
    UNROLL for (int i = 1; i < Q; i += 2)
    {
#if IN_PAIRS
        collide_pair(f + i, along_direction(i, u), along_direction(i, source), isotropic,
                     (real)WEIGHT[i], even_rate, odd_rate, after);
#else
        // The pair of an empty node has just the gain.
        collide_pair(zeros, zeros[0], along_direction(i, source), isotropic, (real)WEIGHT[i],
                     even_rate, odd_rate, after);
        UNROLL EACH(k, 2) after[k] =
            USES_before_collision ? after[k] + collided[i + k] : collided[i + k];
#endif
        after_pair(by, &gain, i, after);
        store_piece(streams, piece, i, phase, after[1]);
        store_piece(streams, piece, i + 1, phase, after[0]);
    }
}

#if THREAD_PER_NODE

INLINE void sweep_item_in(const World *w, i64 item, int steps_ahead, const int phase)
{
    const Span span = w->fluid.spans[item / w->grid.block_size[0]];
    const Piece piece = {(int)(item % w->grid.block_size[0])};
    if (piece.x >= span.length)
        return;
    const Collision by = collision_along(w, span, steps_ahead);
    Streams streams = node_streams(w, span, piece);
    sweep_piece(&by, &streams, piece, phase);
}

#else

// Each call of sweep_piece is a copy, which the compiler rids of the other cases.
INLINE void sweep_item_in(const World *w, i64 item, int steps_ahead, const int phase)
{
    const Span span = w->fluid.spans[item];
    const Collision by = collision_along(w, span, steps_ahead);
    Streams streams = span_streams(w, span, phase);
    const int wraps_left = phase && streams.before != -1;
    const int wraps_right = phase && streams.beyond != span.length;
    const int is_short = span.length <= LANES;
    i64 x = 0;
    if (!is_short) {
        for (x += wraps_left * LANES; x + LANES + wraps_right <= span.length; x += LANES)
            sweep_piece(&by, &streams, whole_piece(x, 0, 0), phase);
        if (wraps_right && x + LANES == span.length) {
            sweep_piece(&by, &streams, whole_piece(x, 0, 1), phase);
            x = span.length;
        }
    }
    const Piece remainder = {x, (int)(span.length - x), wraps_left && is_short, wraps_right, 0};
    if (remainder.count > 0)
        sweep_piece(&by, &streams, remainder, phase);
    // The first piece comes last, when the far end that it wraps to is in the cache.
    if (wraps_left && !is_short)
        sweep_piece(&by, &streams, whole_piece(0, 1, 0), phase);
}

#endif

// An item is a span on a CPU, and one node of a span on a GPU.
#if THREAD_PER_NODE
INLINE
#else
APART
#endif
void sweep_one(const World *w, i64 item, int steps_ahead, int phase)
{
    if (phase ^ steps_ahead)
        sweep_item_in(w, item, steps_ahead, 1);
    else
        sweep_item_in(w, item, steps_ahead, 0);
}

SWEEP_KERNEL(sweep) { sweep_one(w, item, 0, phase); }

// In a leap, the rows far from any body are swept a second time while they are in the cache.
KERNEL(sweep_tiles)
{
    for (int k = w->fluid.tiles[item]; !THREAD_PER_NODE && k < w->fluid.tiles[item + 1]; k++)
        sweep_one(w, w->fluid.visits[k] / 2, w->fluid.visits[k] % 2, phase);
}
// From gen/loops/bodies/covering.h
// ---- Nodes that a particle covers or leaves ----

// From gen/loops/bodies/slip.h
// ---- A particle's slip, for its links, its refill and its contacts ----
//
// With SLIP_DEGREE 0, it is that of physics/slip.py alone. Otherwise B1 and B2 join the series of
// physics/strokes.py. With a TABLE_DEGREE, a body may also have a slip without symmetry: each of
// its components is a polynomial in the body's own axes, on the unit sphere that the body is
// stretched from. Its coefficients are [component][power of x, which is 0 or 1][of y][of z].

// From gen/loops/bodies/shape.h
// ---- A particle's shape ----
//
// The loops know a particle's shape only through these, which each shape's file defines. Vectors
// count from the particle's centre.
//
//   form_of(surface)                   the shape as it lies now: a Form
//   bounding_radius, least_radius      how far it reaches at most, and at least
//   covered_row(form, corner, y, z)    the run of nodes that it covers in a row
//   chord(form, r, c, &middle)         where a line crosses it
//   outward(form, r, normal)           the unit normal near r
//   support(form, normal)              how far it reaches in a direction
//   into_sphere, out_of_sphere         to and from the space in which it is a sphere
//   spin_tensor(body, tensor)          its inertia for turning
//
// bodies/slip.h adds where a link cuts it, and motion/contacts.h its gap to a neighbour.

// From gen/loops/bodies/sphere.h
// ---- The sphere, as a shape ----


#if !SPHEROIDS

typedef struct {
    double radius;
} Form;

INLINE Form form_of(const Surface *surface)
{
    const Form form = {surface->radius};
    return form;
}

INLINE double bounding_radius(const Surface *surface) { return surface->radius; }
INLINE double least_radius(Form form) { return form.radius; }
INLINE double support(Form form, const double *normal) { return form.radius; }
INLINE void into_sphere(Form form, double *r) {}

INLINE double out_of_sphere(Form form, double distance, const double *direction, double *normal)
{
    EACH(axis, 3) normal[axis] = direction[axis];
    return distance - form.radius;
}

// `corner` is where the node (0, 0, 0) lies from the centre. A row that misses the sphere is {0,
// 0}.
INLINE Row covered_row(Form form, const double *corner, int y, int z)
{
    const double r[3] = {corner[0], y + corner[1], z + corner[2]};
    const double half_squared = form.radius * form.radius - (r[1] * r[1] + r[2] * r[2]);
    const int crosses = half_squared > 0;
    const double half = sqrt(fabs(half_squared));
    const int begin = (int)floor(-half - r[0]) + 1, end = (int)ceil(half - r[0]);
    const Row row = {(i16)(crosses * begin), (i16)(crosses * end)};
    return row;
}

// The line r + t c is inside for t around `middle`. Returns the square of half that range.
INLINE double chord(Form form, const double *r, const double *c, double *middle)
{
    double half_squared;
    sphere_chord(r, c, dot(c, c) > 1 ? 0.5 : 1, form.radius, middle, &half_squared);
    return half_squared;
}

INLINE void outward(Form form, const double *r, double *normal)
{
    EACH(axis, 3) normal[axis] = r[axis] / sqrt(dot(r, r));
}

INLINE void spin_tensor(const Body *body, double *tensor)
{
    EACH(k, 9) tensor[k] = k % 4 ? 0 : body->inertia[3];
}

#endif
// From gen/loops/bodies/spheroid.h
// ---- The spheroid, as a shape. In a run that has one, spheres are spheroids of aspect 1. ----


#if SPHEROIDS

typedef struct {
    double radius, aspect, k, e[3];
} Form;

INLINE Form form_of(const Surface *surface)
{
    const double *e = surface->axis;
    const Form form = {surface->radius,
                       surface->aspect,
                       1 - 1 / (surface->aspect * surface->aspect),
                       {e[0], e[1], e[2]}};
    return form;
}

INLINE double bounding_radius(const Surface *surface)
{
    return surface->radius * fmax(1.0, surface->aspect);
}
INLINE double least_radius(Form form) { return form.radius * fmin(1.0, form.aspect); }

INLINE double support_point(Form form, const double *normal, double *point)
{
    double reach;
    spheroid_support(normal, form.e, form.radius, form.aspect, &reach, point);
    return reach;
}

INLINE double support(Form form, const double *normal)
{
    double point[3];
    return support_point(form, normal, point);
}

INLINE void into_sphere(Form form, double *r) { spheroid_shrink(r, form.e, form.aspect, r); }

// From a point's distance and direction in that space: the normal towards it, and its gap.
INLINE double out_of_sphere(Form form, double distance, const double *direction, double *normal)
{
    EACH(axis, 3) normal[axis] = direction[axis];
    into_sphere(form, normal);
    const double length = sqrt(dot(normal, normal));
    EACH(axis, 3) normal[axis] /= length;
    return (distance - form.radius) / length;
}

INLINE double chord(Form form, const double *r, const double *c, double *middle)
{
    double half_squared;
    spheroid_chord(r, c, form.e, form.k, form.radius, middle, &half_squared);
    return half_squared;
}

INLINE Row covered_row(Form form, const double *corner, int y, int z)
{
    const double r[3] = {corner[0], y + corner[1], z + corner[2]}, along[3] = {1, 0, 0};
    double middle;
    const double half_squared = chord(form, r, along, &middle);
    Row row = {0, 0};
    if (half_squared > 0) {
        row.begin = (i16)(floor(middle - sqrt(half_squared)) + 1);
        row.end = (i16)ceil(middle + sqrt(half_squared));
    }
    return row;
}

INLINE void outward(Form form, const double *r, double *normal)
{
    spheroid_normal(r, form.e, form.k, normal);
}

INLINE void spin_tensor(const Body *body, double *tensor)
{
    spin_inertia(body->inertia + 3, body->surface.direction, tensor);
}

#endif
// From gen/loops/links/axes.h
// ---- The axes in which a bundle's links lie along z ----


// A bundle's own axes, and in them the place of the node (0, 0, 0) from the body's centre.
typedef struct {
    const double *rows;
    real corner[3], length;
} Axes;

INLINE void into_axes(const double *rows, const double *vector, double *turned)
{
    UNROLL EACH(k, 3) turned[k] = dot(rows + 3 * k, vector);
}

INLINE void into_link_axes(const double *rows, const double *vector, real *turned)
{
    UNROLL EACH(k, 3) turned[k] = (real)dot(rows + 3 * k, vector);
}

INLINE Axes bundle_axes(const World *w, const Bundle *bundle)
{
    Axes axes = {LINK_AXES[bundle->direction], {0}, (real)LENGTH[bundle->direction]};
    double corner[3];
    from_centre(&w->bodies[bundle->body].surface, 0, 0, 0, corner);
    into_link_axes(axes.rows, corner, axes.corner);
    return axes;
}

INLINE void read_places(const LinkGroup *links, int first, Axes axes, strip *r)
{
    const strip x = strip_of_bytes(links->x + first), y = strip_of_bytes(links->y + first);
    const strip z = strip_of_bytes(links->z + first);
    UNROLL EACH(k, 3)
    {
        const double *row = axes.rows + 3 * k;
        r[k] = axes.corner[k] + (real)row[0] * x + (real)row[1] * y + (real)row[2] * z;
    }
}

#define TERMS (SLIP_DEGREE ? SLIP_DEGREE : 1)
#define POWERS (TABLE_DEGREE + 1)
#define TABLE_SIZE (2 * POWERS * POWERS)
#define TERM(i, j, k) (((i) * POWERS + (j)) * POWERS + (k))

#if TABLE_DEGREE < 8
#define UNROLL_TABLE UNROLL_ON_CPU
#else
#define UNROLL_TABLE ROLLED
#endif

// Horner's scheme, for one point and for a vector of them.
#define DEFINE_SERIES(number, scalar) \
    INLINE number series_of_##number(const scalar *powers, number zeta) \
    { \
        const number zero = {0}; \
        number sum = powers[TERMS - 1] - zero; \
        UNROLL for (int k = TERMS - 2; k >= 0; k--) sum = sum * zeta + powers[k]; \
        return sum; \
    }

#define DEFINE_TABLE(name, number, scalar, coefficient) \
    INLINE number name(const coefficient *terms, const number *u) \
    { \
        const number zero = {0}; \
        number sums[2] = {zero, zero}; \
        UNROLL EACH(i, 2) UNROLL_TABLE for (int j = TABLE_DEGREE - i; j >= 0; j--) \
        { \
            const int last = TABLE_DEGREE - i - j; \
            number inner = (scalar)terms[TERM(i, j, last)] - zero; \
            UNROLL_TABLE for (int k = last - 1; k >= 0; k--) inner = \
                inner * u[2] + (scalar)terms[TERM(i, j, k)]; \
            sums[i] = last ? sums[i] * u[1] + inner : inner; \
        } \
        return sums[0] + u[0] * sums[1]; \
    }

DEFINE_SERIES(double, double)
DEFINE_SERIES(strip, real)
DEFINE_TABLE(table_of_double, double, double, double)
DEFINE_TABLE(table_of_strip, strip, real, real)
DEFINE_TABLE(table_on_ring, strip, real, double)

INLINE double aspect_of(const Surface *surface) { return SPHEROIDS ? surface->aspect : 1; }
INLINE int has_table(const Surface *surface) { return TABLE_DEGREE && surface->table; }

INLINE const double *table_of(const World *w, const Surface *surface)
{
    if (surface->table < 0)
        return w->shapes.live_tables + 3 * TABLE_SIZE * surface->carrier;
    return w->shapes.slip_tables + 3 * TABLE_SIZE * (surface->table - 1);
}

// The coefficients of Σ amplitude g(ζ), for the mean over a patch of area `spread`.
INLINE void series_powers(const double *amplitudes, double spread, double *powers)
{
    UNROLL EACH(k, TERMS) powers[k] = 0;
    UNROLL EACH(mode, TERMS)
    {
        double share = 1;
        if (spread)
            patch_share(mode + 1, spread, &share);
        UNROLL for (int k = mode % 2; k <= mode; k += 2) powers[k] +=
            share * amplitudes[mode] * MODE_POWERS[mode][k];
    }
}

INLINE void added_modes(const Surface *surface, double *amplitudes)
{
    UNROLL EACH(k, MODES) amplitudes[k] = k < 2 ? 0 : surface->slip[k];
}

// Adds the table's slip at the point of the surface that lies towards r.
APART void add_table_slip(const World *w, const Surface *surface, const double *r, double share,
                          double *slip)
{
    double rows[9], unit[3];
    body_axes(surface->orientation, rows);
    into_axes(rows, r, unit);
    unit[0] /= aspect_of(surface);
    const double length = sqrt(dot(unit, unit));
    EACH(k, 3) unit[k] /= length;
    for (int k = 0; k < 3; k++) {
        const double part = share * surface->throttle
                            * table_of_double(table_of(w, surface) + TABLE_SIZE * k, unit);
        EACH(axis, 3) slip[axis] += part * rows[3 * k + axis];
    }
}

INLINE double zeta_towards(const Surface *surface, const double *r)
{
    const double aspect = aspect_of(surface), height = dot(r, surface->axis),
                 shrunk = height / aspect;
    return dot(r, surface->direction) / aspect
           / sqrt(dot(r, r) - height * height + shrunk * shrunk);
}

APART void series_slip(const Surface *surface, const double *r, const double *normal, double spread,
                       double *slip)
{
    const double zeta = zeta_towards(surface, r);
    double polar[TERMS], swirl[TERMS], added[MODES], more[3] = {0, 0, 0};
    series_powers(surface->polar, spread, polar);
    series_powers(surface->swirl, spread, swirl);
    stroke_slip(series_of_double(polar, zeta), series_of_double(swirl, zeta), normal,
                surface->direction, slip);
    added_modes(surface, added);
    if (MODES > 2)
        patch_slip(added, surface->direction, normal, spread, more);
    EACH(axis, 3) slip[axis] += more[axis];
}

// At the point of the surface that lies towards r.
APART void slip_towards(const World *w, const Surface *surface, const double *r, double *slip)
{
    double normal[3];
    outward(form_of(surface), r, normal);
    if (SLIP_DEGREE)
        series_slip(surface, r, normal, 0, slip);
    else
        surface_slip(surface->slip, surface->direction, normal, slip);
    if (has_table(surface))
        add_table_slip(w, surface, r, 1, slip);
}

// The table's slip at six points around r, `distance` away. Returns its divergence from them, and
// adds `share` of their mean to `slip`. All between is in the body's axes.
APART double ring_of_table(const World *w, const Surface *surface, const double *r,
                           const double *normal, double distance, double share, double *slip)
{
    const double *table = table_of(w, surface);
    double rows[9], own[3], up[3], across[6], mean[3] = {0, 0, 0}, divergence = 0;
    body_axes(surface->orientation, rows);
    into_axes(rows, r, own);
    into_axes(rows, normal, up);
    const double hint[3] = {(double)(fabs(up[0]) < 0.9), (double)!(fabs(up[0]) < 0.9), 0};
    tangents_of(up, hint, across);
    ROLLED for (int first = 0; first < 6; first += STRIP)
    {
        strip ring[3], step[3], unit[3], found[3];
        UNROLL EACH(k, 3) UNROLL EACH(lane, STRIP) LANE(ring[k], lane) =
            (real)RING[k][first + lane];
        UNROLL EACH(k, 3)
        {
            step[k] = ring[0] * (real)across[k] + ring[1] * (real)across[3 + k];
            unit[k] = (real)own[k] + (real)distance * step[k];
        }
        unit[0] /= (real)aspect_of(surface);
        const strip inverse =
            1 / strip_root(unit[0] * unit[0] + unit[1] * unit[1] + unit[2] * unit[2]);
        UNROLL EACH(k, 3) unit[k] *= inverse;
        UNROLL_TABLE EACH(k, 3) found[k] = ring[2] * table_on_ring(table + TABLE_SIZE * k, unit);
        divergence += add_strip(found[0] * step[0] + found[1] * step[1] + found[2] * step[2]);
        UNROLL EACH(k, 3) mean[k] += add_strip(found[k]);
    }
    EACH(k, 3)
        EACH(axis, 3) slip[axis] += share / 6 * surface->throttle * mean[k] * rows[3 * k + axis];
    return surface->throttle * divergence / (3 * distance);
}

// At the contact point r. `bend` is the sum of the principal curvatures there.
APART double stroke_divergence_at(const World *w, const Surface *surface, const double *r,
                                  const double *normal, double bend)
{
    const double zeta = zeta_towards(surface, r);
    double polar[TERMS], slopes[TERMS], added[MODES], divergence, more = 0, unused[3] = {0, 0, 0};
    series_powers(surface->polar, 0, polar);
    UNROLL EACH(k, TERMS) slopes[k] = k + 1 < TERMS ? (k + 1) * polar[(k + 1) % TERMS] : 0;
    stroke_divergence(series_of_double(polar, zeta),
                      series_of_double(slopes, zeta) / (aspect_of(surface) * surface->radius),
                      dot(normal, surface->direction), bend, &divergence);
    added_modes(surface, added);
    if (MODES > 2)
        slip_divergence(added, surface->direction, normal, &more);
    if (has_table(surface))
        divergence +=
            ring_of_table(w, surface, r, normal, TABLE_PROBE * surface->radius, 0, unused);
    return divergence + more * bend / 2;
}

// The mean over a patch around r, whose area on the unit sphere is `spread`.
APART void stroke_patch_at(const World *w, const Surface *surface, const double *r,
                           const double *normal, double spread, double *slip)
{
    series_slip(surface, r, normal, spread, slip);
    if (has_table(surface))
        ring_of_table(w, surface, r, normal, 2 * sqrt(spread) * surface->radius + 1e-9, 1, slip);
}

// The particle takes or pays the node's momentum, and its ledger takes or pays the excess density.
INLINE void trade_node(const World *w, const Outline *outline, Change change, i64 node,
                       const double *f, int phase)
{
    const Body *body = w->bodies + outline->body;
    Totals *totals = w->solve.totals + outline->body;
    const double at_rest[3] = {0, 0, 0};
    double excess, j[3], r[3];
    moments(f, &excess, j);
    from_centre(&body->surface, change.x, change.y, change.z, r);
    node_load(change.kind, j, r, IMPLICIT ? body->motion : at_rest, totals->node_load);
    totals->node_mass += change.kind * excess;
    at_trade(w, outline->body, node, r, change.kind, f, phase);
}

INLINE int is_own_node(const World *w, i64 outline, i64 node)
{
    int is_own = 1;
    at_node(w, outline, node, &is_own);
    return is_own;
}

PARTICLE_KERNEL(cover_nodes)
{
    const Outline *outline = w->shapes.outlines + item;
    const Frame frame = body_frame(w, &w->bodies[outline->body].surface);
    Totals *totals = w->solve.totals + outline->body;
    EACH(k, 6) totals->node_load[k] = 0;
    totals->node_mass = 0;
    EACH(k, outline->change_count) {
        const Change change = w->shapes.changes[outline->changes + k];
        if (change.kind < 0)
            continue;
        const i64 node = node_index(frame, change.x, change.y, change.z);
        if (!is_own_node(w, item, node))
            continue;
        u8 *flag = w->grid.flags + node;
        w->grid.owners[node] = (int)item;
        // A fresh node has come straight from another particle, and holds no fluid.
        if (!(*flag & ~CRAMPED)) {
            double f[Q];
            read_node(w, frame, change.x, change.y, change.z, phase, f);
            trade_node(w, outline, change, node, f, phase);
        }
        *flag = (*flag & ~(FRESH | CRAMPED)) | PARTICLE;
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
        const u8 flag = w->grid.flags[node_index(frame, at.x + CX[i], at.y + CY[i], at.z + CZ[i])];
        alignment[i] = flag & (SOLID | FRESH | BEYOND) ? -3 : dot(c, normal) / sqrt(dot(c, c));
        best = fmax(best, alignment[i]);
        if (!THREAD_PER_NODE && alignment[i] > -2)
            UNROLL EACH(k, Q) PREFETCH_NEAR(
                incoming(w, frame, at.x + CX[i], at.y + CY[i], at.z + CZ[i], k, phase));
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
        if (IMPLICIT && alignment[i] > best - tie) {
            EACH(k, Q) donor[k] += f[k];
            donors++;
        }
    }
    EACH(k, Q) donor[k] /= greater(donors, 1);
    return total_excess / greater(neighbours, 1);
}

PARTICLE_KERNEL(refill_nodes)
{
    const Outline *outline = w->shapes.outlines + item;
    const Body *body = w->bodies + outline->body;
    const Frame frame = body_frame(w, &body->surface);
    EACH(k, outline->change_count) {
        const Change change = w->shapes.changes[outline->changes + k];
        const i64 node = node_index(frame, change.x, change.y, change.z);
        if (change.kind > 0 || w->grid.flags[node] != FRESH || !is_own_node(w, item, node))
            continue;
        double r[3], normal[3], velocity[3], donor[Q], f[Q];
        from_centre(&body->surface, change.x, change.y, change.z, r);
        outward(form_of(&body->surface), r, normal);
        rigid_velocity(body->motion, r, velocity);
        if (IMPLICIT) {
            double slip[3];
            slip_towards(w, &body->surface, r, slip);
            EACH(axis, 3) velocity[axis] += slip[axis];
        }
        at_refill(w, &body->surface, change, velocity);
        const double excess = survey_neighbours(w, frame, change, normal, phase, donor);
        refill(excess, velocity, w->status->force, donor, f);
        write_node(w, frame, change.x, change.y, change.z, phase, f);
        trade_node(w, outline, change, node, f, phase);
    }
}

INLINE void forget_fresh_nodes(const World *w, const Outline *outline)
{
    if (!outline->change_count)
        return;
    const Frame frame = body_frame(w, &w->bodies[outline->body].surface);
    EACH(k, outline->change_count) {
        const Change change = w->shapes.changes[outline->changes + k];
        u8 *flag = w->grid.flags + node_index(frame, change.x, change.y, change.z);
        if (change.kind < 0 && (*flag & FRESH))
            *flag &= ~FRESH;
    }
}
// From gen/loops/bodies/inside.h
// ---- The flow that output shows inside particles ----

// From gen/loops/bodies/outlines.h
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

INLINE int within(int k, int reach) { return (unsigned)(k + reach) <= 2u * reach; }

INLINE Row *outline_row(const World *w, const Outline *outline, int y, int z)
{
    const i64 reach = outline->reach;
    return w->shapes.rows + outline->rows + (z + reach) * (2 * reach + 1) + y + reach;
}

#define EACH_COVERED(x, y, z, outline) \
    EACH_ROW(y, z, (int)(outline)->reach) \
        for (int x = outline_row(w, outline, y, z)->begin; x < outline_row(w, outline, y, z)->end; \
             x++)

INLINE int covers(const World *w, const Outline *outline, int x, int y, int z)
{
    const int reach = (int)outline->reach;
    if (!within(y, reach) || !within(z, reach))
        return 0;
    const Row row = *outline_row(w, outline, y, z);
    return (x >= row.begin) & (x < row.end);
}

PARTICLE_KERNEL(orient_particles)
{
    Surface *surface = &w->bodies[item].surface;
    heading(surface->orientation, surface->direction);
    if (!dot(surface->axis, surface->axis))
        EACH(k, 3) surface->axis[k] = surface->direction[k];
}

INLINE void add_travel(const World *w, Surface *surface, const double *velocity)
{
    EACH(axis, 3) surface->travel[axis] += w->held.travel_axes[axis] * velocity[axis];
    if (dot(surface->travel, surface->travel) > w->held.travel_limit * w->held.travel_limit)
        SET_SHARED(w->status->stale, 1);
}

// Starts the outlines of new lists, and marks their nodes.
PARTICLE_KERNEL(place_particles)
{
    const Outline *outline = w->shapes.outlines + item;
    Body *body = w->bodies + outline->body;
    const Frame frame = body_frame(w, &body->surface);
    double corner[3];
    from_centre(&body->surface, 0, 0, 0, corner);
    const Form form = form_of(&body->surface);
    body->surface.covered = 0;
    EACH_ROW(y, z, (int)outline->reach) {
        const Row row = covered_row(form, corner, y, z);
        *outline_row(w, outline, y, z) = row;
        body->surface.covered += is_in_box(w, &body->surface, y) * (row.end - row.begin);
        for (int x = row.begin; x < row.end; x++) {
            const i64 node = node_index(frame, x, y, z);
            if (node >= 0) {
                w->grid.flags[node] = (w->grid.flags[node] & ~CRAMPED) | PARTICLE;
                w->grid.owners[node] = (int)item;
            }
        }
    }
}

INLINE void note_change(const World *w, Outline *outline, Frame frame, int x, int y, int z,
                        int kind)
{
    const i64 node = node_index(frame, x, y, z);
    if (node < 0)
        return;
    if (outline->change_count == outline->change_capacity) {
        report(w, w->bodies + outline->body, TOO_FAST, -1);
        return;
    }
    const Change change = {(i16)x, (i16)y, (i16)z, (i16)kind};
    w->shapes.changes[outline->changes + outline->change_count++] = change;
    if (kind < 0)
        w->grid.flags[node] = (w->grid.flags[node] & ~PARTICLE) | FRESH;
}

INLINE int has_shifted(const Outline *outline)
{
    return outline->shift[0] || outline->shift[1] || outline->shift[2];
}

// Renumbers the rows for a cell that has moved by `shift`. Each row is read before it is replaced.
INLINE void shift_outline(const World *w, const Outline *outline, const int *shift)
{
    const int reach = (int)outline->reach, side = 2 * reach + 1;
    const int sense = shift[2] * side + shift[1] < 0 ? -1 : 1;
    EACH_ROW(up_y, up_z, reach) {
        const int y = sense * up_y, z = sense * up_z;
        Row row = {0, 0};
        if (within(y + shift[1], reach) && within(z + shift[2], reach))
            row = *outline_row(w, outline, y + shift[1], z + shift[2]);
        row.begin -= shift[0];
        row.end -= shift[0];
        *outline_row(w, outline, y, z) = row;
    }
}

// Lists the nodes that the particle has entered and left.
INLINE void update_outline(const World *w, Outline *outline, Surface *surface)
{
    const Frame frame = body_frame(w, surface);
    const Form form = form_of(surface);
    double corner[3];
    from_centre(surface, 0, 0, 0, corner);
    // The outermost rows are empty, except for what a shift has left there.
    const int reach = (int)outline->reach - !has_shifted(outline);
    for (int z = -reach; z <= reach; z++) {
        Row *rows = outline_row(w, outline, 0, z);
        for (int y = -reach; y <= reach; y++) {
            const Row old = rows[y], now = covered_row(form, corner, y, z);
            if (old.begin == now.begin && old.end == now.end)
                continue;
            rows[y] = now;
            surface->covered +=
                is_in_box(w, surface, y) * (now.end - now.begin - (old.end - old.begin));
            EACH_OUTSIDE(x, now, old.begin, old.end) note_change(w, outline, frame, x, y, z, 1);
            EACH_OUTSIDE(x, old, now.begin, now.end) note_change(w, outline, frame, x, y, z, -1);
        }
    }
}

INLINE void follow_body(const World *w, Outline *outline, const int *shift)
{
    EACH(axis, 3) outline->shift[axis] = shift[axis];
    outline->change_count = 0;
    if (has_shifted(outline))
        shift_outline(w, outline, shift);
    if (is_renewing(w))
        update_outline(w, outline, &w->bodies[outline->body].surface);
}

INLINE i64 within_block(const World *w, const Surface *surface, int axis, int step)
{
    const i64 cell = surface->cell[axis] + step;
    const i64 inside =
        (w->grid.periodic[axis] ? into_box(w, axis, cell) : cell) - w->grid.block_start[axis];
    return inside < w->grid.block_size[axis] ? inside : -1;
}

// Gives the nodes inside each particle its own velocity.
PARTICLE_KERNEL(export_particle_flow)
{
    const Outline *outline = w->shapes.outlines + item;
    const Body *body = w->bodies + outline->body;
    const int reach = (int)outline->reach;
    for (int z = -reach; z <= reach; z++) {
        const i64 plane = within_block(w, &body->surface, 2, z) + w->grid.block_start[2];
        if (plane < w->fluid.slab[0] || plane >= w->fluid.slab[1])
            continue;
        for (int y = -reach; y <= reach; y++) {
            const Row row = *outline_row(w, outline, y, z);
            const i64 line = within_block(w, &body->surface, 1, y);
            for (int x = row.begin; x < row.end && line >= 0; x++) {
                const i64 column = within_block(w, &body->surface, 0, x);
                const i64 node = ((plane - w->fluid.slab[0]) * w->grid.block_size[1] + line)
                                 * w->grid.block_size[0];
                double r[3];
                from_centre(&body->surface, x, y, z, r);
                if (column >= 0
                    && w->grid.owners[node_index(body_frame(w, &body->surface), x, y, z)] == item)
                    rigid_velocity(body->motion, r,
                                   w->fluid.buffer + FLOW_VALUES * (node + column));
            }
        }
    }
}

// Before the particles are put elsewhere: turns their nodes into fluid that moves as they did.
PARTICLE_KERNEL(release_nodes)
{
    const Outline *outline = w->shapes.outlines + item;
    const Body *body = w->bodies + outline->body;
    const Frame frame = body_frame(w, &body->surface);
    EACH_COVERED(x, y, z, outline)
    {
        const i64 node = node_index(frame, x, y, z);
        if (node < 0 || w->grid.flags[node] & (GHOST | FIXED) || w->grid.owners[node] != item)
            continue;
        double r[3], velocity[3], f[Q];
        from_centre(&body->surface, x, y, z, r);
        rigid_velocity(body->motion, r, velocity);
        uniform_flow(velocity, w->status->force, f);
        write_node(w, frame, x, y, z, phase, f);
        at_trade(w, outline->body, node, r, -1, f, phase);
        w->grid.flags[node] &= ~PARTICLE;
    }
}
// From gen/loops/bodies/moving.h
// ---- Moving the particles ----


INLINE void turn_body(Body *body, double angle)
{
    const double *spin = body->motion + 3;
    double before[9], after[9];
    spin_tensor(body, before);
    turn(body->surface.orientation, spin, angle, body->surface.orientation);
    heading(body->surface.orientation, body->surface.direction);
    spin_tensor(body, after);
    if (SPHEROIDS)
        gyroscopic(before, after, spin, body->owed + 3);
}

// The items are the active particles, here and below.
PARTICLE_KERNEL(watch_lags)
{
    const Body *body = w->bodies + w->held.active[item];
    const Surface *surface = &body->surface;
    double ahead[6], velocity[3], margin;
    ahead_of_image(w, surface, laps_of(w, surface), ahead);
    velocity_in_box(w, body, velocity);
    EACH(k, 3) ahead[k] += velocity[k], ahead[3 + k] += body->motion[3 + k];
    lag_margin(ahead, bounding_radius(surface) - least_radius(form_of(surface)), &margin);
    if (margin > 0)
        SET_SHARED(w->status->has_strayed, 1);
}

INLINE void renew_surface(Surface *surface, int *shift)
{
    EACH(axis, 3) {
        const double moved = surface->fraction[axis] + surface->ahead[axis], whole = floor(moved);
        surface->fraction[axis] = moved - whole;
        shift[axis] = (int)whole;
        surface->cell[axis] += shift[axis];
        surface->axis[axis] = surface->direction[axis];
    }
    EACH(k, 6) surface->ahead[k] = 0;
}

PARTICLE_KERNEL(move_particles)
{
    Body *body = w->bodies + w->held.active[item];
    if (!HAS_IMAGES && item + 2 < w->shapes.outline_count) {
        const Outline *next = w->shapes.outlines + item + 1;
        PREFETCH(next + 2);
        PREFETCH_ALL(w->bodies + next->body, 1);
        if (is_renewing(w))
            prefetch_between(w->shapes.rows + next->rows, w->shapes.rows + next[1].rows);
    }
    const double *spin = body->motion + 3, angle = sqrt(dot(spin, spin));
    int shift[3] = {0, 0, 0};
    double in_box[3];
    velocity_in_box(w, body, in_box);
    // A particle that has blown up stays put, which keeps every index in range.
    if (!body->trouble) {
        double displacement[6];
        EACH(k, 6) displacement[k] = body->motion[k];
        at_move(w, body, displacement);
        EACH(k, 6) body->surface.ahead[k] += displacement[k];
        add_travel(w, &body->surface, in_box);
        if (angle > 0)
            turn_body(body, angle);
        if (is_renewing(w))
            renew_surface(&body->surface, shift);
    }
    if (!HAS_IMAGES && item < w->shapes.outline_count)
        follow_body(w, w->shapes.outlines + item, shift);
}
// From gen/loops/links/closing.h
// ---- What the links give to their body, and return to the fluid ----

// From gen/loops/links/ahead.h
// ---- Prefetching for the links ----
//
// Links touch memory in no order that the hardware can guess. So a bundle prefetches, during its
// own arithmetic, the populations of the next one and the groups of the one after that. A core can
// wait for only a few cache lines at once, so the requests are spread evenly over the work.
// Of other bundles this reads only places and counts, which no kernel that looks ahead changes.

// From gen/loops/links/bundles.h
// ---- Bundles: the links of one body in one direction ----
//
// A link is the pair of a fluid node x and a solid node x + c. Links are stored in groups, so that
// a vector's worth lies side by side. The spare links of a bundle's last group are closed.


INLINE int is_solid_body(const World *w, i64 body)
{
    return !HAS_IMAGES && (!PARTICLES || body >= w->held.particle_count);
}

INLINE int group_count(const Bundle *bundle) { return (bundle->count + GROUP - 1) / GROUP; }

INLINE i8 group_bit(int group) { return (i8)(1 << group % 8); }

INLINE i64 bundle_count(const World *w)
{
    return w->links.solid_bundles[w->held.solid_count] + w->shapes.outline_count * (Q - 1);
}

INLINE i64 particles_bundle(const World *w, i64 outline, int direction)
{
    return w->shapes.outlines[outline].bundles[direction];
}

// The solids' bundles, then the particles' with those of a particle side by side.
INLINE Bundle *bundle_by_body(const World *w, i64 item)
{
    const i64 k = item - w->links.solid_bundles[w->held.solid_count];
    return w->links.bundles
           + (k < 0 ? item : particles_bundle(w, k / (Q - 1), 1 + (int)(k % (Q - 1))));
}

// Where in a Wrap's `nodes` the indices of x + steps c start.
INLINE int column_of(int steps) { return GROUP * (steps - FIRST_ALONG); }

// Until a step finds the slopes, their memory holds the populations that links in thin gaps keep.
INLINE real *lagged_of(LinkGroup *links) { return links->slope; }
// From gen/loops/links/lines.h
// ---- The populations along a bundle's links ----


typedef struct {
    LinkGroup *groups;
    const Wrap *wraps;  // null if the bundle has none
    real *out, *back;   // the two arrays of populations that the links use
    i64 step;
    int phase, group_count, has_runs, interpolates;
} Line;

INLINE Line bundle_line(const World *w, const Bundle *bundle, int phase)
{
    const int i = bundle->direction;
    const Line line = {w->links.link_groups + bundle->first,
                       bundle->has_wrap ? w->links.wraps + bundle->first : 0,
                       slots(w, OPPOSITE[i], phase),
                       slots(w, i, phase),
                       bundle->step,
                       phase,
                       group_count(bundle),
                       !bundle->has_wrap && is_solid_body(w, bundle->body),
                       INTERPOLATED && bundle->seal != SEAL_NEEDLESS};
    return line;
}

// With shift_along added, these are the indices of a group's nodes x + steps c.
INLINE const int *nodes_along(Line line, int group, int steps)
{
    return line.wraps ? line.wraps[group].nodes + column_of(steps) : line.groups[group].nodes;
}

INLINE i64 shift_along(Line line, int steps) { return line.wraps ? 0 : steps * line.step; }

// Whether a group's nodes follow each other in memory, as they do along a wall. A solid's links are
// in the order of their nodes, and its spare ones repeat the last.
INLINE int is_run(Line line, int group)
{
    const int *nodes = line.groups[group].nodes;
    return !THREAD_PER_NODE && line.has_runs && nodes[GROUP - 1] - nodes[0] == GROUP - 1
           && nodes[GROUP - 1] != nodes[GROUP - 2];
}

// One population for each link of a group, at values[nodes[lane]].
typedef struct {
    real *values;
    const int *nodes;
} Column;

INLINE Column column(Line line, real *values, int group, int steps)
{
    const Column found = {values + shift_along(line, steps), nodes_along(line, group, steps)};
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

// The populations that the rule reads: f_i of x, x - c and x - 2c, then f_ī of x and x - c.
#define SENT 5

INLINE Column sent_column(Line line, int group, int n)
{
    return n < 3 ? sent_out(line, group, -n) : sent_back(line, group, 3 - n);
}

INLINE real *at(Column column, int lane) { return column.values + column.nodes[lane]; }

#define EACH_VECTOR(first) for (int first = 0; first < GROUP; first += STRIP)

// On a GPU, each thread of the team takes one link.
#if THREAD_PER_NODE
#define EACH_LINK_VECTOR(group, first, line) \
    for (int k_ = TEAM_MEMBER, group, first; \
         group = k_ / GROUP, first = k_ % GROUP, group < (line).group_count; k_ += TEAM_SIZE)
#else
#define EACH_LINK_VECTOR(group, first, line) \
    EACH(group, (line).group_count) \
        EACH_VECTOR(first)
#endif

INLINE strip read_sent(Line line, int group, int first, int n)
{
    const Column column = sent_column(line, group, n);
    return is_run(line, group) ? load_strip(at(column, first))
                               : gather_strip(column.values, column.nodes + first);
}

INLINE strip viscosity_at(const World *w, const LinkGroup *links, int first)
{
    const strip zeros = {0};
    strip viscosity = (real)w->fluid.viscosity - zeros;
    at_link_nodes(w, links->nodes + first, &viscosity);
    return viscosity;
}

typedef struct {
    const real *sent[SENT], *returned;  // as if there were no wrap, which is wrong for few links
    const LinkGroup *next, *later;
    int next_count, later_count;
} Ahead;

INLINE const Bundle *bundle_ahead(const World *w, i64 item, int distance)
{
    const i64 last = bundle_count(w) - 1;
    return w->links.bundles + (item + distance < last ? item + distance : last);
}

INLINE Ahead look_ahead(const World *w, i64 item, int phase)
{
    const Bundle *later = bundle_ahead(w, item, 2);
    Line next = bundle_line(w, bundle_ahead(w, item, 1), phase);
    next.wraps = 0;
    Ahead ahead = {{0},
                   sent_back(next, 0, 1).values,
                   next.groups,
                   w->links.link_groups + later->first,
                   next.group_count,
                   group_count(later)};
    UNROLL EACH(n, SENT) ahead.sent[n] = sent_column(next, 0, n).values;

    PREFETCH(bundle_ahead(w, item, 6));
    PREFETCH_ALL(w->bodies[later->body].surface.fraction, 3);
    if (later->has_wrap)
        EACH(group, ahead.later_count) {
            PREFETCH(w->links.wraps[later->first + group].nodes + column_of(-2));
            PREFETCH(w->links.wraps[later->first + group].nodes + column_of(0));
        }
    return ahead;
}

INLINE int groups_ahead(Ahead ahead) { return greater(ahead.next_count, ahead.later_count); }

// An eighth of what a vector of links reads in reflect_links.
INLINE void prefetch_sent(Ahead ahead, int group, int first, int eighth)
{
    if (eighth * STRIP % 8)
        return;
    const int lane = first + eighth * STRIP / 8;
    if (lane % 2 == 0)
        PREFETCH((const char *)(ahead.later + group) + lane * sizeof(LinkGroup) / GROUP);
    const i64 node = ahead.next[lesser(group, greater(ahead.next_count - 1, 0))].nodes[lane];
    UNROLL EACH(n, SENT) PREFETCH(ahead.sent[n] + node);
}

// What a group reads and writes in close_links.
INLINE void prefetch_returned(Ahead ahead, int group)
{
    if (group < ahead.later_count)
        UNROLL for (int k = 0; k < (int)sizeof(LinkGroup); k += CACHE_LINE)
            PREFETCH((const char *)(ahead.later + group) + k);
    if (group < ahead.next_count)
        UNROLL EACH(lane, GROUP) PREFETCH_NEAR(ahead.returned + ahead.next[group].nodes[lane]);
}

APART void add_bundle(const World *w, i64 bundle, int i, int is_shared, Totals *totals)
{
    const BundleSums *sums = w->links.bundle_sums + bundle;
    const double c[3] = {(double)CX[i], (double)CY[i], (double)CZ[i]};
    double ignored = 0, flow[FLOW_SUMS];
    EACH(k, FLOW_SUMS) flow[k] = sums->flow[k];
    at_bundle(w, i, sums->shape, flow);
    sum_bundle(sums->shape, flow, c, LINK_AXES[i], is_shared * WEIGHT[i], totals->load,
               totals->drag, totals->spread, totals->swept, &totals->weight,
               is_shared ? &totals->created : &ignored);
}

// Adds up a body's bundles, always in the same order. The items are the solids, then the outlines.
TEAM_KERNEL(total_links)
{
    const i64 outline = item - w->held.solid_count;
    Totals *stored =
        w->solve.totals
        + (outline < 0 ? w->held.particle_count + item : w->shapes.outlines[outline].body);
    Totals totals = {{0}};
    if (!PARTICLES || outline < 0) {
        for (i64 bundle = w->links.solid_bundles[item] + TEAM_MEMBER;
             bundle < w->links.solid_bundles[item + 1]; bundle += TEAM_SIZE)
            add_bundle(w, bundle, w->links.bundles[bundle].direction,
                       w->links.bundles[bundle].seal == SEAL_BODY, &totals);
    } else {
        if (outline + 1 < w->shapes.outline_count) {
            PREFETCH_ALL(w->shapes.outlines + outline + 2, 1);
            PREFETCH_ALL(w->solve.totals + w->shapes.outlines[outline + 1].body, 1);
            for (int i = 1; i < Q; i += 2)
                PREFETCH_ALL(w->links.bundle_sums + particles_bundle(w, outline + 1, i), 2);
        }
        EACH_SHARED(k, Q - 1) add_bundle(w, particles_bundle(w, outline, k + 1), k + 1, 1, &totals);
    }
    team_sums((double *)&totals, (int)(totals.node_load - (double *)&totals));
    if (TEAM_MEMBER)
        return;
    if (PARTICLES && outline >= 0)
        forget_fresh_nodes(w, w->shapes.outlines + outline);
    EACH(k, 6) totals.node_load[k] = stored->node_load[k];
    totals.node_mass = stored->node_mass;
    *stored = totals;
}

// Once the bodies' motion is known: writes what each link returns to the fluid.
TEAM_KERNEL(close_links)
{
    const Bundle *bundle = w->links.bundles + item;
    const Line line = bundle_line(w, bundle, phase);
    const Ahead ahead = look_ahead(w, item, phase);
    PREFETCH(w->solve.trials + 2 * bundle_ahead(w, item, 2)->body);
    const Axes axes = bundle_axes(w, bundle);
    const Trial *wall = w->solve.trials + 2 * bundle->body;
    const real weight = (real)WEIGHT[bundle->direction];
    const real leak = bundle->seal == SEAL_BODY ? (real)wall->leak : 0;
    real motion[6];
    EACH(half, 2) into_link_axes(axes.rows, wall->motion + 3 * half, motion + 3 * half);
    EACH_LINK_VECTOR(group, first, line) {
        LinkGroup *links = line.groups + group;
        strip r[3], f;
        if (!first)
            prefetch_returned(ahead, group);
        read_places(links, first, axes, r);
        finish_link(load_strip(links->value + first), load_strip(links->slope + first), r,
                    axes.length, motion, weight, leak, &f);
        store_strip(links->value + first, f);
        const Column solid_side = sent_back(line, group, 1);
        UNROLL EACH(lane, STRIP)
        {
            real *value = links->value + first + lane;
            *(real *)either(links->kind[first + lane] != CLOSED, at(solid_side, first + lane),
                            value) = *value;
        }
    }
    for (int group = line.group_count; group < groups_ahead(ahead); group++)
        prefetch_returned(ahead, group);
}
// From gen/loops/links/reflect.h
// ---- The link rule, for a body at rest ----
//
// A link reads only what fluid nodes send, and writes only what its solid node sends. So no link
// depends on another, and they can be done in any order.

// From gen/loops/links/cuts.h
// ---- Where links cut a particle, and its slip there ----


// What a bundle's links need of their particle, in their own axes.
typedef struct {
    real length, radius, slip[MODES], heading[3];
    real axis[3], k, per_height, polar[TERMS], swirl[TERMS];
    real to_unit[9], terms[TABLE_DEGREE && !THREAD_PER_NODE ? TABLE_SIZE : 1];
    const double *table;
    double c[3];  // in the body's axes, times the throttle
    int has_table;
} LinkForm;

INLINE void find_link_form(const World *w, const Surface *surface, Axes axes, LinkForm *form)
{
    form->length = axes.length;
    form->radius = (real)surface->radius;
    UNROLL EACH(k, MODES) form->slip[k] = (real)surface->slip[k];
    into_link_axes(axes.rows, surface->direction, form->heading);
    if (!SLIP_DEGREE)
        return;
    const double aspect = aspect_of(surface);
    double polar[TERMS], swirl[TERMS];
    into_link_axes(axes.rows, surface->axis, form->axis);
    form->k = (real)(1 - 1 / (aspect * aspect));
    form->per_height = (real)(1 / (aspect * surface->radius));
    series_powers(surface->polar, 0, polar);
    series_powers(surface->swirl, 0, swirl);
    UNROLL EACH(k, TERMS) form->polar[k] = (real)polar[k], form->swirl[k] = (real)swirl[k];
    form->has_table = has_table(surface);
    if (!form->has_table)
        return;
    double rows[9], *c = form->c;
    body_axes(surface->orientation, rows);
    EACH(k, 3) {
        into_link_axes(axes.rows, rows + 3 * k, form->to_unit + 3 * k);
        c[k] = surface->throttle * axes.length * form->to_unit[3 * k + 2];
        EACH(axis, 3) form->to_unit[3 * k + axis] *= k ? 1 / form->radius : form->per_height;
    }
    form->table = table_of(w, surface);
    if (THREAD_PER_NODE)  // for one link, it does not pay to combine the components first
        return;
    for (int k = 0; k < TABLE_SIZE; k += WIDE) {
        const double *terms = form->table + lesser(k, TABLE_SIZE - WIDE);
        const wide sum = c[0] * load_wide(terms) + c[1] * load_wide(terms + TABLE_SIZE)
                         + c[2] * load_wide(terms + 2 * TABLE_SIZE);
        UNROLL EACH(lane, WIDE) form->terms[terms - form->table + lane] = (real)LANE(sum, lane);
    }
}

// Where links from r cut the surface, and the slip along them there.
INLINE void cut_links(const LinkForm *form, const strip *r, strip *q, strip *slip)
{
    const real *e = form->heading;
    if (!SLIP_DEGREE) {
        if (IMPLICIT)
            sphere_surface(r, form->length, form->radius, form->slip, e, q, slip);
        else
            sphere_midpoint(r, form->length, form->radius, form->slip, e, q, slip);
        return;
    }
    strip point[3], n[3], unit[3];
    if (IMPLICIT && !SPHEROIDS)
        sphere_point(r, form->length, form->radius, q, point, n);
    else if (IMPLICIT)
        spheroid_surface(r, form->length, form->axis, form->k, form->radius, q, point, n);
    else
        spheroid_midpoint(r, form->length, form->axis, form->k, form->radius, q, point, n);
    const strip zeta = (e[0] * point[0] + e[1] * point[1] + e[2] * point[2]) * form->per_height;
    stroke_along(series_of_strip(form->polar, zeta), series_of_strip(form->swirl, zeta), n, e,
                 form->slip, form->length, slip);
    if (!TABLE_DEGREE || !form->has_table)
        return;
    UNROLL EACH(k, 3)
    {
        const real *row = form->to_unit + 3 * k;
        unit[k] = row[0] * point[0] + row[1] * point[1] + row[2] * point[2];
    }
    if (SPHEROIDS) {  // the table has turned on since the shape was renewed
        const strip length = strip_root(unit[0] * unit[0] + unit[1] * unit[1] + unit[2] * unit[2]);
        UNROLL EACH(k, 3) unit[k] /= length;
    }
#if THREAD_PER_NODE
    const double at[3] = {unit[0], unit[1], unit[2]};
    UNROLL EACH(k, 3) *slip +=
        (real)(form->c[k] * table_of_double(form->table + TABLE_SIZE * k, at));
#else
    *slip += table_of_strip(form->terms, unit);
#endif
}

// What a bundle's links need of their body, in their own axes.
typedef struct {
    Axes axes;
    const real *cuts;
    LinkForm form;
} Met;

INLINE void find_met(const World *w, const Bundle *bundle, int is_solid, Met *met)
{
    met->axes = bundle_axes(w, bundle);
    met->cuts = w->links.solid_cuts + GROUP * (i64)bundle->first;
    if (!is_solid)
        find_link_form(w, &w->bodies[bundle->body].surface, met->axes, &met->form);
}

// A solid neither slips nor spins, so its links need no place.
INLINE void meet_surface(const Met *met, int is_solid, Line line, int group, int first, strip *r,
                         strip *q, strip *slip)
{
    const strip zeros = {0};
    if (is_solid) {
        *q = load_strip(met->cuts + GROUP * group + first);
        *slip = r[0] = r[1] = zeros;
        return;
    }
    read_places(line.groups + group, first, met->axes, r);
    cut_links(&met->form, r, q, slip);
}

// The prefetches lie between the steps of the rule, so that memory is never idle.
INLINE void reflect_groups(const World *w, i64 item, Line line, Ahead ahead, const int is_solid)
{
    const Bundle *bundle = w->links.bundles + item;
    Met met;
    find_met(w, bundle, is_solid, &met);
    const real weight = (real)WEIGHT[bundle->direction];
    const real interpolates = (real)(is_solid ? line.interpolates : INTERPOLATED);
    const real force_along = met.axes.length * (real)dot(met.axes.rows + 6, w->status->force);
    const strip zeros = {0};
    strip odd_time = (real)w->status->odd_time - zeros;
    strip shape_sums[SHAPE_SUMS] = {0}, flow_sums[FLOW_SUMS] = {0};
    line.has_runs &= is_solid;

    EACH_LINK_VECTOR(group, first, line) {
        LinkGroup *links = line.groups + group;
        strip sent[SENT], r[3], k[RULE_COEFFICIENTS], q, slip, slope, is_open, value;
        UNROLL EACH(n, 2)
        {
            prefetch_sent(ahead, group, first, n);
            sent[n] = read_sent(line, group, first, n);
        }
        prefetch_sent(ahead, group, first, 2);
        meet_surface(&met, is_solid, line, group, first, r, &q, &slip);
        UNROLL for (int n = 2; n < SENT; n++)
        {
            prefetch_sent(ahead, group, first, n + 1);
            sent[n] = read_sent(line, group, first, n);
        }
        link_rule(strip_of_bytes(links->kind + first), q, interpolates, weight, k, &slope,
                  &is_open);
        if (LOCAL_RATES)
            link_odd_time(viscosity_at(w, links, first), (real)w->fluid.magic, &odd_time);
        if (!is_solid)
            sum_shape(slope, is_open, r, shape_sums);
        prefetch_sent(ahead, group, first, 6);
        prefetch_sent(ahead, group, first, 7);
        reflect(k, slope, slip, sent, sent + 3, load_strip(links->arriving + first),
                load_strip(links->value + first), load_strip(lagged_of(links) + first), weight,
                force_along, odd_time, &value);
        if (is_solid) {
            at_solid_link(w, bundle, line.phase, group, first, &value, &slope);
            sum_shape(slope, is_open, r, shape_sums);
        }
        sum_flow(sent[0], value, is_open, r, flow_sums);
        store_strip(links->value + first, value);
        store_strip(links->slope + first, slope);
        store_strip(links->arriving + first, sent[1]);
    }
    double sums[SHAPE_SUMS + FLOW_SUMS];
    UNROLL EACH(n, SHAPE_SUMS) sums[n] = add_strip(shape_sums[n]);
    UNROLL EACH(n, FLOW_SUMS) sums[SHAPE_SUMS + n] = add_strip(flow_sums[n]);
    team_sums(sums, SHAPE_SUMS + FLOW_SUMS);
    if (!TEAM_MEMBER)
        memcpy(w->links.bundle_sums + item, sums, sizeof sums);
}

// Each call is a copy of the loop, which the compiler rids of the other cases.
INLINE void reflect_line(const World *w, i64 item, Line line, Ahead ahead)
{
    if (is_solid_body(w, w->links.bundles[item].body))
        reflect_groups(w, item, line, ahead, 1);
    else
        reflect_groups(w, item, line, ahead, 0);
}

// After the sweep: each link's value for a body at rest, and the bundle's sums.
TEAM_KERNEL(reflect_links)
{
    const Line line = bundle_line(w, w->links.bundles + item, phase);
    const Ahead ahead = look_ahead(w, item, phase);
    const Body *later = w->bodies + bundle_ahead(w, item, 2)->body;
    PREFETCH_ALL(later->surface.direction, 3);
    PREFETCH(&later->surface.radius);
    PREFETCH_ALL(later->surface.slip, MODES);
    if (SLIP_DEGREE)
        prefetch_between(&later->surface.aspect, later->motion);
    const Surface *next = &w->bodies[bundle_ahead(w, item, 1)->body].surface;
    if (TABLE_DEGREE && !THREAD_PER_NODE && next->table < 0)
        PREFETCH_ALL(table_of(w, next), 3 * TABLE_SIZE);
    PREFETCH_ALL(w->links.bundle_sums + item + 2, 1);
    for (int group = line.group_count; group < groups_ahead(ahead); group++)
        EACH_VECTOR(first) UNROLL EACH(eighth, 8) prefetch_sent(ahead, group, first, eighth);

    // In the second copy, the compiler knows that all five columns share their indices.
    if (line.wraps)
        reflect_line(w, item, line, ahead);
    else
        reflect_line(w, item, line, ahead);
}
// From gen/loops/links/renewal.h
// ---- Following the changed nodes ----
//
// A step changes few nodes, so only the bundles that they concern are looked at.

// From gen/loops/links/listing.h
// ---- Listing a particle's links ----
//
// A convex body has one link on each lattice line that crosses it. A bundle keeps them in the order
// of their lines, so a link that moves along its line keeps its place. Whatever its history, a
// bundle is the same as one that is listed anew.

// From gen/loops/links/cramping.h
// ---- Fluid nodes with little room, whose links are all linear ----


// Brings the flag of one of the block's own fluid nodes up to date. Returns whether it changed.
// Threads that meet at a node find the same, since no solid changes meanwhile.
APART int renew_cramped(const World *w, Frame frame, int x, int y, int z)
{
    const i64 node = node_index(frame, x, y, z);
    u8 *flags = w->grid.flags;
    const u8 flag = node < 0 ? GHOST : flags[node];
    if (flag & (SOLID | GHOST))
        return 0;
    int lines = 0;
    UNROLL for (int i = 1; i < Q; i += 2) lines +=
        !!(flags[node_index(frame, x + CX[i], y + CY[i], z + CZ[i])] & SOLID)
        & !!(flags[node_index(frame, x - CX[i], y - CY[i], z - CZ[i])] & SOLID);
    const u8 renewed = lines >= CRAMPED_LINES ? flag | CRAMPED : flag & ~CRAMPED;
    if (renewed != flag)
        SET_SHARED(flags[node], renewed);
    return renewed != flag;
}

#define LINES_ACROSS 1024  // more than any particle spans

// The lines of a bundle are numbered by where they meet a plane through the particle's cell.
typedef struct {
    const World *w;
    const Outline *outline;
    Bundle *bundle;
    LinkGroup *groups;
    Frame frame;
    int c[3], major[3], minor[3];  // the last two span that plane
    int numbering[3];              // its product with a node is the number of the node's line
    double corner[3], radius;
    Form form;
} Listing;

INLINE int whole_dot(const int *a, const int *b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }

INLINE void start_listing(const World *w, const Outline *outline, Bundle *bundle, Listing *list)
{
    const Body *body = w->bodies + outline->body;
    const int i = bundle->direction, along = CX[i] ? 0 : CY[i] ? 1 : 2;
    const int c[3] = {CX[i], CY[i], CZ[i]};
    const int major[3] = {0, along == 2, along != 2}, minor[3] = {along != 0, along == 0, 0};
    list->w = w, list->outline = outline, list->bundle = bundle;
    list->groups = w->links.link_groups + bundle->first;
    list->frame = body_frame(w, &body->surface);
    UNROLL EACH(k, 3)
    {
        list->c[k] = c[k], list->major[k] = major[k], list->minor[k] = minor[k];
        list->numbering[k] = LINES_ACROSS * major[k] + minor[k];
    }
    const int drift = whole_dot(list->numbering, list->c);
    UNROLL EACH(k, 3) list->numbering[k] -= (k == along) * list->c[k] * drift;
    from_centre(&body->surface, 0, 0, 0, list->corner);
    list->radius = bounding_radius(&body->surface);
    list->form = form_of(&body->surface);
}

// Whether the link from `node` into the particle is this rank's, and ends in no fixed solid.
INLINE int is_link(const Listing *list, const int *node)
{
    const u8 *flags = list->w->grid.flags;
    const int *c = list->c;
    const i64 fluid = node_index(list->frame, node[0], node[1], node[2]);
    return fluid >= 0 && !(flags[fluid] & GHOST)
           && !(flags[node_index(list->frame, node[0] + c[0], node[1] + c[1], node[2] + c[2])]
                & FIXED);
}

// Whether the line through `start` has a link of this rank. If so, `node` gets its fluid node.
APART int find_link(const Listing *list, const int *start, int *node)
{
    // The chord only narrows the search. The outline decides, so that rounding cannot disagree.
    const double margin = 1e-6;
    double r[3], c[3], middle;
    UNROLL EACH(k, 3) r[k] = start[k] + list->corner[k], c[k] = list->c[k];
    const double half_squared = chord(list->form, r, c, &middle) + margin;
    if (half_squared < 0)
        return 0;
    const double half = sqrt(half_squared);
    for (int steps = (int)ceil(middle - half); steps <= middle + half; steps++) {
        int end[3];
        UNROLL EACH(k, 3) end[k] = start[k] + steps * list->c[k], node[k] = end[k] - list->c[k];
        if (covers(list->w, list->outline, end[0], end[1], end[2]))
            return is_link(list, node);
    }
    return 0;
}

// A new link is closed until its rule is chosen.
APART void put_link(const Listing *list, unsigned k, const int *node)
{
    LinkGroup *links = list->groups + k / GROUP;
    Wrap *wrap = list->w->links.wraps + list->bundle->first + k / GROUP;
    const int lane = k % GROUP, x = node[0], y = node[1], z = node[2], *c = list->c;
    links->x[lane] = (i8)x;
    links->y[lane] = (i8)y;
    links->z[lane] = (i8)z;
    links->kind[lane] = CLOSED;
    links->nodes[lane] = (int)node_index(list->frame, x, y, z);
    if (list->bundle->has_wrap)
        UNROLL for (int steps = FIRST_ALONG; steps <= LAST_ALONG; steps++)
            wrap->nodes[column_of(steps) + lane] =
            (int)node_index(list->frame, x + steps * c[0], y + steps * c[1], z + steps * c[2]);
}

// Adds a link at the end. The spare links of a new group repeat it, so that they can be read.
INLINE void append_link(const Listing *list, const int *node)
{
    const int k = list->bundle->count++;
    EACH(spare, k % GROUP ? 1 : GROUP) put_link(list, k + spare, node);
}

INLINE void copy_link(const Listing *list, unsigned from, unsigned to)
{
    const LinkGroup *source = list->groups + from / GROUP;
    LinkGroup *target = list->groups + to / GROUP;
    Wrap *wraps = list->w->links.wraps + list->bundle->first;
    const int a = from % GROUP, b = to % GROUP;
    target->value[b] = source->value[a];
    target->arriving[b] = source->arriving[a];
    target->x[b] = source->x[a];
    target->y[b] = source->y[a];
    target->z[b] = source->z[a];
    target->kind[b] = source->kind[a];
    target->nodes[b] = source->nodes[a];
    if (list->bundle->has_wrap)
        UNROLL for (int steps = FIRST_ALONG; steps <= LAST_ALONG; steps++) wraps[to / GROUP]
            .nodes[column_of(steps) + b] = wraps[from / GROUP].nodes[column_of(steps) + a];
}

// Whether the indices along c are unevenly spaced anywhere near the particle.
APART int meets_wrap(const Listing *list)
{
    const i64 *parts[3] = {list->frame.x, list->frame.y, list->frame.z};
    const int reach = (int)list->outline->reach + 2;
    EACH(axis, 3)
        for (int k = -reach; list->c[axis] && k < reach; k++)
            if (parts[axis][k + 1] - parts[axis][k] != list->w->grid.spacing[axis])
                return 1;
    return 0;
}

APART void list_bundle(const Listing *list)
{
    Bundle *bundle = list->bundle;
    const i64 *spacing = list->w->grid.spacing;
    bundle->step =
        (int)(list->c[0] * spacing[0] + list->c[1] * spacing[1] + list->c[2] * spacing[2]);
    bundle->has_wrap = (i8)meets_wrap(list);
    bundle->unsettled = EVERY_GROUP;
    bundle->count = 0;
    // A line that meets the plane at a slant can do so farther out than the particle reaches.
    const int upright = (int)(list->radius + 0.5), slanted = (int)(LONGEST_LINK * list->radius + 1);
    const int major_reach = whole_dot(list->major, list->c) ? slanted : upright;
    const int minor_reach = whole_dot(list->minor, list->c) ? slanted : upright;
    for (int major = -major_reach; major <= major_reach; major++)
        for (int minor = -minor_reach; minor <= minor_reach; minor++) {
            int start[3], node[3];
            UNROLL EACH(k, 3) start[k] = major * list->major[k] + minor * list->minor[k];
            if (find_link(list, start, node) && bundle->count < bundle->capacity)
                append_link(list, node);
        }
}

// The items are the particles' bundles.
PARTICLE_KERNEL(list_links)
{
    Bundle *bundle = bundle_by_body(w, w->links.solid_bundles[w->held.solid_count] + item);
    Listing list;
    start_listing(w, w->shapes.outlines + item / (Q - 1), bundle, &list);
    list_bundle(&list);
    EACH(k, INTERPOLATED ? bundle->count : 0) {
        const LinkGroup *links = list.groups + k / GROUP;
        const int x = links->x[k % GROUP], y = links->y[k % GROUP], z = links->z[k % GROUP];
        if (w->grid.flags[node_index(list.frame, x - list.c[0], y - list.c[1], z - list.c[2])]
            & SOLID)
            renew_cramped(w, list.frame, x, y, z);
    }
}

INLINE int line_of_link(const Listing *list, unsigned k)
{
    const LinkGroup *links = list->groups + k / GROUP;
    const int node[3] = {links->x[k % GROUP], links->y[k % GROUP], links->z[k % GROUP]};
    return whole_dot(list->numbering, node);
}

// Counting groups and then lanes is quicker than bisection, each of whose steps waits for the last.
INLINE int links_before(const Listing *list, int line)
{
    const int count = list->bundle->count;
    int first = 0, lanes_before = 0;
    for (int k = GROUP; k < count; k += GROUP) first += GROUP * (line_of_link(list, k) < line);
    UNROLL EACH(lane, GROUP) lanes_before +=
        (first + lane < count) & (line_of_link(list, first + lane) < line);
    return first + lanes_before;
}

// A node at which a line leaves the particle is the end of no link in that direction.
INLINE int moves_link(Change at, int i)
{
    return (~at.neighbours >> OPPOSITE[i] | at.neighbours >> i) & 1;
}

// Moves, adds or removes the link on the line through a changed node.
INLINE void relink(const Listing *list, Change at)
{
    Bundle *bundle = list->bundle;
    const int changed[3] = {at.x, at.y, at.z}, line = whole_dot(list->numbering, changed);
    const int k = links_before(list, line);
    const int had_link = k < bundle->count && line_of_link(list, k) == line;
    // Most changed nodes end the link or start it, which saves the search.
    const int i = bundle->direction, is_end = at.kind > 0;
    const int is_on_link = is_end ? ~at.neighbours >> OPPOSITE[i] & 1 : at.neighbours >> i & 1;
    int node[3];
    UNROLL EACH(axis, 3) node[axis] = changed[axis] - is_end * list->c[axis];
    const int has_link = is_on_link ? is_link(list, node) : find_link(list, changed, node);
    if (had_link != has_link && bundle->unsettled)
        bundle->unsettled = EVERY_GROUP;  // since links are about to change groups
    if (had_link && !has_link) {
        const unsigned last = --bundle->count;
        for (unsigned later = k; later < last; later++) copy_link(list, later + 1, later);
        list->groups[last / GROUP].kind[last % GROUP] = CLOSED;
        return;
    }
    if (!has_link || (!had_link && bundle->count == bundle->capacity))
        return;
    if (!had_link) {
        append_link(list, node);
        for (int later = bundle->count - 1; later > k; later--) copy_link(list, later - 1, later);
    }
    put_link(list, k, node);
    list->groups[k / GROUP].kind[k % GROUP] = CLOSED | MOVED;
}

// Counts the links' places from the particle's new cell. Their nodes and their order stay the same.
INLINE void shift_links(const Listing *list)
{
    const i64 *shift = list->outline->shift;
    for (unsigned k = 0; k < (unsigned)list->bundle->count; k++) {
        LinkGroup *links = list->groups + k / GROUP;
        links->x[k % GROUP] -= shift[0];
        links->y[k % GROUP] -= shift[1];
        links->z[k % GROUP] -= shift[2];
    }
}

INLINE void move_links(const World *w, const Outline *outline, Bundle *bundle)
{
    Listing list;
    start_listing(w, outline, bundle, &list);
    if (has_shifted(outline) && meets_wrap(&list) != bundle->has_wrap) {
        list_bundle(&list);
        return;
    }
    if (has_shifted(outline))
        shift_links(&list);
    // Nodes that were left come first, so that the bundle never outgrows its capacity.
    for (int kind = -1; kind <= 1; kind += 2)
        EACH(n, outline->change_count) {
            const Change change = w->shapes.changes[outline->changes + n];
            if ((change.kind == kind) & moves_link(change, bundle->direction))
                relink(&list, change);
        }
}
// From gen/loops/links/rules.h
// ---- Which rule each link follows ----

// From gen/loops/links/lags.h
// ---- Populations that links keep, since the sweep is about to replace them ----


// A copy waits here until its population has reached the cache. A GPU has other threads to run.
#define QUEUED (THREAD_PER_NODE ? 1 : 128)

typedef struct {
    const real *from[QUEUED];
    real *to[QUEUED], unused;
    unsigned next;
} Copies;

INLINE void start_copies(Copies *copies)
{
    EACH(k, QUEUED) copies->from[k] = copies->to[k] = &copies->unused;
    copies->unused = 0;
    copies->next = 0;
}

INLINE void keep(Copies *copies, const real *from, real *to)
{
    const unsigned k = copies->next++ % QUEUED;
    *copies->to[k] = *copies->from[k];
    copies->from[k] = from;
    copies->to[k] = to;
    PREFETCH_NEAR(from);
}

INLINE void finish_copies(Copies *copies)
{
    EACH(k, QUEUED) *copies->to[k] = *copies->from[k];
}

// A word holds a byte for each link of a group, so that the rules are chosen without a branch.
#define IN_EVERY_BYTE 0x0101010101010101ull

#define EACH_MARKED(lane, bytes) \
    for (u64 left = (bytes), lane; left && (lane = LOWEST_BIT(left) / 8, 1); left &= left - 1)

INLINE u64 has(u64 bytes, int bit) { return bytes / bit & IN_EVERY_BYTE; }
INLINE u64 as_bits(u64 bytes) { return bytes * 0x0102040810204080ull >> 56; }
INLINE u64 is_fluid(u64 flags) { return has(~flags, PARTICLE) & has(~flags, FIXED); }

// The flags of the nodes x, x - c and x - 2c, for the marked links.
INLINE void gather_flags(const World *w, Line line, int group, u64 marked, u64 *flags)
{
    if (is_run(line, group)) {
        UNROLL EACH(k, 3)
            memcpy(flags + k,
                   w->grid.flags + shift_along(line, -k) + nodes_along(line, group, -k)[0], GROUP);
        return;
    }
    UNROLL EACH(k, 3) flags[k] = 0;
    EACH_MARKED(lane, marked)
        UNROLL EACH(k, 3) flags[k] |=
            (u64)w->grid.flags[shift_along(line, -k) + nodes_along(line, group, -k)[lane]]
            << 8 * lane;
}

// The rules of the marked links. `waiting` marks those whose rule will change in the next step,
// even if no node does.
INLINE u64 rules_of(const World *w, const Bundle *bundle, Line line, int group, u64 marked,
                    u64 *waiting)
{
    u64 flags[3];
    gather_flags(w, line, group, marked, flags);
    const u64 behind = flags[1], far = flags[2];
    u64 is_open = marked & is_fluid(flags[0]);
    at_links(w, bundle, nodes_along(line, group, 1), shift_along(line, 1), &is_open);
    u64 reaches_one = line.interpolates ? is_open & is_fluid(behind) & has(~flags[0], CRAMPED) : 0;
    if (HAS_OPEN_FACES)  // a node beyond one has no past to lag behind
        reaches_one &= is_fluid(far) | has(~behind, BEYOND);
    const u64 reaches_two = reaches_one & is_fluid(far);
    // A fresh node has no past, and if it is a ghost its refill has not arrived.
    *waiting = (reaches_one - reaches_two) & has(behind, FRESH);
    return is_open + reaches_one - *waiting + reaches_two;
}

INLINE u64 kinds_of(const LinkGroup *links)
{
    u64 kinds;
    memcpy(&kinds, links->kind, GROUP);
    return kinds;
}

// While a link's rule stays the same, the last step has left it the two populations that its fluid
// node is about to collide. Otherwise it reads them.
INLINE void set_rules(Line line, int group, u64 marked, u64 rules, Copies *copies)
{
    LinkGroup *links = line.groups + group;
    const u64 kinds = (kinds_of(links) & ~(0xff * marked)) | rules,
              changed = kinds ^ kinds_of(links);
    memcpy(links->kind, &kinds, GROUP);
    EACH_MARKED(lane, has(changed, 1) | has(changed, 2)) {
        keep(copies, at(sent_back(line, group, 0), lane), links->arriving + lane);
        keep(copies, at(sent_out(line, group, 0), lane), links->value + lane);
    }
}

// A link in a thin gap keeps what the other side has returned. Returns whether there is any.
// One loop takes the links of eight groups, since the end of each loop is hard to predict.
INLINE int keep_lagged(Line line, Copies *copies)
{
    u64 any = 0;
    for (int first = 0; first < line.group_count; first += 8) {
        u64 lagging = 0;
        EACH(k, lesser(8, line.group_count - first)) {
            const u64 kinds = kinds_of(line.groups + first + k);
            lagging |= as_bits(has(kinds, LINEAR) ^ has(kinds, LAGGED_QUADRATIC)) << GROUP * k;
        }
        for (any |= lagging; lagging; lagging &= lagging - 1) {
            const int group = first + LOWEST_BIT(lagging) / GROUP,
                      lane = LOWEST_BIT(lagging) % GROUP;
            LinkGroup *links = line.groups + group;
            keep(copies, at(sent_back(line, group, LINEAR - links->kind[lane]), lane),
                 lagged_of(links) + lane);
        }
    }
    return any != 0;
}

// A bundle remembers one link whose rule may change, by its node. A second one unsettles them all.
INLINE void stir(Bundle *bundle, i64 node)
{
    if (node >= 0 && SWAP_SHARED(&bundle->stirred, (int)node + 1))
        SET_SHARED(bundle->unsettled, EVERY_GROUP);
}

// If a node has become cramped, or is so no longer, all its links need other rules.
APART void recount_lines(const World *w, Frame frame, int x, int y, int z)
{
    if (!renew_cramped(w, frame, x, y, z))
        return;
    for (int i = 1; i < Q; i++) {
        const i64 end = node_index(frame, x + CX[i], y + CY[i], z + CZ[i]);
        if (w->grid.flags[end] & FIXED)
            SET_SHARED(w->status->solids_stirred, w->status->step + 1);
        else if (w->grid.flags[end] & PARTICLE)
            stir(w->links.bundles + particles_bundle(w, w->grid.owners[end], i),
                 node_index(frame, x, y, z));
    }
}

// A changed node matters to the rule of a link that starts at it, or up to two nodes ahead of it.
// Returns the node at which such a link ends in another particle, or -1.
INLINE i64 link_ahead(const World *w, const Outline *outline, Frame frame, Change at, int i,
                      i64 *start)
{
    for (int steps = 1; steps <= 3; steps++) {
        const int x = at.x + steps * CX[i], y = at.y + steps * CY[i], z = at.z + steps * CZ[i];
        const i64 node = node_index(frame, x, y, z);
        const int flag = node < 0 ? 0 : w->grid.flags[node];
        // The node between has gained or lost a closed line, perhaps at both ends at once.
        if (INTERPOLATED && steps == 2 && flag & (SOLID | FRESH))
            recount_lines(w, frame, x - CX[i], y - CY[i], z - CZ[i]);
        if (!(flag & SOLID))
            continue;
        if (flag & FIXED)
            SET_SHARED(w->status->solids_stirred, w->status->step + 1);
        *start = node_index(frame, x - CX[i], y - CY[i], z - CZ[i]);
        return flag & PARTICLE && !covers(w, outline, x, y, z) ? node : -1;
    }
    return -1;
}

// In three rounds, so that the cache misses of each overlap.
INLINE void stir_others(const World *w, const Outline *outline, Frame frame, Change at)
{
    i64 found[Q], starts[Q];
    int directions[Q], count = 0;
    for (int left = ~at.neighbours & ((1 << Q) - 2); left; left &= left - 1) {
        directions[count] = (int)LOWEST_BIT(left);
        found[count] = link_ahead(w, outline, frame, at, directions[count], starts + count);
        if (found[count] >= 0)
            PREFETCH(w->grid.owners + found[count++]);
    }
    EACH(k, count)
        PREFETCH(w->links.bundles
                 + (found[k] = particles_bundle(w, w->grid.owners[found[k]], directions[k])));
    EACH(k, count) stir(w->links.bundles + found[k], starts[k]);
}

// The flags around an outline's changed nodes, and the next one's list of them.
INLINE void prefetch_changes(const World *w, i64 item)
{
    if (THREAD_PER_NODE || item + 1 >= w->shapes.outline_count)
        return;
    const Outline *outline = w->shapes.outlines + item;
    PREFETCH_ALL(outline + 2, 1);
    PREFETCH(w->shapes.changes + outline[1].changes);
    PREFETCH_ALL(w->bodies[outline[1].body].surface.cell, 3);
    PREFETCH(&w->bodies[outline->body].surface.radius);
    const Frame frame = body_frame(w, &w->bodies[outline->body].surface);
    EACH(k, outline->change_count) {
        const Change *at = w->shapes.changes + outline->changes + k;
        UNROLL EACH(i, Q) UNROLL for (int steps = 1; steps <= (i ? 3 : 1) && !CX[i]; steps++)
            PREFETCH((const u8 *)((u64)w->grid.flags
                                  + node_index(frame, at->x, at->y + steps * CY[i],
                                               at->z + steps * CZ[i])));  // even if not stored
    }
}

// Marks the bundles that this step's changed nodes concern. The order of threads changes no rule.
PARTICLE_KERNEL(mark_bundles)
{
    const Outline *outline = w->shapes.outlines + item;
    if (!is_renewing(w))
        return;
    prefetch_changes(w, item + 1);
    const Frame frame = body_frame(w, &w->bodies[outline->body].surface);
    int moved = has_shifted(outline) ? -1 : 0;
    EACH(k, outline->change_count) {
        Change *at = w->shapes.changes + outline->changes + k;
        UNROLL for (int i = 1; i < Q; i++) at->neighbours |=
            covers(w, outline, at->x + CX[i], at->y + CY[i], at->z + CZ[i]) << i;
        UNROLL for (int i = 1; i < Q; i++) moved |= moves_link(*at, i) << i;
        stir_others(w, outline, frame, *at);
        if (INTERPOLATED && at->kind < 0)
            recount_lines(w, frame, at->x, at->y, at->z);
    }
    for (int i = 1; moved && i < Q; i++)
        w->links.bundles[particles_bundle(w, item, i)].moved = (i8)(moved >> i & 1);
}

// A thread renews a run of bundles, so that its copies can wait for the cache.
#define RUN (THREAD_PER_NODE ? 1 : 4 * (Q - 1))

INLINE void prefetch_marked(const World *w, const Bundle *bundle, int renews)
{
    if (!(bundle->moved | bundle->unsettled | bundle->stirred | bundle->has_lags))
        return;
    const LinkGroup *groups = w->links.link_groups + bundle->first;
    if (renews || SINGLE)
        PREFETCH_ALL(groups, group_count(bundle));
    else  // two of a group's four cache lines
        EACH(k, group_count(bundle)) PREFETCH(groups[k].nodes), PREFETCH(groups[k].slope);
    if (bundle->has_wrap)
        PREFETCH_ALL(w->links.wraps + bundle->first, group_count(bundle));
}

INLINE u64 links_from(const LinkGroup *links, int node)
{
    u64 found = 0;
    UNROLL EACH(lane, GROUP) found |= (u64)(links->nodes[lane] == node) << 8 * lane;
    return found;
}

INLINE void renew_rules(const World *w, Bundle *bundle, Line line, Copies *copies)
{
    i8 unsettled = 0;
    EACH(group, line.group_count) {
        u64 marked = has(kinds_of(line.groups + group), MOVED), waiting;
        marked |= bundle->unsettled & group_bit(group) ? IN_EVERY_BYTE : 0;
        if (bundle->stirred)
            marked |= links_from(line.groups + group, bundle->stirred - 1);
        marked &= IN_EVERY_BYTE >> 8 * greater(GROUP * (group + 1) - bundle->count, 0);
        if (!marked)
            continue;
        set_rules(line, group, marked, rules_of(w, bundle, line, group, marked, &waiting), copies);
        unsettled |= waiting ? group_bit(group) : 0;
    }
    bundle->unsettled = unsettled;
    bundle->stirred = 0;
}

// A renewal takes a body's bundles together, which share its flags. Other steps only read
// populations, which neighbours in memory share.
INLINE Bundle *bundle_to_renew(const World *w, int renews, i64 item)
{
    return renews ? bundle_by_body(w, item) : w->links.bundles + item;
}

INLINE void renew_bundle(const World *w, Bundle *bundle, i64 item, int phase, Copies *copies)
{
    if (is_solid_body(w, bundle->body) && w->status->solids_stirred > w->status->step)
        bundle->unsettled = EVERY_GROUP;
    const int is_marked = bundle->moved | bundle->unsettled | bundle->stirred;
    if (!is_marked && !bundle->has_lags)
        return;
    if (PARTICLES && bundle->moved)
        move_links(
            w, w->shapes.outlines + (item - w->links.solid_bundles[w->held.solid_count]) / (Q - 1),
            bundle);
    bundle->moved = 0;
    const Line line = bundle_line(w, bundle, phase);
    if (is_marked)
        renew_rules(w, bundle, line, copies);
    if (line.interpolates)
        bundle->has_lags = (i16)keep_lagged(line, copies);
}

// Brings marked bundles' links and rules up to date, and keeps the populations that they will need.
KERNEL(renew_links)
{
    if (item % RUN)
        return;
    const i64 count = bundle_count(w), last = item + RUN < count ? item + RUN : count;
    const i64 own = item + RUN < end ? count : last;  // another thread may be renewing the others
    const int renews = is_renewing(w);
    Copies copies;
    start_copies(&copies);
    for (; item < last; item++) {
        if (item + 2 * Q < count)
            PREFETCH(bundle_to_renew(w, renews, item + 2 * Q));
        if (item + 2 < own)
            prefetch_marked(w, bundle_to_renew(w, renews, item + 2), renews);
        const i64 k = item - w->links.solid_bundles[w->held.solid_count];
        if (PARTICLES && renews && k >= 0 && k % (Q - 1) == Q / 2)
            prefetch_changes(w, k / (Q - 1) + 1);
        renew_bundle(w, bundle_to_renew(w, renews, item), item, phase, &copies);
    }
    finish_copies(&copies);
}
// From gen/loops/links/rims.h
// ---- Keeping a solid of any shape tight, node by node ----
//
// Interpolated links create a little mass. A wall, tube or obstacle takes its total out of all its
// links. In a porous solid that would carry mass from pore to pore, so each node gives back its
// own, from the resting population, which has no momentum.


KERNEL(seal_rims)
{
    const Rim rim = w->links.rims[item];
    const Frame frame = box_frame(w);
    const i64 node = node_index(frame, rim.x, rim.y, rim.z);
    if (w->grid.flags[node] & SOLID)
        return;
    double created = 0;
    for (int i = 1; i < Q; i++)
        if (rim.links >> i & 1)
            created +=
                (double)*incoming(w, frame, rim.x, rim.y, rim.z, OPPOSITE[i], !phase)
                - *incoming(w, frame, rim.x + CX[i], rim.y + CY[i], rim.z + CZ[i], i, !phase);
    w->fluid.populations[node] -= (real)created;
}
// From gen/loops/motion/neighbours.h
// ---- Which bodies a particle may touch in the next few steps ----
//
// Bodies are sorted into bins, and the bins are hashed, so that memory follows a rank's own bodies.
// Each owned particle has room for w->near.neighbour_room entries, in rising order and ended by -1.

// From gen/loops/bodies/distances.h
// ---- From a particle's centre to another body's surface ----


// From the particle's centre to the other surface. `normal` points there, and has any length.
INLINE double surface_distance(const World *w, const Body *body, const Body *other, int image,
                               double *normal, double *curvature, double *laps)
{
    double apart[3], distance;
    *laps = separation(w, body, other, image, apart);
    if (other->surface.shape == SHAPE_PLANE)
        to_plane(apart, other->surface.direction, other->surface.radius, &distance, normal,
                 curvature);
    else if (other->surface.shape == SHAPE_TUBE)
        to_tube(apart, other->surface.direction, other->surface.radius, &distance, normal,
                curvature);
    else
        to_sphere(apart, other->surface.direction, other->surface.radius, &distance, normal,
                  curvature);
    return distance;
}

INLINE int bin_along(const World *w, int axis, double place)
{
    const int bins = (int)w->near.bins[axis],
              bin = (int)floor(place * bins / (double)w->grid.size[axis]);
    return w->grid.periodic[axis] ? (bin % bins + bins) % bins : lesser(greater(bin, 0), bins - 1);
}

INLINE int *bin_head(const World *w, int x, int y, int z)
{
    return w->near.bin_heads
           + ((x + w->near.bins[0] * (y + w->near.bins[1] * z)) % w->near.bin_count);
}

KERNEL(clear_bins)
{
    w->near.bin_heads[item] = -1;
    if (!item)
        w->status->has_pairs = 0;
}

PARTICLE_KERNEL(bin_bodies)
{
    double place[3];
    place_in_box(w, &w->bodies[w->near.binned[item]].surface, place);
    int *head = bin_head(w, bin_along(w, 0, place[0]), bin_along(w, 1, place[1]),
                         bin_along(w, 2, place[2]));
    Binned *binned = w->near.bin_chains + item;
    EACH(axis, 3) binned->place[axis] = place[axis];
    binned->radius = (float)bounding_radius(&w->bodies[w->near.binned[item]].surface);
    binned->next = SWAP_SHARED(head, (int)item);
}

typedef struct {
    i64 *entries;
    int count, room, overflowed;
} Neighbours;

// `repeats` reserves entries for further contacts with the same body.
APART void add_neighbour(Neighbours *list, i64 entry, int repeats)
{
    int place = list->count;
    while (place && list->entries[place - 1] > entry) place--;
    if (place && list->entries[place - 1] == entry)
        return;
    if (list->count + repeats > list->room) {
        list->overflowed = 1;
        return;
    }
    for (int k = list->count - 1; k >= place; k--) list->entries[k + repeats] = list->entries[k];
    EACH(k, repeats) list->entries[place + k] = entry;
    list->count += repeats;
}

// In a narrow box, two bodies can touch through more than one of their images.
APART int list_round_body(const World *w, const Body *body, i64 partner, Neighbours *list)
{
    const Body *other = w->bodies + partner;
    if (are_one_body(body, other))
        return 0;
    const double range =
        bounding_radius(&body->surface) + bounding_radius(&other->surface) + w->near.list_reach;
    int narrow = 0, is_near = 0;
    EACH(axis, 3)
        narrow |= (w->grid.periodic[axis] && (double)w->grid.size[axis] < 2 * range) << axis;
    EACH(image, narrow + 1)
        if (!(image & ~narrow)) {
            double apart[3];
            separation(w, body, other, image, apart);
            is_near |= dot(apart, apart) < range * range;
        }
    EACH(image, is_near * (narrow + 1))
        if (!(image & ~narrow))
            add_neighbour(list, IMAGES * partner + image, 1);
    return is_near;
}

INLINE int reaches_tree(const World *w, const double *place, const Body *solid, double range)
{
    const float *bounds = w->shapes.bounds + 6 * (solid->surface.tree[1] + 1);
    int is_near = 1;
    EACH(axis, 3) {
        const double low = bounds[axis], high = bounds[3 + axis];
        const double apart = to_nearest(w, axis, place[axis] - (low + high) / 2);
        is_near &= fabs(apart) - (high - low) / 2 < range;
    }
    return is_near;
}

// A particle may feel many faces of one solid, and a spheroid may feel a tube at both ends.
INLINE void list_solid(const World *w, const Body *body, const double *place, i64 partner,
                       Neighbours *list)
{
    const Body *solid = w->bodies + partner;
    const double range = bounding_radius(&body->surface) + w->near.list_reach;
    double normal[3], curvature, laps;
    int further = SPHEROIDS && solid->surface.shape == SHAPE_TUBE;
    if (solid->surface.shape == SHAPE_SPHERE) {
        list_round_body(w, body, partner, list);
        return;
    }
    if (TRIANGLES && solid->surface.shape == SHAPE_TRIANGLES) {
        if (!reaches_tree(w, place, solid, range))
            return;
        further = MOST_FACES - 1;
    } else if (surface_distance(w, body, solid, 0, normal, &curvature, &laps) > range)
        return;
    add_neighbour(list, IMAGES * partner, 1);
    add_neighbour(list, IMAGES * partner + 1, further);
}

// A quick look, which needs no body's record. If the box slides, it leaves out x.
INLINE int may_be_near(const World *w, const double *place, double range, const Binned *other)
{
    const double margin = 0.01, reach = range + other->radius + margin;
    double square = 0;
    UNROLL for (int axis = HAS_IMAGES; axis < 3; axis++)
    {
        const double direct = fabs(other->place[axis] - place[axis]);
        const double around = fabs((double)w->grid.size[axis] - direct);
        const double apart = around < direct ? around : direct;
        square += apart * apart;
    }
    return square < reach * reach;
}

PARTICLE_KERNEL(list_neighbours)
{
    const Body *body = w->bodies + w->held.owned[item];
    Neighbours list = {w->near.neighbours + item * w->near.neighbour_room, 0,
                       (int)w->near.neighbour_room, 0};
    double place[3];
    int has_pairs = 0;
    place_in_box(w, &body->surface, place);
    const double range = bounding_radius(&body->surface) + w->near.list_reach;
    const int bins[3] = {(int)w->near.bins[0], (int)w->near.bins[1], (int)w->near.bins[2]};
    const int own_y = bin_along(w, 1, place[1]), own_z = bin_along(w, 2, place[2]);
    for (int y = own_y - 1; y <= own_y + 1; y++) {
        const int laps = (y >= bins[1]) - (y < 0);
        const int own_x = bin_along(w, 0, place[0] - slid(w, laps));
        EACH(k, 9) {
            const int x = (own_x + k % 3 - 1 + bins[0]) % bins[0],
                      z = (own_z + k / 3 - 1 + bins[2]) % bins[2];
            for (int n = *bin_head(w, x, y - laps * bins[1], z); n >= 0;
                 n = w->near.bin_chains[n].next)
                if (may_be_near(w, place, range, w->near.bin_chains + n)
                    && w->near.binned[n] != w->held.owned[item]
                    && list_round_body(w, body, w->near.binned[n], &list))
                    has_pairs |= w->near.binned[n] < w->held.particle_count;
        }
    }
    EACH(n, w->near.unbinned_count) list_solid(w, body, place, w->near.unbinned[n], &list);
    for (int k = list.count; k < list.room; k++) list.entries[k] = -1;
    if (has_pairs)
        SET_SHARED(w->status->has_pairs, 1);
    if (list.overflowed)
        SET_SHARED(w->status->overflowed, 1);
}
// From gen/loops/motion/solve.h
// ---- The particles' new motion ----
//
// Each particle solves  inertia (V - V_old) = links(V) + contacts(V, V_neighbours) + the rest.
// A lone particle needs one 6 x 6 solve. Particles in contact repeat it a fixed number of times
// (block Jacobi), and what is left over is owed to the next step, so momentum is conserved anyway.
//
// In the midpoint rule, the loads are those of the mean of the old and the new motion. That mean is
// then the unknown, and so has twice the inertia. No other rule keeps the energy of a particle that
// is shaken.

// From gen/loops/motion/contacts.h
// ---- Thin gaps: lubrication and repulsion between a particle and its neighbours ----
//
// Each shape's file defines:
//
//   meet_surface_of   the gap, normal and curvature towards a particle, wall, tube or obstacle
//   survey_gap        what else of a contact holds until the next renewal
//   form_film         the rest, which is found in every step
//   contact_load      the film's load for given motions, and the repulsion's strength
//   add_push          the load of a repulsion
//   contact_drag      the matrices of the load
//   contact_arm       the contact point, and partners_arm the same from the partner's centre
//   scale_film        for another viscosity
//   film_power        the work of the slip against the film

// From gen/loops/motion/faces.h
// ---- The faces of a solid of triangles that a particle feels ----


#define DIRECTION_SECTORS (6 * SECTORS * SECTORS)
#define DEEPEST_TREE 40

// The nearest point of a triangle, in the space in which the particle is a sphere.
typedef struct {
    double distance, direction[3], curvature, slack;
} Candidate;

typedef struct {
    double normal[3], gap, curvature, weight;
    int overlaps;
} Face;

// The shares of the corners in the point of the triangle that is nearest to the origin.
INLINE void nearest_shares(const double *corners, const double *normal, double *shares)
{
    const double area = dot(normal, normal);
    int is_above = area > 0;
    EACH(k, 3) {
        double swept[3];
        cross(corners + 3 * ((k + 1) % 3), corners + 3 * ((k + 2) % 3), swept);
        shares[k] = dot(swept, normal) / area;
        is_above &= shares[k] >= 0;
    }
    double best = 1e300;
    EACH(k, is_above ? 0 : 3) {
        const double *from = corners + 3 * k, *to = corners + 3 * ((k + 1) % 3);
        double edge[3], point[3];
        EACH(axis, 3) edge[axis] = to[axis] - from[axis];
        const double along = fmin(1.0, fmax(0.0, -dot(from, edge) / fmax(dot(edge, edge), 1e-300)));
        EACH(axis, 3) point[axis] = from[axis] + along * edge[axis];
        if (dot(point, point) < best) {
            best = dot(point, point);
            shares[k] = 1 - along, shares[(k + 1) % 3] = along, shares[(k + 2) % 3] = 0;
        }
    }
}

// The cube of directions is skewed, so that no plane or diagonal of the lattice runs along a
// border.
INLINE int sector_of(const double *n)
{
    const double v[3] = {n[0] + 0.21 * n[1] + 0.13 * n[2], n[1] + 0.17 * n[2] - 0.19 * n[0],
                         n[2] - 0.11 * n[0] - 0.23 * n[1]};
    int axis = fabs(v[1]) > fabs(v[0]);
    axis = fabs(v[2]) > fabs(v[axis]) ? 2 : axis;
    int sector = 2 * axis + (v[axis] > 0);
    for (int k = 1; k < 3; k++)
        sector =
            SECTORS * sector
            + lesser(SECTORS - 1, (int)(SECTORS / 2.0 * (1 + v[(axis + k) % 3] / fabs(v[axis]))));
    return sector;
}

APART void consider(const Triangle *triangle, Form form, const double *centre, double reach,
                    Candidate *sectors)
{
    double corners[9], sides[6], normal[3], shares[3], point[3];
    EACH(k, 3) {
        EACH(axis, 3) corners[3 * k + axis] = triangle->corners[3 * k + axis] - centre[axis];
        into_sphere(form, corners + 3 * k);
    }
    EACH(k, 6) sides[k] = corners[3 + k] - corners[k % 3];
    cross(sides, sides + 3, normal);
    nearest_shares(corners, normal, shares);
    EACH(axis, 3)
        point[axis] = shares[0] * corners[axis] + shares[1] * corners[3 + axis]
                      + shares[2] * corners[6 + axis];
    const double distance = sqrt(dot(point, point));
    if (!(distance < reach && distance > 0))
        return;
    Candidate *held = sectors + sector_of(point);
    if (held->distance > 0 && held->distance <= distance)
        return;
    held->distance = distance;
    held->slack = triangle->slack;
    held->curvature = 0;
    EACH(k, 3) {
        held->direction[k] = point[k] / distance;
        held->curvature += (dot(normal, point) < 0 ? 1 : -1) * shares[k] * triangle->curvature[k];
    }
}

// `centre` is one periodic image of the particle's, and `extent` its reach along each axis.
INLINE void search_tree(const World *w, const Body *solid, Form form, const double *centre,
                        const double *extent, double reach, Candidate *sectors)
{
    i64 waiting[DEEPEST_TREE];
    int count = 1;
    waiting[0] = 1;
    while (count) {
        const i64 box = waiting[--count], leaf = box - solid->surface.tree[2];
        const float *bounds = w->shapes.bounds + 6 * (solid->surface.tree[1] + box);
        double outside[3];
        EACH(axis, 3)
            outside[axis] =
                fmax(0.0, fmax(bounds[axis] - centre[axis], centre[axis] - bounds[3 + axis]));
        if (outside[0] > extent[0] || outside[1] > extent[1] || outside[2] > extent[2]
            || dot(outside, outside) > extent[3] * extent[3])
            continue;
        if (leaf < 0) {
            waiting[count++] = 2 * box + 1;
            waiting[count++] = 2 * box;
            continue;
        }
        EACH(k, LEAF_TRIANGLES)
            consider(w->shapes.triangles + solid->surface.tree[0] + LEAF_TRIANGLES * leaf + k, form,
                     centre, reach, sectors);
    }
}

// Fills `found` with the nearest candidate of each sector, nearest first. Returns their number.
INLINE int find_candidates(const World *w, const Surface *surface, const Body *solid,
                           Candidate *found)
{
    const Form form = form_of(surface);
    const double scale = 1 + w->gaps.contact_reach / least_radius(form);
    double extent[4];
    EACH(axis, 3) {
        const double along[3] = {(double)(axis == 0), (double)(axis == 1), (double)(axis == 2)};
        extent[axis] = scale * support(form, along);
    }
    extent[3] = scale * bounding_radius(surface);
    EACH(k, DIRECTION_SECTORS) found[k].distance = 0;
    EACH(image, 27) {
        double centre[3];
        int exists = 1;
        EACH(axis, 3) {
            const int laps = (axis == 0 ? image : axis == 1 ? image / 3 : image / 9) % 3 - 1;
            exists &= w->grid.periodic[axis] || !laps;
            centre[axis] =
                surface->fraction[axis]
                + (double)(into_box(w, axis, surface->cell[axis]) + laps * w->grid.size[axis]);
        }
        if (exists)
            search_tree(w, solid, form, centre, extent, scale * surface->radius, found);
    }
    int count = 0;
    EACH(k, DIRECTION_SECTORS)
        if (found[k].distance > 0) {
            const Candidate next = found[k];
            int place = count++;
            for (; place && found[place - 1].distance > next.distance; place--)
                found[place] = found[place - 1];
            found[place] = next;
        }
    return count;
}

// Returns how many faces there are. See gen/physics/faces.py for their weights.
INLINE int find_faces(const World *w, const Surface *surface, const Body *solid, Face *faces)
{
    Candidate candidates[DIRECTION_SECTORS];
    const int candidate_count = find_candidates(w, surface, solid, candidates);
    double claims[MOST_FACES];
    int count = 0;
    for (int j = 0; j < candidate_count && count < MOST_FACES; j++) {
        const Candidate *own = candidates + j;
        Face *face = faces + count;
        face->weight = 1;
        for (int k = 0; k < j && face->weight > 0; k++) {
            double share;
            exposure(own->distance, candidates[k].distance,
                     dot(own->direction, candidates[k].direction), &share);
            face->weight = fmin(face->weight, share);
        }
        double gap, felt;
        face->gap = gap =
            out_of_sphere(form_of(surface), own->distance, own->direction, face->normal);
        soft_gap(gap, &felt);
        claims[count] = face->weight * (1 / felt - 1 / w->gaps.contact_reach);
        face->overlaps = gap < -own->slack - 10 * SMALLEST_GAP;
        face->curvature = fmin(1.0, fmax(own->curvature, -0.5 / bounding_radius(surface)));
        count += claims[count] > 0;
    }
    EACH(j, count) {
        double rivals = 0, share;
        EACH(k, count) {
            kinship(dot(faces[j].normal, faces[k].normal), &share);
            rivals += share * claims[k];
        }
        faces[j].weight *= claims[j] / rivals;
    }
    return count;
}
// From gen/loops/motion/sphere_contact.h
// ---- A sphere's contacts ----

// From gen/loops/motion/closed_area.h
// ---- The links that run straight from a particle into its neighbour ----


// A node exactly on a surface must not count for one partner only, through rounding.
#define CLEARLY 1e-9

// How far r lies behind a surface, as the quadratic  at_centre + r·slope - curvature r².
typedef struct {
    double at_centre, slope[3], curvature;
} Depth;

// The surface crosses the normal at `distance`. A node counts only if it is clearly behind it.
INLINE Depth depth_behind(const double *normal, double distance, double curvature)
{
    Depth depth = {-distance * (2 + curvature * distance) - CLEARLY, {0}, curvature};
    UNROLL EACH(axis, 3) depth.slope[axis] = 2 * (1 + curvature * distance) * normal[axis];
    return depth;
}

INLINE double depth_along(Depth depth, int axis, double r)
{
    return r * (depth.slope[axis] - depth.curvature * r);
}

// Counts the links from r that end behind the surface, by direction.
INLINE void count_behind(Depth depth, const double *r, int *counts)
{
    double parts[3][3];  // of the depth, for each axis and each step along it
    UNROLL EACH(axis, 3) UNROLL EACH(k, 3) parts[axis][k] =
        depth_along(depth, axis, r[axis] + (k - 1));
    UNROLL for (int i = 1; i < Q; i++) counts[i] +=
        parts[0][CX[i] + 1] + parts[1][CY[i] + 1] > -depth.at_centre - parts[2][CZ[i] + 1];
}

INLINE double gap_height(const Surface *surface, double rise)
{
    return (double)surface->cell[1] + surface->fraction[1] + rise + CLEARLY;
}

APART void close_gap(const int *counts, Contact *contact)
{
    double numbers[Q];
    EACH(i, Q) numbers[i] = counts[i];
    closed_links(numbers, &contact->closed_area, contact->closed_flux);
}

// `arm` is the contact point.
INLINE void pass_mass(const World *w, const Body *body, const double *arm, const double *seen,
                      Contact *contact)
{
    const double height =
        gap_height(&body->surface, arm[1] + contact->seen_gap / 2 * contact->normal[1]);
    passed_mass(contact->closed_flux, body->motion, seen, lattice_speed(w, height),
                &contact->passes);
    if (!INTERPOLATED || is_solid_body(w, contact->partner))
        contact->passes = 0;
}

// Where a node lies from the centre, on the lattice of the gap's middle, which is `rise` higher.
INLINE void corner_at_gap(const World *w, const Surface *surface, double rise, double *corner)
{
    from_centre(surface, 0, 0, 0, corner);
    if (HAS_OPEN_FACES)
        corner[0] += lattice_shift(w, gap_height(surface, rise));
}

// Counts the links from the particle straight into its neighbour. They are found from
// the geometry, not from the flags, so that both partners get the same on any rank.
INLINE void count_closed(const World *w, const Surface *surface, const double *normal, double gap,
                         double curvature, int *counts)
{
    const double radius = surface->radius, depth = LONGEST_LINK - gap;
    if (depth <= 0)
        return;
    // The links start in a lens: the part of the particle within one link of the neighbour.
    const double lens_curvature = curvature / (1 + LONGEST_LINK * curvature);
    const double reduced = 1 / fmax(1 / radius + lens_curvature, 0.25 / radius);
    const double width = fmin(radius, sqrt(2 * reduced * depth));
    const double half_depth = depth * fmax(1.0, reduced / radius) / 2;
    int low[3], high[3];
    double corner[3], r[3];
    corner_at_gap(w, surface, (radius + gap / 2) * normal[1], corner);
    EACH(axis, 3) {
        const double n = normal[axis], middle = -corner[axis] + (radius - half_depth) * n;
        const double extent = width * sqrt(fmax(0.0, 1 - n * n)) + half_depth * fabs(n);
        low[axis] = (int)ceil(middle - extent);
        high[axis] = (int)floor(middle + extent);
    }
    const Depth lens = depth_behind(normal, radius - depth, lens_curvature);
    const Depth neighbour = depth_behind(normal, radius + gap, curvature);
    for (int z = low[2]; z <= high[2]; z++)
        for (int y = low[1]; y <= high[1]; y++) {
            r[1] = y + corner[1];
            r[2] = z + corner[2];
            const double inside = radius * (radius - CLEARLY) - r[1] * r[1] - r[2] * r[2];
            const double in_lens =
                lens.at_centre + depth_along(lens, 1, r[1]) + depth_along(lens, 2, r[2]);
            for (int x = low[0]; x <= high[0]; x++) {
                r[0] = x + corner[0];
                if ((inside > r[0] * r[0]) & (in_lens + depth_along(lens, 0, r[0]) > 0))
                    count_behind(neighbour, r, counts);
            }
        }
}
// From gen/loops/motion/repulsion.h
// ---- The repulsion, and what contacts of every shape share ----


// `arms` are the two contact points.
INLINE double gap_now(const World *w, Body *body, const Contact *contact, const double *arms)
{
    const Surface *other = &w->bodies[contact->partner].surface;
    double ahead[6], gap;
    ahead_of_image(w, other, contact->laps, ahead);
    present_gap(contact->seen_gap, contact->normal, arms, body->surface.ahead, ahead, &gap);
    if (TRIANGLES && other->shape == SHAPE_TRIANGLES)
        soft_gap(gap, &gap);
    if (gap < -SMALLEST_GAP)
        report(w, body, OVERLAP, contact->partner);
    return fmax(gap, SMALLEST_GAP);
}

INLINE void add_repulsion(const World *w, const Body *body, double gap, double approach,
                          Contact *contact)
{
    const Body *other = w->bodies + contact->partner;
    contact->repulsion = contact->stiffness = 0;
    contact->gap = gap;
    if (w->gaps.repulsion_law == REPEL_WCA && gap < w->gaps.repulsion_reach)
        wca(gap, w->gaps.repulsion_length, w->gaps.repulsion_scale, &contact->repulsion,
            &contact->stiffness);
    if (w->gaps.repulsion_law == REPEL_BARRIER && gap < w->gaps.repulsion_reach)
        barrier(gap, w->gaps.repulsion_length,
                fmax(w->gaps.repulsion_scale, fmax(body->push, other->push)), &contact->repulsion,
                &contact->stiffness);
    double damping = 0;
    if (w->gaps.repulsion_law == REPEL_BARRIER)
        brake(gap, approach, body->inertia[0] + other->inertia[0], &damping);
    if (MIDPOINT)
        midpoint_repulsion(contact->repulsion, contact->stiffness, damping, approach,
                           &contact->repulsion, &contact->stiffness);
    else
        contact->stiffness += damping;
}

INLINE void weigh(Contact *contact)
{
    EACH(k, 3) contact->resistance[k] *= contact->weight;
    contact->stiffness *= contact->weight;
    contact->repulsion *= contact->weight;
    contact->suction *= contact->weight;
}

#if !SPHEROIDS

APART void survey_gap(const World *w, const Body *body, Contact *contact)
{
    int closed[Q] = {0};
    count_closed(w, &body->surface, contact->normal, contact->seen_gap, contact->curvature, closed);
    close_gap(closed, contact);
}

APART void form_film(const World *w, Body *body, Contact *contact)
{
    const Body *other = w->bodies + contact->partner;
    const double *normal = contact->normal, curvature = contact->curvature;
    double reversed[3], own_divergence, other_divergence, patches[2];
    EACH(axis, 3) reversed[axis] = -normal[axis];
    contact->radii[0] = body->surface.radius;
    contact->radii[1] = other->surface.radius;
    const int is_solid = is_solid_body(w, contact->partner);
    double arms[6];
    EACH(axis, 3)
        arms[axis] = body->surface.radius * normal[axis],
        arms[3 + axis] = other->surface.radius * reversed[axis];
    if (SLIP_DEGREE) {
        own_divergence =
            body->surface.radius
            * stroke_divergence_at(w, &body->surface, arms, normal, 2 / body->surface.radius);
        other_divergence =
            is_solid ? 0
                     : stroke_divergence_at(w, &other->surface, arms + 3, reversed, 2 * curvature)
                           / curvature;
    } else {
        slip_divergence(body->surface.slip, body->surface.direction, normal, &own_divergence);
        slip_divergence(other->surface.slip, other->surface.direction, reversed, &other_divergence);
    }
    const double gap = gap_now(w, body, contact, arms), bend = 1 / body->surface.radius;
    double fit[FILM_CONSTANTS], seen[6];
    film_fit(bend, curvature, w->gaps.lubricates, fit);
    film(gap, w->fluid.viscosity, body->surface.radius, curvature,
         own_divergence * bend + other_divergence * curvature, contact->closed_area, fit,
         contact->resistance, &contact->share, patches, &contact->suction);
    at_film(w, contact, gap, body->surface.radius, own_divergence * bend, patches);
    EACH(k, 2) {
        const double spreads[2] = {patches[k] * bend * bend, patches[k] * curvature * curvature};
        double *slips = contact->slips + 6 * k;
        if (SLIP_DEGREE) {
            EACH(axis, 3) slips[3 + axis] = 0;
            stroke_patch_at(w, &body->surface, arms, normal, spreads[0], slips);
            if (!is_solid)
                stroke_patch_at(w, &other->surface, arms + 3, reversed, spreads[1], slips + 3);
        } else {
            patch_slip(body->surface.slip, body->surface.direction, normal, spreads[0], slips);
            patch_slip(other->surface.slip, other->surface.direction, reversed, spreads[1],
                       slips + 3);
        }
    }
    partners_motion(w, contact, other->motion, seen);
    pass_mass(w, body, arms, seen, contact);
    add_repulsion(w, body, gap, dot(body->motion, normal) - dot(seen, normal), contact);
    weigh(contact);
}

INLINE int meet_surface_of(const World *w, Body *body, i64 partner, int image, Contact *contact)
{
    const Body *other = w->bodies + partner;
    double *normal = contact->normal, curvature;
    const double gap = surface_distance(w, body, other, image, normal, &curvature, &contact->laps)
                       - body->surface.radius;
    const double length = sqrt(dot(normal, normal));
    if (!(length > 0) && gap < 0)
        report(w, body, OVERLAP, partner);
    if (!(gap < w->gaps.contact_reach && length > 0))
        return 0;
    EACH(axis, 3) normal[axis] /= length;
    contact->seen_gap = gap, contact->curvature = curvature, contact->weight = 1;
    return 1;
}

// The film's load on the particle, and the repulsion at the gap that these motions will leave.
APART double contact_load(const World *w, const Contact *contact, const double *own,
                          const double *other, double *load)
{
    film_load(contact->normal, contact->radii, contact->resistance, contact->share, own, other,
              contact->slips, load);
    EACH(axis, 3) load[axis] += contact->suction * contact->normal[axis];
    at_contact_load(contact, load);
    double push;
    push_after(contact->repulsion, contact->stiffness,
               dot(own, contact->normal) - dot(other, contact->normal), &push);
    return push;
}

INLINE void contact_drag(const World *w, const Contact *contact, double *drag, double *pull)
{
    const double resistance[3] = {contact->resistance[0] + contact->stiffness,
                                  contact->resistance[1], contact->resistance[2]};
    film_drag(contact->normal, contact->radii, resistance, contact->share, drag, pull);
}

INLINE void add_push(const World *w, const Contact *contact, double push, double *load)
{
    EACH(axis, 3) load[axis] -= push * contact->normal[axis];
}

INLINE void contact_arm(const World *w, const Contact *contact, double *arm)
{
    EACH(axis, 3) arm[axis] = contact->radii[0] * contact->normal[axis];
}

INLINE void partners_arm(const World *w, const Contact *contact, double *arm)
{
    EACH(axis, 3) arm[axis] = -contact->radii[1] * contact->normal[axis];
}

INLINE void scale_film(const World *w, double factor, Contact *contact)
{
    EACH(k, 3) contact->resistance[k] *= factor;
    contact->suction *= factor;
}

INLINE double film_power(const World *w, const Contact *contact, const double *own,
                         const double *other)
{
    double power;
    slip_power(contact->normal, contact->radii, contact->resistance, contact->share, own, other,
               contact->slips, &power);
    return power;
}

#endif
// From gen/loops/motion/spheroid_contact.h
// ---- A spheroid's contacts ----

// From gen/loops/motion/spheroid_gaps.h
// ---- The gap between a spheroid and its neighbour ----


#if SPHEROIDS

#define NEWTON_STEPS 40
#define CONVERGED 1e-9  // Newton's method then squares what is left

INLINE void any_tangents(const double *normal, double *tangents)
{
    const double hint[3] = {(double)(fabs(normal[0]) < 0.7), (double)(fabs(normal[0]) >= 0.7), 0};
    tangents_of(normal, hint, tangents);
}

INLINE void radii_of(Form form, const double *normal, const double *tangents, double *radii)
{
    spheroid_radii(normal, form.e, form.radius, form.aspect, tangents, radii);
}

// The gap along n, which is at most the true one. `rest` is what separates the two nearest points.
INLINE double gap_along(Form a, Form b, const double *apart, const double *n, double *rest)
{
    double own[3], other[3];
    const double gap = dot(n, apart) - support_point(a, n, own) - support_point(b, n, other);
    EACH(axis, 3) rest[axis] = apart[axis] - own[axis] - other[axis];
    return gap;
}

// The largest gap along any n, by Newton's method. It stops early once that is beyond `enough`.
APART double gap_between(Form a, Form b, const double *apart, double enough, double *n)
{
    double rest[3];
    EACH(axis, 3) n[axis] = apart[axis];
    normalise(n);
    double gap = gap_along(a, b, apart, n, rest);
    for (int count = 0; count < NEWTON_STEPS && gap < enough; count++) {
        double tangents[6], own[3], other[3], next[3];
        any_tangents(n, tangents);
        radii_of(a, n, tangents, own);
        radii_of(b, n, tangents, other);
        EACH(k, 3) own[k] += other[k] + (k != 1) * fmax(gap, 0.0);
        const double pull[2] = {dot(rest, tangents), dot(rest, tangents + 3)};
        const double determinant = own[0] * own[2] - own[1] * own[1], before = gap;
        double step[2] = {(own[2] * pull[0] - own[1] * pull[1]) / determinant,
                          (own[0] * pull[1] - own[1] * pull[0]) / determinant};
        for (int halving = 0; halving < NEWTON_STEPS; halving++, step[0] /= 2, step[1] /= 2) {
            EACH(axis, 3)
                next[axis] = n[axis] + step[0] * tangents[axis] + step[1] * tangents[3 + axis];
            normalise(next);
            gap = gap_along(a, b, apart, next, rest);
            if (gap >= before - CONVERGED)
                break;
        }
        EACH(axis, 3) n[axis] = next[axis];
        if (fabs(step[0]) + fabs(step[1]) < CONVERGED)
            break;
    }
    return gap;
}

// Turns n about the tube's axis, uphill, to where the body reaches farthest from it. `centre` is
// the body's place from the axis. Returns that reach.
APART double farthest_from_axis(Form form, const double *centre, const double *axis, double *n)
{
    double point[3];
    EACH(count, NEWTON_STEPS) {
        double tangents[6], radii[3];
        tangents_of(n, axis, tangents);
        const double reach = dot(centre, n) + support_point(form, n, point);
        radii_of(form, n, tangents, radii);
        const double slope = dot(centre, tangents) + dot(point, tangents), bend = reach - radii[0];
        const double turn = slope / fmax(fmax(bend, 2 * fabs(slope)), CONVERGED);
        EACH(k, 3) n[k] += turn * tangents[k];
        normalise(n);
        if (fabs(turn) < CONVERGED)
            break;
    }
    return dot(centre, n) + support(form, n);
}

// A long body can be near a tube at both ends. `end` is 0 for the nearer, and 1 for the other.
INLINE double gap_to_tube(Form form, const Body *tube, const double *apart, int end, double *n)
{
    const double *axis = tube->surface.direction, axial = dot(apart, axis),
                 tilt = dot(form.e, axis);
    double centre[3], along[3], tangents[6];
    EACH(k, 3) centre[k] = axial * axis[k] - apart[k], along[k] = form.e[k] - tilt * axis[k];
    any_tangents(axis, tangents);
    if (dot(along, along) > CONVERGED)
        tangents_of(axis, along, tangents);
    const double *longest = tangents + 3 * (form.aspect > 1);
    const double sense = (dot(longest, centre) < 0) == end ? 1 : -1;
    // A start exactly on an axis of symmetry could be stuck at the least reach.
    EACH(k, 3) n[k] = sense * longest[k] + 0.01 * tangents[3 * (form.aspect <= 1) + k];
    normalise(n);
    return tube->surface.radius - farthest_from_axis(form, centre, axis, n);
}

#endif

#if SPHEROIDS

INLINE Film *film_of(const World *w, const Contact *contact)
{
    return w->gaps.films + (contact - w->gaps.contacts);
}

// As for a sphere. Links start in the cap of the body that faces its neighbour.
APART void count_closed_in_cap(const World *w, const Surface *surface, const Contact *contact,
                               double gap, double curvature, int *counts)
{
    const double *normal = contact->normal, *arms = film_of(w, contact)->arms;
    const int is_solid = is_solid_body(w, contact->partner);
    const Form form = form_of(surface),
               other = is_solid ? form : form_of(&w->bodies[contact->partner].surface);
    const double reach = dot(arms, normal), widest = bounding_radius(surface);
    const double depth =
        LONGEST_LINK - gap + fmax(0.0, -curvature) * (widest + 2) * (widest + 2) / 2;
    const double share = fmin(2.0, depth / reach),
                 width = share < 1 ? sqrt(share * (2 - share)) : 1;
    double corner[3], centre[3];
    int low[3], high[3];
    corner_at_gap(w, surface, arms[1] + gap / 2 * normal[1], corner);
    EACH(axis, 3) {
        const double along[3] = {(double)(axis == 0), (double)(axis == 1), (double)(axis == 2)};
        const double whole = support(form, along),
                     middle = arms[axis] * (1 - share / 2) - corner[axis];
        const double extent = fabs(arms[axis]) * share / 2
                              + width * sqrt(fmax(0.0, whole * whole - arms[axis] * arms[axis]));
        low[axis] = (int)ceil(middle - extent);
        high[axis] = (int)floor(middle + extent);
        centre[axis] = arms[axis] + gap * normal[axis] - arms[3 + axis];
    }
    // A solid's curvature counts from the contact point, which is off the line through the centre.
    const Depth solid = depth_behind(normal, gap, curvature);
    const double x_axis[3] = {1, 0, 0};
    const double near = other.radius * (1 + LONGEST_LINK / least_radius(other));
    for (int z = low[2]; z <= high[2]; z++)
        for (int y = low[1]; y <= high[1]; y++) {
            double r[3] = {corner[0], y + corner[1], z + corner[2]}, middle;
            const double half_squared = chord(form, r, x_axis, &middle) - CLEARLY * form.radius;
            if (half_squared <= 0)
                continue;
            const int first = greater(low[0], (int)floor(middle - sqrt(half_squared)) + 1);
            const int last = lesser(high[0], (int)ceil(middle + sqrt(half_squared)) - 1);
            for (int x = first; x <= last; x++) {
                r[0] = x + corner[0];
                if (dot(r, normal) < reach - depth)
                    continue;
                double from[3];
                EACH(axis, 3) from[axis] = r[axis] - (is_solid ? arms[axis] : centre[axis]);
                const double height = dot(from, other.e),
                             squared = dot(from, from) - other.k * height * height;
                if (is_solid)
                    count_behind(solid, from, counts);
                else if (squared < near * near)
                    UNROLL_ON_CPU for (int i = 1; i < Q; i++)
                    {
                        const double c[3] = {(double)CX[i], (double)CY[i], (double)CZ[i]},
                                     rise = dot(c, other.e);
                        const double end = squared + 2 * dot(from, c) + dot(c, c)
                                           - other.k * rise * (2 * height + rise);
                        counts[i] += end < other.radius * (other.radius - CLEARLY);
                    }
            }
        }
}

// The curvature tensor, as its entries 11, 12 and 22.
INLINE void bends_of(Form form, const double *normal, const double *tangents, double *bends)
{
    double radii[3];
    radii_of(form, normal, tangents, radii);
    spheroid_bends(radii, bends);
}

// Both surfaces' curvatures, along the tangents in which their sum is diagonal.
INLINE void principal_bends(Form own, Form other, int is_solid, double curvature,
                            const double *normal, double *tangents, double *bends)
{
    any_tangents(normal, tangents);
    EACH(pass, 2) {
        bends_of(own, normal, tangents, bends);
        if (is_solid)
            bends[3] = bends[5] = curvature, bends[4] = 0;
        else
            bends_of(other, normal, tangents, bends + 3);
        if (pass)
            return;
        const double skew = bends[1] + bends[4],
                     half = (bends[0] + bends[3] - bends[2] - bends[5]) / 2;
        const double lean = half + copysign(sqrt(half * half + skew * skew) + 1e-100, half);
        EACH(axis, 3) tangents[axis] += skew / lean * tangents[3 + axis];
        normalise(tangents);
        cross(normal, tangents, tangents + 3);
    }
}

APART void survey_gap(const World *w, const Body *body, Contact *contact)
{
    const int is_solid = is_solid_body(w, contact->partner);
    double *arms = film_of(w, contact)->arms, reversed[3];
    EACH(axis, 3) reversed[axis] = -contact->normal[axis], arms[3 + axis] = 0;
    support_point(form_of(&body->surface), contact->normal, arms);
    if (!is_solid)
        support_point(form_of(&w->bodies[contact->partner].surface), reversed, arms + 3);
    int closed[Q] = {0};
    count_closed_in_cap(w, &body->surface, contact, contact->seen_gap,
                        is_solid * contact->curvature, closed);
    close_gap(closed, contact);
}

APART void form_film(const World *w, Body *body, Contact *contact)
{
    const Body *other = w->bodies + contact->partner;
    const int is_solid = is_solid_body(w, contact->partner);
    const Body *bodies[2] = {body, other};
    const Form own = form_of(&body->surface), partner = is_solid ? own : form_of(&other->surface);
    Film *rows = film_of(w, contact);
    double normals[6], tangents[6], bends[6], k[2], factors[3], divergence = 0, patches[2];
    EACH(axis, 3) normals[axis] = contact->normal[axis], normals[3 + axis] = -contact->normal[axis];
    const double gap = gap_now(w, body, contact, rows->arms);
    principal_bends(own, partner, is_solid, contact->curvature, normals, tangents, bends);
    EACH(n, 2) k[n] = fmax(bends[2 * n] + bends[3 + 2 * n], LEAST_BEND * bends[2 * n]);
    for (int n = 0; n < 2 - is_solid; n++)
        divergence += stroke_divergence_at(w, &bodies[n]->surface, rows->arms + 3 * n,
                                           normals + 3 * n, bends[3 * n] + bends[3 * n + 2]);
    double mean_bends[2], fit[FILM_CONSTANTS];
    EACH(n, 2) {
        const double *bend = bends + 3 * n;
        mean_bends[n] = copysign(sqrt(fabs(bend[0] * bend[2] - bend[1] * bend[1])), bend[0]);
    }
    film_fit(mean_bends[0], mean_bends[1], w->gaps.lubricates, fit);
    film(gap, w->fluid.viscosity, 1 / sqrt(k[0] * k[1]), 0, divergence, contact->closed_area, fit,
         contact->resistance, &contact->share, patches, &contact->suction);
    at_film(w, contact, gap, 1 / sqrt(k[0] * k[1]), divergence, patches);
    // A share below 1 stands for a partner that is curved as the body is, and the pump scales.
    const double share = USES_at_film ? contact->share : 1;
    EACH(n, USES_at_film ? 3 : 0) bends[3 + n] += bends[n] * (1 / share - 1);
    EACH(k, 12) contact->slips[k] = 0;
    ROLLED for (int k = 0; k < 4; k += 1 + is_solid)
    {
        const int n = k % 2;
        const double bend = fmin(mean_bends[n], 1 / least_radius(form_of(&bodies[n]->surface)));
        const double spread = patches[k / 2] * bend * bend;
        stroke_patch_at(w, &bodies[n]->surface, rows->arms + 3 * n, normals + 3 * n, spread,
                        contact->slips + 3 * k);
    }
    film_rows(normals, tangents, rows->arms, bends, contact->slips, rows->own_rows,
              rows->other_rows, rows->own_slipping, rows->slipping);
    film_factors(k, factors);
    contact->suction *= factors[0];
    EACH(n, 2) contact->radii[n] = 1 / sqrt(k[0] * k[1]);
    contact->share = 1;
    double seen[6];
    partners_motion(w, contact, other->motion, seen);
    pass_mass(w, body, rows->arms, seen, contact);
    add_repulsion(w, body, gap, dot6(rows->own_rows, body->motion) + dot6(rows->other_rows, seen),
                  contact);
    weigh(contact);
    rows->resistance[0] = factors[0] * contact->resistance[0];
    EACH(n, 2) {
        rows->resistance[1 + n] = contact->resistance[1];
        rows->resistance[3 + n] = factors[1 + n] * contact->resistance[2] * share * share;
    }
}

// A tube is listed twice, for the body's two ends.
INLINE int meet_surface_of(const World *w, Body *body, i64 partner, int image, Contact *contact)
{
    const Body *other = w->bodies + partner;
    const Form form = form_of(&body->surface);
    double *normal = contact->normal, apart[3], gap, curvature = 0, weight = 1;
    if (other->surface.shape == SHAPE_PLANE) {
        gap = surface_distance(w, body, other, 0, normal, &curvature, &contact->laps);
        gap -= support(form, normal);
    } else if (other->surface.shape == SHAPE_TUBE) {
        double nearer[3], shared = 0;
        surface_distance(w, body, other, 0, nearer, &curvature, &contact->laps);
        separation(w, body, other, 0, apart);
        gap = gap_to_tube(form, other, apart, image, normal);
        if (image && gap < w->gaps.contact_reach) {
            gap_to_tube(form, other, apart, 0, nearer);
            kinship(dot(nearer, normal), &shared);
        }
        weight = 1 - shared;
    } else {
        contact->laps = separation(w, body, other, image, apart);
        const double reach = bounding_radius(&body->surface) + bounding_radius(&other->surface)
                             + w->gaps.contact_reach;
        if (dot(apart, apart) > reach * reach)
            return 0;
        gap = gap_between(form, form_of(&other->surface), apart, w->gaps.contact_reach, normal);
        curvature = 1 / other->surface.radius;
    }
    if (!(gap < w->gaps.contact_reach && weight > 0))
        return 0;
    contact->seen_gap = gap, contact->curvature = curvature, contact->weight = weight;
    return 1;
}

INLINE void add_push(const World *w, const Contact *contact, double push, double *load)
{
    EACH(k, 6) load[k] -= push * film_of(w, contact)->own_rows[k];
}

APART double contact_load(const World *w, const Contact *contact, const double *own,
                          const double *other, double *load)
{
    const Film *rows = film_of(w, contact);
    double approach, power, push;
    convex_load(rows->own_rows, rows->other_rows, rows->resistance, rows->slipping,
                rows->own_slipping, own, other, load, &approach, &power);
    add_push(w, contact, -contact->suction, load);
    at_contact_load(contact, load);
    push_after(contact->repulsion, contact->stiffness, approach, &push);
    return push;
}

INLINE void contact_drag(const World *w, const Contact *contact, double *drag, double *pull)
{
    const Film *rows = film_of(w, contact);
    EACH(k, 6)
        convex_drag(rows->own_rows, rows->resistance, contact->stiffness, rows->own_rows + k,
                    rows->other_rows + k, drag + 6 * k, pull + 6 * k);
}

INLINE void contact_arm(const World *w, const Contact *contact, double *arm)
{
    EACH(axis, 3) arm[axis] = film_of(w, contact)->arms[axis];
}

INLINE void partners_arm(const World *w, const Contact *contact, double *arm)
{
    EACH(axis, 3) arm[axis] = film_of(w, contact)->arms[3 + axis];
}

INLINE void scale_film(const World *w, double factor, Contact *contact)
{
    EACH(k, FILM_MOTIONS) film_of(w, contact)->resistance[k] *= factor;
    contact->suction *= factor;
}

INLINE double film_power(const World *w, const Contact *contact, const double *own,
                         const double *other)
{
    const Film *rows = film_of(w, contact);
    double load[6], approach, power;
    convex_load(rows->own_rows, rows->other_rows, rows->resistance, rows->slipping,
                rows->own_slipping, own, other, load, &approach, &power);
    return power;
}

#endif

INLINE int meet_faces(const World *w, Body *body, i64 partner, Contact *contacts)
{
    Face faces[MOST_FACES];
    const int face_count = find_faces(w, &body->surface, w->bodies + partner, faces);
    EACH(k, face_count) {
        if (faces[k].overlaps)
            report(w, body, OVERLAP, partner);
        EACH(axis, 3) contacts[k].normal[axis] = faces[k].normal[axis];
        contacts[k].seen_gap = faces[k].gap, contacts[k].curvature = faces[k].curvature;
        contacts[k].weight = faces[k].weight;
    }
    return face_count;
}

INLINE void update_contact(const World *w, Body *body, Contact *contact)
{
    form_film(w, body, contact);
    at_contact(w, body, contact);
}

// Fills in the contacts with one listed neighbour, and returns their number. A solid of triangles
// is listed once for each face that it may have, and the first entry finds them all.
INLINE int meet(const World *w, Body *body, i64 neighbour, Contact *contact)
{
    const i64 partner = neighbour / IMAGES;
    const int image = (int)(neighbour % IMAGES);
    int count = 0;
    if (!TRIANGLES || w->bodies[partner].surface.shape != SHAPE_TRIANGLES)
        count = meet_surface_of(w, body, partner, image, contact);
    else if (!image)
        count = meet_faces(w, body, partner, contact);
    EACH(k, count) {
        contact[k].partner = partner, contact[k].detail = image + IMAGES * k;
        survey_gap(w, body, contact + k);
        update_contact(w, body, contact + k);
    }
    return count;
}

INLINE Contact *contacts_of(const World *w, i64 item)
{
    return w->gaps.contacts + item * w->near.neighbour_room;
}

// On a GPU each listed neighbour has a thread, which leaves its contacts in its own place.
PARTICLE_KERNEL(find_contacts)
{
    if (THREAD_PER_NODE && w->near.neighbours[item] >= 0)
        w->gaps.found[item] = meet(w, w->bodies + w->held.owned[item / w->near.neighbour_room],
                                   w->near.neighbours[item], w->gaps.contacts + item);
}

// Puts an owned particle's contacts side by side, and returns their number.
INLINE int collect_contacts(const World *w, i64 item)
{
    const i64 first = item * w->near.neighbour_room;
    if (!THREAD_PER_NODE && w->status->has_contacts && !is_renewing(w)) {
        const int count = (int)w->solve.systems[item].contacts;
        EACH(n, count)
            update_contact(w, w->bodies + w->held.owned[item], w->gaps.contacts + first + n);
        return count;
    }
    i64 end = first;
    for (i64 n = first; n < first + w->near.neighbour_room && w->near.neighbours[n] >= 0; n++) {
        if (!THREAD_PER_NODE)
            end += meet(w, w->bodies + w->held.owned[item], w->near.neighbours[n],
                        w->gaps.contacts + end);
        for (i64 k = n; THREAD_PER_NODE && k < n + w->gaps.found[n]; k++, end++) {
            w->gaps.contacts[end] = w->gaps.contacts[k];
            if (SPHEROIDS)
                w->gaps.films[end] = w->gaps.films[k];
        }
    }
    return (int)(end - first);
}
// From gen/loops/motion/matrices.h
// ---- 6 x 6 matrices, stored by columns ----


// A vector may reach this far past a column's end. What lies there must be a double, and is
// ignored.
#define OVERHANG 2

INLINE void add_product(const double *matrix, const double *vector, double *sum)
{
    UNROLL for (int first = 0; first < 6; first += WIDE)
    {
        wide product = load_wide(matrix + first) * vector[0];
        UNROLL for (int k = 1; k < 6; k++) product += load_wide(matrix + 6 * k + first) * vector[k];
        store_wide(sum + first, load_wide(sum + first) + product);
    }
}

// Replaces each of `count` columns by its product with the matrix.
APART void transform(const double *matrix, double *columns, int count)
{
    EACH(n, count) {
        double product[6 + OVERHANG] = {0};
        add_product(matrix, columns + 6 * n, product);
        memcpy(columns + 6 * n, product, 6 * sizeof(double));
    }
}

// Gauss-Jordan without pivoting, which the matrix's positive definite symmetric part allows.
APART void invert(double *matrix)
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

// The inverse for the components that are not prescribed, and 0 for the others.
INLINE void invert_where_free(double *matrix, const double *prescribed)
{
    EACH(row, 6)
        if (prescribed[row]) {
            EACH(k, 6) matrix[6 * row + k] = matrix[6 * k + row] = 0;
            matrix[7 * row] = 1;
        }
    invert(matrix);
    EACH(row, 6)
        if (prescribed[row])
            matrix[7 * row] = 0;
}

#define INERTIA_FACTOR (MIDPOINT ? 2 : 1)
#define USUAL_CONTACTS 3  // for prefetching only

INLINE double per_weight(const World *w, const Totals *totals)
{
    return IMPLICIT && totals->weight > 0 ? 1 / totals->weight : 0;
}

INLINE double leak_at(const World *w, const Totals *totals, double returned, const double *motion)
{
    double leak;
    link_leak(totals->created, returned, totals->swept, motion, per_weight(w, totals), &leak);
    return leak;
}

INLINE void load_at(const Totals *totals, const double *motion, double leak, double *load)
{
    link_load(totals->load, totals->drag, totals->spread, motion, leak, load);
}

// Leaves in body->load the part of the fluid's load that does not depend on the new motion.
INLINE void take_node_load(const World *w, Body *body, const Totals *totals)
{
    EACH(k, 6) body->load[k] = totals->node_load[k];
    double carried[3] = {0, 0, 0};
    body->buried = totals->buried;
    const double covered = body->surface.covered - body->buried;
    if (IMPLICIT)
        surplus_momentum(covered, body->volume, body->motion, carried);
    if (IMPLICIT)
        at_ledger(body, totals, carried);
    covered_force(body->carried, carried, w->status->force, covered, body->load);
    EACH(k, 3) body->carried[k] = carried[k];
}

INLINE void set_up_system(const World *w, Body *body, const Totals *totals, System *system)
{
    const double at_rest[6] = {0, 0, 0, 0, 0, 0};
    const double *known = IMPLICIT ? at_rest : body->motion;
    double links[6], external[6], tensor[9];
    if (IMPLICIT) {
        body->mass_ledger += totals->node_mass;
        const double returned = totals->weight > 0 ? LEDGER_RETURN * body->mass_ledger : 0;
        body->mass_ledger -= returned;
        system->returned += returned;
    }
    take_node_load(w, body, totals);
    load_at(totals, known, leak_at(w, totals, system->returned, known), links);
    external_load(body->external, body->surface.direction, body->righting, external);
    EACH(k, 6) system->source[k] = body->owed[k] + body->load[k] + links[k] + external[k];
    if (IMPLICIT)
        tight_drag(totals->drag, totals->spread, totals->swept, per_weight(w, totals),
                   system->matrix);
    else
        EACH(k, 36) system->matrix[k] = 0;
    spin_tensor(body, tensor);
    newton(INERTIA_FACTOR, body->inertia[0], tensor, body->motion, system->matrix, system->source);
}

// Starts both iterates at the old motion. The items are the solids, then the active particles.
KERNEL(start_trials)
{
    const int solid = item < w->held.solid_count;
    const i64 index =
        solid ? w->held.particle_count + item : w->held.active[item - w->held.solid_count];
    Body *body = w->bodies + index;
    Trial *trials = w->solve.trials + 2 * index;
    EACH(k, 6) trials[0].motion[k] = trials[1].motion[k] = body->motion[k];
    if (solid) {
        trials[0].leak = leak_at(w, w->solve.totals + index, 0, body->motion);
        load_at(w->solve.totals + index, body->motion, trials[0].leak, body->load);
        EACH(k, 3) body->supplied[k] -= body->load[k];
    }
}

INLINE void prefetch_for_solve(const World *w, i64 item)
{
    PREFETCH_ALL(w->bodies + w->held.owned[item], 1);
    PREFETCH_ALL(w->solve.totals + w->held.owned[item], 1);
    PREFETCH_ALL(w->solve.systems + item, 1);
    PREFETCH_ALL(contacts_of(w, item), USUAL_CONTACTS);
}

// `fixed` gains the contacts' load at the old motion, less what the passes will add.
// `held` and `shared` gain their drag: the part that is inverted, and the part in particle pairs.
INLINE void add_contacts(const World *w, i64 item, double *fixed, double *held, double *shared)
{
    Body *body = w->bodies + w->held.owned[item];
    System *system = w->solve.systems + item;
    Contact *contacts = contacts_of(w, item);
    for (Contact *contact = contacts; contact < contacts + system->contacts; contact++) {
        const int solid = is_solid_body(w, contact->partner);
        double drag[36], own[6], load[6], *sum = solid ? held : shared;
        contact_drag(w, contact, drag, contact->pull);
        EACH(k, 36) sum[k] += drag[k];
        EACH(k, 6) own[k] = (solid ? 1 : PAIR_DAMPING) * body->motion[k];
        const double at_rest[6] = {0, 0, 0, 0, 0, 0};
        double seen[6];
        partners_motion(w, contact, at_rest, seen);
        const double push = contact_load(w, contact, own, seen, load);
        add_push(w, contact, push, load);
        EACH(k, 6) fixed[k] += load[k];
    }
    EACH(k, 36) held[k] += PAIR_DAMPING * shared[k];
}

// A pass adds to V the inverse of `held`, times the impulse that V leaves unbalanced. That is
// linear in the motions, so its matrices are found once.
PARTICLE_KERNEL(prepare_solve)
{
    const i64 index = w->held.owned[item];
    Body *body = w->bodies + index;
    System *system = w->solve.systems + item;
    if (item + 1 < w->held.owned_count)
        prefetch_for_solve(w, item + 1);
    system->contacts = collect_contacts(w, item);
    system->returned = 0;
    EACH(n, system->contacts) system->returned += contacts_of(w, item)[n].passes;
    set_up_system(w, body, w->solve.totals + index, system);
    at_system(w, item, system);
    double fixed[6], held[36 + OVERHANG] = {0}, shared[36] = {0};
    EACH(row, 6) {
        fixed[row] = system->source[row] - dot6(system->matrix + 6 * row, body->motion);
        EACH(k, 6) held[6 * k + row] = system->matrix[6 * row + k];
    }
    add_contacts(w, item, fixed, held, shared);

    double prescribed[6];
    EACH(k, 6) prescribed[k] = (double)body->prescribed[k];
    at_passes(w, item, held);
    invert_where_free(held, prescribed);

    transform(held, fixed, 1);
    EACH(k, 6) system->base[k] = body->motion[k] + fixed[k];
    EACH(k, 36) system->keep[k] = (PAIR_DAMPING - 1) * shared[k];
    transform(held, system->keep, 6);
    EACH(n, system->contacts) transform(held, contacts_of(w, item)[n].pull, 6);
}

// One Jacobi pass, from one iterate to the other. In place of a phase it gets the number of passes
// still to come, so the last one writes iterate 1.
PARTICLE_KERNEL(relax_motion)
{
    const i64 index = w->held.owned[item];
    const System *system = w->solve.systems + item;
    const Contact *contacts = contacts_of(w, item);
    const int passes_left = phase;
    const Trial *old = w->solve.trials + passes_left % 2;
    Trial *next = w->solve.trials + 2 * index + (passes_left + 1) % 2;
    double change[6 + OVERHANG] = {0};
    if (!THREAD_PER_NODE && item + 2 < w->held.owned_count) {
        prefetch_between(system + 2, system[2].keep + 36);
        EACH(n, system[1].contacts) {
            const Contact *next = contacts_of(w, item + 1) + n;
            PREFETCH(&next->partner);
            UNROLL for (int k = 0; k < 36 + 7; k += 8) PREFETCH(next->pull + lesser(k, 35));
        }
    }
    add_product(system->keep, old[2 * index].motion, change);
    EACH(n, system->contacts)
        add_product(contacts[n].pull, old[2 * contacts[n].partner].motion, change);
    UNROLL EACH(k, 6) next->motion[k] = system->base[k] + change[k];
    if (!passes_left)
        next->leak = leak_at(w, w->solve.totals + index, system->returned, next->motion);
}

// The impulse that the solved motion leaves unbalanced. `film` gets the lubrication's part.
INLINE void imbalance(const World *w, i64 item, double *residual, double *film)
{
    const System *system = w->solve.systems + item;
    const double *motion = w->solve.trials[2 * w->held.owned[item] + 1].motion;
    double *pressed = w->bodies[w->held.owned[item]].pressed;
    EACH(k, 6) {
        residual[k] = system->source[k] - dot6(system->matrix + 6 * k, motion);
        film[k] = pressed[k] = 0;
    }
    EACH(n, system->contacts) {
        Contact *contact = contacts_of(w, item) + n;
        double load[6], seen[6];
        partners_motion(w, contact, w->solve.trials[2 * contact->partner + 1].motion, seen);
        const double push = contact_load(w, contact, motion, seen, load);
        EACH(k, 6) film[k] += load[k];
        add_push(w, contact, push, load);
        add_push(w, contact, push, pressed);
        EACH(k, 6) contact->load[k] = load[k];
        EACH(k, 6) residual[k] += load[k];
    }
    at_balance(w, item, motion, residual);
}

PARTICLE_KERNEL(balance_books)
{
    const i64 index = w->held.owned[item];
    Body *body = w->bodies + index;
    Totals *totals = w->solve.totals + index;
    const Trial *solved = w->solve.trials + 2 * index + 1;
    if (item + 1 < w->held.owned_count)
        prefetch_for_solve(w, item + 1);
    double residual[6], film[6], links[6];
    imbalance(w, item, residual, film);
    load_at(totals, IMPLICIT ? solved->motion : body->motion, solved->leak, links);
    EACH(k, 6) {
        body->load[k] += links[k] + film[k];
        body->owed[k] = body->prescribed[k] ? 0 : residual[k];
        totals->node_load[k] += links[k];
    }
    EACH(k, 3) body->supplied[k] += body->external[k] - (body->prescribed[k] ? residual[k] : 0);
    EACH(n, w->solve.systems[item].contacts) {
        const Contact *contact = contacts_of(w, item) + n;
        if (is_solid_body(w, contact->partner))
            EACH(k, 3) body->supplied[k] += contact->load[k];
    }
}

// Adopts the solved motion, and leaves in iterate 0 the motion that the links must use.
PARTICLE_KERNEL(adopt_motion)
{
    const i64 index = w->held.active[item];
    Body *body = w->bodies + index;
    Trial *trials = w->solve.trials + 2 * index;
    trials[0] = trials[1];
    EACH(k, IMPLICIT ? 0 : 6) trials[0].motion[k] = body->motion[k];
    if (MIDPOINT)
        end_of_step(trials[1].motion, body->motion, body->motion);
    else
        EACH(k, 6) body->motion[k] = trials[1].motion[k];
    const double *spin = body->motion + 3, limit = SPEED_LIMIT * SPEED_LIMIT;
    const double rim_squared =
        dot(spin, spin) * bounding_radius(&body->surface) * bounding_radius(&body->surface);
    double velocity[3];
    velocity_in_box(w, body, velocity);
    if (!(dot(velocity, velocity) <= limit && rim_squared <= 4 * limit))
        report(w, body, TOO_FAST, -1);
}

// From gen/features/bonds/groups.h
// ---- Rigid groups: moving their members, and sharing out the nodes of those that overlap ----


#define CROWDED_KERNEL(name) OPTIONAL(CROWDED, name)
#define EACH_CROWDED(n) \
    for (i64 k_ = w->joined.crowded_starts[item], n; \
         k_ < w->joined.crowded_starts[item + 1] && (n = w->joined.crowded[k_], 1); k_++)

HOOK(BONDS, at_move)
{
    const double *spin = body->motion + 3, angle = sqrt(dot(spin, spin));
    if (!body->group)
        return;
    double arm[3];
    EACH(k, 3) arm[k] = body->arm[k];
    if (angle > 0)
        swing_member(arm, body->arm_seen, spin, angle, displacement, body->arm);
    if (!is_renewing(w))
        return;
    renew_member(body->arm, body->arm_seen, spin, body->inertia[0], body->motion, body->owed);
    EACH(k, 3) body->arm_seen[k] = body->arm[k];
}

INLINE const Body *body_of(const World *w, i64 outline)
{
    return w->bodies + w->shapes.outlines[outline].body;
}

HOOK(CROWDED, at_node)
{
    *is_own &= !body_of(w, outline)->is_crowded || w->grid.owners[node] == outline;
}

HOOK(CROWDED, at_links)
{
    if (w->bodies[bundle->body].is_crowded)
        EACH_MARKED(lane, *is_open)
            if (w->shapes.outlines[w->grid.owners[ends[lane] + step]].body != bundle->body)
                *is_open ^= 1ull << 8 * lane;
}

// From a member's centre to a place that lies at r from that of `body`.
INLINE void seen_from(const World *w, const Body *member, const Body *body, const double *r,
                      double *moved)
{
    separation(w, member, body, 0, moved);
    UNROLL EACH(k, 3) moved[k] += r[k];
}

INLINE double depth_in(const World *w, const Body *member, const Body *body, const double *r)
{
    double moved[3], depth;
    seen_from(w, member, body, r, moved);
    into_sphere(form_of(&member->surface), moved);
    depth_in_member(moved, member->surface.radius, &depth);
    return depth;
}

// A member that has left a node may have left it to another. A tie goes to the earlier one.
INLINE void claim_nodes(const World *w, i64 n)
{
    const Body *body = body_of(w, n);
    const Frame frame = body_frame(w, &body->surface);
    EACH_COVERED(x, y, z, w->shapes.outlines + n)
    {
        const i64 node = node_index(frame, x, y, z);
        if (node < 0)
            continue;
        if (w->grid.flags[node] & FRESH)
            w->grid.flags[node] = (w->grid.flags[node] & ~(FRESH | CRAMPED)) | PARTICLE;
        const int owner = w->grid.owners[node];
        double r[3];
        from_centre(&body->surface, x, y, z, r);
        if (owner < 0
            || depth_in(w, body, body, r) > depth_in(w, body_of(w, owner), body, r) + 1e-9)
            w->grid.owners[node] = (int)n;
    }
    for (int i = 1; i < Q; i++) w->links.bundles[particles_bundle(w, n, i)].unsettled = EVERY_GROUP;
}

// The items are the crowded groups, here and below. In place of a phase: whether the lists are new.
CROWDED_KERNEL(share_nodes)
{
    if (!phase && !is_renewing(w))
        return;
    EACH_CROWDED(n)
    {
        const Frame frame = body_frame(w, &body_of(w, n)->surface);
        EACH_COVERED(x, y, z, w->shapes.outlines + n)
        if (node_index(frame, x, y, z) >= 0)
            w->grid.owners[node_index(frame, x, y, z)] = -1;
    }
    EACH_CROWDED(n) claim_nodes(w, n);
}

// Each face is found from one side only, since the two sides of an open face have other lattices.
INLINE void find_hidden_faces(const World *w, i64 n)
{
    const Body *body = body_of(w, n);
    const Frame frame = body_frame(w, &body->surface);
    EACH_COVERED(x, y, z, w->shapes.outlines + n)
    {
        const i64 node = node_index(frame, x, y, z);
        if (node < 0 || w->grid.flags[node] & GHOST)
            continue;
        w->joined.hidden[n].buried += w->grid.owners[node] != n;
        ROLLED for (int i = 1; i < Q && w->grid.owners[node] == n; i++)
        {
            const i64 end = node_index(frame, x + CX[i], y + CY[i], z + CZ[i]);
            if (CY[i] < 0 || (!CY[i] && i % 2) || !(w->grid.flags[end] & PARTICLE))
                continue;
            const int other = w->grid.owners[end];
            if (other == n || !are_one_body(body, body_of(w, other)))
                continue;
            double r[3], moved[3];
            from_centre(&body->surface, x, y, z, r);
            seen_from(w, body_of(w, other), body, r, moved);
            hidden_face(moved, VELOCITY[i], WEIGHT[i], w->joined.hidden[other].swept);
            hidden_face(r, VELOCITY[i], -WEIGHT[i], w->joined.hidden[n].swept);
        }
    }
}

CROWDED_KERNEL(close_members)
{
    if (is_renewing(w) || !w->status->has_contacts) {
        const Hidden none = {{0}};
        EACH_CROWDED(n) w->joined.hidden[n] = none;
        EACH_CROWDED(n) find_hidden_faces(w, n);
    }
    EACH_CROWDED(n)
    {
        Totals *totals = w->solve.totals + w->shapes.outlines[n].body;
        EACH(k, 6) totals->swept[k] += w->joined.hidden[n].swept[k];
        totals->buried = w->joined.hidden[n].buried;
    }
}

// From gen/features/bonds/molecules.h
// ---- Solving a molecule ----
//
// A pass of the solve moves each joint as if it were free. This adds the forces that make groups
// rigid and stiff bonds hold, through the same matrices that the pass has inverted.

// From gen/features/bonds/strains.h
// ---- Bonds: their strains, and their loads on the particles ----


#define BONDS_KERNEL(name) OPTIONAL(BONDS, name)

// The items are the owned particles.
BONDS_KERNEL(place_joints)
{
    if (w->joined.joint_of[item] < 0)
        return;
    const Body *body = w->bodies + w->held.owned[item];
    Joint *joint = w->joined.joints + w->joined.joint_of[item];
    find_centre(&body->surface, &joint->centre);
    EACH(k, 3) joint->velocity[k] = body->motion[k];
}

// The rate of a strain at the last step's velocities, without the images' own.
INLINE double old_rate(const World *w, const Bond *bond, const Strain *strain)
{
    double rate = 0;
    EACH(end, 2 + (bond->kind == BOND_BEND))
        rate += dot(strain->gradient + 3 * end, w->joined.joints[bond->ends[end]].velocity);
    return rate;
}

INLINE void stretch(const World *w, const Bond *bond, const double *apart, double slower)
{
    Strain *strain = w->joined.strains + bond->first;
    double relative[3], r, swing, tension = 0, slope = 0;
    EACH(k, 3)
        relative[k] = w->joined.joints[bond->ends[1]].velocity[k]
                      - w->joined.joints[bond->ends[0]].velocity[k];
    relative[0] -= slower;
    distance_strain(apart, relative, &r, strain->gradient, &swing);
    const double old = old_rate(w, bond, strain), slide = -slower * strain->gradient[3];
    if (bond->kind == BOND_ROD) {
        rod_row(old, slide, swing, MIDPOINT, bond->length, r, &strain->target);
        return;
    }
    if (bond->kind == BOND_SPRING)
        spring_law(r, bond->length, bond->stiffness, &tension, &slope);
    else
        fene_law(fmin(r, bond->length * (1 - 1e-9)), bond->length, bond->stiffness, &tension,
                 &slope);
    strain->force = -tension;
    if (bond->is_stiff)
        elastic_row(old, slide, swing, MIDPOINT, slope, tension, &strain->target,
                    &strain->compliance);
}

INLINE void bend(const World *w, const Bond *bond, const double *sides, const double *slower)
{
    ROLLED EACH(k, 3)
    {
        Strain *strain = w->joined.strains + bond->first + k;
        const double axis[3] = {(double)(k == 0), (double)(k == 1), (double)(k == 2)};
        double bent, tension, slope;
        bend_strain(sides, sides + 3, axis, &bent, strain->gradient);
        spring_law(bent, 0, bond->stiffness, &tension, &slope);
        strain->force = -tension;
        const double slide = slower[0] * strain->gradient[0] - slower[1] * strain->gradient[6];
        if (bond->is_stiff)
            elastic_row(old_rate(w, bond, strain), slide, 0, MIDPOINT, slope, tension,
                        &strain->target, &strain->compliance);
    }
}

// A soft bond has its force after this.
BONDS_KERNEL(strain_bonds)
{
    Bond *bond = w->joined.bonds + item;
    const Joint *joints = w->joined.joints;
    const int is_bend = bond->kind == BOND_BEND;
    double sides[6] = {0, 0, 0, 0, 0, 0}, slower[2] = {0, 0};
    UNROLL EACH(n, 2) if (!n || is_bend) slower[n] = between_centres(
        w, &joints[bond->ends[n]].centre, &joints[bond->ends[n + 1]].centre, sides + 3 * n);
    UNROLL EACH(k, 3)
    {
        const double middle = is_bend ? (sides[3 + k] - sides[k]) / 3 : -sides[k] / 2;
        bond->arms[k] = -sides[k] - middle, bond->arms[3 + k] = -middle;
        bond->arms[6 + k] = sides[3 + k] - middle;
    }
    if (is_bend)
        bend(w, bond, sides, slower);
    else
        stretch(w, bond, sides, slower[0]);
}

// Beyond half the box, a bond would jump to another image.
INLINE int is_broken(const World *w, const Bond *bond)
{
    double apart[3];
    int is_long = 0;
    UNROLL EACH(k, 3)
    {
        apart[k] = bond->arms[3 + k] - bond->arms[k];
        is_long |=
            w->grid.periodic[k] && fabs(apart[k]) > (double)w->grid.size[k] / 2 - 2 * SPEED_LIMIT;
    }
    return is_long || (bond->kind == BOND_FENE && dot(apart, apart) >= bond->length * bond->length);
}

#define EACH_END(strain, end, joint) \
    for (int k_ = w->joined.end_starts[joint], strain, end; \
         k_ < w->joined.end_starts[joint + 1] \
         && (strain = w->joined.ends[k_] / 3, end = w->joined.ends[k_] % 3, 1); \
         k_++)

INLINE void add_bond_forces(const World *w, i64 joint, int is_stiff, double *force)
{
    EACH_END(n, end, joint)
    {
        const Strain *strain = w->joined.strains + n;
        if (w->joined.bonds[strain->bond].is_stiff == is_stiff)
            UNROLL EACH(k, 3) force[k] += strain->force * strain->gradient[3 * end + k];
    }
}

HOOK(BONDS, at_system)
{
    const i64 joint = w->joined.joint_of[item];
    if (joint < 0)
        return;
    add_bond_forces(w, joint, 0, system->source);
    EACH_END(n, end, joint)
    if (!end && is_broken(w, w->joined.bonds + w->joined.strains[n].bond))
        report(w, w->bodies + w->held.owned[item], BROKEN, w->joined.strains[n].bond);
}

HOOK(BONDS, at_balance)
{
    const i64 joint = w->joined.joint_of[item];
    if (joint < 0)
        return;
    double *pressed = w->bodies[w->held.owned[item]].pressed, solved[6];
    EACH(k, 6) solved[k] = joint < w->joined.member_count ? w->joined.member_loads[joint].of[k] : 0;
    add_bond_forces(w, joint, 0, pressed);
    add_bond_forces(w, joint, 1, solved);
    EACH(k, 6) residual[k] += solved[k], pressed[k] += solved[k];
}

HOOK(BONDS, at_moment)
{
    const i64 joint = w->joined.joint_of[item];
    if (joint < 0)
        return;
    if (joint < w->joined.member_count)
        force_moment(w->joined.members[joint].arm, w->joined.member_loads[joint].of, moment);
    EACH_END(n, end, joint)
    {
        const Strain *strain = w->joined.strains + n;
        double force[3];
        EACH(k, 3) force[k] = strain->force * strain->gradient[3 * end + k];
        force_moment(w->joined.bonds[strain->bond].arms + 3 * end, force, moment);
    }
}

#define EACH_OF(index, range) for (int index = (range)[0]; index < (range)[1]; index++)
#define EACH_JOINT(joint, piece) for (int joint = (piece)->first; joint < (piece)->end; joint++)

INLINE int is_member(const World *w, i64 joint)
{
    return joint >= 0 && joint < w->joined.member_count;
}

HOOK(BONDS, at_passes)
{
    if (!is_member(w, w->joined.joint_of[item]))
        return;
    const Body *body = w->bodies + w->held.owned[item];
    Member *member = w->joined.members + w->joined.joint_of[item];
    EACH(k, 36) member->held[k] = held[k];
    EACH(k, 6) member->prescribed[k] = (double)body->prescribed[k];
    EACH(k, 3) member->arm[k] = body->arm_seen[k];
    member->faster = speed_of_copy(w, body->group_laps);
}

// The items are the pieces.
BONDS_KERNEL(weigh_pieces)
{
    RigidPiece *piece = w->joined.pieces + item;
    double *matrix = piece->mobility;
    EACH(k, 36) matrix[k] = 0;
    EACH_JOINT(joint, piece)
    ROLLED EACH(column, 6)
    {
        const Member *member = w->joined.members + joint;
        double whole[6], motion[6], load[6 + OVERHANG] = {0};
        UNROLL EACH(k, 6) whole[k] = k == column;
        member_motion(member->arm, whole, 0, motion);
        add_product(member->held, motion, load);
        load_on_piece(member->arm, load, matrix + 6 * column);
    }
    invert_where_free(matrix, w->joined.members[piece->first].prescribed);
}

// The items are the stiff bonds' strains, which come first.
BONDS_KERNEL(lever_strains)
{
    Strain *strain = w->joined.strains + item;
    ROLLED EACH(end, 3)
    {
        const int joint = w->joined.bonds[strain->bond].ends[end];
        strain->pieces[end] = joint < 0 ? -1 : w->joined.piece_of[joint];
        if (joint < 0)
            continue;
        double load[6] = {0}, lever[6] = {0}, response[6 + OVERHANG] = {0};
        UNROLL EACH(k, 3) load[k] = strain->gradient[3 * end + k];
        load_on_piece(w->joined.members[joint].arm, load, lever);
        add_product(w->joined.pieces[strain->pieces[end]].mobility, lever, response);
        UNROLL EACH(k, 6) strain->levers[6 * end + k] = lever[k],
                                                   strain->responses[6 * end + k] = response[k];
        strain->target -= load[0] * w->joined.members[joint].faster;
    }
}

// A row of the banded matrix, to be indexed by a strain's number.
INLINE double *band_row(const World *w, const Molecule *molecule, int row)
{
    const i64 band = molecule->band;
    return w->joined.matrices + molecule->matrix + (row - molecule->strains[0]) * (2 * band + 1)
           + band - row;
}

INLINE int band_start(const Molecule *molecule, int row)
{
    return greater(molecule->strains[0], row - (int)molecule->band);
}
INLINE int band_end(const Molecule *molecule, int row)
{
    return lesser(molecule->strains[1], row + (int)molecule->band + 1);
}

// The rate that a force of 1 on `pulled` gives `strain`.
INLINE double coupling(const Strain *strain, const Strain *pulled)
{
    double rate = strain == pulled ? strain->compliance : 0;
    ROLLED EACH(k,
                9) if (strain->pieces[k / 3] >= 0 && strain->pieces[k / 3] == pulled->pieces[k % 3])
        rate += dot6(strain->levers + 6 * (k / 3), pulled->responses + 6 * (k % 3));
    return rate;
}

// Into L and U, with the inverse of each pivot. A rod that others imply gets no force.
BONDS_KERNEL(factor_molecules)
{
    const Molecule *molecule = w->joined.molecules + item;
    EACH_OF(row, molecule->strains)
    {
        double *entries = band_row(w, molecule, row);
        for (int k = band_start(molecule, row); k < band_end(molecule, row); k++)
            entries[k] = coupling(w->joined.strains + row, w->joined.strains + k);
        const double whole = entries[row];
        for (int pivot = band_start(molecule, row); pivot < row; pivot++) {
            const double *above = band_row(w, molecule, pivot);
            entries[pivot] *= above[pivot];
            for (int k = pivot + 1; k < band_end(molecule, pivot); k++)
                entries[k] -= entries[pivot] * above[k];
        }
        entries[row] = entries[row] > REDUNDANT * whole ? 1 / entries[row] : 0;
    }
}

// In place of a phase, these three get the number of passes still to come.
INLINE Trial *next_trial(const World *w, i64 item, int passes_left)
{
    return w->solve.trials + 2 * w->held.owned[item] + (passes_left + 1) % 2;
}

BONDS_KERNEL(collect_members)
{
    if (is_member(w, w->joined.joint_of[item]))
        EACH(k, 6)
            w->joined.member_motions[w->joined.joint_of[item]].of[k] =
                next_trial(w, item, phase)->motion[k];
}

// The load that would take a member from its free motion to that of its piece.
INLINE void load_to_follow(const World *w, const RigidPiece *piece, int joint, double *load)
{
    const Member *member = w->joined.members + joint;
    double change[6];
    member_motion(member->arm, piece->motion, member->faster, change);
    UNROLL EACH(k, 6) change[k] -= w->joined.member_motions[joint].of[k];
    UNROLL EACH(k, 6 + OVERHANG) load[k] = 0;
    add_product(member->held, change, load);
}

// A prescribed motion is that of the first joint, which is then the point of reference.
INLINE void move_as_one(const World *w, RigidPiece *piece)
{
    double lacking[6] = {0}, load[6 + OVERHANG];
    UNROLL EACH(k, 6) piece->motion[k] = w->joined.member_motions[piece->first].of[k];
    piece->motion[0] -= w->joined.members[piece->first].faster;
    if (piece->end == piece->first + 1)
        return;
    EACH_JOINT(joint, piece)
    {
        load_to_follow(w, piece, joint, load);
        load_on_piece(w->joined.members[joint].arm, load, lacking);
    }
    UNROLL EACH(k, 6) lacking[k] = -lacking[k];
    add_product(piece->mobility, lacking, piece->motion);
}

INLINE void solve_strains(const World *w, const Molecule *molecule)
{
    Strain *strains = w->joined.strains;
    EACH_OF(row, molecule->strains)
    {
        double lacking = strains[row].target;
        for (int end = 0; end < 3 && strains[row].pieces[end] >= 0; end++)
            lacking -= dot6(strains[row].levers + 6 * end,
                            w->joined.pieces[strains[row].pieces[end]].motion);
        for (int k = band_start(molecule, row); k < row; k++)
            lacking -= band_row(w, molecule, row)[k] * strains[k].force;
        strains[row].force = lacking;
    }
    for (int row = molecule->strains[1] - 1; row >= molecule->strains[0]; row--) {
        const double *entries = band_row(w, molecule, row);
        Strain *strain = strains + row;
        for (int k = row + 1; k < band_end(molecule, row); k++)
            strain->force -= entries[k] * strains[k].force;
        strain->force *= entries[row];
        for (int end = 0; end < 3 && strain->pieces[end] >= 0; end++)
            UNROLL EACH(k, 6) w->joined.pieces[strain->pieces[end]].motion[k] +=
                strain->force * strain->responses[6 * end + k];
    }
}

// The first member takes the opposite of the others' loads, so that they add up to nothing.
INLINE void find_member_loads(const World *w, const RigidPiece *piece)
{
    double total[6] = {0};
    for (int joint = piece->first + 1; joint < piece->end; joint++) {
        double load[6 + OVERHANG], bonded[3] = {0, 0, 0}, arm[3];
        load_to_follow(w, piece, joint, load);
        add_bond_forces(w, joint, 1, bonded);
        UNROLL EACH(k, 3)
        {
            load[k] -= bonded[k];
            arm[k] = w->joined.members[joint].arm[k] - w->joined.members[piece->first].arm[k];
        }
        UNROLL EACH(k, 6) w->joined.member_loads[joint].of[k] = load[k];
        load_on_piece(arm, load, total);
    }
    UNROLL EACH(k, 6) w->joined.member_loads[piece->first].of[k] = -total[k];
}

BONDS_KERNEL(solve_molecules)
{
    const Molecule *molecule = w->joined.molecules + item;
    EACH_OF(n, molecule->pieces) move_as_one(w, w->joined.pieces + n);
    solve_strains(w, molecule);
    if (!phase)
        EACH_OF(n, molecule->pieces) find_member_loads(w, w->joined.pieces + n);
}

BONDS_KERNEL(return_members)
{
    const i64 joint = w->joined.joint_of[item];
    if (!is_member(w, joint))
        return;
    const Member *member = w->joined.members + joint;
    Trial *next = next_trial(w, item, phase);
    member_motion(member->arm, w->joined.pieces[w->joined.piece_of[joint]].motion, member->faster,
                  next->motion);
    if (!phase)
        next->leak = leak_at(w, w->solve.totals + w->held.owned[item],
                             w->solve.systems[item].returned, next->motion);
}


// From gen/features/flux/holding.h
// ---- Holding the net flux at zero. Each of these kernels has one item. ----


// Adds a coarse and a fine part, each on a grid on which sums are exact. So the total does not
// depend on the order of the particles, nor on which rank owns them.
INLINE void tally_up(double *tally, int k, double value)
{
    const double per_coarse = 1ll << 22, per_fine = 1ll << 60;
    const double coarse = rint(value * per_coarse) / per_coarse;
    tally[k] += coarse;
    tally[7 + k] += rint((value - coarse) * per_fine) / per_fine;
}

// Every change to the fluid's momentum passes through a body, so the flux needs no sum over nodes.
KERNEL(tally_flux)
{
    double *tally = w->status->tally;
    EACH(k, 14) tally[k] = 0;
    for (i64 n = 0; n < w->held.owned_count; n++) {
        const Body *body = w->bodies + w->held.owned[n];
        const double covered = body->surface.covered - body->buried;
        EACH(k, 3) {
            tally_up(tally, k, w->solve.totals[w->held.owned[n]].node_load[k]);
            tally_up(tally, 3 + k, covered * body->motion[k]);
        }
        tally[6] += covered;
    }
    for (i64 n = 0; n < w->held.solid_count * w->held.counts_solids; n++)
        EACH(k, 3) tally_up(tally, k, w->bodies[w->held.particle_count + n].load[k]);
}

KERNEL(steer_flux)
{
    Status *status = w->status;
    double tally[7];
    EACH(k, 7) tally[k] = status->tally[k] + status->tally[7 + k];
    const double fluid_nodes = w->grid.open_nodes - tally[6];
    EACH(k, 3)
        if (status->flux_axes[k]) {
            hold_flux(status->fluid_momentum[k], status->force[k], tally[k], tally[3 + k],
                      fluid_nodes, w->grid.open_nodes, status->fluid_momentum + k,
                      status->flux_force + k);
            status->force[k] = w->fluid.force[k] + status->flux_force[k];
        }
}

// From gen/features/noise/films.h
// ---- The random force of a thin gap ----

// From gen/loops/random.h
// ---- Random numbers ----
//
// They are a function of the seed, the step and the place. So they depend neither on threads nor on
// ranks, and a checkpoint needs no generator's state.


// Each word is the low half of a 64-bit lane. The high half is ignored.
#define DEFINE_PHILOX(name, Word, multiply, rounds) \
    INLINE void name(const World *w, u64 step, int stream, unsigned detail, Word first, \
                     Word second, Word *words) \
    { \
        const Word zero = {0}; \
        u64 keys[2] = {(u64)w->seed, (u64)w->seed >> 32}; \
        words[0] = first, words[1] = second, words[2] = zero + step; \
        words[3] = zero + (step >> 32 << 16 | stream >> 2 << 12 | detail << 2 | (stream & 3)); \
        UNROLL EACH(round, rounds) \
        { \
            const Word a = multiply(words[0], PHILOX_FACTOR_0), \
                       b = multiply(words[2], PHILOX_FACTOR_1); \
            words[0] = (words[1] ^ keys[0]) ^ b >> 32, words[1] = b; \
            words[2] = (words[3] ^ keys[1]) ^ a >> 32, words[3] = a; \
            keys[0] += PHILOX_BUMP_0, keys[1] += PHILOX_BUMP_1; \
        } \
    }

INLINE u64 multiply_word(u64 word, unsigned factor) { return (u64)(unsigned)word * factor; }

DEFINE_PHILOX(philox, u64, multiply_word, PHILOX_ROUNDS)
DEFINE_PHILOX(philox_of_lanes, wholes, multiply_words, LEAST_PHILOX_ROUNDS)

// Four numbers between 0 and 1.
APART void draw_four(const World *w, int stream, unsigned detail, i64 first, i64 second,
                     double *draws)
{
    u64 words[4];
    philox(w, (u64)w->status->step, stream, detail, (u64)first, (u64)second, words);
    EACH(k, 4) draws[k] = ((unsigned)words[k] + 0.5) / 4294967296.0;
}

// Both partners draw the same numbers. Of the film's motions, only the rub has a sense.
HOOK(THERMAL, at_contact)
{
    const i64 own = body->id, other = w->bodies[contact->partner].id,
              first = own < other ? own : other;
    double draws[4], forces[8];
    EACH(half, 2) {
        draw_four(w, FILM_NOISE, 2 * (unsigned)contact->detail + half, first, own + other - first,
                  draws);
        random_force(w->status->temperature, draws, forces + 4 * half);
    }
    EACH(axis, 3) forces[1 + axis] *= own == first ? 1 : -1;
#if SPHEROIDS
    const Film *rows = film_of(w, contact);
    shake_convex(rows->own_rows, rows->resistance, forces[0], forces + 1, forces + 4,
                 contact->shaken);
#else
    shake_spheres(contact->normal, contact->radii, contact->resistance, contact->share, forces[0],
                  forces + 1, forces + 4, contact->shaken);
#endif
}

HOOK(THERMAL, at_contact_load)
{
    EACH(k, 6) load[k] += contact->shaken[k];
}

// From gen/features/noise/fluid.h
// ---- The noise of the fluid ----


KERNEL(size_noise)
{
    Status *status = w->status;
    noise_sizes(status->temperature, status->even_rate, status->odd_rate, status->noise);
}

// The bits for each of a vector's nodes, from x on.
INLINE void draw_for_nodes(const World *w, u64 step, i64 x, int y, int z, wholes *words)
{
    const int calls = LANES / WIDE;
    const wholes zero = {0};
    wholes odd_lanes[4];
    const wholes places = lane_numbers(calls) + (u64)x, row = zero + (u64)(y | z << 16);
    philox_of_lanes(w, step, FLUID_NOISE, 0, places, row, words);
    if (calls == 2) {
        philox_of_lanes(w, step, FLUID_NOISE, 0, places + 1, row, odd_lanes);
        UNROLL EACH(k, 4) words[k] = (words[k] & 0xffffffffull) | odd_lanes[k] << 32;
    }
}

// Those bits hold Q small odd numbers.
INLINE lanes nth_draw(const wholes *words, int i)
{
    const int per_word = 31 / DRAW_BITS;
    return odd_number(words[i / per_word], DRAW_BITS * (i % per_word), DRAW_BITS);
}

HOOK(THERMAL, before_span) { UNROLL EACH(k, 2) sizes[k] = (real)w->status->noise[k]; }

HOOK(THERMAL, before_collision)
{
    lanes draws[Q];
    draw_for_nodes(by->w, by->step, x, by->span.y, by->span.z, gain->words);
    UNROLL EACH(i, Q) draws[i] = nth_draw(gain->words, i);
    start_noise(draws, by->sizes, by->even_rate, gain->source, &gain->isotropic, &gain->rest);
}

HOOK(THERMAL, after_pair)
{
    const lanes draws[2] = {nth_draw(gain->words, i), nth_draw(gain->words, i + 1)};
    shake_pair(after, draws, by->sizes, (real)sqrt(WEIGHT[i]), after);
}

// A node between two surfaces keeps its momentum across them for long, so it must not start cold.
// Its lower pressure would draw them together.
HOOK(THERMAL, at_refill)
{
    const i64 y = into_box(w, 1, surface->cell[1] + at.y),
              z = into_box(w, 2, surface->cell[2] + at.z);
    double draws[4];
    draw_four(w, REFILL_NOISE, 0, into_box(w, 0, surface->cell[0] + at.x), y | z << 16, draws);
    random_velocity(w->status->temperature, draws, velocity);
}

HOOK(THERMAL, at_bundle)
{
    double pressure;
    thermal_pressure(w->status->temperature, QUADRATIC_FORM[i], &pressure);
    EACH(k, 3) flow[k] -= pressure * shape[k];
}

// From gen/features/potentials/pairs.h
// ---- Potentials between pairs ----
//
// A particle adds up its partners in rising order, so when they were listed changes no bit.


#define PAIRS_KERNEL(name) OPTIONAL(POTENTIALS, name)

// The items are the active particles.
PAIRS_KERNEL(watch_pairs)
{
    const i64 index = w->held.active[item];
    Body *body = w->bodies + index;
    double velocity[3];
    velocity_in_box(w, body, velocity);
    EACH(k, 3) body->wandered[k] += velocity[k];
    find_centre(&body->surface, w->pairs.centres + index);
    if (!item)
        w->status->pairs_slid += speed_of_copy(w, 1);
    if (dot(body->wandered, body->wandered) > PAIR_SKIN * PAIR_SKIN / 9
        || (!item && fabs(w->status->pairs_slid) > PAIR_SKIN / 3))
        SET_SHARED(w->status->pairs_due, w->status->step + 1);
}

INLINE int are_pairs_due(const World *w) { return w->status->pairs_due > w->status->step; }

PAIRS_KERNEL(forget_wandering)
{
    if (!are_pairs_due(w))
        return;
    EACH(k, 3) w->bodies[item].wandered[k] = 0;
    if (!item)
        w->status->pairs_slid = 0;
}

INLINE int add_partner(const World *w, int *partners, int count, int partner)
{
    int place = count;
    while (place && partners[place - 1] > partner) place--;
    if ((place && partners[place - 1] == partner) || count == w->pairs.partner_room)
        return count;
    for (int k = count; k > place; k--) partners[k] = partners[k - 1];
    partners[place] = partner;
    return count + 1;
}

// The bins are a few steps old, which `list_reach` allows for.
APART int list_partners(const World *w, i64 index, int *partners)
{
    const Body *body = w->bodies + index;
    const double range = w->pairs.longest_cutoff + PAIR_SKIN;
    double place[3];
    int bins[3], low[3], counts[3], count = 0;
    place_in_box(w, &body->surface, place);
    UNROLL EACH(axis, 3)
    {
        bins[axis] = (int)w->near.bins[axis];
        const int around =
            (int)ceil((range + w->near.list_reach) * bins[axis] / (double)w->grid.size[axis]);
        const int is_whole = 2 * around + 1 >= bins[axis] || (HAS_IMAGES && axis == 0);
        low[axis] = is_whole ? 0 : bin_along(w, axis, place[axis]) - around + bins[axis];
        counts[axis] = is_whole ? bins[axis] : 2 * around + 1;
    }
    EACH(k, counts[0] * counts[1] * counts[2]) {
        const int x = low[0] + k % counts[0], y = low[1] + k / counts[0] % counts[1],
                  z = low[2] + k / counts[0] / counts[1];
        for (int n = *bin_head(w, x % bins[0], y % bins[1], z % bins[2]); n >= 0;
             n = w->near.bin_chains[n].next) {
            const i64 other = w->near.binned[n];
            if (other == index || other >= w->held.particle_count)
                continue;
            double apart[3];
            between_centres(w, w->pairs.centres + index, w->pairs.centres + other, apart);
            // In a box that slides, the nearest image can change abruptly at half the box's height.
            const int may_jump = HAS_IMAGES
                                 && fabs(apart[1]) > (double)w->grid.size[1] / 2 - PAIR_SKIN
                                 && fabs(apart[1]) < range;
            if ((dot(apart, apart) < range * range || may_jump)
                && !are_one_body(body, w->bodies + other))
                count = add_partner(w, partners, count, (int)other);
        }
    }
    return count;
}

INLINE int acts_between(const Potential *potential, const Body *body, const Body *other)
{
    const i64 *kinds = potential->kinds;
    return kinds[0] < 0 || (kinds[0] == body->kind && kinds[1] == other->kind)
           || (kinds[1] == body->kind && kinds[0] == other->kind);
}

INLINE double central_pull(const World *w, const Potential *potential, double r)
{
    const double *parameters = potential->parameters;
    double pull;
    if (potential->law == LAW_LENNARD_JONES)
        lennard_jones_pull(r, parameters, &pull);
    else if (potential->law == LAW_MORSE)
        morse_pull(r, parameters, &pull);
    else if (potential->law == LAW_YUKAWA)
        yukawa_pull(r, parameters, &pull);
    else {
        const double interval = floor(fmax(0.0, r - parameters[0]) * parameters[1]);
        spline_pull(r, parameters[0] + interval / parameters[1],
                    w->pairs.splines + 4 * (i64)(parameters[2] + interval), &pull);
    }
    return pull;
}

// With a `moment`, it adds that too.
INLINE void add_pair_loads(const World *w, i64 item, double *total, double *moment)
{
    const i64 index = w->held.owned[item];
    const Body *body = w->bodies + index;
    const int *partners = w->pairs.partners + item * w->pairs.partner_room;
    EACH(n, w->pairs.pair_loads[item].partners) {
        const Body *other = w->bodies + partners[n];
        double apart[3], load[6] = {0};
        between_centres(w, w->pairs.centres + index, w->pairs.centres + partners[n], apart);
        const double r = sqrt(dot(apart, apart));
        EACH(m, w->pairs.potential_count) {
            const Potential *potential = w->pairs.potentials + m;
            if (r >= potential->cutoff || !acts_between(potential, body, other))
                continue;
            if (potential->law == LAW_DIPOLES) {
                dipole_load(apart, body->surface.direction, other->surface.direction,
                            potential->parameters[0], load);
                continue;
            }
            const double pull = central_pull(w, potential, r);
            UNROLL EACH(k, 3) load[k] += pull * apart[k];
        }
        UNROLL EACH(k, 6) total[k] += load[k];
        UNROLL EACH(k, 3) apart[k] /= -2;
        if (moment)
            force_moment(apart, load, moment);
    }
}

// The items are the owned particles.
PAIRS_KERNEL(load_pairs)
{
    PairLoad *found = w->pairs.pair_loads + item;
    if (are_pairs_due(w))
        found->partners =
            list_partners(w, w->held.owned[item], w->pairs.partners + item * w->pairs.partner_room);
    double total[6] = {0};
    add_pair_loads(w, item, total, 0);
    UNROLL EACH(k, 6) found->load[k] = total[k];
}

HOOK(POTENTIALS, at_system)
{
    EACH(k, 6) system->source[k] += w->pairs.pair_loads[item].load[k];
}

HOOK(POTENTIALS, at_balance)
{
    EACH(k, 6) w->bodies[w->held.owned[item]].pressed[k] += w->pairs.pair_loads[item].load[k];
}

HOOK(POTENTIALS, at_moment)
{
    double total[6] = {0};
    add_pair_loads(w, item, total, moment);
}

// From gen/features/potentials/traps.h
// ---- Traps ----


// Returns the slope. A trap stands still in the box, whatever image of its particle is nearest.
INLINE double pull_of_trap(const World *w, const Body *body, double *at_rest)
{
    Centre trap = {{0}}, centre;
    double away[3], old[3], slope;
    EACH(k, 3) trap.rest[k] = body->trap[k], old[k] = body->motion[k];
    find_centre(&body->surface, &centre);
    const double slower = between_centres(w, &trap, &centre, away);
    old[0] -= slower;
    trap_force(away, old, body->trap_stiffness, MIDPOINT, at_rest, &slope);
    at_rest[0] += slope * slower;
    return slope;
}

HOOK(TRAPS, at_system)
{
    double at_rest[3];
    const double slope = pull_of_trap(w, w->bodies + w->held.owned[item], at_rest);
    EACH(k, 3) system->source[k] += at_rest[k], system->matrix[7 * k] += slope;
}

HOOK(TRAPS, at_balance)
{
    Body *body = w->bodies + w->held.owned[item];
    double at_rest[3];
    const double slope = pull_of_trap(w, body, at_rest);
    EACH(k, 3) {
        const double force = at_rest[k] - slope * motion[k];
        body->pressed[k] += force, body->supplied[k] += force;
    }
}

// From gen/features/probes/interpolation.h
// ---- The flow at a point, from that of the eight nodes around it ----

// From gen/features/probes/surroundings.h
// ---- The nodes and the surfaces around a point ----

// From gen/loops/fluid/corners.h
// ---- The eight nodes around a point ----


// For a point in the box, and k from 0 to 7: that node's coordinates. Returns its linear weight.
INLINE double corner_of(const double *point, int k, int *at)
{
    double weight = 1;
    UNROLL EACH(axis, 3)
    {
        const double below = floor(point[axis] - 0.5), share = point[axis] - 0.5 - below;
        at[axis] = (int)below + (k >> axis & 1);
        weight *= k >> axis & 1 ? share : 1 - share;
    }
    return weight;
}

#define MOST_CANDIDATES 8

typedef struct {
    const Body *body;
    double from[3];  // the first corner, from where the lattice sees a particle's centre
    double gap, normal[3];
    int is_solid;
} Near;

typedef struct {
    int cell[3], count;  // the first corner, and how many surfaces are near
    double share[3];     // the point, from that corner
    int nodes[8];
    u64 covered;  // a bit for each of the 64 nearest nodes, if a particle covers it
    Near near[MOST_CANDIDATES];
} Around;

// Whether a point in the box is this rank's.
INLINE int owns_point(const World *w, const double *point)
{
    int owns = 1;
    UNROLL EACH(k, 3)
    {
        const i64 cell = lesser(greater((int)point[k], 0), (int)w->grid.size[k] - 1);
        owns &= (u64)(cell - w->grid.block_start[k]) < (u64)w->grid.block_size[k];
    }
    return owns;
}

// To a particle's surface, from r. Returns the gap.
INLINE double gap_from(Form form, const double *r, double *normal)
{
    double shrunk[3] = {r[0], r[1], r[2] + 1e-30};
    into_sphere(form, shrunk);
    const double distance = sqrt(dot(shrunk, shrunk)), inverse = 1 / distance;
    UNROLL EACH(k, 3) shrunk[k] *= inverse;
    return out_of_sphere(form, distance, shrunk, normal);
}

// From where the particle truly is.
INLINE void from_true_centre(const Around *around, const Near *near, double *r)
{
    UNROLL EACH(k, 3) r[k] = near->from[k] + around->share[k] - near->body->surface.ahead[k];
}

// Linear between the corners, and so is its slope.
APART double gap_to_solids(const World *w, const Around *around, double *normal)
{
    double gap = 0;
    EACH(axis, 3) normal[axis] = 1e-30;
    UNROLL EACH(k, 8)
    {
        const double value = w->probing.clearances[around->nodes[k]].distance;
        double parts[3];
        UNROLL EACH(axis, 3) parts[axis] =
            k >> axis & 1 ? around->share[axis] : 1 - around->share[axis];
        gap += value * parts[0] * parts[1] * parts[2];
        UNROLL EACH(axis, 3) normal[axis] +=
            (k >> axis & 1 ? value : -value) * parts[(axis + 1) % 3] * parts[(axis + 2) % 3];
    }
    const double length = sqrt(dot(normal, normal));
    EACH(axis, 3) normal[axis] /= length;
    return gap;
}

// Finds every gap anew, and puts the nearest surfaces first.
INLINE void measure_gaps(const World *w, Around *around)
{
    EACH(n, around->count) {
        Near *near = around->near + n;
        if (near->is_solid)
            near->gap = gap_to_solids(w, around, near->normal);
        else {
            Form form = form_of(&near->body->surface);
#if SPHEROIDS
            EACH(k, 3) form.e[k] = near->body->surface.direction[k];
#endif
            double r[3];
            from_true_centre(around, near, r);
            near->gap = gap_from(form, r, near->normal);
        }
        for (int k = n; k && around->near[k].gap < around->near[k - 1].gap; k--) {
            const Near nearer = around->near[k];
            around->near[k] = around->near[k - 1], around->near[k - 1] = nearer;
        }
    }
}

INLINE void place_particle(const World *w, const Around *around, Near *near)
{
    const Surface *surface = &near->body->surface;
    PREFETCH_ALL(near->body->motion, 6), PREFETCH_ALL(near->body->external, 6);
    UNROLL EACH(k, 3)
    {
        const double apart = (double)(around->cell[k] - surface->cell[k]) + 0.5;
        near->from[k] =
            (HAS_IMAGES && k == 1 ? apart : to_nearest(w, k, apart)) - surface->fraction[k];
    }
}

// The 64 nearest nodes have the coordinates 0 to 3 in it.
INLINE Frame frame_around(const World *w, const Around *around)
{
    const Frame box = box_frame(w);
    const Frame frame = {box.x + around->cell[0] - 1, box.y + around->cell[1] - 1,
                         box.z + around->cell[2] - 1};
    return frame;
}

INLINE void find_corners(const World *w, const double *point, Around *around)
{
    UNROLL EACH(k, 3)
    {
        const double below = floor(point[k] - 0.5);
        around->cell[k] = (int)below, around->share[k] = point[k] - 0.5 - below;
    }
    const Frame frame = frame_around(w, around);
    UNROLL EACH(k, 8) around->nodes[k] =
        (int)node_index(frame, 1 + k % 2, 1 + k / 2 % 2, 1 + k / 4);
}

INLINE void find_covered(const World *w, Around *around)
{
    const Frame frame = frame_around(w, around);
    const i64 *xs = frame.x;
    u64 covered = 0;
    UNROLL EACH(row, 16)
    {
        const u8 *flags = w->grid.flags + frame.y[row % 4] + frame.z[row / 4];
        unsigned four;
        if (!THREAD_PER_NODE && xs[3] - xs[0] == 3)
            memcpy(&four, flags + xs[0], 4);
        else
            four = flags[xs[0]] | flags[xs[1]] << 8 | flags[xs[2]] << 16 | flags[xs[3]] << 24;
        covered |= (u64)((four & 0x01010101u * PARTICLE) * 0x01020408u >> 24 & 15) << 4 * row;
    }
    around->covered = PARTICLES ? covered : 0;
}

// The particles are those that cover any of the 64 nearest nodes, which all within a cell do.
INLINE void find_particles(const World *w, Around *around)
{
    const Frame frame = frame_around(w, around);
    int outlines[MOST_CANDIDATES], last = -1, earlier = -1, count = 0;
    for (u64 left = around->covered; left; left &= left - 1) {
        const unsigned k = LOWEST_BIT(left);
        const int outline = w->grid.owners[node_index(frame, k % 4, k / 4 % 4, k / 16)];
        if ((i64)(outline - last) * (outline - earlier) == 0)  // in one branch
            continue;
        int is_new = count < MOST_CANDIDATES - 1;
        EACH(n, count) is_new &= outlines[n] != outline;
        earlier = last, last = outlines[count] = outline;
        around->near[count].body = w->bodies + w->shapes.outlines[outline].body;
        around->near[count].is_solid = 0;
        count += is_new;
    }
    around->count = count;
}

INLINE void find_surfaces(const World *w, Around *around)
{
    EACH(n, around->count) place_particle(w, around, around->near + n);
    if (w->probing.clearances) {
        Clearance least = w->probing.clearances[around->nodes[0]];
        UNROLL EACH(k, 8) if (w->probing.clearances[around->nodes[k]].distance < least.distance)
            least = w->probing.clearances[around->nodes[k]];
        if (least.distance < 1) {
            Near *near = around->near + around->count++;
            near->body = w->bodies + w->held.particle_count + least.solid, near->is_solid = 1;
        }
    }
    measure_gaps(w, around);
}

INLINE void look_around(const World *w, const double *point, Around *around)
{
    find_corners(w, point, around);
    find_covered(w, around);
    find_particles(w, around);
    find_surfaces(w, around);
}
// From gen/features/probes/velocities.h
// ---- The velocity that each node had in its last collision ----


// The second step of a leap has a copy of its own, which the first already begins to fill.
INLINE float *flow_along(const World *w, int axis)
{
    return w->probing.velocities + (3 * w->fluid.leap_step + axis) * w->probing.flow_stride;
}

HOOK(KEEPS_FLOW, at_velocity)
{
    const int later = THREAD_PER_NODE ? 0 : 3 * (int)(by->step - by->w->status->step);
    UNROLL EACH(axis, 3)
    {
        store_floats(flow_along(by->w, later + axis) + node, u[axis], count);
        PREFETCH_NEAR(flow_along(by->w, later + axis) + node + PREFETCH_AHEAD);
    }
}

#define UNBOUNDED 1e6  // a length for rest_growth

typedef struct {
    real weights[8], flow[3][8];  // the weight is 0 for a node that is not fluid
} Corners;

// The known flow and the gap, at each corner and then at the point.
typedef struct {
    real flow[3][8 + STRIP], gaps[8 + STRIP], lengths[2];
} Known;

APART void add_dragged(const World *w, const Body *body, const strip *r, strip *flow)
{
    double pulled[6];
    real motion[6];
    pulled_motion(body->external, body->surface.radius, w->fluid.viscosity, pulled);
    UNROLL EACH(k, 6) motion[k] = (real)pulled[k];
    dragged_flow(r, (real)body->surface.radius, motion, flow);
}

INLINE void known_of_sphere(const World *w, const Around *around, const Near *near, Known *known)
{
    const Body *body = near->body;
    const int has_load = dot6(body->external, body->external) > 0;
    double point[3];
    real e[3], modes[2], motion[6];
    from_true_centre(around, near, point);
    UNROLL EACH(k, 6) motion[k] = (real)body->motion[k];
    UNROLL EACH(k, 3) e[k] = (real)body->surface.direction[k];
    UNROLL EACH(k, 2) modes[k] = (real)body->surface.slip[k];
    UNROLL_ON_CPU for (int first = 0; first <= 8; first += STRIP)
    {
        const strip zeros = {0};
        strip r[3], flow[3], gap;
        UNROLL EACH(k, 3)
        {
            real steps[STRIP];
            UNROLL EACH(lane, STRIP) steps[lane] = (real)((first + lane) >> k & 1);
            r[k] = first < 8 ? load_strip(steps) + (real)near->from[k] : (real)point[k] - zeros;
        }
        sphere_flow(r, (real)body->surface.radius, e, modes, motion, flow, &gap);
        if (has_load) {
            strip dragged[3] = {0};
            const strip at[3] = {r[0], r[1], r[2]};  // so that the others can stay in registers
            add_dragged(w, body, at, dragged);
            UNROLL EACH(k, 3) flow[k] += dragged[k];
        }
        UNROLL EACH(k, 3) store_strip(known->flow[k] + first, flow[k]);
        store_strip(known->gaps + first, gap);
    }
    known->lengths[0] = known->lengths[1] = 0;
}

// For any shape and slip: the rigid motion, and the slip nearest to the point.
APART void known_of_any(const World *w, const Around *around, const Near *near, Known *known)
{
    const Body *body = near->body;
    double r[3], slip[3] = {0, 0, 0}, flow[3], normal[3];
    if (!near->is_solid) {
        from_true_centre(around, near, r);
        slip_towards(w, &body->surface, r, slip);
    }
    ROLLED for (int n = 8; n >= 0; n--)
    {
        known->gaps[n] = (real)near->gap;
        if (near->is_solid) {
            EACH(k, 3) flow[k] = body->motion[k];
            if (n < 8)
                known->gaps[n] = w->probing.clearances[around->nodes[n]].distance;
        } else {
            EACH(k, n < 8 ? 3 : 0) r[k] = near->from[k] + (n >> k & 1);
            rigid_velocity(body->motion, r, flow);
            if (n < 8)
                known->gaps[n] = (real)gap_from(form_of(&body->surface), r, normal);
        }
        EACH(k, 3) known->flow[k][n] = (real)(flow[k] + slip[k]);
    }
    known->lengths[0] = (real)fmin(body->slip_length, UNBOUNDED);
    known->lengths[1] = dot(slip, slip) ? (real)UNBOUNDED : known->lengths[0];
}

INLINE void flow_beside(const World *w, const Around *around, const Near *near,
                        const Corners *corners, double *flow)
{
    Known known;
    if (!near->is_solid && !SLIP_DEGREE && !has_table(&near->body->surface))
        known_of_sphere(w, around, near, &known);
    else
        known_of_any(w, around, near, &known);
    const strip zeros = {0};
    const real curvature = near->is_solid ? 0 : (real)(1 / near->body->surface.radius);
    strip sums[5] = {0}, growth[2];
    UNROLL_ON_CPU for (int first = 0; first < 8; first += STRIP)
    {
        const strip weights = load_strip(corners->weights + first);
        rest_growth(load_strip(known.gaps + first), known.lengths, curvature, growth);
        UNROLL EACH(k, 3) sums[k] +=
            weights * (load_strip(corners->flow[k] + first) - load_strip(known.flow[k] + first));
        UNROLL EACH(k, 2) sums[3 + k] += weights * growth[k];
    }
    rest_growth(known.gaps[8] - zeros, known.lengths, curvature, growth);
    double totals[5];
    const double own[2] = {LANE(growth[0], 0), LANE(growth[1], 0)};
    UNROLL EACH(k, 5) totals[k] = add_strip(sums[k]);
    UNROLL EACH(k, 3) flow[k] = known.flow[k][8];
    rest_at_point(totals, own, near->normal, flow);
}

INLINE void weigh_corners(const World *w, const Around *around, Corners *corners)
{
    real shares[3][2];
    UNROLL EACH(axis, 3)
    {
        const double share = fmax(fmin(around->share[axis], 1 - 1e-6), 1e-6);
        shares[axis][0] = (real)(1 - share), shares[axis][1] = (real)share;
    }
    UNROLL EACH(k, 8) corners->weights[k] =
        (real) !(w->grid.flags[around->nodes[k]] & (SOLID | BEYOND)) * shares[0][k % 2]
        * shares[1][k / 2 % 2] * shares[2][k / 4];
}

INLINE void interpolate(const World *w, const Around *around, const Corners *corners, double *flow)
{
    double total = 1e-300;
    UNROLL EACH(axis, 3) flow[axis] = 0;
    if (!around->count) {
        UNROLL EACH(k, 8)
        {
            // Beside an open face the nodes lie on one side, so the mean flow is carried across.
            const double rise = (around->share[1] - k / 2 % 2) / (double)w->grid.size[1];
            UNROLL EACH(axis, 3) flow[axis] +=
                corners->weights[k]
                * (corners->flow[axis][k] + (axis ? 0 : speed_of_copy(w, rise)));
            total += corners->weights[k];
        }
    }
    ROLLED EACH(n, lesser(around->count, FELT_SURFACES))
    {
        const Near *near = around->near + n;
        if (n && (near->gap > FELT_WITHIN || around->near->gap <= 0))
            break;
        const double closeness = 1 / fmax(near->gap, 1e-9) - 1 / FELT_WITHIN;
        const double weight = closeness > 0 ? closeness * closeness : 1;
        double beside[3];
        flow_beside(w, around, near, corners, beside);
        UNROLL EACH(axis, 3) flow[axis] += weight * beside[axis];
        total += weight;
    }
    UNROLL EACH(axis, 3) flow[axis] *= 1 / total;
}

// An item has PROBE_NUMBERS in the buffer. Each rank fills in the nodes that are its own.
KERNEL(read_corners)
{
    double *point = w->fluid.buffer + PROBE_NUMBERS * item;
    ROLLED EACH(k, 8)
    {
        int at[3];
        double f[Q], excess, *flow = point + 6 + 3 * k;
        corner_of(point, k, at);
        const i64 node = node_index(box_frame(w), at[0], at[1], at[2]);
        if (node < 0 || w->grid.flags[node] & (SOLID | GHOST | BEYOND))
            continue;
        read_node(w, box_frame(w), at[0], at[1], at[2], phase, f);
        moments(f, &excess, flow);
        EACH(axis, 3) flow[axis] += w->status->force[axis] / 2;
    }
}

// Inside a body, it is the body's own velocity.
KERNEL(probe_flow)
{
    double *point = w->fluid.buffer + PROBE_NUMBERS * item, r[3] = {0, 0, 0};
    Around around;
    Corners corners;
    if (!owns_point(w, point))
        return;
    look_around(w, point, &around);
    EACH(k, 24) corners.flow[k % 3][k / 3] = (real)point[6 + k];
    weigh_corners(w, &around, &corners);
    if (around.count && around.near->gap < -1e-6) {
        if (!around.near->is_solid)
            from_true_centre(&around, around.near, r);
        rigid_velocity(around.near->body->motion, r, point + 3);
    } else
        interpolate(w, &around, &corners, point + 3);
}



// From gen/features/shear/images.h
// ---- Particles under shear ----
//
// A particle's own record is unwrapped, and has no outline. The fluid meets its images: copies that
// lie whole boxes below it, shifted and slowed to match. One on the plane has two.


#define SHEAR_KERNEL(name) OPTIONAL(SHEAR, name)

HOOK(SHEAR, at_ledger) { carried[0] -= body->carried_by_jump - totals->buried_by_jump; }

INLINE void copy_to_image(const World *w, Body *image)
{
    const Body before = *image;
    *image = w->bodies[before.surface.carrier];
    image->surface.carrier = before.surface.carrier;
    image->surface.laps = before.surface.laps;
    image->surface.covered = before.surface.covered;
    const double shift = slid(w, (double)image->surface.laps), whole = floor(shift);
    const double moved = image->surface.fraction[0] - (shift - whole);
    image->surface.fraction[0] = moved - floor(moved);
    image->surface.cell[0] += (i64)floor(moved) - (i64)whole;
    image->surface.cell[1] -= image->surface.laps * w->grid.size[1];
    image->motion[0] -= (double)image->surface.laps * w->status->jump;
    EACH(axis, 3) image->surface.travel[axis] = before.surface.travel[axis];
}

// The items are the outlines.
SHEAR_KERNEL(copy_images) { copy_to_image(w, w->bodies + w->shapes.outlines[item].body); }

SHEAR_KERNEL(move_images)
{
    Body *image = w->bodies + w->shapes.outlines[item].body;
    const i64 before[3] = {image->surface.cell[0], image->surface.cell[1], image->surface.cell[2]};
    copy_to_image(w, image);
    int shift[3];
    EACH(axis, 3) shift[axis] = (int)(image->surface.cell[axis] - before[axis]);
    add_travel(w, &image->surface, image->motion);
    follow_body(w, w->shapes.outlines + item, shift);
}

// Adds up a particle's images, as functions of its own motion. The items are the imaged particles.
SHEAR_KERNEL(join_images)
{
    Body *body = w->bodies + w->plane.imaged[item];
    Totals sum = {{0}};
    body->surface.covered = body->carried_by_jump = 0;
    for (i64 outline = w->plane.image_starts[item]; outline < w->plane.image_starts[item + 1];
         outline++) {
        const Body *image = w->bodies + w->shapes.outlines[outline].body;
        Totals part = w->solve.totals[w->shapes.outlines[outline].body];
        const double slower = (double)image->surface.laps * w->status->jump;
        slow_image(part.drag, part.swept, slower, part.load, &part.created);
        EACH(k, (int)(sizeof(Totals) / sizeof(double))) ((double *)&sum)[k] += ((double *)&part)[k];
        body->surface.covered += image->surface.covered;
        sum.buried_by_jump += part.buried * slower;
        const double up[3] = {0, 1, 0};
        carried_by_image(image->surface.covered, image->volume,
                         (double)image->surface.cell[1] + image->surface.fraction[1],
                         support(form_of(&image->surface), up), (double)w->grid.size[1], slower,
                         &body->carried_by_jump);
    }
    w->solve.totals[w->plane.imaged[item]] = sum;
}

// Hands the solved motion to the images.
SHEAR_KERNEL(steer_images)
{
    const i64 index = w->shapes.outlines[item].body;
    Body *image = w->bodies + index;
    w->solve.trials[2 * index] = w->solve.trials[2 * image->surface.carrier];
    EACH(k, 6) image->motion[k] = w->bodies[image->surface.carrier].motion[k];
    w->solve.trials[2 * index].motion[0] -= (double)image->surface.laps * w->status->jump;
    image->motion[0] -= (double)image->surface.laps * w->status->jump;
}

// From gen/features/shear/plane.h
// ---- The fluid at the plane of shear ----
//
// Two layers of ghosts lie beyond the box at each end of y. After the sweep they get what the nodes
// at the other end have sent, moved to their frame and interpolated along x.
//
// An item is a row along x. There are four for each z: two at the low end, and two at the high one.


#define HALF_CROSSING (CROSSING / 2)

HOOK(SHEAR, at_start)
{
    mean_flow(w->status->jump, span.y + 0.5, (double)w->grid.size[1], velocity, gradient);
}

KERNEL(watch_plane)
{
    Status *status = w->status;
    status->has_strayed |= fabs(status->offset - status->offset_seen + status->jump) > LONGEST_LAG;
}

KERNEL(advance_plane)
{
    Status *status = w->status;
    status->offset += w->status->jump;
    if (is_renewing(w))
        status->offset_seen = status->offset;
    status->offset_travel += w->held.travel_axes[0] * w->status->jump;
    if (fabs(status->offset_travel) > 2 * w->held.travel_limit)
        status->stale = 1;
}

INLINE Crossing *crossing_row(const World *w, int z, int layer)
{
    return w->plane.crossings + (4 * (i64)z + layer) * w->grid.size[0];
}

INLINE real *outgoing(const World *w, int x, int y, int z, int i, int phase)
{
    return incoming(w, box_frame(w), x, y, z, OPPOSITE[i], phase);
}

// What a solid node would send, if it were fluid that moved with the surface.
INLINE void stand_in(const World *w, int x, int y, int z, i64 node, double *f)
{
    const Body *body = w->bodies + w->shapes.outlines[w->grid.owners[node]].body;
    const int at[3] = {x, y, z};
    double r[3], velocity[3], slip[3];
    EACH(axis, 3) {
        const double size = (double)w->grid.size[axis],
                     cells = (double)(at[axis] - body->surface.cell[axis]);
        r[axis] =
            cells - (axis != 1) * size * rint(cells / size) + 0.5 - body->surface.fraction[axis];
    }
    rigid_velocity(body->motion, r, velocity);
    if (dot(r, r) > 0) {
        slip_towards(w, &body->surface, r, slip);
        EACH(axis, 3) velocity[axis] += slip[axis];
    }
    uniform_flow(velocity, w->status->force, f);
}

// The block's own nodes, as the ghosts at the other end see them.
SHEAR_KERNEL(pack_plane)
{
    const int layer = (int)(item % 4), z = (int)(w->grid.block_start[2] + item / 4);
    const int y = layer < 2 ? layer : (int)w->grid.size[1] - 4 + layer;
    if (y < w->grid.block_start[1] || y >= w->grid.block_start[1] + w->grid.block_size[1])
        return;
    for (int x = (int)w->grid.block_start[0]; x < w->grid.block_start[0] + w->grid.block_size[0];
         x++) {
        Crossing *crossing = crossing_row(w, z, layer) + x;
        const i64 node = node_index(box_frame(w), x, y, z);
        double f[Q];
        crossing->is_fluid = !(w->grid.flags[node] & SOLID);
        if (!PARTICLES || crossing->is_fluid)
            UNROLL EACH(i, Q) f[i] = *outgoing(w, x, y, z, i, phase);
        else
            stand_in(w, x, y, z, node, f);
        cross_plane(f, w->status->force, layer < 2 ? w->status->jump : -w->status->jump,
                    crossing->f);
    }
}

// The two nodes of a row from which to interpolate at x + `share`, and the second one's weight.
// Beside a particle only the fluid one counts. To extrapolate would be unstable in a thin gap.
INLINE double choose_sources(const Crossing *row, int size, int x, double share,
                             const Crossing **sources)
{
    EACH(k, 2) sources[k] = row + (x + k) % size;
    return sources[0]->is_fluid == sources[1]->is_fluid ? share : sources[1]->is_fluid;
}

typedef struct {
    int z, y, layer, inward;  // `inward` is 1 at the low end, and -1 at the high one
    int is_stored, is_first;
} GhostRow;

INLINE GhostRow ghost_row(const World *w, i64 item)
{
    GhostRow row;
    row.layer = (int)(item % 4);
    row.z = (int)into_box(w, 2, w->grid.stored_start[2] + item / 4);
    row.y = row.layer < 2 ? (int)w->grid.size[1] + row.layer : row.layer - 4;
    row.inward = row.layer < 2 ? -1 : 1;
    row.is_stored = w->grid.index_parts[1][row.y] >= 0;
    row.is_first = row.layer == 0 || row.layer == 3;
    return row;
}

// Whether a link runs from this ghost to a node of the box that has none of these flags.
INLINE int is_open_inward(const World *w, GhostRow row, int x, int i, int closing)
{
    const i64 end = node_index(box_frame(w), x + CX[i], row.y + CY[i], row.z + CZ[i]);
    return row.is_first && end >= 0 && !(w->grid.flags[end] & closing);
}

#define EACH_FLUID_GHOST(x, row) \
    for (int k_ = 0, x; x = (int)into_box(w, 0, w->grid.stored_start[0] + k_), \
             row.is_stored && k_ < w->grid.stored_size[0]; \
         k_++) \
        if (!(w->grid.flags[node_index(box_frame(w), x, row.y, row.z)] & SOLID))

SHEAR_KERNEL(fill_ghosts)
{
    const GhostRow row = ghost_row(w, item);
    const double shift = slid(w, row.inward), whole = floor(shift);
    const int size = (int)w->grid.size[0], ahead = (int)into_box(w, 0, (i64)whole);
    PlaneSums sums = {{0}};
    EACH_FLUID_GHOST(x, row) {
        const Crossing *sources[2];
        const double share = choose_sources(crossing_row(w, row.z, row.layer), size, x + ahead,
                                            shift - whole, sources);
        UNROLL EACH(n, CROSSING)
        {
            const int i = CROSSING_DIRECTIONS[n / HALF_CROSSING][n % HALF_CROSSING];
            const int is_inward = CY[i] == row.inward;
            if (!(is_inward || row.is_first)
                || node_index(box_frame(w), x + phase * CX[i], row.y + phase * CY[i],
                              row.z + phase * CZ[i])
                       < 0)
                continue;
            const real value =
                (real)(sources[0]->f[n] + share * (sources[1]->f[n] - sources[0]->f[n]));
            *outgoing(w, x, row.y, row.z, i, phase) = value;
            if (is_inward && is_open_inward(w, row, x, i, SOLID | GHOST))
                add_open_link(
                    WEIGHT[i], VELOCITY[i], value,
                    *outgoing(w, x + CX[i], row.y + CY[i], row.z + CZ[i], OPPOSITE[i], phase),
                    sums.gained, &sums.risen, sums.weights);
        }
    }
    w->plane.plane_sums[item] = sums;
}

INLINE PlaneSums *plane_total(const World *w)
{
    return w->plane.plane_sums + 4 * w->grid.stored_size[2];
}

SHEAR_KERNEL(total_plane)
{
    double *total = (double *)plane_total(w);
    EACH(k, (int)(sizeof(PlaneSums) / sizeof(double))) {
        total[k] = 0;
        for (const PlaneSums *sums = w->plane.plane_sums; sums < plane_total(w); sums++)
            total[k] += ((const double *)sums)[k];
    }
}

// Interpolation beside a particle gains or loses a little. This finds what to take from the open
// links, so that the plane creates no mass, and only the momentum of the mass that changes frame.
SHEAR_KERNEL(balance_plane)
{
    PlaneSums total = *plane_total(w);
    double supplied, matrix[36] = {0};
    plane_supply(w->status->jump, total.risen, &supplied);
    EACH(k, 16) matrix[6 * (k / 4) + k % 4] = total.weights[k];
    matrix[28] = matrix[35] = 1;
    invert(matrix);
    total.gained[1] -= supplied;
    w->status->supplied[0] += supplied;
    EACH(k, 4)
        w->status->correction[k] =
            dot(matrix + 6 * k, total.gained) + matrix[6 * k + 3] * total.gained[3];
}

SHEAR_KERNEL(mend_plane)
{
    const GhostRow row = ghost_row(w, item);
    if (row.is_first)
        EACH_FLUID_GHOST(x, row) UNROLL EACH(n, HALF_CROSSING)
            {
                const int i = CROSSING_DIRECTIONS[row.inward > 0][n];
                double share;
                plane_share(WEIGHT[i], VELOCITY[i], w->status->correction, &share);
                // Also towards another rank's node, through which one of this rank's links may read
                // it.
                if (is_open_inward(w, row, x, i, SOLID))
                    *outgoing(w, x, row.y, row.z, i, phase) -= (real)share;
            }
}

// From gen/features/slip_walls/sliding.h
// ---- Links and films at a wall that slips ----


// The mirror image of a link into the wall starts at the next node along the wall. Where that is
// inside a particle, the link's own node stands in. In a corner, both rules are the same.
HOOK(SLIP_WALLS, at_solid_link)
{
    const Body *wall = w->bodies + bundle->body;
    if (!wall->slip_length)
        return;
    const Line line = bundle_line(w, bundle, phase);
    const int i = bundle->direction;
    const int axis = wall->surface.direction[0] ? 0 : wall->surface.direction[1] ? 1 : 2;
    const i64 down = (i64)VELOCITY[i][axis] * w->grid.spacing[axis];
    int image = i;
    EACH(k, Q)
        if (VELOCITY[k][axis] == VELOCITY[i][axis] && !dot(VELOCITY[k], VELOCITY[i]))
            image = k;
    real mirrored[STRIP], lengths[STRIP];
    EACH(lane, STRIP) {
        const i64 own = line.groups[group].nodes[first + lane];
        const i64 next = nodes_along(line, group, 1)[first + lane] + shift_along(line, 1) - down;
        const int flags = w->grid.flags[next];
        i64 from = phase ? own + down : next;
        if (flags & PARTICLE)
            from = phase ? nodes_along(line, group, -1)[first + lane] + shift_along(line, -1)
                               + 2 * down
                         : own;
        lengths[lane] = flags & FIXED ? 0 : (real)wall->slip_length;
        mirrored[lane] = flags & FIXED ? 0 : slots(w, OPPOSITE[image], phase)[from];
    }
    slide_link(*value, *slope, load_strip(mirrored), load_strip(lengths),
               viscosity_at(w, line.groups + group, first), (real)WEIGHT[i], value, slope);
}

HOOK(SLIP_WALLS, at_film)
{
    const double length = w->bodies[contact->partner].slip_length;
    double fits[2][FILM_CONSTANTS], films[3][6], share;
    if (!length)
        return;
    film_fit(1 / radius, 0, w->gaps.lubricates, fits[0]);
    free_fit(fits[0], fits[1]);
    ROLLED EACH(k, 3)
        film(gap + k % 2 * length, w->fluid.viscosity, radius, 0, divergence, contact->closed_area,
             fits[k / 2], films[k], &share, films[k] + 4, films[k] + 3);
    slipping_film(films[0], films[1], films[2], length, gap, contact->resistance, &contact->share,
                  patches, &contact->suction);
}

// From gen/features/solute/crossing.h
// ---- Adding what the faces give, and what a body without a fit absorbs and senses ----
//
// A node has at most one face in each direction, so the six directions take turns, and no two
// threads meet.

// From gen/features/solute/links.h
// ---- What each face of a particle gives to its node, found once a step ----
//
// The links along the axes are the faces of its staircase.

// From gen/features/solute/fitting.h
// ---- The fit of the concentration around a sphere, and the slip that follows from it ----

// From gen/features/solute/field.h
// ---- The solute on the nodes ----
//
// In place of a phase, the kernels of a substep get the number of the copy that it starts from.


#define SOLUTE_KERNEL(name) OPTIONAL(SOLUTE, name)

INLINE double *solute_copy(const World *w, int copy)
{
    return w->solute.concentrations + copy * w->solute.solute_stride;
}
INLINE double *solute_in_phase(const World *w, int phase)
{
    return solute_copy(w, phase & (int)w->solute.substeps);
}
INLINE double substep(const World *w) { return 1 / (double)w->solute.substeps; }

#define FACES 6  // the first directions after the resting one

INLINE int faces_particle(u8 flag) { return (flag & SOLID) == PARTICLE; }

SOLUTE_KERNEL(feed_from_walls)
{
    const WallNode wall = w->solute.wall_nodes[item];
    double *c = solute_copy(w, !phase) + wall.node;
    if (!(w->grid.flags[wall.node] & SOLID))
        held_at_wall(*c, wall.sink, wall.source, substep(w), c);
}

// Each of these three does its work every few steps, or if the phase has 2 added.
INLINE int renews_level(const World *w, int phase)
{
    return phase > 1 || w->status->step % LEVEL_EVERY == 0;
}

SOLUTE_KERNEL(sum_solute)
{
    const Span span = w->fluid.spans[item];
    const i64 start = node_index(box_frame(w), span.x, span.y, span.z);
    double sum = 0, count = 0;
    if (!renews_level(w, phase))
        return;
    const double *c = solute_in_phase(w, phase % 2) + start;
    EACH(x, span.length)
        if (!(w->grid.flags[start + x] & SOLID))
            sum += fabs(c[x]) < SOLUTE_BLOWN_UP ? c[x] : SOLUTE_BLOWN_UP * SOLUTE_BLOWN_UP, count++;
    w->solute.span_sums[2 * item] = sum, w->solute.span_sums[2 * item + 1] = count;
}

TEAM_KERNEL(total_solute)
{
    double sums[2] = {0, 0};
    if (SOLUTE && renews_level(w, phase))
        EACH_SHARED(span, w->fluid.span_count)
            EACH(k, 2) sums[k] += w->solute.span_sums[2 * span + k];
    team_sums(sums, 2);
    if (!TEAM_MEMBER)
        EACH(k, 2) w->status->solute_sums[k] = sums[k];
}

SOLUTE_KERNEL(renew_level)
{
    if (renews_level(w, phase))
        w->status->level = w->status->solute_sums[0] / fmax(w->status->solute_sums[1], 1.0);
}

SOLUTE_KERNEL(export_concentrations)
{
    EACH_SLAB_NODE(x, y, z, place)
    {
        const i64 node = node_index(box_frame(w), (int)x, (int)y, (int)z);
        w->fluid.buffer[place] = w->grid.flags[node] & SOLID ? 0 : solute_in_phase(w, phase)[node];
    }
}

SOLUTE_KERNEL(import_concentrations)
{
    EACH_SLAB_NODE(x, y, z, place)
    solute_in_phase(w, phase)[node_index(box_frame(w), (int)x, (int)y, (int)z)] =
        w->fluid.buffer[place];
}

// An item has a point in the buffer, and adds this rank's weighted sum and weights after it.
SOLUTE_KERNEL(sample_solute)
{
    double *point = w->fluid.buffer + 5 * item;
    EACH(k, 8) {
        int at[3];
        const double weight = corner_of(point, k, at) + 1e-12;
        const i64 node = node_index(box_frame(w), at[0], at[1], at[2]);
        if (node >= 0 && !(w->grid.flags[node] & (SOLID | GHOST)))
            point[3] += weight * solute_in_phase(w, phase)[node], point[4] += weight;
    }
}

#define EACH_OUTLINE_OF(n, item) \
    for (i64 n = w->solute.outline_starts[item]; n < w->solute.outline_starts[item + 1]; n++)

INLINE int is_fitted(const Body *body)
{
    return aspect_of(&body->surface) == 1 && body->surface.radius >= LEAST_FITTED && !body->absorbs;
}

INLINE const Fit *fit_of(const World *w, const Body *body)
{
    return w->solute.fits + body->surface.carrier;
}

// All but its activity.
INLINE void start_fit(const World *w, const Body *body, Fit *fit)
{
    fit->radius = (real)body->surface.radius;
    fit->screening = (real)(is_fitted(body) * w->solute.decay / w->solute.diffusivity);
    fit->base = fit->screening ? w->solute.background : body->sensed.harmonics[0];
    EACH(k, HARMONICS) {
        fit->surface[k] = (real)(body->sensed.harmonics[k] - (k ? 0 : fit->base));
        fit->emitted[k] = 0;
    }
}

APART void evaluate_fit(const Fit *fit, const strip *place, strip *sealed, strip *active)
{
    fitted(place, fit->radius, fit->screening, fit->surface, fit->emitted, sealed, active);
}

HOOK(SOLUTE, at_trade)
{
    double *c = solute_in_phase(w, phase) + node;
    if (sign < 0) {
        const strip zeros = {0},
                    at[3] = {(real)r[0] - zeros, (real)r[1] - zeros, (real)r[2] - zeros};
        const Fit *fit = fit_of(w, w->bodies + body);
        strip place[5], sealed, active;
        spherical_place(at, fit->radius, place);
        evaluate_fit(fit, place, &sealed, &active);
        *c = fit->base + LANE(sealed, 0) + LANE(active, 0);
    }
    w->solute.traded[body] += sign * *c;
}

// The items are the active particles. Their patterns are in their own axes.
SOLUTE_KERNEL(drive_slips)
{
    const i64 index = w->held.active[item];
    const Body *body = w->bodies + index;
    start_fit(w, body, w->solute.fits + index);
    if (!body->pattern)
        return;
    const Pattern *pattern = w->solute.patterns + body->pattern - 1;
    double rows[9], *table = w->shapes.live_tables + 3 * TABLE_SIZE * index;
    real weights[SAMPLES], points[3][SAMPLES], surface[SAMPLES];
    strip emitted[HARMONICS] = {0};
    body_axes(body->surface.orientation, rows);
    EACH(p, SAMPLES) {
        UNROLL EACH(k, 3) points[k][p] = (real)(SAMPLE[0][p] * rows[k] + SAMPLE[1][p] * rows[3 + k]
                                                + SAMPLE[2][p] * rows[6 + k]);
        weights[p] = (real)(SAMPLE[3][p] * pattern->samples[p]);
    }
    ROLLED for (int p = 0; p < SAMPLES; p += STRIP)
    {
        strip n[3], y[HARMONICS], sum = {0};
        UNROLL EACH(k, 3) n[k] = load_strip(points[k] + p);
        harmonics_at(n, y);
        UNROLL_ON_CPU EACH(k, HARMONICS)
        {
            emitted[k] += y[k] * load_strip(weights + p);
            sum += y[k] * (real)(k ? body->sensed.harmonics[k] : 0);
        }
        store_strip(surface + p, sum);
    }
    const double strength = body->activity / w->solute.diffusivity;
    EACH(k, HARMONICS) w->solute.fits[index].emitted[k] = (real)(strength * add_strip(emitted[k]));
    const double *slips = w->solute.sample_slips + 3 * TABLE_SIZE * SAMPLES * pattern->slips;
    const double scale = body->mobility / body->surface.radius;
    for (int k = 0; k < TABLE_SIZE; k += WIDE) {
        const int first = lesser(k, TABLE_SIZE - WIDE);
        wide sums[3] = {0};
        EACH(p, SAMPLES)
            UNROLL EACH(axis, 3) sums[axis] +=
                load_wide(slips + TABLE_SIZE * (3 * p + axis) + first) * (double)surface[p];
        UNROLL EACH(axis, 3) store_wide(table + TABLE_SIZE * axis + first, sums[axis] * scale);
    }
}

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

// What a bundle will need of its nodes: the solute in `c`, or without that the flow.
INLINE void prefetch_nodes(const World *w, i64 outline, int i, const double *c)
{
    if (THREAD_PER_NODE || outline >= w->shapes.outline_count)
        return;
    const Bundle *bundle = w->links.bundles + particles_bundle(w, outline, i);
    PREFETCH(&w->bodies[bundle->body].surface.radius), PREFETCH(&w->bodies[bundle->body].absorbs);
    EACH(group, group_count(bundle)) {
        const int *nodes = w->links.link_groups[bundle->first + group].nodes;
        PREFETCH(gains_of(w, bundle, group));
        UNROLL EACH(lane, GROUP)
        {
            if (c)
                PREFETCH(c + nodes[lane]), PREFETCH(w->solute.spilled + nodes[lane]);
            else
                PREFETCH(flow_of_links(w, i) + nodes[lane]);
        }
    }
}

// The links themselves, and the way to those of the next two outlines.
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
        prefetch_nodes(w, n + i / FACES, i % FACES + 1, 0);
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




// From gen/features/solute/plane.h
// ---- The solute at an open face, where the box above has slid ----
//
// The sweep leaves that face closed. A node there faces parts of two nodes at the other end of y.


// `end` is 0 for the lowest layer, and 1 for the highest.
INLINE double *plane_entry(const World *w, int end, i64 x, i64 z)
{
    return w->solute.plane_rows + 3 * ((2 * z + end) * w->grid.size[0] + into_box(w, 0, x));
}

// A fluid node at that end loses what passes through it.
INLINE void flow_through_plane(const World *w, int end, i64 x, i64 z, i64 node, int copy)
{
    const double shift = slid(w, end ? -1 : 1), whole = floor(shift),
                 *own = plane_entry(w, end, x, z);
    const int y = end * ((int)w->grid.size[1] - 1);
    int faces = 0;
    for (int i = 1; i <= FACES; i++)
        faces += faces_particle(
            w->grid.flags[node_index(box_frame(w), (int)x + CX[i], y + CY[i], (int)z + CZ[i])]);
    EACH(k, 2) {
        const double *other = plane_entry(w, !end, x + (i64)whole + k, z);
        const double area = other[2] * (k ? shift - whole : 1 - (shift - whole)),
                     speed = (own[1] + other[1]) / (end ? 2 : -2);
        double flux, spilled;
        face_outflow(own[0], other[0], speed, w->solute.diffusivity, w->status->level, faces, &flux,
                     &spilled);
        solute_copy(w, !copy)[node] -= substep(w) * area * flux;
        w->solute.spilled[node] += area * spilled;
    }
}

// An item is a row along x: two for each of the block's z.
#define EACH_AT_PLANE(x, z, end, node) \
    for (i64 end = item % 2, y_ = end * (w->grid.size[1] - 1), \
             z = w->grid.block_start[2] + item / 2, x = w->grid.block_start[0], node; \
         x < w->grid.block_start[0] + w->grid.block_size[0]; x++) \
        if (node = node_index(box_frame(w), (int)x, (int)y_, (int)z), \
            node >= 0 && !(w->grid.flags[node] & (SOLID | GHOST)))

SOLUTE_KERNEL(pack_solute)
{
    EACH_AT_PLANE(x, z, end, node)
    {
        double *entry = plane_entry(w, (int)end, x, z);
        entry[0] = solute_copy(w, phase)[node], entry[1] = flow_along(w, 1)[node], entry[2] = 1;
    }
}

SOLUTE_KERNEL(clear_solute_plane) { w->solute.plane_rows[item] = 0; }

SOLUTE_KERNEL(cross_solute)
{
    EACH_AT_PLANE(x, z, end, node)
    flow_through_plane(w, (int)end, x, z, node, phase);
}

// From gen/features/solute/shells.h
// ---- Finding the fit anew, from the shell of nodes around a sphere ----


#define BATCH (THREAD_PER_NODE ? 1 : 64)

// The fluid nodes of a shell wait here until they fill some vectors.
typedef struct {
    real r[3][BATCH], c[BATCH];
    strip moments[HARMONICS], products[PRODUCTS];
    int has_products;
} Batch;

// Of five columns of the basis at once, since each sum must wait for its last term.
INLINE void add_five(int vectors, const strip *factors, const strip *basis, strip *sums, int kept)
{
    strip parts[5] = {0};
    EACH(v, vectors)
        UNROLL EACH(k, 5) parts[k] +=
            factors[v] * basis[HARMONICS * v + (HARMONICS % 5 && k >= kept ? 0 : k)];
    UNROLL EACH(k, 5) if (k < kept) sums[k] += parts[k];
}

APART void add_batch(const Fit *fit, Batch *batch, int count)
{
    const int vectors = (count + STRIP - 1) / STRIP;
    strip basis[BATCH / STRIP][HARMONICS], weights[BATCH / STRIP], rests[BATCH / STRIP];
    strip places[BATCH / STRIP][5];
    for (int n = count; n < vectors * STRIP; n++)  // beyond the shell, where nothing counts
        batch->r[0][n] = fit->radius + (real)(2 * SHELL),
        batch->r[1][n] = batch->r[2][n] = batch->c[n] = 0;
    EACH(v, vectors) {
        strip r[3];
        UNROLL EACH(k, 3) r[k] = load_strip(batch->r[k] + STRIP * v);
        spherical_place(r, fit->radius, places[v]);
    }
    EACH(v, vectors) {
        strip known;
        shell_terms(places[v], fit->radius, fit->screening, fit->emitted, basis[v], &known,
                    weights + v);
        rests[v] = weights[v] * (load_strip(batch->c + STRIP * v) - known);
    }
    for (int first = 0; first < HARMONICS; first += 5)
        add_five(vectors, rests, basis[0] + first, batch->moments + first, HARMONICS - first);
    ROLLED EACH(row, batch->has_products ? HARMONICS : 0)
    {
        EACH(v, vectors) rests[v] = weights[v] * basis[v][row];
        for (int first = 0; first <= row; first += 5)
            add_five(vectors, rests, basis[0] + first,
                     batch->products + row * (row + 1) / 2 + first, row + 1 - first);
    }
}

INLINE void prefetch_shell(const World *w, i64 index, const double *c, int z)
{
    if (THREAD_PER_NODE || index >= w->shapes.outline_count)
        return;
    const Surface *surface = &w->bodies[w->shapes.outlines[index].body].surface;
    const Frame frame = body_frame(w, surface);
    const int reach = (int)(surface->radius + SHELL);
    for (int y = -reach; y <= reach && within(z, reach); y++) {
        const i64 node = node_index(frame, -reach, y, z);  // even if not stored
        PREFETCH(w->grid.flags + node);
        UNROLL EACH(k, 2) PREFETCH(c + node + 2 + 8 * k);
    }
}

INLINE void survey_shell(const World *w, i64 index, const double *c, Batch *batch)
{
    const Outline *outline = w->shapes.outlines + index;
    const Body *body = w->bodies + outline->body;
    const Frame frame = body_frame(w, &body->surface);
    const Fit *fit = fit_of(w, body);
    const u8 *flags = w->grid.flags;
    const double base = fit->base;
    Form outer = form_of(&body->surface);
    outer.radius += SHELL;
    double corner[3];
    from_centre(&body->surface, 0, 0, 0, corner);
    const int reach = (int)outline->reach;
    int count = 0;
    for (int z = -reach - 1; z <= reach + 1; z++) {
        const double turned[3] = {corner[1], 0, corner[2]};
        const Row ys = covered_row(outer, turned, 0, z), none = {0, 0};
        prefetch_shell(w, index + 1, c, z);
        for (int y = ys.begin; y < ys.end; y++) {
            const Row row = covered_row(outer, corner, y, z);
            const Row inner =
                within(y, reach) && within(z, reach) ? *outline_row(w, outline, y, z) : none;
            const i64 start = frame.y[y] + frame.z[z];
            EACH_OUTSIDE(x, row, inner.begin, inner.end) {
                const i64 node = start + frame.x[x];
                if (node < 0)
                    continue;
                batch->r[0][count] = (real)(x + corner[0]),
                batch->r[1][count] = (real)(y + corner[1]);
                batch->r[2][count] = (real)(z + corner[2]),
                batch->c[count] = (real)(c[node] - base);
                count += !(flags[node] & (SOLID | GHOST));
                if (count == BATCH)
                    add_batch(fit, batch, count), count = 0;
            }
        }
    }
    if (count)
        add_batch(fit, batch, count);
}

// Whether a fit's matrix must be found anew. It depends only on what the lattice sees.
INLINE int has_new_nodes(const World *w) { return is_renewing(w) || !w->status->has_contacts; }

// The items are the particles that touch the block. The phase is that of the next step.
SOLUTE_KERNEL(survey_shells)
{
    const i64 index = w->held.active[item];
    Survey *survey = w->solute.surveys + index;
    const strip zeros = {0};
    Batch batch;
    batch.has_products = has_new_nodes(w);
    EACH(k, HARMONICS) batch.moments[k] = zeros;
    EACH(k, batch.has_products ? PRODUCTS : 0) batch.products[k] = zeros;
    EACH_OUTLINE_OF(n, item)
    {
        survey->lost -= w->solute.traded[w->shapes.outlines[n].body];
        w->solute.traded[w->shapes.outlines[n].body] = 0;
        if (is_fitted(w->bodies + index))
            survey_shell(w, n, solute_in_phase(w, phase), &batch);
    }
    EACH(k, HARMONICS) survey->moments[k] += add_strip(batch.moments[k]);
    EACH(k, batch.has_products ? PRODUCTS : 0)
        w->solute.products[index].of[k] = add_strip(batch.products[k]);
}

// Cholesky's, with the inverse on its diagonal.
INLINE void factor_products(const double *products, double *factor)
{
    double added[HARMONICS];
    roughness(products[0], added);
    ROLLED EACH(row, HARMONICS)
    {
        double *own = factor + row * (row + 1) / 2;
        ROLLED EACH(column, row + 1)
        {
            const double *other = factor + column * (column + 1) / 2;
            double rest = products[row * (row + 1) / 2 + column];
            EACH(k, column) rest -= own[k] * other[k];
            own[column] =
                column < row ? rest * other[column] : 1 / sqrt(fmax(rest, 0.0) + added[row]);
        }
    }
}

INLINE void solve_factored(const double *factor, const double *moments, double *solution)
{
    ROLLED EACH(row, HARMONICS)
    {
        const double *own = factor + row * (row + 1) / 2;
        double rest = moments[row];
        EACH(k, row) rest -= own[k] * solution[k];
        solution[row] = rest * own[row];
    }
    ROLLED for (int row = HARMONICS - 1; row >= 0; row--)
    {
        const double *own = factor + row * (row + 1) / 2;
        solution[row] *= own[row];
        EACH(k, row) solution[k] -= own[k] * solution[row];
    }
}

// The items are the owned particles. In place of a phase: whether a step has passed.
SOLUTE_KERNEL(sense_solute)
{
    const i64 index = w->held.owned[item];
    const Body *body = w->bodies + index;
    const Survey *survey = w->solute.surveys + index;
    Sensed *sensed = w->solute.news + index;
    if (!THREAD_PER_NODE && item + 1 < w->held.owned_count) {
        const i64 next = w->held.owned[item + 1];
        PREFETCH_ALL(has_new_nodes(w) ? w->solute.products + next : w->solute.factors + item + 1,
                     1);
        PREFETCH_ALL(&w->bodies[next].sensed, 1), PREFETCH_ALL(w->solute.surveys + next, 1);
    }
    *sensed = body->sensed;
    if (is_fitted(body)) {
        if (has_new_nodes(w))
            factor_products(w->solute.products[index].of, w->solute.factors[item].of);
        solve_factored(w->solute.factors[item].of, survey->moments, sensed->harmonics);
        sensed->harmonics[0] += fit_of(w, body)->base;
    } else if (survey->area > 0) {
        EACH(k, HARMONICS) sensed->harmonics[k] = 0;
        first_harmonics(survey->area, survey->sensed, body->surface.radius, sensed->harmonics);
    }
    sensed_gradient(sensed->harmonics, body->surface.radius, sensed->gradient);
    EACH(k, body->absorbs ? HARMONICS : 0) sensed->harmonics[k] = 0;

    // A member that others bury gives off only what its open links do.
    double total = survey->given[0];
    if (body->pattern && !body->buried)
        emission(body->surface.radius, body->activity * w->solute.patterns[body->pattern - 1].mean,
                 &total);
    sensed->evening = survey->given[1] > 0 ? (total - survey->given[0]) / survey->given[1] : 0;
    if (!phase)
        return;
    sensed->held += total - survey->lost;
    sensed->uptake = survey->absorbed - total;
    if (body->absorbs)
        sensed->uptake += sensed->held, sensed->held = 0;
    ledger_return(sensed->held, sensed->harmonics[0],
                  body->surface.covered - body->buried - body->volume, survey->area, LEDGER_RETURN,
                  &sensed->returned);
}

// The items are the active particles.
SOLUTE_KERNEL(adopt_sensed)
{
    const i64 index = w->held.active[item];
    w->bodies[index].sensed = w->solute.news[index];
    EACH(k, (int)(sizeof(Survey) / sizeof(double))) ((double *)(w->solute.surveys + index))[k] = 0;
}

// From gen/features/solute/sweep.h
// ---- The solute's sweep ----


#define NODES_AHEAD 96  // for prefetching
#define PIECE 16        // nodes, which fill whole vectors

// The nodes of the rows in solute_row, and what is the same for all of them.
typedef struct {
    i64 nodes[7];
    const u8 *flags;
    double *from, *to, *spilled, diffusivity, decay, background, level, dt;
    float *flows[3];
} Stencil;

INLINE void place_stencil(const World *w, int x, int y, int z, Stencil *stencil)
{
    UNROLL EACH(k, 7)
    {
        const int axis = (k + 1) / 2 - 1, step = k % 2 ? -1 : 1;
        stencil->nodes[k] = node_index(box_frame(w), x + step * (axis == 0), y + step * (axis == 1),
                                       z + step * (axis == 2));
    }
}

INLINE void sweep_nodes(const Stencil *at, int first, const int count)
{
    double *c[7], *after[2] = {at->to + at->nodes[0] + first, at->spilled + at->nodes[0] + first};
    float *u[9];
    UNROLL EACH(k, 7) c[k] = at->from + at->nodes[k] + first;
    UNROLL EACH(k, 9) u[k] = k < 6 ? at->flows[k / 2] + at->nodes[k + 1] + first
                                   : at->flows[k - 6] + at->nodes[0] + first;
    const u8 *flags = at->flags + first;
    u64 any = 0, eight;
    UNROLL EACH(k, count == 1 ? 7 : 0) any |= flags[at->nodes[k]];
    UNROLL EACH(k, 7 * (count / 8)) memcpy(&eight, flags + at->nodes[k % 7] + k / 7 * 8, 8),
        any |= eight;
    if (!(any & 0x0101010101010101ull * (SOLID | BEYOND))) {
        open_solute_row(count, c, u, after, at->diffusivity, at->decay, at->background, at->level,
                        at->dt);
        return;
    }
    int words[PIECE], *closed = words;
    INDEPENDENT for (int x = 0; x < count; x++)
    {
        u8 bits = 0, faces = 0;
        UNROLL EACH(k, 7)
        {
            bits |= flags[at->nodes[k] + x] & (SOLID | BEYOND) ? 1 << k : 0;
            faces += faces_particle(flags[at->nodes[k] + x]);
        }
        words[x] = bits | faces << 8;
    }
    PREFETCH(after[1] + NODES_AHEAD), PREFETCH(after[1] + NODES_AHEAD + PIECE / 2);
    solute_row(count, c, u, after, &closed, at->diffusivity, at->decay, at->background, at->level,
               at->dt);
}

// The rows that no span before has read.
INLINE void prefetch_stencil(const Stencil *at, int x)
{
    UNROLL EACH(half, 2)
    {
        PREFETCH(at->from + at->nodes[6] + x + half * PIECE / 2);
        PREFETCH(at->to + at->nodes[0] + x + half * PIECE / 2);
    }
    UNROLL EACH(axis, 3) PREFETCH(at->flows[axis] + at->nodes[axis ? 2 + 2 * axis : 0] + x);
    PREFETCH(at->flags + at->nodes[6] + x + NODES_AHEAD);
}

// The nodes of a span from `begin` up to `end`. One at an end that wraps is mended afterwards.
VECTORISED void sweep_span(const World *w, Span span, int begin, int end, int copy)
{
    Stencil at = {{0},
                  w->grid.flags,
                  solute_copy(w, copy),
                  solute_copy(w, !copy),
                  w->solute.spilled,
                  w->solute.diffusivity,
                  w->solute.decay,
                  w->solute.background,
                  w->status->level,
                  substep(w),
                  {flow_along(w, 0), flow_along(w, 1), flow_along(w, 2)}};
    const i64 *parts = w->grid.index_parts[0] + span.x, *sides = w->grid.stored_size;
    int low = begin + (parts[begin - 1] != parts[begin] - 1),
        high = end - (parts[end] != parts[end - 1] + 1);
    place_stencil(w, span.x, span.y, span.z, &at);
    at.nodes[1] = at.nodes[0] - 1, at.nodes[2] = at.nodes[0] + 1;
    const int first = at.nodes[0] ? begin : low,
              last = at.nodes[0] + end < sides[0] * sides[1] * sides[2] ? end : high;
    if (THREAD_PER_NODE || last - first < PIECE)
        low = high = end;
    else  // the last piece overlaps the one before, whose nodes get the same again
        for (int x = first; x < last; x += PIECE) {
            prefetch_stencil(&at, x + NODES_AHEAD);
            sweep_nodes(&at, lesser(x, last - PIECE), PIECE);
        }
    for (int x = skip(begin, low, high); x < end; x = skip(x + 1, low, high)) {
        place_stencil(w, span.x + x, span.y, span.z, &at);
        sweep_nodes(&at, 0, 1);
    }
}

// The items are those of the fluid's sweep.
SOLUTE_KERNEL(sweep_solute)
{
    const i64 per_span = THREAD_PER_NODE ? w->grid.block_size[0] : 1;
    const Span span = w->fluid.spans[item / per_span];
    const int own = (int)(item % per_span);
    if (own < span.length)
        sweep_span(w, span, own, THREAD_PER_NODE ? own + 1 : span.length, phase);
}

// From gen/features/stress/measures.h
// ---- Stresslets, power and torques, from what the last step has left in the links and contacts
// ----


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

// From gen/features/tracers/carrying.h
// ---- Moving the tracers ----


#define TRACERS_KERNEL(name) OPTIONAL(TRACERS, name)

// Several tracers take each stage together, so that none waits for memory or for its last result.
#define TOGETHER (THREAD_PER_NODE ? 1 : 32)

typedef struct {
    Tracer *tracer;
    double laps;
    Around around;
    Corners corners;
} Carried;

// Returns how many boxes above the box it lies.
INLINE double wrap_point(const World *w, const double *place, double *point)
{
    double laps = 0;
    UNROLL EACH(n, 3)
    {
        const int k = (n + 1) % 3;  // y first, since its image decides the shift along x
        const double size = (double)w->grid.size[k], own = place[k] - (k ? 0 : slid_now(w, laps));
        const double whole = w->grid.periodic[k] ? floor(own / size) : 0;
        point[k] = fmax(fmin(own - size * whole, size + 0.49), -0.49);
        laps = k == 1 ? whole : laps;
    }
    return laps;
}

// A step that ends in a body is reflected. Any further push only reaches the surface.
INLINE void push_out(const World *w, Around *around, double *place)
{
    ROLLED EACH(push, MOST_PUSHES)
    {
        const Near *near = around->near;
        if (!around->count || near->gap > TRACER_CLEARANCE / 2)
            return;
        const double depth = TRACER_CLEARANCE - near->gap * (!push && near->gap > -1 ? 2 : 1);
        EACH(k, 3) place[k] += depth * near->normal[k], around->share[k] += depth * near->normal[k];
        measure_gaps(w, around);
    }
}

// Returns whether the tracer is this rank's. Under MPI, the ranks' results are added up.
INLINE int step_tracer(const World *w, Tracer *tracer, int has_stepped, Carried *carried)
{
    double point[3], draws[4] = {0.5, 0.5, 0.5};
    if (has_stepped && w->tracing.tracer_diffusivity)
        draw_four(w, TRACER_DRAWS, 0, (i64)tracer->number, 0, draws);
    if (has_stepped)
        tracer_step(tracer->velocity, tracer->before, draws, w->tracing.tracer_diffusivity,
                    tracer->place);
    carried->tracer = tracer;
    carried->laps = wrap_point(w, tracer->place, point);
    if (!owns_point(w, point)) {
        EACH(k, (int)(sizeof(Tracer) / sizeof(double))) ((double *)tracer)[k] = 0;
        return 0;
    }
    find_corners(w, point, &carried->around);
    return 1;
}

INLINE void prefetch_surroundings(const World *w, const Around *around)
{
    const Frame frame = frame_around(w, around);
    UNROLL EACH(row, 16)
    {
        const i64 node = node_index(frame, 1, row % 4, row / 4);
        PREFETCH(w->grid.owners + node), PREFETCH(w->grid.flags + node);
    }
}

INLINE void prefetch_flows(const World *w, const Around *around)
{
    UNROLL EACH(axis, 3) UNROLL EACH(row, 4) PREFETCH(flow_along(w, axis) + around->nodes[2 * row]);
}

INLINE void read_flows(const World *w, Carried *carried)
{
    UNROLL EACH(axis, 3) UNROLL EACH(k, 8) carried->corners.flow[axis][k] =
        flow_along(w, axis)[carried->around.nodes[k]];
    weigh_corners(w, &carried->around, &carried->corners);
}

INLINE void follow_flow(const World *w, const Carried *carried)
{
    Tracer *tracer = carried->tracer;
    UNROLL EACH(k, 3) tracer->before[k] = tracer->velocity[k];
    interpolate(w, &carried->around, &carried->corners, tracer->velocity);
    tracer->velocity[0] += speed_of_copy(w, carried->laps);
}

// In place of a phase: whether a step has passed.
TRACERS_KERNEL(carry_tracers)
{
    Carried carried[TOGETHER];
    int count = 0;
    if (item % TOGETHER)
        return;
    for (i64 k = item; k < item + TOGETHER && k < w->tracing.tracer_count; k++) {
        PREFETCH(w->tracing.tracers + k + TOGETHER),
            PREFETCH(&w->tracing.tracers[k + TOGETHER].number);
        if (step_tracer(w, w->tracing.tracers + k, phase, carried + count))
            prefetch_surroundings(w, &carried[count++].around);
    }
    EACH(k, count) find_covered(w, &carried[k].around);
    EACH(k, count) prefetch_flows(w, &carried[k].around), find_particles(w, &carried[k].around);
    EACH(k, count) find_surfaces(w, &carried[k].around);
    EACH(k, count) push_out(w, &carried[k].around, carried[k].tracer->place);
    EACH(k, phase ? count : 0) read_flows(w, carried + k);
    EACH(k, phase ? count : 0) follow_flow(w, carried + k);
}

// From gen/features/turns/turning.h
// ---- Random turns ----


#define TURNS_KERNEL(name) OPTIONAL(TURNS, name)

// Returns whether a tumble comes. `free` is 1 for each axis about which the particle may turn.
INLINE int draw_turn(const World *w, const Body *body, double *free, double *spin, double *draws)
{
    double margin;
    EACH(k, 3) free[k] = !body->prescribed[3 + k];
    draw_four(w, TURN_DRAWS, 0, body->id, 0, draws);
    random_spin(body->rotational_diffusion, body->tumble_rate, draws, free, spin, &margin);
    if (margin > 0)
        draw_four(w, TURN_DRAWS, 1, body->id, 0, draws);
    return margin > 0 && dot(free, free);
}

INLINE void turn_surface(Surface *surface, const double *spin)
{
    if (dot(spin, spin) > 0)
        turn(surface->orientation, spin, sqrt(dot(spin, spin)), surface->orientation);
    heading(surface->orientation, surface->direction);
}

// The items are the active particles. A sphere turns at once, which changes no outline.
TURNS_KERNEL(turn_spheres)
{
    Body *body = w->bodies + w->held.active[item];
    double draws[4], free[3], spin[3];
    if (aspect_of(&body->surface) != 1)
        return;
    const int tumbles = draw_turn(w, body, free, spin, draws);
    if (tumbles && dot(free, free) == 3) {
        tumble(draws, body->surface.orientation);
        EACH(k, 3) spin[k] = 0;
    } else if (tumbles) {
        turn_surface(&body->surface, spin);
        held_tumble(draws, free, spin);
    }
    turn_surface(&body->surface, spin);
}

// A spheroid's tumble takes several steps. `left` gets what remains of it.
INLINE void spheroids_turn(const World *w, const Body *body, double *spin, double *left)
{
    double draws[4], free[3], orientation[4];
    EACH(k, 3) left[k] = body->tumble_rate ? body->tumbling[k] : 0;
    if (draw_turn(w, body, free, spin, draws)) {
        tumble(draws, orientation);
        if (dot(free, free) == 3)
            spin_of_turn(orientation, left);
        else
            held_tumble(draws, free, left);
    }
    const double oblong = bounding_radius(&body->surface) - least_radius(form_of(&body->surface));
    const double share = fmin(1.0, FASTEST_TIP / (oblong * sqrt(dot(left, left)) + 1e-100));
    EACH(k, 3) spin[k] += share * left[k], left[k] -= share * left[k];
}

// The items are the owned particles, whose trials tell the other ranks.
TURNS_KERNEL(try_turns)
{
    const Body *body = w->bodies + w->held.owned[item];
    double turned[6] = {0}, left[3], is_blocked = 0;
    if (aspect_of(&body->surface) == 1)
        return;
    spheroids_turn(w, body, turned + 3, left);
    EACH(n, w->solve.systems[item].contacts) {
        const Contact *contact = contacts_of(w, item) + n;
        double arm[3], moved[3];
        contact_arm(w, contact, arm);
        rigid_velocity(turned, arm, moved);
        is_blocked += dot(moved, contact->normal) > CLOSED_SHARE * contact->gap;
    }
    w->solve.trials[2 * w->held.owned[item] + 1].is_blocked = is_blocked;
}

// The items are the active particles. A tumble that is blocked ends there.
TURNS_KERNEL(turn_spheroids)
{
    Body *body = w->bodies + w->held.active[item];
    double spin[3], left[3];
    if (aspect_of(&body->surface) == 1)
        return;
    spheroids_turn(w, body, spin, left);
    const int is_free = !w->solve.trials[2 * w->held.active[item] + 1].is_blocked;
    EACH(k, 3) {
        spin[k] *= is_free;
        body->tumbling[k] = is_free * left[k];
        body->surface.ahead[3 + k] += spin[k];
    }
    turn_surface(&body->surface, spin);
}

// From gen/features/viscosity/local.h
// ---- The viscosity of each node, and of each film ----


#define VISCOUS_KERNEL(name) OPTIONAL(LOCAL_RATES, name)

INLINE lanes law_of(const World *w, lanes square)
{
    real law[LAW_PARAMETERS];
    lanes viscosity;
    UNROLL EACH(k, LAW_PARAMETERS) law[k] = (real)w->viscous.law[k];
    viscosity_law(square, law, &viscosity);
    return viscosity;
}

HOOK(LOCAL_RATES, at_rates)
{
#if LOCAL_RATES
    real *stored = by->w->viscous.viscosities + node;
    const lanes zeros = {0};
    lanes viscosity = count == LANES ? load_all(stored) : load_some(zeros + 1, stored, 0, count);
    PREFETCH_NEAR(stored + PREFETCH_AHEAD);
    if (VISCOSITY_LAW) {
        lanes strain[6], square;
        strain_rate(f, by->force, viscosity, strain, &square);
        viscosity = law_of(by->w, square);
        if (count == LANES)
            store_all(stored, viscosity);
        else
            store_some(stored, viscosity, 0, count);
    }
    local_rates(viscosity, by->magic, rates);
#endif
}

HOOK(LOCAL_RATES, at_link_nodes) { *viscosity = gather_strip(w->viscous.viscosities, nodes); }

// For one node, in every lane. Returns 2 D:D.
APART double strain_of_node(const World *w, const double *f, double viscosity, double *strain)
{
    const lanes zeros = {0};
    lanes spread[Q], found[6], square;
    real force[3];
    UNROLL EACH(i, Q) spread[i] = (real)f[i] - zeros;
    UNROLL EACH(k, 3) force[k] = (real)w->status->force[k];
    strain_rate(spread, force, (real)viscosity - zeros, found, &square);
    UNROLL EACH(k, 6) strain[k] = LANE(found[k], 0);
    return LANE(square, 0);
}

APART double law_at(const World *w, double square)
{
    const lanes zeros = {0}, viscosity = law_of(w, (real)square - zeros);
    return LANE(viscosity, 0);
}

// A node without a past gets the viscosity that agrees with its populations.
INLINE void settle_viscosity(const World *w, i64 node, const double *f)
{
    double viscosity = law_at(w, 0), strain[6];
    ROLLED EACH(k, REFILL_ITERATIONS) viscosity =
        law_at(w, strain_of_node(w, f, viscosity, strain));
    w->viscous.viscosities[node] = (real)viscosity;
}

HOOK(VISCOSITY_LAW, at_trade)
{
    if (sign < 0)
        settle_viscosity(w, node, f);
}

INLINE double coarse_viscosity(const World *w, const double *place)
{
    const i64 *size = w->viscous.coarse_size;
    double point[3], sum = 0;
    UNROLL EACH(axis, 3) point[axis] =
        place[axis] * (double)size[axis] / (double)w->grid.size[axis];
    EACH(k, 8) {
        int at[3];
        const double weight = corner_of(point, k, at);
        UNROLL EACH(axis, 3)
        {
            const int count = (int)size[axis];
            at[axis] = w->grid.periodic[axis] ? (at[axis] % count + count) % count
                                              : lesser(greater(at[axis], 0), count - 1);
        }
        sum += weight * w->viscous.coarse[at[0] + size[0] * (at[1] + size[1] * at[2])];
    }
    return sum;
}

// The rate of shear is that of the last step's motions.
APART double film_viscosity(const World *w, const Body *body, const Contact *contact)
{
    double arm[3], seen[6], own[3], other[3], square;
    contact_arm(w, contact, arm);
    if (!VISCOSITY_LAW) {
        place_in_box(w, &body->surface, own);
        EACH(k, 3) own[k] += arm[k] + contact->seen_gap / 2 * contact->normal[k];
        own[0] -= slid(w, floor(own[1] / (double)w->grid.size[1]));
        return coarse_viscosity(w, own);
    }
    rigid_velocity(body->motion, arm, own);
    partners_motion(w, contact, w->bodies[contact->partner].motion, seen);
    partners_arm(w, contact, arm);
    rigid_velocity(seen, arm, other);
    EACH(k, 3) own[k] -= other[k], other[k] = contact->slips[k] - contact->slips[3 + k];
    film_rate(contact->normal, own, contact->gap, contact->share * contact->radii[0], other,
              &square);
    return law_at(w, square);
}

HOOK(LOCAL_RATES, at_contact)
{
    scale_film(w, film_viscosity(w, body, contact) / w->fluid.viscosity, contact);
}

// A law's is that at rest inside a body, whose populations may be anything.
VISCOUS_KERNEL(export_viscosities)
{
    EACH_SLAB_NODE(x, y, z, place)
    {
        const i64 node = node_index(box_frame(w), (int)x, (int)y, (int)z);
        const int is_void = VISCOSITY_LAW && w->grid.flags[node] & SOLID;
        w->fluid.buffer[place] = is_void ? law_at(w, 0) : w->viscous.viscosities[node];
    }
}

VISCOUS_KERNEL(import_viscosities)
{
    EACH_SLAB_NODE(x, y, z, place)
    w->viscous.viscosities[node_index(box_frame(w), (int)x, (int)y, (int)z)] =
        (real)w->fluid.buffer[place];
}

// Also for a fluid whose viscosity is uniform. The last of ten numbers is the viscosity.
KERNEL(export_strain)
{
    EACH_SLAB_NODE(x, y, z, place)
    {
        const i64 node = node_index(box_frame(w), (int)x, (int)y, (int)z);
        double f[Q], strain[6] = {0}, *out = w->fluid.buffer + 10 * place;
        out[9] = LOCAL_RATES ? w->viscous.viscosities[node] : w->fluid.viscosity;
        if (w->grid.flags[node] & SOLID)
            out[9] = 0;
        else {
            read_node(w, box_frame(w), (int)x, (int)y, (int)z, phase, f);
            strain_of_node(w, f, out[9], strain);
        }
        UNROLL EACH(k, 9) out[k] = strain[k % 4 ? k / 3 + k % 3 + 2 : k / 4];
    }
}

#endif
