// ---- The faces of a solid of triangles that a particle feels ----

#include "bodies/shape.h"
#include "grid.h"

#define DIRECTION_SECTORS (6 * SECTORS * SECTORS)
#define DEEPEST_TREE 40

// The nearest point of a triangle, in the space in which the particle is a sphere.
typedef struct {
    double distance, direction[3], curvature, slack;
} Candidate;

typedef struct {
    double normal[3], gap, curvature, weight;
    int overlaps;
} Face;

// The shares of the corners in the point of the triangle that is nearest to the origin.
INLINE void nearest_shares(const double *corners, const double *normal, double *shares)
{
    const double area = dot(normal, normal);
    int is_above = area > 0;
    EACH(k, 3) {
        double swept[3];
        cross(corners + 3 * ((k + 1) % 3), corners + 3 * ((k + 2) % 3), swept);
        shares[k] = dot(swept, normal) / area;
        is_above &= shares[k] >= 0;
    }
    double best = 1e300;
    EACH(k, is_above ? 0 : 3) {
        const double *from = corners + 3 * k, *to = corners + 3 * ((k + 1) % 3);
        double edge[3], point[3];
        EACH(axis, 3) edge[axis] = to[axis] - from[axis];
        const double along = fmin(1.0, fmax(0.0, -dot(from, edge) / fmax(dot(edge, edge), 1e-300)));
        EACH(axis, 3) point[axis] = from[axis] + along * edge[axis];
        if (dot(point, point) < best) {
            best = dot(point, point);
            shares[k] = 1 - along, shares[(k + 1) % 3] = along, shares[(k + 2) % 3] = 0;
        }
    }
}

// The cube of directions is skewed, so that no plane or diagonal of the lattice runs along a
// border.
INLINE int sector_of(const double *n)
{
    const double v[3] = {n[0] + 0.21 * n[1] + 0.13 * n[2], n[1] + 0.17 * n[2] - 0.19 * n[0],
                         n[2] - 0.11 * n[0] - 0.23 * n[1]};
    int axis = fabs(v[1]) > fabs(v[0]);
    axis = fabs(v[2]) > fabs(v[axis]) ? 2 : axis;
    int sector = 2 * axis + (v[axis] > 0);
    for (int k = 1; k < 3; k++)
        sector =
            SECTORS * sector
            + lesser(SECTORS - 1, (int)(SECTORS / 2.0 * (1 + v[(axis + k) % 3] / fabs(v[axis]))));
    return sector;
}

APART void consider(const Triangle *triangle, Form form, const double *centre, double reach,
                    Candidate *sectors)
{
    double corners[9], sides[6], normal[3], shares[3], point[3];
    EACH(k, 3) {
        EACH(axis, 3) corners[3 * k + axis] = triangle->corners[3 * k + axis] - centre[axis];
        into_sphere(form, corners + 3 * k);
    }
    EACH(k, 6) sides[k] = corners[3 + k] - corners[k % 3];
    cross(sides, sides + 3, normal);
    nearest_shares(corners, normal, shares);
    EACH(axis, 3)
        point[axis] = shares[0] * corners[axis] + shares[1] * corners[3 + axis]
                      + shares[2] * corners[6 + axis];
    const double distance = sqrt(dot(point, point));
    if (!(distance < reach && distance > 0))
        return;
    Candidate *held = sectors + sector_of(point);
    if (held->distance > 0 && held->distance <= distance)
        return;
    held->distance = distance;
    held->slack = triangle->slack;
    held->curvature = 0;
    EACH(k, 3) {
        held->direction[k] = point[k] / distance;
        held->curvature += (dot(normal, point) < 0 ? 1 : -1) * shares[k] * triangle->curvature[k];
    }
}

// `centre` is one periodic image of the particle's, and `extent` its reach along each axis.
INLINE void search_tree(const World *w, const Body *solid, Form form, const double *centre,
                        const double *extent, double reach, Candidate *sectors)
{
    i64 waiting[DEEPEST_TREE];
    int count = 1;
    waiting[0] = 1;
    while (count) {
        const i64 box = waiting[--count], leaf = box - solid->surface.tree[2];
        const float *bounds = w->shapes.bounds + 6 * (solid->surface.tree[1] + box);
        double outside[3];
        EACH(axis, 3)
            outside[axis] =
                fmax(0.0, fmax(bounds[axis] - centre[axis], centre[axis] - bounds[3 + axis]));
        if (outside[0] > extent[0] || outside[1] > extent[1] || outside[2] > extent[2]
            || dot(outside, outside) > extent[3] * extent[3])
            continue;
        if (leaf < 0) {
            waiting[count++] = 2 * box + 1;
            waiting[count++] = 2 * box;
            continue;
        }
        EACH(k, LEAF_TRIANGLES)
            consider(w->shapes.triangles + solid->surface.tree[0] + LEAF_TRIANGLES * leaf + k, form,
                     centre, reach, sectors);
    }
}

// Fills `found` with the nearest candidate of each sector, nearest first. Returns their number.
INLINE int find_candidates(const World *w, const Surface *surface, const Body *solid,
                           Candidate *found)
{
    const Form form = form_of(surface);
    const double scale = 1 + w->gaps.contact_reach / least_radius(form);
    double extent[4];
    EACH(axis, 3) {
        const double along[3] = {(double)(axis == 0), (double)(axis == 1), (double)(axis == 2)};
        extent[axis] = scale * support(form, along);
    }
    extent[3] = scale * bounding_radius(surface);
    EACH(k, DIRECTION_SECTORS) found[k].distance = 0;
    EACH(image, 27) {
        double centre[3];
        int exists = 1;
        EACH(axis, 3) {
            const int laps = (axis == 0 ? image : axis == 1 ? image / 3 : image / 9) % 3 - 1;
            exists &= w->grid.periodic[axis] || !laps;
            centre[axis] =
                surface->fraction[axis]
                + (double)(into_box(w, axis, surface->cell[axis]) + laps * w->grid.size[axis]);
        }
        if (exists)
            search_tree(w, solid, form, centre, extent, scale * surface->radius, found);
    }
    int count = 0;
    EACH(k, DIRECTION_SECTORS)
        if (found[k].distance > 0) {
            const Candidate next = found[k];
            int place = count++;
            for (; place && found[place - 1].distance > next.distance; place--)
                found[place] = found[place - 1];
            found[place] = next;
        }
    return count;
}

// Returns how many faces there are. See gen/physics/faces.py for their weights.
INLINE int find_faces(const World *w, const Surface *surface, const Body *solid, Face *faces)
{
    Candidate candidates[DIRECTION_SECTORS];
    const int candidate_count = find_candidates(w, surface, solid, candidates);
    double claims[MOST_FACES];
    int count = 0;
    for (int j = 0; j < candidate_count && count < MOST_FACES; j++) {
        const Candidate *own = candidates + j;
        Face *face = faces + count;
        face->weight = 1;
        for (int k = 0; k < j && face->weight > 0; k++) {
            double share;
            exposure(own->distance, candidates[k].distance,
                     dot(own->direction, candidates[k].direction), &share);
            face->weight = fmin(face->weight, share);
        }
        double gap, felt;
        face->gap = gap =
            out_of_sphere(form_of(surface), own->distance, own->direction, face->normal);
        soft_gap(gap, &felt);
        claims[count] = face->weight * (1 / felt - 1 / w->gaps.contact_reach);
        face->overlaps = gap < -own->slack - 10 * SMALLEST_GAP;
        face->curvature = fmin(1.0, fmax(own->curvature, -0.5 / bounding_radius(surface)));
        count += claims[count] > 0;
    }
    EACH(j, count) {
        double rivals = 0, share;
        EACH(k, count) {
            kinship(dot(faces[j].normal, faces[k].normal), &share);
            rivals += share * claims[k];
        }
        faces[j].weight *= claims[j] / rivals;
    }
    return count;
}
