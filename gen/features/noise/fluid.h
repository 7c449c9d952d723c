// ---- The noise of the fluid ----

#include "random.h"

KERNEL(size_noise)
{
    Status *status = w->status;
    noise_sizes(status->temperature, status->even_rate, status->odd_rate, status->noise);
}

// The bits for each of a vector's nodes, from x on.
INLINE void draw_for_nodes(const World *w, u64 step, i64 x, int y, int z, wholes *words)
{
    const int calls = LANES / WIDE;
    const wholes zero = {0};
    wholes odd_lanes[4];
    const wholes places = lane_numbers(calls) + (u64)x, row = zero + (u64)(y | z << 16);
    philox_of_lanes(w, step, FLUID_NOISE, 0, places, row, words);
    if (calls == 2) {
        philox_of_lanes(w, step, FLUID_NOISE, 0, places + 1, row, odd_lanes);
        UNROLL EACH(k, 4) words[k] = (words[k] & 0xffffffffull) | odd_lanes[k] << 32;
    }
}

// Those bits hold Q small odd numbers.
INLINE lanes nth_draw(const wholes *words, int i)
{
    const int per_word = 31 / DRAW_BITS;
    return odd_number(words[i / per_word], DRAW_BITS * (i % per_word), DRAW_BITS);
}

HOOK(THERMAL, before_span) { UNROLL EACH(k, 2) sizes[k] = (real)w->status->noise[k]; }

HOOK(THERMAL, before_collision)
{
    lanes draws[Q];
    draw_for_nodes(by->w, by->step, x, by->span.y, by->span.z, gain->words);
    UNROLL EACH(i, Q) draws[i] = nth_draw(gain->words, i);
    start_noise(draws, by->sizes, by->even_rate, gain->source, &gain->isotropic, &gain->rest);
}

HOOK(THERMAL, after_pair)
{
    const lanes draws[2] = {nth_draw(gain->words, i), nth_draw(gain->words, i + 1)};
    shake_pair(after, draws, by->sizes, (real)sqrt(WEIGHT[i]), after);
}

// A node between two surfaces keeps its momentum across them for long, so it must not start cold.
// Its lower pressure would draw them together.
HOOK(THERMAL, at_refill)
{
    const i64 y = into_box(w, 1, surface->cell[1] + at.y),
              z = into_box(w, 2, surface->cell[2] + at.z);
    double draws[4];
    draw_four(w, REFILL_NOISE, 0, into_box(w, 0, surface->cell[0] + at.x), y | z << 16, draws);
    random_velocity(w->status->temperature, draws, velocity);
}

HOOK(THERMAL, at_bundle)
{
    double pressure;
    thermal_pressure(w->status->temperature, QUADRATIC_FORM[i], &pressure);
    EACH(k, 3) flow[k] -= pressure * shape[k];
}
