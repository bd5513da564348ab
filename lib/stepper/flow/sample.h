/* Turns a velocity of either kind into the tiles of samples that the kernels read. */
#ifndef SDPLS_STEPPER_FLOW_SAMPLE_H
#define SDPLS_STEPPER_FLOW_SAMPLE_H

#include "comm/halo.h"
#include "grid/lattice.h"
#include "grid/metric.h"
#include "stepper/constants.h"
#include "stepper/kernels/strain.h"
#include "stepper/store/tables.h"
#include "stepper/store/tiling.h"
#include "velocity/velocity.h"

struct sampler {
    const sdpls_velocity *velocity;
    const sdpls_grid *grid;
    const struct tables *tables;
    struct flow_layout layout;
    bool skip_strain;  /* arrays, which are read anew in each call, may leave it unset */
    bool bypass_cache; /* the samples would not fit into it */
};

/* A tile to fill. Its entries beyond `cells` must be finite already, and will be so after. */
struct sample {
    int64_t number;
    struct box cells;
    double *flow;
    uint64_t runs; /* arrays fill only these; see cell_set_runs */
    double rate;   /* arrays give a bound for that of the runs, if the velocity is at the centres */
    struct box bounds; /* of the runs; arrays find it themselves */
};

enum {
    /* Arrays are sampled in groups of up to this many tiles; see group.h. Long rows stream from
     * memory, and many planes share their ghost layers, but a few planes must fit into the cache.
     */
    GROUP_EDGE_X = 8,
    GROUP_EDGE_Y = 2,
    GROUP_EDGE_Z = 8,
    GROUP_TILES = GROUP_EDGE_X * GROUP_EDGE_Y * GROUP_EDGE_Z,
    /* The layers of other ranks' values that this takes. */
    VELOCITY_HALO = 5,
    /* The room for one component of a group: 16^3 cells with their layers, if it cannot stream. */
    GROUP_VALUES = 28 * 25 * 22 + 72,
    /* The scratch space that either kind of velocity needs. */
    SAMPLE_SCRATCH = 4 * GROUP_VALUES + 10 * SMOOTHED_PLANE
};

sdpls_status sdpls_sample_callback(const struct sampler *sampler, double t, struct sample sample,
                                   double *scratch);

/* Samples array set 0 or 1, with a halo per component, for some tiles of one group, and
 * changes their order. */
sdpls_status sdpls_sample_arrays(const struct sampler *sampler, int set, struct halo *const halos[],
                                 struct sample samples[], int count, double *room);

static inline struct patch velocity_patch(struct flow_layout layout, struct sample sample, int axis)
{
    struct patch patch =
        tile_patch(layout.dim, sample.flow + flow_velocity(layout, axis), sample.cells);
    if (!layout.on_faces)
        return patch;
    patch.box.hi[axis]++;
    for (int outer = axis + 1; outer < 3; outer++)
        patch.stride[outer] += patch.stride[outer] / tile_edge(layout.dim, axis);
    return patch;
}

/* Whether a side is open, and so near that a tile reads its ghosts. */
static inline bool needs_side(const struct sampler *sampler, struct box cells, int side)
{
    const int axis = side / 2;
    const int64_t gap = side % 2 ? sampler->grid->domain.hi[axis] - cells.hi[axis] : cells.lo[axis];
    return sampler->layout.with_sides && sampler->grid->sides[side].kind == SDPLS_BOUNDARY_OPEN &&
           gap < MOST_GHOSTS;
}

/* The faces of such a side where the tile's lines cross it; else empty. */
static inline struct patch side_patch(const struct sampler *sampler, struct sample sample, int side)
{
    const int axis = side / 2;
    const int64_t face = side % 2 ? sampler->grid->domain.hi[axis] : 0;
    if (!needs_side(sampler, sample.cells, side))
        return (struct patch){0};
    return lines_patch(sampler->layout.dim, axis, sample.flow + flow_side(sampler->layout, side),
                       box_slice(sample.cells, axis, face, face + 1));
}

#endif
