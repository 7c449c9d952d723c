// ---- What the hooks of gen/hooks.py are given, beyond the shared records ----

#if LOCAL_RATES
typedef lanes rate;
#else
typedef real rate;
#endif

// All that the collisions along a span need, in the run's precision.
typedef struct {
    real even_rate, odd_rate, viscosity, magic, force[3];
    real sizes[2];  // of what features add
    const World *w;
    Span span;
    u64 step;
    i64 first;  // the span's first node
} Collision;

// What features add to the results of start_collision, and the bits that they keep for its pairs.
typedef struct {
    lanes source[3], isotropic, rest;
    wholes words[4];
} Gain;
