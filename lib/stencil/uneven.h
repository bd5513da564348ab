/* The rules of extrapolate.h for a line whose cells differ in width. x[k] is the coordinate of
 * edge[k * inward], for cells and ghosts alike, and rises with k. */
#ifndef SDPLS_STENCIL_UNEVEN_H
#define SDPLS_STENCIL_UNEVEN_H

#include "stencil/extrapolate.h"

/* By Newton's divided differences. */
static inline void extrapolate_uneven(double *edge, ptrdiff_t inward, int64_t cells, int depth,
                                      int wanted_degree, const double *x)
{
    const int degree = stencil_degree(wanted_degree, cells);
    ASSERT(degree >= 0 && degree <= HIGHEST_DEGREE);
    double difference[HIGHEST_DEGREE + 1];
    difference[0] = edge[0];
    for (int k = 1; k <= degree; k++)
        difference[k] = edge[k * inward];
    for (int order = 1; order <= degree; order++)
        for (int k = degree; k >= order; k--)
            difference[k] = (difference[k] - difference[k - 1]) / (x[k] - x[k - order]);
    for (int ghost = 1; ghost <= depth; ghost++) {
        double value = difference[degree];
        for (int k = degree - 1; k >= 0; k--)
            value = difference[k] + (x[-ghost] - x[k]) * value;
        edge[-ghost * inward] = value;
    }
}

/* As limited_parabola, with an outward slope for the step and a second derivative for the bend. */
static inline struct limited_parabola limited_uneven(const double *edge, ptrdiff_t inward,
                                                     int64_t cells, const double *x)
{
    double slope[LIMITED_CELLS - 1] = {0};
    for (int k = 0; k < stencil_degree(LIMITED_CELLS - 1, cells); k++)
        slope[k] = (edge[k * inward] - edge[(k + 1) * inward]) / (x[k + 1] - x[k]);
    if (cells < LIMITED_CELLS)
        return (struct limited_parabola){slope[0], 0};
    const double bound = 4 * (slope[1] - slope[2]) / (x[3] - x[1]),
                 steepest = 2 * (fabs(slope[1]) + fabs(slope[2]));
    const double bend = clamp_between(2 * (slope[0] - slope[1]) / (x[2] - x[0]), smaller(bound, 0),
                                      larger(bound, 0));
    return (struct limited_parabola){
        clamp_between(slope[0] + bend * (x[1] - x[-1]) / 2, -steepest, steepest), bend};
}

/* That parabola's value at a coordinate beyond the first centre. */
static inline double limited_uneven_at(struct limited_parabola next, double edge, const double *x,
                                       double at)
{
    return edge + (x[0] - at) * (next.step + next.bend * (x[-1] - at) / 2);
}

static inline void continue_limited_uneven(double *edge, ptrdiff_t inward, int64_t cells, int depth,
                                           const double *x)
{
    const struct limited_parabola next = limited_uneven(edge, inward, cells, x);
    for (int ghost = 1; ghost <= depth; ghost++)
        edge[-ghost * inward] = limited_uneven_at(next, edge[0], x, x[-ghost]);
}

#endif
