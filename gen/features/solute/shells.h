// ---- Finding the fit anew, from the shell of nodes around a sphere ----

#include "../features/solute/fitting.h"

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
