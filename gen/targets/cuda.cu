// A kernel gives each item a thread. No thread waits for another, and no sum uses atomics.
#include "types.h"

#define INLINE static __device__ __forceinline__
#define TABLE static __device__ const
#define UNROLL _Pragma("unroll")
#define PREFETCH(address) (void)(address)
#define PREFETCH_NEAR PREFETCH
#define LOWEST_BIT(word) (__ffsll((long long)(word)) - 1)
#define SET_SHARED(place, value) ((place) = (value))
#define THREAD_PER_NODE 1

#define KERNEL(name)                                                                           \
    INLINE void name##_item(const World *w, i64 item, int phase, i64 end);                     \
    extern "C" __global__ void name(const World *w, i64 first, i64 count, i64 phase)           \
    {                                                                                          \
        const i64 thread = (i64)blockIdx.x * blockDim.x + threadIdx.x;                         \
        if (thread < count)                                                                    \
            name##_item(w, first + thread, (int)phase, first + thread + 1);                    \
    }                                                                                          \
    INLINE void name##_item(const World *w, i64 item, int phase, i64 end)

#include "scalar.h"

#include "records.h"
#include "method.h"
#include "loops.h"
