// ---- Particles under shear ----
//
// A particle's own record is unwrapped, and has no outline. The fluid meets its images: copies that
// lie whole boxes below it, shifted and slowed to match. One on the plane has two.

#include "bodies/outlines.h"

#define SHEAR_KERNEL(name) OPTIONAL(SHEAR, name)

HOOK(SHEAR, at_ledger) { carried[0] -= body->carried_by_jump - totals->buried_by_jump; }

INLINE void copy_to_image(const World *w, Body *image)
{
    const Body before = *image;
    *image = w->bodies[before.surface.carrier];
    image->surface.carrier = before.surface.carrier;
    image->surface.laps = before.surface.laps;
    image->surface.covered = before.surface.covered;
    const double shift = slid(w, (double)image->surface.laps), whole = floor(shift);
    const double moved = image->surface.fraction[0] - (shift - whole);
    image->surface.fraction[0] = moved - floor(moved);
    image->surface.cell[0] += (i64)floor(moved) - (i64)whole;
    image->surface.cell[1] -= image->surface.laps * w->grid.size[1];
    image->motion[0] -= (double)image->surface.laps * w->status->jump;
    EACH(axis, 3) image->surface.travel[axis] = before.surface.travel[axis];
}

// The items are the outlines.
SHEAR_KERNEL(copy_images) { copy_to_image(w, w->bodies + w->shapes.outlines[item].body); }

SHEAR_KERNEL(move_images)
{
    Body *image = w->bodies + w->shapes.outlines[item].body;
    const i64 before[3] = {image->surface.cell[0], image->surface.cell[1], image->surface.cell[2]};
    copy_to_image(w, image);
    int shift[3];
    EACH(axis, 3) shift[axis] = (int)(image->surface.cell[axis] - before[axis]);
    add_travel(w, &image->surface, image->motion);
    follow_body(w, w->shapes.outlines + item, shift);
}

// Adds up a particle's images, as functions of its own motion. The items are the imaged particles.
SHEAR_KERNEL(join_images)
{
    Body *body = w->bodies + w->plane.imaged[item];
    Totals sum = {{0}};
    body->surface.covered = body->carried_by_jump = 0;
    for (i64 outline = w->plane.image_starts[item]; outline < w->plane.image_starts[item + 1];
         outline++) {
        const Body *image = w->bodies + w->shapes.outlines[outline].body;
        Totals part = w->solve.totals[w->shapes.outlines[outline].body];
        const double slower = (double)image->surface.laps * w->status->jump;
        slow_image(part.drag, part.swept, slower, part.load, &part.created);
        EACH(k, (int)(sizeof(Totals) / sizeof(double))) ((double *)&sum)[k] += ((double *)&part)[k];
        body->surface.covered += image->surface.covered;
        sum.buried_by_jump += part.buried * slower;
        const double up[3] = {0, 1, 0};
        carried_by_image(image->surface.covered, image->volume,
                         (double)image->surface.cell[1] + image->surface.fraction[1],
                         support(form_of(&image->surface), up), (double)w->grid.size[1], slower,
                         &body->carried_by_jump);
    }
    w->solve.totals[w->plane.imaged[item]] = sum;
}

// Hands the solved motion to the images.
SHEAR_KERNEL(steer_images)
{
    const i64 index = w->shapes.outlines[item].body;
    Body *image = w->bodies + index;
    w->solve.trials[2 * index] = w->solve.trials[2 * image->surface.carrier];
    EACH(k, 6) image->motion[k] = w->bodies[image->surface.carrier].motion[k];
    w->solve.trials[2 * index].motion[0] -= (double)image->surface.laps * w->status->jump;
    image->motion[0] -= (double)image->surface.laps * w->status->jump;
}
