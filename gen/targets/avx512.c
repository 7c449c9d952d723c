#ifndef __AVX512VL__  // compiled without the target's flags
#pragma GCC target("avx512f,avx512vl,fma")
#endif
#include <immintrin.h>

#define VECTOR_BYTES 64
#include "cpu.h"
#include "vector.h"

#if SINGLE
#define OF_REALS(operation) operation##_ps
#include "avx.h"
#else
#define OF_REALS(operation) operation##_pd
INLINE strip strip_positive(strip value) { return _mm512_max_pd(value, (strip){0}); }
INLINE strip strip_root(strip value) { return _mm512_sqrt_pd(strip_positive(value)); }
INLINE double add_strip(strip value) { return _mm512_reduce_add_pd(value); }

INLINE strip strip_of_bytes(const i8 *from)
{
    return _mm512_cvtepi32_pd(_mm256_cvtepi8_epi32(_mm_loadl_epi64((const __m128i *)from)));
}
#endif

INLINE lanes multiply_add(lanes a, lanes b, lanes c) { return OF_REALS(_mm512_fmadd)(a, b, c); }
INLINE lanes lanes_root(lanes value) { return OF_REALS(_mm512_sqrt)(value); }
INLINE wholes multiply_words(wholes a, unsigned b)
{
    return (wholes)_mm512_mul_epu32((__m512i)a, _mm512_set1_epi64(b));
}
INLINE unsigned lane_mask(int begin, int end) { return (1u << end) - (1u << begin); }

INLINE lanes load_some(lanes others, const real *from, int begin, int end)
{
    return OF_REALS(_mm512_mask_loadu)(others, lane_mask(begin, end), from);
}

INLINE void store_some(real *to, lanes value, int begin, int end)
{
    OF_REALS(_mm512_mask_storeu)(to, lane_mask(begin, end), value);
}

#include "loops.h"
