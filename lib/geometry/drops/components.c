/* Joins linked parts. The least name spreads along the links, and each part remembers the link that
 * brought it. Those links form a tree, up and down which the parts' records are merged. */
#include "geometry/drops/parts.h"

#include "base/memory.h"
#include "comm/ranks.h"

sdpls_status sdpls_components_init(struct components *components, const sdpls_grid *grid,
                                   enum connectivity connectivity, size_t record_size)
{
    *components = (struct components){
        .grid = grid,
        .connectivity = connectivity,
        .record_size = record_size > sizeof(struct part) ? record_size : sizeof(struct part)};
    components->lattice = lattice_of(grid, MASK_EDGE, MASK_EDGE, MASK_EDGE);
    ALLOCATE(components->block_at, lattice_count(&components->lattice) + 1, "the table of blocks");
    return sdpls_halo_create(grid, 1, connectivity == BY_CORNERS ? WITH_CORNERS : WITHOUT_CORNERS,
                             AT_CENTRES, &components->halo);
}

void sdpls_components_clear(struct components *components)
{
    free(components->first_fragment);
    free(components->fragment_list.items);
    free(components->parts);
    free(components->block_at);
    free(components->links.items);
    free(components->messages);
    free(components->outgoing);
    sdpls_halo_destroy(components->halo);
    *components = (struct components){0};
}

/* Sends each part's record along all its links. */
static sdpls_status tell_neighbours(struct components *components, const void *records, size_t size)
{
    const int64_t words = message_words(size);
    for (int64_t i = 0; i < components->links.count; i++)
        memcpy(components->outgoing + i * words,
               (const char *)records + (size_t)components->links.items[i].part * size, size);
    return sdpls_send_along_links(components, words);
}

static const double *message_on(const struct components *components, int64_t link, size_t size)
{
    return components->incoming + components->links.items[link].slot * message_words(size);
}

/* What a part would be as the child of the one across a link. */
static struct part child_across(const struct components *components, int64_t link)
{
    struct part part;
    memcpy(&part, message_on(components, link, sizeof part), sizeof part);
    for (int axis = 0; axis < 3; axis++)
        part.winding[axis] -= components->links.items[link].periods[axis];
    part.depth++;
    part.parent = link;
    return part;
}

static sdpls_status spread_names(struct components *components)
{
    for (components->depth = 0;; components->depth++) {
        int64_t changed = 0;
        TRY(tell_neighbours(components, components->parts, sizeof(struct part)));
        for (int64_t i = 0; i < components->links.count; i++) {
            const struct part child = child_across(components, i);
            struct part *part = &components->parts[components->links.items[i].part];
            if (child.name < part->name) {
                *part = child;
                changed = 1;
            }
        }
        TRY(sdpls_ranks_reduce(components->grid, REDUCE_MAX_INT64, &changed, 1));
        if (!changed)
            return SDPLS_OK;
    }
}

/* The last value of a message says whether it holds a record. */
static sdpls_status merge_into_parents(struct components *components, char *records, size_t size,
                                       record_merger merge, int64_t depth)
{
    const int64_t words = message_words(size);
    for (int64_t i = 0; i < components->links.count; i++) {
        const int64_t part = components->links.items[i].part;
        memcpy(components->outgoing + i * words, records + (size_t)part * size, size);
        components->outgoing[(i + 1) * words - 1] =
            components->parts[part].depth == depth && components->parts[part].parent == i;
    }
    TRY(sdpls_send_along_links(components, words));
    for (int64_t i = 0; i < components->links.count; i++)
        if (message_on(components, i, size)[words - 1] != 0)
            merge(records + (size_t)components->links.items[i].part * size,
                  message_on(components, i, size));
    return SDPLS_OK;
}

static sdpls_status copy_from_parents(struct components *components, char *records, size_t size,
                                      int64_t depth)
{
    TRY(tell_neighbours(components, records, size));
    for (int64_t i = 0; i < components->links.count; i++) {
        const int64_t part = components->links.items[i].part;
        if (components->parts[part].depth == depth && components->parts[part].parent == i)
            memcpy(records + (size_t)part * size, message_on(components, i, size), size);
    }
    return SDPLS_OK;
}

sdpls_status sdpls_components_merge(struct components *components, void *records, size_t size,
                                    record_merger merge)
{
    for (int64_t depth = components->depth; depth > 0; depth--)
        TRY(merge_into_parents(components, records, size, merge, depth));
    for (int64_t depth = 1; depth <= components->depth; depth++)
        TRY(copy_from_parents(components, records, size, depth));
    return SDPLS_OK;
}

static void merge_flags(void *into, const void *from)
{
    *(int64_t *)into |= *(const int64_t *)from;
}

/* A link that contradicts the windings closes a loop around a periodic axis. The last messages of
 * spread_names are still there, and changed nothing. */
static sdpls_status find_wraps(struct components *components, int64_t *wraps)
{
    struct part *parts = components->parts;
    for (int64_t i = 0; i < components->links.count; i++) {
        const struct part child = child_across(components, i);
        const int64_t part = components->links.items[i].part;
        for (int axis = 0; axis < 3; axis++)
            wraps[part] |= (child.winding[axis] != parts[part].winding[axis]) << axis;
    }
    TRY(sdpls_components_merge(components, wraps, sizeof *wraps, merge_flags));
    for (int64_t part = 0; part < components->part_count; part++) {
        parts[part].wraps = wraps[part];
        for (int axis = 0; axis < 3; axis++)
            if (wraps[part] >> axis & 1)
                parts[part].winding[axis] = 0;
    }
    return SDPLS_OK;
}

sdpls_status sdpls_components_find(struct components *components, const struct marked_block *blocks,
                                   int64_t count)
{
    components->blocks = blocks;
    components->block_count = count;
    int64_t *wraps = NULL;
    sdpls_status status = sdpls_find_parts(components);
    if (status == SDPLS_OK) {
        wraps = sdpls_allocate_zeros(components->part_count + 1, sizeof *wraps, "the windings");
        status = wraps ? SDPLS_OK : SDPLS_ERROR_MEMORY;
    }
    status = sdpls_find_links(components, status);
    if (status == SDPLS_OK)
        status = spread_names(components);
    if (status == SDPLS_OK && wraps)
        status = find_wraps(components, wraps);
    free(wraps);
    return TRACE(status);
}
