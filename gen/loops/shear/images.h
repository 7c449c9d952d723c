// ---- Particles under shear ----
//
// A particle's own record is unwrapped, and has no outline. The fluid meets its images: copies that
// lie whole boxes below it, shifted and slowed to match. One on the plane has two.

#include "bodies/outlines.h"

INLINE void copy_to_image(const World *w, Body *image)
{
    const Body before = *image;
    *image = w->bodies[before.parent];
    image->parent = before.parent;
    image->turns = before.turns;
    image->covered = before.covered;
    const double shift = (double)image->turns * w->status->offset, whole = floor(shift);
    const double moved = image->offset[0] - (shift - whole);
    image->offset[0] = moved - floor(moved);
    image->cell[0] += (i64)floor(moved) - (i64)whole;
    image->cell[1] -= image->turns * w->size[1];
    image->motion[0] -= (double)image->turns * w->jump;
    EACH(axis, 3) image->travel[axis] = before.travel[axis];
}

// The items are the outlines.
SHEAR_KERNEL(copy_images)
{
    copy_to_image(w, w->bodies + w->outlines[item].body);
}

SHEAR_KERNEL(move_images)
{
    Body *image = w->bodies + w->outlines[item].body;
    const i64 before[3] = {image->cell[0], image->cell[1], image->cell[2]};
    copy_to_image(w, image);
    int shift[3];
    EACH(axis, 3) shift[axis] = (int)(image->cell[axis] - before[axis]);
    add_travel(w, image, image->motion);
    follow_body(w, w->outlines + item, shift);
}

// Adds up a particle's images, as functions of its own motion. The items are the imaged particles.
SHEAR_KERNEL(join_images)
{
    Body *body = w->bodies + w->imaged[item];
    Totals sum = {{0}};
    body->covered = body->carried_by_jump = 0;
    for (i64 outline = w->image_starts[item]; outline < w->image_starts[item + 1]; outline++) {
        const Body *image = w->bodies + w->outlines[outline].body;
        Totals part = w->totals[w->outlines[outline].body];
        const double slower = (double)image->turns * w->jump;
        slow_image(part.drag, part.swept, slower, part.load, &part.created);
        EACH(k, (int)(sizeof(Totals) / sizeof(double))) ((double *)&sum)[k] += ((double *)&part)[k];
        body->covered += image->covered;
        const double up[3] = {0, 1, 0};
        carried_by_image(image->covered, image->volume, (double)image->cell[1] + image->offset[1],
                         support(form_of(image), up), (double)w->size[1], slower, &body->carried_by_jump);
    }
    w->totals[w->imaged[item]] = sum;
}

// Hands the solved motion to the images.
SHEAR_KERNEL(steer_images)
{
    const i64 index = w->outlines[item].body;
    Body *image = w->bodies + index;
    w->trials[2 * index] = w->trials[2 * image->parent];
    EACH(k, 6) image->motion[k] = w->bodies[image->parent].motion[k];
    w->trials[2 * index].motion[0] -= (double)image->turns * w->jump;
    image->motion[0] -= (double)image->turns * w->jump;
}
