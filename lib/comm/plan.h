/* The inside of a halo. What one rank has of another's halo is a few boxes, the pieces, and each
 * piece is cut into chunks. A message holds, for each of its chunks in turn,
 *
 *     | VARIES | its values, x fastest |     or     | the one value of all its cells |
 */
#ifndef SDPLS_COMM_PLAN_H
#define SDPLS_COMM_PLAN_H

#include "comm/comm.h"
#include "comm/halo.h"
#include "grid/lattice.h"

/* Sent pieces are indexed as their owner does, received ones as this rank does. */
struct halo_piece {
    struct box box;
    struct lattice chunks; /* of the owner's box, so that they follow its tiles */
    struct box indices;    /* of the chunks that meet the piece */
    int64_t first_chunk;
    int64_t shift[3]; /* from the owner's indices to the reader's */
    int64_t parcel;   /* NO_PARCEL for a sparse halo's own images */
};

enum { NO_PARCEL = -1 };

/* All that goes one way between two ranks, or from a rank to itself. */
struct parcel {
    struct message message; /* with its greatest length */
    struct message posted;
    int64_t first_chunk, chunk_count;
};

struct halo {
    const sdpls_grid *grid;
    int width, face_axis;
    enum halo_shape shape;
    bool is_sparse, is_selective;
    struct halo_piece *sent, *received;
    struct parcel *parcels;
    double *values;
    double **chunks; /* where each received chunk starts */
    double *wanted;  /* per chunk, if the halo is selective; as doubles, for they are sent */
    int64_t sent_count, received_count, parcel_count, value_count, chunk_count;
    bool is_under_way;
    halo_reader read;
    halo_probe is_level;
    const void *context;
    struct patch array;
};

static inline struct box chunk_cells(const struct halo_piece *piece, const int64_t index[3])
{
    return box_intersect(lattice_cells(&piece->chunks, index), piece->box);
}

static inline int64_t chunk_number(const struct halo_piece *piece, const int64_t index[3])
{
    const struct box *all = &piece->indices;
    return piece->first_chunk + index[0] - all->lo[0] +
           box_length(*all, 0) *
               (index[1] - all->lo[1] + box_length(*all, 1) * (index[2] - all->lo[2]));
}

#endif
