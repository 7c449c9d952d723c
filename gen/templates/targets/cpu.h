// What all CPU targets share: a kernel is an OpenMP loop over its items.
#include <math.h>
#include <string.h>

#include "types.h"

#define INLINE static inline __attribute__((always_inline, unused))
#define TABLE static const
#define PRAGMA(text) _Pragma(#text)
#define UNROLL PRAGMA(GCC unroll 19)
#define PREFETCH(address) __builtin_prefetch(address, 1, 2)
#define PREFETCH_NEAR(address) __builtin_prefetch(address, 1, 3)  // into the first-level cache
#define LOWEST_BIT(word) __builtin_ctzll(word)
#define THREAD_PER_NODE 0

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

// An even split keeps each thread on the memory that it touched first.
#define SCHEDULE_EVENLY schedule(static)
#define SCHEDULE_BY_DEMAND schedule(guided, 2)

#define KERNEL(name, plan)                                                                     \
    INLINE void name##_item(const World *w, i64 item, int phase);                              \
    void name(const World *w, i64 first, i64 count, i64 phase)                                 \
    {                                                                                          \
        PRAGMA(omp parallel num_threads(w->threads) if(count > 3))                             \
        {                                                                                      \
            const unsigned mode = flush_subnormals();                                          \
            PRAGMA_LOOP(SCHEDULE_##plan)                                                       \
            for (i64 item = first; item < first + count; item++)                               \
                name##_item(w, item, (int)phase);                                              \
            restore_mode(mode);                                                                \
        }                                                                                      \
    }                                                                                          \
    INLINE void name##_item(const World *w, i64 item, int phase)
#define PRAGMA_LOOP(plan) PRAGMA(omp for plan nowait)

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
