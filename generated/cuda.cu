// Written by `squirm generate`. Change its sources instead of this file.
// From gen/targets/cuda.cu
// A kernel gives each item a thread, or a block. No sum uses atomics, so each has a fixed order.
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
