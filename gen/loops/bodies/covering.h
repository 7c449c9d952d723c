// ---- Nodes that a particle covers or leaves ----

#include "bodies/slip.h"
#include "grid.h"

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
