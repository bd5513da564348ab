/* Works out who sends what of a halo. */
#include "comm/plan.h"

#include "base/memory.h"
#include "comm/ranks.h"

#include <limits.h>

struct box sdpls_owned_values(const sdpls_grid *grid, struct box cells, int face_axis)
{
    if (face_axis != AT_CENTRES && !box_is_empty(cells) && !grid_is_periodic(grid, face_axis) &&
        cells.hi[face_axis] == grid->domain.hi[face_axis])
        cells.hi[face_axis]++;
    return cells;
}

static struct halo_piece piece_of(const struct halo *halo, struct box owned, struct box box)
{
    const int edge = !halo->is_sparse ? INT_MAX : halo->grid->dim == 3 ? 8 : 32;
    struct halo_piece piece = {.box = box,
                               .chunks = {.cells = owned, .edge = {edge, edge, edge}},
                               .first_chunk = halo->chunk_count,
                               .parcel = halo->parcel_count};
    piece.indices = lattice_covering(&piece.chunks, box);
    return piece;
}

/* Lists what `owner` has of the box that `reader` wants; both ranks arrive at the same order.
 * Before the lists are allocated, it only counts. */
static void plan_pieces(struct halo *halo, int owner, int reader, struct box wanted)
{
    const sdpls_grid *grid = halo->grid;
    int rank = grid->rank;
    struct box owned = sdpls_owned_values(grid, grid->rank_boxes[owner], halo->face_axis);
    struct box images = {{0, 0, 0}, {1, 1, 1}};
    for (int axis = 0; axis < grid->dim; axis++)
        if (grid_is_periodic(grid, axis)) {
            int64_t cells = grid->domain.hi[axis];
            images = box_slice(images, axis, -((owned.hi[axis] - 1 - wanted.lo[axis]) / cells),
                               (wanted.hi[axis] - 1 - owned.lo[axis]) / cells + 1);
        }
    FOR_EACH_CELL (image, images) {
        int64_t shift[3];
        for (int axis = 0; axis < 3; axis++)
            shift[axis] = image[axis] * grid->domain.hi[axis];
        const struct box box = box_intersect(box_shift(owned, shift, 1), wanted);
        if (box_is_empty(box) || (owner == reader && !image[0] && !image[1] && !image[2]))
            continue;
        struct halo_piece piece = piece_of(halo, box_shift(owned, shift, 1), box);
        memcpy(piece.shift, shift, sizeof shift);
        const bool travels = owner != reader || !halo->is_sparse;
        if (!travels)
            piece.parcel = NO_PARCEL;
        if (halo->values && owner == rank && travels)
            halo->sent[halo->sent_count] = piece_of(halo, owned, box_shift(box, shift, -1));
        if (halo->values && reader == rank)
            halo->received[halo->received_count] = piece;
        halo->sent_count += owner == rank && travels;
        halo->received_count += reader == rank;
        halo->value_count += travels ? box_cells(box) + box_cells(piece.indices) : 0;
        halo->chunk_count += travels ? box_cells(piece.indices) : 0;
    }
}

static void plan_message(struct halo *halo, int owner, int reader)
{
    const sdpls_grid *grid = halo->grid;
    int rank = grid->rank;
    struct box cells = grid->rank_boxes[reader];
    if (box_is_empty(cells))
        return;
    const int64_t start = halo->value_count, first_chunk = halo->chunk_count;
    if (halo->shape == WITH_CORNERS)
        plan_pieces(halo, owner, reader, box_grow(cells, grid->dim, halo->width));
    for (int axis = 0; halo->shape == WITHOUT_CORNERS && axis < grid->dim; axis++)
        plan_pieces(
            halo, owner, reader,
            box_slice(cells, axis, cells.lo[axis] - halo->width, cells.hi[axis] + halo->width));
    if (halo->value_count == start)
        return;
    if (halo->values)
        halo->parcels[halo->parcel_count] =
            (struct parcel){.message = {.peer = owner + reader - rank,
                                        .outgoing = owner == rank,
                                        .values = halo->values + start,
                                        .count = halo->value_count - start},
                            .first_chunk = first_chunk,
                            .chunk_count = halo->chunk_count - first_chunk};
    halo->parcel_count++;
}

/* Receives come first, so that they are posted before the sends. */
static void plan(struct halo *halo)
{
    const sdpls_grid *grid = halo->grid;
    halo->sent_count = halo->received_count = halo->parcel_count = halo->value_count =
        halo->chunk_count = 0;
    plan_message(halo, grid->rank, grid->rank);
    for (int outgoing = 0; outgoing < 2 && grid_is_distributed(grid); outgoing++)
        for (int i = 0; i < grid->rank_count && grid->peers[i].gap < halo->width; i++) {
            const int peer = grid->peers[i].rank;
            if (peer != grid->rank)
                plan_message(halo, outgoing ? grid->rank : peer, outgoing ? peer : grid->rank);
        }
}

static sdpls_status build(struct halo *halo)
{
    plan(halo);
    if (halo->sent_count + halo->received_count == 0)
        return SDPLS_OK;
    ALLOCATE(halo->sent, halo->sent_count, "a halo");
    ALLOCATE(halo->received, halo->received_count, "a halo");
    ALLOCATE(halo->parcels, halo->parcel_count, "a halo");
    ALLOCATE(halo->chunks, halo->chunk_count, "a halo");
    ALLOCATE(halo->wanted, halo->chunk_count, "a halo");
    ALLOCATE(halo->values, halo->value_count + 1, "a halo");
    plan(halo);
    return SDPLS_OK;
}

static sdpls_status create(struct halo kind, struct halo **out)
{
    struct halo *halo;
    *out = NULL;
    ALLOCATE(halo, 1, "a halo");
    *halo = kind;
    sdpls_status status = build(halo);
    if (status == SDPLS_OK)
        *out = halo;
    else
        sdpls_halo_destroy(halo);
    return status;
}

sdpls_status sdpls_halo_create(const sdpls_grid *grid, int width, enum halo_shape shape,
                               int face_axis, struct halo **out)
{
    return create(
        (struct halo){.grid = grid, .width = width, .face_axis = face_axis, .shape = shape}, out);
}

sdpls_status sdpls_halo_create_sparse(const sdpls_grid *grid, int width, enum halo_shape shape,
                                      int face_axis, struct halo **out)
{
    return create((struct halo){.grid = grid,
                                .width = width,
                                .face_axis = face_axis,
                                .shape = shape,
                                .is_sparse = true},
                  out);
}

void sdpls_halo_destroy(struct halo *halo)
{
    if (!halo)
        return;
    free(halo->sent);
    free(halo->received);
    free(halo->parcels);
    free(halo->chunks);
    free(halo->wanted);
    free(halo->values);
    free(halo);
}
