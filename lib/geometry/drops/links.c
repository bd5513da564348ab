/* Finds where parts touch across the border of a rank's box, and passes messages between them. One
 * halo of labels shows both ranks the same links, so later messages need no counts or addresses. */
#include "geometry/drops/parts.h"

#include "base/memory.h"
#include "comm/ranks.h"

static const char purpose[] = "the links of connected cells";

/* A label in the halo is (1 + part) ranks + rank, and so below `ranks` for a cell without a part.
 */
static void read_labels(const void *context, const struct patch *to)
{
    const struct components *components = context;
    const sdpls_grid *grid = components->grid;
    sdpls_components_read(components, to);
    if (grid->rank_count > 1)
        FOR_EACH_CELL (cell, to->box)
            *patch_at(to, cell) = *patch_at(to, cell) * grid->rank_count + grid->rank;
}

static int compare_keys(const int64_t a[6], const int64_t b[6])
{
    int i = 0;
    while (i < 5 && a[i] == b[i])
        i++;
    return (a[i] > b[i]) - (a[i] < b[i]);
}

static int compare_links(const void *first, const void *second)
{
    int64_t keys[2][6];
    memcpy(keys[0], first, sizeof *keys);
    memcpy(keys[1], second, sizeof *keys);
    return compare_keys(keys[0], keys[1]);
}

static sdpls_status add_link(struct components *components, struct link link)
{
    const int64_t count = components->links.count;
    if (count > 0 && compare_links(&components->links.items[count - 1], &link) == 0)
        return SDPLS_OK;
    LIST_APPEND(&components->links, link, purpose);
    return SDPLS_OK;
}

/* Links the part of a cell beyond the border to those of its neighbours in one block. */
static sdpls_status link_cell(struct components *components, int64_t block, const int64_t beyond[3],
                              int64_t label)
{
    const sdpls_grid *grid = components->grid;
    const struct box box = lattice_cells(&components->lattice, components->blocks[block].index);
    struct link link = {.peer = label % grid->rank_count,
                        .peer_part = label / grid->rank_count - 1};
    struct box around = box;
    for (int axis = 0; axis < grid->dim; axis++) {
        link.periods[axis] = (beyond[axis] >= grid->domain.hi[axis]) - (beyond[axis] < 0);
        around = box_slice(around, axis, beyond[axis] - 1, beyond[axis] + 2);
    }
    around = box_intersect(around, box);
    struct cell_mask touched = {{0}};
    FOR_EACH_CELL (cell, around)
        if (components->connectivity == BY_CORNERS ||
            (cell[0] != beyond[0]) + (cell[1] != beyond[1]) + (cell[2] != beyond[2]) == 1)
            mask_add(&touched, offset_in_block(box, cell));
    for (int64_t i = components->first_fragment[block]; i < components->first_fragment[block + 1];
         i++)
        if (masks_meet(&components->fragments[i].cells, &touched)) {
            link.part = components->fragments[i].part;
            TRY(add_link(components, link));
        }
    return SDPLS_OK;
}

static sdpls_status link_block(struct components *components, int64_t block)
{
    const sdpls_grid *grid = components->grid;
    const struct box box = lattice_cells(&components->lattice, components->blocks[block].index);
    const struct box around = grid_clip(grid, box_grow(box, grid->dim, 1));
    if (box_covers(components->lattice.cells, around))
        return SDPLS_OK;
    double values[(MASK_EDGE + 2) * (MASK_EDGE + 2) * (MASK_EDGE + 2)];
    const struct patch labels = patch_packed(values, around);
    sdpls_patch_fill(&labels, 0);
    sdpls_halo_read(components->halo, &labels);
    FOR_EACH_CELL (cell, around)
        if (*patch_at(&labels, cell) >= grid->rank_count)
            TRY(link_cell(components, block, cell, (int64_t)*patch_at(&labels, cell)));
    return SDPLS_OK;
}

static void drop_repeated_links(struct components *components)
{
    struct link *links = components->links.items;
    int64_t kept = 0;
    qsort(links, (size_t)components->links.count, sizeof *links, compare_links);
    for (int64_t i = 0; i < components->links.count; i++)
        if (kept == 0 || compare_links(&links[kept - 1], &links[i]) != 0)
            links[kept++] = links[i];
    components->links.count = kept;
}

/* Messages come in the order of the twins: the same links as the other part sees them. */
static sdpls_status find_slots(struct components *components)
{
    struct link *twins;
    ALLOCATE(twins, components->links.count, purpose);
    for (int64_t i = 0; i < components->links.count; i++) {
        const struct link *link = &components->links.items[i];
        twins[i] = (struct link){link->peer,
                                 link->peer_part,
                                 link->part,
                                 {-link->periods[0], -link->periods[1], -link->periods[2]},
                                 i};
    }
    qsort(twins, (size_t)components->links.count, sizeof *twins, compare_links);
    for (int64_t i = 0; i < components->links.count; i++)
        components->links.items[twins[i].slot].slot = i;
    free(twins);
    return SDPLS_OK;
}

static sdpls_status list_links(struct components *components)
{
    for (int64_t block = 0; block < components->block_count; block++)
        TRY(link_block(components, block));
    if (components->links.count == 0)
        return SDPLS_OK;
    drop_repeated_links(components);
    TRY(find_slots(components));
    const int64_t words = components->links.count * message_words(components->record_size);
    free(components->messages);
    ALLOCATE(components->messages, 2 * components->links.count, purpose);
    free(components->outgoing);
    ALLOCATE(components->outgoing, 2 * words, purpose);
    components->incoming = components->outgoing + words;
    return SDPLS_OK;
}

sdpls_status sdpls_find_links(struct components *components, sdpls_status status)
{
    components->links.count = 0;
    TRY(sdpls_ranks_agree(components->grid, status));
    TRY(sdpls_halo_start(components->halo, read_labels, components));
    TRY(sdpls_halo_finish(components->halo));
    return sdpls_ranks_agree(components->grid, list_links(components));
}

sdpls_status sdpls_send_along_links(struct components *components, int64_t words)
{
    const sdpls_grid *grid = components->grid;
    const struct comm *comm = grid->comm;
    int64_t posted = 0;
    for (int64_t first = 0, end = 0; first < components->links.count; first = end) {
        const int peer = (int)components->links.items[first].peer;
        while (end < components->links.count && components->links.items[end].peer == peer)
            end++;
        double *values[2] = {components->incoming + first * words,
                             components->outgoing + first * words};
        if (peer == grid->rank)
            memcpy(values[0], values[1], (size_t)((end - first) * words) * sizeof(double));
        for (int outgoing = 0; peer != grid->rank && outgoing < 2; outgoing++) {
            components->messages[posted] = (struct message){.peer = peer,
                                                            .outgoing = outgoing,
                                                            .values = values[outgoing],
                                                            .count = (end - first) * words};
            TRY(comm->post(comm->context, &components->messages[posted++]));
        }
    }
    for (int64_t i = 0; i < posted; i++)
        TRY(comm->wait(comm->context, &components->messages[i]));
    return SDPLS_OK;
}
