#include <arm_neon.h>

#define VECTOR_BYTES 16
#include "cpu.h"
#include "vector.h"

#if SINGLE
#define OF_REALS(operation) operation##_f32
INLINE strip strip_of_bytes(const i8 *from) { return (strip){from[0], from[1], from[2], from[3]}; }
#else
#define OF_REALS(operation) operation##_f64
INLINE strip strip_of_bytes(const i8 *from) { return (strip){from[0], from[1]}; }
#endif

INLINE lanes multiply_add(lanes a, lanes b, lanes c) { return OF_REALS(vfmaq)(c, a, b); }
INLINE lanes lanes_root(lanes value) { return OF_REALS(vsqrtq)(value); }
INLINE strip strip_positive(strip value) { return OF_REALS(vmaxq)(value, (strip){0}); }
INLINE strip strip_root(strip value) { return OF_REALS(vsqrtq)(strip_positive(value)); }
INLINE double add_strip(strip value) { return OF_REALS(vaddvq)(value); }
INLINE wholes multiply_words(wholes a, unsigned b)
{
    return (wholes)vmull_n_u32(vmovn_u64((uint64x2_t)a), b);
}

// NEON has no masked loads or stores.
INLINE lanes load_some(lanes others, const real *from, int begin, int end)
{
    for (int lane = begin; lane < end; lane++) others[lane] = from[lane];
    return others;
}

INLINE void store_some(real *to, lanes value, int begin, int end)
{
    for (int lane = begin; lane < end; lane++) to[lane] = value[lane];
}

#include "loops.h"
