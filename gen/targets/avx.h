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
