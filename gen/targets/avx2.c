#ifndef __FMA__  // compiled without the target's flags
#pragma GCC target("avx2,fma")
#endif
#include <immintrin.h>

#define VECTOR_BYTES 32
#include "cpu.h"
#include "vector.h"
#include "avx.h"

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
