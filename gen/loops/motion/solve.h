// ---- The particles' new motion ----
//
// Each particle solves  inertia (V - V_old) = links(V) + contacts(V, V_neighbours) + the rest.
// A lone particle needs one 6 x 6 solve. Particles in contact repeat it a fixed number of times
// (block Jacobi), and what is left over is owed to the next step, so momentum is conserved anyway.
//
// In the midpoint rule, the loads are those of the mean of the old and the new motion. That mean is
// then the unknown, and so has twice the inertia. No other rule keeps the energy of a particle that
// is shaken.

#include "links/bundles.h"
#include "motion/contacts.h"
#include "motion/matrices.h"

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
