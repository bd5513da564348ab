#include "grid/ranges.h"

#include "simd/prefetch.h"
#include "simd/simd.h"

/* Gives the sign bits to a harmless number, as comparing the bits themselves might trap. */
INLINE bool v_any_sign(vec_bits bits)
{
    return v_negative_lanes(v_times_sign(v_set(1), (vec)bits)) != 0;
}

/* The values of one run in one plane. Missing cells repeat the last, which changes no range. */
INLINE bool widen_range(const double *first, const ptrdiff_t stride[3], int64_t cells, int64_t rows,
                        bool packed, double limit, struct range *range)
{
    /* Magnitudes order as their bits do, so bound - bits turns negative beyond the limit. */
    const vec_bits bound = (vec_bits)v_set(limit);
    vec least = v_set(range->least), most = v_set(range->most);
    for (int64_t j = 0; j < rows; j++) {
        const double *row = first + j * stride[1];
        prefetch_next(row, stride[2]);
        vec part[RANGE_RUN / LANES];
        vec_bits beyond = {0};
        UNROLLED_FOR (int p = 0; p < RANGE_RUN / LANES; p++) {
            double loose[LANES];
            for (int lane = 0, i = p * LANES; !packed && lane < LANES; lane++, i++)
                loose[lane] = row[(i < cells ? i : cells - 1) * stride[0]];
            part[p] = v_load(packed ? row + p * LANES : loose);
            beyond |= bound - (vec_bits)v_abs(part[p]);
        }
        if (v_any_sign(beyond))
            return false;
        UNROLLED_FOR (int p = 0; p < RANGE_RUN / LANES; p++) {
            least = v_min(least, part[p]);
            most = v_max(most, part[p]);
        }
    }
    *range = (struct range){-v_largest(-least), v_largest(most)};
    return true;
}

bool KERNEL_NAME(row_ranges)(const double *values, const ptrdiff_t stride[3],
                             const int64_t length[3], int edge, double limit, struct range *ranges,
                             ptrdiff_t range_stride)
{
    const int edge_bits = __builtin_ctz((unsigned)edge);
    const bool unit = stride[0] == 1 || stride[0] == -1;
    for (int64_t k = 0; k < length[2]; k++)
        for (int64_t i = 0; i < length[0]; i += RANGE_RUN) {
            const double *first = values + k * stride[2] + i * stride[0];
            struct range *range = ranges + (i >> edge_bits) * range_stride;
            if (k == 0 && (i & (edge - 1)) == 0)
                *range = (struct range){DBL_MAX, -DBL_MAX};
            const int64_t cells = length[0] - i;
            if (!(unit && cells >= RANGE_RUN
                      ? widen_range(first - (stride[0] < 0 ? RANGE_RUN - 1 : 0), stride, RANGE_RUN,
                                    length[1], true, limit, range)
                      : widen_range(first, stride, cells, length[1], false, limit, range)))
                return false;
        }
    return true;
}
