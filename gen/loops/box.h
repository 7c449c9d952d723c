// ---- How the box wraps, and how it slides ----
//
// Under shear the copy of the box above this one has slid along x, and moves faster. The faces
// across y are then open: nodes do not wrap there, and the fluid meets only the particles' images.

#include "basics.h"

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
