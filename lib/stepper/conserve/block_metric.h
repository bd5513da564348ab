/* The metric of a block's cells, as a table per axis, so that one loop serves every kind of grid.
 */
#ifndef SDPLS_STEPPER_CONSERVE_BLOCK_METRIC_H
#define SDPLS_STEPPER_CONSERVE_BLOCK_METRIC_H

#include "stepper/conserve/kernels/cells.h"
#include "stepper/store/tiles.h"

/* Volumes are counted in the product of these, so that exact sums can hold them. On a uniform grid
 * that is a cell. */
struct volume_unit {
    double along[3];
};

/* The faces that are known beyond a block's own, on either side. */
enum { FACE_MARGIN = 2 };

struct block_metric {
    /* A cell's volume is the product of its three factors. For the area of a face, `area` takes the
     * place of the factor along its normal. */
    double volume[3][BLOCK], area[3][BLOCK + 1 + 2 * FACE_MARGIN];
    double per_span[3][BLOCK]; /* 1 / the distance between the centres on either side */
    struct cell_sizes sizes;
};

struct volume_unit sdpls_volume_unit(const sdpls_grid *grid);

void sdpls_find_block_metric(const struct tiles *tiles, struct volume_unit unit, struct box cells,
                             struct block_metric *metric);

static inline double volume_at(const struct block_metric *metric, int offset)
{
    return metric->volume[0][offset_along(offset, 0)] * metric->volume[1][offset_along(offset, 1)] *
           metric->volume[2][offset_along(offset, 2)];
}

/* Face i is the lower one of cell i. */
static inline double face_area(const struct block_metric *metric, int axis, int i)
{
    return metric->area[axis][FACE_MARGIN + i];
}

#endif
