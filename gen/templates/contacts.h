// ---- Thin gaps: lubrication and repulsion between a particle and its neighbours ----

// Below this gap, in cells, the resistances stop growing.
#define SMALLEST_GAP 1e-6
// A node exactly on a surface must not count for one partner only, through rounding.
#define CLEARLY 1e-9

// A distance field holds the box's nodes and one more layer on every side.
INLINE double sampled_distance(const World *w, const Body *solid, const Body *body, double *normal)
{
    i64 corner[3];
    double fraction[3], distance = 0;
    EACH(axis, 3) {
        const int upper = body->offset[axis] >= 0.5;
        corner[axis] = into_box(w, axis, body->cell[axis]) + upper;
        fraction[axis] = body->offset[axis] + 0.5 - upper;
        normal[axis] = 0;
    }
    EACH(k, 8) {
        i64 index = 0;
        double share[3];
        for (int axis = 2; axis >= 0; axis--) {
            const int side = (k >> axis) & 1;
            index = index * (w->size[axis] + 2) + corner[axis] + side;
            share[axis] = side ? fraction[axis] : 1 - fraction[axis];
        }
        const double sample = w->distances[solid->samples + index];
        distance += sample * share[0] * share[1] * share[2];
        EACH(axis, 3) normal[axis] += ((k >> axis) & 1 ? -sample : sample)
                                      * share[(axis + 1) % 3] * share[(axis + 2) % 3];
    }
    return distance;
}

// From the particle's centre to the other surface. `normal` points there, and has any length.
// A bit in `image` selects the second nearest periodic image along its axis.
INLINE double surface_distance(const World *w, const Body *body, const Body *other, int image,
                               double *normal, double *curvature)
{
    *curvature = 0;
    if (other->shape == SHAPE_SAMPLED)
        return sampled_distance(w, other, body, normal);
    double apart[3];
    EACH(axis, 3) {
        const double size = (double)w->size[axis], offsets = other->offset[axis] - body->offset[axis];
        double cells = (double)(other->cell[axis] - body->cell[axis]);
        if (w->periodic[axis])
            cells -= size * rint((cells + offsets) / size);
        if ((image >> axis) & 1)
            cells += cells + offsets < 0 || (cells + offsets == 0 && body < other) ? size : -size;
        apart[axis] = cells + offsets;
    }
    const double axial = dot(apart, other->direction);
    if (other->shape == SHAPE_PLANE) {
        EACH(axis, 3) normal[axis] = -other->direction[axis];
        return -axial;
    }
    if (other->shape == SHAPE_TUBE) {
        EACH(axis, 3) normal[axis] = axial * other->direction[axis] - apart[axis];
        *curvature = -0.5 / other->radius;
        return other->radius - sqrt(dot(normal, normal));
    }
    EACH(axis, 3) normal[axis] = apart[axis];
    *curvature = 1 / other->radius;
    return sqrt(dot(apart, apart)) - other->radius;
}

// How far r lies behind a surface, as the quadratic  at_centre + r·slope - curvature r².
typedef struct {
    double at_centre, slope[3], curvature;
} Depth;

// The surface crosses the normal at `distance`. A node counts only if it is clearly behind it.
INLINE Depth depth_behind(const double *normal, double distance, double curvature)
{
    Depth depth = {-distance * (2 + curvature * distance) - CLEARLY, {0}, curvature};
    UNROLL EACH(axis, 3) depth.slope[axis] = 2 * (1 + curvature * distance) * normal[axis];
    return depth;
}

INLINE double depth_along(Depth depth, int axis, double r)
{
    return r * (depth.slope[axis] - depth.curvature * r);
}

// The summed weight of the links from r that end behind the surface.
INLINE double weight_behind(Depth depth, const double *r)
{
    double parts[3][3];  // of the depth, for each axis and each step along it
    UNROLL EACH(axis, 3) UNROLL EACH(k, 3)
        parts[axis][k] = depth_along(depth, axis, r[axis] + (k - 1));
    int straight = 0, diagonal = 0;
    UNROLL for (int i = 1; i < Q; i++) {
        const int is_behind
            = parts[0][CX[i] + 1] + parts[1][CY[i] + 1] > -depth.at_centre - parts[2][CZ[i] + 1];
        *(LENGTH[i] == 1 ? &straight : &diagonal) += is_behind;
    }
    return straight * WEIGHT[1] + diagonal * WEIGHT[Q - 1];
}

// The area that the links from the particle straight into its neighbour stand for. It is found from
// the geometry, not from the flags, so that both partners get the same on any rank.
INLINE double closed_area(const World *w, const Body *body, const double *normal, double gap,
                          double curvature)
{
    const double radius = body->radius, depth = LONGEST_LINK - gap;
    if (depth <= 0 || w->cutoffs[0] == 0)
        return 0;
    // The links start in a lens: the part of the particle within one link of the neighbour.
    const double lens_curvature = curvature / (1 + LONGEST_LINK * curvature);
    const double reduced = 1 / fmax(1 / radius + lens_curvature, 0.25 / radius);
    const double width = fmin(radius, sqrt(2 * reduced * depth));
    const double half_depth = depth * fmax(1.0, reduced / radius) / 2;
    int low[3], high[3];
    EACH(axis, 3) {
        const double n = normal[axis], middle = body->offset[axis] - 0.5 + (radius - half_depth) * n;
        const double extent = width * sqrt(fmax(0.0, 1 - n * n)) + half_depth * fabs(n);
        low[axis] = (int)ceil(middle - extent);
        high[axis] = (int)floor(middle + extent);
    }
    const Depth lens = depth_behind(normal, radius - depth, lens_curvature);
    const Depth neighbour = depth_behind(normal, radius + gap, curvature);
    double weight = 0, corner[3], r[3];
    from_centre(body, 0, 0, 0, corner);
    for (int z = low[2]; z <= high[2]; z++)
        for (int y = low[1]; y <= high[1]; y++) {
            r[1] = y + corner[1];
            r[2] = z + corner[2];
            const double inside = radius * (radius - CLEARLY) - r[1] * r[1] - r[2] * r[2];
            const double in_lens
                = lens.at_centre + depth_along(lens, 1, r[1]) + depth_along(lens, 2, r[2]);
            for (int x = low[0]; x <= high[0]; x++) {
                r[0] = x + corner[0];
                if ((inside > r[0] * r[0]) & (in_lens + depth_along(lens, 0, r[0]) > 0))
                    weight += weight_behind(neighbour, r);
            }
        }
    return 6 * weight;
}

INLINE void add_repulsion(const World *w, const Body *body, double gap, Contact *contact)
{
    const Body *other = w->bodies + contact->partner;
    contact->repulsion = contact->stiffness = 0;
    if (w->repulsion_law == REPEL_WCA && gap < w->repulsion_reach)
        wca(gap, w->repulsion_length, w->repulsion_scale, &contact->repulsion, &contact->stiffness);
    if (w->repulsion_law != REPEL_BARRIER)
        return;
    if (gap < w->repulsion_reach)
        barrier(gap, w->repulsion_length, w->repulsion_scale, &contact->repulsion,
                &contact->stiffness);
    const double approach = dot(body->motion, contact->normal) - dot(other->motion, contact->normal);
    double damping;
    brake(gap, approach, body->inertia[0] + other->inertia[0], &damping);
    contact->stiffness += damping;
}

// Fills in `contact`, and returns false if the surfaces are too far apart to interact.
INLINE int meet(const World *w, Body *body, i64 neighbour, Contact *contact)
{
    const i64 partner = neighbour / IMAGES;
    const Body *other = w->bodies + partner;
    double *normal = contact->normal, curvature;
    double gap = surface_distance(w, body, other, (int)(neighbour % IMAGES), normal, &curvature)
                 - body->radius;
    const double length = sqrt(dot(normal, normal));
    if (gap < -SMALLEST_GAP)
        report(w, body, OVERLAP, partner);
    if (!(gap < w->contact_reach && length > 0))
        return 0;
    gap = fmax(gap, SMALLEST_GAP);
    double reversed[3], own_divergence, other_divergence, patch;
    EACH(axis, 3) {
        normal[axis] /= length;
        reversed[axis] = -normal[axis];
    }
    contact->partner = partner;
    contact->radii[0] = body->radius;
    contact->radii[1] = other->radius;
    slip_divergence(body->slip, body->direction, normal, &own_divergence);
    slip_divergence(other->slip, other->direction, reversed, &other_divergence);
    film(gap, w->viscosity, body->radius, curvature,
         own_divergence / body->radius + other_divergence * curvature,
         closed_area(w, body, normal, gap, curvature), w->cutoffs, w->cutoff_growth,
         w->slip_blur, contact->resistance, &contact->share, &patch, &contact->suction);
    patch_slip(body->slip, body->direction, normal, patch / (body->radius * body->radius),
               contact->slips);
    patch_slip(other->slip, other->direction, reversed, patch * curvature * curvature,
               contact->slips + 3);
    add_repulsion(w, body, gap, contact);
    return contact->stiffness > 0 || contact->suction != 0 || contact->resistance[0] > 0
           || contact->resistance[1] > 0 || contact->resistance[2] > 0;
}

// The film's load on the particle, and the repulsion at the gap that these motions will leave.
INLINE double contact_load(const Contact *contact, const double *own, const double *other,
                           double *load)
{
    film_load(contact->normal, contact->radii, contact->resistance, contact->share, own, other,
              contact->slips, load);
    EACH(axis, 3) load[axis] += contact->suction * contact->normal[axis];
    const double approach = dot(own, contact->normal) - dot(other, contact->normal);
    return contact->repulsion + contact->stiffness * approach;
}

INLINE void contact_drag(const Contact *contact, double *drag, double *pull)
{
    const double resistance[3] = {contact->resistance[0] + contact->stiffness,
                                  contact->resistance[1], contact->resistance[2]};
    film_drag(contact->normal, contact->radii, resistance, contact->share, drag, pull);
}
