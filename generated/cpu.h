// Written by `python -m gen`. Change gen/ instead of this file.

// What all CPU targets share: a kernel is an OpenMP loop over its items.
#include <math.h>
#include <string.h>

#include "types.h"

#define INLINE static inline __attribute__((always_inline, unused))
#define TABLE static const
#define PRAGMA(text) _Pragma(#text)
#define UNROLL PRAGMA(GCC unroll 19)
#define PREFETCH(address) __builtin_prefetch(address, 1, 2)
#define THREAD_PER_NODE 0
#define LINK_BATCH 64

// An even split keeps each thread on the memory that it touched first.
#define SCHEDULE_EVENLY schedule(static)
#define SCHEDULE_BY_DEMAND schedule(guided, 2)

#define KERNEL(name, plan)                                                                     \
    INLINE void name##_item(const World *w, i64 item, int phase);                              \
    void name(const World *w, i64 first, i64 count, i64 phase)                                 \
    {                                                                                          \
        PRAGMA_LOOP(SCHEDULE_##plan)                                                           \
        for (i64 item = first; item < first + count; item++)                                   \
            name##_item(w, item, (int)phase);                                                  \
    }                                                                                          \
    INLINE void name##_item(const World *w, i64 item, int phase)
#define PRAGMA_LOOP(plan) PRAGMA(omp parallel for plan num_threads(w->threads) if(count > 3))

int is_threaded(void)
{
#ifdef _OPENMP
    return 1;
#else
    return 0;
#endif
}
