/* Packs, sends and reads a halo; plan.h has the format. */
#include "comm/plan.h"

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

sdpls_status sdpls_halo_select(struct halo *halo, halo_demand wants, const void *context)
{
    TRY(sdpls_halo_finish(halo));
    halo->is_selective = true;
    for (int64_t i = 0; i < halo->received_count; i++) {
        const struct halo_piece *piece = &halo->received[i];
        if (piece->parcel == NO_PARCEL)
            continue;
        FOR_EACH_CELL (index, piece->indices)
            halo->wanted[chunk_number(piece, index)] = wants(context, chunk_cells(piece, index));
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

static void pack(const struct halo *halo, const struct halo_piece *piece, struct message *message)
{
    FOR_EACH_CELL (index, piece->indices) {
        double *head = message->values + message->count++;
        const struct patch chunk = patch_packed(head + 1, chunk_cells(piece, index));
        *head = 0;
        if ((halo->is_selective && halo->wanted[chunk_number(piece, index)] == 0) ||
            (halo->is_level && halo->is_level(halo->context, chunk.box, head)))
            continue;
        *head = VARIES;
        halo->read(halo->context, &chunk);
        message->count += box_cells(chunk.box);
    }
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
        FOR_EACH_CELL (index, piece->indices) {
            halo->chunks[chunk_number(piece, index)] = head;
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
    for (int64_t i = 0; i < halo->received_count; i++)
        if (!box_is_empty(box_intersect(halo->received[i].box, to->box)))
            read_piece(halo, &halo->received[i], patch_part(to, halo->received[i].box));
}

bool sdpls_halo_is_level(const struct halo *halo, struct box box, double value)
{
    for (int64_t i = 0; i < halo->received_count; i++) {
        const struct halo_piece *piece = &halo->received[i];
        const struct box part = box_intersect(piece->box, box);
        double level;
        if (box_is_empty(part))
            continue;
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
