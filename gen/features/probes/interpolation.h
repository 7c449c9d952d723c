// ---- The flow at a point, from that of the eight nodes around it ----

#include "../features/probes/surroundings.h"
#include "../features/probes/velocities.h"
#include "bodies/slip.h"
#include "links/axes.h"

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
