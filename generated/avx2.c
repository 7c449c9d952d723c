// Written by `squirm generate`. Change its sources instead of this file.
// From gen/targets/avx2.c
#ifndef __FMA__  // compiled without the target's flags
#pragma GCC target("avx2,fma")
#endif
#include <immintrin.h>

#define VECTOR_BYTES 32
// From gen/targets/cpu.h
// What all CPU targets share: a kernel is a loop over its items, on OpenMP threads.
#include <math.h>
#include <string.h>

// From gen/targets/types.h
#include "options.h"

// NVRTC has no standard headers, so the kernels name their own types.
typedef long long i64;
typedef unsigned long long u64;
typedef short i16;
typedef signed char i8;
typedef unsigned char u8;
typedef int int32_t;  // these two are pystencils' names
typedef unsigned char uint8_t;

#if SINGLE
typedef float real;
#else
typedef double real;
#endif

#define INLINE static inline __attribute__((always_inline, unused))
#define APART static __attribute__((noinline, unused))  // large, and not worth compiling twice
#define UNROLL_ON_CPU UNROLL
// For a loop that pystencils has written, whose passes do not depend on each other.
#ifdef __clang__
#define VECTORISED APART
#define INDEPENDENT PRAGMA(clang loop vectorize(assume_safety))
#else
#define VECTORISED APART __attribute__((optimize("tree-vectorize", "no-trapping-math")))
#define INDEPENDENT PRAGMA(GCC ivdep) PRAGMA(GCC unroll 1)
#endif
#define TABLE static const
#define PRAGMA(text) _Pragma(#text)
#define UNROLL PRAGMA(GCC unroll 19)
#define ROLLED
#define PREFETCH(address) __builtin_prefetch(address, 1, 3)
#define PREFETCH_NEAR(address) __builtin_prefetch(address, 1, 3)  // into the first-level cache
#define LOWEST_BIT(word) __builtin_ctzll(word)
#define SET_SHARED(place, value) __atomic_store_n(&(place), value, __ATOMIC_RELAXED)
#define SWAP_SHARED(address, value) __atomic_exchange_n(address, value, __ATOMIC_RELAXED)
#define THREAD_PER_NODE 0
#define TEAM_KERNEL KERNEL
#define SWEEP_KERNEL KERNEL
#define TEAM_MEMBER 0
#define TEAM_SIZE 1

// The library's are calls, around which every vector register is saved.
INLINE double lower_of(double a, double b) { return a < b || b != b ? a : b; }
INLINE double higher_of(double a, double b) { return a > b || b != b ? a : b; }
#define fmin lower_of
#define fmax higher_of

INLINE void team_sums(double *values, int count) {}

// The far tail of a young flow underflows, and x86 takes a hundred cycles for each such number.
#ifdef __SSE2__
#include <xmmintrin.h>
INLINE void restore_mode(unsigned mode) { _mm_setcsr(mode); }
INLINE unsigned flush_subnormals(void)
{
    const unsigned mode = _mm_getcsr();
    _mm_setcsr(mode | _MM_FLUSH_ZERO_ON);
    return mode;
}
#else
INLINE void restore_mode(unsigned mode) {}
INLINE unsigned flush_subnormals(void) { return 0; }
#endif

// Each thread has an even share of the items, which keeps it on the memory that it touched first.
// Cores can differ in speed, so a thread that is done takes chunks from the others' shares.
#define CHUNKS 32  // in a share

typedef struct {
    _Alignas(128) i64 next;  // on cache lines of its own
    i64 end;
} Share;

typedef void Items(const void *world, i64 first, i64 end, int phase);

// What one thread does: its own share, and then what is left of the others.
static void work_through(Items *items, const void *world, Share *shares, int threads, int own,
                         i64 chunk, int phase)
{
    const unsigned mode = flush_subnormals();
    for (int k = 0; k < threads; k++) {
        Share *share = shares + (own + k) % threads;
        while (__atomic_load_n(&share->next, __ATOMIC_RELAXED) < share->end) {
            const i64 first = __atomic_fetch_add(&share->next, chunk, __ATOMIC_RELAXED);
            items(world, first, first + chunk < share->end ? first + chunk : share->end, phase);
        }
    }
    restore_mode(mode);
}

static void share_out(Items *items, const void *world, i64 first, i64 count, int phase, int threads)
{
    if (threads == 1 || count <= 3) {
        work_through(items, world, &(Share){first, first + count}, 1, 0, count, phase);
        return;
    }
    Share shares[threads];
    for (int k = 0; k < threads; k++)
        shares[k] = (Share){first + count * k / threads, first + count * (k + 1) / threads};
    const i64 chunk = 1 + count / (threads * CHUNKS);
    PRAGMA(omp parallel for schedule(static, 1) num_threads(threads))
    for (int own = 0; own < threads; own++)
        work_through(items, world, shares, threads, own, chunk, phase);
}

// The items from `item` up to `end` belong to this thread alone.
#define KERNEL(name) \
    INLINE void name##_item(const World *w, i64 item, int phase, i64 end); \
    static void name##_items(const void *world, i64 first, i64 end, int phase) \
    { \
        for (i64 item = first; item < end; item++) name##_item(world, item, phase, end); \
    } \
    void name(const World *w, i64 first, i64 count, i64 phase) \
    { \
        share_out(name##_items, w, first, count, (int)phase, (int)w->threads); \
    } \
    INLINE void name##_item(const World *w, i64 item, int phase, i64 end)

typedef struct {
    void (*kernel)(const void *, i64, i64, i64);
    i64 first, count, phase;
} Call;

// In a small box, returning to Python between a step's kernels would cost a tenth of the time.
void run_calls(const void *world, const Call *calls, i64 count)
{
    for (const Call *call = calls; call < calls + count; call++)
        call->kernel(world, call->first, call->count, call->phase);
}

int is_threaded(void)
{
#ifdef _OPENMP
    return 1;
#else
    return 0;
#endif
}
// From gen/targets/vector.h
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

// From gen/targets/functions.h
// Functions of `lanes`, to their last few bits. They are for normal numbers and results alone.
#if SINGLE
VECTOR(lane_bits, int, LANES);
#else
VECTOR(lane_bits, i64, LANES);
#endif

#define FRACTION_BITS (SINGLE ? 23 : 52)
#define LOG_OF_TWO ((real)0.6931471805599453)
// Adding this rounds to a whole number, which is then in the last bits.
#define ROUNDER ((real)(SINGLE ? 3 << 22 : 3ll << 51) - (lanes){0})

INLINE lanes multiply_add(lanes a, lanes b, lanes c);

INLINE lanes lanes_positive(lanes value) { return (lanes)((lane_bits)value & (value > 0)); }

// A power of two, times Taylor's series of what is left.
INLINE lanes lanes_exp(lanes value)
{
    const lanes rounded = FUSED(value, 1 / LOG_OF_TWO, ROUNDER);
    const lanes rest = FUSED(rounded - ROUNDER, -LOG_OF_TWO, value);
    const int terms = SINGLE ? 7 : 12;
    double factor = SINGLE ? 1.0 / 5040 : 1.0 / 479001600;
    lanes sum = (real)factor - (lanes){0};
    UNROLL for (int n = terms; n > 0; n--) sum = FUSED(sum, rest, (real)(factor *= n));
    return (lanes)((lane_bits)sum + ((lane_bits)rounded << FRACTION_BITS));
}

// A power of two, and 2 artanh s for what is left, which is (1 + s) / (1 - s).
INLINE lanes lanes_log(lanes value)
{
    const lanes least = (real)0.7071067811865476 - (lanes){0};
    const lane_bits power = ((lane_bits)value - (lane_bits)least) >> FRACTION_BITS;
    const lanes rest = (lanes)((lane_bits)value - (power << FRACTION_BITS));
    const lanes s = (rest - 1) / (rest + 1), square = s * s;
    lanes sum = {0};
    UNROLL for (int n = SINGLE ? 9 : 19; n > 0; n -= 2) sum = FUSED(sum, square, (real)(2.0 / n));
    return FUSED((lanes)(power + (lane_bits)ROUNDER) - ROUNDER, LOG_OF_TWO, s * sum);
}
// From gen/targets/avx.h
// Strips of 32 bytes, which both x86 targets use.
#if SINGLE
INLINE strip strip_positive(strip value) { return _mm256_max_ps(value, (strip){0}); }
INLINE strip strip_root(strip value) { return _mm256_sqrt_ps(strip_positive(value)); }

INLINE strip strip_of_bytes(const i8 *from)
{
    return _mm256_cvtepi32_ps(_mm256_cvtepi8_epi32(_mm_loadl_epi64((const __m128i *)from)));
}

INLINE double add_strip(strip value)
{
    const __m128 half = _mm256_castps256_ps128(value) + _mm256_extractf128_ps(value, 1);
    const __m128 quarter = half + _mm_movehl_ps(half, half);
    return quarter[0] + quarter[1];
}
#else
INLINE strip strip_positive(strip value) { return _mm256_max_pd(value, (strip){0}); }
INLINE strip strip_root(strip value) { return _mm256_sqrt_pd(strip_positive(value)); }
INLINE double add_strip(strip value) { return (value[0] + value[2]) + (value[1] + value[3]); }

INLINE strip strip_of_bytes(const i8 *from)
{
    int bytes;
    memcpy(&bytes, from, sizeof bytes);
    return _mm256_cvtepi32_pd(_mm_cvtepi8_epi32(_mm_cvtsi32_si128(bytes)));
}
#endif

#if SINGLE
#define OF_REALS(operation) operation##_ps
#define LANE_NUMBERS {0, 1, 2, 3, 4, 5, 6, 7}
#else
#define OF_REALS(operation) operation##_pd
#define LANE_NUMBERS {0, 1, 2, 3}
#endif

INLINE lanes multiply_add(lanes a, lanes b, lanes c) { return OF_REALS(_mm256_fmadd)(a, b, c); }
INLINE lanes lanes_root(lanes value) { return OF_REALS(_mm256_sqrt)(value); }
INLINE wholes multiply_words(wholes a, unsigned b)
{
    return (wholes)_mm256_mul_epu32((__m256i)a, _mm256_set1_epi64x(b));
}

INLINE __m256i lane_mask(int begin, int end)
{
    const lanes numbers = LANE_NUMBERS;
    return (__m256i)((numbers >= (real)begin) & (numbers < (real)end));
}

INLINE lanes load_some(lanes others, const real *from, int begin, int end)
{
    const __m256i mask = lane_mask(begin, end);
    return OF_REALS(_mm256_blendv)(others, OF_REALS(_mm256_maskload)(from, mask), (lanes)mask);
}

// On AMD, a masked store takes longer than storing the lanes one by one, if they are known.
INLINE void store_some(real *to, lanes value, int begin, int end)
{
    if (__builtin_constant_p(begin) && __builtin_constant_p(end))
        UNROLL for (int lane = begin; lane < end; lane++) to[lane] = value[lane];
    else
        OF_REALS(_mm256_maskstore)(to, lane_mask(begin, end), value);
}

#include "loops.h"
