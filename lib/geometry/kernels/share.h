/* The inside share of a simplex in closed form, with one division. If need be, its values change
 * sign, so that of the sorted a <= b <= c <= d only a, and in a tetrahedron b, can be negative.
 * With p = min(a, 0) and q = min(b, 0), the recurrence of simplex.h then gives triangle:      p^2 /
 * ((b - p) (c - p)), tetrahedron:  -p (p (p (c - q) + q c) (d - q) + q^2 (c - p) d) / ((b - q - p)
 * (c - p) (d - p) (c - q) (d - q)). No term cancels another. Each lane holds one simplex. */
#ifndef SDPLS_GEOMETRY_KERNELS_SHARE_H
#define SDPLS_GEOMETRY_KERNELS_SHARE_H

#include "geometry/constants.h"
#include "simd/simd.h"

/* Sums over simplices. A flipped one adds -1 to `signs` and takes its share from `share`. The rates
 * are the derivatives in a shift of the values, without the factors d and d (d - 1). */
struct shares {
    vec signs, share, first_rate, second_rate;
};

/* Scales the values by a power of two, which it gives, so that the largest is about 1, and moves
 * them off zero. Products of five then neither overflow nor vanish. */
INLINE vec normalise_corners(int count, vec *values)
{
    vec sizes[8];
    UNROLLED_FOR (int n = 0; n < count; n++)
        sizes[n] = v_abs(values[n]);
    UNROLLED_FOR (int n = count - 1; n > 0; n--)
        sizes[(n - 1) / 2] = v_max(sizes[(n - 1) / 2], sizes[n]);
    const int64_t exponent = INT64_C(0x7ff) << 52, largest = INT64_C(0x7fe) << 52;
    const vec scale = (vec)(largest - ((vec_bits)sizes[0] & exponent));
    UNROLLED_FOR (int n = 0; n < count; n++)
        values[n] =
            v_fma(values[n], scale,
                  v_select(v_less(values[n], v_set(0)), v_set(-LEAST_NODE), v_set(LEAST_NODE)));
    return scale;
}

/* `low` and `high` are two of its values, in order. Numerator and divisor round alike where b, c
 * and d are 0, so that the share is then exactly 1. */
INLINE void add_tetrahedron(vec low, vec high, vec third, vec fourth, struct shares *sums)
{
    const vec lower = v_min(third, fourth), higher = v_max(third, fourth), zero = v_set(0);
    vec inner[2] = {v_max(low, lower), v_min(high, higher)},
        outer[2] = {v_min(low, lower), v_max(high, higher)};
    const vec middle = inner[0] + inner[1], sign = v_times_sign(v_set(1), middle);
    UNROLLED_FOR (int n = 0; n < 2; n++) {
        inner[n] = v_times_sign(inner[n], middle);
        outer[n] = v_times_sign(outer[n], middle);
    }
    const vec b = v_min(inner[0], inner[1]), c = v_max(inner[0], inner[1]),
              d = v_max(outer[0], outer[1]);
    const vec p = v_min(v_min(outer[0], outer[1]), zero), q = v_min(b, zero);
    const vec pc = c - p, qc = c - q, qd = d - q;
    const vec near = v_fma(p, qc, q * c), far = q * q * pc;
    const vec divisor = (v_max(b, zero) - p) * (pc * ((d - p) * qc) * qd);
    sums->signs += sign;
    sums->share = v_fnma(p * v_fma(p * near, qd, far * d) / divisor, sign, sums->share);
    const vec per_divisor = p / divisor;
    sums->first_rate = v_fnma(v_fma(near, qd, far), per_divisor, sums->first_rate);
    sums->second_rate = v_fnma(v_fma(q, pc, c * qd) * sign, per_divisor, sums->second_rate);
}

INLINE void add_triangle(vec low, vec high, vec third, struct shares *sums)
{
    const vec middle = v_max(low, v_min(high, third)), sign = v_times_sign(v_set(1), middle);
    const vec outer[2] = {v_times_sign(v_min(low, third), middle),
                          v_times_sign(v_max(high, third), middle)};
    const vec p = v_min(v_min(outer[0], outer[1]), v_set(0));
    const vec divisor = (v_abs(middle) - p) * (v_max(outer[0], outer[1]) - p);
    sums->signs += sign;
    sums->share = v_fma(p * p / divisor, sign, sums->share);
    const vec per_divisor = v_select(v_less(p, v_set(0)), v_set(1), v_set(0)) / divisor;
    sums->first_rate = v_fma(p, per_divisor, sums->first_rate);
    sums->second_rate = v_fma(sign, per_divisor, sums->second_rate);
}

#endif
