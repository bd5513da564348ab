#include "comm/halo.h"

#include "base/memory.h"
#include "comm/ranks.h"

struct halo {
    const sdpls_grid *grid;
    int width, face_axis;
    enum halo_shape shape;
    /* Sent pieces are indexed as their owner does, received ones as this rank does. A piece that a
     * rank sends to itself is one piece of memory in both lists. */
    struct patch *sent, *received;
    struct message *messages;
    double *values;
    int64_t sent_count, received_count, message_count, value_count;
    int64_t posted; /* the messages that have not been waited for */
};

struct box sdpls_owned_values(const sdpls_grid *grid, struct box cells, int face_axis)
{
    if (face_axis != AT_CENTRES && !box_is_empty(cells) && !grid_is_periodic(grid, face_axis) &&
        cells.hi[face_axis] == grid->domain.hi[face_axis])
        cells.hi[face_axis]++;
    return cells;
}

static struct box shifted(const sdpls_grid *grid, struct box box, const int64_t periods[3],
                          int sign)
{
    for (int axis = 0; axis < 3; axis++) {
        box.lo[axis] += sign * periods[axis] * grid->domain.hi[axis];
        box.hi[axis] += sign * periods[axis] * grid->domain.hi[axis];
    }
    return box;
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
        struct box piece = box_intersect(shifted(grid, owned, image, 1), wanted);
        if (box_is_empty(piece) || (owner == reader && !image[0] && !image[1] && !image[2]))
            continue;
        if (halo->values && owner == rank)
            halo->sent[halo->sent_count] =
                patch_packed(halo->values + halo->value_count, shifted(grid, piece, image, -1));
        if (halo->values && reader == rank)
            halo->received[halo->received_count] =
                patch_packed(halo->values + halo->value_count, piece);
        halo->sent_count += owner == rank;
        halo->received_count += reader == rank;
        halo->value_count += box_cells(piece);
    }
}

static void plan_message(struct halo *halo, int owner, int reader)
{
    const sdpls_grid *grid = halo->grid;
    int rank = grid->rank;
    struct box cells = grid->rank_boxes[reader];
    if (box_is_empty(cells))
        return;
    int64_t start = halo->value_count;
    if (halo->shape == WITH_CORNERS)
        plan_pieces(halo, owner, reader, box_grow(cells, grid->dim, halo->width));
    for (int axis = 0; halo->shape == WITHOUT_CORNERS && axis < grid->dim; axis++)
        plan_pieces(
            halo, owner, reader,
            box_slice(cells, axis, cells.lo[axis] - halo->width, cells.hi[axis] + halo->width));
    if (owner == reader || halo->value_count == start)
        return;
    if (halo->values)
        halo->messages[halo->message_count] = (struct message){.peer = owner + reader - rank,
                                                               .outgoing = owner == rank,
                                                               .values = halo->values + start,
                                                               .count = halo->value_count - start};
    halo->message_count++;
}

/* Receives come first, so that they are posted before the sends. */
static void plan(struct halo *halo)
{
    const sdpls_grid *grid = halo->grid;
    halo->sent_count = halo->received_count = halo->message_count = halo->value_count = 0;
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
    if (halo->value_count == 0)
        return SDPLS_OK;
    ALLOCATE(halo->sent, halo->sent_count, "a halo");
    ALLOCATE(halo->received, halo->received_count, "a halo");
    ALLOCATE(halo->messages, halo->message_count, "a halo");
    ALLOCATE(halo->values, halo->value_count, "a halo");
    plan(halo);
    return SDPLS_OK;
}

sdpls_status sdpls_halo_create(const sdpls_grid *grid, int width, enum halo_shape shape,
                               int face_axis, struct halo **out)
{
    struct halo *halo;
    *out = NULL;
    ALLOCATE(halo, 1, "a halo");
    *halo = (struct halo){.grid = grid, .width = width, .face_axis = face_axis, .shape = shape};
    sdpls_status status = build(halo);
    if (status == SDPLS_OK)
        *out = halo;
    else
        sdpls_halo_destroy(halo);
    return status;
}

void sdpls_halo_destroy(struct halo *halo)
{
    if (!halo)
        return;
    free(halo->sent);
    free(halo->received);
    free(halo->messages);
    free(halo->values);
    free(halo);
}

sdpls_status sdpls_halo_start(struct halo *halo, halo_reader read, const void *context)
{
    const struct comm *comm = halo->grid->comm;
    for (int64_t i = 0; i < halo->sent_count; i++)
        read(context, &halo->sent[i]);
    for (halo->posted = 0; halo->posted < halo->message_count; halo->posted++)
        TRY(comm->post(comm->context, &halo->messages[halo->posted]));
    return SDPLS_OK;
}

sdpls_status sdpls_halo_finish(struct halo *halo)
{
    const struct comm *comm = halo->grid->comm;
    const int64_t posted = halo->posted;
    halo->posted = 0;
    for (int64_t i = 0; i < posted; i++)
        TRY(comm->wait(comm->context, &halo->messages[i]));
    return SDPLS_OK;
}

struct own_array {
    enum isa isa;
    const struct patch *patch;
};

static void read_own_array(const void *context, const struct patch *to)
{
    const struct own_array *own = context;
    sdpls_patch_copy(own->isa, own->patch, to);
}

sdpls_status sdpls_halo_start_array(struct halo *halo, const struct patch *own)
{
    return sdpls_halo_start(halo, read_own_array, &(struct own_array){halo->grid->isa, own});
}

sdpls_status sdpls_halo_exchange(struct halo *halo, const struct patch *own)
{
    TRY(sdpls_halo_start_array(halo, own));
    return sdpls_halo_finish(halo);
}

void sdpls_halo_read(const struct halo *halo, const struct patch *to)
{
    for (int64_t i = 0; i < halo->received_count; i++)
        sdpls_patch_copy(halo->grid->isa, &halo->received[i], to);
}
