// Written by `squirm generate`. Change its sources instead of this file.
#ifndef SQUIRM_METHOD_H
#define SQUIRM_METHOD_H

#include "records.h"

// TRT, rates [even_rate, odd_rate], Buick force, incompressible, discrete equilibrium of order 2
#define IN_PAIRS 1

// From gen/physics/collision.py
INLINE void relaxation_rates(
    const double viscosity,
    const double magic,
    double *even_rate,
    double *odd_rate,
    double *odd_time)
{
    const double shared_0 = 0.3333333333333333 * magic * (1.0 / viscosity);
    *even_rate = 1.0 / (0.5 + 3.0 * viscosity);
    *odd_rate = 1.0 / (0.5 + shared_0);
    *odd_time = shared_0;
}

// From gen/physics/collision.py
#if !LOCAL_RATES
#if SINGLE
INLINE void start_collision(
    const lanes *f,
    const float even_rate,
    const float odd_rate,
    const float *force,
    lanes *u,
    lanes *source,
    lanes *isotropic,
    lanes *rest)
{
    const lanes total_1 = f[1] + f[2];
    const lanes total_3 = f[3] + f[4];
    const lanes total_5 = f[5] + f[6];
    const lanes total_7 = f[7] + f[8];
    const lanes total_9 = f[10] + f[9];
    const lanes total_11 = f[11] + f[12];
    const lanes total_13 = f[13] + f[14];
    const lanes total_15 = f[15] + f[16];
    const lanes total_17 = f[17] + f[18];
    const lanes difference_1 = f[1] - f[2];
    const lanes difference_3 = f[3] - f[4];
    const lanes difference_5 = f[5] - f[6];
    const lanes difference_7 = f[7] - f[8];
    const lanes difference_9 = f[9] - f[10];
    const lanes difference_11 = f[11] - f[12];
    const lanes difference_13 = f[13] - f[14];
    const lanes difference_15 = f[15] - f[16];
    const lanes difference_17 = f[17] - f[18];
    const lanes j_0a = difference_11 + difference_5;
    const lanes j_0bb = difference_15 + difference_17;
    const lanes j_0b = difference_13 + j_0bb;
    const lanes j_0 = j_0a + j_0b;
    const lanes j_1a = difference_3 + difference_7;
    const lanes j_1bb = difference_17 - difference_11;
    const lanes j_1b = difference_9 + j_1bb;
    const lanes j_1 = j_1a + j_1b;
    const lanes j_2a = difference_1 - difference_7;
    const lanes j_2bb = difference_15 - difference_13;
    const lanes j_2b = difference_9 + j_2bb;
    const lanes j_2 = j_2a + j_2b;
    const lanes excessaa = f[0] + total_1;
    const lanes excessabb = total_5 + total_7;
    const lanes excessab = excessabb + total_3;
    const lanes excessa = excessaa + excessab;
    const lanes excessba = total_11 + total_9;
    const lanes excessbbb = total_15 + total_17;
    const lanes excessbb = excessbbb + total_13;
    const lanes excessb = excessba + excessbb;
    const lanes excess = excessa + excessb;
    const lanes velocity_0 = j_0 + 0.5f * force[0];
    const lanes velocity_1 = j_1 + 0.5f * force[1];
    const lanes velocity_2 = j_2 + 0.5f * force[2];
    const lanes isotropic_part = FUSED(-1.5f, velocity_2 * velocity_2, FUSED(-1.5f, velocity_1 * velocity_1, FUSED(-1.5f, velocity_0 * velocity_0, excess)));
    const float pull = 0.0833333358168602f * odd_rate;
    const float push_0 = 0.0833333358168602f * force[0] * (1.0f + -0.5f * odd_rate);
    const float push_1 = 0.0833333358168602f * force[1] * (1.0f + -0.5f * odd_rate);
    const float push_2 = 0.0833333358168602f * force[2] * (1.0f + -0.5f * odd_rate);
    const float even_kept = 0.5f + -0.5f * even_rate;
    const float gain = 0.3333333432674408f * even_rate;
    const lanes level = gain * isotropic_part;
    u[0] = velocity_0;
    u[1] = velocity_1;
    u[2] = velocity_2;
    source[0] = FUSED(pull, velocity_0, push_0);
    source[1] = FUSED(pull, velocity_1, push_1);
    source[2] = FUSED(pull, velocity_2, push_2);
    *isotropic = isotropic_part;
    *rest = FUSED(2.0f, even_kept * f[0], level);
}
#else
INLINE void start_collision(
    const lanes *f,
    const double even_rate,
    const double odd_rate,
    const double *force,
    lanes *u,
    lanes *source,
    lanes *isotropic,
    lanes *rest)
{
    const lanes total_1 = f[1] + f[2];
    const lanes total_3 = f[3] + f[4];
    const lanes total_5 = f[5] + f[6];
    const lanes total_7 = f[7] + f[8];
    const lanes total_9 = f[10] + f[9];
    const lanes total_11 = f[11] + f[12];
    const lanes total_13 = f[13] + f[14];
    const lanes total_15 = f[15] + f[16];
    const lanes total_17 = f[17] + f[18];
    const lanes difference_1 = f[1] - f[2];
    const lanes difference_3 = f[3] - f[4];
    const lanes difference_5 = f[5] - f[6];
    const lanes difference_7 = f[7] - f[8];
    const lanes difference_9 = f[9] - f[10];
    const lanes difference_11 = f[11] - f[12];
    const lanes difference_13 = f[13] - f[14];
    const lanes difference_15 = f[15] - f[16];
    const lanes difference_17 = f[17] - f[18];
    const lanes j_0a = difference_11 + difference_5;
    const lanes j_0bb = difference_15 + difference_17;
    const lanes j_0b = difference_13 + j_0bb;
    const lanes j_0 = j_0a + j_0b;
    const lanes j_1a = difference_3 + difference_7;
    const lanes j_1bb = difference_17 - difference_11;
    const lanes j_1b = difference_9 + j_1bb;
    const lanes j_1 = j_1a + j_1b;
    const lanes j_2a = difference_1 - difference_7;
    const lanes j_2bb = difference_15 - difference_13;
    const lanes j_2b = difference_9 + j_2bb;
    const lanes j_2 = j_2a + j_2b;
    const lanes excessaa = f[0] + total_1;
    const lanes excessabb = total_5 + total_7;
    const lanes excessab = excessabb + total_3;
    const lanes excessa = excessaa + excessab;
    const lanes excessba = total_11 + total_9;
    const lanes excessbbb = total_15 + total_17;
    const lanes excessbb = excessbbb + total_13;
    const lanes excessb = excessba + excessbb;
    const lanes excess = excessa + excessb;
    const lanes velocity_0 = j_0 + 0.5 * force[0];
    const lanes velocity_1 = j_1 + 0.5 * force[1];
    const lanes velocity_2 = j_2 + 0.5 * force[2];
    const lanes isotropic_part = FUSED(-1.5, velocity_2 * velocity_2, FUSED(-1.5, velocity_1 * velocity_1, FUSED(-1.5, velocity_0 * velocity_0, excess)));
    const double pull = 0.08333333333333333 * odd_rate;
    const double push_0 = 0.08333333333333333 * force[0] * (1.0 + -0.5 * odd_rate);
    const double push_1 = 0.08333333333333333 * force[1] * (1.0 + -0.5 * odd_rate);
    const double push_2 = 0.08333333333333333 * force[2] * (1.0 + -0.5 * odd_rate);
    const double even_kept = 0.5 + -0.5 * even_rate;
    const double gain = 0.3333333333333333 * even_rate;
    const lanes level = gain * isotropic_part;
    u[0] = velocity_0;
    u[1] = velocity_1;
    u[2] = velocity_2;
    source[0] = FUSED(pull, velocity_0, push_0);
    source[1] = FUSED(pull, velocity_1, push_1);
    source[2] = FUSED(pull, velocity_2, push_2);
    *isotropic = isotropic_part;
    *rest = FUSED(2.0, even_kept * f[0], level);
}
#endif
#endif

// From gen/physics/collision.py
#if LOCAL_RATES
#if SINGLE
INLINE void start_collision(
    const lanes *f,
    const lanes even_rate,
    const lanes odd_rate,
    const float *force,
    lanes *u,
    lanes *source,
    lanes *isotropic,
    lanes *rest)
{
    const lanes total_1 = f[1] + f[2];
    const lanes total_3 = f[3] + f[4];
    const lanes total_5 = f[5] + f[6];
    const lanes total_7 = f[7] + f[8];
    const lanes total_9 = f[10] + f[9];
    const lanes total_11 = f[11] + f[12];
    const lanes total_13 = f[13] + f[14];
    const lanes total_15 = f[15] + f[16];
    const lanes total_17 = f[17] + f[18];
    const lanes difference_1 = f[1] - f[2];
    const lanes difference_3 = f[3] - f[4];
    const lanes difference_5 = f[5] - f[6];
    const lanes difference_7 = f[7] - f[8];
    const lanes difference_9 = f[9] - f[10];
    const lanes difference_11 = f[11] - f[12];
    const lanes difference_13 = f[13] - f[14];
    const lanes difference_15 = f[15] - f[16];
    const lanes difference_17 = f[17] - f[18];
    const lanes j_0a = difference_11 + difference_5;
    const lanes j_0bb = difference_15 + difference_17;
    const lanes j_0b = difference_13 + j_0bb;
    const lanes j_0 = j_0a + j_0b;
    const lanes j_1a = difference_3 + difference_7;
    const lanes j_1bb = difference_17 - difference_11;
    const lanes j_1b = difference_9 + j_1bb;
    const lanes j_1 = j_1a + j_1b;
    const lanes j_2a = difference_1 - difference_7;
    const lanes j_2bb = difference_15 - difference_13;
    const lanes j_2b = difference_9 + j_2bb;
    const lanes j_2 = j_2a + j_2b;
    const lanes excessaa = f[0] + total_1;
    const lanes excessabb = total_5 + total_7;
    const lanes excessab = excessabb + total_3;
    const lanes excessa = excessaa + excessab;
    const lanes excessba = total_11 + total_9;
    const lanes excessbbb = total_15 + total_17;
    const lanes excessbb = excessbbb + total_13;
    const lanes excessb = excessba + excessbb;
    const lanes excess = excessa + excessb;
    const lanes velocity_0 = j_0 + 0.5f * force[0];
    const lanes velocity_1 = j_1 + 0.5f * force[1];
    const lanes velocity_2 = j_2 + 0.5f * force[2];
    const lanes isotropic_part = FUSED(-1.5f, velocity_2 * velocity_2, FUSED(-1.5f, velocity_1 * velocity_1, FUSED(-1.5f, velocity_0 * velocity_0, excess)));
    const lanes pull = 0.0833333358168602f * odd_rate;
    const lanes push_0 = 0.0833333358168602f * force[0] * (1.0f + -0.5f * odd_rate);
    const lanes push_1 = 0.0833333358168602f * force[1] * (1.0f + -0.5f * odd_rate);
    const lanes push_2 = 0.0833333358168602f * force[2] * (1.0f + -0.5f * odd_rate);
    const lanes even_kept = FUSED(-0.5f, even_rate, 0.5f);
    const lanes gain = 0.3333333432674408f * even_rate;
    const lanes level = gain * isotropic_part;
    u[0] = velocity_0;
    u[1] = velocity_1;
    u[2] = velocity_2;
    source[0] = FUSED(pull, velocity_0, push_0);
    source[1] = FUSED(pull, velocity_1, push_1);
    source[2] = FUSED(pull, velocity_2, push_2);
    *isotropic = isotropic_part;
    *rest = FUSED(2.0f, even_kept * f[0], level);
}
#else
INLINE void start_collision(
    const lanes *f,
    const lanes even_rate,
    const lanes odd_rate,
    const double *force,
    lanes *u,
    lanes *source,
    lanes *isotropic,
    lanes *rest)
{
    const lanes total_1 = f[1] + f[2];
    const lanes total_3 = f[3] + f[4];
    const lanes total_5 = f[5] + f[6];
    const lanes total_7 = f[7] + f[8];
    const lanes total_9 = f[10] + f[9];
    const lanes total_11 = f[11] + f[12];
    const lanes total_13 = f[13] + f[14];
    const lanes total_15 = f[15] + f[16];
    const lanes total_17 = f[17] + f[18];
    const lanes difference_1 = f[1] - f[2];
    const lanes difference_3 = f[3] - f[4];
    const lanes difference_5 = f[5] - f[6];
    const lanes difference_7 = f[7] - f[8];
    const lanes difference_9 = f[9] - f[10];
    const lanes difference_11 = f[11] - f[12];
    const lanes difference_13 = f[13] - f[14];
    const lanes difference_15 = f[15] - f[16];
    const lanes difference_17 = f[17] - f[18];
    const lanes j_0a = difference_11 + difference_5;
    const lanes j_0bb = difference_15 + difference_17;
    const lanes j_0b = difference_13 + j_0bb;
    const lanes j_0 = j_0a + j_0b;
    const lanes j_1a = difference_3 + difference_7;
    const lanes j_1bb = difference_17 - difference_11;
    const lanes j_1b = difference_9 + j_1bb;
    const lanes j_1 = j_1a + j_1b;
    const lanes j_2a = difference_1 - difference_7;
    const lanes j_2bb = difference_15 - difference_13;
    const lanes j_2b = difference_9 + j_2bb;
    const lanes j_2 = j_2a + j_2b;
    const lanes excessaa = f[0] + total_1;
    const lanes excessabb = total_5 + total_7;
    const lanes excessab = excessabb + total_3;
    const lanes excessa = excessaa + excessab;
    const lanes excessba = total_11 + total_9;
    const lanes excessbbb = total_15 + total_17;
    const lanes excessbb = excessbbb + total_13;
    const lanes excessb = excessba + excessbb;
    const lanes excess = excessa + excessb;
    const lanes velocity_0 = j_0 + 0.5 * force[0];
    const lanes velocity_1 = j_1 + 0.5 * force[1];
    const lanes velocity_2 = j_2 + 0.5 * force[2];
    const lanes isotropic_part = FUSED(-1.5, velocity_2 * velocity_2, FUSED(-1.5, velocity_1 * velocity_1, FUSED(-1.5, velocity_0 * velocity_0, excess)));
    const lanes pull = 0.08333333333333333 * odd_rate;
    const lanes push_0 = 0.08333333333333333 * force[0] * (1.0 + -0.5 * odd_rate);
    const lanes push_1 = 0.08333333333333333 * force[1] * (1.0 + -0.5 * odd_rate);
    const lanes push_2 = 0.08333333333333333 * force[2] * (1.0 + -0.5 * odd_rate);
    const lanes even_kept = FUSED(-0.5, even_rate, 0.5);
    const lanes gain = 0.3333333333333333 * even_rate;
    const lanes level = gain * isotropic_part;
    u[0] = velocity_0;
    u[1] = velocity_1;
    u[2] = velocity_2;
    source[0] = FUSED(pull, velocity_0, push_0);
    source[1] = FUSED(pull, velocity_1, push_1);
    source[2] = FUSED(pull, velocity_2, push_2);
    *isotropic = isotropic_part;
    *rest = FUSED(2.0, even_kept * f[0], level);
}
#endif
#endif

// From gen/physics/collision.py
#if !LOCAL_RATES
#if SINGLE
INLINE void collide_pair(
    const lanes *f,
    const lanes u_along,
    const lanes source_along,
    const lanes isotropic,
    const float weight,
    const float even_rate,
    const float odd_rate,
    lanes *after)
{
    const lanes total = f[0] + f[1];
    const lanes difference = f[0] - f[1];
    const float even_kept = 0.5f + -0.5f * even_rate;
    const float gain = even_rate * weight;
    const lanes level = gain * isotropic;
    const lanes relaxed = FUSED(even_kept, total, level);
    const float bend = 4.5f * even_rate * weight;
    const lanes even = FUSED(bend, u_along * u_along, relaxed);
    const float share = 36.0f * weight;
    const lanes driven = share * source_along;
    const float odd_kept = 0.5f + -0.5f * odd_rate;
    const lanes odd = FUSED(difference, odd_kept, driven);
    after[0] = even + odd;
    after[1] = even - odd;
}
#else
INLINE void collide_pair(
    const lanes *f,
    const lanes u_along,
    const lanes source_along,
    const lanes isotropic,
    const double weight,
    const double even_rate,
    const double odd_rate,
    lanes *after)
{
    const lanes total = f[0] + f[1];
    const lanes difference = f[0] - f[1];
    const double even_kept = 0.5 + -0.5 * even_rate;
    const double gain = even_rate * weight;
    const lanes level = gain * isotropic;
    const lanes relaxed = FUSED(even_kept, total, level);
    const double bend = 4.5 * even_rate * weight;
    const lanes even = FUSED(bend, u_along * u_along, relaxed);
    const double share = 36.0 * weight;
    const lanes driven = share * source_along;
    const double odd_kept = 0.5 + -0.5 * odd_rate;
    const lanes odd = FUSED(difference, odd_kept, driven);
    after[0] = even + odd;
    after[1] = even - odd;
}
#endif
#endif

// From gen/physics/collision.py
#if LOCAL_RATES
#if SINGLE
INLINE void collide_pair(
    const lanes *f,
    const lanes u_along,
    const lanes source_along,
    const lanes isotropic,
    const float weight,
    const lanes even_rate,
    const lanes odd_rate,
    lanes *after)
{
    const lanes total = f[0] + f[1];
    const lanes difference = f[0] - f[1];
    const lanes even_kept = FUSED(-0.5f, even_rate, 0.5f);
    const lanes gain = even_rate * weight;
    const lanes level = gain * isotropic;
    const lanes relaxed = FUSED(even_kept, total, level);
    const lanes bend = 4.5f * even_rate * weight;
    const lanes even = FUSED(bend, u_along * u_along, relaxed);
    const float share = 36.0f * weight;
    const lanes driven = share * source_along;
    const lanes odd_kept = FUSED(-0.5f, odd_rate, 0.5f);
    const lanes odd = FUSED(difference, odd_kept, driven);
    after[0] = even + odd;
    after[1] = even - odd;
}
#else
INLINE void collide_pair(
    const lanes *f,
    const lanes u_along,
    const lanes source_along,
    const lanes isotropic,
    const double weight,
    const lanes even_rate,
    const lanes odd_rate,
    lanes *after)
{
    const lanes total = f[0] + f[1];
    const lanes difference = f[0] - f[1];
    const lanes even_kept = FUSED(-0.5, even_rate, 0.5);
    const lanes gain = even_rate * weight;
    const lanes level = gain * isotropic;
    const lanes relaxed = FUSED(even_kept, total, level);
    const lanes bend = 4.5 * even_rate * weight;
    const lanes even = FUSED(bend, u_along * u_along, relaxed);
    const double share = 36.0 * weight;
    const lanes driven = share * source_along;
    const lanes odd_kept = FUSED(-0.5, odd_rate, 0.5);
    const lanes odd = FUSED(difference, odd_kept, driven);
    after[0] = even + odd;
    after[1] = even - odd;
}
#endif
#endif

// From gen/physics/contact.py
INLINE void wca(
    const double gap,
    const double length,
    const double scale,
    double *force,
    double *stiffness)
{
    const double shared_0 = pow(length, 12.0);
    const double shared_1 = length * length * (length * length) * (length * length);
    const double shared_2 = 4.0 * scale;
    *force = -1.0 * shared_2 * (-12.0 * shared_0 * pow(gap, -13.0) + 6.0 * shared_1 * (1.0 / (gap * gap * (gap * gap) * (gap * gap * gap))));
    *stiffness = shared_2 * (-42.0 * shared_1 * (1.0 / (gap * gap * (gap * gap) * (gap * gap * (gap * gap)))) + 156.0 * shared_0 * pow(gap, -14.0));
}

// From gen/physics/contact.py
INLINE void barrier(
    const double gap,
    const double length,
    const double scale,
    double *force,
    double *stiffness)
{
    *force = scale * (-1.0 + length * (1.0 / gap));
    *stiffness = length * scale * (1.0 / (gap * gap));
}

// From gen/physics/contact.py
INLINE void brake(
    const double gap,
    const double approach,
    const double mass,
    double *damping)
{
    *damping = mass * fmax(0.0, -1.0 + 4.0 * approach * (1.0 / gap));
}

// From gen/physics/contact.py
INLINE void push_after(
    const double force,
    const double stiffness,
    const double approach,
    double *push)
{
    *push = force + approach * stiffness;
}

// From gen/physics/contact.py
INLINE void midpoint_repulsion(
    const double force,
    const double stiffness,
    const double damping,
    const double old,
    double *at_rest,
    double *slope)
{
    const double shared_0 = 0.5 * stiffness;
    *at_rest = force - damping * old - old * shared_0;
    *slope = shared_0 + 2.0 * damping;
}

// From gen/physics/convex_film.py
INLINE void film_factors(
    const double *k,
    double *factors)
{
    factors[0] = 2.0 * sqrt(k[0] * k[1]) * (1.0 / (k[0] + k[1]));
    factors[1] = 5.0 * (1.0 / k[0]) * (1.0 / (2.0 * k[1] + 3.0 * k[0]));
    factors[2] = 5.0 * (1.0 / k[1]) * (1.0 / (2.0 * k[0] + 3.0 * k[1]));
}

// From gen/physics/convex_film.py
INLINE void film_rows(
    const double *n,
    const double *tangents,
    const double *arms,
    const double *bends,
    const double *slips,
    double *own_rows,
    double *other_rows,
    double *own_slipping,
    double *slipping)
{
    const double shared_0 = bends[0] * tangents[0] + bends[1] * tangents[3];
    const double shared_1 = bends[0] + bends[3];
    const double shared_2 = bends[1] + bends[4];
    const double shared_3 = -0.5 * shared_1 * tangents[0] + -0.5 * shared_2 * tangents[3];
    const double shared_4 = bends[0] * tangents[1] + bends[1] * tangents[4];
    const double shared_5 = -0.5 * shared_1 * tangents[1] + -0.5 * shared_2 * tangents[4];
    const double shared_6 = bends[0] * tangents[2] + bends[1] * tangents[5];
    const double shared_7 = -0.5 * shared_1 * tangents[2] + -0.5 * shared_2 * tangents[5];
    const double shared_8 = n[2] * tangents[1];
    const double shared_9 = n[1] * tangents[2];
    const double shared_10 = shared_1 * tangents[2] + shared_2 * tangents[5];
    const double shared_11 = shared_1 * tangents[1] + shared_2 * tangents[4];
    const double shared_12 = 0.5 * arms[2];
    const double shared_13 = n[2] * tangents[0];
    const double shared_14 = n[0] * tangents[2];
    const double shared_15 = 0.5 * shared_10;
    const double shared_16 = shared_1 * tangents[0] + shared_2 * tangents[3];
    const double shared_17 = n[1] * tangents[0];
    const double shared_18 = n[0] * tangents[1];
    const double shared_19 = 0.5 * arms[1];
    const double shared_20 = bends[1] * tangents[0] + bends[2] * tangents[3];
    const double shared_21 = bends[2] + bends[5];
    const double shared_22 = -0.5 * shared_2 * tangents[0] + -0.5 * shared_21 * tangents[3];
    const double shared_23 = bends[1] * tangents[1] + bends[2] * tangents[4];
    const double shared_24 = -0.5 * shared_2 * tangents[1] + -0.5 * shared_21 * tangents[4];
    const double shared_25 = bends[1] * tangents[2] + bends[2] * tangents[5];
    const double shared_26 = -0.5 * shared_2 * tangents[2] + -0.5 * shared_21 * tangents[5];
    const double shared_27 = n[2] * tangents[4];
    const double shared_28 = n[1] * tangents[5];
    const double shared_29 = shared_2 * tangents[2] + shared_21 * tangents[5];
    const double shared_30 = shared_2 * tangents[1] + shared_21 * tangents[4];
    const double shared_31 = n[2] * tangents[3];
    const double shared_32 = n[0] * tangents[5];
    const double shared_33 = shared_2 * tangents[0] + shared_21 * tangents[3];
    const double shared_34 = n[1] * tangents[3];
    const double shared_35 = n[0] * tangents[4];
    const double shared_36 = bends[3] * tangents[0] + bends[4] * tangents[3];
    const double shared_37 = bends[3] * tangents[1] + bends[4] * tangents[4];
    const double shared_38 = bends[3] * tangents[2] + bends[4] * tangents[5];
    const double shared_39 = 0.5 * arms[5];
    const double shared_40 = 0.5 * arms[4];
    const double shared_41 = bends[4] * tangents[0] + bends[5] * tangents[3];
    const double shared_42 = bends[4] * tangents[1] + bends[5] * tangents[4];
    const double shared_43 = bends[4] * tangents[2] + bends[5] * tangents[5];
    const double shared_44 = 0.5 * slips[6];
    const double shared_45 = 0.5 * slips[7];
    const double shared_46 = 0.5 * shared_29;
    const double shared_47 = slips[0] - slips[3];
    const double shared_48 = slips[1] - slips[4];
    const double shared_49 = slips[2] - slips[5];
    const double shared_50 = 0.5 * slips[10] + 0.5 * slips[7];
    const double shared_51 = slips[11] + slips[8];
    const double shared_52 = 0.5 * slips[6] + 0.5 * slips[9];
    own_rows[0] = n[0];
    own_rows[1] = n[1];
    own_rows[2] = n[2];
    own_rows[3] = arms[1] * n[2] - arms[2] * n[1];
    own_rows[4] = arms[2] * n[0] - arms[0] * n[2];
    own_rows[5] = arms[0] * n[1] - arms[1] * n[0];
    own_rows[6] = tangents[0];
    own_rows[7] = tangents[1];
    own_rows[8] = tangents[2];
    own_rows[9] = arms[1] * tangents[2] - arms[2] * tangents[1];
    own_rows[10] = arms[2] * tangents[0] - arms[0] * tangents[2];
    own_rows[11] = arms[0] * tangents[1] - arms[1] * tangents[0];
    own_rows[12] = tangents[3];
    own_rows[13] = tangents[4];
    own_rows[14] = tangents[5];
    own_rows[15] = arms[1] * tangents[5] - arms[2] * tangents[4];
    own_rows[16] = arms[2] * tangents[3] - arms[0] * tangents[5];
    own_rows[17] = arms[0] * tangents[4] - arms[1] * tangents[3];
    own_rows[18] = -1.0 * shared_0 - shared_3;
    own_rows[19] = -1.0 * shared_4 - shared_5;
    own_rows[20] = -1.0 * shared_6 - shared_7;
    own_rows[21] = shared_9 - shared_8 + arms[2] * shared_4 - arms[1] * shared_6 - shared_11 * shared_12 + 0.5 * arms[1] * shared_10;
    own_rows[22] = shared_13 - shared_14 + arms[0] * shared_6 + shared_12 * shared_16 - arms[0] * shared_15 - arms[2] * shared_0;
    own_rows[23] = shared_18 - shared_17 + arms[1] * shared_0 - arms[0] * shared_4 - shared_16 * shared_19 + 0.5 * arms[0] * shared_11;
    own_rows[24] = -1.0 * shared_20 - shared_22;
    own_rows[25] = -1.0 * shared_23 - shared_24;
    own_rows[26] = -1.0 * shared_25 - shared_26;
    own_rows[27] = shared_28 - shared_27 + arms[2] * shared_23 - arms[1] * shared_25 - shared_12 * shared_30 + 0.5 * arms[1] * shared_29;
    own_rows[28] = shared_31 - shared_32 + arms[0] * shared_25 + shared_12 * shared_33 - arms[2] * shared_20 + -0.5 * arms[0] * shared_29;
    own_rows[29] = shared_35 - shared_34 + arms[1] * shared_20 - arms[0] * shared_23 - shared_19 * shared_33 + 0.5 * arms[0] * shared_30;
    other_rows[0] = -1.0 * n[0];
    other_rows[1] = -1.0 * n[1];
    other_rows[2] = -1.0 * n[2];
    other_rows[3] = arms[5] * n[1] - arms[4] * n[2];
    other_rows[4] = arms[3] * n[2] - arms[5] * n[0];
    other_rows[5] = arms[4] * n[0] - arms[3] * n[1];
    other_rows[6] = -1.0 * tangents[0];
    other_rows[7] = -1.0 * tangents[1];
    other_rows[8] = -1.0 * tangents[2];
    other_rows[9] = arms[5] * tangents[1] - arms[4] * tangents[2];
    other_rows[10] = arms[3] * tangents[2] - arms[5] * tangents[0];
    other_rows[11] = arms[4] * tangents[0] - arms[3] * tangents[1];
    other_rows[12] = -1.0 * tangents[3];
    other_rows[13] = -1.0 * tangents[4];
    other_rows[14] = -1.0 * tangents[5];
    other_rows[15] = arms[5] * tangents[4] - arms[4] * tangents[5];
    other_rows[16] = arms[3] * tangents[5] - arms[5] * tangents[3];
    other_rows[17] = arms[4] * tangents[3] - arms[3] * tangents[4];
    other_rows[18] = -1.0 * shared_3 - shared_36;
    other_rows[19] = -1.0 * shared_37 - shared_5;
    other_rows[20] = -1.0 * shared_38 - shared_7;
    other_rows[21] = shared_8 - shared_9 + arms[5] * shared_37 - arms[4] * shared_38 - shared_11 * shared_39 + 0.5 * arms[4] * shared_10;
    other_rows[22] = shared_14 - shared_13 + arms[3] * shared_38 + shared_16 * shared_39 - arms[3] * shared_15 - arms[5] * shared_36;
    other_rows[23] = shared_17 - shared_18 + arms[4] * shared_36 - arms[3] * shared_37 - shared_16 * shared_40 + 0.5 * arms[3] * shared_11;
    other_rows[24] = -1.0 * shared_22 - shared_41;
    other_rows[25] = -1.0 * shared_24 - shared_42;
    other_rows[26] = -1.0 * shared_26 - shared_43;
    other_rows[27] = shared_27 - shared_28 + arms[5] * shared_42 - arms[4] * shared_43 - shared_30 * shared_39 + 0.5 * arms[4] * shared_29;
    other_rows[28] = shared_32 - shared_31 + arms[3] * shared_43 + shared_33 * shared_39 - arms[5] * shared_41 + -0.5 * arms[3] * shared_29;
    other_rows[29] = shared_34 - shared_35 + arms[4] * shared_41 - arms[3] * shared_42 - shared_33 * shared_40 + 0.5 * arms[3] * shared_30;
    own_slipping[0] = 0.0;
    own_slipping[1] = slips[0] * tangents[0] + slips[1] * tangents[1] + slips[2] * tangents[2];
    own_slipping[2] = slips[0] * tangents[3] + slips[1] * tangents[4] + slips[2] * tangents[5];
    own_slipping[3] = shared_11 * shared_45 + shared_15 * slips[8] + shared_16 * shared_44;
    own_slipping[4] = shared_30 * shared_45 + shared_33 * shared_44 + shared_46 * slips[8];
    slipping[0] = 0.0;
    slipping[1] = shared_47 * tangents[0] + shared_48 * tangents[1] + shared_49 * tangents[2];
    slipping[2] = shared_47 * tangents[3] + shared_48 * tangents[4] + shared_49 * tangents[5];
    slipping[3] = shared_11 * shared_50 + shared_15 * shared_51 + shared_16 * shared_52;
    slipping[4] = shared_30 * shared_50 + shared_33 * shared_52 + shared_46 * shared_51;
}

// From gen/physics/convex_film.py
INLINE void convex_load(
    const double *own_rows,
    const double *other_rows,
    const double *resistance,
    const double *slipping,
    const double *own_slipping,
    const double *own,
    const double *other,
    double *load,
    double *approach,
    double *power)
{
    const double motion_0 = slipping[0] + other[0] * other_rows[0] + other[1] * other_rows[1] + other[2] * other_rows[2] + other[3] * other_rows[3] + other[4] * other_rows[4] + other[5] * other_rows[5] + own[0] * own_rows[0] + own[1] * own_rows[1] + own[2] * own_rows[2] + own[3] * own_rows[3] + own[4] * own_rows[4] + own[5] * own_rows[5];
    const double motion_1 = slipping[1] + other[0] * other_rows[6] + other[1] * other_rows[7] + other[2] * other_rows[8] + other[3] * other_rows[9] + other[4] * other_rows[10] + other[5] * other_rows[11] + own[0] * own_rows[6] + own[1] * own_rows[7] + own[2] * own_rows[8] + own[3] * own_rows[9] + own[4] * own_rows[10] + own[5] * own_rows[11];
    const double motion_2 = slipping[2] + other[0] * other_rows[12] + other[1] * other_rows[13] + other[2] * other_rows[14] + other[3] * other_rows[15] + other[4] * other_rows[16] + other[5] * other_rows[17] + own[0] * own_rows[12] + own[1] * own_rows[13] + own[2] * own_rows[14] + own[3] * own_rows[15] + own[4] * own_rows[16] + own[5] * own_rows[17];
    const double motion_3 = slipping[3] + other[0] * other_rows[18] + other[1] * other_rows[19] + other[2] * other_rows[20] + other[3] * other_rows[21] + other[4] * other_rows[22] + other[5] * other_rows[23] + own[0] * own_rows[18] + own[1] * own_rows[19] + own[2] * own_rows[20] + own[3] * own_rows[21] + own[4] * own_rows[22] + own[5] * own_rows[23];
    const double motion_4 = slipping[4] + other[0] * other_rows[24] + other[1] * other_rows[25] + other[2] * other_rows[26] + other[3] * other_rows[27] + other[4] * other_rows[28] + other[5] * other_rows[29] + own[0] * own_rows[24] + own[1] * own_rows[25] + own[2] * own_rows[26] + own[3] * own_rows[27] + own[4] * own_rows[28] + own[5] * own_rows[29];
    const double force_0 = motion_0 * resistance[0];
    const double force_1 = motion_1 * resistance[1];
    const double force_2 = motion_2 * resistance[2];
    const double force_3 = motion_3 * resistance[3];
    const double force_4 = motion_4 * resistance[4];
    load[0] = -1.0 * force_0 * own_rows[0] - force_1 * own_rows[6] - force_2 * own_rows[12] - force_3 * own_rows[18] - force_4 * own_rows[24];
    load[1] = -1.0 * force_0 * own_rows[1] - force_1 * own_rows[7] - force_2 * own_rows[13] - force_3 * own_rows[19] - force_4 * own_rows[25];
    load[2] = -1.0 * force_0 * own_rows[2] - force_1 * own_rows[8] - force_2 * own_rows[14] - force_3 * own_rows[20] - force_4 * own_rows[26];
    load[3] = -1.0 * force_0 * own_rows[3] - force_1 * own_rows[9] - force_2 * own_rows[15] - force_3 * own_rows[21] - force_4 * own_rows[27];
    load[4] = -1.0 * force_0 * own_rows[4] - force_1 * own_rows[10] - force_2 * own_rows[16] - force_3 * own_rows[22] - force_4 * own_rows[28];
    load[5] = -1.0 * force_0 * own_rows[5] - force_1 * own_rows[11] - force_2 * own_rows[17] - force_3 * own_rows[23] - force_4 * own_rows[29];
    *approach = motion_0;
    *power = force_0 * own_slipping[0] + force_1 * own_slipping[1] + force_2 * own_slipping[2] + force_3 * own_slipping[3] + force_4 * own_slipping[4];
}

// From gen/physics/convex_film.py
INLINE void convex_drag(
    const double *own_rows,
    const double *resistance,
    const double stiffness,
    const double *own_column,
    const double *other_column,
    double *drag,
    double *pull)
{
    const double d_0 = own_column[0] * (resistance[0] + stiffness);
    const double d_1 = own_column[6] * resistance[1];
    const double d_2 = own_column[12] * resistance[2];
    const double d_3 = own_column[18] * resistance[3];
    const double d_4 = own_column[24] * resistance[4];
    const double p_0 = other_column[0] * (resistance[0] + stiffness);
    const double p_1 = other_column[6] * resistance[1];
    const double p_2 = other_column[12] * resistance[2];
    const double p_3 = other_column[18] * resistance[3];
    const double p_4 = other_column[24] * resistance[4];
    drag[0] = d_0 * own_rows[0] + d_1 * own_rows[6] + d_2 * own_rows[12] + d_3 * own_rows[18] + d_4 * own_rows[24];
    drag[1] = d_0 * own_rows[1] + d_1 * own_rows[7] + d_2 * own_rows[13] + d_3 * own_rows[19] + d_4 * own_rows[25];
    drag[2] = d_0 * own_rows[2] + d_1 * own_rows[8] + d_2 * own_rows[14] + d_3 * own_rows[20] + d_4 * own_rows[26];
    drag[3] = d_0 * own_rows[3] + d_1 * own_rows[9] + d_2 * own_rows[15] + d_3 * own_rows[21] + d_4 * own_rows[27];
    drag[4] = d_0 * own_rows[4] + d_1 * own_rows[10] + d_2 * own_rows[16] + d_3 * own_rows[22] + d_4 * own_rows[28];
    drag[5] = d_0 * own_rows[5] + d_1 * own_rows[11] + d_2 * own_rows[17] + d_3 * own_rows[23] + d_4 * own_rows[29];
    pull[0] = -1.0 * own_rows[0] * p_0 - own_rows[12] * p_2 - own_rows[18] * p_3 - own_rows[24] * p_4 - own_rows[6] * p_1;
    pull[1] = -1.0 * own_rows[13] * p_2 - own_rows[19] * p_3 - own_rows[1] * p_0 - own_rows[25] * p_4 - own_rows[7] * p_1;
    pull[2] = -1.0 * own_rows[14] * p_2 - own_rows[20] * p_3 - own_rows[26] * p_4 - own_rows[2] * p_0 - own_rows[8] * p_1;
    pull[3] = -1.0 * own_rows[15] * p_2 - own_rows[21] * p_3 - own_rows[27] * p_4 - own_rows[3] * p_0 - own_rows[9] * p_1;
    pull[4] = -1.0 * own_rows[10] * p_1 - own_rows[16] * p_2 - own_rows[22] * p_3 - own_rows[28] * p_4 - own_rows[4] * p_0;
    pull[5] = -1.0 * own_rows[11] * p_1 - own_rows[17] * p_2 - own_rows[23] * p_3 - own_rows[29] * p_4 - own_rows[5] * p_0;
}

// From gen/physics/exchange.py
#if SINGLE
INLINE void sum_shape(
    const strip slope,
    const strip open,
    const strip *r,
    strip *sums)
{
    const strip sloped_0 = open * slope;
    const strip sloped_1 = open * r[0] * slope;
    const strip sloped_2 = open * r[1] * slope;
    sums[0] += open;
    sums[1] += open * r[0];
    sums[2] += open * r[1];
    sums[3] += sloped_0;
    sums[4] += r[0] * sloped_0;
    sums[5] += r[1] * sloped_0;
    sums[6] += r[0] * sloped_1;
    sums[7] += r[1] * sloped_1;
    sums[8] += r[1] * sloped_2;
}
#else
INLINE void sum_shape(
    const strip slope,
    const strip open,
    const strip *r,
    strip *sums)
{
    const strip sloped_0 = open * slope;
    const strip sloped_1 = open * r[0] * slope;
    const strip sloped_2 = open * r[1] * slope;
    sums[0] += open;
    sums[1] += open * r[0];
    sums[2] += open * r[1];
    sums[3] += sloped_0;
    sums[4] += r[0] * sloped_0;
    sums[5] += r[1] * sloped_0;
    sums[6] += r[0] * sloped_1;
    sums[7] += r[1] * sloped_1;
    sums[8] += r[1] * sloped_2;
}
#endif

// From gen/physics/exchange.py
#if SINGLE
INLINE void sum_flow(
    const strip out,
    const strip value,
    const strip open,
    const strip *r,
    strip *sums)
{
    const strip kick = open * (out + value);
    sums[0] += kick;
    sums[1] += kick * r[0];
    sums[2] += kick * r[1];
    sums[3] += open * (value - out);
}
#else
INLINE void sum_flow(
    const strip out,
    const strip value,
    const strip open,
    const strip *r,
    strip *sums)
{
    const strip kick = open * (out + value);
    sums[0] += kick;
    sums[1] += kick * r[0];
    sums[2] += kick * r[1];
    sums[3] += open * (value - out);
}
#endif

// From gen/physics/exchange.py
INLINE void sum_bundle(
    const double *shape,
    const double *flow,
    const double *c,
    const double *axes,
    const double w,
    double *load,
    double *drag,
    double *spread,
    double *swept,
    double *weight,
    double *created)
{
    const double arm_0_0 = axes[1] * c[2] - axes[2] * c[1];
    const double arm_0_1 = axes[2] * c[0] - axes[0] * c[2];
    const double arm_0_2 = axes[0] * c[1] - axes[1] * c[0];
    const double arm_1_0 = axes[4] * c[2] - axes[5] * c[1];
    const double arm_1_1 = axes[5] * c[0] - axes[3] * c[2];
    const double arm_1_2 = axes[3] * c[1] - axes[4] * c[0];
    const double sloped_0 = c[0] * shape[3];
    const double sloped_1 = c[0] * shape[4];
    const double sloped_2 = c[0] * shape[5];
    const double sloped_3 = c[1] * shape[3];
    const double sloped_4 = c[1] * shape[4];
    const double sloped_5 = c[1] * shape[5];
    const double sloped_6 = c[2] * shape[3];
    const double sloped_7 = c[2] * shape[4];
    const double sloped_8 = c[2] * shape[5];
    const double sloped_9 = arm_0_0 * shape[4] + arm_1_0 * shape[5];
    const double sloped_10 = arm_0_0 * shape[6] + arm_1_0 * shape[7];
    const double sloped_11 = arm_0_0 * shape[7] + arm_1_0 * shape[8];
    const double sloped_12 = arm_0_1 * shape[4] + arm_1_1 * shape[5];
    const double sloped_13 = arm_0_1 * shape[6] + arm_1_1 * shape[7];
    const double sloped_14 = arm_0_1 * shape[7] + arm_1_1 * shape[8];
    const double sloped_15 = arm_0_2 * shape[4] + arm_1_2 * shape[5];
    const double sloped_16 = arm_0_2 * shape[6] + arm_1_2 * shape[7];
    const double sloped_17 = arm_0_2 * shape[7] + arm_1_2 * shape[8];
    const double shared_0 = shape[0] * w;
    const double shared_1 = shape[1] * w;
    const double shared_2 = shape[2] * w;
    load[0] += c[0] * flow[0];
    load[1] += c[1] * flow[0];
    load[2] += c[2] * flow[0];
    load[3] += arm_0_0 * flow[1] + arm_1_0 * flow[2];
    load[4] += arm_0_1 * flow[1] + arm_1_1 * flow[2];
    load[5] += arm_0_2 * flow[1] + arm_1_2 * flow[2];
    drag[0] += c[0] * sloped_0;
    drag[1] += c[1] * sloped_0;
    drag[2] += c[2] * sloped_0;
    drag[3] += arm_0_0 * sloped_1 + arm_1_0 * sloped_2;
    drag[4] += arm_0_1 * sloped_1 + arm_1_1 * sloped_2;
    drag[5] += arm_0_2 * sloped_1 + arm_1_2 * sloped_2;
    drag[6] += c[0] * sloped_3;
    drag[7] += c[1] * sloped_3;
    drag[8] += c[2] * sloped_3;
    drag[9] += arm_0_0 * sloped_4 + arm_1_0 * sloped_5;
    drag[10] += arm_0_1 * sloped_4 + arm_1_1 * sloped_5;
    drag[11] += arm_0_2 * sloped_4 + arm_1_2 * sloped_5;
    drag[12] += c[0] * sloped_6;
    drag[13] += c[1] * sloped_6;
    drag[14] += c[2] * sloped_6;
    drag[15] += arm_0_0 * sloped_7 + arm_1_0 * sloped_8;
    drag[16] += arm_0_1 * sloped_7 + arm_1_1 * sloped_8;
    drag[17] += arm_0_2 * sloped_7 + arm_1_2 * sloped_8;
    drag[18] += c[0] * sloped_9;
    drag[19] += c[1] * sloped_9;
    drag[20] += c[2] * sloped_9;
    drag[21] += arm_0_0 * sloped_10 + arm_1_0 * sloped_11;
    drag[22] += arm_0_1 * sloped_10 + arm_1_1 * sloped_11;
    drag[23] += arm_0_2 * sloped_10 + arm_1_2 * sloped_11;
    drag[24] += c[0] * sloped_12;
    drag[25] += c[1] * sloped_12;
    drag[26] += c[2] * sloped_12;
    drag[27] += arm_0_0 * sloped_13 + arm_1_0 * sloped_14;
    drag[28] += arm_0_1 * sloped_13 + arm_1_1 * sloped_14;
    drag[29] += arm_0_2 * sloped_13 + arm_1_2 * sloped_14;
    drag[30] += c[0] * sloped_15;
    drag[31] += c[1] * sloped_15;
    drag[32] += c[2] * sloped_15;
    drag[33] += arm_0_0 * sloped_16 + arm_1_0 * sloped_17;
    drag[34] += arm_0_1 * sloped_16 + arm_1_1 * sloped_17;
    drag[35] += arm_0_2 * sloped_16 + arm_1_2 * sloped_17;
    spread[0] += c[0] * shared_0;
    spread[1] += c[1] * shared_0;
    spread[2] += c[2] * shared_0;
    spread[3] += arm_0_0 * shared_1 + arm_1_0 * shared_2;
    spread[4] += arm_0_1 * shared_1 + arm_1_1 * shared_2;
    spread[5] += arm_0_2 * shared_1 + arm_1_2 * shared_2;
    swept[0] += sloped_0;
    swept[1] += sloped_3;
    swept[2] += sloped_6;
    swept[3] += sloped_9;
    swept[4] += sloped_12;
    swept[5] += sloped_15;
    *weight += shared_0;
    *created += flow[3];
}

// From gen/physics/exchange.py
INLINE void link_leak(
    const double created,
    const double returned,
    const double *swept,
    const double *motion,
    const double per_weight,
    double *leak)
{
    const double surplus = created - returned - motion[0] * swept[0] - motion[1] * swept[1] - motion[2] * swept[2] - motion[3] * swept[3] - motion[4] * swept[4] - motion[5] * swept[5];
    *leak = per_weight * surplus;
}

// From gen/physics/exchange.py
INLINE void link_load(
    const double *at_rest,
    const double *drag,
    const double *spread,
    const double *motion,
    const double leak,
    double *load)
{
    load[0] = at_rest[0] - drag[0] * motion[0] - drag[1] * motion[1] - drag[2] * motion[2] - drag[3] * motion[3] - drag[4] * motion[4] - drag[5] * motion[5] - leak * spread[0];
    load[1] = at_rest[1] - drag[10] * motion[4] - drag[11] * motion[5] - drag[6] * motion[0] - drag[7] * motion[1] - drag[8] * motion[2] - drag[9] * motion[3] - leak * spread[1];
    load[2] = at_rest[2] - drag[12] * motion[0] - drag[13] * motion[1] - drag[14] * motion[2] - drag[15] * motion[3] - drag[16] * motion[4] - drag[17] * motion[5] - leak * spread[2];
    load[3] = at_rest[3] - drag[18] * motion[0] - drag[19] * motion[1] - drag[20] * motion[2] - drag[21] * motion[3] - drag[22] * motion[4] - drag[23] * motion[5] - leak * spread[3];
    load[4] = at_rest[4] - drag[24] * motion[0] - drag[25] * motion[1] - drag[26] * motion[2] - drag[27] * motion[3] - drag[28] * motion[4] - drag[29] * motion[5] - leak * spread[4];
    load[5] = at_rest[5] - drag[30] * motion[0] - drag[31] * motion[1] - drag[32] * motion[2] - drag[33] * motion[3] - drag[34] * motion[4] - drag[35] * motion[5] - leak * spread[5];
}

// From gen/physics/exchange.py
INLINE void tight_drag(
    const double *drag,
    const double *spread,
    const double *swept,
    const double per_weight,
    double *matrix)
{
    const double share_0 = per_weight * spread[0];
    const double share_1 = per_weight * spread[1];
    const double share_2 = per_weight * spread[2];
    const double share_3 = per_weight * spread[3];
    const double share_4 = per_weight * spread[4];
    const double share_5 = per_weight * spread[5];
    matrix[0] = drag[0] - share_0 * swept[0];
    matrix[1] = drag[1] - share_0 * swept[1];
    matrix[2] = drag[2] - share_0 * swept[2];
    matrix[3] = drag[3] - share_0 * swept[3];
    matrix[4] = drag[4] - share_0 * swept[4];
    matrix[5] = drag[5] - share_0 * swept[5];
    matrix[6] = drag[6] - share_1 * swept[0];
    matrix[7] = drag[7] - share_1 * swept[1];
    matrix[8] = drag[8] - share_1 * swept[2];
    matrix[9] = drag[9] - share_1 * swept[3];
    matrix[10] = drag[10] - share_1 * swept[4];
    matrix[11] = drag[11] - share_1 * swept[5];
    matrix[12] = drag[12] - share_2 * swept[0];
    matrix[13] = drag[13] - share_2 * swept[1];
    matrix[14] = drag[14] - share_2 * swept[2];
    matrix[15] = drag[15] - share_2 * swept[3];
    matrix[16] = drag[16] - share_2 * swept[4];
    matrix[17] = drag[17] - share_2 * swept[5];
    matrix[18] = drag[18] - share_3 * swept[0];
    matrix[19] = drag[19] - share_3 * swept[1];
    matrix[20] = drag[20] - share_3 * swept[2];
    matrix[21] = drag[21] - share_3 * swept[3];
    matrix[22] = drag[22] - share_3 * swept[4];
    matrix[23] = drag[23] - share_3 * swept[5];
    matrix[24] = drag[24] - share_4 * swept[0];
    matrix[25] = drag[25] - share_4 * swept[1];
    matrix[26] = drag[26] - share_4 * swept[2];
    matrix[27] = drag[27] - share_4 * swept[3];
    matrix[28] = drag[28] - share_4 * swept[4];
    matrix[29] = drag[29] - share_4 * swept[5];
    matrix[30] = drag[30] - share_5 * swept[0];
    matrix[31] = drag[31] - share_5 * swept[1];
    matrix[32] = drag[32] - share_5 * swept[2];
    matrix[33] = drag[33] - share_5 * swept[3];
    matrix[34] = drag[34] - share_5 * swept[4];
    matrix[35] = drag[35] - share_5 * swept[5];
}

// From gen/physics/exchange.py
INLINE void node_load(
    const double sign,
    const double *j,
    const double *r,
    const double *frame,
    double *load)
{
    const double shared_0 = j[2] - frame[2];
    const double shared_1 = j[1] - frame[1];
    const double shared_2 = j[0] - frame[0];
    load[0] += j[0] * sign;
    load[1] += j[1] * sign;
    load[2] += j[2] * sign;
    load[3] += sign * (r[1] * shared_0 - r[2] * shared_1);
    load[4] += sign * (r[2] * shared_2 - r[0] * shared_0);
    load[5] += sign * (r[0] * shared_1 - r[1] * shared_2);
}

// From gen/physics/exchange.py
INLINE void surplus_momentum(
    const double covered,
    const double volume,
    const double *velocity,
    double *carried)
{
    const double surplus = covered - volume;
    carried[0] = surplus * velocity[0];
    carried[1] = surplus * velocity[1];
    carried[2] = surplus * velocity[2];
}

// From gen/physics/exchange.py
INLINE void covered_force(
    const double *before,
    const double *now,
    const double *force,
    const double covered,
    double *load)
{
    load[0] += before[0] - now[0] + covered * force[0];
    load[1] += before[1] - now[1] + covered * force[1];
    load[2] += before[2] - now[2] + covered * force[2];
}

// From gen/physics/faces.py
INLINE void exposure(
    const double own,
    const double other,
    const double cosine,
    double *share)
{
    const double stands_out = other - cosine * own;
    *share = fmin(1.0, fmax(0.0, 2.0 * stands_out * (1.0 / other) * (1.0 / fmax(1e-12, 1.0 - cosine))));
}

// From gen/physics/faces.py
INLINE void kinship(
    const double cosine,
    double *share)
{
    *share = fmin(1.0, fmax(0.0, -2.3356409098088555 + 4.0720656599277945 * cosine));
}

// From gen/physics/faces.py
INLINE void soft_gap(
    const double gap,
    double *felt)
{
    *felt = fmax(gap, 0.0001 * (1.0 / (0.02 - fmin(0.01, gap))));
}

// From gen/physics/fields.py
INLINE void moments(
    const double *f,
    double *excess,
    double *j)
{
    const double shared_0 = f[15] + f[17] + f[5];
    const double shared_1 = f[18] + f[4] + f[8];
    const double shared_2 = f[16] + f[2] + f[7];
    const double shared_3 = f[11] - f[12];
    const double shared_4 = f[13] - f[14];
    const double shared_5 = f[10] - f[9];
    *excess = f[0] + f[10] + f[11] + f[12] + f[13] + f[14] + f[1] + f[3] + f[6] + f[9] + shared_0 + shared_1 + shared_2;
    j[0] = shared_0 + shared_3 + shared_4 - f[16] - f[18] - f[6];
    j[1] = f[17] + f[3] + f[7] - shared_1 - shared_3 - shared_5;
    j[2] = f[15] + f[1] + f[8] - shared_2 - shared_4 - shared_5;
}

// From gen/physics/fields.py
INLINE void body_impulse(
    const double *force,
    const double nodes,
    double *supplied)
{
    supplied[0] += force[0] * nodes;
    supplied[1] += force[1] * nodes;
    supplied[2] += force[2] * nodes;
}

// From gen/physics/fields.py
INLINE void uniform_flow(
    const double *u,
    const double *force,
    double *f)
{
    const double j_0 = u[0] + -0.5 * force[0];
    const double j_1 = u[1] + -0.5 * force[1];
    const double j_2 = u[2] + -0.5 * force[2];
    const double shared_0 = j_0 * j_0;
    const double shared_1 = j_1 * j_1;
    const double shared_2 = j_2 * j_2;
    const double shared_3 = 0.16666666666666666 * j_2;
    const double shared_4 = 0.08333333333333333 * shared_0;
    const double shared_5 = 0.08333333333333333 * shared_1;
    const double shared_6 = shared_4 + shared_5;
    const double shared_7 = shared_6 + -0.16666666666666666 * shared_2;
    const double shared_8 = 0.16666666666666666 * j_1;
    const double shared_9 = 0.08333333333333333 * shared_2;
    const double shared_10 = shared_4 + shared_9;
    const double shared_11 = shared_10 + -0.16666666666666666 * shared_1;
    const double shared_12 = 0.16666666666666666 * j_0;
    const double shared_13 = -1.0 * shared_5 - shared_9;
    const double shared_14 = shared_5 + shared_9;
    const double shared_15 = 0.08333333333333333 * j_1;
    const double shared_16 = -1.0 * shared_15;
    const double shared_17 = 0.08333333333333333 * j_2;
    const double shared_18 = 0.25 * j_1;
    const double shared_19 = j_2 * shared_18;
    const double shared_20 = shared_17 + shared_19;
    const double shared_21 = 0.041666666666666664 * shared_0;
    const double shared_22 = shared_13 + shared_21;
    const double shared_23 = -1.0 * shared_17;
    const double shared_24 = shared_15 + shared_22;
    const double shared_25 = 0.08333333333333333 * j_0;
    const double shared_26 = -0.041666666666666664 * shared_2;
    const double shared_27 = j_0 * shared_18;
    const double shared_28 = shared_26 + shared_6 - shared_27;
    const double shared_29 = -1.0 * shared_25;
    const double shared_30 = -0.041666666666666664 * shared_1;
    const double shared_31 = 0.25 * j_0 * j_2;
    const double shared_32 = shared_10 + shared_30 - shared_31;
    const double shared_33 = shared_10 + shared_30 + shared_31;
    const double shared_34 = shared_26 + shared_27 + shared_6;
    f[0] = -0.5 * shared_0 + -0.5 * shared_1 + -0.5 * shared_2;
    f[1] = shared_3 - shared_7;
    f[2] = -1.0 * shared_3 - shared_7;
    f[3] = shared_8 - shared_11;
    f[4] = -1.0 * shared_11 - shared_8;
    f[5] = shared_12 + shared_13 + 0.16666666666666666 * shared_0;
    f[6] = -1.0 * shared_12 - shared_14 + 0.16666666666666666 * shared_0;
    f[7] = -1.0 * shared_16 - shared_20 - shared_22;
    f[8] = -1.0 * shared_19 - shared_23 - shared_24;
    f[9] = shared_14 + shared_15 + shared_20 - shared_21;
    f[10] = shared_19 - shared_17 - shared_24;
    f[11] = shared_16 + shared_25 + shared_28;
    f[12] = shared_15 + shared_28 + shared_29;
    f[13] = shared_23 + shared_25 + shared_32;
    f[14] = shared_17 + shared_29 + shared_32;
    f[15] = shared_17 + shared_25 + shared_33;
    f[16] = shared_23 + shared_29 + shared_33;
    f[17] = shared_15 + shared_25 + shared_34;
    f[18] = shared_16 + shared_29 + shared_34;
}

// From gen/physics/fields.py
#if SINGLE
INLINE void fill_row(
    int count,
    real *const *f,
    const double *u,
    const double *force,
    const double rate,
    const double even_rate)
{
    float *const _data_f_0 = f[0];
    float *const _data_f_1 = f[1];
    float *const _data_f_10 = f[10];
    float *const _data_f_11 = f[11];
    float *const _data_f_12 = f[12];
    float *const _data_f_13 = f[13];
    float *const _data_f_14 = f[14];
    float *const _data_f_15 = f[15];
    float *const _data_f_16 = f[16];
    float *const _data_f_17 = f[17];
    float *const _data_f_18 = f[18];
    float *const _data_f_2 = f[2];
    float *const _data_f_3 = f[3];
    float *const _data_f_4 = f[4];
    float *const _data_f_5 = f[5];
    float *const _data_f_6 = f[6];
    float *const _data_f_7 = f[7];
    float *const _data_f_8 = f[8];
    float *const _data_f_9 = f[9];
    {
        const double strength = rate * (1.0 / even_rate);
        const double j_0 = u[0] + -0.5 * force[0];
        const double j_1 = u[1] + -0.5 * force[1];
        const double j_2 = u[2] + -0.5 * force[2];
        const double result_0 = -0.5 * (j_0 * j_0) + -0.5 * (j_1 * j_1) + -0.5 * (j_2 * j_2);
        const double result_1 = 0.16666666666666666 * j_2 + 0.16666666666666666 * (j_2 * j_2) + -0.08333333333333333 * (j_0 * j_0) + -0.08333333333333333 * (j_1 * j_1);
        const double result_2 = 0.16666666666666666 * (j_2 * j_2) + -0.08333333333333333 * (j_0 * j_0) + -0.08333333333333333 * (j_1 * j_1) + -0.16666666666666666 * j_2;
        const double result_3 = 0.16666666666666666 * j_1 + 0.16666666666666666 * (j_1 * j_1) + -0.08333333333333333 * (j_0 * j_0) + -0.08333333333333333 * (j_2 * j_2);
        const double result_4 = 0.16666666666666666 * (j_1 * j_1) + -0.08333333333333333 * (j_0 * j_0) + -0.08333333333333333 * (j_2 * j_2) + -0.16666666666666666 * j_1;
        const double result_5 = 0.16666666666666666 * j_0 + 0.16666666666666666 * (j_0 * j_0) + -0.08333333333333333 * (j_1 * j_1) + -0.08333333333333333 * (j_2 * j_2);
        const double result_6 = 0.16666666666666666 * (j_0 * j_0) + -0.08333333333333333 * (j_1 * j_1) + -0.08333333333333333 * (j_2 * j_2) + -0.16666666666666666 * j_0;
        const double result_7 = 0.08333333333333333 * j_1 + 0.08333333333333333 * (j_1 * j_1) + 0.08333333333333333 * (j_2 * j_2) + -0.041666666666666664 * (j_0 * j_0) + -0.08333333333333333 * j_2 + -0.25 * j_1 * j_2;
        const double result_8 = 0.08333333333333333 * j_2 + 0.08333333333333333 * (j_1 * j_1) + 0.08333333333333333 * (j_2 * j_2) + -0.041666666666666664 * (j_0 * j_0) + -0.08333333333333333 * j_1 + -0.25 * j_1 * j_2;
        const double result_9 = 0.08333333333333333 * j_1 + 0.08333333333333333 * j_2 + 0.08333333333333333 * (j_1 * j_1) + 0.08333333333333333 * (j_2 * j_2) + -0.041666666666666664 * (j_0 * j_0) + 0.25 * j_1 * j_2;
        const double result_10 = 0.08333333333333333 * (j_1 * j_1) + 0.08333333333333333 * (j_2 * j_2) + -0.041666666666666664 * (j_0 * j_0) + -0.08333333333333333 * j_1 + -0.08333333333333333 * j_2 + 0.25 * j_1 * j_2;
        const double result_11 = 0.08333333333333333 * j_0 + 0.08333333333333333 * strength + 0.08333333333333333 * (j_0 * j_0) + 0.08333333333333333 * (j_1 * j_1) + -0.041666666666666664 * (j_2 * j_2) + -0.08333333333333333 * j_1 + -0.25 * j_0 * j_1;
        const double result_12 = 0.08333333333333333 * j_1 + 0.08333333333333333 * strength + 0.08333333333333333 * (j_0 * j_0) + 0.08333333333333333 * (j_1 * j_1) + -0.041666666666666664 * (j_2 * j_2) + -0.08333333333333333 * j_0 + -0.25 * j_0 * j_1;
        const double result_13 = 0.08333333333333333 * j_0 + 0.08333333333333333 * (j_0 * j_0) + 0.08333333333333333 * (j_2 * j_2) + -0.041666666666666664 * (j_1 * j_1) + -0.08333333333333333 * j_2 + -0.25 * j_0 * j_2;
        const double result_14 = 0.08333333333333333 * j_2 + 0.08333333333333333 * (j_0 * j_0) + 0.08333333333333333 * (j_2 * j_2) + -0.041666666666666664 * (j_1 * j_1) + -0.08333333333333333 * j_0 + -0.25 * j_0 * j_2;
        const double result_15 = 0.08333333333333333 * j_0 + 0.08333333333333333 * j_2 + 0.08333333333333333 * (j_0 * j_0) + 0.08333333333333333 * (j_2 * j_2) + -0.041666666666666664 * (j_1 * j_1) + 0.25 * j_0 * j_2;
        const double result_16 = 0.08333333333333333 * (j_0 * j_0) + 0.08333333333333333 * (j_2 * j_2) + -0.041666666666666664 * (j_1 * j_1) + -0.08333333333333333 * j_0 + -0.08333333333333333 * j_2 + 0.25 * j_0 * j_2;
        const double result_17 = 0.08333333333333333 * j_0 + 0.08333333333333333 * j_1 + 0.08333333333333333 * (j_0 * j_0) + 0.08333333333333333 * (j_1 * j_1) + -0.041666666666666664 * (j_2 * j_2) + -0.08333333333333333 * strength + 0.25 * j_0 * j_1;
        const double result_18 = 0.08333333333333333 * (j_0 * j_0) + 0.08333333333333333 * (j_1 * j_1) + -0.041666666666666664 * (j_2 * j_2) + -0.08333333333333333 * j_0 + -0.08333333333333333 * j_1 + -0.08333333333333333 * strength + 0.25 * j_0 * j_1;
        for(int32_t ctr_0 = 0; ctr_0 < count; ctr_0 += 1)
        {
            _data_f_0[ctr_0] = (float) result_0;
            _data_f_1[ctr_0] = (float) result_1;
            _data_f_2[ctr_0] = (float) result_2;
            _data_f_3[ctr_0] = (float) result_3;
            _data_f_4[ctr_0] = (float) result_4;
            _data_f_5[ctr_0] = (float) result_5;
            _data_f_6[ctr_0] = (float) result_6;
            _data_f_7[ctr_0] = (float) result_7;
            _data_f_8[ctr_0] = (float) result_8;
            _data_f_9[ctr_0] = (float) result_9;
            _data_f_10[ctr_0] = (float) result_10;
            _data_f_11[ctr_0] = (float) result_11;
            _data_f_12[ctr_0] = (float) result_12;
            _data_f_13[ctr_0] = (float) result_13;
            _data_f_14[ctr_0] = (float) result_14;
            _data_f_15[ctr_0] = (float) result_15;
            _data_f_16[ctr_0] = (float) result_16;
            _data_f_17[ctr_0] = (float) result_17;
            _data_f_18[ctr_0] = (float) result_18;
        }
    }
}
#else
INLINE void fill_row(
    int count,
    real *const *f,
    const double *u,
    const double *force,
    const double rate,
    const double even_rate)
{
    double *const _data_f_0 = f[0];
    double *const _data_f_1 = f[1];
    double *const _data_f_10 = f[10];
    double *const _data_f_11 = f[11];
    double *const _data_f_12 = f[12];
    double *const _data_f_13 = f[13];
    double *const _data_f_14 = f[14];
    double *const _data_f_15 = f[15];
    double *const _data_f_16 = f[16];
    double *const _data_f_17 = f[17];
    double *const _data_f_18 = f[18];
    double *const _data_f_2 = f[2];
    double *const _data_f_3 = f[3];
    double *const _data_f_4 = f[4];
    double *const _data_f_5 = f[5];
    double *const _data_f_6 = f[6];
    double *const _data_f_7 = f[7];
    double *const _data_f_8 = f[8];
    double *const _data_f_9 = f[9];
    {
        const double strength = rate * (1.0 / even_rate);
        const double j_0 = u[0] + -0.5 * force[0];
        const double j_1 = u[1] + -0.5 * force[1];
        const double j_2 = u[2] + -0.5 * force[2];
        const double result_0 = -0.5 * (j_0 * j_0) + -0.5 * (j_1 * j_1) + -0.5 * (j_2 * j_2);
        const double result_1 = 0.16666666666666666 * j_2 + 0.16666666666666666 * (j_2 * j_2) + -0.08333333333333333 * (j_0 * j_0) + -0.08333333333333333 * (j_1 * j_1);
        const double result_2 = 0.16666666666666666 * (j_2 * j_2) + -0.08333333333333333 * (j_0 * j_0) + -0.08333333333333333 * (j_1 * j_1) + -0.16666666666666666 * j_2;
        const double result_3 = 0.16666666666666666 * j_1 + 0.16666666666666666 * (j_1 * j_1) + -0.08333333333333333 * (j_0 * j_0) + -0.08333333333333333 * (j_2 * j_2);
        const double result_4 = 0.16666666666666666 * (j_1 * j_1) + -0.08333333333333333 * (j_0 * j_0) + -0.08333333333333333 * (j_2 * j_2) + -0.16666666666666666 * j_1;
        const double result_5 = 0.16666666666666666 * j_0 + 0.16666666666666666 * (j_0 * j_0) + -0.08333333333333333 * (j_1 * j_1) + -0.08333333333333333 * (j_2 * j_2);
        const double result_6 = 0.16666666666666666 * (j_0 * j_0) + -0.08333333333333333 * (j_1 * j_1) + -0.08333333333333333 * (j_2 * j_2) + -0.16666666666666666 * j_0;
        const double result_7 = 0.08333333333333333 * j_1 + 0.08333333333333333 * (j_1 * j_1) + 0.08333333333333333 * (j_2 * j_2) + -0.041666666666666664 * (j_0 * j_0) + -0.08333333333333333 * j_2 + -0.25 * j_1 * j_2;
        const double result_8 = 0.08333333333333333 * j_2 + 0.08333333333333333 * (j_1 * j_1) + 0.08333333333333333 * (j_2 * j_2) + -0.041666666666666664 * (j_0 * j_0) + -0.08333333333333333 * j_1 + -0.25 * j_1 * j_2;
        const double result_9 = 0.08333333333333333 * j_1 + 0.08333333333333333 * j_2 + 0.08333333333333333 * (j_1 * j_1) + 0.08333333333333333 * (j_2 * j_2) + -0.041666666666666664 * (j_0 * j_0) + 0.25 * j_1 * j_2;
        const double result_10 = 0.08333333333333333 * (j_1 * j_1) + 0.08333333333333333 * (j_2 * j_2) + -0.041666666666666664 * (j_0 * j_0) + -0.08333333333333333 * j_1 + -0.08333333333333333 * j_2 + 0.25 * j_1 * j_2;
        const double result_11 = 0.08333333333333333 * j_0 + 0.08333333333333333 * strength + 0.08333333333333333 * (j_0 * j_0) + 0.08333333333333333 * (j_1 * j_1) + -0.041666666666666664 * (j_2 * j_2) + -0.08333333333333333 * j_1 + -0.25 * j_0 * j_1;
        const double result_12 = 0.08333333333333333 * j_1 + 0.08333333333333333 * strength + 0.08333333333333333 * (j_0 * j_0) + 0.08333333333333333 * (j_1 * j_1) + -0.041666666666666664 * (j_2 * j_2) + -0.08333333333333333 * j_0 + -0.25 * j_0 * j_1;
        const double result_13 = 0.08333333333333333 * j_0 + 0.08333333333333333 * (j_0 * j_0) + 0.08333333333333333 * (j_2 * j_2) + -0.041666666666666664 * (j_1 * j_1) + -0.08333333333333333 * j_2 + -0.25 * j_0 * j_2;
        const double result_14 = 0.08333333333333333 * j_2 + 0.08333333333333333 * (j_0 * j_0) + 0.08333333333333333 * (j_2 * j_2) + -0.041666666666666664 * (j_1 * j_1) + -0.08333333333333333 * j_0 + -0.25 * j_0 * j_2;
        const double result_15 = 0.08333333333333333 * j_0 + 0.08333333333333333 * j_2 + 0.08333333333333333 * (j_0 * j_0) + 0.08333333333333333 * (j_2 * j_2) + -0.041666666666666664 * (j_1 * j_1) + 0.25 * j_0 * j_2;
        const double result_16 = 0.08333333333333333 * (j_0 * j_0) + 0.08333333333333333 * (j_2 * j_2) + -0.041666666666666664 * (j_1 * j_1) + -0.08333333333333333 * j_0 + -0.08333333333333333 * j_2 + 0.25 * j_0 * j_2;
        const double result_17 = 0.08333333333333333 * j_0 + 0.08333333333333333 * j_1 + 0.08333333333333333 * (j_0 * j_0) + 0.08333333333333333 * (j_1 * j_1) + -0.041666666666666664 * (j_2 * j_2) + -0.08333333333333333 * strength + 0.25 * j_0 * j_1;
        const double result_18 = 0.08333333333333333 * (j_0 * j_0) + 0.08333333333333333 * (j_1 * j_1) + -0.041666666666666664 * (j_2 * j_2) + -0.08333333333333333 * j_0 + -0.08333333333333333 * j_1 + -0.08333333333333333 * strength + 0.25 * j_0 * j_1;
        for(int32_t ctr_0 = 0; ctr_0 < count; ctr_0 += 1)
        {
            _data_f_0[ctr_0] = result_0;
            _data_f_1[ctr_0] = result_1;
            _data_f_2[ctr_0] = result_2;
            _data_f_3[ctr_0] = result_3;
            _data_f_4[ctr_0] = result_4;
            _data_f_5[ctr_0] = result_5;
            _data_f_6[ctr_0] = result_6;
            _data_f_7[ctr_0] = result_7;
            _data_f_8[ctr_0] = result_8;
            _data_f_9[ctr_0] = result_9;
            _data_f_10[ctr_0] = result_10;
            _data_f_11[ctr_0] = result_11;
            _data_f_12[ctr_0] = result_12;
            _data_f_13[ctr_0] = result_13;
            _data_f_14[ctr_0] = result_14;
            _data_f_15[ctr_0] = result_15;
            _data_f_16[ctr_0] = result_16;
            _data_f_17[ctr_0] = result_17;
            _data_f_18[ctr_0] = result_18;
        }
    }
}
#endif

// From gen/physics/fields.py
#if SINGLE
INLINE void export_flow_row(
    int count,
    real *const *f,
    const u8 *flags,
    double *out,
    const u8 solid_bits,
    const double *force)
{
    float *const _data_f_0 = f[0];
    float *const _data_f_1 = f[1];
    float *const _data_f_10 = f[10];
    float *const _data_f_11 = f[11];
    float *const _data_f_12 = f[12];
    float *const _data_f_13 = f[13];
    float *const _data_f_14 = f[14];
    float *const _data_f_15 = f[15];
    float *const _data_f_16 = f[16];
    float *const _data_f_17 = f[17];
    float *const _data_f_18 = f[18];
    float *const _data_f_2 = f[2];
    float *const _data_f_3 = f[3];
    float *const _data_f_4 = f[4];
    float *const _data_f_5 = f[5];
    float *const _data_f_6 = f[6];
    float *const _data_f_7 = f[7];
    float *const _data_f_8 = f[8];
    float *const _data_f_9 = f[9];
    const u8 *const _data_flags = flags;
    double *const _data_out = out;
    {
        for(int32_t ctr_0 = 0; ctr_0 < count; ctr_0 += 1)
        {
            const double excess = (double) _data_f_0[ctr_0] + (double) _data_f_10[ctr_0] + (double) _data_f_11[ctr_0] + (double) _data_f_12[ctr_0] + (double) _data_f_13[ctr_0] + (double) _data_f_14[ctr_0] + (double) _data_f_15[ctr_0] + (double) _data_f_16[ctr_0] + (double) _data_f_17[ctr_0] + (double) _data_f_18[ctr_0] + (double) _data_f_1[ctr_0] + (double) _data_f_2[ctr_0] + (double) _data_f_3[ctr_0] + (double) _data_f_4[ctr_0] + (double) _data_f_5[ctr_0] + (double) _data_f_6[ctr_0] + (double) _data_f_7[ctr_0] + (double) _data_f_8[ctr_0] + (double) _data_f_9[ctr_0];
            const double j_0 = -1.0 * (double) _data_f_12[ctr_0] - (double) _data_f_14[ctr_0] - (double) _data_f_16[ctr_0] - (double) _data_f_18[ctr_0] - (double) _data_f_6[ctr_0] + (double) _data_f_11[ctr_0] + (double) _data_f_13[ctr_0] + (double) _data_f_15[ctr_0] + (double) _data_f_17[ctr_0] + (double) _data_f_5[ctr_0];
            const double j_1 = -1.0 * (double) _data_f_10[ctr_0] - (double) _data_f_11[ctr_0] - (double) _data_f_18[ctr_0] - (double) _data_f_4[ctr_0] - (double) _data_f_8[ctr_0] + (double) _data_f_12[ctr_0] + (double) _data_f_17[ctr_0] + (double) _data_f_3[ctr_0] + (double) _data_f_7[ctr_0] + (double) _data_f_9[ctr_0];
            const double j_2 = -1.0 * (double) _data_f_10[ctr_0] - (double) _data_f_13[ctr_0] - (double) _data_f_16[ctr_0] - (double) _data_f_2[ctr_0] - (double) _data_f_7[ctr_0] + (double) _data_f_14[ctr_0] + (double) _data_f_15[ctr_0] + (double) _data_f_1[ctr_0] + (double) _data_f_8[ctr_0] + (double) _data_f_9[ctr_0];
            const double result_0 = (_data_flags[ctr_0] & solid_bits) == ((uint8_t) 0u) ? j_0 + 0.5 * force[0] : 0.0;
            _data_out[ctr_0 * 5] = result_0;
            const double result_1 = (_data_flags[ctr_0] & solid_bits) == ((uint8_t) 0u) ? j_1 + 0.5 * force[1] : 0.0;
            _data_out[ctr_0 * 5 + 1] = result_1;
            const double result_2 = (_data_flags[ctr_0] & solid_bits) == ((uint8_t) 0u) ? j_2 + 0.5 * force[2] : 0.0;
            _data_out[ctr_0 * 5 + 2] = result_2;
            const double result_3 = (_data_flags[ctr_0] & solid_bits) == ((uint8_t) 0u) ? excess : 0.0;
            _data_out[ctr_0 * 5 + 3] = result_3;
            const double result_4 = (double) (_data_flags[ctr_0] & solid_bits);
            _data_out[ctr_0 * 5 + 4] = result_4;
        }
    }
}
#else
INLINE void export_flow_row(
    int count,
    real *const *f,
    const u8 *flags,
    double *out,
    const u8 solid_bits,
    const double *force)
{
    double *const _data_f_0 = f[0];
    double *const _data_f_1 = f[1];
    double *const _data_f_10 = f[10];
    double *const _data_f_11 = f[11];
    double *const _data_f_12 = f[12];
    double *const _data_f_13 = f[13];
    double *const _data_f_14 = f[14];
    double *const _data_f_15 = f[15];
    double *const _data_f_16 = f[16];
    double *const _data_f_17 = f[17];
    double *const _data_f_18 = f[18];
    double *const _data_f_2 = f[2];
    double *const _data_f_3 = f[3];
    double *const _data_f_4 = f[4];
    double *const _data_f_5 = f[5];
    double *const _data_f_6 = f[6];
    double *const _data_f_7 = f[7];
    double *const _data_f_8 = f[8];
    double *const _data_f_9 = f[9];
    const u8 *const _data_flags = flags;
    double *const _data_out = out;
    {
        for(int32_t ctr_0 = 0; ctr_0 < count; ctr_0 += 1)
        {
            const double excess = _data_f_0[ctr_0] + _data_f_10[ctr_0] + _data_f_11[ctr_0] + _data_f_12[ctr_0] + _data_f_13[ctr_0] + _data_f_14[ctr_0] + _data_f_15[ctr_0] + _data_f_16[ctr_0] + _data_f_17[ctr_0] + _data_f_18[ctr_0] + _data_f_1[ctr_0] + _data_f_2[ctr_0] + _data_f_3[ctr_0] + _data_f_4[ctr_0] + _data_f_5[ctr_0] + _data_f_6[ctr_0] + _data_f_7[ctr_0] + _data_f_8[ctr_0] + _data_f_9[ctr_0];
            const double j_0 = -1.0 * _data_f_12[ctr_0] - _data_f_14[ctr_0] - _data_f_16[ctr_0] - _data_f_18[ctr_0] - _data_f_6[ctr_0] + _data_f_11[ctr_0] + _data_f_13[ctr_0] + _data_f_15[ctr_0] + _data_f_17[ctr_0] + _data_f_5[ctr_0];
            const double j_1 = -1.0 * _data_f_10[ctr_0] - _data_f_11[ctr_0] - _data_f_18[ctr_0] - _data_f_4[ctr_0] - _data_f_8[ctr_0] + _data_f_12[ctr_0] + _data_f_17[ctr_0] + _data_f_3[ctr_0] + _data_f_7[ctr_0] + _data_f_9[ctr_0];
            const double j_2 = -1.0 * _data_f_10[ctr_0] - _data_f_13[ctr_0] - _data_f_16[ctr_0] - _data_f_2[ctr_0] - _data_f_7[ctr_0] + _data_f_14[ctr_0] + _data_f_15[ctr_0] + _data_f_1[ctr_0] + _data_f_8[ctr_0] + _data_f_9[ctr_0];
            const double result_0 = (_data_flags[ctr_0] & solid_bits) == ((uint8_t) 0u) ? j_0 + 0.5 * force[0] : 0.0;
            _data_out[ctr_0 * 5] = result_0;
            const double result_1 = (_data_flags[ctr_0] & solid_bits) == ((uint8_t) 0u) ? j_1 + 0.5 * force[1] : 0.0;
            _data_out[ctr_0 * 5 + 1] = result_1;
            const double result_2 = (_data_flags[ctr_0] & solid_bits) == ((uint8_t) 0u) ? j_2 + 0.5 * force[2] : 0.0;
            _data_out[ctr_0 * 5 + 2] = result_2;
            const double result_3 = (_data_flags[ctr_0] & solid_bits) == ((uint8_t) 0u) ? excess : 0.0;
            _data_out[ctr_0 * 5 + 3] = result_3;
            const double result_4 = (double) (_data_flags[ctr_0] & solid_bits);
            _data_out[ctr_0 * 5 + 4] = result_4;
        }
    }
}
#endif

// From gen/physics/fields.py
#if SINGLE
INLINE void export_moments_row(
    int count,
    real *const *f,
    const u8 *flags,
    double *out,
    const u8 solid_bits,
    const double *force)
{
    float *const _data_f_0 = f[0];
    float *const _data_f_1 = f[1];
    float *const _data_f_10 = f[10];
    float *const _data_f_11 = f[11];
    float *const _data_f_12 = f[12];
    float *const _data_f_13 = f[13];
    float *const _data_f_14 = f[14];
    float *const _data_f_15 = f[15];
    float *const _data_f_16 = f[16];
    float *const _data_f_17 = f[17];
    float *const _data_f_18 = f[18];
    float *const _data_f_2 = f[2];
    float *const _data_f_3 = f[3];
    float *const _data_f_4 = f[4];
    float *const _data_f_5 = f[5];
    float *const _data_f_6 = f[6];
    float *const _data_f_7 = f[7];
    float *const _data_f_8 = f[8];
    float *const _data_f_9 = f[9];
    const u8 *const _data_flags = flags;
    double *const _data_out = out;
    {
        for(int32_t ctr_0 = 0; ctr_0 < count; ctr_0 += 1)
        {
            const double excess = (double) _data_f_0[ctr_0] + (double) _data_f_10[ctr_0] + (double) _data_f_11[ctr_0] + (double) _data_f_12[ctr_0] + (double) _data_f_13[ctr_0] + (double) _data_f_14[ctr_0] + (double) _data_f_15[ctr_0] + (double) _data_f_16[ctr_0] + (double) _data_f_17[ctr_0] + (double) _data_f_18[ctr_0] + (double) _data_f_1[ctr_0] + (double) _data_f_2[ctr_0] + (double) _data_f_3[ctr_0] + (double) _data_f_4[ctr_0] + (double) _data_f_5[ctr_0] + (double) _data_f_6[ctr_0] + (double) _data_f_7[ctr_0] + (double) _data_f_8[ctr_0] + (double) _data_f_9[ctr_0];
            const double j_0 = -1.0 * (double) _data_f_12[ctr_0] - (double) _data_f_14[ctr_0] - (double) _data_f_16[ctr_0] - (double) _data_f_18[ctr_0] - (double) _data_f_6[ctr_0] + (double) _data_f_11[ctr_0] + (double) _data_f_13[ctr_0] + (double) _data_f_15[ctr_0] + (double) _data_f_17[ctr_0] + (double) _data_f_5[ctr_0];
            const double j_1 = -1.0 * (double) _data_f_10[ctr_0] - (double) _data_f_11[ctr_0] - (double) _data_f_18[ctr_0] - (double) _data_f_4[ctr_0] - (double) _data_f_8[ctr_0] + (double) _data_f_12[ctr_0] + (double) _data_f_17[ctr_0] + (double) _data_f_3[ctr_0] + (double) _data_f_7[ctr_0] + (double) _data_f_9[ctr_0];
            const double j_2 = -1.0 * (double) _data_f_10[ctr_0] - (double) _data_f_13[ctr_0] - (double) _data_f_16[ctr_0] - (double) _data_f_2[ctr_0] - (double) _data_f_7[ctr_0] + (double) _data_f_14[ctr_0] + (double) _data_f_15[ctr_0] + (double) _data_f_1[ctr_0] + (double) _data_f_8[ctr_0] + (double) _data_f_9[ctr_0];
            const double result_0 = (_data_flags[ctr_0] & solid_bits) == ((uint8_t) 0u) ? j_0 : 0.0;
            _data_out[ctr_0 * 5] = result_0;
            const double result_1 = (_data_flags[ctr_0] & solid_bits) == ((uint8_t) 0u) ? j_1 : 0.0;
            _data_out[ctr_0 * 5 + 1] = result_1;
            const double result_2 = (_data_flags[ctr_0] & solid_bits) == ((uint8_t) 0u) ? j_2 : 0.0;
            _data_out[ctr_0 * 5 + 2] = result_2;
            const double result_3 = (_data_flags[ctr_0] & solid_bits) == ((uint8_t) 0u) ? excess : 0.0;
            _data_out[ctr_0 * 5 + 3] = result_3;
            const double result_4 = (double) (_data_flags[ctr_0] & solid_bits);
            _data_out[ctr_0 * 5 + 4] = result_4;
        }
    }
}
#else
INLINE void export_moments_row(
    int count,
    real *const *f,
    const u8 *flags,
    double *out,
    const u8 solid_bits,
    const double *force)
{
    double *const _data_f_0 = f[0];
    double *const _data_f_1 = f[1];
    double *const _data_f_10 = f[10];
    double *const _data_f_11 = f[11];
    double *const _data_f_12 = f[12];
    double *const _data_f_13 = f[13];
    double *const _data_f_14 = f[14];
    double *const _data_f_15 = f[15];
    double *const _data_f_16 = f[16];
    double *const _data_f_17 = f[17];
    double *const _data_f_18 = f[18];
    double *const _data_f_2 = f[2];
    double *const _data_f_3 = f[3];
    double *const _data_f_4 = f[4];
    double *const _data_f_5 = f[5];
    double *const _data_f_6 = f[6];
    double *const _data_f_7 = f[7];
    double *const _data_f_8 = f[8];
    double *const _data_f_9 = f[9];
    const u8 *const _data_flags = flags;
    double *const _data_out = out;
    {
        for(int32_t ctr_0 = 0; ctr_0 < count; ctr_0 += 1)
        {
            const double excess = _data_f_0[ctr_0] + _data_f_10[ctr_0] + _data_f_11[ctr_0] + _data_f_12[ctr_0] + _data_f_13[ctr_0] + _data_f_14[ctr_0] + _data_f_15[ctr_0] + _data_f_16[ctr_0] + _data_f_17[ctr_0] + _data_f_18[ctr_0] + _data_f_1[ctr_0] + _data_f_2[ctr_0] + _data_f_3[ctr_0] + _data_f_4[ctr_0] + _data_f_5[ctr_0] + _data_f_6[ctr_0] + _data_f_7[ctr_0] + _data_f_8[ctr_0] + _data_f_9[ctr_0];
            const double j_0 = -1.0 * _data_f_12[ctr_0] - _data_f_14[ctr_0] - _data_f_16[ctr_0] - _data_f_18[ctr_0] - _data_f_6[ctr_0] + _data_f_11[ctr_0] + _data_f_13[ctr_0] + _data_f_15[ctr_0] + _data_f_17[ctr_0] + _data_f_5[ctr_0];
            const double j_1 = -1.0 * _data_f_10[ctr_0] - _data_f_11[ctr_0] - _data_f_18[ctr_0] - _data_f_4[ctr_0] - _data_f_8[ctr_0] + _data_f_12[ctr_0] + _data_f_17[ctr_0] + _data_f_3[ctr_0] + _data_f_7[ctr_0] + _data_f_9[ctr_0];
            const double j_2 = -1.0 * _data_f_10[ctr_0] - _data_f_13[ctr_0] - _data_f_16[ctr_0] - _data_f_2[ctr_0] - _data_f_7[ctr_0] + _data_f_14[ctr_0] + _data_f_15[ctr_0] + _data_f_1[ctr_0] + _data_f_8[ctr_0] + _data_f_9[ctr_0];
            const double result_0 = (_data_flags[ctr_0] & solid_bits) == ((uint8_t) 0u) ? j_0 : 0.0;
            _data_out[ctr_0 * 5] = result_0;
            const double result_1 = (_data_flags[ctr_0] & solid_bits) == ((uint8_t) 0u) ? j_1 : 0.0;
            _data_out[ctr_0 * 5 + 1] = result_1;
            const double result_2 = (_data_flags[ctr_0] & solid_bits) == ((uint8_t) 0u) ? j_2 : 0.0;
            _data_out[ctr_0 * 5 + 2] = result_2;
            const double result_3 = (_data_flags[ctr_0] & solid_bits) == ((uint8_t) 0u) ? excess : 0.0;
            _data_out[ctr_0 * 5 + 3] = result_3;
            const double result_4 = (double) (_data_flags[ctr_0] & solid_bits);
            _data_out[ctr_0 * 5 + 4] = result_4;
        }
    }
}
#endif

// From gen/physics/fields.py
#if SINGLE
INLINE void export_populations_row(
    int count,
    real *const *f,
    const u8 *flags,
    double *out,
    const u8 solid_bits,
    const double *force)
{
    float *const _data_f_0 = f[0];
    float *const _data_f_1 = f[1];
    float *const _data_f_10 = f[10];
    float *const _data_f_11 = f[11];
    float *const _data_f_12 = f[12];
    float *const _data_f_13 = f[13];
    float *const _data_f_14 = f[14];
    float *const _data_f_15 = f[15];
    float *const _data_f_16 = f[16];
    float *const _data_f_17 = f[17];
    float *const _data_f_18 = f[18];
    float *const _data_f_2 = f[2];
    float *const _data_f_3 = f[3];
    float *const _data_f_4 = f[4];
    float *const _data_f_5 = f[5];
    float *const _data_f_6 = f[6];
    float *const _data_f_7 = f[7];
    float *const _data_f_8 = f[8];
    float *const _data_f_9 = f[9];
    const u8 *const _data_flags = flags;
    double *const _data_out = out;
    {
        for(int32_t ctr_0 = 0; ctr_0 < count; ctr_0 += 1)
        {
            const double result_0 = (_data_flags[ctr_0] & solid_bits) == ((uint8_t) 0u) ? (double) _data_f_0[ctr_0] : 0.0;
            _data_out[ctr_0 * 19] = result_0;
            const double result_1 = (_data_flags[ctr_0] & solid_bits) == ((uint8_t) 0u) ? (double) _data_f_1[ctr_0] : 0.0;
            _data_out[ctr_0 * 19 + 1] = result_1;
            const double result_2 = (_data_flags[ctr_0] & solid_bits) == ((uint8_t) 0u) ? (double) _data_f_2[ctr_0] : 0.0;
            _data_out[ctr_0 * 19 + 2] = result_2;
            const double result_3 = (_data_flags[ctr_0] & solid_bits) == ((uint8_t) 0u) ? (double) _data_f_3[ctr_0] : 0.0;
            _data_out[ctr_0 * 19 + 3] = result_3;
            const double result_4 = (_data_flags[ctr_0] & solid_bits) == ((uint8_t) 0u) ? (double) _data_f_4[ctr_0] : 0.0;
            _data_out[ctr_0 * 19 + 4] = result_4;
            const double result_5 = (_data_flags[ctr_0] & solid_bits) == ((uint8_t) 0u) ? (double) _data_f_5[ctr_0] : 0.0;
            _data_out[ctr_0 * 19 + 5] = result_5;
            const double result_6 = (_data_flags[ctr_0] & solid_bits) == ((uint8_t) 0u) ? (double) _data_f_6[ctr_0] : 0.0;
            _data_out[ctr_0 * 19 + 6] = result_6;
            const double result_7 = (_data_flags[ctr_0] & solid_bits) == ((uint8_t) 0u) ? (double) _data_f_7[ctr_0] : 0.0;
            _data_out[ctr_0 * 19 + 7] = result_7;
            const double result_8 = (_data_flags[ctr_0] & solid_bits) == ((uint8_t) 0u) ? (double) _data_f_8[ctr_0] : 0.0;
            _data_out[ctr_0 * 19 + 8] = result_8;
            const double result_9 = (_data_flags[ctr_0] & solid_bits) == ((uint8_t) 0u) ? (double) _data_f_9[ctr_0] : 0.0;
            _data_out[ctr_0 * 19 + 9] = result_9;
            const double result_10 = (_data_flags[ctr_0] & solid_bits) == ((uint8_t) 0u) ? (double) _data_f_10[ctr_0] : 0.0;
            _data_out[ctr_0 * 19 + 10] = result_10;
            const double result_11 = (_data_flags[ctr_0] & solid_bits) == ((uint8_t) 0u) ? (double) _data_f_11[ctr_0] : 0.0;
            _data_out[ctr_0 * 19 + 11] = result_11;
            const double result_12 = (_data_flags[ctr_0] & solid_bits) == ((uint8_t) 0u) ? (double) _data_f_12[ctr_0] : 0.0;
            _data_out[ctr_0 * 19 + 12] = result_12;
            const double result_13 = (_data_flags[ctr_0] & solid_bits) == ((uint8_t) 0u) ? (double) _data_f_13[ctr_0] : 0.0;
            _data_out[ctr_0 * 19 + 13] = result_13;
            const double result_14 = (_data_flags[ctr_0] & solid_bits) == ((uint8_t) 0u) ? (double) _data_f_14[ctr_0] : 0.0;
            _data_out[ctr_0 * 19 + 14] = result_14;
            const double result_15 = (_data_flags[ctr_0] & solid_bits) == ((uint8_t) 0u) ? (double) _data_f_15[ctr_0] : 0.0;
            _data_out[ctr_0 * 19 + 15] = result_15;
            const double result_16 = (_data_flags[ctr_0] & solid_bits) == ((uint8_t) 0u) ? (double) _data_f_16[ctr_0] : 0.0;
            _data_out[ctr_0 * 19 + 16] = result_16;
            const double result_17 = (_data_flags[ctr_0] & solid_bits) == ((uint8_t) 0u) ? (double) _data_f_17[ctr_0] : 0.0;
            _data_out[ctr_0 * 19 + 17] = result_17;
            const double result_18 = (_data_flags[ctr_0] & solid_bits) == ((uint8_t) 0u) ? (double) _data_f_18[ctr_0] : 0.0;
            _data_out[ctr_0 * 19 + 18] = result_18;
        }
    }
}
#else
INLINE void export_populations_row(
    int count,
    real *const *f,
    const u8 *flags,
    double *out,
    const u8 solid_bits,
    const double *force)
{
    double *const _data_f_0 = f[0];
    double *const _data_f_1 = f[1];
    double *const _data_f_10 = f[10];
    double *const _data_f_11 = f[11];
    double *const _data_f_12 = f[12];
    double *const _data_f_13 = f[13];
    double *const _data_f_14 = f[14];
    double *const _data_f_15 = f[15];
    double *const _data_f_16 = f[16];
    double *const _data_f_17 = f[17];
    double *const _data_f_18 = f[18];
    double *const _data_f_2 = f[2];
    double *const _data_f_3 = f[3];
    double *const _data_f_4 = f[4];
    double *const _data_f_5 = f[5];
    double *const _data_f_6 = f[6];
    double *const _data_f_7 = f[7];
    double *const _data_f_8 = f[8];
    double *const _data_f_9 = f[9];
    const u8 *const _data_flags = flags;
    double *const _data_out = out;
    {
        for(int32_t ctr_0 = 0; ctr_0 < count; ctr_0 += 1)
        {
            const double result_0 = (_data_flags[ctr_0] & solid_bits) == ((uint8_t) 0u) ? _data_f_0[ctr_0] : 0.0;
            _data_out[ctr_0 * 19] = result_0;
            const double result_1 = (_data_flags[ctr_0] & solid_bits) == ((uint8_t) 0u) ? _data_f_1[ctr_0] : 0.0;
            _data_out[ctr_0 * 19 + 1] = result_1;
            const double result_2 = (_data_flags[ctr_0] & solid_bits) == ((uint8_t) 0u) ? _data_f_2[ctr_0] : 0.0;
            _data_out[ctr_0 * 19 + 2] = result_2;
            const double result_3 = (_data_flags[ctr_0] & solid_bits) == ((uint8_t) 0u) ? _data_f_3[ctr_0] : 0.0;
            _data_out[ctr_0 * 19 + 3] = result_3;
            const double result_4 = (_data_flags[ctr_0] & solid_bits) == ((uint8_t) 0u) ? _data_f_4[ctr_0] : 0.0;
            _data_out[ctr_0 * 19 + 4] = result_4;
            const double result_5 = (_data_flags[ctr_0] & solid_bits) == ((uint8_t) 0u) ? _data_f_5[ctr_0] : 0.0;
            _data_out[ctr_0 * 19 + 5] = result_5;
            const double result_6 = (_data_flags[ctr_0] & solid_bits) == ((uint8_t) 0u) ? _data_f_6[ctr_0] : 0.0;
            _data_out[ctr_0 * 19 + 6] = result_6;
            const double result_7 = (_data_flags[ctr_0] & solid_bits) == ((uint8_t) 0u) ? _data_f_7[ctr_0] : 0.0;
            _data_out[ctr_0 * 19 + 7] = result_7;
            const double result_8 = (_data_flags[ctr_0] & solid_bits) == ((uint8_t) 0u) ? _data_f_8[ctr_0] : 0.0;
            _data_out[ctr_0 * 19 + 8] = result_8;
            const double result_9 = (_data_flags[ctr_0] & solid_bits) == ((uint8_t) 0u) ? _data_f_9[ctr_0] : 0.0;
            _data_out[ctr_0 * 19 + 9] = result_9;
            const double result_10 = (_data_flags[ctr_0] & solid_bits) == ((uint8_t) 0u) ? _data_f_10[ctr_0] : 0.0;
            _data_out[ctr_0 * 19 + 10] = result_10;
            const double result_11 = (_data_flags[ctr_0] & solid_bits) == ((uint8_t) 0u) ? _data_f_11[ctr_0] : 0.0;
            _data_out[ctr_0 * 19 + 11] = result_11;
            const double result_12 = (_data_flags[ctr_0] & solid_bits) == ((uint8_t) 0u) ? _data_f_12[ctr_0] : 0.0;
            _data_out[ctr_0 * 19 + 12] = result_12;
            const double result_13 = (_data_flags[ctr_0] & solid_bits) == ((uint8_t) 0u) ? _data_f_13[ctr_0] : 0.0;
            _data_out[ctr_0 * 19 + 13] = result_13;
            const double result_14 = (_data_flags[ctr_0] & solid_bits) == ((uint8_t) 0u) ? _data_f_14[ctr_0] : 0.0;
            _data_out[ctr_0 * 19 + 14] = result_14;
            const double result_15 = (_data_flags[ctr_0] & solid_bits) == ((uint8_t) 0u) ? _data_f_15[ctr_0] : 0.0;
            _data_out[ctr_0 * 19 + 15] = result_15;
            const double result_16 = (_data_flags[ctr_0] & solid_bits) == ((uint8_t) 0u) ? _data_f_16[ctr_0] : 0.0;
            _data_out[ctr_0 * 19 + 16] = result_16;
            const double result_17 = (_data_flags[ctr_0] & solid_bits) == ((uint8_t) 0u) ? _data_f_17[ctr_0] : 0.0;
            _data_out[ctr_0 * 19 + 17] = result_17;
            const double result_18 = (_data_flags[ctr_0] & solid_bits) == ((uint8_t) 0u) ? _data_f_18[ctr_0] : 0.0;
            _data_out[ctr_0 * 19 + 18] = result_18;
        }
    }
}
#endif

// From gen/physics/fields.py
#if SINGLE
INLINE void import_row(
    int count,
    real *const *f,
    double *given)
{
    float *const _data_f_0 = f[0];
    float *const _data_f_1 = f[1];
    float *const _data_f_10 = f[10];
    float *const _data_f_11 = f[11];
    float *const _data_f_12 = f[12];
    float *const _data_f_13 = f[13];
    float *const _data_f_14 = f[14];
    float *const _data_f_15 = f[15];
    float *const _data_f_16 = f[16];
    float *const _data_f_17 = f[17];
    float *const _data_f_18 = f[18];
    float *const _data_f_2 = f[2];
    float *const _data_f_3 = f[3];
    float *const _data_f_4 = f[4];
    float *const _data_f_5 = f[5];
    float *const _data_f_6 = f[6];
    float *const _data_f_7 = f[7];
    float *const _data_f_8 = f[8];
    float *const _data_f_9 = f[9];
    double *const _data_given = given;
    {
        for(int32_t ctr_0 = 0; ctr_0 < count; ctr_0 += 1)
        {
            const double result_0 = _data_given[ctr_0 * 19];
            _data_f_0[ctr_0] = (float) result_0;
            const double result_1 = _data_given[ctr_0 * 19 + 1];
            _data_f_1[ctr_0] = (float) result_1;
            const double result_2 = _data_given[ctr_0 * 19 + 2];
            _data_f_2[ctr_0] = (float) result_2;
            const double result_3 = _data_given[ctr_0 * 19 + 3];
            _data_f_3[ctr_0] = (float) result_3;
            const double result_4 = _data_given[ctr_0 * 19 + 4];
            _data_f_4[ctr_0] = (float) result_4;
            const double result_5 = _data_given[ctr_0 * 19 + 5];
            _data_f_5[ctr_0] = (float) result_5;
            const double result_6 = _data_given[ctr_0 * 19 + 6];
            _data_f_6[ctr_0] = (float) result_6;
            const double result_7 = _data_given[ctr_0 * 19 + 7];
            _data_f_7[ctr_0] = (float) result_7;
            const double result_8 = _data_given[ctr_0 * 19 + 8];
            _data_f_8[ctr_0] = (float) result_8;
            const double result_9 = _data_given[ctr_0 * 19 + 9];
            _data_f_9[ctr_0] = (float) result_9;
            const double result_10 = _data_given[ctr_0 * 19 + 10];
            _data_f_10[ctr_0] = (float) result_10;
            const double result_11 = _data_given[ctr_0 * 19 + 11];
            _data_f_11[ctr_0] = (float) result_11;
            const double result_12 = _data_given[ctr_0 * 19 + 12];
            _data_f_12[ctr_0] = (float) result_12;
            const double result_13 = _data_given[ctr_0 * 19 + 13];
            _data_f_13[ctr_0] = (float) result_13;
            const double result_14 = _data_given[ctr_0 * 19 + 14];
            _data_f_14[ctr_0] = (float) result_14;
            const double result_15 = _data_given[ctr_0 * 19 + 15];
            _data_f_15[ctr_0] = (float) result_15;
            const double result_16 = _data_given[ctr_0 * 19 + 16];
            _data_f_16[ctr_0] = (float) result_16;
            const double result_17 = _data_given[ctr_0 * 19 + 17];
            _data_f_17[ctr_0] = (float) result_17;
            const double result_18 = _data_given[ctr_0 * 19 + 18];
            _data_f_18[ctr_0] = (float) result_18;
        }
    }
}
#else
INLINE void import_row(
    int count,
    real *const *f,
    double *given)
{
    double *const _data_f_0 = f[0];
    double *const _data_f_1 = f[1];
    double *const _data_f_10 = f[10];
    double *const _data_f_11 = f[11];
    double *const _data_f_12 = f[12];
    double *const _data_f_13 = f[13];
    double *const _data_f_14 = f[14];
    double *const _data_f_15 = f[15];
    double *const _data_f_16 = f[16];
    double *const _data_f_17 = f[17];
    double *const _data_f_18 = f[18];
    double *const _data_f_2 = f[2];
    double *const _data_f_3 = f[3];
    double *const _data_f_4 = f[4];
    double *const _data_f_5 = f[5];
    double *const _data_f_6 = f[6];
    double *const _data_f_7 = f[7];
    double *const _data_f_8 = f[8];
    double *const _data_f_9 = f[9];
    double *const _data_given = given;
    {
        for(int32_t ctr_0 = 0; ctr_0 < count; ctr_0 += 1)
        {
            const double result_0 = _data_given[ctr_0 * 19];
            _data_f_0[ctr_0] = result_0;
            const double result_1 = _data_given[ctr_0 * 19 + 1];
            _data_f_1[ctr_0] = result_1;
            const double result_2 = _data_given[ctr_0 * 19 + 2];
            _data_f_2[ctr_0] = result_2;
            const double result_3 = _data_given[ctr_0 * 19 + 3];
            _data_f_3[ctr_0] = result_3;
            const double result_4 = _data_given[ctr_0 * 19 + 4];
            _data_f_4[ctr_0] = result_4;
            const double result_5 = _data_given[ctr_0 * 19 + 5];
            _data_f_5[ctr_0] = result_5;
            const double result_6 = _data_given[ctr_0 * 19 + 6];
            _data_f_6[ctr_0] = result_6;
            const double result_7 = _data_given[ctr_0 * 19 + 7];
            _data_f_7[ctr_0] = result_7;
            const double result_8 = _data_given[ctr_0 * 19 + 8];
            _data_f_8[ctr_0] = result_8;
            const double result_9 = _data_given[ctr_0 * 19 + 9];
            _data_f_9[ctr_0] = result_9;
            const double result_10 = _data_given[ctr_0 * 19 + 10];
            _data_f_10[ctr_0] = result_10;
            const double result_11 = _data_given[ctr_0 * 19 + 11];
            _data_f_11[ctr_0] = result_11;
            const double result_12 = _data_given[ctr_0 * 19 + 12];
            _data_f_12[ctr_0] = result_12;
            const double result_13 = _data_given[ctr_0 * 19 + 13];
            _data_f_13[ctr_0] = result_13;
            const double result_14 = _data_given[ctr_0 * 19 + 14];
            _data_f_14[ctr_0] = result_14;
            const double result_15 = _data_given[ctr_0 * 19 + 15];
            _data_f_15[ctr_0] = result_15;
            const double result_16 = _data_given[ctr_0 * 19 + 16];
            _data_f_16[ctr_0] = result_16;
            const double result_17 = _data_given[ctr_0 * 19 + 17];
            _data_f_17[ctr_0] = result_17;
            const double result_18 = _data_given[ctr_0 * 19 + 18];
            _data_f_18[ctr_0] = result_18;
        }
    }
}
#endif

// From gen/physics/links.py
#if SINGLE
INLINE void link_rule(
    const strip kind,
    const strip q,
    const float interpolates,
    const float w,
    strip *k,
    strip *slope,
    strip *is_open)
{
    const strip past_linear = strip_positive(-1.0f + kind);
    const strip unlagged = strip_positive(-2.0f + kind);
    const strip has_rule = kind - past_linear;
    const strip bends = past_linear - unlagged;
    const strip is_linear = interpolates * (has_rule - bends);
    const strip beyond_half = -0.5f + q;
    const strip far_q = 0.5f + bends * beyond_half + is_linear * strip_positive(beyond_half);
    const strip rule_0 = 1.0f + -2.0f * far_q + -2.0f * bends * (far_q * far_q);
    const strip rule_1 = bends * (far_q * far_q);
    const strip rule_2 = 1.0f + 2.0f * far_q + bends * (far_q * far_q);
    const strip damping = 0.5f * is_linear + 0.05000000074505806f * bends;
    const strip scale = 1.0f / rule_2 * (1.0f - damping);
    const strip alpha = 4.0f * scale;
    const float per_speed = 3.0f * w;
    k[0] = rule_0 * scale;
    k[1] = rule_1 * scale;
    k[2] = alpha * bends;
    k[3] = damping;
    k[4] = is_linear;
    k[5] = bends;
    k[6] = bends - unlagged;
    k[7] = unlagged;
    *slope = alpha * per_speed;
    *is_open = has_rule;
}
#else
INLINE void link_rule(
    const strip kind,
    const strip q,
    const double interpolates,
    const double w,
    strip *k,
    strip *slope,
    strip *is_open)
{
    const strip past_linear = strip_positive(-1.0 + kind);
    const strip unlagged = strip_positive(-2.0 + kind);
    const strip has_rule = kind - past_linear;
    const strip bends = past_linear - unlagged;
    const strip is_linear = interpolates * (has_rule - bends);
    const strip beyond_half = -0.5 + q;
    const strip far_q = 0.5 + bends * beyond_half + is_linear * strip_positive(beyond_half);
    const strip rule_0 = 1.0 + -2.0 * far_q + -2.0 * bends * (far_q * far_q);
    const strip rule_1 = bends * (far_q * far_q);
    const strip rule_2 = 1.0 + 2.0 * far_q + bends * (far_q * far_q);
    const strip damping = 0.5 * is_linear + 0.05 * bends;
    const strip scale = 1.0 / rule_2 * (1.0 - damping);
    const strip alpha = 4.0 * scale;
    const double per_speed = 3.0 * w;
    k[0] = rule_0 * scale;
    k[1] = rule_1 * scale;
    k[2] = alpha * bends;
    k[3] = damping;
    k[4] = is_linear;
    k[5] = bends;
    k[6] = bends - unlagged;
    k[7] = unlagged;
    *slope = alpha * per_speed;
    *is_open = has_rule;
}
#endif

// From gen/physics/links.py
#if SINGLE
INLINE void reflect(
    const strip *k,
    const strip slope,
    const strip slip_along,
    const strip *out,
    const strip *back,
    const strip arrived,
    const strip returned,
    const strip lagged,
    const float w,
    const float force_along,
    const strip odd_time,
    strip *value)
{
    const strip crossed = k[4] * lagged;
    const strip near = crossed + k[5] * out[1];
    const strip far = k[6] * lagged + k[7] * out[2];
    const strip difference_before = crossed - returned + arrived * k[5];
    const float forced = 3.0f * force_along * w;
    const strip added = out[0] - back[0] - difference_before;
    const strip relaxed = -1.0f * forced + 0.5f * added;
    const strip shared_0 = -1.0f * near;
    *value = out[0] + k[0] * (-1.0f * back[0] - shared_0) + k[1] * (far - back[1]) + k[3] * (-1.0f * difference_before - out[0] - shared_0) - slip_along * slope + k[2] * odd_time * relaxed;
}
#else
INLINE void reflect(
    const strip *k,
    const strip slope,
    const strip slip_along,
    const strip *out,
    const strip *back,
    const strip arrived,
    const strip returned,
    const strip lagged,
    const double w,
    const double force_along,
    const strip odd_time,
    strip *value)
{
    const strip crossed = k[4] * lagged;
    const strip near = crossed + k[5] * out[1];
    const strip far = k[6] * lagged + k[7] * out[2];
    const strip difference_before = crossed - returned + arrived * k[5];
    const double forced = 3.0 * force_along * w;
    const strip added = out[0] - back[0] - difference_before;
    const strip relaxed = -1.0 * forced + 0.5 * added;
    const strip shared_0 = -1.0 * near;
    *value = out[0] + k[0] * (-1.0 * back[0] - shared_0) + k[1] * (far - back[1]) + k[3] * (-1.0 * difference_before - out[0] - shared_0) - slip_along * slope + k[2] * odd_time * relaxed;
}
#endif

// From gen/physics/links.py
#if SINGLE
INLINE void link_odd_time(
    const strip viscosity,
    const float magic,
    strip *odd_time)
{
    *odd_time = 0.3333333432674408f * magic * (1.0f / viscosity);
}
#else
INLINE void link_odd_time(
    const strip viscosity,
    const double magic,
    strip *odd_time)
{
    *odd_time = 0.3333333333333333 * magic * (1.0 / viscosity);
}
#endif

// From gen/physics/links.py
#if SINGLE
INLINE void finish_link(
    const strip value,
    const strip slope,
    const strip *r,
    const float length,
    const float *motion,
    const float w,
    const float leak,
    strip *f)
{
    *f = value - leak * w - length * slope * (motion[2] + motion[3] * r[1] - motion[4] * r[0]);
}
#else
INLINE void finish_link(
    const strip value,
    const strip slope,
    const strip *r,
    const double length,
    const double *motion,
    const double w,
    const double leak,
    strip *f)
{
    *f = value - leak * w - length * slope * (motion[2] + motion[3] * r[1] - motion[4] * r[0]);
}
#endif

// From gen/physics/lubrication.py
INLINE void film_fit(
    const double own,
    const double other,
    const double lubricates,
    double *fit)
{
    const double convex = fmax(0.0, other);
    const double mean = 4.0 * convex * own * (1.0 / ((convex + own) * (convex + own)));
    const double likeness = mean * mean * (mean * mean);
    fit[0] = lubricates * (1.18 + -0.09999999999999987 * likeness);
    fit[1] = lubricates * (1.4 + -0.20999999999999996 * likeness);
    fit[2] = lubricates * (0.49 + 0.29000000000000004 * likeness);
    fit[3] = lubricates * (1.14 + -0.15999999999999992 * likeness);
    fit[4] = lubricates * (1.2 + -0.32999999999999996 * likeness);
    fit[5] = lubricates * (2.0 + -1.78 * likeness);
    fit[6] = lubricates * (0.13 + -0.13 * likeness);
    fit[7] = lubricates * (0.17 + -0.17 * likeness);
    fit[8] = lubricates * (0.6 + -0.42 * likeness);
    fit[9] = lubricates * (0.6 + 0.93 * likeness);
}

// From gen/physics/lubrication.py
INLINE void film(
    const double gap,
    const double viscosity,
    const double radius,
    const double curvature,
    const double divergence,
    const double closed_area,
    const double *fit,
    double *resistance,
    double *share,
    double *patches,
    double *suction)
{
    const double reduced = 1.0 / (curvature + 1.0 / radius);
    const double x_0 = gap * (1.0 / fmax(gap, fit[0] + 0.15915494309189535 * closed_area * fit[4] * (1.0 / reduced)));
    const double x_1 = gap * (1.0 / fmax(gap, fit[1] + 0.15915494309189535 * closed_area * fit[5] * (1.0 / reduced)));
    const double x_2 = gap * (1.0 / fmax(gap, fit[2] + 0.15915494309189535 * closed_area * fit[6] * (1.0 / reduced)));
    const double x_3 = gap * (1.0 / fmax(gap, fit[3] + 0.15915494309189535 * closed_area * fit[7] * (1.0 / reduced)));
    const double scale = 3.141592653589793 * reduced * viscosity;
    const double shared_0 = 6.0 * reduced * scale;
    const double shared_1 = log(x_1);
    const double shared_2 = reduced * (1.0 / (x_1 - shared_1));
    resistance[0] = shared_0 * (1.0 / gap) * ((1.0 - x_0) * (1.0 - x_0));
    resistance[1] = 2.0 * scale * (-1.0 + x_1 - shared_1);
    resistance[2] = 4.8 * scale * (-1.0 + x_2 - log(x_2));
    *share = reduced * (1.0 / radius);
    patches[0] = fit[8] * shared_2;
    patches[1] = fit[9] * shared_2;
    *suction = divergence * shared_0 * (-1.0 + x_3 - log(x_3));
}

// From gen/physics/lubrication.py
INLINE void film_load(
    const double *n,
    const double *radii,
    const double *resistance,
    const double share,
    const double *own,
    const double *other,
    const double *slips,
    double *load)
{
    const double arm_0 = n[0] * radii[0];
    const double arm_1 = n[1] * radii[0];
    const double arm_2 = n[2] * radii[0];
    const double own_wall_0 = own[0] + arm_2 * own[4] - arm_1 * own[5];
    const double own_wall_1 = own[1] + arm_0 * own[5] - arm_2 * own[3];
    const double own_wall_2 = own[2] + arm_1 * own[3] - arm_0 * own[4];
    const double other_arm_0 = -1.0 * n[0] * radii[1];
    const double other_arm_1 = -1.0 * n[1] * radii[1];
    const double other_arm_2 = -1.0 * n[2] * radii[1];
    const double other_wall_0 = other[0] + other[4] * other_arm_2 - other[5] * other_arm_1;
    const double other_wall_1 = other[1] + other[5] * other_arm_0 - other[3] * other_arm_2;
    const double other_wall_2 = other[2] + other[3] * other_arm_1 - other[4] * other_arm_0;
    const double squeeze_0 = own[0] - other[0];
    const double squeeze_1 = own[1] - other[1];
    const double squeeze_2 = own[2] - other[2];
    const double rub_0 = own_wall_0 + slips[0] - other_wall_0 - slips[3];
    const double rub_1 = own_wall_1 + slips[1] - other_wall_1 - slips[4];
    const double rub_2 = own_wall_2 + slips[2] - other_wall_2 - slips[5];
    const double pump_0 = -1.0 * other[0] + 0.5 * other_wall_0 + 0.5 * own_wall_0 + 0.5 * slips[6] + 0.5 * slips[9] - share * squeeze_0;
    const double pump_1 = -1.0 * other[1] + 0.5 * other_wall_1 + 0.5 * own_wall_1 + 0.5 * slips[10] + 0.5 * slips[7] - share * squeeze_1;
    const double pump_2 = -1.0 * other[2] + 0.5 * other_wall_2 + 0.5 * own_wall_2 + 0.5 * slips[11] + 0.5 * slips[8] - share * squeeze_2;
    const double force_0 = n[0] * resistance[0] * (n[0] * squeeze_0 + n[1] * squeeze_1 + n[2] * squeeze_2);
    const double force_1 = n[1] * resistance[0] * (n[0] * squeeze_0 + n[1] * squeeze_1 + n[2] * squeeze_2);
    const double force_2 = n[2] * resistance[0] * (n[0] * squeeze_0 + n[1] * squeeze_1 + n[2] * squeeze_2);
    const double force_3 = resistance[1] * (rub_0 - n[0] * (n[0] * rub_0 + n[1] * rub_1 + n[2] * rub_2));
    const double force_4 = resistance[1] * (rub_1 - n[1] * (n[0] * rub_0 + n[1] * rub_1 + n[2] * rub_2));
    const double force_5 = resistance[1] * (rub_2 - n[2] * (n[0] * rub_0 + n[1] * rub_1 + n[2] * rub_2));
    const double force_6 = resistance[2] * (pump_0 - n[0] * (n[0] * pump_0 + n[1] * pump_1 + n[2] * pump_2));
    const double force_7 = resistance[2] * (pump_1 - n[1] * (n[0] * pump_0 + n[1] * pump_1 + n[2] * pump_2));
    const double force_8 = resistance[2] * (pump_2 - n[2] * (n[0] * pump_0 + n[1] * pump_1 + n[2] * pump_2));
    const double shared_0 = -0.5 + share;
    const double shared_1 = n[2] * radii[0];
    const double shared_2 = 0.5 * shared_1;
    const double shared_3 = n[1] * radii[0];
    const double shared_4 = n[0] * radii[0];
    load[0] = -1.0 * force_0 - force_3 + force_6 * shared_0;
    load[1] = -1.0 * force_1 - force_4 + force_7 * shared_0;
    load[2] = -1.0 * force_2 - force_5 + force_8 * shared_0;
    load[3] = force_4 * shared_1 + force_7 * shared_2 + -0.5 * force_8 * shared_3 - force_5 * n[1] * radii[0];
    load[4] = -1.0 * force_3 * shared_1 - force_6 * shared_2 + force_5 * n[0] * radii[0] + 0.5 * force_8 * n[0] * radii[0];
    load[5] = force_3 * shared_3 - force_4 * shared_4 + 0.5 * force_6 * shared_3 + -0.5 * force_7 * shared_4;
}

// From gen/physics/lubrication.py
INLINE void film_drag(
    const double *n,
    const double *radii,
    const double *resistance,
    const double share,
    double *drag,
    double *pull)
{
    const double shared_0 = n[0] * n[0];
    const double shared_1 = resistance[0] * shared_0;
    const double shared_2 = -1.0 + shared_0;
    const double shared_3 = -1.0 * resistance[1] * shared_2;
    const double shared_4 = -0.5 + share;
    const double shared_5 = -1.0 * shared_4;
    const double shared_6 = shared_0 * shared_5;
    const double shared_7 = -1.0 * shared_4 - shared_6;
    const double shared_8 = resistance[2] * shared_4;
    const double shared_9 = n[0] * n[1];
    const double shared_10 = resistance[1] * shared_9;
    const double shared_11 = shared_5 * shared_8;
    const double shared_12 = -1.0 * shared_10 + resistance[0] * shared_9 + shared_11 * shared_9;
    const double shared_13 = n[0] * n[2];
    const double shared_14 = resistance[1] * shared_13;
    const double shared_15 = -1.0 * shared_14 + resistance[0] * shared_13 + shared_11 * shared_13;
    const double shared_16 = radii[0] * resistance[1];
    const double shared_17 = n[2] * shared_16;
    const double shared_18 = radii[0] * shared_3;
    const double shared_19 = 0.5 * radii[0];
    const double shared_20 = resistance[2] * shared_19;
    const double shared_21 = shared_20 * shared_6;
    const double shared_22 = shared_20 * shared_7;
    const double shared_23 = n[1] * shared_16;
    const double shared_24 = shared_0 * shared_23;
    const double shared_25 = n[1] * n[1];
    const double shared_26 = resistance[0] * shared_25;
    const double shared_27 = -1.0 + shared_25;
    const double shared_28 = -1.0 * resistance[1] * shared_27;
    const double shared_29 = shared_25 * shared_5;
    const double shared_30 = -1.0 * shared_29 - shared_4;
    const double shared_31 = n[1] * n[2];
    const double shared_32 = resistance[1] * shared_31;
    const double shared_33 = -1.0 * shared_32 + resistance[0] * shared_31 + shared_11 * shared_31;
    const double shared_34 = shared_17 * shared_25;
    const double shared_35 = radii[0] * shared_28;
    const double shared_36 = shared_20 * shared_29;
    const double shared_37 = shared_20 * shared_30;
    const double shared_38 = n[0] * shared_16;
    const double shared_39 = n[2] * n[2];
    const double shared_40 = resistance[0] * shared_39;
    const double shared_41 = -1.0 + shared_39;
    const double shared_42 = -1.0 * resistance[1] * shared_41;
    const double shared_43 = shared_39 * shared_5;
    const double shared_44 = -1.0 * shared_4 - shared_43;
    const double shared_45 = radii[0] * shared_42;
    const double shared_46 = shared_20 * shared_43;
    const double shared_47 = shared_20 * shared_44;
    const double shared_48 = shared_38 * shared_39;
    const double shared_49 = shared_17 + -0.5 * n[2] * radii[0] * resistance[2] * shared_4;
    const double shared_50 = shared_23 - n[1] * shared_19 * shared_8;
    const double shared_51 = radii[0] * radii[0];
    const double shared_52 = resistance[1] * shared_51;
    const double shared_53 = 0.25 * resistance[2];
    const double shared_54 = shared_51 * shared_53;
    const double shared_55 = shared_39 * shared_52 + shared_39 * shared_54;
    const double shared_56 = shared_25 * shared_52 + shared_25 * shared_54;
    const double shared_57 = -1.0 * shared_10 * shared_51 - shared_54 * shared_9;
    const double shared_58 = -1.0 * shared_13 * shared_54 - shared_14 * shared_51;
    const double shared_59 = shared_38 + -0.5 * n[0] * radii[0] * resistance[2] * shared_4;
    const double shared_60 = shared_0 * shared_52 + shared_0 * shared_54;
    const double shared_61 = -1.0 * shared_31 * shared_54 - shared_32 * shared_51;
    const double shared_62 = resistance[1] * shared_2;
    const double shared_63 = shared_0 * shared_4;
    const double shared_64 = 0.5 - share;
    const double shared_65 = -1.0 * shared_63 - shared_64;
    const double shared_66 = resistance[2] * (shared_4 * shared_4);
    const double shared_67 = -1.0 * shared_10 - shared_66 * shared_9 + n[0] * n[1] * resistance[0];
    const double shared_68 = -1.0 * shared_14 - shared_13 * shared_66 + n[0] * n[2] * resistance[0];
    const double shared_69 = radii[0] * shared_62;
    const double shared_70 = shared_20 * shared_63;
    const double shared_71 = shared_20 * shared_65;
    const double shared_72 = resistance[1] * shared_27;
    const double shared_73 = shared_25 * shared_4;
    const double shared_74 = -1.0 * shared_64 - shared_73;
    const double shared_75 = -1.0 * shared_32 - shared_31 * shared_66 + n[1] * n[2] * resistance[0];
    const double shared_76 = radii[0] * shared_72;
    const double shared_77 = shared_20 * shared_73;
    const double shared_78 = shared_20 * shared_74;
    const double shared_79 = resistance[1] * shared_41;
    const double shared_80 = shared_39 * shared_4;
    const double shared_81 = -1.0 * shared_64 - shared_80;
    const double shared_82 = radii[0] * shared_79;
    const double shared_83 = shared_20 * shared_80;
    const double shared_84 = shared_20 * shared_81;
    const double shared_85 = radii[1] * resistance[1];
    const double shared_86 = 0.5 * radii[1] * shared_8;
    const double shared_87 = n[2] * shared_85 + n[2] * shared_86;
    const double shared_88 = n[1] * shared_85 + n[1] * shared_86;
    const double shared_89 = radii[1] * shared_16;
    const double shared_90 = shared_39 * shared_89 + -0.25 * radii[0] * radii[1] * resistance[2] * shared_39;
    const double shared_91 = shared_25 * shared_89 + -0.25 * radii[0] * radii[1] * resistance[2] * shared_25;
    const double shared_92 = radii[0] * radii[1];
    const double shared_93 = shared_53 * shared_92;
    const double shared_94 = shared_10 * shared_92 - shared_9 * shared_93;
    const double shared_95 = shared_14 * shared_92 - shared_13 * shared_93;
    const double shared_96 = n[0] * shared_85 + n[0] * shared_86;
    const double shared_97 = shared_0 * shared_89 + -0.25 * radii[0] * radii[1] * resistance[2] * shared_0;
    const double shared_98 = shared_32 * shared_92 - shared_31 * shared_93;
    drag[0] = shared_1 + shared_3 - shared_7 * shared_8;
    drag[1] = shared_12;
    drag[2] = shared_15;
    drag[3] = 0.0;
    drag[4] = n[2] * shared_18 + n[2] * shared_21 + n[2] * shared_22 + shared_0 * shared_17;
    drag[5] = -1.0 * shared_24 - n[1] * shared_18 - n[1] * shared_21 - n[1] * shared_22;
    drag[6] = shared_12;
    drag[7] = shared_26 + shared_28 - shared_30 * shared_8;
    drag[8] = shared_33;
    drag[9] = -1.0 * shared_34 - n[2] * shared_35 - n[2] * shared_36 - n[2] * shared_37;
    drag[10] = 0.0;
    drag[11] = n[0] * shared_35 + n[0] * shared_36 + n[0] * shared_37 + shared_25 * shared_38;
    drag[12] = shared_15;
    drag[13] = shared_33;
    drag[14] = shared_40 + shared_42 - shared_44 * shared_8;
    drag[15] = n[1] * shared_45 + n[1] * shared_46 + n[1] * shared_47 + shared_23 * shared_39;
    drag[16] = -1.0 * shared_48 - n[0] * shared_45 - n[0] * shared_46 - n[0] * shared_47;
    drag[17] = 0.0;
    drag[18] = 0.0;
    drag[19] = -1.0 * shared_49;
    drag[20] = shared_50;
    drag[21] = shared_55 + shared_56;
    drag[22] = shared_57;
    drag[23] = shared_58;
    drag[24] = shared_49;
    drag[25] = 0.0;
    drag[26] = -1.0 * shared_59;
    drag[27] = shared_57;
    drag[28] = shared_55 + shared_60;
    drag[29] = shared_61;
    drag[30] = -1.0 * shared_50;
    drag[31] = shared_59;
    drag[32] = 0.0;
    drag[33] = shared_58;
    drag[34] = shared_61;
    drag[35] = shared_56 + shared_60;
    pull[0] = shared_1 - shared_62 + shared_65 * shared_8;
    pull[1] = shared_67;
    pull[2] = shared_68;
    pull[3] = 0.0;
    pull[4] = -1.0 * n[2] * shared_69 - n[2] * shared_70 - n[2] * shared_71 + n[2] * radii[0] * resistance[1] * shared_0;
    pull[5] = -1.0 * shared_24 + n[1] * shared_69 + n[1] * shared_70 + n[1] * shared_71;
    pull[6] = shared_67;
    pull[7] = shared_26 - shared_72 + shared_74 * shared_8;
    pull[8] = shared_75;
    pull[9] = -1.0 * shared_34 + n[2] * shared_76 + n[2] * shared_77 + n[2] * shared_78;
    pull[10] = 0.0;
    pull[11] = -1.0 * n[0] * shared_76 - n[0] * shared_77 - n[0] * shared_78 + n[0] * radii[0] * resistance[1] * shared_25;
    pull[12] = shared_68;
    pull[13] = shared_75;
    pull[14] = shared_40 - shared_79 + shared_8 * shared_81;
    pull[15] = -1.0 * n[1] * shared_82 - n[1] * shared_83 - n[1] * shared_84 + n[1] * radii[0] * resistance[1] * shared_39;
    pull[16] = -1.0 * shared_48 + n[0] * shared_82 + n[0] * shared_83 + n[0] * shared_84;
    pull[17] = 0.0;
    pull[18] = 0.0;
    pull[19] = shared_87;
    pull[20] = -1.0 * shared_88;
    pull[21] = -1.0 * shared_90 - shared_91;
    pull[22] = shared_94;
    pull[23] = shared_95;
    pull[24] = -1.0 * shared_87;
    pull[25] = 0.0;
    pull[26] = shared_96;
    pull[27] = shared_94;
    pull[28] = -1.0 * shared_90 - shared_97;
    pull[29] = shared_98;
    pull[30] = shared_88;
    pull[31] = -1.0 * shared_96;
    pull[32] = 0.0;
    pull[33] = shared_95;
    pull[34] = shared_98;
    pull[35] = -1.0 * shared_91 - shared_97;
}

// From gen/physics/lubrication.py
INLINE void slip_power(
    const double *n,
    const double *radii,
    const double *resistance,
    const double share,
    const double *own,
    const double *other,
    const double *slips,
    double *power)
{
    const double arm_0 = n[0] * radii[0];
    const double arm_1 = n[1] * radii[0];
    const double arm_2 = n[2] * radii[0];
    const double own_wall_0 = own[0] + arm_2 * own[4] - arm_1 * own[5];
    const double own_wall_1 = own[1] + arm_0 * own[5] - arm_2 * own[3];
    const double own_wall_2 = own[2] + arm_1 * own[3] - arm_0 * own[4];
    const double other_arm_0 = -1.0 * n[0] * radii[1];
    const double other_arm_1 = -1.0 * n[1] * radii[1];
    const double other_arm_2 = -1.0 * n[2] * radii[1];
    const double other_wall_0 = other[0] + other[4] * other_arm_2 - other[5] * other_arm_1;
    const double other_wall_1 = other[1] + other[5] * other_arm_0 - other[3] * other_arm_2;
    const double other_wall_2 = other[2] + other[3] * other_arm_1 - other[4] * other_arm_0;
    const double squeeze_0 = own[0] - other[0];
    const double squeeze_1 = own[1] - other[1];
    const double squeeze_2 = own[2] - other[2];
    const double rub_0 = own_wall_0 + slips[0] - other_wall_0 - slips[3];
    const double rub_1 = own_wall_1 + slips[1] - other_wall_1 - slips[4];
    const double rub_2 = own_wall_2 + slips[2] - other_wall_2 - slips[5];
    const double pump_0 = -1.0 * other[0] + 0.5 * other_wall_0 + 0.5 * own_wall_0 + 0.5 * slips[6] + 0.5 * slips[9] - share * squeeze_0;
    const double pump_1 = -1.0 * other[1] + 0.5 * other_wall_1 + 0.5 * own_wall_1 + 0.5 * slips[10] + 0.5 * slips[7] - share * squeeze_1;
    const double pump_2 = -1.0 * other[2] + 0.5 * other_wall_2 + 0.5 * own_wall_2 + 0.5 * slips[11] + 0.5 * slips[8] - share * squeeze_2;
    const double force_0 = n[0] * resistance[0] * (n[0] * squeeze_0 + n[1] * squeeze_1 + n[2] * squeeze_2);
    const double force_1 = n[1] * resistance[0] * (n[0] * squeeze_0 + n[1] * squeeze_1 + n[2] * squeeze_2);
    const double force_2 = n[2] * resistance[0] * (n[0] * squeeze_0 + n[1] * squeeze_1 + n[2] * squeeze_2);
    const double force_3 = resistance[1] * (rub_0 - n[0] * (n[0] * rub_0 + n[1] * rub_1 + n[2] * rub_2));
    const double force_4 = resistance[1] * (rub_1 - n[1] * (n[0] * rub_0 + n[1] * rub_1 + n[2] * rub_2));
    const double force_5 = resistance[1] * (rub_2 - n[2] * (n[0] * rub_0 + n[1] * rub_1 + n[2] * rub_2));
    const double force_6 = resistance[2] * (pump_0 - n[0] * (n[0] * pump_0 + n[1] * pump_1 + n[2] * pump_2));
    const double force_7 = resistance[2] * (pump_1 - n[1] * (n[0] * pump_0 + n[1] * pump_1 + n[2] * pump_2));
    const double force_8 = resistance[2] * (pump_2 - n[2] * (n[0] * pump_0 + n[1] * pump_1 + n[2] * pump_2));
    *power = force_3 * slips[0] + force_4 * slips[1] + force_5 * slips[2] + 0.5 * force_6 * slips[6] + 0.5 * force_7 * slips[7] + 0.5 * force_8 * slips[8];
}

// From gen/physics/lubrication.py
INLINE void closed_links(
    const double *counts,
    double *area,
    double *flux)
{
    const double part_0 = 2.0 * counts[0];
    const double part_1 = 0.3333333333333333 * counts[1];
    const double part_2 = 0.3333333333333333 * counts[2];
    const double part_3 = 0.3333333333333333 * counts[3];
    const double part_4 = 0.3333333333333333 * counts[4];
    const double part_5 = 0.3333333333333333 * counts[5];
    const double part_6 = 0.3333333333333333 * counts[6];
    const double part_7 = 0.16666666666666666 * counts[7];
    const double part_8 = 0.16666666666666666 * counts[8];
    const double part_9 = 0.16666666666666666 * counts[9];
    const double part_10 = 0.16666666666666666 * counts[10];
    const double part_11 = 0.16666666666666666 * counts[11];
    const double part_12 = 0.16666666666666666 * counts[12];
    const double part_13 = 0.16666666666666666 * counts[13];
    const double part_14 = 0.16666666666666666 * counts[14];
    const double part_15 = 0.16666666666666666 * counts[15];
    const double part_16 = 0.16666666666666666 * counts[16];
    const double part_17 = 0.16666666666666666 * counts[17];
    const double part_18 = 0.16666666666666666 * counts[18];
    const double shared_0 = part_13 + part_17 + part_5;
    const double shared_1 = part_10 + part_18 + part_4;
    const double shared_2 = part_1 + part_14 + part_9;
    const double shared_3 = part_11 - part_12;
    const double shared_4 = part_15 - part_16;
    const double shared_5 = part_8 - part_7;
    *area = part_11 + part_12 + part_15 + part_16 + part_2 + part_3 + part_6 + part_7 + part_8 + shared_0 + shared_1 + shared_2;
    flux[0] = shared_0 + shared_3 + shared_4 - part_14 - part_18 - part_6;
    flux[1] = part_17 + part_3 + part_9 - shared_1 - shared_3 - shared_5;
    flux[2] = shared_2 + shared_4 + shared_5 - part_10 - part_13 - part_2;
}

// From gen/physics/lubrication.py
INLINE void passed_mass(
    const double *flux,
    const double *own,
    const double *other,
    const double lattice_speed,
    double *passes)
{
    *passes = -1.0 * flux[0] * (-1.0 * lattice_speed + 0.5 * other[0] + 0.5 * own[0]) - flux[1] * (0.5 * other[1] + 0.5 * own[1]) - flux[2] * (0.5 * other[2] + 0.5 * own[2]);
}

// From gen/physics/motion.py
INLINE void turn(
    const double *before,
    const double *spin,
    const double angle,
    double *after)
{
    const double turned_0 = before[0] * cos(0.5 * angle) - before[1] * spin[0] * (1.0 / angle) * sin(0.5 * angle) - before[2] * spin[1] * (1.0 / angle) * sin(0.5 * angle) - before[3] * spin[2] * (1.0 / angle) * sin(0.5 * angle);
    const double turned_1 = before[1] * cos(0.5 * angle) + before[0] * spin[0] * (1.0 / angle) * sin(0.5 * angle) + before[3] * spin[1] * (1.0 / angle) * sin(0.5 * angle) - before[2] * spin[2] * (1.0 / angle) * sin(0.5 * angle);
    const double turned_2 = before[2] * cos(0.5 * angle) + before[0] * spin[1] * (1.0 / angle) * sin(0.5 * angle) + before[1] * spin[2] * (1.0 / angle) * sin(0.5 * angle) - before[3] * spin[0] * (1.0 / angle) * sin(0.5 * angle);
    const double turned_3 = before[3] * cos(0.5 * angle) + before[0] * spin[2] * (1.0 / angle) * sin(0.5 * angle) + before[2] * spin[0] * (1.0 / angle) * sin(0.5 * angle) - before[1] * spin[1] * (1.0 / angle) * sin(0.5 * angle);
    const double norm = sqrt(turned_0 * turned_0 + turned_1 * turned_1 + turned_2 * turned_2 + turned_3 * turned_3);
    const double shared_0 = 1.0 / norm;
    after[0] = shared_0 * turned_0;
    after[1] = shared_0 * turned_1;
    after[2] = shared_0 * turned_2;
    after[3] = shared_0 * turned_3;
}

// From gen/physics/motion.py
INLINE void heading(
    const double *orientation,
    double *e)
{
    const double shared_0 = 2.0 * orientation[0];
    e[0] = orientation[0] * orientation[0] + orientation[1] * orientation[1] - orientation[2] * orientation[2] - orientation[3] * orientation[3];
    e[1] = orientation[3] * shared_0 + 2.0 * orientation[1] * orientation[2];
    e[2] = -1.0 * orientation[2] * shared_0 + 2.0 * orientation[1] * orientation[3];
}

// From gen/physics/motion.py
INLINE void body_axes(
    const double *orientation,
    double *rows)
{
    const double shared_0 = orientation[1] * orientation[1];
    const double shared_1 = orientation[2] * orientation[2];
    const double shared_2 = -1.0 * shared_1;
    const double shared_3 = orientation[0] * orientation[0];
    const double shared_4 = orientation[3] * orientation[3];
    const double shared_5 = shared_3 - shared_4;
    const double shared_6 = 2.0 * orientation[0];
    const double shared_7 = orientation[3] * shared_6;
    const double shared_8 = 2.0 * orientation[1];
    const double shared_9 = orientation[2] * shared_6;
    const double shared_10 = -1.0 * shared_0;
    const double shared_11 = orientation[1] * shared_6;
    rows[0] = shared_0 + shared_2 + shared_5;
    rows[1] = shared_7 + orientation[2] * shared_8;
    rows[2] = -1.0 * shared_9 + 2.0 * orientation[1] * orientation[3];
    rows[3] = -1.0 * shared_7 + 2.0 * orientation[1] * orientation[2];
    rows[4] = shared_1 + shared_10 + shared_5;
    rows[5] = shared_11 + 2.0 * orientation[2] * orientation[3];
    rows[6] = shared_9 + orientation[3] * shared_8;
    rows[7] = -1.0 * shared_11 + 2.0 * orientation[2] * orientation[3];
    rows[8] = shared_10 + shared_2 + shared_3 + shared_4;
}

// From gen/physics/motion.py
INLINE void gyroscopic(
    const double *before,
    const double *after,
    const double *spin,
    double *owed)
{
    owed[0] += spin[0] * (before[0] - after[0]) + spin[1] * (before[1] - after[1]) + spin[2] * (before[2] - after[2]);
    owed[1] += spin[0] * (before[3] - after[3]) + spin[1] * (before[4] - after[4]) + spin[2] * (before[5] - after[5]);
    owed[2] += spin[0] * (before[6] - after[6]) + spin[1] * (before[7] - after[7]) + spin[2] * (before[8] - after[8]);
}

// From gen/physics/motion.py
INLINE void external_load(
    const double *given,
    const double *e,
    const double *righting,
    double *load)
{
    load[0] = given[0];
    load[1] = given[1];
    load[2] = given[2];
    load[3] = given[3] + e[1] * righting[2] - e[2] * righting[1];
    load[4] = given[4] + e[2] * righting[0] - e[0] * righting[2];
    load[5] = given[5] + e[0] * righting[1] - e[1] * righting[0];
}

// From gen/physics/motion.py
INLINE void force_moment(
    const double *arm,
    const double *force,
    double *moment)
{
    moment[0] += -1.0 * arm[0] * force[0];
    moment[1] += -1.0 * arm[0] * force[1];
    moment[2] += -1.0 * arm[0] * force[2];
    moment[3] += -1.0 * arm[1] * force[0];
    moment[4] += -1.0 * arm[1] * force[1];
    moment[5] += -1.0 * arm[1] * force[2];
    moment[6] += -1.0 * arm[2] * force[0];
    moment[7] += -1.0 * arm[2] * force[1];
    moment[8] += -1.0 * arm[2] * force[2];
}

// From gen/physics/motion.py
INLINE void newton(
    const double factor,
    const double mass,
    const double *spin_inertia,
    const double *old,
    double *matrix,
    double *source)
{
    const double shared_0 = factor * mass;
    const double shared_1 = factor * spin_inertia[0];
    const double shared_2 = factor * spin_inertia[1];
    const double shared_3 = factor * spin_inertia[2];
    const double shared_4 = factor * spin_inertia[3];
    const double shared_5 = factor * spin_inertia[4];
    const double shared_6 = factor * spin_inertia[5];
    const double shared_7 = factor * spin_inertia[6];
    const double shared_8 = factor * spin_inertia[7];
    const double shared_9 = factor * spin_inertia[8];
    matrix[0] += shared_0;
    matrix[7] += shared_0;
    matrix[14] += shared_0;
    matrix[21] += shared_1;
    matrix[22] += shared_2;
    matrix[23] += shared_3;
    matrix[27] += shared_4;
    matrix[28] += shared_5;
    matrix[29] += shared_6;
    matrix[33] += shared_7;
    matrix[34] += shared_8;
    matrix[35] += shared_9;
    source[0] += old[0] * shared_0;
    source[1] += old[1] * shared_0;
    source[2] += old[2] * shared_0;
    source[3] += old[3] * shared_1 + old[4] * shared_2 + old[5] * shared_3;
    source[4] += old[3] * shared_4 + old[4] * shared_5 + old[5] * shared_6;
    source[5] += old[3] * shared_7 + old[4] * shared_8 + old[5] * shared_9;
}

// From gen/physics/motion.py
INLINE void end_of_step(
    const double *mean,
    const double *old,
    double *new_motion)
{
    new_motion[0] = -1.0 * old[0] + 2.0 * mean[0];
    new_motion[1] = -1.0 * old[1] + 2.0 * mean[1];
    new_motion[2] = -1.0 * old[2] + 2.0 * mean[2];
    new_motion[3] = -1.0 * old[3] + 2.0 * mean[3];
    new_motion[4] = -1.0 * old[4] + 2.0 * mean[4];
    new_motion[5] = -1.0 * old[5] + 2.0 * mean[5];
}

// From gen/physics/refill.py
INLINE void refill(
    const double excess,
    const double *wall_velocity,
    const double *force,
    const double *donor,
    double *f)
{
    const double j_0 = wall_velocity[0] + -0.5 * force[0];
    const double j_1 = wall_velocity[1] + -0.5 * force[1];
    const double j_2 = wall_velocity[2] + -0.5 * force[2];
    const double donor_excess = donor[0] + donor[10] + donor[11] + donor[12] + donor[13] + donor[14] + donor[15] + donor[16] + donor[17] + donor[18] + donor[1] + donor[2] + donor[3] + donor[4] + donor[5] + donor[6] + donor[7] + donor[8] + donor[9];
    const double donor_j_0 = donor[11] + donor[13] + donor[15] + donor[17] + donor[5] - donor[12] - donor[14] - donor[16] - donor[18] - donor[6];
    const double donor_j_1 = donor[12] + donor[17] + donor[3] + donor[7] + donor[9] - donor[10] - donor[11] - donor[18] - donor[4] - donor[8];
    const double donor_j_2 = donor[14] + donor[15] + donor[1] + donor[8] + donor[9] - donor[10] - donor[13] - donor[16] - donor[2] - donor[7];
    const double shared_0 = donor_j_0 * donor_j_0;
    const double shared_1 = donor_j_1 * donor_j_1;
    const double shared_2 = donor_j_2 * donor_j_2;
    const double shared_3 = j_0 * j_0;
    const double shared_4 = j_1 * j_1;
    const double shared_5 = j_2 * j_2;
    const double shared_6 = 0.16666666666666666 * donor_j_2;
    const double shared_7 = 0.16666666666666666 * j_2;
    const double shared_8 = 0.08333333333333333 * shared_3;
    const double shared_9 = -0.05555555555555555 * donor_excess;
    const double shared_10 = 0.08333333333333333 * shared_0;
    const double shared_11 = 0.05555555555555555 * excess;
    const double shared_12 = shared_10 + shared_11 + shared_9 - shared_8;
    const double shared_13 = 0.08333333333333333 * shared_4;
    const double shared_14 = 0.08333333333333333 * shared_1;
    const double shared_15 = shared_14 - shared_13;
    const double shared_16 = shared_12 + shared_15 + 0.16666666666666666 * shared_5 + -0.16666666666666666 * shared_2;
    const double shared_17 = 0.16666666666666666 * donor_j_1;
    const double shared_18 = 0.16666666666666666 * j_1;
    const double shared_19 = 0.08333333333333333 * shared_5;
    const double shared_20 = 0.08333333333333333 * shared_2;
    const double shared_21 = shared_20 - shared_19;
    const double shared_22 = shared_12 + shared_21 + 0.16666666666666666 * shared_4 + -0.16666666666666666 * shared_1;
    const double shared_23 = 0.16666666666666666 * donor_j_0;
    const double shared_24 = 0.16666666666666666 * j_0;
    const double shared_25 = shared_11 + shared_15 + shared_21 + shared_9 + 0.16666666666666666 * shared_3 + -0.16666666666666666 * shared_0;
    const double shared_26 = 0.08333333333333333 * donor_j_1;
    const double shared_27 = 0.08333333333333333 * j_1;
    const double shared_28 = -0.027777777777777776 * donor_excess;
    const double shared_29 = 0.027777777777777776 * excess;
    const double shared_30 = shared_13 + shared_28 + shared_29 - shared_14;
    const double shared_31 = shared_27 + shared_30 - shared_26;
    const double shared_32 = 0.08333333333333333 * j_2;
    const double shared_33 = 0.08333333333333333 * donor_j_2;
    const double shared_34 = shared_19 - shared_20;
    const double shared_35 = shared_33 + shared_34 - shared_32;
    const double shared_36 = -0.041666666666666664 * shared_3;
    const double shared_37 = 0.041666666666666664 * shared_0;
    const double shared_38 = 0.25 * j_1;
    const double shared_39 = j_2 * shared_38;
    const double shared_40 = 0.25 * donor_j_1;
    const double shared_41 = donor_j_2 * shared_40;
    const double shared_42 = shared_36 + shared_37 + shared_41 - shared_39;
    const double shared_43 = shared_32 + shared_34 - shared_33;
    const double shared_44 = shared_26 + shared_30 - shared_27;
    const double shared_45 = shared_36 + shared_37 + shared_39 - shared_41;
    const double shared_46 = 0.08333333333333333 * donor_j_0;
    const double shared_47 = 0.08333333333333333 * j_0;
    const double shared_48 = shared_8 - shared_10;
    const double shared_49 = shared_47 + shared_48 - shared_46;
    const double shared_50 = -0.041666666666666664 * shared_5;
    const double shared_51 = 0.041666666666666664 * shared_2;
    const double shared_52 = shared_44 + shared_50 + shared_51;
    const double shared_53 = j_0 * shared_38;
    const double shared_54 = donor_j_0 * shared_40;
    const double shared_55 = shared_54 - shared_53;
    const double shared_56 = shared_46 + shared_48 - shared_47;
    const double shared_57 = shared_31 + shared_50 + shared_51;
    const double shared_58 = -0.041666666666666664 * shared_4;
    const double shared_59 = 0.041666666666666664 * shared_1;
    const double shared_60 = shared_28 + shared_29 + shared_49 + shared_58 + shared_59;
    const double shared_61 = 0.25 * j_0 * j_2;
    const double shared_62 = 0.25 * donor_j_0 * donor_j_2;
    const double shared_63 = shared_62 - shared_61;
    const double shared_64 = shared_28 + shared_29 + shared_56 + shared_58 + shared_59;
    const double shared_65 = shared_61 - shared_62;
    const double shared_66 = shared_53 - shared_54;
    f[0] = donor[0] + 0.5 * shared_0 + 0.5 * shared_1 + 0.5 * shared_2 + 0.3333333333333333 * excess + -0.5 * shared_3 + -0.5 * shared_4 + -0.5 * shared_5 + -0.3333333333333333 * donor_excess;
    f[1] = donor[1] + shared_16 + shared_7 - shared_6;
    f[2] = donor[2] + shared_16 + shared_6 - shared_7;
    f[3] = donor[3] + shared_18 + shared_22 - shared_17;
    f[4] = donor[4] + shared_17 + shared_22 - shared_18;
    f[5] = donor[5] + shared_24 + shared_25 - shared_23;
    f[6] = donor[6] + shared_23 + shared_25 - shared_24;
    f[7] = donor[7] + shared_31 + shared_35 + shared_42;
    f[8] = donor[8] + shared_42 + shared_43 + shared_44;
    f[9] = donor[9] + shared_31 + shared_43 + shared_45;
    f[10] = donor[10] + shared_35 + shared_44 + shared_45;
    f[11] = donor[11] + shared_49 + shared_52 + shared_55;
    f[12] = donor[12] + shared_55 + shared_56 + shared_57;
    f[13] = donor[13] + shared_35 + shared_60 + shared_63;
    f[14] = donor[14] + shared_43 + shared_63 + shared_64;
    f[15] = donor[15] + shared_43 + shared_60 + shared_65;
    f[16] = donor[16] + shared_35 + shared_64 + shared_65;
    f[17] = donor[17] + shared_49 + shared_57 + shared_66;
    f[18] = donor[18] + shared_52 + shared_56 + shared_66;
}

// From gen/physics/renewal.py
INLINE void lag_margin(
    const double *ahead,
    const double oblong,
    double *margin)
{
    *margin = -0.2 + sqrt(ahead[0] * ahead[0] + ahead[1] * ahead[1] + ahead[2] * ahead[2]) + oblong * sqrt(ahead[3] * ahead[3] + ahead[4] * ahead[4] + ahead[5] * ahead[5]);
}

// From gen/physics/renewal.py
INLINE void present_gap(
    const double gap,
    const double *n,
    const double *arms,
    const double *own,
    const double *other,
    double *present)
{
    *present = gap - n[0] * (own[0] - other[0] + arms[2] * own[4] + arms[4] * other[5] - arms[1] * own[5] - arms[5] * other[4]) - n[1] * (own[1] - other[1] + arms[0] * own[5] + arms[5] * other[3] - arms[2] * own[3] - arms[3] * other[5]) - n[2] * (own[2] - other[2] + arms[1] * own[3] + arms[3] * other[4] - arms[0] * own[4] - arms[4] * other[3]);
}

// From gen/physics/slip.py
INLINE void surface_slip(
    const double *amplitudes,
    const double *e,
    const double *n,
    double *slip)
{
    const double shared_0 = e[0] * n[0] + e[1] * n[1] + e[2] * n[2];
    const double shared_1 = -1.0 * e[0] + n[0] * shared_0;
    const double shared_2 = amplitudes[1] * shared_0;
    const double shared_3 = -1.0 * e[1] + n[1] * shared_0;
    const double shared_4 = -1.0 * e[2] + n[2] * shared_0;
    slip[0] = amplitudes[0] * shared_1 + shared_1 * shared_2;
    slip[1] = amplitudes[0] * shared_3 + shared_2 * shared_3;
    slip[2] = amplitudes[0] * shared_4 + shared_2 * shared_4;
}

// From gen/physics/slip.py
INLINE void slip_divergence(
    const double *amplitudes,
    const double *e,
    const double *n,
    double *divergence)
{
    const double cosine = e[0] * n[0] + e[1] * n[1] + e[2] * n[2];
    *divergence = amplitudes[1] * (-1.0 + 3.0 * (cosine * cosine)) + 2.0 * amplitudes[0] * cosine;
}

// From gen/physics/slip.py
INLINE void patch_slip(
    const double *amplitudes,
    const double *e,
    const double *n,
    const double spread,
    double *slip)
{
    const double cosine = e[0] * n[0] + e[1] * n[1] + e[2] * n[2];
    const double shared_0 = e[0] * n[0] + e[1] * n[1] + e[2] * n[2];
    const double shared_1 = -1.0 * e[0] + n[0] * shared_0;
    const double shared_2 = amplitudes[1] * shared_0;
    const double shared_3 = 6.0 * cosine;
    const double shared_4 = 2.0 * amplitudes[0] + amplitudes[1] * shared_3;
    const double shared_5 = amplitudes[1] * (2.0 + -12.0 * (cosine * cosine)) - amplitudes[0] * shared_3;
    const double shared_6 = -1.0 * e[1] + n[1] * shared_0;
    const double shared_7 = -1.0 * e[2] + n[2] * shared_0;
    slip[0] = amplitudes[0] * shared_1 + shared_1 * shared_2 + spread * (e[0] * shared_4 + n[0] * shared_5);
    slip[1] = amplitudes[0] * shared_6 + shared_2 * shared_6 + spread * (e[1] * shared_4 + n[1] * shared_5);
    slip[2] = amplitudes[0] * shared_7 + shared_2 * shared_7 + spread * (e[2] * shared_4 + n[2] * shared_5);
}

// From gen/physics/slip.py
INLINE void rigid_velocity(
    const double *motion,
    const double *r,
    double *u)
{
    u[0] = motion[0] + motion[4] * r[2] - motion[5] * r[1];
    u[1] = motion[1] + motion[5] * r[0] - motion[3] * r[2];
    u[2] = motion[2] + motion[3] * r[1] - motion[4] * r[0];
}

// From gen/physics/sphere.py
#if SINGLE
INLINE void sphere_point(
    const strip *r,
    const float length,
    const float radius,
    strip *q,
    strip *point,
    strip *n)
{
    const strip half_chord = strip_root(radius * radius - r[0] * r[0] - r[1] * r[1]);
    const float per_length = -1.0f * (1.0f / length);
    const float per_radius = 1.0f / radius;
    *q = per_length * (half_chord + r[2]);
    point[0] = r[0];
    point[1] = r[1];
    point[2] = -1.0f * half_chord;
    n[0] = per_radius * r[0];
    n[1] = per_radius * r[1];
    n[2] = -1.0f * half_chord * per_radius;
}
#else
INLINE void sphere_point(
    const strip *r,
    const double length,
    const double radius,
    strip *q,
    strip *point,
    strip *n)
{
    const strip half_chord = strip_root(radius * radius - r[0] * r[0] - r[1] * r[1]);
    const double per_length = -1.0 * (1.0 / length);
    const double per_radius = 1.0 / radius;
    *q = per_length * (half_chord + r[2]);
    point[0] = r[0];
    point[1] = r[1];
    point[2] = -1.0 * half_chord;
    n[0] = per_radius * r[0];
    n[1] = per_radius * r[1];
    n[2] = -1.0 * half_chord * per_radius;
}
#endif

// From gen/physics/sphere.py
INLINE void sphere_chord(
    const double *r,
    const double *c,
    const double per_square,
    const double radius,
    double *middle,
    double *half_squared)
{
    const double centre = per_square * (-1.0 * c[0] * r[0] - c[1] * r[1] - c[2] * r[2]);
    *middle = centre;
    *half_squared = centre * centre + per_square * (radius * radius - r[0] * r[0] - r[1] * r[1] - r[2] * r[2]);
}

// From gen/physics/sphere.py
INLINE void to_plane(
    const double *apart,
    const double *axis,
    const double radius,
    double *distance,
    double *normal,
    double *curvature)
{
    *distance = -1.0 * apart[0] * axis[0] - apart[1] * axis[1] - apart[2] * axis[2];
    normal[0] = -1.0 * axis[0];
    normal[1] = -1.0 * axis[1];
    normal[2] = -1.0 * axis[2];
    *curvature = 0.0;
}

// From gen/physics/sphere.py
INLINE void to_tube(
    const double *apart,
    const double *axis,
    const double radius,
    double *distance,
    double *normal,
    double *curvature)
{
    const double axial = apart[0] * axis[0] + apart[1] * axis[1] + apart[2] * axis[2];
    const double out_0 = -1.0 * apart[0] + axial * axis[0];
    const double out_1 = -1.0 * apart[1] + axial * axis[1];
    const double out_2 = -1.0 * apart[2] + axial * axis[2];
    *distance = radius - sqrt(out_0 * out_0 + out_1 * out_1 + out_2 * out_2);
    normal[0] = out_0;
    normal[1] = out_1;
    normal[2] = out_2;
    *curvature = -0.5 * (1.0 / radius);
}

// From gen/physics/sphere.py
INLINE void to_sphere(
    const double *apart,
    const double *axis,
    const double radius,
    double *distance,
    double *normal,
    double *curvature)
{
    *distance = sqrt(apart[0] * apart[0] + apart[1] * apart[1] + apart[2] * apart[2]) - radius;
    normal[0] = apart[0];
    normal[1] = apart[1];
    normal[2] = apart[2];
    *curvature = 1.0 / radius;
}

// From gen/physics/sphere.py
#if SINGLE
INLINE void sphere_surface(
    const strip *r,
    const float length,
    const float radius,
    const float *amplitudes,
    const float *e,
    strip *q,
    strip *slip_along)
{
    const strip half_chord = strip_root(radius * radius - r[0] * r[0] - r[1] * r[1]);
    const float per_length = -1.0f * (1.0f / length);
    const float per_radius = 1.0f / radius;
    const strip n_0 = per_radius * r[0];
    const strip n_1 = per_radius * r[1];
    const strip n_2 = -1.0f * half_chord * per_radius;
    const strip shared_0 = e[0] * n_0 + e[1] * n_1 + e[2] * n_2;
    const strip shared_1 = -1.0f * e[2] + n_2 * shared_0;
    *q = per_length * (half_chord + r[2]);
    *slip_along = length * (amplitudes[0] * shared_1 + amplitudes[1] * shared_0 * shared_1);
}
#else
INLINE void sphere_surface(
    const strip *r,
    const double length,
    const double radius,
    const double *amplitudes,
    const double *e,
    strip *q,
    strip *slip_along)
{
    const strip half_chord = strip_root(radius * radius - r[0] * r[0] - r[1] * r[1]);
    const double per_length = -1.0 * (1.0 / length);
    const double per_radius = 1.0 / radius;
    const strip n_0 = per_radius * r[0];
    const strip n_1 = per_radius * r[1];
    const strip n_2 = -1.0 * half_chord * per_radius;
    const strip shared_0 = e[0] * n_0 + e[1] * n_1 + e[2] * n_2;
    const strip shared_1 = -1.0 * e[2] + n_2 * shared_0;
    *q = per_length * (half_chord + r[2]);
    *slip_along = length * (amplitudes[0] * shared_1 + amplitudes[1] * shared_0 * shared_1);
}
#endif

// From gen/physics/sphere.py
#if SINGLE
INLINE void sphere_midpoint(
    const strip *r,
    const float length,
    const float radius,
    const float *amplitudes,
    const float *e,
    strip *q,
    strip *slip_along)
{
    const strip point_0 = r[0];
    const strip point_1 = r[1];
    const strip point_2 = r[2] + 0.5f * length;
    const strip distance = strip_root(point_0 * point_0 + point_1 * point_1 + point_2 * point_2);
    const strip per_distance = 1.0f / distance;
    const strip n_0 = per_distance * point_0;
    const strip n_1 = per_distance * point_1;
    const strip n_2 = per_distance * point_2;
    const strip shared_0 = e[0] * n_0 + e[1] * n_1 + e[2] * n_2;
    const strip shared_1 = -1.0f * e[2] + n_2 * shared_0;
    const strip zeros_10 = {0};
    *q = zeros_10 + 0.5f;
    *slip_along = length * (amplitudes[0] * shared_1 + amplitudes[1] * shared_0 * shared_1);
}
#else
INLINE void sphere_midpoint(
    const strip *r,
    const double length,
    const double radius,
    const double *amplitudes,
    const double *e,
    strip *q,
    strip *slip_along)
{
    const strip point_0 = r[0];
    const strip point_1 = r[1];
    const strip point_2 = r[2] + 0.5 * length;
    const strip distance = strip_root(point_0 * point_0 + point_1 * point_1 + point_2 * point_2);
    const strip per_distance = 1.0 / distance;
    const strip n_0 = per_distance * point_0;
    const strip n_1 = per_distance * point_1;
    const strip n_2 = per_distance * point_2;
    const strip shared_0 = e[0] * n_0 + e[1] * n_1 + e[2] * n_2;
    const strip shared_1 = -1.0 * e[2] + n_2 * shared_0;
    const strip zeros_10 = {0};
    *q = zeros_10 + 0.5;
    *slip_along = length * (amplitudes[0] * shared_1 + amplitudes[1] * shared_0 * shared_1);
}
#endif

// From gen/physics/spheroid.py
INLINE void spheroid_chord(
    const double *r,
    const double *c,
    const double *e,
    const double k,
    const double radius,
    double *middle,
    double *half_squared)
{
    const double per_square = 1.0 / (c[0] * c[0] + c[1] * c[1] + c[2] * c[2] - k * ((c[0] * e[0] + c[1] * e[1] + c[2] * e[2]) * (c[0] * e[0] + c[1] * e[1] + c[2] * e[2])));
    const double centre = per_square * (-1.0 * c[0] * r[0] - c[1] * r[1] - c[2] * r[2] + k * (c[0] * e[0] + c[1] * e[1] + c[2] * e[2]) * (e[0] * r[0] + e[1] * r[1] + e[2] * r[2]));
    *middle = centre;
    *half_squared = centre * centre + per_square * (radius * radius - r[0] * r[0] - r[1] * r[1] - r[2] * r[2] + k * ((e[0] * r[0] + e[1] * r[1] + e[2] * r[2]) * (e[0] * r[0] + e[1] * r[1] + e[2] * r[2])));
}

// From gen/physics/spheroid.py
#if SINGLE
INLINE void spheroid_surface(
    const strip *r,
    const float length,
    const float *e,
    const float k,
    const float radius,
    strip *q,
    strip *point,
    strip *n)
{
    const float per_square = 1.0f / (length * length - k * (e[2] * e[2]) * (length * length));
    const strip centre = per_square * (-1.0f * length * r[2] + e[2] * k * length * (e[0] * r[0] + e[1] * r[1] + e[2] * r[2]));
    const strip half_squared = centre * centre + per_square * (radius * radius - r[0] * r[0] - r[1] * r[1] - r[2] * r[2] + k * ((e[0] * r[0] + e[1] * r[1] + e[2] * r[2]) * (e[0] * r[0] + e[1] * r[1] + e[2] * r[2])));
    const strip cut = centre - strip_root(half_squared);
    const strip hit_0 = r[0];
    const strip hit_1 = r[1];
    const strip hit_2 = r[2] + cut * length;
    const strip height = e[0] * hit_0 + e[1] * hit_1 + e[2] * hit_2;
    const strip slope_0 = hit_0 - e[0] * height * k;
    const strip slope_1 = hit_1 - e[1] * height * k;
    const strip slope_2 = hit_2 - e[2] * height * k;
    const strip steepness = strip_root(slope_0 * slope_0 + slope_1 * slope_1 + slope_2 * slope_2);
    const strip per_slope = 1.0f / steepness;
    *q = cut;
    point[0] = hit_0;
    point[1] = hit_1;
    point[2] = hit_2;
    n[0] = per_slope * slope_0;
    n[1] = per_slope * slope_1;
    n[2] = per_slope * slope_2;
}
#else
INLINE void spheroid_surface(
    const strip *r,
    const double length,
    const double *e,
    const double k,
    const double radius,
    strip *q,
    strip *point,
    strip *n)
{
    const double per_square = 1.0 / (length * length - k * (e[2] * e[2]) * (length * length));
    const strip centre = per_square * (-1.0 * length * r[2] + e[2] * k * length * (e[0] * r[0] + e[1] * r[1] + e[2] * r[2]));
    const strip half_squared = centre * centre + per_square * (radius * radius - r[0] * r[0] - r[1] * r[1] - r[2] * r[2] + k * ((e[0] * r[0] + e[1] * r[1] + e[2] * r[2]) * (e[0] * r[0] + e[1] * r[1] + e[2] * r[2])));
    const strip cut = centre - strip_root(half_squared);
    const strip hit_0 = r[0];
    const strip hit_1 = r[1];
    const strip hit_2 = r[2] + cut * length;
    const strip height = e[0] * hit_0 + e[1] * hit_1 + e[2] * hit_2;
    const strip slope_0 = hit_0 - e[0] * height * k;
    const strip slope_1 = hit_1 - e[1] * height * k;
    const strip slope_2 = hit_2 - e[2] * height * k;
    const strip steepness = strip_root(slope_0 * slope_0 + slope_1 * slope_1 + slope_2 * slope_2);
    const strip per_slope = 1.0 / steepness;
    *q = cut;
    point[0] = hit_0;
    point[1] = hit_1;
    point[2] = hit_2;
    n[0] = per_slope * slope_0;
    n[1] = per_slope * slope_1;
    n[2] = per_slope * slope_2;
}
#endif

// From gen/physics/spheroid.py
#if SINGLE
INLINE void spheroid_midpoint(
    const strip *r,
    const float length,
    const float *e,
    const float k,
    const float radius,
    strip *q,
    strip *point,
    strip *n)
{
    const float per_square = 1.0f / (length * length - k * (e[2] * e[2]) * (length * length));
    const strip centre = per_square * (-1.0f * length * r[2] + e[2] * k * length * (e[0] * r[0] + e[1] * r[1] + e[2] * r[2]));
    const strip hit_0 = r[0];
    const strip hit_1 = r[1];
    const strip hit_2 = r[2] + 0.5f * length;
    const strip distance = strip_root(hit_0 * hit_0 + hit_1 * hit_1 + hit_2 * hit_2 - k * ((e[0] * hit_0 + e[1] * hit_1 + e[2] * hit_2) * (e[0] * hit_0 + e[1] * hit_1 + e[2] * hit_2)));
    const strip height = e[0] * hit_0 * radius * (1.0f / distance) + e[1] * hit_1 * radius * (1.0f / distance) + e[2] * hit_2 * radius * (1.0f / distance);
    const strip slope_0 = hit_0 * radius * (1.0f / distance) - e[0] * height * k;
    const strip slope_1 = hit_1 * radius * (1.0f / distance) - e[1] * height * k;
    const strip slope_2 = hit_2 * radius * (1.0f / distance) - e[2] * height * k;
    const strip steepness = strip_root(slope_0 * slope_0 + slope_1 * slope_1 + slope_2 * slope_2);
    const strip per_slope = 1.0f / steepness;
    const strip shared_0 = radius * (1.0f / distance);
    const strip zeros_13 = {0};
    *q = zeros_13 + 0.5f;
    point[0] = hit_0 * shared_0;
    point[1] = hit_1 * shared_0;
    point[2] = hit_2 * shared_0;
    n[0] = per_slope * slope_0;
    n[1] = per_slope * slope_1;
    n[2] = per_slope * slope_2;
}
#else
INLINE void spheroid_midpoint(
    const strip *r,
    const double length,
    const double *e,
    const double k,
    const double radius,
    strip *q,
    strip *point,
    strip *n)
{
    const double per_square = 1.0 / (length * length - k * (e[2] * e[2]) * (length * length));
    const strip centre = per_square * (-1.0 * length * r[2] + e[2] * k * length * (e[0] * r[0] + e[1] * r[1] + e[2] * r[2]));
    const strip hit_0 = r[0];
    const strip hit_1 = r[1];
    const strip hit_2 = r[2] + 0.5 * length;
    const strip distance = strip_root(hit_0 * hit_0 + hit_1 * hit_1 + hit_2 * hit_2 - k * ((e[0] * hit_0 + e[1] * hit_1 + e[2] * hit_2) * (e[0] * hit_0 + e[1] * hit_1 + e[2] * hit_2)));
    const strip height = e[0] * hit_0 * radius * (1.0 / distance) + e[1] * hit_1 * radius * (1.0 / distance) + e[2] * hit_2 * radius * (1.0 / distance);
    const strip slope_0 = hit_0 * radius * (1.0 / distance) - e[0] * height * k;
    const strip slope_1 = hit_1 * radius * (1.0 / distance) - e[1] * height * k;
    const strip slope_2 = hit_2 * radius * (1.0 / distance) - e[2] * height * k;
    const strip steepness = strip_root(slope_0 * slope_0 + slope_1 * slope_1 + slope_2 * slope_2);
    const strip per_slope = 1.0 / steepness;
    const strip shared_0 = radius * (1.0 / distance);
    const strip zeros_13 = {0};
    *q = zeros_13 + 0.5;
    point[0] = hit_0 * shared_0;
    point[1] = hit_1 * shared_0;
    point[2] = hit_2 * shared_0;
    n[0] = per_slope * slope_0;
    n[1] = per_slope * slope_1;
    n[2] = per_slope * slope_2;
}
#endif

// From gen/physics/spheroid.py
INLINE void spheroid_normal(
    const double *r,
    const double *e,
    const double k,
    double *n)
{
    const double height = e[0] * r[0] + e[1] * r[1] + e[2] * r[2];
    const double slope_0 = r[0] - e[0] * height * k;
    const double slope_1 = r[1] - e[1] * height * k;
    const double slope_2 = r[2] - e[2] * height * k;
    const double steepness = sqrt(slope_0 * slope_0 + slope_1 * slope_1 + slope_2 * slope_2);
    const double per_slope = 1.0 / steepness;
    n[0] = per_slope * slope_0;
    n[1] = per_slope * slope_1;
    n[2] = per_slope * slope_2;
}

// From gen/physics/spheroid.py
INLINE void spheroid_support(
    const double *n,
    const double *e,
    const double radius,
    const double aspect,
    double *reach,
    double *point)
{
    const double stretched_0 = radius * radius * (n[0] + e[0] * (-1.0 + aspect * aspect) * (e[0] * n[0] + e[1] * n[1] + e[2] * n[2]));
    const double stretched_1 = radius * radius * (n[1] + e[1] * (-1.0 + aspect * aspect) * (e[0] * n[0] + e[1] * n[1] + e[2] * n[2]));
    const double stretched_2 = radius * radius * (n[2] + e[2] * (-1.0 + aspect * aspect) * (e[0] * n[0] + e[1] * n[1] + e[2] * n[2]));
    const double extent = sqrt(n[0] * stretched_0 + n[1] * stretched_1 + n[2] * stretched_2);
    const double shared_0 = 1.0 / extent;
    *reach = extent;
    point[0] = shared_0 * stretched_0;
    point[1] = shared_0 * stretched_1;
    point[2] = shared_0 * stretched_2;
}

// From gen/physics/spheroid.py
INLINE void spheroid_radii(
    const double *n,
    const double *e,
    const double radius,
    const double aspect,
    const double *tangents,
    double *radii)
{
    const double stretched_0 = radius * radius * (n[0] + e[0] * (-1.0 + aspect * aspect) * (e[0] * n[0] + e[1] * n[1] + e[2] * n[2]));
    const double stretched_1 = radius * radius * (n[1] + e[1] * (-1.0 + aspect * aspect) * (e[0] * n[0] + e[1] * n[1] + e[2] * n[2]));
    const double stretched_2 = radius * radius * (n[2] + e[2] * (-1.0 + aspect * aspect) * (e[0] * n[0] + e[1] * n[1] + e[2] * n[2]));
    const double extent = sqrt(n[0] * stretched_0 + n[1] * stretched_1 + n[2] * stretched_2);
    const double along_e_0 = e[0] * tangents[0] + e[1] * tangents[1] + e[2] * tangents[2];
    const double along_e_1 = e[0] * tangents[3] + e[1] * tangents[4] + e[2] * tangents[5];
    const double shift_0 = stretched_0 * tangents[0] * (1.0 / extent) + stretched_1 * tangents[1] * (1.0 / extent) + stretched_2 * tangents[2] * (1.0 / extent);
    const double shift_1 = stretched_0 * tangents[3] * (1.0 / extent) + stretched_1 * tangents[4] * (1.0 / extent) + stretched_2 * tangents[5] * (1.0 / extent);
    const double shared_0 = 1.0 / extent;
    const double shared_1 = radius * radius;
    const double shared_2 = -1.0 + aspect * aspect;
    radii[0] = shared_0 * (-1.0 * (shift_0 * shift_0) + shared_1 * (1.0 + shared_2 * (along_e_0 * along_e_0)));
    radii[1] = shared_0 * (-1.0 * shift_0 * shift_1 + along_e_0 * along_e_1 * shared_1 * shared_2);
    radii[2] = shared_0 * (-1.0 * (shift_1 * shift_1) + shared_1 * (1.0 + shared_2 * (along_e_1 * along_e_1)));
}

// From gen/physics/spheroid.py
INLINE void spheroid_shrink(
    const double *r,
    const double *e,
    const double aspect,
    double *shrunk)
{
    const double lost = (1.0 - 1.0 / aspect) * (e[0] * r[0] + e[1] * r[1] + e[2] * r[2]);
    shrunk[0] = r[0] - e[0] * lost;
    shrunk[1] = r[1] - e[1] * lost;
    shrunk[2] = r[2] - e[2] * lost;
}

// From gen/physics/spheroid.py
INLINE void spheroid_bends(
    const double *radii,
    double *bends)
{
    const double determinant = -1.0 * (radii[1] * radii[1]) + radii[0] * radii[2];
    const double shared_0 = 1.0 / determinant;
    bends[0] = radii[2] * shared_0;
    bends[1] = -1.0 * radii[1] * shared_0;
    bends[2] = radii[0] * shared_0;
}

// From gen/physics/spheroid.py
INLINE void spin_inertia(
    const double *moments,
    const double *e,
    double *tensor)
{
    const double shared_0 = moments[0] - moments[1];
    const double shared_1 = e[0] * shared_0;
    const double shared_2 = e[1] * shared_1;
    const double shared_3 = e[2] * shared_1;
    const double shared_4 = e[1] * e[2] * shared_0;
    tensor[0] = moments[1] + shared_0 * (e[0] * e[0]);
    tensor[1] = shared_2;
    tensor[2] = shared_3;
    tensor[3] = shared_2;
    tensor[4] = moments[1] + shared_0 * (e[1] * e[1]);
    tensor[5] = shared_4;
    tensor[6] = shared_3;
    tensor[7] = shared_4;
    tensor[8] = moments[1] + shared_0 * (e[2] * e[2]);
}

// From gen/physics/strokes.py
INLINE void stroke_slip(
    const double polar,
    const double swirl,
    const double *n,
    const double *e,
    double *slip)
{
    const double shared_0 = e[0] * n[0] + e[1] * n[1] + e[2] * n[2];
    slip[0] = polar * (-1.0 * e[0] + n[0] * shared_0) + swirl * (e[1] * n[2] - e[2] * n[1]);
    slip[1] = polar * (-1.0 * e[1] + n[1] * shared_0) + swirl * (e[2] * n[0] - e[0] * n[2]);
    slip[2] = polar * (-1.0 * e[2] + n[2] * shared_0) + swirl * (e[0] * n[1] - e[1] * n[0]);
}

// From gen/physics/strokes.py
#if SINGLE
INLINE void stroke_along(
    const strip polar,
    const strip swirl,
    const strip *n,
    const float *e,
    const float *added,
    const float length,
    strip *slip_along)
{
    *slip_along = length * (polar * (-1.0f * e[2] + n[2] * (e[0] * n[0] + e[1] * n[1] + e[2] * n[2])) + swirl * (e[0] * n[1] - e[1] * n[0]));
}
#else
INLINE void stroke_along(
    const strip polar,
    const strip swirl,
    const strip *n,
    const double *e,
    const double *added,
    const double length,
    strip *slip_along)
{
    *slip_along = length * (polar * (-1.0 * e[2] + n[2] * (e[0] * n[0] + e[1] * n[1] + e[2] * n[2])) + swirl * (e[0] * n[1] - e[1] * n[0]));
}
#endif

// From gen/physics/strokes.py
INLINE void stroke_divergence(
    const double polar,
    const double slope,
    const double cosine,
    const double bend,
    double *divergence)
{
    *divergence = -1.0 * slope * (1.0 - cosine * cosine) + bend * cosine * polar;
}

// From gen/physics/strokes.py
INLINE void patch_share(
    const double degree,
    const double spread,
    double *share)
{
    *share = fmax(1000.0 * fmin(0.0, -3.0 + degree), 1.0 - degree * spread * (1.0 + degree));
}

// From gen/features/bonds/formulas.py
INLINE void spring_law(
    const double r,
    const double length,
    const double stiffness,
    double *tension,
    double *slope)
{
    *tension = stiffness * (r - length);
    *slope = stiffness;
}

// From gen/features/bonds/formulas.py
INLINE void fene_law(
    const double r,
    const double length,
    const double stiffness,
    double *tension,
    double *slope)
{
    const double shared_0 = length + r;
    const double shared_1 = r - length;
    const double shared_2 = length * length;
    const double shared_3 = shared_2 * stiffness;
    *tension = -1.0 * r * shared_3 * (1.0 / shared_0) * (1.0 / shared_1);
    *slope = shared_3 * (1.0 / (shared_0 * shared_0)) * (1.0 / (shared_1 * shared_1)) * (shared_2 + r * r);
}

// From gen/features/bonds/formulas.py
INLINE void distance_strain(
    const double *apart,
    const double *relative,
    double *r,
    double *gradient,
    double *swing)
{
    const double distance = sqrt(apart[0] * apart[0] + apart[1] * apart[1] + apart[2] * apart[2]);
    const double n_0 = apart[0] * (1.0 / distance);
    const double n_1 = apart[1] * (1.0 / distance);
    const double n_2 = apart[2] * (1.0 / distance);
    *r = distance;
    gradient[0] = -1.0 * n_0;
    gradient[1] = -1.0 * n_1;
    gradient[2] = -1.0 * n_2;
    gradient[3] = n_0;
    gradient[4] = n_1;
    gradient[5] = n_2;
    gradient[6] = 0.0;
    gradient[7] = 0.0;
    gradient[8] = 0.0;
    *swing = 0.5 * (1.0 / distance) * (relative[0] * relative[0] + relative[1] * relative[1] + relative[2] * relative[2] - (n_0 * relative[0] + n_1 * relative[1] + n_2 * relative[2]) * (n_0 * relative[0] + n_1 * relative[1] + n_2 * relative[2]));
}

// From gen/features/bonds/formulas.py
INLINE void bend_strain(
    const double *first,
    const double *second,
    const double *axis,
    double *strain,
    double *gradient)
{
    const double shared_0 = first[0] * first[0];
    const double shared_1 = first[1] * first[1];
    const double shared_2 = first[2] * first[2];
    const double shared_3 = shared_0 + shared_1 + shared_2;
    const double shared_4 = 1.0 / sqrt(shared_3);
    const double shared_5 = second[0] * second[0];
    const double shared_6 = second[1] * second[1];
    const double shared_7 = second[2] * second[2];
    const double shared_8 = shared_5 + shared_6 + shared_7;
    const double shared_9 = 1.0 / sqrt(shared_8);
    const double shared_10 = 1.0 / (sqrt(shared_3) * sqrt(shared_3) * sqrt(shared_3));
    const double shared_11 = first[0] * shared_10;
    const double shared_12 = first[1] * shared_11;
    const double shared_13 = axis[2] * first[2];
    const double shared_14 = -1.0 * shared_4;
    const double shared_15 = axis[0] * (shared_14 + shared_0 * shared_10) + axis[1] * shared_12 + shared_11 * shared_13;
    const double shared_16 = first[1] * shared_10;
    const double shared_17 = axis[0] * shared_12 + axis[1] * (shared_14 + shared_1 * shared_10) + shared_13 * shared_16;
    const double shared_18 = axis[2] * (shared_14 + shared_10 * shared_2) + axis[0] * first[2] * shared_11 + axis[1] * first[2] * shared_16;
    const double shared_19 = 1.0 / (sqrt(shared_8) * sqrt(shared_8) * sqrt(shared_8));
    const double shared_20 = second[0] * shared_19;
    const double shared_21 = second[1] * shared_20;
    const double shared_22 = axis[2] * second[2];
    const double shared_23 = -1.0 * shared_9;
    const double shared_24 = axis[1] * shared_21 + shared_20 * shared_22 - axis[0] * (-1.0 * shared_23 - shared_19 * shared_5);
    const double shared_25 = second[1] * shared_19;
    const double shared_26 = axis[0] * shared_21 + shared_22 * shared_25 - axis[1] * (-1.0 * shared_23 - shared_19 * shared_6);
    const double shared_27 = -1.0 * axis[2] * (-1.0 * shared_23 - shared_19 * shared_7) + axis[0] * second[2] * shared_20 + axis[1] * second[2] * shared_25;
    *strain = axis[0] * (second[0] * shared_9 - first[0] * shared_4) + axis[1] * (second[1] * shared_9 - first[1] * shared_4) + axis[2] * (second[2] * shared_9 - first[2] * shared_4);
    gradient[0] = -1.0 * shared_15;
    gradient[1] = -1.0 * shared_17;
    gradient[2] = -1.0 * shared_18;
    gradient[3] = shared_15 + shared_24;
    gradient[4] = shared_17 + shared_26;
    gradient[5] = shared_18 + shared_27;
    gradient[6] = -1.0 * shared_24;
    gradient[7] = -1.0 * shared_26;
    gradient[8] = -1.0 * shared_27;
}

// From gen/features/bonds/formulas.py
INLINE void elastic_row(
    const double old,
    const double slide,
    const double swing,
    const double midpoint,
    const double slope,
    const double tension,
    double *target,
    double *compliance)
{
    const double yielding = 1.0 / slope * (1.0 + midpoint);
    *target = midpoint * old - tension * yielding - (1.0 - midpoint) * (slide + swing);
    *compliance = yielding;
}

// From gen/features/bonds/formulas.py
INLINE void rod_row(
    const double old,
    const double slide,
    const double swing,
    const double midpoint,
    const double length,
    const double r,
    double *target)
{
    *target = 1.0 / (1.0 + midpoint) * (-1.0 * slide - swing + midpoint * old + fmax(-0.05, fmin(0.05, length - r)));
}

// From gen/features/bonds/formulas.py
INLINE void member_motion(
    const double *arm,
    const double *whole,
    const double faster,
    double *motion)
{
    motion[0] = faster + whole[0] + arm[2] * whole[4] - arm[1] * whole[5];
    motion[1] = whole[1] + arm[0] * whole[5] - arm[2] * whole[3];
    motion[2] = whole[2] + arm[1] * whole[3] - arm[0] * whole[4];
    motion[3] = whole[3];
    motion[4] = whole[4];
    motion[5] = whole[5];
}

// From gen/features/bonds/formulas.py
INLINE void load_on_piece(
    const double *arm,
    const double *load,
    double *whole)
{
    whole[0] += load[0];
    whole[1] += load[1];
    whole[2] += load[2];
    whole[3] += load[3] + arm[1] * load[2] - arm[2] * load[1];
    whole[4] += load[4] + arm[2] * load[0] - arm[0] * load[2];
    whole[5] += load[5] + arm[0] * load[1] - arm[1] * load[0];
}

// From gen/features/bonds/formulas.py
INLINE void swing_member(
    const double *arm,
    const double *seen,
    const double *spin,
    const double angle,
    double *displacement,
    double *new_arm)
{
    const double turned_0 = 1.0 / angle * (arm[2] * spin[1] - arm[1] * spin[2]) * sin(angle) + 1.0 / (angle * angle) * (sin(0.5 * angle) * sin(0.5 * angle)) * (-2.0 * spin[2] * (arm[0] * spin[2] - arm[2] * spin[0]) + 2.0 * spin[1] * (arm[1] * spin[0] - arm[0] * spin[1]));
    const double turned_1 = 1.0 / angle * (arm[0] * spin[2] - arm[2] * spin[0]) * sin(angle) + 1.0 / (angle * angle) * (sin(0.5 * angle) * sin(0.5 * angle)) * (-2.0 * spin[0] * (arm[1] * spin[0] - arm[0] * spin[1]) + 2.0 * spin[2] * (arm[2] * spin[1] - arm[1] * spin[2]));
    const double turned_2 = 1.0 / angle * (arm[1] * spin[0] - arm[0] * spin[1]) * sin(angle) + 1.0 / (angle * angle) * (sin(0.5 * angle) * sin(0.5 * angle)) * (-2.0 * spin[1] * (arm[2] * spin[1] - arm[1] * spin[2]) + 2.0 * spin[0] * (arm[0] * spin[2] - arm[2] * spin[0]));
    displacement[0] += turned_0 + seen[1] * spin[2] - seen[2] * spin[1];
    displacement[1] += turned_1 + seen[2] * spin[0] - seen[0] * spin[2];
    displacement[2] += turned_2 + seen[0] * spin[1] - seen[1] * spin[0];
    new_arm[0] += turned_0;
    new_arm[1] += turned_1;
    new_arm[2] += turned_2;
}

// From gen/features/bonds/formulas.py
INLINE void renew_member(
    const double *arm,
    const double *seen,
    const double *spin,
    const double mass,
    double *velocity,
    double *owed)
{
    const double gain_0 = spin[1] * (arm[2] - seen[2]) - spin[2] * (arm[1] - seen[1]);
    const double gain_1 = spin[2] * (arm[0] - seen[0]) - spin[0] * (arm[2] - seen[2]);
    const double gain_2 = spin[0] * (arm[1] - seen[1]) - spin[1] * (arm[0] - seen[0]);
    velocity[0] += gain_0;
    velocity[1] += gain_1;
    velocity[2] += gain_2;
    owed[0] += -1.0 * gain_0 * mass;
    owed[1] += -1.0 * gain_1 * mass;
    owed[2] += -1.0 * gain_2 * mass;
}

// From gen/features/bonds/formulas.py
INLINE void depth_in_member(
    const double *shrunk,
    const double radius,
    double *depth)
{
    *depth = radius * radius - shrunk[0] * shrunk[0] - shrunk[1] * shrunk[1] - shrunk[2] * shrunk[2];
}

// From gen/features/bonds/formulas.py
INLINE void hidden_face(
    const double *r,
    const double *c,
    const double w,
    double *swept)
{
    const double shared_0 = 6.0 * w;
    swept[0] += c[0] * shared_0;
    swept[1] += c[1] * shared_0;
    swept[2] += c[2] * shared_0;
    swept[3] += shared_0 * (c[2] * r[1] - c[1] * r[2]);
    swept[4] += shared_0 * (c[0] * r[2] - c[2] * r[0]);
    swept[5] += shared_0 * (c[1] * r[0] - c[0] * r[1]);
}

// From gen/features/flux/formulas.py
INLINE void hold_flux(
    const double momentum,
    const double force,
    const double taken,
    const double body_flux,
    const double fluid_nodes,
    const double open_nodes,
    double *fluid_momentum,
    double *flux_force)
{
    const double gained = -1.0 * taken + fluid_nodes * force;
    const double j = 1.0 / fluid_nodes * (gained + momentum);
    const double change = 1.0 / open_nodes * (-1.0 * body_flux - fluid_nodes * (j + 0.5 * force));
    *fluid_momentum += gained;
    *flux_force += change;
}

// From gen/features/noise/formulas.py
INLINE void noise_sizes(
    const double temperature,
    const double even_rate,
    const double odd_rate,
    double *sizes)
{
    const double shared_0 = 0.001098901098901099 * sqrt(910.0);
    sizes[0] = shared_0 * sqrt(even_rate * temperature * (2.0 - even_rate));
    sizes[1] = shared_0 * sqrt(odd_rate * temperature * (2.0 - odd_rate));
}

// From gen/features/noise/formulas.py
#if SINGLE
INLINE void start_noise(
    const lanes *draws,
    const float *sizes,
    const float even_rate,
    lanes *source,
    lanes *isotropic,
    lanes *rest)
{
    const float per_rate = 1.0f / even_rate;
    const float resting = 0.8164966106414795f * sizes[0];
    const lanes evens_0ab = draws[11] + draws[9];
    const lanes evens_0a = draws[7] + evens_0ab;
    const lanes evens_0bb = draws[15] + draws[17];
    const lanes evens_0b = draws[13] + evens_0bb;
    const lanes evens_0 = evens_0a + evens_0b;
    const float even_0 = 0.3333333432674408f * sizes[0];
    const float odd_0 = -0.02777777798473835f * sizes[1];
    const lanes odds_0_0a = draws[12] + draws[14];
    const lanes odds_0_0b = draws[16] + draws[18];
    const lanes odds_0_0 = odds_0_0a + odds_0_0b;
    const lanes odds_0_1a = draws[10] + draws[8];
    const lanes odds_0_1b = draws[18] - draws[12];
    const lanes odds_0_1 = odds_0_1a + odds_0_1b;
    const lanes odds_0_2a = draws[10] - draws[8];
    const lanes odds_0_2b = draws[16] - draws[14];
    const lanes odds_0_2 = odds_0_2a + odds_0_2b;
    const lanes evens_1b = draws[3] + draws[5];
    const lanes evens_1 = draws[1] + evens_1b;
    const float even_1 = 0.4714045226573944f * sizes[0];
    const float odd_1 = -0.03928371146321297f * sizes[1];
    const lanes mass = FUSED(even_1, evens_1, FUSED(even_0, evens_0, FUSED(draws[0], resting, 0.0f)));
    const lanes lost = -1.0f * mass;
    const float taken_0 = -1.0f * per_rate * resting;
    const float taken_1 = -1.0f * even_0 * per_rate;
    const float taken_2 = -1.0f * even_1 * per_rate;
    source[0] = FUSED(odd_0, odds_0_0, FUSED(draws[6], odd_1, 0.0f));
    source[1] = FUSED(odd_0, odds_0_1, FUSED(draws[4], odd_1, 0.0f));
    source[2] = FUSED(odd_0, odds_0_2, FUSED(draws[2], odd_1, 0.0f));
    *isotropic = FUSED(evens_1, taken_2, FUSED(evens_0, taken_1, FUSED(draws[0], taken_0, 0.0f)));
    *rest = FUSED(0.3333333432674408f, lost, FUSED(draws[0], resting, 0.0f));
}
#else
INLINE void start_noise(
    const lanes *draws,
    const double *sizes,
    const double even_rate,
    lanes *source,
    lanes *isotropic,
    lanes *rest)
{
    const double per_rate = 1.0 / even_rate;
    const double resting = 0.816496580927726 * sizes[0];
    const lanes evens_0ab = draws[11] + draws[9];
    const lanes evens_0a = draws[7] + evens_0ab;
    const lanes evens_0bb = draws[15] + draws[17];
    const lanes evens_0b = draws[13] + evens_0bb;
    const lanes evens_0 = evens_0a + evens_0b;
    const double even_0 = 0.3333333333333333 * sizes[0];
    const double odd_0 = -0.027777777777777776 * sizes[1];
    const lanes odds_0_0a = draws[12] + draws[14];
    const lanes odds_0_0b = draws[16] + draws[18];
    const lanes odds_0_0 = odds_0_0a + odds_0_0b;
    const lanes odds_0_1a = draws[10] + draws[8];
    const lanes odds_0_1b = draws[18] - draws[12];
    const lanes odds_0_1 = odds_0_1a + odds_0_1b;
    const lanes odds_0_2a = draws[10] - draws[8];
    const lanes odds_0_2b = draws[16] - draws[14];
    const lanes odds_0_2 = odds_0_2a + odds_0_2b;
    const lanes evens_1b = draws[3] + draws[5];
    const lanes evens_1 = draws[1] + evens_1b;
    const double even_1 = 0.4714045207910317 * sizes[0];
    const double odd_1 = -0.039283710065919304 * sizes[1];
    const lanes mass = FUSED(even_1, evens_1, FUSED(even_0, evens_0, FUSED(draws[0], resting, 0.0)));
    const lanes lost = -1.0 * mass;
    const double taken_0 = -1.0 * per_rate * resting;
    const double taken_1 = -1.0 * even_0 * per_rate;
    const double taken_2 = -1.0 * even_1 * per_rate;
    source[0] = FUSED(odd_0, odds_0_0, FUSED(draws[6], odd_1, 0.0));
    source[1] = FUSED(odd_0, odds_0_1, FUSED(draws[4], odd_1, 0.0));
    source[2] = FUSED(odd_0, odds_0_2, FUSED(draws[2], odd_1, 0.0));
    *isotropic = FUSED(evens_1, taken_2, FUSED(evens_0, taken_1, FUSED(draws[0], taken_0, 0.0)));
    *rest = FUSED(0.3333333333333333, lost, FUSED(draws[0], resting, 0.0));
}
#endif

// From gen/features/noise/formulas.py
#if SINGLE
INLINE void shake_pair(
    const lanes *f,
    const lanes *draws,
    const float *sizes,
    const float root_weight,
    lanes *after)
{
    const float size_0 = root_weight * sizes[0];
    const float size_1 = root_weight * sizes[1];
    const float signed_0 = size_1;
    const float signed_1 = -1.0f * size_1;
    after[0] = FUSED(draws[1], signed_0, FUSED(draws[0], size_0, f[0]));
    after[1] = FUSED(draws[1], signed_1, FUSED(draws[0], size_0, f[1]));
}
#else
INLINE void shake_pair(
    const lanes *f,
    const lanes *draws,
    const double *sizes,
    const double root_weight,
    lanes *after)
{
    const double size_0 = root_weight * sizes[0];
    const double size_1 = root_weight * sizes[1];
    const double signed_0 = size_1;
    const double signed_1 = -1.0 * size_1;
    after[0] = FUSED(draws[1], signed_0, FUSED(draws[0], size_0, f[0]));
    after[1] = FUSED(draws[1], signed_1, FUSED(draws[0], size_0, f[1]));
}
#endif

// From gen/features/noise/formulas.py
INLINE void thermal_pressure(
    const double temperature,
    const double *form,
    double *mean)
{
    *mean = 2.0 * temperature * (form[0] + form[4] + form[8]);
}

// From gen/features/noise/formulas.py
INLINE void random_velocity(
    const double temperature,
    const double *draws,
    double *velocity)
{
    const double shared_0 = sqrt(3.0) * sqrt(temperature);
    velocity[0] += shared_0 * (-1.0 + 2.0 * draws[0]);
    velocity[1] += shared_0 * (-1.0 + 2.0 * draws[1]);
    velocity[2] += shared_0 * (-1.0 + 2.0 * draws[2]);
}

// From gen/features/noise/formulas.py
INLINE void random_force(
    const double temperature,
    const double *draws,
    double *forces)
{
    const double shared_0 = sqrt(6.0) * sqrt(temperature);
    forces[0] = shared_0 * (-1.0 + 2.0 * draws[0]);
    forces[1] = shared_0 * (-1.0 + 2.0 * draws[1]);
    forces[2] = shared_0 * (-1.0 + 2.0 * draws[2]);
    forces[3] = shared_0 * (-1.0 + 2.0 * draws[3]);
}

// From gen/features/noise/formulas.py
INLINE void shake_spheres(
    const double *n,
    const double *radii,
    const double *resistance,
    const double share,
    const double squeeze,
    const double *rub,
    const double *pump,
    double *load)
{
    const double root_0 = sqrt(resistance[0]);
    const double root_1 = sqrt(resistance[1]);
    const double root_2 = sqrt(resistance[2]);
    const double slip_0 = rub[0];
    const double slip_1 = rub[1];
    const double slip_2 = rub[2];
    const double slip_3 = 0.0;
    const double slip_4 = 0.0;
    const double slip_5 = 0.0;
    const double slip_6 = pump[0];
    const double slip_7 = pump[1];
    const double slip_8 = pump[2];
    const double slip_9 = pump[0];
    const double slip_10 = pump[1];
    const double slip_11 = pump[2];
    const double shared_0 = root_0 * squeeze;
    const double shared_1 = n[0] * (slip_0 - slip_3) + n[1] * (slip_1 - slip_4) + n[2] * (slip_2 - slip_5);
    const double shared_2 = slip_0 - slip_3 - n[0] * shared_1;
    const double shared_3 = root_1 * shared_2;
    const double shared_4 = -0.5 + share;
    const double shared_5 = 0.5 * slip_6 + 0.5 * slip_9;
    const double shared_6 = 0.5 * slip_10 + 0.5 * slip_7;
    const double shared_7 = 0.5 * slip_11 + 0.5 * slip_8;
    const double shared_8 = n[0] * shared_5 + n[1] * shared_6 + n[2] * shared_7;
    const double shared_9 = shared_5 - n[0] * shared_8;
    const double shared_10 = slip_1 - slip_4 - n[1] * shared_1;
    const double shared_11 = root_1 * shared_10;
    const double shared_12 = shared_6 - n[1] * shared_8;
    const double shared_13 = root_1 * (slip_2 - slip_5 - n[2] * shared_1);
    const double shared_14 = shared_7 - n[2] * shared_8;
    const double shared_15 = radii[0] * shared_13;
    const double shared_16 = 0.5 * root_2;
    const double shared_17 = shared_14 * shared_16;
    const double shared_18 = n[2] * radii[0];
    const double shared_19 = n[0] * radii[0];
    load[0] = -1.0 * shared_3 - n[0] * shared_0 + root_2 * shared_4 * shared_9;
    load[1] = -1.0 * shared_11 - n[1] * shared_0 + root_2 * shared_12 * shared_4;
    load[2] = -1.0 * shared_13 - n[2] * shared_0 + root_2 * shared_14 * shared_4;
    load[3] = -1.0 * n[1] * shared_15 - n[1] * radii[0] * shared_17 + n[2] * radii[0] * root_1 * shared_10 + 0.5 * n[2] * radii[0] * root_2 * shared_12;
    load[4] = n[0] * shared_15 + shared_17 * shared_19 - shared_18 * shared_3 - shared_16 * shared_18 * shared_9;
    load[5] = -1.0 * shared_11 * shared_19 - shared_12 * shared_16 * shared_19 + n[1] * radii[0] * root_1 * shared_2 + 0.5 * n[1] * radii[0] * root_2 * shared_9;
}

// From gen/features/noise/formulas.py
INLINE void shake_convex(
    const double *own_rows,
    const double *resistance,
    const double squeeze,
    const double *rub,
    const double *pump,
    double *load)
{
    const double force_0 = squeeze * sqrt(resistance[0]);
    const double force_1 = sqrt(resistance[1]) * (own_rows[6] * rub[0] + own_rows[7] * rub[1] + own_rows[8] * rub[2]);
    const double force_2 = sqrt(resistance[2]) * (own_rows[12] * rub[0] + own_rows[13] * rub[1] + own_rows[14] * rub[2]);
    const double force_3 = sqrt(resistance[3]) * (own_rows[6] * pump[0] + own_rows[7] * pump[1] + own_rows[8] * pump[2]);
    const double force_4 = sqrt(resistance[4]) * (own_rows[12] * pump[0] + own_rows[13] * pump[1] + own_rows[14] * pump[2]);
    load[0] = -1.0 * force_0 * own_rows[0] - force_1 * own_rows[6] - force_2 * own_rows[12] - force_3 * own_rows[18] - force_4 * own_rows[24];
    load[1] = -1.0 * force_0 * own_rows[1] - force_1 * own_rows[7] - force_2 * own_rows[13] - force_3 * own_rows[19] - force_4 * own_rows[25];
    load[2] = -1.0 * force_0 * own_rows[2] - force_1 * own_rows[8] - force_2 * own_rows[14] - force_3 * own_rows[20] - force_4 * own_rows[26];
    load[3] = -1.0 * force_0 * own_rows[3] - force_1 * own_rows[9] - force_2 * own_rows[15] - force_3 * own_rows[21] - force_4 * own_rows[27];
    load[4] = -1.0 * force_0 * own_rows[4] - force_1 * own_rows[10] - force_2 * own_rows[16] - force_3 * own_rows[22] - force_4 * own_rows[28];
    load[5] = -1.0 * force_0 * own_rows[5] - force_1 * own_rows[11] - force_2 * own_rows[17] - force_3 * own_rows[23] - force_4 * own_rows[29];
}

// From gen/features/potentials/formulas.py
INLINE void lennard_jones_pull(
    const double r,
    const double *parameters,
    double *pull)
{
    const double nearness = 1.0 / r;
    const double power_0 = nearness * nearness * nearness;
    const double power_1 = power_0 * power_0;
    const double power_2 = parameters[0] * parameters[0] * parameters[0];
    const double power_3 = power_2 * power_2;
    *pull = 4.0 * nearness * parameters[1] * (-12.0 * nearness * (power_1 * power_1) * (power_3 * power_3) + 6.0 * nearness * (power_0 * power_0) * (power_2 * power_2));
}

// From gen/features/potentials/formulas.py
INLINE void morse_pull(
    const double r,
    const double *parameters,
    double *pull)
{
    const double nearness = 1.0 / r;
    const double shared_0 = 1.0 / parameters[2];
    const double shared_1 = exp(shared_0 * (parameters[0] - r));
    *pull = 2.0 * nearness * parameters[1] * shared_0 * shared_1 * (1.0 - shared_1);
}

// From gen/features/potentials/formulas.py
INLINE void yukawa_pull(
    const double r,
    const double *parameters,
    double *pull)
{
    const double nearness = 1.0 / r;
    const double shared_0 = 1.0 / parameters[0];
    const double shared_1 = parameters[1] * exp(-1.0 * r * shared_0);
    *pull = nearness * (-1.0 * shared_1 * (nearness * nearness) - nearness * shared_0 * shared_1);
}

// From gen/features/potentials/formulas.py
INLINE void spline_pull(
    const double r,
    const double start,
    const double *cubic,
    double *pull)
{
    *pull = 1.0 / r * (cubic[2] + cubic[1] * (-2.0 * start + 2.0 * r) + 3.0 * cubic[0] * ((r - start) * (r - start)));
}

// From gen/features/potentials/formulas.py
INLINE void dipole_load(
    const double *apart,
    const double *own,
    const double *other,
    const double strength,
    double *load)
{
    const double nearness = 1.0 / sqrt(apart[0] * apart[0] + apart[1] * apart[1] + apart[2] * apart[2]);
    const double power_0 = nearness * nearness;
    const double shared_0 = power_0 * power_0;
    const double shared_1 = shared_0 * (apart[0] * own[0] + apart[1] * own[1] + apart[2] * own[2]);
    const double shared_2 = 3.0 * nearness;
    const double shared_3 = shared_1 * shared_2;
    const double shared_4 = apart[0] * other[0] + apart[1] * other[1] + apart[2] * other[2];
    const double shared_5 = shared_0 * shared_2 * shared_4;
    const double shared_6 = nearness * nearness * nearness;
    const double shared_7 = shared_6 * strength * (-15.0 * shared_1 * shared_4 + 3.0 * (nearness * nearness) * (other[0] * own[0] + other[1] * own[1] + other[2] * own[2]));
    const double shared_8 = strength * (other[2] * shared_6 - apart[2] * shared_5);
    const double shared_9 = other[1] * shared_6 - apart[1] * shared_5;
    const double shared_10 = other[0] * shared_6 - apart[0] * shared_5;
    load[0] += strength * (-1.0 * other[0] * shared_3 - own[0] * shared_5) - apart[0] * shared_7;
    load[1] += strength * (-1.0 * other[1] * shared_3 - own[1] * shared_5) - apart[1] * shared_7;
    load[2] += strength * (-1.0 * other[2] * shared_3 - own[2] * shared_5) - apart[2] * shared_7;
    load[3] += -1.0 * own[1] * shared_8 + own[2] * shared_9 * strength;
    load[4] += own[0] * shared_8 - own[2] * shared_10 * strength;
    load[5] += own[1] * shared_10 * strength - own[0] * shared_9 * strength;
}

// From gen/features/potentials/formulas.py
INLINE void trap_force(
    const double *away,
    const double *old,
    const double k,
    const double midpoint,
    double *at_rest,
    double *slope)
{
    const double shared_0 = 1.0 / (1.0 + midpoint);
    at_rest[0] = -1.0 * away[0] * k + k * midpoint * old[0] * shared_0;
    at_rest[1] = -1.0 * away[1] * k + k * midpoint * old[1] * shared_0;
    at_rest[2] = -1.0 * away[2] * k + k * midpoint * old[2] * shared_0;
    *slope = k * shared_0;
}

// From gen/features/probes/formulas.py
#if SINGLE
INLINE void sphere_flow(
    const strip *r,
    const float radius,
    const float *e,
    const float *modes,
    const float *motion,
    strip *flow,
    strip *gap)
{
    const strip distance = strip_root(9.999999682655225e-21f + r[0] * r[0] + r[1] * r[1] + r[2] * r[2]);
    const strip per_distance = 1.0f / distance;
    const strip n_0 = per_distance * r[0];
    const strip n_1 = per_distance * r[1];
    const strip n_2 = per_distance * r[2];
    const strip beyond = 2.0f - per_distance * radius;
    const strip rho = 2.0f - strip_positive(beyond);
    const strip square = rho * rho;
    const strip zeta = e[0] * n_0 + e[1] * n_1 + e[2] * n_2;
    const strip first = modes[0] * rho * square;
    const strip second = modes[1] * square;
    const strip bent = first + second * square * zeta;
    const strip outwards = bent * zeta + 0.5f * second * (-1.0f + square) * (-1.0f + 3.0f * (zeta * zeta));
    const strip forwards = -1.0f * bent + 0.6666666865348816f * first + -0.6666666865348816f * modes[0];
    flow[0] = motion[0] + e[0] * forwards + motion[4] * r[2] + n_0 * outwards - motion[5] * r[1];
    flow[1] = motion[1] + e[1] * forwards + motion[5] * r[0] + n_1 * outwards - motion[3] * r[2];
    flow[2] = motion[2] + e[2] * forwards + motion[3] * r[1] + n_2 * outwards - motion[4] * r[0];
    *gap = distance - radius;
}
#else
INLINE void sphere_flow(
    const strip *r,
    const double radius,
    const double *e,
    const double *modes,
    const double *motion,
    strip *flow,
    strip *gap)
{
    const strip distance = strip_root(1e-20 + r[0] * r[0] + r[1] * r[1] + r[2] * r[2]);
    const strip per_distance = 1.0 / distance;
    const strip n_0 = per_distance * r[0];
    const strip n_1 = per_distance * r[1];
    const strip n_2 = per_distance * r[2];
    const strip beyond = 2.0 - per_distance * radius;
    const strip rho = 2.0 - strip_positive(beyond);
    const strip square = rho * rho;
    const strip zeta = e[0] * n_0 + e[1] * n_1 + e[2] * n_2;
    const strip first = modes[0] * rho * square;
    const strip second = modes[1] * square;
    const strip bent = first + second * square * zeta;
    const strip outwards = bent * zeta + 0.5 * second * (-1.0 + square) * (-1.0 + 3.0 * (zeta * zeta));
    const strip forwards = -1.0 * bent + 0.6666666666666666 * first + -0.6666666666666666 * modes[0];
    flow[0] = motion[0] + e[0] * forwards + motion[4] * r[2] + n_0 * outwards - motion[5] * r[1];
    flow[1] = motion[1] + e[1] * forwards + motion[5] * r[0] + n_1 * outwards - motion[3] * r[2];
    flow[2] = motion[2] + e[2] * forwards + motion[3] * r[1] + n_2 * outwards - motion[4] * r[0];
    *gap = distance - radius;
}
#endif

// From gen/features/probes/formulas.py
#if SINGLE
INLINE void dragged_flow(
    const strip *r,
    const float radius,
    const float *pulled,
    strip *flow)
{
    const strip distance = strip_root(9.999999682655225e-21f + r[0] * r[0] + r[1] * r[1] + r[2] * r[2]);
    const strip per_distance = 1.0f / distance;
    const strip n_0 = per_distance * r[0];
    const strip n_1 = per_distance * r[1];
    const strip n_2 = per_distance * r[2];
    const strip beyond = 2.0f - per_distance * radius;
    const strip rho = 2.0f - strip_positive(beyond);
    const strip cube = rho * rho * rho;
    const strip along = n_0 * pulled[0] + n_1 * pulled[1] + n_2 * pulled[2];
    const strip shared_0 = -1.0f + 0.25f * cube + 0.75f * rho;
    const strip shared_1 = along * (0.75f * rho + -0.75f * cube);
    const strip shared_2 = -1.0f + cube;
    flow[0] += n_0 * shared_1 + pulled[0] * shared_0 + shared_2 * (pulled[4] * r[2] - pulled[5] * r[1]);
    flow[1] += n_1 * shared_1 + pulled[1] * shared_0 + shared_2 * (pulled[5] * r[0] - pulled[3] * r[2]);
    flow[2] += n_2 * shared_1 + pulled[2] * shared_0 + shared_2 * (pulled[3] * r[1] - pulled[4] * r[0]);
}
#else
INLINE void dragged_flow(
    const strip *r,
    const double radius,
    const double *pulled,
    strip *flow)
{
    const strip distance = strip_root(1e-20 + r[0] * r[0] + r[1] * r[1] + r[2] * r[2]);
    const strip per_distance = 1.0 / distance;
    const strip n_0 = per_distance * r[0];
    const strip n_1 = per_distance * r[1];
    const strip n_2 = per_distance * r[2];
    const strip beyond = 2.0 - per_distance * radius;
    const strip rho = 2.0 - strip_positive(beyond);
    const strip cube = rho * rho * rho;
    const strip along = n_0 * pulled[0] + n_1 * pulled[1] + n_2 * pulled[2];
    const strip shared_0 = -1.0 + 0.25 * cube + 0.75 * rho;
    const strip shared_1 = along * (0.75 * rho + -0.75 * cube);
    const strip shared_2 = -1.0 + cube;
    flow[0] += n_0 * shared_1 + pulled[0] * shared_0 + shared_2 * (pulled[4] * r[2] - pulled[5] * r[1]);
    flow[1] += n_1 * shared_1 + pulled[1] * shared_0 + shared_2 * (pulled[5] * r[0] - pulled[3] * r[2]);
    flow[2] += n_2 * shared_1 + pulled[2] * shared_0 + shared_2 * (pulled[3] * r[1] - pulled[4] * r[0]);
}
#endif

// From gen/features/probes/formulas.py
INLINE void pulled_motion(
    const double *load,
    const double radius,
    const double viscosity,
    double *motion)
{
    const double drag = 3.141592653589793 * radius * viscosity;
    const double shared_0 = 1.0 / drag;
    const double shared_1 = 0.16666666666666666 * shared_0;
    const double shared_2 = 0.125 * shared_0 * (1.0 / (radius * radius));
    motion[0] = load[0] * shared_1;
    motion[1] = load[1] * shared_1;
    motion[2] = load[2] * shared_1;
    motion[3] = load[3] * shared_2;
    motion[4] = load[4] * shared_2;
    motion[5] = load[5] * shared_2;
}

// From gen/features/probes/formulas.py
#if SINGLE
INLINE void rest_growth(
    const strip gap,
    const float *lengths,
    const float curvature,
    strip *growth)
{
    const strip d = strip_positive(gap);
    const strip shared_0 = d + lengths[1];
    growth[0] = 1.0f / (1.0f + 4.0f * curvature * d) * (d + lengths[0]);
    growth[1] = d * shared_0 * (1.0f / (1.0f + shared_0));
}
#else
INLINE void rest_growth(
    const strip gap,
    const double *lengths,
    const double curvature,
    strip *growth)
{
    const strip d = strip_positive(gap);
    const strip shared_0 = d + lengths[1];
    growth[0] = 1.0 / (1.0 + 4.0 * curvature * d) * (d + lengths[0]);
    growth[1] = d * shared_0 * (1.0 / (1.0 + shared_0));
}
#endif

// From gen/features/probes/formulas.py
INLINE void rest_at_point(
    const double *sums,
    const double *own,
    const double *n,
    double *flow)
{
    const double share_0 = own[0] * (1.0 / fmax(sums[3], 1e-30 + 0.125 * own[0]));
    const double share_1 = own[1] * (1.0 / fmax(sums[4], 1e-30 + 0.125 * own[1]));
    const double shared_0 = (share_1 - share_0) * (n[0] * sums[0] + n[1] * sums[1] + n[2] * sums[2]);
    flow[0] += n[0] * shared_0 + share_0 * sums[0];
    flow[1] += n[1] * shared_0 + share_0 * sums[1];
    flow[2] += n[2] * shared_0 + share_0 * sums[2];
}

// From gen/features/shear/formulas.py
INLINE void cross_plane(
    const double *f,
    const double *force,
    const double jump,
    double *crossed)
{
    const double u_0 = f[11] + f[13] + f[15] + f[17] + f[5] - f[12] - f[14] - f[16] - f[18] - f[6] + -0.5 * force[0];
    const double u_1 = f[12] + f[17] + f[3] + f[7] + f[9] - f[10] - f[11] - f[18] - f[4] - f[8] + -0.5 * force[1];
    const double u_2 = f[14] + f[15] + f[1] + f[8] + f[9] - f[10] - f[13] - f[16] - f[2] - f[7] + -0.5 * force[2];
    const double shared_0 = jump + 2.0 * u_0;
    const double shared_1 = jump * shared_0;
    const double shared_2 = -0.08333333333333333 * shared_1;
    const double shared_3 = -0.041666666666666664 * shared_1;
    const double shared_4 = 3.0 * u_1;
    const double shared_5 = shared_0 - shared_4;
    const double shared_6 = 0.08333333333333333 * jump;
    const double shared_7 = shared_0 + shared_4;
    crossed[0] = f[4] + shared_2;
    crossed[1] = f[8] + shared_3;
    crossed[2] = f[10] + shared_3;
    crossed[3] = f[11] + shared_6 * (1.0 + shared_5);
    crossed[4] = f[18] + shared_6 * (-1.0 + shared_7);
    crossed[5] = f[3] + shared_2;
    crossed[6] = f[7] + shared_3;
    crossed[7] = f[9] + shared_3;
    crossed[8] = f[12] + shared_6 * (-1.0 + shared_5);
    crossed[9] = f[17] + shared_6 * (1.0 + shared_7);
}

// From gen/features/shear/formulas.py
INLINE void add_open_link(
    const double w,
    const double *c,
    const double into,
    const double out,
    double *gained,
    double *risen,
    double *weights)
{
    const double shared_0 = into - out;
    const double shared_1 = into + out;
    const double shared_2 = c[0] * w;
    const double shared_3 = c[1] * w;
    const double shared_4 = c[2] * w;
    const double shared_5 = c[1] * shared_2;
    const double shared_6 = c[2] * shared_2;
    const double shared_7 = c[2] * shared_3;
    gained[0] += shared_0;
    gained[1] += c[0] * shared_1;
    gained[2] += c[1] * shared_1;
    gained[3] += c[2] * shared_1;
    *risen += c[1] * shared_0;
    weights[0] += w;
    weights[1] += shared_2;
    weights[2] += shared_3;
    weights[3] += shared_4;
    weights[4] += shared_2;
    weights[5] += w * (c[0] * c[0]);
    weights[6] += shared_5;
    weights[7] += shared_6;
    weights[8] += shared_3;
    weights[9] += shared_5;
    weights[10] += w * (c[1] * c[1]);
    weights[11] += shared_7;
    weights[12] += shared_4;
    weights[13] += shared_6;
    weights[14] += shared_7;
    weights[15] += w * (c[2] * c[2]);
}

// From gen/features/shear/formulas.py
INLINE void plane_supply(
    const double jump,
    const double risen,
    double *supplied)
{
    *supplied = -0.5 * jump * risen;
}

// From gen/features/shear/formulas.py
INLINE void plane_share(
    const double w,
    const double *c,
    const double *correction,
    double *share)
{
    *share = w * (correction[0] + c[0] * correction[1] + c[1] * correction[2] + c[2] * correction[3]);
}

// From gen/features/shear/formulas.py
INLINE void mean_flow(
    const double jump,
    const double height,
    const double side,
    double *speed,
    double *rate)
{
    const double shared_0 = 1.0 / side;
    *speed += jump * (-0.5 + height * shared_0);
    *rate += jump * shared_0;
}

// From gen/features/shear/formulas.py
INLINE void carried_by_image(
    const double covered,
    const double volume,
    const double height,
    const double reach,
    const double side,
    const double slower,
    double *carried)
{
    const double cut_0 = fmin(1.0, fmax(-1.0, 1.0 / reach * (side - height)));
    const double cut_1 = fmin(1.0, fmax(-1.0, -1.0 * height * (1.0 / reach)));
    *carried += slower * (covered - volume * (0.25 * (cut_1 * cut_1 * cut_1) + 0.75 * cut_0 + -0.25 * (cut_0 * cut_0 * cut_0) + -0.75 * cut_1));
}

// From gen/features/shear/formulas.py
INLINE void slow_image(
    const double *drag,
    const double *swept,
    const double slower,
    double *load,
    double *created)
{
    load[0] += drag[0] * slower;
    load[1] += drag[6] * slower;
    load[2] += drag[12] * slower;
    load[3] += drag[18] * slower;
    load[4] += drag[24] * slower;
    load[5] += drag[30] * slower;
    *created += slower * swept[0];
}

// From gen/features/slip_walls/formulas.py
#if SINGLE
INLINE void slide_link(
    const strip value,
    const strip slope,
    const strip mirrored,
    const strip length,
    const strip viscosity,
    const float w,
    strip *blend,
    strip *felt)
{
    const strip sticking = 18.0f * viscosity * w;
    const strip stuck = sticking * (1.0f / (sticking + length * slope));
    *blend = mirrored + stuck * (value - mirrored);
    *felt = slope * stuck;
}
#else
INLINE void slide_link(
    const strip value,
    const strip slope,
    const strip mirrored,
    const strip length,
    const strip viscosity,
    const double w,
    strip *blend,
    strip *felt)
{
    const strip sticking = 18.0 * viscosity * w;
    const strip stuck = sticking * (1.0 / (sticking + length * slope));
    *blend = mirrored + stuck * (value - mirrored);
    *felt = slope * stuck;
}
#endif

// From gen/features/slip_walls/formulas.py
INLINE void free_fit(
    const double *fit,
    double *scaled)
{
    scaled[0] = 0.85 * fit[0];
    scaled[1] = fit[1];
    scaled[2] = fit[2];
    scaled[3] = 0.68 * fit[3];
    scaled[4] = 0.85 * fit[4];
    scaled[5] = fit[5];
    scaled[6] = fit[6];
    scaled[7] = 0.68 * fit[7];
    scaled[8] = fit[8];
    scaled[9] = fit[9];
}

// From gen/features/slip_walls/formulas.py
INLINE void slipping_film(
    const double *plain,
    const double *further,
    const double *free,
    const double length,
    const double gap,
    double *resistance,
    double *share,
    double *patches,
    double *suction)
{
    const double x = 4.0 * length * (1.0 / gap);
    const double stuck = x < 0.0001 ? 1.0 + -0.3333333333333333 * x : 1.0 / x * (-2.0 + 2.0 * (1.0 + 1.0 / x) * log(1.0 + x));
    const double blend_0 = 0.25 * free[0] + stuck * (plain[0] + -0.25 * free[0]);
    const double blend_1 = plain[1] * stuck;
    const double blend_2 = free[2] + stuck * (plain[2] - free[2]);
    const double blend_3 = 0.5 * free[3] + stuck * (plain[3] + -0.5 * free[3]);
    const double blend_4 = 0.5 * free[4] + stuck * (plain[4] + -0.5 * free[4]);
    const double blend_5 = 0.5 * free[5] + stuck * (plain[5] + -0.5 * free[5]);
    resistance[0] = blend_0;
    resistance[1] = further[1];
    resistance[2] = blend_2;
    *share = 0.5 + 0.5 * stuck;
    patches[0] = blend_4;
    patches[1] = blend_5;
    *suction = blend_3;
}

// From gen/features/solute/fit.py
#if SINGLE
INLINE void spherical_place(
    const strip *r,
    const float radius,
    strip *place)
{
    const strip square = 9.999999682655225e-21f + r[0] * r[0] + r[1] * r[1] + r[2] * r[2];
    const strip distance = strip_root(square);
    const strip per_distance = 1.0f / distance;
    const float per_radius = 1.0f / radius;
    const strip beyond = -0.6000000238418579f + per_distance * per_radius * square;
    const strip within = 1.6666666269302368f - per_distance * radius;
    place[0] = per_distance * r[0];
    place[1] = per_distance * r[1];
    place[2] = per_distance * r[2];
    place[3] = 0.6000000238418579f + strip_positive(beyond);
    place[4] = 1.6666666269302368f - strip_positive(within);
}
#else
INLINE void spherical_place(
    const strip *r,
    const double radius,
    strip *place)
{
    const strip square = 1e-20 + r[0] * r[0] + r[1] * r[1] + r[2] * r[2];
    const strip distance = strip_root(square);
    const strip per_distance = 1.0 / distance;
    const double per_radius = 1.0 / radius;
    const strip beyond = -0.6 + per_distance * per_radius * square;
    const strip within = 1.6666666666666667 - per_distance * radius;
    place[0] = per_distance * r[0];
    place[1] = per_distance * r[1];
    place[2] = per_distance * r[2];
    place[3] = 0.6 + strip_positive(beyond);
    place[4] = 1.6666666666666667 - strip_positive(within);
}
#endif

// From gen/features/solute/fit.py
#if SINGLE
INLINE void harmonics_at(
    const strip *n,
    strip *values)
{
    const strip wave_2_0 = n[0] * n[0] - n[1] * n[1];
    const strip wave_2_1 = 2.0f * n[0] * n[1];
    const strip wave_3_0 = n[0] * wave_2_0 - n[1] * wave_2_1;
    const strip wave_3_1 = n[0] * wave_2_1 + n[1] * wave_2_0;
    const strip wave_4_0 = n[0] * wave_3_0 - n[1] * wave_3_1;
    const strip wave_4_1 = n[0] * wave_3_1 + n[1] * wave_3_0;
    const float polar_00 = 1.0f;
    const strip polar_10 = 1.7320507764816284f * n[2];
    const float polar_11 = 1.7320507764816284f;
    const strip polar_20 = -1.1180340051651f + 3.3541018962860107f * (n[2] * n[2]);
    const strip polar_21 = 3.872983455657959f * n[2];
    const float polar_22 = 1.9364917278289795f;
    const strip polar_30 = 6.614378452301025f * (n[2] * n[2] * n[2]) + -3.9686269760131836f * n[2];
    const strip polar_31 = -1.620185136795044f + 8.10092544555664f * (n[2] * n[2]);
    const strip polar_32 = 5.123475551605225f * n[2];
    const float polar_33 = 2.0916500091552734f;
    const strip polar_40 = 1.125f + 13.125f * (n[2] * n[2] * (n[2] * n[2])) + -11.25f * (n[2] * n[2]);
    const strip polar_41 = 16.601957321166992f * (n[2] * n[2] * n[2]) + -7.115124702453613f * n[2];
    const strip polar_42 = -1.6770509481430054f + 11.739356994628906f * (n[2] * n[2]);
    const strip polar_43 = 6.27495002746582f * n[2];
    const float polar_44 = 2.2185299396514893f;
    const float y_0 = polar_00;
    const strip y_1 = polar_10;
    const strip y_2 = n[0] * polar_11;
    const strip y_3 = n[1] * polar_11;
    const strip y_4 = polar_20;
    const strip y_5 = n[0] * polar_21;
    const strip y_6 = n[1] * polar_21;
    const strip y_7 = polar_22 * wave_2_0;
    const strip y_8 = polar_22 * wave_2_1;
    const strip y_9 = polar_30;
    const strip y_10 = n[0] * polar_31;
    const strip y_11 = n[1] * polar_31;
    const strip y_12 = polar_32 * wave_2_0;
    const strip y_13 = polar_32 * wave_2_1;
    const strip y_14 = polar_33 * wave_3_0;
    const strip y_15 = polar_33 * wave_3_1;
    const strip y_16 = polar_40;
    const strip y_17 = n[0] * polar_41;
    const strip y_18 = n[1] * polar_41;
    const strip y_19 = polar_42 * wave_2_0;
    const strip y_20 = polar_42 * wave_2_1;
    const strip y_21 = polar_43 * wave_3_0;
    const strip y_22 = polar_43 * wave_3_1;
    const strip y_23 = polar_44 * wave_4_0;
    const strip y_24 = polar_44 * wave_4_1;
    const strip zeros_46 = {0};
    values[0] = zeros_46 + y_0;
    values[1] = y_1;
    values[2] = y_2;
    values[3] = y_3;
    values[4] = y_4;
    values[5] = y_5;
    values[6] = y_6;
    values[7] = y_7;
    values[8] = y_8;
    values[9] = y_9;
    values[10] = y_10;
    values[11] = y_11;
    values[12] = y_12;
    values[13] = y_13;
    values[14] = y_14;
    values[15] = y_15;
    values[16] = y_16;
    values[17] = y_17;
    values[18] = y_18;
    values[19] = y_19;
    values[20] = y_20;
    values[21] = y_21;
    values[22] = y_22;
    values[23] = y_23;
    values[24] = y_24;
}
#else
INLINE void harmonics_at(
    const strip *n,
    strip *values)
{
    const strip wave_2_0 = n[0] * n[0] - n[1] * n[1];
    const strip wave_2_1 = 2.0 * n[0] * n[1];
    const strip wave_3_0 = n[0] * wave_2_0 - n[1] * wave_2_1;
    const strip wave_3_1 = n[0] * wave_2_1 + n[1] * wave_2_0;
    const strip wave_4_0 = n[0] * wave_3_0 - n[1] * wave_3_1;
    const strip wave_4_1 = n[0] * wave_3_1 + n[1] * wave_3_0;
    const double polar_00 = 1.0;
    const strip polar_10 = 1.7320508075688772 * n[2];
    const double polar_11 = 1.7320508075688772;
    const strip polar_20 = -1.118033988749895 + 3.3541019662496847 * (n[2] * n[2]);
    const strip polar_21 = 3.872983346207417 * n[2];
    const double polar_22 = 1.9364916731037085;
    const strip polar_30 = 6.614378277661476 * (n[2] * n[2] * n[2]) + -3.968626966596886 * n[2];
    const strip polar_31 = -1.620185174601965 + 8.100925873009825 * (n[2] * n[2]);
    const strip polar_32 = 5.123475382979799 * n[2];
    const double polar_33 = 2.091650066335189;
    const strip polar_40 = 1.125 + 13.125 * (n[2] * n[2] * (n[2] * n[2])) + -11.25 * (n[2] * n[2]);
    const strip polar_41 = 16.60195771588399 * (n[2] * n[2] * n[2]) + -7.115124735378854 * n[2];
    const strip polar_42 = -1.6770509831248424 + 11.739356881873896 * (n[2] * n[2]);
    const strip polar_43 = 6.274950199005566 * n[2];
    const double polar_44 = 2.218529918662356;
    const double y_0 = polar_00;
    const strip y_1 = polar_10;
    const strip y_2 = n[0] * polar_11;
    const strip y_3 = n[1] * polar_11;
    const strip y_4 = polar_20;
    const strip y_5 = n[0] * polar_21;
    const strip y_6 = n[1] * polar_21;
    const strip y_7 = polar_22 * wave_2_0;
    const strip y_8 = polar_22 * wave_2_1;
    const strip y_9 = polar_30;
    const strip y_10 = n[0] * polar_31;
    const strip y_11 = n[1] * polar_31;
    const strip y_12 = polar_32 * wave_2_0;
    const strip y_13 = polar_32 * wave_2_1;
    const strip y_14 = polar_33 * wave_3_0;
    const strip y_15 = polar_33 * wave_3_1;
    const strip y_16 = polar_40;
    const strip y_17 = n[0] * polar_41;
    const strip y_18 = n[1] * polar_41;
    const strip y_19 = polar_42 * wave_2_0;
    const strip y_20 = polar_42 * wave_2_1;
    const strip y_21 = polar_43 * wave_3_0;
    const strip y_22 = polar_43 * wave_3_1;
    const strip y_23 = polar_44 * wave_4_0;
    const strip y_24 = polar_44 * wave_4_1;
    const strip zeros_46 = {0};
    values[0] = zeros_46 + y_0;
    values[1] = y_1;
    values[2] = y_2;
    values[3] = y_3;
    values[4] = y_4;
    values[5] = y_5;
    values[6] = y_6;
    values[7] = y_7;
    values[8] = y_8;
    values[9] = y_9;
    values[10] = y_10;
    values[11] = y_11;
    values[12] = y_12;
    values[13] = y_13;
    values[14] = y_14;
    values[15] = y_15;
    values[16] = y_16;
    values[17] = y_17;
    values[18] = y_18;
    values[19] = y_19;
    values[20] = y_20;
    values[21] = y_21;
    values[22] = y_22;
    values[23] = y_23;
    values[24] = y_24;
}
#endif

// From gen/features/solute/fit.py
#if SINGLE
INLINE void shell_terms(
    const strip *place,
    const float radius,
    const float screening,
    const float *emitted,
    strip *basis,
    strip *known,
    strip *weight)
{
    const strip wave_2_0 = place[0] * place[0] - place[1] * place[1];
    const strip wave_2_1 = 2.0f * place[0] * place[1];
    const strip wave_3_0 = place[0] * wave_2_0 - place[1] * wave_2_1;
    const strip wave_3_1 = place[0] * wave_2_1 + place[1] * wave_2_0;
    const strip wave_4_0 = place[0] * wave_3_0 - place[1] * wave_3_1;
    const strip wave_4_1 = place[0] * wave_3_1 + place[1] * wave_3_0;
    const float polar_00 = 1.0f;
    const strip polar_10 = 1.7320507764816284f * place[2];
    const float polar_11 = 1.7320507764816284f;
    const strip polar_20 = -1.1180340051651f + 3.3541018962860107f * (place[2] * place[2]);
    const strip polar_21 = 3.872983455657959f * place[2];
    const float polar_22 = 1.9364917278289795f;
    const strip polar_30 = 6.614378452301025f * (place[2] * place[2] * place[2]) + -3.9686269760131836f * place[2];
    const strip polar_31 = -1.620185136795044f + 8.10092544555664f * (place[2] * place[2]);
    const strip polar_32 = 5.123475551605225f * place[2];
    const float polar_33 = 2.0916500091552734f;
    const strip polar_40 = 1.125f + 13.125f * (place[2] * place[2] * (place[2] * place[2])) + -11.25f * (place[2] * place[2]);
    const strip polar_41 = 16.601957321166992f * (place[2] * place[2] * place[2]) + -7.115124702453613f * place[2];
    const strip polar_42 = -1.6770509481430054f + 11.739356994628906f * (place[2] * place[2]);
    const strip polar_43 = 6.27495002746582f * place[2];
    const float polar_44 = 2.2185299396514893f;
    const float y_0 = polar_00;
    const strip y_1 = polar_10;
    const strip y_2 = place[0] * polar_11;
    const strip y_3 = place[1] * polar_11;
    const strip y_4 = polar_20;
    const strip y_5 = place[0] * polar_21;
    const strip y_6 = place[1] * polar_21;
    const strip y_7 = polar_22 * wave_2_0;
    const strip y_8 = polar_22 * wave_2_1;
    const strip y_9 = polar_30;
    const strip y_10 = place[0] * polar_31;
    const strip y_11 = place[1] * polar_31;
    const strip y_12 = polar_32 * wave_2_0;
    const strip y_13 = polar_32 * wave_2_1;
    const strip y_14 = polar_33 * wave_3_0;
    const strip y_15 = polar_33 * wave_3_1;
    const strip y_16 = polar_40;
    const strip y_17 = place[0] * polar_41;
    const strip y_18 = place[1] * polar_41;
    const strip y_19 = polar_42 * wave_2_0;
    const strip y_20 = polar_42 * wave_2_1;
    const strip y_21 = polar_43 * wave_3_0;
    const strip y_22 = polar_43 * wave_3_1;
    const strip y_23 = polar_44 * wave_4_0;
    const strip y_24 = polar_44 * wave_4_1;
    const strip d = radius * (-1.0f + place[3]);
    const strip rising_1 = place[3];
    const strip falling_1 = place[4] * place[4];
    const strip rising_2 = place[3] * rising_1;
    const strip falling_2 = falling_1 * place[4];
    const strip rising_3 = place[3] * rising_2;
    const strip falling_3 = falling_2 * place[4];
    const strip rising_4 = place[3] * rising_3;
    const strip falling_4 = falling_3 * place[4];
    const strip decayed = screening * (d * d);
    const strip of_f = decayed * (0.8333333134651184f + 0.0416666679084301f * decayed + -0.3333333432674408f * place[3]);
    const strip of_g = 0.1666666716337204f * d * decayed;
    const strip f_0 = 1.0f + of_f;
    const strip f_1 = of_f + 0.3333333432674408f * falling_1 + 0.6666666865348816f * rising_1;
    const strip f_2 = of_f + 0.6000000238418579f * rising_2 + 0.4000000059604645f * falling_2;
    const strip f_3 = of_f + 0.5714285969734192f * rising_3 + 0.4285714328289032f * falling_3;
    const strip f_4 = of_f + 0.5555555820465088f * rising_4 + 0.4444444477558136f * falling_4;
    const strip g_0 = -1.0f * of_g + radius * (-1.0f + place[4]);
    const strip g_1 = -1.0f * of_g + 0.3333333432674408f * radius * (falling_1 - rising_1);
    const strip g_2 = -1.0f * of_g + 0.20000000298023224f * radius * (falling_2 - rising_2);
    const strip g_3 = -1.0f * of_g + 0.1428571492433548f * radius * (falling_3 - rising_3);
    const strip g_4 = -1.0f * of_g + 0.1111111119389534f * radius * (falling_4 - rising_4);
    const strip outside = strip_positive(d);
    const strip inside = strip_positive(2.0f - d);
    const float emitted_part_0 = emitted[0] * y_0;
    const strip emitted_part_1 = emitted[1] * y_1 + emitted[2] * y_2 + emitted[3] * y_3;
    const strip emitted_part_2 = emitted[4] * y_4 + emitted[5] * y_5 + emitted[6] * y_6 + emitted[7] * y_7 + emitted[8] * y_8;
    const strip emitted_part_3 = emitted[10] * y_10 + emitted[11] * y_11 + emitted[12] * y_12 + emitted[13] * y_13 + emitted[14] * y_14 + emitted[15] * y_15 + emitted[9] * y_9;
    const strip emitted_part_4 = emitted[16] * y_16 + emitted[17] * y_17 + emitted[18] * y_18 + emitted[19] * y_19 + emitted[20] * y_20 + emitted[21] * y_21 + emitted[22] * y_22 + emitted[23] * y_23 + emitted[24] * y_24;
    basis[0] = f_0 * y_0;
    basis[1] = f_1 * y_1;
    basis[2] = f_1 * y_2;
    basis[3] = f_1 * y_3;
    basis[4] = f_2 * y_4;
    basis[5] = f_2 * y_5;
    basis[6] = f_2 * y_6;
    basis[7] = f_2 * y_7;
    basis[8] = f_2 * y_8;
    basis[9] = f_3 * y_9;
    basis[10] = f_3 * y_10;
    basis[11] = f_3 * y_11;
    basis[12] = f_3 * y_12;
    basis[13] = f_3 * y_13;
    basis[14] = f_3 * y_14;
    basis[15] = f_3 * y_15;
    basis[16] = f_4 * y_16;
    basis[17] = f_4 * y_17;
    basis[18] = f_4 * y_18;
    basis[19] = f_4 * y_19;
    basis[20] = f_4 * y_20;
    basis[21] = f_4 * y_21;
    basis[22] = f_4 * y_22;
    basis[23] = f_4 * y_23;
    basis[24] = f_4 * y_24;
    *known = emitted_part_0 * g_0 + emitted_part_1 * g_1 + emitted_part_2 * g_2 + emitted_part_3 * g_3 + emitted_part_4 * g_4;
    *weight = outside * (inside * inside);
}
#else
INLINE void shell_terms(
    const strip *place,
    const double radius,
    const double screening,
    const double *emitted,
    strip *basis,
    strip *known,
    strip *weight)
{
    const strip wave_2_0 = place[0] * place[0] - place[1] * place[1];
    const strip wave_2_1 = 2.0 * place[0] * place[1];
    const strip wave_3_0 = place[0] * wave_2_0 - place[1] * wave_2_1;
    const strip wave_3_1 = place[0] * wave_2_1 + place[1] * wave_2_0;
    const strip wave_4_0 = place[0] * wave_3_0 - place[1] * wave_3_1;
    const strip wave_4_1 = place[0] * wave_3_1 + place[1] * wave_3_0;
    const double polar_00 = 1.0;
    const strip polar_10 = 1.7320508075688772 * place[2];
    const double polar_11 = 1.7320508075688772;
    const strip polar_20 = -1.118033988749895 + 3.3541019662496847 * (place[2] * place[2]);
    const strip polar_21 = 3.872983346207417 * place[2];
    const double polar_22 = 1.9364916731037085;
    const strip polar_30 = 6.614378277661476 * (place[2] * place[2] * place[2]) + -3.968626966596886 * place[2];
    const strip polar_31 = -1.620185174601965 + 8.100925873009825 * (place[2] * place[2]);
    const strip polar_32 = 5.123475382979799 * place[2];
    const double polar_33 = 2.091650066335189;
    const strip polar_40 = 1.125 + 13.125 * (place[2] * place[2] * (place[2] * place[2])) + -11.25 * (place[2] * place[2]);
    const strip polar_41 = 16.60195771588399 * (place[2] * place[2] * place[2]) + -7.115124735378854 * place[2];
    const strip polar_42 = -1.6770509831248424 + 11.739356881873896 * (place[2] * place[2]);
    const strip polar_43 = 6.274950199005566 * place[2];
    const double polar_44 = 2.218529918662356;
    const double y_0 = polar_00;
    const strip y_1 = polar_10;
    const strip y_2 = place[0] * polar_11;
    const strip y_3 = place[1] * polar_11;
    const strip y_4 = polar_20;
    const strip y_5 = place[0] * polar_21;
    const strip y_6 = place[1] * polar_21;
    const strip y_7 = polar_22 * wave_2_0;
    const strip y_8 = polar_22 * wave_2_1;
    const strip y_9 = polar_30;
    const strip y_10 = place[0] * polar_31;
    const strip y_11 = place[1] * polar_31;
    const strip y_12 = polar_32 * wave_2_0;
    const strip y_13 = polar_32 * wave_2_1;
    const strip y_14 = polar_33 * wave_3_0;
    const strip y_15 = polar_33 * wave_3_1;
    const strip y_16 = polar_40;
    const strip y_17 = place[0] * polar_41;
    const strip y_18 = place[1] * polar_41;
    const strip y_19 = polar_42 * wave_2_0;
    const strip y_20 = polar_42 * wave_2_1;
    const strip y_21 = polar_43 * wave_3_0;
    const strip y_22 = polar_43 * wave_3_1;
    const strip y_23 = polar_44 * wave_4_0;
    const strip y_24 = polar_44 * wave_4_1;
    const strip d = radius * (-1.0 + place[3]);
    const strip rising_1 = place[3];
    const strip falling_1 = place[4] * place[4];
    const strip rising_2 = place[3] * rising_1;
    const strip falling_2 = falling_1 * place[4];
    const strip rising_3 = place[3] * rising_2;
    const strip falling_3 = falling_2 * place[4];
    const strip rising_4 = place[3] * rising_3;
    const strip falling_4 = falling_3 * place[4];
    const strip decayed = screening * (d * d);
    const strip of_f = decayed * (0.8333333333333334 + 0.041666666666666664 * decayed + -0.3333333333333333 * place[3]);
    const strip of_g = 0.16666666666666666 * d * decayed;
    const strip f_0 = 1.0 + of_f;
    const strip f_1 = of_f + 0.3333333333333333 * falling_1 + 0.6666666666666666 * rising_1;
    const strip f_2 = of_f + 0.6 * rising_2 + 0.4 * falling_2;
    const strip f_3 = of_f + 0.5714285714285714 * rising_3 + 0.42857142857142855 * falling_3;
    const strip f_4 = of_f + 0.5555555555555556 * rising_4 + 0.4444444444444444 * falling_4;
    const strip g_0 = -1.0 * of_g + radius * (-1.0 + place[4]);
    const strip g_1 = -1.0 * of_g + 0.3333333333333333 * radius * (falling_1 - rising_1);
    const strip g_2 = -1.0 * of_g + 0.2 * radius * (falling_2 - rising_2);
    const strip g_3 = -1.0 * of_g + 0.14285714285714285 * radius * (falling_3 - rising_3);
    const strip g_4 = -1.0 * of_g + 0.1111111111111111 * radius * (falling_4 - rising_4);
    const strip outside = strip_positive(d);
    const strip inside = strip_positive(2.0 - d);
    const double emitted_part_0 = emitted[0] * y_0;
    const strip emitted_part_1 = emitted[1] * y_1 + emitted[2] * y_2 + emitted[3] * y_3;
    const strip emitted_part_2 = emitted[4] * y_4 + emitted[5] * y_5 + emitted[6] * y_6 + emitted[7] * y_7 + emitted[8] * y_8;
    const strip emitted_part_3 = emitted[10] * y_10 + emitted[11] * y_11 + emitted[12] * y_12 + emitted[13] * y_13 + emitted[14] * y_14 + emitted[15] * y_15 + emitted[9] * y_9;
    const strip emitted_part_4 = emitted[16] * y_16 + emitted[17] * y_17 + emitted[18] * y_18 + emitted[19] * y_19 + emitted[20] * y_20 + emitted[21] * y_21 + emitted[22] * y_22 + emitted[23] * y_23 + emitted[24] * y_24;
    basis[0] = f_0 * y_0;
    basis[1] = f_1 * y_1;
    basis[2] = f_1 * y_2;
    basis[3] = f_1 * y_3;
    basis[4] = f_2 * y_4;
    basis[5] = f_2 * y_5;
    basis[6] = f_2 * y_6;
    basis[7] = f_2 * y_7;
    basis[8] = f_2 * y_8;
    basis[9] = f_3 * y_9;
    basis[10] = f_3 * y_10;
    basis[11] = f_3 * y_11;
    basis[12] = f_3 * y_12;
    basis[13] = f_3 * y_13;
    basis[14] = f_3 * y_14;
    basis[15] = f_3 * y_15;
    basis[16] = f_4 * y_16;
    basis[17] = f_4 * y_17;
    basis[18] = f_4 * y_18;
    basis[19] = f_4 * y_19;
    basis[20] = f_4 * y_20;
    basis[21] = f_4 * y_21;
    basis[22] = f_4 * y_22;
    basis[23] = f_4 * y_23;
    basis[24] = f_4 * y_24;
    *known = emitted_part_0 * g_0 + emitted_part_1 * g_1 + emitted_part_2 * g_2 + emitted_part_3 * g_3 + emitted_part_4 * g_4;
    *weight = outside * (inside * inside);
}
#endif

// From gen/features/solute/fit.py
#if SINGLE
INLINE void fitted(
    const strip *place,
    const float radius,
    const float screening,
    const float *surface,
    const float *emitted,
    strip *sealed,
    strip *active)
{
    const strip wave_2_0 = place[0] * place[0] - place[1] * place[1];
    const strip wave_2_1 = 2.0f * place[0] * place[1];
    const strip wave_3_0 = place[0] * wave_2_0 - place[1] * wave_2_1;
    const strip wave_3_1 = place[0] * wave_2_1 + place[1] * wave_2_0;
    const strip wave_4_0 = place[0] * wave_3_0 - place[1] * wave_3_1;
    const strip wave_4_1 = place[0] * wave_3_1 + place[1] * wave_3_0;
    const float polar_00 = 1.0f;
    const strip polar_10 = 1.7320507764816284f * place[2];
    const float polar_11 = 1.7320507764816284f;
    const strip polar_20 = -1.1180340051651f + 3.3541018962860107f * (place[2] * place[2]);
    const strip polar_21 = 3.872983455657959f * place[2];
    const float polar_22 = 1.9364917278289795f;
    const strip polar_30 = 6.614378452301025f * (place[2] * place[2] * place[2]) + -3.9686269760131836f * place[2];
    const strip polar_31 = -1.620185136795044f + 8.10092544555664f * (place[2] * place[2]);
    const strip polar_32 = 5.123475551605225f * place[2];
    const float polar_33 = 2.0916500091552734f;
    const strip polar_40 = 1.125f + 13.125f * (place[2] * place[2] * (place[2] * place[2])) + -11.25f * (place[2] * place[2]);
    const strip polar_41 = 16.601957321166992f * (place[2] * place[2] * place[2]) + -7.115124702453613f * place[2];
    const strip polar_42 = -1.6770509481430054f + 11.739356994628906f * (place[2] * place[2]);
    const strip polar_43 = 6.27495002746582f * place[2];
    const float polar_44 = 2.2185299396514893f;
    const float y_0 = polar_00;
    const strip y_1 = polar_10;
    const strip y_2 = place[0] * polar_11;
    const strip y_3 = place[1] * polar_11;
    const strip y_4 = polar_20;
    const strip y_5 = place[0] * polar_21;
    const strip y_6 = place[1] * polar_21;
    const strip y_7 = polar_22 * wave_2_0;
    const strip y_8 = polar_22 * wave_2_1;
    const strip y_9 = polar_30;
    const strip y_10 = place[0] * polar_31;
    const strip y_11 = place[1] * polar_31;
    const strip y_12 = polar_32 * wave_2_0;
    const strip y_13 = polar_32 * wave_2_1;
    const strip y_14 = polar_33 * wave_3_0;
    const strip y_15 = polar_33 * wave_3_1;
    const strip y_16 = polar_40;
    const strip y_17 = place[0] * polar_41;
    const strip y_18 = place[1] * polar_41;
    const strip y_19 = polar_42 * wave_2_0;
    const strip y_20 = polar_42 * wave_2_1;
    const strip y_21 = polar_43 * wave_3_0;
    const strip y_22 = polar_43 * wave_3_1;
    const strip y_23 = polar_44 * wave_4_0;
    const strip y_24 = polar_44 * wave_4_1;
    const strip d = radius * (-1.0f + place[3]);
    const strip rising_1 = place[3];
    const strip falling_1 = place[4] * place[4];
    const strip rising_2 = place[3] * rising_1;
    const strip falling_2 = falling_1 * place[4];
    const strip rising_3 = place[3] * rising_2;
    const strip falling_3 = falling_2 * place[4];
    const strip rising_4 = place[3] * rising_3;
    const strip falling_4 = falling_3 * place[4];
    const strip decayed = screening * (d * d);
    const strip of_f = decayed * (0.8333333134651184f + 0.0416666679084301f * decayed + -0.3333333432674408f * place[3]);
    const strip of_g = 0.1666666716337204f * d * decayed;
    const strip f_0 = 1.0f + of_f;
    const strip f_1 = of_f + 0.3333333432674408f * falling_1 + 0.6666666865348816f * rising_1;
    const strip f_2 = of_f + 0.6000000238418579f * rising_2 + 0.4000000059604645f * falling_2;
    const strip f_3 = of_f + 0.5714285969734192f * rising_3 + 0.4285714328289032f * falling_3;
    const strip f_4 = of_f + 0.5555555820465088f * rising_4 + 0.4444444477558136f * falling_4;
    const strip g_0 = -1.0f * of_g + radius * (-1.0f + place[4]);
    const strip g_1 = -1.0f * of_g + 0.3333333432674408f * radius * (falling_1 - rising_1);
    const strip g_2 = -1.0f * of_g + 0.20000000298023224f * radius * (falling_2 - rising_2);
    const strip g_3 = -1.0f * of_g + 0.1428571492433548f * radius * (falling_3 - rising_3);
    const strip g_4 = -1.0f * of_g + 0.1111111119389534f * radius * (falling_4 - rising_4);
    const float surface_part_0 = surface[0] * y_0;
    const strip surface_part_1 = surface[1] * y_1 + surface[2] * y_2 + surface[3] * y_3;
    const strip surface_part_2 = surface[4] * y_4 + surface[5] * y_5 + surface[6] * y_6 + surface[7] * y_7 + surface[8] * y_8;
    const strip surface_part_3 = surface[10] * y_10 + surface[11] * y_11 + surface[12] * y_12 + surface[13] * y_13 + surface[14] * y_14 + surface[15] * y_15 + surface[9] * y_9;
    const strip surface_part_4 = surface[16] * y_16 + surface[17] * y_17 + surface[18] * y_18 + surface[19] * y_19 + surface[20] * y_20 + surface[21] * y_21 + surface[22] * y_22 + surface[23] * y_23 + surface[24] * y_24;
    const float emitted_part_0 = emitted[0] * y_0;
    const strip emitted_part_1 = emitted[1] * y_1 + emitted[2] * y_2 + emitted[3] * y_3;
    const strip emitted_part_2 = emitted[4] * y_4 + emitted[5] * y_5 + emitted[6] * y_6 + emitted[7] * y_7 + emitted[8] * y_8;
    const strip emitted_part_3 = emitted[10] * y_10 + emitted[11] * y_11 + emitted[12] * y_12 + emitted[13] * y_13 + emitted[14] * y_14 + emitted[15] * y_15 + emitted[9] * y_9;
    const strip emitted_part_4 = emitted[16] * y_16 + emitted[17] * y_17 + emitted[18] * y_18 + emitted[19] * y_19 + emitted[20] * y_20 + emitted[21] * y_21 + emitted[22] * y_22 + emitted[23] * y_23 + emitted[24] * y_24;
    *sealed = f_0 * surface_part_0 + f_1 * surface_part_1 + f_2 * surface_part_2 + f_3 * surface_part_3 + f_4 * surface_part_4;
    *active = emitted_part_0 * g_0 + emitted_part_1 * g_1 + emitted_part_2 * g_2 + emitted_part_3 * g_3 + emitted_part_4 * g_4;
}
#else
INLINE void fitted(
    const strip *place,
    const double radius,
    const double screening,
    const double *surface,
    const double *emitted,
    strip *sealed,
    strip *active)
{
    const strip wave_2_0 = place[0] * place[0] - place[1] * place[1];
    const strip wave_2_1 = 2.0 * place[0] * place[1];
    const strip wave_3_0 = place[0] * wave_2_0 - place[1] * wave_2_1;
    const strip wave_3_1 = place[0] * wave_2_1 + place[1] * wave_2_0;
    const strip wave_4_0 = place[0] * wave_3_0 - place[1] * wave_3_1;
    const strip wave_4_1 = place[0] * wave_3_1 + place[1] * wave_3_0;
    const double polar_00 = 1.0;
    const strip polar_10 = 1.7320508075688772 * place[2];
    const double polar_11 = 1.7320508075688772;
    const strip polar_20 = -1.118033988749895 + 3.3541019662496847 * (place[2] * place[2]);
    const strip polar_21 = 3.872983346207417 * place[2];
    const double polar_22 = 1.9364916731037085;
    const strip polar_30 = 6.614378277661476 * (place[2] * place[2] * place[2]) + -3.968626966596886 * place[2];
    const strip polar_31 = -1.620185174601965 + 8.100925873009825 * (place[2] * place[2]);
    const strip polar_32 = 5.123475382979799 * place[2];
    const double polar_33 = 2.091650066335189;
    const strip polar_40 = 1.125 + 13.125 * (place[2] * place[2] * (place[2] * place[2])) + -11.25 * (place[2] * place[2]);
    const strip polar_41 = 16.60195771588399 * (place[2] * place[2] * place[2]) + -7.115124735378854 * place[2];
    const strip polar_42 = -1.6770509831248424 + 11.739356881873896 * (place[2] * place[2]);
    const strip polar_43 = 6.274950199005566 * place[2];
    const double polar_44 = 2.218529918662356;
    const double y_0 = polar_00;
    const strip y_1 = polar_10;
    const strip y_2 = place[0] * polar_11;
    const strip y_3 = place[1] * polar_11;
    const strip y_4 = polar_20;
    const strip y_5 = place[0] * polar_21;
    const strip y_6 = place[1] * polar_21;
    const strip y_7 = polar_22 * wave_2_0;
    const strip y_8 = polar_22 * wave_2_1;
    const strip y_9 = polar_30;
    const strip y_10 = place[0] * polar_31;
    const strip y_11 = place[1] * polar_31;
    const strip y_12 = polar_32 * wave_2_0;
    const strip y_13 = polar_32 * wave_2_1;
    const strip y_14 = polar_33 * wave_3_0;
    const strip y_15 = polar_33 * wave_3_1;
    const strip y_16 = polar_40;
    const strip y_17 = place[0] * polar_41;
    const strip y_18 = place[1] * polar_41;
    const strip y_19 = polar_42 * wave_2_0;
    const strip y_20 = polar_42 * wave_2_1;
    const strip y_21 = polar_43 * wave_3_0;
    const strip y_22 = polar_43 * wave_3_1;
    const strip y_23 = polar_44 * wave_4_0;
    const strip y_24 = polar_44 * wave_4_1;
    const strip d = radius * (-1.0 + place[3]);
    const strip rising_1 = place[3];
    const strip falling_1 = place[4] * place[4];
    const strip rising_2 = place[3] * rising_1;
    const strip falling_2 = falling_1 * place[4];
    const strip rising_3 = place[3] * rising_2;
    const strip falling_3 = falling_2 * place[4];
    const strip rising_4 = place[3] * rising_3;
    const strip falling_4 = falling_3 * place[4];
    const strip decayed = screening * (d * d);
    const strip of_f = decayed * (0.8333333333333334 + 0.041666666666666664 * decayed + -0.3333333333333333 * place[3]);
    const strip of_g = 0.16666666666666666 * d * decayed;
    const strip f_0 = 1.0 + of_f;
    const strip f_1 = of_f + 0.3333333333333333 * falling_1 + 0.6666666666666666 * rising_1;
    const strip f_2 = of_f + 0.6 * rising_2 + 0.4 * falling_2;
    const strip f_3 = of_f + 0.5714285714285714 * rising_3 + 0.42857142857142855 * falling_3;
    const strip f_4 = of_f + 0.5555555555555556 * rising_4 + 0.4444444444444444 * falling_4;
    const strip g_0 = -1.0 * of_g + radius * (-1.0 + place[4]);
    const strip g_1 = -1.0 * of_g + 0.3333333333333333 * radius * (falling_1 - rising_1);
    const strip g_2 = -1.0 * of_g + 0.2 * radius * (falling_2 - rising_2);
    const strip g_3 = -1.0 * of_g + 0.14285714285714285 * radius * (falling_3 - rising_3);
    const strip g_4 = -1.0 * of_g + 0.1111111111111111 * radius * (falling_4 - rising_4);
    const double surface_part_0 = surface[0] * y_0;
    const strip surface_part_1 = surface[1] * y_1 + surface[2] * y_2 + surface[3] * y_3;
    const strip surface_part_2 = surface[4] * y_4 + surface[5] * y_5 + surface[6] * y_6 + surface[7] * y_7 + surface[8] * y_8;
    const strip surface_part_3 = surface[10] * y_10 + surface[11] * y_11 + surface[12] * y_12 + surface[13] * y_13 + surface[14] * y_14 + surface[15] * y_15 + surface[9] * y_9;
    const strip surface_part_4 = surface[16] * y_16 + surface[17] * y_17 + surface[18] * y_18 + surface[19] * y_19 + surface[20] * y_20 + surface[21] * y_21 + surface[22] * y_22 + surface[23] * y_23 + surface[24] * y_24;
    const double emitted_part_0 = emitted[0] * y_0;
    const strip emitted_part_1 = emitted[1] * y_1 + emitted[2] * y_2 + emitted[3] * y_3;
    const strip emitted_part_2 = emitted[4] * y_4 + emitted[5] * y_5 + emitted[6] * y_6 + emitted[7] * y_7 + emitted[8] * y_8;
    const strip emitted_part_3 = emitted[10] * y_10 + emitted[11] * y_11 + emitted[12] * y_12 + emitted[13] * y_13 + emitted[14] * y_14 + emitted[15] * y_15 + emitted[9] * y_9;
    const strip emitted_part_4 = emitted[16] * y_16 + emitted[17] * y_17 + emitted[18] * y_18 + emitted[19] * y_19 + emitted[20] * y_20 + emitted[21] * y_21 + emitted[22] * y_22 + emitted[23] * y_23 + emitted[24] * y_24;
    *sealed = f_0 * surface_part_0 + f_1 * surface_part_1 + f_2 * surface_part_2 + f_3 * surface_part_3 + f_4 * surface_part_4;
    *active = emitted_part_0 * g_0 + emitted_part_1 * g_1 + emitted_part_2 * g_2 + emitted_part_3 * g_3 + emitted_part_4 * g_4;
}
#endif

// From gen/features/solute/fit.py
INLINE void roughness(
    const double size,
    double *added)
{
    const double shared_0 = 1e-12 + 2e-05 * size;
    const double shared_1 = 1e-12 + 6.000000000000001e-05 * size;
    const double shared_2 = 1e-12 + 0.00012000000000000002 * size;
    const double shared_3 = 1e-12 + 0.0002 * size;
    added[0] = 1e-12;
    added[1] = shared_0;
    added[2] = shared_0;
    added[3] = shared_0;
    added[4] = shared_1;
    added[5] = shared_1;
    added[6] = shared_1;
    added[7] = shared_1;
    added[8] = shared_1;
    added[9] = shared_2;
    added[10] = shared_2;
    added[11] = shared_2;
    added[12] = shared_2;
    added[13] = shared_2;
    added[14] = shared_2;
    added[15] = shared_2;
    added[16] = shared_3;
    added[17] = shared_3;
    added[18] = shared_3;
    added[19] = shared_3;
    added[20] = shared_3;
    added[21] = shared_3;
    added[22] = shared_3;
    added[23] = shared_3;
    added[24] = shared_3;
}

// From gen/features/solute/surfaces.py
#if SINGLE
INLINE void link_area(
    const strip *r,
    const float *c,
    const float radius,
    strip *area,
    strip *n)
{
    const strip per_distance = 1.0f / strip_root(9.999999682655225e-21f + r[0] * r[0] + r[1] * r[1] + r[2] * r[2]);
    const strip normal_0 = per_distance * r[0];
    const strip normal_1 = per_distance * r[1];
    const strip normal_2 = per_distance * r[2];
    *area = per_distance * per_distance * (radius * radius) * (-1.0f * c[0] * normal_0 - c[1] * normal_1 - c[2] * normal_2);
    n[0] = normal_0;
    n[1] = normal_1;
    n[2] = normal_2;
}
#else
INLINE void link_area(
    const strip *r,
    const double *c,
    const double radius,
    strip *area,
    strip *n)
{
    const strip per_distance = 1.0 / strip_root(1e-20 + r[0] * r[0] + r[1] * r[1] + r[2] * r[2]);
    const strip normal_0 = per_distance * r[0];
    const strip normal_1 = per_distance * r[1];
    const strip normal_2 = per_distance * r[2];
    *area = per_distance * per_distance * (radius * radius) * (-1.0 * c[0] * normal_0 - c[1] * normal_1 - c[2] * normal_2);
    n[0] = normal_0;
    n[1] = normal_1;
    n[2] = normal_2;
}
#endif

// From gen/features/solute/surfaces.py
#if SINGLE
INLINE void cap_share(
    const strip *n,
    const float *e,
    const float cap,
    const float radius,
    strip *share)
{
    const float edge = cap > -1.0f ? -9.999999717180685e-10f + cap : -2.0f;
    const float steepness = 1.0f / fmax(9.999999717180685e-10f, fmin(2.0f + -2.0f * fabs(cap), 1.0f / radius * sqrt(1.0f - cap * cap)));
    const strip ramp = 0.5f + steepness * (-1.0f * edge + e[0] * n[0] + e[1] * n[1] + e[2] * n[2]);
    const strip covered = strip_positive(ramp);
    const strip bare = 1.0f - covered;
    *share = 1.0f - strip_positive(bare);
}
#else
INLINE void cap_share(
    const strip *n,
    const double *e,
    const double cap,
    const double radius,
    strip *share)
{
    const double edge = cap > -1.0 ? -1e-09 + cap : -2.0;
    const double steepness = 1.0 / fmax(1e-09, fmin(2.0 + -2.0 * fabs(cap), 1.0 / radius * sqrt(1.0 - cap * cap)));
    const strip ramp = 0.5 + steepness * (-1.0 * edge + e[0] * n[0] + e[1] * n[1] + e[2] * n[2]);
    const strip covered = strip_positive(ramp);
    const strip bare = 1.0 - covered;
    *share = 1.0 - strip_positive(bare);
}
#endif

// From gen/features/solute/surfaces.py
#if SINGLE
INLINE void link_gain(
    const strip along,
    const strip area,
    const strip share,
    const float activity,
    const float evening,
    const float returned,
    strip *gain,
    strip *parts)
{
    const strip given = activity * area * share;
    const strip emitting = strip_positive(given);
    const strip size = -1.0f * given + 2.0f * emitting;
    *gain = along + given + area * returned + evening * size;
    parts[0] = area;
    parts[1] = given;
    parts[2] = size;
}
#else
INLINE void link_gain(
    const strip along,
    const strip area,
    const strip share,
    const double activity,
    const double evening,
    const double returned,
    strip *gain,
    strip *parts)
{
    const strip given = activity * area * share;
    const strip emitting = strip_positive(given);
    const strip size = -1.0 * given + 2.0 * emitting;
    *gain = along + given + area * returned + evening * size;
    parts[0] = area;
    parts[1] = given;
    parts[2] = size;
}
#endif

// From gen/features/solute/surfaces.py
INLINE void map_place(
    const double *n,
    double *place)
{
    const double p_0 = n[0] * (1.0 / (fabs(n[0]) + fabs(n[1]) + fabs(n[2])));
    const double p_1 = n[1] * (1.0 / (fabs(n[0]) + fabs(n[1]) + fabs(n[2])));
    const double p_2 = n[2] * (1.0 / (fabs(n[0]) + fabs(n[1]) + fabs(n[2])));
    const double shared_0 = fmax(0.0, -1.0 * p_0);
    const double shared_1 = -1.0 * shared_0;
    place[0] = p_1 + (p_1 < 0.0 ? shared_1 : shared_0);
    place[1] = p_2 + (p_2 < 0.0 ? shared_1 : shared_0);
}

// From gen/features/solute/surfaces.py
INLINE void emission(
    const double radius,
    const double mean,
    double *total)
{
    *total = 12.566370614359172 * mean * (radius * radius);
}

// From gen/features/solute/surfaces.py
INLINE void ledger_return(
    const double held,
    const double surface,
    const double surplus,
    const double area,
    const double share,
    double *returned)
{
    *returned = share * (1.0 / fmax(1.0, area)) * (held - surface * surplus);
}

// From gen/features/solute/surfaces.py
INLINE void sense_link(
    const double area,
    const double *r,
    const double value,
    double *sums)
{
    const double shared_0 = area * value;
    sums[0] += shared_0;
    sums[1] += area * r[0];
    sums[2] += area * r[1];
    sums[3] += area * r[2];
    sums[4] += r[0] * shared_0;
    sums[5] += r[1] * shared_0;
    sums[6] += r[2] * shared_0;
    sums[7] += area * (r[0] * r[0] + r[1] * r[1] + r[2] * r[2]);
}

// From gen/features/solute/surfaces.py
INLINE void absorbed_as_value(
    const double flux,
    const double radius,
    const double diffusivity,
    double *value)
{
    *value = 0.5 * flux * radius * (1.0 / diffusivity);
}

// From gen/features/solute/surfaces.py
INLINE void first_harmonics(
    const double area,
    const double *sums,
    const double radius,
    double *harmonics)
{
    const double mean = sums[0] * (1.0 / area);
    const double shared_0 = 1.7320508075688772 * radius * (1.0 / sums[7]);
    harmonics[0] = mean;
    harmonics[1] = shared_0 * (sums[6] - mean * sums[3]);
    harmonics[2] = shared_0 * (sums[4] - mean * sums[1]);
    harmonics[3] = shared_0 * (sums[5] - mean * sums[2]);
}

// From gen/features/solute/surfaces.py
INLINE void sensed_gradient(
    const double *harmonics,
    const double radius,
    double *gradient)
{
    const double shared_0 = 1.1547005383792515 * (1.0 / radius);
    gradient[0] = harmonics[2] * shared_0;
    gradient[1] = harmonics[3] * shared_0;
    gradient[2] = harmonics[1] * shared_0;
}

// From gen/features/solute/transport.py
INLINE void open_solute_row(
    int count,
    double *const *c,
    float *const *u,
    double *const *after,
    const double diffusivity,
    const double decay,
    const double background,
    const double level,
    const double dt)
{
    double *const _data_after_0 = after[0];
    double *const _data_c_0 = c[0];
    double *const _data_c_1 = c[1];
    double *const _data_c_2 = c[2];
    double *const _data_c_3 = c[3];
    double *const _data_c_4 = c[4];
    double *const _data_c_5 = c[5];
    double *const _data_c_6 = c[6];
    float *const _data_u_0 = u[0];
    float *const _data_u_1 = u[1];
    float *const _data_u_2 = u[2];
    float *const _data_u_3 = u[3];
    float *const _data_u_4 = u[4];
    float *const _data_u_5 = u[5];
    float *const _data_u_6 = u[6];
    float *const _data_u_7 = u[7];
    float *const _data_u_8 = u[8];
    {
        INDEPENDENT for(int32_t ctr_0 = 0; ctr_0 < count; ctr_0 += 1)
        {
            const double own = -1.0 * level + _data_c_0[ctr_0];
            const double quarter_0 = 0.25 * (double) _data_u_6[ctr_0];
            const double quarter_1 = 0.25 * (double) _data_u_7[ctr_0];
            const double quarter_2 = 0.25 * (double) _data_u_8[ctr_0];
            const double decayed = decay * (-1.0 * background + _data_c_0[ctr_0]);
            const double half_0 = -1.0 * quarter_0 + -0.25 * (double) _data_u_0[ctr_0];
            const double mixing_0 = diffusivity < fabs(half_0) ? fabs(half_0) : diffusivity;
            const double other_0 = -1.0 * level + _data_c_1[ctr_0];
            const double flux_0 = half_0 * (other_0 + own) + mixing_0 * (own - other_0);
            const double open_0 = flux_0;
            const double lost_0 = decayed + open_0;
            const double half_1 = quarter_0 + 0.25 * (double) _data_u_1[ctr_0];
            const double mixing_1 = diffusivity < fabs(half_1) ? fabs(half_1) : diffusivity;
            const double other_1 = -1.0 * level + _data_c_2[ctr_0];
            const double flux_1 = half_1 * (other_1 + own) + mixing_1 * (own - other_1);
            const double open_1 = flux_1;
            const double lost_1 = lost_0 + open_1;
            const double half_2 = -1.0 * quarter_1 + -0.25 * (double) _data_u_2[ctr_0];
            const double mixing_2 = diffusivity < fabs(half_2) ? fabs(half_2) : diffusivity;
            const double other_2 = -1.0 * level + _data_c_3[ctr_0];
            const double flux_2 = half_2 * (other_2 + own) + mixing_2 * (own - other_2);
            const double open_2 = flux_2;
            const double lost_2 = lost_1 + open_2;
            const double half_3 = quarter_1 + 0.25 * (double) _data_u_3[ctr_0];
            const double mixing_3 = diffusivity < fabs(half_3) ? fabs(half_3) : diffusivity;
            const double other_3 = -1.0 * level + _data_c_4[ctr_0];
            const double flux_3 = half_3 * (other_3 + own) + mixing_3 * (own - other_3);
            const double open_3 = flux_3;
            const double lost_3 = lost_2 + open_3;
            const double half_4 = -1.0 * quarter_2 + -0.25 * (double) _data_u_4[ctr_0];
            const double mixing_4 = diffusivity < fabs(half_4) ? fabs(half_4) : diffusivity;
            const double other_4 = -1.0 * level + _data_c_5[ctr_0];
            const double flux_4 = half_4 * (other_4 + own) + mixing_4 * (own - other_4);
            const double open_4 = flux_4;
            const double lost_4 = lost_3 + open_4;
            const double half_5 = quarter_2 + 0.25 * (double) _data_u_5[ctr_0];
            const double mixing_5 = diffusivity < fabs(half_5) ? fabs(half_5) : diffusivity;
            const double other_5 = -1.0 * level + _data_c_6[ctr_0];
            const double flux_5 = half_5 * (other_5 + own) + mixing_5 * (own - other_5);
            const double open_5 = flux_5;
            const double lost_5 = lost_4 + open_5;
            const double new_value = -1.0 * dt * lost_5 + _data_c_0[ctr_0];
            const double result_0 = new_value;
            _data_after_0[ctr_0] = result_0;
        }
    }
}

// From gen/features/solute/transport.py
INLINE void solute_row(
    int count,
    double *const *c,
    float *const *u,
    double *const *after,
    int32_t *const *closed,
    const double diffusivity,
    const double decay,
    const double background,
    const double level,
    const double dt)
{
    double *const _data_after_0 = after[0];
    double *const _data_after_1 = after[1];
    double *const _data_c_0 = c[0];
    double *const _data_c_1 = c[1];
    double *const _data_c_2 = c[2];
    double *const _data_c_3 = c[3];
    double *const _data_c_4 = c[4];
    double *const _data_c_5 = c[5];
    double *const _data_c_6 = c[6];
    int32_t *const _data_closed_0 = closed[0];
    float *const _data_u_0 = u[0];
    float *const _data_u_1 = u[1];
    float *const _data_u_2 = u[2];
    float *const _data_u_3 = u[3];
    float *const _data_u_4 = u[4];
    float *const _data_u_5 = u[5];
    float *const _data_u_6 = u[6];
    float *const _data_u_7 = u[7];
    float *const _data_u_8 = u[8];
    {
        INDEPENDENT for(int32_t ctr_0 = 0; ctr_0 < count; ctr_0 += 1)
        {
            const double own = -1.0 * level + _data_c_0[ctr_0];
            const double quarter_0 = 0.25 * (double) _data_u_6[ctr_0];
            const double quarter_1 = 0.25 * (double) _data_u_7[ctr_0];
            const double quarter_2 = 0.25 * (double) _data_u_8[ctr_0];
            const double decayed = decay * (-1.0 * background + _data_c_0[ctr_0]);
            const double half_0 = -1.0 * quarter_0 + -0.25 * (double) _data_u_0[ctr_0];
            const double mixing_0 = diffusivity < fabs(half_0) ? fabs(half_0) : diffusivity;
            const double other_0 = -1.0 * level + _data_c_1[ctr_0];
            const double flux_0 = half_0 * (other_0 + own) + mixing_0 * (own - other_0);
            const double open_0 = (_data_closed_0[ctr_0] & 2) == 0 ? flux_0 : 0.0;
            const double lost_0 = decayed + open_0;
            const double half_1 = quarter_0 + 0.25 * (double) _data_u_1[ctr_0];
            const double mixing_1 = diffusivity < fabs(half_1) ? fabs(half_1) : diffusivity;
            const double other_1 = -1.0 * level + _data_c_2[ctr_0];
            const double flux_1 = half_1 * (other_1 + own) + mixing_1 * (own - other_1);
            const double open_1 = (_data_closed_0[ctr_0] & 4) == 0 ? flux_1 : 0.0;
            const double lost_1 = lost_0 + open_1;
            const double half_2 = -1.0 * quarter_1 + -0.25 * (double) _data_u_2[ctr_0];
            const double mixing_2 = diffusivity < fabs(half_2) ? fabs(half_2) : diffusivity;
            const double other_2 = -1.0 * level + _data_c_3[ctr_0];
            const double flux_2 = half_2 * (other_2 + own) + mixing_2 * (own - other_2);
            const double open_2 = (_data_closed_0[ctr_0] & 8) == 0 ? flux_2 : 0.0;
            const double lost_2 = lost_1 + open_2;
            const double half_3 = quarter_1 + 0.25 * (double) _data_u_3[ctr_0];
            const double mixing_3 = diffusivity < fabs(half_3) ? fabs(half_3) : diffusivity;
            const double other_3 = -1.0 * level + _data_c_4[ctr_0];
            const double flux_3 = half_3 * (other_3 + own) + mixing_3 * (own - other_3);
            const double open_3 = (_data_closed_0[ctr_0] & 16) == 0 ? flux_3 : 0.0;
            const double lost_3 = lost_2 + open_3;
            const double half_4 = -1.0 * quarter_2 + -0.25 * (double) _data_u_4[ctr_0];
            const double mixing_4 = diffusivity < fabs(half_4) ? fabs(half_4) : diffusivity;
            const double other_4 = -1.0 * level + _data_c_5[ctr_0];
            const double flux_4 = half_4 * (other_4 + own) + mixing_4 * (own - other_4);
            const double open_4 = (_data_closed_0[ctr_0] & 32) == 0 ? flux_4 : 0.0;
            const double lost_4 = lost_3 + open_4;
            const double half_5 = quarter_2 + 0.25 * (double) _data_u_5[ctr_0];
            const double mixing_5 = diffusivity < fabs(half_5) ? fabs(half_5) : diffusivity;
            const double other_5 = -1.0 * level + _data_c_6[ctr_0];
            const double flux_5 = half_5 * (other_5 + own) + mixing_5 * (own - other_5);
            const double open_5 = (_data_closed_0[ctr_0] & 64) == 0 ? flux_5 : 0.0;
            const double lost_5 = lost_4 + open_5;
            const double new_value = -1.0 * dt * lost_5 + _data_c_0[ctr_0];
            const double faces = (double) (_data_closed_0[ctr_0] >> 8);
            const double flow_0 = (_data_closed_0[ctr_0] & 2) == 0 ? half_0 : 0.0;
            const double flow_1 = (_data_closed_0[ctr_0] & 4) == 0 ? half_1 : 0.0;
            const double flow_2 = (_data_closed_0[ctr_0] & 8) == 0 ? half_2 : 0.0;
            const double flow_3 = (_data_closed_0[ctr_0] & 16) == 0 ? half_3 : 0.0;
            const double flow_4 = (_data_closed_0[ctr_0] & 32) == 0 ? half_4 : 0.0;
            const double flow_5 = (_data_closed_0[ctr_0] & 64) == 0 ? half_5 : 0.0;
            const double result_0 = (_data_closed_0[ctr_0] & 1) == 0 ? new_value : 0.0;
            _data_after_0[ctr_0] = result_0;
            const double result_1 = own * (2.0 * flow_0 + 2.0 * flow_1 + 2.0 * flow_2 + 2.0 * flow_3 + 2.0 * flow_4 + 2.0 * flow_5) * (faces > 1.0 ? 1.0 / faces : 1.0);
            _data_after_1[ctr_0] = result_1;
        }
    }
}

// From gen/features/solute/transport.py
INLINE void face_outflow(
    const double own,
    const double other,
    const double flow,
    const double diffusivity,
    const double level,
    const double faces,
    double *flux,
    double *spilled)
{
    const double mixing = diffusivity < 0.5 * fabs(flow) ? 0.5 * fabs(flow) : diffusivity;
    const double shared_0 = -1.0 * own;
    *flux = mixing * (-1.0 * other - shared_0) + 0.5 * flow * (other + own + -2.0 * level);
    *spilled = flow * (-1.0 * level - shared_0) * (faces > 1.0 ? 1.0 / faces : 1.0);
}

// From gen/features/solute/transport.py
#if SINGLE
INLINE void into_staircase(
    const strip sealed,
    const strip active,
    const strip flow,
    const float diffusivity,
    strip *gained)
{
    *gained = diffusivity * sealed + -0.5f * flow * (active + sealed);
}
#else
INLINE void into_staircase(
    const strip sealed,
    const strip active,
    const strip flow,
    const double diffusivity,
    strip *gained)
{
    *gained = diffusivity * sealed + -0.5 * flow * (active + sealed);
}
#endif

// From gen/features/solute/transport.py
INLINE void held_at_wall(
    const double c,
    const double sink,
    const double source,
    const double dt,
    double *after)
{
    *after = 1.0 / (1.0 + dt * sink) * (c + dt * source);
}

// From gen/features/stress/formulas.py
#if SINGLE
INLINE void link_stress(
    const strip kind,
    const strip out,
    const strip back,
    const strip *r,
    const float *c,
    const float w,
    const float *motion,
    const strip *slip,
    const float *form,
    const strip viscosity,
    strip *moment,
    strip *strained,
    strip *power)
{
    const strip rigid_0 = motion[0] + motion[4] * r[2] - motion[5] * r[1];
    const strip rigid_1 = motion[1] + motion[5] * r[0] - motion[3] * r[2];
    const strip rigid_2 = motion[2] + motion[3] * r[1] - motion[4] * r[0];
    const strip is_open = kind - strip_positive(-1.0f + kind);
    const strip u_0 = rigid_0 + slip[0];
    const strip u_1 = rigid_1 + slip[1];
    const strip u_2 = rigid_2 + slip[2];
    const strip formed_0 = form[0] * u_0 + form[1] * u_1 + form[2] * u_2;
    const strip formed_1 = form[3] * u_0 + form[4] * u_1 + form[5] * u_2;
    const strip formed_2 = form[6] * u_0 + form[7] * u_1 + form[8] * u_2;
    const strip even = formed_0 * u_0 + formed_1 * u_1 + formed_2 * u_2;
    const strip push = is_open * (back + out + -2.0f * even);
    moment[0] += push * r[0];
    moment[1] += push * r[1];
    moment[2] += push * r[2];
    *strained += 3.0f * is_open * viscosity * (out - back + -2.0f * w * (3.0f * c[0] * rigid_0 + 3.0f * c[1] * rigid_1 + 3.0f * c[2] * rigid_2));
    *power += -1.0f * push * (c[0] * slip[0] + c[1] * slip[1] + c[2] * slip[2]);
}
#else
INLINE void link_stress(
    const strip kind,
    const strip out,
    const strip back,
    const strip *r,
    const double *c,
    const double w,
    const double *motion,
    const strip *slip,
    const double *form,
    const strip viscosity,
    strip *moment,
    strip *strained,
    strip *power)
{
    const strip rigid_0 = motion[0] + motion[4] * r[2] - motion[5] * r[1];
    const strip rigid_1 = motion[1] + motion[5] * r[0] - motion[3] * r[2];
    const strip rigid_2 = motion[2] + motion[3] * r[1] - motion[4] * r[0];
    const strip is_open = kind - strip_positive(-1.0 + kind);
    const strip u_0 = rigid_0 + slip[0];
    const strip u_1 = rigid_1 + slip[1];
    const strip u_2 = rigid_2 + slip[2];
    const strip formed_0 = form[0] * u_0 + form[1] * u_1 + form[2] * u_2;
    const strip formed_1 = form[3] * u_0 + form[4] * u_1 + form[5] * u_2;
    const strip formed_2 = form[6] * u_0 + form[7] * u_1 + form[8] * u_2;
    const strip even = formed_0 * u_0 + formed_1 * u_1 + formed_2 * u_2;
    const strip push = is_open * (back + out + -2.0 * even);
    moment[0] += push * r[0];
    moment[1] += push * r[1];
    moment[2] += push * r[2];
    *strained += 3.0 * is_open * viscosity * (out - back + -2.0 * w * (3.0 * c[0] * rigid_0 + 3.0 * c[1] * rigid_1 + 3.0 * c[2] * rigid_2));
    *power += -1.0 * push * (c[0] * slip[0] + c[1] * slip[1] + c[2] * slip[2]);
}
#endif

// From gen/features/stress/formulas.py
#if SINGLE
INLINE void sphere_slip(
    const float *amplitudes,
    const float *e,
    const strip *r,
    strip *slip)
{
    const strip distance = strip_root(r[0] * r[0] + r[1] * r[1] + r[2] * r[2]);
    const strip per_distance = 1.0f / distance;
    const strip n_0 = per_distance * r[0];
    const strip n_1 = per_distance * r[1];
    const strip n_2 = per_distance * r[2];
    const strip shared_0 = e[0] * n_0 + e[1] * n_1 + e[2] * n_2;
    const strip shared_1 = -1.0f * e[0] + n_0 * shared_0;
    const strip shared_2 = amplitudes[1] * shared_0;
    const strip shared_3 = -1.0f * e[1] + n_1 * shared_0;
    const strip shared_4 = -1.0f * e[2] + n_2 * shared_0;
    slip[0] = amplitudes[0] * shared_1 + shared_1 * shared_2;
    slip[1] = amplitudes[0] * shared_3 + shared_2 * shared_3;
    slip[2] = amplitudes[0] * shared_4 + shared_2 * shared_4;
}
#else
INLINE void sphere_slip(
    const double *amplitudes,
    const double *e,
    const strip *r,
    strip *slip)
{
    const strip distance = strip_root(r[0] * r[0] + r[1] * r[1] + r[2] * r[2]);
    const strip per_distance = 1.0 / distance;
    const strip n_0 = per_distance * r[0];
    const strip n_1 = per_distance * r[1];
    const strip n_2 = per_distance * r[2];
    const strip shared_0 = e[0] * n_0 + e[1] * n_1 + e[2] * n_2;
    const strip shared_1 = -1.0 * e[0] + n_0 * shared_0;
    const strip shared_2 = amplitudes[1] * shared_0;
    const strip shared_3 = -1.0 * e[1] + n_1 * shared_0;
    const strip shared_4 = -1.0 * e[2] + n_2 * shared_0;
    slip[0] = amplitudes[0] * shared_1 + shared_1 * shared_2;
    slip[1] = amplitudes[0] * shared_3 + shared_2 * shared_3;
    slip[2] = amplitudes[0] * shared_4 + shared_2 * shared_4;
}
#endif

// From gen/features/stress/formulas.py
INLINE void bundle_moment(
    const double *pushes,
    const double strained,
    const double *c,
    double *moment)
{
    const double shared_0 = pushes[0] + c[0] * strained;
    const double shared_1 = pushes[1] + c[1] * strained;
    const double shared_2 = pushes[2] + c[2] * strained;
    moment[0] += c[0] * shared_0;
    moment[1] += c[1] * shared_0;
    moment[2] += c[2] * shared_0;
    moment[3] += c[0] * shared_1;
    moment[4] += c[1] * shared_1;
    moment[5] += c[2] * shared_1;
    moment[6] += c[0] * shared_2;
    moment[7] += c[1] * shared_2;
    moment[8] += c[2] * shared_2;
}

// From gen/features/stress/formulas.py
INLINE void contact_moments(
    const double *arm,
    const double depth,
    const double *n,
    const double *film_force,
    const double *force,
    double *film,
    double *pushed)
{
    const double r_0 = arm[0] + depth * n[0];
    const double r_1 = arm[1] + depth * n[1];
    const double r_2 = arm[2] + depth * n[2];
    const double shared_0 = force[0] - film_force[0];
    const double shared_1 = force[1] - film_force[1];
    const double shared_2 = force[2] - film_force[2];
    film[0] += film_force[0] * r_0;
    film[1] += film_force[1] * r_0;
    film[2] += film_force[2] * r_0;
    film[3] += film_force[0] * r_1;
    film[4] += film_force[1] * r_1;
    film[5] += film_force[2] * r_1;
    film[6] += film_force[0] * r_2;
    film[7] += film_force[1] * r_2;
    film[8] += film_force[2] * r_2;
    pushed[0] += r_0 * shared_0;
    pushed[1] += r_0 * shared_1;
    pushed[2] += r_0 * shared_2;
    pushed[3] += r_1 * shared_0;
    pushed[4] += r_1 * shared_1;
    pushed[5] += r_1 * shared_2;
    pushed[6] += r_2 * shared_0;
    pushed[7] += r_2 * shared_1;
    pushed[8] += r_2 * shared_2;
}

// From gen/features/stress/formulas.py
#if SINGLE
INLINE void export_stress_row(
    int count,
    real *const *f,
    const u8 *flags,
    double *out,
    const u8 solid_bits,
    const double *force)
{
    float *const _data_f_0 = f[0];
    float *const _data_f_1 = f[1];
    float *const _data_f_10 = f[10];
    float *const _data_f_11 = f[11];
    float *const _data_f_12 = f[12];
    float *const _data_f_13 = f[13];
    float *const _data_f_14 = f[14];
    float *const _data_f_15 = f[15];
    float *const _data_f_16 = f[16];
    float *const _data_f_17 = f[17];
    float *const _data_f_18 = f[18];
    float *const _data_f_2 = f[2];
    float *const _data_f_3 = f[3];
    float *const _data_f_4 = f[4];
    float *const _data_f_5 = f[5];
    float *const _data_f_6 = f[6];
    float *const _data_f_7 = f[7];
    float *const _data_f_8 = f[8];
    float *const _data_f_9 = f[9];
    const u8 *const _data_flags = flags;
    double *const _data_out = out;
    {
        for(int32_t ctr_0 = 0; ctr_0 < count; ctr_0 += 1)
        {
            const double excess = (double) _data_f_0[ctr_0] + (double) _data_f_10[ctr_0] + (double) _data_f_11[ctr_0] + (double) _data_f_12[ctr_0] + (double) _data_f_13[ctr_0] + (double) _data_f_14[ctr_0] + (double) _data_f_15[ctr_0] + (double) _data_f_16[ctr_0] + (double) _data_f_17[ctr_0] + (double) _data_f_18[ctr_0] + (double) _data_f_1[ctr_0] + (double) _data_f_2[ctr_0] + (double) _data_f_3[ctr_0] + (double) _data_f_4[ctr_0] + (double) _data_f_5[ctr_0] + (double) _data_f_6[ctr_0] + (double) _data_f_7[ctr_0] + (double) _data_f_8[ctr_0] + (double) _data_f_9[ctr_0];
            const double j_0 = -1.0 * (double) _data_f_12[ctr_0] - (double) _data_f_14[ctr_0] - (double) _data_f_16[ctr_0] - (double) _data_f_18[ctr_0] - (double) _data_f_6[ctr_0] + (double) _data_f_11[ctr_0] + (double) _data_f_13[ctr_0] + (double) _data_f_15[ctr_0] + (double) _data_f_17[ctr_0] + (double) _data_f_5[ctr_0];
            const double j_1 = -1.0 * (double) _data_f_10[ctr_0] - (double) _data_f_11[ctr_0] - (double) _data_f_18[ctr_0] - (double) _data_f_4[ctr_0] - (double) _data_f_8[ctr_0] + (double) _data_f_12[ctr_0] + (double) _data_f_17[ctr_0] + (double) _data_f_3[ctr_0] + (double) _data_f_7[ctr_0] + (double) _data_f_9[ctr_0];
            const double j_2 = -1.0 * (double) _data_f_10[ctr_0] - (double) _data_f_13[ctr_0] - (double) _data_f_16[ctr_0] - (double) _data_f_2[ctr_0] - (double) _data_f_7[ctr_0] + (double) _data_f_14[ctr_0] + (double) _data_f_15[ctr_0] + (double) _data_f_1[ctr_0] + (double) _data_f_8[ctr_0] + (double) _data_f_9[ctr_0];
            const double u_0 = j_0 + 0.5 * force[0];
            const double u_1 = j_1 + 0.5 * force[1];
            const double u_2 = j_2 + 0.5 * force[2];
            const double result_0 = (_data_flags[ctr_0] & solid_bits) == ((uint8_t) 0u) ? -1.0 * (u_0 * u_0) + -0.3333333333333333 * excess + (double) _data_f_11[ctr_0] + (double) _data_f_12[ctr_0] + (double) _data_f_13[ctr_0] + (double) _data_f_14[ctr_0] + (double) _data_f_15[ctr_0] + (double) _data_f_16[ctr_0] + (double) _data_f_17[ctr_0] + (double) _data_f_18[ctr_0] + (double) _data_f_5[ctr_0] + (double) _data_f_6[ctr_0] : 0.0;
            _data_out[ctr_0 * 9] = result_0;
            const double result_1 = (_data_flags[ctr_0] & solid_bits) == ((uint8_t) 0u) ? -1.0 * (double) _data_f_11[ctr_0] - (double) _data_f_12[ctr_0] - u_0 * u_1 + (double) _data_f_17[ctr_0] + (double) _data_f_18[ctr_0] : 0.0;
            _data_out[ctr_0 * 9 + 1] = result_1;
            const double result_2 = (_data_flags[ctr_0] & solid_bits) == ((uint8_t) 0u) ? -1.0 * (double) _data_f_13[ctr_0] - (double) _data_f_14[ctr_0] - u_0 * u_2 + (double) _data_f_15[ctr_0] + (double) _data_f_16[ctr_0] : 0.0;
            _data_out[ctr_0 * 9 + 2] = result_2;
            const double result_3 = (_data_flags[ctr_0] & solid_bits) == ((uint8_t) 0u) ? -1.0 * (double) _data_f_11[ctr_0] - (double) _data_f_12[ctr_0] - u_0 * u_1 + (double) _data_f_17[ctr_0] + (double) _data_f_18[ctr_0] : 0.0;
            _data_out[ctr_0 * 9 + 3] = result_3;
            const double result_4 = (_data_flags[ctr_0] & solid_bits) == ((uint8_t) 0u) ? -1.0 * (u_1 * u_1) + -0.3333333333333333 * excess + (double) _data_f_10[ctr_0] + (double) _data_f_11[ctr_0] + (double) _data_f_12[ctr_0] + (double) _data_f_17[ctr_0] + (double) _data_f_18[ctr_0] + (double) _data_f_3[ctr_0] + (double) _data_f_4[ctr_0] + (double) _data_f_7[ctr_0] + (double) _data_f_8[ctr_0] + (double) _data_f_9[ctr_0] : 0.0;
            _data_out[ctr_0 * 9 + 4] = result_4;
            const double result_5 = (_data_flags[ctr_0] & solid_bits) == ((uint8_t) 0u) ? -1.0 * (double) _data_f_7[ctr_0] - (double) _data_f_8[ctr_0] - u_1 * u_2 + (double) _data_f_10[ctr_0] + (double) _data_f_9[ctr_0] : 0.0;
            _data_out[ctr_0 * 9 + 5] = result_5;
            const double result_6 = (_data_flags[ctr_0] & solid_bits) == ((uint8_t) 0u) ? -1.0 * (double) _data_f_13[ctr_0] - (double) _data_f_14[ctr_0] - u_0 * u_2 + (double) _data_f_15[ctr_0] + (double) _data_f_16[ctr_0] : 0.0;
            _data_out[ctr_0 * 9 + 6] = result_6;
            const double result_7 = (_data_flags[ctr_0] & solid_bits) == ((uint8_t) 0u) ? -1.0 * (double) _data_f_7[ctr_0] - (double) _data_f_8[ctr_0] - u_1 * u_2 + (double) _data_f_10[ctr_0] + (double) _data_f_9[ctr_0] : 0.0;
            _data_out[ctr_0 * 9 + 7] = result_7;
            const double result_8 = (_data_flags[ctr_0] & solid_bits) == ((uint8_t) 0u) ? -1.0 * (u_2 * u_2) + -0.3333333333333333 * excess + (double) _data_f_10[ctr_0] + (double) _data_f_13[ctr_0] + (double) _data_f_14[ctr_0] + (double) _data_f_15[ctr_0] + (double) _data_f_16[ctr_0] + (double) _data_f_1[ctr_0] + (double) _data_f_2[ctr_0] + (double) _data_f_7[ctr_0] + (double) _data_f_8[ctr_0] + (double) _data_f_9[ctr_0] : 0.0;
            _data_out[ctr_0 * 9 + 8] = result_8;
        }
    }
}
#else
INLINE void export_stress_row(
    int count,
    real *const *f,
    const u8 *flags,
    double *out,
    const u8 solid_bits,
    const double *force)
{
    double *const _data_f_0 = f[0];
    double *const _data_f_1 = f[1];
    double *const _data_f_10 = f[10];
    double *const _data_f_11 = f[11];
    double *const _data_f_12 = f[12];
    double *const _data_f_13 = f[13];
    double *const _data_f_14 = f[14];
    double *const _data_f_15 = f[15];
    double *const _data_f_16 = f[16];
    double *const _data_f_17 = f[17];
    double *const _data_f_18 = f[18];
    double *const _data_f_2 = f[2];
    double *const _data_f_3 = f[3];
    double *const _data_f_4 = f[4];
    double *const _data_f_5 = f[5];
    double *const _data_f_6 = f[6];
    double *const _data_f_7 = f[7];
    double *const _data_f_8 = f[8];
    double *const _data_f_9 = f[9];
    const u8 *const _data_flags = flags;
    double *const _data_out = out;
    {
        for(int32_t ctr_0 = 0; ctr_0 < count; ctr_0 += 1)
        {
            const double excess = _data_f_0[ctr_0] + _data_f_10[ctr_0] + _data_f_11[ctr_0] + _data_f_12[ctr_0] + _data_f_13[ctr_0] + _data_f_14[ctr_0] + _data_f_15[ctr_0] + _data_f_16[ctr_0] + _data_f_17[ctr_0] + _data_f_18[ctr_0] + _data_f_1[ctr_0] + _data_f_2[ctr_0] + _data_f_3[ctr_0] + _data_f_4[ctr_0] + _data_f_5[ctr_0] + _data_f_6[ctr_0] + _data_f_7[ctr_0] + _data_f_8[ctr_0] + _data_f_9[ctr_0];
            const double j_0 = -1.0 * _data_f_12[ctr_0] - _data_f_14[ctr_0] - _data_f_16[ctr_0] - _data_f_18[ctr_0] - _data_f_6[ctr_0] + _data_f_11[ctr_0] + _data_f_13[ctr_0] + _data_f_15[ctr_0] + _data_f_17[ctr_0] + _data_f_5[ctr_0];
            const double j_1 = -1.0 * _data_f_10[ctr_0] - _data_f_11[ctr_0] - _data_f_18[ctr_0] - _data_f_4[ctr_0] - _data_f_8[ctr_0] + _data_f_12[ctr_0] + _data_f_17[ctr_0] + _data_f_3[ctr_0] + _data_f_7[ctr_0] + _data_f_9[ctr_0];
            const double j_2 = -1.0 * _data_f_10[ctr_0] - _data_f_13[ctr_0] - _data_f_16[ctr_0] - _data_f_2[ctr_0] - _data_f_7[ctr_0] + _data_f_14[ctr_0] + _data_f_15[ctr_0] + _data_f_1[ctr_0] + _data_f_8[ctr_0] + _data_f_9[ctr_0];
            const double u_0 = j_0 + 0.5 * force[0];
            const double u_1 = j_1 + 0.5 * force[1];
            const double u_2 = j_2 + 0.5 * force[2];
            const double result_0 = (_data_flags[ctr_0] & solid_bits) == ((uint8_t) 0u) ? -1.0 * (u_0 * u_0) + -0.3333333333333333 * excess + _data_f_11[ctr_0] + _data_f_12[ctr_0] + _data_f_13[ctr_0] + _data_f_14[ctr_0] + _data_f_15[ctr_0] + _data_f_16[ctr_0] + _data_f_17[ctr_0] + _data_f_18[ctr_0] + _data_f_5[ctr_0] + _data_f_6[ctr_0] : 0.0;
            _data_out[ctr_0 * 9] = result_0;
            const double result_1 = (_data_flags[ctr_0] & solid_bits) == ((uint8_t) 0u) ? -1.0 * _data_f_11[ctr_0] - _data_f_12[ctr_0] - u_0 * u_1 + _data_f_17[ctr_0] + _data_f_18[ctr_0] : 0.0;
            _data_out[ctr_0 * 9 + 1] = result_1;
            const double result_2 = (_data_flags[ctr_0] & solid_bits) == ((uint8_t) 0u) ? -1.0 * _data_f_13[ctr_0] - _data_f_14[ctr_0] - u_0 * u_2 + _data_f_15[ctr_0] + _data_f_16[ctr_0] : 0.0;
            _data_out[ctr_0 * 9 + 2] = result_2;
            const double result_3 = (_data_flags[ctr_0] & solid_bits) == ((uint8_t) 0u) ? -1.0 * _data_f_11[ctr_0] - _data_f_12[ctr_0] - u_0 * u_1 + _data_f_17[ctr_0] + _data_f_18[ctr_0] : 0.0;
            _data_out[ctr_0 * 9 + 3] = result_3;
            const double result_4 = (_data_flags[ctr_0] & solid_bits) == ((uint8_t) 0u) ? -1.0 * (u_1 * u_1) + -0.3333333333333333 * excess + _data_f_10[ctr_0] + _data_f_11[ctr_0] + _data_f_12[ctr_0] + _data_f_17[ctr_0] + _data_f_18[ctr_0] + _data_f_3[ctr_0] + _data_f_4[ctr_0] + _data_f_7[ctr_0] + _data_f_8[ctr_0] + _data_f_9[ctr_0] : 0.0;
            _data_out[ctr_0 * 9 + 4] = result_4;
            const double result_5 = (_data_flags[ctr_0] & solid_bits) == ((uint8_t) 0u) ? -1.0 * _data_f_7[ctr_0] - _data_f_8[ctr_0] - u_1 * u_2 + _data_f_10[ctr_0] + _data_f_9[ctr_0] : 0.0;
            _data_out[ctr_0 * 9 + 5] = result_5;
            const double result_6 = (_data_flags[ctr_0] & solid_bits) == ((uint8_t) 0u) ? -1.0 * _data_f_13[ctr_0] - _data_f_14[ctr_0] - u_0 * u_2 + _data_f_15[ctr_0] + _data_f_16[ctr_0] : 0.0;
            _data_out[ctr_0 * 9 + 6] = result_6;
            const double result_7 = (_data_flags[ctr_0] & solid_bits) == ((uint8_t) 0u) ? -1.0 * _data_f_7[ctr_0] - _data_f_8[ctr_0] - u_1 * u_2 + _data_f_10[ctr_0] + _data_f_9[ctr_0] : 0.0;
            _data_out[ctr_0 * 9 + 7] = result_7;
            const double result_8 = (_data_flags[ctr_0] & solid_bits) == ((uint8_t) 0u) ? -1.0 * (u_2 * u_2) + -0.3333333333333333 * excess + _data_f_10[ctr_0] + _data_f_13[ctr_0] + _data_f_14[ctr_0] + _data_f_15[ctr_0] + _data_f_16[ctr_0] + _data_f_1[ctr_0] + _data_f_2[ctr_0] + _data_f_7[ctr_0] + _data_f_8[ctr_0] + _data_f_9[ctr_0] : 0.0;
            _data_out[ctr_0 * 9 + 8] = result_8;
        }
    }
}
#endif

// From gen/features/tracers/formulas.py
INLINE void tracer_step(
    const double *now,
    const double *before,
    const double *draws,
    const double diffusivity,
    double *place)
{
    const double shared_0 = sqrt(6.0) * sqrt(diffusivity);
    place[0] += 1.5 * now[0] + -0.5 * before[0] + shared_0 * (-1.0 + 2.0 * draws[0]);
    place[1] += 1.5 * now[1] + -0.5 * before[1] + shared_0 * (-1.0 + 2.0 * draws[1]);
    place[2] += 1.5 * now[2] + -0.5 * before[2] + shared_0 * (-1.0 + 2.0 * draws[2]);
}

// From gen/features/turns/formulas.py
INLINE void random_spin(
    const double diffusion,
    const double tumble_rate,
    const double *draws,
    const double *free,
    double *spin,
    double *margin)
{
    const double shared_0 = sqrt(6.0) * sqrt(diffusion);
    spin[0] = free[0] * shared_0 * (-1.0 + 2.0 * draws[0]);
    spin[1] = free[1] * shared_0 * (-1.0 + 2.0 * draws[1]);
    spin[2] = free[2] * shared_0 * (-1.0 + 2.0 * draws[2]);
    *margin = 1.0 - draws[3] - exp(-1.0 * tumble_rate);
}

// From gen/features/turns/formulas.py
INLINE void tumble(
    const double *draws,
    double *orientation)
{
    const double shared_0 = sqrt(draws[0]);
    const double shared_1 = 6.283185307179586 * draws[1];
    const double shared_2 = 6.283185307179586 * draws[2];
    const double shared_3 = sqrt(1.0 - draws[0]);
    orientation[0] = shared_0 * cos(shared_1);
    orientation[1] = shared_0 * sin(shared_1);
    orientation[2] = shared_3 * cos(shared_2);
    orientation[3] = shared_3 * sin(shared_2);
}

// From gen/features/turns/formulas.py
INLINE void held_tumble(
    const double *draws,
    const double *free,
    double *spin)
{
    const double z = -1.0 + 2.0 * draws[0];
    const double axis_0 = free[0] * sqrt(1.0 - z * z) * cos(6.283185307179586 * draws[1]);
    const double axis_1 = free[1] * sqrt(1.0 - z * z) * sin(6.283185307179586 * draws[1]);
    const double axis_2 = free[2] * z;
    const double length = sqrt(axis_0 * axis_0 + axis_1 * axis_1 + axis_2 * axis_2);
    const double shared_0 = 6.283185307179586 * draws[2] * (1.0 / length);
    spin[0] = axis_0 * shared_0;
    spin[1] = axis_1 * shared_0;
    spin[2] = axis_2 * shared_0;
}

// From gen/features/turns/formulas.py
INLINE void spin_of_turn(
    const double *orientation,
    double *spin)
{
    const double sine = sqrt(orientation[1] * orientation[1] + orientation[2] * orientation[2] + orientation[3] * orientation[3]);
    const double shared_0 = 2.0 * (1.0 / sine) * atan(sine * (1.0 / orientation[0]));
    spin[0] = orientation[1] * shared_0;
    spin[1] = orientation[2] * shared_0;
    spin[2] = orientation[3] * shared_0;
}

// From gen/features/viscosity/formulas.py
#if VISCOSITY_LAW == 0
#if SINGLE
INLINE void viscosity_law(
    const lanes square,
    const float *law,
    lanes *viscosity)
{
    *viscosity = square;
}
#else
INLINE void viscosity_law(
    const lanes square,
    const double *law,
    lanes *viscosity)
{
    *viscosity = square;
}
#endif
#endif

// From gen/features/viscosity/formulas.py
#if VISCOSITY_LAW == 1
#if SINGLE
INLINE void viscosity_law(
    const lanes square,
    const float *law,
    lanes *viscosity)
{
    *viscosity = FUSED(law[0] - law[1], lanes_exp((-0.5f + 0.5f * law[3]) * lanes_log(1.0f + square * (law[2] * law[2]))), law[1]);
}
#else
INLINE void viscosity_law(
    const lanes square,
    const double *law,
    lanes *viscosity)
{
    *viscosity = FUSED(law[0] - law[1], lanes_exp((-0.5 + 0.5 * law[3]) * lanes_log(1.0 + square * (law[2] * law[2]))), law[1]);
}
#endif
#endif

// From gen/features/viscosity/formulas.py
#if VISCOSITY_LAW == 2
#if SINGLE
INLINE void viscosity_law(
    const lanes square,
    const float *law,
    lanes *viscosity)
{
    *viscosity = FUSED(law[0] - law[1], lanes_exp(1.0f / law[4] * (-1.0f + law[3]) * lanes_log(1.0f + lanes_exp(0.5f * law[4] * lanes_log(1.0000000031710769e-30f + square * (law[2] * law[2]))))), law[1]);
}
#else
INLINE void viscosity_law(
    const lanes square,
    const double *law,
    lanes *viscosity)
{
    *viscosity = FUSED(law[0] - law[1], lanes_exp(1.0 / law[4] * (-1.0 + law[3]) * lanes_log(1.0 + lanes_exp(0.5 * law[4] * lanes_log(1e-30 + square * (law[2] * law[2]))))), law[1]);
}
#endif
#endif

// From gen/features/viscosity/formulas.py
#if VISCOSITY_LAW == 3
#if SINGLE
INLINE void viscosity_law(
    const lanes square,
    const float *law,
    lanes *viscosity)
{
    const float uniform_0 = -1.0f * log(law[4] * (1.0f / law[3]));
    const float uniform_1 = log(law[0] * (1.0f / law[3]));
    const float uniform_2 = log(law[0] * (1.0f / law[3]));
    *viscosity = law[3] * lanes_exp(-1.0f * lanes_positive(uniform_0 + uniform_1 + 0.5f * (-1.0f + law[2]) * lanes_log(1.0000000031710769e-30f + square * (1.0f / (law[1] * law[1])))) + lanes_positive(uniform_2 + 0.5f * (-1.0f + law[2]) * lanes_log(1.0000000031710769e-30f + square * (1.0f / (law[1] * law[1])))));
}
#else
INLINE void viscosity_law(
    const lanes square,
    const double *law,
    lanes *viscosity)
{
    const double uniform_0 = -1.0 * log(law[4] * (1.0 / law[3]));
    const double uniform_1 = log(law[0] * (1.0 / law[3]));
    const double uniform_2 = log(law[0] * (1.0 / law[3]));
    *viscosity = law[3] * lanes_exp(-1.0 * lanes_positive(uniform_0 + uniform_1 + 0.5 * (-1.0 + law[2]) * lanes_log(1e-30 + square * (1.0 / (law[1] * law[1])))) + lanes_positive(uniform_2 + 0.5 * (-1.0 + law[2]) * lanes_log(1e-30 + square * (1.0 / (law[1] * law[1])))));
}
#endif
#endif

// From gen/features/viscosity/formulas.py
#if SINGLE
INLINE void strain_rate(
    const lanes *f,
    const float *force,
    const lanes viscosity,
    lanes *strain,
    lanes *square)
{
    const lanes rate = 1.0f / (0.5f + 3.0f * viscosity);
    const lanes u_0 = f[11] + f[13] + f[15] + f[17] + f[5] - f[12] - f[14] - f[16] - f[18] - f[6] + 0.5f * force[0];
    const lanes u_1 = f[12] + f[17] + f[3] + f[7] + f[9] - f[10] - f[11] - f[18] - f[4] - f[8] + 0.5f * force[1];
    const lanes u_2 = f[14] + f[15] + f[1] + f[8] + f[9] - f[10] - f[13] - f[16] - f[2] - f[7] + 0.5f * force[2];
    const lanes flux_00 = FUSED(-1.0f, u_0 * u_0, f[11] + f[12] + f[13] + f[14] + f[15] + f[16] + f[17] + f[18] + f[5] + f[6]);
    const lanes flux_11 = FUSED(-1.0f, u_1 * u_1, f[10] + f[11] + f[12] + f[17] + f[18] + f[3] + f[4] + f[7] + f[8] + f[9]);
    const lanes flux_22 = FUSED(-1.0f, u_2 * u_2, f[10] + f[13] + f[14] + f[15] + f[16] + f[1] + f[2] + f[7] + f[8] + f[9]);
    const lanes flux_01 = FUSED(-1.0f, u_0 * u_1, f[17] + f[18] - f[11] - f[12]);
    const lanes flux_02 = FUSED(-1.0f, u_0 * u_2, f[15] + f[16] - f[13] - f[14]);
    const lanes flux_12 = FUSED(-1.0f, u_1 * u_2, f[10] + f[9] - f[7] - f[8]);
    const lanes mean = FUSED(0.3333333432674408f, flux_22, FUSED(0.3333333432674408f, flux_11, FUSED(0.3333333432674408f, flux_00, 0.0f)));
    const lanes scale = -1.5f * rate;
    const lanes d_0 = scale * (flux_00 - mean);
    const lanes d_1 = scale * (flux_11 - mean);
    const lanes d_2 = scale * (flux_22 - mean);
    const lanes d_3 = flux_01 * scale;
    const lanes d_4 = flux_02 * scale;
    const lanes d_5 = flux_12 * scale;
    const lanes normal = FUSED(d_2, d_2, FUSED(d_1, d_1, FUSED(d_0, d_0, 0.0f)));
    const lanes skew = FUSED(d_5, d_5, FUSED(d_4, d_4, FUSED(d_3, d_3, 0.0f)));
    strain[0] = d_0;
    strain[1] = d_1;
    strain[2] = d_2;
    strain[3] = d_3;
    strain[4] = d_4;
    strain[5] = d_5;
    *square = FUSED(4.0f, skew, FUSED(2.0f, normal, 0.0f));
}
#else
INLINE void strain_rate(
    const lanes *f,
    const double *force,
    const lanes viscosity,
    lanes *strain,
    lanes *square)
{
    const lanes rate = 1.0 / (0.5 + 3.0 * viscosity);
    const lanes u_0 = f[11] + f[13] + f[15] + f[17] + f[5] - f[12] - f[14] - f[16] - f[18] - f[6] + 0.5 * force[0];
    const lanes u_1 = f[12] + f[17] + f[3] + f[7] + f[9] - f[10] - f[11] - f[18] - f[4] - f[8] + 0.5 * force[1];
    const lanes u_2 = f[14] + f[15] + f[1] + f[8] + f[9] - f[10] - f[13] - f[16] - f[2] - f[7] + 0.5 * force[2];
    const lanes flux_00 = FUSED(-1.0, u_0 * u_0, f[11] + f[12] + f[13] + f[14] + f[15] + f[16] + f[17] + f[18] + f[5] + f[6]);
    const lanes flux_11 = FUSED(-1.0, u_1 * u_1, f[10] + f[11] + f[12] + f[17] + f[18] + f[3] + f[4] + f[7] + f[8] + f[9]);
    const lanes flux_22 = FUSED(-1.0, u_2 * u_2, f[10] + f[13] + f[14] + f[15] + f[16] + f[1] + f[2] + f[7] + f[8] + f[9]);
    const lanes flux_01 = FUSED(-1.0, u_0 * u_1, f[17] + f[18] - f[11] - f[12]);
    const lanes flux_02 = FUSED(-1.0, u_0 * u_2, f[15] + f[16] - f[13] - f[14]);
    const lanes flux_12 = FUSED(-1.0, u_1 * u_2, f[10] + f[9] - f[7] - f[8]);
    const lanes mean = FUSED(0.3333333333333333, flux_22, FUSED(0.3333333333333333, flux_11, FUSED(0.3333333333333333, flux_00, 0.0)));
    const lanes scale = -1.5 * rate;
    const lanes d_0 = scale * (flux_00 - mean);
    const lanes d_1 = scale * (flux_11 - mean);
    const lanes d_2 = scale * (flux_22 - mean);
    const lanes d_3 = flux_01 * scale;
    const lanes d_4 = flux_02 * scale;
    const lanes d_5 = flux_12 * scale;
    const lanes normal = FUSED(d_2, d_2, FUSED(d_1, d_1, FUSED(d_0, d_0, 0.0)));
    const lanes skew = FUSED(d_5, d_5, FUSED(d_4, d_4, FUSED(d_3, d_3, 0.0)));
    strain[0] = d_0;
    strain[1] = d_1;
    strain[2] = d_2;
    strain[3] = d_3;
    strain[4] = d_4;
    strain[5] = d_5;
    *square = FUSED(4.0, skew, FUSED(2.0, normal, 0.0));
}
#endif

// From gen/features/viscosity/formulas.py
#if LOCAL_RATES
#if SINGLE
INLINE void local_rates(
    const lanes viscosity,
    const float magic,
    lanes *rates)
{
    rates[0] = 1.0f / (0.5f + 3.0f * viscosity);
    rates[1] = 6.0f * viscosity * (1.0f / (2.0f * magic + 3.0f * viscosity));
}
#else
INLINE void local_rates(
    const lanes viscosity,
    const double magic,
    lanes *rates)
{
    rates[0] = 1.0 / (0.5 + 3.0 * viscosity);
    rates[1] = 6.0 * viscosity * (1.0 / (2.0 * magic + 3.0 * viscosity));
}
#endif
#endif

// From gen/features/viscosity/formulas.py
INLINE void film_rate(
    const double *n,
    const double *relative,
    const double gap,
    const double reduced,
    const double *slip,
    double *square)
{
    const double approach = n[0] * relative[0] + n[1] * relative[1] + n[2] * relative[2];
    const double slide_0 = relative[0] + slip[0];
    const double slide_1 = relative[1] + slip[1];
    const double slide_2 = relative[2] + slip[2];
    *square = 0.25 * (1.0 / (gap * gap)) * (slide_0 * slide_0 + slide_1 * slide_1 + slide_2 * slide_2 - (n[0] * slide_0 + n[1] * slide_1 + n[2] * slide_2) * (n[0] * slide_0 + n[1] * slide_1 + n[2] * slide_2)) + 0.375 * reduced * (approach * approach) * (1.0 / (gap * gap * gap));
}

#endif
