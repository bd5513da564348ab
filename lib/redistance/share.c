#include "redistance/share.h"

#include "base/memory.h"
#include "comm/ranks.h"
#include "redistance/region.h"

enum { BATCH = 4096 };

struct summary {
    double count;
    struct vector sample;
};

struct exchange {
    const sdpls_grid *grid;
    struct summary *summaries; /* per rank */
    struct site *batch;
    struct region region;
    sdpls_status kept; /* a rank that is out of memory must still take part */
};

static sdpls_status prepare(struct exchange *exchange)
{
    ALLOCATE(exchange->summaries, exchange->grid->rank_count, "the ranks' interfaces");
    ALLOCATE(exchange->batch, BATCH, "a message of the interface's points");
    return SDPLS_OK;
}

/* With an anchor from the start, a rank never holds the whole interface. */
static sdpls_status summarise(struct exchange *exchange, const struct site_list *list)
{
    const sdpls_grid *grid = exchange->grid;
    if (list->count > 0)
        exchange->summaries[grid->rank] =
            (struct summary){(double)list->count, list->sites[0].point};
    TRY(sdpls_ranks_reduce(grid, REDUCE_SUM_DOUBLE, exchange->summaries,
                           grid->rank_count * (int64_t)(sizeof(struct summary) / sizeof(double))));
    exchange->region = region_of(grid, grid->own);
    for (int rank = 0; rank < grid->rank_count; rank++)
        if (exchange->summaries[rank].count > 0)
            region_offer_anchor(&exchange->region, exchange->summaries[rank].sample);
    for (int64_t i = 0; i < list->count; i++)
        region_offer_anchor(&exchange->region, list->sites[i].point);
    return SDPLS_OK;
}

static sdpls_status keep_needed(struct exchange *exchange, int64_t count, struct site_list *list)
{
    struct box images = periodic_images(exchange->grid);
    struct vector size = relative_size(exchange->grid);
    for (int64_t i = 0; i < count; i++) {
        bool needed = false;
        FOR_EACH_CELL (periods, images)
            needed |=
                region_needs(&exchange->region, image_of(exchange->batch[i].point, size, periods));
        if (needed)
            TRY(sdpls_site_append(list, &exchange->batch[i]));
    }
    return SDPLS_OK;
}

static sdpls_status share(struct exchange *exchange, struct site_list *list)
{
    const sdpls_grid *grid = exchange->grid;
    TRY(sdpls_ranks_agree(grid, prepare(exchange)));
    TRY(summarise(exchange, list));
    for (int root = 0; root < grid->rank_count; root++) {
        int64_t total = (int64_t)exchange->summaries[root].count;
        bool sends = root == grid->rank;
        for (int64_t start = 0; start < total; start += BATCH) {
            int64_t count = smaller_index(BATCH, total - start);
            TRY(sdpls_ranks_broadcast(grid, root, sends ? list->sites + start : exchange->batch,
                                      (size_t)count * sizeof(struct site)));
            if (!sends && !box_is_empty(grid->own) && exchange->kept == SDPLS_OK)
                exchange->kept = keep_needed(exchange, count, list);
        }
    }
    return sdpls_ranks_agree(grid, exchange->kept);
}

sdpls_status sdpls_share_sites(const sdpls_grid *grid, struct site_list *list)
{
    if (grid->rank_count == 1)
        return SDPLS_OK;
    struct exchange exchange = {.grid = grid};
    sdpls_status status = share(&exchange, list);
    free(exchange.summaries);
    free(exchange.batch);
    return status;
}
