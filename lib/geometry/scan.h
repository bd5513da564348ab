/* Work that is costly only near the interface. A range scan reads phi once, checks it and notes the
 * range of each block of cells. A pass then visits the blocks near a sign change, and gives the
 * others a constant. */
#ifndef SDPLS_GEOMETRY_SCAN_H
#define SDPLS_GEOMETRY_SCAN_H

#include "field/field.h"
#include "geometry/gather.h"
#include "geometry/kernels/block.h"
#include "geometry/solid/solid.h"

/* A halo that outlives its scans. It starts as zeros; release it with sdpls_halo_destroy. */
struct kept_halo {
    struct halo *halo;
    const sdpls_grid *grid;
    uint64_t grid_revision;
    int width;
};

struct scan_plan {
    double limit;      /* the largest |phi| to accept */
    int width;         /* of the view; 0 if no neighbours are read */
    bool ghosts_count; /* whether the first limited ghosts can make a sign change */
    sdpls_field *const *out;
    int outputs;         /* fields that passes write; they may share memory with phi */
    size_t summary_size; /* the bytes that a visit leaves per block; each pass clears them */
    double settings[3];  /* the call's widths, axes or outputs, which all ranks must share */
    bool on_twin;        /* a slab is scanned as its twin, which is then the scan's grid */
    /* Set by a caller that returns with outputs that it has checked, and that lie apart from phi.
     * Its scans do not read what lies beyond a known band. */
    struct kept_halo *kept;
};

struct range_scan {
    const sdpls_grid *grid;
    struct scan_plan plan;
    struct continued_field phi; /* what is read in its place; see there for the solid */
    struct view view;
    struct patch out[MOST_RESULTS];
    const struct field_band *band; /* NULL unless it is followed */
    struct lattice blocks;
    struct range *ranges; /* of each block and its ghosts that count, by number */
    void *summaries;      /* likewise; see summary_size */
    int threads;
    double *copy, *scratch;
    uint8_t *verdicts; /* room for verdicts.h */
    int64_t *listed;   /* room for the numbers of all blocks */
};

/* `checked` is this rank's verdict on the call's other arguments. Collective, and all ranks get the
 * same status. The scan must stay where it is. Close it whatever the status. */
sdpls_status sdpls_scan_open(struct range_scan *scan, const sdpls_field *phi, struct scan_plan plan,
                             sdpls_status checked);
void sdpls_scan_close(struct range_scan *scan);

#endif
