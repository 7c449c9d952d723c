// Vectors of VECTOR_BYTES, in the notation that GCC and Clang share. `lanes` holds populations,
// `strip` a number for each of a few links, and `wide` doubles. A target adds multiply_add,
// lanes_root, strip_positive, strip_root, strip_of_bytes, add_strip, and multiply_words for the low
// halves of `wholes`. It also adds load_some and store_some for the lanes from `begin` up to `end`,
// which must not touch the other lanes' memory.
#define LANES (int)(VECTOR_BYTES / sizeof(real))
#define WIDE (int)(VECTOR_BYTES / sizeof(double))
#define STRIP (LANES < 8 ? LANES : 8)  // at most a group
#define LANE(vector, lane) (vector)[lane]
#define VECTOR(name, type, count) \
    typedef type name __attribute__((vector_size(count * sizeof(type)))); \
    typedef type loose_##name \
        __attribute__((vector_size(count * sizeof(type)), aligned(sizeof(type))))
VECTOR(lanes, real, LANES);
VECTOR(strip, real, STRIP);
VECTOR(wide, double, WIDE);
VECTOR(wholes, u64, WIDE);

// a b + c, rounded once. Subtracting zeros makes a vector of a scalar, and costs nothing.
#define FUSED(a, b, c) multiply_add((a) - (lanes){0}, (b) - (lanes){0}, (c) - (lanes){0})

INLINE lanes load_all(const real *from) { return *(const loose_lanes *)from; }
INLINE void store_all(real *to, lanes value) { *(loose_lanes *)to = value; }
INLINE wide load_wide(const double *from) { return *(const loose_wide *)from; }
INLINE void store_wide(double *to, wide value) { *(loose_wide *)to = value; }
INLINE strip load_strip(const real *from) { return *(const loose_strip *)from; }
INLINE void store_strip(real *to, strip value) { *(loose_strip *)to = value; }

// Separate loads are faster than the hardware's gather.
INLINE strip gather_strip(const real *values, const int *indices)
{
    strip gathered;
    UNROLL for (int lane = 0; lane < STRIP; lane++) gathered[lane] = values[indices[lane]];
    return gathered;
}

INLINE wholes lane_numbers(int spacing)
{
    wholes numbers;
    UNROLL for (int lane = 0; lane < WIDE; lane++) numbers[lane] = (u64)(lane * spacing);
    return numbers;
}

// From -2^count to 2^count, out of the `count` bits above bit `low` of each lane. They become
// digits of a power of two, since AVX2 cannot convert 64-bit numbers. Few need a shift for that.
INLINE lanes odd_number(wholes bits, int low, int count)
{
    const int digits = SINGLE ? 23 : 52, shift = low - low % ((digits - 1) / count * count);
    const lanes zeros = {0}, base = zeros + (real)(1ll << (digits - (low - shift)));
    const u64 mask = (((2ull << count) - 2) << (low - shift)) * (SINGLE ? 0x100000001ull : 1);
    return (lanes)((bits >> shift & mask) | (wholes)(base + 1)) - (base + (real)(1 << count));
}

INLINE void store_floats(float *to, lanes value, int count)
{
#if defined(__clang__) || __GNUC__ >= 9
    VECTOR(floats, float, LANES);
    if (count == LANES) {
        *(loose_floats *)to = __builtin_convertvector(value, floats);
        return;
    }
#endif
    for (int lane = 0; lane < count; lane++) to[lane] = (float)value[lane];
}

#include "functions.h"
