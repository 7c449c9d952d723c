// Written by `python -m gen`. Change gen/ instead of this file.

// Vectors of VECTOR_BYTES, in the notation that GCC and Clang share. `lanes` holds populations and
// `wide` holds doubles. A target adds multiply_add, wide_positive, wide_root, widen_bytes,
// add_lanes, and multiply_words for the low halves of `wholes`. It also adds load_some and
// store_some for the lanes from `begin` up to `end`, which must not touch the other lanes' memory.
typedef real lanes __attribute__((vector_size(VECTOR_BYTES)));
typedef double wide __attribute__((vector_size(VECTOR_BYTES)));
typedef u64 wholes __attribute__((vector_size(VECTOR_BYTES)));
typedef real loose_lanes __attribute__((vector_size(VECTOR_BYTES), aligned(sizeof(real))));
typedef double loose_wide __attribute__((vector_size(VECTOR_BYTES), aligned(sizeof(double))));
#define LANES (int)(VECTOR_BYTES / sizeof(real))
#define WIDE (int)(VECTOR_BYTES / sizeof(double))
typedef real narrow __attribute__((vector_size(WIDE * sizeof(real)), aligned(sizeof(real))));

// a b + c, rounded once. Subtracting zeros makes a vector of a scalar, and costs nothing.
#define FUSED(a, b, c) multiply_add((a) - (lanes){0}, (b) - (lanes){0}, (c) - (lanes){0})

#if defined(__clang__) || __GNUC__ >= 9
#define CONVERTED __builtin_convertvector
#else
#define CONVERTED(from, Type) \
    ({ Type converted; UNROLL for (int k = 0; k < WIDE; k++) converted[k] = (from)[k]; converted; })
#endif

INLINE lanes load_all(const real *from) { return *(const loose_lanes *)from; }
INLINE void store_all(real *to, lanes value) { *(loose_lanes *)to = value; }
INLINE wide load_wide(const double *from) { return *(const loose_wide *)from; }
INLINE void store_wide(double *to, wide value) { *(loose_wide *)to = value; }

INLINE wide widen_reals(const real *from)
{
    return CONVERTED(*(const narrow *)from, wide);
}

// Separate loads are faster than the hardware's gather.
INLINE wide gather_reals(const real *values, const int *indices)
{
    narrow gathered;
    UNROLL for (int lane = 0; lane < WIDE; lane++) gathered[lane] = values[indices[lane]];
    return CONVERTED(gathered, wide);
}

INLINE void narrow_to_reals(real *to, wide value)
{
    *(narrow *)to = CONVERTED(value, narrow);
}

INLINE wholes lane_numbers(int spacing)
{
    wholes numbers;
    UNROLL for (int lane = 0; lane < WIDE; lane++) numbers[lane] = (u64)(lane * spacing);
    return numbers;
}

// From -2^count to 2^count, out of the bits 1 to `count` of each lane. They become the last digits
// of a power of two, since AVX2 cannot convert 64-bit numbers.
INLINE lanes odd_number(wholes bits, int count)
{
    const lanes zeros = {0}, base = zeros + (real)(SINGLE ? 1 << 23 : 1ll << 52);
    const u64 mask = ((2ull << count) - 2) * (SINGLE ? 0x100000001ull : 1);
    return (lanes)((bits & mask) | (wholes)(base + 1)) - (base + (real)(1 << count));
}
