#include "comm/ranks.h"

#include "base/memory.h"

#include "grid/metric.h"

#include <stdio.h>

sdpls_status sdpls_ranks_reduce(const sdpls_grid *grid, enum reduction reduction, void *values,
                                int64_t count)
{
    if (grid->rank_count == 1)
        return SDPLS_OK;
    return TRACE(grid->comm->reduce(grid->comm->context, reduction, values, count));
}

sdpls_status sdpls_ranks_broadcast(const sdpls_grid *grid, int root, void *bytes, size_t size)
{
    if (grid->rank_count == 1)
        return SDPLS_OK;
    return TRACE(grid->comm->broadcast(grid->comm->context, root, bytes, size));
}

/* Each round doubles the number of ranks that a sum covers. */
sdpls_status sdpls_ranks_count_before(const sdpls_grid *grid, int64_t count, int64_t *before)
{
    double sum = (double)count;
    for (int64_t step = 1; step < grid->rank_count; step *= 2) {
        double lower = 0;
        struct message messages[2];
        int posted = 0;
        if (grid->rank >= step)
            messages[posted++] = (struct message){(int)(grid->rank - step), false, &lower, 1, {0}};
        if (grid->rank + step < grid->rank_count)
            messages[posted++] = (struct message){(int)(grid->rank + step), true, &sum, 1, {0}};
        for (int i = 0; i < posted; i++)
            TRY(grid->comm->post(grid->comm->context, &messages[i]));
        for (int i = 0; i < posted; i++)
            TRY(grid->comm->wait(grid->comm->context, &messages[i]));
        sum += lower;
    }
    *before = (int64_t)sum - count;
    return SDPLS_OK;
}

static sdpls_status share_cause(const sdpls_grid *grid, int root, sdpls_status status)
{
    struct {
        sdpls_status status;
        char cause[MESSAGE_SIZE];
    } failure = {status, ""};
    (void)snprintf(failure.cause, sizeof failure.cause, "%s", sdpls_cause());
    TRY(sdpls_ranks_broadcast(grid, root, &failure, sizeof failure));
    /* A failure that was shared before has its rank already. */
    if (strstr(failure.cause, " (on rank "))
        return FAIL(failure.status, "%s", failure.cause);
    return FAIL(failure.status, "%s (on rank %d)", failure.cause, root);
}

/* FNV-1a, cut so that it can be negated. */
static int64_t fingerprint(const void *bytes, size_t size)
{
    uint64_t hash = UINT64_C(0xcbf29ce484222325);
    for (size_t i = 0; i < size; i++)
        hash = (hash ^ ((const unsigned char *)bytes)[i]) * UINT64_C(0x100000001b3);
    return (int64_t)(hash & INT64_MAX);
}

sdpls_status sdpls_ranks_compare(const sdpls_grid *grid, sdpls_status status, const void *settings,
                                 size_t size, const char *what)
{
    if (grid->rank_count == 1)
        return status;
    double described[6][2];
    for (int side = 0; side < 6; side++) {
        described[side][0] = grid->sides[side].kind;
        described[side][1] = grid->sides[side].law.function ? -1 : grid->sides[side].angle;
    }
    /* The largest of x and of -x are each other's negative only if all ranks have one x. */
    int64_t sides = fingerprint(described, sizeof described);
    int64_t chosen = fingerprint(settings, size);
    int64_t radial = metric_radial_axis(grid);
    int64_t largest[] = {status == SDPLS_OK ? 0 : grid->rank_count - grid->rank,
                         sides,
                         -sides,
                         chosen,
                         -chosen,
                         radial,
                         -radial};
    TRY(sdpls_ranks_reduce(grid, REDUCE_MAX_INT64, largest, sizeof largest / sizeof *largest));
    if (largest[0] != 0)
        return share_cause(grid, grid->rank_count - (int)largest[0], status);
    REQUIRE(largest[5] == -largest[6],
            "the ranks disagree on axisymmetry: axis %d is radial on only some; call "
            "sdpls_grid_set_axisymmetric on every rank",
            (int)largest[5]);
    REQUIRE(largest[1] == -largest[2],
            "the ranks disagree on the grid's boundaries or contact angles; set them on every "
            "rank, also where its box does not touch that side");
    REQUIRE(largest[3] == -largest[4], "the ranks disagree on %s; all must give the same", what);
    return SDPLS_OK;
}

sdpls_status sdpls_ranks_share_failure(const sdpls_grid *grid, sdpls_status status)
{
    return sdpls_ranks_compare(grid, status, NULL, 0, "which call comes next");
}

static int by_first_word(const void *a, const void *b)
{
    const int64_t first = *(const int64_t *)a, second = *(const int64_t *)b;
    return (first > second) - (first < second);
}

/* Each rank fills its own part of a list of zeros, so a sum of the bits hands all to all. */
sdpls_status sdpls_ranks_gather_sorted(const sdpls_grid *grid, const void *own, int64_t count,
                                       size_t size, void **all, int64_t *total)
{
    int64_t before, sum = count;
    TRY(sdpls_ranks_reduce(grid, REDUCE_SUM_INT64, &sum, 1));
    if (sum == 0)
        return SDPLS_OK;
    TRY(sdpls_ranks_count_before(grid, count, &before));
    char *list = *all = sdpls_allocate_zeros(sum, size, "contact points");
    TRY(sdpls_ranks_agree(grid, list ? SDPLS_OK : SDPLS_ERROR_MEMORY));
    if (count > 0)
        memcpy(list + (size_t)before * size, own, (size_t)count * size);
    TRY(sdpls_ranks_reduce(grid, REDUCE_SUM_INT64, list, sum * (int64_t)(size / sizeof(int64_t))));
    qsort(list, (size_t)sum, size, by_first_word);
    *total = sum;
    return SDPLS_OK;
}
