// ---- Nodes that a particle covers or leaves ----

#include "bodies/slip.h"
#include "grid.h"
#include "random.h"

// The particle takes or pays the node's momentum, and its ledger takes or pays the excess density.
INLINE void trade_node(const World *w, const Outline *outline, Change change, const double *f)
{
    const Body *body = w->bodies + outline->body;
    Totals *totals = w->totals + outline->body;
    const double at_rest[3] = {0, 0, 0};
    double excess, j[3], r[3];
    moments(f, &excess, j);
    from_centre(body, change.x, change.y, change.z, r);
    node_load(change.kind, j, r, MULTIREFLECTION ? body->motion : at_rest, totals->node_load);
    totals->node_mass += change.kind * excess;
}

PARTICLE_KERNEL(cover_nodes)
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
        const i64 node = node_index(frame, change.x, change.y, change.z);
        u8 *flag = w->flags + node;
        w->owners[node] = (int)item;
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
        alignment[i] = flag & (SOLID | FRESH | BEYOND) ? -3 : dot(c, normal) / sqrt(dot(c, c));
        best = fmax(best, alignment[i]);
        if (!THREAD_PER_NODE && alignment[i] > -2)
            UNROLL EACH(k, Q) PREFETCH_NEAR(incoming(w, frame, at.x + CX[i], at.y + CY[i], at.z + CZ[i], k, phase));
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
        if (MULTIREFLECTION && alignment[i] > best - tie) {
            EACH(k, Q) donor[k] += f[k];
            donors++;
        }
    }
    EACH(k, Q) donor[k] /= greater(donors, 1);
    return total_excess / greater(neighbours, 1);
}

// A node between two surfaces keeps its momentum across them for long, so it must not start cold.
// Its lower pressure would draw them together.
INLINE void warm_node(const World *w, const Body *body, Change at, double *velocity)
{
    const i64 y = into_box(w, 1, body->cell[1] + at.y), z = into_box(w, 2, body->cell[2] + at.z);
    double draws[4];
    draw_four(w, REFILL_NOISE, 0, into_box(w, 0, body->cell[0] + at.x), y | z << 16, draws);
    random_velocity(w->temperature, draws, velocity);
}

PARTICLE_KERNEL(refill_nodes)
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
        outward(form_of(body), r, normal);
        rigid_velocity(body->motion, r, velocity);
        if (MULTIREFLECTION) {
            double slip[3];
            slip_towards(w, body, r, slip);
            EACH(axis, 3) velocity[axis] += slip[axis];
        }
        if (THERMAL)
            warm_node(w, body, change, velocity);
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
