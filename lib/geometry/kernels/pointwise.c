/* With x = phi / width, clamped to +-1, the smoothed step and its derivative are
 *     H = (1 + x + sin(pi x) / pi) / 2,    delta = (1 + cos(pi x)) / (2 width).
 * A crossing is the t in [0, 1] with phi_0 + t (phi_1 - phi_0) + t (t - 1) bend / 2 = 0.
 * See "Crossings" in doc/geometry.md. */
#include "geometry/kernels/pointwise.h"

#include "geometry/constants.h"
#include "geometry/kernels/differences.h"

#include <math.h>

/* sin(pi x / 2) for |x| <= 1, by a Taylor series that is exact to rounding. */
INLINE vec quarter_sine(vec x)
{
    const vec angle = x * M_PI_2, square = angle * angle;
    vec sum = v_set(1);
#pragma GCC unroll 10
    for (int order = 21; order > 1; order -= 2)
        sum = v_fnma(square * (1.0 / (order * (order - 1))), sum, v_set(1));
    return angle * sum;
}

/* In half angles, the ends are exactly 0 and 1, and the delta is never negative. */
INLINE vec smoothed(enum smoothed kind, vec phi, double width)
{
    const vec x = v_max(v_min(phi, v_set(width)), v_set(-width)) / width;
    const vec cosine = quarter_sine(1 - v_abs(x));
    if (kind == SMOOTHED_DELTA)
        return cosine * cosine / width;
    const vec step = v_fma(quarter_sine(x), cosine * M_1_PI, (1 + x) * 0.5);
    return v_min(v_max(step, v_set(0)), v_set(1));
}

void KERNEL_NAME(smooth)(const double *padded, const struct block_shape *shape, enum smoothed kind,
                         double width, double *out)
{
    FOR_EACH_ROW (j, k, shape)
        for (int i = 0; i < BLOCK; i += LANES) {
            const vec phi = v_load(padded + padded_offset(i, j, k));
            vec value = v_select(v_less(v_set(0), phi), v_set(kind == SMOOTHED_STEP), v_set(0));
            if (v_mask_bits(v_less(v_abs(phi), v_set(width))))
                value = smoothed(kind, phi, width);
            v_store(out + result_offset(i, j, k), value);
        }
}

/* The zero between line[1] and line[2], of a parabola through both. Its bend is the mean of their
 * second differences, limited so that a kink or a cliff nearby leaves a straight line. */
INLINE vec zero_between(const struct cell_vector *at, int axis, const vec line[4])
{
    const vec zero = {0}, one = v_set(1), here = line[1], next = line[2];
    const vec first = second_difference(at, axis, 0, line[0], here, next),
              second = second_difference(at, axis, 1, here, next, line[3]);
    vec bend = limited((first + second) * 0.5, first, second);
    if (!at->even) {
        const vec gap = (SPACING(width, at, axis, 0) + SPACING(width, at, axis, 1)) * 0.5;
        bend *= gap * gap;
    }
    /* In units of the rise: t + b t (t - 1) = linear. Neither form of the root cancels. */
    const vec rise = next - here, linear = -here / rise;
    const vec b = bend * 0.5 / v_times_sign(v_max(v_abs(rise), FLAT_SHARE * v_abs(bend)), rise);
    const vec root = v_sqrt(v_max((1 - b) * (1 - b) + 4 * b * linear, zero));
    const vec_mask is_mild = v_less(b, one);
    const vec share =
        v_select(is_mild, 2 * linear, root + b - 1) / v_select(is_mild, 1 - b + root, 2 * b);
    return v_select(v_differs(here, zero), v_select(v_differs(next, zero), v_min(share, one), one),
                    zero);
}

INLINE vec crossing(const struct cell_vector *at, int axis, const double *phi, unsigned lanes)
{
    const ptrdiff_t step = padded_stride(axis);
    /* The other lanes get a straight line, so that they raise no exception. */
    const vec_mask crosses = v_bits_mask(lanes);
    vec line[4];
    UNROLLED_FOR (int cell = 0; cell < 4; cell++)
        line[cell] = v_select(crosses, v_load(phi + (cell - 1) * step), v_set(cell - 1.5));
    return v_select(crosses, zero_between(at, axis, line), v_set(NO_CROSSING));
}

INLINE cell_marks crossed_in_row(const struct sign_rows *signs, int axis, int j, int k)
{
    return negative_in_row(signs, j, k) ^
           negative_in_row(signs, j + (axis == 1), k + (axis == 2)) >> (axis == 0);
}

/* The same for all rows at once. */
INLINE row_set crossed_rows(const struct sign_rows *signs, const struct block_shape *shape,
                            int axis, cell_marks counted)
{
    row_set busy = 0;
    for (int k = 0; k < shape->length[2]; k++) {
        const uint64_t *here = &signs->words[PADDING + k][PADDING],
                       *next = &signs->words[PADDING + k + (axis == 2)][PADDING + (axis == 1)];
        unsigned rows = 0;
        UNROLLED_FOR (int j = 0; j < BLOCK; j += LANES)
            rows |= v_mask_bits(v_any_bit((
                        vec_bits)((v_load_words(here + j) ^ v_load_words(next + j) >> (axis == 0)) &
                                  counted)))
                    << j;
        busy |= (row_set)rows << BLOCK * k;
    }
    return shape->length[2] > 0 ? busy & all_rows(shape) : 0;
}

/* Where a vector starts, and the lanes that count. */
struct listed {
    uint8_t index[3], lanes;
};

INLINE row_set cross_block(struct cell_vector at, const double *padded,
                           const struct sign_rows *signs, const struct block_shape *shape, int axis,
                           double *out)
{
    struct listed vectors[BLOCK_CELLS / LANES + 1];
    const cell_marks with_next = ((1U << shape->length[0]) - 1) << BLOCK;
    const row_set busy = crossed_rows(signs, shape, axis, with_next);
    int count = 0;
    for (row_set left = busy; left; left &= left - 1) {
        const int j = __builtin_ctzll(left) & (BLOCK - 1), k = __builtin_ctzll(left) / BLOCK;
        const cell_marks crossed = crossed_in_row(signs, axis, j, k) & with_next;
        UNROLLED_FOR (int i = 0; i < BLOCK; i += LANES) {
            const unsigned lanes = crossed >> (BLOCK + i) & ALL_LANES;
            vectors[count] = (struct listed){{(uint8_t)i, (uint8_t)j, (uint8_t)k}, (uint8_t)lanes};
            count += lanes != 0;
            v_store(out + result_offset(i, j, k), v_set(NO_CROSSING));
        }
    }
    for (int n = 0; n < count; n++) {
        UNROLLED_FOR (int a = 0; a < 3; a++)
            at.index[a] = vectors[n].index[a];
        const int *index = at.index;
        v_store(out + result_offset(index[0], index[1], index[2]),
                crossing(&at, axis, padded + padded_offset(index[0], index[1], index[2]),
                         vectors[n].lanes));
    }
    return busy;
}

row_set KERNEL_NAME(crossings)(const double *padded, const struct sign_rows *signs,
                               const struct block_shape *shape, const struct spacing *spacing,
                               int axis, double *out)
{
    return FOR_THIS_GRID(cross_block, shape, spacing, 0, 0, 0, padded, signs, shape, axis, out);
}
