/* Continues a line of equally spaced cells beyond its end. edge[k * inward] is the k-th of its
 * `cells` cells for k >= 0, and a ghost to be made for -depth <= k < 0. */
#ifndef SDPLS_STENCIL_EXTRAPOLATE_H
#define SDPLS_STENCIL_EXTRAPOLATE_H

#include "base/assert.h"
#include "base/number.h"

#include <stddef.h>

enum { HIGHEST_DEGREE = 5, LIMITED_CELLS = 4 };

/* A short line lowers the degree. */
static inline int stencil_degree(int wanted, int64_t cells)
{
    return (int)smaller_index(wanted, cells - 1);
}

/* By the polynomial through the first degree + 1 cells. Differences keep a constant exact. */
static inline void extrapolate_line(double *edge, ptrdiff_t inward, int64_t cells, int depth,
                                    int wanted_degree)
{
    const int degree = stencil_degree(wanted_degree, cells);
    ASSERT(degree >= 0 && degree <= HIGHEST_DEGREE);
    double difference[HIGHEST_DEGREE + 1];
    difference[0] = edge[0];
    for (int k = 1; k <= degree; k++)
        difference[k] = edge[k * inward];
    for (int order = 1; order <= degree; order++)
        for (int k = degree; k >= order; k--)
            difference[k] = difference[k - 1] - difference[k];
    for (int ghost = 1; ghost <= depth; ghost++) {
        for (int k = degree - 1; k >= 0; k--)
            difference[k] += difference[k + 1];
        edge[-ghost * inward] = difference[0];
    }
}

/* By the mirror image. Ghosts beyond the image of a short line repeat its last cell. */
static inline void mirror_line(double *edge, ptrdiff_t inward, int64_t cells, int depth)
{
    for (int ghost = 1; ghost <= depth; ghost++)
        edge[-ghost * inward] = edge[stencil_degree(ghost - 1, cells) * inward];
}

/* The first and second differences with which a line goes on into its first ghost. */
struct limited_parabola {
    double step, bend;
};

/* The parabola through the first three cells, unless the fourth shows a kink or a cliff: its bend
 * is at most twice the next one's, and its step at most twice the sum of the next two. So it
 * invents no zero. With fewer than LIMITED_CELLS cells nothing can show one, and it is a line. */
static inline struct limited_parabola limited_parabola(const double *edge, ptrdiff_t inward,
                                                       int64_t cells)
{
    if (cells < LIMITED_CELLS)
        return (struct limited_parabola){edge[0] - edge[stencil_degree(1, cells) * inward], 0};
    const double first = edge[0] - edge[inward], second = edge[inward] - edge[2 * inward],
                 third = edge[2 * inward] - edge[3 * inward];
    const double bound = 2 * (second - third), steepest = 2 * (fabs(second) + fabs(third));
    const double bend = clamp_between(first - second, smaller(bound, 0), larger(bound, 0));
    return (struct limited_parabola){clamp_between(first + bend, -steepest, steepest), bend};
}

static inline void continue_limited(double *edge, ptrdiff_t inward, int64_t cells, int depth)
{
    const struct limited_parabola next = limited_parabola(edge, inward, cells);
    for (int ghost = 0; ghost < depth; ghost++)
        edge[-(ghost + 1) * inward] = edge[-ghost * inward] + (next.step + ghost * next.bend);
}

/* That parabola's value on the end of the line, half a cell from the first centre. */
static inline double limited_end_value(const double *edge, ptrdiff_t inward, int64_t cells)
{
    const struct limited_parabola next = limited_parabola(edge, inward, cells);
    return edge[0] + next.step / 2 - next.bend / 8;
}

#endif
