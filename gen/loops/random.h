// ---- Random numbers ----
//
// They are a function of the seed, the step and the place. So they depend neither on threads nor on
// ranks, and a checkpoint needs no generator's state.

#include "grid.h"

// Each word is the low half of a 64-bit lane. The high half is ignored.
#define DEFINE_PHILOX(name, Word, multiply, rounds) \
    INLINE void name(const World *w, u64 step, int stream, unsigned detail, Word first, \
                     Word second, Word *words) \
    { \
        const Word zero = {0}; \
        u64 keys[2] = {(u64)w->seed, (u64)w->seed >> 32}; \
        words[0] = first, words[1] = second, words[2] = zero + step; \
        words[3] = zero + (step >> 32 << 16 | stream >> 2 << 12 | detail << 2 | (stream & 3)); \
        UNROLL EACH(round, rounds) \
        { \
            const Word a = multiply(words[0], PHILOX_FACTOR_0), \
                       b = multiply(words[2], PHILOX_FACTOR_1); \
            words[0] = (words[1] ^ keys[0]) ^ b >> 32, words[1] = b; \
            words[2] = (words[3] ^ keys[1]) ^ a >> 32, words[3] = a; \
            keys[0] += PHILOX_BUMP_0, keys[1] += PHILOX_BUMP_1; \
        } \
    }

INLINE u64 multiply_word(u64 word, unsigned factor) { return (u64)(unsigned)word * factor; }

DEFINE_PHILOX(philox, u64, multiply_word, PHILOX_ROUNDS)
DEFINE_PHILOX(philox_of_lanes, wholes, multiply_words, LEAST_PHILOX_ROUNDS)

// Four numbers between 0 and 1.
APART void draw_four(const World *w, int stream, unsigned detail, i64 first, i64 second,
                     double *draws)
{
    u64 words[4];
    philox(w, (u64)w->status->step, stream, detail, (u64)first, (u64)second, words);
    EACH(k, 4) draws[k] = ((unsigned)words[k] + 0.5) / 4294967296.0;
}
