/* Work that is costly only near the interface. A range scan reads phi once, checks it and notes the
 * range of each block of cells. A pass then visits the blocks near a sign change, and gives the
 * others a constant. */
#ifndef SDPLS_GEOMETRY_SCAN_H
#define SDPLS_GEOMETRY_SCAN_H

#include "field/field.h"
#include "geometry/gather.h"
#include "geometry/kernels/block.h"

struct scan_plan {
    double limit;      /* the largest |phi| to accept */
    int width;         /* of the view; 0 if no neighbours are read */
    bool ghosts_count; /* whether the first limited ghosts can make a sign change */
    sdpls_field *const *out;
    int outputs;         /* fields that passes write; they may share memory with phi */
    size_t summary_size; /* the bytes that a visit leaves per block; each pass clears them */
    double setting;      /* the call's width or axis, which must be the same on all ranks */
};

struct range_scan {
    const sdpls_grid *grid;
    struct scan_plan plan;
    struct view view;
    struct lattice blocks;
    struct range *ranges; /* of each block and its ghosts that count, by number */
    void *summaries;      /* likewise; see summary_size */
    int threads;
    double *copy, *scratch;
};

/* `checked` is this rank's verdict on the call's other arguments. Collective, and all ranks get the
 * same status. Close the scan whatever the status. */
sdpls_status sdpls_scan_open(struct range_scan *scan, const sdpls_field *phi, struct scan_plan plan,
                             sdpls_status checked);
void sdpls_scan_close(struct range_scan *scan);

#endif
