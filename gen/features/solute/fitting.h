// ---- Fitting the concentration around a sphere, and the slip that follows ----

#include "../features/solute/field.h"
#include "bodies/outlines.h"
#include "bodies/slip.h"

#define EACH_OUTLINE_OF(n, item) \
    for (i64 n = w->solute.outline_starts[item]; n < w->solute.outline_starts[item + 1]; n++)
#define BATCH (THREAD_PER_NODE ? 1 : 128)

INLINE int is_fitted(const Body *body)
{
    return aspect_of(&body->surface) == 1 && body->surface.radius >= LEAST_FITTED && !body->absorbs;
}

// The fit of one body, in the run's precision. Its series leaves out `base`: the background
// towards which the solute decays, or else the last mean, which keeps the digits.
typedef struct {
    real radius, screening, surface[HARMONICS], emitted[HARMONICS];
    double base;
} Fit;

INLINE void find_fit(const World *w, const Body *body, Fit *fit)
{
    const double *emitted = w->solute.emitted + HARMONICS * body->surface.carrier;
    fit->radius = (real)body->surface.radius;
    fit->screening = (real)(is_fitted(body) * w->solute.decay / w->solute.diffusivity);
    fit->base = fit->screening ? w->solute.background : body->sensed.harmonics[0];
    EACH(k, HARMONICS) {
        fit->surface[k] = (real)(body->sensed.harmonics[k] - (k ? 0 : fit->base));
        fit->emitted[k] = (real)(emitted[k] / w->solute.diffusivity);
    }
}

APART void evaluate_fit(const Fit *fit, const strip *r, strip *sealed, strip *active)
{
    fitted(r, fit->radius, fit->screening, fit->surface, fit->emitted, sealed, active);
}

HOOK(SOLUTE, at_trade)
{
    double *c = solute_in_phase(w, phase) + node;
    if (sign < 0) {
        const strip zeros = {0},
                    at[3] = {(real)r[0] - zeros, (real)r[1] - zeros, (real)r[2] - zeros};
        Fit fit;
        strip sealed, active;
        find_fit(w, w->bodies + body, &fit);
        evaluate_fit(&fit, at, &sealed, &active);
        *c = fit.base + LANE(sealed, 0) + LANE(active, 0);
    }
    w->solute.traded[body] += sign * *c;
}

// The items are the active particles. Their patterns are in their own axes.
SOLUTE_KERNEL(drive_slips)
{
    const i64 index = w->held.active[item];
    const Body *body = w->bodies + index;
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
    EACH(k, HARMONICS)
        w->solute.emitted[HARMONICS * index + k] = body->activity * add_strip(emitted[k]);
    const double *slips = w->solute.sample_slips + 3 * TABLE_SIZE * SAMPLES * pattern->slips;
    for (int k = 0; k < 3 * TABLE_SIZE; k += WIDE) {
        const int first = lesser(k, 3 * TABLE_SIZE - WIDE);
        wide sum = {0};
        EACH(p, SAMPLES) sum += load_wide(slips + 3 * TABLE_SIZE * p + first) * (double)surface[p];
        store_wide(table + first, sum * (body->mobility / body->surface.radius));
    }
}

// The fluid nodes of a shell wait here until they fill some vectors.
typedef struct {
    real r[3][BATCH], c[BATCH];
    int count;
} Batch;

APART void add_batch(const Fit *fit, Batch *batch, double *moments, double *products)
{
    const int vectors = (batch->count + STRIP - 1) / STRIP;
    strip basis[BATCH / STRIP][HARMONICS], weights[BATCH / STRIP], sums[HARMONICS] = {0};
    for (int n = batch->count; n < vectors * STRIP; n++)  // beyond the shell, where nothing counts
        batch->r[0][n] = fit->radius + (real)(2 * SHELL),
        batch->r[1][n] = batch->r[2][n] = batch->c[n] = 0;
    EACH(v, vectors) {
        strip r[3], known;
        UNROLL EACH(k, 3) r[k] = load_strip(batch->r[k] + STRIP * v);
        shell_terms(r, fit->radius, fit->screening, fit->emitted, basis[v], &known, weights + v);
        const strip rest = weights[v] * (load_strip(batch->c + STRIP * v) - known);
        UNROLL_ON_CPU EACH(k, HARMONICS) sums[k] += basis[v][k] * rest;
    }
    EACH(k, HARMONICS) moments[k] += add_strip(sums[k]);
    batch->count = 0;
    ROLLED EACH(row, products ? HARMONICS : 0) for (int first = 0; first <= row; first += 5)
    {
        strip parts[5] = {0};
        EACH(v, vectors) {
            const strip weighted = weights[v] * basis[v][row];
            UNROLL EACH(k, 5) parts[k] += weighted * basis[v][first + k];
        }
        UNROLL EACH(k, 5) if (first + k <= row) products[row * (row + 1) / 2 + first + k] +=
            add_strip(parts[k]);
    }
}

INLINE void survey_shell(const World *w, const Outline *outline, const double *c, double *moments,
                         double *products)
{
    const Body *body = w->bodies + outline->body;
    const Frame frame = body_frame(w, &body->surface);
    Form outer = form_of(&body->surface);
    outer.radius += SHELL;
    double corner[3];
    from_centre(&body->surface, 0, 0, 0, corner);
    Fit fit;
    Batch batch;
    find_fit(w, body, &fit);
    batch.count = 0;
    const int reach = (int)outline->reach;
    EACH_ROW(y, z, reach + 1) {
        const Row row = covered_row(outer, corner, y, z), none = {0, 0};
        const Row inner =
            within(y, reach) && within(z, reach) ? *outline_row(w, outline, y, z) : none;
        EACH_OUTSIDE(x, row, inner.begin, inner.end) {
            const i64 node = node_index(frame, x, y, z);
            if (node < 0)
                continue;
            batch.r[0][batch.count] = (real)(x + corner[0]),
            batch.r[1][batch.count] = (real)(y + corner[1]);
            batch.r[2][batch.count] = (real)(z + corner[2]),
            batch.c[batch.count] = (real)(c[node] - fit.base);
            batch.count += !(w->grid.flags[node] & (SOLID | GHOST));
            if (batch.count == BATCH)
                add_batch(&fit, &batch, moments, products);
        }
    }
    if (batch.count)
        add_batch(&fit, &batch, moments, products);
}

// Whether a fit's matrix must be found anew. It depends only on what the lattice sees.
INLINE int has_new_nodes(const World *w) { return is_renewing(w) || !w->status->has_contacts; }

// The items are the particles that touch the block. The phase is that of the next step.
SOLUTE_KERNEL(survey_shells)
{
    const i64 index = w->held.active[item];
    Survey *survey = w->solute.surveys + index;
    double *products = has_new_nodes(w) ? w->solute.products[index].of : 0;
    EACH(k, products ? PRODUCTS : 0) products[k] = 0;
    EACH_OUTLINE_OF(n, item)
    {
        const Outline *outline = w->shapes.outlines + n;
        survey->lost -= w->solute.traded[outline->body];
        w->solute.traded[outline->body] = 0;
        if (is_fitted(w->bodies + index))
            survey_shell(w, outline, solute_in_phase(w, phase), survey->moments, products);
    }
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
    *sensed = body->sensed;
    if (is_fitted(body)) {
        const double base = w->solute.decay ? w->solute.background : body->sensed.harmonics[0];
        if (has_new_nodes(w))
            factor_products(w->solute.products[index].of, w->solute.factors[item].of);
        solve_factored(w->solute.factors[item].of, survey->moments, sensed->harmonics);
        sensed->harmonics[0] += base;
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
