// ---- The nodes and the surfaces around a point ----

#include "bodies/shape.h"
#include "fluid/corners.h"

#define MOST_CANDIDATES 8

typedef struct {
    const Body *body;
    double from[3];  // the first corner, from where the lattice sees a particle's centre
    double gap, normal[3];
    int is_solid;
} Near;

typedef struct {
    int cell[3], count;  // the first corner, and how many surfaces are near
    double share[3];     // the point, from that corner
    int nodes[8];
    u64 covered;  // a bit for each of the 64 nearest nodes, if a particle covers it
    Near near[MOST_CANDIDATES];
} Around;

// Whether a point in the box is this rank's.
INLINE int owns_point(const World *w, const double *point)
{
    int owns = 1;
    UNROLL EACH(k, 3)
    {
        const i64 cell = lesser(greater((int)point[k], 0), (int)w->grid.size[k] - 1);
        owns &= (u64)(cell - w->grid.block_start[k]) < (u64)w->grid.block_size[k];
    }
    return owns;
}

// To a particle's surface, from r. Returns the gap.
INLINE double gap_from(Form form, const double *r, double *normal)
{
    double shrunk[3] = {r[0], r[1], r[2] + 1e-30};
    into_sphere(form, shrunk);
    const double distance = sqrt(dot(shrunk, shrunk)), inverse = 1 / distance;
    UNROLL EACH(k, 3) shrunk[k] *= inverse;
    return out_of_sphere(form, distance, shrunk, normal);
}

// From where the particle truly is.
INLINE void from_true_centre(const Around *around, const Near *near, double *r)
{
    UNROLL EACH(k, 3) r[k] = near->from[k] + around->share[k] - near->body->surface.ahead[k];
}

// Linear between the corners, and so is its slope.
APART double gap_to_solids(const World *w, const Around *around, double *normal)
{
    double gap = 0;
    EACH(axis, 3) normal[axis] = 1e-30;
    UNROLL EACH(k, 8)
    {
        const double value = w->probing.clearances[around->nodes[k]].distance;
        double parts[3];
        UNROLL EACH(axis, 3) parts[axis] =
            k >> axis & 1 ? around->share[axis] : 1 - around->share[axis];
        gap += value * parts[0] * parts[1] * parts[2];
        UNROLL EACH(axis, 3) normal[axis] +=
            (k >> axis & 1 ? value : -value) * parts[(axis + 1) % 3] * parts[(axis + 2) % 3];
    }
    const double length = sqrt(dot(normal, normal));
    EACH(axis, 3) normal[axis] /= length;
    return gap;
}

// Finds every gap anew, and puts the nearest surfaces first.
INLINE void measure_gaps(const World *w, Around *around)
{
    EACH(n, around->count) {
        Near *near = around->near + n;
        if (near->is_solid)
            near->gap = gap_to_solids(w, around, near->normal);
        else {
            Form form = form_of(&near->body->surface);
#if SPHEROIDS
            EACH(k, 3) form.e[k] = near->body->surface.direction[k];
#endif
            double r[3];
            from_true_centre(around, near, r);
            near->gap = gap_from(form, r, near->normal);
        }
        for (int k = n; k && around->near[k].gap < around->near[k - 1].gap; k--) {
            const Near nearer = around->near[k];
            around->near[k] = around->near[k - 1], around->near[k - 1] = nearer;
        }
    }
}

INLINE void place_particle(const World *w, const Around *around, Near *near)
{
    const Surface *surface = &near->body->surface;
    PREFETCH_ALL(near->body->motion, 6), PREFETCH_ALL(near->body->external, 6);
    UNROLL EACH(k, 3)
    {
        const double apart = (double)(around->cell[k] - surface->cell[k]) + 0.5;
        near->from[k] =
            (HAS_IMAGES && k == 1 ? apart : to_nearest(w, k, apart)) - surface->fraction[k];
    }
}

// The 64 nearest nodes have the coordinates 0 to 3 in it.
INLINE Frame frame_around(const World *w, const Around *around)
{
    const Frame box = box_frame(w);
    const Frame frame = {box.x + around->cell[0] - 1, box.y + around->cell[1] - 1,
                         box.z + around->cell[2] - 1};
    return frame;
}

INLINE void find_corners(const World *w, const double *point, Around *around)
{
    UNROLL EACH(k, 3)
    {
        const double below = floor(point[k] - 0.5);
        around->cell[k] = (int)below, around->share[k] = point[k] - 0.5 - below;
    }
    const Frame frame = frame_around(w, around);
    UNROLL EACH(k, 8) around->nodes[k] =
        (int)node_index(frame, 1 + k % 2, 1 + k / 2 % 2, 1 + k / 4);
}

INLINE void find_covered(const World *w, Around *around)
{
    const Frame frame = frame_around(w, around);
    const i64 *xs = frame.x;
    u64 covered = 0;
    UNROLL EACH(row, 16)
    {
        const u8 *flags = w->grid.flags + frame.y[row % 4] + frame.z[row / 4];
        unsigned four;
        if (!THREAD_PER_NODE && xs[3] - xs[0] == 3)
            memcpy(&four, flags + xs[0], 4);
        else
            four = flags[xs[0]] | flags[xs[1]] << 8 | flags[xs[2]] << 16 | flags[xs[3]] << 24;
        covered |= (u64)((four & 0x01010101u * PARTICLE) * 0x01020408u >> 24 & 15) << 4 * row;
    }
    around->covered = PARTICLES ? covered : 0;
}

// The particles are those that cover any of the 64 nearest nodes, which all within a cell do.
INLINE void find_particles(const World *w, Around *around)
{
    const Frame frame = frame_around(w, around);
    int outlines[MOST_CANDIDATES], last = -1, earlier = -1, count = 0;
    for (u64 left = around->covered; left; left &= left - 1) {
        const unsigned k = LOWEST_BIT(left);
        const int outline = w->grid.owners[node_index(frame, k % 4, k / 4 % 4, k / 16)];
        if ((i64)(outline - last) * (outline - earlier) == 0)  // in one branch
            continue;
        int is_new = count < MOST_CANDIDATES - 1;
        EACH(n, count) is_new &= outlines[n] != outline;
        earlier = last, last = outlines[count] = outline;
        around->near[count].body = w->bodies + w->shapes.outlines[outline].body;
        around->near[count].is_solid = 0;
        count += is_new;
    }
    around->count = count;
}

INLINE void find_surfaces(const World *w, Around *around)
{
    EACH(n, around->count) place_particle(w, around, around->near + n);
    if (w->probing.clearances) {
        Clearance least = w->probing.clearances[around->nodes[0]];
        UNROLL EACH(k, 8) if (w->probing.clearances[around->nodes[k]].distance < least.distance)
            least = w->probing.clearances[around->nodes[k]];
        if (least.distance < 1) {
            Near *near = around->near + around->count++;
            near->body = w->bodies + w->held.particle_count + least.solid, near->is_solid = 1;
        }
    }
    measure_gaps(w, around);
}

INLINE void look_around(const World *w, const double *point, Around *around)
{
    find_corners(w, point, around);
    find_covered(w, around);
    find_particles(w, around);
    find_surfaces(w, around);
}
