// Vectors of one lane.
typedef real lanes;
typedef real strip;
typedef double wide;
typedef u64 wholes;
#define LANES 1
#define STRIP 1
#define WIDE 1
#define LANE(vector, lane) (vector)

// a b + c, rounded once where the hardware can.
#ifndef __FP_FAST_FMA
#define FUSED(a, b, c) ((a) * (b) + (c))
#elif SINGLE
#define FUSED fmaf
#else
#define FUSED fma
#endif

INLINE lanes load_all(const real *from) { return *from; }
INLINE void store_all(real *to, lanes value) { *to = value; }
INLINE wide load_wide(const double *from) { return *from; }
INLINE void store_wide(double *to, wide value) { *to = value; }
INLINE strip load_strip(const real *from) { return *from; }
INLINE void store_strip(real *to, strip value) { *to = value; }
INLINE strip gather_strip(const real *values, const int *indices) { return values[*indices]; }
INLINE strip strip_of_bytes(const i8 *from) { return *from; }
INLINE double add_strip(strip value) { return value; }
INLINE strip strip_positive(strip value) { return value > 0 ? value : 0; }
INLINE strip strip_root(strip value) { return (real)sqrt(strip_positive(value)); }
INLINE lanes lanes_root(lanes value) { return (real)sqrt(value); }
INLINE wholes multiply_words(wholes word, unsigned factor) { return (u64)(unsigned)word * factor; }
INLINE wholes lane_numbers(int spacing) { return 0; }
INLINE lanes odd_number(wholes bits, int low, int count)
{
    return (real)((int)((bits >> low & ((2 << count) - 1)) | 1) - (1 << count));
}

INLINE lanes load_some(lanes others, const real *from, int begin, int end)
{
    return begin < end ? *from : others;
}

INLINE void store_some(real *to, lanes value, int begin, int end)
{
    if (begin < end)
        *to = value;
}

INLINE void store_floats(float *to, lanes value, int count) { *to = (float)value; }
INLINE lanes lanes_positive(lanes value) { return strip_positive(value); }
INLINE lanes lanes_exp(lanes value) { return (real)exp(value); }
INLINE lanes lanes_log(lanes value) { return (real)log(value); }
