// Functions of `lanes`, to their last few bits. They are for normal numbers and results alone.
#if SINGLE
VECTOR(lane_bits, int, LANES);
#else
VECTOR(lane_bits, i64, LANES);
#endif

#define FRACTION_BITS (SINGLE ? 23 : 52)
#define LOG_OF_TWO ((real)0.6931471805599453)
// Adding this rounds to a whole number, which is then in the last bits.
#define ROUNDER ((real)(SINGLE ? 3 << 22 : 3ll << 51) - (lanes){0})

INLINE lanes multiply_add(lanes a, lanes b, lanes c);

INLINE lanes lanes_positive(lanes value) { return (lanes)((lane_bits)value & (value > 0)); }

// A power of two, times Taylor's series of what is left.
INLINE lanes lanes_exp(lanes value)
{
    const lanes rounded = FUSED(value, 1 / LOG_OF_TWO, ROUNDER);
    const lanes rest = FUSED(rounded - ROUNDER, -LOG_OF_TWO, value);
    const int terms = SINGLE ? 7 : 12;
    double factor = SINGLE ? 1.0 / 5040 : 1.0 / 479001600;
    lanes sum = (real)factor - (lanes){0};
    UNROLL for (int n = terms; n > 0; n--) sum = FUSED(sum, rest, (real)(factor *= n));
    return (lanes)((lane_bits)sum + ((lane_bits)rounded << FRACTION_BITS));
}

// A power of two, and 2 artanh s for what is left, which is (1 + s) / (1 - s).
INLINE lanes lanes_log(lanes value)
{
    const lanes least = (real)0.7071067811865476 - (lanes){0};
    const lane_bits power = ((lane_bits)value - (lane_bits)least) >> FRACTION_BITS;
    const lanes rest = (lanes)((lane_bits)value - (power << FRACTION_BITS));
    const lanes s = (rest - 1) / (rest + 1), square = s * s;
    lanes sum = {0};
    UNROLL for (int n = SINGLE ? 9 : 19; n > 0; n -= 2) sum = FUSED(sum, square, (real)(2.0 / n));
    return FUSED((lanes)(power + (lane_bits)ROUNDER) - ROUNDER, LOG_OF_TWO, s * sum);
}
