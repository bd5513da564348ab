/* Tiles that sample the host's arrays together, and so share their ghost layers. A group is taken
 * plane by plane along z, so that all it needs stays in the cache:
 *
 *     read      k+3                        host's values, brought to the centres
 *     smooth    k+1   from k-1 ... k+3
 *     write     k     from k-1 ... k+1     velocity and strain, into the tiles
 */
#ifndef SDPLS_STEPPER_FLOW_GROUP_H
#define SDPLS_STEPPER_FLOW_GROUP_H

#include "stepper/flow/sample.h"

/* Smoothing and differences reach this far, and so do the sides that a tile needs. */
enum { GROUP_LAYERS = SMOOTHING_REACH + 1 };

/* A component's latest planes. Centres take the place of the values that they come from, so both
 * are counted from their first plane. Filters run over a plane from end to end, so the gaps between
 * its rows hold finite values too. */
struct plane_ring {
    double *first;
    ptrdiff_t row, plane;
    int64_t count;
};

static inline double *ring_plane(const struct plane_ring *ring, int64_t position)
{
    return ring->first + position % ring->count * ring->plane;
}

struct tile_group {
    const struct sampler *sampler;
    int set;
    struct halo *const *halos;
    struct sample *samples;
    int count;
    struct box whole; /* bounds the runs to be sampled, with the padding along x and y */
    struct box cells; /* its real cells */
    bool streams;     /* else the rings hold all planes, which are read at once */
    struct plane_ring rings[3];
    double *spare; /* room for one more */
};

/* Whether a group of these cells can be read plane by plane. */
bool sdpls_group_can_stream(const struct sampler *sampler, int set, struct box whole);

/* The shape of a component's ring, which starts at `first`. */
struct plane_ring sdpls_group_ring(const struct tile_group *group, int component, double *first);

/* Makes a component's centres known up to a position; call it for each in turn. What the tiles
 * need on faces goes to them at once. */
sdpls_status sdpls_group_read(const struct tile_group *group, int component, int64_t position);

/* Where the values lie that the call for the next position will read. */
struct rows_ahead sdpls_group_next_rows(const struct tile_group *group, int component,
                                        int64_t position);

#endif
