// ---- Where links cut a particle, and its slip there ----

#include "bodies/slip.h"
#include "links/axes.h"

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
