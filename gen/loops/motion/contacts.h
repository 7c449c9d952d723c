// ---- Thin gaps: lubrication and repulsion between a particle and its neighbours ----
//
// Each shape's file defines:
//
//   meet_surface_of   the gap, normal and curvature towards a particle, wall, tube or obstacle
//   survey_gap        what else of a contact holds until the next renewal
//   form_film         the rest, which is found in every step
//   contact_load      the film's load for given motions, and the repulsion's strength
//   add_push          the load of a repulsion
//   contact_drag      the matrices of the load
//   contact_arm       the contact point, and partners_arm the same from the partner's centre
//   scale_film        for another viscosity
//   film_power        the work of the slip against the film

#include "motion/faces.h"
#include "motion/sphere_contact.h"
#include "motion/spheroid_contact.h"

INLINE int meet_faces(const World *w, Body *body, i64 partner, Contact *contacts)
{
    Face faces[MOST_FACES];
    const int face_count = find_faces(w, &body->surface, w->bodies + partner, faces);
    EACH(k, face_count) {
        if (faces[k].overlaps)
            report(w, body, OVERLAP, partner);
        EACH(axis, 3) contacts[k].normal[axis] = faces[k].normal[axis];
        contacts[k].seen_gap = faces[k].gap, contacts[k].curvature = faces[k].curvature;
        contacts[k].weight = faces[k].weight;
    }
    return face_count;
}

INLINE void update_contact(const World *w, Body *body, Contact *contact)
{
    form_film(w, body, contact);
    at_contact(w, body, contact);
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
    EACH(k, count) {
        contact[k].partner = partner, contact[k].detail = image + IMAGES * k;
        survey_gap(w, body, contact + k);
        update_contact(w, body, contact + k);
    }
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
    if (!THREAD_PER_NODE && w->status->has_contacts && !is_renewing(w)) {
        const int count = (int)w->solve.systems[item].contacts;
        EACH(n, count)
            update_contact(w, w->bodies + w->held.owned[item], w->gaps.contacts + first + n);
        return count;
    }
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
