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

// Fills in the contacts with one listed neighbour, and returns their number. A solid of triangles is
// listed once for each face that it may have, and the first entry finds them all.
INLINE int meet(const World *w, Body *body, i64 neighbour, Contact *contact)
{
    const i64 partner = neighbour / IMAGES;
    const Body *other = w->bodies + partner;
    if (TRIANGLES && other->shape == SHAPE_TRIANGLES)
        return neighbour % IMAGES ? 0 : meet_faces(w, body, partner, contact);
    return meet_surface_of(w, body, partner, (int)(neighbour % IMAGES), contact);
}
