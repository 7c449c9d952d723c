// ---- Thin gaps: lubrication and repulsion between a particle and its neighbours ----
//
// Each shape's file defines:
//
//   meet_surface_of   the contacts with a particle, wall, tube or obstacle
//   form_film         one contact with a solid, from its gap, normal and mean curvature
//   contact_load      the film's load for given motions, and the repulsion's strength
//   add_push          the load of a repulsion
//   contact_drag      the matrices of the load
//   shake_film        the random load, from a random force on each of the film's motions
//   contact_arm       the contact point
//   film_power        the work of the slip against the film

#include "motion/faces.h"
#include "motion/sphere_contact.h"
#include "motion/spheroid_contact.h"
#include "random.h"

INLINE int meet_faces(const World *w, Body *body, i64 partner, Contact *contacts)
{
    Face faces[MOST_FACES];
    const int face_count = find_faces(w, body, w->bodies + partner, faces);
    int count = 0;
    for (const Face *face = faces; face < faces + face_count; face++) {
        Contact *contact = contacts + count;
        if (face->overlaps)
            report(w, body, OVERLAP, partner);
        contact->partner = partner;
        EACH(axis, 3) contact->normal[axis] = face->normal[axis];
        count += form_film(w, body, face->gap, face->curvature, face->weight, contact);
    }
    return count;
}

// Both partners draw the same numbers. Of the film's motions, only the shear has a sense.
INLINE void shake_contact(const World *w, i64 own, unsigned detail, Contact *contact)
{
    const i64 other = w->bodies[contact->partner].id, first = own < other ? own : other;
    double draws[4], forces[8];
    EACH(half, 2) {
        draw_four(w, FILM_NOISE, 2 * detail + half, first, own + other - first, draws);
        random_force(w->temperature, draws, forces + 4 * half);
    }
    EACH(axis, 3) forces[1 + axis] *= own == first ? 1 : -1;
    shake_film(w, contact, forces[0], forces + 1, forces + 4);
}

// Fills in the contacts with one listed neighbour, and returns their number. A solid of triangles is
// listed once for each face that it may have, and the first entry finds them all.
INLINE int meet(const World *w, Body *body, i64 neighbour, Contact *contact)
{
    const i64 partner = neighbour / IMAGES;
    const int image = (int)(neighbour % IMAGES);
    int count = 0;
    if (!TRIANGLES || w->bodies[partner].shape != SHAPE_TRIANGLES)
        count = meet_surface_of(w, body, partner, image, contact);
    else if (!image)
        count = meet_faces(w, body, partner, contact);
    EACH(k, THERMAL ? count : 0) shake_contact(w, body->id, image + IMAGES * k, contact + k);
    return count;
}

INLINE Contact *contacts_of(const World *w, i64 item) { return w->contacts + item * w->neighbour_room; }

// On a GPU each listed neighbour has a thread, which leaves its contacts in its own place.
PARTICLE_KERNEL(find_contacts)
{
    if (THREAD_PER_NODE && w->neighbours[item] >= 0)
        w->found[item] = meet(w, w->bodies + w->owned[item / w->neighbour_room], w->neighbours[item], w->contacts + item);
}

// Puts an owned particle's contacts side by side, and returns their number.
INLINE int collect_contacts(const World *w, i64 item)
{
    const i64 first = item * w->neighbour_room;
    i64 end = first;
    for (i64 n = first; n < first + w->neighbour_room && w->neighbours[n] >= 0; n++) {
        if (!THREAD_PER_NODE)
            end += meet(w, w->bodies + w->owned[item], w->neighbours[n], w->contacts + end);
        for (i64 k = n; THREAD_PER_NODE && k < n + w->found[n]; k++, end++) {
            w->contacts[end] = w->contacts[k];
            if (SPHEROIDS)
                w->films[end] = w->films[k];
        }
    }
    return (int)(end - first);
}
