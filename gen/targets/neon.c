#include <arm_neon.h>

#define VECTOR_BYTES 16
#include "cpu.h"
#include "vector.h"

#if SINGLE
INLINE lanes multiply_add(lanes a, lanes b, lanes c) { return vfmaq_f32(c, a, b); }
#else
INLINE lanes multiply_add(lanes a, lanes b, lanes c) { return vfmaq_f64(c, a, b); }
#endif
INLINE wide wide_positive(wide value) { return (wide)vmaxq_f64((float64x2_t)value, vdupq_n_f64(0)); }
INLINE wide wide_root(wide value) { return (wide)vsqrtq_f64((float64x2_t)wide_positive(value)); }
INLINE wide widen_bytes(const i8 *from) { return (wide){from[0], from[1]}; }
INLINE double add_lanes(wide value) { return value[0] + value[1]; }
INLINE wholes multiply_words(wholes a, unsigned b) { return (wholes)vmull_n_u32(vmovn_u64((uint64x2_t)a), b); }

// NEON has no masked loads or stores.
INLINE lanes load_some(lanes others, const real *from, int begin, int end)
{
    for (int lane = begin; lane < end; lane++)
        others[lane] = from[lane];
    return others;
}

INLINE void store_some(real *to, lanes value, int begin, int end)
{
    for (int lane = begin; lane < end; lane++)
        to[lane] = value[lane];
}

#include "records.h"
#include "method.h"
#include "loops.h"
