/* Packs, sends and reads a halo; plan.h has the format. */
#include "comm/plan.h"

#include <string.h>

/* No level reaches it. */
#define VARIES DBL_MAX

static bool travels(const struct halo *halo, const struct parcel *parcel)
{
    return parcel->message.peer != halo->grid->rank;
}

static sdpls_status post_parcels(struct halo *halo)
{
    const struct comm *comm = halo->grid->comm;
    for (int64_t i = 0; i < halo->parcel_count; i++)
        if (travels(halo, &halo->parcels[i]))
            TRY(comm->post(comm->context, &halo->parcels[i].posted));
    return SDPLS_OK;
}

static sdpls_status await_parcels(struct halo *halo)
{
    const struct comm *comm = halo->grid->comm;
    for (int64_t i = 0; i < halo->parcel_count; i++)
        if (travels(halo, &halo->parcels[i]))
            TRY(comm->wait(comm->context, &halo->parcels[i].posted));
    return SDPLS_OK;
}

/* Most of a halo is far from a band, so chunks are first judged by whole lines. These run along the
 * first axis that has several, and so keep the chunks' order. */
static int line_axis(const struct halo_piece *piece)
{
    return box_length(piece->indices, 0) > 1 ? 0 : box_length(piece->indices, 1) > 1 ? 1 : 2;
}

static struct box line_starts(const struct halo_piece *piece)
{
    const int axis = line_axis(piece);
    return box_slice(piece->indices, axis, piece->indices.lo[axis], piece->indices.lo[axis] + 1);
}

struct chunk_line {
    struct box indices, cells;
    int64_t first_chunk, count;
};

static struct chunk_line line_from(const struct halo_piece *piece, const int64_t start[3])
{
    const int axis = line_axis(piece);
    return (struct chunk_line){
        box_slice(box_of_cell(start), axis, start[axis], piece->indices.hi[axis]),
        box_slice(chunk_cells(piece, start), axis, piece->box.lo[axis], piece->box.hi[axis]),
        chunk_number(piece, start), box_length(piece->indices, axis)};
}

static void select_line(struct halo *halo, const struct halo_piece *piece, struct chunk_line line,
                        halo_demand wants, const void *context)
{
    double *wanted = halo->wanted + line.first_chunk;
    memset(wanted, 0, (size_t)line.count * sizeof *wanted);
    if (wants(context, line.cells))
        FOR_EACH_CELL (index, line.indices)
            *wanted++ = wants(context, chunk_cells(piece, index));
}

sdpls_status sdpls_halo_select(struct halo *halo, halo_demand wants, const void *context)
{
    TRY(sdpls_halo_finish(halo));
    halo->is_selective = true;
    for (int64_t i = 0; i < halo->received_count; i++) {
        const struct halo_piece *piece = &halo->received[i];
        if (piece->parcel == NO_PARCEL)
            continue;
        const struct box starts = line_starts(piece);
        FOR_EACH_CELL (start, starts)
            select_line(halo, piece, line_from(piece, start), wants, context);
    }
    for (int64_t i = 0; i < halo->parcel_count; i++) {
        struct parcel *parcel = &halo->parcels[i];
        parcel->posted = (struct message){.peer = parcel->message.peer,
                                          .outgoing = !parcel->message.outgoing,
                                          .values = halo->wanted + parcel->first_chunk,
                                          .count = parcel->chunk_count};
    }
    TRY(post_parcels(halo));
    return await_parcels(halo);
}

static void pack_line(const struct halo *halo, const struct halo_piece *piece,
                      struct chunk_line line, struct message *message)
{
    double level;
    if (halo->is_level && halo->is_level(halo->context, line.cells, &level)) {
        for (int64_t n = 0; n < line.count; n++)
            message->values[message->count++] = level;
        return;
    }
    int64_t number = line.first_chunk;
    FOR_EACH_CELL (index, line.indices) {
        double *head = message->values + message->count++;
        *head = 0;
        if (halo->is_selective && halo->wanted[number++] == 0)
            continue;
        const struct patch chunk = patch_packed(head + 1, chunk_cells(piece, index));
        if (halo->is_level && halo->is_level(halo->context, chunk.box, head))
            continue;
        *head = VARIES;
        halo->read(halo->context, &chunk);
        message->count += box_cells(chunk.box);
    }
}

static void pack(const struct halo *halo, const struct halo_piece *piece, struct message *message)
{
    const struct box starts = line_starts(piece);
    FOR_EACH_CELL (start, starts)
        pack_line(halo, piece, line_from(piece, start), message);
}

sdpls_status sdpls_halo_start_sparse(struct halo *halo, halo_reader read, halo_probe is_level,
                                     const void *context)
{
    halo->read = read;
    halo->is_level = is_level;
    halo->context = context;
    for (int64_t i = 0; i < halo->parcel_count; i++) {
        struct parcel *parcel = &halo->parcels[i];
        parcel->posted = parcel->message;
        if (parcel->message.outgoing)
            parcel->posted.count = 0;
    }
    for (int64_t i = 0; i < halo->sent_count; i++)
        pack(halo, &halo->sent[i], &halo->parcels[halo->sent[i].parcel].posted);
    TRY(post_parcels(halo));
    halo->is_under_way = true;
    return SDPLS_OK;
}

sdpls_status sdpls_halo_start(struct halo *halo, halo_reader read, const void *context)
{
    return sdpls_halo_start_sparse(halo, read, NULL, context);
}

sdpls_status sdpls_halo_finish(struct halo *halo)
{
    if (!halo->is_under_way)
        return SDPLS_OK;
    halo->is_under_way = false;
    TRY(await_parcels(halo));
    double *head = NULL;
    for (int64_t i = 0; i < halo->received_count; i++) {
        const struct halo_piece *piece = &halo->received[i];
        if (piece->parcel == NO_PARCEL)
            continue;
        const struct parcel *parcel = &halo->parcels[piece->parcel];
        if (!head || piece->first_chunk == parcel->first_chunk)
            head = parcel->message.values;
        double **chunk = halo->chunks + piece->first_chunk;
        FOR_EACH_CELL (index, piece->indices) {
            *chunk++ = head;
            head += 1 + (*head == VARIES ? box_cells(chunk_cells(piece, index)) : 0);
        }
    }
    return SDPLS_OK;
}

static void read_array(const void *context, const struct patch *to)
{
    const struct halo *halo = context;
    sdpls_patch_copy(halo->grid->isa, &halo->array, to);
}

sdpls_status sdpls_halo_start_array(struct halo *halo, const struct patch *own)
{
    halo->array = *own;
    return sdpls_halo_start(halo, read_array, halo);
}

sdpls_status sdpls_halo_exchange(struct halo *halo, const struct patch *own)
{
    TRY(sdpls_halo_start_array(halo, own));
    return sdpls_halo_finish(halo);
}

static void read_piece(const struct halo *halo, const struct halo_piece *piece, struct patch to)
{
    if (piece->parcel == NO_PARCEL) {
        to.box = box_shift(to.box, piece->shift, -1);
        halo->read(halo->context, &to);
        return;
    }
    const struct box indices = lattice_covering(&piece->chunks, to.box);
    FOR_EACH_CELL (index, indices) {
        double *head = halo->chunks[chunk_number(piece, index)];
        struct patch chunk = patch_packed(head + 1, chunk_cells(piece, index));
        if (*head != VARIES)
            chunk = (struct patch){.first = head, .box = chunk.box};
        sdpls_patch_copy(halo->grid->isa, &chunk, &to);
    }
}

void sdpls_halo_read(const struct halo *halo, const struct patch *to)
{
    if (box_is_empty(to->box))
        return;
    for (int64_t i = 0; i < halo->received_count; i++)
        if (boxes_meet(&halo->received[i].box, &to->box))
            read_piece(halo, &halo->received[i], patch_part(to, halo->received[i].box));
}

bool sdpls_halo_is_level(const struct halo *halo, struct box box, double value)
{
    if (box_is_empty(box))
        return true;
    for (int64_t i = 0; i < halo->received_count; i++) {
        const struct halo_piece *piece = &halo->received[i];
        if (!boxes_meet(&piece->box, &box))
            continue;
        const struct box part = box_intersect(piece->box, box);
        double level;
        if (piece->parcel == NO_PARCEL) {
            if (!halo->is_level ||
                !halo->is_level(halo->context, box_shift(part, piece->shift, -1), &level) ||
                level != value)
                return false;
            continue;
        }
        const struct box indices = lattice_covering(&piece->chunks, part);
        FOR_EACH_CELL (index, indices)
            if (*halo->chunks[chunk_number(piece, index)] != value)
                return false;
    }
    return true;
}
