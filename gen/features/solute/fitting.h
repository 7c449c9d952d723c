// ---- The fit of the concentration around a sphere, and the slip that follows from it ----

#include "../features/solute/field.h"
#include "bodies/outlines.h"
#include "bodies/slip.h"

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
