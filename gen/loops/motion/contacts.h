// ---- Thin gaps: lubrication and repulsion between a particle and its neighbours ----
//
// Each shape's file defines:
//
//   meet_surface_of   the contacts with a particle, wall, tube or obstacle
//   form_film         one contact with a solid, from its gap, normal and mean curvature
//   contact_load      the film's load for given motions, and the repulsion's strength
//   add_push          the load of a repulsion
//   contact_drag      the matrices of the load
//   contact_arm       the contact point
//   film_power        the work of the slip against the film

#include "motion/faces.h"
#include "motion/sphere_contact.h"
#include "motion/spheroid_contact.h"

INLINE int meet_faces(const World *w, Body *body, i64 partner, Contact *contacts)
{
    Face faces[MOST_FACES];
    const int face_count = find_faces(w, &body->surface, w->bodies + partner, faces);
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

// Fills in the contacts with one listed neighbour, and returns their number. A solid of triangles
// is listed once for each face that it may have, and the first entry finds them all.
INLINE int meet(const World *w, Body *body, i64 neighbour, Contact *contact)
{
    const i64 partner = neighbour / IMAGES;
    const int image = (int)(neighbour % IMAGES);
    int count = 0;
    if (!TRIANGLES || w->bodies[partner].surface.shape != SHAPE_TRIANGLES)
        count = meet_surface_of(w, body, partner, image, contact);
    else if (!image)
        count = meet_faces(w, body, partner, contact);
    EACH(k, count) at_contact(w, body->id, image + IMAGES * k, contact + k);
    return count;
}

INLINE Contact *contacts_of(const World *w, i64 item)
{
    return w->gaps.contacts + item * w->near.neighbour_room;
}

// On a GPU each listed neighbour has a thread, which leaves its contacts in its own place.
PARTICLE_KERNEL(find_contacts)
{
    if (THREAD_PER_NODE && w->near.neighbours[item] >= 0)
        w->gaps.found[item] = meet(w, w->bodies + w->held.owned[item / w->near.neighbour_room],
                                   w->near.neighbours[item], w->gaps.contacts + item);
}

// Puts an owned particle's contacts side by side, and returns their number.
INLINE int collect_contacts(const World *w, i64 item)
{
    const i64 first = item * w->near.neighbour_room;
    i64 end = first;
    for (i64 n = first; n < first + w->near.neighbour_room && w->near.neighbours[n] >= 0; n++) {
        if (!THREAD_PER_NODE)
            end += meet(w, w->bodies + w->held.owned[item], w->near.neighbours[n],
                        w->gaps.contacts + end);
        for (i64 k = n; THREAD_PER_NODE && k < n + w->gaps.found[n]; k++, end++) {
            w->gaps.contacts[end] = w->gaps.contacts[k];
            if (SPHEROIDS)
                w->gaps.films[end] = w->gaps.films[k];
        }
    }
    return (int)(end - first);
}
