#include "stepper/conserve/guests.h"

#include "comm/ranks.h"
#include "stepper/conserve/blocks.h"
#include "stepper/conserve/constants.h"

static const char purpose[] = "the pieces of other ranks";

enum { IN, OUT, CELL_WORDS = sizeof(struct guest_cell) / sizeof(double) };

static sdpls_status add_neighbour(struct guests *guests, int rank)
{
    if (!box_is_empty(guests->grid->rank_boxes[rank]))
        LIST_APPEND(&guests->neighbours, ((struct neighbour){.rank = rank}), purpose);
    return SDPLS_OK;
}

sdpls_status sdpls_guests_init(struct guests *guests, const sdpls_grid *grid, size_t record_size)
{
    *guests = (struct guests){.grid = grid, .record_size = record_size};
    if (box_is_empty(lattice_local_box(grid)))
        return SDPLS_OK;
    TRY(add_neighbour(guests, grid->rank));
    for (int i = 0;
         grid_is_distributed(grid) && i < grid->rank_count && grid->peers[i].gap < OWNED_LAYERS;
         i++)
        if (grid->peers[i].rank != grid->rank)
            TRY(add_neighbour(guests, grid->peers[i].rank));
    ALLOCATE(guests->messages, 2 * guests->neighbours.count, purpose);
    return SDPLS_OK;
}

void sdpls_guests_clear(struct guests *guests)
{
    free(guests->neighbours.items);
    free(guests->messages);
    free(guests->cells[IN].items);
    free(guests->cells[OUT].items);
    free(guests->hosts.items);
    free(guests->records.items);
}

/* What a neighbour's messages hold. */
enum cargo { COUNTS, CELLS, RECORDS_TO_HOSTS, RECORDS_TO_GUESTS };

static int64_t items_of(const struct neighbour *neighbour, enum cargo cargo, int way)
{
    return cargo == COUNTS  ? 1
           : cargo == CELLS ? (int64_t)neighbour->cells[way]
                            : neighbour->guests[cargo == RECORDS_TO_GUESTS ? way : !way];
}

/* The items for all neighbours follow each other in `in` and `out`; counts have their own place. */
static sdpls_status exchange(struct guests *guests, enum cargo cargo, int64_t words, double *in,
                             double *out)
{
    const sdpls_grid *grid = guests->grid;
    double *next[2] = {in, out};
    int64_t posted = 0;
    for (int64_t i = 0; i < guests->neighbours.count; i++) {
        struct neighbour *neighbour = &guests->neighbours.items[i];
        struct message pair[2];
        for (int way = IN; way <= OUT; way++) {
            pair[way] =
                (struct message){.peer = neighbour->rank,
                                 .outgoing = way == OUT,
                                 .values = cargo == COUNTS ? &neighbour->cells[way] : next[way],
                                 .count = words * items_of(neighbour, cargo, way)};
            if (pair[way].count == 0)
                continue;
            if (cargo != COUNTS)
                next[way] += pair[way].count;
            if (neighbour->rank != grid->rank) {
                guests->messages[posted] = pair[way];
                TRY(grid->comm->post(grid->comm->context, &guests->messages[posted++]));
            } else if (way == OUT) {
                memcpy(pair[IN].values, pair[OUT].values, (size_t)pair[OUT].count * sizeof(double));
            }
        }
    }
    for (int64_t i = 0; i < posted; i++)
        TRY(grid->comm->wait(grid->comm->context, &guests->messages[i]));
    return SDPLS_OK;
}

/* The parts that one neighbour is told of. */
struct invitation {
    struct guests *guests;
    const struct components *components;
    struct neighbour *neighbour;
    struct box wanted;
    int64_t *host_of; /* per part: 1 + its last index among the hosts */
    int64_t first_host;
};

static sdpls_status pack_fragment(struct invitation *invitation, const struct volume_block *block,
                                  const struct fragment *fragment, const int64_t periods[3])
{
    struct guests *guests = invitation->guests;
    int64_t *host = &invitation->host_of[fragment->part];
    FOR_EACH_IN_MASK (offset, &fragment->cells) {
        int64_t cell[3];
        cell_at_offset(block, offset, cell);
        for (int axis = 0; axis < 3; axis++)
            cell[axis] += periods[axis] * guests->grid->domain.hi[axis];
        if (!box_covers(invitation->wanted, box_of_cell(cell)))
            continue;
        if (*host <= invitation->first_host) {
            LIST_APPEND(&guests->hosts, fragment->part, purpose);
            *host = guests->hosts.count;
        }
        const struct guest_cell packed = {
            {(double)cell[0], (double)cell[1], (double)cell[2]},
            (double)(*host - 1 - invitation->first_host),
            (double)invitation->components->parts[fragment->part].name,
            block->has_defect ? block->defect[offset] : 0};
        LIST_APPEND(&guests->cells[OUT], packed, purpose);
    }
    return SDPLS_OK;
}

/* Rounds down, as the division of negative numbers does not. */
static int64_t periods_below(int64_t index, int64_t cells)
{
    return index / cells - (index % cells < 0);
}

static sdpls_status pack_block(struct invitation *invitation, const struct volume_block *block,
                               int64_t item)
{
    const struct components *components = invitation->components;
    const sdpls_grid *grid = components->grid;
    const struct box wanted = invitation->wanted;
    struct box images = {{0, 0, 0}, {1, 1, 1}};
    for (int axis = 0; axis < grid->dim; axis++) {
        const int64_t cells = grid->domain.hi[axis];
        images.lo[axis] = periods_below(wanted.lo[axis] - block->cells.hi[axis], cells) + 1;
        images.hi[axis] = periods_below(wanted.hi[axis] - 1 - block->cells.lo[axis], cells) + 1;
    }
    FOR_EACH_CELL (periods, images) {
        if (invitation->neighbour->rank == grid->rank && !periods[0] && !periods[1] && !periods[2])
            continue;
        for (int64_t i = components->first_fragment[item]; i < components->first_fragment[item + 1];
             i++)
            TRY(pack_fragment(invitation, block, &components->fragments[i], periods));
    }
    return SDPLS_OK;
}

static sdpls_status pack_cells(struct invitation *invitation, struct volume_block *const blocks[])
{
    struct guests *guests = invitation->guests;
    const sdpls_grid *grid = guests->grid;
    guests->hosts.count = guests->cells[OUT].count = 0;
    for (int64_t i = 0; i < guests->neighbours.count; i++) {
        struct neighbour *neighbour = invitation->neighbour = &guests->neighbours.items[i];
        const int64_t first_cell = guests->cells[OUT].count;
        invitation->wanted =
            grid_clip(grid, box_grow(grid->rank_boxes[neighbour->rank], grid->dim, OWNED_LAYERS));
        invitation->first_host = guests->hosts.count;
        for (int64_t item = 0; item < invitation->components->block_count; item++)
            TRY(pack_block(invitation, blocks[item], item));
        neighbour->cells[OUT] = (double)(guests->cells[OUT].count - first_cell);
        neighbour->guests[OUT] = guests->hosts.count - invitation->first_host;
    }
    LIST_RESERVE(&guests->records,
                 guests->hosts.count * (int64_t)(guests->record_size / sizeof(double)), purpose);
    return SDPLS_OK;
}

static sdpls_status make_room_for_cells(struct guests *guests)
{
    int64_t count = 0;
    for (int64_t i = 0; i < guests->neighbours.count; i++)
        count += (int64_t)guests->neighbours.items[i].cells[IN];
    guests->cells[IN].count = 0;
    LIST_RESERVE(&guests->cells[IN], count, purpose);
    guests->cells[IN].count = count;
    return SDPLS_OK;
}

static void number_guests(struct guests *guests)
{
    struct guest_cell *cell = guests->cells[IN].items;
    guests->count = 0;
    for (int64_t i = 0; i < guests->neighbours.count; i++) {
        struct neighbour *neighbour = &guests->neighbours.items[i];
        neighbour->guests[IN] = 0;
        for (int64_t left = (int64_t)neighbour->cells[IN]; left > 0; left--, cell++) {
            neighbour->guests[IN] = larger_index(neighbour->guests[IN], (int64_t)cell->guest + 1);
            cell->guest += (double)guests->count;
        }
        guests->count += neighbour->guests[IN];
    }
}

sdpls_status sdpls_guests_invite(struct guests *guests, const struct components *components,
                                 struct volume_block *const blocks[])
{
    struct invitation invitation = {
        .guests = guests,
        .components = components,
        .host_of = sdpls_allocate_zeros(components->part_count + 1, sizeof(int64_t), purpose)};
    sdpls_status status = invitation.host_of ? pack_cells(&invitation, blocks) : SDPLS_ERROR_MEMORY;
    free(invitation.host_of);
    /* After a failure the counts mean nothing, but the neighbours wait for them. */
    TRY(exchange(guests, COUNTS, 1, NULL, NULL));
    TRY(sdpls_ranks_agree(guests->grid, status == SDPLS_OK ? make_room_for_cells(guests) : status));
    TRY(exchange(guests, CELLS, CELL_WORDS, (double *)guests->cells[IN].items,
                 (double *)guests->cells[OUT].items));
    number_guests(guests);
    return SDPLS_OK;
}

sdpls_status sdpls_guests_merge(struct guests *guests, struct components *components, void *records,
                                size_t size, record_merger merge)
{
    const int64_t words = (int64_t)(size / sizeof(double));
    double *of_parts = records, *of_guests = of_parts + components->part_count * words;
    double *of_hosts = guests->records.items;
    TRY(exchange(guests, RECORDS_TO_HOSTS, words, of_hosts, of_guests));
    for (int64_t i = 0; i < guests->hosts.count; i++)
        merge(of_parts + guests->hosts.items[i] * words, of_hosts + i * words);
    TRY(sdpls_components_merge(components, records, size, merge));
    for (int64_t i = 0; i < guests->hosts.count; i++)
        memcpy(of_hosts + i * words, of_parts + guests->hosts.items[i] * words, size);
    return exchange(guests, RECORDS_TO_GUESTS, words, of_guests, of_hosts);
}
