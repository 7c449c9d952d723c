// Written by `squirm generate`. Change its sources instead of this file.
#ifndef SQUIRM_PORTABLE_H
#define SQUIRM_PORTABLE_H

// From gen/targets/portable.h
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
// From gen/targets/scalar.h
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

#endif
