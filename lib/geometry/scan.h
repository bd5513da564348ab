/* Work that is costly only near the interface. A scan reads phi once, checks it and notes the
 * range of each block of cells. A pass then visits the blocks near a sign change, and gives the
 * others a constant. */
#ifndef SDPLS_GEOMETRY_SCAN_H
#define SDPLS_GEOMETRY_SCAN_H

#include "field/field.h"
#include "geometry/gather.h"
#include "geometry/kernels/block.h"
#include "grid/lattice.h"
#include "grid/metric.h"

struct scan_plan {
    double limit;      /* the largest |phi| to accept */
    int width;         /* of the view; 0 if no neighbours are read */
    bool ghosts_count; /* whether the first limited ghosts can make a sign change */
    sdpls_field *const *out;
    int outputs;    /* fields that passes write; they may share memory with phi */
    double setting; /* the call's width or axis, which must be the same on all ranks */
};

struct range_scan {
    const sdpls_grid *grid;
    struct scan_plan plan;
    struct view view;
    struct lattice blocks;
    struct range *ranges; /* of each block and its ghosts that count, by number */
    int threads;
    double *copy, *scratch;
};

/* `checked` is this rank's verdict on the call's other arguments. Collective, and all ranks get the
 * same status. Close the scan whatever the status. */
sdpls_status sdpls_scan_open(struct range_scan *scan, const sdpls_field *phi, struct scan_plan plan,
                             sdpls_status checked);
void sdpls_scan_close(struct range_scan *scan);

/* Lays out a scan's scratch space: a padded for phi, two for work, and the results. */
static inline int64_t padded_size(int dim)
{
    return (dim == 3 ? PADDED_ROWS : 1) * PADDED_PLANE + PADDED_ROW;
}

static inline int64_t scratch_size(int dim)
{
    return 3 * (padded_size(dim) + BLOCK_CELLS);
}

#endif
