// A kernel gives each item a thread, or a block. No sum uses atomics, so each has a fixed order.
#include "types.h"

#define INLINE static __device__ __forceinline__
#define APART INLINE
#define VECTORISED INLINE
#define INDEPENDENT
#define TABLE static __device__ const
#define UNROLL _Pragma("unroll")
#define UNROLL_ON_CPU _Pragma("unroll 1")  // here it would take too many registers
#define ROLLED _Pragma("unroll 1")
#define PREFETCH(address) (void)(address)
#define PREFETCH_NEAR PREFETCH
#define LOWEST_BIT(word) (__ffsll((long long)(word)) - 1)
#define SET_SHARED(place, value) ((place) = (value))
#define SWAP_SHARED atomicExch
#define THREAD_PER_NODE 1
#define TEAM_MEMBER (int)threadIdx.x
#define TEAM_SIZE (int)blockDim.x
#define WARP 32

// Once a list has overflowed, the steps that the host has queued do nothing. It then repeats them.
#define LAUNCHED(name, bounds, index) \
    INLINE void name##_item(const World *w, i64 item, int phase, i64 end); \
    extern "C" __global__ void bounds name(const World *w, i64 first, i64 count, i64 phase) \
    { \
        if (index < count && !w->status->overflowed) \
            name##_item(w, first + index, (int)phase, first + index + 1); \
    } \
    INLINE void name##_item(const World *w, i64 item, int phase, i64 end)

#define THREAD ((i64)blockIdx.x * blockDim.x + threadIdx.x)
#define KERNEL(name) LAUNCHED(name, __launch_bounds__(BLOCK_THREADS, 1), THREAD)
#define SWEEP_KERNEL(name) \
    LAUNCHED(name, __launch_bounds__(BLOCK_THREADS, 5), THREAD)  // 96 registers
#define TEAM_KERNEL(name) LAUNCHED(name, __launch_bounds__(LARGEST_TEAM, 1), (i64)blockIdx.x)

#include "scalar.h"

#include "records.h"

// Leaves the sums over the block with its first thread.
INLINE void team_sums(double *values, int count)
{
    __shared__ double parts[LARGEST_TEAM / WARP][sizeof(Totals) / sizeof(double)];
    UNROLL for (int k = 0; k < count; k++)
    {
        UNROLL for (int distance = WARP / 2; distance; distance /= 2) values[k] +=
            __shfl_down_sync(~0u, values[k], distance);
        if (TEAM_MEMBER % WARP == 0)
            parts[TEAM_MEMBER / WARP][k] = values[k];
    }
    __syncthreads();
    for (int warp = 1; !TEAM_MEMBER && warp < TEAM_SIZE / WARP; warp++)
        UNROLL for (int k = 0; k < count; k++) values[k] += parts[warp][k];
}

#include "loops.h"
