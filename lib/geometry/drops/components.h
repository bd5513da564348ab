/* The connected components of a sparse set of cells, across blocks, periodic sides and ranks.
 *
 * A fragment is connected within one block, and a part within one rank's box. A component is one or
 * more parts, which are linked across periodic sides and the ranks' borders. Each rank knows its
 * own parts only, and speaks to its neighbours only. */
#ifndef SDPLS_GEOMETRY_DROPS_COMPONENTS_H
#define SDPLS_GEOMETRY_DROPS_COMPONENTS_H

#include "base/list.h"
#include "comm/halo.h"
#include "geometry/drops/cell_mask.h"
#include "grid/lattice.h"

/* Which cells are neighbours: those that share a face, or those that share any point. */
enum connectivity { BY_FACES, BY_CORNERS };

/* The cells of the set in one of the blocks that are laid over this rank's box. */
struct marked_block {
    int64_t index[3]; /* counted in blocks, from 0 */
    struct cell_mask cells;
};

struct fragment {
    struct cell_mask cells;
    int64_t part;
};

struct part {
    /* The component's least global cell index, x fastest. It does not depend on the ranks. */
    int64_t name;
    /* Moved by so many periods, the part lies in one piece with the component's least cell. */
    int64_t winding[3];
    /* Bit a is set if the component closes on itself around periodic axis a. It then has no such
     * place along that axis, and the winding is 0. */
    int64_t wraps;
    /* How many links lead from it to the root, the part with the least cell. */
    int64_t depth;
    int64_t parent; /* the first of those links */
};

/* Two parts that touch. Both of their ranks list it. */
struct link {
    int64_t peer, part, peer_part;
    int64_t periods[3]; /* by which the other part is moved where it touches this one */
    int64_t slot;       /* of the other part's message, among those that come in */
};

struct components {
    const sdpls_grid *grid;
    enum connectivity connectivity;

    /* The results. Block b, as it was given, has the fragments from first_fragment[b] up to
     * first_fragment[b + 1]. */
    int64_t *first_fragment;
    struct fragment *fragments;
    struct part *parts;
    int64_t fragment_count, part_count;

    /* The rest is private. */
    const struct marked_block *blocks;
    int64_t block_count;
    struct lattice lattice;
    int32_t *block_at; /* per block of the lattice: 1 + its index in `blocks`, or 0 */
    struct halo *halo;
    struct fragment_list {
        LIST_OF(struct fragment);
    } fragment_list;
    struct {
        LIST_OF(struct link);
    } links; /* sorted by peer */
    struct message *messages;
    double *outgoing, *incoming;
    int64_t depth; /* the largest of any part on any rank */
    size_t record_size;
};

/* Prepares for any number of searches while the grid's boundaries stay as they are. Records of up
 * to `record_size` bytes can then be merged. Local. Clear it whatever the status. */
sdpls_status sdpls_components_init(struct components *components, const sdpls_grid *grid,
                                   enum connectivity connectivity, size_t record_size);
void sdpls_components_clear(struct components *components);

/* Each block may be listed once, in any order, and has no cells beyond the rank's box. The list
 * must stay while labels are read. Collective; all ranks get the same status. */
sdpls_status sdpls_components_find(struct components *components, const struct marked_block *blocks,
                                   int64_t count);

/* Fills `to`, which lies in this rank's box, with 1 + the part of each cell, or 0 if it has none.
 */
void sdpls_components_read(const struct components *components, const struct patch *to);

/* Adds the record `from` to `into`. For the same bits on any ranks, the result must not depend on
 * the order: use integers, maxima or the sums of base/exact_sum.h. */
typedef void (*record_merger)(void *into, const void *from);

/* Takes one record of `size` bytes per part, and replaces each by that of its whole component.
 * Collective among neighbours, and fails only if the network does. */
sdpls_status sdpls_components_merge(struct components *components, void *records, size_t size,
                                    record_merger merge);

/* Exactly one part of each component, over all ranks, is its root. */
static inline bool part_is_root(const struct part *part)
{
    return part->depth == 0;
}

/* The global index that names a cell. */
static inline int64_t cell_name_of(const sdpls_grid *grid, const int64_t cell[3])
{
    return cell[0] + grid->domain.hi[0] * (cell[1] + grid->domain.hi[1] * cell[2]);
}

#endif
