// ---- Small things that all loops use ----

#define SOLID (PARTICLE | FIXED)
#define EACH(index, count) for (int index = 0; index < (count); index++)

// A TEAM_KERNEL gives each item a block of threads on a GPU, and one thread on a CPU.
#define EACH_SHARED(index, count) for (int index = TEAM_MEMBER; index < (count); index += TEAM_SIZE)

// A kernel that is empty in a run without that option.
#define OPTIONAL(option, name) \
    INLINE void name##_if_on(const World *w, i64 item, int phase); \
    KERNEL(name) \
    { \
        if (option) \
            name##_if_on(w, item, phase); \
    } \
    INLINE void name##_if_on(const World *w, i64 item, int phase)
#define PARTICLE_KERNEL(name) OPTIONAL(PARTICLES, name)

INLINE int lesser(int a, int b) { return a < b ? a : b; }
INLINE int greater(int a, int b) { return a > b ? a : b; }
// Without a branch, which a crowd's closed links would make hard to predict.
INLINE void *either(int condition, void *yes, void *no)
{
    return (void *)((u64)no + (((u64)yes - (u64)no) & -(u64)condition));
}

INLINE double dot(const double *a, const double *b)
{
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}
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
