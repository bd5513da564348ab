/* Values beyond the sides of the domain, made from those inside. */
#ifndef SDPLS_GRID_GHOSTS_H
#define SDPLS_GRID_GHOSTS_H

#include "base/patch.h"
#include "grid/grid.h"

/* The lines of a patch that cross one side. Along a line that starts at `edge`, the cell next to
 * the side, edge[k * inward] is inside for k >= 0 and a ghost for -depth <= k < 0. */
struct side_lines {
    struct patch edge;
    ptrdiff_t inward;
    int depth;
};

/* False if the side is periodic or the patch does not reach beyond it. */
bool sdpls_side_lines(const sdpls_grid *grid, const struct patch *patch, int side,
                      struct side_lines *lines);

/* Continues the polynomial through the first degree + 1 cells, up to degree 5. Constants stay
 * exact. */
static inline void extrapolate_line(double *edge, ptrdiff_t inward, int depth, int degree)
{
    double difference[6];
    for (int k = 0; k <= degree; k++)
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

static inline void mirror_line(double *edge, ptrdiff_t inward, int depth)
{
    for (int ghost = 1; ghost <= depth; ghost++)
        edge[-ghost * inward] = edge[(ghost - 1) * inward];
}

/* Fills all of the patch that grid_clip leaves out, corners included: mirrored at symmetry sides,
 * else extrapolated with degree[side]. The patch must hold the cells that this reads. */
void sdpls_ghosts_extend(const sdpls_grid *grid, const struct patch *patch, const int degree[6]);

#endif
