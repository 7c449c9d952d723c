// Written by `python -m gen`. Change gen/ instead of this file.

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

INLINE void brake(
    const double gap,
    const double approach,
    const double mass,
    double *damping)
{
    *damping = mass * fmax(0.0, -1.0 + 4.0 * approach * (1.0 / gap));
}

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

INLINE void film_factors(
    const double *k,
    double *factors)
{
    factors[0] = 2.0 * sqrt(k[0] * k[1]) * (1.0 / (k[0] + k[1]));
    factors[1] = 5.0 * (1.0 / k[0]) * (1.0 / (2.0 * k[1] + 3.0 * k[0]));
    factors[2] = 5.0 * (1.0 / k[1]) * (1.0 / (2.0 * k[0] + 3.0 * k[1]));
}

INLINE void film_rows(
    const double *n,
    const double *tangents,
    const double *arms,
    const double *bends,
    const double *slips,
    double *own_rows,
    double *other_rows,
    double *own_offsets,
    double *offsets)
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
    const double shared_44 = 0.5 * slips[0];
    const double shared_45 = 0.5 * slips[1];
    const double shared_46 = 0.5 * shared_29;
    const double shared_47 = slips[0] - slips[3];
    const double shared_48 = slips[1] - slips[4];
    const double shared_49 = slips[2] - slips[5];
    const double shared_50 = 0.5 * slips[0] + 0.5 * slips[3];
    const double shared_51 = 0.5 * slips[1] + 0.5 * slips[4];
    const double shared_52 = slips[2] + slips[5];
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
    own_offsets[0] = 0.0;
    own_offsets[1] = slips[0] * tangents[0] + slips[1] * tangents[1] + slips[2] * tangents[2];
    own_offsets[2] = slips[0] * tangents[3] + slips[1] * tangents[4] + slips[2] * tangents[5];
    own_offsets[3] = shared_11 * shared_45 + shared_15 * slips[2] + shared_16 * shared_44;
    own_offsets[4] = shared_30 * shared_45 + shared_33 * shared_44 + shared_46 * slips[2];
    offsets[0] = 0.0;
    offsets[1] = shared_47 * tangents[0] + shared_48 * tangents[1] + shared_49 * tangents[2];
    offsets[2] = shared_47 * tangents[3] + shared_48 * tangents[4] + shared_49 * tangents[5];
    offsets[3] = shared_11 * shared_51 + shared_15 * shared_52 + shared_16 * shared_50;
    offsets[4] = shared_30 * shared_51 + shared_33 * shared_50 + shared_46 * shared_52;
}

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

INLINE void exposure(
    const double own,
    const double other,
    const double cosine,
    double *share)
{
    const double stands_out = other - cosine * own;
    *share = fmin(1.0, fmax(0.0, 2.0 * stands_out * (1.0 / other) * (1.0 / fmax(1e-12, 1.0 - cosine))));
}

INLINE void kinship(
    const double cosine,
    double *share)
{
    *share = fmin(1.0, fmax(0.0, -2.3356409098088555 + 4.0720656599277945 * cosine));
}

INLINE void soft_gap(
    const double gap,
    double *felt)
{
    *felt = fmax(gap, 0.0001 * (1.0 / (0.02 - fmin(0.01, gap))));
}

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

INLINE void flow_velocity(
    const double *j,
    const double *force,
    double *u)
{
    u[0] = j[0] + 0.5 * force[0];
    u[1] = j[1] + 0.5 * force[1];
    u[2] = j[2] + 0.5 * force[2];
}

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
    const double shared_6 = shared_4 + shared_5 + -0.16666666666666666 * shared_2;
    const double shared_7 = 0.16666666666666666 * j_1;
    const double shared_8 = 0.08333333333333333 * shared_2;
    const double shared_9 = shared_4 + shared_8 + -0.16666666666666666 * shared_1;
    const double shared_10 = 0.16666666666666666 * j_0;
    const double shared_11 = -1.0 * j_2;
    const double shared_12 = j_1 + shared_11;
    const double shared_13 = 0.08333333333333333 * j_2;
    const double shared_14 = 0.08333333333333333 * j_1;
    const double shared_15 = 0.041666666666666664 * shared_0 + 0.041666666666666664 * shared_1 + 0.041666666666666664 * shared_2;
    const double shared_16 = shared_15 - shared_14;
    const double shared_17 = -1.0 * shared_13;
    const double shared_18 = shared_14 + shared_15;
    const double shared_19 = j_1 + j_2;
    const double shared_20 = j_0 - j_1;
    const double shared_21 = 0.08333333333333333 * j_0;
    const double shared_22 = -1.0 * shared_21;
    const double shared_23 = j_0 + shared_11;
    const double shared_24 = shared_15 + shared_22;
    const double shared_25 = shared_15 + shared_21;
    const double shared_26 = j_0 + j_2;
    const double shared_27 = j_0 + j_1;
    f[0] = -0.5 * shared_0 + -0.5 * shared_1 + -0.5 * shared_2;
    f[1] = shared_3 - shared_6;
    f[2] = -1.0 * shared_3 - shared_6;
    f[3] = shared_7 - shared_9;
    f[4] = -1.0 * shared_7 - shared_9;
    f[5] = shared_10 - shared_5 - shared_8 + 0.16666666666666666 * shared_0;
    f[6] = -1.0 * shared_10 - shared_5 - shared_8 + 0.16666666666666666 * shared_0;
    f[7] = -1.0 * shared_13 - shared_16 + 0.125 * (shared_12 * shared_12);
    f[8] = -1.0 * shared_17 - shared_18 + 0.125 * (shared_12 * shared_12);
    f[9] = -1.0 * shared_16 - shared_17 + 0.125 * (shared_19 * shared_19);
    f[10] = -1.0 * shared_13 - shared_18 + 0.125 * (shared_19 * shared_19);
    f[11] = -1.0 * shared_18 - shared_22 + 0.125 * (shared_20 * shared_20);
    f[12] = -1.0 * shared_16 - shared_21 + 0.125 * (shared_20 * shared_20);
    f[13] = -1.0 * shared_13 - shared_24 + 0.125 * (shared_23 * shared_23);
    f[14] = -1.0 * shared_17 - shared_25 + 0.125 * (shared_23 * shared_23);
    f[15] = -1.0 * shared_17 - shared_24 + 0.125 * (shared_26 * shared_26);
    f[16] = -1.0 * shared_13 - shared_25 + 0.125 * (shared_26 * shared_26);
    f[17] = -1.0 * shared_16 - shared_22 + 0.125 * (shared_27 * shared_27);
    f[18] = -1.0 * shared_18 - shared_21 + 0.125 * (shared_27 * shared_27);
}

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
    const float odd_time,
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
    const double odd_time,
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

INLINE void film(
    const double gap,
    const double viscosity,
    const double radius,
    const double curvature,
    const double divergence,
    const double closed_area,
    const double *cutoffs,
    const double *cutoff_growth,
    const double slip_blur,
    double *resistance,
    double *share,
    double *patch,
    double *suction)
{
    const double reduced = 1.0 / (curvature + 1.0 / radius);
    const double x_0 = gap * (1.0 / fmax(gap, cutoffs[0] + 0.15915494309189535 * closed_area * cutoff_growth[0] * (1.0 / reduced)));
    const double x_1 = gap * (1.0 / fmax(gap, cutoffs[1] + 0.15915494309189535 * closed_area * cutoff_growth[1] * (1.0 / reduced)));
    const double x_2 = gap * (1.0 / fmax(gap, cutoffs[2] + 0.15915494309189535 * closed_area * cutoff_growth[2] * (1.0 / reduced)));
    const double x_3 = gap * (1.0 / fmax(gap, cutoffs[3] + 0.15915494309189535 * closed_area * cutoff_growth[3] * (1.0 / reduced)));
    const double scale = 3.141592653589793 * reduced * viscosity;
    const double shared_0 = 6.0 * reduced * scale;
    const double shared_1 = log(x_1);
    resistance[0] = shared_0 * (1.0 / gap) * ((1.0 - x_0) * (1.0 - x_0));
    resistance[1] = 2.0 * scale * (-1.0 + x_1 - shared_1);
    resistance[2] = 4.8 * scale * (-1.0 + x_2 - log(x_2));
    *share = reduced * (1.0 / radius);
    *patch = reduced * slip_blur * (1.0 / (x_1 - shared_1));
    *suction = divergence * shared_0 * (-1.0 + x_3 - log(x_3));
}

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
    const double own_wall_0 = own[0] + slips[0] + arm_2 * own[4] - arm_1 * own[5];
    const double own_wall_1 = own[1] + slips[1] + arm_0 * own[5] - arm_2 * own[3];
    const double own_wall_2 = own[2] + slips[2] + arm_1 * own[3] - arm_0 * own[4];
    const double other_arm_0 = -1.0 * n[0] * radii[1];
    const double other_arm_1 = -1.0 * n[1] * radii[1];
    const double other_arm_2 = -1.0 * n[2] * radii[1];
    const double other_wall_0 = other[0] + slips[3] + other[4] * other_arm_2 - other[5] * other_arm_1;
    const double other_wall_1 = other[1] + slips[4] + other[5] * other_arm_0 - other[3] * other_arm_2;
    const double other_wall_2 = other[2] + slips[5] + other[3] * other_arm_1 - other[4] * other_arm_0;
    const double squeeze_0 = own[0] - other[0];
    const double squeeze_1 = own[1] - other[1];
    const double squeeze_2 = own[2] - other[2];
    const double shear_0 = own_wall_0 - other_wall_0;
    const double shear_1 = own_wall_1 - other_wall_1;
    const double shear_2 = own_wall_2 - other_wall_2;
    const double pump_0 = other_wall_0 - other[0] + 0.5 * shear_0 - share * squeeze_0;
    const double pump_1 = other_wall_1 - other[1] + 0.5 * shear_1 - share * squeeze_1;
    const double pump_2 = other_wall_2 - other[2] + 0.5 * shear_2 - share * squeeze_2;
    const double force_0 = n[0] * resistance[0] * (n[0] * squeeze_0 + n[1] * squeeze_1 + n[2] * squeeze_2);
    const double force_1 = n[1] * resistance[0] * (n[0] * squeeze_0 + n[1] * squeeze_1 + n[2] * squeeze_2);
    const double force_2 = n[2] * resistance[0] * (n[0] * squeeze_0 + n[1] * squeeze_1 + n[2] * squeeze_2);
    const double force_3 = resistance[1] * (shear_0 - n[0] * (n[0] * shear_0 + n[1] * shear_1 + n[2] * shear_2));
    const double force_4 = resistance[1] * (shear_1 - n[1] * (n[0] * shear_0 + n[1] * shear_1 + n[2] * shear_2));
    const double force_5 = resistance[1] * (shear_2 - n[2] * (n[0] * shear_0 + n[1] * shear_1 + n[2] * shear_2));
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

INLINE void heading(
    const double *orientation,
    double *e)
{
    const double shared_0 = 2.0 * orientation[0];
    e[0] = orientation[0] * orientation[0] + orientation[1] * orientation[1] - orientation[2] * orientation[2] - orientation[3] * orientation[3];
    e[1] = orientation[3] * shared_0 + 2.0 * orientation[1] * orientation[2];
    e[2] = -1.0 * orientation[2] * shared_0 + 2.0 * orientation[1] * orientation[3];
}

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

INLINE void thermal_pressure(
    const double temperature,
    const double *c,
    const double w,
    double *mean)
{
    *mean = 2.0 * temperature * w * (-4.5 + 4.5 * (c[0] * c[0]) + 4.5 * (c[1] * c[1]) + 4.5 * (c[2] * c[2]));
}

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

INLINE void random_spin(
    const double diffusion,
    const double tumble_rate,
    const double *draws,
    double *spin,
    double *margin)
{
    const double shared_0 = sqrt(6.0) * sqrt(diffusion);
    spin[0] = shared_0 * (-1.0 + 2.0 * draws[0]);
    spin[1] = shared_0 * (-1.0 + 2.0 * draws[1]);
    spin[2] = shared_0 * (-1.0 + 2.0 * draws[2]);
    *margin = 1.0 - draws[3] - exp(-1.0 * tumble_rate);
}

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
    const double shared_8 = -0.05555555555555555 * donor_excess;
    const double shared_9 = 0.05555555555555555 * excess;
    const double shared_10 = shared_8 + shared_9 + 0.08333333333333333 * shared_0 + -0.08333333333333333 * shared_3;
    const double shared_11 = 0.08333333333333333 * shared_1 + -0.08333333333333333 * shared_4;
    const double shared_12 = shared_10 + shared_11 + 0.16666666666666666 * shared_5 + -0.16666666666666666 * shared_2;
    const double shared_13 = 0.16666666666666666 * donor_j_1;
    const double shared_14 = 0.16666666666666666 * j_1;
    const double shared_15 = 0.08333333333333333 * shared_2 + -0.08333333333333333 * shared_5;
    const double shared_16 = shared_10 + shared_15 + 0.16666666666666666 * shared_4 + -0.16666666666666666 * shared_1;
    const double shared_17 = 0.16666666666666666 * donor_j_0;
    const double shared_18 = 0.16666666666666666 * j_0;
    const double shared_19 = shared_11 + shared_15 + shared_8 + shared_9 + 0.16666666666666666 * shared_3 + -0.16666666666666666 * shared_0;
    const double shared_20 = -1.0 * donor_j_2;
    const double shared_21 = donor_j_1 + shared_20;
    const double shared_22 = -1.0 * j_2;
    const double shared_23 = j_1 + shared_22;
    const double shared_24 = 0.08333333333333333 * donor_j_1;
    const double shared_25 = 0.08333333333333333 * j_1;
    const double shared_26 = 0.041666666666666664 * shared_0 + 0.041666666666666664 * shared_1 + 0.041666666666666664 * shared_2 + 0.027777777777777776 * excess + -0.041666666666666664 * shared_3 + -0.041666666666666664 * shared_4 + -0.041666666666666664 * shared_5 + -0.027777777777777776 * donor_excess;
    const double shared_27 = shared_25 + shared_26 - shared_24;
    const double shared_28 = 0.08333333333333333 * j_2;
    const double shared_29 = 0.08333333333333333 * donor_j_2;
    const double shared_30 = shared_29 - shared_28;
    const double shared_31 = shared_28 - shared_29;
    const double shared_32 = shared_24 + shared_26 - shared_25;
    const double shared_33 = donor_j_1 + donor_j_2;
    const double shared_34 = j_1 + j_2;
    const double shared_35 = donor_j_0 - donor_j_1;
    const double shared_36 = j_0 - j_1;
    const double shared_37 = 0.08333333333333333 * donor_j_0;
    const double shared_38 = 0.08333333333333333 * j_0;
    const double shared_39 = shared_38 - shared_37;
    const double shared_40 = shared_37 - shared_38;
    const double shared_41 = donor_j_0 + shared_20;
    const double shared_42 = j_0 + shared_22;
    const double shared_43 = shared_26 + shared_39;
    const double shared_44 = shared_26 + shared_40;
    const double shared_45 = donor_j_0 + donor_j_2;
    const double shared_46 = j_0 + j_2;
    const double shared_47 = donor_j_0 + donor_j_1;
    const double shared_48 = j_0 + j_1;
    f[0] = donor[0] + 0.5 * shared_0 + 0.5 * shared_1 + 0.5 * shared_2 + 0.3333333333333333 * excess + -0.5 * shared_3 + -0.5 * shared_4 + -0.5 * shared_5 + -0.3333333333333333 * donor_excess;
    f[1] = donor[1] + shared_12 + shared_7 - shared_6;
    f[2] = donor[2] + shared_12 + shared_6 - shared_7;
    f[3] = donor[3] + shared_14 + shared_16 - shared_13;
    f[4] = donor[4] + shared_13 + shared_16 - shared_14;
    f[5] = donor[5] + shared_18 + shared_19 - shared_17;
    f[6] = donor[6] + shared_17 + shared_19 - shared_18;
    f[7] = donor[7] + shared_27 + shared_30 + 0.125 * (shared_23 * shared_23) + -0.125 * (shared_21 * shared_21);
    f[8] = donor[8] + shared_31 + shared_32 + 0.125 * (shared_23 * shared_23) + -0.125 * (shared_21 * shared_21);
    f[9] = donor[9] + shared_27 + shared_31 + 0.125 * (shared_34 * shared_34) + -0.125 * (shared_33 * shared_33);
    f[10] = donor[10] + shared_30 + shared_32 + 0.125 * (shared_34 * shared_34) + -0.125 * (shared_33 * shared_33);
    f[11] = donor[11] + shared_32 + shared_39 + 0.125 * (shared_36 * shared_36) + -0.125 * (shared_35 * shared_35);
    f[12] = donor[12] + shared_27 + shared_40 + 0.125 * (shared_36 * shared_36) + -0.125 * (shared_35 * shared_35);
    f[13] = donor[13] + shared_30 + shared_43 + 0.125 * (shared_42 * shared_42) + -0.125 * (shared_41 * shared_41);
    f[14] = donor[14] + shared_31 + shared_44 + 0.125 * (shared_42 * shared_42) + -0.125 * (shared_41 * shared_41);
    f[15] = donor[15] + shared_31 + shared_43 + 0.125 * (shared_46 * shared_46) + -0.125 * (shared_45 * shared_45);
    f[16] = donor[16] + shared_30 + shared_44 + 0.125 * (shared_46 * shared_46) + -0.125 * (shared_45 * shared_45);
    f[17] = donor[17] + shared_27 + shared_39 + 0.125 * (shared_48 * shared_48) + -0.125 * (shared_47 * shared_47);
    f[18] = donor[18] + shared_32 + shared_40 + 0.125 * (shared_48 * shared_48) + -0.125 * (shared_47 * shared_47);
}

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

INLINE void sheared_part(
    const double rate,
    const double even_rate,
    double *f)
{
    const double strength = rate * (1.0 / even_rate);
    const double shared_0 = 0.08333333333333333 * strength;
    const double shared_1 = -1.0 * shared_0;
    f[0] += 0.0;
    f[1] += 0.0;
    f[2] += 0.0;
    f[3] += 0.0;
    f[4] += 0.0;
    f[5] += 0.0;
    f[6] += 0.0;
    f[7] += 0.0;
    f[8] += 0.0;
    f[9] += 0.0;
    f[10] += 0.0;
    f[11] += shared_0;
    f[12] += shared_0;
    f[13] += 0.0;
    f[14] += 0.0;
    f[15] += 0.0;
    f[16] += 0.0;
    f[17] += shared_1;
    f[18] += shared_1;
}

INLINE void share_below(
    const double height,
    double *share)
{
    const double h = fmin(1.0, fmax(-1.0, height));
    *share = 0.5 + 0.75 * h + -0.25 * (h * h * h);
}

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

INLINE void slip_divergence(
    const double *amplitudes,
    const double *e,
    const double *n,
    double *divergence)
{
    const double cosine = e[0] * n[0] + e[1] * n[1] + e[2] * n[2];
    *divergence = amplitudes[1] * (-1.0 + 3.0 * (cosine * cosine)) + 2.0 * amplitudes[0] * cosine;
}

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

INLINE void rigid_velocity(
    const double *motion,
    const double *r,
    double *u)
{
    u[0] = motion[0] + motion[4] * r[2] - motion[5] * r[1];
    u[1] = motion[1] + motion[5] * r[0] - motion[3] * r[2];
    u[2] = motion[2] + motion[3] * r[1] - motion[4] * r[0];
}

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
    const float viscosity,
    strip *moment,
    strip *shear,
    strip *power)
{
    const strip rigid_0 = motion[0] + motion[4] * r[2] - motion[5] * r[1];
    const strip rigid_1 = motion[1] + motion[5] * r[0] - motion[3] * r[2];
    const strip rigid_2 = motion[2] + motion[3] * r[1] - motion[4] * r[0];
    const strip is_open = kind - strip_positive(-1.0f + kind);
    const strip u_0 = rigid_0 + slip[0];
    const strip u_1 = rigid_1 + slip[1];
    const strip u_2 = rigid_2 + slip[2];
    const strip along = c[0] * u_0 + c[1] * u_1 + c[2] * u_2;
    const strip push = is_open * (back + out + -2.0f * w * (4.5f * (along * along) + -1.5f * (u_0 * u_0) + -1.5f * (u_1 * u_1) + -1.5f * (u_2 * u_2)));
    moment[0] += push * r[0];
    moment[1] += push * r[1];
    moment[2] += push * r[2];
    *shear += 3.0f * is_open * viscosity * (out - back + -2.0f * w * (3.0f * c[0] * rigid_0 + 3.0f * c[1] * rigid_1 + 3.0f * c[2] * rigid_2));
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
    const double viscosity,
    strip *moment,
    strip *shear,
    strip *power)
{
    const strip rigid_0 = motion[0] + motion[4] * r[2] - motion[5] * r[1];
    const strip rigid_1 = motion[1] + motion[5] * r[0] - motion[3] * r[2];
    const strip rigid_2 = motion[2] + motion[3] * r[1] - motion[4] * r[0];
    const strip is_open = kind - strip_positive(-1.0 + kind);
    const strip u_0 = rigid_0 + slip[0];
    const strip u_1 = rigid_1 + slip[1];
    const strip u_2 = rigid_2 + slip[2];
    const strip along = c[0] * u_0 + c[1] * u_1 + c[2] * u_2;
    const strip push = is_open * (back + out + -2.0 * w * (4.5 * (along * along) + -1.5 * (u_0 * u_0) + -1.5 * (u_1 * u_1) + -1.5 * (u_2 * u_2)));
    moment[0] += push * r[0];
    moment[1] += push * r[1];
    moment[2] += push * r[2];
    *shear += 3.0 * is_open * viscosity * (out - back + -2.0 * w * (3.0 * c[0] * rigid_0 + 3.0 * c[1] * rigid_1 + 3.0 * c[2] * rigid_2));
    *power += -1.0 * push * (c[0] * slip[0] + c[1] * slip[1] + c[2] * slip[2]);
}
#endif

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

INLINE void stroke_divergence(
    const double polar,
    const double slope,
    const double cosine,
    const double bend,
    double *divergence)
{
    *divergence = -1.0 * slope * (1.0 - cosine * cosine) + bend * cosine * polar;
}

INLINE void patch_share(
    const double degree,
    const double spread,
    double *share)
{
    *share = fmax(1000.0 * fmin(0.0, -3.0 + degree), 1.0 - degree * spread * (1.0 + degree));
}
