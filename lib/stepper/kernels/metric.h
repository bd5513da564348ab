/* The grid's metric as the kernels read it: per axis, tables by a cell's position in its tile.
 * Positions reach TABLE_PAD beyond the tile. */
#ifndef SDPLS_STEPPER_KERNELS_METRIC_H
#define SDPLS_STEPPER_KERNELS_METRIC_H

#include <stddef.h>

enum { TABLE_PAD = 8 };

enum metric_table {
    /* The inverse of the cell's width, or of the way to a neighbour if that is shorter; 0 along an
     * axis of one cell. */
    TABLE_RATE,
    TABLE_LEAST, /* the width, or DBL_MAX along an axis that sets no length */
    TABLE_LEVEL, /* where phi levels off in a cell of this width, or 0 along such an axis */
    /* The inverse of the way between the two neighbours, after the smoothing of a velocity. */
    TABLE_STRAIN,
    /* A value on the lower face, as a share of the way from the centre below to this one. */
    TABLE_FACE,
    /* The cubic through four faces, at the centre: the weights of their three differences. */
    TABLE_CENTRE,
    METRIC_TABLES = TABLE_CENTRE + 3
};

/* For the face below a cell, with lengths in the axis's mean width; weno.h has their use. */
struct face_weights {
    double first, second, third; /* turn a difference of one order into a derivative of the next */
    double epsilon;
    /* Of the second derivatives below and above the face, and of the low and the high stencil. */
    double backward[4], forward[4];
};

struct tile_metric {
    const double *tables[3];
    ptrdiff_t pitch[3];
    const struct face_weights *faces[3];
};

static inline const double *metric_table(const struct tile_metric *metric, int axis, int table)
{
    return metric->tables[axis] + table * metric->pitch[axis];
}

#endif
