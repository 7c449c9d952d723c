// ---- Finding nodes and populations ----
//
// Streaming is in place (the AA pattern). A node reads its incoming populations and writes each
// outgoing one where the opposite came from. In phase 0 those places are the node's own; in phase 1
// they are its neighbours'. The phase flips with each sweep.

#define SOLID (PARTICLE | FIXED)
#define INTERPOLATED (MULTIREFLECTION && !THERMAL)  // which noise would not balance
#define EACH(index, count) for (int index = 0; index < (count); index++)

// A TEAM_KERNEL gives each item a block of threads on a GPU, and one thread on a CPU.
#define EACH_SHARED(index, count) for (int index = TEAM_MEMBER; index < (count); index += TEAM_SIZE)

// A kernel that is empty in a run without that option.
#define OPTIONAL(option, name) \
    INLINE void name##_if_on(const World *w, i64 item, int phase); \
    KERNEL(name) { if (option) name##_if_on(w, item, phase); } \
    INLINE void name##_if_on(const World *w, i64 item, int phase)
#define PARTICLE_KERNEL(name) OPTIONAL(PARTICLES, name)
#define SHEAR_KERNEL(name) OPTIONAL(SHEAR, name)

// Node coordinates, counted from a body's cell or from the corner of the box.
typedef struct {
    const i64 *x, *y, *z;
} Frame;

INLINE int lesser(int a, int b) { return a < b ? a : b; }
INLINE int greater(int a, int b) { return a > b ? a : b; }
INLINE double dot(const double *a, const double *b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }
INLINE double dot6(const double *a, const double *b) { return dot(a, b) + dot(a + 3, b + 3); }

INLINE void cross(const double *a, const double *b, double *product)
{
    EACH(k, 3) product[k] = a[(k + 1) % 3] * b[(k + 2) % 3] - a[(k + 2) % 3] * b[(k + 1) % 3];
}

INLINE double normalise(double *v)
{
    const double length = sqrt(dot(v, v));
    EACH(axis, 3) v[axis] /= length;
    return length;
}

// Two unit tangents of a unit normal. The first is perpendicular to `hint` too.
INLINE void tangents_of(const double *normal, const double *hint, double *tangents)
{
    cross(normal, hint, tangents);
    normalise(tangents);
    cross(normal, tangents, tangents + 3);
}

#define CACHE_LINE 64
#define PREFETCH_AHEAD (256 / (int)sizeof(real))  // along a row
#define PREFETCH_ALL(records, count) prefetch_between(records, (records) + (count))

INLINE void prefetch_between(const void *begin, const void *end)
{
    for (u64 line = (u64)begin / CACHE_LINE * CACHE_LINE; line < (u64)end; line += CACHE_LINE)
        PREFETCH((const char *)line);
}

INLINE i64 into_box(const World *w, int axis, i64 cell)
{
    const i64 size = w->size[axis];
    if ((SHEAR && axis == 1) || (cell >= 0 && cell < size))
        return cell;
    if (w->periodic[axis])
        return (cell % size + size) % size;
    return cell < 0 ? 0 : size - 1;
}

// Under shear a particle's place and motion are unwrapped. This is its velocity in the box itself.
INLINE void velocity_in_box(const World *w, const Body *body, double *velocity)
{
    EACH(axis, 3) velocity[axis] = body->motion[axis];
    if (SHEAR)
        velocity[0] -= w->jump * floor((double)body->cell[1] / (double)w->size[1]);
}

INLINE Frame box_frame(const World *w)
{
    const Frame frame = {w->offsets[0], w->offsets[1], w->offsets[2]};
    return frame;
}

INLINE Frame body_frame(const World *w, const Body *body)
{
    const Frame frame = {w->offsets[0] + into_box(w, 0, body->cell[0]),
                         w->offsets[1] + into_box(w, 1, body->cell[1]),
                         w->offsets[2] + into_box(w, 2, body->cell[2])};
    return frame;
}

// Negative for a node that this rank does not store.
INLINE i64 node_index(Frame frame, int x, int y, int z)
{
    return frame.x[x] + frame.y[y] + frame.z[z];
}

INLINE void from_centre(const Body *body, int x, int y, int z, double *r)
{
    r[0] = x + (0.5 - body->offset[0]);
    r[1] = y + (0.5 - body->offset[1]);
    r[2] = z + (0.5 - body->offset[2]);
}

INLINE real *slots(const World *w, int i, int phase)
{
    return w->populations + (phase ? OPPOSITE[i] : i) * w->stride;
}

INLINE real *incoming(const World *w, Frame frame, int x, int y, int z, int i, int phase)
{
    return slots(w, i, phase)
           + node_index(frame, x - phase * CX[i], y - phase * CY[i], z - phase * CZ[i]);
}

APART void read_node(const World *w, Frame frame, int x, int y, int z, int phase, double *f)
{
    if (phase)
        UNROLL EACH(i, Q) f[i] = *incoming(w, frame, x, y, z, i, 1);
    else
        UNROLL EACH(i, Q) f[i] = *incoming(w, frame, x, y, z, i, 0);
}

APART void write_node(const World *w, Frame frame, int x, int y, int z, int phase, const double *f)
{
    EACH(i, Q) *incoming(w, frame, x, y, z, i, phase) = (real)f[i];
}

// Keeps the first trouble of a body, for the driver to report.
APART void report(const World *w, Body *body, int trouble, i64 partner)
{
    if (SHEAR && body >= w->bodies + w->particle_count)
        body = w->bodies + body->parent;
    if (!body->trouble) {
        body->trouble = trouble;
        body->trouble_step = w->status->step + 1;
        body->trouble_partner = partner < 0 ? partner : w->bodies[partner].id;
    }
    SET_SHARED(w->status->trouble, 1);
}
