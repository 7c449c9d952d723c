// ---- A particle's slip, for its links, its refill and its contacts ----
//
// With SLIP_DEGREE 0, it is that of physics/slip.py alone. Otherwise B1 and B2 join the series of
// physics/strokes.py. With a TABLE_DEGREE, a body may also have a slip without symmetry: each of
// its components is a polynomial in the body's own axes, on the unit sphere that the body is
// stretched from. Its coefficients are [component][power of x, which is 0 or 1][of y][of z].

#include "bodies/shape.h"
#include "links/axes.h"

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
