/* Without a band, the nearest element can be on any rank. So each rank broadcasts its own in turn,
 * and the others keep those that their boxes may need. */
#include "comm/ranks.h"
#include "grid/lattice.h"
#include "redistance/region.h"
#include "redistance/stages.h"

struct rank_summary {
    double count;
    struct vector sample;
};

struct element_broadcast {
    const sdpls_grid *grid;
    struct rank_summary *summaries; /* per rank */
    struct surface_element *batch;
    struct search_region region;
    sdpls_status kept; /* a rank that is out of memory must still take part */
};

static sdpls_status prepare(struct element_broadcast *exchange)
{
    ALLOCATE(exchange->summaries, exchange->grid->rank_count, "the ranks' interfaces");
    ALLOCATE(exchange->batch, BROADCAST_BATCH, "a message of surface elements");
    return SDPLS_OK;
}

/* With an anchor from the start, a rank never holds the whole interface. */
static sdpls_status summarise(struct element_broadcast *exchange, const struct element_list *list)
{
    const sdpls_grid *grid = exchange->grid;
    if (list->count > 0)
        exchange->summaries[grid->rank] =
            (struct rank_summary){(double)list->count, list->items[0].point};
    TRY(sdpls_ranks_reduce(grid, REDUCE_SUM_DOUBLE, exchange->summaries,
                           grid->rank_count *
                               (int64_t)(sizeof(struct rank_summary) / sizeof(double))));
    exchange->region = region_of(grid, lattice_local_box(grid), 0);
    for (int rank = 0; rank < grid->rank_count; rank++)
        if (exchange->summaries[rank].count > 0)
            region_offer_anchor(&exchange->region, exchange->summaries[rank].sample);
    for (int64_t i = 0; i < list->count; i++)
        region_offer_anchor(&exchange->region, list->items[i].point);
    return SDPLS_OK;
}

static sdpls_status keep_needed(struct element_broadcast *exchange, int64_t count,
                                struct element_list *list)
{
    struct box images = periodic_images(exchange->grid);
    struct vector size = domain_size(exchange->grid);
    for (int64_t i = 0; i < count; i++) {
        bool needed = false;
        FOR_EACH_CELL (periods, images)
            needed |=
                region_needs(&exchange->region, image_of(exchange->batch[i].point, size, periods));
        if (needed)
            LIST_APPEND(list, exchange->batch[i], "the surface elements");
    }
    return SDPLS_OK;
}

static sdpls_status share(struct element_broadcast *exchange, struct element_list *list)
{
    const sdpls_grid *grid = exchange->grid;
    TRY(sdpls_ranks_agree(grid, prepare(exchange)));
    TRY(summarise(exchange, list));
    for (int root = 0; root < grid->rank_count; root++) {
        int64_t total = (int64_t)exchange->summaries[root].count;
        bool sends = root == grid->rank;
        for (int64_t start = 0; start < total; start += BROADCAST_BATCH) {
            int64_t count = smaller_index(BROADCAST_BATCH, total - start);
            TRY(sdpls_ranks_broadcast(grid, root, sends ? list->items + start : exchange->batch,
                                      (size_t)count * sizeof(struct surface_element)));
            if (!sends && !box_is_empty(lattice_local_box(grid)) && exchange->kept == SDPLS_OK)
                exchange->kept = keep_needed(exchange, count, list);
        }
    }
    return sdpls_ranks_agree(grid, exchange->kept);
}

sdpls_status sdpls_broadcast_elements(const sdpls_grid *grid, struct element_list *list)
{
    struct element_broadcast exchange = {.grid = grid};
    sdpls_status status = share(&exchange, list);
    free(exchange.summaries);
    free(exchange.batch);
    return status;
}
